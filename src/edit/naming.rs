//! Choosing names for series, and keeping an entry's UID when it is renamed or moved.
//!
//! A UID is derived from the entry's identity. That is its `alias` if it has one, else its `name`, else its
//! *signature*: its date, time and title. An edit that would change the identity therefore writes the old one
//! into `alias`. Enter at [`Namer::for_title`] and [`keep_identity`].

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::draft::Draft;
use super::lines::newline;
use super::refusal::Refusal;
use super::rewrite::rewrite;
use crate::calendar::{Calendar, Entry, EntryRef, Identity};
use crate::syntax::{Record, Value, key, parse_literal};

const MAX_SLUG_LENGTH: usize = 24;
/// Only so much of a title is read for its slug.
const MAX_TITLE_CHARS: usize = 200;

/// Hands out names that are free in a calendar, each once.
#[derive(Default)]
pub(crate) struct Namer {
    /// For each name that is handed out, the next number to try after it. Remembering that keeps an import of
    /// many equal titles linear.
    next_numbers: FxHashMap<String, usize>,
}

impl Namer {
    /// `Team lunch` gives `team-lunch` or, if that is taken, `team-lunch-2`.
    pub(crate) fn for_title(&mut self, title: &str, calendar: &Calendar) -> String {
        let stem = slug(title);
        let mut number = self.next_numbers.get(&stem).copied().unwrap_or(1);
        let name = loop {
            let name = if number == 1 { stem.clone() } else { format!("{stem}-{number}") };
            number += 1;
            if !self.next_numbers.contains_key(&name) && !calendar.is_name_taken(&name) {
                break name;
            }
        };
        self.next_numbers.insert(name.clone(), 2);
        self.next_numbers.insert(stem, number);
        name
    }

    /// The name without a number at its end: `class-2` gives `class`.
    pub(crate) fn stem(name: &str) -> &str {
        match name.rsplit_once('-') {
            Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
            _ => name,
        }
    }

    /// The first free name with the same stem: `class` gives `class-2`, and that gives `class-3`.
    pub(super) fn next_numbered(name: &str, calendar: &Calendar) -> String {
        let stem = Self::stem(name);
        (2..)
            .map(|number| format!("{stem}-{number}"))
            .find(|name| !calendar.is_name_taken(name))
            .unwrap_or_default()
    }
}

/// A valid name made of the title's first words, in lower-case ASCII and joined by hyphens.
fn slug(title: &str) -> String {
    let is_accent_or_apostrophe = |c: char| is_combining_mark(c) || matches!(c, '\'' | '’');
    let unaccented: String =
        title.nfkd().filter(|&c| !is_accent_or_apostrophe(c)).take(MAX_TITLE_CHARS).collect();
    let plain = unaccented.to_lowercase().replace('ß', "ss");
    let mut slug = String::new();
    for word in plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
        if !slug.is_empty() {
            if slug.len() + word.len() >= MAX_SLUG_LENGTH {
                break;
            }
            slug.push('-');
        }
        slug.push_str(&word[..word.len().min(MAX_SLUG_LENGTH)]);
    }
    match slug.chars().next() {
        None => "entry".to_owned(),
        Some('0'..='9') => format!("entry-{slug}"),
        Some(_) => slug,
    }
}

/// The `alias` that keeps this identity: `@name` for a name, and a quoted text for a signature.
pub(crate) fn alias_for(identity: &Identity) -> Value {
    parse_literal(&format!("@{identity}")).unwrap_or_else(|| Value::text(&identity.to_string()))
}

/// Adds to `new_fields` the alias that keeps the entry's UID, if the change would alter it. Removes the alias
/// if the entry gets its original name back. An unnamed one-off gets no alias, and an alias that the patch
/// itself has changed is left alone.
pub(super) fn keep_identity(entry: EntryRef<'_>, new_entry: &Entry, new_fields: &mut Record) {
    let patch_changes_alias = new_entry.details().alias != entry.details().alias;
    let is_unnamed_one_off = entry.series.is_none() && entry.name().is_none() && new_entry.name().is_none();
    if patch_changes_alias || is_unnamed_one_off {
        return;
    }
    let identity = entry.identity();
    let needs_alias = match new_entry.name() {
        Some(new_name) => new_name != identity.to_string(),
        None => {
            entry.name().is_some()
                || entry.details().alias.is_some()
                || !has_same_signature(&entry, new_entry)
        }
    };
    if needs_alias {
        if !new_fields.has(key::ALIAS) {
            new_fields.set(key::ALIAS, alias_for(&identity));
        }
    } else if new_entry.name() != entry.name() {
        new_fields.remove(key::ALIAS);
    }
}

/// The entry's declaration under another name, with the alias that keeps its UID. Its overrides are left to the
/// caller.
pub(crate) fn renamed_declaration(entry: EntryRef<'_>, new_name: &str) -> Result<String, Refusal> {
    let identity = entry.identity();
    let mut written = entry.written_fields().with(key::NAME, Value::Name(new_name.into()));
    if new_name == identity.to_string() {
        written.remove(key::ALIAS);
    } else if !written.has(key::ALIAS) {
        written.set(key::ALIAS, alias_for(&identity));
    }
    rewrite(entry.text(), &written, newline(entry.source().text()))
}

fn has_same_signature(one: &Entry, other: &Entry) -> bool {
    one.timing.date == other.timing.date && one.timing.time == other.timing.time && one.title == other.title
}

impl Draft<'_> {
    /// The entry's name. If it has none it gains one, and an alias that keeps its UID.
    pub(super) fn ensure_name(&mut self, entry: EntryRef<'_>) -> Result<String, Refusal> {
        if let Some(name) = entry.name() {
            return Ok(name.to_owned());
        }
        let name = Namer::default().for_title(&entry.title, entry.calendar);
        let written = entry
            .written_fields()
            .with(key::NAME, Value::Name(name.as_str().into()))
            .with(key::ALIAS, alias_for(&entry.identity()));
        let text = rewrite(entry.text(), &written, newline(entry.source().text()))?;
        self.replace(entry.source(), entry.span, text);
        Ok(name)
    }
}

#[cfg(test)]
mod tests {
    use super::slug;

    #[test]
    fn titles_become_short_valid_names() {
        let titles =
            ["Mum's birthday", "Café Zürich", "1:1 with Sam", "会議", "Quarterly planning and budget review"];
        assert_eq!(
            titles.map(slug),
            ["mums-birthday", "cafe-zurich", "entry-1-1-with-sam", "entry", "quarterly-planning-and"]
        );
    }
}
