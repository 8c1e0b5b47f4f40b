//! Turning a line such as `Dentist fri 3pm` into its declaration. Enter at [`on_line`].

use lsp_types::{CodeAction, CodeActionDisabled, CodeActionKind};

use super::document::Document;
use super::fields::field_at;
use super::outline::{Outline, Part, Role};
use crate::calendar::EntryKind;
use crate::diagnostic::{Help, Problem, Span, closest, printable};
use crate::edit::{NewEntry, Refusal};
use crate::phrase::Phrase;
use crate::syntax::{Keyword, TokenKind, Value, parse_literal, parse_record, tokens};

/// A longer line is no phrase, and would take long to read as one.
const MAX_PHRASE_BYTES: usize = 2000;
const QUOTES: [char; 2] = ['"', '“'];

pub(super) fn on_line(document: &Document<'_>, line: u32) -> Option<CodeAction> {
    let span = phrase_span(document, line)?;
    let action = CodeAction { kind: Some(CodeActionKind::QuickFix), ..Default::default() };
    match declaration_and_title(document, span.text(document.text())) {
        Ok(None) => None,
        Ok(Some((text, title))) => Some(CodeAction {
            title,
            edit: Some(document.edit(document.positions.replacement(span, text))),
            ..action
        }),
        Err(refusal) => document.folder.client.shows_disabled_actions.then(|| CodeAction {
            title: "Turn the phrase into an entry".to_owned(),
            disabled: Some(CodeActionDisabled { reason: refusal.to_string() }),
            ..action
        }),
    }
}

/// The line without its indentation and comment, if it is not part of a declaration.
fn phrase_span(document: &Document<'_>, line: u32) -> Option<Span> {
    let line = document.positions.line(line);
    let mut outline = Outline::new(document.text());
    let mut is_title_due = false;
    let first = loop {
        match outline.next()? {
            part if part.span.start() >= line.start() => break part,
            part if part.role != Role::Comment => is_title_due = lacks_title(part, &outline),
            _ => {}
        }
    };
    let is_indented = first.span.start() > line.start();
    if first.span.end() > line.end() || (first.role == Role::Stray && is_indented && is_title_due) {
        return None;
    }
    let text = first.span.to(line).text(document.text());
    let after_first = text[first.text.len()..].trim_start();
    let is_phrase = match (first.role, outline.keyword()) {
        (Role::Stray, _) => !has_misspelled_keyword(text) && !starts_with_field(text),
        (Role::Keyword, Some(Keyword::Todo)) => {
            !after_first.starts_with('@')
                && document.calendar().entry_at(&document.source.name, first.span.start()).is_none()
                && !document.folder.problems.iter().any(|problem| is_ambiguous_date(problem, document, line))
        }
        (Role::Keyword, Some(Keyword::Event)) if after_first.starts_with(QUOTES) => true,
        (Role::Keyword, Some(Keyword::Override))
            if document.calendar().entry_named(split_word(after_first).0).is_some() =>
        {
            false
        }
        // A title may start with a keyword, as `event planning` does.
        (Role::Keyword, _) => {
            after_first.starts_with(char::is_alphabetic)
                && !after_first.starts_with("every")
                && !starts_with_field(after_first)
        }
        _ => false,
    };
    if !is_phrase || text.contains('{') || text.len() > MAX_PHRASE_BYTES {
        return None;
    }
    // In `Call Ann; then Bo` the semicolon is part of the phrase.
    let comment_start = tokens(text)
        .find(|token| token.kind == TokenKind::Comment && text[..token.span.start()].ends_with([' ', '\t']))
        .map_or(text.len(), |comment| comment.span.start());
    Some(Span::new(first.span.start(), first.span.start() + text[..comment_start].trim_end().len()))
}

/// Whether the part is in a head that has had no title yet.
fn lacks_title(part: Part<'_>, outline: &Outline<'_>) -> bool {
    part.role == Role::Head && !outline.head().iter().any(|word| word.starts_with('"'))
}

/// The first word, and the text from the second on.
fn split_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// Whether the line is a declaration but for its first word, as `evnt 2026-03-13 "A"` is and `Even more fri` is not.
pub(super) fn has_misspelled_keyword(line: &str) -> bool {
    let (first, rest) = split_word(line);
    let starts_with_date = matches!(parse_literal(split_word(rest).0), Some(Value::Date(_)));
    closest(first, Keyword::ALL.map(Keyword::as_str)).is_some()
        && (rest.starts_with(['@', '{']) || rest.contains(QUOTES) || starts_with_date)
}

/// As `location: Room 2` and `x-room: 2` do, but not `Reminder: call Ann`.
fn starts_with_field(text: &str) -> bool {
    let Some((keys, _)) = text.split_once(':') else { return false };
    let path: Vec<_> = keys.split('.').collect();
    field_at(None, &path).is_some() || (text.starts_with(char::is_lowercase) && parse_record(text).is_ok())
}

/// The quick fixes offer both readings of such a date, where a phrase would take one.
fn is_ambiguous_date(problem: &Problem, document: &Document<'_>, line: Span) -> bool {
    let offers_two_dates = |help: &Help| matches!(help, Help::WriteEither([one, _]) if matches!(parse_literal(one), Some(Value::Date(_))));
    problem.source.name == document.source.name
        && line.range().contains(&problem.diagnostic.span.start())
        && problem.diagnostic.help.iter().any(offers_two_dates)
}

/// Leaves out a leading `event`, unless it starts the title, as in `event planning fri`.
fn without_event_keyword<'a>(document: &Document<'_>, text: &'a str) -> &'a str {
    let (first, rest) = split_word(text);
    let continues_title = || {
        rest.starts_with(char::is_lowercase)
            && !rest.contains(QUOTES)
            && Phrase::parse(rest, &document.settings.phrase_context(), EntryKind::Event)
                .is_ok_and(|phrase| split_word(&phrase.title).0 == split_word(rest).0)
    };
    if Keyword::named(first) == Some(Keyword::Event) && !continues_title() { rest } else { text }
}

/// `None` if the text is a declaration already.
fn declaration_and_title(document: &Document<'_>, text: &str) -> Result<Option<(String, String)>, Refusal> {
    let (settings, calendar) = (document.settings, document.calendar());
    let text = without_event_keyword(document, text);
    let length = settings.config.default_length;
    let parsed = NewEntry::parse(text, &settings.phrase_context(), calendar, length, EntryKind::Event)?;
    let (entry, Some(phrase)) = parsed else { return Ok(None) };
    let declaration = entry.text_in(calendar, &document.source.name)?;
    let mut title = format!("Write `{}`", declaration.lines().map(str::trim).collect::<Vec<_>>().join(" "));
    for guess in &phrase.guesses {
        title.push_str(&format!(" ({guess})"));
    }
    Ok(Some((declaration, printable(&title).into_owned())))
}
