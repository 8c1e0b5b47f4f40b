//! Turning a line such as `Dentist fri 3pm` into its declaration. Enter at [`on_line`].

use lsp_types::{CodeAction, CodeActionDisabled, CodeActionKind};

use super::document::Document;
use super::outline::{Outline, Role};
use crate::calendar::EntryKind;
use crate::diagnostic::{Span, printable};
use crate::edit::{NewEntry, Refusal};
use crate::syntax::{Keyword, TokenKind, tokens};

/// A longer line is no phrase, and would take long to read as one.
const MAX_PHRASE_BYTES: usize = 2000;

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
    let first = outline
        .find(|part| part.span.start() >= line.start())
        .filter(|part| part.span.end() <= line.end())?;
    let text = first.span.to(line).text(document.text());
    let after_first = text[first.text.len()..].trim_start();
    let is_phrase = match (first.role, outline.keyword()) {
        (Role::Stray, _) => true,
        (Role::Keyword, Some(Keyword::Todo)) => {
            !after_first.starts_with('@')
                && document.calendar().entry_at(&document.source.name, first.span.start()).is_none()
        }
        // A title may start with a keyword, as `event planning` does.
        (Role::Keyword, _) => {
            after_first.starts_with(char::is_alphabetic) && !after_first.starts_with("every")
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

/// `None` if the text is a declaration already.
fn declaration_and_title(document: &Document<'_>, text: &str) -> Result<Option<(String, String)>, Refusal> {
    let (settings, calendar) = (document.settings, document.calendar());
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
