//! Bytes to characters: as the user chose, as declared, or by a guess. Enter at [`decode`].

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};

use super::decode::Note;
use super::guess::guess;
use crate::syntax::utf16_flavour;

/// What is known of a text's encoding from outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Charset {
    Unknown,
    /// By the mail that it came in.
    Declared(&'static Encoding),
    /// By the user.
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
        let windows = name.replace("cp", "windows-").replace("932", "31j").replace("windows-936", "gbk");
        let spellings = [
            name.replace('_', "-"),
            name.replace(['-', '_'], ""),
            windows.replace("windows-950", "big5"),
            name,
        ];
        let known = spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        known.map(Self::Chosen).ok_or(UnknownEncoding)
    }

    /// UTF-8 is tried anyway, and ASCII is what mailers declare when they do not know.
    pub(crate) fn declared(label: &[u8]) -> Self {
        match Encoding::for_label_no_replacement(label) {
            Some(encoding) if encoding != UTF_8 && !label.to_ascii_lowercase().ends_with(b"ascii") => {
                Self::Declared(encoding)
            }
            _ => Self::Unknown,
        }
    }
}

/// Makes UTF-8 of what cannot be split into lines as it is, such as UTF-16. A byte-order mark outranks all.
pub(super) fn to_ascii_compatible<'a>(
    bytes: &'a [u8],
    charset: Charset,
    notes: &mut Vec<Note>,
) -> (Cow<'a, [u8]>, Charset) {
    let encoding = match (utf16_flavour(bytes), charset) {
        (Some(encoding), _) => encoding,
        _ if bytes.starts_with(b"\xef\xbb\xbf") && str::from_utf8(bytes).is_ok() => {
            return (bytes.into(), Charset::Unknown);
        }
        (_, Charset::Declared(encoding) | Charset::Chosen(encoding)) if !encoding.is_ascii_compatible() => {
            encoding
        }
        _ => return (bytes.into(), charset),
    };
    let (text, has_errors) = encoding.decode_with_bom_removal(bytes);
    notes.extend(has_errors.then(|| replaced(encoding)));
    (text.into_owned().into_bytes().into(), Charset::Unknown)
}

/// Decodes logical lines. What is UTF-8 among bytes that are not stays as it is.
pub(super) fn decode(bytes: Vec<u8>, charset: Charset, notes: &mut Vec<Note>) -> String {
    match (String::from_utf8(bytes), charset) {
        (Ok(text), Charset::Unknown) => text,
        (Ok(text), Charset::Declared(encoding)) => decode_as_declared(text.as_bytes(), encoding, notes),
        (Ok(text), Charset::Chosen(encoding)) if text.is_ascii() || encoding == UTF_8 => text,
        (Ok(text), Charset::Chosen(encoding)) => {
            let name = encoding.name();
            notes.push(about_all(format!(
                "the file is read as {name}, as asked, though it seems to be UTF-8"
            )));
            decode_whole(text.as_bytes(), encoding, notes)
        }
        (Err(error), charset) => decode_mixture(error.as_bytes(), charset, notes),
    }
}

/// Text in a one-byte code page is next to never valid UTF-8 by chance, but is often labelled wrongly.
pub(super) fn decode_as_declared(bytes: &[u8], encoding: &'static Encoding, notes: &mut Vec<Note>) -> String {
    match str::from_utf8(bytes) {
        Ok(text) if encoding.is_single_byte() && !text.is_ascii() => {
            notes.push(about_all(format!(
                "text that is labelled {} is UTF-8, and is read so",
                encoding.name()
            )));
            text.to_owned()
        }
        _ => decode_whole(bytes, encoding, notes),
    }
}

fn decode_whole(bytes: &[u8], encoding: &'static Encoding, notes: &mut Vec<Note>) -> String {
    let (text, has_errors) = encoding.decode_without_bom_handling(bytes);
    notes.extend(has_errors.then(|| replaced(encoding)));
    text.into_owned()
}

/// Line by line, because files get pasted together, and edited by programs that disagree.
fn decode_mixture(bytes: &[u8], charset: Charset, notes: &mut Vec<Note>) -> String {
    let whole = Tally::of(bytes);
    let is_mostly_utf8 = whole.characters >= whole.strays;
    // Where legacy text is the rule, or is known to be there, a little of it looks like UTF-8 by chance.
    let characters_per_stray = if is_mostly_utf8 && charset == Charset::Unknown { 1 } else { 3 };
    let is_utf8 = |line: &[u8]| {
        let tally = Tally::of(line);
        tally.characters >= tally.strays * characters_per_stray
    };
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n');
    let encoding = match charset {
        Charset::Declared(encoding) | Charset::Chosen(encoding) => encoding,
        Charset::Unknown => {
            let evidence = lines().filter(|line| str::from_utf8(line).is_err()).take(1000);
            let encoding =
                guess(evidence.map(|line| if is_utf8(line) { only_strays(line) } else { line.to_vec() }));
            let subject =
                if whole.characters > 0 && is_mostly_utf8 { "some of the file" } else { "the file" };
            notes.push(about_all(format!(
                "{subject} is not UTF-8, and is read as {}; if that guess is wrong, import it with --encoding NAME",
                encoding.name()
            )));
            encoding
        }
    };
    // A short word of Chinese or Korean can be valid UTF-8 too, but then never has a character beyond U+07FF.
    let is_lookalike =
        |line: &[u8]| !encoding.is_single_byte() && !is_mostly_utf8 && line.iter().all(|&byte| byte < 0xe0);
    let (mut text, mut has_errors) = (String::with_capacity(bytes.len()), false);
    let mut legacy = |bytes: &[u8]| {
        let (decoded, is_flawed) = encoding.decode_without_bom_handling(bytes);
        has_errors |= is_flawed;
        decoded.into_owned()
    };
    for line in lines() {
        if is_utf8(line) && !is_lookalike(line) {
            line.utf8_chunks().for_each(|chunk| text.extend([chunk.valid(), &legacy(chunk.invalid())]));
        } else {
            text.push_str(&legacy(line));
        }
    }
    notes.extend(has_errors.then(|| replaced(encoding)));
    text
}

/// How much of what is not ASCII is UTF-8.
#[derive(Default)]
struct Tally {
    characters: usize,
    /// Bytes that are no part of a character.
    strays: usize,
}

impl Tally {
    fn of(bytes: &[u8]) -> Self {
        let mut tally = Self::default();
        for chunk in bytes.utf8_chunks() {
            tally.characters += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            tally.strays += chunk.invalid().len();
        }
        tally
    }
}

/// The line without its UTF-8 characters, which would mislead the guess.
fn only_strays(line: &[u8]) -> Vec<u8> {
    let mut kept = Vec::new();
    for chunk in line.utf8_chunks() {
        kept.extend(chunk.valid().bytes().filter(u8::is_ascii));
        kept.extend_from_slice(chunk.invalid());
    }
    kept
}

fn replaced(encoding: &'static Encoding) -> Note {
    about_all(format!("bytes that are not {} are replaced by \u{fffd}", encoding.name()))
}

fn about_all(text: String) -> Note {
    Note { line: 1, text }
}
