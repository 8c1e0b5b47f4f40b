//! Quoted-printable and base64 (RFC 2045 §6.7 and §6.8), and the parameters by which a content line says that
//! its value is encoded. Enter at [`EncodedLine::parse`] and [`TransferEncoding::decode`].

use mail_parser::decoders::base64::base64_decode;
use mail_parser::decoders::quoted_printable::quoted_printable_decode_char;

/// Unfolding examines a line again at each soft line break, so the search must not grow with the line.
const MAX_BYTES_BEFORE_VALUE: usize = 1024;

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
        names.into_iter().find(|(known, _)| is_keyword(name, known)).map(|(_, encoding)| encoding)
    }

    /// Returns `None` if the bytes are not valid in this encoding.
    pub(crate) fn decode(self, bytes: &[u8]) -> Option<Vec<u8>> {
        match self {
            Self::Identity => Some(bytes.to_vec()),
            Self::QuotedPrintable => Some(decode_quoted_printable(bytes)),
            Self::Base64 => base64_decode(bytes),
        }
    }
}

/// An `=` that begins no escape stands for itself, as RFC 2045 §6.7 advises. mail-parser's own decoder
/// would reject the whole text.
fn decode_quoted_printable(mut rest: &[u8]) -> Vec<u8> {
    let mut decoded = Vec::with_capacity(rest.len());
    while let Some(equals) = memchr::memchr(b'=', rest) {
        decoded.extend_from_slice(&rest[..equals]);
        rest = &rest[equals + 1..];
        let padding = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r')).count();
        if let [high, low, after @ ..] = rest
            && let Some(byte) = quoted_printable_decode_char(*high, *low)
        {
            decoded.push(byte);
            rest = after;
        } else if let [b'\n', after @ ..] | after @ [] = &rest[padding..] {
            // At the end of a line, `=` is a soft line break and stands for nothing.
            rest = after;
        } else {
            decoded.push(b'=');
        }
    }
    decoded.extend_from_slice(rest);
    decoded
}

/// A content line with an ENCODING or a CHARSET parameter, such as
/// `SUMMARY;ENCODING=QUOTED-PRINTABLE;CHARSET=ISO-8859-1:Caf=E9`. It is still bytes.
pub(super) struct EncodedLine<'a> {
    name_and_parameters: &'a [u8],
    pub(super) value: &'a [u8],
    pub(super) encoding: TransferEncoding,
    pub(super) charset: Option<&'a [u8]>,
}

impl<'a> EncodedLine<'a> {
    /// Returns `None` for a line that has neither parameter. This runs on every line, so it allocates nothing.
    pub(super) fn parse(line: &'a [u8]) -> Option<Self> {
        let searched = &line[..line.len().min(MAX_BYTES_BEFORE_VALUE)];
        let has_parameters = searched[memchr::memchr2(b';', b':', searched)?] == b';';
        if !has_parameters {
            return None;
        }
        let name_and_parameters = split_unquoted(searched, b':').next()?;
        let has_colon = name_and_parameters.len() < searched.len();
        if !has_colon {
            return None;
        }
        let mut encoding = None;
        let mut charset = None;
        for parameter in split_unquoted(name_and_parameters, b';').skip(1) {
            encoding = encoding_in(parameter).or(encoding);
            charset = parameter_value(parameter, "CHARSET").or(charset);
        }
        if encoding.is_none() && charset.is_none() {
            return None;
        }
        let value = &line[name_and_parameters.len() + 1..];
        Some(Self {
            name_and_parameters,
            value,
            encoding: encoding.unwrap_or(TransferEncoding::Identity),
            charset,
        })
    }

    /// The name, and then each parameter.
    fn parts(&self) -> impl Iterator<Item = &'a [u8]> {
        split_unquoted(self.name_and_parameters, b';')
    }

    /// The property's name in upper case.
    pub(super) fn name(&self) -> String {
        String::from_utf8_lossy(self.parts().next().unwrap_or_default()).trim().to_ascii_uppercase()
    }

    pub(super) fn has_value_type_text(&self) -> bool {
        self.parts().filter_map(|part| parameter_value(part, "VALUE")).any(|value| is_keyword(value, "TEXT"))
    }

    /// The line up to and including its colon, without ENCODING and CHARSET.
    pub(super) fn prefix_without_encoding(&self) -> Vec<u8> {
        let is_kept =
            |part: &&[u8]| encoding_in(part).is_none() && parameter_value(part, "CHARSET").is_none();
        let mut prefix = self.parts().filter(is_kept).collect::<Vec<_>>().join(&b';');
        prefix.push(b':');
        prefix
    }
}

/// vCalendar allows `;QUOTED-PRINTABLE` for `;ENCODING=QUOTED-PRINTABLE`.
fn encoding_in(parameter: &[u8]) -> Option<TransferEncoding> {
    TransferEncoding::named(parameter_value(parameter, "ENCODING").unwrap_or(parameter))
}

/// The value without its quotes, if the parameter has this name.
fn parameter_value<'a>(parameter: &'a [u8], name: &str) -> Option<&'a [u8]> {
    let equals = memchr::memchr(b'=', parameter)?;
    if !is_keyword(&parameter[..equals], name) {
        return None;
    }
    match parameter[equals + 1..].trim_ascii() {
        [b'"', quoted @ .., b'"'] => Some(quoted),
        bare => Some(bare),
    }
}

fn is_keyword(word: &[u8], keyword: &str) -> bool {
    word.trim_ascii().eq_ignore_ascii_case(keyword.as_bytes())
}

/// Splits at each separator that is not between double quotes.
fn split_unquoted(text: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    text.split(move |&byte| {
        if byte == b'"' {
            is_quoted = !is_quoted;
        }
        byte == separator && !is_quoted
    })
}
