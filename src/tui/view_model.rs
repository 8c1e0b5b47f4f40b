//! Answers what the views show: the occurrences of the visible calendars that pass the filter.
//!
//! `App::view_model` makes a [`ViewModel`] for each frame or cursor movement. Drawing and the cursor both
//! take their lists from it, so they agree on what is in each row.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use chrono::NaiveDate;

use super::busy_days::{BusyDays, ScanCost};
use super::day_cache::DayCache;
use super::direction::Direction;
use crate::calendar::Calendar;
use crate::schedule::{Filter, Occurrence, OccurrenceKey, OverflowPolicy, Query, QueryResult, todos};
use crate::time::{DateExt, DateRange, UnixTime, Zone};

/// An occurrence that lasts for centuries marks only this many days at each end of a scan as busy.
const MAX_BUSY_RUN: i64 = 40_000;

pub(super) struct ViewModel<'a> {
    /// The calendars that are not hidden.
    pub(super) calendars: Vec<&'a Calendar>,
    pub(super) filter: Option<&'a Filter>,
    /// The zone in which times are shown.
    pub(super) viewer: Zone,
    pub(super) now: UnixTime,
    pub(super) today: NaiveDate,
    pub(super) busy_days: &'a RefCell<BusyDays>,
    pub(super) day_cache: &'a RefCell<DayCache>,
    /// Whether any day's list that was returned so far omits occurrences, because there were too many.
    pub(super) is_thinned: Cell<bool>,
}

impl<'a> ViewModel<'a> {
    /// One list for each day of the range. Today's list starts with the overdue todos.
    pub(super) fn day_lists(&self, days: DateRange) -> Vec<Vec<Occurrence<'a>>> {
        let query = |days| self.query_unfiltered(days);
        let mut cached = self.day_cache.borrow_mut().day_lists(&self.calendars, days, self.viewer, query);
        if cached.is_thinned {
            self.is_thinned.set(true);
        }
        for (day, list) in days.iter().zip(&mut cached.lists) {
            list.retain(|occurrence| self.passes_filter(occurrence));
            if day == self.today {
                let overdue = self.todos().into_iter().filter(|todo| self.is_overdue(todo));
                list.splice(0..0, overdue);
            }
        }
        cached.lists
    }

    pub(super) fn day_list(&self, day: NaiveDate) -> Vec<Occurrence<'a>> {
        self.day_lists(DateRange::one(day)).pop().unwrap_or_default()
    }

    /// The list of the todo view: the open todos, earliest first, and then the finished ones, latest first.
    pub(super) fn todos(&self) -> Vec<Occurrence<'a>> {
        let mut all = todos(self.calendars.iter().copied(), self.today, self.viewer);
        all.retain(|todo| self.passes_filter(todo));
        let (mut list, finished): (Vec<_>, Vec<_>) = all.into_iter().partition(|todo| todo.entry.is_open());
        list.extend(finished.into_iter().rev());
        list
    }

    /// Looks the occurrence up in the visible calendars, whether or not it passes the filter.
    pub(super) fn find(&self, key: &OccurrenceKey) -> Option<Occurrence<'a>> {
        key.find(self.calendars.iter().copied(), self.viewer)
    }

    pub(super) fn is_overdue(&self, occurrence: &Occurrence<'_>) -> bool {
        occurrence.is_todo()
            && occurrence.entry.is_open()
            && occurrence.time.first_day().is_some_and(|day| day < self.today)
    }

    pub(super) fn busy_days_in(&self, month: DateRange) -> BTreeSet<NaiveDate> {
        self.busy_days.borrow_mut().in_month(month, |days, busy| self.scan_for_busy_days(days, busy)).clone()
    }

    /// The nearest day before or after `from` that the agenda lists. It lists busy days, and always today.
    pub(super) fn next_listed_day(&self, from: NaiveDate, direction: Direction) -> Option<NaiveDate> {
        let scan = |days, busy: &mut _| self.scan_for_busy_days(days, busy);
        let busy_day = self.busy_days.borrow_mut().nearest(from, direction, scan);
        if !direction.leads(from, self.today) {
            return busy_day;
        }
        match busy_day {
            Some(day) if direction.leads(day, self.today) => Some(day),
            _ => Some(self.today),
        }
    }

    fn passes_filter(&self, occurrence: &Occurrence<'_>) -> bool {
        self.filter.is_none_or(|filter| filter.accepts(occurrence))
    }

    /// A range that has too many occurrences even after thinning gives an empty result, marked as thinned.
    fn query_unfiltered(&self, days: DateRange) -> QueryResult<'a> {
        let query = Query { days, viewer: self.viewer, overflow_policy: OverflowPolicy::Thin };
        match query.run(self.calendars.iter().copied()) {
            Ok(result) => result,
            Err(_too_many) => QueryResult { occurrences: Vec::new(), is_thinned: true },
        }
    }

    /// Adds to `busy` each day of the window that has an occurrence which passes the filter.
    fn scan_for_busy_days(&self, window: DateRange, busy: &mut BTreeSet<NaiveDate>) -> ScanCost {
        let result = self.query_unfiltered(window);
        if result.is_thinned && result.occurrences.is_empty() {
            return ScanCost::TooMany;
        }
        for occurrence in &result.occurrences {
            if self.passes_filter(occurrence)
                && let Some(days) = occurrence.time.days()
            {
                let days = days.within(window);
                let is_near_an_end = |day: &NaiveDate| {
                    day.days_since(days.first) < MAX_BUSY_RUN || days.last.days_since(*day) < MAX_BUSY_RUN
                };
                busy.extend(days.iter().filter(is_near_an_end));
            }
        }
        ScanCost::Examined(result.occurrences.len())
    }
}
