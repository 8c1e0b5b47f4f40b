//! The declarations of one file, and a search for entries in all. Enter at [`in_document`] and [`in_workspace`].

use std::collections::HashMap;

use chrono::NaiveDate;
use lsp_types::{
    BaseSymbolInformation, DocumentSymbol, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind,
};

use super::document::Document;
use super::folders::Folders;
use crate::calendar::{EntryRef, fold};
use crate::diagnostic::{Span, printable};
use crate::syntax::{Declaration, Keyword, Parsed, Parser, key};
use crate::time::DateExt;
use crate::workspace::Settings;

/// An editor asks again as the query grows.
const MAX_MATCHES: usize = 200;

pub(super) fn in_document(document: &Document<'_>) -> DocumentSymbolResponse {
    let symbols = Parser::new(document.text()).filter_map(|parsed| match parsed {
        Parsed::Valid(declaration) | Parsed::Recovered(declaration) => {
            Some(symbol_of(document, &declaration))
        }
        Parsed::Failed(_) => None,
    });
    if document.folder.client.takes_document_symbols {
        return DocumentSymbolResponse::DocumentSymbolList(symbols.collect());
    }
    let uri = document.folder.uri(document.source);
    let flat = symbols.map(|symbol| {
        information(symbol.name, symbol.kind, None, Location { uri: uri.clone(), range: symbol.range })
    });
    DocumentSymbolResponse::SymbolInformationList(flat.collect())
}

#[expect(deprecated, reason = "the protocol's struct has the field")]
fn symbol_of(document: &Document<'_>, declaration: &Declaration) -> DocumentSymbol {
    let field = |key: &str| declaration.fields.iter().find(|field| field.key == key);
    let written = |key: &str| field(key).map(|field| field.node.span.text(document.text()));
    let keyword = declaration.keyword.as_str();
    let title = field(key::TITLE).map(|title| title.value().display_text());
    let name = match declaration.keyword {
        Keyword::Override => label(&[Some(keyword), written(key::NAME), written(key::INSTANCE)], keyword),
        _ => label(&[title.as_deref(), written(key::NAME)], keyword),
    };
    let pattern = written(key::RECURS).filter(|text| text.starts_with("every"));
    let when = label(&[pattern, written(key::DATE), written(key::DUE), written(key::START)], "");
    let start = declaration.span.start();
    DocumentSymbol {
        name,
        detail: Some(when).filter(|when| !when.is_empty()),
        kind: kind_of(declaration.keyword),
        tags: None,
        deprecated: None,
        selection_range: document.positions.range(Span::new(start, start + keyword.len())),
        range: document.positions.range(declaration.span),
        children: None,
    }
}

/// The entries whose title or `@name` has every word of the query, those nearest to today first.
pub(super) fn in_workspace(folders: &Folders, query: &str, settings: &Settings) -> Vec<SymbolInformation> {
    let query = fold(query);
    let label_of = |entry: EntryRef<'_>| {
        let name = entry.name().map(|name| format!("@{name}"));
        label(&[Some(&entry.title), name.as_deref()], entry.kind.as_str())
    };
    let mut matches: Vec<_> = folders
        .iter()
        .flat_map(|folder| folder.calendar.entries().map(move |entry| (folder, entry)))
        .filter(|&(_, entry)| {
            let label = fold(&label_of(entry));
            query.split_whitespace().all(|word| label.contains(word))
        })
        .collect();
    let today = settings.now().date();
    matches.sort_by_cached_key(|&(_, entry)| day_of_one_off(entry).map(|day| day.days_since(today).abs()));

    let mut positions_by_file = HashMap::new();
    let symbols = matches.into_iter().take(MAX_MATCHES).map(|(folder, entry)| {
        let source = entry.source();
        let positions =
            positions_by_file.entry(folder.uri(source)).or_insert_with(|| folder.positions(source));
        let location = Location { uri: folder.uri(source), range: positions.range(entry.span) };
        let when = match &entry.series {
            Some(series) => Some(series.in_words(false)),
            None => entry.timing.date.map(|day| day.to_string()),
        };
        information(label_of(entry), kind_of(entry.kind.keyword()), when, location)
    });
    symbols.collect()
}

fn day_of_one_off(entry: EntryRef<'_>) -> Option<NaiveDate> {
    entry.timing.date.filter(|_| entry.series.is_none())
}

/// The words on one line. The protocol forbids a blank name, hence the fallback.
fn label(words: &[Option<&str>], fallback: &str) -> String {
    let words: Vec<&str> = words.iter().flatten().flat_map(|text| text.split_whitespace()).collect();
    if words.is_empty() { fallback.to_owned() } else { printable(&words.join(" ")).into_owned() }
}

fn kind_of(keyword: Keyword) -> SymbolKind {
    match keyword {
        Keyword::Event => SymbolKind::Event,
        Keyword::Todo => SymbolKind::Boolean,
        Keyword::Override => SymbolKind::Property,
        Keyword::Defaults => SymbolKind::Struct,
        Keyword::Calendar => SymbolKind::Module,
    }
}

#[expect(deprecated, reason = "the protocol's struct has the field")]
fn information(
    name: String,
    kind: SymbolKind,
    container_name: Option<String>,
    location: Location,
) -> SymbolInformation {
    let base_symbol_information = BaseSymbolInformation { name, kind, tags: None, container_name };
    SymbolInformation { deprecated: None, location, base_symbol_information }
}
