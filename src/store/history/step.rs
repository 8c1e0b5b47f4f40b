//! One step of the history: its heading, [`Step`], and what it takes to reverse it, [`StepBody`].

use serde::{Deserialize, Serialize};

use super::ledger_reversal::LedgerReversal;
use crate::calendar::Calendar;
use crate::diagnostic::Digest;
use crate::edit::Reversal;
use crate::time::UnixTime;

/// What can be done with a step. Undoing one puts its reverse on the other stack, and so does redoing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Stack {
    #[default]
    Undo,
    Redo,
}

impl Stack {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Undo => Self::Redo,
            Self::Redo => Self::Undo,
        }
    }

    pub(crate) fn verb(self) -> &'static str {
        match self {
            Self::Undo => "undo",
            Self::Redo => "redo",
        }
    }

    pub(crate) fn past(self) -> &'static str {
        match self {
            Self::Undo => "undone",
            Self::Redo => "redone",
        }
    }
}

/// It is random, and so never used again, as a step's number may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct StepId(pub(super) u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum StepKind {
    /// What the user has done in a view or with a command, an import included.
    Edit,
    Sync(Download),
}

/// How many objects a sync has written to the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Download {
    pub(crate) added: usize,
    pub(crate) changed: usize,
    pub(crate) deleted: usize,
    /// The user has not asked for it, and may not know of it.
    pub(crate) is_background: bool,
}

impl StepKind {
    pub(crate) fn is_background(self) -> bool {
        matches!(self, Self::Sync(download) if download.is_background)
    }

    pub(super) fn asked_for(self) -> Self {
        match self {
            Self::Edit => Self::Edit,
            Self::Sync(download) => Self::Sync(Download { is_background: false, ..download }),
        }
    }
}

/// Names a calendar. Neither a clone in another folder nor a new calendar in the same one shares its steps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct CalendarKey {
    pub(crate) folder: String,
    id: String,
}

impl CalendarKey {
    pub(crate) fn of(calendar: &Calendar) -> Self {
        let folder = calendar.directory().canonicalize().unwrap_or_else(|_| calendar.directory().to_owned());
        Self { folder: folder.to_string_lossy().into_owned(), id: calendar.header.id.to_string() }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Step {
    /// This and the stack are in the name of its file.
    #[serde(skip)]
    pub(crate) number: u64,
    #[serde(skip)]
    pub(crate) stack: Stack,
    pub(crate) id: StepId,
    /// What was done, as in "Added Tea".
    pub(crate) label: String,
    pub(crate) kind: StepKind,
    pub(crate) calendars: Vec<CalendarKey>,
    /// When it was first done, in Unix time.
    pub(super) time: i64,
    /// Of the body's JSON.
    pub(super) checksum: Digest,
}

impl Step {
    pub(crate) fn done_at(&self) -> UnixTime {
        UnixTime::from_unix(self.time)
    }

    pub(super) fn shares_calendar_with(&self, other: &Self) -> bool {
        self.calendars.iter().any(|calendar| other.calendars.contains(calendar))
    }

    pub(super) fn parse_body(&self, json: &str) -> Option<StepBody> {
        if Digest::of(json) == self.checksum { serde_json::from_str(json).ok() } else { None }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StepBody {
    /// In the order in which to apply them.
    pub(crate) reversals: Vec<(CalendarKey, Reversal)>,
    pub(crate) ledger: Option<LedgerReversal>,
}
