//! Amounts of time.

use winnow::Parser;
use winnow::ascii::{alpha1, digit1};
use winnow::combinator::{alt, not, opt, preceded, repeat, terminated};
use winnow::error::EmptyError;
use winnow::token::one_of;

use super::words::{Result, count, digits, edge, lead, space, word};
use crate::time::{CalendarDuration, SECONDS_PER_DAY};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Amount {
    pub(super) months: i64,
    pub(super) length: CalendarDuration,
}

impl Amount {
    pub(super) fn has_clock_time(self) -> bool {
        self.length.elapsed_seconds() > 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Years,
    Months,
    /// An index into [`CalendarDuration::UNITS`].
    Part(usize),
}

pub(super) fn unit(input: &mut &str) -> Result<Unit> {
    let named = |word: &str| {
        Some(match word {
            "y" | "yr" | "yrs" | "year" | "years" => Unit::Years,
            "mo" | "month" | "months" => Unit::Months,
            "w" | "wk" | "wks" | "week" | "weeks" => Unit::Part(0),
            "d" | "day" | "days" | "night" | "nights" => Unit::Part(1),
            "h" | "hr" | "hrs" | "hour" | "hours" => Unit::Part(2),
            "m" | "min" | "mins" | "minute" | "minutes" => Unit::Part(3),
            "sec" | "secs" | "seconds" => Unit::Part(4),
            _ => return None,
        })
    };
    alpha1.verify_map(named).parse_next(input)
}

/// `45m`, `1h30`, `1.5 hours`, `two weeks`, `an hour and a half`.
pub(super) fn amount(input: &mut &str) -> Result<Amount> {
    let minutes = |minutes: i64| Amount { months: 0, length: CalendarDuration::of_seconds(minutes * 60) };
    let half = (opt(lead("a")), "half", one_of([' ', '-']), opt(lead("an")), word("hour")).value(minutes(30));
    let quarter =
        (opt(lead("a")), lead("quarter"), opt((lead("of"), lead("an"))), word("hour")).value(minutes(15));
    let fortnight =
        (lead("a"), word("fortnight")).value(Amount { months: 0, length: CalendarDuration::of_days(14) });
    alt((half, quarter, fortnight, terminated(parts, edge))).parse_next(input)
}

fn parts(input: &mut &str) -> Result<Amount> {
    let more =
        preceded(opt((space, opt(lead("and")))), part.verify(|(_, _, unit)| matches!(unit, Unit::Part(_))));
    let (first, rest): (_, Vec<_>) = (part, repeat(0..4, more)).parse_next(input)?;
    let (mut months, mut parts, mut previous) = (0, [0; 5], None);
    for (whole, hundredths, unit) in std::iter::once(first).chain(rest) {
        match unit {
            Unit::Years if hundredths == 0 => months += i64::from(whole) * 12,
            Unit::Months if hundredths == 0 => months += i64::from(whole),
            Unit::Part(index) if previous.is_none_or(|previous| previous < index) => {
                let seconds =
                    [7 * SECONDS_PER_DAY, SECONDS_PER_DAY, 3600, 60, 1][index] * i64::from(hundredths) / 100;
                let extra = CalendarDuration::of_wall_seconds(seconds).parts();
                parts.iter_mut().zip(extra).for_each(|(part, extra)| *part += extra);
                parts[index] += whole;
                previous = Some(index);
            }
            _ => return Err(EmptyError),
        }
    }
    if previous == Some(2) {
        let and_a_half = (space, lead("and"), lead("a"), word("half")).value(30);
        parts[3] += opt(alt((digits(2, 2).verify(|&minutes| minutes < 60), and_a_half)))
            .parse_next(input)?
            .unwrap_or(0);
    }
    Ok(Amount { months, length: CalendarDuration::from_parts(parts) })
}

/// A whole number, its hundredths and its unit.
fn part(input: &mut &str) -> Result<(u32, u32, Unit)> {
    let hundredths = |fraction: &str| {
        format!("{fraction:0<2}")
            .parse()
            .ok()
            .filter(|&hundredths: &u32| fraction.len() <= 2 && hundredths < 100)
    };
    let and_a_half = (space, lead("and"), lead("a"), word("half")).value(50);
    let fraction = opt(alt((preceded(one_of(['.', ',']), digit1).verify_map(hundredths), and_a_half)));
    // A letter alone is a unit only right after its number: `Plan 3 d` has none.
    let spaced = preceded((space, not((one_of('a'..='z'), edge))), unit);
    let counted = (count, fraction, alt((unit, spaced)))
        .map(|(whole, fraction, unit)| (whole, fraction.unwrap_or(0), unit));
    alt((
        counted,
        (lead("a|an"), word("year|month|week|day|hour|minute").and_then(unit)).map(|(_, unit)| (1, 0, unit)),
    ))
    .parse_next(input)
}
