//! Numbering the days, weeks, months or years that a rule's INTERVAL counts (RFC 5545, 3.3.10).
//!
//! Consecutive periods have consecutive numbers, so a division tells whether the interval includes one.
//! For a rule that repeats within a day, the period here is the day.

use chrono::{Datelike, NaiveDate, TimeDelta};

use super::{Frequency, Rule};

impl Rule {
    /// The number of the period that holds the day.
    pub(super) fn period_of(&self, day: NaiveDate) -> i64 {
        let day_number = i64::from(day.num_days_from_ce());
        match self.frequency {
            Frequency::Yearly => day.year().into(),
            Frequency::Monthly => i64::from(day.year()) * 12 + i64::from(day.month0()),
            Frequency::Weekly => (day_number - self.start_of_week_zero()).div_euclid(7),
            _ => day_number,
        }
    }

    pub(super) fn first_day_of_period(&self, period: i64) -> Option<NaiveDate> {
        let date_of = |day_number: i64| NaiveDate::from_num_days_from_ce_opt(day_number.try_into().ok()?);
        match self.frequency {
            Frequency::Yearly => NaiveDate::from_yo_opt(period.try_into().ok()?, 1),
            Frequency::Monthly => {
                let year = i32::try_from(period / 12).ok()?;
                let month = u32::try_from(period % 12).ok()? + 1;
                NaiveDate::from_ymd_opt(year, month, 1)
            }
            Frequency::Weekly => date_of(period * 7 + self.start_of_week_zero()),
            _ => date_of(period),
        }
    }

    /// The number of the common era's first day that falls on WKST. Day 1 was a Monday.
    fn start_of_week_zero(&self) -> i64 {
        1 + i64::from(self.week_start.num_days_from_monday())
    }

    /// Whether BYWEEKNO allows the day. As in ISO 8601, a week belongs to the year that holds its fourth day.
    pub(super) fn allows_week_of(&self, day: NaiveDate) -> bool {
        if self.weeks.is_empty() {
            return true;
        }
        let fourth_day = day + TimeDelta::days(3 - i64::from(day.weekday().days_since(self.week_start)));
        let days_after = days_in_year(fourth_day) - fourth_day.ordinal();
        let from_start = (fourth_day.ordinal0() / 7 + 1).cast_signed();
        let from_end = -(days_after / 7 + 1).cast_signed();
        self.weeks.contains(&from_start) || self.weeks.contains(&from_end)
    }
}

pub(super) fn days_in_year(date: NaiveDate) -> u32 {
    if date.leap_year() { 366 } else { 365 }
}
