//! The grammar of dates and ranges of dates. Enter at [`date`] or [`date_range`].

use chrono::Weekday;
use winnow::Parser;
use winnow::combinator::{alt, not, opt, peek, preceded, separated_pair, terminated};
use winnow::error::EmptyError;
use winnow::token::one_of;

use super::context::OffsetBase;
use super::date_expr::DateExpr;
use super::duration::{DurationExpr, SignedOffset, duration, signed};
use super::time_grammar::{explicit_time, meridiem};
use super::words::{
    PhraseResult, comma_or_space, dash, digits, leading_word, month, ordinal, range_separator,
    signed_ordinal, space, token_end, weekday, word, word_boundary,
};

pub(super) fn date(input: &mut &str) -> PhraseResult<DateExpr> {
    // An ordinal alone is a date only after `the`, so that `Anna's 21st` is none.
    let the_nth = preceded(peek(leading_word("the")), ordinal_day).map(DateExpr::DayOfMonth);
    alt((
        nth_weekday_of_month,
        day_of_relative_month,
        weekday_and_date,
        date_with_month,
        named_day,
        relative_weekday,
        relative_date,
        the_nth,
    ))
    .parse_next(input)
}

/// The whole text as a date. With no title around it, that may also be a month, a year or `2026-03`.
pub(super) fn lone_date(text: &str) -> Option<DateExpr> {
    if let Ok(date) = date.parse(text) {
        return Some(date);
    }
    let month_name = (month, optional_year).map(|(month, year)| DateExpr::Calendar { year, month, day: 1 });
    let in_digits = (four_digit_year, opt(preceded('-', digits(2, 2))))
        .map(|(year, month)| DateExpr::Calendar { year: Some(year), month: month.unwrap_or(1), day: 1 });
    alt((month_name, in_digits)).parse(text).ok()
}

/// The first and the last day of a range.
pub(super) fn date_range(input: &mut &str) -> PhraseResult<(DateExpr, DateExpr)> {
    let weekend = terminated(this_or_next, word("weekend")).map(|weeks_ahead| {
        (
            DateExpr::WeekdayInWeek { weekday: Weekday::Sat, weeks_ahead },
            DateExpr::ComingWeekday(Weekday::Sun),
        )
    });
    alt((month_then_day_range, day_range_then_month, two_dates, weekend)).parse_next(input)
}

/// `march 20-23`.
fn month_then_day_range(input: &mut &str) -> PhraseResult<(DateExpr, DateExpr)> {
    let month_number = terminated(month, (opt('.'), space)).parse_next(input)?;
    let (first, last) = separated_pair(day_number, range_separator, day_after_month).parse_next(input)?;
    // In `march 20 - 2 april`, the second number has a month of its own.
    not((space, month)).parse_next(input)?;
    let year = optional_year(input)?;
    let on = |day| DateExpr::Calendar { year, month: month_number, day };
    Ok((on(first), on(last)))
}

/// `20-23 march`.
fn day_range_then_month(input: &mut &str) -> PhraseResult<(DateExpr, DateExpr)> {
    let (_, first, (), last) =
        (opt(leading_word("the")), day_number, range_separator, day_then_month).parse_next(input)?;
    match last {
        DateExpr::Calendar { year, month, day } if first < day => {
            Ok((DateExpr::Calendar { year, month, day: first }, last))
        }
        _ => Err(EmptyError),
    }
}

/// `mar 30 to apr 2`, `fri-sun`.
fn two_dates(input: &mut &str) -> PhraseResult<(DateExpr, DateExpr)> {
    let (mut first, last) = separated_pair(date, range_separator, date).parse_next(input)?;
    // In `mar 30 - apr 2 2027` and `dec 30 - jan 2 2027`, the one year fixes both dates.
    if let DateExpr::Calendar { year: first_year @ None, month: first_month, .. } = &mut first
        && let DateExpr::Calendar { year: Some(last_year), month: last_month, .. } = last
    {
        *first_year = Some(if *first_month > last_month { last_year - 1 } else { last_year });
    }
    Ok((first, last))
}

/// `today`, `tomorrow`, `the day after tomorrow`, `the end of the month`.
fn named_day(input: &mut &str) -> PhraseResult<DateExpr> {
    let day_after_tomorrow =
        (opt(leading_word("the")), leading_word("day"), leading_word("after"), word("tomorrow"));
    let end_of = (opt(leading_word("the")), leading_word("end"), leading_word("of"));
    let which_month = alt(((opt(leading_word("the|this")), word("month")).value(None), month.map(Some)));
    alt((
        word("today").value(DateExpr::days_from_today(0)),
        word("tomorrow|tmr|tmrw|tomorow|tommorow|tommorrow").value(DateExpr::days_from_today(1)),
        word("yesterday").value(DateExpr::days_from_today(-1)),
        day_after_tomorrow.value(DateExpr::days_from_today(2)),
        preceded(end_of, which_month).map(DateExpr::EndOfMonth),
    ))
    .parse_next(input)
}

/// `friday`, `next friday`, `friday last week`, `the friday after next`.
fn relative_weekday(input: &mut &str) -> PhraseResult<DateExpr> {
    let in_week = |weekday, weeks_ahead| DateExpr::WeekdayInWeek { weekday, weeks_ahead };
    let week = || terminated(alt((this_or_next, leading_word("last").value(-1))), word("week"));
    alt((
        (weekday, space, week()).map(|(day, (), weeks)| in_week(day, weeks)),
        (week(), comma_or_space, opt(leading_word("on")), weekday)
            .map(|(weeks, (), _, day)| in_week(day, weeks)),
        (opt(leading_word("the")), weekday, space, leading_word("after"), word("next"))
            .map(|(_, day, ..)| in_week(day, 2)),
        preceded(leading_word("next"), weekday).map(|day| in_week(day, 1)),
        preceded(leading_word("last"), weekday).map(DateExpr::PreviousWeekday),
        preceded((opt(leading_word("this")), opt(leading_word("coming"))), weekday)
            .map(DateExpr::ComingWeekday),
    ))
    .parse_next(input)
}

/// `in 3 days`, `a week from friday`, `2 weeks ago`, `+3d`, `next month`.
fn relative_date(input: &mut &str) -> PhraseResult<DateExpr> {
    let from_now = |offset| DateExpr::Relative(offset, OffsetBase::Now);
    let week_after_next =
        (opt(leading_word("the")), leading_word("week"), leading_word("after"), word("next"));
    alt((
        preceded(leading_word("in"), whole_days).map(|days| from_now(days.forward())),
        terminated(whole_days, (space, leading_word("from"), word("now|today")))
            .map(|days| from_now(days.forward())),
        offset_from_date,
        week_after_next.value(DateExpr::days_from_today(14)),
        terminated(whole_days, (space, word("ago"))).map(|days| from_now(days.backward())),
        signed(whole_days).map(|offset| DateExpr::Relative(offset, OffsetBase::Origin)),
        next_or_last_period.map(from_now),
    ))
    .parse_next(input)
}

fn whole_days(input: &mut &str) -> PhraseResult<DurationExpr> {
    duration.verify(|duration| !duration.has_clock_time()).parse_next(input)
}

/// `a week from friday`, `2 days before apr 10`.
fn offset_from_date(input: &mut &str) -> PhraseResult<DateExpr> {
    let distance = terminated(whole_days, space).parse_next(input)?;
    let preposition = leading_word("from|after|before").parse_next(input)?;
    let base = alt((named_day, weekday_and_date, date_with_month, relative_weekday)).parse_next(input)?;
    // `3 days from apr 10` is a length and a first day.
    let is_calendar_date =
        matches!(base, DateExpr::Calendar { .. } | DateExpr::Numeric { .. } | DateExpr::WithWeekday(..));
    if preposition == "from" && is_calendar_date {
        return Err(EmptyError);
    }
    let offset = if preposition == "before" { distance.backward() } else { distance.forward() };
    Ok(DateExpr::OffsetFrom(offset, Box::new(base)))
}

/// `next week`, `last year`.
fn next_or_last_period(input: &mut &str) -> PhraseResult<SignedOffset> {
    let sign = alt((leading_word("next").value(1), leading_word("last").value(-1))).parse_next(input)?;
    alt((
        word("week").value(SignedOffset::of_days(sign * 7)),
        word("month").value(SignedOffset::of_months(sign)),
        word("year").value(SignedOffset::of_months(sign * 12)),
    ))
    .parse_next(input)
}

/// How many weeks or months ahead `this` or `next` points.
fn this_or_next(input: &mut &str) -> PhraseResult<i64> {
    alt((leading_word("this").value(0), leading_word("next").value(1))).parse_next(input)
}

/// `fri 13 mar`, `friday the 13th`.
fn weekday_and_date(input: &mut &str) -> PhraseResult<DateExpr> {
    let weekday = terminated(weekday, (opt('.'), comma_or_space)).parse_next(input)?;
    let date = alt((date_with_month, ordinal_day.map(DateExpr::DayOfMonth))).parse_next(input)?;
    Ok(DateExpr::WithWeekday(weekday, Box::new(date)))
}

/// `the 5th of next month`, `the last day of this month`.
fn day_of_relative_month(input: &mut &str) -> PhraseResult<DateExpr> {
    let last_day =
        (opt(leading_word("the")), alt((word("end"), preceded(leading_word("last"), word("day")))));
    let day = alt((ordinal_day.map(Some), last_day.value(None))).parse_next(input)?;
    let ((), _, months_ahead, _) =
        (space, opt(leading_word("of")), this_or_next, word("month")).parse_next(input)?;
    Ok(DateExpr::InRelativeMonth { months_ahead, day })
}

/// `the last friday of june`.
fn nth_weekday_of_month(input: &mut &str) -> PhraseResult<DateExpr> {
    let nth = preceded(opt(leading_word("the")), signed_ordinal).parse_next(input)?;
    let weekday = preceded(space, weekday).parse_next(input)?;
    let month = preceded((space, leading_word("of|in")), month).parse_next(input)?;
    Ok(DateExpr::NthWeekday { nth, weekday, month, year: optional_year(input)? })
}

/// A date that names its month, in digits or in words.
pub(super) fn date_with_month(input: &mut &str) -> PhraseResult<DateExpr> {
    let separator = || one_of(['-', '/', '.']);
    let year_first = (four_digit_year, separator(), digits(1, 2), separator(), digits(1, 2))
        .map(|(year, _, month, _, day)| DateExpr::Calendar { year: Some(year), month, day });
    let hyphenated = (digits(1, 2), '-', digits(1, 2), '-', four_digit_year)
        .map(|(first, _, second, _, year)| DateExpr::Numeric { first, second, year: Some(year) });
    let month_then_day = (month, opt('.'), space, day_after_month, optional_year)
        .map(|(month, _, (), day, year)| DateExpr::Calendar { year, month, day });
    alt((year_first, dotted_date, slashed_date, hyphenated, month_then_day, day_then_month)).parse_next(input)
}

/// `17.03.2026`, `17.3.`. The second dot is required, because `17.03` could be a time or a price.
fn dotted_date(input: &mut &str) -> PhraseResult<DateExpr> {
    let (day, _, month, _) = (digits(1, 2), '.', digits(1, 2), '.').parse_next(input)?;
    let year =
        alt((four_digit_year.map(Some), token_end.value(None), peek(dash).value(None))).parse_next(input)?;
    Ok(DateExpr::Calendar { year, month, day })
}

/// `25/3`, `3/25/26`. Without a year, numbers that cannot be a day and a month, such as `50/50`, are no date.
fn slashed_date(input: &mut &str) -> PhraseResult<DateExpr> {
    let (first, second) = separated_pair(digits(1, 2), '/', digits(1, 2)).parse_next(input)?;
    let two_digit_year = digits(2, 2).map(|year| 2000 + year.cast_signed());
    let year = opt(preceded('/', alt((four_digit_year, two_digit_year)))).parse_next(input)?;
    word_boundary(input)?;
    let can_be_day_and_month = (1..=12).contains(&first.min(second)) && first.max(second) <= 31;
    if year.is_none() && !can_be_day_and_month {
        return Err(EmptyError);
    }
    Ok(DateExpr::Numeric { first, second, year })
}

/// `3 june`, `the 3rd of june 2027`, `3-jun`.
fn day_then_month(input: &mut &str) -> PhraseResult<DateExpr> {
    let day = preceded(opt(leading_word("the")), alt((ordinal, digits(1, 2)))).parse_next(input)?;
    let month =
        preceded((opt('.'), opt(alt((space, dash))), opt(leading_word("of"))), month).parse_next(input)?;
    // In `Room 4 march 20`, the month goes with the number after it.
    not((space, day_after_month, not(range_separator), token_end)).parse_next(input)?;
    Ok(DateExpr::Calendar { year: optional_year(input)?, month, day })
}

/// `3rd`, `the 3rd`.
fn ordinal_day(input: &mut &str) -> PhraseResult<u32> {
    preceded(opt(leading_word("the")), ordinal).parse_next(input)
}

/// `3`, `3rd`, `the 3rd`.
fn day_number(input: &mut &str) -> PhraseResult<u32> {
    alt((ordinal_day, terminated(digits(1, 2), word_boundary))).parse_next(input)
}

/// A day number that does not start a time or a length, as it does in `Call May 3 pm` and `April 2 hours`.
fn day_after_month(input: &mut &str) -> PhraseResult<u32> {
    not(duration).parse_next(input)?;
    not((digits(1, 2), range_separator, explicit_time)).parse_next(input)?;
    terminated(day_number, not(meridiem)).parse_next(input)
}

fn four_digit_year(input: &mut &str) -> PhraseResult<i32> {
    digits(4, 4).map(u32::cast_signed).parse_next(input)
}

/// The year after a date in words. A number that is unlikely to be a year is left for the title.
fn optional_year(input: &mut &str) -> PhraseResult<Option<i32>> {
    let year = terminated(four_digit_year, word_boundary).verify(|year| (1900..=2999).contains(year));
    opt(preceded(comma_or_space, year)).parse_next(input)
}
