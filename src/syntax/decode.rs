//! Turning a file's bytes into a [`Source`], and diagnosing encodings other than UTF-8. Enter at [`decode`].

use std::path::{Path, PathBuf};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::diagnostic::{Diagnostic, DiagnosticKind, Source, Span};

/// The size in bytes of the largest file that we read or write.
pub(crate) const FILE_LIMIT: u64 = 64 << 20;
pub(crate) const FILE_LIMIT_TEXT: &str = "the file is larger than the limit of 64 MiB";

/// Decodes a file. If it is not UTF-8, the source holds as much text as can be recovered, and has a `read_problem`.
pub(crate) fn decode(path: PathBuf, bytes: Vec<u8>) -> Source {
    if has_utf32_byte_order_mark(&bytes) {
        let read_problem =
            encoding_error(&path, "UTF-32", Span::NONE, "the file is UTF-32, not UTF-8".to_owned());
        return flawed_source(path, String::new(), read_problem);
    }
    if let Some(encoding) = detect_utf16(&bytes) {
        return decode_utf16(path, &bytes, encoding);
    }
    match String::from_utf8(bytes) {
        Ok(text) => Source::new(path, text),
        Err(error) => decode_invalid_utf8(path, error.as_bytes(), error.utf8_error().valid_up_to()),
    }
}

fn decode_utf16(path: PathBuf, bytes: &[u8], encoding: &'static Encoding) -> Source {
    let (text, is_damaged) = encoding.decode_with_bom_removal(bytes);
    let message = format!("the file is {}, not UTF-8", encoding.name());
    let mut read_problem = encoding_error(&path, encoding.name(), Span::NONE, message);
    if !is_damaged {
        // This fix changes no text, but it makes `check --fix` write the file, which is always done in UTF-8.
        read_problem = read_problem.replace_with("");
    }
    flawed_source(path, text.into_owned(), read_problem)
}

fn decode_invalid_utf8(path: PathBuf, bytes: &[u8], first_invalid: usize) -> Source {
    let encoding = likely_encoding(bytes).name();
    let alias = if encoding == "windows-1252" { " (Latin-1)" } else { "" };
    let message = format!("the file is not valid UTF-8: it looks like {encoding}{alias}");
    let span = Span::new(first_invalid, first_invalid + char::REPLACEMENT_CHARACTER.len_utf8());
    let read_problem = encoding_error(&path, encoding, span, message);
    flawed_source(path, String::from_utf8_lossy(bytes).into_owned(), read_problem)
}

fn encoding_error(path: &Path, encoding: &str, span: Span, message: String) -> Diagnostic {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Diagnostic::error(DiagnosticKind::Encoding, span, message)
        .help(format!("convert it with `iconv -f {encoding} -t UTF-8 {name}`, or save it as UTF-8"))
}

fn flawed_source(path: PathBuf, text: String, read_problem: Diagnostic) -> Source {
    let mut source = Source::new(path, text);
    source.read_problem = Some(read_problem);
    source
}

fn has_utf32_byte_order_mark(bytes: &[u8]) -> bool {
    matches!(bytes, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..])
}

/// Recognises UTF-16 and its byte order, by a byte order mark or by the zero bytes of two ASCII characters.
pub(crate) fn detect_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match *bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Guesses the encoding from a sample that begins just before the first byte outside ASCII.
fn likely_encoding(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE_BYTES: usize = 1 << 16;
    const CONTEXT_BYTES: usize = 64;
    let first_non_ascii = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    let start = first_non_ascii.saturating_sub(CONTEXT_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..bytes.len().min(start + SAMPLE_BYTES)], false);
    detector.guess(None, Utf8Detection::Deny)
}
