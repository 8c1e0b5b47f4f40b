//! Takes an edit to the disk, records how to undo it, and tells the user what was written.
//!
//! The entry points are [`App::write_edit`] for an existing entry and [`App::write_new_entry`] for a new one.

use crate::calendar::Calendar;
use crate::diagnostic::counted;
use crate::edit::{Action, FieldUndo, Intent, NewEntry, Outcome, Refusal, Scope, Target};
use crate::schedule::OccurrenceKey;
use crate::store::{NewStep, StoreError};
use crate::time::Zone;
use crate::tui::advice::with_advice;
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::dialog::Dialog;
use crate::tui::edit_request::{EditKind, EditRequest, LastNudge, SeriesScope};
use crate::tui::undo_history::Place;

/// The status message names at most this many of the lines that were written.
const MAX_REPORTED_LINES: usize = 3;

/// One thing that the user does, while it is being written.
struct Writing {
    /// As in "Added Tea".
    label: String,
    place: Place,
    written: NewStep,
}

impl App {
    fn start_writing(&self, label: String) -> Writing {
        Writing { label, place: self.place(), written: NewStep::default() }
    }

    pub(super) fn write_edit(&mut self, request: &EditRequest, scope: SeriesScope) {
        let mut step = self.start_writing(request.label(scope));
        let result = self.commit_request(request, scope, &mut step);
        let is_nudged = matches!(request.kind, EditKind::Nudge(_)) && result.is_ok();
        self.finish_writing(step, request.destination.unwrap_or(request.member), result);
        let occurrence = self.cursor.remembered.clone();
        self.last_nudge = is_nudged.then_some(LastNudge { kind: request.kind, scope, occurrence });
    }

    /// Adds the entry to the target member. `label` describes that for the status line and for undo.
    pub(super) fn write_new_entry(&mut self, label: String, entry: NewEntry) {
        let mut step = self.start_writing(label);
        let result = self.commit(self.target_member, &Intent::Add(entry), None, &mut step);
        self.finish_writing(step, self.target_member, result);
    }

    /// Applies the edit, and then moves the entry to its destination if it has one.
    fn commit_request(
        &mut self,
        request: &EditRequest,
        scope: SeriesScope,
        step: &mut Writing,
    ) -> Result<Outcome, StoreError> {
        let edited = self.commit(request.member, &request.intent(scope), Some(request), step)?;
        let Some(destination) = request.destination else { return Ok(edited) };
        // The edit may have changed the entry's identity.
        let identity = match edited.focus {
            Some((identity, _)) => identity,
            None => request.occurrence.identity.clone(),
        };
        // The entry is added there before it is removed here, so that no failure can lose it.
        let adopted =
            self.commit(destination, &Intent::Adopt(edited.calendar, identity.clone()), None, step)?;
        let removal = Intent::Edit(Target { identity, scope: Scope::Whole }, Action::Remove);
        self.commit(request.member, &removal, None, step)?;
        Ok(adopted)
    }

    /// Writes one intent to one member, as a part of the step.
    fn commit(
        &mut self,
        member: usize,
        intent: &Intent,
        request: Option<&EditRequest>,
        step: &mut Writing,
    ) -> Result<Outcome, StoreError> {
        let viewer = self.settings.viewer;
        let store = &mut self.workspace.members[member].store;
        let result = store.commit_step_by_field(&mut step.written, |calendar| {
            if let Some(request) = request {
                require_as_seen(request, calendar, viewer)?;
            }
            let outcome = intent.plan(calendar)?;
            let by_field = FieldUndo::of(intent, calendar, &outcome);
            Ok((outcome, by_field))
        });
        // The store reads the files before it plans, so the calendar may have changed even on failure.
        self.calendar_changed(member);
        result
    }

    /// `member` is the one that holds the entry afterwards.
    fn finish_writing(&mut self, step: Writing, member: usize, result: Result<Outcome, StoreError>) {
        let Writing { label, place, written } = step;
        let wrote_nothing = written.is_empty();
        // A move between calendars can fail halfway, and what it did write must be undoable.
        self.record_step(written, label.clone(), place);
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(error) => {
                // The prompt or form under the question stays open, with what was typed.
                self.dialogs.pop_if(|dialog| matches!(dialog, Dialog::Scope(_)));
                return self.show_error(format!("Not written: {}", with_advice(&error)));
            }
        };
        let invites = matches!(self.dialogs.first(), Some(Dialog::Form(form)) if self.would_invite(form));
        self.dialogs.clear();
        let is_hidden_by_filter = match written_occurrence(&outcome) {
            Some(key) => !self.reveal(member, &key) && self.filter.is_some(),
            None => false,
        };
        if wrote_nothing {
            return self.show_info("Nothing to change.");
        }
        if invites {
            // The run that follows puts the question into the dialog.
            self.sync_now();
            return self.open_sync_dialog();
        }
        let remark = if is_hidden_by_filter {
            "hidden by the filter".to_owned()
        } else if let Some(warning) = outcome.warnings.first() {
            format!("warning: {}", warning.diagnostic.message)
        } else {
            format!("{} undo", self.keymap.key(Command::Undo))
        };
        self.show_info(format!("{label} · {} · {remark}", describe_written_lines(&outcome)));
    }

    /// Shows the member if it is hidden, and selects the occurrence. Returns whether it could be selected.
    fn reveal(&mut self, member: usize, key: &OccurrenceKey) -> bool {
        self.workspace.members[member].is_shown = true;
        self.visible_entries_changed();
        self.select(key)
    }
}

/// A download may have changed the occurrence since the request was made, as while the scope was asked for.
fn require_as_seen(request: &EditRequest, calendar: &Calendar, viewer: Zone) -> Result<(), Refusal> {
    match request.occurrence.find([calendar], viewer) {
        Some(present) if present.fields() != request.seen_fields => {
            Err(Refusal::EditedSince(present.entry_ref.source().name.clone()))
        }
        _ => Ok(()),
    }
}

/// The occurrence that the user will want to see after the edit, if there is one.
fn written_occurrence(outcome: &Outcome) -> Option<OccurrenceKey> {
    let (identity, instance) = outcome.focus.clone()?;
    Some(OccurrenceKey {
        calendar: outcome.calendar.directory().to_owned(),
        identity,
        instance,
        rival_number: 0,
    })
}

/// Says where the files changed, as in "2026-03.cal:4, 1 override removed".
fn describe_written_lines(outcome: &Outcome) -> String {
    let mut parts = Vec::new();
    for touched in outcome.touched.iter().take(MAX_REPORTED_LINES) {
        parts.push(format!("{}:{}", touched.file, touched.line));
    }
    let removed_overrides =
        outcome.touched.iter().filter(|touched| touched.is_removal && touched.is_override()).count();
    if removed_overrides > 0 {
        parts.push(format!("{} removed", counted(removed_overrides, "override")));
    }
    parts.join(", ")
}
