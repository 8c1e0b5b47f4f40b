//! All that is stored in order to take one change to one calendar back. Enter at [`Reversal::of`].

use serde::{Deserialize, Serialize};

use super::change::Change;
use super::diff::Diff;
use super::draft::{Draft, Outcome};
use super::field_undo::FieldUndo;
use super::refusal::Refusal;
use super::removed_entries::{BroughtBack, RemovedEntries};
use super::written_declarations::WrittenDeclarations;
use crate::calendar::{Calendar, EntryRef, Identity};
use crate::diagnostic::Problem;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Reversal {
    diff: Diff,
    /// For when the diff no longer fits the text.
    by_field: Option<FieldUndo>,
    /// The entries that the diff puts back.
    removed: RemovedEntries,
    /// The declarations that the diff takes away.
    #[serde(default)]
    written: WrittenDeclarations,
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
            written: WrittenDeclarations::between(before, after, &diff),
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

    /// Like [`Self::plan`], but it also notices that its entry is back in another version, as after several edits
    /// and one `git checkout`. `earlier` reverse the changes before this one, newest first, and `later` those after it.
    pub(crate) fn plan_among(
        &self,
        earlier: impl Iterator<Item = Self>,
        later: impl Iterator<Item = Self>,
        calendar: &Calendar,
    ) -> Result<Outcome, Refusal> {
        let planned = self.plan(calendar);
        let identity = match (&planned, &self.by_field) {
            (Ok(outcome), _) if outcome.change.is_empty() => None,
            (_, Some(edit)) => Some(edit.old_identity()),
            (Ok(_), None) if !self.diff.is_made_for(calendar) => self.removed.only_identity(),
            _ => None,
        };
        let later: Vec<_> = later.map(|reversal| reversal.written).collect();
        let as_planned = |planned: Result<_, _>| self.unless_doubled(planned?, &later, calendar);
        let Some(identity) = identity else { return as_planned(planned) };
        // The change's own text must not pass for the older version, which it may equal.
        let cleared = self.written.remove_rest(calendar, Draft::new(calendar).finish()?)?;
        let is_rewriting = planned.is_ok() && self.by_field.is_some();
        let older = older_version_in(&cleared.calendar, identity, earlier, is_rewriting)
            .filter(|&older| !later.iter().any(|written| written.has(older)));
        let Some(older) = older else { return as_planned(planned) };
        if is_rewriting && !self.written.are_intact_in(calendar) {
            return Err(Refusal::OtherVersion(older.source().name.clone()));
        }
        self.unless_breaking(cleared, calendar)
    }

    /// No step knows of a version that was edited by hand. One that a later step has written is meant to be there.
    fn unless_doubled(
        &self,
        outcome: Outcome,
        later: &[WrittenDeclarations],
        calendar: &Calendar,
    ) -> Result<Outcome, Refusal> {
        let is_adding = || outcome.calendar.entries().count() > calendar.entries().count();
        match self.removed.other_version_in(calendar) {
            Some(other) if is_adding() && !later.iter().any(|written| written.has_title(&other.title)) => {
                Err(Refusal::OtherVersion(other.source().name.clone()))
            }
            _ => Ok(outcome),
        }
    }

    fn replay(&self, calendar: &Calendar) -> Result<Outcome, Refusal> {
        if self.diff.is_made_for(calendar) {
            return self.unless_breaking(self.diff.replay(calendar)?, calendar);
        }
        let in_their_files = match self.diff.replay(calendar) {
            Err(_) if self.diff.only_removes() && self.written.are_intact_in(calendar) => {
                Draft::new(calendar).finish()?
            }
            replayed => replayed?,
        };
        let outcome = self.written.remove_rest(calendar, in_their_files)?;
        match self.written.edited_in(calendar, &outcome.calendar) {
            Some(file) => Err(Refusal::EditedSince(file)),
            None => self.unless_breaking(outcome, calendar),
        }
    }

    /// Even if its own files are as it left them, another may have come to need what the diff removes.
    fn unless_breaking(&self, outcome: Outcome, calendar: &Calendar) -> Result<Outcome, Refusal> {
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

/// The entry as it was before one of the `earlier` edits, unless a step has written that anew since. An edit that
/// has kept its identity counts only if `counts_any_edit`, since its old text may also be a later edit by hand.
fn older_version_in<'a>(
    calendar: &'a Calendar,
    identity: &str,
    earlier: impl Iterator<Item = Reversal>,
    counts_any_edit: bool,
) -> Option<EntryRef<'a>> {
    let mut identity = identity.to_owned();
    let mut by_other_steps: Vec<WrittenDeclarations> = Vec::new();
    for reversal in earlier {
        let Some(edit) = reversal.by_field.filter(|edit| edit.new_identity() == identity) else {
            by_other_steps.push(reversal.written);
            continue;
        };
        if (counts_any_edit || edit.old_identity() != identity)
            && let Some(older) = calendar.find(&Identity::of_alias(edit.old_identity()))
            && !by_other_steps.iter().any(|written| written.has(older))
            && reversal.diff.replay(calendar).is_ok_and(|outcome| outcome.change.is_empty())
        {
            return Some(older);
        }
        identity = edit.old_identity().to_owned();
    }
    None
}

fn errors_of(calendar: &Calendar) -> Vec<Problem> {
    calendar.problems().into_iter().filter(Problem::is_error).collect()
}
