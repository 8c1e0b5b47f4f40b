//! Undo and redo.

use super::changing::SeriesScope;
use crate::edit::Change;
use crate::store::LedgerUndo;
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::cursor::Cursor;
use crate::tui::direction::Direction;
use crate::workspace::View;

/// One thing that the user did, as the changes that would reverse it, in the order in which to make them.
#[derive(Debug)]
pub(super) struct UndoStep {
    pub(super) label: String,
    pub(super) reversal: Vec<(usize, Change)>,
    /// For an import, which must also be forgotten.
    pub(super) ledger_undo: Option<LedgerUndo>,
    /// Where the cursor was before.
    pub(super) place: (View, Cursor),
}

#[derive(Debug, Default)]
pub(crate) struct UndoHistory {
    undo: Vec<UndoStep>,
    redo: Vec<UndoStep>,
    /// The answer for the nudge just before, so that a run of nudges asks once.
    pub(crate) nudge_extent: Option<SeriesScope>,
}

impl UndoHistory {
    pub(super) fn record(&mut self, step: UndoStep) {
        if !step.reversal.is_empty() {
            self.undo.push(step);
            self.redo.clear();
        }
    }

    pub(crate) fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    fn stack(&mut self, direction: Direction) -> &mut Vec<UndoStep> {
        if direction == Direction::Back { &mut self.undo } else { &mut self.redo }
    }
}

impl App {
    /// Undoes or redoes one step. One that no longer fits the files stays, in case they change back.
    pub(super) fn travel(&mut self, direction: Direction) {
        let (verb, done, opposite) = match direction {
            Direction::Back => ("undo", "Undone", Direction::Forward),
            Direction::Forward => ("redo", "Redone", Direction::Back),
        };
        let Some(mut step) = self.history.stack(direction).pop() else {
            return self.show_info(format!("Nothing to {verb}."));
        };
        let mut back = UndoStep {
            label: step.label.clone(),
            reversal: Vec::new(),
            ledger_undo: None,
            place: (self.view, self.cursor.clone()),
        };
        let mut failure = None;
        while let Some((member, change)) = step.reversal.first().filter(|_| failure.is_none()).cloned() {
            match self.workspace.members[member].store.commit(|calendar| change.replay(calendar)) {
                Ok(outcome) => {
                    step.reversal.remove(0);
                    back.reversal.insert(0, (member, outcome.change.inverse()));
                }
                Err(error) => failure = Some(error),
            }
            self.calendar_changed(member);
        }
        if failure.is_none() {
            back.ledger_undo = step.ledger_undo.take().map(LedgerUndo::apply);
        }
        if !back.reversal.is_empty() {
            self.history.stack(opposite).push(back);
        }
        if let Some(error) = failure {
            self.show_error(format!("Cannot {verb} “{}”: {error}", step.label));
            return self.history.stack(direction).push(step);
        }
        if (step.place.0 == View::Todos) == (self.view == View::Todos) {
            self.cursor = step.place.1;
            self.visible_entries_changed();
        }
        let again = if direction == Direction::Back { Command::Redo } else { Command::Undo };
        self.show_info(format!("{done}: {} · {} {}", step.label, self.keymap.key(again), again.info().hint));
    }
}
