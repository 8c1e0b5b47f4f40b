//! The grammar of ranges and lists of dates. Enter at [`date_range`] or [`date_list`].

use chrono::Weekday;
use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{alt, not, opt, peek, preceded, separated_pair, terminated};
use winnow::error::EmptyError;

use super::calendar_date_grammar::{
    date_with_month, day_after_month, day_number, day_then_month, optional_year,
};
use super::date_expr::DateExpr;
use super::date_grammar::{any_month, date};
use super::numbers::{ordinal, signed_ordinal};
use super::period::direction;
use super::words::{
    PhraseResult, any_word, comma_or_space, leading_word, month, range_separator, space, word, words,
};

type Separator = fn(&mut &str) -> PhraseResult<()>;

/// The first and the last day of a range.
pub(super) fn date_range(input: &mut &str) -> PhraseResult<(DateExpr, DateExpr)> {
    let separator: Separator = match opt(leading_word("between")).parse_next(input)? {
        Some(_) => |input| alt(((space, leading_word("and")).void(), range_separator)).parse_next(input),
        None => range_separator,
    };
    alt((
        |input: &mut &str| month_then_day_range(input, separator),
        |input: &mut &str| day_range_then_month(input, separator),
        |input: &mut &str| two_dates(input, separator),
        |input: &mut &str| two_ordinals(input, separator),
        weekend,
    ))
    .parse_next(input)
}

/// `this weekend`, `next weekend`, `over the weekend`, `the last weekend of june`.
fn weekend(input: &mut &str) -> PhraseResult<(DateExpr, DateExpr)> {
    let this_one = alt((words("over|at|on the weekend"), words("this coming weekend"))).value(0);
    let in_week = alt((this_one, terminated(direction, alt((word("weekend"), "week-end")))))
        .map(|weeks_ahead| DateExpr::WeekdayInWeek { weekday: Weekday::Sat, weeks_ahead });
    let in_month =
        (opt(leading_word("the")), signed_ordinal, space, words("weekend of|in"), space, any_month)
            .map(|(_, nth, .., month)| DateExpr::NthWeekday { nth, weekday: Weekday::Sat, month });
    Ok((alt((in_month, in_week)).parse_next(input)?, DateExpr::ComingWeekday(Weekday::Sun)))
}

/// `oct 5 and oct 23`, `march 16, 18 & 20`.
pub(super) fn date_list(input: &mut &str) -> PhraseResult<Vec<DateExpr>> {
    let mut dates = vec![date(input)?];
    loop {
        let and = (
            comma_or_space,
            alt((word("and"), "&")),
            space,
            opt(leading_word("also")),
            opt(leading_word("on")),
        );
        let is_last = alt((and.value(true), (',', space).value(false))).parse_next(input)?;
        let in_same_month = |day| match dates.last() {
            Some(&DateExpr::Calendar { year, month, .. }) => Some(DateExpr::Calendar { year, month, day }),
            _ => None,
        };
        let next =
            alt((date_with_month, day_after_month.verify_map(in_same_month), date)).parse_next(input)?;
        dates.push(next);
        // Commas alone also set a weekday off from its date, so only `and` ends a list.
        if is_last && (comma_or_space, leading_word("and"), date).parse_peek(*input).is_err() {
            return Ok(dates);
        }
    }
}

/// `march 20-23`.
fn month_then_day_range(input: &mut &str, separator: Separator) -> PhraseResult<(DateExpr, DateExpr)> {
    let month_number = terminated(month, (opt('.'), space)).parse_next(input)?;
    let (first, last) = separated_pair(day_number, separator, day_after_month).parse_next(input)?;
    // In `march 20 - 2 april`, the second number has a month of its own.
    not((space, opt(leading_word("of")), month)).parse_next(input)?;
    let year = optional_year(input)?;
    let on = |day| DateExpr::Calendar { year, month: month_number, day };
    Ok((on(first), on(last)))
}

/// `20-23 march`.
fn day_range_then_month(input: &mut &str, separator: Separator) -> PhraseResult<(DateExpr, DateExpr)> {
    let (first, last) = separated_pair(day_number, separator, day_then_month).parse_next(input)?;
    match last {
        DateExpr::Calendar { year, month, day } if first < day => {
            Ok((DateExpr::Calendar { year, month, day: first }, last))
        }
        _ => Err(EmptyError),
    }
}

/// `mar 30 to apr 2`, `fri-sun`.
fn two_dates(input: &mut &str, separator: Separator) -> PhraseResult<(DateExpr, DateExpr)> {
    let (mut first, last) = separated_pair(date, separator, date).parse_next(input)?;
    // In `mar 30 - apr 2 2027` and `dec 30 - jan 2 2027`, the one year fixes both dates.
    if let DateExpr::Calendar { year: first_year @ None, month: first_month, .. } = &mut first
        && let DateExpr::Calendar { year: Some(last_year), month: last_month, .. } = last
    {
        *first_year = Some(if *first_month > last_month { last_year - 1 } else { last_year });
    }
    Ok((first, last))
}

/// `16th-19th`, but not `3rd-5th grade`.
fn two_ordinals(input: &mut &str, separator: Separator) -> PhraseResult<(DateExpr, DateExpr)> {
    let day = || preceded((opt(leading_word("the")), peek(digit1)), ordinal).map(DateExpr::DayOfMonth);
    let last_day = alt((day(), preceded(leading_word("the"), ordinal).map(DateExpr::DayOfMonth)));
    terminated(
        separated_pair(day(), separator, last_day),
        not((space, not(word("in|at|with|for")), any_word)),
    )
    .parse_next(input)
}
