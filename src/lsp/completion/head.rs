//! Completing the short syntax: an override's name and date, and the patterns of `every`.

use lsp_types::CompletionItemKind;

use super::values::{names, weekdays};
use super::{Candidate, Cursor, days, occurrences};
use crate::syntax::Keyword;
use crate::time::ordinal;

pub(super) fn candidates(cursor: &Cursor<'_>) -> Vec<Candidate> {
    let Some((_, before)) = cursor.outline.head().split_last() else { return Vec::new() };
    if cursor.typed.starts_with('"') {
        return Vec::new();
    }
    match (cursor.outline.keyword(), before) {
        (Some(Keyword::Override), []) => names(cursor),
        (Some(Keyword::Override), [name]) => {
            let entry = name.strip_prefix('@').and_then(|name| cursor.document.calendar().entry_named(name));
            entry.map(|entry| occurrences::candidates(cursor, entry)).unwrap_or_default()
        }
        (Some(Keyword::Event | Keyword::Todo), _) if !cursor.typed.starts_with('@') => {
            let has_name = before.first().is_some_and(|first| first.starts_with('@'));
            in_entry(cursor, &before[usize::from(has_name)..])
        }
        _ => Vec::new(),
    }
}

/// `before` has the words between the name and the cursor.
fn in_entry(cursor: &Cursor<'_>, before: &[&str]) -> Vec<Candidate> {
    let ordinals = || (1..=5).map(ordinal);
    match before {
        [] => {
            let every = Candidate::new("every", CompletionItemKind::Keyword);
            days::candidates(cursor).into_iter().chain([every]).collect()
        }
        ["every"] => {
            let others = ["day", "2 weeks", "year"].map(String::from).into_iter().chain(ordinals());
            weekdays().into_iter().chain(Candidate::words(others)).collect()
        }
        ["every", "2"] => Candidate::words(["weeks"]),
        ["every", "2", "weeks"] => weekdays(),
        ["every", word] if ordinals().any(|ordinal| ordinal == *word) => weekdays(),
        _ => Vec::new(),
    }
}
