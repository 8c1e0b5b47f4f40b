//! Writing content lines (RFC 5545 §3.1). Enter at [`Writer`].

use std::borrow::Cow;
use std::fmt::{Display, Write};

use super::content_lines::ContentLines;

/// Each call writes exactly one property. Control characters are replaced, so no value can inject a line.
#[derive(Default)]
pub(crate) struct Writer {
    /// The unfolded lines so far.
    text: String,
    /// A buffer for the current line, which is reused to save allocations.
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

    /// Writes a property without parameters, whose value needs no escaping or has it already.
    pub(crate) fn plain(&mut self, name: &str, value: impl Display) {
        self.property(name, &[], value);
    }

    /// Writes a property without parameters, and escapes its value as TEXT.
    pub(crate) fn text(&mut self, name: &str, text: &str) {
        self.plain(name, escape(text));
    }

    /// Takes what has been written so far.
    pub(crate) fn take_lines(&mut self) -> ContentLines {
        ContentLines::new(std::mem::take(&mut self.text))
    }

    /// Returns the lines, folded and ended by CRLF.
    pub(crate) fn finish(mut self) -> String {
        let mut text = String::new();
        self.take_lines().fold_into(&mut text);
        text
    }
}

/// Escapes and quotes a parameter's value (RFC 5545 §3.2, RFC 6868 §3). The elements of a list are quoted
/// one by one, because quotes around all of them would make them a single value.
fn parameter_value(name: &str, value: &str) -> String {
    const LIST_PARAMETERS: [&str; 5] = ["MEMBER", "DELEGATED-TO", "DELEGATED-FROM", "FEATURE", "DISPLAY"];
    let quoted = |element: &str| {
        let element = escape_parameter(element);
        if element.contains([':', ';', ',']) { format!("\"{element}\"") } else { element }
    };
    if LIST_PARAMETERS.contains(&name) {
        value.split(',').map(str::trim).map(quoted).collect::<Vec<_>>().join(",")
    } else {
        quoted(value)
    }
}

/// Applies the caret escapes of RFC 6868 §3.
pub(super) fn escape_parameter(value: &str) -> String {
    value.replace('^', "^^").replace('\n', "^n").replace('"', "^'")
}

fn is_forbidden(c: char) -> bool {
    c.is_control() && c != '\t'
}

/// Escapes a TEXT value (RFC 5545 §3.3.11).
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

/// A URI value has no backslash escapes (RFC 5545 §3.3.13), so what it may not hold is percent-encoded.
pub(crate) fn uri(text: &str) -> String {
    let mut encoded = String::new();
    for c in text.trim().chars() {
        if c.is_control() || c.is_whitespace() || c == '"' {
            encoded.extend(c.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        } else {
            encoded.push(c);
        }
    }
    encoded
}
