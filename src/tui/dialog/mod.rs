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
pub(super) use form_fields::FormFieldKind;
pub(super) use preview::{Preview, Tone};
pub(super) use prompt::{Prompt, PromptHistory, PromptKind};

use super::actions::EditRequest;

#[derive(Debug)]
pub(super) enum Dialog {
    Prompt(Prompt),
    Form(Form),
    /// This one, the following, or all?
    Scope(EditRequest),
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
