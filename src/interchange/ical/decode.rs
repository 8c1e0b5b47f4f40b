//! The steps from the bytes of a file to logical lines. Enter at [`Unfolded::new`].
//!
//! Unfolding comes before the characters are decoded, because a fold may cut a character in two
//! (RFC 5545 §3.1). Each later step runs only if the file needs it.

use super::charset::{self, Charset};
use super::unfolded::Unfolded;
use super::{encoded_values, unfold, vcalendar};

impl Unfolded {
    pub(crate) fn new(bytes: &[u8], charset: Charset) -> Self {
        let mut notes = Vec::new();
        let (bytes, mut charset) = charset::to_ascii_compatible(bytes, charset, &mut notes);
        let mut lines = unfold::unfold(&bytes);
        let mut escaped_lines = Vec::new();
        if lines.has_encoded_values {
            escaped_lines = encoded_values::decode_all(&mut lines, &mut notes);
            // Values that had a charset of their own must not be decoded a second time.
            if str::from_utf8(&lines.bytes).is_ok() {
                charset = Charset::Unknown;
            }
        }
        let text = charset::decode(lines.bytes, charset, &mut notes);
        let unfolded = Self { text, line_numbers: lines.line_numbers, notes };
        if lines.has_vcalendar { vcalendar::translate(unfolded, &escaped_lines) } else { unfolded }
    }
}
