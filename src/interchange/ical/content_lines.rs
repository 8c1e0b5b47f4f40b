//! A component kept as its content lines (RFC 5545 §3.1), so that it can be parsed again, changed and
//! written back without losing anything. Enter at [`ContentLines`].

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::component::{Component, parse_components};
use super::property::Property;

/// Longer lines are folded.
const LINE_OCTETS: usize = 75;

/// Unfolded lines, each ended by `\n`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct ContentLines(String);

/// One direct child of a component: a property, or a nested component with all its lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ComponentChild<'a> {
    /// The name of the property or the component, in upper case.
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
}

impl<'a> ComponentChild<'a> {
    /// `None` for a nested component.
    pub(crate) fn property(&self) -> Option<Property<'a>> {
        Property::parse(self.text.strip_suffix('\n')?).filter(|property| property.name != "BEGIN")
    }

    /// For a nested component.
    pub(crate) fn lines(&self) -> ContentLines {
        ContentLines(self.text.to_owned())
    }
}

impl ContentLines {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn into_text(self) -> String {
        self.0
    }

    /// `text` must be unfolded lines, each ended by `\n`.
    pub(super) fn new(text: String) -> Self {
        Self(text)
    }

    pub(crate) fn of(component: &Component<'_>) -> Self {
        let mut text = String::new();
        write_component(&mut text, component);
        text.shrink_to_fit();
        Self(text)
    }

    /// Parses the outermost component, which is a VCALENDAR or a child of one.
    pub(crate) fn parse(&self) -> Option<Component<'_>> {
        let calendar = parse_components((1..).zip(self.0.split_terminator('\n'))).ok()?.into_iter().next()?;
        // The parser wraps any other component in a VCALENDAR.
        if self.0.starts_with("BEGIN:VCALENDAR\n") {
            Some(calendar)
        } else {
            calendar.children.into_iter().next()
        }
    }

    /// The properties and components between the outermost BEGIN and END.
    pub(crate) fn children(&self) -> Vec<ComponentChild<'_>> {
        let mut children = Vec::new();
        // At depth 1, only the outermost component is open.
        let mut depth = 0_usize;
        let mut name = "";
        let mut start = 0;
        let mut end = 0;
        for line in self.0.split_inclusive('\n') {
            let begun_component = line.strip_prefix("BEGIN:").map(str::trim_end);
            if depth == 1 {
                start = end;
                name = begun_component.unwrap_or_else(|| line.split([':', ';']).next().unwrap_or(line));
            }
            end += line.len();
            if begun_component.is_some() {
                depth += 1;
            } else if line.starts_with("END:") {
                depth = depth.saturating_sub(1);
            }
            let is_outermost_begin = start == 0;
            if depth == 1 && !is_outermost_begin {
                children.push(ComponentChild { name, text: &self.0[start..end] });
            }
        }
        children
    }

    /// The same component with these members in place of its own.
    pub(crate) fn with_children<'a>(&self, children: impl IntoIterator<Item = ComponentChild<'a>>) -> Self {
        let mut lines = self.0.split_inclusive('\n');
        let mut text = lines.next().unwrap_or_default().to_owned();
        text.extend(children.into_iter().map(|child| child.text));
        text.push_str(lines.next_back().unwrap_or_default());
        Self(text)
    }

    /// Whether the lines can go into a file as they are. RFC 5545 allows no control character but the tab.
    pub(crate) fn is_writable(&self) -> bool {
        !self.0.contains(|c: char| c.is_control() && c != '\t' && c != '\n')
    }

    /// Appends the lines, folded and ended by CRLF.
    pub(crate) fn fold_into(&self, out: &mut String) {
        for line in self.0.split_terminator('\n') {
            let mut rest = line;
            let mut room = LINE_OCTETS;
            while rest.len() > room {
                let (head, tail) = rest.split_at(rest.floor_char_boundary(room));
                out.extend([head, "\r\n "]);
                rest = tail;
                // The space that starts a continuation line counts too.
                room = LINE_OCTETS - 1;
            }
            out.extend([rest, "\r\n"]);
        }
    }
}

fn write_component(text: &mut String, component: &Component<'_>) {
    text.extend(["BEGIN:", &component.name, "\n"]);
    for property in &component.properties {
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{property}");
    }
    for child in &component.children {
        write_component(text, child);
    }
    text.extend(["END:", &component.name, "\n"]);
}
