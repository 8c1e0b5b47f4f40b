//! Completing the value of a field: by its type, or from what the calendar already has.

use std::cmp::Reverse;

use lsp_types::CompletionItemKind;
use rustc_hash::FxHashMap;

use super::{Candidate, Cursor, brackets, days, occurrences};
use crate::diagnostic::{Span, counted, printable};
use crate::lsp::fields::{field_at, item_type};
use crate::lsp::outline::{Expectation, Outline, Role};
use crate::syntax::key::ValueType;
use crate::syntax::{Value, key};
use crate::time::{WEEK, Zone, weekday_name};

pub(super) fn candidates(cursor: &Cursor<'_>) -> Vec<Candidate> {
    let path = cursor.outline.path();
    let Some(spec) = field_at(cursor.outline.keyword(), path) else {
        return if cursor.typed.starts_with('@') { names(cursor) } else { Vec::new() };
    };
    let mut candidates = match (path, item_type(spec)) {
        ([key::TAG | key::TAGS], _) => tags(cursor),
        (_, ValueType::Zone) => zones(cursor),
        _ if cursor.typed.starts_with('"') => Vec::new(),
        ([key::RECURS, key::EXCEPT], _) => own_occurrences(cursor),
        (_, ValueType::Date | ValueType::DateOrDateTime) => days::candidates(cursor),
        (_, ValueType::Choice(words)) => Candidate::words(words),
        (_, ValueType::Boolean) => Candidate::words([true, false]),
        (_, ValueType::Weekday) => weekdays(),
        (_, ValueType::Position { .. }) => Candidate::words(["last"]),
        _ => Vec::new(),
    };
    if matches!(spec.value_type, ValueType::List(_))
        && cursor.outline.expectation() != Some(Expectation::ListItem)
    {
        for candidate in &mut candidates {
            candidate.text = Some(format!("[{}]", candidate.text.as_ref().unwrap_or(&candidate.label)));
        }
    }
    candidates
}

pub(super) fn weekdays() -> Vec<Candidate> {
    Candidate::words(WEEK.map(weekday_name))
}

/// The present names, those of series first.
pub(super) fn names(cursor: &Cursor<'_>) -> Vec<Candidate> {
    let entries = cursor.document.calendar().entries();
    let mut named: Vec<_> =
        entries.filter_map(|entry| Some((entry.entry().name()?, entry.entry()))).collect();
    named.sort_by_key(|&(name, entry)| (entry.series.is_none(), name));
    let candidates = named.into_iter().map(|(name, entry)| {
        Candidate::new(format!("@{name}"), CompletionItemKind::Reference).with_detail(printable(&entry.title))
    });
    candidates.collect()
}

/// The viewer's zone comes first, and then the well-known ones.
fn zones(cursor: &Cursor<'_>) -> Vec<Candidate> {
    let viewer = cursor.document.settings.viewer;
    let familiar: Vec<Zone> = Zone::familiar().collect();
    let mut zones: Vec<Zone> = Zone::all().collect();
    zones.sort_by_key(|zone| (*zone != viewer, !familiar.contains(zone)));
    let mut candidates = Candidate::words(zones);
    candidates.push(Candidate::new("local", CompletionItemKind::Keyword).with_detail("wherever you are"));
    candidates
}

/// The tags of the other entries that this one lacks, the most used first.
fn tags(cursor: &Cursor<'_>) -> Vec<Candidate> {
    let calendar = cursor.document.calendar();
    let own_entry = calendar.entry_at(&cursor.document.source.name, cursor.span.start());
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    for entry in calendar.entries().filter(|&entry| Some(entry) != own_entry) {
        for tag in &entry.entry().details().tags {
            *counts.entry(tag).or_default() += 1;
        }
    }
    let given = given_tags(cursor);
    let is_given = |tag: &str| {
        [Value::word(tag), Value::text(tag)]
            .iter()
            .any(|spelled| given.contains(&spelled.to_string().as_str()))
    };
    let mut counts: Vec<_> = counts.into_iter().filter(|(tag, _)| !is_given(tag)).collect();
    counts.sort_by_key(|&(tag, count)| (Reverse(count), tag));
    let candidates = counts.into_iter().map(|(tag, count)| Candidate {
        text: Some(Value::word(tag).to_string()),
        ..Candidate::new(printable(tag), CompletionItemKind::Value).with_detail(counted(count, "use"))
    });
    candidates.collect()
}

/// The declaration's other tags, as they are spelled.
fn given_tags<'a>(cursor: &Cursor<'a>) -> Vec<&'a str> {
    let start = cursor.outline.declaration_start();
    let mut outline = Outline::new(&cursor.text[start..]);
    let mut given = Vec::new();
    while let Some(part) = outline.next_in_first_declaration() {
        if part.role == Role::Value
            && matches!(outline.path(), [key::TAG | key::TAGS])
            && start + part.span.start() != cursor.span.start()
        {
            given.push(part.text);
        }
    }
    given
}

/// The half-typed date keeps the series from loading, so the file is compiled with one that matches nothing.
fn own_occurrences(cursor: &Cursor<'_>) -> Vec<Candidate> {
    let is_in_list = cursor.outline.expectation() == Some(Expectation::ListItem);
    let (text, start) = (cursor.document.text(), cursor.outline.declaration_start());
    let stand_in = if is_in_list { "0001-01-01 " } else { "[] " };
    let finished = [&text[start..cursor.span.start()], stand_in, &text[cursor.span.end()..]].concat();
    let calendar = cursor.document.calendar_after(Span::new(start, text.len()), &brackets::closed(&finished));
    let entry = calendar.entry_at(&cursor.document.source.name, cursor.span.start());
    entry.map(|entry| occurrences::candidates(cursor, entry)).unwrap_or_default()
}
