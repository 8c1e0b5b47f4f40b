//! Content lines as RFC 5545 wants them. Whatever goes in, one call writes exactly one property.

use std::borrow::Cow;
use std::fmt::{Display, Write};

const LINE_OCTETS: usize = 75;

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
        let (mut rest, mut room) = (self.line.as_str(), LINE_OCTETS);
        while rest.len() > room {
            let (head, tail) = rest.split_at(rest.floor_char_boundary(room));
            self.text.extend([head, "\r\n "]);
            (rest, room) = (tail, LINE_OCTETS - 1);
        }
        self.text.extend([rest, "\r\n"]);
    }

    pub(crate) fn plain(&mut self, name: &str, value: impl Display) {
        self.property(name, &[], value);
    }

    pub(crate) fn text(&mut self, name: &str, text: &str) {
        self.plain(name, escape(text));
    }

    /// Lines that another writer made.
    pub(crate) fn append(&mut self, lines: &str) {
        self.text.push_str(lines);
    }

    pub(crate) fn finish(self) -> String {
        self.text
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
