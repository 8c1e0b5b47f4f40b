//! The five `every` patterns.

use chrono::Weekday;
use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{alt, opt};
use winnow::error::EmptyError;

use super::input::{Input, InputExt, Result};
use super::{identifier, record};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, closest};
use crate::syntax::{Field, Node, Record, Value, key};
use crate::time::{WEEK, weekday_name, weekday_named};

const PATTERNS: &str = "the patterns are `every day`, `every Monday`, `every 2 weeks Monday`, `every 2nd Wednesday` and `every year 03-15`";

/// The `recurs` record of a pattern, with the input at `every`.
pub(super) fn pattern(input: &mut Input<'_>) -> Result<Node> {
    let start = input.advance("every".len());
    let rest = input.rest();
    let Some(fields) = fields(input) else {
        let span = start.to(Span::at(input.offset() + input.peek_word().len()));
        return input.fail(outside_the_grammar(span, rest));
    };
    let span = start.to(Span::at(input.state.token_end));
    let fields = fields.into_iter().map(|(key, value)| Field::new(key, Node { value, span })).collect();
    Ok(Node { value: Value::Record(Record { fields }), span })
}

fn fields(input: &mut Input<'_>) -> Option<Vec<(&'static str, Value)>> {
    let freq = |name| (key::FREQ, Value::ident(name));
    if eat_word(input, "day") {
        return Some(vec![freq("daily")]);
    }
    if eat_word(input, "year") {
        input.rest().starts_with(|c: char| c.is_ascii_digit()).then_some(())?;
        let date = record::bare(input, key::DATE).value;
        return matches!(date, Value::MonthDay { .. } | Value::Undefined)
            .then(|| vec![freq("yearly"), (key::DATE, date)]);
    }
    let Ok(digits) = digit1::<_, EmptyError>.parse_next(&mut input.rest()) else {
        return Some(vec![freq("weekly"), (key::DAY, weekday(input)?.into())]);
    };
    input.advance(digits.len());
    let number: u32 = digits.parse().ok()?;
    if number == 2 && eat_word(input, "weeks") {
        return Some(vec![freq("biweekly"), (key::DAY, weekday(input)?.into())]);
    }
    ["st", "nd", "rd", "th"].iter().any(|suffix| eat_word(input, suffix)).then_some(())?;
    Some(vec![freq("monthly"), (key::ORD, number.into()), (key::DAY, weekday(input)?.into())])
}

fn eat_word(input: &mut Input<'_>, word: &str) -> bool {
    let is_next = identifier(&mut input.rest()) == Ok(word);
    if is_next {
        input.advance(word.len());
    }
    is_next
}

fn weekday(input: &mut Input<'_>) -> Option<Weekday> {
    let word = identifier(&mut input.rest()).ok()?;
    let day = weekday_named(word)?;
    input.advance(word.len());
    Some(day)
}

fn outside_the_grammar(span: Span, after_every: &str) -> Diagnostic {
    let line =
        after_every[..after_every.floor_char_boundary(60)].split(['"', '\n']).next().unwrap_or_default();
    let words: Vec<String> = line.split_whitespace().map(str::to_lowercase).collect();
    let problem =
        Diagnostic::error(DiagnosticKind::InvalidRule, span, "this is not one of the five `every` patterns");
    let day = words.iter().find_map(|word| likely_weekday(word));
    match full_form(&words, day.unwrap_or("Monday")) {
        Some(recurs) => {
            problem.help(format!("put the first date in its place, and add `{{ recurs: {{ {recurs} }} }}`"))
        }
        None if day.is_some() && !words.iter().any(|word| weekday_named(word).is_some()) => {
            problem.did_you_mean(day)
        }
        None => problem.help(PATTERNS),
    }
}

fn likely_weekday(word: &str) -> Option<&'static str> {
    let names = WEEK.map(weekday_name);
    let abbreviated = names.into_iter().find(|name| word.len() >= 3 && name.to_lowercase().starts_with(word));
    abbreviated.or_else(|| closest(word, names))
}

/// The fields that say what a pattern from everyday speech means.
fn full_form(words: &[String], day: &str) -> Option<String> {
    let phrase = words.join(" ");
    let count = alt((digit1::<_, EmptyError>, "other".value("2")));
    let (count, unit) =
        (opt((count, ' ').map(|(count, _)| count)), identifier).parse_next(&mut phrase.as_str()).ok()?;
    let interval = count.map(|count| format!(", interval: {count}")).unwrap_or_default();
    Some(match unit.trim_end_matches('s') {
        "weekday" | "workday" => {
            "freq: weekly, day: [Monday, Tuesday, Wednesday, Thursday, Friday]".to_owned()
        }
        "weekend" => "freq: weekly, day: [Saturday, Sunday]".to_owned(),
        "last" => format!("freq: monthly, ord: last, day: {day}"),
        "day" if count.is_some() => format!("freq: daily{interval}"),
        "week" if count != Some("2") => format!("freq: weekly{interval}, day: {day}"),
        "month" if !words.iter().any(|word| weekday_named(word).is_some()) => {
            let ordinal = |word: &String| word.trim_end_matches(char::is_alphabetic).parse::<u8>().ok();
            let after_unit = words.iter().skip(1 + usize::from(count.is_some()));
            let day = after_unit.take(3).find_map(ordinal).unwrap_or(1);
            format!("freq: monthly{interval}, date.day: {day}")
        }
        "year" if count.is_some() => format!("freq: yearly{interval}"),
        _ if count.is_some() && weekday_named(unit).is_some() => {
            format!("freq: weekly{interval}, day: {day}")
        }
        _ => return None,
    })
}
