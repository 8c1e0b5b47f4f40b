//! How far a calendar with errors can be trusted. Enter at [`Soundness::of`].
//!
//! An entry or override with an error is not loaded, and so looks deleted.

use super::pairing::is_derived_uid;
use crate::calendar::{Calendar, EntryRef};
use crate::diagnostic::{DiagnosticKind, Problem};

pub(super) struct Soundness {
    pub(super) errors: Vec<Problem>,
    /// False if any entry at all may be missing, or may be there in two versions.
    pub(super) is_usable: bool,
}

impl Soundness {
    pub(super) fn of(calendar: &Calendar) -> Self {
        let mut problems = calendar.problems();
        let hides_anything = |problem: &Problem| {
            problem.diagnostic.kind == DiagnosticKind::MergeConflict
                || (problem.is_error() && problem.source.is_unread())
        };
        let has_calendar_id = calendar.has_header() && !calendar.header.id.is_nil();
        let is_usable = has_calendar_id && !problems.iter().any(hides_anything);
        problems.retain(Problem::is_error);
        // The version that was synced may be the one that a file syncer has moved into a copy.
        problems.extend(calendar.differing_copies().cloned());
        Self { errors: problems, is_usable }
    }

    /// Whether an entry that is not in the calendar has been deleted.
    pub(super) fn is_complete(&self) -> bool {
        self.errors.is_empty()
    }

    /// Whether the entry has been loaded with all its overrides.
    pub(super) fn is_whole(&self, entry: EntryRef<'_>) -> bool {
        let Some(name) = entry.name().filter(|_| entry.series.is_some()) else { return true };
        let mention = format!("@{name}");
        !self.errors.iter().any(|error| error.source.text().contains(&mention))
    }

    /// Whether the entry for this UID may be among those that have an error. A derived UID is in no line.
    pub(super) fn may_hide(&self, uid: &str) -> bool {
        self.errors.iter().any(|error| is_derived_uid(uid) || error.source.text().contains(uid))
    }
}
