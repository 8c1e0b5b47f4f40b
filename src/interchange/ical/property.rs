//! Parsing one content line, `NAME;PARAM=value:value` (RFC 5545 §3.1). Enter at [`Property::parse`].

use std::borrow::Cow;
use std::fmt;

use winnow::Parser;
use winnow::ascii::space0;
use winnow::combinator::{alt, delimited, iterator, opt, preceded, repeat};
use winnow::error::EmptyError;
use winnow::token::{take_till, take_while};

/// The parameters are parsed only on demand, because most are never asked for.
#[derive(Clone, Debug)]
pub(crate) struct Property<'a> {
    /// In upper case.
    pub(crate) name: Cow<'a, str>,
    /// As written, with the semicolon before each.
    parameters: &'a str,
    /// As written, with its escapes. [`Property::text`] removes them.
    pub(crate) value: Cow<'a, str>,
}

impl<'a> Property<'a> {
    /// Returns `None` if this is not a content line.
    pub(super) fn parse(mut line: &'a str) -> Option<Self> {
        let parameters = repeat::<_, _, (), _, _>(0.., parameter).take();
        let (_, name, parameters, _, _) =
            (space0, name, parameters, space0, ':').parse_next(&mut line).ok()?;
        let is_upper = !name.bytes().any(|byte| byte.is_ascii_lowercase());
        Some(Self {
            name: if is_upper { name.into() } else { name.to_ascii_uppercase().into() },
            parameters,
            value: line.into(),
        })
    }

    /// The names as written, with the values unquoted and unescaped.
    pub(crate) fn parameters(&self) -> Vec<(&'a str, String)> {
        let mut rest = self.parameters;
        iterator(&mut rest, parameter)
            .flatten()
            .map(|(name, value)| (name, decode_parameter_value(value)))
            .collect()
    }

    pub(crate) fn parameter(&self, wanted: &str) -> Option<&'a str> {
        let mut rest = self.parameters;
        let found =
            iterator(&mut rest, parameter).flatten().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
        found.map(|(_, value)| value.trim().trim_matches('"'))
    }

    pub(crate) fn has_parameter(&self, name: &str, value: &str) -> bool {
        self.parameter(name).is_some_and(|found| found.eq_ignore_ascii_case(value))
    }

    /// Whether the value is this keyword, in any letter case.
    pub(crate) fn is(&self, value: &str) -> bool {
        self.value.trim().eq_ignore_ascii_case(value)
    }

    /// The value as TEXT (RFC 5545 §3.3.11).
    pub(crate) fn text(&self) -> Cow<'_, str> {
        unescape(&self.value)
    }

    /// The value as a list of TEXT, which is split at each comma that is not escaped.
    pub(crate) fn texts(&self) -> impl Iterator<Item = String> {
        let mut follows_backslash = false;
        let is_separator = move |c: char| {
            let is_escaped = follows_backslash;
            follows_backslash = c == '\\' && !is_escaped;
            c == ',' && !is_escaped
        };
        self.value
            .split(is_separator)
            .map(|text| unescape(text.trim()).into_owned())
            .filter(|text| !text.is_empty())
    }
}

impl fmt::Display for Property<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        [&self.name, self.parameters, ":", &self.value].into_iter().try_for_each(|text| f.write_str(text))
    }
}

fn name<'a>(input: &mut &'a str) -> Result<&'a str, EmptyError> {
    take_while(1.., |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_').parse_next(input)
}

/// Parses `;NAME=value` into the name and the value. An empty parameter, as in `DTSTART;:`, gives `None`.
fn parameter<'a>(input: &mut &'a str) -> Result<Option<(&'a str, &'a str)>, EmptyError> {
    // Outlook leaves the colon in `(GMT+01:00) Berlin` unquoted.
    let outlook_offset = (alt(("(GMT", "(UTC")), take_till(0..=8, ')'), ')').take();
    let piece =
        alt((delimited('"', take_till(0.., '"'), '"'), outlook_offset, take_till(1.., ['"', ';', ':'])));
    let value = repeat::<_, _, (), _, _>(0.., piece).take();
    preceded((';', space0), opt((name, opt(preceded('=', value)).map(Option::unwrap_or_default))))
        .parse_next(input)
}

/// Removes the quotes, and the caret escapes of RFC 6868 §3.
fn decode_parameter_value(value: &str) -> String {
    // An escaped caret is set aside first, so that `^^n` does not become a line break.
    const CARET: &str = "\0";
    value.replace('"', "").replace("^^", CARET).replace("^n", "\n").replace("^'", "\"").replace(CARET, "^")
}

/// Removes the escapes of TEXT, and `\:` and `\"`, which some programs write. Any other backslash is kept,
/// as in a Windows path that was never escaped.
fn unescape(value: &str) -> Cow<'_, str> {
    if !value.contains(['\\', '\r']) {
        return value.into();
    }
    let mut text = String::with_capacity(value.len());
    let mut chars = value.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '\\' => match chars.next_if(|next| matches!(next, 'n' | 'N' | '\\' | ',' | ';' | ':' | '"')) {
                Some('n' | 'N') => text.push('\n'),
                Some(escaped) => text.push(escaped),
                None => text.push('\\'),
            },
            '\r' => {}
            _ => text.push(c),
        }
    }
    text.into()
}
