//! Bytes to logical lines. Unfolding comes first, because a fold may cut a character in two.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

use crate::syntax::utf16_flavour;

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

/// What is known of a text's encoding from outside it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Charset {
    Unknown,
}

impl Unfolded {
    pub(crate) fn new(bytes: &[u8], Charset::Unknown: Charset) -> Self {
        let decoded = utf16_flavour(bytes).map(|encoding| encoding.decode_with_bom_removal(bytes).0);
        let (joined, numbers) = unfold(decoded.as_ref().map_or(bytes, |text| text.as_bytes()));
        match String::from_utf8(joined) {
            Ok(text) => Self { text, numbers, notes: Vec::new() },
            Err(error) => {
                let lines = || error.as_bytes().split_inclusive(|&byte| byte == b'\n');
                let encoding = guess(lines().filter(|line| str::from_utf8(line).is_err()));
                // Line by line, for files that were pasted together from both.
                let decode = |line| {
                    str::from_utf8(line)
                        .map_or_else(|_| encoding.decode_without_bom_handling(line).0, Into::into)
                };
                let text = format!("the file is not UTF-8, and is read as {}", encoding.name());
                Self { text: lines().map(decode).collect(), numbers, notes: vec![Note { line: 1, text }] }
            }
        }
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.numbers.iter().map(|&number| number as usize).zip(self.text.split('\n'))
    }
}

fn unfold(bytes: &[u8]) -> (Vec<u8>, Vec<u32>) {
    let (mut joined, mut numbers) = (Vec::with_capacity(bytes.len() + 1), Vec::new());
    let has_line_feeds = memchr::memchr(b'\n', bytes.trim_ascii_end()).is_some();
    for (mut line, number) in
        bytes.split(|&byte| byte == b'\n' || (byte == b'\r' && !has_line_feeds)).zip(1..)
    {
        while let Some(shorter) = line.strip_suffix(b"\r") {
            line = shorter;
        }
        match line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line) {
            [] => continue,
            [b' ' | b'\t', rest @ ..] if !numbers.is_empty() => {
                joined.pop();
                joined.extend_from_slice(rest);
            }
            line => {
                numbers.push(number);
                joined.extend_from_slice(line);
            }
        }
        joined.push(b'\n');
    }
    (joined, numbers)
}

/// A few odd bytes say too little, and are nearly always Windows-1252.
fn guess<'a>(lines: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
    const ENOUGH: usize = 16;
    let (mut detector, mut evidence) = (EncodingDetector::new(Iso2022JpDetection::Deny), 0);
    for line in lines.take(1000) {
        detector.feed(line, false);
        evidence += line.iter().filter(|byte| !byte.is_ascii()).count();
    }
    if evidence < ENOUGH { WINDOWS_1252 } else { detector.guess(None, Utf8Detection::Deny) }
}
