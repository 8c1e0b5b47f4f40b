//! Splitting text into tokens that leave nothing out, for tools that work on spelling and not on meaning.
//!
//! Enter at [`tokens`]. The parser does not use them, so loading a calendar pays nothing for them. In valid text
//! the two agree on where each comment and string is.

use super::lexical::{
    CONFLICT_MARKERS, ends_word, is_space, is_word_end, leading_identifier, without_comment,
};
use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) kind: TokenKind,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// Only at the start of the text.
    ByteOrderMark,
    /// A first line that starts with `#!`, without its line ending.
    Shebang,
    /// A line that starts with one of git's markers, without its line ending.
    ConflictMarker,
    /// White space within a line.
    Space,
    /// LF or CRLF.
    Newline,
    /// From `;` or `--` up to the line ending.
    Comment,
    /// With its quotes. One that is not closed runs up to the line ending.
    String,
    /// A keyword, one part of a key, or an unquoted value, valid or not. `09:00-10:00` is one word.
    Word,
    /// With its `@`, which may be all of it.
    Name,
    OpenBrace,
    CloseBrace,
    OpenBracket,
    CloseBracket,
    Comma,
    Colon,
    Dot,
    Equals,
    /// The `!` of an alarm.
    Exclamation,
    /// One character that only looks like a space or a quote.
    Lookalike,
}

impl TokenKind {
    /// Whether the parser skips it.
    pub(crate) fn is_trivia(self) -> bool {
        matches!(self, Self::ByteOrderMark | Self::Shebang | Self::Space | Self::Newline | Self::Comment)
    }
}

/// The tokens of any text, valid or not. None is empty, and each starts where the one before it ends.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = Token> + '_ {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let (before, rest) = text.split_at(offset);
        let (kind, length) = next_token(before, rest)?;
        offset += length;
        Some(Token { kind, span: Span::new(before.len(), offset) })
    })
}

/// Each comment of the text, without the spaces at its end.
pub(crate) fn comments_in(text: &str) -> impl Iterator<Item = &str> {
    let comments = tokens(text).filter(|token| token.kind == TokenKind::Comment);
    comments.map(|token| token.span.text(text).trim_end())
}

/// The kind and length of the token that `rest` starts with.
fn next_token(before: &str, rest: &str) -> Option<(TokenKind, usize)> {
    let first = rest.chars().next()?;
    let starts_text = before.is_empty() || before == "\u{feff}";
    let starts_line = starts_text || before.ends_with('\n');
    if starts_line && CONFLICT_MARKERS.iter().any(|marker| rest.starts_with(marker)) {
        return Some((TokenKind::ConflictMarker, line_length(rest)));
    }
    if let Some(kind) = punctuation(first) {
        return Some((kind, 1));
    }
    Some(match first {
        '\u{feff}' if before.is_empty() => (TokenKind::ByteOrderMark, first.len_utf8()),
        '#' if starts_text && rest.starts_with("#!") => (TokenKind::Shebang, line_length(rest)),
        '\n' => (TokenKind::Newline, 1),
        '\r' if rest.starts_with("\r\n") => (TokenKind::Newline, 2),
        ';' => (TokenKind::Comment, line_length(rest)),
        '-' if rest.starts_with("--") => (TokenKind::Comment, line_length(rest)),
        '"' => (TokenKind::String, string_length(rest)),
        '@' => (TokenKind::Name, name_length(rest)),
        _ if is_space(first) => (TokenKind::Space, length_until(rest, |c| !is_space(c))),
        _ if ends_word(first) => (TokenKind::Lookalike, first.len_utf8()),
        _ => (TokenKind::Word, word_length(rest)),
    })
}

fn punctuation(character: char) -> Option<TokenKind> {
    Some(match character {
        '{' => TokenKind::OpenBrace,
        '}' => TokenKind::CloseBrace,
        '[' => TokenKind::OpenBracket,
        ']' => TokenKind::CloseBracket,
        ',' => TokenKind::Comma,
        ':' => TokenKind::Colon,
        '.' => TokenKind::Dot,
        '=' => TokenKind::Equals,
        '!' => TokenKind::Exclamation,
        _ => return None,
    })
}

fn starts_with_line_ending(text: &str) -> bool {
    text.starts_with('\n') || text.starts_with("\r\n")
}

/// The length up to the first such character, or else up to the line ending.
fn length_until(text: &str, is_end: impl Fn(char) -> bool) -> usize {
    let mut characters = text.char_indices();
    let end = characters.find(|&(offset, c)| is_end(c) || starts_with_line_ending(&text[offset..]));
    end.map_or(text.len(), |(offset, _)| offset)
}

fn line_length(text: &str) -> usize {
    text.lines().next().map_or(0, str::len)
}

fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (offset, character) in text.char_indices().skip(1) {
        if starts_with_line_ending(&text[offset..]) {
            return offset;
        }
        if character == '"' && !is_escaped {
            return offset + 1;
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    text.len()
}

/// A name takes its dots along, even one that nothing follows yet.
fn name_length(text: &str) -> usize {
    let mut length = "@".len();
    while let Some(part) = leading_identifier(&text[length..]) {
        length += part.len();
        if !text[length..].starts_with('.') {
            break;
        }
        length += ".".len();
    }
    length
}

/// Within an identifier `--` is two hyphens, and anywhere else in a word it starts a comment. An identifier also
/// ends at the punctuation of a field, which a time may contain.
fn word_length(text: &str) -> usize {
    let identifier_length = leading_identifier(text).map_or(0, str::len);
    let rest = &text[identifier_length..];
    if identifier_length > 0 && (is_word_end(rest) || rest.starts_with([':', '.', '=', '@'])) {
        return identifier_length;
    }
    identifier_length + without_comment(&rest[..length_until(rest, ends_word)]).len()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::TokenKind::{self, *};
    use super::tokens;

    fn without_spaces(text: &str) -> Vec<(TokenKind, &str)> {
        let visible = tokens(text).filter(|token| token.kind != Space);
        visible.map(|token| (token.kind, token.span.text(text))).collect()
    }

    #[test]
    fn a_declaration_is_split_as_the_parser_reads_it() {
        let text = "event@a.b 09:00-10:00 \"a;\\\"b\" !5m {x.y:=[1,-2]} ; c\r\n";
        let expected = [
            (Word, "event"),
            (Name, "@a.b"),
            (Word, "09:00-10:00"),
            (String, "\"a;\\\"b\""),
            (Exclamation, "!"),
            (Word, "5m"),
            (OpenBrace, "{"),
            (Word, "x"),
            (Dot, "."),
            (Word, "y"),
            (Colon, ":"),
            (Equals, "="),
            (OpenBracket, "["),
            (Word, "1"),
            (Comma, ","),
            (Word, "-2"),
            (CloseBracket, "]"),
            (CloseBrace, "}"),
            (Comment, "; c"),
            (Newline, "\r\n"),
        ];
        assert_eq!(without_spaces(text), expected);
    }

    #[test]
    fn two_hyphens_start_a_comment_except_within_an_identifier() {
        assert_eq!(without_spaces("a--b @c--d"), [(Word, "a--b"), (Name, "@c--d")]);
        assert_eq!(without_spaces("1h--b"), [(Word, "1h"), (Comment, "--b")]);
        assert_eq!(without_spaces("Asia/Tokyo--b"), [(Word, "Asia/Tokyo"), (Comment, "--b")]);
    }

    #[test]
    fn half_typed_text_and_special_lines_have_tokens() {
        let expected = [
            (ByteOrderMark, "\u{feff}"),
            (Shebang, "#!/bin/x"),
            (Newline, "\n"),
            (ConflictMarker, "<<<<<<< HEAD"),
            (Newline, "\n"),
            (Name, "@"),
            (Lookalike, "“"),
            (String, "\"open\\"),
            (Newline, "\r\n"),
        ];
        assert_eq!(without_spaces("\u{feff}#!/bin/x\n<<<<<<< HEAD\n@ “ \"open\\\r\n"), expected);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(256))]

        #[test]
        fn tokens_tile_any_text(text in "([-a1 \t\r\n;\"\\\\@.:=!#{}é“\u{a0}\u{feff}]|=======|.){0,40}") {
            let mut end = 0;
            for token in tokens(&text).take(text.len() + 1) {
                prop_assert_eq!(token.span.start(), end);
                prop_assert!(!token.span.text(&text).is_empty());
                end = token.span.end();
            }
            prop_assert_eq!(end, text.len());
        }
    }
}
