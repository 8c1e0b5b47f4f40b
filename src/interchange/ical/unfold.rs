//! Joining physical lines into logical ones (RFC 5545 §3.1, vCalendar 1.0 §2.1.3). Enter at [`unfold`].
//!
//! A line continues the one before it in three cases: it starts with white space, the one before ends in a
//! soft line break of quoted-printable, or it is unindented base64 in vCalendar.

use super::charset::UTF8_BOM;
use super::dialect::Dialect;
use super::transfer_encoding::{EncodedLine, TransferEncoding};

/// Logical lines whose characters are not decoded yet.
#[derive(Default)]
pub(super) struct RawLines {
    /// One logical line after another, each ended by `\n`.
    pub(super) bytes: Vec<u8>,
    /// For each logical line, the number of the physical line on which it begins.
    pub(super) line_numbers: Vec<u32>,
    /// Some property has an ENCODING or a CHARSET.
    pub(super) has_encoded_values: bool,
    /// Some calendar is vCalendar 1.0.
    pub(super) has_vcalendar: bool,
}

pub(super) fn unfold(bytes: &[u8]) -> RawLines {
    // A file without line feeds has its lines ended by CR alone, as on the classic Mac OS.
    let has_line_feeds = memchr::memchr(b'\n', bytes.trim_ascii_end()).is_some();
    let terminator = if has_line_feeds { b'\n' } else { b'\r' };
    let line_ends = memchr::memchr2_iter(b'\n', terminator, bytes).chain([bytes.len()]);
    let mut unfolder = Unfolder::default();
    unfolder.lines.bytes.reserve(bytes.len() + 1);
    let mut start = 0;
    for (end, line_number) in line_ends.zip(1..) {
        let mut line = &bytes[start..end];
        while let Some(shorter) = line.strip_suffix(b"\r") {
            line = shorter;
        }
        // In files that were concatenated, any line may start with a byte-order mark.
        unfolder.add(line.strip_prefix(UTF8_BOM).unwrap_or(line), line_number);
        start = end + 1;
    }
    unfolder.end_logical_line();
    unfolder.lines
}

#[derive(Default)]
struct Unfolder {
    lines: RawLines,
    /// Where the unfinished logical line begins in `lines.bytes`.
    current_start: usize,
    dialect: Dialect,
    previous_was_blank: bool,
}

impl Unfolder {
    fn add(&mut self, line: &[u8], line_number: u32) {
        if line.is_empty() {
            self.previous_was_blank = true;
            return;
        }
        if self.ends_in_soft_break() && self.continues_quoted_printable(line) {
            let before_break = self.lines.bytes.trim_ascii_end().len() - "=".len();
            self.lines.bytes.truncate(before_break);
            self.lines.bytes.extend_from_slice(line);
        } else if let [b' ' | b'\t', rest @ ..] = line
            && !self.lines.line_numbers.is_empty()
        {
            // vCalendar folds only where the value has a space, so that space is kept.
            let keeps_space = self.dialect == Dialect::VCalendar
                && !self.current().ends_with(b" ")
                && !rest.starts_with(b" ");
            self.lines.bytes.extend_from_slice(if keeps_space { line } else { rest });
        } else if self.continues_base64(line) {
            self.lines.bytes.extend_from_slice(line);
        } else {
            self.end_logical_line();
            self.lines.line_numbers.push(line_number);
            self.lines.bytes.extend_from_slice(line);
        }
        self.previous_was_blank = false;
    }

    /// The unfinished logical line.
    fn current(&self) -> &[u8] {
        &self.lines.bytes[self.current_start..]
    }

    fn is_encoded_as(&self, encoding: TransferEncoding) -> bool {
        EncodedLine::parse(self.current()).is_some_and(|line| line.encoding == encoding)
    }

    /// A soft line break is an `=` at the end of a line, which spaces may follow (RFC 2045 §6.7).
    fn ends_in_soft_break(&self) -> bool {
        const MAX_PADDING: usize = 80;
        let tail = &self.current()[self.current().len().saturating_sub(MAX_PADDING)..];
        tail.trim_ascii_end().ends_with(b"=") && self.is_encoded_as(TransferEncoding::QuotedPrintable)
    }

    /// The line after an `=` does not always continue it. Some programs end a value with a soft line break,
    /// and others fold in the middle of an escape.
    fn continues_quoted_printable(&self, line: &[u8]) -> bool {
        const PROPERTY_STARTS: [&[u8]; 6] = [b"END:V", b"BEGIN:V", b"DTSTART", b"DTEND", b"RRULE:", b"UID:"];
        let is_next_property = PROPERTY_STARTS.iter().any(|start| line.starts_with(start))
            || (self.previous_was_blank && starts_like_a_property(line));
        let is_folded_escape = self.dialect == Dialect::ICalendar && is_fold_before_escape_digits(line);
        !is_next_property && !is_folded_escape
    }

    /// Programs that write vCalendar do not always indent the lines of base64.
    fn continues_base64(&self, line: &[u8]) -> bool {
        self.dialect == Dialect::VCalendar
            && !line.contains(&b':')
            && self.is_encoded_as(TransferEncoding::Base64)
    }

    fn end_logical_line(&mut self) {
        if self.current().is_empty() {
            return;
        }
        self.dialect = Dialect::declared_by(self.current()).unwrap_or(self.dialect);
        self.lines.has_vcalendar |= self.dialect == Dialect::VCalendar;
        self.lines.has_encoded_values |= EncodedLine::parse(self.current()).is_some();
        self.lines.bytes.push(b'\n');
        self.current_start = self.lines.bytes.len();
    }
}

fn starts_like_a_property(line: &[u8]) -> bool {
    let after_name = line.iter().find(|&&byte| !byte.is_ascii_uppercase() && byte != b'-');
    matches!(after_name, Some(b':' | b';'))
}

/// Whether the line is a space and then the hexadecimal digits of a byte that quoted-printable must escape:
/// one beyond ASCII, LF, CR or `=`.
fn is_fold_before_escape_digits(line: &[u8]) -> bool {
    let [b' ', high, low, ..] = line else { return false };
    matches!((high, low), (b'8' | b'9' | b'A'..=b'F', b'0'..=b'9' | b'A'..=b'F') | (b'0', b'A' | b'D') | (b'3', b'D'))
}
