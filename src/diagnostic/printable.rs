//! Putting text from files and users into our own output. Enter at [`printable`].

use std::borrow::Cow;

/// The text on one line, with a visible substitute for every character that a terminal would take as a command.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) || text.chars().all(|c| substitute(c).is_none()) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.chars().map(|c| substitute(c).unwrap_or(c)).collect())
}

fn substitute(c: char) -> Option<char> {
    const CONTROL_PICTURES: u32 = 0x2400;
    match c {
        '\t' => Some(' '),
        '\n' | '\u{2028}' | '\u{2029}' => Some('↵'),
        '\0'..='\u{1f}' => char::from_u32(CONTROL_PICTURES + u32::from(c)),
        // DEL, the C1 controls, and the bidirectional controls, which could reorder the digits of a time.
        '\u{7f}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => Some('\u{fffd}'),
        _ => None,
    }
}

/// The text, shortened with `…` if it is too long to quote in a message.
pub(crate) fn excerpt(text: &str) -> Cow<'_, str> {
    const MAX_CHARS: usize = 160;
    match text.char_indices().nth(MAX_CHARS) {
        Some((cut, _)) => Cow::Owned(format!("{}…", &text[..cut])),
        None => Cow::Borrowed(text),
    }
}

/// A count with its noun, such as `1 error` or `2 errors`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escape_sequences_and_line_breaks_are_shown_not_obeyed() {
        assert_eq!(printable("a\u{1b}[2J\u{9b}b\nc\u{202e}"), "a␛[2J�b↵c�");
    }

    #[test]
    fn joined_emoji_and_accents_are_left_alone() {
        assert_eq!(printable("👩‍👩‍👧 e\u{301} 会議"), "👩‍👩‍👧 e\u{301} 会議");
    }
}
