//! One content line: `NAME;PARAM=value:value`.

use std::borrow::Cow;
use std::fmt;

use winnow::Parser;
use winnow::ascii::space0;
use winnow::combinator::{alt, delimited, iterator, opt, preceded, repeat};
use winnow::error::EmptyError;
use winnow::token::{take_till, take_while};

type Result<T> = std::result::Result<T, EmptyError>;

#[derive(Clone, Debug)]
pub(crate) struct Property<'a> {
    /// In upper case.
    pub(crate) name: Cow<'a, str>,
    parameters: &'a str,
    pub(crate) value: Cow<'a, str>,
}

impl<'a> Property<'a> {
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

    /// Names as written, and values without their quotes.
    pub(crate) fn parameters(&self) -> Vec<(&'a str, String)> {
        let decode = |value: &str| {
            value
                .replace('"', "")
                .replace("^^", "\0")
                .replace("^n", "\n")
                .replace("^'", "\"")
                .replace('\0', "^")
        };
        let mut rest = self.parameters;
        iterator(&mut rest, parameter).flatten().map(|(name, value)| (name, decode(value))).collect()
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

    pub(crate) fn is(&self, value: &str) -> bool {
        self.value.trim().eq_ignore_ascii_case(value)
    }

    pub(crate) fn text(&self) -> Cow<'_, str> {
        unescape(&self.value)
    }

    /// The texts of a list, which commas without a backslash separate.
    pub(crate) fn texts(&self) -> impl Iterator<Item = String> {
        let mut is_escaped = false;
        let is_separator = move |c: char| {
            let was_escaped = std::mem::replace(&mut is_escaped, false);
            is_escaped = c == '\\' && !was_escaped;
            c == ',' && !was_escaped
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

fn name<'a>(input: &mut &'a str) -> Result<&'a str> {
    take_while(1.., |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_').parse_next(input)
}

/// `None` for an empty one, as in `DTSTART;:`.
fn parameter<'a>(input: &mut &'a str) -> Result<Option<(&'a str, &'a str)>> {
    // Outlook leaves the colon in `(GMT+01:00) Berlin` unquoted.
    let bracketed = (alt(("(GMT", "(UTC")), take_till(0..=8, ')'), ')').take();
    let piece = alt((delimited('"', take_till(0.., '"'), '"'), bracketed, take_till(1.., ['"', ';', ':'])));
    let value = repeat::<_, _, (), _, _>(0.., piece).take();
    preceded((';', space0), opt((name, opt(preceded('=', value)).map(Option::unwrap_or_default))))
        .parse_next(input)
}

/// A backslash before anything else is kept, as in a Windows path that was never escaped.
pub(crate) fn unescape(value: &str) -> Cow<'_, str> {
    if !value.contains(['\\', '\r']) {
        return value.into();
    }
    let (mut text, mut chars) = (String::with_capacity(value.len()), value.chars().peekable());
    while let Some(c) = chars.next() {
        match (c, chars.next_if(|next| c == '\\' && matches!(next, 'n' | 'N' | '\\' | ',' | ';' | ':' | '"')))
        {
            (_, Some('n' | 'N')) => text.push('\n'),
            (_, Some(escaped)) => text.push(escaped),
            ('\r', None) => {}
            (c, None) => text.push(c),
        }
    }
    text.into()
}
