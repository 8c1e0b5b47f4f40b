//! Where each `@name` is declared and used. Enter at [`definition`] and [`references`].

use lsp_types::{Location, ReferenceContext};

use super::document::Document;
use super::outline::{Outline, Part, Role};
use crate::diagnostic::{Source, Span};
use crate::syntax::{Keyword, TokenKind, key};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Usage {
    Declaration,
    Alias,
    /// In an override, or in a field of the user's own.
    Reference,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mention<'a> {
    /// Without the `@`.
    pub(super) name: &'a str,
    /// With the `@`.
    pub(super) span: Span,
    pub(super) usage: Usage,
}

impl<'a> Mention<'a> {
    pub(super) fn at(text: &'a str, offset: usize) -> Option<Self> {
        let (part, outline) = Outline::at(text, offset)?;
        Self::of(part, &outline)
    }

    /// Finds those in declarations with mistakes too, but none in a comment or a string.
    pub(super) fn all_in(source: &'a Source, name: &str) -> Vec<Self> {
        let mut mentions = Vec::new();
        if source.text().contains(&format!("@{name}")) {
            let mut outline = Outline::new(source.text());
            while let Some(part) = outline.next() {
                mentions.extend(Self::of(part, &outline).filter(|mention| mention.name == name));
            }
        }
        mentions
    }

    fn of(part: Part<'a>, outline: &Outline<'a>) -> Option<Self> {
        let name =
            part.text.strip_prefix('@').filter(|name| part.kind == TokenKind::Name && !name.is_empty())?;
        let is_entry = matches!(outline.keyword()?, Keyword::Event | Keyword::Todo);
        let usage = match (part.role, outline.path()) {
            (Role::Head, _) | (Role::Value, [key::NAME]) if is_entry => Usage::Declaration,
            (Role::Value, [key::ALIAS]) if is_entry => Usage::Alias,
            (Role::Head | Role::Value, _) => Usage::Reference,
            _ => return None,
        };
        Some(Self { name, span: part.span, usage })
    }
}

/// A former name leads to the `alias` that keeps it.
pub(super) fn definition(document: &Document<'_>, offset: usize) -> Option<Vec<Location>> {
    locations(document, offset, |usage| usage != Usage::Reference)
}

pub(super) fn references(
    document: &Document<'_>,
    offset: usize,
    context: &ReferenceContext,
) -> Option<Vec<Location>> {
    locations(document, offset, |usage| context.include_declaration || usage == Usage::Reference)
}

fn locations(
    document: &Document<'_>,
    offset: usize,
    is_wanted: impl Fn(Usage) -> bool,
) -> Option<Vec<Location>> {
    let name = Mention::at(document.text(), offset)?.name;
    let mut locations = Vec::new();
    for source in document.calendar().sources() {
        let mut mentions = Mention::all_in(source, name);
        mentions.retain(|mention| is_wanted(mention.usage));
        if !mentions.is_empty() {
            let (uri, positions) = (document.folder.uri(source), document.folder.positions(source));
            let locate =
                |mention: Mention<'_>| Location { uri: uri.clone(), range: positions.range(mention.span) };
            locations.extend(mentions.into_iter().map(locate));
        }
    }
    Some(locations)
}
