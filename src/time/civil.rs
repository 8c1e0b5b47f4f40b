//! Dates without a zone: their names, their validation, saturating arithmetic ([`DateExt`]) and ranges
//! ([`DateRange`]). The supported years are 1 to 9999.

use chrono::{Datelike, Months, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Weekday};

pub(crate) const SECONDS_PER_DAY: i64 = 86_400;
pub(crate) const FIRST_DAY: NaiveDate = NaiveDate::from_ymd_opt(1, 1, 1).unwrap();
pub(crate) const LAST_DAY: NaiveDate = NaiveDate::from_ymd_opt(9999, 12, 31).unwrap();
pub(crate) const LAST_SECOND: NaiveTime = NaiveTime::from_hms_opt(23, 59, 59).unwrap();
/// The end of every message about a date outside the supported years.
pub(crate) const YEAR_LIMIT: &str = "the limit is years 1 to 9999";

pub(crate) const WEEK: [Weekday; 7] =
    [Weekday::Mon, Weekday::Tue, Weekday::Wed, Weekday::Thu, Weekday::Fri, Weekday::Sat, Weekday::Sun];
const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
pub(crate) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// Both ends are included, and the days may run over a Sunday.
pub(crate) fn days_between(first: Weekday, last: Weekday) -> Vec<Weekday> {
    std::iter::successors(Some(first), |day| (*day != last).then(|| day.succ())).collect()
}

pub(crate) fn weekday_name(day: Weekday) -> &'static str {
    WEEKDAYS[day.num_days_from_monday() as usize]
}

/// The weekday with this full English name, in any letter case.
pub(crate) fn weekday_named(name: &str) -> Option<Weekday> {
    WEEK.into_iter().find(|&day| weekday_name(day).eq_ignore_ascii_case(name))
}

/// The English name of a month counted from 1. It is empty for any other number.
pub(crate) fn month_name(month: u32) -> &'static str {
    MONTHS.get((month as usize).wrapping_sub(1)).copied().unwrap_or_default()
}

/// The time that is so many seconds after midnight, and at most 23:59:59.
pub(crate) fn time_of_day(seconds: u32) -> NaiveTime {
    NaiveTime::from_num_seconds_from_midnight_opt(seconds, 0).unwrap_or(LAST_SECOND)
}

/// Why a year, month and day are not a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum DateError {
    #[error("year {0} is out of range: {YEAR_LIMIT}")]
    Year(i32),
    #[error("there is no month {0}: months run from 01 to 12")]
    Month(u32),
    #[error("there is no day {day}: {} {year} has {days} days", month_name(*month))]
    Day { year: i32, month: u32, day: u32, days: u8 },
    #[error("there is no day {day}: {} has at most {days} days", month_name(*month))]
    DayInAnyYear { month: u32, day: u32, days: u8 },
}

/// The date, if it exists. Without a year it is checked against a leap year, so that 29 February is valid.
pub(crate) fn checked_date(year: Option<i32>, month: u32, day: u32) -> Result<NaiveDate, DateError> {
    const LEAP_YEAR: i32 = 2000;
    let checked_year = year.unwrap_or(LEAP_YEAR);
    if !(1..=9999).contains(&checked_year) {
        return Err(DateError::Year(checked_year));
    }
    let first = NaiveDate::from_ymd_opt(checked_year, month, 1).ok_or(DateError::Month(month))?;
    let days = first.num_days_in_month();
    first.with_day(day).ok_or(match year {
        Some(year) => DateError::Day { year, month, day, days },
        None => DateError::DayInAnyYear { month, day, days },
    })
}

/// The time of day, if it exists. A leap second is valid (RFC 5545, 3.3.12), and is taken as second 59.
pub(crate) fn checked_time(hour: u32, minute: u32, second: u32) -> Option<NaiveTime> {
    const LEAP_SECOND: u32 = 60;
    NaiveTime::from_hms_opt(hour, minute, if second == LEAP_SECOND { 59 } else { second })
}

/// Date arithmetic that stops at the ends of the supported years instead of overflowing.
pub(crate) trait DateExt: Sized {
    fn plus_days(self, days: i64) -> Self;
    fn plus_months(self, months: i64) -> Self;
    fn days_since(self, earlier: Self) -> i64;
    fn first_of_month(self) -> Self;
    fn last_of_month(self) -> Self;
    fn first_of_week(self, week_start: Weekday) -> Self;
    /// This date if it falls on the weekday, or else the next date that does.
    fn next_or_same(self, weekday: Weekday) -> Self;
    fn midnight(self) -> NaiveDateTime;
}

impl DateExt for NaiveDate {
    fn plus_days(self, days: i64) -> Self {
        match TimeDelta::try_days(days).and_then(|delta| self.checked_add_signed(delta)) {
            Some(date) => date.clamp(FIRST_DAY, LAST_DAY),
            None if days < 0 => FIRST_DAY,
            None => LAST_DAY,
        }
    }

    fn plus_months(self, months: i64) -> Self {
        let count = Months::new(u32::try_from(months.unsigned_abs()).unwrap_or(u32::MAX));
        if months < 0 {
            self.checked_sub_months(count).map_or(FIRST_DAY, |date| date.max(FIRST_DAY))
        } else {
            self.checked_add_months(count).map_or(LAST_DAY, |date| date.min(LAST_DAY))
        }
    }

    fn days_since(self, earlier: Self) -> i64 {
        i64::from(self.num_days_from_ce() - earlier.num_days_from_ce())
    }

    fn first_of_month(self) -> Self {
        self.with_day(1).unwrap_or(self)
    }

    fn last_of_month(self) -> Self {
        self.with_day(self.num_days_in_month().into()).unwrap_or(self)
    }

    fn first_of_week(self, week_start: Weekday) -> Self {
        self.plus_days(-i64::from(self.weekday().days_since(week_start)))
    }

    fn next_or_same(self, weekday: Weekday) -> Self {
        self.plus_days(weekday.days_since(self.weekday()).into())
    }

    fn midnight(self) -> NaiveDateTime {
        self.and_time(NaiveTime::MIN)
    }
}

/// Consecutive days, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DateRange {
    pub(crate) first: NaiveDate,
    pub(crate) last: NaiveDate,
}

impl DateRange {
    pub(crate) const ALL: Self = Self { first: FIRST_DAY, last: LAST_DAY };

    pub(crate) fn new(first: NaiveDate, last: NaiveDate) -> Self {
        Self { first, last }
    }

    pub(crate) fn one(day: NaiveDate) -> Self {
        Self::new(day, day)
    }

    /// The range of `count` days that begins with `first`.
    pub(crate) fn starting(first: NaiveDate, count: i64) -> Self {
        Self::new(first, first.plus_days(count - 1))
    }

    pub(crate) fn month_of(day: NaiveDate) -> Self {
        Self::new(day.first_of_month(), day.last_of_month())
    }

    pub(crate) fn count(self) -> i64 {
        self.last.days_since(self.first) + 1
    }

    pub(crate) fn contains(self, day: NaiveDate) -> bool {
        self.first <= day && day <= self.last
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.first <= other.last && other.first <= self.last
    }

    /// The range with so many more days before and after it.
    pub(crate) fn widened(self, before: i64, after: i64) -> Self {
        Self::new(self.first.plus_days(-before), self.last.plus_days(after))
    }

    /// The intersection. If the ranges do not overlap, it ends before it starts and contains no day.
    pub(crate) fn within(self, other: Self) -> Self {
        Self::new(self.first.max(other.first), self.last.min(other.last))
    }

    /// The smallest range that contains both.
    pub(crate) fn spanning(self, other: Self) -> Self {
        Self::new(self.first.min(other.first), self.last.max(other.last))
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = NaiveDate> {
        self.first.iter_days().take_while(move |&day| day <= self.last)
    }
}
