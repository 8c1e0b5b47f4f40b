//! The stream that the grammar reads, and what lies between tokens.
//!
//! Every token parser also takes the trivia after it, and notes where the token itself ended.

use winnow::error::EmptyError;
use winnow::stream::{Location, Stream};
use winnow::token::{take_till, take_while};
use winnow::{LocatingSlice, Parser, Stateful};

use super::budget::Counts;
use super::{mistake, starts_declaration};
use crate::diagnostic::{Diagnostic, Span};

pub(super) type Input<'a> = Stateful<LocatingSlice<&'a str>, State<'a>>;

/// The error carries nothing: by the time it is returned, the diagnostic is in the state.
pub(super) type Result<T> = std::result::Result<T, EmptyError>;

#[derive(Debug)]
pub(super) struct State<'a> {
    pub(super) source: &'a str,
    pub(super) problems: Vec<Diagnostic>,
    /// Some value of the current declaration was skipped, so its meaning is unknown.
    pub(super) is_unreadable: bool,
    pub(super) token_end: usize,
    pub(super) counts: Counts,
}

pub(super) fn new(source: &str) -> Input<'_> {
    let state =
        State { source, problems: Vec::new(), is_unreadable: false, token_end: 0, counts: Counts::default() };
    Stateful { input: LocatingSlice::new(source), state }
}

pub(super) trait InputExt<'a> {
    fn offset(&self) -> usize;
    fn rest(&self) -> &'a str;
    fn peek_char(&self) -> Option<char>;
    /// The run of characters up to the next space or delimiter.
    fn peek_word(&self) -> &'a str;
    /// Takes so many bytes as one token.
    fn advance(&mut self, bytes: usize) -> Span;
    /// Takes the punctuation if it is next.
    fn eat(&mut self, punctuation: char) -> bool;
    fn report(&mut self, problem: Diagnostic);
    fn fail<T>(&mut self, problem: Diagnostic) -> Result<T>;
    /// Whether the text ends here, or a new declaration starts in the first column.
    fn is_at_boundary(&self) -> bool;
}

impl<'a> InputExt<'a> for Input<'a> {
    fn offset(&self) -> usize {
        self.current_token_start()
    }

    fn rest(&self) -> &'a str {
        *self.input
    }

    fn peek_char(&self) -> Option<char> {
        self.peek_token()
    }

    fn peek_word(&self) -> &'a str {
        let word: Result<&str> = take_till(0.., ends_word).parse_next(&mut self.rest());
        word.unwrap_or_default()
    }

    fn advance(&mut self, bytes: usize) -> Span {
        let start = self.offset();
        self.next_slice(bytes);
        self.state.token_end = start + bytes;
        trivia(self);
        Span::new(start, start + bytes)
    }

    fn eat(&mut self, punctuation: char) -> bool {
        let is_next = self.peek_char() == Some(punctuation);
        if is_next {
            self.advance(punctuation.len_utf8());
        }
        is_next
    }

    fn report(&mut self, problem: Diagnostic) {
        self.state.problems.push(problem);
    }

    fn fail<T>(&mut self, problem: Diagnostic) -> Result<T> {
        self.report(problem);
        Err(EmptyError)
    }

    fn is_at_boundary(&self) -> bool {
        let is_first_column = self.state.source[..self.offset()].ends_with('\n');
        self.rest().is_empty() || (is_first_column && starts_declaration(self.rest()))
    }
}

/// Unicode's `Pattern_White_Space`.
pub(crate) fn is_space(c: char) -> bool {
    matches!(c, '\t'..='\r' | ' ' | '\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}')
}

/// Whether a word that stands right before this text is whole.
pub(super) fn is_word_end(after: &str) -> bool {
    after.chars().next().is_none_or(ends_word) || after.starts_with("--")
}

fn ends_word(c: char) -> bool {
    if c.is_ascii() {
        matches!(c, '\t'..='\r' | ' ' | '{' | '}' | '[' | ']' | ',' | ';' | '"' | '!')
    } else {
        is_space(c) || mistake::is_false_space(c) || mistake::is_false_quote(c)
    }
}

/// Skips whitespace and comments.
#[inline]
pub(super) fn trivia(input: &mut Input<'_>) {
    // Nearly always it is one space or one line end before a token.
    if let [b' ' | b'\n', b'"' | b'0'..=b'9' | b'@'..=b'}', ..] = input.rest().as_bytes() {
        input.next_slice(1);
        return;
    }
    let _: Result<&str> = take_while(0.., is_space).parse_next(input);
    if matches!(input.rest().as_bytes().first(), Some(b';' | b'-' | b'#' | b'/' | 0x80..)) {
        while comment(input) || false_space(input) {
            let _: Result<&str> = take_while(0.., is_space).parse_next(input);
        }
    }
}

fn comment(input: &mut Input<'_>) -> bool {
    let (start, rest) = (input.offset(), input.rest());
    if !rest.starts_with(';') && !rest.starts_with("--") {
        let Some(problem) = mistake::foreign_comment(input.state.source, start) else { return false };
        input.report(problem);
    }
    let line: Result<&str> = take_till(0.., '\n').parse_next(input);
    if let Some(problem) = mistake::lines_lost_in_comment(line.unwrap_or_default(), start) {
        input.report(problem);
    }
    true
}

fn false_space(input: &mut Input<'_>) -> bool {
    let start = input.offset();
    let spaces: Result<&str> = take_while(1.., mistake::is_false_space).parse_next(input);
    spaces.map(|spaces| input.report(mistake::false_space(spaces, start))).is_ok()
}
