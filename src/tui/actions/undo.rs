//! The undo and redo commands. Both apply the top step of one stack and push its inverse onto the other.

use crate::edit::{Change, Refusal};
use crate::store::{LedgerUndo, StoreError};
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::removed_entries::{BroughtBack, RemovedEntries};
use crate::tui::undo_history::{MemberChange, UndoStack, UndoStep};
use crate::workspace::View;

impl App {
    /// An empty step that remembers where the cursor is now.
    pub(super) fn new_undo_step(&self, label: String) -> UndoStep {
        UndoStep {
            label,
            inverses: Vec::new(),
            ledger_undo: None,
            view: self.view,
            cursor: self.cursor.clone(),
        }
    }

    pub(super) fn undo_or_redo(&mut self, stack: UndoStack) {
        let (verb, past_tense, command, opposite_command) = match stack {
            UndoStack::Undo => ("undo", "Undone", Command::Undo, Command::Redo),
            UndoStack::Redo => ("redo", "Redone", Command::Redo, Command::Undo),
        };
        let was_refused = self.history.refused.take() == Some(stack);
        let Some(mut step) = self.history.steps(stack).pop() else {
            return self.show_info(format!("Nothing to {verb}."));
        };
        let mut opposite_step = self.new_undo_step(step.label.clone());
        let result = self.apply_step(&mut step, &mut opposite_step);
        let wrote_nothing = opposite_step.is_empty();
        if !wrote_nothing {
            self.history.steps(stack.opposite()).push(opposite_step);
        }
        if let Err(error) = result {
            let is_refusal = matches!(error, StoreError::Refused(_));
            if is_refusal && was_refused {
                return self.show_info(format!("Skipped: {}", step.label));
            }
            let reason = match error {
                StoreError::Refused(Refusal::EditedSince(_)) => "it was changed since".to_owned(),
                other => other.to_string(),
            };
            let mut message = format!("Cannot {verb} “{}”: {reason}", step.label);
            if is_refusal {
                self.history.refused = Some(stack);
                message += &format!(" · {} again skips this step", self.keymap.key(command));
            }
            self.show_error(message);
            // What is left of the step is kept, because the files may change back so that it fits again.
            self.history.steps(stack).push(step);
            return;
        }
        if wrote_nothing {
            return self
                .show_info(format!("Nothing to {verb} of “{}”: sync has brought it back.", step.label));
        }
        // A row of the todo view means nothing in the other views, and the reverse.
        if (step.view == View::Todos) == (self.view == View::Todos) {
            self.cursor = step.cursor;
            self.visible_entries_changed();
        }
        let hint = format!("{} {}", self.keymap.key(opposite_command), opposite_command.info().hint);
        self.show_info(format!("{past_tense}: {} · {hint}", step.label));
    }

    /// Writes the step's changes until one fails. Each that succeeds is removed from `step` and recorded in
    /// `opposite_step`.
    fn apply_step(&mut self, step: &mut UndoStep, opposite_step: &mut UndoStep) -> Result<(), StoreError> {
        while let Some(&MemberChange { member, ref change, ref by_field, ref removed }) =
            step.inverses.first()
        {
            let (mut is_back, mut removed_now) = (false, RemovedEntries::default());
            let result = self.workspace.members[member].store.commit(|calendar| {
                match removed.brought_back_in(calendar) {
                    BroughtBack::None => {}
                    BroughtBack::Some => return Err(Refusal::PartlyBack),
                    BroughtBack::All => {
                        is_back = true;
                        return Change::default().replay(calendar);
                    }
                }
                let outcome = change.replay(calendar).or_else(|refusal| {
                    by_field.as_ref().and_then(|undo| undo.plan(calendar)).ok_or(refusal)
                })?;
                removed_now = RemovedEntries::between(calendar, &outcome.calendar);
                Ok(outcome)
            });
            self.calendar_changed(member);
            let outcome = result?;
            if !is_back {
                opposite_step.record(member, &outcome.change, None, removed_now);
            }
            step.inverses.remove(0);
        }
        opposite_step.ledger_undo = step.ledger_undo.take().map(LedgerUndo::apply);
        Ok(())
    }
}
