//! Undo and redo.

use super::changing::Extent;
use crate::edit::Change;
use crate::store::LedgerUndo;
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::cursor::Cursor;
use crate::tui::view_model::Direction;
use crate::workspace::View;

/// One thing that the user did, as the changes that would reverse it, in the order in which to make them.
#[derive(Debug)]
pub(super) struct Step {
    pub(super) label: String,
    pub(super) reversal: Vec<(usize, Change)>,
    /// For an import, which must also be forgotten.
    pub(super) ledger_undo: Option<LedgerUndo>,
    /// Where the cursor was before.
    pub(super) place: (View, Cursor),
}

#[derive(Debug, Default)]
pub(crate) struct History {
    undo: Vec<Step>,
    redo: Vec<Step>,
    /// The answer for the nudge just before, so that a run of nudges asks once.
    pub(crate) nudge_extent: Option<Extent>,
}

impl History {
    pub(super) fn record(&mut self, step: Step) {
        if !step.reversal.is_empty() {
            self.undo.push(step);
            self.redo.clear();
        }
    }

    pub(crate) fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    fn stack(&mut self, direction: Direction) -> &mut Vec<Step> {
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
            return self.say(format!("Nothing to {verb}."));
        };
        let mut back = Step {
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
            self.complain(format!("Cannot {verb} “{}”: {error}", step.label));
            return self.history.stack(direction).push(step);
        }
        if (step.place.0 == View::Todos) == (self.view == View::Todos) {
            self.cursor = step.place.1;
            self.board_changed();
        }
        let again = if direction == Direction::Back { Command::Redo } else { Command::Undo };
        self.say(format!("{done}: {} · {} {}", step.label, self.keymap.key(again), again.spec().hint));
    }
}
