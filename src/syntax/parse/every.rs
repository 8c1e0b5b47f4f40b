//! The five `every` patterns, each of which stands for a `recurs` record. Enter at [`pattern`].
//!
//! | Pattern | `recurs` |
//! |---|---|
//! | `every day` | `{ freq: daily }` |
//! | `every Monday` | `{ freq: weekly, day: Monday }` |
//! | `every 2 weeks Monday` | `{ freq: biweekly, day: Monday }` |
//! | `every 2nd Wednesday` | `{ freq: monthly, ord: 2, day: Wednesday }` |
//! | `every year 03-15` | `{ freq: yearly, date: 03-15 }` |

use chrono::Weekday;
use winnow::Parser;
use winnow::ascii::digit1;
use winnow::error::EmptyError;

use super::input::{Input, InputExt};
use super::mistake;
use super::record::unquoted_value;
use crate::diagnostic::Span;
use crate::syntax::lexical::{ParseResult, leading_identifier};
use crate::syntax::{Field, Node, Record, Value, key};
use crate::time::weekday_named;

/// Parses a pattern into its `recurs` record. The input must be at `every`.
pub(super) fn pattern(input: &mut Input<'_>) -> ParseResult<Node> {
    let start = input.advance("every".len()).start();
    let after_every = input.rest();
    let weekday_list = if is_usual(after_every) { None } else { mistake::recover_weekday_list(input, start) };
    let Some(fields) = weekday_list.or_else(|| recurs_fields(input)) else {
        let span = Span::new(start, input.offset() + input.peek_word().len());
        return input.fail(mistake::unknown_pattern(span, after_every));
    };
    let span = Span::new(start, input.state.previous_token_end);
    let fields = fields.into_iter().map(|(key, value)| Field::new(key, Node { value, span })).collect();
    Ok(Node { value: Value::Record(Record { fields }), span })
}

/// Whether one word is followed by a time or a title, and is no group of days. This spares most series a search for a list.
fn is_usual(after_every: &str) -> bool {
    after_every.split_once(' ').is_some_and(|(word, rest)| {
        rest.starts_with(|c: char| c == '"' || c.is_ascii_digit()) && weekday_named(word).is_some()
    })
}

/// Parses the words after `every` into keys and values.
fn recurs_fields(input: &mut Input<'_>) -> Option<Vec<(&'static str, Value)>> {
    let frequency = |name| (key::FREQ, Value::ident(name));
    if eat_word(input, "day") {
        return Some(vec![frequency("daily")]);
    }
    if eat_word(input, "year") {
        return Some(vec![frequency("yearly"), (key::DATE, month_day(input)?)]);
    }
    let Ok(digits) = digit1::<_, EmptyError>.parse_next(&mut input.rest()) else {
        return Some(vec![frequency("weekly"), (key::DAY, weekday(input)?.into())]);
    };
    input.advance(digits.len());
    let number: u32 = digits.parse().ok()?;
    if number == 2 && eat_word(input, "weeks") {
        return Some(vec![frequency("biweekly"), (key::DAY, weekday(input)?.into())]);
    }
    if ["st", "nd", "rd", "th"].iter().any(|suffix| eat_word(input, suffix)) {
        return Some(vec![
            frequency("monthly"),
            (key::ORD, number.into()),
            (key::DAY, weekday(input)?.into()),
        ]);
    }
    None
}

/// Consumes the word if it is next, and returns whether it was.
fn eat_word(input: &mut Input<'_>, word: &str) -> bool {
    let is_next = leading_identifier(input.rest()) == Some(word);
    if is_next {
        input.advance(word.len());
    }
    is_next
}

fn weekday(input: &mut Input<'_>) -> Option<Weekday> {
    let word = leading_identifier(input.rest())?;
    let day = weekday_named(word)?;
    input.advance(word.len());
    Some(day)
}

fn month_day(input: &mut Input<'_>) -> Option<Value> {
    if !input.rest().starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    match unquoted_value(input, key::DATE).value {
        // `Undefined` stands for a value that has been reported already.
        date @ (Value::MonthDay { .. } | Value::Undefined) => Some(date),
        _ => None,
    }
}
