//! The lines under a prompt or the form that say what Enter would do. `actions/preview.rs` computes them.

use crate::diagnostic::{Diagnostic, Span};
use crate::phrase::{Guess, Phrase, TokenCategory};
use crate::schedule::OccurrenceKey;

/// How a line of a preview is styled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Dim,
    /// Enter would work, but the user should look twice, as at a clash with another event.
    Warning,
    /// The text is not understood, but the user may not have finished typing it.
    TentativeError,
    /// The text is not understood, and the user has pressed Enter.
    Error,
}

#[derive(Clone, Debug)]
pub(crate) struct PreviewLine {
    pub(crate) tone: Tone,
    pub(crate) text: String,
    /// Stands in a column before the text, which is then cut to one row.
    pub(crate) label: Option<&'static str>,
}

impl PreviewLine {
    pub(crate) fn new(tone: Tone, text: impl Into<String>) -> Self {
        Self { tone, text: text.into(), label: None }
    }

    pub(crate) fn of_guess(guess: &Guess) -> Self {
        Self::new(Tone::Warning, guess.to_string())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Preview {
    pub(crate) lines: Vec<PreviewLine>,
    /// The parts of the typed text that were read as a date, time, tag or the like.
    pub(crate) recognized: Vec<(Span, TokenCategory)>,
    /// The part of the typed text that could not be read.
    pub(crate) error_span: Option<Span>,
    /// The upcoming results of a search, soonest first, and then the past ones, latest first.
    pub(crate) search_results: Vec<OccurrenceKey>,
}

impl Preview {
    pub(crate) fn of_lines(lines: Vec<PreviewLine>) -> Self {
        Self { lines, ..Self::default() }
    }

    pub(crate) fn one_line(tone: Tone, text: impl Into<String>) -> Self {
        Self::of_lines(vec![PreviewLine::new(tone, text)])
    }

    /// Adds how the phrase was read. Its guesses come right after the first line.
    pub(crate) fn with_reading(mut self, phrase: Phrase) -> Self {
        let position = self.lines.len().min(1);
        self.lines.splice(position..position, phrase.guesses.iter().map(PreviewLine::of_guess));
        Self { recognized: phrase.recognized, ..self }
    }

    /// Makes the tentative errors definite, because the user has pressed Enter.
    pub(crate) fn confirm_errors(&mut self) {
        for line in &mut self.lines {
            if line.tone == Tone::TentativeError {
                line.tone = Tone::Error;
            }
        }
    }
}

impl From<Diagnostic> for Preview {
    fn from(error: Diagnostic) -> Self {
        let mut lines = vec![PreviewLine::new(Tone::TentativeError, error.message)];
        if let Some(help) = error.help.first() {
            lines.push(PreviewLine::new(Tone::Dim, help.to_string()));
        }
        Self { error_span: Some(error.span), ..Self::of_lines(lines) }
    }
}
