//! Declarations, and the positional values of the short syntax.

use super::input::{Input, InputExt, Result};
use super::string::{starts_string, string};
use super::{every, identifier, literal, mistake, record, recovery};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Declaration, Field, Keyword, Node, Record, Value, key};

pub(super) fn declaration(input: &mut Input<'_>) -> Result<Declaration> {
    let word = identifier(&mut input.rest()).unwrap_or_default();
    let Some(keyword) = Keyword::named(word) else {
        let problem = mistake::not_a_declaration(input);
        return input.fail(problem);
    };
    let start = input.advance(word.len());
    let mut fields = Vec::with_capacity(5);
    match keyword {
        Keyword::Event | Keyword::Todo if input.peek_char() == Some('{') => {}
        Keyword::Event => event(input, &mut fields)?,
        Keyword::Todo => todo(input, &mut fields)?,
        Keyword::Override => target(input, &mut fields)?,
        Keyword::Calendar => title(input, &mut fields)?,
        Keyword::Defaults => {}
    }
    let positional = fields.len();
    let block = match input.peek_char() {
        Some('{') => Some(record::braced(input, &mut fields, 1)?),
        _ if matches!(keyword, Keyword::Event | Keyword::Todo) => None,
        _ => return expected(input, "a record in `{ }`"),
    };
    let span = start.to(Span::at(input.state.token_end));
    // `event 2026-03-02 "A" 09:00` must not load as an all-day event.
    if !input.rest().is_empty()
        && !input.state.source.as_bytes()[span.end()..input.offset()]
            .iter()
            .any(|&byte| byte == b'\n' || byte == b'\r')
        && !recovery::starts_with_keyword(input.rest())
    {
        let problem = mistake::left_over(input, keyword);
        return input.fail(problem);
    }
    Ok(Declaration { keyword, span, fields, positional, block })
}

fn expected<T>(input: &mut Input<'_>, what: &str) -> Result<T> {
    let problem = mistake::expected(input, what);
    input.fail(problem)
}

fn starts_with_digit(input: &Input<'_>) -> bool {
    input.rest().starts_with(|c: char| c.is_ascii_digit())
}

fn event(input: &mut Input<'_>, fields: &mut Vec<Field>) -> Result<()> {
    name(input, fields);
    if !when(input, key::DATE, fields)? {
        return expected(input, "a date such as `2026-03-02`, or `every …`");
    }
    if starts_with_digit(input) {
        start_and_length(input, fields)?;
    }
    title(input, fields)?;
    alarms(input, fields)
}

fn todo(input: &mut Input<'_>, fields: &mut Vec<Field>) -> Result<()> {
    name(input, fields);
    when(input, key::DUE, fields)?;
    if starts_with_digit(input) {
        let time = record::bare(input, key::START);
        let date = fields.last().filter(|field| field.key == key::DUE).map(|due| due.value().to_string());
        let problem = Diagnostic::error(
            DiagnosticKind::UnexpectedText,
            time.span,
            "the short form of a todo takes no time or length",
        );
        return input.fail(match (date, time.value) {
            (Some(date), time @ Value::Time(_)) => {
                problem.suggest(format!("todo \"…\" {{ due: {date}T{time} }}"))
            }
            (_, time @ Value::Time(_)) => problem.suggest(format!("{{ start: {time} }}")),
            (_, other) => problem.suggest(format!("{{ duration: {other} }}")),
        });
    }
    title(input, fields)
}

fn target(input: &mut Input<'_>, fields: &mut Vec<Field>) -> Result<()> {
    if !name(input, fields) {
        return expected(input, "the `@name` of a series");
    }
    if !starts_with_digit(input) {
        return expected(input, "the date of the occurrence");
    }
    fields.push(Field::new(key::INSTANCE, record::bare(input, key::INSTANCE)));
    Ok(())
}

fn name(input: &mut Input<'_>, fields: &mut Vec<Field>) -> bool {
    let is_next = input.peek_char() == Some('@');
    if is_next {
        fields.push(Field::new(key::NAME, record::bare(input, key::NAME)));
    }
    is_next
}

fn when(input: &mut Input<'_>, key: &str, fields: &mut Vec<Field>) -> Result<bool> {
    if !starts_with_digit(input) {
        let is_pattern = input.peek_word() == "every";
        if is_pattern {
            fields.push(Field::new(key::RECURS, every::pattern(input)?));
        }
        return Ok(is_pattern);
    }
    let node = record::bare(input, key::DATE);
    match node.value {
        Value::Date(_) | Value::MonthDay { .. } | Value::Undefined => fields.push(Field::new(key, node)),
        Value::DateTime(both) => {
            let problem = Diagnostic::error(
                DiagnosticKind::WrongType,
                node.span,
                "the short form takes a plain date here",
            );
            input.state.is_unreadable = true;
            input.report(match key {
                key::DATE => problem.correct(format!("{} {}", both.date(), Value::Time(both.time()))),
                _ => problem.suggest(format!("todo \"…\" {{ due: {} }}", node.value)),
            });
        }
        other => {
            let problem = Diagnostic::error(
                DiagnosticKind::WrongType,
                node.span,
                format!("expected a date, found {}", other.describe()),
            );
            return input.fail(problem.help("a date is written `YYYY-MM-DD`, and comes before the time"));
        }
    }
    Ok(true)
}

fn start_and_length(input: &mut Input<'_>, fields: &mut Vec<Field>) -> Result<()> {
    if let Some([start, end]) = time_range(input) {
        fields.extend([Field::new(key::START, start), Field::new(key::END, end)]);
    } else {
        let node = record::bare(input, key::START);
        let key = if matches!(node.value, Value::Duration(_)) { key::DURATION } else { key::START };
        push_checked(input, key, node, fields)?;
        let is_dash = input.rest().starts_with('-');
        if key == key::START && is_dash {
            input.advance(1);
            if !starts_with_digit(input) {
                return expected(input, "the time at which it ends");
            }
            let end = record::bare(input, key::END);
            push_checked(input, key::END, end, fields)?;
        }
    }
    if starts_with_digit(input) {
        let node = record::bare(input, key::DURATION);
        push_checked(input, key::DURATION, node, fields)?;
    }
    Ok(())
}

/// `14:00-16:00`, or a misspelling of a range that has to be read as a whole, such as `9-11am`.
fn time_range(input: &mut Input<'_>) -> Option<[Node; 2]> {
    if input.rest().as_bytes().get("09:00".len()) == Some(&b' ') && input.rest().as_bytes()[2] == b':' {
        return None;
    }
    let word = input.peek_word();
    let (first, second) = word.split_once('-').unwrap_or((word, ""));
    if let Some(start @ Value::Time(_)) =
        Some(first).filter(|_| word != first).and_then(literal::parse_literal)
        && let Some(end @ Value::Time(_)) =
            Some(second).and_then(|text| literal::parse_literal(text.split("--").next()?))
    {
        let start = Node { value: start, span: Span::new(input.offset(), input.offset() + first.len()) };
        input.advance(first.len() + 1);
        return Some([start, Node { value: end, span: record::bare(input, key::END).span }]);
    }
    if word.is_ascii() && word == first {
        return None;
    }
    let (times, length) = mistake::misspelled_range(input)?;
    let span = input.advance(length);
    Some(times.map(|time| Node { value: time.into(), span }))
}

fn push_checked(input: &mut Input<'_>, key: &str, node: Node, fields: &mut Vec<Field>) -> Result<()> {
    let help = match (key, &node.value) {
        (_, Value::Undefined)
        | (key::DURATION, Value::Duration(_))
        | (key::START | key::END, Value::Time(_)) => {
            fields.push(Field::new(key, node));
            return Ok(());
        }
        (key::DURATION, Value::Int(count)) => format!("give it a unit: `{count}m` or `{count}h`"),
        (key::DURATION, Value::Time(_)) => "join two times with a hyphen: `14:00-16:00`".to_owned(),
        (_, Value::Int(hour @ 0..=23)) => format!("write `{hour:02}:00`"),
        (_, Value::Date(_)) => format!("for a last day, write `{{ end: {} }}` after the title", node.value),
        _ => "the order is date, time, length, title".to_owned(),
    };
    let wanted = if key == key::DURATION { "a length such as `1h30m`" } else { "a time such as `09:00`" };
    input.fail(
        Diagnostic::error(
            DiagnosticKind::WrongType,
            node.span,
            format!("expected {wanted}, found {}", node.value.describe()),
        )
        .help(help),
    )
}

fn title(input: &mut Input<'_>, fields: &mut Vec<Field>) -> Result<()> {
    if !input.peek_char().is_some_and(starts_string) {
        let problem = mistake::missing_title(input);
        return input.fail(problem);
    }
    fields.push(Field::new(key::TITLE, string(input)?));
    Ok(())
}

fn alarms(input: &mut Input<'_>, fields: &mut Vec<Field>) -> Result<()> {
    let mut alarms: Vec<Node> = Vec::new();
    while input.peek_char() == Some('!') {
        let bang = input.advance(1);
        if !starts_with_digit(input) {
            return expected(input, "how long before the start to ring, as in `!15m`");
        }
        let (lead, mut alarm) = (record::bare(input, key::BEFORE), Vec::with_capacity(2));
        let span = bang.to(lead.span);
        push_checked(input, key::DURATION, lead, &mut alarm)?;
        alarm.iter_mut().for_each(|field| field.key = key::BEFORE.into());
        alarms.push(Node {
            value: Record { fields: alarm }.with(key::TYPE, Value::ident("display")).into(),
            span,
        });
    }
    if let (Some(first), Some(last)) = (alarms.first(), alarms.last()) {
        let span = first.span.to(last.span);
        fields.push(Field::new(key::ALARMS, Node { value: Value::List(alarms), span }));
    }
    Ok(())
}
