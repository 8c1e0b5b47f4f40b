//! What a run has done, and what it has left for the user. The fronts put it into words.

use std::fmt;

use chrono::NaiveDate;

use super::remote::{Cause, RemoteError};
use crate::calendar::{Entry, EntryRef};
use crate::diagnostic::{Problem, excerpt};
use crate::edit::Change;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Local,
    Server,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WriteKind {
    Add,
    Change,
    Delete,
}

impl Side {
    pub(crate) fn place(self) -> &'static str {
        match self {
            Self::Local => "here",
            Self::Server => "on the server",
        }
    }
}

impl WriteKind {
    pub(crate) const ALL: [Self; 3] = [Self::Add, Self::Change, Self::Delete];

    pub(crate) fn past(self) -> &'static str {
        match self {
            Self::Add => "added",
            Self::Change => "changed",
            Self::Delete => "deleted",
        }
    }
}

/// Names an object to a person, and to a [`Selection`](super::Selection).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ObjectLabel {
    /// On the server. For a resource without one, its href.
    pub(crate) uid: String,
    /// The derived UID of its entry, if the calendar has one.
    pub(crate) entry_uid: Option<String>,
    pub(crate) title: String,
    pub(crate) date: Option<NaiveDate>,
}

impl ObjectLabel {
    pub(super) fn of(uid: &str, entry: &Entry) -> Self {
        Self { uid: uid.to_owned(), entry_uid: None, title: entry.title.to_string(), date: entry.timing.date }
    }

    pub(super) fn of_declared(uid: &str, entry: EntryRef<'_>) -> Self {
        Self { entry_uid: Some(entry.uid().to_string()), ..Self::of(uid, &entry) }
    }
}

/// Such as `"Lunch" (2026-03-04)`.
impl fmt::Display for ObjectLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", excerpt(if self.title.is_empty() { &self.uid } else { &self.title }))?;
        match self.date {
            Some(date) => write!(f, " ({date})"),
            None => Ok(()),
        }
    }
}

/// One object that was written, or would be in a dry run.
#[derive(Clone, Debug)]
pub(crate) struct Transfer {
    pub(crate) object: ObjectLabel,
    /// The side that is written to.
    pub(crate) to: Side,
    pub(crate) action: WriteKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ConflictingValue {
    /// Such as `` `location` on 2026-03-09 ``.
    pub(crate) what: String,
    /// `None` if that side has no such value.
    pub(crate) local: Option<String>,
    pub(crate) server: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ObjectConflict {
    pub(crate) object: ObjectLabel,
    pub(crate) values: Vec<ConflictingValue>,
}

/// An upload that waits, because the server would tell these people of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct HeldWrite {
    pub(crate) object: ObjectLabel,
    pub(crate) action: WriteKind,
    pub(crate) people: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ObjectNote {
    /// `None` if it is about the calendar as a whole.
    pub(crate) object: Option<ObjectLabel>,
    pub(crate) text: String,
}

impl ObjectNote {
    pub(super) fn new(object: &ObjectLabel, text: impl fmt::Display) -> Self {
        Self { object: Some(object.clone()), text: text.to_string() }
    }

    pub(super) fn general(text: impl fmt::Display) -> Self {
        Self { object: None, text: text.to_string() }
    }
}

impl fmt::Display for ObjectNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.object {
            Some(object) => write!(f, "{object}: {}", self.text),
            None => f.write_str(&self.text),
        }
    }
}

/// Why a run has ended early. What it did until then is kept.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SyncError {
    #[error(transparent)]
    Remote(#[from] RemoteError),
    /// The files, the state or the login could not be read or written.
    #[error("{0}")]
    Local(Cause),
    #[error("nothing is synced while a file of the calendar cannot be read or is in a git conflict")]
    UnusableCalendar,
    #[error("the calendar's files keep changing; try again")]
    Busy,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum SyncProgress {
    Downloading { done: usize, total: usize },
    Uploading { done: usize, total: usize },
}

#[derive(Debug, Default)]
pub(crate) struct SyncReport {
    pub(crate) transfers: Vec<Transfer>,
    /// What was done to the files, in order.
    pub(crate) changes: Vec<Change>,
    pub(crate) conflicts: Vec<ObjectConflict>,
    pub(crate) held_writes: Vec<HeldWrite>,
    /// Deletions that are too many to be made unasked.
    pub(crate) held_deletions: Vec<Transfer>,
    /// Objects that are left alone, each with the reason.
    pub(crate) failures: Vec<ObjectNote>,
    pub(crate) notes: Vec<ObjectNote>,
    /// The errors in the calendar's files. Nothing is deleted while there are any.
    pub(crate) problems: Vec<Problem>,
    pub(crate) error: Option<SyncError>,
}

impl SyncReport {
    pub(crate) fn failed(error: SyncError) -> Self {
        Self { error: Some(error), ..Self::default() }
    }

    pub(crate) fn count(&self, to: Side, action: WriteKind) -> usize {
        self.transfers.iter().filter(|transfer| transfer.to == to && transfer.action == action).count()
    }

    /// Whether nothing is in conflict, held or failed.
    pub(crate) fn is_settled(&self) -> bool {
        self.conflicts.is_empty()
            && self.held_writes.is_empty()
            && self.held_deletions.is_empty()
            && self.failures.is_empty()
            && self.problems.is_empty()
            && self.error.is_none()
    }

    /// The object's own failure, or one of the calendar as a whole.
    pub(crate) fn failure_of(&self, uid: &str) -> Option<&ObjectNote> {
        self.failures.iter().find(|failure| failure.object.as_ref().is_none_or(|object| object.uid == uid))
    }

    /// Whether the run has uploaded all that it was allowed to for the object with this UID.
    pub(crate) fn has_got_through(&self, uid: &str) -> bool {
        self.error.is_none()
            && self.problems.is_empty()
            && self.failure_of(uid).is_none()
            && self.conflicts.iter().all(|conflict| conflict.object.uid != uid)
    }

    pub(crate) fn is_offline(&self) -> bool {
        matches!(self.error, Some(SyncError::Remote(RemoteError::Offline(_))))
    }
}
