//! The bytes of a file as iCalendar 2.0's logical lines in UTF-8. Enter at [`Unfolded::new`].
//!
//! Unfolding comes first, because a fold may cut a character in two. Each later step runs only if the
//! file needs it.

use super::charset::{self, Charset};
use super::{transfer, unfold, vcalendar};

#[derive(Default)]
pub(crate) struct Unfolded {
    /// One logical line after another, each ended by `\n`.
    text: String,
    /// The line of the file on which each begins.
    numbers: Vec<u32>,
    pub(crate) notes: Vec<Note>,
}

/// Something that was guessed, replaced or dropped in decoding.
pub(crate) struct Note {
    pub(crate) line: usize,
    pub(crate) text: String,
}

impl Unfolded {
    pub(crate) fn new(bytes: &[u8], charset: Charset) -> Self {
        let mut notes = Vec::new();
        let (bytes, mut charset) = charset::to_ascii_compatible(bytes, charset, &mut notes);
        let mut lines = unfold::unfold(&bytes);
        if lines.has_encoded_values {
            lines.bytes = transfer::decode_values(&lines, &mut notes);
            // Values that had a charset of their own must not be decoded a second time.
            if str::from_utf8(&lines.bytes).is_ok() {
                charset = Charset::Unknown;
            }
        }
        let text = charset::decode(lines.bytes, charset, &mut notes);
        let unfolded = Self { text, numbers: lines.numbers, notes };
        if lines.has_vcalendar { vcalendar::translate(unfolded) } else { unfolded }
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.numbers.iter().map(|&number| number as usize).zip(self.text.split('\n'))
    }

    pub(super) fn push(&mut self, number: usize, line: &str) {
        self.numbers.push(u32::try_from(number).unwrap_or(u32::MAX));
        self.text.extend([line, "\n"]);
    }

    pub(super) fn note(&mut self, line: usize, text: impl Into<String>) {
        self.notes.push(Note { line, text: text.into() });
    }
}
