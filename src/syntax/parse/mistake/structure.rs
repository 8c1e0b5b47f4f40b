//! Text that is missing, left over or in the wrong place.

use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, closest, excerpt};
use crate::syntax::parse::input::{Input, InputExt};
use crate::syntax::parse::recovery::CONFLICT_MARKERS;
use crate::syntax::{Keyword, Value, parse_literal};

/// The word or character that is next, and where it is.
fn next_token<'a>(input: &Input<'a>) -> (&'a str, Span) {
    let (word, rest) = (input.peek_word(), input.rest());
    let token = if word.is_empty() { &rest[..input.peek_char().map_or(0, char::len_utf8)] } else { word };
    (token, Span::new(input.offset(), input.offset() + token.len()))
}

fn conflict(input: &Input<'_>) -> Option<Diagnostic> {
    CONFLICT_MARKERS.iter().any(|marker| input.rest().starts_with(marker)).then(|| {
        Diagnostic::error(DiagnosticKind::MergeConflict, next_token(input).1, "unresolved git conflict")
            .help("keep the lines you want, then delete the `<<<<<<<`, `=======` and `>>>>>>>` lines")
    })
}

/// The text from `start` up to the end of its line, or whatever would end a value sooner.
fn run_of_text<'a>(source: &'a str, start: usize, ends: &[char]) -> &'a str {
    let rest = &source[start..];
    let near = &rest[..rest.floor_char_boundary(400)];
    near.split(|c| c == '\n' || c == ';' || ends.contains(&c)).next().unwrap_or(near).trim_end()
}

pub(crate) fn expected(input: &Input<'_>, what: &str) -> Diagnostic {
    let (token, span) = next_token(input);
    conflict(input).unwrap_or_else(|| match input.is_at_boundary() {
        true => Diagnostic::error(
            DiagnosticKind::UnexpectedText,
            Span::at(input.state.token_end),
            format!("expected {what}"),
        ),
        false => Diagnostic::error(
            DiagnosticKind::UnexpectedText,
            span,
            format!("expected {what}, found `{}`", excerpt(token)),
        ),
    })
}

pub(crate) fn not_a_declaration(input: &Input<'_>) -> Diagnostic {
    let (token, span) = next_token(input);
    let keywords = Keyword::ALL.map(Keyword::as_str);
    let problem = expected(input, "`event`, `todo`, `override`, `defaults` or `calendar`");
    match closest(token, keywords) {
        _ if matches!(token, "include" | "bind") => Diagnostic::error(
            DiagnosticKind::UnexpectedText,
            span,
            format!("`{token}` is reserved, and cannot start a declaration"),
        )
        .help("every `.cal` file in the directory is part of the calendar, and names reach across files"),
        _ if token.eq_ignore_ascii_case("BEGIN:VCALENDAR") => {
            Diagnostic::error(DiagnosticKind::UnexpectedText, span, "this is iCalendar, not Sundial")
                .help("bring it in with `sundial-tui import`")
        }
        Some(keyword) if keyword.eq_ignore_ascii_case(token) => problem.correct(keyword),
        None if matches!(parse_literal(token), Some(Value::Date(_))) => {
            problem.suggest(format!("event {token}"))
        }
        keyword => problem.did_you_mean(keyword),
    }
}

pub(crate) fn missing_title(input: &Input<'_>) -> Diagnostic {
    let problem = expected(input, "a title in double quotes");
    let text = run_of_text(input.state.source, input.offset(), &['{', '!', '"']);
    let is_followed_by_title = input.rest()[text.len()..].trim_start_matches(' ').starts_with('"');
    if input.is_at_boundary() || text.is_empty() || conflict(input).is_some() {
        problem
    } else if text.starts_with('@') {
        problem.help("a name comes right after the keyword")
    } else if is_followed_by_title {
        problem.help("the order is name, date, time, length, title; other fields go in `{ }` after the title")
    } else {
        problem.suggest(Value::text(text).to_string())
    }
}

pub(crate) fn left_over(input: &Input<'_>, keyword: Keyword) -> Diagnostic {
    let (token, span) = next_token(input);
    let problem = Diagnostic::error(
        DiagnosticKind::UnexpectedText,
        span,
        format!("unexpected `{}` after the {}", excerpt(token), keyword.as_str()),
    );
    match (parse_literal(token), token.strip_prefix('#')) {
        (_, Some(tag)) => problem.suggest(format!("{{ tag: {} }}", Value::word(tag))),
        (Some(Value::Time(_) | Value::Date(_)), _) => problem.help("the date and time come before the title"),
        (Some(Value::Duration(_)), _) => {
            problem.help(format!("a length comes before the title; an alarm is `!{token}`"))
        }
        (Some(Value::Name(_)), _) => problem.help("a name comes right after the keyword"),
        _ if token == "!" && keyword == Keyword::Todo => {
            let lead = run_of_text(input.state.source, span.end(), &[' ', '{', '!']);
            problem.suggest(format!("{{ alarms: [{{ before: {lead} }}] }}"))
        }
        _ if token == "!" => problem.help("alarms come between the title and the `{`"),
        _ if token == "}" => problem.help("no `{` is open here"),
        _ => problem.help(
            r#"other fields go in `{ }`, a comment starts with `;`, and a quote within a string is \""#,
        ),
    }
}

/// What began at `start` is not `key: value`. It may be more words of the bare value before it.
pub(crate) fn not_a_field(input: &Input<'_>, start: usize, last_word: Option<Span>) -> Diagnostic {
    let source = input.state.source;
    if let Some(word) = last_word.filter(|word| !source[word.end()..start].contains('\n')) {
        let text = run_of_text(source, word.start(), &[',', '}', '"']);
        if word.start() + text.len() > start {
            let span = Span::new(word.start(), word.start() + text.len());
            let joined = text.replacen(' ', "T", 1);
            return match parse_literal(&joined) {
                Some(_) if text.contains(':') => Diagnostic::error(
                    DiagnosticKind::InvalidLiteral,
                    span,
                    "a date and its time are joined by `T`",
                )
                .correct(joined),
                _ => Diagnostic::error(DiagnosticKind::NeedsQuotes, span, "text with spaces needs quotes")
                    .suggest(Value::text(text).to_string()),
            };
        }
    }
    if input.offset() == start {
        return expected(input, "a field such as `tag: work`");
    }
    let key = Span::new(start, input.state.token_end);
    if input.offset() == key.end() && input.peek_char().is_some_and(char::is_alphanumeric) {
        return Diagnostic::error(
            DiagnosticKind::InvalidCharacter,
            next_token(input).1,
            "a field's name takes only ASCII letters, digits, `_` and `-`",
        );
    }
    Diagnostic::error(
        DiagnosticKind::UnexpectedText,
        key,
        format!("expected `:` and a value after `{}`", excerpt(key.text(source))),
    )
    .help("a field is written `key: value`; several values go in a list, `[a, b]`")
}
