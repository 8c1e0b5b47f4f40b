//! All that is stored in order to take one change to one calendar back. Enter at [`Reversal::of`].

use serde::{Deserialize, Serialize};

use super::change::Change;
use super::diff::Diff;
use super::draft::{Draft, Outcome};
use super::field_undo::FieldUndo;
use super::refusal::Refusal;
use super::removed_entries::{BroughtBack, RemovedEntries};
use crate::calendar::Calendar;
use crate::diagnostic::Problem;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Reversal {
    diff: Diff,
    /// For when the diff no longer fits the text.
    by_field: Option<FieldUndo>,
    /// The entries that the diff puts back.
    removed: RemovedEntries,
    /// By how many the change has lessened the errors. So many may come back.
    cured_errors: usize,
}

impl Reversal {
    /// `None` if the change has left every text as it was.
    pub(crate) fn of(
        change: &Change,
        before: &Calendar,
        after: &Calendar,
        by_field: Option<FieldUndo>,
    ) -> Option<Self> {
        let diff = change.inverse();
        (!diff.files.is_empty()).then(|| Self {
            diff,
            by_field,
            removed: RemovedEntries::between(before, after),
            cured_errors: errors_of(before).len().saturating_sub(errors_of(after).len()),
        })
    }

    /// What a redo needs to go field by field.
    pub(crate) fn field_redo(&self) -> Option<FieldUndo> {
        self.by_field.as_ref().map(FieldUndo::reversed)
    }

    /// The outcome's change is empty if something else has taken the change back already.
    pub(crate) fn plan(&self, calendar: &Calendar) -> Result<Outcome, Refusal> {
        let replayed = self.replay(calendar);
        let brought_back = self.removed.brought_back_in(calendar);
        if brought_back == BroughtBack::None {
            return replayed.or_else(|refusal| {
                self.by_field.as_ref().and_then(|undo| undo.plan(calendar)).ok_or(refusal)
            });
        }
        match replayed {
            // A series may be back without the overrides that other files had.
            Ok(outcome) if !self.removed.are_doubled(calendar, &outcome.calendar) => Ok(outcome),
            _ if brought_back == BroughtBack::All => Draft::new(calendar).finish(),
            _ => Err(Refusal::PartlyBack),
        }
    }

    /// Like [`Self::plan`], but it also notices that its entry is back in a still older version, as after several
    /// edits and one `git checkout`. `earlier` reverse the changes before this one, newest first.
    pub(crate) fn plan_after(
        &self,
        earlier: impl Iterator<Item = Self>,
        calendar: &Calendar,
    ) -> Result<Outcome, Refusal> {
        let planned = self.plan(calendar);
        let identity = match (&planned, &self.by_field) {
            (Err(_), Some(edit)) => Some(edit.old_identity()),
            (Ok(_), None) if !self.diff.is_made_for(calendar) => self.removed.only_identity(),
            _ => None,
        };
        let Some(mut identity) = identity.map(str::to_owned) else { return planned };
        for reversal in earlier {
            let Some(edit) = reversal.by_field.filter(|edit| edit.new_identity() == identity) else {
                continue;
            };
            if reversal.diff.replay(calendar).is_ok_and(|outcome| outcome.change.is_empty())
                && edit.old_identity() != identity
            {
                return Draft::new(calendar).finish();
            }
            identity = edit.old_identity().to_owned();
        }
        planned
    }

    /// Even if its own files are as it left them, another may have come to need what the diff removes.
    fn replay(&self, calendar: &Calendar) -> Result<Outcome, Refusal> {
        let outcome = self.diff.replay(calendar)?;
        let (old_errors, mut errors) = (errors_of(calendar), errors_of(&outcome.calendar));
        if errors.len() <= old_errors.len().saturating_add(self.cured_errors) {
            return Ok(outcome);
        }
        errors.sort_by_key(|error| {
            old_errors.iter().any(|old| old.diagnostic.message == error.diagnostic.message)
        });
        Err(Refusal::WouldBreak(errors))
    }
}

fn errors_of(calendar: &Calendar) -> Vec<Problem> {
    calendar.problems().into_iter().filter(Problem::is_error).collect()
}
