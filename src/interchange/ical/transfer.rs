//! Values in quoted-printable or base64, or with a charset of their own (vCalendar 1.0 §2.1.5 and §2.1.6,
//! RFC 5545 §3.2.7). Enter at [`decode_values`].

use encoding_rs::Encoding;
use mail_parser::decoders::base64::base64_decode;
use mail_parser::decoders::quoted_printable::quoted_printable_decode_char;

use super::charset::{self, Charset};
use super::decode::Note;
use super::unfold::{Dialect, RawLines};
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TransferEncoding {
    /// 7bit and 8bit, which change nothing.
    Identity,
    QuotedPrintable,
    Base64,
}

impl TransferEncoding {
    pub(crate) fn named(name: &[u8]) -> Option<Self> {
        let names = [
            ("7BIT", Self::Identity),
            ("8BIT", Self::Identity),
            ("QUOTED-PRINTABLE", Self::QuotedPrintable),
            ("BASE64", Self::Base64),
            ("B", Self::Base64),
        ];
        names.into_iter().find(|(known, _)| is(name, known)).map(|(_, encoding)| encoding)
    }

    /// `None` if the bytes are not in this encoding.
    pub(crate) fn decode(self, bytes: &[u8]) -> Option<Vec<u8>> {
        match self {
            Self::Identity => Some(bytes.to_vec()),
            Self::QuotedPrintable => Some(decode_quoted_printable(bytes)),
            Self::Base64 => base64_decode(bytes),
        }
    }
}

/// An `=` that begins no escape stands for itself, as RFC 2045 §6.7 advises. The mail parser would give up.
fn decode_quoted_printable(mut rest: &[u8]) -> Vec<u8> {
    let mut decoded = Vec::with_capacity(rest.len());
    while let Some(at) = memchr::memchr(b'=', rest) {
        decoded.extend_from_slice(&rest[..at]);
        rest = &rest[at + 1..];
        let padding = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r')).count();
        if let [high, low, after @ ..] = rest
            && let Some(byte) = quoted_printable_decode_char(*high, *low)
        {
            decoded.push(byte);
            rest = after;
        } else if let [b'\n', after @ ..] | after @ [] = &rest[padding..] {
            rest = after;
        } else {
            decoded.push(b'=');
        }
    }
    decoded.extend_from_slice(rest);
    decoded
}

/// What comes before the value of a content line.
#[derive(Default)]
pub(super) struct Head<'a> {
    /// With the colon.
    length: usize,
    pub(super) encoding: Option<TransferEncoding>,
    charset: Option<&'a [u8]>,
}

impl<'a> Head<'a> {
    /// `None` unless it names an encoding or a charset. This runs on every line, and allocates nothing.
    pub(super) fn of_encoded(line: &'a [u8]) -> Option<Self> {
        /// Each soft break asks again, so the search must not grow with the line.
        const LONGEST: usize = 1024;
        let line = &line[..line.len().min(LONGEST)];
        if line[memchr::memchr2(b';', b':', line)?] == b':' {
            return None;
        }
        let text = split_unquoted(line, b':').next().filter(|text| text.len() < line.len())?;
        let mut head = Self { length: text.len() + 1, ..Self::default() };
        for parameter in split_unquoted(text, b';').skip(1) {
            head.encoding = encoding_in(parameter).or(head.encoding);
            head.charset = value_of(parameter, "CHARSET").or(head.charset);
        }
        (head.encoding.is_some() || head.charset.is_some()).then_some(head)
    }
}

/// The same lines, with such values decoded and the parameters that said so taken away.
pub(super) fn decode_values(lines: &RawLines, notes: &mut Vec<Note>) -> Vec<u8> {
    let (mut decoded, mut dialect) = (Vec::with_capacity(lines.bytes.len()), Dialect::default());
    for (line, &number) in lines.bytes.split(|&byte| byte == b'\n').zip(&lines.numbers) {
        dialect = Dialect::set_by(line).unwrap_or(dialect);
        let mut note = |text| notes.push(Note { line: number as usize, text });
        let plain = Head::of_encoded(line).and_then(|head| decode_line(line, &head, dialect, &mut note));
        decoded.extend_from_slice(plain.as_deref().unwrap_or(line));
        decoded.push(b'\n');
    }
    decoded
}

/// `None` leaves the line as it is.
fn decode_line(
    line: &[u8],
    head: &Head<'_>,
    dialect: Dialect,
    note: &mut dyn FnMut(String),
) -> Option<Vec<u8>> {
    let pieces: Vec<&[u8]> = split_unquoted(&line[..head.length - 1], b';').collect();
    let name = String::from_utf8_lossy(pieces.first()?).trim().to_ascii_uppercase();
    let encoding = head.encoding.unwrap_or(TransferEncoding::Identity);
    let is_text = TEXT_PROPERTIES.contains(&name.as_str())
        || head.charset.is_some()
        || pieces.iter().any(|piece| value_of(piece, "VALUE").is_some_and(|kind| is(kind, "TEXT")));
    if name == "ATTACH" || (encoding == TransferEncoding::Base64 && !is_text) {
        return None;
    }
    let Some(mut value) = encoding.decode(&line[head.length..]) else {
        note(format!("this {} is not valid base64, and is kept as it is written", excerpt(&name)));
        return None;
    };
    if let Some(label) = head.charset {
        value = in_charset(value, label, note);
    }
    let kept = pieces
        .into_iter()
        .filter(|piece| encoding_in(piece).is_none() && value_of(piece, "CHARSET").is_none());
    let mut plain = kept.collect::<Vec<_>>().join(&b';');
    plain.push(b':');
    // In iCalendar, quoted-printable wraps a value that is escaped already.
    let is_literal = encoding == TransferEncoding::Base64
        || (encoding == TransferEncoding::QuotedPrintable && dialect == Dialect::VCalendar);
    push_escaped(&mut plain, &value, is_literal);
    Some(plain)
}

/// UTF-8, unless the label is of no use. Then the value is decoded with the rest of the file.
fn in_charset(value: Vec<u8>, label: &[u8], note: &mut dyn FnMut(String)) -> Vec<u8> {
    if Encoding::for_label_no_replacement(label).is_none() && !value.is_ascii() {
        note(format!(
            "the CHARSET `{}` is unknown, and is ignored",
            excerpt(&String::from_utf8_lossy(label))
        ));
    }
    let Charset::Declared(encoding) = Charset::declared(label) else { return value };
    let mut notes = Vec::new();
    let text = charset::decode_as_declared(&value, encoding, &mut notes);
    notes.into_iter().for_each(|said| note(said.text));
    text.into_bytes()
}

/// Writes line breaks as `\n`. In a literal value, a `\n` that is there already is no line break.
fn push_escaped(line: &mut Vec<u8>, mut value: &[u8], is_literal: bool) {
    loop {
        let (written, rest): (&[u8], _) = match value {
            [] => return,
            [b'\r', b'\n', rest @ ..] | [b'\r' | b'\n', rest @ ..] => (b"\\n", rest),
            [b'\\', b'\\', rest @ ..] => (b"\\\\", rest),
            [b'\\', b'\r' | b'\n', ..] => (b"\\\\", &value[1..]),
            [b'\\', b'n' | b'N', ..] if is_literal => (b"\\\\", &value[1..]),
            [_, rest @ ..] => (&value[..1], rest),
        };
        line.extend_from_slice(written);
        value = rest;
    }
}

/// vCalendar lets a parameter go without its name.
fn encoding_in(parameter: &[u8]) -> Option<TransferEncoding> {
    TransferEncoding::named(value_of(parameter, "ENCODING").unwrap_or(parameter))
}

fn value_of<'a>(parameter: &'a [u8], name: &str) -> Option<&'a [u8]> {
    let (own, value) = parameter.split_at(memchr::memchr(b'=', parameter)?);
    is(own, name).then(|| match value[1..].trim_ascii() {
        [b'"', quoted @ .., b'"'] => quoted,
        bare => bare,
    })
}

fn is(word: &[u8], expected: &str) -> bool {
    word.trim_ascii().eq_ignore_ascii_case(expected.as_bytes())
}

fn split_unquoted(text: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    text.split(move |&byte| {
        is_quoted ^= byte == b'"';
        byte == separator && !is_quoted
    })
}
