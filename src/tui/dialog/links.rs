//! The list from which one of an entry's links is opened or copied: [`LinkChooser`].

use crate::notes::LabelledLink;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LinkAction {
    Open,
    Copy,
}

#[derive(Debug)]
pub(crate) struct LinkChooser {
    pub(crate) links: Vec<LabelledLink>,
    pub(crate) selected: usize,
    /// What Enter, a digit or a click does.
    pub(crate) action: LinkAction,
}
