//! Content lines as RFC 5545 wants them. Whatever goes in, one call writes exactly one property.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use super::ContentLines;

#[derive(Default)]
pub(crate) struct Writer {
    text: String,
    line: String,
}

impl Writer {
    /// `value` must be escaped already, as its type requires.
    pub(crate) fn property(&mut self, name: &str, parameters: &[(&str, &str)], value: impl Display) {
        self.line.clear();
        self.line.push_str(name);
        for (name, value) in parameters {
            self.line.extend([";", name, "=", &parameter_value(name, value)]);
        }
        // Writing to a string cannot fail.
        let _ = write!(self.line, ":{value}");
        if self.line.contains(is_forbidden) {
            self.line = self.line.replace(is_forbidden, "\u{fffd}");
        }
        self.text.extend([&self.line, "\n"]);
    }

    pub(crate) fn plain(&mut self, name: &str, value: impl Display) {
        self.property(name, &[], value);
    }

    pub(crate) fn text(&mut self, name: &str, text: &str) {
        self.plain(name, escape(text));
    }

    /// Takes what has been written so far.
    pub(crate) fn take_lines(&mut self) -> ContentLines {
        ContentLines::new(std::mem::take(&mut self.text))
    }

    /// The lines as a file has them.
    pub(crate) fn finish(mut self) -> String {
        let mut text = String::new();
        self.take_lines().fold_into(&mut text);
        text
    }
}

/// Quotes make one value, so each item of a list gets its own (RFC 5545 3.2, RFC 6868).
fn parameter_value(name: &str, value: &str) -> String {
    const LISTS: [&str; 5] = ["MEMBER", "DELEGATED-TO", "DELEGATED-FROM", "FEATURE", "DISPLAY"];
    let quoted = |item: &str| {
        let item = item.replace('^', "^^").replace('\n', "^n").replace('"', "^'");
        if item.contains([':', ';', ',']) { format!("\"{item}\"") } else { item }
    };
    if LISTS.contains(&name) {
        value.split(',').map(str::trim).map(quoted).collect::<Vec<_>>().join(",")
    } else {
        quoted(value)
    }
}

fn is_forbidden(c: char) -> bool {
    c.is_control() && c != '\t'
}

pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    // Some readers also end lines at the Unicode separators.
    const BREAKS: [char; 5] = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];
    if !text.contains(['\\', ';', ',']) && !text.contains(BREAKS) {
        return text.into();
    }
    text.replace('\\', "\\\\")
        .replace(';', "\\;")
        .replace(',', "\\,")
        .replace("\r\n", "\n")
        .replace(BREAKS, "\\n")
        .into()
}

/// A URI has no escapes of its own, so what it may not hold is percent-encoded.
pub(crate) fn uri(text: &str) -> String {
    let encode = |c: char| match c.is_control() || c.is_whitespace() || c == '"' {
        true => c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
        false => c.to_string(),
    };
    text.trim().chars().map(encode).collect()
}
