//! The commands that edit the selected occurrence: move, copy, nudge, delete and tick.
//!
//! An edit starts as an [`EditRequest`]. [`App::submit_edit`] asks for its scope if there is a choice, and
//! `writing.rs` then takes it to the disk.

use crate::edit::{Action, Refusal, Retiming, require_undisputed_at};
use crate::schedule::Occurrence;
use crate::syntax::{Record, Value, key};
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::dialog::{Dialog, PromptKind};
use crate::tui::edit_request::{EditKind, EditRequest, NudgeUnit, SeriesScope};
use crate::workspace::View;

/// Why a command cannot act on the selection. Each message names a key that would help.
#[derive(Debug, thiserror::Error)]
pub(super) enum SelectionError {
    #[error("Nothing is selected; {add_key} adds an entry.")]
    NothingSelected { add_key: String },
    #[error("{calendar} is read-only; {copy_key} copies this into a calendar of yours.")]
    ReadOnly { calendar: String, copy_key: String },
    #[error("Not now: {refusal} ({problems_key} lists it).")]
    InConflict { refusal: Refusal, problems_key: String },
    #[error("It has no time to move; {move_key} gives it one.")]
    NoTimeToNudge { move_key: String },
}

impl App {
    fn require_selection(&self) -> Result<Occurrence<'_>, SelectionError> {
        self.selected()
            .ok_or_else(|| SelectionError::NothingSelected { add_key: self.keymap.key(Command::Add) })
    }

    pub(super) fn require_editable_selection(&self) -> Result<Occurrence<'_>, SelectionError> {
        let selected = self.require_selection()?;
        let member = self.member_of(&selected);
        if member.store.is_read_only() {
            let copy_key = self.keymap.key(Command::Copy);
            return Err(SelectionError::ReadOnly { calendar: member.title(), copy_key });
        }
        require_undisputed_at(selected.entry_ref, selected.instance).map_err(|refusal| {
            SelectionError::InConflict { refusal, problems_key: self.keymap.key(Command::Problems) }
        })?;
        Ok(selected)
    }

    pub(super) fn edit_request(
        &self,
        occurrence: &Occurrence<'_>,
        kind: EditKind,
        action: Action,
    ) -> EditRequest {
        EditRequest {
            kind,
            action,
            occurrence: occurrence.key(),
            seen_fields: occurrence.fields(),
            title: occurrence.entry.title.to_string(),
            member: self.workspace.index_of(occurrence.entry_ref.calendar),
            destination: None,
        }
    }

    /// Makes the patches that give the occurrence another time.
    pub(super) fn retiming<'a>(&self, occurrence: Occurrence<'a>) -> Retiming<'a> {
        Retiming {
            occurrence,
            viewer: self.settings.viewer,
            default_length: self.settings.config.default_length,
        }
    }

    /// Writes the edit if only one scope makes sense, and otherwise asks the user for the scope.
    pub(super) fn submit_edit(&mut self, request: EditRequest) {
        match *request.scopes() {
            [only_scope] => self.write_edit(&request, only_scope),
            _ => self.dialogs.push(Dialog::Scope(request)),
        }
    }

    pub(super) fn open_move_prompt(&mut self) {
        match self.require_editable_selection() {
            Ok(selected) => self.open_prompt(PromptKind::Move(selected.key())),
            Err(error) => self.show_error(error),
        }
    }

    /// The original may be read-only, because the copy goes to the target member.
    pub(super) fn open_copy_prompt(&mut self) {
        match self.require_selection() {
            Ok(selected) => self.open_prompt_if_writable(PromptKind::Copy(selected.key())),
            Err(error) => self.show_error(error),
        }
    }

    /// Moves the selection by a fixed step, with the same scope as the nudge just before if there was one.
    pub(super) fn nudge(&mut self, days: i64, seconds: i64) {
        let request = match self.nudge_request(days, seconds) {
            Ok(request) => request,
            Err(error) => return self.show_error(error),
        };
        match self.last_nudge.as_ref().and_then(|last| last.scope_for(&request)) {
            Some(scope) => self.write_edit(&request, scope),
            None => self.submit_edit(request),
        }
    }

    fn nudge_request(&self, days: i64, seconds: i64) -> Result<EditRequest, SelectionError> {
        let selected = self.require_editable_selection()?;
        let Some(patch) = self.retiming(selected).patch_for_step(days, seconds) else {
            return Err(SelectionError::NoTimeToNudge { move_key: self.keymap.key(Command::Move) });
        };
        let unit = if days == 0 { NudgeUnit::Minutes } else { NudgeUnit::Days };
        Ok(self.edit_request(&selected, EditKind::Nudge(unit), Action::Shift(patch)))
    }

    /// Deletes the selection. An occurrence that an override has cancelled is restored instead.
    pub(super) fn delete_or_restore(&mut self) {
        let selected = match self.require_editable_selection() {
            Ok(selected) => selected,
            Err(error) => return self.show_error(error),
        };
        let is_cancelled_by_override = selected.entry.is_cancelled && !selected.entry_ref.is_cancelled;
        if is_cancelled_by_override {
            self.toggle_done_or_cancelled();
        } else {
            self.submit_edit(self.edit_request(&selected, EditKind::Delete, Action::Remove));
        }
    }

    /// Ticks or reopens a todo, and cancels or restores an event. It never asks for the scope.
    pub(super) fn toggle_done_or_cancelled(&mut self) {
        let selected = match self.require_editable_selection() {
            Ok(selected) => selected,
            Err(error) => return self.show_error(error),
        };
        let (kind, field, value) = if selected.entry.is_cancelled {
            (EditKind::Restore, key::CANCELLED, Value::Undefined)
        } else if !selected.is_todo() {
            (EditKind::Cancel, key::CANCELLED, Value::Bool(true))
        } else if selected.entry.is_done {
            (EditKind::Reopen, key::DONE, Value::Undefined)
        } else {
            (EditKind::Tick, key::DONE, Value::Bool(true))
        };
        // A flag that is set on the entry itself, and not by an override, has to be removed there.
        let scope = match kind {
            EditKind::Restore if selected.entry_ref.is_cancelled => SeriesScope::All,
            EditKind::Reopen if selected.entry_ref.is_done => SeriesScope::All,
            _ => SeriesScope::ThisOne,
        };
        let request = self.edit_request(&selected, kind, Action::Change(Record::EMPTY.with(field, value)));
        let row = self.cursor.row;
        self.write_edit(&request, scope);
        // A ticked todo moves down among the finished ones. The cursor stays, ready for the next todo.
        if self.view == View::Todos && kind == EditKind::Tick {
            self.move_cursor(|cursor, _, _| cursor.row = row);
        }
    }
}
