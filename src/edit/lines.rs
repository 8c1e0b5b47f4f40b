//! Finding the lines, spaces and comments around a declaration. All offsets are in bytes.

use crate::diagnostic::Span;
use crate::syntax::{Token, TokenKind, tokens};

pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The line ending that the text uses last, so that new lines match their neighbours.
pub(crate) fn newline(text: &str) -> &'static str {
    match text.rfind('\n') {
        Some(offset) if text[..offset].ends_with('\r') => "\r\n",
        None if text.ends_with('\r') => "\r\n",
        _ => "\n",
    }
}

/// The text with the given line ending throughout.
pub(super) fn with_newlines(text: &str, newline: &str) -> String {
    text.replace("\r\n", "\n").replace('\n', newline)
}

/// The start of the line that holds the offset. The first line starts after any byte order mark.
pub(super) fn line_start(text: &str, offset: usize) -> usize {
    match text[..offset].rfind('\n') {
        Some(line_feed) => line_feed + 1,
        None if text.starts_with(BYTE_ORDER_MARK) => BYTE_ORDER_MARK.len().min(offset),
        None => 0,
    }
}

/// The start of the line before the one that starts at `start`, if there is one.
pub(super) fn previous_line_start(text: &str, start: usize) -> Option<usize> {
    let before = text[..start].strip_suffix('\n')?;
    Some(line_start(text, before.len()))
}

/// The start of the line after the one that holds the offset, or else the end of the text.
pub(super) fn next_line_start(text: &str, offset: usize) -> usize {
    text[offset..].find('\n').map_or(text.len(), |distance| offset + distance + 1)
}

/// The end of the line that holds the offset, before its line ending.
pub(super) fn line_end(text: &str, offset: usize) -> usize {
    offset + text[offset..next_line_start(text, offset)].trim_end_matches(['\r', '\n']).len()
}

/// Whether the text begins with a comment, after any white space.
pub(super) fn is_comment(text: &str) -> bool {
    tokens(text).take_while(|token| token.kind.is_trivia()).any(|token| token.kind == TokenKind::Comment)
}

/// Whether there is a comment anywhere in the text, which must start between two tokens.
pub(super) fn contains_comment(text: &str) -> bool {
    tokens(text).any(|token| token.kind == TokenKind::Comment)
}

/// The first token at or after the offset that is not a space. Its span counts from the offset.
fn token_after_spaces(text: &str, offset: usize) -> Option<Token> {
    tokens(&text[offset..]).find(|token| token.kind != TokenKind::Space)
}

/// Whether only indentation stands before the offset on its line.
pub(super) fn starts_line(text: &str, offset: usize) -> bool {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    before.is_empty() || before == BYTE_ORDER_MARK || before.ends_with('\n')
}

/// The span's whole lines, if nothing shares them but a comment after it.
pub(super) fn own_lines(text: &str, span: Span) -> Option<Span> {
    let ends_line = token_after_spaces(text, span.end())
        .is_none_or(|token| matches!(token.kind, TokenKind::Newline | TokenKind::Comment));
    if !starts_line(text, span.start()) || !ends_line {
        return None;
    }
    Some(Span::new(line_start(text, span.start()), next_line_start(text, span.end())))
}

/// The span with the spaces after it or, if it ends its line, with those before it. Deleting that leaves
/// neither doubled nor trailing spaces.
pub(super) fn with_padding(text: &str, span: Span) -> Span {
    let after_spaces = text[span.end()..].trim_start_matches([' ', '\t']);
    if after_spaces.is_empty() || after_spaces.starts_with(['\r', '\n']) {
        return Span::new(text[..span.start()].trim_end_matches([' ', '\t']).len(), span.end());
    }
    Span::new(span.start(), text.len() - after_spaces.len())
}

/// What to delete to remove a declaration: its lines and the comment on them, if it is alone there.
pub(super) fn removal_span(text: &str, span: Span) -> Span {
    own_lines(text, span).unwrap_or_else(|| with_padding(text, span))
}

/// The start of the comment lines right above the line that starts at `start`. Without any, that is `start`.
pub(super) fn start_of_comments_above(text: &str, mut start: usize) -> usize {
    while let Some(above) = previous_line_start(text, start)
        && is_comment(&text[above..start])
    {
        start = above;
    }
    start
}
