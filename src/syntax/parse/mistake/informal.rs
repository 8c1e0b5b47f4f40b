//! Parsers for dates, times and durations as people write them elsewhere: `2.3.2026`, `9am`, `1.5 hours`.
//!
//! None of these is valid Sundial. They are recognised only to offer a correction.
//! Enter at [`temporal_value`] and [`time_range`].

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use winnow::Parser;
use winnow::ascii::{Caseless, alpha1, digit1, space0};
use winnow::combinator::{alt, not, opt, preceded, repeat, terminated};
use winnow::error::EmptyError;
use winnow::token::{one_of, take_while};

use crate::syntax::lexical::ParseResult;
use crate::syntax::{Value, key};
use crate::time::{CalendarDuration, checked_date};

/// What an informal value most likely means.
pub(super) struct Interpretation<T> {
    pub(super) value: T,
    /// Whether it can mean nothing else, so that it may be corrected without asking.
    pub(super) is_certain: bool,
    /// The next most likely meaning.
    pub(super) other: Option<T>,
}

impl<T> Interpretation<T> {
    fn new(value: T, is_certain: bool) -> Self {
        Self { value, is_certain, other: None }
    }

    fn either(value: T, other: T) -> Self {
        Self { value, is_certain: false, other: Some(other) }
    }

    pub(super) fn map<U>(self, convert: impl Fn(T) -> U) -> Interpretation<U> {
        Interpretation {
            value: convert(self.value),
            is_certain: self.is_certain,
            other: self.other.map(convert),
        }
    }
}

impl<T: Into<Value>> Interpretation<T> {
    fn into_value(self) -> Interpretation<Value> {
        self.map(Into::into)
    }
}

/// An informal date with a time, date, duration or time. `09.10.15` can be a date or a time, so the key
/// decides.
pub(super) fn temporal_value(input: &mut &str, key: &str) -> ParseResult<Interpretation<Value>> {
    let value = alt((
        date_with_short_year.verify(|_| key != key::START).map(Interpretation::into_value),
        date_time.map(Interpretation::into_value),
        date.map(Interpretation::into_value),
        duration.map(Interpretation::into_value),
        (|input: &mut &str| time(input, key == key::END)).map(Interpretation::into_value),
    ));
    terminated(value, word_end).parse_next(input)
}

pub(super) fn starts_with_meridiem(mut text: &str) -> bool {
    meridiem(&mut text).is_ok()
}

pub(super) fn starts_with_duration(mut text: &str) -> bool {
    duration(&mut text).is_ok()
}

pub(super) fn starts_with_unit(mut text: &str) -> bool {
    terminated(duration_unit, word_end).parse_next(&mut text).is_ok()
}

fn word_end(input: &mut &str) -> ParseResult<()> {
    not(one_of(|c: char| c.is_alphanumeric() || ":./+-_".contains(c))).parse_next(input)
}

fn number(input: &mut &str) -> ParseResult<u32> {
    digit1.parse_to().parse_next(input)
}

#[derive(Clone, Copy)]
enum Meridiem {
    Am,
    Pm,
}

/// `am`, `PM` or `p.m.`, with or without a space before it.
fn meridiem(input: &mut &str) -> ParseResult<Meridiem> {
    opt(one_of([' ', '\u{202f}'])).parse_next(input)?;
    let meridiem =
        alt((Caseless("a").value(Meridiem::Am), Caseless("p").value(Meridiem::Pm))).parse_next(input)?;
    alt((Caseless("m"), Caseless(".m."))).parse_next(input)?;
    not(one_of(|c: char| c.is_alphanumeric() || c == ':')).parse_next(input)?;
    Ok(meridiem)
}

/// The numbers of a time such as `9`, `9:30` or `9.30.15`, before any `am` or `pm` is applied.
#[derive(Clone, Copy)]
struct TimeNumbers {
    hour: u32,
    minute: Option<u32>,
    second: u32,
    has_one_digit: bool,
}

impl TimeNumbers {
    /// The time in the afternoon, if this is written like `3:00`. Few things start before eight in the morning.
    fn likely_afternoon(self) -> Option<NaiveTime> {
        self.to_time(Some(Meridiem::Pm)).filter(|_| self.has_one_digit && (1..=7).contains(&self.hour))
    }

    /// What the numbers mean without `am` or `pm`.
    fn interpret(self) -> Option<Interpretation<NaiveTime>> {
        let literal = self.to_time(None)?;
        Some(match self.likely_afternoon() {
            Some(afternoon) => Interpretation::either(afternoon, literal),
            None => Interpretation::new(literal, true),
        })
    }

    /// The time, if there is one. A redundant `pm`, as in `14pm`, is accepted.
    fn to_time(self, meridiem: Option<Meridiem>) -> Option<NaiveTime> {
        let hour = match (self.hour, meridiem) {
            (12, Some(Meridiem::Am)) => 0,
            (13.., Some(Meridiem::Am)) => return None,
            (hour @ 1..=11, Some(Meridiem::Pm)) => hour + 12,
            (hour, _) => hour,
        };
        NaiveTime::from_hms_opt(hour, self.minute.unwrap_or(0), self.second)
    }
}

fn time_numbers(input: &mut &str) -> ParseResult<TimeNumbers> {
    let separator_and_two_digits = || preceded(one_of([':', '.']), take_while(2, '0'..='9').parse_to());
    let (hour, typed): (u32, &str) =
        take_while(1..=2, '0'..='9').parse_to().with_taken().parse_next(input)?;
    let minute = opt(separator_and_two_digits()).parse_next(input)?;
    let second = opt(separator_and_two_digits()).parse_next(input)?;
    Ok(TimeNumbers { hour, minute, second: second.unwrap_or(0), has_one_digit: typed.len() == 1 })
}

/// `9:30`, `9.30` or `9am`, but not a number alone.
fn time(input: &mut &str, is_end: bool) -> ParseResult<Interpretation<NaiveTime>> {
    let (numbers, text) = time_numbers.with_taken().parse_next(input)?;
    let meridiem = opt(meridiem).parse_next(input)?;
    if meridiem.is_none() && numbers.minute.is_none() {
        return Err(EmptyError);
    }
    if meridiem.is_some() {
        return Ok(Interpretation::new(numbers.to_time(meridiem).ok_or(EmptyError)?, true));
    }
    let mut interpretation = numbers.interpret().ok_or(EmptyError)?;
    // Whether `9:00` ends the morning or the evening depends on the start.
    if is_end && numbers.has_one_digit && numbers.hour > 0 && interpretation.other.is_none() {
        interpretation = Interpretation::either(
            interpretation.value,
            numbers.to_time(Some(Meridiem::Pm)).ok_or(EmptyError)?,
        );
    }
    // `9.30` could also be a decimal number or a date.
    interpretation.is_certain &= !text.contains('.');
    Ok(interpretation)
}

/// The start and end of a range such as `9:00-17:00`, `2–4pm` or `22:00-24:00`.
pub(super) fn time_range(input: &mut &str) -> ParseResult<Interpretation<[NaiveTime; 2]>> {
    let (start, start_meridiem) = (time_numbers, opt(meridiem)).parse_next(input)?;
    (space0, one_of(['-', '–', '—', '−']), space0).parse_next(input)?;
    let (end, end_meridiem) = terminated((time_numbers, opt(meridiem)), word_end).parse_next(input)?;

    let end_time = match end.to_time(end_meridiem) {
        Some(time) => time,
        None if end.hour == 24 && end.minute == Some(0) => NaiveTime::MIN,
        None => return Err(EmptyError),
    };
    // The `pm` of `2-4pm` applies to the start as well, but that of `11-1pm` does not.
    let start_time = match start.to_time(start_meridiem.or(end_meridiem)) {
        Some(time) if start_meridiem.is_some() || time < end_time => time,
        _ => start.to_time(None).ok_or(EmptyError)?,
    };
    let literal = [start_time, end_time];
    if end_meridiem.is_none() {
        // `3:00-4:00`, `9:00-5:00` and `9am-5` most likely reach into the afternoon.
        let likely_start =
            start.likely_afternoon().filter(|_| start_meridiem.is_none()).unwrap_or(start_time);
        let end_in_afternoon =
            end.to_time(Some(Meridiem::Pm)).filter(|&time| end_time <= likely_start && likely_start < time);
        let likely = [likely_start, end_in_afternoon.unwrap_or(end_time)];
        if likely != literal && likely[0] < likely[1] {
            return Ok(Interpretation::either(likely, literal));
        }
    }
    let is_certain = match (start_meridiem, end_meridiem) {
        (Some(_), Some(_)) => true,
        (None, None) => {
            // `22:00-5:00` does run overnight.
            let is_24_hour_clock = start_time < end_time || end.hour == 24 || start.hour > 12;
            start.minute.is_some() && end.minute.is_some() && is_24_hour_clock
        }
        _ => false,
    };
    Ok(Interpretation::new(literal, is_certain))
}

/// Three numbers, of which the first or last is a four-digit year. If the day and month could be either way
/// round, the day is taken to come first.
fn date(input: &mut &str) -> ParseResult<Interpretation<NaiveDate>> {
    let separator = || one_of(['-', '.', '/', '–']);
    let ((first, first_text), _, middle, _, (last, last_text)) =
        (number.with_taken(), separator(), number, separator(), number.with_taken()).parse_next(input)?;
    if first_text.len() == 4 {
        return Ok(Interpretation::new(date_of(first, middle, last).ok_or(EmptyError)?, true));
    }
    if last_text.len() != 4 {
        return Err(EmptyError);
    }
    day_and_month_in_either_order(first, middle, last)
}

/// `03.04.26`. Its year could also come first, so it is never certain.
fn date_with_short_year(input: &mut &str) -> ParseResult<Interpretation<NaiveDate>> {
    let part = |min_digits: usize| take_while(min_digits..=2, '0'..='9').parse_to::<u32>();
    let separator = || one_of(['-', '.', '/']);
    let (first, mark, second, _, last, ()) =
        (part(1), separator(), part(1), separator(), part(2), word_end).parse_next(input)?;
    let year_last = day_and_month_in_either_order(first, second, 2000 + last);
    match (date_of(2000 + first, second, last).filter(|_| mark == '-'), year_last) {
        (Some(year_first), Ok(year_last)) => Ok(Interpretation::either(year_first, year_last.value)),
        (Some(year_first), Err(_)) => Ok(Interpretation::new(year_first, false)),
        (None, year_last) => Ok(Interpretation { is_certain: false, ..year_last? }),
    }
}

fn day_and_month_in_either_order(
    first: u32,
    second: u32,
    year: u32,
) -> ParseResult<Interpretation<NaiveDate>> {
    match (date_of(year, second, first), date_of(year, first, second)) {
        (Some(day_first), Some(month_first)) if day_first != month_first => {
            Ok(Interpretation::either(day_first, month_first))
        }
        (Some(value), _) | (None, Some(value)) => Ok(Interpretation::new(value, true)),
        (None, None) => Err(EmptyError),
    }
}

fn date_of(year: u32, month: u32, day: u32) -> Option<NaiveDate> {
    checked_date(i32::try_from(year).ok(), month, day).ok()
}

/// `2026-3-2T9:00`.
fn date_time(input: &mut &str) -> ParseResult<Interpretation<NaiveDateTime>> {
    let (date, _, numbers) = (date, one_of(['T', 't']), time_numbers).parse_next(input)?;
    let mut interpretation = numbers.interpret().ok_or(EmptyError)?.map(|time| date.value.and_time(time));
    interpretation.is_certain &= date.is_certain;
    Ok(interpretation)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum DurationUnit {
    Weeks,
    Days,
    Hours,
    Minutes,
    Seconds,
}

fn duration_unit(input: &mut &str) -> ParseResult<DurationUnit> {
    let word = alpha1.parse_next(input)?;
    match word.to_ascii_lowercase().as_str() {
        "w" | "wk" | "week" | "weeks" => Ok(DurationUnit::Weeks),
        "d" | "day" | "days" => Ok(DurationUnit::Days),
        "h" | "hr" | "hrs" | "hour" | "hours" => Ok(DurationUnit::Hours),
        // A capital M is as likely to mean months.
        "m" | "min" | "mins" | "minute" | "minutes" if word != "M" => Ok(DurationUnit::Minutes),
        "s" | "sec" | "secs" | "second" | "seconds" => Ok(DurationUnit::Seconds),
        _ => Err(EmptyError),
    }
}

/// One number of a duration with its unit, such as `1.5 hours`.
struct DurationTerm<'a> {
    count: u32,
    /// The digits after the decimal point.
    fraction: Option<&'a str>,
    unit: DurationUnit,
}

fn duration_term<'a>(input: &mut &'a str) -> ParseResult<DurationTerm<'a>> {
    let (_, count, fraction, _, unit) =
        (space0, number, opt(preceded('.', digit1)), space0, duration_unit).parse_next(input)?;
    Ok(DurationTerm { count, fraction, unit })
}

/// `45 minutes`, `1h 30m`, `1.5h` or `1h30`.
fn duration(input: &mut &str) -> ParseResult<Interpretation<CalendarDuration>> {
    let terms: Vec<DurationTerm<'_>> =
        repeat(1..=CalendarDuration::UNITS.len(), duration_term).parse_next(input)?;
    let mut duration = CalendarDuration::default();
    for term in &terms {
        add_term(&mut duration, term)?;
    }
    let Some(minutes) = opt(number).parse_next(input)? else {
        return Ok(Interpretation::new(duration, true));
    };
    if terms.last().is_none_or(|term| term.unit != DurationUnit::Hours) {
        return Err(EmptyError);
    }
    // `14h30` is a time of day in much of the world.
    Ok(Interpretation::new(CalendarDuration { minutes, ..duration }, false))
}

/// Fails on overflow, and on any fraction other than quarters of an hour or a minute.
fn add_term(duration: &mut CalendarDuration, term: &DurationTerm<'_>) -> ParseResult<()> {
    let total = match term.unit {
        DurationUnit::Weeks => &mut duration.weeks,
        DurationUnit::Days => &mut duration.days,
        DurationUnit::Hours => &mut duration.hours,
        DurationUnit::Minutes => &mut duration.minutes,
        DurationUnit::Seconds => &mut duration.seconds,
    };
    *total = total.checked_add(term.count).ok_or(EmptyError)?;
    let sixtieths = match term.fraction {
        None => return Ok(()),
        Some("25") => 15,
        Some("5" | "50") => 30,
        Some("75") => 45,
        Some(_) => return Err(EmptyError),
    };
    match term.unit {
        DurationUnit::Hours => duration.minutes = sixtieths,
        DurationUnit::Minutes => duration.seconds = sixtieths,
        _ => return Err(EmptyError),
    }
    Ok(())
}
