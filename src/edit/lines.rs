//! The lines around a declaration.

use crate::diagnostic::Span;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The line ending that the text uses last, so that new lines match their neighbours.
pub(super) fn newline(text: &str) -> &'static str {
    match text.rfind('\n') {
        Some(at) if text[..at].ends_with('\r') => "\r\n",
        None if text.ends_with('\r') => "\r\n",
        _ => "\n",
    }
}

/// The text with the given line ending throughout.
pub(super) fn with_newlines(text: &str, newline: &str) -> String {
    text.replace("\r\n", "\n").replace('\n', newline)
}

pub(super) fn line_start(text: &str, offset: usize) -> usize {
    let mark = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    text[..offset].rfind('\n').map_or(mark.min(offset), |at| at + 1)
}

/// Just past the line's ending, or the end of the text.
pub(super) fn next_line(text: &str, offset: usize) -> usize {
    text[offset..].find('\n').map_or(text.len(), |at| offset + at + 1)
}

/// Just before the line's ending.
pub(super) fn line_end(text: &str, offset: usize) -> usize {
    offset + text[offset..next_line(text, offset)].trim_end_matches(['\r', '\n']).len()
}

pub(super) fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with(';') || text.starts_with("--")
}

pub(super) fn starts_line(text: &str, offset: usize) -> bool {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    before.is_empty() || before == BYTE_ORDER_MARK || before.ends_with('\n')
}

/// The span's whole lines, if nothing shares them but a comment after it.
pub(super) fn own_lines(text: &str, span: Span) -> Option<Span> {
    let after = text[span.end()..].trim_start_matches([' ', '\t', '\r']);
    let is_alone = starts_line(text, span.start())
        && (after.is_empty() || after.starts_with(['\n', ';']) || after.starts_with("--"));
    is_alone.then(|| Span::new(line_start(text, span.start()), next_line(text, span.end())))
}

/// The span and the spaces that would be doubled without it.
pub(super) fn with_padding(text: &str, span: Span) -> Span {
    let after = &text[span.end()..];
    let trailing = after.len() - after.trim_start_matches([' ', '\t']).len();
    if trailing == after.len() || after[trailing..].starts_with(['\r', '\n']) {
        return Span::new(text[..span.start()].trim_end_matches([' ', '\t']).len(), span.end());
    }
    Span::new(span.start(), span.end() + trailing)
}

/// What to delete to remove a declaration: its lines and the comment on them, if it is alone there.
pub(super) fn removal(text: &str, span: Span) -> Span {
    own_lines(text, span).unwrap_or_else(|| with_padding(text, span))
}

/// Where the comment lines right above an offset begin.
pub(super) fn comments_above(text: &str, line: usize) -> usize {
    let mut start = line;
    while let Some(above) =
        start.checked_sub(1).filter(|&end| text.as_bytes()[end] == b'\n').map(|end| line_start(text, end))
    {
        if !is_comment(&text[above..start]) {
            break;
        }
        start = above;
    }
    start
}
