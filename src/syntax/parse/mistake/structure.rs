//! Diagnostics for text that is missing, left over or in the wrong position.
//!
//! Each function looks at the input where the grammar stopped, and consumes nothing.

use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, closest, excerpt};
use crate::syntax::lexical::CONFLICT_MARKERS;
use crate::syntax::parse::input::{Input, InputExt};
use crate::syntax::{Keyword, Value, parse_literal};

/// The next word, or the next character if that is a delimiter.
fn next_token<'a>(input: &Input<'a>) -> &'a str {
    match input.peek_word() {
        "" => &input.rest()[..input.peek_char().map_or(0, char::len_utf8)],
        word => word,
    }
}

fn next_token_span(input: &Input<'_>) -> Span {
    Span::new(input.offset(), input.offset() + next_token(input).len())
}

fn is_at_conflict_marker(input: &Input<'_>) -> bool {
    CONFLICT_MARKERS.iter().any(|marker| input.rest().starts_with(marker))
}

fn unexpected_text(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(DiagnosticKind::UnexpectedText, span, message)
}

/// The text from `start` up to the end of its line, a comment or one of the terminators.
fn text_until<'a>(source: &'a str, start: usize, terminators: &[char]) -> &'a str {
    const MAX_BYTES: usize = 400;
    let rest = &source[start..];
    let nearby = &rest[..rest.floor_char_boundary(MAX_BYTES)];
    let end = nearby.find(|c| c == '\n' || c == ';' || terminators.contains(&c)).unwrap_or(nearby.len());
    nearby[..end].trim_end()
}

/// The general message "expected …, found …". A git conflict marker gets a message of its own.
pub(crate) fn expected(input: &Input<'_>, what: &str) -> Diagnostic {
    if is_at_conflict_marker(input) {
        Diagnostic::error(DiagnosticKind::MergeConflict, next_token_span(input), "unresolved git conflict")
            .help("keep the lines you want, then delete the markers and any `|||||||` section")
    } else if input.is_at_declaration_boundary() {
        unexpected_text(Span::at(input.state.previous_token_end), format!("expected {what}"))
    } else {
        unexpected_text(
            next_token_span(input),
            format!("expected {what}, found `{}`", excerpt(next_token(input))),
        )
    }
}

/// A declaration should start here, but the next word is not a keyword.
pub(crate) fn not_a_declaration(input: &Input<'_>) -> Diagnostic {
    let token = next_token(input);
    let span = next_token_span(input);
    if matches!(token, "include" | "bind") {
        return unexpected_text(span, format!("`{token}` is reserved, and cannot start a declaration")).help(
            "every `.cal` file in the directory is part of the calendar, and names reach across files",
        );
    }
    if token.eq_ignore_ascii_case("BEGIN:VCALENDAR") {
        return unexpected_text(span, "this is iCalendar, not Sundial")
            .help("bring it in with `sundial-tui import`");
    }
    let problem = expected(input, "`event`, `todo`, `override`, `defaults` or `calendar`");
    match closest(token, Keyword::ALL.map(Keyword::as_str)) {
        Some(keyword) if keyword.eq_ignore_ascii_case(token) => problem.suggest_and_fix(keyword),
        None if matches!(parse_literal(token), Some(Value::Date(_))) => {
            problem.suggest(format!("event {token}"))
        }
        keyword => problem.did_you_mean(keyword),
    }
}

/// The title should be next, but no quote is.
pub(crate) fn missing_title(input: &Input<'_>) -> Diagnostic {
    let problem = expected(input, "a title in double quotes");
    let text = text_until(input.state.source, input.offset(), &['{', '!', '"']);
    let text = text.split_once("--").map_or(text, |(before_comment, _)| before_comment.trim_end());
    let is_followed_by_title = input.rest()[text.len()..].trim_start_matches(' ').starts_with('"');
    if input.is_at_declaration_boundary() || text.is_empty() || is_at_conflict_marker(input) {
        problem
    } else if text.starts_with('@') {
        problem.help("a name comes right after the keyword")
    } else if is_followed_by_title {
        problem.help("the order is name, date, time, length, title; other fields go in `{ }` after the title")
    } else {
        let span = Span::new(input.offset(), input.offset() + text.len());
        Diagnostic { span, ..problem }.suggest(Value::text(text).to_string())
    }
}

/// A complete declaration is followed by more text on its line.
pub(crate) fn trailing_text(input: &Input<'_>, keyword: Keyword) -> Diagnostic {
    let token = next_token(input);
    let span = next_token_span(input);
    let problem =
        unexpected_text(span, format!("unexpected `{}` after the {}", excerpt(token), keyword.as_str()));
    if let Some(tag) = token.strip_prefix('#') {
        return problem.suggest(format!("{{ tag: {} }}", Value::word(tag)));
    }
    match parse_literal(token) {
        Some(Value::Time(_) | Value::Date(_)) => problem.help("the date and time come before the title"),
        Some(Value::Duration(_)) => {
            problem.help(format!("a length comes before the title; an alarm is `!{token}`"))
        }
        Some(Value::Name(_)) => problem.help("a name comes right after the keyword"),
        _ if token == "!" && keyword == Keyword::Todo => {
            let lead_time = text_until(input.state.source, span.end(), &[' ', '{', '!']);
            let span = Span::new(span.start(), span.end() + lead_time.len());
            Diagnostic { span, ..problem }.suggest(format!("{{ alarms: [{{ before: {lead_time} }}] }}"))
        }
        _ if token == "!" => problem.help("alarms come between the title and the `{`"),
        _ if token == "}" => problem.help("no `{` is open here"),
        _ => problem.help(
            r#"other fields go in `{ }`, a comment starts with `;`, and a quote within a string is \""#,
        ),
    }
}

/// The text at `start` is not `key: value`. The input is at `start`, or just past what looked like a key.
/// `previous_word` is the unquoted value before `start`, if no comma follows it.
pub(crate) fn not_a_field(input: &Input<'_>, start: usize, previous_word: Option<Span>) -> Diagnostic {
    let source = input.state.source;
    if let Some(word) = previous_word
        && let Some(problem) = value_with_spaces(source, word, start)
    {
        return problem;
    }
    if input.offset() == start {
        return expected(input, "a field such as `tag: work`");
    }
    let key_span = Span::new(start, input.state.previous_token_end);
    let is_inside_key =
        input.offset() == key_span.end() && input.peek_char().is_some_and(char::is_alphanumeric);
    if is_inside_key {
        let message = "a field's name takes only ASCII letters, digits, `_` and `-`";
        return Diagnostic::error(DiagnosticKind::InvalidCharacter, next_token_span(input), message);
    }
    unexpected_text(key_span, format!("expected `:` and a value after `{}`", excerpt(key_span.text(source))))
        .help("a field is written `key: value`; several values go in a list, `[a, b]`")
}

/// Reports `Room 3` or `2026-03-02 09:00`, if the text at `next_start` continues the value that `first_word` began.
fn value_with_spaces(source: &str, first_word: Span, next_start: usize) -> Option<Diagnostic> {
    if source[first_word.end()..next_start].contains('\n') {
        return None;
    }
    let text = text_until(source, first_word.start(), &[',', '}', '"']);
    let span = Span::new(first_word.start(), first_word.start() + text.len());
    if span.end() <= next_start {
        return None;
    }
    let as_date_time = text.replacen(' ', "T", 1);
    Some(if text.contains(':') && parse_literal(&as_date_time).is_some() {
        Diagnostic::error(DiagnosticKind::InvalidLiteral, span, "a date and its time are joined by `T`")
            .suggest_and_fix(as_date_time)
    } else {
        Diagnostic::error(DiagnosticKind::NeedsQuotes, span, "text with spaces needs quotes")
            .suggest(Value::text(text).to_string())
    })
}
