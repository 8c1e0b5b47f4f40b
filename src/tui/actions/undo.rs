//! The undo and redo commands. Both apply the top step of one stack and push its inverse onto the other.

use crate::store::{LedgerUndo, StoreError};
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::undo_history::{Deletion, MemberChange, UndoStack, UndoStep};
use crate::workspace::View;

impl App {
    /// An empty step that remembers where the cursor is now.
    pub(super) fn new_undo_step(&self, label: String) -> UndoStep {
        UndoStep {
            label,
            inverses: Vec::new(),
            ledger_undo: None,
            deletion: None,
            view: self.view,
            cursor: self.cursor.clone(),
        }
    }

    pub(super) fn undo_or_redo(&mut self, stack: UndoStack) {
        let (verb, past_tense, opposite_command) = match stack {
            UndoStack::Undo => ("undo", "Undone", Command::Redo),
            UndoStack::Redo => ("redo", "Redone", Command::Undo),
        };
        let Some(mut step) = self.history.steps(stack).pop() else {
            return self.show_info(format!("Nothing to {verb}."));
        };
        if step.deletion == Some(Deletion::BroughtBack) {
            return self.show_info(format!("Nothing to undo of “{}”: sync has brought it back.", step.label));
        }
        let mut opposite_step = self.new_undo_step(step.label.clone());
        let result = self.apply_step(&mut step, &mut opposite_step);
        if !opposite_step.is_empty() {
            self.history.steps(stack.opposite()).push(opposite_step);
        }
        if let Err(error) = result {
            self.show_error(format!("Cannot {verb} “{}”: {error}", step.label));
            // What is left of the step is kept, because the files may change back so that it fits again.
            self.history.steps(stack).push(step);
            return;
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
        while let Some(&MemberChange { member, ref change, ref by_field }) = step.inverses.first() {
            let result = self.workspace.members[member].store.commit(|calendar| {
                change
                    .replay(calendar)
                    .or_else(|refusal| by_field.as_ref().and_then(|undo| undo.plan(calendar)).ok_or(refusal))
            });
            self.calendar_changed(member);
            opposite_step.record(member, &result?.change, None);
            step.inverses.remove(0);
        }
        opposite_step.ledger_undo = step.ledger_undo.take().map(LedgerUndo::apply);
        Ok(())
    }
}
