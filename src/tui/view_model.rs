//! What there is to show: the visible calendars, through the filter, at this moment.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;

use super::day_cache::DayCache;
use crate::calendar::Calendar;
use crate::schedule::{Filter, FloodPolicy, Occurrence, Query, QueryResult, todos};
use crate::time::{DateExt, DateRange, FIRST_DAY, LAST_DAY, UnixTime, Zone};

/// A filter that hides everything of an endless series would have us look to the year 9999.
const MOST_EXAMINED: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Back,
    Forward,
}

impl Direction {
    pub(super) fn sign(self) -> i64 {
        if self == Self::Forward { 1 } else { -1 }
    }
}

/// Which days have something, as far as anyone has looked. Valid until the calendars, the filter or the date change.
#[derive(Debug, Default)]
pub(super) struct BusyDays {
    searched: Option<DateRange>,
    busy: BTreeSet<NaiveDate>,
    /// For the small months, by their first days.
    months: BTreeMap<NaiveDate, BTreeSet<NaiveDate>>,
}

pub(super) struct ViewModel<'a> {
    pub(super) calendars: Vec<&'a Calendar>,
    pub(super) filter: Option<&'a Filter>,
    pub(super) viewer: Zone,
    pub(super) now: UnixTime,
    pub(super) today: NaiveDate,
    pub(super) busy_days: &'a RefCell<BusyDays>,
    pub(super) day_cache: &'a RefCell<DayCache>,
    /// Some query has left out occurrences, because there were too many.
    pub(super) is_thinned: Cell<bool>,
}

impl<'a> ViewModel<'a> {
    fn passes(&self, occurrence: &Occurrence<'_>) -> bool {
        self.filter.is_none_or(|filter| filter.accepts(occurrence))
    }

    fn unfiltered(&self, days: DateRange) -> QueryResult<'a> {
        let listing = Query { days, viewer: self.viewer, flood_policy: FloodPolicy::Thin }
            .run(self.calendars.iter().copied());
        listing.unwrap_or(QueryResult { occurrences: Vec::new(), is_thinned: true })
    }

    /// One list for each of the days. Today's starts with the overdue todos.
    pub(super) fn each_day(&self, days: DateRange) -> Vec<Vec<Occurrence<'a>>> {
        let (mut lists, is_thinned) =
            self.day_cache
                .borrow_mut()
                .each_day(&self.calendars, days, self.viewer, |days| self.unfiltered(days));
        self.is_thinned.set(self.is_thinned.get() || is_thinned);
        lists.iter_mut().for_each(|list| list.retain(|occurrence| self.passes(occurrence)));
        if let Some((_, list)) = days.iter().zip(&mut lists).find(|(day, _)| *day == self.today) {
            list.splice(0..0, self.todos().into_iter().filter(|todo| self.is_overdue(todo)));
        }
        lists
    }

    pub(super) fn day(&self, day: NaiveDate) -> Vec<Occurrence<'a>> {
        self.each_day(DateRange::one(day)).pop().unwrap_or_default()
    }

    pub(super) fn is_overdue(&self, occurrence: &Occurrence<'_>) -> bool {
        occurrence.is_todo()
            && occurrence.entry.is_open()
            && occurrence.when.first_day().is_some_and(|day| day < self.today)
    }

    /// The open todos, then the finished ones, latest first.
    pub(super) fn todos(&self) -> Vec<Occurrence<'a>> {
        let all = todos(self.calendars.iter().copied(), self.today, self.viewer)
            .into_iter()
            .filter(|todo| self.passes(todo));
        let (mut open, finished): (Vec<_>, Vec<_>) = all.partition(|todo| todo.entry.is_open());
        open.extend(finished.into_iter().rev());
        open
    }

    pub(super) fn busy_among(&self, month: DateRange) -> BTreeSet<NaiveDate> {
        let known = &mut *self.busy_days.borrow_mut();
        known
            .months
            .entry(month.first)
            .or_insert_with(|| {
                let mut busy = BTreeSet::new();
                self.note_busy(month, &mut busy);
                busy
            })
            .clone()
    }

    /// The nearest day beyond this one that has something, or is today.
    pub(super) fn busy_day(&self, from: NaiveDate, direction: Direction) -> Option<NaiveDate> {
        let found = self.search(from, direction);
        let is_on_the_way = (self.today.days_since(from) * direction.sign() > 0)
            && found.is_none_or(|found| found.days_since(self.today) * direction.sign() > 0);
        if is_on_the_way { Some(self.today) } else { found }
    }

    fn search(&self, from: NaiveDate, direction: Direction) -> Option<NaiveDate> {
        let known = &mut *self.busy_days.borrow_mut();
        let (mut reach, mut examined) = (2, 0);
        let mut searched = known.searched.filter(|searched| searched.contains(from)).unwrap_or_else(|| {
            known.busy.clear();
            self.note_busy(DateRange::one(from), &mut known.busy);
            DateRange::one(from)
        });
        loop {
            known.searched = Some(searched);
            let (found, edge) = match direction {
                Direction::Forward => (known.busy.range(from..).find(|&&day| day > from), searched.last),
                Direction::Back => (known.busy.range(..from).next_back(), searched.first),
            };
            if found.is_some() || edge == if direction == Direction::Forward { LAST_DAY } else { FIRST_DAY } {
                return found.copied();
            }
            let (near, far) = (edge.plus_days(direction.sign()), edge.plus_days(direction.sign() * reach));
            let window = DateRange::new(near.min(far), near.max(far));
            examined += self.note_busy(window, &mut known.busy);
            reach *= 3;
            searched = searched.spanning(if examined > MOST_EXAMINED {
                DateRange::one(edge.plus_days(direction.sign() * i64::from(i32::MAX)))
            } else {
                window
            });
        }
    }

    /// Returns how many occurrences that took looking at.
    fn note_busy(&self, window: DateRange, busy: &mut BTreeSet<NaiveDate>) -> usize {
        /// An entry that lasts for centuries marks only so many days at a time.
        const LONGEST: i64 = 40_000;
        let listing = self.unfiltered(window);
        for days in listing
            .occurrences
            .iter()
            .filter(|occurrence| self.passes(occurrence))
            .filter_map(|occurrence| occurrence.when.days())
        {
            let days = days.within(window);
            busy.extend(
                days.iter().filter(|day| {
                    day.days_since(days.first) < LONGEST || days.last.days_since(*day) < LONGEST
                }),
            );
        }
        if listing.is_thinned && listing.occurrences.is_empty() {
            usize::MAX / 64
        } else {
            listing.occurrences.len()
        }
    }
}
