//! The diagnostic for words after `every` that are none of the five patterns. Enter at [`unknown_pattern`].

use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{alt, opt, terminated};
use winnow::error::EmptyError;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, closest};
use crate::syntax::identifier;
use crate::time::{WEEK, weekday_name, weekday_named};

const LIST_OF_PATTERNS: &str = "the patterns are `every day`, `every Monday`, `every 2 weeks Monday`, `every 2nd Wednesday` and `every year 03-15`";

/// The help gives the `recurs` record that the words probably mean, or else the weekday that they misspell, or
/// else the list of patterns.
pub(crate) fn unknown_pattern(span: Span, after_every: &str) -> Diagnostic {
    const MAX_PATTERN_BYTES: usize = 60;
    let nearby = &after_every[..after_every.floor_char_boundary(MAX_PATTERN_BYTES)];
    let before_title = nearby.split(['"', '\n']).next().unwrap_or_default();
    let words: Vec<String> = before_title.split_whitespace().map(str::to_lowercase).collect();
    let weekday = words.iter().find_map(|word| likely_weekday(word));

    let problem =
        Diagnostic::error(DiagnosticKind::InvalidRule, span, "this is not one of the five `every` patterns");
    if let Some(recurs) = equivalent_recurs_fields(&words, weekday.unwrap_or("Monday")) {
        problem.help(format!("put the first date in its place, and add `{{ recurs: {{ {recurs} }} }}`"))
    } else if weekday.is_some() && !has_exact_weekday(&words) {
        problem.did_you_mean(weekday)
    } else {
        problem.help(LIST_OF_PATTERNS)
    }
}

fn has_exact_weekday(words: &[String]) -> bool {
    words.iter().any(|word| weekday_named(word).is_some())
}

/// The weekday that a lower-case word names, abbreviates or misspells.
fn likely_weekday(word: &str) -> Option<&'static str> {
    let names = WEEK.map(weekday_name);
    let abbreviated = names.into_iter().find(|name| word.len() >= 3 && name.to_lowercase().starts_with(word));
    abbreviated.or_else(|| closest(word, names))
}

/// The fields of `recurs` for everyday words such as `3 days` or `other friday`.
fn equivalent_recurs_fields(words: &[String], weekday: &str) -> Option<String> {
    let phrase = words.join(" ");
    let count = alt((digit1::<_, EmptyError>, "other".value("2")));
    let (count, unit) = (opt(terminated(count, ' ')), identifier).parse_next(&mut phrase.as_str()).ok()?;
    let interval = count.map(|count| format!(", interval: {count}")).unwrap_or_default();
    Some(match unit.trim_end_matches('s') {
        "last" => format!("freq: monthly, ord: last, day: {weekday}"),
        "day" if count.is_some() => format!("freq: daily{interval}"),
        "week" if count != Some("2") => format!("freq: weekly{interval}, day: {weekday}"),
        "month" if !has_exact_weekday(words) => {
            let words_up_to_unit = if count.is_some() { 2 } else { 1 };
            let day = day_of_month(words.iter().skip(words_up_to_unit)).unwrap_or(1);
            format!("freq: monthly{interval}, date.day: {day}")
        }
        "year" if count.is_some() => format!("freq: yearly{interval}"),
        _ if count.is_some() && weekday_named(unit).is_some() => {
            format!("freq: weekly{interval}, day: {weekday}")
        }
        _ => return None,
    })
}

/// The number in words such as `on the 15th`.
fn day_of_month<'a>(words: impl Iterator<Item = &'a String>) -> Option<u8> {
    words.take(3).find_map(|word| word.trim_end_matches(char::is_alphabetic).parse().ok())
}
