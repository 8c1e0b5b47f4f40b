//! Undo and redo over the open calendars, for both fronts. With the history locked, choose a step with
//! [`Workspace::next_step`], see that all of it fits with [`Workspace::plan_undo`], and write it with
//! [`Workspace::carry_out_undo`].

use super::members::Workspace;
use crate::calendar::Calendar;
use crate::edit::{Outcome, Refusal, Reversal};
use crate::store::{CalendarKey, History, NewStep, Stack, Step, StepBody, StepId, StepKind, StoreError};

#[derive(Debug, thiserror::Error)]
pub(crate) enum UndoError {
    #[error("its record is damaged")]
    Damaged,
    #[error("it also changed {folder}, which is not open")]
    NotOpen { folder: String },
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl UndoError {
    /// Whether it lies in the step, so that trying again will not help, as it may with a full disk.
    pub(crate) fn blocks_step(&self) -> bool {
        matches!(self, Self::Damaged | Self::NotOpen { .. } | Self::Store(StoreError::Refused(_)))
    }
}

impl From<Refusal> for UndoError {
    fn from(refusal: Refusal) -> Self {
        Self::Store(refusal.into())
    }
}

pub(crate) struct UndoPlan {
    body: StepBody,
    /// One for each of the body's reversals.
    pub(crate) writes: Vec<PlannedWrite>,
}

pub(crate) struct PlannedWrite {
    pub(crate) member: usize,
    pub(crate) outcome: Outcome,
    planned_on: Calendar,
}

impl UndoPlan {
    /// Whether something else, such as git or a sync, has done all of it already.
    pub(crate) fn is_empty(&self) -> bool {
        self.writes.iter().all(|write| write.outcome.change.is_empty())
    }
}

#[derive(Default)]
pub(crate) struct Undone {
    /// What has been written to each member.
    pub(crate) outcomes: Vec<(usize, Outcome)>,
    /// The step that takes this back. `None` if nothing was written.
    pub(crate) opposite: Option<StepId>,
    /// Why it has stopped halfway. The step stays, and the next try leaves out what is done.
    pub(crate) error: Option<UndoError>,
    /// The record of imports could not be put back with the entries.
    pub(crate) is_ledger_left: bool,
    /// Why other instances will not see that the step is undone.
    pub(crate) history_error: Option<StoreError>,
}

impl Workspace {
    /// The key of each member, or `None` for one that is read-only.
    pub(crate) fn calendar_keys(&self) -> Vec<Option<CalendarKey>> {
        self.stores()
            .map(|store| (!store.is_read_only()).then(|| CalendarKey::of(store.calendar())))
            .collect()
    }

    /// The steps that have changed any of the open calendars, newest first.
    pub(crate) fn steps(&self, history: &History, stack: Stack) -> impl Iterator<Item = Step> + use<> {
        let open: Vec<_> = self.calendar_keys().into_iter().flatten().collect();
        history.steps(stack).filter(move |step| step.calendars.iter().any(|key| open.contains(key)))
    }

    /// The user's newest step. A download in the background has its turn only when no other step is left.
    pub(crate) fn next_step(&self, history: &History, stack: Stack) -> Option<Step> {
        let own = self.steps(history, stack).find(|step| !step.kind.is_background());
        own.or_else(|| self.steps(history, stack).next())
    }

    /// It plans on the calendars as they were last read, and writes nothing.
    pub(crate) fn plan_undo(&self, history: &History, step: &Step) -> Result<UndoPlan, UndoError> {
        let (body, keys) = (history.body(step).ok_or(UndoError::Damaged)?, self.calendar_keys());
        let mut writes: Vec<PlannedWrite> = Vec::new();
        for (key, reversal) in &body.reversals {
            let Some(member) = keys.iter().position(|open| open.as_ref() == Some(key)) else {
                return Err(UndoError::NotOpen { folder: key.folder.clone() });
            };
            let planned_on = match writes.iter().rfind(|earlier| earlier.member == member) {
                Some(earlier) => earlier.outcome.calendar.clone(),
                None => self.members[member].store.calendar().clone(),
            };
            let outcome = plan_part(history, step, key, reversal, &planned_on)?;
            writes.push(PlannedWrite { member, outcome, planned_on });
        }
        Ok(UndoPlan { body, writes })
    }

    /// An entry that moves between calendars is put back before it is removed, so that no failure can lose it.
    pub(crate) fn carry_out_undo(&mut self, history: &mut History, step: &Step, plan: UndoPlan) -> Undone {
        let (mut written, mut undone) = (NewStep::default(), Undone::default());
        for ((key, reversal), write) in plan.body.reversals.iter().zip(plan.writes) {
            let result = self.members[write.member].store.commit_step_by_field(&mut written, |calendar| {
                let is_current = calendar.is_same_version(&write.planned_on);
                let outcome = if is_current {
                    write.outcome
                } else {
                    plan_part(history, step, key, reversal, calendar)?
                };
                Ok((outcome, reversal.field_redo()))
            });
            match result {
                Ok(outcome) if outcome.change.is_empty() => {}
                Ok(outcome) => undone.outcomes.push((write.member, outcome)),
                Err(error) => {
                    undone.error = Some(error.into());
                    break;
                }
            }
        }
        if let (Some(ledger), None) = (&plan.body.ledger, &undone.error) {
            undone.is_ledger_left = !written.restore_ledger(ledger);
        }
        if let Some(recorded) = history.record_opposite(written, step) {
            (undone.opposite, undone.history_error) = (Some(recorded.id), recorded.save_error);
        }
        if undone.error.is_none()
            && let Err(error) = history.remove(step)
        {
            undone.history_error = Some(error);
        }
        undone
    }
}

/// Plans one calendar's part of the step.
fn plan_part(
    history: &History,
    step: &Step,
    key: &CalendarKey,
    reversal: &Reversal,
    calendar: &Calendar,
) -> Result<Outcome, Refusal> {
    let earlier = |other: &Step| other.number < step.number && other.kind == StepKind::Edit;
    let later = |other: &Step| other.number > step.number;
    reversal.plan_among(
        reversals_of(history, step.stack, key, earlier),
        reversals_of(history, step.stack, key, later),
        calendar,
    )
}

/// What would take back the wanted steps in one calendar, newest first. Each is read only when needed.
fn reversals_of(
    history: &History,
    stack: Stack,
    key: &CalendarKey,
    is_wanted: impl Fn(&Step) -> bool,
) -> impl Iterator<Item = Reversal> {
    let steps = history.steps(stack).filter(move |step| is_wanted(step) && step.calendars.contains(key));
    let bodies = steps.filter_map(|step| history.body(&step));
    bodies.flat_map(|body| body.reversals).filter(move |(own, _)| own == key).map(|(_, reversal)| reversal)
}
