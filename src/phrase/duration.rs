//! Lengths of time as they are typed, and their grammar. Enter at [`duration`].

use winnow::Parser;
use winnow::ascii::{alpha1, digit1};
use winnow::combinator::{alt, delimited, not, opt, preceded, repeat, terminated};
use winnow::error::EmptyError;
use winnow::token::one_of;

use super::numbers::{cardinal, digits};
use super::words::{PhraseResult, is_one_of, leading_word, space, word, word_boundary, words};
use crate::time::{CalendarDuration, SECONDS_PER_DAY};

/// A length of time. Unlike iCalendar's DURATION (RFC 5545, section 3.3.6), it may have months.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct DurationExpr {
    /// A year counts as twelve months.
    pub(super) months: i64,
    /// The rest, from weeks down to seconds.
    pub(super) length: CalendarDuration,
}

impl DurationExpr {
    /// Whether it has hours, minutes or seconds, and is not only a number of whole days.
    pub(super) fn has_clock_time(self) -> bool {
        self.length.elapsed_seconds() > 0
    }

    pub(super) fn forward(self) -> SignedOffset {
        SignedOffset {
            months: self.months,
            days: self.length.calendar_days(),
            seconds: self.length.elapsed_seconds(),
        }
    }

    pub(super) fn backward(self) -> SignedOffset {
        let SignedOffset { months, days, seconds } = self.forward();
        SignedOffset { months: -months, days: -days, seconds: -seconds }
    }
}

/// A distance in time, which is negative towards the past.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SignedOffset {
    pub(super) months: i64,
    pub(super) days: i64,
    pub(super) seconds: i64,
}

impl SignedOffset {
    pub(super) const fn of_days(days: i64) -> Self {
        Self { months: 0, days, seconds: 0 }
    }

    pub(super) const fn of_months(months: i64) -> Self {
        Self { months, days: 0, seconds: 0 }
    }
}

/// The units are ordered from the largest to the smallest, as they are in a duration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum QuantityUnit {
    Years,
    Months,
    Weeks,
    Days,
    Hours,
    Minutes,
    Seconds,
}

/// One number with its unit. `1.5 hours` has a `whole` of 1 and 50 `hundredths`.
#[derive(Clone, Copy)]
struct Quantity {
    whole: u32,
    hundredths: u32,
    unit: QuantityUnit,
}

impl Quantity {
    /// The duration with this quantity added. `None` for a fraction of a month or year, which has no fixed
    /// length.
    fn added_to(self, mut total: DurationExpr) -> Option<DurationExpr> {
        let (field, unit_seconds) = match self.unit {
            QuantityUnit::Years | QuantityUnit::Months => {
                let months_per_unit = if self.unit == QuantityUnit::Years { 12 } else { 1 };
                total.months += i64::from(self.whole) * months_per_unit;
                return (self.hundredths == 0).then_some(total);
            }
            QuantityUnit::Weeks => (&mut total.length.weeks, 7 * SECONDS_PER_DAY),
            QuantityUnit::Days => (&mut total.length.days, SECONDS_PER_DAY),
            QuantityUnit::Hours => (&mut total.length.hours, 3600),
            QuantityUnit::Minutes => (&mut total.length.minutes, 60),
            QuantityUnit::Seconds => (&mut total.length.seconds, 1),
        };
        *field += self.whole;
        let fraction = CalendarDuration::of_wall_seconds(unit_seconds * i64::from(self.hundredths) / 100);
        total.length.days += fraction.days;
        total.length.hours += fraction.hours;
        total.length.minutes += fraction.minutes;
        total.length.seconds += fraction.seconds;
        Some(total)
    }
}

/// `45m`, `1h30`, `1.5 hours`, `two weeks`, `an hour and a half`.
pub(super) fn duration(input: &mut &str) -> PhraseResult<DurationExpr> {
    let half_hour =
        (opt(leading_word("a")), "half", one_of([' ', '-']), opt(leading_word("an")), word("hour"));
    let quarter_hour = (
        opt(leading_word("a")),
        leading_word("quarter"),
        opt((leading_word("of"), leading_word("an"))),
        word("hour"),
    );
    let idiom = alt((
        (
            alt(("1/4".value(15), "1/2".value(30), "3/4".value(45))),
            opt(space),
            opt(leading_word("of")),
            opt(leading_word("an")),
            word("hour|hr|h"),
        )
            .map(|(minutes, ..)| CalendarDuration::of_seconds(60 * minutes)),
        half_hour.value(CalendarDuration::of_seconds(30 * 60)),
        quarter_hour.value(CalendarDuration::of_seconds(15 * 60)),
        (
            leading_word("three"),
            leading_word("quarters"),
            leading_word("of"),
            leading_word("an"),
            word("hour"),
        )
            .value(CalendarDuration::of_seconds(45 * 60)),
        (leading_word("a|one"), word("fortnight")).value(CalendarDuration::of_days(14)),
    ));
    alt((
        idiom.map(|length| DurationExpr { months: 0, length }),
        terminated(sum_of_quantities, (opt((one_of(['\'', '’']), opt('s'), " time")), word_boundary)),
    ))
    .parse_next(input)
}

/// `in 2 hours`, `3 days from now`, `a week ago`.
pub(super) fn from_now(input: &mut &str) -> PhraseResult<SignedOffset> {
    let after_in = (leading_word("in|within"), opt(leading_word("about|around|roughly|exactly")));
    let from_now = || alt((words("from now|today"), word("later|hence").void()));
    let trailer =
        opt((space, alt((from_now(), terminated(word("time"), not((space, word("for|to")))).void()))));
    alt((
        delimited(after_in, duration, trailer).map(DurationExpr::forward),
        terminated(duration, (space, from_now())).map(DurationExpr::forward),
        terminated(duration, (space, word("ago"))).map(DurationExpr::backward),
    ))
    .parse_next(input)
}

/// `+` or `-` before a duration, or `later` or `earlier` after it.
pub(super) fn signed<'a>(
    mut duration: impl Parser<&'a str, DurationExpr, EmptyError>,
) -> impl Parser<&'a str, SignedOffset, EmptyError> {
    move |input: &mut &'a str| {
        let sign = opt(one_of(['+', '-'])).parse_next(input)?;
        let length = duration.parse_next(input)?;
        let is_forward = match sign {
            Some(sign) => sign == '+',
            None => preceded(space, word("later|earlier")).parse_next(input)? == "later",
        };
        Ok(if is_forward { length.forward() } else { length.backward() })
    }
}

pub(super) fn unit(input: &mut &str) -> PhraseResult<QuantityUnit> {
    let named = |word: &str| match word {
        "y" | "yr" | "yrs" | "year" | "years" => Some(QuantityUnit::Years),
        "mo" | "month" | "months" => Some(QuantityUnit::Months),
        "w" | "wk" | "wks" | "week" | "weeks" => Some(QuantityUnit::Weeks),
        "d" | "day" | "days" | "night" | "nights" => Some(QuantityUnit::Days),
        "h" | "hr" | "hrs" | "hour" | "hours" => Some(QuantityUnit::Hours),
        "m" | "min" | "mins" | "minute" | "minutes" => Some(QuantityUnit::Minutes),
        "sec" | "secs" | "seconds" => Some(QuantityUnit::Seconds),
        _ => None,
    };
    alpha1.verify_map(named).parse_next(input)
}

/// Quantities in ever smaller units, such as `2 hours and 15 minutes`. Only the first may be in years.
fn sum_of_quantities(input: &mut &str) -> PhraseResult<DurationExpr> {
    let first = quantity(input)?;
    let further = preceded(
        opt((space, opt(leading_word("and")))),
        quantity.verify(|next| next.unit >= QuantityUnit::Months),
    );
    let rest: Vec<Quantity> = repeat(0..4, further).parse_next(input)?;

    let mut total = first.added_to(DurationExpr::default()).ok_or(EmptyError)?;
    let mut last_unit = first.unit;
    for next in rest {
        if next.unit <= last_unit {
            return Err(EmptyError);
        }
        total = next.added_to(total).ok_or(EmptyError)?;
        last_unit = next.unit;
    }
    // After hours, the minutes need no unit: `1h30`, `an hour and a half`.
    if last_unit == QuantityUnit::Hours {
        let minutes = alt((digits(2, 2).verify(|&minutes| minutes < 60), and_a_half.value(30)));
        total.length.minutes += opt(minutes).parse_next(input)?.unwrap_or(0);
    }
    Ok(total)
}

fn quantity(input: &mut &str) -> PhraseResult<Quantity> {
    let hundredths = opt(alt((decimal_hundredths, and_a_half.value(50))));
    // A single letter is a unit only right after its number, so `Plan 3 d` has none.
    let unit_after_space =
        preceded((space, opt(leading_word("more")), not((one_of('a'..='z'), word_boundary))), unit);
    let couple = (leading_word("a"), word("couple"), opt((space, word("of")))).value(2);
    let with_number = (alt((cardinal, couple)), hundredths, alt((unit, unit_after_space)))
        .map(|(whole, hundredths, unit)| Quantity { whole, hundredths: hundredths.unwrap_or(0), unit });
    let is_singular = |word: &str| is_one_of(word, "year|month|week|day|hour|minute|min");
    let with_article = preceded(leading_word("a|an"), alpha1.verify(is_singular).and_then(unit))
        .map(|unit| Quantity { whole: 1, hundredths: 0, unit });
    alt((with_number, with_article)).parse_next(input)
}

/// A decimal point or comma with one or two digits: `.5` is 50, and `,25` is 25.
fn decimal_hundredths(input: &mut &str) -> PhraseResult<u32> {
    preceded(one_of(['.', ',']), digit1)
        .verify(|decimals: &str| decimals.len() <= 2)
        .verify_map(|decimals: &str| format!("{decimals:0<2}").parse().ok())
        .parse_next(input)
}

fn and_a_half(input: &mut &str) -> PhraseResult<()> {
    (space, leading_word("and"), leading_word("a"), word("half")).void().parse_next(input)
}
