//! Where a new line goes in a file that is in date order. Enter at [`FileOrder::offset_for`].

use super::attached_comments::span_with_comments;
use super::lines::{line_start, own_lines, starts_line};
use crate::calendar::{Calendar, LineDate};
use crate::diagnostic::{FileName, Source, Span};

/// An edit leaves a line where it stands, so a file still counts as in order with one stray line in so many.
const LINES_PER_STRAY: usize = 5;

/// The dated declarations of a file, if the days of nearly all ascend, and otherwise none. Within a day, any order will do.
#[derive(Default)]
pub(super) struct FileOrder {
    in_order: Vec<(Span, LineDate)>,
    /// By day, and then from top to bottom.
    strays: Vec<(Span, LineDate)>,
}

impl FileOrder {
    pub(super) fn of(calendar: &Calendar, file: &FileName) -> Self {
        let lines = calendar.dated_lines(file).unwrap_or_default();
        let run = longest_ascending_run(&lines, |(_, date)| date.day);
        if (lines.len() - run.len()) * LINES_PER_STRAY > lines.len() {
            return Self::default();
        }
        let mut order = Self::default();
        for (position, line) in lines.into_iter().enumerate() {
            let list =
                if run.binary_search(&position).is_ok() { &mut order.in_order } else { &mut order.strays };
            list.push(line);
        }
        order.strays.sort_by_key(|(_, date)| date.day);
        order
    }

    /// The start of the line above which the new one belongs, or `None` if it is to be appended.
    pub(super) fn offset_for(&self, new: LineDate, source: &Source) -> Option<usize> {
        let text = source.text();
        let up_to_day = |lines: &[(Span, LineDate)]| lines.partition_point(|(_, date)| date.day <= new.day);
        let previous =
            self.in_order[..up_to_day(&self.in_order)].iter().rfind(|&&(_, date)| new.follows(date));
        let strays_of_day =
            self.strays[..up_to_day(&self.strays)].iter().rev().take_while(|(_, date)| date.day == new.day);
        let lowest = strays_of_day
            .filter(|&&(_, date)| new.follows(date))
            .chain(previous)
            .map(|&(span, _)| span)
            .max();
        let later = &self.in_order[self.in_order.partition_point(|&(span, _)| Some(span) <= lowest)..];
        let &(next, next_date) = later.iter().find(|(span, _)| starts_line(text, span.start()))?;
        // Blank lines or a heading may stand between the two, and the new line joins the nearer day.
        if let Some(&(span, date)) = previous
            && Some(span) == lowest
            && new.day - date.day < next_date.day - new.day
            && own_lines(text, span).is_some()
        {
            return Some(span_with_comments(source, span).end());
        }
        Some(line_start(text, span_with_comments(source, next).start()))
    }
}

/// The positions of the most items whose keys never descend, by patience sorting.
pub(crate) fn longest_ascending_run<T, K: Ord>(items: &[T], key: impl Fn(&T) -> K) -> Vec<usize> {
    // For each length, the position that ends a run of that length with the lowest key.
    let mut run_ends: Vec<usize> = Vec::new();
    let mut predecessors: Vec<Option<usize>> = Vec::with_capacity(items.len());
    for (position, item) in items.iter().enumerate() {
        let length = run_ends.partition_point(|&end| key(&items[end]) <= key(item));
        predecessors.push(run_ends[..length].last().copied());
        match run_ends.get_mut(length) {
            Some(end) => *end = position,
            None => run_ends.push(position),
        }
    }
    let mut run: Vec<usize> =
        std::iter::successors(run_ends.last().copied(), |&position| predecessors[position]).collect();
    run.reverse();
    run
}
