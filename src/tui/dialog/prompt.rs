//! The one-line prompts at the bottom.

use std::path::PathBuf;

use chrono::NaiveDate;
use crossterm::event::KeyCode;
use rustc_hash::FxHashMap;

use super::{Dialog, Preview, paths};
use crate::calendar::EntryKind;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::edit::{Action, Intent, NewEntry};
use crate::phrase::{Phrase, parse_day};
use crate::schedule::{Filter, Occurrence, OccurrenceKey};
use crate::syntax::Record;
use crate::tui::actions::EditKind;
use crate::tui::app::App;
use crate::tui::cursor::Cursor;
use crate::tui::direction::Direction;
use crate::tui::key::Key;
use crate::tui::line_input::LineInput;
use crate::workspace::{View, expand_home};

#[derive(Clone, Debug)]
pub(crate) enum PromptKind {
    Add,
    GoTo,
    Search {
        choice: usize,
    },
    Filter,
    Move(OccurrenceKey),
    Copy(OccurrenceKey),
    /// Each with the path to use if none is typed.
    Export(PathBuf),
    Import(Option<PathBuf>),
}

impl PromptKind {
    pub(crate) fn label(&self) -> &'static str {
        match self {
            Self::Add => "add",
            Self::GoTo => "go to",
            Self::Search { .. } => "search",
            Self::Filter => "filter",
            Self::Move(_) => "move to",
            Self::Copy(_) => "copy to",
            Self::Export(_) => "export to",
            Self::Import(_) => "import",
        }
    }

    /// What stands in the empty prompt.
    pub(crate) fn placeholder(&self) -> String {
        match self {
            Self::Add => "Dentist fri 3pm 45m".to_owned(),
            Self::GoTo => "jun 3, next friday, +2w, 2027".to_owned(),
            Self::Filter => "tag == work && duration >= 1h".to_owned(),
            Self::Move(_) | Self::Copy(_) => "fri 3pm, +1h, tomorrow, all day".to_owned(),
            Self::Export(path) | Self::Import(Some(path)) => path.display().to_string(),
            Self::Import(None) => "an .ics file, an email, a ZIP archive or a folder".to_owned(),
            Self::Search { .. } => String::new(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Prompt {
    pub(crate) kind: PromptKind,
    pub(crate) input: LineInput,
    pub(crate) preview: Preview,
    /// How far back in the history it is, and what was typed before going there.
    recalled: Option<(usize, String)>,
    /// Enter was pressed, and the work waits for a frame that says so.
    pub(crate) is_working: bool,
}

impl Prompt {
    pub(super) fn path(&self) -> Option<PathBuf> {
        match (&self.kind, self.input.text().trim()) {
            (PromptKind::Export(usual) | PromptKind::Import(Some(usual)), "") => Some(usual.clone()),
            (_, "") => None,
            (_, typed) => Some(expand_home(typed.as_ref())),
        }
    }
}

/// What was entered at each prompt, oldest first.
pub(crate) type PromptHistory = FxHashMap<&'static str, Vec<String>>;

impl App {
    pub(crate) fn ask(&mut self, kind: PromptKind) {
        let text =
            self.filter.as_ref().filter(|_| matches!(kind, PromptKind::Filter)).map(|(_, text)| text.clone());
        let input = LineInput::new(text.unwrap_or_default());
        self.dialogs.push(Dialog::Prompt(Prompt {
            kind,
            input,
            preview: Preview::default(),
            recalled: None,
            is_working: false,
        }));
        self.refresh_dialog();
    }

    pub(super) fn press_in_prompt(&mut self, key: Key) {
        let other_calendar = |direction| self.next_writable(self.target_member, direction);
        let (next, previous) = (other_calendar(Direction::Forward), other_calendar(Direction::Back));
        let Some(Dialog::Prompt(prompt)) = self.dialogs.last_mut() else { return };
        let is_search = matches!(prompt.kind, PromptKind::Search { .. });
        let history = self.prompt_history.entry(prompt.kind.label()).or_default();
        match (key.code, &mut prompt.kind) {
            (KeyCode::Enter, _) => return self.submit_prompt(),
            (KeyCode::Down | KeyCode::Tab, _) if is_search && !prompt.preview.hits.is_empty() => {
                return self.scroll_dialog(Direction::Forward);
            }
            (KeyCode::Up | KeyCode::BackTab, _) if is_search && !prompt.preview.hits.is_empty() => {
                return self.scroll_dialog(Direction::Back);
            }
            (KeyCode::Tab, PromptKind::Export(_) | PromptKind::Import(_)) => {
                prompt.input = LineInput::new(paths::completed(prompt.input.text()))
            }
            (KeyCode::Tab, PromptKind::Add | PromptKind::Copy(_)) => self.target_member = next,
            (KeyCode::BackTab, PromptKind::Add | PromptKind::Copy(_) | PromptKind::Import(_)) => {
                self.target_member = previous
            }
            (code, _) if code == KeyCode::Up || key.is_control('p') => {
                prompt.recall(history, Direction::Back)
            }
            (code, _) if code == KeyCode::Down || key.is_control('n') => {
                prompt.recall(history, Direction::Forward)
            }
            (_, kind) => match (prompt.input.press(key), kind) {
                (false, _) => return,
                (true, PromptKind::Search { choice }) => *choice = 0,
                _ => {}
            },
        }
        self.refresh_dialog();
    }

    pub(super) fn submit_prompt(&mut self) {
        let Some(Dialog::Prompt(prompt)) = self.dialogs.last_mut() else { return };
        let (kind, text) = (prompt.kind.clone(), prompt.input.text().trim().to_owned());
        if !text.is_empty() {
            let history = self.prompt_history.entry(kind.label()).or_default();
            history.retain(|earlier| *earlier != text);
            history.push(text.clone());
        }
        let done = match kind {
            PromptKind::Export(_) | PromptKind::Import(_) if prompt.path().is_some() => {
                return prompt.is_working = true;
            }
            PromptKind::Search { choice } => {
                let hit = prompt.preview.hits.get(choice).cloned();
                return self.jump_to_hit(hit);
            }
            PromptKind::Filter => self.set_filter(text),
            _ if text.is_empty() => return self.dialogs.clear(),
            PromptKind::Add => self.parse_new(&text).map(|(entry, _)| self.add_typed(entry)),
            PromptKind::GoTo => self.parse_destination(&text).map(|day| self.go_to_day(day)),
            PromptKind::Move(key) => {
                let action = if text.starts_with(['+', '-']) { Action::Shift } else { Action::Change };
                self.parse_retiming(&key, &text)
                    .map(|(found, patch, _)| self.request(&found, EditKind::Move, action(patch)))
                    .map(|request| self.propose(request))
            }
            PromptKind::Copy(key) => self.copy(&key, &text),
            PromptKind::Export(_) | PromptKind::Import(_) => Ok(()),
        };
        // The preview shows the reason already, so the prompt only has to stay.
        if let (Err(_), Some(Dialog::Prompt(prompt))) = (done, self.dialogs.last_mut()) {
            prompt.preview.insist();
        }
    }

    /// Does what was put off until after a frame. Returns whether there was any such thing.
    pub(crate) fn finish_work(&mut self) -> bool {
        match self.dialogs.last_mut() {
            Some(Dialog::Prompt(prompt)) if prompt.is_working => {
                prompt.is_working = false;
                let path = prompt.path().unwrap_or_default();
                if matches!(prompt.kind, PromptKind::Export(_)) {
                    self.export(&path)
                } else {
                    self.import(&path)
                }
            }
            Some(Dialog::Form(form)) if form.is_preview_stale => self.update_form_preview(),
            _ => return false,
        }
        true
    }

    pub(crate) fn has_work(&self) -> bool {
        matches!(self.dialogs.last(), Some(Dialog::Form(form)) if form.is_preview_stale)
    }

    pub(crate) fn is_working(&self) -> bool {
        matches!(self.dialogs.last(), Some(Dialog::Prompt(prompt)) if prompt.is_working)
    }

    pub(super) fn parse_new(&self, text: &str) -> Result<(NewEntry, Option<Phrase>), Diagnostic> {
        let calendar = self.workspace.members[self.target_member].store.calendar();
        // In the list of todos, a phrase is a todo without saying so.
        let kind = if self.view == View::Todos { EntryKind::Todo } else { EntryKind::Event };
        NewEntry::parse(text, &self.phrase_context(), calendar, self.settings.config.default_length, kind)
    }

    pub(super) fn add_typed(&mut self, entry: NewEntry) {
        let placed = entry.place(self.workspace.members[self.target_member].store.calendar()).ok();
        let title = placed
            .and_then(|placed| placed.entry)
            .map_or_else(|| "an override".to_owned(), |entry| entry.title.to_string());
        self.add(format!("Added {title}"), &Intent::Add(entry));
    }

    pub(super) fn parse_destination(&self, text: &str) -> Result<NaiveDate, Diagnostic> {
        let context = self.phrase_context();
        parse_day(text, &context, context.now.date())
    }

    fn go_to_day(&mut self, day: NaiveDate) {
        self.dialogs.clear();
        self.view = if self.view == View::Todos { View::Agenda } else { self.view };
        self.layout.forget_scrolling();
        self.move_cursor(|cursor, _, _| *cursor = Cursor::on(day));
    }

    fn jump_to_hit(&mut self, hit: Option<OccurrenceKey>) {
        self.dialogs.clear();
        self.layout.forget_scrolling();
        if let Some(hit) = hit
            && !self.select(&hit)
            && self.filter.take().is_some()
        {
            self.visible_entries_changed();
            self.select(&hit);
            self.show_info("The filter is cleared, since it hid this entry.");
        }
    }

    fn set_filter(&mut self, text: String) -> Result<(), Diagnostic> {
        self.filter = if text.is_empty() { None } else { Some((Filter::parse(&text)?, text)) };
        self.dialogs.clear();
        self.visible_entries_changed();
        // Landing on a day that the filter has emptied would show nothing of what it found.
        if self.selected().is_none() && self.view == View::Agenda {
            self.move_cursor(|cursor, view_model, view| {
                cursor.step_across_days(Direction::Forward, view_model, view)
            });
        }
        Ok(())
    }

    /// The occurrence, and the patch that takes it to where the text says.
    pub(super) fn parse_retiming(
        &self,
        key: &OccurrenceKey,
        text: &str,
    ) -> Result<(Occurrence<'_>, Record, Phrase), Diagnostic> {
        let problem = |message: &str| Diagnostic::error(DiagnosticKind::InvalidValue, Span::NONE, message);
        let found = key
            .find(self.workspace.calendars(), self.settings.viewer)
            .ok_or_else(|| problem("the entry is no longer in the calendar"))?;
        let mut context = self.phrase_context();
        if let Some(day) = found.when.first_day() {
            context.origin = day.and_time(found.when.start_time().unwrap_or_default());
        }
        let phrase = Phrase::parse_when(text, &context)?;
        if phrase.repeat.is_some() {
            return Err(problem("a repeat is changed in the form"));
        }
        let patch = self.retiming(found).to_phrase(&phrase, context.now.date());
        Ok((found, patch, phrase))
    }

    fn copy(&mut self, key: &OccurrenceKey, text: &str) -> Result<(), Diagnostic> {
        let (found, patch, _) = self.parse_retiming(key, text)?;
        let (label, entry) = (format!("Copied {}", found.entry.title), NewEntry::copy_of(&found, &patch));
        self.add(label, &Intent::Add(entry));
        Ok(())
    }
}

impl Prompt {
    fn recall(&mut self, history: &[String], direction: Direction) {
        let (back, typed) = self.recalled.take().unwrap_or_else(|| (0, self.input.text().to_owned()));
        let back =
            if direction == Direction::Back { (back + 1).min(history.len()) } else { back.saturating_sub(1) };
        self.input = LineInput::new(history.get(history.len() - back).unwrap_or(&typed).clone());
        self.recalled = (back > 0).then_some((back, typed));
    }
}
