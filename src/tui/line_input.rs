//! An editable line of text with readline's keys, as used by prompts and by the fields of the form.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use tui_input::backend::crossterm::EventHandler;
use tui_input::{Input, InputRequest};

use super::key::Key;

/// A paste is cut to this many characters, in case a whole file is pasted by accident.
const MAX_PASTED_CHARS: usize = 100_000;

#[derive(Clone, Debug, Default)]
pub(super) struct LineInput(Input);

impl LineInput {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self(Input::new(text.into()))
    }

    pub(super) fn text(&self) -> &str {
        self.0.value()
    }

    /// The cursor's offset in bytes.
    pub(super) fn cursor(&self) -> usize {
        self.text().char_indices().nth(self.0.cursor()).map_or(self.text().len(), |(offset, _)| offset)
    }

    /// Returns whether the text changed.
    pub(super) fn handle_key(&mut self, key: Key) -> bool {
        let before = self.text().to_owned();
        if key.is_control('u') {
            // tui-input would delete the whole line, but readline keeps what is after the cursor.
            self.0 = Input::new(before[self.cursor()..].to_owned()).with_cursor(0);
        } else if let Some(request) = readline_request(key) {
            self.0.handle(request);
        } else {
            self.0.handle_event(&Event::Key(KeyEvent::new(key.code, key.modifiers)));
        }
        self.text() != before
    }

    /// Inserts the text at the cursor, with its line breaks and tabs turned into spaces.
    pub(super) fn insert_as_one_line(&mut self, text: &str) {
        self.insert_lines(&with_line_feeds(text).trim_end_matches('\n').replace(['\n', '\t'], " "));
    }

    /// Inserts the text at the cursor, keeping its line breaks and tabs but no other control characters.
    pub(super) fn insert_lines(&mut self, text: &str) {
        let is_allowed = |&c: &char| !c.is_control() || c == '\n' || c == '\t';
        let inserted: String =
            with_line_feeds(text).chars().filter(is_allowed).take(MAX_PASTED_CHARS).collect();
        let (before, after) = self.text().split_at(self.cursor());
        self.0 = Input::new([before, &inserted, after].concat())
            .with_cursor(self.0.cursor() + inserted.chars().count());
    }
}

/// The keys of readline that tui-input does not handle as readline does.
fn readline_request(key: Key) -> Option<InputRequest> {
    match (key.modifiers, key.code) {
        (KeyModifiers::CONTROL, KeyCode::Char('d')) => Some(InputRequest::DeleteNextChar),
        (KeyModifiers::ALT, KeyCode::Char('b')) => Some(InputRequest::GoToPrevWord),
        (KeyModifiers::ALT, KeyCode::Char('f')) => Some(InputRequest::GoToNextWord),
        (KeyModifiers::ALT, KeyCode::Char('d')) => Some(InputRequest::DeleteNextWord),
        _ => None,
    }
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
