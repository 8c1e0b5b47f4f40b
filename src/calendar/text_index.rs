//! The searchable text of many entries in one string, which can be scanned between two keystrokes.
//! Enter at [`TextIndex::matches`].

use chrono::NaiveDateTime;
use memchr::memmem::Finder;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Entry;
use crate::syntax::Value;

/// Follows each text, so that no match spans two.
const TERMINATOR: char = '\0';

#[derive(Debug, Default)]
pub(super) struct TextIndex {
    /// The texts of all entries, [folded](fold), one after another.
    folded: String,
    entries: Vec<IndexedEntry>,
}

#[derive(Debug)]
struct IndexedEntry {
    /// The offset in `folded` at which this entry's texts end.
    text_end: usize,
    /// A copy of the entry's start, so that ranking a match need not read the entry.
    start: Option<NaiveDateTime>,
}

/// An entry that contains the text.
pub(super) struct TextMatch {
    /// Its position among the entries that the index was built from.
    pub(super) index: usize,
    pub(super) start: Option<NaiveDateTime>,
}

impl TextIndex {
    pub(super) fn of<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Self {
        let mut index = Self::default();
        for entry in entries {
            index.add_entry(entry);
        }
        index.folded.shrink_to_fit();
        index
    }

    fn add_entry(&mut self, entry: &Entry) {
        let details = entry.details();
        let optional_texts = [&details.name, &details.location, &details.description, &details.url];
        for text in optional_texts.into_iter().flatten().chain(&details.tags).chain([&entry.title]) {
            self.add_text(text);
        }
        for field in &details.unchecked_fields.fields {
            self.add_texts_in(field.value());
        }
        self.entries.push(IndexedEntry { text_end: self.folded.len(), start: entry.timing.start() });
    }

    fn add_text(&mut self, text: &str) {
        fold_into(&mut self.folded, text);
        self.folded.push(TERMINATOR);
    }

    fn add_texts_in(&mut self, value: &Value) {
        match value {
            Value::Record(record) => record.fields.iter().for_each(|field| self.add_texts_in(field.value())),
            Value::List(items) => items.iter().for_each(|item| self.add_texts_in(&item.value)),
            Value::Text(text) | Value::Ident(text) => self.add_text(text),
            _ => {}
        }
    }

    /// Each entry that contains all the words, once and in order.
    pub(super) fn matches(&self, words: &SearchWords) -> impl Iterator<Item = TextMatch> {
        let folded = self.folded.as_bytes();
        let (mut index, mut scan_from) = (0, 0);
        std::iter::from_fn(move || {
            loop {
                let offset = scan_from + words.longest.find(folded.get(scan_from..)?)?;
                index += self.entries[index..].iter().position(|entry| entry.text_end > offset)?;
                let entry = &self.entries[index];
                let text_start = self.entries[..index].last().map_or(0, |previous| previous.text_end);
                scan_from = entry.text_end;
                if words.others.iter().all(|word| word.find(&folded[text_start..entry.text_end]).is_some()) {
                    return Some(TextMatch { index, start: entry.start });
                }
            }
        })
    }
}

/// The words of a search, which an entry may have in any of its texts and in any order.
#[derive(Clone, Debug)]
pub(crate) struct SearchWords {
    /// This is looked for first, since it has the fewest matches.
    longest: Finder<'static>,
    others: Vec<Finder<'static>>,
}

impl SearchWords {
    /// Words in double quotes must stand together. A tag may have its `#`.
    pub(crate) fn of(text: &str) -> Self {
        let folded = fold(text);
        let mut words: Vec<&str> = Vec::new();
        for (position, piece) in folded.split('"').enumerate() {
            if position % 2 == 1 {
                words.push(piece);
            } else {
                words.extend(piece.split_whitespace().map(|word| {
                    word.strip_prefix('#').filter(|tag| tag.contains(char::is_alphabetic)).unwrap_or(word)
                }));
            }
        }
        words.sort_by_key(|word| word.len());
        let finder = |word: &str| Finder::new(word).into_owned();
        let longest = finder(words.pop().filter(|word| !word.is_empty()).unwrap_or(&folded));
        Self { longest, others: words.into_iter().map(finder).collect() }
    }

    pub(crate) fn are_in(&self, entry: &Entry) -> bool {
        TextIndex::of([entry]).matches(self).next().is_some()
    }
}

/// Folds the text for comparison: into lower case, without accents, and in one Unicode normal form.
pub(crate) fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    fold_into(&mut folded, text);
    folded
}

fn fold_into(folded: &mut String, text: &str) {
    if text.is_ascii() {
        let start = folded.len();
        folded.push_str(text);
        folded[start..].make_ascii_lowercase();
        return;
    }
    for c in text.nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase) {
        // Unicode does not decompose these characters, but users type them as the plain ones.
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
