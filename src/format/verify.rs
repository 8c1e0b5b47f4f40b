//! Checking the formatter's work before anything is written, with the parser and the compiler as judges.

use chrono::NaiveDateTime;
use rustc_hash::FxHashSet;

use super::outline::Outline;
use crate::calendar::{Calendar, EntryRef};
use crate::diagnostic::{FileName, Span};
use crate::syntax::{Field, Parsed, Parser, Record, TokenKind, parse_declaration, tokens};

/// The span of each declaration, or `None` if the text has a syntax error.
pub(super) fn declaration_spans(text: &str) -> Option<Vec<Span>> {
    let mut parser = Parser::new(text);
    let spans = parser.by_ref().map(|parsed| match parsed {
        Parsed::Valid(declaration) => Some(declaration.span),
        Parsed::Recovered(_) | Parsed::Failed(_) => None,
    });
    let spans: Option<Vec<Span>> = spans.collect();
    spans.filter(|_| !parser.into_problems().iter().any(|problem| problem.is_error()))
}

/// Whether `new`, which is the printed outline of `old`, has the same declarations and comments in any order.
pub(super) fn says_the_same(old: &str, outline: &Outline<'_>, new: &str) -> bool {
    let Some(new_spans) = declaration_spans(new) else { return false };
    new_spans.len() == outline.declarations().count()
        && outline.declarations().zip(new_spans).all(|(declaration, new_span)| {
            is_same_declaration(declaration.span.text(old), new_span.text(new))
        })
        && sorted_comments(old) == sorted_comments(new)
}

fn is_same_declaration(old: &str, new: &str) -> bool {
    if old == new {
        return true;
    }
    let (Ok(old), Ok(new)) = (parse_declaration(old), parse_declaration(new)) else { return false };
    let is_same = |(a, b): (&Field, &Field)| a.key == b.key && a.replaces == b.replaces && a.node == b.node;
    old.keyword == new.keyword
        && old.fields.len() == new.fields.len()
        && old.fields.iter().zip(&new.fields).all(is_same)
}

fn sorted_comments(text: &str) -> Vec<&str> {
    let comments = tokens(text).filter(|token| matches!(token.kind, TokenKind::Comment | TokenKind::Shebang));
    let mut comments: Vec<&str> = comments.map(|token| token.span.text(text).trim_end()).collect();
    comments.sort_unstable();
    comments
}

/// Whether every identity still belongs to an entry with the same fields, whose overrides apply in the same order.
pub(super) fn means_the_same(old: &Calendar, new: &Calendar, changed: &FxHashSet<&FileName>) -> bool {
    let is_kept = |entry: EntryRef<'_>| {
        let is_in_changed_file = changed.contains(&entry.source().name);
        if !is_in_changed_file && entry.modified_instances().is_empty() {
            return true;
        }
        new.find(&entry.identity()).is_some_and(|found| {
            found.kind == entry.kind
                && found.fields() == entry.fields()
                && patches_in_order(found) == patches_in_order(entry)
        })
    };
    old.header.id == new.header.id
        && old.entries().count() == new.entries().count()
        && old.entries().all(is_kept)
}

fn patches_in_order(entry: EntryRef<'_>) -> Vec<(NaiveDateTime, &Record)> {
    let instances = entry.modified_instances().iter().map(|modified| modified.instance);
    instances
        .flat_map(|instance| {
            entry.overrides_of(instance).map(move |(_, declared)| (instance, &declared.patch))
        })
        .collect()
}
