use chrono::{NaiveDate, NaiveDateTime};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Occurrence;
use crate::calendar::{Calendar, Entry, Item};
use crate::syntax::Value;
use crate::time::{Days, LAST_DAY, Zone};

/// Text to look for, ignoring case, accents and Unicode normal form.
#[derive(Clone, Debug)]
pub(crate) struct Needle(String);

impl Needle {
    pub(crate) fn new(text: &str) -> Self {
        Self(fold(text))
    }

    pub(crate) fn is_in(&self, text: &str) -> bool {
        if !text.is_ascii() {
            return fold(text).contains(&self.0);
        }
        // Most text is ASCII, and this runs over a whole calendar at every keystroke.
        let (text, needle) = (text.as_bytes(), self.0.as_bytes());
        let Some(&first) = needle.first() else { return true };
        memchr::memchr2_iter(first, first.to_ascii_uppercase(), text).any(|at| {
            text.get(at..at + needle.len()).is_some_and(|window| window.eq_ignore_ascii_case(needle))
        })
    }

    fn is_in_entry(&self, entry: &Entry) -> bool {
        let details = entry.details();
        let texts = [&details.name, &details.location, &details.description, &details.url];
        self.is_in(&entry.title)
            || texts.into_iter().flatten().chain(&details.tags).any(|text| self.is_in(text))
            || details.unknown.fields.iter().any(|field| self.is_in_value(field.value()))
    }

    fn is_in_value(&self, value: &Value) -> bool {
        match value {
            Value::Record(record) => record.fields.iter().any(|field| self.is_in_value(field.value())),
            Value::List(_) => value.each().any(|item| self.is_in_value(item)),
            other => other.as_str().is_some_and(|text| self.is_in(text)),
        }
    }
}

fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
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
    folded
}

/// An entry or changed occurrence that mentions the text. Cheap to make: no zone is applied yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit<'a> {
    item: Item<'a>,
    instance: Option<NaiveDateTime>,
    /// On its own clock.
    pub(crate) start: Option<NaiveDateTime>,
}

impl<'a> Hit<'a> {
    pub(crate) fn occurrence(self, viewer: Zone) -> Occurrence<'a> {
        Occurrence::new(self.item, self.instance, viewer)
    }
}

/// The entries that mention the text, in no particular order. A series stands at its next occurrence,
/// or at its last if it is over; where only overrides mention the text, those occurrences are the hits.
pub(crate) fn search<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    needle: &Needle,
    today: NaiveDate,
) -> Vec<Hit<'a>> {
    let mut hits = Vec::new();
    for item in calendars.into_iter().flat_map(Calendar::items) {
        let entry = item.entry();
        if needle.is_in_entry(entry) {
            let instance = entry.series.as_ref().and_then(|series| {
                series.instances(Days::new(today, LAST_DAY)).next().or_else(|| series.latest_until(today))
            });
            hits.push(Hit { item, instance, start: instance.or(entry.timing.start()) });
        } else {
            let changed = item.exceptions().iter().filter(|exception| needle.is_in_entry(&exception.entry));
            hits.extend(changed.map(|exception| Hit {
                item,
                instance: Some(exception.instance),
                start: exception.entry.timing.start(),
            }));
        }
    }
    hits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_accents_and_normal_form_do_not_matter() {
        for (needle, text) in [
            ("cafe", "CAFÉ Central"),
            ("caf\u{e9}", "Cafe\u{301}"),
            ("É", "e"),
            ("STRASSE", "Hauptstraße"),
            ("lodz", "Łódź"),
        ] {
            assert!(Needle::new(needle).is_in(text), "{needle} in {text}");
        }
        assert!(!Needle::new("cafes").is_in("a cafe"));
    }
}
