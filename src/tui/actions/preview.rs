//! Computes the [`Preview`] of the open prompt or form. The entry point is [`App::refresh_preview`].

use super::form_submission::FormSubmission;
use super::prompt::NewTime;
use crate::calendar::Entry;
use crate::diagnostic::{Diagnostic, counted};
use crate::edit::{NewEntry, NewTimePurpose, TouchedDeclaration};
use crate::schedule::{Occurrence, first_time_and_clashes, search, summary};
use crate::store::ExportFormat;
use crate::tui::app::App;
use crate::tui::dialog::{Dialog, Preview, PreviewLine, Prompt, PromptKind, Tone};
use crate::tui::edit_request::EditRequest;
use crate::workspace::View;

/// With more results than this, a user types another letter rather than scroll.
const MAX_SEARCH_RESULTS: usize = 200;
/// The form shows at most this many of the declarations that its edit would touch.
const MAX_TOUCHED_DECLARATIONS: usize = 8;

impl App {
    /// Must be called when the typed text or the files have changed. A prompt's preview is updated at once.
    /// The form's is slower to compute, so it is left for [`Self::update_form_preview`].
    pub(crate) fn refresh_preview(&mut self) {
        if let Some(Dialog::Form(form)) = self.dialogs.last_mut() {
            form.is_preview_stale = true;
        }
        let Some(Dialog::Prompt(prompt)) = self.dialogs.last() else { return };
        let preview = self.preview_prompt(prompt).unwrap_or_else(Preview::from);
        if let Some(Dialog::Prompt(prompt)) = self.dialogs.last_mut() {
            prompt.preview = preview;
        }
    }

    pub(super) fn update_form_preview(&mut self) {
        let Some(Dialog::Form(form)) = self.dialogs.last() else { return };
        let submission = self.read_form(form);
        let on_guests = submission.as_ref().ok().and_then(|_| self.guests_preview_line(form));
        let mut preview = match submission {
            Ok(FormSubmission::Add(entry)) => self.preview_new_entry(&entry, form.member),
            Ok(FormSubmission::Edit(request)) => self.preview_edit(&request),
            Err(error) => Preview::from(error),
        };
        let guesses = self.guesses_in(form).into_iter().map(|guess| PreviewLine::of_guess(&guess));
        preview.lines.splice(..0, guesses.chain(on_guests));
        if let Some(Dialog::Form(form)) = self.dialogs.last_mut() {
            form.preview = preview;
            form.is_preview_stale = false;
        }
    }

    fn preview_prompt(&self, prompt: &Prompt) -> Result<Preview, Diagnostic> {
        let text = prompt.input.text();
        let preview = match &prompt.kind {
            PromptKind::Export { .. } => self.preview_export(prompt),
            PromptKind::Import { .. } => self.preview_import(prompt),
            kind if text.trim().is_empty() => {
                Preview::one_line(Tone::Dim, self.advice_for_empty_prompt(kind))
            }
            PromptKind::Add => {
                let (entry, phrase) = self.parse_new_entry(text)?;
                self.preview_new_entry(&entry, self.target_member).with_reading(phrase.unwrap_or_default())
            }
            PromptKind::GoTo => {
                Preview::one_line(Tone::Plain, self.parse_day(text)?.format("%A %-d %B %Y").to_string())
            }
            PromptKind::Search { .. } => self.preview_search(text),
            PromptKind::Filter => {
                match self.parse_filter(text)?.warnings(&self.view_model().calendars).first() {
                    Some(warning) => Preview::one_line(Tone::Warning, warning.summary()),
                    None => Preview::one_line(Tone::Dim, "Enter shows only what matches"),
                }
            }
            PromptKind::Copy(key) => {
                let NewTime { occurrence, phrase, patch } =
                    self.parse_new_time(key, text, NewTimePurpose::Copy)?;
                let copy = NewEntry::copy_of(&occurrence, &patch);
                self.preview_new_entry(&copy, self.target_member).with_reading(phrase)
            }
            PromptKind::Move(key) => {
                self.preview_move(self.parse_new_time(key, text, NewTimePurpose::Move)?)
            }
        };
        Ok(preview)
    }

    fn advice_for_empty_prompt(&self, kind: &PromptKind) -> String {
        match kind {
            PromptKind::Add if self.view == View::Todos => {
                "A todo, with or without a day · #tag · !high".to_owned()
            }
            PromptKind::Add => {
                let day = self.cursor.day.format("%a %-d %b");
                format!("On {day} unless you say · every monday · #tag · !15m · @ place · todo …")
            }
            PromptKind::Filter => {
                "Words or #tags · == != < > ~ on any field, with && || ! · empty shows all".to_owned()
            }
            PromptKind::Search { .. } => "Titles, places, notes and tags, over all time".to_owned(),
            PromptKind::Move(key) | PromptKind::Copy(key) => {
                let Some(occurrence) = self.find(key) else { return String::new() };
                let when = occurrence.time.in_words(self.today(), self.settings.config.hours);
                format!("{} · now {when}", occurrence.entry.title)
            }
            PromptKind::GoTo | PromptKind::Export { .. } | PromptKind::Import { .. } => String::new(),
        }
    }

    /// Shows the entry in words, and then the file and the text that would be written.
    fn preview_new_entry(&self, new_entry: &NewEntry, member: usize) -> Preview {
        let placed = match new_entry.to_declaration(self.workspace.members[member].store.calendar()) {
            Ok(placed) => placed,
            Err(error) => return Preview::one_line(Tone::TentativeError, error.to_string()),
        };
        let mut lines = Vec::new();
        if let Some(entry) = &placed.entry {
            lines.push(self.summary_line(entry, None));
        }
        lines.push(PreviewLine::new(Tone::Dim, format!("{} ← {}", placed.file, on_one_line(&placed.text))));
        Preview::of_lines(lines)
    }

    /// Describes a copy at the new time. That reads the same as the move, and needs no compiling.
    fn preview_move(&self, NewTime { occurrence, phrase, patch }: NewTime<'_>) -> Preview {
        let placed =
            match NewEntry::copy_of(&occurrence, &patch).to_declaration(occurrence.entry_ref.calendar) {
                Ok(placed) => placed,
                Err(error) => return Preview::one_line(Tone::TentativeError, error.to_string()),
            };
        let summary = placed.entry.map(|entry| self.summary_line(&entry, Some(&occurrence)));
        let caveat = occurrence
            .instance
            .map(|_| PreviewLine::new(Tone::Dim, "only this occurrence is checked for clashes"));
        Preview::of_lines(summary.into_iter().chain(caveat).collect()).with_reading(phrase)
    }

    /// Describes the entry, and names the events that it would clash with. `replaced` is
    /// the occurrence that is being moved, which cannot clash with itself.
    fn summary_line(&self, entry: &Entry, replaced: Option<&Occurrence<'_>>) -> PreviewLine {
        let (when, mut clashing) =
            first_time_and_clashes(self.view_model().calendars, entry, self.settings.viewer);
        if let Some(replaced) = replaced {
            clashing.retain(|other| !replaced.is_same(other));
        }
        let tone = if clashing.is_empty() { Tone::Plain } else { Tone::Warning };
        PreviewLine::new(tone, summary(entry, when, &clashing, self.today(), self.settings.config.hours))
    }

    /// Shows the declarations that the edit would write or remove, for each scope that the user will be offered.
    fn preview_edit(&self, request: &EditRequest) -> Preview {
        let calendar = self.workspace.members[request.member].store.calendar();
        let scopes = if request.is_empty() { &[] } else { request.scopes() };
        // With several scopes each declaration has one row, so what it has already is left out.
        let series = self.find(&request.occurrence).filter(|_| scopes.len() > 1);
        let old_text = series.map(|occurrence| occurrence.entry_ref.text());
        let mut lines = Vec::new();
        for &scope in scopes {
            let mut of_scope: Vec<PreviewLine> = match request.intent(scope).plan(calendar) {
                Ok(outcome) => outcome
                    .touched
                    .iter()
                    .take(MAX_TOUCHED_DECLARATIONS / scopes.len())
                    .map(|touched| declaration_line(touched, old_text))
                    .collect(),
                Err(error) => vec![PreviewLine::new(Tone::TentativeError, error.to_string())],
            };
            if scopes.len() > 1 {
                for (index, line) in of_scope.iter_mut().enumerate() {
                    line.label = Some(if index == 0 { scope.label() } else { "" });
                }
            }
            lines.extend(of_scope);
        }
        if let Some(destination) = request.destination {
            let title = self.workspace.members[destination].title();
            lines.push(PreviewLine::new(Tone::Plain, format!("moves the whole entry to {title}")));
        }
        if lines.is_empty() {
            lines.push(PreviewLine::new(Tone::Dim, "nothing is changed yet"));
        }
        Preview::of_lines(lines)
    }

    fn preview_search(&self, text: &str) -> Preview {
        let calendars = self.view_model().calendars;
        let found = search(calendars, text.trim(), (self.today(), self.settings.viewer), MAX_SEARCH_RESULTS);
        let mut count = counted(found.total, "result");
        if found.total > MAX_SEARCH_RESULTS {
            count += &format!(", of which {MAX_SEARCH_RESULTS} are listed");
        }
        let search_results = found.nearest.iter().map(Occurrence::key).collect();
        Preview { search_results, ..Preview::one_line(Tone::Dim, count) }
    }

    fn preview_import(&self, prompt: &Prompt) -> Preview {
        match prompt.path() {
            Some(path) if path.exists() => {
                Preview::one_line(Tone::Plain, format!("into {}", self.target().title()))
            }
            Some(_) => Preview::one_line(Tone::Dim, "no such file yet; Tab completes a path"),
            None => Preview::one_line(Tone::Dim, "Tab completes a path"),
        }
    }

    fn preview_export(&self, prompt: &Prompt) -> Preview {
        // The export prompt always has a default path.
        let path = prompt.path().unwrap_or_default();
        let titles: Vec<String> = self.exported_members().iter().map(|member| member.title()).collect();
        let format = match ExportFormat::for_path(&path) {
            ExportFormat::Ics => "iCalendar",
            ExportFormat::Jscalendar => "JSCalendar",
            ExportFormat::Vdir => "a vdir folder",
        };
        let description = format!("{} as {format}", titles.join(" and "));
        let first_line = if path.is_file() {
            PreviewLine::new(Tone::Warning, format!("{description} · replaces the file that is there"))
        } else {
            PreviewLine::new(Tone::Plain, description)
        };
        let advice =
            PreviewLine::new(Tone::Dim, ".ics is iCalendar, .json is JSCalendar, no ending is a vdir");
        Preview::of_lines(vec![first_line, advice])
    }
}

fn declaration_line(touched: &TouchedDeclaration, old_text: Option<&str>) -> PreviewLine {
    let verb = if touched.is_removal { "removes" } else { "←" };
    let text = match old_text.filter(|_| !touched.is_override()) {
        Some(old_text) => only_new_words(&touched.text, old_text),
        None => on_one_line(&touched.text),
    };
    PreviewLine::new(Tone::Dim, format!("{}:{} {verb} {text}", touched.file, touched.line))
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The keyword and name, and the words that the old text lacks, each with its key. `…` stands for the others.
fn only_new_words(text: &str, old_text: &str) -> String {
    let is_new = |word: &str| {
        let word = word.trim_end_matches(',');
        !old_text.split_whitespace().any(|old| old.trim_end_matches(',') == word)
    };
    let words: Vec<&str> = text.split_whitespace().collect();
    let mut shown = Vec::new();
    for (index, &word) in words.iter().enumerate() {
        let has_new_value = word.ends_with(':') && words.get(index + 1).is_some_and(|value| is_new(value));
        if index < 2 || is_new(word) || has_new_value {
            shown.push(word);
        } else if shown.last() != Some(&"…") {
            shown.push("…");
        }
    }
    shown.join(" ")
}
