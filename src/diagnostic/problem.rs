//! Diagnostics and the source texts that they point into. Enter at [`Diagnostic::error`].
//!
//! [`Diagnostic`] and [`Source`] share this file because each can contain the other: a diagnostic may refer to
//! a second source, and a source keeps the diagnostic about its own decoding.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::line_index::LineIndex;
use super::{DiagnosticKind, FileName, Help, Span, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Warning,
    Error,
}

/// A replacement of text that is certainly right, so that `check --fix` may apply it without asking.
/// One that is only very likely right must lose nothing, and come with a [`Help::Caveat`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fix {
    pub(crate) span: Span,
    pub(crate) text: String,
    /// Replacements that must be made together with this one, as renaming a series renames its overrides.
    pub(crate) further: Vec<FurtherEdit>,
}

/// A part of a [`Fix`] at another place, in any file of the calendar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FurtherEdit {
    pub(crate) file: FileName,
    pub(crate) span: Span,
    pub(crate) text: String,
}

/// A second location that a problem concerns, such as the first of two duplicates.
#[derive(Clone, Debug)]
pub(crate) struct Related {
    /// `None` means the source that contains the problem itself.
    pub(crate) source: Option<Arc<Source>>,
    pub(crate) span: Span,
    pub(crate) label: &'static str,
}

/// What is wrong at a span, and what to do about it.
#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) kind: DiagnosticKind,
    pub(crate) span: Span,
    pub(crate) message: String,
    pub(crate) help: Vec<Help>,
    pub(crate) fix: Option<Box<Fix>>,
    pub(crate) related: Option<Box<Related>>,
}

impl Diagnostic {
    pub(crate) fn error(kind: DiagnosticKind, span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, kind, span, message, help: Vec::new(), fix: None, related: None }
    }

    pub(crate) fn warning(kind: DiagnosticKind, span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(kind, span, message) }
    }

    /// Adds a sentence of advice.
    pub(crate) fn help(self, advice: impl Into<String>) -> Self {
        self.with_help(Help::Advice(advice.into()))
    }

    pub(crate) fn with_help(mut self, help: Help) -> Self {
        self.help.push(help);
        self
    }

    /// Adds the help "write `text`". Use it for a correction that is likely but not certain.
    pub(crate) fn suggest(self, text: impl AsRef<str>) -> Self {
        self.with_help(Help::Write(text.as_ref().to_owned()))
    }

    /// Adds the help "did you mean `word`?", if there is a word.
    pub(crate) fn did_you_mean(self, word: Option<impl AsRef<str>>) -> Self {
        match word {
            Some(word) => self.with_help(Help::DidYouMean(word.as_ref().to_owned())),
            None => self,
        }
    }

    /// Adds the help "write `text`", and a [`Fix`] that does so. Use it for a correction that is certain.
    pub(crate) fn suggest_and_fix(self, text: impl AsRef<str>) -> Self {
        self.suggest(&text).replace_with(text.as_ref())
    }

    /// Adds a [`Fix`] without showing its text, which may be invisible or long.
    pub(crate) fn replace_with(mut self, text: &str) -> Self {
        self.fix = Some(Box::new(Fix { span: self.span, text: text.to_owned(), further: Vec::new() }));
        self
    }

    /// Adds a [`Related`] location, unless its span is [`Span::NONE`].
    pub(crate) fn also_at(mut self, source: Option<&Arc<Source>>, span: Span, label: &'static str) -> Self {
        if span != Span::NONE {
            self.related = Some(Box::new(Related { source: source.cloned(), span, label }));
        }
        self
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Pairs the diagnostic with the source that its span points into.
    pub(crate) fn within(self, source: &Arc<Source>) -> Problem {
        Problem { source: Arc::clone(source), diagnostic: self }
    }

    /// Pairs the diagnostic with text that the user typed. `<label>` is shown in place of a file name.
    pub(crate) fn in_typed_text(self, label: &str, text: &str) -> Problem {
        self.within(&Arc::new(Source::new(format!("<{label}>"), text)))
    }

    /// The message and its help on one line.
    pub(crate) fn summary(&self) -> String {
        let mut line = self.message.clone();
        for help in &self.help {
            line.push_str(&format!("; {help}"));
        }
        printable(&line).into_owned()
    }
}

/// A diagnostic together with the text it points into.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) source: Arc<Source>,
    pub(crate) diagnostic: Diagnostic,
}

impl Problem {
    pub(crate) fn is_error(&self) -> bool {
        self.diagnostic.is_error()
    }

    pub(crate) fn line(&self) -> usize {
        self.source.line(self.diagnostic.span.start())
    }
}

/// A text that spans point into, exactly as it is stored, with any byte order mark and CRLF line endings.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) name: FileName,
    /// Why the text is not a faithful copy of the file, such as a wrong encoding. Edits to such a file are refused.
    pub(crate) read_problem: Option<Diagnostic>,
    /// For a text that was generated from another format: pairs of an offset in this text and the line of the
    /// original file that the text from there on came from, in ascending order. Otherwise it is empty.
    pub(crate) original_lines: Vec<(usize, usize)>,
    text: String,
    /// Built on first use, because most sources never need a line number.
    line_index: OnceLock<LineIndex>,
}

impl Source {
    pub(crate) fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        let path = path.into();
        let name = FileName::of(&path);
        Self {
            path,
            name,
            read_problem: None,
            original_lines: Vec::new(),
            text: text.into(),
            line_index: OnceLock::new(),
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Whether the file could not be read at all, and so may hold entries that we know nothing about.
    pub(crate) fn is_unread(&self) -> bool {
        self.text.is_empty() && self.read_problem.as_ref().is_some_and(Diagnostic::is_error)
    }

    /// The line, counted from 1, that a user should open to find this offset.
    /// For a generated text it is a line of the original file.
    pub(crate) fn line(&self, offset: usize) -> usize {
        let up_to_offset = self.original_lines.partition_point(|&(start, _)| start <= offset);
        match self.original_lines[..up_to_offset].last() {
            Some(&(_, original_line)) => original_line,
            None => self.line_index().line_number(offset),
        }
    }

    /// The column in characters, counted from 1.
    pub(crate) fn column(&self, offset: usize) -> usize {
        Span::new(self.line_around(offset).start(), offset).text(&self.text).chars().count() + 1
    }

    /// The line that contains the offset, without its line ending or a byte order mark.
    pub(crate) fn line_around(&self, offset: usize) -> Span {
        self.line_index().line_span(&self.text, offset)
    }

    fn line_index(&self) -> &LineIndex {
        self.line_index.get_or_init(|| LineIndex::new(&self.text))
    }
}
