//! A date as it was typed, and which day that is. See [`DateExpr::resolve`].

use chrono::{Datelike, NaiveDate, Weekday};

use super::context::{OffsetBase, PhraseContext};
use super::duration::SignedOffset;
use super::period::Period;
use crate::time::{DateError, DateExt, DateOrder, YEAR_LIMIT, checked_date, weekday_name};

/// The longest wait for a 29 February, as from 2096 to 2104.
const MAX_YEARS_BETWEEN_LEAP_DAYS: i32 = 8;

/// A date as it was typed. It may be relative or incomplete, and may name a day that does not exist.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum DateExpr {
    /// `tomorrow`, `in 2 months`, `+3d`.
    Relative(SignedOffset, OffsetBase),
    /// `a week from friday`.
    OffsetFrom(SignedOffset, Box<DateExpr>),
    /// `friday`.
    ComingWeekday(Weekday),
    /// `last friday`: the latest one before today.
    PreviousWeekday(Weekday),
    /// The first such weekday after the date.
    WeekdayAfter(Weekday, Box<DateExpr>),
    /// `next friday`, `friday this week`. Weeks start on Monday.
    WeekdayInWeek { weekday: Weekday, weeks_ahead: i64 },
    /// `jun 3`, `2026-06-03`.
    Calendar { year: Option<i32>, month: u32, day: u32 },
    /// `3/4`, in which either number could be the month.
    Numeric { first: u32, second: u32, year: Option<i32> },
    /// `the 25th`.
    DayOfMonth(u32),
    /// `the 5th of next month`, `the end of june`. Without a `day`, it is the period's last.
    InPeriod { period: Period, day: Option<u32> },
    /// `the last friday of june`. A negative `nth` counts from the end.
    NthWeekday { nth: i32, weekday: Weekday, month: Period },
    /// `march 2 next year`.
    InRelativeYear { years_ahead: i64, month: u32, day: u32 },
    /// `last mar 2`: the latest one before today.
    Previous { month: u32, day: u32 },
    /// The end of `until april`: the day before the month.
    Before(Period),
    /// `tomorrow, march 12`. Both must be one day.
    Twice(Box<DateExpr>, Box<DateExpr>),
    /// `fri 13 mar`. The date must fall on that weekday.
    WithWeekday(Weekday, Box<DateExpr>),
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum DateExprError {
    #[error(transparent)]
    Date(#[from] DateError),
    #[error("that is out of range: {YEAR_LIMIT}")]
    OutOfRange,
    #[error("no month has a day {0}")]
    NoSuchDayOfMonth(u32),
    #[error("that month has no such {}", weekday_name(*.0))]
    NoSuchWeekday(Weekday),
    #[error("`{first}/{second}` is ambiguous: name the month, or set `date_order` in the configuration")]
    DateOrderUnknown { first: u32, second: u32 },
    #[error("{} is a {}, not a {}", date.format("%-d %B %Y"), weekday_name(date.weekday()), weekday_name(*typed))]
    WrongWeekday { date: NaiveDate, typed: Weekday },
    #[error("this names two days, {0} and {1}")]
    Contradiction(NaiveDate, NaiveDate),
}

impl DateExpr {
    pub(super) const fn days_from_today(days: i64) -> Self {
        Self::Relative(SignedOffset::of_days(days), OffsetBase::Now)
    }

    pub(super) fn on(day: NaiveDate) -> Self {
        Self::Calendar { year: Some(day.year()), month: day.month(), day: day.day() }
    }

    /// The days between those that it fits, if it names no year or no month.
    fn days_between_fits(&self) -> Option<i64> {
        match self {
            Self::Calendar { year: None, .. }
            | Self::Numeric { year: None, .. }
            | Self::InPeriod { period: Period::NamedMonth { year: None, .. }, .. }
            | Self::NthWeekday { month: Period::NamedMonth { year: None, .. }, .. } => Some(365),
            Self::DayOfMonth(_) => Some(30),
            Self::WithWeekday(_, date) => date.days_between_fits(),
            _ => None,
        }
    }

    /// The earliest day that the expression can mean, if it fits many.
    pub(super) fn first_candidate(&self, context: &PhraseContext) -> NaiveDate {
        match self.days_between_fits() {
            Some(days) if context.takes_nearest_date => context.now.date().plus_days(-days / 2),
            _ if matches!(self, Self::ComingWeekday(_)) => context.weekdays_from,
            _ => context.now.date(),
        }
    }

    /// The day that is meant. If the expression fits many days, as `friday` and `jun 3` do, it is the first
    /// on or after `from`.
    pub(super) fn resolve(
        &self,
        context: &PhraseContext,
        from: NaiveDate,
    ) -> Result<NaiveDate, DateExprError> {
        let today = context.now.date();
        match *self {
            Self::Relative(offset, base) => add_in_range(context.time_of(base).date(), offset),
            Self::OffsetFrom(offset, ref date) => {
                Ok(date.resolve(context, from)?.plus_months(offset.months).plus_days(offset.days))
            }
            Self::ComingWeekday(weekday) => Ok(from.next_or_same(weekday)),
            Self::WeekdayAfter(weekday, ref date) => {
                Ok(date.resolve(context, from)?.plus_days(1).next_or_same(weekday))
            }
            Self::PreviousWeekday(weekday) => Ok(context.weekdays_from.plus_days(-7).next_or_same(weekday)),
            Self::WeekdayInWeek { weekday, weeks_ahead } => Ok(context
                .weekdays_from
                .first_of_week(Weekday::Mon)
                .plus_days(7 * weeks_ahead)
                .next_or_same(weekday)),
            Self::Calendar { year: Some(year), month, day } => Ok(checked_date(Some(year), month, day)?),
            Self::Calendar { year: None, month, day } => coming_month_and_day(from, month, day),
            Self::Numeric { first, second, year } => {
                let (day, month) = match numeric_date_order(first, second, context.date_order)? {
                    DateOrder::DayFirst => (first, second),
                    DateOrder::MonthFirst => (second, first),
                };
                Self::Calendar { year, month, day }.resolve(context, from)
            }
            Self::DayOfMonth(day) => coming_day_of_month(from, day),
            Self::InPeriod { period, day } => {
                let days = period.days(today, from);
                match day {
                    None => Ok(days.last),
                    Some(1) => Ok(days.first),
                    Some(day) => Ok(checked_date(Some(days.first.year()), days.first.month(), day)?),
                }
            }
            Self::NthWeekday { nth, weekday, month } => {
                let on_or_after = |from: NaiveDate| nth_weekday(month.days(today, from).first, nth, weekday);
                let mut found = on_or_after(from);
                // If the day has passed in this month, a month's name means that of next year.
                if matches!(month, Period::NamedMonth { year: None, .. })
                    && found.is_none_or(|date| date < from)
                {
                    found = on_or_after(month.days(today, from).last.plus_days(1));
                }
                found.ok_or(DateExprError::NoSuchWeekday(weekday))
            }
            Self::InRelativeYear { years_ahead, month, day } => {
                Ok(checked_date(Some(today.plus_months(12 * years_ahead).year()), month, day)?)
            }
            Self::Previous { month, day } => {
                let years = (today.year() - MAX_YEARS_BETWEEN_LEAP_DAYS..=today.year()).rev();
                let found = years
                    .filter_map(|year| checked_date(Some(year), month, day).ok())
                    .find(|&date| date < today);
                found.map_or_else(|| Ok(checked_date(Some(today.year()), month, day)?), Ok)
            }
            Self::Before(period) => {
                Ok(period.days(today, from.last_of_month().plus_days(1)).first.plus_days(-1))
            }
            Self::Twice(ref first, ref second) => {
                let first = first.resolve(context, from)?;
                let second = second.resolve(context, first.min(from))?;
                if first == second { Ok(first) } else { Err(DateExprError::Contradiction(first, second)) }
            }
            Self::WithWeekday(weekday, ref date) => {
                let date = date.resolve(context, from)?;
                if date.weekday() != weekday {
                    return Err(DateExprError::WrongWeekday { date, typed: weekday });
                }
                Ok(date)
            }
        }
    }
}

/// Adds the offset's months and days. Date arithmetic stops at the first and last supported day, so a result
/// that has moved less far than asked is out of range.
fn add_in_range(base: NaiveDate, offset: SignedOffset) -> Result<NaiveDate, DateExprError> {
    let after_months = base.plus_months(offset.months);
    let date = after_months.plus_days(offset.days);
    let years_moved = i64::from(after_months.year() - base.year());
    if date.days_since(after_months) != offset.days || (years_moved * 12 - offset.months).abs() >= 12 {
        return Err(DateExprError::OutOfRange);
    }
    Ok(date)
}

fn coming_month_and_day(from: NaiveDate, month: u32, day: u32) -> Result<NaiveDate, DateExprError> {
    let has_passed = (month, day) < (from.month(), from.day());
    let first_year = if has_passed { from.year() + 1 } else { from.year() };
    for year in first_year..first_year + MAX_YEARS_BETWEEN_LEAP_DAYS {
        if let Ok(date) = checked_date(Some(year), month, day) {
            return Ok(date);
        }
    }
    // No year has such a day. Checking it once more gives the reason.
    Ok(checked_date(Some(first_year), month, day)?)
}

/// The day may have passed in this month and be missing from the next, so three months are tried.
fn coming_day_of_month(from: NaiveDate, day: u32) -> Result<NaiveDate, DateExprError> {
    let mut candidates = (0..3).filter_map(|months| from.first_of_month().plus_months(months).with_day(day));
    candidates.find(|&date| date >= from).ok_or(DateExprError::NoSuchDayOfMonth(day))
}

/// The configured order or, without one, the only order that the numbers allow.
fn numeric_date_order(
    first: u32,
    second: u32,
    configured: Option<DateOrder>,
) -> Result<DateOrder, DateExprError> {
    match configured {
        Some(order) => Ok(order),
        None if first > 12 || first == second => Ok(DateOrder::DayFirst),
        None if second > 12 => Ok(DateOrder::MonthFirst),
        None => Err(DateExprError::DateOrderUnknown { first, second }),
    }
}

fn nth_weekday(first_of_month: NaiveDate, nth: i32, weekday: Weekday) -> Option<NaiveDate> {
    // Counting starts from that weekday in the week before the month, or in the week after it.
    let outside =
        if nth > 0 { first_of_month.plus_days(-7) } else { first_of_month.last_of_month().plus_days(1) };
    let date = outside.next_or_same(weekday).plus_days(7 * i64::from(nth));
    (date.first_of_month() == first_of_month).then_some(date)
}
