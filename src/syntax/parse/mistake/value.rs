//! Diagnostics for an unquoted value that is not a valid literal. Enter at [`recover_value`].
//!
//! Unlike those in `structure.rs`, these functions report the problem themselves and consume the value, so that
//! parsing continues after it.

use winnow::Parser;

use super::informal::{self, Interpretation};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Help, Span, excerpt};
use crate::syntax::parse::input::{Input, InputExt};
use crate::syntax::parse::literal::LiteralError;
use crate::syntax::{Node, Value, key, parse_literal};
use crate::time::YEAR_LIMIT;

const LONG_DASHES: [char; 3] = ['–', '—', '−'];
const LONG_DASH_ADVICE: &str = "this has a long dash where a plain hyphen belongs";

/// Whether a valid literal is only the start of an informal value, as in `1h 30m`, `09:00 pm` or `45 minutes`.
/// `following` is the text after the literal.
#[inline]
pub(crate) fn continues_informally(value: &Value, key: &str, following: &str) -> bool {
    let Some(next) = following.strip_prefix(' ') else { return false };
    if next.starts_with(['"', '{', '}']) {
        return false;
    }
    match value {
        Value::Time(_) => next.starts_with(char::is_alphabetic) && informal::starts_with_meridiem(next),
        // Under other keys, two durations may be separate items of a list.
        Value::Duration(_) if matches!(key, key::START | key::DURATION | key::BEFORE | key::AFTER) => {
            informal::starts_with_duration(next)
        }
        Value::Int(_) if matches!(key, key::START | key::END | key::DURATION | key::BEFORE | key::AFTER) => {
            informal::starts_with_meridiem(next) || informal::starts_with_unit(next)
        }
        _ => false,
    }
}

/// Reports and skips the next word, which has the shape of a literal but no value, as `2026-02-30` does.
pub(crate) fn skip_invalid_literal(input: &mut Input<'_>, error: LiteralError) -> Node {
    let word = input.peek_word();
    let problem =
        Diagnostic::error(DiagnosticKind::InvalidValue, span_of_next(input, word), error.to_string());
    skip_word(input, problem.did_you_mean(with_day_and_month_swapped(word)))
}

/// The date that the word would be if its day came before its month, if that is a valid one.
fn with_day_and_month_swapped(word: &str) -> Option<String> {
    let swapped = match word.split('-').collect::<Vec<_>>()[..] {
        [year, day, month] => format!("{year}-{month}-{day}"),
        [day, month] => format!("{month}-{day}"),
        _ => return None,
    };
    parse_literal(&swapped).is_some().then_some(swapped)
}

/// Reports and consumes the next value, which is not a literal. The node holds what was probably meant, or
/// `undefined` if that cannot be told.
pub(crate) fn recover_value(input: &mut Input<'_>, key: &str) -> Node {
    if !holds_text(key)
        && let Ok((interpretation, text)) =
            (|rest: &mut &str| informal::temporal_value(rest, key)).with_taken().parse_next(&mut input.rest())
    {
        return recover_temporal_value(input, interpretation, text);
    }
    let word = input.peek_word();
    let span = span_of_next(input, word);
    let problem = if let Some(year) = overlong_year(word) {
        let message = format!("year {} is out of range: {YEAR_LIMIT}", excerpt(year));
        Diagnostic::error(DiagnosticKind::LimitExceeded, span, message)
    } else if word.starts_with('@') {
        let message = "a name is `@` and a letter, then ASCII letters, digits, `_`, `-` or `.`";
        Diagnostic::error(DiagnosticKind::InvalidLiteral, span, message)
    } else if holds_temporal_value(key) {
        Diagnostic::error(DiagnosticKind::InvalidLiteral, span, format!("cannot read `{}`", excerpt(word)))
            .help("dates, times and lengths look like `2026-03-02`, `09:00`, `2026-03-02T09:00` and `1h30m`")
    } else {
        return recover_unquoted_text(input, word);
    };
    skip_word(input, problem)
}

/// Reports and consumes an informal range such as `9:00-17:00` or `2–4pm`, if one is next.
/// Returns its start and end.
pub(crate) fn recover_time_range(input: &mut Input<'_>) -> Option<[Node; 2]> {
    let (range, text) = informal::time_range.with_taken().parse_next(&mut input.rest()).ok()?;
    let [start, end] = range.value.map(Value::Time);
    let message = "a range is written `HH:MM-HH:MM`, on the 24-hour clock";
    let problem = Diagnostic::error(DiagnosticKind::InvalidLiteral, span_of_next(input, text), message);
    let spelled = range.map(|[start, end]| format!("{}-{}", Value::Time(start), Value::Time(end)));
    input.report(with_corrections(problem, &spelled, text));
    let span = input.advance(text.len());
    Some([Node { value: start, span }, Node { value: end, span }])
}

fn recover_temporal_value(input: &mut Input<'_>, interpretation: Interpretation<Value>, text: &str) -> Node {
    let value = interpretation.value.clone();
    if matches!(value, Value::Date(_)) && input.rest()[text.len()..].starts_with(LONG_DASHES) {
        let span = span_of_next(input, input.peek_word());
        let problem =
            Diagnostic::error(DiagnosticKind::InvalidLiteral, span, "a dash does not join two dates");
        return skip_word(
            input,
            problem.help("give the first day and a length such as `3d`, or the last day as `end`"),
        );
    }
    let message = match value {
        Value::Date(_) => "a date is written `YYYY-MM-DD`",
        Value::Time(_) => "a time is written `HH:MM`, on the 24-hour clock",
        Value::DateTime(_) => "a date with a time is written `YYYY-MM-DDTHH:MM`",
        _ => "a duration is whole numbers with the units `w d h m s`, and no spaces",
    };
    let problem = Diagnostic::error(DiagnosticKind::InvalidLiteral, span_of_next(input, text), message);
    input.report(with_corrections(problem, &interpretation.map(|value| value.to_string()), text));
    Node { value, span: input.advance(text.len()) }
}

/// Adds what to write in place of `typed`, as a fix if that is certain.
fn with_corrections(mut problem: Diagnostic, correction: &Interpretation<String>, typed: &str) -> Diagnostic {
    if typed.contains(LONG_DASHES) {
        problem = problem.help(LONG_DASH_ADVICE);
    }
    match correction {
        Interpretation { value, is_certain: true, .. } => problem.suggest_and_fix(value),
        Interpretation { value, other: Some(other), .. } => {
            problem.with_help(Help::WriteEither([value.clone(), other.clone()]))
        }
        Interpretation { value, .. } => problem.suggest(value),
    }
}

/// Reports and consumes the dash of `14:00 – 16:00`, if one is next.
pub(crate) fn recover_long_dash(input: &mut Input<'_>) -> bool {
    let Some(dash) = input.peek_char().filter(|c| LONG_DASHES.contains(c)) else { return false };
    let span = Span::new(input.offset(), input.offset() + dash.len_utf8());
    input.report(
        Diagnostic::error(DiagnosticKind::InvalidCharacter, span, LONG_DASH_ADVICE).suggest_and_fix("-"),
    );
    input.eat(dash)
}

fn recover_unquoted_text(input: &mut Input<'_>, word: &str) -> Node {
    // The fix is automatic only where the text clearly ends with this word. A comma could be part of a URL.
    let following = &input.rest()[word.len()..];
    let is_last_value = following.trim_start_matches(' ').starts_with(['}', ']', '\r', '\n']);
    let is_plain_word_before_comma =
        word.chars().all(|c| c.is_alphanumeric() || c == '-') && following.starts_with(',');

    let value = Value::text(word);
    let message = format!("`{}` needs quotes", excerpt(word));
    let problem = Diagnostic::error(DiagnosticKind::NeedsQuotes, span_of_next(input, word), message);
    input.report(if is_last_value || is_plain_word_before_comma {
        problem.suggest_and_fix(value.to_string())
    } else {
        problem.suggest(value.to_string())
    });
    Node { value, span: input.advance(word.len()) }
}

/// Reports the problem, and consumes the next word without giving it a value.
fn skip_word(input: &mut Input<'_>, problem: Diagnostic) -> Node {
    input.report(problem);
    input.state.has_skipped_value = true;
    Node { value: Value::Undefined, span: input.advance(input.peek_word().len()) }
}

/// The span of `text`, with which the rest of the input starts.
fn span_of_next(input: &Input<'_>, text: &str) -> Span {
    Span::new(input.offset(), input.offset() + text.len())
}

/// The year of a word such as `20260-03-02`.
fn overlong_year(word: &str) -> Option<&str> {
    let (year, _) = word.split_once('-')?;
    (year.len() > 4 && year.bytes().all(|byte| byte.is_ascii_digit())).then_some(year)
}

/// Whether the key holds free text, in which `9am` is not a misspelled time.
fn holds_text(key: &str) -> bool {
    matches!(
        key,
        key::TITLE | key::LOCATION | key::DESCRIPTION | key::URL | key::TAG | key::TAGS | key::ORIGIN
    )
}

/// Whether the key holds a date, time or duration, for which quotes would not help.
fn holds_temporal_value(key: &str) -> bool {
    matches!(
        key,
        key::DATE
            | key::START
            | key::END
            | key::DURATION
            | key::DUE
            | key::INSTANCE
            | key::FROM
            | key::UNTIL
            | key::BEFORE
    )
}
