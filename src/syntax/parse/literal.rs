//! Values that are one unquoted word: dates, times, durations, integers, names and identifiers.
//!
//! Enter at [`scalar`]. These parsers read plain text and report nothing. They fail if the text does not have
//! the shape of a literal, and give a [`LiteralError`] if it has the shape but not a valid value.

use chrono::{NaiveDate, NaiveTime};
use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{opt, preceded, repeat, separated};
use winnow::error::EmptyError;
use winnow::stream::Stream;
use winnow::token::one_of;

use crate::syntax::Value;
use crate::syntax::lexical::{ParseResult, identifier};
use crate::time::{CalendarDuration, DateError, YEAR_LIMIT, checked_date, checked_time};

/// Why a word with the shape of a literal, such as `2026-02-30`, has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum LiteralError {
    #[error(transparent)]
    Date(#[from] DateError),
    #[error("there is no hour 24: midnight is `00:00`")]
    MidnightAs24,
    #[error("there is no hour {0}: hours run from 00 to 23")]
    Hour(u32),
    #[error("there is no minute {0}: minutes run from 00 to 59")]
    Minute(u32),
    #[error("there is no second {0}: seconds run from 00 to 60")]
    Second(u32),
    #[error("this duration is too long: {YEAR_LIMIT}")]
    DurationTooLong,
    #[error("this number is too large: the limit is {}", u64::MAX)]
    IntegerTooLarge,
}

/// The value of a word that has the shape of a literal, or the reason why it has none.
pub(super) type Checked<T> = Result<T, LiteralError>;

/// The value of a text that is exactly one valid literal or identifier.
pub(crate) fn parse_literal(text: &str) -> Option<Value> {
    match scalar.parse(text) {
        Ok(Ok(value)) => Some(value),
        Ok(Err(_)) | Err(_) => None,
    }
}

/// The longest literal or identifier at the start of the input.
///
/// The number of leading digits and the character after them decide its type, so there is no backtracking.
pub(super) fn scalar(input: &mut &str) -> ParseResult<Checked<Value>> {
    let bytes = input.as_bytes();
    let digit_count = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let has_digit_after_separator = bytes.get(digit_count + 1).is_some_and(u8::is_ascii_digit);
    match (digit_count, bytes.get(digit_count)) {
        (4, Some(b'-')) if has_digit_after_separator => date_with_optional_time(input),
        (2, Some(b'-')) if has_digit_after_separator => month_day(input),
        (2, Some(b':')) => Ok(time(input)?.map(Value::Time)),
        (1.., Some(b'w' | b'd' | b'h' | b'm' | b's')) => duration(input),
        (1.., _) | (0, Some(b'-')) => integer(input),
        (0, Some(b'@')) => name(input).map(Ok),
        (0, _) => constant_or_identifier(input).map(Ok),
    }
}

fn constant_or_identifier(input: &mut &str) -> ParseResult<Value> {
    Ok(match identifier(input)? {
        "true" => Value::Bool(true),
        "false" => Value::Bool(false),
        "undefined" => Value::Undefined,
        word => Value::ident(word),
    })
}

/// `@standup` or `@work.standup`.
fn name(input: &mut &str) -> ParseResult<Value> {
    let dotted_identifiers = separated::<_, _, (), _, _, _, _>(1.., identifier, '.').take();
    let name: &str = preceded('@', dotted_identifiers).parse_next(input)?;
    Ok(Value::Name(name.into()))
}

/// A number of exactly `WIDTH` digits.
fn digits<const WIDTH: usize>(input: &mut &str) -> ParseResult<u32> {
    let digits = input.as_bytes().first_chunk::<WIDTH>().ok_or(EmptyError)?;
    if !digits.iter().all(u8::is_ascii_digit) {
        return Err(EmptyError);
    }
    input.next_slice(WIDTH);
    Ok(digits.iter().fold(0, |number, digit| number * 10 + u32::from(digit - b'0')))
}

fn date(input: &mut &str) -> ParseResult<Checked<NaiveDate>> {
    let (year, _, month, _, day) = (digits::<4>, '-', digits::<2>, '-', digits::<2>).parse_next(input)?;
    Ok(checked_date(Some(year.cast_signed()), month, day).map_err(LiteralError::Date))
}

/// `2026-03-02` or `2026-03-02T09:00`.
fn date_with_optional_time(input: &mut &str) -> ParseResult<Checked<Value>> {
    Ok(match (date, opt(preceded('T', time))).parse_next(input)? {
        (Ok(date), None) => Ok(Value::Date(date)),
        (Ok(date), Some(Ok(time))) => Ok(Value::DateTime(date.and_time(time))),
        (Err(error), _) | (_, Some(Err(error))) => Err(error),
    })
}

/// `03-15`.
fn month_day(input: &mut &str) -> ParseResult<Checked<Value>> {
    let (month, _, day) = (digits::<2>, '-', digits::<2>).parse_next(input)?;
    Ok(match checked_date(None, month, day) {
        Ok(_) => Ok(Value::MonthDay { month, day }),
        Err(error) => Err(LiteralError::Date(error)),
    })
}

/// `09:00` or `09:00:30`.
fn time(input: &mut &str) -> ParseResult<Checked<NaiveTime>> {
    let (hour, _, minute, second) =
        (digits::<2>, ':', digits::<2>, opt(preceded(':', digits::<2>))).parse_next(input)?;
    let second = second.unwrap_or(0);
    Ok(match checked_time(hour, minute, second) {
        Some(time) => Ok(time),
        None if hour == 24 && minute == 0 => Err(LiteralError::MidnightAs24),
        None if hour >= 24 => Err(LiteralError::Hour(hour)),
        None if minute >= 60 => Err(LiteralError::Minute(minute)),
        None => Err(LiteralError::Second(second)),
    })
}

/// `1h30m`. The units may come in any order, and the counts of a repeated unit add up.
fn duration(input: &mut &str) -> ParseResult<Checked<Value>> {
    let count_and_unit = (digit1::<_, EmptyError>, one_of(CalendarDuration::UNITS));
    let total = repeat(1.., count_and_unit)
        .fold(|| Some(CalendarDuration::default()), |total, (count, unit)| checked_add(total?, count, unit))
        .parse_next(input)?;
    Ok(total.map(Value::Duration).ok_or(LiteralError::DurationTooLong))
}

/// Adds `count` of a unit to a duration, unless that overflows.
fn checked_add(duration: CalendarDuration, count: &str, unit: char) -> Option<CalendarDuration> {
    let index = CalendarDuration::UNITS.iter().position(|&known| known == unit)?;
    let mut parts = duration.parts();
    parts[index] = parts[index].checked_add(count.parse().ok()?)?;
    Some(CalendarDuration::from_parts(parts))
}

fn integer(input: &mut &str) -> ParseResult<Checked<Value>> {
    let (minus, digits) = (opt('-'), digit1).parse_next(input)?;
    Ok(match digits.parse::<u64>() {
        Ok(magnitude) if minus.is_some() => Ok(Value::Int(-i128::from(magnitude))),
        Ok(magnitude) => Ok(Value::Int(magnitude.into())),
        Err(_) => Err(LiteralError::IntegerTooLarge),
    })
}
