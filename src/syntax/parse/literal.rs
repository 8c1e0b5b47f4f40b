//! Values that are one bare word.

use chrono::{NaiveDate, NaiveTime};
use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{opt, peek, preceded, repeat, separated};
use winnow::error::EmptyError;
use winnow::stream::Stream;
use winnow::token::one_of;

use super::input::Result;
use crate::syntax::Value;
use crate::time::{CalendarDuration, YEAR_LIMIT, checked_date};

/// A word with the right shape may still be no value, as `2026-02-30` is. Then this says why.
pub(super) type Checked<T> = std::result::Result<T, String>;

pub(crate) fn identifier<'a>(input: &mut &'a str) -> Result<&'a str> {
    peek(one_of(|c: char| c.is_ascii_alphabetic() || c == '_')).parse_next(input)?;
    let length = input
        .bytes()
        .take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-')
        .count();
    Ok(input.next_slice(length))
}

pub(crate) fn is_identifier(text: &str) -> bool {
    identifier.parse(text).is_ok()
}

/// The value that the whole text spells, if it is one literal or bare word.
pub(crate) fn parse_literal(text: &str) -> Option<Value> {
    scalar.parse(text).ok()?.ok()
}

/// The longest literal or bare word at the start of the input.
pub(super) fn scalar(input: &mut &str) -> Result<Checked<Value>> {
    let bytes = input.as_bytes();
    let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_followed_by_digit = bytes.get(digits + 1).is_some_and(u8::is_ascii_digit);
    match (digits, bytes.get(digits)) {
        (4, Some(b'-')) if is_followed_by_digit => date_and_time(input),
        (2, Some(b'-')) if is_followed_by_digit => month_day(input),
        (2, Some(b':')) => Ok(time(input)?.map(Value::Time)),
        (1.., Some(b'w' | b'd' | b'h' | b'm' | b's')) => length(input),
        (1.., _) | (0, Some(b'-')) => integer(input),
        (0, Some(b'@')) => name(input).map(Ok),
        (0, _) => identifier.map(|word| Ok(keyword_or_word(word))).parse_next(input),
    }
}

fn keyword_or_word(word: &str) -> Value {
    match word {
        "true" => Value::Bool(true),
        "false" => Value::Bool(false),
        "undefined" => Value::Undefined,
        _ => Value::ident(word),
    }
}

fn name(input: &mut &str) -> Result<Value> {
    let dotted = separated::<_, _, (), _, _, _, _>(1.., identifier, '.').take();
    preceded('@', dotted).map(|name: &str| Value::Name(name.into())).parse_next(input)
}

fn digits<const WIDTH: usize>(input: &mut &str) -> Result<u32> {
    let digits = input
        .as_bytes()
        .first_chunk::<WIDTH>()
        .filter(|digits| digits.iter().all(u8::is_ascii_digit))
        .ok_or(EmptyError)?;
    input.next_slice(WIDTH);
    Ok(digits.iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')))
}

fn date(input: &mut &str) -> Result<Checked<NaiveDate>> {
    let (year, _, month, _, day) = (digits::<4>, '-', digits::<2>, '-', digits::<2>).parse_next(input)?;
    Ok(checked_date(i32::try_from(year).ok(), month, day).map_err(|error| error.to_string()))
}

fn date_and_time(input: &mut &str) -> Result<Checked<Value>> {
    let (date, time) = (date, opt(preceded('T', time))).parse_next(input)?;
    Ok(date.and_then(|date| Ok(Value::dated(date, time.transpose()?))))
}

fn month_day(input: &mut &str) -> Result<Checked<Value>> {
    let (month, _, day) = (digits::<2>, '-', digits::<2>).parse_next(input)?;
    Ok(checked_date(None, month, day)
        .map(|_| Value::MonthDay { month, day })
        .map_err(|error| error.to_string()))
}

fn time(input: &mut &str) -> Result<Checked<NaiveTime>> {
    let (hour, _, minute, second) =
        (digits::<2>, ':', digits::<2>, opt(preceded(':', digits::<2>))).parse_next(input)?;
    let second = second.map_or(0, |second| if second == 60 { 59 } else { second });
    Ok(NaiveTime::from_hms_opt(hour, minute, second).ok_or_else(|| match (hour, minute) {
        (24, 0) => "there is no hour 24: midnight is `00:00`".to_owned(),
        (24.., _) => format!("there is no hour {hour}: hours run from 00 to 23"),
        (_, 60..) => format!("there is no minute {minute}: minutes run from 00 to 59"),
        _ => format!("there is no second {second}: seconds run from 00 to 60"),
    }))
}

fn length(input: &mut &str) -> Result<Checked<Value>> {
    let add = |parts: Option<[u32; 5]>, (count, unit): (&str, char)| {
        let (mut parts, index) = (parts?, CalendarDuration::UNITS.iter().position(|&known| known == unit)?);
        parts[index] = parts[index].checked_add(count.parse().ok()?)?;
        Some(parts)
    };
    let parts = repeat(1.., (digit1::<_, EmptyError>, one_of(CalendarDuration::UNITS)))
        .fold(|| Some([0; 5]), add)
        .parse_next(input)?;
    Ok(parts
        .map(|parts| CalendarDuration::from_parts(parts).into())
        .ok_or_else(|| format!("this duration is too long: {YEAR_LIMIT}")))
}

fn integer(input: &mut &str) -> Result<Checked<Value>> {
    let (sign, digits) = (opt('-'), digit1).parse_next(input)?;
    Ok(match digits.parse::<u64>() {
        Ok(number) => Ok(Value::Int(if sign.is_some() { -i128::from(number) } else { number.into() })),
        Err(_) => Err(format!("this number is too large: the limit is {}", u64::MAX)),
    })
}
