//! The stream that the parser reads, with the state that it carries. Enter at [`InputExt`].
//!
//! *Trivia* is whitespace and comments. Consuming a token also consumes the trivia after it, so the input is
//! always at the start of a token or at the end of the text.

use winnow::error::EmptyError;
use winnow::stream::{Location, Stream};
use winnow::token::{take_till, take_while};
use winnow::{LocatingSlice, Parser, Stateful};

use super::limits::ParseCounts;
use super::trivia_mistake;
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::lexical::{ParseResult, ends_word, is_lookalike_space, is_space, starts_declaration};

pub(super) type Input<'a> = Stateful<LocatingSlice<&'a str>, ParseState<'a>>;

#[derive(Debug)]
pub(super) struct ParseState<'a> {
    /// The whole text, including what has been consumed.
    pub(super) source: &'a str,
    pub(super) problems: Vec<Diagnostic>,
    /// Some value of the current declaration was skipped, so its meaning is unknown.
    pub(super) has_skipped_value: bool,
    /// Where the last token ended, before its trivia.
    pub(super) previous_token_end: usize,
    pub(super) counts: ParseCounts,
}

impl ParseState<'_> {
    /// The message for the limit that the file has reached, if any.
    pub(super) fn reached_limit(&self) -> Option<&'static str> {
        self.counts.reached_limit(self.problems.len())
    }
}

pub(super) fn new_input(source: &str) -> Input<'_> {
    let state = ParseState {
        source,
        problems: Vec::new(),
        has_skipped_value: false,
        previous_token_end: 0,
        counts: ParseCounts::default(),
    };
    Stateful { input: LocatingSlice::new(source), state }
}

/// The operations from which the parser is built.
pub(super) trait InputExt<'a> {
    /// The offset of the next token in the source.
    fn offset(&self) -> usize;
    /// The text that has not been consumed.
    fn rest(&self) -> &'a str;
    fn peek_char(&self) -> Option<char>;
    /// The run of characters up to the next space or delimiter.
    fn peek_word(&self) -> &'a str;
    /// Consumes so many bytes as one token, and the trivia after it. Returns the token's span.
    fn advance(&mut self, bytes: usize) -> Span;
    /// Consumes the punctuation if it is next, and returns whether it was.
    fn eat(&mut self, punctuation: char) -> bool;
    /// Records a problem after which parsing continues.
    fn report(&mut self, problem: Diagnostic);
    /// Records a problem that ends the declaration.
    fn fail<T>(&mut self, problem: Diagnostic) -> ParseResult<T>;
    /// Whether the text ends here, or a new declaration starts in the first column.
    fn is_at_declaration_boundary(&self) -> bool;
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
        let word: ParseResult<&str> = take_till(0.., ends_word).parse_next(&mut self.rest());
        word.unwrap_or_default()
    }

    fn advance(&mut self, bytes: usize) -> Span {
        let start = self.offset();
        self.next_slice(bytes);
        self.state.previous_token_end = start + bytes;
        skip_trivia(self);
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

    fn fail<T>(&mut self, problem: Diagnostic) -> ParseResult<T> {
        self.report(problem);
        Err(EmptyError)
    }

    fn is_at_declaration_boundary(&self) -> bool {
        let is_first_column = self.state.source[..self.offset()].ends_with('\n');
        self.rest().is_empty() || (is_first_column && starts_declaration(self.rest()))
    }
}

/// Consumes whitespace and comments, and reports what only looks like them.
#[inline]
pub(super) fn skip_trivia(input: &mut Input<'_>) {
    // Fast path: nearly always there is one space or newline, and then a byte that cannot start trivia.
    if let [b' ' | b'\n', b'"' | b'0'..=b'9' | b'@'..=b'}', ..] = input.rest().as_bytes() {
        input.next_slice(1);
        return;
    }
    skip_whitespace(input);
    let may_be_more = matches!(input.rest().as_bytes().first(), Some(b';' | b'-' | b'#' | b'/' | 0x80..));
    if may_be_more {
        while eat_comment(input) || eat_lookalike_spaces(input) {
            skip_whitespace(input);
        }
    }
}

fn skip_whitespace(input: &mut Input<'_>) {
    let _: ParseResult<&str> = take_while(0.., is_space).parse_next(input);
}

/// Consumes a comment up to the end of its line if one is next, and returns whether one was.
fn eat_comment(input: &mut Input<'_>) -> bool {
    let start = input.offset();
    let has_valid_marker = input.rest().starts_with(';') || input.rest().starts_with("--");
    if !has_valid_marker {
        let Some(problem) = trivia_mistake::wrong_comment_marker(input.state.source, start) else {
            return false;
        };
        input.report(problem);
    }
    let comment: ParseResult<&str> = take_till(0.., '\n').parse_next(input);
    if let Some(problem) = trivia_mistake::declarations_hidden_in_comment(comment.unwrap_or_default(), start)
    {
        input.report(problem);
    }
    true
}

/// Consumes and reports any lookalike spaces that are next, and returns whether there were any.
fn eat_lookalike_spaces(input: &mut Input<'_>) -> bool {
    let start = input.offset();
    let spaces: ParseResult<&str> = take_while(1.., is_lookalike_space).parse_next(input);
    let Ok(spaces) = spaces else { return false };
    input.report(trivia_mistake::lookalike_spaces(spaces, start));
    true
}
