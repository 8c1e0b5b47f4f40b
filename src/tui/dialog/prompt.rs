//! The state of the one-line prompt at the bottom of the screen. `actions/prompt.rs` handles its keys.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::preview::Preview;
use crate::schedule::OccurrenceKey;
use crate::tui::direction::Direction;
use crate::tui::line_input::LineInput;
use crate::workspace::expand_home;

/// What the prompt asks for.
#[derive(Clone, Debug)]
pub(crate) enum PromptKind {
    Add,
    GoTo,
    /// `selected` is an index into the preview's search results.
    Search {
        selected: usize,
    },
    Filter,
    Move(OccurrenceKey),
    Copy(OccurrenceKey),
    Export {
        default_path: PathBuf,
    },
    Import {
        default_path: Option<PathBuf>,
    },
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
            Self::Export { .. } => "export to",
            Self::Import { .. } => "import",
        }
    }

    /// The example or default that is shown while nothing is typed.
    pub(crate) fn placeholder(&self) -> String {
        if let Some(path) = self.default_path() {
            return path.display().to_string();
        }
        let example = match self {
            Self::Add => "Dentist fri 3pm 45m",
            Self::GoTo => "jun 3, next friday, +2w, 2027",
            Self::Filter => "tag == work && duration >= 1h",
            Self::Move(_) | Self::Copy(_) => "fri 3pm, +1h, tomorrow, all day",
            Self::Import { .. } => "an .ics file, an email, a ZIP archive or a folder",
            Self::Search { .. } | Self::Export { .. } => "",
        };
        example.to_owned()
    }

    fn default_path(&self) -> Option<&PathBuf> {
        match self {
            Self::Export { default_path } => Some(default_path),
            Self::Import { default_path } => default_path.as_ref(),
            _ => None,
        }
    }
}

/// What was entered at each kind of prompt since the program started.
#[derive(Debug, Default)]
pub(crate) struct PromptHistory {
    by_label: FxHashMap<&'static str, Vec<String>>,
}

impl PromptHistory {
    /// Adds the text as the newest, and removes any earlier copy of it.
    pub(crate) fn record(&mut self, kind: &PromptKind, text: &str) {
        let texts = self.by_label.entry(kind.label()).or_default();
        texts.retain(|earlier| earlier != text);
        texts.push(text.to_owned());
    }

    fn oldest_first(&self, kind: &PromptKind) -> &[String] {
        self.by_label.get(kind.label()).map_or(&[], Vec::as_slice)
    }
}

/// Where a prompt is while the user browses its history.
#[derive(Debug)]
struct HistoryPosition {
    /// The newest text of the history is one step back.
    steps_back: usize,
    /// What was typed before browsing began, which is zero steps back.
    draft: String,
}

#[derive(Debug)]
pub(crate) struct Prompt {
    pub(crate) kind: PromptKind,
    pub(crate) input: LineInput,
    pub(crate) preview: Preview,
    /// Enter was pressed for an import or export, which starts after a frame has said "working…".
    pub(crate) is_submitted: bool,
    history_position: Option<HistoryPosition>,
}

impl Prompt {
    pub(crate) fn new(kind: PromptKind, text: String) -> Self {
        Self {
            kind,
            input: LineInput::new(text),
            preview: Preview::default(),
            is_submitted: false,
            history_position: None,
        }
    }

    /// The typed text as a path, or the default path if nothing is typed.
    pub(crate) fn path(&self) -> Option<PathBuf> {
        match self.input.text().trim() {
            "" => self.kind.default_path().cloned(),
            typed => Some(expand_home(typed.as_ref())),
        }
    }

    /// Replaces the text with the one that was entered before or after it.
    pub(crate) fn browse_history(&mut self, history: &PromptHistory, direction: Direction) {
        let texts = history.oldest_first(&self.kind);
        let mut position = match self.history_position.take() {
            Some(position) => position,
            None => HistoryPosition { steps_back: 0, draft: self.input.text().to_owned() },
        };
        position.steps_back = match direction {
            Direction::Back => (position.steps_back + 1).min(texts.len()),
            Direction::Forward => position.steps_back.saturating_sub(1),
        };
        if position.steps_back == 0 {
            self.input = LineInput::new(position.draft);
        } else {
            self.input = LineInput::new(&texts[texts.len() - position.steps_back]);
            self.history_position = Some(position);
        }
    }
}
