//! The grammar of dates. Enter at [`date`].

use winnow::Parser;
use winnow::combinator::{alt, delimited, eof, not, opt, peek, preceded, terminated};
use winnow::error::EmptyError;
use winnow::token::one_of;

use super::calendar_date_grammar::{
    date_with_month, four_digit_year, holiday, optional_year, ordinal_day, ordinal_with_noun,
};
use super::context::OffsetBase;
use super::date_expr::DateExpr;
use super::duration::{DurationExpr, SignedOffset, duration, from_now, signed};
use super::numbers::{cardinal, digits, signed_ordinal};
use super::period::{Period, period};
use super::time_grammar::explicit_time;
use super::words::{
    PhraseResult, any_word, comma_or_space, leading_word, month, plural_weekday, space, token_end, weekday,
    word, words,
};

pub(super) fn date(input: &mut &str) -> PhraseResult<DateExpr> {
    // An ordinal alone is a date only after `the`, so that `Anna's 21st` is none, and neither is `Henry the eighth`.
    let is_usual = (
        leading_word("the"),
        alt((one_of('0'..='9').void(), word("first|second|third|fourth|fifth").void())),
    );
    let the_nth = preceded(peek(is_usual), ordinal_day).map(DateExpr::DayOfMonth);
    alt((
        nth_weekday_of_month,
        weekday_beside_date,
        day_of_period,
        weekday_and_date,
        day_named_twice,
        date_then_weekday,
        single_day_plus_weeks,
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
    let last_month = preceded(leading_word("last"), month).map(|month| DateExpr::Previous { month, day: 1 });
    let in_digits = (four_digit_year, opt(preceded('-', digits(2, 2))))
        .map(|(year, month)| DateExpr::Calendar { year: Some(year), month: month.unwrap_or(1), day: 1 });
    alt((month_name, last_month, in_digits)).parse(text).ok()
}

/// `june`, `june 2027`.
pub(super) fn named_month(input: &mut &str) -> PhraseResult<Period> {
    let next = opt(leading_word("next|this"));
    (next, month, optional_year).map(|(_, month, year)| Period::NamedMonth { month, year }).parse_next(input)
}

/// `june`, `next month`.
pub(super) fn any_month(input: &mut &str) -> PhraseResult<Period> {
    alt((named_month, period.verify(|period| matches!(period, Period::Month(_))))).parse_next(input)
}

/// `today`, `tomorrow`, `the day after tomorrow`.
fn named_day(input: &mut &str) -> PhraseResult<DateExpr> {
    const TOMORROW: &str = "tomorrow|tmr|tmrw|tmw|tomoro|tomorow|tommorow|tommorrow";
    let the = || opt(leading_word("the"));
    alt((
        word("today").value(0),
        word(TOMORROW).value(1),
        word("yesterday").value(-1),
        (the(), words("day after"), space, word(TOMORROW)).value(2),
        (the(), words("day before yesterday")).value(-2),
    ))
    .map(DateExpr::days_from_today)
    .parse_next(input)
}

/// `friday`, `next friday`, `friday of last week`, `the friday after next`.
fn relative_weekday(input: &mut &str) -> PhraseResult<DateExpr> {
    let in_week = |weekday, weeks_ahead| DateExpr::WeekdayInWeek { weekday, weeks_ahead };
    let week = || {
        period.verify_map(|period| match period {
            Period::Week(ahead) => Some(ahead),
            _ => None,
        })
    };
    let after_weekday = (opt('.'), comma_or_space, opt(leading_word("of|in")));
    let coming = alt((
        (leading_word("this|the"), leading_word("coming|upcoming")).void(),
        opt(leading_word("this|coming|upcoming")).void(),
    ));
    let previous = alt(((leading_word("this"), leading_word("past")).void(), leading_word("last").void()));
    alt((
        (opt(leading_word("the")), weekday, after_weekday, week())
            .map(|(_, day, _, weeks)| in_week(day, weeks)),
        (week(), comma_or_space, opt(leading_word("on")), weekday)
            .map(|(weeks, (), _, day)| in_week(day, weeks)),
        (opt(leading_word("the")), weekday, space, words("after next")).map(|(_, day, ..)| in_week(day, 2)),
        preceded((opt(leading_word("this|the")), leading_word("next|following")), weekday)
            .map(|day| in_week(day, 1)),
        preceded(previous, weekday).map(DateExpr::PreviousWeekday),
        preceded(coming, weekday).map(DateExpr::ComingWeekday),
    ))
    .parse_next(input)
}

/// A named day or a weekday, and the British `friday week` for a week after it.
fn single_day_plus_weeks(input: &mut &str) -> PhraseResult<DateExpr> {
    let day = alt((named_day, relative_weekday)).parse_next(input)?;
    // `friday week 3` and `monday week planning` have a title.
    let no_title = alt((eof.void(), (space, alt((word("at|from").void(), explicit_time.void()))).void()));
    let weeks =
        opt(delimited(space, alt((word("week").value(7), word("fortnight").value(14))), peek(no_title)))
            .parse_next(input)?;
    Ok(match weeks {
        Some(days) => DateExpr::OffsetFrom(SignedOffset::of_days(days), Box::new(day)),
        None => day,
    })
}

/// `in 3 days`, `a week from friday`, `2 weeks ago`, `+3d`, `next month`.
fn relative_date(input: &mut &str) -> PhraseResult<DateExpr> {
    alt((
        preceded(opt(leading_word("in")), offset_from_date),
        signed(whole_days).map(|offset| DateExpr::Relative(offset, OffsetBase::Origin)),
        from_now
            .verify(|offset| offset.seconds == 0)
            .map(|offset| DateExpr::Relative(offset, OffsetBase::Now)),
        counted_weekday,
        period.verify_map(Period::as_offset).map(|offset| DateExpr::Relative(offset, OffsetBase::Now)),
    ))
    .parse_next(input)
}

/// `3 mondays from now`.
fn counted_weekday(input: &mut &str) -> PhraseResult<DateExpr> {
    (cardinal.verify(|count| (1..100).contains(count)), space, plural_weekday, space, words("from now|today"))
        .map(|(count, (), weekday, ..)| {
            let first = DateExpr::WeekdayAfter(weekday, Box::new(DateExpr::days_from_today(0)));
            DateExpr::OffsetFrom(SignedOffset::of_days(7 * (i64::from(count) - 1)), Box::new(first))
        })
        .parse_next(input)
}

/// `the sunday after next wed`, `the friday before apr 10`.
fn weekday_beside_date(input: &mut &str) -> PhraseResult<DateExpr> {
    let (_, weekday, (), side) =
        (opt(leading_word("the")), weekday, space, leading_word("after|before")).parse_next(input)?;
    let date =
        alt((weekday_and_date, date_with_month, named_day, relative_weekday, holiday)).parse_next(input)?;
    let from =
        if side == "after" { date } else { DateExpr::OffsetFrom(SignedOffset::of_days(-8), Box::new(date)) };
    Ok(DateExpr::WeekdayAfter(weekday, Box::new(from)))
}

fn whole_days(input: &mut &str) -> PhraseResult<DurationExpr> {
    duration.verify(|duration| !duration.has_clock_time()).parse_next(input)
}

/// `a week from friday`, `2 days before apr 10`, `a week tomorrow`, `the day after friday`.
fn offset_from_date(input: &mut &str) -> PhraseResult<DateExpr> {
    let the_day = (leading_word("the"), word("day")).value(SignedOffset::of_days(1));
    let (distance, typed) =
        terminated(alt((whole_days.map(DurationExpr::forward), the_day)).with_taken(), space)
            .parse_next(input)?;
    let preposition = opt(leading_word("from|after|before|on")).parse_next(input)?;
    let base = alt((weekday_and_date, date_with_month, named_day, relative_weekday)).parse_next(input)?;
    let is_calendar_date =
        matches!(base, DateExpr::Calendar { .. } | DateExpr::Numeric { .. } | DateExpr::WithWeekday(..));
    let is_idiom = matches!(typed, "a week" | "a fortnight" | "two weeks") && !is_calendar_date;
    let offset = match preposition {
        Some("before") => SignedOffset { months: -distance.months, days: -distance.days, seconds: 0 },
        Some("after") => distance,
        // `3 days from apr 10` and `3 days on friday` are a length and a first day.
        Some("from") if !is_calendar_date => distance,
        _ if is_idiom => distance,
        _ => return Err(EmptyError),
    };
    Ok(DateExpr::OffsetFrom(offset, Box::new(base)))
}

/// `fri 13 mar`, `friday the 13th`, `friday 13`.
fn weekday_and_date(input: &mut &str) -> PhraseResult<DateExpr> {
    let separator = (opt('.'), alt((comma_or_space, ','.void())), opt(leading_word("on")));
    let weekday = delimited(opt(leading_word("this")), weekday, separator).parse_next(input)?;
    // A number that could be an hour is a day only if a time follows.
    let before_time =
        terminated(digits(1, 2), peek((comma_or_space, opt(leading_word("at|from")), explicit_time)));
    let too_late_for_an_hour = terminated(digits(2, 2), token_end).verify(|day| (25..=31).contains(day));
    not(ordinal_with_noun).parse_next(input)?;
    let day = alt((ordinal_day, before_time, too_late_for_an_hour)).map(DateExpr::DayOfMonth);
    let date = alt((date_with_month, day)).parse_next(input)?;
    Ok(DateExpr::WithWeekday(weekday, Box::new(date)))
}

/// `tomorrow, march 12`, `next friday the 20th`.
fn day_named_twice(input: &mut &str) -> PhraseResult<DateExpr> {
    let not_plain_weekday = relative_weekday.verify(|date| !matches!(date, DateExpr::ComingWeekday(_)));
    let first = terminated(alt((named_day, not_plain_weekday)), comma_or_space).parse_next(input)?;
    let the_nth = preceded(
        peek(leading_word("the")),
        terminated(ordinal_day, not((space, not(word("at|from")), any_word))),
    );
    let second =
        alt((weekday_and_date, date_with_month, the_nth.map(DateExpr::DayOfMonth))).parse_next(input)?;
    Ok(DateExpr::Twice(Box::new(first), Box::new(second)))
}

/// `march 20`, `last mar 2`, `march 20 (friday)`.
fn date_then_weekday(input: &mut &str) -> PhraseResult<DateExpr> {
    let date = match (opt(leading_word("last|next|this")), date_with_month).parse_next(input)? {
        (None, date) => date,
        (Some("last"), DateExpr::Calendar { year: None, month, day }) => DateExpr::Previous { month, day },
        (Some("next" | "this"), date @ DateExpr::Calendar { year: None, .. }) => date,
        _ => return Err(EmptyError),
    };
    let in_brackets = delimited((opt(space), '('), weekday, (opt('.'), ')'));
    // In `march 20 Sunday roast` the weekday begins the title.
    let bare =
        delimited(comma_or_space, weekday, not((space, not(word("at|from")), one_of(char::is_alphabetic))));
    Ok(match opt(alt((in_brackets, bare))).parse_next(input)? {
        Some(weekday) => DateExpr::WithWeekday(weekday, Box::new(date)),
        None => date,
    })
}

/// `the 5th of next month`, `the end of june`, `the beginning of next year`.
fn day_of_period(input: &mut &str) -> PhraseResult<DateExpr> {
    let the = || opt(leading_word("the"));
    let edge = alt((
        alt((word("end").void(), words("last day"))).value(None),
        alt((word("beginning|start").void(), words("first day"))).value(Some(1)),
    ));
    let current =
        preceded(the(), alt((word("month").value(Period::Month(0)), word("year").value(Period::Year(0)))));
    let long_period = alt((named_month, period, current));
    // Whether a week ends on Friday or on Sunday is anybody's guess, and the start of the current period has passed.
    let at_edge = (the(), edge, space, leading_word("of"), long_period)
        .verify(|&(_, day, (), _, period)| match period {
            Period::Week(0) | Period::Month(0) | Period::Year(0) if day.is_some() => false,
            Period::Week(_) => day.is_some(),
            _ => true,
        })
        .map(|(_, day, (), _, period)| DateExpr::InPeriod { period, day });
    let relative_month = period.verify(|period| matches!(period, Period::Month(_)));
    let numbered = (
        alt((ordinal_day, terminated(digits(1, 2), peek(" of ")))),
        space,
        opt(leading_word("day")),
        opt(leading_word("of")),
        relative_month,
    )
        .map(|(day, (), _, _, period)| DateExpr::InPeriod { period, day: Some(day) });
    let of_the_month = terminated(ordinal_day, (space, words("of the month"))).map(DateExpr::DayOfMonth);
    let abbreviated = alt((word("eom").value(Period::Month(0)), word("eoy").value(Period::Year(0))))
        .map(|period| DateExpr::InPeriod { period, day: None });
    alt((at_edge, numbered, of_the_month, abbreviated)).parse_next(input)
}

/// `the last friday of june`, `first monday next month`.
fn nth_weekday_of_month(input: &mut &str) -> PhraseResult<DateExpr> {
    let nth = preceded(opt(leading_word("the")), signed_ordinal).parse_next(input)?;
    let weekday = delimited(space, weekday, space).parse_next(input)?;
    let month = alt((
        preceded(leading_word("of|in"), any_month),
        preceded(peek(leading_word("this|next")), any_month),
    ))
    .parse_next(input)?;
    Ok(DateExpr::NthWeekday { nth, weekday, month })
}
