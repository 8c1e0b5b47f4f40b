//! Bytes to source text.

use std::path::PathBuf;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::diagnostic::{Diagnostic, DiagnosticKind, Source, Span};

pub(crate) const FILE_LIMIT: u64 = 64 << 20;
pub(crate) const FILE_LIMIT_TEXT: &str = "the file is larger than the limit of 64 MiB";

/// The file's text. If it is not UTF-8, the text is the best reading, and the source has a flaw.
pub(crate) fn decode(path: PathBuf, bytes: Vec<u8>) -> Source {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let convert =
        |from: &str| format!("convert it with `iconv -f {from} -t UTF-8 {name}`, or save it as UTF-8");
    let (text, flaw) = if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        (
            String::new(),
            Diagnostic::error(DiagnosticKind::Encoding, Span::NONE, "the file is UTF-32, not UTF-8")
                .help(convert("UTF-32")),
        )
    } else if let Some(encoding) = utf16_flavour(&bytes) {
        let (text, is_damaged) = encoding.decode_with_bom_removal(&bytes);
        let flaw = Diagnostic::error(
            DiagnosticKind::Encoding,
            Span::NONE,
            format!("the file is {}, not UTF-8", encoding.name()),
        );
        let flaw = flaw.help(convert(encoding.name()));
        // Replacing nothing with nothing makes `check --fix` write the decoded text.
        (text.into_owned(), if is_damaged { flaw } else { flaw.replace_with("") })
    } else {
        match String::from_utf8(bytes) {
            Ok(text) => return Source::new(path, text),
            Err(error) => {
                let (bytes, at) = (error.as_bytes(), error.utf8_error().valid_up_to());
                let likely = likely_encoding(bytes).name();
                let alias = if likely == "windows-1252" { " (Latin-1)" } else { "" };
                let message = format!("the file is not valid UTF-8: it looks like {likely}{alias}");
                let flaw = Diagnostic::error(
                    DiagnosticKind::Encoding,
                    Span::new(at, at + '\u{fffd}'.len_utf8()),
                    message,
                );
                (String::from_utf8_lossy(bytes).into_owned(), flaw.help(convert(likely)))
            }
        }
    };
    let mut source = Source::new(path, text);
    source.flaw = Some(flaw);
    source
}

/// UTF-16 shows by its mark, or by the zero bytes beside ASCII characters.
pub(crate) fn utf16_flavour(bytes: &[u8]) -> Option<&'static Encoding> {
    match *bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn likely_encoding(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE: usize = 1 << 16;
    let first_foreign = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(64);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[first_foreign..bytes.len().min(first_foreign + SAMPLE)], false);
    detector.guess(None, Utf8Detection::Deny)
}
