//! The state of dialogs. A [`Dialog`] is anything that takes the keys away from the view until it is closed.
//!
//! Nothing here knows the app: `actions` handles the dialogs' keys, and `draw` renders them.

mod archive;
mod form;
mod form_fields;
mod guest_list;
mod links;
mod preview;
mod prompt;
mod reply;
mod sync;

pub(super) use archive::ArchivePicker;
pub(super) use form::Form;
pub(super) use form_fields::{FormFieldKind, parse_repeat};
pub(super) use guest_list::{GuestListError, updated_attendees};
pub(super) use links::{LinkAction, LinkChooser};
pub(super) use preview::{Preview, PreviewLine, Tone};
pub(super) use prompt::{Prompt, PromptHistory, PromptKind};
pub(super) use reply::ReplyDialog;
pub(super) use sync::{RowState, SyncDialog, SyncRow, answer_key};

use super::edit_request::EditRequest;
use crate::schedule::OccurrenceKey;

#[derive(Debug)]
pub(super) enum Dialog {
    Prompt(Prompt),
    Form(Form),
    /// Asks whether the edit is for this occurrence, the following ones too, or the whole series.
    Scope(EditRequest),
    /// Asks whether what is typed in the form under it may go.
    Discard {
        is_quitting: bool,
    },
    /// Text to read, of which the first `scroll` lines are scrolled out of sight.
    Page {
        page: Page,
        scroll: usize,
    },
    /// The list of problems in the files.
    Problems {
        selected: usize,
    },
    /// The list of members, for showing and hiding them.
    Calendars {
        selected: usize,
    },
    Links(LinkChooser),
    Archive(ArchivePicker),
    Sync(SyncDialog),
    Reply(ReplyDialog),
}

impl Dialog {
    /// The occurrence that it is about to edit or copy.
    pub(super) fn occurrence_mut(&mut self) -> Option<&mut OccurrenceKey> {
        match self {
            Self::Prompt(Prompt { kind: PromptKind::Move(key) | PromptKind::Copy(key), .. }) => Some(key),
            Self::Form(form) => form.occurrence.as_mut(),
            Self::Reply(dialog) => Some(&mut dialog.occurrence),
            Self::Scope(request) => Some(&mut request.occurrence),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(super) enum Page {
    Help,
    /// The details of the selected occurrence.
    Details,
    /// The paragraphs that say what an import did.
    ImportReport(Vec<String>),
}
