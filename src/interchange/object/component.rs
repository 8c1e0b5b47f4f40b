//! One VEVENT or VTODO of an object.

use std::path::Path;
use std::sync::Arc;

use super::{Envelope, Revision};
use crate::interchange::ical::{ComponentChild, ContentLines};
use crate::time::IcalDateTime;

/// Where a component is, and what to call it.
#[derive(Clone, Debug)]
pub(crate) struct Provenance {
    pub(crate) path: Arc<Path>,
    pub(crate) line: usize,
    pub(crate) title: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Master,
    /// Changes, cancels or adds the occurrence with this RECURRENCE-ID. A time with a zone is given in UTC.
    Override(IcalDateTime),
    /// Cancels the whole object, and need not describe it.
    Cancellation,
}

#[derive(Clone, Debug)]
pub(crate) struct ObjectComponent {
    /// As they came.
    pub(crate) lines: ContentLines,
    pub(crate) envelope: Arc<Envelope>,
    pub(crate) role: Role,
    pub(crate) revision: Revision,
    /// It came in a message without the master.
    pub(crate) came_alone: bool,
    /// `None` unless it is from a file that is being read now.
    pub(crate) provenance: Option<Provenance>,
}

impl ObjectComponent {
    /// Whether the two differ at most in when they were written.
    pub(crate) fn says_the_same(&self, other: &Self) -> bool {
        let is_content = |child: &ComponentChild<'_>| !matches!(child.name, "DTSTAMP" | "LAST-MODIFIED");
        let (own, others) = (self.lines.children(), other.lines.children());
        own.into_iter().filter(is_content).eq(others.into_iter().filter(is_content))
    }

    /// The ORGANIZER's address, in lower case and without `mailto:`.
    pub(crate) fn organizer(&self) -> Option<String> {
        let component = self.lines.parse()?;
        let address = component.get("ORGANIZER")?.value.trim().to_lowercase();
        Some(address.trim_start_matches("mailto:").to_owned())
    }
}
