//! Decoding bytes as characters, in the encoding that the user chose, that a mail declared, or that is
//! guessed. Enter at [`decode`].
//!
//! A *legacy* encoding is any but UTF-8, which is the default of iCalendar (RFC 5545 §3.1.4).

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};

use super::guess::guess_encoding;
use super::unfolded::DecodingNote;
use crate::syntax::detect_utf16;

pub(super) const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";
/// How many lines that are not UTF-8 a guess is based on.
const MAX_SAMPLE_LINES: usize = 1000;

/// What is known of a text's encoding from outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Charset {
    Unknown,
    /// The mail that the text came in names this encoding.
    Declared(&'static Encoding),
    /// The user named this encoding.
    Chosen(&'static Encoding),
}

#[derive(Debug, thiserror::Error)]
#[error(
    "no such encoding is known; some are utf-8, windows-1252, windows-1251, iso-8859-2, shift_jis and gbk"
)]
pub(crate) struct UnknownEncoding;

impl Charset {
    /// Takes the labels of the WHATWG Encoding Standard, and the usual other ways to write them.
    pub(crate) fn chosen(name: &str) -> Result<Self, UnknownEncoding> {
        let name = name.to_ascii_lowercase();
        // The standard knows the East Asian code pages of Windows only by their names.
        let code_page = name
            .replace("cp", "windows-")
            .replace("932", "31j")
            .replace("windows-936", "gbk")
            .replace("windows-950", "big5");
        let spellings = [name.replace('_', "-"), name.replace(['-', '_'], ""), code_page, name];
        let known = spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        known.map(Self::Chosen).ok_or(UnknownEncoding)
    }

    /// A label of UTF-8 or ASCII counts as unknown. UTF-8 is tried anyway, and ASCII is what mail programs
    /// declare when they do not know.
    pub(crate) fn declared(label: &[u8]) -> Self {
        match Encoding::for_label_no_replacement(label) {
            Some(encoding) if encoding != UTF_8 && !label.to_ascii_lowercase().ends_with(b"ascii") => {
                Self::Declared(encoding)
            }
            _ => Self::Unknown,
        }
    }
}

/// Converts to UTF-8 what cannot be split into lines as it is, such as UTF-16. Returns the bytes with the
/// charset that still applies to them. A byte-order mark takes precedence over `charset`.
pub(super) fn to_ascii_compatible<'a>(
    bytes: &'a [u8],
    charset: Charset,
    notes: &mut Vec<DecodingNote>,
) -> (Cow<'a, [u8]>, Charset) {
    let encoding = if let Some(utf16) = detect_utf16(bytes) {
        utf16
    } else if bytes.starts_with(UTF8_BOM) && str::from_utf8(bytes).is_ok() {
        return (bytes.into(), Charset::Unknown);
    } else if let Charset::Declared(encoding) | Charset::Chosen(encoding) = charset
        && !encoding.is_ascii_compatible()
    {
        encoding
    } else {
        return (bytes.into(), charset);
    };
    let (text, has_errors) = encoding.decode_with_bom_removal(bytes);
    if has_errors {
        notes.push(replacement_note(encoding));
    }
    (text.into_owned().into_bytes().into(), Charset::Unknown)
}

/// Decodes logical lines. In a file that is only partly UTF-8, that part is still read as UTF-8.
pub(super) fn decode(bytes: Vec<u8>, charset: Charset, notes: &mut Vec<DecodingNote>) -> String {
    let text = match String::from_utf8(bytes) {
        Ok(text) => text,
        Err(error) => return decode_mixed(error.as_bytes(), charset, notes),
    };
    match charset {
        Charset::Unknown => text,
        Charset::Declared(encoding) => decode_as_declared(text.as_bytes(), encoding, notes),
        Charset::Chosen(encoding) if text.is_ascii() || encoding == UTF_8 => text,
        Charset::Chosen(encoding) => {
            let note =
                format!("the file is read as {}, as asked, though it seems to be UTF-8", encoding.name());
            notes.push(DecodingNote::about_file(note));
            decode_as(text.as_bytes(), encoding, notes)
        }
    }
}

/// Ignores the label of a single-byte encoding if the bytes are valid UTF-8. That almost never happens by
/// chance, whereas wrong labels are common.
pub(super) fn decode_as_declared(
    bytes: &[u8],
    encoding: &'static Encoding,
    notes: &mut Vec<DecodingNote>,
) -> String {
    match str::from_utf8(bytes) {
        Ok(text) if encoding.is_single_byte() && !text.is_ascii() => {
            let note = format!("text that is labelled {} is UTF-8, and is read so", encoding.name());
            notes.push(DecodingNote::about_file(note));
            text.to_owned()
        }
        _ => decode_as(bytes, encoding, notes),
    }
}

fn decode_as(bytes: &[u8], encoding: &'static Encoding, notes: &mut Vec<DecodingNote>) -> String {
    let (text, has_errors) = encoding.decode_without_bom_handling(bytes);
    if has_errors {
        notes.push(replacement_note(encoding));
    }
    text.into_owned()
}

/// Decides between UTF-8 and a legacy encoding line by line, because files get concatenated, and edited by
/// programs that disagree about the encoding.
fn decode_mixed(bytes: &[u8], charset: Charset, notes: &mut Vec<DecodingNote>) -> String {
    let file_counts = Utf8Counts::of(bytes);
    let is_mostly_utf8 = file_counts.reaches_ratio(1);
    // A little of any legacy text is valid UTF-8 by chance. So where legacy text is expected, a line needs
    // more evidence to count as UTF-8.
    let utf8_ratio = if is_mostly_utf8 && charset == Charset::Unknown { 1 } else { 3 };
    let encoding = match charset {
        Charset::Declared(encoding) | Charset::Chosen(encoding) => encoding,
        Charset::Unknown => {
            let encoding = guess_encoding(legacy_samples(bytes, utf8_ratio));
            let subject =
                if file_counts.characters > 0 && is_mostly_utf8 { "some of the file" } else { "the file" };
            notes.push(DecodingNote::about_file(format!(
                "{subject} is not UTF-8, and is read as {}; if that guess is wrong, import it with --encoding NAME",
                encoding.name()
            )));
            encoding
        }
    };
    // A short word in a Chinese or Korean encoding can be valid UTF-8 too, but then only as characters of
    // two bytes.
    let may_be_utf8_by_chance = |line: &[u8]| {
        const FIRST_OF_THREE_BYTES: u8 = 0xe0;
        !encoding.is_single_byte() && !is_mostly_utf8 && line.iter().all(|&byte| byte < FIRST_OF_THREE_BYTES)
    };

    let mut text = String::with_capacity(bytes.len());
    let mut has_errors = false;
    let mut decode_legacy = |bytes: &[u8]| {
        let (decoded, had_errors) = encoding.decode_without_bom_handling(bytes);
        has_errors |= had_errors;
        decoded.into_owned()
    };
    for line in lines_of(bytes) {
        if Utf8Counts::of(line).reaches_ratio(utf8_ratio) && !may_be_utf8_by_chance(line) {
            for chunk in line.utf8_chunks() {
                text.push_str(chunk.valid());
                text.push_str(&decode_legacy(chunk.invalid()));
            }
        } else {
            text.push_str(&decode_legacy(line));
        }
    }
    if has_errors {
        notes.push(replacement_note(encoding));
    }
    text
}

fn lines_of(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

/// The lines that have legacy text. Their UTF-8 characters are removed, because they would mislead a guess.
fn legacy_samples(bytes: &[u8], utf8_ratio: usize) -> impl Iterator<Item = Vec<u8>> {
    let invalid_lines = lines_of(bytes).filter(|line| str::from_utf8(line).is_err()).take(MAX_SAMPLE_LINES);
    invalid_lines.map(move |line| {
        if Utf8Counts::of(line).reaches_ratio(utf8_ratio) {
            without_utf8_characters(line)
        } else {
            line.to_vec()
        }
    })
}

fn without_utf8_characters(line: &[u8]) -> Vec<u8> {
    let mut kept = Vec::new();
    for chunk in line.utf8_chunks() {
        kept.extend(chunk.valid().bytes().filter(u8::is_ascii));
        kept.extend_from_slice(chunk.invalid());
    }
    kept
}

/// The evidence for and against some bytes being UTF-8. ASCII is neither.
#[derive(Default)]
struct Utf8Counts {
    /// Valid characters beyond ASCII.
    characters: usize,
    invalid_bytes: usize,
}

impl Utf8Counts {
    fn of(bytes: &[u8]) -> Self {
        let mut counts = Self::default();
        for chunk in bytes.utf8_chunks() {
            counts.characters += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            counts.invalid_bytes += chunk.invalid().len();
        }
        counts
    }

    /// Whether there are at least so many valid characters for each invalid byte.
    fn reaches_ratio(&self, ratio: usize) -> bool {
        self.characters >= self.invalid_bytes * ratio
    }
}

fn replacement_note(encoding: &'static Encoding) -> DecodingNote {
    DecodingNote::about_file(format!("bytes that are not {} are replaced by \u{fffd}", encoding.name()))
}
