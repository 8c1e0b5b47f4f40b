//! A whole week, month or year, as in `next week` and `in april`. Enter at [`period`] and [`Period::days`].

use chrono::{Datelike, NaiveDate, Weekday};
use winnow::Parser;
use winnow::combinator::{alt, opt};

use super::duration::SignedOffset;
use super::words::{PhraseResult, leading_word, space, word};
use crate::time::{DateExt, DateRange, FIRST_DAY, checked_date};

/// The numbers count from the current one. Weeks start on Monday.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Period {
    Week(i64),
    Month(i64),
    Year(i64),
    /// Without a year it is the current or the coming one.
    NamedMonth {
        month: u32,
        year: Option<i32>,
    },
}

impl Period {
    /// `from` decides which month is the coming one.
    pub(super) fn days(self, today: NaiveDate, from: NaiveDate) -> DateRange {
        match self {
            Self::Week(ahead) => {
                DateRange::starting(today.first_of_week(Weekday::Mon).plus_days(7 * ahead), 7)
            }
            Self::Month(ahead) => DateRange::month_of(today.first_of_month().plus_months(ahead)),
            Self::Year(ahead) => {
                let first = today.with_ordinal(1).unwrap_or(today).plus_months(12 * ahead);
                DateRange::new(first, first.plus_months(11).last_of_month())
            }
            Self::NamedMonth { month, year } => {
                let coming = if month < from.month() { from.year() + 1 } else { from.year() };
                DateRange::month_of(checked_date(Some(year.unwrap_or(coming)), month, 1).unwrap_or(FIRST_DAY))
            }
        }
    }

    /// For a day, `next week` is a week from today. `None` if the period suggests no day.
    pub(super) fn as_offset(self) -> Option<SignedOffset> {
        match self {
            Self::Week(0) | Self::Month(0) | Self::Year(0) | Self::NamedMonth { .. } => None,
            Self::Week(ahead) => Some(SignedOffset::of_days(7 * ahead)),
            Self::Month(ahead) => Some(SignedOffset::of_months(ahead)),
            Self::Year(ahead) => Some(SignedOffset::of_months(12 * ahead)),
        }
    }
}

/// `this week`, `next month`, `last year`, `the week after next`.
pub(super) fn period(input: &mut &str) -> PhraseResult<Period> {
    let counted = |unit, ahead| match unit {
        "week" | "wk" => Period::Week(ahead),
        "month" => Period::Month(ahead),
        _ => Period::Year(ahead),
    };
    let unit = || word("week|wk|month|year");
    let after_next = (opt(leading_word("the")), unit(), space, leading_word("after"), word("next"));
    alt((
        (direction, unit()).map(|(ahead, unit)| counted(unit, ahead)),
        after_next.map(|(_, unit, ..)| counted(unit, 2)),
    ))
    .parse_next(input)
}

/// How many periods ahead `this`, `next` or `last` points.
pub(super) fn direction(input: &mut &str) -> PhraseResult<i64> {
    alt((
        (leading_word("the"), leading_word("following")).value(1),
        (leading_word("this"), leading_word("past")).value(-1),
        leading_word("this").value(0),
        leading_word("next").value(1),
        leading_word("last").value(-1),
    ))
    .parse_next(input)
}
