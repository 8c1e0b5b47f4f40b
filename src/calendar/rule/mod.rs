//! RFC 5545 recurrence rules, on the wall clock. Every `recurs` record becomes one.
//!
//! rrule decides which days of a year a rule matches. Intervals, times of day, BYSETPOS and BYWEEKNO
//! are applied here, because rrule gets corners of each wrong and can only iterate from the start.

mod day_table;
mod delay;
mod error;
mod fields;
mod pattern;
mod shift;
#[cfg(test)]
mod tests;
mod text;
mod words;

use crate::time::IcalDateTime;
use chrono::{NaiveDate, Weekday};
pub(crate) use error::RuleError;
pub(crate) use pattern::{Pattern, TimesOfDay};
pub(crate) use text::weekday_code;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Frequency {
    Secondly,
    Minutely,
    Hourly,
    Daily,
    Weekly,
    Monthly,
    Yearly,
}

impl Frequency {
    const ALL: [Self; 7] = [
        Self::Secondly,
        Self::Minutely,
        Self::Hourly,
        Self::Daily,
        Self::Weekly,
        Self::Monthly,
        Self::Yearly,
    ];

    pub(crate) fn as_str(self) -> &'static str {
        ["secondly", "minutely", "hourly", "daily", "weekly", "monthly", "yearly"][self as usize]
    }
}

/// A weekday, or the nth one of a month or year, counted from the end if negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NthDay {
    pub(crate) nth: Option<i32>,
    pub(crate) day: Weekday,
}

impl From<Weekday> for NthDay {
    fn from(day: Weekday) -> Self {
        Self { nth: None, day }
    }
}

/// The parts of a rule that select days. An empty list selects all.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct DayFilter {
    pub(crate) months: Vec<i32>,
    pub(crate) weekdays: Vec<NthDay>,
    pub(crate) month_days: Vec<i32>,
    pub(crate) year_days: Vec<i32>,
}

/// A rule without its start and end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub(crate) frequency: Frequency,
    pub(crate) interval: u32,
    pub(crate) week_start: Weekday,
    pub(crate) days: DayFilter,
    pub(crate) weeks: Vec<i32>,
    pub(crate) hours: Vec<i32>,
    pub(crate) minutes: Vec<i32>,
    pub(crate) seconds: Vec<i32>,
    pub(crate) positions: Vec<i32>,
}

impl Rule {
    pub(crate) fn new(frequency: Frequency) -> Self {
        Self {
            frequency,
            interval: 1,
            week_start: Weekday::Mon,
            days: DayFilter::default(),
            weeks: Vec::new(),
            hours: Vec::new(),
            minutes: Vec::new(),
            seconds: Vec::new(),
            positions: Vec::new(),
        }
    }

    /// Whether the rule chooses times of day, rather than keeping the entry's.
    pub(crate) fn sets_times(&self) -> bool {
        self.frequency < Frequency::Daily
            || !(self.hours.is_empty() && self.minutes.is_empty() && self.seconds.is_empty())
    }

    /// Whether it is yearly and names days of the month, but no month. Sundial takes that for every month,
    /// as the table in RFC 5545 3.3.10 does; others take the month from DTSTART, as the text below it does.
    pub(crate) fn leaves_month_open(&self) -> bool {
        self.frequency == Frequency::Yearly && self.days.months.is_empty() && self.has_only_month_days()
    }

    /// Whether days of the month are all that chooses days within a month.
    pub(crate) fn has_only_month_days(&self) -> bool {
        !self.days.month_days.is_empty()
            && self.days.weekdays.is_empty()
            && self.days.year_days.is_empty()
            && self.weeks.is_empty()
            && self.positions.is_empty()
    }

    /// The rule with the days that RFC 5545 takes from the start spelled out.
    pub(crate) fn explicit(mut self, start: NaiveDate) -> Self {
        use chrono::Datelike;
        let days = &mut self.days;
        if self.weeks.is_empty()
            && days.year_days.is_empty()
            && days.month_days.is_empty()
            && days.weekdays.is_empty()
        {
            if self.frequency == Frequency::Yearly && days.months.is_empty() {
                days.months.push(start.month().cast_signed());
            }
            match self.frequency {
                Frequency::Yearly | Frequency::Monthly => days.month_days.push(start.day().cast_signed()),
                Frequency::Weekly => days.weekdays.push(start.weekday().into()),
                _ => {}
            }
        }
        self
    }
}

/// How the text of a rule says it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RuleEnd {
    Never,
    Count(u64),
    Until(IcalDateTime),
}
