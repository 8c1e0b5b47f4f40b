//! Whatever takes the keys away from the views for a while.

mod archive;
mod form;
mod form_fields;
mod keys;
mod paths;
mod preview;
mod prompt;

pub(super) use archive::ArchiveChoice;
pub(super) use form::Form;
pub(super) use form_fields::FieldKind;
pub(super) use preview::{Preview, Tone};
pub(super) use prompt::{Prompt, PromptHistory, Purpose};

use super::actions::Request;

#[derive(Debug)]
pub(super) enum Dialog {
    Prompt(Prompt),
    Form(Form),
    /// This one, the following, or all?
    Extent(Request),
    /// Text to read, and how far it is scrolled.
    Page(Page, usize),
    /// Each with the index of its selected row.
    Problems(usize),
    Calendars(usize),
    Archive(ArchiveChoice),
}

#[derive(Debug)]
pub(super) enum Page {
    Help,
    Details,
    Report(Vec<String>),
}
