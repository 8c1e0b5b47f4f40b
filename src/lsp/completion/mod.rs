//! What can be typed at the cursor. Enter at [`complete`].
//!
//! The outline says what the word at the cursor is for. `head`, `keys` and `values` list the candidates for each
//! role, and `occurrences` the dates of a series. The editor filters them by what is typed.

mod head;
mod keys;
mod occurrences;
mod values;

use lsp_types::{CompletionItem, CompletionItemKind, CompletionList};

use super::document::Document;
use super::outline::{Outline, Role};
use crate::diagnostic::Span;
use crate::syntax::{Keyword, TokenKind, tokens};

/// Stands in for a word of which nothing is typed yet, so that the outline can say what it would be.
const PLACEHOLDER: &str = "x";

/// The word that is being typed.
struct Cursor<'a> {
    document: &'a Document<'a>,
    /// What a candidate replaces. It is empty if the word is yet to be started.
    span: Span,
    /// The word up to the cursor.
    typed: &'a str,
    /// The document's text, with the placeholder if that is needed.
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
    let span = word_span(document.text(), offset)?;
    let (before, after) = document.text().split_at(span.start());
    let text = if span.range().is_empty() {
        [before, PLACEHOLDER, " ", after].concat()
    } else {
        document.text().into()
    };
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

/// The word that ends at the offset or goes on after it. `None` in a comment, and right after a string.
fn word_span(text: &str, offset: usize) -> Option<Span> {
    let Some(token) = tokens(text).find(|token| token.span.start() < offset && offset <= token.span.end())
    else {
        return Some(Span::at(offset));
    };
    let word = token.span.text(text);
    let is_closed = word.len() > 1 && word.ends_with('"');
    match token.kind {
        TokenKind::Comment | TokenKind::Shebang | TokenKind::ConflictMarker => None,
        TokenKind::String if is_closed => (offset < token.span.end()).then_some(token.span),
        // Without its closing quote it runs to the end of the line, over text that must stay.
        TokenKind::String => Some(Span::new(token.span.start(), offset)),
        TokenKind::Word | TokenKind::Name => Some(token.span),
        _ => Some(Span::at(offset)),
    }
}

fn item(cursor: &Cursor<'_>, rank: usize, candidate: Candidate) -> CompletionItem {
    let text = candidate.text.unwrap_or_else(|| candidate.label.clone());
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
