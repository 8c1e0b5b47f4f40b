//! Days: how they are said, and which date that is.

use chrono::{Datelike, NaiveDate, Weekday};
use winnow::Parser;
use winnow::combinator::{alt, not, opt, peek, preceded, terminated};
use winnow::token::one_of;

use super::Context;
use super::clock::meridiem;
use super::length::{Amount, amount};
use super::words::{
    Result, dash, digits, edge, gap, lead, month, ordinal, part_end, place, space, through, weekday, word,
};
use crate::time::{DateError, DateExt, DateOrder, YEAR_LIMIT, checked_date, weekday_name};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Day {
    /// So many months and days from today or, if signed, from the context's origin.
    Relative {
        months: i64,
        days: i64,
        is_signed: bool,
    },
    Coming(Weekday),
    /// In the week that is so many from this one.
    InWeek(Weekday, i64),
    Previous(Weekday),
    Calendar {
        year: Option<i32>,
        month: u32,
        day: u32,
    },
    /// `the 25th`.
    OfMonth(u32),
    /// `the 5th of next month`: so many months from this one, and the day, or else the last.
    InMonth(i64, Option<u32>),
    /// `3/4`.
    Slashed {
        first: u32,
        second: u32,
        year: Option<i32>,
    },
    /// `the last friday of june`.
    Nth {
        nth: i32,
        weekday: Weekday,
        month: u32,
        year: Option<i32>,
    },
    EndOfMonth(Option<u32>),
    /// `a week from friday`: so many months and days after another.
    Beyond(i64, i64, Box<Day>),
    /// `fri 13 mar`: the weekday must be right.
    Checked(Weekday, Box<Day>),
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum DayError {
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
    #[error("{} is a {}, not a {}", date.format("%-d %B %Y"), weekday_name(date.weekday()), weekday_name(*said))]
    WrongWeekday { date: NaiveDate, said: Weekday },
}

impl Day {
    const fn from_today(days: i64) -> Self {
        Self::Relative { months: 0, days, is_signed: false }
    }

    pub(super) fn after(amount: Amount, sign: i64, is_signed: bool) -> Self {
        Self::Relative { months: sign * amount.months, days: sign * amount.length.calendar_days(), is_signed }
    }

    /// A day that comes round again is the first on or after `from`.
    pub(super) fn resolve(
        &self,
        context: &Context,
        from: NaiveDate,
    ) -> std::result::Result<NaiveDate, DayError> {
        let today = context.now.date();
        Ok(match *self {
            Self::Relative { months, days, is_signed } => {
                let base = if is_signed { context.origin.date() } else { today };
                let date = base.plus_months(months).plus_days(days);
                let months_moved = i64::from(base.plus_months(months).year() - base.year()) * 12;
                if date.days_since(base.plus_months(months)) != days || (months_moved - months).abs() >= 12 {
                    return Err(DayError::OutOfRange);
                }
                date
            }
            Self::Beyond(months, days, ref day) => {
                day.resolve(context, from)?.plus_months(months).plus_days(days)
            }
            Self::Coming(weekday) => from.coming(weekday),
            Self::InWeek(weekday, weeks) => {
                today.first_of_week(Weekday::Mon).plus_days(7 * weeks).coming(weekday)
            }
            Self::Previous(weekday) => today.plus_days(-7).coming(weekday),
            Self::Calendar { year: year @ Some(_), month, day } => checked_date(year, month, day)?,
            Self::Calendar { year: None, month, day } => {
                let year = from.year() + i32::from((month, day) < (from.month(), from.day()));
                let leap_day = (year..year + 8).find_map(|year| checked_date(Some(year), month, day).ok());
                leap_day.map_or_else(|| checked_date(Some(year), month, day), Ok)?
            }
            Self::OfMonth(day) => {
                let mut candidates =
                    (0..3).filter_map(|months| from.first_of_month().plus_months(months).with_day(day));
                candidates.find(|&date| date >= from).ok_or(DayError::NoSuchDayOfMonth(day))?
            }
            Self::InMonth(months, day) => {
                let month = today.first_of_month().plus_months(months);
                day.map_or(Ok(month.last_of_month()), |day| {
                    checked_date(Some(month.year()), month.month(), day)
                })?
            }
            Self::Slashed { first, second, year } => {
                let (day, month) = match context.date_order {
                    Some(DateOrder::DayFirst) => (first, second),
                    Some(DateOrder::MonthFirst) => (second, first),
                    None if first > 12 || first == second => (first, second),
                    None if second > 12 => (second, first),
                    None => {
                        return Err(DayError::DateOrderUnknown { first, second });
                    }
                };
                Self::Calendar { year, month, day }.resolve(context, from)?
            }
            Self::Nth { nth, weekday, month, year } => {
                let years = year.map_or(from.year()..=from.year() + 1, |year| year..=year);
                let mut dates = years.filter_map(|number| {
                    nth_weekday(checked_date(Some(number), month, 1).ok()?, nth, weekday)
                });
                dates.find(|&date| year.is_some() || date >= from).ok_or(DayError::NoSuchWeekday(weekday))?
            }
            Self::EndOfMonth(None) => from.last_of_month(),
            Self::EndOfMonth(Some(month)) => {
                checked_date(Some(from.year() + i32::from(month < from.month())), month, 1)?.last_of_month()
            }
            Self::Checked(weekday, ref day) => {
                let date = day.resolve(context, from)?;
                if date.weekday() != weekday {
                    return Err(DayError::WrongWeekday { date, said: weekday });
                }
                date
            }
        })
    }
}

fn nth_weekday(first_of_month: NaiveDate, nth: i32, weekday: Weekday) -> Option<NaiveDate> {
    let anchor =
        if nth > 0 { first_of_month.plus_days(-7) } else { first_of_month.last_of_month().plus_days(1) };
    Some(anchor.coming(weekday).plus_days(7 * i64::from(nth)))
        .filter(|date| date.first_of_month() == first_of_month)
}

pub(super) fn day(input: &mut &str) -> Result<Day> {
    alt((nth_of_month, in_month, checked, dated, named, by_weekday, relative, of_month)).parse_next(input)
}

/// Also what only a lone date can be: a month, a year, `2026-03`.
pub(super) fn alone(text: &str) -> Option<Day> {
    let first = |year, month| Day::Calendar { year, month, day: 1 };
    let by_name = (month, opt(preceded(gap, year))).map(move |(month, year)| first(year, month));
    let by_number = (digits(4, 4), opt(preceded('-', digits(2, 2))))
        .map(move |(year, month)| first(Some(year.cast_signed()), month.unwrap_or(1)));
    day.parse(text).ok().or_else(|| alt((by_name, by_number)).parse(text).ok())
}

/// `march 20-23`, `20-23 march`, `mar 30 to apr 2`, `fri-sun`, `this weekend`.
pub(super) fn day_range(input: &mut &str) -> Result<(Day, Day)> {
    let on = |year, month, day| Day::Calendar { year, month, day };
    let month_first = (
        month,
        opt('.'),
        space,
        bare_day_number,
        through,
        day_number,
        not((space, month)),
        opt(preceded(gap, year)),
    )
        .map(move |(month, _, (), first, (), last, (), year)| {
            (on(year, month, first), on(year, month, last))
        });
    let month_last = (opt(lead("the")), bare_day_number, through, day_then_month).verify_map(
        move |(_, first, (), last)| match last {
            Day::Calendar { year, month, day } if first < day => Some((on(year, month, first), last)),
            _ => None,
        },
    );
    let both = (day, through, day).map(|(first, (), last)| match (first, &last) {
        // `mar 30 - apr 2 2027` is all in one year.
        (Day::Calendar { year: None, month, day }, &Day::Calendar { year: Some(year), month: later, .. }) => {
            (Day::Calendar { year: Some(year - i32::from(month > later)), month, day }, last)
        }
        (first, _) => (first, last),
    });
    let weekend = (lead("this|next"), word("weekend"))
        .map(|(which, _)| (Day::InWeek(Weekday::Sat, (which == "next").into()), Day::Coming(Weekday::Sun)));
    alt((month_first, month_last, both, weekend)).parse_next(input)
}

fn named(input: &mut &str) -> Result<Day> {
    alt((
        word("today").value(Day::from_today(0)),
        word("tomorrow|tmr|tmrw|tomorow|tommorow|tommorrow").value(Day::from_today(1)),
        word("yesterday").value(Day::from_today(-1)),
        (opt(lead("the")), lead("day"), lead("after"), word("tomorrow")).value(Day::from_today(2)),
        (
            opt(lead("the")),
            lead("end"),
            lead("of"),
            alt(((opt(lead("the|this")), word("month")).value(None), month.map(Some))),
        )
            .map(|(.., month)| Day::EndOfMonth(month)),
    ))
    .parse_next(input)
}

fn by_weekday(input: &mut &str) -> Result<Day> {
    let week = || {
        (lead("this|next|last"), word("week"))
            .map(|(which, _)| i64::from(which == "next") - i64::from(which == "last"))
    };
    alt((
        (weekday, space, week()).map(|(day, (), weeks)| Day::InWeek(day, weeks)),
        (week(), gap, opt(lead("on")), weekday).map(|(weeks, (), _, day)| Day::InWeek(day, weeks)),
        (opt(lead("the")), weekday, space, lead("after"), word("next"))
            .map(|(_, day, ..)| Day::InWeek(day, 2)),
        preceded(lead("next"), weekday).map(|day| Day::InWeek(day, 1)),
        preceded(lead("last"), weekday).map(Day::Previous),
        preceded((opt(lead("this")), opt(lead("coming"))), weekday).map(Day::Coming),
    ))
    .parse_next(input)
}

fn relative(input: &mut &str) -> Result<Day> {
    let days = || amount.verify(|amount| !amount.has_clock_time());
    let next = (lead("next|last"), word("week|month|year")).map(|(which, unit)| {
        let sign = if which == "next" { 1 } else { -1 };
        let (months, days) = [("week", (0, 7)), ("month", (1, 0))]
            .into_iter()
            .find(|&(name, _)| name == unit)
            .map_or((12, 0), |(_, step)| step);
        Day::Relative { months: sign * months, days: sign * days, is_signed: false }
    });
    alt((
        preceded(lead("in"), days()).map(|amount| Day::after(amount, 1, false)),
        terminated(days(), (space, lead("from"), word("now|today")))
            .map(|amount| Day::after(amount, 1, false)),
        (days(), space, lead("from|after|before"), alt((named, checked, dated, by_weekday)))
            .verify(|(_, (), side, day)| {
                *side != "from"
                    || !matches!(day, Day::Calendar { .. } | Day::Slashed { .. } | Day::Checked(..))
            })
            .map(|(amount, (), side, day)| {
                let sign = if side == "before" { -1 } else { 1 };
                Day::Beyond(sign * amount.months, sign * amount.length.calendar_days(), Box::new(day))
            }),
        (opt(lead("the")), lead("week"), lead("after"), word("next")).value(Day::from_today(14)),
        terminated(days(), (space, word("ago"))).map(|amount| Day::after(amount, -1, false)),
        (one_of(['+', '-']), days())
            .map(|(sign, amount)| Day::after(amount, if sign == '+' { 1 } else { -1 }, true)),
        next,
    ))
    .parse_next(input)
}

fn checked(input: &mut &str) -> Result<Day> {
    (weekday, opt('.'), gap, alt((dated, day_number_with_suffix.map(Day::OfMonth))))
        .map(|(weekday, _, (), day)| Day::Checked(weekday, Box::new(day)))
        .parse_next(input)
}

fn in_month(input: &mut &str) -> Result<Day> {
    let last = (opt(lead("the")), alt((word("end"), preceded(lead("last"), word("day"))))).value(None);
    (alt((day_number_with_suffix.map(Some), last)), space, opt(lead("of")), lead("this|next"), word("month"))
        .map(|(day, (), _, which, _)| Day::InMonth((which == "next").into(), day))
        .parse_next(input)
}

fn of_month(input: &mut &str) -> Result<Day> {
    preceded(peek(lead("the")), day_number_with_suffix).map(Day::OfMonth).parse_next(input)
}

fn nth_of_month(input: &mut &str) -> Result<Day> {
    (opt(lead("the")), place, space, weekday, space, lead("of|in"), month, opt(preceded(gap, year)))
        .map(|(_, nth, (), weekday, (), _, month, year)| Day::Nth { nth, weekday, month, year })
        .parse_next(input)
}

/// A day with its month.
pub(super) fn dated(input: &mut &str) -> Result<Day> {
    let on = |year: Option<u32>, month, day| Day::Calendar { year: year.map(u32::cast_signed), month, day };
    let separator = || one_of(['-', '/', '.']);
    let iso = (digits(4, 4), separator(), digits(1, 2), separator(), digits(1, 2))
        .map(move |(year, _, month, _, day)| on(Some(year), month, day));
    // Without its year or last dot, `17.03` could be a time or a price.
    let dotted = (
        digits(1, 2),
        '.',
        digits(1, 2),
        '.',
        alt((digits(4, 4).map(Some), alt((part_end, peek(dash))).value(None))),
    )
        .map(move |(day, _, month, _, year)| on(year, month, day));
    let short_year = digits(2, 2).map(|year| 2000 + year);
    let slashed =
        (digits(1, 2), '/', digits(1, 2), opt(preceded('/', alt((digits(4, 4), short_year)))), edge)
            .verify(|&(first, _, second, year, ())| {
                year.is_some()
                    || (first.min(second) <= 12 && first.max(second) <= 31 && first.min(second) > 0)
            })
            .map(|(first, _, second, year, ())| Day::Slashed {
                first,
                second,
                year: year.map(u32::cast_signed),
            });
    let hyphenated = (digits(1, 2), '-', digits(1, 2), '-', digits(4, 4))
        .map(|(first, _, second, _, year)| Day::Slashed { first, second, year: Some(year.cast_signed()) });
    let month_first = (month, opt('.'), space, day_number, opt(preceded(gap, year)))
        .map(|(month, _, (), day, year)| Day::Calendar { year, month, day });
    alt((iso, dotted, slashed, hyphenated, month_first, day_then_month)).parse_next(input)
}

fn day_then_month(input: &mut &str) -> Result<Day> {
    // In `Room 4 march 20`, the month goes with the number after it.
    let next_is_day = (space, day_number, not(through), part_end);
    (
        opt(lead("the")),
        alt((ordinal, digits(1, 2))),
        opt('.'),
        opt(alt((space, dash))),
        opt(lead("of")),
        month,
        not(next_is_day),
        opt(preceded(gap, year)),
    )
        .map(|(_, day, _, _, _, month, (), year)| Day::Calendar { year, month, day })
        .parse_next(input)
}

fn day_number_with_suffix(input: &mut &str) -> Result<u32> {
    preceded(opt(lead("the")), ordinal).parse_next(input)
}

fn bare_day_number(input: &mut &str) -> Result<u32> {
    alt((day_number_with_suffix, terminated(digits(1, 2), edge))).parse_next(input)
}

/// Not the start of a time or a length, as in `Call May 3 pm` or `April 2 hours`.
fn day_number(input: &mut &str) -> Result<u32> {
    let starts_times =
        (digits(1, 2), through, super::clock::clock.verify(|end| end.form == super::clock::Form::Marked));
    preceded(not(alt((amount.void(), starts_times.void()))), terminated(bare_day_number, not(meridiem)))
        .parse_next(input)
}

fn year(input: &mut &str) -> Result<i32> {
    terminated(digits(4, 4), edge)
        .verify(|year| (1900..=2999).contains(year))
        .map(u32::cast_signed)
        .parse_next(input)
}
