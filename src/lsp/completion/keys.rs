//! Completing the key of a field.

use lsp_types::CompletionItemKind;

use super::{Candidate, Cursor};
use crate::diagnostic::Span;
use crate::lsp::fields::{field_at, fields_in, item_type};
use crate::lsp::outline::{Outline, Role};
use crate::syntax::key::{FieldSpec, ValueType};
use crate::syntax::{Keyword, key, parse_declaration};

pub(super) fn candidates(cursor: &Cursor<'_>) -> Vec<Candidate> {
    let keyword = cursor.outline.keyword();
    let Some((_, parents)) = cursor.outline.path().split_last() else { return Vec::new() };
    let fields =
        fields_in(keyword, parents).into_iter().filter(|spec| !parents.is_empty() || applies(spec, keyword));
    let mut candidates: Vec<_> = fields.map(describe).collect();
    let parts = field_at(keyword, parents).map_or(&[][..], |parent| parts_of(item_type(parent)));
    candidates.extend(parts.iter().map(|part| Candidate::new(part, CompletionItemKind::Field)));

    let given = given_keys(cursor, parents);
    candidates.retain(|candidate| !given.contains(&candidate.label));
    if !cursor.document.text()[cursor.span.end()..].starts_with([':', '.']) {
        for candidate in &mut candidates {
            candidate.text = Some(format!("{}: ", candidate.label));
        }
    }
    candidates
}

fn describe(spec: &'static FieldSpec) -> Candidate {
    let candidate =
        Candidate::new(spec.name, CompletionItemKind::Field).with_detail(spec.value_type.in_words());
    Candidate { documentation: Some(spec.doc), ..candidate }
}

fn applies(spec: &FieldSpec, keyword: Option<Keyword>) -> bool {
    match keyword {
        Some(Keyword::Defaults) => spec.can_be_default,
        Some(Keyword::Override) => spec.can_be_overridden,
        Some(Keyword::Event) => ![key::DUE, key::DONE, key::BEGINS].contains(&spec.name),
        Some(Keyword::Todo) => spec.name != key::END,
        Some(Keyword::Calendar) | None => true,
    }
}

/// The keys of a value that may be written as a record.
fn parts_of(value_type: ValueType) -> &'static [&'static str] {
    match value_type {
        ValueType::Date => &key::OF_DATE,
        ValueType::Time => &key::OF_TIME,
        ValueType::Duration => &key::OF_DURATION,
        ValueType::Person => &[key::NAME, key::EMAIL],
        _ => &[],
    }
}

/// The keys that the record has a whole value for, since a second would be an error.
fn given_keys(cursor: &Cursor<'_>, parents: &[&str]) -> Vec<String> {
    let Some(bracket_start) = cursor.outline.bracket_start() else { return Vec::new() };
    let declaration_start = cursor.outline.declaration_start();
    let mut given = Vec::new();
    let head = Span::new(declaration_start, bracket_start).text(cursor.text);
    if parents.is_empty()
        && let Ok(declaration) = parse_declaration(&format!("{head}{{}}"))
    {
        // A block may add to the `recurs` of a pattern.
        let keys = declaration.head().iter().map(|field| field.key.to_string());
        given.extend(keys.filter(|key| key != key::RECURS));
    }
    let text = &cursor.text[declaration_start..];
    let mut outline = Outline::new(text);
    while let Some(part) = outline.next_in_first_declaration() {
        if part.role == Role::Key
            && declaration_start + part.span.start() != cursor.span.start()
            && outline.bracket_start() == Some(bracket_start - declaration_start)
            && outline.path().split_last().is_some_and(|(_, others)| others == parents)
            && !text[part.span.end()..].starts_with('.')
        {
            given.push(part.text.to_owned());
        }
    }
    given
}
