//! Physical lines to logical ones (RFC 5545 §3.1, vCalendar 1.0 §2.1.3). Enter at [`unfold`].

use super::transfer::{Head, TransferEncoding};

/// Logical lines whose characters are not decoded yet.
#[derive(Default)]
pub(super) struct RawLines {
    /// One after another, each ended by `\n`.
    pub(super) bytes: Vec<u8>,
    /// The line of the file on which each begins.
    pub(super) numbers: Vec<u32>,
    /// Some property has an encoding or a charset of its own.
    pub(super) has_encoded_values: bool,
    /// Some calendar is vCalendar 1.0.
    pub(super) has_vcalendar: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Dialect {
    #[default]
    ICalendar,
    VCalendar,
}

impl Dialect {
    /// The dialect that holds from this line on, if the line sets one.
    pub(super) fn set_by(line: &[u8]) -> Option<Self> {
        let (name, value) = line.split_at_checked("VERSION:".len())?;
        let dialect = || if value.trim_ascii() == b"1.0" { Self::VCalendar } else { Self::ICalendar };
        name.eq_ignore_ascii_case(b"VERSION:").then(dialect)
    }
}

pub(super) fn unfold(bytes: &[u8]) -> RawLines {
    let has_line_feeds = memchr::memchr(b'\n', bytes.trim_ascii_end()).is_some();
    let line_end = if has_line_feeds { b'\n' } else { b'\r' };
    let ends = memchr::memchr2_iter(b'\n', line_end, bytes).chain([bytes.len()]);
    let (mut unfolder, mut start) = (Unfolder::default(), 0);
    unfolder.lines.bytes.reserve(bytes.len() + 1);
    for (end, number) in ends.zip(1..) {
        let mut line = &bytes[start..end];
        while let Some(shorter) = line.strip_suffix(b"\r") {
            line = shorter;
        }
        unfolder.add(line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line), number);
        start = end + 1;
    }
    unfolder.end_line();
    unfolder.lines
}

#[derive(Default)]
struct Unfolder {
    lines: RawLines,
    /// Where the logical line that is still growing begins.
    start: usize,
    dialect: Dialect,
    follows_blank: bool,
}

impl Unfolder {
    fn add(&mut self, line: &[u8], number: u32) {
        let follows_blank = std::mem::replace(&mut self.follows_blank, line.is_empty());
        match line {
            [] => {}
            _ if self.is_after_soft_break(line, follows_blank) => {
                let before_break = self.lines.bytes.trim_ascii_end().len() - "=".len();
                self.lines.bytes.truncate(before_break);
                self.lines.bytes.extend_from_slice(line);
            }
            [b' ' | b'\t', rest @ ..] if !self.lines.numbers.is_empty() => {
                // vCalendar folds only at a space, which stays part of the value.
                let keeps_space = self.dialect == Dialect::VCalendar
                    && !self.current().ends_with(b" ")
                    && !rest.starts_with(b" ");
                self.lines.bytes.extend_from_slice(if keeps_space { line } else { rest });
            }
            _ if self.is_more_base64(line) => self.lines.bytes.extend_from_slice(line),
            _ => {
                self.end_line();
                self.lines.numbers.push(number);
                self.lines.bytes.extend_from_slice(line);
            }
        }
    }

    fn current(&self) -> &[u8] {
        &self.lines.bytes[self.start..]
    }

    fn is_encoded_as(&self, encoding: TransferEncoding) -> bool {
        Head::of_encoded(self.current()).is_some_and(|head| head.encoding == Some(encoding))
    }

    /// Quoted-printable goes on after a line that ends in `=`, whatever spaces pad it (RFC 2045 §6.7).
    fn is_after_soft_break(&self, line: &[u8], follows_blank: bool) -> bool {
        const MOST_PADDING: usize = 80;
        let tail = &self.current()[self.current().len().saturating_sub(MOST_PADDING)..];
        if !tail.trim_ascii_end().ends_with(b"=") || !self.is_encoded_as(TransferEncoding::QuotedPrintable) {
            return false;
        }
        // Some programs end a value with a soft break, and others fold in the middle of an escape.
        let is_next_property = [&b"END:V"[..], b"BEGIN:V", b"DTSTART", b"DTEND", b"RRULE:", b"UID:"]
            .iter()
            .any(|name| line.starts_with(name))
            || (follows_blank && seems_a_property(line));
        let is_folded_escape = self.dialect == Dialect::ICalendar
            && matches!(
                line,
                [b' ', b'8' | b'9' | b'A'..=b'F', b'0'..=b'9' | b'A'..=b'F', ..]
                    | [b' ', b'0', b'A' | b'D', ..]
                    | [b' ', b'3', b'D', ..]
            );
        !is_next_property && !is_folded_escape
    }

    /// vCalendar's writers do not always indent the lines of base64.
    fn is_more_base64(&self, line: &[u8]) -> bool {
        self.dialect == Dialect::VCalendar
            && !line.contains(&b':')
            && self.is_encoded_as(TransferEncoding::Base64)
    }

    fn end_line(&mut self) {
        if self.current().is_empty() {
            return;
        }
        self.dialect = Dialect::set_by(self.current()).unwrap_or(self.dialect);
        self.lines.has_vcalendar |= self.dialect == Dialect::VCalendar;
        self.lines.has_encoded_values |= Head::of_encoded(self.current()).is_some();
        self.lines.bytes.push(b'\n');
        self.start = self.lines.bytes.len();
    }
}

fn seems_a_property(line: &[u8]) -> bool {
    let after_name = line.iter().find(|&&byte| !byte.is_ascii_uppercase() && byte != b'-');
    matches!(after_name, Some(b':' | b';'))
}
