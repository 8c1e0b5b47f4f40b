//! What can be typed at the cursor. Enter at [`complete`].
//!
//! `word` finds the word at the cursor, and the outline says what it is for. `head`, `keys` and `values` list the
//! candidates for each role, `days` any dates and `occurrences` those of a series. The editor filters them by what
//! is typed.

mod brackets;
mod days;
mod head;
mod keys;
mod occurrences;
mod values;
mod word;

use lsp_types::{CompletionItem, CompletionItemKind, CompletionList};

use self::word::Word;
use super::document::Document;
use super::outline::{Expectation, Outline, Role};
use crate::diagnostic::Span;
use crate::syntax::Keyword;

/// The word that is being typed.
struct Cursor<'a> {
    document: &'a Document<'a>,
    /// What a candidate replaces. It is empty if the word is yet to be started.
    span: Span,
    /// The word up to the cursor.
    typed: &'a str,
    /// The document's text, with a placeholder for an unfinished word.
    text: &'a str,
    /// As it is just after the word.
    outline: Outline<'a>,
}

#[derive(Default)]
struct Candidate {
    label: String,
    /// What is written, if that is not the label.
    text: Option<String>,
    kind: Option<CompletionItemKind>,
    detail: Option<String>,
    documentation: Option<&'static str>,
}

impl Candidate {
    fn new(label: impl ToString, kind: CompletionItemKind) -> Self {
        Self { label: label.to_string(), kind: Some(kind), ..Self::default() }
    }

    fn words<T: ToString>(words: impl IntoIterator<Item = T>) -> Vec<Self> {
        words.into_iter().map(|word| Self::new(word, CompletionItemKind::EnumMember)).collect()
    }

    fn with_detail(self, detail: impl Into<String>) -> Self {
        Self { detail: Some(detail.into()), ..self }
    }
}

pub(super) fn complete(document: &Document<'_>, offset: usize) -> Option<CompletionList> {
    let word = Word::at(document.text(), offset)?;
    let (span, text) = (word.span(), word.finished_in(document.text()));
    let mut outline = Outline::new(&text);
    let role = outline.find(|part| part.span.start() >= span.start())?.role;
    let typed = Span::new(span.start(), offset).text(document.text());
    let cursor = Cursor { document, span, typed, text: &text, outline };

    let starts_declaration = cursor.outline.declaration_start() == span.start();
    let candidates = match role {
        Role::Keyword | Role::Stray if starts_declaration => {
            Keyword::ALL.map(|keyword| Candidate::new(keyword.as_str(), CompletionItemKind::Keyword)).into()
        }
        Role::Head => head::candidates(&cursor),
        Role::Key => keys::candidates(&cursor),
        Role::Value => values::candidates(&cursor),
        _ => Vec::new(),
    };
    // Which dates are listed depends on what is typed, so the editor must ask again.
    let is_incomplete = candidates.iter().any(|candidate| candidate.kind == Some(CompletionItemKind::Event));
    let items = candidates.into_iter().enumerate().map(|(rank, candidate)| item(&cursor, rank, candidate));
    Some(CompletionList { is_incomplete, items: items.collect(), ..Default::default() })
}

/// What keeps a candidate apart from the text right after it.
fn separator(cursor: &Cursor<'_>) -> &'static str {
    let following = &cursor.document.text()[cursor.span.end()..];
    match following.chars().next() {
        None | Some(',' | ':' | '.' | ']' | '}') => "",
        Some(next) if next.is_whitespace() => "",
        Some(next) if next != ';' && cursor.outline.expectation() == Some(Expectation::ListItem) => ", ",
        Some(_) => " ",
    }
}

fn item(cursor: &Cursor<'_>, rank: usize, candidate: Candidate) -> CompletionItem {
    let mut text = candidate.text.unwrap_or_else(|| candidate.label.clone());
    if !text.ends_with(' ') {
        text.push_str(separator(cursor));
    }
    // The editor compares this with the typed text, including any quote.
    let filter_text = cursor.typed.starts_with('"').then(|| format!("\"{}", candidate.label));
    CompletionItem {
        label: candidate.label,
        kind: candidate.kind,
        detail: candidate.detail,
        documentation: candidate.documentation.map(|text| text.to_owned().into()),
        sort_text: Some(format!("{rank:05}")),
        filter_text,
        text_edit: Some(cursor.document.positions.replacement(cursor.span, text).into()),
        ..Default::default()
    }
}
