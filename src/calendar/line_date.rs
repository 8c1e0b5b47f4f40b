//! The dates by which the declarations of a file are in order, or not. Enter at [`Calendar::dated_lines`].

use chrono::{NaiveDate, NaiveTime};

use super::{Calendar, Entry, InstanceSelector};
use crate::diagnostic::{DiagnosticKind, FileName, Span};

/// When a declaration starts, as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LineDate {
    pub(crate) day: NaiveDate,
    time: Option<NaiveTime>,
    pub(crate) is_override: bool,
}

impl LineDate {
    /// `None` for a todo without a date.
    pub(crate) fn of_entry(entry: &Entry) -> Option<Self> {
        Some(Self { day: entry.timing.date?, time: entry.timing.time, is_override: false })
    }

    pub(crate) fn of_override(selector: InstanceSelector) -> Self {
        let time = match selector {
            InstanceSelector::Date(_) => None,
            InstanceSelector::DateTime(start) => Some(start.time()),
        };
        Self { day: selector.date(), time, is_override: true }
    }

    /// A day without a time comes before that day's times.
    pub(crate) fn sort_key(self) -> (NaiveDate, Option<NaiveTime>) {
        (self.day, self.time)
    }

    /// Whether a new line with this date must stand below an existing one. That keeps the UIDs of duplicates,
    /// which are numbered in order, and lets a new override win over the others of its day.
    pub(crate) fn follows(self, existing: Self) -> bool {
        existing.sort_key() <= self.sort_key()
            || (self.is_override && existing.is_override && existing.day == self.day)
    }
}

impl Calendar {
    /// The entries and overrides of the file that have a date, from top to bottom. `None` if there is no such
    /// file, or if it has conflict markers, between which its lines have no one order.
    pub(crate) fn dated_lines(&self, name: &FileName) -> Option<Vec<(Span, LineDate)>> {
        let file = self.file(name)?;
        if file.markers.is_some()
            || file.problems.iter().any(|problem| problem.kind == DiagnosticKind::MergeConflict)
        {
            return None;
        }
        let entries = file.entries.iter().filter_map(|entry| Some((entry.span, LineDate::of_entry(entry)?)));
        let overrides = file.overrides.iter().map(|each| (each.span, LineDate::of_override(each.selector)));
        let mut lines: Vec<_> = entries.chain(overrides).collect();
        lines.sort_by_key(|&(span, _)| span);
        Some(lines)
    }
}
