//! What a prompt shows under the text as it is typed.

use super::{Prompt, PromptKind};
use crate::calendar::{Entry, EntryKind};
use crate::diagnostic::{Diagnostic, Span, counted};
use crate::edit::{NewEntry, Placed};
use crate::phrase::Role;
use crate::schedule::{Filter, Occurrence, OccurrenceKey, OccurrenceTime, clashes, search, summary};
use crate::store::ExportFormat;
use crate::time::DateRange;
use crate::tui::app::App;
use crate::workspace::View;

/// Nobody scrolls further through results; they type another letter.
const MOST_HITS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Dim,
    /// Worth a second look, as a clash is.
    Warning,
    /// Why the text is not understood, while it may still be half typed.
    Tentative,
    Error,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Preview {
    /// The words that were understood.
    pub(crate) understood: Vec<(Span, Role)>,
    pub(crate) fault: Option<Span>,
    pub(crate) lines: Vec<(Tone, String)>,
    /// Coming ones first, soonest first; then past ones, latest first.
    pub(crate) hits: Vec<OccurrenceKey>,
}

impl Preview {
    pub(super) fn saying(tone: Tone, text: impl Into<String>) -> Self {
        Self { lines: vec![(tone, text.into())], ..Self::default() }
    }

    /// The user is done typing, so a doubt is an error.
    pub(super) fn insist(&mut self) {
        self.lines
            .iter_mut()
            .filter(|(tone, _)| *tone == Tone::Tentative)
            .for_each(|(tone, _)| *tone = Tone::Error);
    }
}

impl From<Diagnostic> for Preview {
    fn from(problem: Diagnostic) -> Self {
        let mut preview =
            Self { fault: Some(problem.span), ..Self::saying(Tone::Tentative, problem.message) };
        preview.lines.extend(problem.help.into_iter().take(1).map(|help| (Tone::Dim, help.to_string())));
        preview
    }
}

impl App {
    pub(super) fn preview(&self, prompt: &Prompt) -> Preview {
        let text = prompt.input.text();
        let preview = match &prompt.kind {
            PromptKind::Export(_) | PromptKind::Import(_) => Ok(self.preview_path(prompt)),
            kind if text.trim().is_empty() => Ok(Preview::saying(Tone::Dim, self.advice(kind))),
            PromptKind::Add => self.parse_new(text).map(|(entry, phrase)| Preview {
                understood: phrase.map(|phrase| phrase.understood).unwrap_or_default(),
                ..self.preview_new(&entry, self.target_member)
            }),
            PromptKind::GoTo => self
                .parse_destination(text)
                .map(|day| Preview::saying(Tone::Plain, day.format("%A %-d %B %Y").to_string())),
            PromptKind::Search { .. } => Ok(self.preview_search(text)),
            PromptKind::Filter => {
                Filter::parse(text).map(|_| Preview::saying(Tone::Dim, "Enter shows only what matches"))
            }
            PromptKind::Copy(key) => self.parse_retiming(key, text).map(|(found, patch, phrase)| Preview {
                understood: phrase.understood,
                ..self.preview_new(&NewEntry::copy_of(&found, &patch), self.target_member)
            }),
            PromptKind::Move(key) => self.parse_retiming(key, text).map(|(found, patch, phrase)| {
                match NewEntry::copy_of(&found, &patch).place(found.item.calendar) {
                    Ok(placed) => Preview {
                        understood: phrase.understood,
                        lines: placed
                            .entry
                            .iter()
                            .map(|entry| self.summary_line(entry, Some(&found)))
                            .collect(),
                        ..Preview::default()
                    },
                    Err(refusal) => Preview::saying(Tone::Tentative, refusal.to_string()),
                }
            }),
        };
        preview.unwrap_or_else(Preview::from)
    }

    fn advice(&self, kind: &PromptKind) -> String {
        match kind {
            PromptKind::Add if self.view == View::Todos => {
                "A todo, with or without a day · #tag · !high".to_owned()
            }
            PromptKind::Add => format!(
                "On {} unless you say · every monday · #tag · !15m · @ place · todo …",
                self.cursor.day.format("%a %-d %b")
            ),
            PromptKind::Filter => {
                "== != < <= > >= ~ on any field, joined by && || ! · empty shows all".to_owned()
            }
            PromptKind::Search { .. } => "Titles, places, notes and tags, over all time".to_owned(),
            PromptKind::Move(key) | PromptKind::Copy(key) => {
                let found = key.find(self.workspace.calendars(), self.settings.viewer);
                found
                    .map(|found| {
                        format!(
                            "{} · now {}",
                            found.entry.title,
                            found.when.in_words(self.today(), self.settings.config.hours)
                        )
                    })
                    .unwrap_or_default()
            }
            _ => String::new(),
        }
    }

    pub(super) fn preview_new(&self, entry: &NewEntry, member: usize) -> Preview {
        match entry.place(self.workspace.members[member].store.calendar()) {
            Ok(Placed { file, text, entry }) => {
                let written = (
                    Tone::Dim,
                    format!("{file} ← {}", text.split_whitespace().collect::<Vec<_>>().join(" ")),
                );
                Preview {
                    lines: entry
                        .map(|entry| self.summary_line(&entry, None))
                        .into_iter()
                        .chain([written])
                        .collect(),
                    ..Preview::default()
                }
            }
            Err(refusal) => Preview::saying(Tone::Tentative, refusal.to_string()),
        }
    }

    /// `moved` is the occurrence that the entry would replace, which is no clash.
    fn summary_line(&self, entry: &Entry, moved: Option<&Occurrence<'_>>) -> (Tone, String) {
        let start = entry
            .series
            .as_ref()
            .and_then(|series| series.instances(DateRange::ALL).next())
            .or(entry.timing.start());
        let when = OccurrenceTime::of(&entry.timing, start, self.settings.viewer);
        let mut others = clashes(self.view_model().calendars, when, self.settings.viewer);
        others.retain(|other| {
            entry.kind == EntryKind::Event && moved.is_none_or(|moved| !moved.is_same(other))
        });
        (
            if others.is_empty() { Tone::Plain } else { Tone::Warning },
            summary(entry, when, &others, self.today(), self.settings.config.hours),
        )
    }

    fn preview_search(&self, text: &str) -> Preview {
        let found =
            search(self.view_model().calendars, text.trim(), (self.today(), self.settings.viewer), MOST_HITS);
        let count = found.total;
        let shown =
            if count > MOST_HITS { format!(", of which {MOST_HITS} are listed") } else { String::new() };
        let hits = found.nearest.iter().map(Occurrence::key).collect();
        Preview { hits, ..Preview::saying(Tone::Dim, counted(count, "result") + &shown) }
    }

    fn preview_path(&self, prompt: &Prompt) -> Preview {
        let Some(path) = prompt.path() else { return Preview::saying(Tone::Dim, "Tab completes a path") };
        if matches!(prompt.kind, PromptKind::Import(_)) {
            let title = self.workspace.members[self.target_member].title();
            return if path.exists() {
                Preview::saying(Tone::Plain, format!("into {title}"))
            } else {
                Preview::saying(Tone::Dim, "no such file yet; Tab completes a path")
            };
        }
        let titles: Vec<String> = self.exported_members().iter().map(|member| member.title()).collect();
        let format = match ExportFormat::for_path(&path) {
            ExportFormat::Ics => "iCalendar",
            ExportFormat::Jscalendar => "JSCalendar",
            ExportFormat::Vdir => "a vdir folder",
        };
        let (tone, remark) = if path.is_file() {
            (Tone::Warning, " · replaces the file that is there")
        } else {
            (Tone::Plain, "")
        };
        let mut preview = Preview::saying(tone, format!("{} as {format}{remark}", titles.join(" and ")));
        preview
            .lines
            .push((Tone::Dim, ".ics is iCalendar, .json is JSCalendar, no ending is a vdir".to_owned()));
        preview
    }
}
