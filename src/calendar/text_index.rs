//! The words of a file's entries in one piece, which a search can scan between two keystrokes.

use chrono::NaiveDateTime;
use memchr::memmem::Finder;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Entry;
use crate::syntax::Value;

/// Stands between two texts, so that no match spans both.
const SEPARATOR: char = '\0';

#[derive(Debug, Default)]
pub(super) struct TextIndex {
    folded: String,
    /// For each entry, where its texts end; and its start, which saves a search from fetching the entry.
    entries: Vec<(usize, Option<NaiveDateTime>)>,
}

impl TextIndex {
    pub(super) fn of<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Self {
        let mut index = Self::default();
        for entry in entries {
            let details = entry.details();
            let texts = [&details.name, &details.location, &details.description, &details.url];
            for text in texts.into_iter().flatten().chain(&details.tags).chain([&entry.title]) {
                index.add(text);
            }
            details.unknown.fields.iter().for_each(|field| index.add_value(field.value()));
            index.entries.push((index.folded.len(), entry.timing.start()));
        }
        index.folded.shrink_to_fit();
        index
    }

    fn add(&mut self, text: &str) {
        fold_into(&mut self.folded, text);
        self.folded.push(SEPARATOR);
    }

    fn add_value(&mut self, value: &Value) {
        match value {
            Value::Record(record) => record.fields.iter().for_each(|field| self.add_value(field.value())),
            Value::List(_) => value.each().for_each(|item| self.add_value(item)),
            other => other.as_str().into_iter().for_each(|text| self.add(text)),
        }
    }

    /// The index and start of each entry that has the folded text, in order.
    pub(super) fn matches(
        &self,
        finder: &Finder<'_>,
    ) -> impl Iterator<Item = (usize, Option<NaiveDateTime>)> {
        let (mut rest, mut offset) = (self.entries.iter().enumerate(), 0);
        std::iter::from_fn(move || {
            let found = offset + finder.find(self.folded.as_bytes().get(offset..)?)?;
            let (index, &(end, start)) = rest.find(|&(_, &(end, _))| end > found)?;
            offset = end;
            Some((index, start))
        })
    }
}

/// The text without its case, accents and choice of Unicode normal form.
pub(crate) fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    fold_into(&mut folded, text);
    folded
}

fn fold_into(folded: &mut String, text: &str) {
    if text.is_ascii() {
        let start = folded.len();
        folded.push_str(text);
        return folded[start..].make_ascii_lowercase();
    }
    for c in text.nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase) {
        // These letters have no decomposition.
        match c {
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' => folded.push('d'),
            'ı' => folded.push('i'),
            'ς' => folded.push('σ'),
            '’' => folded.push('\''),
            other => folded.push(other),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::fold;

    #[test]
    fn case_accents_and_normal_form_do_not_matter() {
        let alike = [("cafe", "CAFÉ"), ("caf\u{e9}", "Cafe\u{301}"), ("STRASSE", "Straße"), ("lodz", "Łódź")];
        for (one, other) in alike {
            assert_eq!(fold(one), fold(other));
        }
        assert_ne!(fold("cafes"), fold("café"));
    }
}
