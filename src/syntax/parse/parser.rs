//! The parser's entry points: [`Parser`] for a file, and [`parse_declaration`] and [`parse_record`] for text
//! that must be exactly one of those.

use winnow::Parser as _;
use winnow::combinator::opt;
use winnow::token::take_till;

use super::input::{Input, InputExt, new_input, skip_trivia};
use super::recovery::{self, ErrorNode};
use super::{head, record};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::lexical::ParseResult;
use crate::syntax::{Declaration, Record};

/// The outcome of parsing one declaration.
pub(crate) enum Parsed {
    /// It has no syntax errors.
    Valid(Declaration),
    /// It has errors, but their meaning is clear, so it can still be checked for more.
    Recovered(Declaration),
    /// Its meaning is unknown.
    Failed(ErrorNode),
}

/// Iterates over the declarations of a file. Afterwards, [`Parser::into_problems`] gives the syntax errors.
pub(crate) struct Parser<'a> {
    input: Input<'a>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let mut input = new_input(text);
        let byte_order_mark = opt('\u{feff}');
        let shebang_line = opt(("#!", take_till(0.., '\n')));
        let _: ParseResult<()> = (byte_order_mark, shebang_line).void().parse_next(&mut input);
        skip_trivia(&mut input);
        Self { input }
    }

    pub(crate) fn into_problems(self) -> Vec<Diagnostic> {
        self.input.state.problems
    }

    /// Judges a declaration that was parsed to its end by the problems that were reported since `first_problem`.
    fn classify(&self, declaration: Declaration, first_problem: usize) -> Parsed {
        let state = &self.input.state;
        if state.has_skipped_value {
            return Parsed::Failed(ErrorNode { keyword: Some(declaration.keyword), span: declaration.span });
        }
        // The comments after the declaration have been read too, and their problems do not count against it.
        let is_inside = |problem: &Diagnostic| problem.span.start() < declaration.span.end();
        if state.problems[first_problem..].iter().any(is_inside) {
            Parsed::Recovered(declaration)
        } else {
            Parsed::Valid(declaration)
        }
    }

    /// Skips everything from `start` on, and reports the limit in place of the problems found there.
    fn abandon_file(&mut self, start: usize, first_problem: usize, message: &str) -> ErrorNode {
        let input = &mut self.input;
        input.state.problems.truncate(first_problem);
        input.report(Diagnostic::error(DiagnosticKind::LimitExceeded, Span::at(start), message));
        let rest = input.advance(input.rest().len());
        ErrorNode { keyword: None, span: Span::new(start, rest.end()) }
    }
}

impl Iterator for Parser<'_> {
    type Item = Parsed;

    fn next(&mut self) -> Option<Parsed> {
        if self.input.rest().is_empty() {
            return None;
        }
        let start = self.input.offset();
        let first_problem = self.input.state.problems.len();
        self.input.state.has_skipped_value = false;
        self.input.state.counts.declarations += 1;
        if self.input.state.reached_limit().is_none()
            && let Ok(declaration) = head::declaration(&mut self.input)
        {
            return Some(self.classify(declaration, first_problem));
        }
        Some(Parsed::Failed(match self.input.state.reached_limit() {
            Some(message) => self.abandon_file(start, first_problem, message),
            None => recovery::skip_declaration(&mut self.input, start, first_problem),
        }))
    }
}

/// Parses text that is exactly one declaration. Its spans count from the start of that text.
pub(crate) fn parse_declaration(text: &str) -> Result<Declaration, Diagnostic> {
    parse_all(text, head::declaration, "expected one declaration, and this is more")
}

/// Parses text that is exactly one record, and joins its dot paths. The braces may be left out.
pub(crate) fn parse_record(text: &str) -> Result<Record, Diagnostic> {
    let mut record = parse_all(text, record::with_optional_braces, "expected nothing after the record")?;
    let mut problems = Vec::new();
    record.normalize(&mut problems);
    match problems.into_iter().next() {
        Some(problem) => Err(problem),
        None => Ok(record),
    }
}

/// Runs a parser that must consume the whole text. The error is the first problem that it reports.
fn parse_all<T>(
    text: &str,
    parser: fn(&mut Input<'_>) -> ParseResult<T>,
    trailing_text_message: &str,
) -> Result<T, Diagnostic> {
    let mut input = new_input(text);
    skip_trivia(&mut input);
    let result = parser(&mut input);
    let rest = Span::new(input.offset(), text.len());
    if let Some(problem) = input.state.problems.into_iter().next() {
        return Err(problem);
    }
    match result {
        Ok(parsed) if rest.range().is_empty() => Ok(parsed),
        _ => Err(Diagnostic::error(DiagnosticKind::UnexpectedText, rest, trailing_text_message)),
    }
}

#[cfg(test)]
mod tests {
    use super::{Parsed, Parser};
    use crate::syntax::parse::limits::{MAX_DECLARATIONS, MAX_VALUES, ParseCounts};

    /// Parses as if so much had been read already. Returns the number of valid declarations and the last message.
    fn parse_after(text: &str, counts: ParseCounts) -> (usize, String) {
        let mut parser = Parser::new(text);
        parser.input.state.counts = counts;
        let valid = parser.by_ref().filter(|parsed| matches!(parsed, Parsed::Valid(_))).count();
        (valid, parser.into_problems().pop().unwrap().message)
    }

    #[test]
    fn reading_stops_at_a_limit_and_names_it() {
        let text = "todo \"A\" { x: 1 }\ntodo \"B\" { x: [1, 2] }\ntodo \"C\"\n";
        let cases = [
            (
                text,
                ParseCounts { declarations: MAX_DECLARATIONS - 2, values: 0 },
                2,
                "1,000,000 declarations",
            ),
            (text, ParseCounts { declarations: 0, values: MAX_VALUES - 2 }, 1, "4,000,000 values"),
            (
                &format!("todo \"A\" {{ x: [{}] }}\n{text}", "9:00 ".repeat(250_001)),
                ParseCounts::default(),
                0,
                "250,000 errors",
            ),
        ];
        for (text, counts, expected_valid, limit) in cases {
            let (valid, message) = parse_after(text, counts);
            assert!(valid == expected_valid && message.contains(limit), "{valid}, {message}");
        }
    }
}
