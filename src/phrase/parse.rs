//! The three ways to read a phrase: as a whole entry, as only its date and time, or as one day.

use chrono::NaiveDate;

use super::clauses::Clauses;
use super::context::PhraseContext;
use super::date_grammar::lone_date;
use super::disambiguate::disambiguate;
use super::lexer::{PhraseShape, tokenize};
use super::model::Phrase;
use super::resolve::invalid_at;
use super::token::{Token, TokenKind};
use crate::calendar::EntryKind;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, excerpt};

impl Phrase {
    /// Reads a quick-add phrase, whose title may still be empty. It is of `default_kind` unless it says
    /// `todo`.
    pub(crate) fn parse(
        text: &str,
        context: &PhraseContext,
        default_kind: EntryKind,
    ) -> Result<Self, Diagnostic> {
        let mut tokens = tokenize(text, PhraseShape::WithTitle)?;
        if default_kind == EntryKind::Todo {
            tokens.insert(0, Token { span: Span::at(0), kind: TokenKind::Todo });
        }
        disambiguate(text, &mut tokens)?;
        Self::from_tokens(text, &tokens, context)
    }

    /// Reads a phrase that only says when. It has no title, so every word must be understood.
    pub(crate) fn parse_when(text: &str, context: &PhraseContext) -> Result<Self, Diagnostic> {
        let tokens = tokenize(text, PhraseShape::TemporalOnly)?;
        if let Some(stray) = tokens.iter().find(|token| !token.kind.is_temporal()) {
            let message = format!("cannot read `{}` as a date or time", excerpt(stray.span.text(text)));
            return Err(Diagnostic::error(DiagnosticKind::UnexpectedText, stray.span, message)
                .help("try `friday`, `jun 3`, `2026-03-02`, `+3d` or `3pm`"));
        }
        Self::from_tokens(text, &tokens, context)
    }

    fn from_tokens(text: &str, tokens: &[Token], context: &PhraseContext) -> Result<Self, Diagnostic> {
        let mut phrase = Self::default();
        Clauses::collect(text, tokens, &mut phrase)?.resolve(&mut phrase, context)?;
        Ok(phrase)
    }
}

/// Reads one day. A month or year alone means its first day. `friday` and `jun 3` mean the first such day on
/// or after `from`.
pub(crate) fn parse_day(
    text: &str,
    context: &PhraseContext,
    from: NaiveDate,
) -> Result<NaiveDate, Diagnostic> {
    let span = Span::new(0, text.len());
    if let Some(date) = lone_date(&text.trim().to_ascii_lowercase()) {
        return date.resolve(context, from).map_err(invalid_at(span));
    }
    Phrase::parse_when(text, context)?.date.ok_or_else(|| {
        Diagnostic::error(
            DiagnosticKind::UnexpectedText,
            span,
            "expected a date, such as `friday` or `2026-03-02`",
        )
    })
}
