//! The winnow grammar.
//!
//! A slip with a clear meaning, such as `9:00`, is reported and read as if corrected, so that one run
//! finds every mistake on a line. Anything else ends the declaration, and reading resumes at the next.

mod budget;
mod every;
mod head;
mod input;
mod literal;
mod mistake;
mod record;
mod recovery;
mod string;

use winnow::Parser as _;
use winnow::combinator::opt;
use winnow::error::EmptyError;
use winnow::token::take_till;

use self::input::{Input, InputExt, is_space, trivia};
pub(crate) use self::literal::{identifier, is_identifier, parse_literal};
pub(crate) use self::record::NESTING_LIMIT;
pub(crate) use self::recovery::starts_declaration;
pub(crate) use self::string::quoted_text;
use super::{Declaration, Keyword, Record};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};

pub(crate) enum Parsed {
    Sound(Declaration),
    /// It has errors, but is understood well enough to be checked for more.
    Faulty(Declaration),
    Broken(ErrorNode),
}

/// What can be told about text that did not parse, to keep its errors from cascading.
pub(crate) struct ErrorNode {
    pub(crate) keyword: Option<Keyword>,
    pub(crate) span: Span,
}

/// Iterates over the declarations of a file.
pub(crate) struct Parser<'a> {
    input: Input<'a>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let mut input = input::new(text);
        let mut preamble = (opt('\u{feff}'), opt(("#!", take_till(0.., '\n')))).void();
        let _: input::Result<()> = preamble.parse_next(&mut input);
        trivia(&mut input);
        Self { input }
    }

    pub(crate) fn into_problems(self) -> Vec<Diagnostic> {
        self.input.state.problems
    }
}

impl Iterator for Parser<'_> {
    type Item = Parsed;

    fn next(&mut self) -> Option<Parsed> {
        let input = &mut self.input;
        input.peek_char()?;
        let (start, known) = (input.offset(), input.state.problems.len());
        input.state.is_unreadable = false;
        input.state.counts.declarations += 1;
        let parsed = match input.state.reached_limit() {
            Some(_) => Err(EmptyError),
            None => head::declaration(input),
        };
        Some(match parsed {
            Err(_) if let Some(limit) = input.state.reached_limit() => {
                input.state.problems.truncate(known);
                input.report(Diagnostic::error(DiagnosticKind::LimitExceeded, Span::at(start), limit));
                let span = Span::at(start).to(input.advance(input.rest().len()));
                Parsed::Broken(ErrorNode { keyword: None, span })
            }
            Ok(Declaration { keyword, span, .. }) if input.state.is_unreadable => {
                Parsed::Broken(ErrorNode { keyword: Some(keyword), span })
            }
            // A problem in the comments that follow is not the declaration's fault.
            Ok(declaration)
                if input.state.problems[known..].iter().all(|p| p.span.start() >= declaration.span.end()) =>
            {
                Parsed::Sound(declaration)
            }
            Ok(declaration) => Parsed::Faulty(declaration),
            Err(_) => Parsed::Broken(recovery::skip(input, start, known)),
        })
    }
}

/// The one declaration that is the whole text. Its spans count from the start of that text.
pub(crate) fn parse_declaration(text: &str) -> Result<Declaration, Diagnostic> {
    whole(text, head::declaration, "expected one declaration, and this is more")
}

/// The record that is the whole text, with dot paths joined. The braces may be left out.
pub(crate) fn parse_record(text: &str) -> Result<Record, Diagnostic> {
    let mut record = whole(text, record::with_optional_braces, "expected nothing after the record")?;
    let mut problems = Vec::new();
    record.normalize(&mut problems);
    problems.into_iter().next().map_or(Ok(record), Err)
}

fn whole<T>(
    text: &str,
    parser: fn(&mut Input<'_>) -> input::Result<T>,
    excess: &str,
) -> Result<T, Diagnostic> {
    let mut input = input::new(text);
    trivia(&mut input);
    let parsed = parser(&mut input);
    let rest = Span::new(input.offset(), text.len());
    match (input.state.problems.into_iter().next(), parsed) {
        (Some(problem), _) => Err(problem),
        (None, Ok(parsed)) if rest.range().is_empty() => Ok(parsed),
        _ => Err(Diagnostic::error(DiagnosticKind::UnexpectedText, rest, excess)),
    }
}
