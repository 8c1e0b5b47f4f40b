//! Names for series.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::Refusal;
use super::lines::newline;
use super::rewrite::rewrite;
use crate::calendar::{Calendar, EntryRef, Identity};
use crate::syntax::{Record, Value, key, parse_literal};

const LONGEST: usize = 24;

/// Hands out names that are free in a calendar, each once.
#[derive(Default)]
pub(crate) struct Namer {
    /// For each name that is handed out, the next number to try after it.
    given: FxHashMap<String, usize>,
}

impl Namer {
    pub(crate) fn for_title(&mut self, title: &str, calendar: &Calendar) -> String {
        let stem = slug(title);
        let mut number = self.given.get(&stem).copied().unwrap_or(1);
        let name = loop {
            let name = if number == 1 { stem.clone() } else { format!("{stem}-{number}") };
            number += 1;
            if !self.given.contains_key(&name) && !calendar.is_name_taken(&name) {
                break name;
            }
        };
        self.given.insert(name.clone(), 2);
        self.given.insert(stem, number);
        name
    }

    /// The name without the number that a split has given it.
    pub(crate) fn stem(name: &str) -> &str {
        match name.rsplit_once('-') {
            Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
            _ => name,
        }
    }

    /// For the second half of a split series: `class` gives `class-2`, and that `class-3`.
    pub(super) fn after(name: &str, calendar: &Calendar) -> String {
        let stem = Self::stem(name);
        (2..)
            .map(|number| format!("{stem}-{number}"))
            .find(|name| !calendar.is_name_taken(name))
            .unwrap_or_default()
    }
}

fn slug(title: &str) -> String {
    let kept = |c: &char| !unicode_normalization::char::is_combining_mark(*c) && !matches!(c, '\'' | '’');
    let plain: String =
        title.nfkd().filter(kept).take(200).collect::<String>().to_lowercase().replace('ß', "ss");
    let mut slug = String::new();
    for word in plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
        if !slug.is_empty() && slug.len() + word.len() >= LONGEST {
            break;
        }
        slug.extend([if slug.is_empty() { "" } else { "-" }, &word[..word.len().min(LONGEST)]]);
    }
    match slug.chars().next() {
        None => "entry".to_owned(),
        Some('0'..='9') => format!("entry-{slug}"),
        Some(_) => slug,
    }
}

/// The `alias` that keeps this identity.
pub(crate) fn alias_for(identity: &Identity) -> Value {
    parse_literal(&format!("@{identity}")).unwrap_or_else(|| Value::text(&identity.to_string()))
}

impl super::Draft<'_> {
    /// The entry's name. If it has none it gains one, and an alias that keeps its UID.
    pub(crate) fn name(&mut self, item: EntryRef<'_>, namer: &mut Namer) -> Result<String, Refusal> {
        if let Some(name) = item.name() {
            return Ok(name.to_owned());
        }
        let name = namer.for_title(&item.title, item.calendar);
        let wanted = item
            .written()
            .with(key::NAME, Value::Name(name.as_str().into()))
            .with(key::ALIAS, alias_for(&item.identity()));
        self.restate(item, &wanted)?;
        Ok(name)
    }

    /// Makes the entry's declaration have these fields.
    pub(super) fn restate(&mut self, item: EntryRef<'_>, wanted: &Record) -> Result<(), Refusal> {
        let text = rewrite(item.text(), wanted, newline(item.source().text()))?;
        self.replace(item.source(), item.span, text);
        Ok(())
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
