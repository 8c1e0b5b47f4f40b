//! Which days BYMONTH, BYYEARDAY, BYMONTHDAY and BYDAY select (RFC 5545, 3.3.10). Enter at [`DayTable::contains`].
//!
//! This is the only file that calls the rrule crate. A year starts on one of seven weekdays and is a leap year
//! or not, so there are fourteen kinds of year. rrule is asked once for each kind, and all rules with the same
//! filter share the answers.

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use chrono::{Datelike, Month, NaiveDate, TimeDelta, TimeZone, Weekday};
use rrule::{Frequency, NWeekday, RRule, Tz};
use rustc_hash::FxHashMap;

use super::DayFilter;
use super::period::days_in_year;
use crate::time::WEEK;

const KINDS_OF_YEAR: usize = 14;
/// A thread's cache of tables is emptied when it reaches this size.
const MAX_CACHED_TABLES: usize = 4096;

/// The days that a [`DayFilter`] selects, worked out when they are first asked for.
#[derive(Debug)]
pub(super) struct DayTable {
    filter: DayFilter,
    by_kind_of_year: [OnceLock<YearMask>; KINDS_OF_YEAR],
    /// A filter of unnumbered weekdays alone needs no years. This is indexed from Monday.
    by_weekday: Option<[bool; 7]>,
}

impl DayTable {
    /// The table for the filter, from this thread's cache if it is there.
    pub(super) fn shared(filter: &DayFilter) -> Arc<Self> {
        thread_local!(static CACHE: RefCell<FxHashMap<DayFilter, Arc<DayTable>>> = RefCell::default());
        CACHE.with_borrow_mut(|cache| {
            if let Some(table) = cache.get(filter) {
                return Arc::clone(table);
            }
            if cache.len() >= MAX_CACHED_TABLES {
                cache.clear();
            }
            let table = Arc::new(Self {
                filter: filter.clone(),
                by_kind_of_year: Default::default(),
                by_weekday: weekday_table(filter),
            });
            cache.insert(filter.clone(), Arc::clone(&table));
            table
        })
    }

    pub(super) fn contains(&self, date: NaiveDate) -> bool {
        match self.by_weekday {
            Some(by_weekday) => by_weekday[weekday_index(date)],
            None => self.by_kind_of_year[kind_of_year(date)]
                .get_or_init(|| self.expand(date.year()))
                .contains(date),
        }
    }

    /// rrule intersects numbered and unnumbered weekdays, where the RFC unites them, so it is asked for each apart.
    fn expand(&self, year: i32) -> YearMask {
        let mut mask = YearMask::default();
        let mut unnumbered = Vec::new();
        for weekday in &self.filter.weekdays {
            match weekday.nth {
                Some(nth) => self.add_nth_weekday(&mut mask, year, nth, weekday.day),
                None => unnumbered.push(NWeekday::Every(weekday.day)),
            }
        }
        if self.filter.weekdays.is_empty() {
            // Without any BYDAY, rrule would take the day from its start date.
            unnumbered.extend(WEEK.map(NWeekday::Every));
        }
        if !unnumbered.is_empty() {
            mask.extend(self.ask_rrule(year, unnumbered));
        }
        mask
    }

    fn add_nth_weekday(&self, mask: &mut YearMask, year: i32, nth: i32, weekday: Weekday) {
        let scope = if self.filter.months.is_empty() { OrdinalScope::Year } else { OrdinalScope::Month };
        let Ok(nth) = i16::try_from(nth) else { return };
        if nth.unsigned_abs() > scope.max_ordinal() {
            return;
        }
        // rrule refuses -53, so for that it lists every such weekday.
        let request = if nth == -53 { NWeekday::Every(weekday) } else { NWeekday::Nth(nth, weekday) };
        // rrule lets a fifth weekday that a month lacks stray into the next month, so its answers are checked.
        mask.extend(self.ask_rrule(year, vec![request]).filter(|&date| scope.is_nth_weekday(date, nth)));
    }

    /// The days of the year that match the filter, with these weekdays in place of its own.
    fn ask_rrule(&self, year: i32, weekdays: Vec<NWeekday>) -> impl Iterator<Item = NaiveDate> {
        let filter = &self.filter;
        let months: Vec<Month> = filter
            .months
            .iter()
            .filter_map(|&month| Month::try_from(u8::try_from(month).ok()?).ok())
            .collect();
        // With the longest interval rrule stops after this year, instead of spinning on a rule that never matches.
        let rule = RRule::new(Frequency::Yearly)
            .interval(u16::MAX)
            .by_month(&months)
            .by_weekday(weekdays)
            .by_month_day(filter.month_days.iter().filter_map(|&day| day.try_into().ok()).collect())
            .by_year_day(filter.year_days.iter().filter_map(|&day| day.try_into().ok()).collect());
        // The start is in UTC, because in a named zone rrule drops the days whose midnight does not exist.
        let new_year = Tz::UTC.with_ymd_and_hms(year, 1, 1, 0, 0, 0).single();
        let rule_set = new_year.and_then(|start| rule.build(start).ok());
        let midnights = rule_set.into_iter().flat_map(|rule_set| (&rule_set).into_iter());
        midnights.map(|midnight| midnight.date_naive()).filter(move |date| date.year() == year)
    }
}

/// Which weekdays match, if the filter looks at nothing else.
fn weekday_table(filter: &DayFilter) -> Option<[bool; 7]> {
    let has_only_weekdays = filter.months.is_empty()
        && filter.month_days.is_empty()
        && filter.year_days.is_empty()
        && filter.weekdays.iter().all(|weekday| weekday.nth.is_none());
    if !has_only_weekdays {
        return None;
    }
    let weekdays = filter.weekdays.iter().map(|weekday| NWeekday::Every(weekday.day)).collect();
    let any_day = Tz::UTC.with_ymd_and_hms(2000, 1, 1, 0, 0, 0).single()?;
    let one_week = RRule::new(Frequency::Daily).by_weekday(weekdays).until(any_day + TimeDelta::days(6));
    let mut table = [false; 7];
    for midnight in &one_week.build(any_day).ok()? {
        table[weekday_index(midnight.date_naive())] = true;
    }
    Some(table)
}

fn weekday_index(date: NaiveDate) -> usize {
    date.weekday().num_days_from_monday() as usize
}

/// The weekday of 1 January, plus 7 in a leap year.
fn kind_of_year(date: NaiveDate) -> usize {
    let new_years_weekday = (weekday_index(date) + 7 - date.ordinal0() as usize % 7) % 7;
    new_years_weekday + 7 * usize::from(date.leap_year())
}

/// One bit for each day of a year.
#[derive(Debug, Default)]
struct YearMask([u64; 6]);

impl YearMask {
    fn contains(&self, date: NaiveDate) -> bool {
        let day = date.ordinal0() as usize;
        self.0[day / 64] & (1 << (day % 64)) != 0
    }

    fn extend(&mut self, dates: impl Iterator<Item = NaiveDate>) {
        for date in dates {
            let day = date.ordinal0() as usize;
            self.0[day / 64] |= 1 << (day % 64);
        }
    }
}

/// What the number in `2MO` counts within: the month if the filter has BYMONTH, and otherwise the year.
#[derive(Clone, Copy)]
enum OrdinalScope {
    Month,
    Year,
}

impl OrdinalScope {
    fn max_ordinal(self) -> u16 {
        match self {
            Self::Month => 5,
            Self::Year => 53,
        }
    }

    /// Whether the date is the nth of its weekday. A negative `nth` counts from the end.
    fn is_nth_weekday(self, date: NaiveDate, nth: i16) -> bool {
        let (days_before, length) = match self {
            Self::Month => (date.day0(), u32::from(date.num_days_in_month())),
            Self::Year => (date.ordinal0(), days_in_year(date)),
        };
        let days_from_edge = if nth < 0 { length - 1 - days_before } else { days_before };
        days_from_edge / 7 + 1 == u32::from(nth.unsigned_abs())
    }
}
