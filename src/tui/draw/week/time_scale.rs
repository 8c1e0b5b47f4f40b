//! How times of day map to the rows of the week's grid. All times here are minutes since midnight on the
//! viewer's clock.

use chrono::{NaiveDate, NaiveDateTime};

use crate::schedule::{Occurrence, OccurrenceTime};
use crate::time::DateExt;

pub(super) const MINUTES_PER_DAY: i64 = 24 * 60;
/// The scale is chosen to fit these hours even if the week has nothing in them.
const WORKING_HOURS: MinuteRange = MinuteRange { start: 9 * 60, end: 17 * 60 };
/// A scale is too fine if the grid then shows less than this.
const MIN_VISIBLE_MINUTES: i64 = 10 * 60;

/// A part of a day, which excludes its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct MinuteRange {
    start: i64,
    end: i64,
}

impl MinuteRange {
    const WHOLE_DAY: Self = Self { start: 0, end: MINUTES_PER_DAY };

    /// The part of the day that the occurrence takes in the grid. It is `None` if the occurrence goes in the
    /// all-day strip: it has no time, or fills the whole day, or is an overdue todo from an earlier day.
    pub(super) fn of(occurrence: &Occurrence<'_>, day: NaiveDate) -> Option<Self> {
        let OccurrenceTime::Timed { start, end } = occurrence.time else { return None };
        if !occurrence.time.days()?.contains(day) {
            return None;
        }
        let minute = |wall: NaiveDateTime| (wall - day.midnight()).num_minutes().clamp(0, MINUTES_PER_DAY);
        // When the clocks go back, an end can be earlier on the wall clock than its start.
        let range = Self { start: minute(start.wall), end: minute(end.wall).max(minute(start.wall)) };
        if range == Self::WHOLE_DAY { None } else { Some(range) }
    }

    /// The hours that the grid should try to show: the working hours, widened to cover all the ranges.
    ///
    /// An overnight event is no reason to show midnight. Its part after midnight does not move the start, and
    /// of its part before midnight only the first half hour counts.
    pub(super) fn covering(ranges: impl Iterator<Item = Self>) -> Self {
        let mut covering = WORKING_HOURS;
        for Self { start, end } in ranges {
            if start > 0 {
                covering.start = covering.start.min(round_down(start, 60));
            }
            covering.end = covering.end.max(if end == MINUTES_PER_DAY { start + 30 } else { end });
        }
        covering
    }

    fn length(self) -> i64 {
        self.end - self.start
    }
}

/// Rows counted from the top of the grid, excluding `bottom`. They may lie above or below the grid.
#[derive(Clone, Copy)]
pub(super) struct RowRange {
    pub(super) top: i32,
    pub(super) bottom: i32,
}

#[derive(Clone, Copy)]
pub(super) struct TimeScale {
    /// The time at the top of the grid.
    pub(super) top_minute: i64,
    pub(super) minutes_per_row: i64,
    row_count: i64,
}

impl TimeScale {
    /// The finest scale that shows at least nine tenths of the wanted hours, with those in the middle.
    pub(super) fn fitting(wanted: MinuteRange, height: i32) -> Self {
        let row_count = i64::from(height.max(1));
        let fits = |minutes_per_row: i64| {
            let visible = minutes_per_row * row_count;
            visible * 10 >= wanted.length() * 9 && visible >= MIN_VISIBLE_MINUTES
        };
        // At an hour for each row, more than 24 rows would not all be used.
        let minutes_per_row = if fits(15) {
            15
        } else if fits(30) || row_count > 24 {
            30
        } else {
            60
        };
        let spare_minutes = (minutes_per_row * row_count - wanted.length()).max(0);
        Self { top_minute: wanted.start - round_down(spare_minutes / 2, 60), minutes_per_row, row_count }
    }

    fn visible_minutes(self) -> i64 {
        self.minutes_per_row * self.row_count
    }

    /// Scrolls as little as it must to show the range, or the start of it if it is too long.
    pub(super) fn scroll_to_show(&mut self, range: MinuteRange) {
        let end = range.end.max(range.start + 1);
        // `align` rounds the top down by less than a row, which must not hide the end again.
        let earliest_top = end - self.visible_minutes() + (self.minutes_per_row - 1);
        self.top_minute = self.top_minute.max(earliest_top).min(range.start);
    }

    /// Keeps the grid within the day, and makes its rows start at round times.
    pub(super) fn align(&mut self) {
        let within_day = self.top_minute.min(MINUTES_PER_DAY - self.visible_minutes()).max(0);
        self.top_minute = round_down(within_day, self.minutes_per_row);
    }

    pub(super) fn row_of(self, minute: i64) -> i32 {
        i32::try_from((minute - self.top_minute).div_euclid(self.minutes_per_row)).unwrap_or(0)
    }

    /// The rows that the range touches. Even a range of no length takes one.
    pub(super) fn rows_of(self, range: MinuteRange) -> RowRange {
        let top = self.row_of(range.start);
        let last = self.row_of(range.end - 1).max(top);
        RowRange { top, bottom: last + 1 }
    }
}

fn round_down(minutes: i64, step: i64) -> i64 {
    minutes / step * step
}
