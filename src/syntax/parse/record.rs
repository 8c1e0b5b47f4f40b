//! Records, lists and the values in them.

use winnow::Parser;

use super::input::{Input, InputExt, Result, is_word_end};
use super::string::{starts_string, string};
use super::{identifier, literal, mistake};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Field, Node, Record, Value, key};

/// Braces, brackets and the dots of a path all count.
pub(crate) const NESTING_LIMIT: usize = 64;

/// The fields between braces, with the input at the opening one. Returns the span of both.
pub(super) fn braced(input: &mut Input<'_>, fields: &mut Vec<Field>, depth: usize) -> Result<Span> {
    let open = input.advance(1);
    check_depth(input, open, depth)?;
    let mut last_word = None;
    while input.peek_char() != Some('}') {
        if input.is_at_boundary() || (super::starts_declaration(input.rest()) && last_word.is_none()) {
            return input.fail(
                Diagnostic::error(DiagnosticKind::Unclosed, open, "this `{` is not closed")
                    .help("add `}` after the last field"),
            );
        }
        let field = field(input, depth, last_word)?;
        last_word = (!input.eat(',')).then(|| bare_word_at_end(&field)).flatten();
        fields.push(field);
    }
    Ok(open.to(input.advance(1)))
}

pub(super) fn with_optional_braces(input: &mut Input<'_>) -> Result<Record> {
    let mut fields = Vec::new();
    if input.peek_char() == Some('{') {
        braced(input, &mut fields, 1)?;
    } else {
        while fields.is_empty() || input.peek_char().is_some() {
            fields.push(field(input, 1, None)?);
            input.eat(',');
        }
    }
    Ok(Record { fields })
}

fn bare_word_at_end(field: &Field) -> Option<Span> {
    match field.value() {
        Value::Record(inner) if field.is_dotted => inner.fields.first().and_then(bare_word_at_end),
        Value::Ident(_) | Value::Int(_) | Value::Date(_) => Some(field.node.span),
        _ => None,
    }
}

fn check_depth(input: &mut Input<'_>, span: Span, depth: usize) -> Result<()> {
    if depth <= NESTING_LIMIT {
        return Ok(());
    }
    input.fail(Diagnostic::error(
        DiagnosticKind::LimitExceeded,
        span,
        format!("this is nested deeper than the nesting limit of {NESTING_LIMIT}"),
    ))
}

/// `last_word` is the bare value just before, which this may be the rest of: `location: Room 3`.
fn field(input: &mut Input<'_>, depth: usize, last_word: Option<Span>) -> Result<Field> {
    let start = input.offset();
    let Ok(key) = identifier(&mut input.rest()) else {
        let problem = mistake::not_a_field(input, start, last_word);
        return input.fail(problem);
    };
    let key_span = input.advance(key.len());
    if input.eat('.') {
        check_depth(input, key_span, depth + 1)?;
        let inner = field(input, depth + 1, None)?;
        let node = Node { span: inner.span(), value: Value::Record(Record { fields: vec![inner] }) };
        return Ok(Field { key_span, is_dotted: true, ..Field::new(key, node) });
    }
    if input.peek_char() == Some('=') {
        let sign = Span::new(key_span.end(), input.offset() + 1);
        input.report(
            Diagnostic::error(DiagnosticKind::UnexpectedText, sign, "a field takes `:`, not `=`")
                .suggest(format!("{key}: …")),
        );
        input.advance(1);
    } else if !input.eat(':') {
        let problem = mistake::not_a_field(input, start, last_word);
        return input.fail(problem);
    }
    let replaces = input.eat('=');
    Ok(Field { key_span, replaces, ..Field::new(key, value(input, key, depth)?) })
}

fn value(input: &mut Input<'_>, key: &str, depth: usize) -> Result<Node> {
    input.state.counts.values += 1;
    if let Some(limit) = input.state.reached_limit() {
        return input.fail(Diagnostic::error(DiagnosticKind::LimitExceeded, Span::at(input.offset()), limit));
    }
    match input.peek_char() {
        Some('{') => {
            let mut fields = Vec::new();
            let span = braced(input, &mut fields, depth + 1)?;
            Ok(Node { value: Value::Record(Record { fields }), span })
        }
        Some('[') => list(input, key, depth + 1),
        Some(c) if starts_string(c) => string(input),
        _ if input.is_at_boundary() || input.peek_word().is_empty() => {
            let problem = mistake::expected(input, &format!("a value for `{key}`"));
            input.fail(problem)
        }
        _ => Ok(bare(input, key)),
    }
}

fn list(input: &mut Input<'_>, key: &str, depth: usize) -> Result<Node> {
    let open = input.advance(1);
    check_depth(input, open, depth)?;
    let mut items = Vec::new();
    while input.peek_char() != Some(']') {
        if input.is_at_boundary() || input.peek_char() == Some('}') {
            return input.fail(
                Diagnostic::error(DiagnosticKind::Unclosed, open, "this `[` is not closed")
                    .help("add `]` after the last item"),
            );
        }
        items.push(value(input, key, depth)?);
        input.eat(',');
    }
    Ok(Node { value: Value::List(items), span: open.to(input.advance(1)) })
}

/// A value without quotes or brackets. One that cannot be read is reported and skipped.
pub(super) fn bare(input: &mut Input<'_>, key: &str) -> Node {
    let mut after = input.rest();
    let scalar = literal::scalar.parse_next(&mut after).ok().filter(|_| is_word_end(after));
    let length = input.rest().len() - after.len();
    let (value, length) = match scalar {
        Some(Ok(value)) if !mistake::goes_on(&value, key, after) => (value, length),
        Some(Err(reason)) => mistake::impossible(input, input.peek_word(), reason),
        _ => {
            let word = input.peek_word();
            let word = word.split("--").next().unwrap_or(word);
            if is_one_token(key, word) {
                (Value::ident(word), word.len())
            } else {
                mistake::misspelled(input, key)
            }
        }
    };
    Node { value, span: input.advance(length) }
}

/// Zones and the calendar's id hold characters that no other bare word may.
fn is_one_token(key: &str, word: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "-_/+".contains(c);
    match key {
        key::TZ => !word.is_empty() && word.chars().all(is_allowed),
        key::ID => word.len() > 16 && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '-'),
        _ => false,
    }
}
