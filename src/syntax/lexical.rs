//! The language's character classes and identifiers, and the lookahead that recognises a declaration.
//!
//! A *lookalike* is a character that word processors and web pages put in place of a space or a quote.
//! The language does not allow them, but recognises them in order to report them precisely.

use winnow::Parser;
use winnow::combinator::peek;
use winnow::error::EmptyError;
use winnow::stream::Stream;
use winnow::token::one_of;

use super::Keyword;

/// The error carries nothing. A parser with something to say reports a diagnostic before it fails.
pub(super) type ParseResult<T> = Result<T, EmptyError>;

/// The line that opens a conflict which git has left in a file.
pub(super) const CONFLICT_START: &str = "<<<<<<<";
pub(super) const CONFLICT_END: &str = ">>>>>>>";
pub(super) const CONFLICT_MARKERS: [&str; 4] = [CONFLICT_START, "|||||||", "=======", CONFLICT_END];

/// An ASCII letter or `_`, followed by any ASCII letters, digits, `_` and `-`.
pub(crate) fn identifier<'a>(input: &mut &'a str) -> ParseResult<&'a str> {
    peek(one_of(|c: char| c.is_ascii_alphabetic() || c == '_')).parse_next(input)?;
    let length = input
        .bytes()
        .take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-')
        .count();
    Ok(input.next_slice(length))
}

pub(crate) fn is_identifier(text: &str) -> bool {
    identifier.parse(text).is_ok()
}

/// The identifier that the text starts with.
pub(super) fn leading_identifier(mut text: &str) -> Option<&str> {
    identifier(&mut text).ok()
}

/// The keyword that the text starts with.
pub(super) fn leading_keyword(text: &str) -> Option<Keyword> {
    Keyword::named(leading_identifier(text)?)
}

/// Whether the text starts with a keyword that is used as one, and not as a field's key or a word of a title.
pub(crate) fn starts_declaration(text: &str) -> bool {
    let Some(keyword) = leading_keyword(text) else { return false };
    let next = text[keyword.as_str().len()..].trim_start_matches([' ', '\t', '\u{a0}']);
    next.starts_with(|c: char| c == '@' || c == '{' || c.is_ascii_digit() || is_quote(c))
        || next.starts_with("every ")
}

/// Unicode's `Pattern_White_Space`.
pub(super) fn is_space(c: char) -> bool {
    matches!(c, '\t'..='\r' | ' ' | '\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}')
}

pub(super) fn is_lookalike_space(c: char) -> bool {
    matches!(
        c,
        '\u{a0}' | '\u{2000}'..='\u{200d}' | '\u{202f}' | '\u{205f}' | '\u{2060}' | '\u{3000}' | '\u{feff}'
    )
}

fn is_lookalike_quote(c: char) -> bool {
    matches!(c, '“' | '”' | '„' | '‘' | '’' | '‚' | '«' | '»')
}

/// Whether the character is a quote of any kind. Only `"` is valid.
pub(super) fn is_quote(c: char) -> bool {
    c == '"' || c == '\'' || is_lookalike_quote(c)
}

/// Whether the character ends an unquoted word.
pub(super) fn ends_word(c: char) -> bool {
    if c.is_ascii() {
        matches!(c, '\t'..='\r' | ' ' | '{' | '}' | '[' | ']' | ',' | ';' | '"' | '!')
    } else {
        is_space(c) || is_lookalike_space(c) || is_lookalike_quote(c)
    }
}

/// Whether an unquoted word is complete when this text follows it.
pub(super) fn is_word_end(following: &str) -> bool {
    following.chars().next().is_none_or(ends_word) || following.starts_with("--")
}

/// The word up to any `--` comment that is attached to it.
pub(super) fn without_comment(word: &str) -> &str {
    word.split_once("--").map_or(word, |(before, _)| before)
}
