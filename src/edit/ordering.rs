//! Where a new line goes in a file that is in date order. Enter at [`FileOrder::offset_for`].

use super::lines::{line_start, starts_line};
use super::restate::span_with_comments;
use crate::calendar::{Calendar, LineDate};
use crate::diagnostic::{FileName, Source, Span};

/// The dated declarations of a file, if their days ascend, and otherwise none. Within a day, any order will do.
pub(super) struct FileOrder(Vec<(Span, LineDate)>);

impl FileOrder {
    pub(super) fn of(calendar: &Calendar, file: &FileName) -> Self {
        let lines = calendar.dated_lines(file).filter(|lines| lines.is_sorted_by_key(|(_, date)| date.day));
        Self(lines.unwrap_or_default())
    }

    /// The start of the line above which the new one belongs, or `None` if it is to be appended.
    pub(super) fn offset_for(&self, new: LineDate, source: &Source) -> Option<usize> {
        let text = source.text();
        let end_of_day = self.0.partition_point(|(_, date)| date.day <= new.day);
        let previous = self.0[..end_of_day].iter().rposition(|&(_, date)| new.follows(date));
        let later = &self.0[previous.map_or(0, |index| index + 1)..];
        let (next, _) = later.iter().find(|(span, _)| starts_line(text, span.start()))?;
        Some(line_start(text, span_with_comments(source, *next).start()))
    }
}
