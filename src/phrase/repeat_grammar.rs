//! The grammar of repeats, such as `every other monday`, which become recurrence rules (RFC 5545, section
//! 3.3.10). Enter at [`repeat`]. A rule may name no days, and then takes them from the phrase's first date.

use chrono::Weekday;
use winnow::Parser;
use winnow::combinator::{alt, not, opt, peek, preceded, separated, terminated};
use winnow::error::EmptyError;

use super::calendar_date_grammar::{date_with_month, ordinal_day};
use super::date_expr::DateExpr;
use super::duration::{QuantityUnit, unit};
use super::numbers::{cardinal, digits, ordinal, signed_ordinal};
use super::weekday_list::{WORKING_DAYS, on_weekdays, weekday_list};
use super::words::{
    PhraseResult, comma_or_space, leading_word, list_separator, month, plural_weekday, space, weekday, word,
    word_boundary, words,
};
use crate::calendar::rule::{DayFilter, Frequency, NthDay, Rule};
use crate::time::checked_date;

const MAX_WORKING_DAYS_IN_MONTH: i32 = 23;

fn rule(frequency: Frequency, interval: u32, days: DayFilter) -> Rule {
    Rule { interval, days, ..Rule::new(frequency) }
}

/// Words that are a repeat whatever surrounds them: `every monday`, `on fridays`, `weekly`, `once a month`.
pub(super) fn repeat(input: &mut &str) -> PhraseResult<Rule> {
    let plural = (opt(leading_word("on")), separated(1..=7, plural_weekday, list_separator))
        .map(|(_, days): (_, Vec<Weekday>)| on_weekdays(days.into_iter().map(NthDay::from)));
    let groups = preceded(
        opt(leading_word("on")),
        word("weekdays|workdays|weekends|weeknights").and_then(weekday_list),
    );
    let once = preceded((leading_word("once"), leading_word("a|per|every|each")), period_with_interval);
    let alternate = preceded((opt(leading_word("on")), leading_word("alternate|alternating")), weekday_list);
    opt(leading_word("repeat|repeats|repeating|repeated|recurs|recurring")).parse_next(input)?;
    alt((
        alternate.map(|days| rule(Frequency::Weekly, 2, days)),
        working_day,
        days_then_period,
        preceded(leading_word("every|each"), after_every),
        alt((plural, groups)).map(|days| rule(Frequency::Weekly, 1, days)),
        with_days(alt((frequency_adverb, once))),
    ))
    .parse_next(input)
}

/// `last working day of every month`, `every month on the first weekday`. The rule uses BYSETPOS.
fn working_day(input: &mut &str) -> PhraseResult<Rule> {
    let nth_working_day = || {
        let day =
            alt((word("weekday|workday").void(), (leading_word("working|business"), word("day")).void()));
        (
            opt(leading_word("on")),
            opt(leading_word("the")),
            signed_ordinal.verify(|nth| (1..=MAX_WORKING_DAYS_IN_MONTH).contains(&nth.abs())),
            space,
            day,
        )
            .map(|(_, _, nth, (), ())| nth)
    };
    let monthly = || alt(((leading_word("every|each"), word("month")).void(), word("monthly").void()));
    let of_the_month = (space, leading_word("of"), leading_word("the"), word("month"));
    alt((
        terminated(nth_working_day(), (space, opt(leading_word("of")), monthly())),
        preceded((monthly(), comma_or_space), nth_working_day()),
        preceded(leading_word("every"), terminated(nth_working_day(), of_the_month)),
    ))
    .map(|nth| Rule {
        set_positions: vec![nth],
        ..rule(Frequency::Monthly, 1, on_weekdays(WORKING_DAYS.map(NthDay::from)))
    })
    .parse_next(input)
}

fn frequency_adverb(input: &mut &str) -> PhraseResult<Rule> {
    let named = |word: &str| match word {
        "daily" | "everyday" | "nightly" => (Frequency::Daily, 1),
        "weekly" => (Frequency::Weekly, 1),
        "biweekly" | "fortnightly" => (Frequency::Weekly, 2),
        "monthly" => (Frequency::Monthly, 1),
        "quarterly" => (Frequency::Monthly, 3),
        _ => (Frequency::Yearly, 1),
    };
    let adverb = word("daily|everyday|nightly|weekly|biweekly|fortnightly|monthly|quarterly|yearly|annually");
    alt((adverb, ("bi-", word("weekly")).value("biweekly")))
        .map(named)
        .map(|(frequency, interval)| rule(frequency, interval, DayFilter::default()))
        .parse_next(input)
}

/// What can follow `every` or `each`.
fn after_every(input: &mut &str) -> PhraseResult<Rule> {
    let every_other =
        (alt((leading_word("other|alternate").value(2), terminated(digits(1, 3), space))), weekday_list);
    opt(leading_word("single")).parse_next(input)?;
    let of_the_month =
        || (space, leading_word("of|in"), opt(leading_word("the|a|each|every")), word("month"));
    // `every second friday` could also mean every other one, so it is not read as monthly.
    let monthly = alt((
        terminated(days_of_month, of_the_month()),
        preceded(not((leading_word("second"), weekday)), days_of_month),
    ));
    alt((
        with_days(period_with_interval),
        every_other
            .verify(|&(interval, _)| interval > 0)
            .map(|(interval, days)| rule(Frequency::Weekly, interval, days)),
        alt((nth_weekdays_of_month, month_and_day)).map(|days| rule(Frequency::Yearly, 1, days)),
        monthly.map(|days| rule(Frequency::Monthly, 1, days)),
        weekday_list.map(|days| rule(Frequency::Weekly, 1, days)),
    ))
    .parse_next(input)
}

/// `day`, `week`, `fortnight`, `month`, `quarter` or `year`, as a rule that names no days.
fn period(input: &mut &str) -> PhraseResult<Rule> {
    let by_unit = terminated(unit, word_boundary).verify_map(|unit| match unit {
        QuantityUnit::Years => Some(Frequency::Yearly),
        QuantityUnit::Months => Some(Frequency::Monthly),
        QuantityUnit::Weeks => Some(Frequency::Weekly),
        QuantityUnit::Days => Some(Frequency::Daily),
        QuantityUnit::Hours | QuantityUnit::Minutes | QuantityUnit::Seconds => None,
    });
    alt((
        word("fortnight").value((Frequency::Weekly, 2)),
        word("quarter").value((Frequency::Monthly, 3)),
        by_unit.map(|frequency| (frequency, 1)),
    ))
    .map(|(frequency, interval)| rule(frequency, interval, DayFilter::default()))
    .parse_next(input)
}

/// `day`, `other week`, `3 months`, `2nd year`.
fn period_with_interval(input: &mut &str) -> PhraseResult<Rule> {
    let multiple = opt(alt((
        leading_word("other").value(2),
        terminated(ordinal, space),
        terminated(cardinal, opt(space)),
    )));
    (multiple, period, not((space, word("of"))))
        .map(|(multiple, period, ())| Rule { interval: multiple.unwrap_or(1) * period.interval, ..period })
        .verify(|rule| rule.interval > 0)
        .parse_next(input)
}

/// A period, and the days in it if they follow: `week on monday`, `month on the 25th`.
fn with_days<'a>(
    mut period: impl Parser<&'a str, Rule, EmptyError>,
) -> impl Parser<&'a str, Rule, EmptyError> {
    move |input: &mut &'a str| {
        let mut rule = period.parse_next(input)?;
        let on = || (comma_or_space, opt(leading_word("on")));
        let days = match rule.frequency {
            // In `every week friday 13 march` the weekday is part of the first date.
            Frequency::Weekly => {
                opt(preceded(on(), terminated(weekday_list, not((comma_or_space, date_with_month)))))
                    .parse_next(input)?
            }
            Frequency::Monthly => {
                let ending =
                    (not((space, opt(leading_word("of")), month)), opt((space, words("of the month"))));
                // `monthly end` and `monthly start` begin a title.
                let days = preceded(not(word("end|start|beginning")), terminated(days_of_month, ending));
                opt(preceded(on(), days)).parse_next(input)?
            }
            Frequency::Yearly => {
                opt(preceded(on(), alt((nth_weekdays_of_month, month_and_day)))).parse_next(input)?
            }
            _ => None,
        };
        rule.days = days.unwrap_or_default();
        Ok(rule)
    }
}

/// `last friday of every month`, `on the 1st and 15th of each month`.
fn days_then_period(input: &mut &str) -> PhraseResult<Rule> {
    (
        opt(leading_word("on|at")),
        days_of_month,
        space,
        opt(leading_word("of|in")),
        leading_word("every|each"),
        period_with_interval,
    )
        .verify(|(.., rule)| rule.frequency == Frequency::Monthly)
        .map(|(_, days, (), _, _, rule)| Rule { days, ..rule })
        .parse_next(input)
}

/// `the 1st and 15th`, `the last day`, `the 2nd wednesday`, `the end`.
fn days_of_month(input: &mut &str) -> PhraseResult<DayFilter> {
    let numbered = preceded(opt(leading_word("the")), terminated(signed_ordinal, opt((space, word("day")))));
    let numbers = separated(
        1..=31,
        terminated(numbered, not((space, word("weekday|workday|working|business|weekend|week")))),
        list_separator,
    )
    .verify(|days: &Vec<i32>| days.iter().all(|day| (1..=31).contains(&day.abs())))
    .map(|month_days| DayFilter { month_days, ..DayFilter::default() });
    let edge =
        preceded(opt(leading_word("the")), alt((word("end").value(-1), word("start|beginning").value(1))));
    let plain =
        preceded(not((leading_word("the"), ordinal)), preceded(peek(leading_word("the")), ordinal_day))
            .map(u32::cast_signed);
    let single = alt((edge, plain)).map(|day| DayFilter { month_days: vec![day], ..DayFilter::default() });
    alt((nth_weekdays, terminated(numbers, not((space, weekday))), single)).parse_next(input)
}

/// `the 2nd wednesday`, `first and third monday`.
fn nth_weekdays(input: &mut &str) -> PhraseResult<DayFilter> {
    let ordinals = separated(1..=5, preceded(opt(leading_word("the")), signed_ordinal), list_separator)
        .verify(|ordinals: &Vec<i32>| ordinals.iter().all(|nth| (1..=5).contains(&nth.abs())));
    (ordinals, space, alt((weekday, plural_weekday)))
        .map(|(ordinals, (), day): (Vec<i32>, (), Weekday)| {
            on_weekdays(ordinals.into_iter().map(|nth| NthDay { nth: Some(nth), day }))
        })
        .parse_next(input)
}

/// `the 4th thursday of november`.
fn nth_weekdays_of_month(input: &mut &str) -> PhraseResult<DayFilter> {
    (nth_weekdays, space, leading_word("of|in"), month)
        .map(|(days, (), _, month)| DayFilter { months: vec![month.cast_signed()], ..days })
        .parse_next(input)
}

/// `march 15`, without a year.
fn month_and_day(input: &mut &str) -> PhraseResult<DayFilter> {
    let filter = |day| match day {
        DateExpr::Calendar { year: None, month, day } if checked_date(None, month, day).is_ok() => {
            Some(DayFilter {
                months: vec![month.cast_signed()],
                month_days: vec![day.cast_signed()],
                ..DayFilter::default()
            })
        }
        _ => None,
    };
    date_with_month.verify_map(filter).parse_next(input)
}
