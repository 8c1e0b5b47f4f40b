//! Records, lists and the values in them. Enter at [`braced_fields`].
//!
//! ```text
//! record = "{" (field ","?)* "}"
//! field  = key ("." key)* ":" "="? value
//! value  = record | "[" (value ","?)* "]" | string | unquoted value
//! ```
//!
//! `depth` is always the number of records and lists that are open. `key` is the key whose value is being
//! parsed; it decides how a mistake is explained.

use winnow::Parser;

use super::input::{Input, InputExt};
use super::limits::NESTING_LIMIT;
use super::string::string;
use super::{literal, mistake};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::lexical::{
    ParseResult, is_quote, is_word_end, leading_identifier, starts_declaration, without_comment,
};
use crate::syntax::{Field, Node, Record, Value, key};

/// Appends the fields between braces, and returns the span from brace to brace. The input must be at the `{`.
pub(super) fn braced_fields(
    input: &mut Input<'_>,
    fields: &mut Vec<Field>,
    depth: usize,
) -> ParseResult<Span> {
    let open = input.advance(1);
    check_depth(input, open, depth)?;
    let mut previous_word = None;
    while input.peek_char() != Some('}') {
        // After an unquoted word, a keyword is more likely the rest of that text: `title: big event 2026`.
        if input.is_at_declaration_boundary() || (starts_declaration(input.rest()) && previous_word.is_none())
        {
            return input.fail(
                Diagnostic::error(DiagnosticKind::Unclosed, open, "this `{` is not closed")
                    .help("add `}` after the last field"),
            );
        }
        let field = field(input, depth, previous_word)?;
        previous_word = if input.eat(',') { None } else { trailing_unquoted_word(&field) };
        fields.push(field);
    }
    Ok(open.to(input.advance(1)))
}

/// Parses a record in braces, or else one or more fields up to the end of the text.
pub(super) fn with_optional_braces(input: &mut Input<'_>) -> ParseResult<Record> {
    let mut fields = Vec::new();
    if input.peek_char() == Some('{') {
        braced_fields(input, &mut fields, 1)?;
    } else {
        while fields.is_empty() || input.peek_char().is_some() {
            fields.push(field(input, 1, None)?);
            input.eat(',');
        }
    }
    Ok(Record { fields })
}

/// The span of the field's value, if that could be the first word of a text that lacks its quotes.
fn trailing_unquoted_word(field: &Field) -> Option<Span> {
    match field.value() {
        Value::Record(inner) if field.is_dotted => trailing_unquoted_word(inner.fields.first()?),
        Value::Ident(_) | Value::Int(_) | Value::Date(_) => Some(field.node.span),
        _ => None,
    }
}

fn check_depth(input: &mut Input<'_>, span: Span, depth: usize) -> ParseResult<()> {
    if depth <= NESTING_LIMIT {
        return Ok(());
    }
    let message = format!("this is nested deeper than the nesting limit of {NESTING_LIMIT}");
    input.fail(Diagnostic::error(DiagnosticKind::LimitExceeded, span, message))
}

/// Parses one field. `previous_word` is an unquoted value just before it, with no comma between.
/// If no field follows, the two may be one text without quotes, as in `location: Room 3`.
fn field(input: &mut Input<'_>, depth: usize, previous_word: Option<Span>) -> ParseResult<Field> {
    let start = input.offset();
    let Some(key) = leading_identifier(input.rest()) else {
        return input.fail(mistake::not_a_field(input, start, previous_word));
    };
    let key_span = input.advance(key.len());
    if input.eat('.') {
        check_depth(input, key_span, depth + 1)?;
        let inner = field(input, depth + 1, None)?;
        let node = Node { span: inner.span(), value: Value::Record(Record { fields: vec![inner] }) };
        return Ok(Field { key_span, is_dotted: true, ..Field::new(key, node) });
    }
    if input.peek_char() == Some('=') {
        let span = Span::new(key_span.end(), input.offset() + 1);
        input.report(
            Diagnostic::error(DiagnosticKind::UnexpectedText, span, "a field takes `:`, not `=`")
                .suggest(format!("{key}: …")),
        );
        input.advance(1);
    } else if !input.eat(':') {
        return input.fail(mistake::not_a_field(input, start, previous_word));
    }
    let replaces = input.eat('=');
    Ok(Field { key_span, replaces, ..Field::new(key, value(input, key, depth)?) })
}

fn value(input: &mut Input<'_>, key: &str, depth: usize) -> ParseResult<Node> {
    input.state.counts.values += 1;
    if let Some(message) = input.state.reached_limit() {
        return input.fail(Diagnostic::error(
            DiagnosticKind::LimitExceeded,
            Span::at(input.offset()),
            message,
        ));
    }
    match input.peek_char() {
        Some('{') => {
            let mut fields = Vec::new();
            let span = braced_fields(input, &mut fields, depth + 1)?;
            Ok(Node { value: Value::Record(Record { fields }), span })
        }
        Some('[') => list(input, key, depth + 1),
        Some(c) if is_quote(c) => string(input),
        _ if input.is_at_declaration_boundary() || input.peek_word().is_empty() => {
            input.fail(mistake::expected(input, &format!("a value for `{key}`")))
        }
        _ => Ok(unquoted_value(input, key)),
    }
}

fn list(input: &mut Input<'_>, key: &str, depth: usize) -> ParseResult<Node> {
    let open = input.advance(1);
    check_depth(input, open, depth)?;
    let mut items = Vec::new();
    while input.peek_char() != Some(']') {
        if input.is_at_declaration_boundary() || input.peek_char() == Some('}') {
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

/// Parses a value without quotes or brackets. This never fails: a mistake is reported, and the value is then
/// what was probably meant, or `undefined`.
pub(super) fn unquoted_value(input: &mut Input<'_>, key: &str) -> Node {
    let mut following = input.rest();
    if let Ok(checked) = literal::scalar.parse_next(&mut following)
        && is_word_end(following)
    {
        match checked {
            Ok(value) if mistake::continues_informally(&value, key, following) => {}
            Ok(value) => return Node { value, span: input.advance(input.rest().len() - following.len()) },
            Err(error) => return mistake::skip_invalid_literal(input, error),
        }
    }
    let word = without_comment(input.peek_word());
    if is_zone_or_calendar_id(key, word) {
        Node { value: Value::ident(word), span: input.advance(word.len()) }
    } else {
        mistake::recover_value(input, key)
    }
}

/// Zone names and calendar ids need no quotes, although they are not identifiers.
fn is_zone_or_calendar_id(key: &str, word: &str) -> bool {
    /// An id is a UUID, but one that is somewhat too short is let through to get a better message later.
    const MIN_ID_LENGTH: usize = 17;
    match key {
        key::TZ => !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_/+".contains(c)),
        key::ID => word.len() >= MIN_ID_LENGTH && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '-'),
        _ => false,
    }
}
