//! From a key to a change on disk.

use super::history::UndoStep;
use crate::diagnostic::counted;
use crate::edit::{Action, Intent, Outcome, Retiming, Scope, Target};
use crate::schedule::{Occurrence, OccurrenceKey};
use crate::syntax::{Record, Value, key};
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::dialog::{Dialog, PromptKind};
use crate::workspace::View;

/// How much of a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SeriesScope {
    One,
    Following,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EditKind {
    Change,
    Move,
    Nudge,
    Delete,
    Cancel,
    Restore,
    Tick,
    Untick,
}

impl EditKind {
    pub(crate) fn verb(self) -> &'static str {
        ["Change", "Move", "Move", "Delete", "Cancel", "Restore", "Tick", "Reopen"][self as usize]
    }

    fn past(self) -> &'static str {
        ["Changed", "Moved", "Moved", "Deleted", "Cancelled", "Restored", "Ticked", "Reopened"][self as usize]
    }
}

/// Something to be done to an occurrence, once it is known to how much of its series.
#[derive(Clone, Debug)]
pub(crate) struct EditRequest {
    pub(crate) deed: EditKind,
    pub(crate) title: String,
    pub(crate) member: usize,
    pub(crate) key: OccurrenceKey,
    pub(crate) action: Action,
    /// Another calendar that the whole entry then moves to.
    pub(crate) destination: Option<usize>,
}

impl EditRequest {
    pub(crate) fn extents(&self) -> &'static [SeriesScope] {
        match &self.action {
            _ if self.key.instance.is_none() || self.destination.is_some() => &[SeriesScope::All],
            Action::Change(patch) if patch.mentions(key::RECURS) => {
                &[SeriesScope::Following, SeriesScope::All]
            }

            _ => &[SeriesScope::One, SeriesScope::Following, SeriesScope::All],
        }
    }

    pub(crate) fn intent(&self, extent: SeriesScope) -> Intent {
        let scope = match (self.key.instance, extent) {
            (None, _) => Scope::Whole,
            (Some(instance), SeriesScope::One) => Scope::One(instance),
            (Some(instance), SeriesScope::Following) => Scope::Following(instance),
            (Some(instance), SeriesScope::All) => Scope::AllLike(instance),
        };
        Intent::Edit(Target { identity: self.key.identity.clone(), scope }, self.action.clone())
    }
}

impl App {
    pub(crate) fn request(&self, occurrence: &Occurrence<'_>, deed: EditKind, action: Action) -> EditRequest {
        let member = self.workspace.index_of(occurrence.item.calendar);
        EditRequest {
            deed,
            title: occurrence.entry.title.to_string(),
            member,
            key: occurrence.key(),
            action,
            destination: None,
        }
    }

    pub(crate) fn retiming<'a>(&self, occurrence: Occurrence<'a>) -> Retiming<'a> {
        Retiming {
            occurrence,
            viewer: self.settings.viewer,
            usual_length: self.settings.config.default_length,
        }
    }

    /// The selection, if it can be changed; else why not.
    pub(crate) fn changeable(&self) -> Result<Occurrence<'_>, String> {
        let selected = self.selected().ok_or_else(|| {
            format!("Nothing is selected; {} adds an entry.", self.keymap.key(Command::Add))
        })?;
        let member = &self.workspace.members[self.workspace.index_of(selected.item.calendar)];
        if member.store.is_read_only() {
            return Err(format!(
                "{} is read-only; {} copies this into a calendar of yours.",
                member.title(),
                self.keymap.key(Command::Copy)
            ));
        }
        Ok(selected)
    }

    pub(super) fn ask_to_write(&mut self, kind: PromptKind) {
        match self.workspace.members[self.target_member].store.require_writable() {
            Ok(()) => self.ask(kind),
            Err(error) => self.show_error(error),
        }
    }

    pub(super) fn ask_about_selected(&mut self, kind: fn(OccurrenceKey) -> PromptKind) {
        match (self.selected().map(|selected| kind(selected.key())), self.changeable().err()) {
            (Some(kind @ PromptKind::Copy(_)), _) => self.ask_to_write(kind),
            (Some(kind), None) => self.ask(kind),
            (_, reason) => self.show_error(reason.unwrap_or_default()),
        }
    }

    pub(super) fn nudge(&mut self, days: i64, seconds: i64) {
        let request = self.changeable().and_then(|selected| {
            let patch = self.retiming(selected).nudged(days, seconds);
            let patch = patch.ok_or_else(|| {
                format!("It has no time to move; {} gives it one.", self.keymap.key(Command::Move))
            })?;
            Ok(self.request(&selected, EditKind::Nudge, Action::Shift(patch)))
        });
        match (request, self.history.nudge_extent) {
            (Ok(request), Some(extent)) => self.carry_out(&request, extent),
            (Ok(request), None) => self.propose(request),
            (Err(reason), _) => self.show_error(reason),
        }
    }

    pub(super) fn delete_or_restore(&mut self) {
        match self.changeable() {
            Ok(selected) if selected.entry.is_cancelled && !selected.item.is_cancelled => self.toggle(),
            Ok(selected) => self.propose(self.request(&selected, EditKind::Delete, Action::Remove)),
            Err(reason) => self.show_error(reason),
        }
    }

    /// Ticks a todo or reopens it; cancels an event or restores it.
    pub(super) fn toggle(&mut self) {
        let selected = match self.changeable() {
            Ok(selected) => selected,
            Err(reason) => return self.show_error(reason),
        };
        let (name, is_set, was_inherited, deed) =
            match (selected.entry.is_cancelled, selected.is_todo(), selected.entry.is_done) {
                (true, ..) => (key::CANCELLED, false, selected.item.is_cancelled, EditKind::Restore),
                (_, false, _) => (key::CANCELLED, true, false, EditKind::Cancel),
                (_, _, true) => (key::DONE, false, selected.item.is_done, EditKind::Untick),
                _ => (key::DONE, true, false, EditKind::Tick),
            };
        let patch = Record::EMPTY.with(name, if is_set { Value::Bool(true) } else { Value::Undefined });
        let (request, row) = (self.request(&selected, deed, Action::Change(patch)), self.cursor.row);
        self.carry_out(&request, if was_inherited { SeriesScope::All } else { SeriesScope::One });
        // A ticked todo goes to the end of the list, and the cursor had better not follow it.
        if self.view == View::Todos && is_set {
            self.move_cursor(|cursor, _, _| cursor.row = row);
        }
    }

    /// Carries out the request, or first asks to how much of the series it applies.
    pub(crate) fn propose(&mut self, request: EditRequest) {
        match *request.extents() {
            [only] => self.carry_out(&request, only),
            _ => self.dialogs.push(Dialog::Scope(request)),
        }
    }

    pub(crate) fn carry_out(&mut self, request: &EditRequest, extent: SeriesScope) {
        let deed = if request.deed == EditKind::Delete && extent == SeriesScope::One {
            EditKind::Cancel
        } else {
            request.deed
        };
        let suffix = match (request.key.instance, extent) {
            (Some(_), SeriesScope::Following) => " from here on",
            (Some(_), SeriesScope::All) => ", the whole series",
            _ => "",
        };
        let mut step = self.begin(format!("{} {}{suffix}", deed.past(), request.title));
        let mut result = self.write(request.member, &request.intent(extent), &mut step);
        if let (Ok(outcome), Some(destination)) = (&result, request.destination) {
            // It is added there before it is removed here, so that no failure can lose it.
            let identity =
                outcome.focus.as_ref().map_or(&request.key.identity, |(identity, _)| identity).clone();
            let (adopt, remove) = (
                Intent::Adopt(outcome.calendar.clone(), identity.clone()),
                Intent::Edit(Target { identity, scope: Scope::Whole }, Action::Remove),
            );
            result = self
                .write(destination, &adopt, &mut step)
                .and_then(|adopted| self.write(request.member, &remove, &mut step).map(|_| adopted));
        }
        self.history.nudge_extent =
            Some(extent).filter(|_| request.deed == EditKind::Nudge && result.is_ok());
        self.conclude(step, request.destination.unwrap_or(request.member), result);
    }

    /// Adds to the calendar that new entries go to.
    pub(crate) fn add(&mut self, label: String, intent: &Intent) {
        let mut step = self.begin(label);
        let result = self.write(self.target_member, intent, &mut step);
        self.conclude(step, self.target_member, result);
    }

    pub(super) fn begin(&self, label: String) -> UndoStep {
        UndoStep { label, reversal: Vec::new(), ledger_undo: None, place: (self.view, self.cursor.clone()) }
    }

    fn write(&mut self, member: usize, intent: &Intent, step: &mut UndoStep) -> Result<Outcome, String> {
        let result = self.workspace.members[member].store.commit(|calendar| intent.plan(calendar));
        // Even a refused change has read the files again.
        self.calendar_changed(member);
        let outcome = result.map_err(|error| format!("Not written: {error}"))?;
        if !outcome.change.is_empty() {
            step.reversal.insert(0, (member, outcome.change.inverse()));
        }
        Ok(outcome)
    }

    /// On failure the prompt or form stays open, with what was typed.
    fn conclude(&mut self, step: UndoStep, member: usize, result: Result<Outcome, String>) {
        let (label, is_changed) = (step.label.clone(), !step.reversal.is_empty());
        self.history.record(step);
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(reason) => {
                self.dialogs.pop_if(|dialog| matches!(dialog, Dialog::Scope(_)));
                return self.show_error(reason);
            }
        };
        self.dialogs.clear();
        let mut places: Vec<String> =
            outcome.notes.iter().take(3).map(|note| format!("{}:{}", note.file, note.line)).collect();
        let removed = outcome.notes.iter().filter(|note| note.is_removal && note.is_override()).count();
        places.extend((removed > 0).then(|| counted(removed, "override") + " removed"));
        let remark = match outcome.warnings.first() {
            _ if !self.focus_on(member, &outcome) => "hidden by the filter".to_owned(),
            Some(warning) => format!("warning: {}", warning.diagnostic.message),
            None => format!("{} undo", self.keymap.key(Command::Undo)),
        };
        self.show_info(if is_changed {
            format!("{label} · {} · {remark}", places.join(", "))
        } else {
            "Nothing to change.".to_owned()
        });
    }

    /// Selects what was written, changing the view if it must. Returns false if the filter hides it.
    fn focus_on(&mut self, member: usize, outcome: &Outcome) -> bool {
        let Some((identity, instance)) = outcome.focus.clone() else { return true };
        self.workspace.members[member].is_shown = true;
        self.visible_entries_changed();
        self.select(&OccurrenceKey { calendar: outcome.calendar.directory().to_owned(), identity, instance })
            || self.filter.is_none()
    }

    /// Returns whether the occurrence is shown.
    pub(crate) fn select(&mut self, key: &OccurrenceKey) -> bool {
        let found = key
            .find(self.workspace.calendars(), self.settings.viewer)
            .map(|found| (found.is_todo(), found.when.first_day()));
        match found {
            Some((_, None)) => self.view = View::Todos,
            Some((false, _)) if self.view == View::Todos => self.view = View::Agenda,
            _ => {}
        }
        let mut is_shown = false;
        self.move_cursor(|cursor, view_model, view| {
            is_shown = key
                .find(view_model.calendars.iter().copied(), view_model.viewer)
                .is_some_and(|found| cursor.go_to(&found, view_model, view));
        });
        is_shown
    }
}
