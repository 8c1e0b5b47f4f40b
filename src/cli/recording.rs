//! Making what a command writes a step that can be undone. Enter at [`Session::commit_step`].

use super::output;
use super::session::Session;
use crate::calendar::Calendar;
use crate::diagnostic::excerpt;
use crate::edit::{Action, FieldUndo, Intent, Outcome, Refusal, Scope};
use crate::store::{History, NewStep, StepKind, StoreError};

impl Session {
    /// Plans a change under the calendar's lock, writes it and records it. `label` is such as "Corrected problems".
    pub(super) fn commit_step(
        &mut self,
        member: usize,
        label: &str,
        plan: impl FnOnce(&Calendar) -> Result<Outcome, Refusal>,
    ) -> Result<Outcome, StoreError> {
        let mut step = NewStep::default();
        let outcome = self.workspace.members[member].store.commit_step(&mut step, plan)?;
        self.record_step(step, label.to_owned());
        Ok(outcome)
    }

    /// The same for an intent, which words its own label.
    pub(super) fn commit_intent(&mut self, member: usize, intent: &Intent) -> Result<Outcome, StoreError> {
        let (mut step, mut label) = (NewStep::default(), String::new());
        let outcome = self.workspace.members[member].store.commit_step_by_field(&mut step, |calendar| {
            let outcome = intent.plan(calendar)?;
            label = label_of(intent, calendar, &outcome);
            let by_field = FieldUndo::of(intent, calendar, &outcome);
            Ok((outcome, by_field))
        })?;
        self.record_step(step, label);
        Ok(outcome)
    }

    /// The change is already saved, so a failure is only a warning.
    pub(super) fn record_step(&self, step: NewStep, label: String) {
        let recorded = self.history().record(step, label, StepKind::Edit, self.settings.clock.now());
        if let Some(error) = recorded.and_then(|recorded| recorded.save_error) {
            output::warning(&format!("{error}; this change is made, but cannot be undone"));
        }
    }

    pub(super) fn history(&self) -> History {
        History::new(self.settings.state_directory.as_deref())
    }
}

/// Such as "Changed Gym on 2026-03-16".
fn label_of(intent: &Intent, before: &Calendar, outcome: &Outcome) -> String {
    let Intent::Edit(target, action) = intent else {
        let added = outcome.focus.as_ref().and_then(|(identity, _)| outcome.calendar.find(identity));
        return format!("Added {}", excerpt(added.map_or("a declaration", |added| &added.entry().title)));
    };
    let verb = match (action, &target.scope) {
        (Action::Remove, Scope::One(_)) => "Cancelled",
        (Action::Remove, _) => "Deleted",
        (Action::Change(_) | Action::Shift(_), _) => "Changed",
    };
    let title = excerpt(before.find(&target.identity).map_or("an entry", |found| &found.entry().title));
    match target.scope {
        Scope::One(instance) => format!("{verb} {title} on {}", instance.date()),
        Scope::Following(instance) => format!("{verb} {title} from {} on", instance.date()),
        Scope::Whole | Scope::AllRelativeTo(_) => format!("{verb} {title}"),
    }
}
