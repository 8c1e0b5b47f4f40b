//! Opens prompts, handles their keys, and acts on what is entered, which starts at [`App::submit_prompt`].
//!
//! The `parse_` methods serve both Enter and the preview, so the preview shows what Enter will do.

use chrono::NaiveDate;
use crossterm::event::KeyCode;

use crate::calendar::EntryKind;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::edit::{Action, NewDeclaration, NewEntry, NewTimePurpose};
use crate::phrase::{Phrase, PhraseContext, parse_day};
use crate::schedule::{Filter, Occurrence, OccurrenceKey};
use crate::syntax::Record;
use crate::tui::app::{ActiveFilter, App};
use crate::tui::dialog::{Dialog, Prompt, PromptKind};
use crate::tui::direction::Direction;
use crate::tui::edit_request::EditKind;
use crate::tui::key::Key;
use crate::tui::line_input::LineInput;
use crate::tui::path_completion::complete_path;
use crate::workspace::View;

/// A new time for an occurrence, read from text such as `fri 3pm` or `+1h`.
pub(super) struct NewTime<'a> {
    pub(super) occurrence: Occurrence<'a>,
    pub(super) phrase: Phrase,
    /// The fields that give the occurrence that time.
    pub(super) patch: Record,
}

impl App {
    pub(super) fn open_prompt(&mut self, kind: PromptKind) {
        let text = match (&kind, &self.filter) {
            (PromptKind::Filter, Some(active)) => active.text.clone(),
            _ => String::new(),
        };
        self.dialogs.push(Dialog::Prompt(Prompt::new(kind, text)));
        self.refresh_preview();
    }

    /// Opens a prompt that will write to the target member, or says at once that it is read-only.
    pub(super) fn open_prompt_if_writable(&mut self, kind: PromptKind) {
        match self.target().store.require_writable() {
            Ok(()) => self.open_prompt(kind),
            Err(error) => self.show_error(error),
        }
    }

    pub(super) fn handle_prompt_key(&mut self, key: Key) {
        let Some(Dialog::Prompt(prompt)) = self.dialogs.last_mut() else { return };
        let has_results = !prompt.preview.search_results.is_empty();
        match (key.code, &prompt.kind) {
            (KeyCode::Enter, _) => return self.submit_prompt(),
            (KeyCode::Down | KeyCode::Tab, PromptKind::Search { .. }) if has_results => {
                return self.scroll_dialog(Direction::Forward, 1);
            }
            (KeyCode::Up | KeyCode::BackTab, PromptKind::Search { .. }) if has_results => {
                return self.scroll_dialog(Direction::Back, 1);
            }
            (KeyCode::Tab, PromptKind::Export { .. } | PromptKind::Import { .. }) => {
                prompt.input = LineInput::new(complete_path(prompt.input.text()));
            }
            (KeyCode::Tab, PromptKind::Add | PromptKind::Copy(_)) => {
                self.cycle_target_member(Direction::Forward)
            }
            (KeyCode::BackTab, PromptKind::Add | PromptKind::Copy(_) | PromptKind::Import { .. }) => {
                self.cycle_target_member(Direction::Back);
            }
            _ if key.code == KeyCode::Up || key.is_control('p') => {
                prompt.browse_history(&self.prompt_history, Direction::Back);
            }
            _ if key.code == KeyCode::Down || key.is_control('n') => {
                prompt.browse_history(&self.prompt_history, Direction::Forward);
            }
            _ => {
                let has_changed = prompt.input.handle_key(key);
                if !has_changed {
                    return;
                }
                if let PromptKind::Search { selected } = &mut prompt.kind {
                    *selected = 0;
                }
            }
        }
        self.refresh_preview();
    }

    fn cycle_target_member(&mut self, direction: Direction) {
        if let Some(member) = self.other_writable_member(self.target_member, direction) {
            self.target_member = member;
        }
    }

    pub(super) fn submit_prompt(&mut self) {
        let Some(Dialog::Prompt(prompt)) = self.dialogs.last_mut() else { return };
        let text = prompt.input.text().trim().to_owned();
        if !text.is_empty() {
            self.prompt_history.record(&prompt.kind, &text);
        }
        let result = match prompt.kind.clone() {
            PromptKind::Export { .. } | PromptKind::Import { .. } => {
                match prompt.path() {
                    Some(_) => prompt.is_submitted = true,
                    None => self.dialogs.clear(),
                }
                return;
            }
            PromptKind::Search { selected } => {
                let chosen = prompt.preview.search_results.get(selected).cloned();
                return self.submit_search(chosen);
            }
            PromptKind::Filter => self.submit_filter(text),
            _ if text.is_empty() => return self.dialogs.clear(),
            PromptKind::Add => self.submit_add(&text),
            PromptKind::GoTo => self.submit_go_to(&text),
            PromptKind::Move(key) => self.submit_move(&key, &text),
            PromptKind::Copy(key) => self.submit_copy(&key, &text),
        };
        // The prompt stays open, and its preview already shows the error.
        if result.is_err()
            && let Some(Dialog::Prompt(prompt)) = self.dialogs.last_mut()
        {
            prompt.preview.confirm_errors();
        }
    }

    fn submit_search(&mut self, chosen: Option<OccurrenceKey>) {
        self.dialogs.clear();
        self.layout.forget_scrolling();
        let Some(key) = chosen else { return };
        let is_selected = self.select(&key);
        if !is_selected && self.filter.is_some() {
            self.filter = None;
            self.visible_entries_changed();
            self.select(&key);
            self.show_info("The filter is cleared, since it hid this entry.");
        }
    }

    fn submit_filter(&mut self, text: String) -> Result<(), Diagnostic> {
        self.filter = if text.is_empty() {
            None
        } else {
            Some(ActiveFilter { filter: self.parse_filter(&text)?, text })
        };
        self.dialogs.clear();
        self.visible_entries_changed();
        // If the filter has emptied the selected day, the agenda goes on to the first match.
        if self.selected().is_none() && self.view == View::Agenda {
            self.go_to_adjacent_occurrence(Direction::Forward);
        }
        Ok(())
    }

    fn submit_add(&mut self, text: &str) -> Result<(), Diagnostic> {
        let (entry, _) = self.parse_new_entry(text)?;
        self.add_entry(entry);
        Ok(())
    }

    fn submit_go_to(&mut self, text: &str) -> Result<(), Diagnostic> {
        let day = self.parse_day(text)?;
        self.dialogs.clear();
        self.go_to_day(day);
        Ok(())
    }

    fn submit_move(&mut self, key: &OccurrenceKey, text: &str) -> Result<(), Diagnostic> {
        let NewTime { occurrence, patch, .. } = self.parse_new_time(key, text, NewTimePurpose::Move)?;
        let action = Action::moving_to(text, patch);
        self.submit_edit(self.edit_request(&occurrence, EditKind::Move, action));
        Ok(())
    }

    fn submit_copy(&mut self, key: &OccurrenceKey, text: &str) -> Result<(), Diagnostic> {
        let NewTime { occurrence, patch, .. } = self.parse_new_time(key, text, NewTimePurpose::Copy)?;
        let label = format!("Copied {}", occurrence.entry.title);
        self.write_new_entry(label, NewEntry::copy_of(&occurrence, &patch));
        Ok(())
    }

    /// Adds to the target member, with the label "Added" and the title.
    pub(super) fn add_entry(&mut self, new_entry: NewEntry) {
        let label = match new_entry.to_declaration(self.target().store.calendar()) {
            Ok(NewDeclaration { entry: Some(entry), .. }) => format!("Added {}", entry.title),
            // The add prompt also takes a declaration in the files' own syntax, which may be an override.
            _ => "Added an override".to_owned(),
        };
        self.write_new_entry(label, new_entry);
    }

    /// The kind of a new entry that does not say which it is.
    pub(super) fn default_entry_kind(&self) -> EntryKind {
        if self.view == View::Todos { EntryKind::Todo } else { EntryKind::Event }
    }

    /// The phrase is `None` if the text is a declaration in the files' own syntax.
    pub(super) fn parse_new_entry(&self, text: &str) -> Result<(NewEntry, Option<Phrase>), Diagnostic> {
        let calendar = self.target().store.calendar();
        let default_length = self.settings.config.default_length;
        NewEntry::parse(text, &self.phrase_context(), calendar, default_length, self.default_entry_kind())
    }

    pub(super) fn parse_filter(&self, text: &str) -> Result<Filter, Diagnostic> {
        Filter::parse_loosely(text, &self.view_model().calendars)
    }

    pub(super) fn parse_day(&self, text: &str) -> Result<NaiveDate, Diagnostic> {
        let context = PhraseContext { takes_nearest_date: true, ..self.phrase_context() };
        parse_day(text, &context, context.now.date())
    }

    pub(super) fn parse_new_time(
        &self,
        key: &OccurrenceKey,
        text: &str,
        purpose: NewTimePurpose,
    ) -> Result<NewTime<'_>, Diagnostic> {
        let error = |message: &str| Diagnostic::error(DiagnosticKind::InvalidValue, Span::NONE, message);
        let Some(occurrence) = self.find(key) else {
            return Err(error("the entry is no longer in the calendar"));
        };
        let (phrase, patch) = self.retiming(occurrence).read(text, self.phrase_context(), purpose)?;
        Ok(NewTime { occurrence, phrase, patch })
    }
}
