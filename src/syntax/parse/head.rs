//! Declarations, and the positional values of their heads. Enter at [`declaration`].
//!
//! ```text
//! event @name? (date | pattern) (time ("-" time)?)? duration? title ("!" duration)* block?
//! todo  @name? (date | pattern)? title block?
//! (event | todo | defaults) block
//! override @name instance block
//! calendar title block
//! ```
//!
//! Each positional value is appended to `fields` as the field that it stands for.

use super::input::{Input, InputExt};
use super::literal::parse_literal;
use super::record::{braced_fields, unquoted_value};
use super::string::string;
use super::{every, mistake};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::lexical::{ParseResult, is_quote, leading_keyword, without_comment};
use crate::syntax::{Declaration, Field, Keyword, Node, Record, Value, key};

pub(super) fn declaration(input: &mut Input<'_>) -> ParseResult<Declaration> {
    /// Room for a name, date, start, duration and title.
    const USUAL_FIELD_COUNT: usize = 5;
    let Some(keyword) = leading_keyword(input.rest()) else {
        return input.fail(mistake::not_a_declaration(input));
    };
    let first_problem = input.state.problems.len();
    let keyword_span = input.advance(keyword.as_str().len());
    let mut fields = Vec::with_capacity(USUAL_FIELD_COUNT);
    match keyword {
        Keyword::Event | Keyword::Todo if input.peek_char() == Some('{') => {}
        Keyword::Event => event_head(input, &mut fields)?,
        Keyword::Todo => todo_head(input, &mut fields)?,
        Keyword::Override => override_head(input, &mut fields)?,
        Keyword::Calendar => fields.push(title(input)?),
        Keyword::Defaults => {}
    }
    let positional = fields.len();
    let block = match input.peek_char() {
        Some('{') => Some(braced_fields(input, &mut fields, 1)?),
        _ if matches!(keyword, Keyword::Event | Keyword::Todo) => None,
        _ => return fail_expecting(input, "a record in `{ }`"),
    };
    // Trailing text fails the whole declaration, or `event 2026-03-02 "A" 09:00` would load as an all-day event.
    if has_trailing_text(input) {
        return input.fail(mistake::trailing_text(input, keyword));
    }
    let span = Span::new(keyword_span.start(), input.state.previous_token_end);
    let declaration = Declaration { keyword, span, fields, positional, block };
    if input.state.problems.len() > first_problem {
        mistake::add_full_form_fix(
            &declaration,
            input.state.source,
            &mut input.state.problems[first_problem..],
        );
    }
    Ok(declaration)
}

/// Whether something other than another declaration follows the previous token on the same line.
fn has_trailing_text(input: &Input<'_>) -> bool {
    let trivia = &input.state.source.as_bytes()[input.state.previous_token_end..input.offset()];
    let is_same_line = !trivia.iter().any(|&byte| byte == b'\n' || byte == b'\r');
    is_same_line && !input.rest().is_empty() && leading_keyword(input.rest()).is_none()
}

fn fail_expecting<T>(input: &mut Input<'_>, expected: &str) -> ParseResult<T> {
    input.fail(mistake::expected(input, expected))
}

fn is_at_digit(input: &Input<'_>) -> bool {
    input.rest().starts_with(|c: char| c.is_ascii_digit())
}

fn event_head(input: &mut Input<'_>, fields: &mut Vec<Field>) -> ParseResult<()> {
    fields.extend(optional_name(input));
    if is_at_digit(input) {
        date(input, key::DATE, fields)?;
    } else if input.peek_word() == "every" {
        fields.push(Field::new(key::RECURS, every::pattern(input)?));
    } else {
        return fail_expecting(input, "a date such as `2026-03-02`, or `every …`");
    }
    if is_at_digit(input) {
        times_and_duration(input, fields)?;
    }
    fields.push(title(input)?);
    alarms(input, fields)
}

fn todo_head(input: &mut Input<'_>, fields: &mut Vec<Field>) -> ParseResult<()> {
    fields.extend(optional_name(input));
    if is_at_digit(input) {
        date(input, key::DUE, fields)?;
    } else if input.peek_word() == "every" {
        fields.push(Field::new(key::RECURS, every::pattern(input)?));
    }
    if is_at_digit(input) {
        let unexpected = unquoted_value(input, key::START);
        let due = fields.iter().find(|field| field.key == key::DUE).map(Field::value);
        return input.fail(time_in_todo_head(&unexpected, due));
    }
    fields.push(title(input)?);
    Ok(())
}

fn time_in_todo_head(unexpected: &Node, due: Option<&Value>) -> Diagnostic {
    let suggestion = match (&unexpected.value, due) {
        (time @ Value::Time(_), Some(date)) => format!("todo \"…\" {{ due: {date}T{time} }}"),
        (time @ Value::Time(_), None) => format!("{{ start: {time} }}"),
        (other, _) => format!("{{ duration: {other} }}"),
    };
    let message = "the short form of a todo takes no time or length";
    Diagnostic::error(DiagnosticKind::UnexpectedText, unexpected.span, message).suggest(suggestion)
}

fn override_head(input: &mut Input<'_>, fields: &mut Vec<Field>) -> ParseResult<()> {
    let Some(name) = optional_name(input) else { return fail_expecting(input, "the `@name` of a series") };
    if !is_at_digit(input) {
        return fail_expecting(input, "the date of the occurrence");
    }
    fields.extend([name, Field::new(key::INSTANCE, unquoted_value(input, key::INSTANCE))]);
    Ok(())
}

fn optional_name(input: &mut Input<'_>) -> Option<Field> {
    if input.peek_char() != Some('@') {
        return None;
    }
    Some(Field::new(key::NAME, unquoted_value(input, key::NAME)))
}

/// Parses an event's date or a todo's due date, depending on `date_key`.
fn date(input: &mut Input<'_>, date_key: &str, fields: &mut Vec<Field>) -> ParseResult<()> {
    let node = unquoted_value(input, key::DATE);
    match node.value {
        // `Undefined` stands for a value that has been reported already.
        Value::Date(_) | Value::MonthDay { .. } | Value::Undefined => fields.push(Field::new(date_key, node)),
        Value::DateTime(wall) => {
            let problem = Diagnostic::error(
                DiagnosticKind::WrongType,
                node.span,
                "the short form takes a plain date here",
            );
            input.state.has_skipped_value = true;
            input.report(match date_key {
                key::DATE => problem.suggest_and_fix(format!("{} {}", wall.date(), Value::Time(wall.time()))),
                _ => problem.suggest(format!("todo \"…\" {{ due: {} }}", node.value)),
            });
        }
        other => {
            let message = format!("expected a date, found {}", other.describe());
            return input.fail(
                Diagnostic::error(DiagnosticKind::WrongType, node.span, message)
                    .help("a date is written `YYYY-MM-DD`, and comes before the time"),
            );
        }
    }
    Ok(())
}

/// Parses what stands between an event's date and its title: `09:00`, `09:00-10:00`, `09:00 1h` or `3d`.
fn times_and_duration(input: &mut Input<'_>, fields: &mut Vec<Field>) -> ParseResult<()> {
    if let Some([start, end]) = time_range(input) {
        fields.extend([Field::new(key::START, start), Field::new(key::END, end)]);
    } else {
        let first = unquoted_value(input, key::START);
        if matches!(first.value, Value::Duration(_)) {
            fields.push(Field::new(key::DURATION, first));
        } else {
            fields.push(Field::new(key::START, require_time(input, first)?));
            if input.eat('-') || mistake::recover_long_dash(input) {
                fields.push(end_time(input)?);
            }
        }
    }
    if is_at_digit(input) {
        let duration = unquoted_value(input, key::DURATION);
        fields.push(Field::new(key::DURATION, require_duration(input, duration)?));
    }
    Ok(())
}

/// Parses the end of a range that has a space before its hyphen, as in `14:00 - 16:00`.
fn end_time(input: &mut Input<'_>) -> ParseResult<Field> {
    if !is_at_digit(input) {
        return fail_expecting(input, "the time at which it ends");
    }
    let end = unquoted_value(input, key::END);
    Ok(Field::new(key::END, require_time(input, end)?))
}

/// Parses the start and end of `14:00-16:00`, or of an informal range such as `9-11am`, if one is next.
fn time_range(input: &mut Input<'_>) -> Option<[Node; 2]> {
    // Fast path: `09:00 ` is a time alone.
    if let [_, _, b':', _, _, b' ', ..] = input.rest().as_bytes() {
        return None;
    }
    let word = input.peek_word();
    if let Some((start_text, end_text)) = word.split_once('-')
        && let Some(start @ Value::Time(_)) = parse_literal(start_text)
        && let Some(end @ Value::Time(_)) = parse_literal(without_comment(end_text))
    {
        let start_span = Span::new(input.offset(), input.offset() + start_text.len());
        input.advance(start_text.len() + "-".len());
        let end_span = unquoted_value(input, key::END).span;
        return Some([Node { value: start, span: start_span }, Node { value: end, span: end_span }]);
    }
    let is_informal_start = input.rest()[word.len()..].starts_with(" -") && parse_literal(word).is_none();
    let may_contain_dash = word.contains('-') || !word.is_ascii() || is_informal_start;
    if may_contain_dash { mistake::recover_time_range(input) } else { None }
}

/// Fails unless the node is a time, or stands for a value that has been reported already.
fn require_time(input: &mut Input<'_>, node: Node) -> ParseResult<Node> {
    match node.value {
        Value::Time(_) | Value::Undefined => Ok(node),
        _ => input.fail(wrong_type(&node, "a time such as `09:00`").help(positional_advice(&node.value))),
    }
}

/// Fails unless the node is a duration, or stands for a value that has been reported already.
fn require_duration(input: &mut Input<'_>, node: Node) -> ParseResult<Node> {
    let advice = match &node.value {
        Value::Duration(_) | Value::Undefined => return Ok(node),
        Value::Int(count) => format!("give it a unit: `{count}m` or `{count}h`"),
        Value::Time(_) => "join two times with a hyphen: `14:00-16:00`".to_owned(),
        other => positional_advice(other),
    };
    input.fail(wrong_type(&node, "a length such as `1h30m`").help(advice))
}

fn wrong_type(node: &Node, expected: &str) -> Diagnostic {
    let message = format!("expected {expected}, found {}", node.value.describe());
    Diagnostic::error(DiagnosticKind::WrongType, node.span, message)
}

/// What to do about a value that does not belong between the date and the title.
fn positional_advice(value: &Value) -> String {
    match value {
        Value::Int(hour @ 1..=7) => format!("write `{}:00` or `{hour:02}:00`", hour + 12),
        Value::Int(hour @ 0..=23) => format!("write `{hour:02}:00`"),
        Value::Date(_) => format!("for a last day, write `{{ end: {value} }}` after the title"),
        _ => "the order is date, time, length, title".to_owned(),
    }
}

fn title(input: &mut Input<'_>) -> ParseResult<Field> {
    if !input.peek_char().is_some_and(is_quote) {
        return input.fail(mistake::missing_title(input));
    }
    Ok(Field::new(key::TITLE, string(input)?))
}

/// Parses any number of `!15m`, each of which stands for `{ before: 15m, type: display }` in `alarms`.
fn alarms(input: &mut Input<'_>, fields: &mut Vec<Field>) -> ParseResult<()> {
    let mut alarms: Vec<Node> = Vec::new();
    while input.peek_char() == Some('!') {
        let exclamation_mark = input.advance(1);
        if !is_at_digit(input) {
            return fail_expecting(input, "how long before the start to ring, as in `!15m`");
        }
        let lead_time = unquoted_value(input, key::BEFORE);
        let span = exclamation_mark.to(lead_time.span);
        let before = Field::new(key::BEFORE, require_duration(input, lead_time)?);
        let alarm_type = Field::new(key::TYPE, Value::ident("display").into());
        alarms.push(Node { value: Value::Record(Record { fields: vec![before, alarm_type] }), span });
    }
    if let (Some(first), Some(last)) = (alarms.first(), alarms.last()) {
        let span = first.span.to(last.span);
        fields.push(Field::new(key::ALARMS, Node { value: Value::List(alarms), span }));
    }
    Ok(())
}
