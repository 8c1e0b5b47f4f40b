use std::sync::Arc;

use super::{DiagnosticKind, Help, Source, Span, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Warning,
    Error,
}

/// A correction with only one reading, which `check --fix` may apply unasked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fix {
    pub(crate) span: Span,
    pub(crate) text: String,
}

/// Another place that a problem concerns, such as the first of two duplicates.
#[derive(Clone, Debug)]
pub(crate) struct Related {
    /// `None` is the text that holds the problem itself.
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

    pub(crate) fn help(self, advice: impl Into<String>) -> Self {
        self.with_help(Help::Advice(advice.into()))
    }

    pub(crate) fn with_help(mut self, help: Help) -> Self {
        self.help.push(help);
        self
    }

    /// Shows corrected text that is likely, but not the only reading.
    pub(crate) fn suggest(self, text: impl AsRef<str>) -> Self {
        self.with_help(Help::Write(text.as_ref().to_owned()))
    }

    pub(crate) fn did_you_mean(self, word: Option<impl AsRef<str>>) -> Self {
        match word {
            Some(word) => self.with_help(Help::DidYouMean(word.as_ref().to_owned())),
            None => self,
        }
    }

    /// Shows the one possible correction of the span, and lets `check --fix` apply it.
    pub(crate) fn correct(self, text: impl AsRef<str>) -> Self {
        self.suggest(&text).replace_with(text.as_ref())
    }

    /// Lets `check --fix` replace the span, where showing the new text would not help.
    pub(crate) fn replace_with(mut self, text: &str) -> Self {
        self.fix = Some(Box::new(Fix { span: self.span, text: text.to_owned() }));
        self
    }

    pub(crate) fn also_at(mut self, source: Option<&Arc<Source>>, span: Span, label: &'static str) -> Self {
        if span != Span::NONE {
            self.related = Some(Box::new(Related { source: source.cloned(), span, label }));
        }
        self
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub(crate) fn within(self, source: &Arc<Source>) -> Problem {
        Problem { source: Arc::clone(source), diagnostic: self }
    }

    /// Ties the diagnostic to text that was typed, not read from a file.
    pub(crate) fn in_typed(self, label: &str, text: &str) -> Problem {
        self.within(&Arc::new(Source::new(format!("<{label}>"), text)))
    }

    /// The cause and the advice on one line.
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
