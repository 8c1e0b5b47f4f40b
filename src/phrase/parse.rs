//! The ways to read a phrase: as a whole entry, as only its date and time, or as days.

use chrono::NaiveDate;
use winnow::Parser;
use winnow::combinator::alt;

use super::clauses::{Clauses, invalid_at};
use super::context::PhraseContext;
use super::date_grammar::{lone_date, named_month};
use super::disambiguate::{combine, disambiguate};
use super::lexer::{PhraseShape, tokenize};
use super::model::Phrase;
use super::period::period;
use super::token::{Token, TokenKind};
use crate::calendar::EntryKind;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, excerpt};
use crate::time::DateRange;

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
        let mut phrase = Self::default();
        Clauses::collect(text, &tokens, &mut phrase)?.resolve(&mut phrase, context)?;
        Ok(phrase)
    }

    /// Reads a phrase that only says when. It has no title, so every word must be understood.
    pub(crate) fn parse_when(text: &str, context: &PhraseContext) -> Result<Self, Diagnostic> {
        Self::parse_when_of("", text, context)
    }

    /// The same for an entry with this title, whose words may settle am or pm.
    pub(crate) fn parse_when_of(
        title: &str,
        text: &str,
        context: &PhraseContext,
    ) -> Result<Self, Diagnostic> {
        let shape =
            if context.current_time.is_some() { PhraseShape::NewTime } else { PhraseShape::TemporalOnly };
        let mut tokens = tokenize(text, shape)?;
        combine(text, &mut tokens);
        if let Some(stray) = tokens
            .iter()
            .find(|token| !token.kind.is_temporal() || matches!(token.kind, TokenKind::DateList(_)))
        {
            let message = format!("cannot read `{}` as a date or time", excerpt(stray.span.text(text)));
            return Err(Diagnostic::error(DiagnosticKind::UnexpectedText, stray.span, message)
                .help("try `friday`, `jun 3`, `2026-03-02`, `+3d` or `3pm`"));
        }
        let mut phrase = Self::default();
        let clauses = Clauses::collect(text, &tokens, &mut phrase)?;
        title.clone_into(&mut phrase.title);
        clauses.resolve(&mut phrase, context)?;
        Ok(phrase)
    }
}

/// Reads one day. A month or year alone means its first day. `friday` and `jun 3` mean the first such day on
/// or after `from`, unless the context asks for the nearest date.
pub(crate) fn parse_day(
    text: &str,
    context: &PhraseContext,
    from: NaiveDate,
) -> Result<NaiveDate, Diagnostic> {
    let span = Span::new(0, text.len());
    if let Some(date) = lone_date(&text.trim().to_ascii_lowercase()) {
        let from = if context.takes_nearest_date { date.first_candidate(context) } else { from };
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

/// Reads a day, a range such as `fri-sun`, or a whole week or month.
pub(crate) fn parse_days(text: &str, context: &PhraseContext) -> Result<DateRange, Diagnostic> {
    let today = context.now.date();
    let lowercase = text.trim().to_ascii_lowercase();
    if let Ok(period) = alt((period, named_month)).parse(&lowercase) {
        return Ok(period.days(today, today));
    }
    match Phrase::parse_when(text, context) {
        Ok(Phrase { date: Some(first), last_day: Some(last), repeat: None, .. }) => {
            Ok(DateRange::new(first, last))
        }
        _ => parse_day(text, context, today).map(DateRange::one),
    }
}
