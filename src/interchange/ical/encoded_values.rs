//! Decoding values that are in quoted-printable or base64, or have a charset of their own (vCalendar 1.0
//! §2.1.5 and §2.1.6, RFC 5545 §3.2.7). Enter at [`decode_all`].

use encoding_rs::Encoding;

use super::charset::{self, Charset};
use super::dialect::{Dialect, escape_vcalendar_backslashes, is_vcalendar_text};
use super::transfer_encoding::{EncodedLine, TransferEncoding};
use super::unfold::RawLines;
use super::unfolded::DecodingNote;
use crate::diagnostic::excerpt;

/// Base64 in any other property may be a picture or a sound, unless its parameters say that it is text.
const TEXT_PROPERTIES: [&str; 9] = [
    "SUMMARY",
    "DESCRIPTION",
    "LOCATION",
    "COMMENT",
    "CATEGORIES",
    "RESOURCES",
    "CONTACT",
    "URL",
    "X-ALT-DESC",
];

/// Replaces each encoded text by an ordinary TEXT value, and removes its ENCODING and CHARSET.
///
/// Returns, in order, the numbers of the lines that were in quoted-printable or base64. Those now have
/// iCalendar's escapes, whichever dialect the file is in.
pub(super) fn decode_all(lines: &mut RawLines, notes: &mut Vec<DecodingNote>) -> Vec<usize> {
    let mut escaped_lines = Vec::new();
    let mut output = Vec::with_capacity(lines.bytes.len());
    let mut dialect = Dialect::default();
    for (line, &line_number) in lines.bytes.split(|&byte| byte == b'\n').zip(&lines.line_numbers) {
        dialect = Dialect::declared_by(line).unwrap_or(dialect);
        let mut add_note = |text| notes.push(DecodingNote { line: line_number as usize, text });
        if let Some(encoded) = EncodedLine::parse(line)
            && holds_text(&encoded)
            && let Some(value) = decode_value(&encoded, &mut add_note)
        {
            output.extend(encoded.prefix_without_encoding());
            push_value(&mut output, &value, &encoded, dialect);
            if encoded.encoding != TransferEncoding::Identity {
                escaped_lines.push(line_number as usize);
            }
        } else {
            output.extend_from_slice(line);
        }
        output.push(b'\n');
    }
    lines.bytes = output;
    escaped_lines
}

fn holds_text(line: &EncodedLine<'_>) -> bool {
    let name = line.name();
    if name == "ATTACH" {
        return false;
    }
    line.encoding != TransferEncoding::Base64
        || TEXT_PROPERTIES.contains(&name.as_str())
        || line.charset.is_some()
        || line.has_value_type_text()
}

fn decode_value(line: &EncodedLine<'_>, add_note: &mut dyn FnMut(String)) -> Option<Vec<u8>> {
    let Some(value) = line.encoding.decode(line.value) else {
        add_note(format!("this {} is not valid base64, and is kept as it is written", excerpt(&line.name())));
        return None;
    };
    match line.charset {
        Some(label) => Some(to_utf8(value, label, add_note)),
        None => Some(value),
    }
}

/// If the label names no legacy encoding, the value is returned as it is, to be decoded with the whole file.
fn to_utf8(value: Vec<u8>, label: &[u8], add_note: &mut dyn FnMut(String)) -> Vec<u8> {
    if Encoding::for_label_no_replacement(label).is_none() && !value.is_ascii() {
        let label = String::from_utf8_lossy(label);
        add_note(format!("the CHARSET `{}` is unknown, and is ignored", excerpt(&label)));
    }
    let Charset::Declared(encoding) = Charset::declared(label) else { return value };
    let mut notes = Vec::new();
    let text = charset::decode_as_declared(&value, encoding, &mut notes);
    for note in notes {
        add_note(note.text);
    }
    text.into_bytes()
}

fn push_value(output: &mut Vec<u8>, value: &[u8], line: &EncodedLine<'_>, dialect: Dialect) {
    if dialect == Dialect::VCalendar
        && line.encoding != TransferEncoding::Identity
        && is_vcalendar_text(&line.name())
        && let Ok(text) = str::from_utf8(value)
    {
        push_escaped(output, escape_vcalendar_backslashes(text).as_bytes(), Backslashes::Escapes);
    } else {
        push_escaped(output, value, Backslashes::of(line.encoding, dialect));
    }
}

/// What the backslashes in a decoded value mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Backslashes {
    /// They are iCalendar's escapes, because the value was escaped before it was encoded.
    Escapes,
    /// `\n` is a backslash and a letter, because the encoding has a way of its own to write a line break.
    NoLineBreaks,
}

impl Backslashes {
    fn of(encoding: TransferEncoding, dialect: Dialect) -> Self {
        match (encoding, dialect) {
            (TransferEncoding::Identity, _) | (TransferEncoding::QuotedPrintable, Dialect::ICalendar) => {
                Self::Escapes
            }
            _ => Self::NoLineBreaks,
        }
    }
}

/// Appends the value with its line breaks written as `\n`. A backslash is doubled only where it would
/// otherwise be misread, because in an encoding such as Shift_JIS that byte can be half of a character.
fn push_escaped(line: &mut Vec<u8>, mut value: &[u8], backslashes: Backslashes) {
    const LINE_BREAK: &[u8] = br"\n";
    const BACKSLASH: &[u8] = br"\\";
    loop {
        let (escaped, rest) = match value {
            [] => return,
            [b'\r', b'\n', rest @ ..] | [b'\r' | b'\n', rest @ ..] => (LINE_BREAK, rest),
            [b'\\', b'\\', rest @ ..] => (BACKSLASH, rest),
            [b'\\', b'\r' | b'\n', ..] => (BACKSLASH, &value[1..]),
            [b'\\', b'n' | b'N', ..] if backslashes != Backslashes::Escapes => (BACKSLASH, &value[1..]),
            _ => value.split_at(1),
        };
        line.extend_from_slice(escaped);
        value = rest;
    }
}
