//! Finds and remembers the busy days, which are those with at least one visible occurrence.
//!
//! The agenda skips empty days with [`BusyDays::nearest`], and the sidebar dims them with
//! [`BusyDays::in_month`]. Both take a `scan` function, which adds the busy days of a range to a set.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;

use super::direction::Direction;
use crate::time::{DateExt, DateRange, FIRST_DAY, LAST_DAY};

/// A search gives up after this many occurrences. Otherwise a filter that hides all of an endless series
/// would make it expand the series to the year 9999.
const MAX_EXAMINED: usize = 100_000;
const FIRST_WINDOW_DAYS: i64 = 2;
/// Each window is this many times as long as the one before, so a gap of centuries takes few queries.
const WINDOW_GROWTH: i64 = 3;

/// What it cost to scan a range of days.
pub(super) enum ScanCost {
    /// It examined this many occurrences, including those that the filter hides.
    Examined(usize),
    /// The range has too many occurrences to list.
    TooMany,
}

/// A cache, which must be discarded when the calendars, the filter or today's date change.
#[derive(Debug, Default)]
pub(super) struct BusyDays {
    /// The range that [`Self::nearest`] has scanned or given up on.
    searched: Option<DateRange>,
    /// The busy days that were found in `searched`.
    found: BTreeSet<NaiveDate>,
    /// The answers of [`Self::in_month`], by the first day of the month.
    months: BTreeMap<NaiveDate, BTreeSet<NaiveDate>>,
}

impl BusyDays {
    pub(super) fn in_month(
        &mut self,
        month: DateRange,
        scan: impl Fn(DateRange, &mut BTreeSet<NaiveDate>) -> ScanCost,
    ) -> &BTreeSet<NaiveDate> {
        self.months.entry(month.first).or_insert_with(|| {
            let mut busy = BTreeSet::new();
            scan(month, &mut busy);
            busy
        })
    }

    /// The nearest busy day before or after `from`.
    ///
    /// It extends the searched range by ever longer windows, of 2, 6, 18 days and so on, until the range has
    /// such a day or reaches the first or last supported date.
    pub(super) fn nearest(
        &mut self,
        from: NaiveDate,
        direction: Direction,
        scan: impl Fn(DateRange, &mut BTreeSet<NaiveDate>) -> ScanCost,
    ) -> Option<NaiveDate> {
        let mut searched = match self.searched {
            Some(searched) if searched.contains(from) => searched,
            _ => {
                self.found.clear();
                scan(DateRange::one(from), &mut self.found);
                DateRange::one(from)
            }
        };
        let mut window_days = FIRST_WINDOW_DAYS;
        let mut examined = 0;
        loop {
            self.searched = Some(searched);
            if let Some(day) = self.nearest_found(from, direction) {
                return Some(day);
            }
            let (edge, limit) = match direction {
                Direction::Back => (searched.first, FIRST_DAY),
                Direction::Forward => (searched.last, LAST_DAY),
            };
            if edge == limit {
                return None;
            }
            let window = window_beyond(edge, direction, window_days);
            window_days *= WINDOW_GROWTH;
            match scan(window, &mut self.found) {
                ScanCost::Examined(count) if examined + count <= MAX_EXAMINED => {
                    examined += count;
                    searched = searched.spanning(window);
                }
                // It gives up. All further days count as searched, so the next frame does not try them again.
                _ => searched = searched.spanning(DateRange::one(limit)),
            }
        }
    }

    fn nearest_found(&self, from: NaiveDate, direction: Direction) -> Option<NaiveDate> {
        match direction {
            Direction::Back => self.found.range(..from).next_back().copied(),
            Direction::Forward => self.found.range(from..).find(|&&day| day > from).copied(),
        }
    }
}

/// The `length` days that come just before or just after `edge`.
fn window_beyond(edge: NaiveDate, direction: Direction, length: i64) -> DateRange {
    match direction {
        Direction::Back => DateRange::new(edge.plus_days(-length), edge.plus_days(-1)),
        Direction::Forward => DateRange::new(edge.plus_days(1), edge.plus_days(length)),
    }
}
