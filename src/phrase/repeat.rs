//! Repeats. A rule from here may leave its days open, to be taken from the first date.

use chrono::Weekday;
use winnow::Parser;
use winnow::combinator::{alt, not, opt, preceded, separated, terminated};

use super::day::{Day, dated};
use super::length::{Unit, unit};
use super::words::{
    Result, and, count, digits, edge, gap, lead, month, ordinal, place, space, through, weekday, weekdays,
    word,
};
use crate::calendar::rule::{DayFilter, Frequency, NthDay, Rule};
use crate::time::{WEEK, checked_date};

fn rule(frequency: Frequency, interval: u32, days: DayFilter) -> Rule {
    Rule { interval, days, ..Rule::new(frequency) }
}

fn on_weekdays(weekdays: impl IntoIterator<Item = NthDay>) -> DayFilter {
    DayFilter { weekdays: weekdays.into_iter().collect(), ..DayFilter::default() }
}

/// A repeat that says so itself.
pub(super) fn repeat(input: &mut &str) -> Result<Rule> {
    let plural = (opt(lead("on")), separated(1..=7, weekdays, and))
        .map(|(_, days): (_, Vec<Weekday>)| on_weekdays(days.into_iter().map(NthDay::from)));
    let groups = preceded(opt(lead("on")), word("weekdays|workdays|weekends").and_then(weekday_list));
    let once = (lead("once"), lead("a|per"), period)
        .map(|(_, _, (frequency, interval))| rule(frequency, interval, DayFilter::default()));
    alt((
        working_day,
        days_then_period,
        preceded(lead("every|each"), after_every),
        alt((plural, groups)).map(|days| rule(Frequency::Weekly, 1, days)),
        with_days(alt((adverb, once))),
    ))
    .parse_next(input)
}

/// `last working day of every month`, `every month on the first weekday`.
fn working_day(input: &mut &str) -> Result<Rule> {
    let which = || {
        let day = alt((word("weekday|workday").void(), (lead("working|business"), word("day")).void()));
        (opt(lead("on")), opt(lead("the")), place.verify(|nth| (1..=23).contains(&nth.abs())), space, day)
            .map(|(_, _, nth, (), ())| nth)
    };
    let monthly = || alt(((lead("every|each"), word("month")).void(), word("monthly").void()));
    let of_the_month = (space, lead("of"), lead("the"), word("month"));
    alt((
        terminated(which(), (space, opt(lead("of")), monthly())),
        preceded((monthly(), gap), which()),
        preceded(lead("every"), terminated(which(), of_the_month)),
    ))
    .map(|nth| Rule {
        positions: vec![nth],
        ..rule(Frequency::Monthly, 1, on_weekdays(WEEK[..5].iter().copied().map(NthDay::from)))
    })
    .parse_next(input)
}

fn adverb(input: &mut &str) -> Result<Rule> {
    let named = |word: &str| match word {
        "daily" | "everyday" | "nightly" => (Frequency::Daily, 1),
        "weekly" => (Frequency::Weekly, 1),
        "biweekly" | "fortnightly" => (Frequency::Weekly, 2),
        "monthly" => (Frequency::Monthly, 1),
        "quarterly" => (Frequency::Monthly, 3),
        _ => (Frequency::Yearly, 1),
    };
    word("daily|everyday|nightly|weekly|biweekly|fortnightly|monthly|quarterly|yearly|annually")
        .map(named)
        .map(|(frequency, interval)| rule(frequency, interval, DayFilter::default()))
        .parse_next(input)
}

fn after_every(input: &mut &str) -> Result<Rule> {
    let every_other =
        (alt((lead("other|alternate").value(2), terminated(digits(1, 3), space))), weekday_list);
    let of_the_month = || (space, lead("of|in"), opt(lead("the|a|each|every")), word("month"));
    // `every second friday` may as well mean every other one.
    let monthly = alt((
        terminated(days_of_month, of_the_month()),
        preceded(not((lead("second"), weekday)), days_of_month),
    ));
    alt((
        with_days(stepped),
        every_other
            .verify(|&(interval, _)| interval > 0)
            .map(|(interval, days)| rule(Frequency::Weekly, interval, days)),
        alt((in_a_month, day_of_year)).map(|days| rule(Frequency::Yearly, 1, days)),
        monthly.map(|days| rule(Frequency::Monthly, 1, days)),
        weekday_list.map(|days| rule(Frequency::Weekly, 1, days)),
    ))
    .parse_next(input)
}

fn period(input: &mut &str) -> Result<(Frequency, u32)> {
    let by_unit = terminated(unit, edge).verify_map(|unit| match unit {
        Unit::Years => Some(Frequency::Yearly),
        Unit::Months => Some(Frequency::Monthly),
        Unit::Part(0) => Some(Frequency::Weekly),
        Unit::Part(1) => Some(Frequency::Daily),
        Unit::Part(_) => None,
    });
    alt((
        word("fortnight").value((Frequency::Weekly, 2)),
        word("quarter").value((Frequency::Monthly, 3)),
        by_unit.map(|frequency| (frequency, 1)),
    ))
    .parse_next(input)
}

/// `day`, `other week`, `3 months`, `2nd year`.
fn stepped(input: &mut &str) -> Result<Rule> {
    let step = opt(alt((lead("other").value(2), terminated(ordinal, space), terminated(count, opt(space)))));
    (step, period, not((space, word("of"))))
        .map(|(step, (frequency, interval), ())| {
            rule(frequency, step.unwrap_or(1) * interval, DayFilter::default())
        })
        .verify(|rule| rule.interval > 0)
        .parse_next(input)
}

/// A period, and the days in it if they follow: `week on monday`, `month on the 25th`.
fn with_days<'a>(
    mut period: impl Parser<&'a str, Rule, winnow::error::EmptyError>,
) -> impl Parser<&'a str, Rule, winnow::error::EmptyError> {
    move |input: &mut &'a str| {
        let mut rule = period.parse_next(input)?;
        let on = || (gap, opt(lead("on")));
        let days = match rule.frequency {
            // In `every week friday 13 march` the weekday is part of the first date.
            Frequency::Weekly => {
                opt(preceded(on(), terminated(weekday_list, not((gap, dated))))).parse_next(input)?
            }
            Frequency::Monthly => {
                opt(preceded(on(), terminated(days_of_month, not((space, opt(lead("of")), month)))))
                    .parse_next(input)?
            }
            Frequency::Yearly => opt(preceded(on(), alt((in_a_month, day_of_year)))).parse_next(input)?,
            _ => None,
        };
        rule.days = days.unwrap_or_default();
        Ok(rule)
    }
}

/// `last friday of every month`, `on the 1st and 15th of each month`.
fn days_then_period(input: &mut &str) -> Result<Rule> {
    (opt(lead("on")), days_of_month, space, opt(lead("of|in")), lead("every|each"), stepped)
        .verify(|(.., rule)| rule.frequency == Frequency::Monthly)
        .map(|(_, days, (), _, _, rule)| Rule { days, ..rule })
        .parse_next(input)
}

fn days_of_month(input: &mut &str) -> Result<DayFilter> {
    let numbered = preceded(opt(lead("the")), terminated(place, opt((space, word("day")))));
    let numbers = separated(
        1..=31,
        terminated(numbered, not((space, word("weekday|workday|working|business|weekend|week")))),
        and,
    )
    .verify(|days: &Vec<i32>| days.iter().all(|day| (1..=31).contains(&day.abs())))
    .map(|month_days| DayFilter { month_days, ..DayFilter::default() });
    alt((nth_weekdays, terminated(numbers, not((space, weekday))))).parse_next(input)
}

/// `the 2nd wednesday`, `first and third monday`.
fn nth_weekdays(input: &mut &str) -> Result<DayFilter> {
    let places = separated(1..=5, preceded(opt(lead("the")), place), and)
        .verify(|places: &Vec<i32>| places.iter().all(|nth| (1..=5).contains(&nth.abs())));
    (places, space, alt((weekday, weekdays)))
        .map(|(places, (), day): (Vec<i32>, (), Weekday)| {
            on_weekdays(places.into_iter().map(|nth| NthDay { nth: Some(nth), day }))
        })
        .parse_next(input)
}

/// `the 4th thursday of november`.
fn in_a_month(input: &mut &str) -> Result<DayFilter> {
    (nth_weekdays, space, lead("of|in"), month)
        .map(|(days, (), _, month)| DayFilter { months: vec![month.cast_signed()], ..days })
        .parse_next(input)
}

fn day_of_year(input: &mut &str) -> Result<DayFilter> {
    let filter = |day| match day {
        Day::Calendar { year: None, month, day } if checked_date(None, month, day).is_ok() => {
            Some(DayFilter {
                months: vec![month.cast_signed()],
                month_days: vec![day.cast_signed()],
                ..DayFilter::default()
            })
        }
        _ => None,
    };
    dated.verify_map(filter).parse_next(input)
}

/// `mon, wed and fri`, `mon-fri`, `weekday`.
pub(super) fn weekday_list(input: &mut &str) -> Result<DayFilter> {
    let one = || alt((weekday, weekdays));
    let run = |first: Weekday, last: Weekday| {
        std::iter::successors(Some(first), move |day| (*day != last).then(|| day.succ())).collect::<Vec<_>>()
    };
    // `every monday until friday` ends the series; it is no run of days.
    let joined = preceded(not((space, word("until|till|til"))), through);
    let item = alt((
        word("weekday|weekdays|workday|workdays").value(WEEK[..5].to_vec()),
        (lead("working|business"), word("day|days")).value(WEEK[..5].to_vec()),
        word("weekend|weekends").value(WEEK[5..].to_vec()),
        (one(), opt(preceded(joined, one()))).map(move |(first, last)| run(first, last.unwrap_or(first))),
    ));
    let lists: Vec<Vec<Weekday>> = separated(1..=7, item, and).parse_next(input)?;
    Ok(on_weekdays(
        WEEK.into_iter().filter(|day| lists.iter().flatten().any(|listed| listed == day)).map(NthDay::from),
    ))
}
