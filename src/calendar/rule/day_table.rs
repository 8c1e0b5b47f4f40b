//! Which days of a year a filter selects, as rrule has it.
//!
//! There are only fourteen kinds of year, so rrule is asked once per kind and the answers are shared
//! by all rules with the same filter. That makes any range as cheap as the first.

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use chrono::{Datelike, Month, NaiveDate, TimeDelta, TimeZone};
use rrule::{Frequency, NWeekday, RRule, Tz};
use rustc_hash::FxHashMap;

use super::{DayFilter, NthDay};
use crate::time::WEEK;

/// One bit for each day of a year.
type YearMask = [u64; 6];

#[derive(Debug)]
pub(super) struct DayTable {
    /// An nth weekday counts within the month if `months` is set, else within the year.
    filter: DayFilter,
    years: [OnceLock<YearMask>; 14],
    /// For a filter of plain weekdays alone, one week says it all. It is indexed from Monday.
    week: Option<[bool; 7]>,
}

impl DayTable {
    pub(super) fn shared(filter: &DayFilter) -> Arc<Self> {
        const MOST_KEPT: usize = 4096;
        thread_local!(static TABLES: RefCell<FxHashMap<DayFilter, Arc<DayTable>>> = RefCell::default());
        TABLES.with_borrow_mut(|tables| {
            if let Some(table) = tables.get(filter) {
                return Arc::clone(table);
            }
            if tables.len() >= MOST_KEPT {
                tables.clear();
            }
            let table =
                Arc::new(Self { filter: filter.clone(), years: Default::default(), week: week_of(filter) });
            tables.insert(filter.clone(), Arc::clone(&table));
            table
        })
    }

    pub(super) fn contains(&self, date: NaiveDate) -> bool {
        if let Some(week) = self.week {
            return week[date.weekday().num_days_from_monday() as usize];
        }
        let day = date.ordinal0() as usize;
        let new_years_day = (date.weekday().num_days_from_monday() as usize + 7 - day % 7) % 7;
        let mask = self.years[new_years_day + 7 * usize::from(date.leap_year())]
            .get_or_init(|| self.expand(date.year()));
        mask[day / 64] >> (day % 64) & 1 == 1
    }

    fn expand(&self, year: i32) -> YearMask {
        let mut mask = YearMask::default();
        // rrule intersects plain and numbered weekdays, where the RFC joins them.
        let (numbered, plain): (Vec<NthDay>, Vec<NthDay>) =
            self.filter.weekdays.iter().partition(|day| day.nth.is_some());
        let mut mark = |date: NaiveDate| mask[date.ordinal0() as usize / 64] |= 1 << (date.ordinal0() % 64);
        if !plain.is_empty() || numbered.is_empty() {
            let all = WEEK.map(NthDay::from);
            let weekdays = if plain.is_empty() { &all[..] } else { &plain };
            self.days_of(year, weekdays.iter().map(|day| NWeekday::Every(day.day)).collect())
                .for_each(&mut mark);
        }
        let most = if self.filter.months.is_empty() { 53 } else { 5 };
        for NthDay { nth, day } in numbered {
            match nth.and_then(|nth| i16::try_from(nth).ok()) {
                // rrule refuses this one. It is the first of a year that has 53.
                Some(-53) if most == 53 => {
                    let is_early = |date: &NaiveDate| date.ordinal0() <= u32::from(date.leap_year());
                    self.days_of(year, vec![NWeekday::Every(day)]).filter(is_early).for_each(&mut mark);
                }
                Some(nth) if nth.abs() <= most => {
                    let is_in_place = |date: &NaiveDate| {
                        place_of(*date, most == 5, nth < 0) == u32::from(nth.unsigned_abs())
                    };
                    self.days_of(year, vec![NWeekday::Nth(nth, day)]).filter(is_in_place).for_each(&mut mark);
                }
                _ => {}
            }
        }
        mask
    }

    fn days_of(&self, year: i32, weekdays: Vec<NWeekday>) -> impl Iterator<Item = NaiveDate> {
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
        // In UTC, because in a named zone rrule drops the days whose midnight does not exist.
        let set =
            Tz::UTC.with_ymd_and_hms(year, 1, 1, 0, 0, 0).single().and_then(|start| rule.build(start).ok());
        set.map(|set| (&set).into_iter())
            .into_iter()
            .flatten()
            .map(|at| at.date_naive())
            .filter(move |date| date.year() == year)
    }
}

fn week_of(filter: &DayFilter) -> Option<[bool; 7]> {
    let weekdays: Vec<NWeekday> = filter
        .weekdays
        .iter()
        .map(|day| day.nth.is_none().then_some(NWeekday::Every(day.day)))
        .collect::<Option<_>>()?;
    if !(filter.months.is_empty() && filter.month_days.is_empty() && filter.year_days.is_empty()) {
        return None;
    }
    let start = Tz::UTC.with_ymd_and_hms(2000, 1, 1, 0, 0, 0).single()?;
    let rule = RRule::new(Frequency::Daily).by_weekday(weekdays).until(start + TimeDelta::days(6));
    let mut week = [false; 7];
    (&rule.build(start).ok()?)
        .into_iter()
        .for_each(|at| week[at.weekday().num_days_from_monday() as usize] = true);
    Some(week)
}

/// Which of its weekday the date is. rrule lets a fifth one that a month lacks stray into the next.
fn place_of(date: NaiveDate, within_month: bool, from_end: bool) -> u32 {
    let (before, length) = match within_month {
        true => (date.day0(), u32::from(date.num_days_in_month())),
        false => (date.ordinal0(), 365 + u32::from(date.leap_year())),
    };
    (if from_end { length - 1 - before } else { before }) / 7 + 1
}
