//! Giving an entry another name in all files, while it keeps its UID. Enter at [`rename`].

use lsp_types::{Range, WorkspaceEdit};

use super::document::Document;
use super::names::{Mention, Usage};
use crate::calendar::{Calendar, EntryRef, original_of};
use crate::diagnostic::{FileName, Source, Span, printable};
use crate::edit::{Refusal, renamed_declaration, require_undisputed};
use crate::syntax::{Value, parse_literal};

#[derive(Debug, thiserror::Error)]
pub(super) enum RenameError {
    #[error("there is no `@name` here")]
    NoName,
    #[error("`@{0}` is a former name, from which the entry's UID derives")]
    Alias(String),
    #[error("no entry without errors is named `@{0}`")]
    NoEntry(String),
    #[error("several entries are named `@{0}`, so it is unclear whose the overrides are")]
    SeveralEntries(String),
    #[error("the conflict copy {0} also has this entry; merge or delete the copy first")]
    InConflictCopy(FileName),
    #[error("`{0}` is not a name: use ASCII letters, digits, `-`, `_` and `.`, and start with a letter")]
    InvalidName(String),
    #[error("the name `@{0}` is already taken")]
    Taken(String),
    #[error("{0} may use the name, but cannot be read properly; correct that first")]
    FlawedFile(FileName),
    #[error("the entry would not keep its UID and its overrides, so nothing is renamed")]
    WouldChangeEntry,
    #[error(transparent)]
    Refused(#[from] Refusal),
}

/// Replacements in one file, in ascending order.
type Replacements = Vec<(Span, String)>;

/// The text that the editor offers for editing: the name without its `@`.
pub(super) fn prepare(document: &Document<'_>, offset: usize) -> Result<Option<Range>, RenameError> {
    let Some(mention) = Mention::at(document.text(), offset) else { return Ok(None) };
    entry_named(document.calendar(), mention.name)?;
    Ok(Some(document.positions.range(Span::new(mention.span.start() + "@".len(), mention.span.end()))))
}

pub(super) fn rename(
    document: &Document<'_>,
    offset: usize,
    typed: &str,
) -> Result<WorkspaceEdit, RenameError> {
    let (folder, calendar) = (document.folder, document.calendar());
    let old_name = Mention::at(document.text(), offset).ok_or(RenameError::NoName)?.name;
    let entry = entry_named(calendar, old_name)?;
    let new_name = typed.trim().strip_prefix('@').unwrap_or(typed.trim());
    if !matches!(parse_literal(&format!("@{new_name}")), Some(Value::Name(_))) {
        return Err(RenameError::InvalidName(printable(typed).into_owned()));
    }
    if new_name == old_name {
        return Ok(folder.workspace_edit(Vec::new()));
    }
    if calendar.is_name_taken(new_name) && calendar.entry_named(new_name) != Some(entry) {
        return Err(RenameError::Taken(new_name.to_owned()));
    }

    let mut changes = Vec::new();
    for source in calendar.sources() {
        let replacements = replacements_in(source, entry, old_name, new_name)?;
        if !replacements.is_empty() {
            changes.push((source.as_ref(), replacements));
        }
    }
    let renamed = folder.calendar_with(changes.iter().map(|(source, all)| apply(source, all)).collect());
    let is_intact =
        |new: EntryRef<'_>| new.uid() == entry.uid() && new.overrides().count() == entry.overrides().count();
    if !renamed.entry_named(new_name).is_some_and(is_intact) {
        return Err(RenameError::WouldChangeEntry);
    }

    let edits = changes.into_iter().map(|(source, replacements)| {
        let positions = folder.positions(source);
        (source, replacements.into_iter().map(|(span, text)| positions.replacement(span, text)).collect())
    });
    Ok(folder.workspace_edit(edits.collect()))
}

fn entry_named<'a>(calendar: &'a Calendar, name: &str) -> Result<EntryRef<'a>, RenameError> {
    match calendar.entry_named(name) {
        Some(entry) if entry.name() == Some(name) => {
            require_undisputed(entry)?;
            Ok(entry)
        }
        Some(_) => Err(RenameError::Alias(name.to_owned())),
        None => Err(RenameError::NoEntry(name.to_owned())),
    }
}

fn replacements_in(
    source: &Source,
    entry: EntryRef<'_>,
    old_name: &str,
    new_name: &str,
) -> Result<Replacements, RenameError> {
    let mentions = Mention::all_in(source, old_name);
    if source.is_unread() || (source.read_problem.is_some() && !mentions.is_empty()) {
        return Err(RenameError::FlawedFile(source.name.clone()));
    }
    let holds_entry = source.name == entry.source().name;
    let mut replacements = Vec::new();
    if holds_entry {
        replacements.push((entry.span, renamed_with_own_mentions(entry, old_name, new_name)?));
    }
    for mention in mentions {
        match mention.usage {
            _ if holds_entry && entry.span.range().contains(&mention.span.start()) => {}
            Usage::Reference => replacements.push((mention.span, format!("@{new_name}"))),
            _ if original_of(&source.name).is_some() => {
                return Err(RenameError::InConflictCopy(source.name.clone()));
            }
            Usage::Declaration | Usage::Alias => {
                return Err(RenameError::SeveralEntries(old_name.to_owned()));
            }
        }
    }
    replacements.sort();
    Ok(replacements)
}

/// The entry's declaration, in which a field of the user's own may also use the name.
fn renamed_with_own_mentions(entry: EntryRef<'_>, old_name: &str, new_name: &str) -> Result<String, Refusal> {
    let declaration = Source::new(&entry.source().path, renamed_declaration(entry, new_name)?);
    let mentions = Mention::all_in(&declaration, old_name).into_iter();
    let references = mentions.filter(|mention| mention.usage == Usage::Reference);
    let replacements = references.map(|mention| (mention.span, format!("@{new_name}"))).collect();
    Ok(apply(&declaration, &replacements).text().to_owned())
}

fn apply(source: &Source, replacements: &Replacements) -> Source {
    let (mut text, mut copied) = (String::new(), 0);
    for (span, new_text) in replacements {
        text.extend([Span::new(copied, span.start()).text(source.text()), new_text]);
        copied = span.end();
    }
    text.push_str(Span::new(copied, source.text().len()).text(source.text()));
    Source::new(&source.path, text)
}
