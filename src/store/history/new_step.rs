//! Collecting the writes that make up one step. Enter at [`Store::commit_step`].

use uuid::Uuid;

use super::ledger_reversal::LedgerReversal;
use super::step::{CalendarKey, Stack, Step, StepBody, StepId, StepKind};
use crate::calendar::Calendar;
use crate::diagnostic::Digest;
use crate::edit::{Change, FieldUndo, Outcome, Refusal, Reversal};
use crate::store::calendar_store::Store;
use crate::store::error::StoreError;
use crate::store::ledger::LedgerUndo;
use crate::time::UnixTime;

/// What has been written so far for one thing that the user or a sync does, to any number of calendars.
#[derive(Debug, Default)]
pub(crate) struct NewStep {
    /// The one that was last written to is last.
    writes: Vec<CalendarWrite>,
    ledger: Option<LedgerReversal>,
}

#[derive(Debug)]
struct CalendarWrite {
    before: Calendar,
    after: Calendar,
    change: Change,
    by_field: Option<FieldUndo>,
}

impl Store {
    /// Like [`Store::commit`], and adds what it writes to the step.
    pub(crate) fn commit_step(
        &mut self,
        step: &mut NewStep,
        plan: impl FnOnce(&Calendar) -> Result<Outcome, Refusal>,
    ) -> Result<Outcome, StoreError> {
        self.commit_step_by_field(step, |calendar| Ok((plan(calendar)?, None)))
    }

    /// For a plan that may also say how to undo it field by field.
    pub(crate) fn commit_step_by_field(
        &mut self,
        step: &mut NewStep,
        plan: impl FnOnce(&Calendar) -> Result<(Outcome, Option<FieldUndo>), Refusal>,
    ) -> Result<Outcome, StoreError> {
        let mut planned = None;
        let outcome = self.commit(|calendar| {
            let (outcome, by_field) = plan(calendar)?;
            planned = Some((calendar.clone(), by_field));
            Ok(outcome)
        })?;
        if let Some((before, by_field)) = planned.filter(|_| !outcome.change.is_empty()) {
            let (after, change) = (outcome.calendar.clone(), outcome.change.clone());
            step.add(CalendarWrite { before, after, change, by_field });
        }
        Ok(outcome)
    }
}

impl NewStep {
    pub(crate) fn is_empty(&self) -> bool {
        self.writes.is_empty()
    }

    /// Writes to one calendar become one, unless someone else has written between them.
    fn add(&mut self, write: CalendarWrite) {
        let is_continued = |earlier: &CalendarWrite| {
            earlier.after.directory() == write.before.directory()
                && earlier.after.is_same_version(&write.before)
        };
        let Some(index) = self.writes.iter().position(is_continued) else { return self.writes.push(write) };
        let mut earlier = self.writes.remove(index);
        earlier.change.extend(&write.change);
        self.writes.push(CalendarWrite { after: write.after, by_field: None, ..earlier });
    }

    pub(in crate::store) fn add_ledger(&mut self, saved: LedgerUndo) {
        self.ledger = Some(LedgerReversal::of(saved));
    }

    /// Restores a ledger as a part of this step. Returns false if another import has written it since.
    pub(crate) fn restore_ledger(&mut self, reversal: &LedgerReversal) -> bool {
        self.ledger = reversal.apply();
        self.ledger.is_some()
    }

    /// The step, as yet without a number, and the JSON of its body. `None` if no text has changed.
    pub(super) fn finish(self, label: String, kind: StepKind, done_at: UnixTime) -> Option<(Step, String)> {
        let (mut reversals, mut calendars) = (Vec::new(), Vec::new());
        for CalendarWrite { before, after, change, by_field } in self.writes.into_iter().rev() {
            let Some(reversal) = Reversal::of(&change, &before, &after, by_field) else { continue };
            let key = CalendarKey::of(&after);
            if !calendars.contains(&key) {
                calendars.push(key.clone());
            }
            reversals.push((key, reversal));
        }
        if reversals.is_empty() {
            return None;
        }
        let body = serde_json::to_string(&StepBody { reversals, ledger: self.ledger }).ok()?;
        let (id, checksum) = (StepId(Uuid::new_v4().as_u64_pair().1), Digest::of(&body));
        let time = done_at.unix();
        Some((Step { number: 0, stack: Stack::Undo, id, label, kind, calendars, time, checksum }, body))
    }
}
