//! A component as its content lines (RFC 5545, 3.1), which can be read again, changed and written back.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::component::{Component, parse_components};

/// RFC 5545, 3.1: longer lines are folded.
const LINE_OCTETS: usize = 75;

/// Unfolded lines, each ended by `\n`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct ContentLines(String);

/// A property, or a nested component with all its lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Member<'a> {
    /// Of the property or the component, in upper case.
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
}

impl ContentLines {
    /// `text` must be whole lines already.
    pub(super) fn new(text: String) -> Self {
        Self(text)
    }

    pub(crate) fn of(component: &Component<'_>) -> Self {
        let mut text = String::new();
        write_component(&mut text, component);
        text.shrink_to_fit();
        Self(text)
    }

    /// The outermost component, whether it is a VCALENDAR or belongs in one.
    pub(crate) fn parse(&self) -> Option<Component<'_>> {
        let calendar = parse_components((1..).zip(self.0.split_terminator('\n'))).ok()?.into_iter().next()?;
        if self.0.starts_with("BEGIN:VCALENDAR\n") {
            Some(calendar)
        } else {
            calendar.children.into_iter().next()
        }
    }

    /// What stands between the outermost BEGIN and END.
    pub(crate) fn members(&self) -> Vec<Member<'_>> {
        let mut members = Vec::new();
        let (mut depth, mut start, mut end, mut name) = (0_usize, 0, 0, "");
        for line in self.0.split_inclusive('\n') {
            let begun = line.strip_prefix("BEGIN:").map(str::trim_end);
            if depth == 1 {
                start = end;
                name = begun.unwrap_or_else(|| line.split([':', ';']).next().unwrap_or(line));
            }
            end += line.len();
            if begun.is_some() {
                depth += 1;
            } else if line.starts_with("END:") {
                depth = depth.saturating_sub(1);
            }
            if depth == 1 && start > 0 {
                members.push(Member { name, text: &self.0[start..end] });
            }
        }
        members
    }

    /// The same component with these members in place of its own.
    pub(crate) fn with_members<'a>(&self, members: impl IntoIterator<Item = Member<'a>>) -> Self {
        let mut lines = self.0.split_inclusive('\n');
        let (begin, end) = (lines.next().unwrap_or_default(), lines.next_back().unwrap_or_default());
        let inner = members.into_iter().map(|member| member.text);
        Self([begin].into_iter().chain(inner.collect::<Vec<_>>()).chain([end]).collect())
    }

    /// Whether the lines can go into a file as they are. RFC 5545 allows no control character but the tab.
    pub(crate) fn is_writable(&self) -> bool {
        !self.0.contains(|c: char| c.is_control() && c != '\t' && c != '\n')
    }

    /// Appends the lines as a file has them.
    pub(crate) fn fold_into(&self, out: &mut String) {
        for line in self.0.split_terminator('\n') {
            let (mut rest, mut room) = (line, LINE_OCTETS);
            while rest.len() > room {
                let (head, tail) = rest.split_at(rest.floor_char_boundary(room));
                out.extend([head, "\r\n "]);
                (rest, room) = (tail, LINE_OCTETS - 1);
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
