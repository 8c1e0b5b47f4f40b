//! The undo and redo commands, which enter at [`App::undo_or_redo`], and recording a step for them.

use crossterm::event::KeyCode;

use crate::edit::{Outcome, Refusal};
use crate::schedule::OccurrenceKey;
use crate::store::{NewStep, Stack, Step, StepKind, StoreError};
use crate::tui::app::{App, StatusMessage};
use crate::tui::command::Command;
use crate::tui::key::Key;
use crate::tui::undo_history::{Place, UndoQuestion};
use crate::workspace::{UndoError, UndoPlan, View, consequence_on_server, when_done};

/// Agreeing takes another key than undo, which may be held down.
const AGREE_KEY: char = 'y';
const SKIP_KEY: char = 's';

fn command_for(stack: Stack) -> Command {
    match stack {
        Stack::Undo => Command::Undo,
        Stack::Redo => Command::Redo,
    }
}

impl App {
    pub(super) fn place(&self) -> Place {
        Place { view: self.view, cursor: self.cursor.clone() }
    }

    /// `place` is where the user was before. A step that cannot be saved can still be undone until the program ends.
    pub(super) fn record_step(&mut self, written: NewStep, label: String, place: Place) {
        if let Some(recorded) = self.history.shared.record(written, label, StepKind::Edit, self.now) {
            self.history.own.insert(recorded.id, (Stack::Undo, place));
        }
    }

    pub(super) fn undo_or_redo(&mut self, stack: Stack) {
        let refused = self.history.refused.take();
        self.with_locked_history(|app| {
            let Some(step) = app.next_step(stack) else {
                return app.show_info(format!("Nothing to {}.", stack.verb()));
            };
            match (app.workspace.plan_undo(&app.history.shared, &step), consequence_on_server(&step)) {
                (Ok(plan), Some(consequence)) if !plan.is_empty() => app.ask_before_undo(step, &consequence),
                (Ok(plan), _) => app.carry_out_undo(&step, plan),
                (Err(error), _) if error.blocks_step() && refused == Some(step.id) => app.skip_step(&step),
                (Err(error), _) => app.refuse_step(&step, &error),
            }
        });
    }

    /// Returns whether the key has answered a question of undo. Any other key dismisses that.
    pub(super) fn answer_undo_question(&mut self, key: Key) -> bool {
        let Some(UndoQuestion { step, text }) = self.history.question.take() else { return false };
        let is_pressed = |letter| key.code == KeyCode::Char(letter) && key.modifiers.is_empty();
        let is_shown = self.status == Some(StatusMessage::Error(text)) && self.dialogs.is_empty();
        if !is_shown || !(is_pressed(AGREE_KEY) || is_pressed(SKIP_KEY)) {
            return false;
        }
        self.with_locked_history(|app| {
            if !app.history.shared.steps(step.stack).any(|listed| listed.id == step.id) {
                return app.show_info("That step has just been undone or skipped elsewhere.");
            }
            if is_pressed(SKIP_KEY) {
                return app.skip_step(&step);
            }
            match app.workspace.plan_undo(&app.history.shared, &step) {
                Ok(plan) => app.carry_out_undo(&step, plan),
                Err(error) => app.refuse_step(&step, &error),
            }
        });
        true
    }

    /// The files are read again first, since another instance may have just undone a step.
    fn with_locked_history(&mut self, action: impl FnOnce(&mut Self)) {
        match self.history.shared.lock() {
            Ok(_lock) => {
                self.reload();
                action(self);
            }
            Err(error) => self.show_error(error),
        }
    }

    /// No sync comes before an edit in this view, not even a `sync` command, which cron may have run.
    fn next_step(&self, stack: Stack) -> Option<Step> {
        let is_own = |step: &Step| self.history.own.contains_key(&step.id);
        let mut steps = self.workspace.steps(&self.history.shared, stack);
        let own = steps.find(|step| is_own(step) || step.kind == StepKind::Edit).filter(is_own);
        own.or_else(|| self.workspace.next_step(&self.history.shared, stack))
    }

    /// A step from elsewhere, or from before a restart, comes with its time.
    fn time_of(&self, step: &Step) -> String {
        if self.history.own.contains_key(&step.id) {
            return String::new();
        }
        format!(" ({})", when_done(step, self.now, &self.settings))
    }

    fn ask_before_undo(&mut self, step: Step, consequence: &str) {
        // The label comes last, because a long one may be cut off.
        let text = format!(
            "Undo a sync{}? Then {consequence}. {AGREE_KEY} undoes it, {SKIP_KEY} skips it, Esc leaves it · {}",
            self.time_of(&step),
            step.label
        );
        self.show_error(&text);
        self.history.question = Some(UndoQuestion { step, text });
    }

    fn skip_step(&mut self, step: &Step) {
        self.show_info(format!("Skipped: {}{}", step.label, self.time_of(step)));
        self.history.own.remove(&step.id);
        // If its file cannot be removed, this view still stops offering the step.
        let _ = self.history.shared.remove(step);
    }

    /// The step is kept, because the files may change back so that it fits again.
    fn refuse_step(&mut self, step: &Step, error: &UndoError) {
        let reason = match error {
            UndoError::Store(StoreError::Refused(Refusal::EditedSince(_))) => {
                "it was changed since".to_owned()
            }
            other => other.to_string(),
        };
        let mut message =
            format!("Cannot {} “{}”{}: {reason}", step.stack.verb(), step.label, self.time_of(step));
        if error.blocks_step() {
            self.history.refused = Some(step.id);
            message += &format!(" · {} again skips this step", self.keymap.key(command_for(step.stack)));
        }
        self.show_error(message);
    }

    fn carry_out_undo(&mut self, step: &Step, plan: UndoPlan) {
        let members: Vec<usize> = plan.writes.iter().map(|write| write.member).collect();
        let (place, time) = (self.place(), self.time_of(step));
        let undone = self.workspace.carry_out_undo(&mut self.history.shared, step, plan);
        // The store reads the files before it writes, so a calendar may have changed even on failure.
        for member in members {
            self.calendar_changed(member);
        }
        if let Some(id) = undone.opposite {
            self.history.own.insert(id, (step.stack.opposite(), place));
        }
        if let Some(error) = &undone.error {
            return self.refuse_step(step, error);
        }
        let own = self.history.own.remove(&step.id);
        if undone.outcomes.is_empty() {
            return self.show_info(format!(
                "“{}”{time} is {} already in the files.",
                step.label,
                step.stack.past()
            ));
        }
        match own {
            Some((_, place)) => self.return_to(place),
            None => self.select_restored(&undone.outcomes),
        }
        let opposite = command_for(step.stack.opposite());
        let remark = if undone.is_ledger_left && step.stack == Stack::Undo {
            "importing it again takes `import --force`".to_owned()
        } else {
            format!("{} {}", self.keymap.key(opposite), opposite.info().hint)
        };
        let past = if step.stack == Stack::Undo { "Undone" } else { "Redone" };
        self.show_info(format!("{past}{time}: {} · {remark}", step.label));
    }

    fn return_to(&mut self, place: Place) {
        // A row of the todo view means nothing in the other views, and the reverse.
        if (place.view == View::Todos) == (self.view == View::Todos) {
            self.cursor = place.cursor;
            self.visible_entries_changed();
        }
    }

    /// Selects the first one-off that has been written, if there is one.
    fn select_restored(&mut self, outcomes: &[(usize, Outcome)]) {
        let restored = |outcome: &Outcome| {
            let written = outcome.touched.iter().find(|touched| !touched.is_removal)?;
            let mut entries = outcome.calendar.entries().filter(|entry| entry.series.is_none());
            let entry =
                entries.find(|entry| entry.source().name == written.file && entry.line() == written.line)?;
            let calendar = outcome.calendar.directory().to_owned();
            Some(OccurrenceKey { calendar, identity: entry.identity(), instance: None, rival_number: 0 })
        };
        if let Some(key) = outcomes.iter().find_map(|(_, outcome)| restored(outcome)) {
            self.select(&key);
        }
    }
}
