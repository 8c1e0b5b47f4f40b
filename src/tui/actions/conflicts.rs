//! Settling a git conflict from the list of problems. The entry point is [`App::handle_conflict_key`].

use crossterm::event::KeyCode;

use crate::calendar::{GitConflict, Settlement};
use crate::edit::settle;
use crate::store::NewStep;
use crate::syntax::Side;
use crate::tui::advice::with_advice;
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::dialog::Dialog;
use crate::tui::key::Key;

/// Each answer's key and its word among the hints.
pub(crate) const SETTLEMENTS: [(char, &str, Settlement); 3] = [
    ('m', "mine", Settlement::Only(Side::Mine)),
    ('t', "theirs", Settlement::Only(Side::Theirs)),
    ('b', "both", Settlement::Both),
];

impl App {
    /// The member and the conflict of the selected problem, if a key can settle it.
    pub(crate) fn selected_conflict(&self) -> Option<(usize, &GitConflict)> {
        let &Dialog::Problems { selected } = self.dialogs.last()? else { return None };
        let problem = self.problem_in_row(selected.min(self.problem_count().saturating_sub(1)))?;
        self.workspace.calendars().enumerate().find_map(|(member, calendar)| {
            let conflict =
                calendar.git_conflicts().iter().find(|conflict| conflict.is_reported_by(problem))?;
            conflict.settled_text(Settlement::Both).map(|_| (member, conflict))
        })
    }

    /// Returns whether the key was an answer to the selected conflict.
    pub(super) fn handle_conflict_key(&mut self, key: Key) -> bool {
        let is_pressed = |letter: char| key.code == KeyCode::Char(letter) && key.modifiers.is_empty();
        let Some(&(_, _, settlement)) = SETTLEMENTS.iter().find(|&&(letter, ..)| is_pressed(letter)) else {
            return false;
        };
        let Some((member, conflict)) = self.selected_conflict() else { return false };
        self.settle_conflict(member, &conflict.clone(), settlement);
        true
    }

    fn settle_conflict(&mut self, member: usize, conflict: &GitConflict, settlement: Settlement) {
        let kept = match settlement {
            Settlement::Only(side) => conflict.side_in_words(side),
            Settlement::Both => "both sides".to_owned(),
        };
        let label = format!("Kept {kept} in {}", conflict.source.name);
        let (mut written, place) = (NewStep::default(), self.place());
        let store = &mut self.workspace.members[member].store;
        let result = store.commit_step(&mut written, |calendar| settle(calendar, conflict, settlement));
        self.calendar_changed(member);
        self.record_step(written, label.clone(), place);
        if let Err(error) = result {
            return self.show_error(format!("Not written: {}", with_advice(&error)));
        }
        if self.problem_count() == 0 {
            self.dialogs.clear();
        }
        self.show_info(format!("{label} · {} undo", self.keymap.key(Command::Undo)));
    }
}
