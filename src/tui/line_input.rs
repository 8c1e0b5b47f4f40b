//! One line of typing, with readline's keys.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use tui_input::backend::crossterm::EventHandler;
use tui_input::{Input, InputRequest};

use super::key::Key;

/// More than anyone types; the cap is for a stray paste.
const LONGEST: usize = 100_000;

#[derive(Clone, Debug, Default)]
pub(super) struct LineInput(Input);

impl LineInput {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self(Input::new(text.into()))
    }

    pub(super) fn text(&self) -> &str {
        self.0.value()
    }

    /// The cursor's byte offset.
    pub(super) fn cursor(&self) -> usize {
        self.text().char_indices().nth(self.0.cursor()).map_or(self.text().len(), |(at, _)| at)
    }

    /// Returns whether the text changed.
    pub(super) fn press(&mut self, key: Key) -> bool {
        let before = self.text().to_owned();
        match (key.code, key.modifiers) {
            // Readline kills only what is before the cursor.
            _ if key.is_control('u') => {
                self.0 = Input::new(before[self.cursor()..].to_owned()).with_cursor(0)
            }
            _ if key.is_control('d') => drop(self.0.handle(InputRequest::DeleteNextChar)),
            (KeyCode::Char('b'), KeyModifiers::ALT) => drop(self.0.handle(InputRequest::GoToPrevWord)),
            (KeyCode::Char('f'), KeyModifiers::ALT) => drop(self.0.handle(InputRequest::GoToNextWord)),
            (KeyCode::Char('d'), KeyModifiers::ALT) => drop(self.0.handle(InputRequest::DeleteNextWord)),
            (code, modifiers) => drop(self.0.handle_event(&Event::Key(KeyEvent::new(code, modifiers)))),
        }
        self.text() != before
    }

    /// Pasted line breaks never act as Enter. They become spaces, unless the text may have lines.
    pub(super) fn insert(&mut self, text: &str, keeps_lines: bool) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let text = if keeps_lines { text } else { text.trim_end_matches('\n').replace(['\n', '\t'], " ") };
        let inserted: String =
            text.chars().filter(|&c| !c.is_control() || c == '\n' || c == '\t').take(LONGEST).collect();
        let (before, after) = self.text().split_at(self.cursor());
        self.0 = Input::new([before, &inserted, after].concat())
            .with_cursor(self.0.cursor() + inserted.chars().count());
    }
}
