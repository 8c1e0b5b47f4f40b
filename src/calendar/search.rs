//! Finding entries by the text in them. Enter at [`Calendar::search`].

use std::iter::Peekable;

use chrono::{NaiveDate, NaiveDateTime};

use super::text_index::{SearchWords, TextMatch};
use super::{Calendar, DeclarationIndex, EntryRef};
use crate::time::{DateRange, LAST_DAY};

/// An entry, or one occurrence of it, that contains the text. It is cheap to make, because no zone is applied.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SearchHit<'a> {
    pub(crate) entry_ref: EntryRef<'a>,
    /// The occurrence to show, or `None` for the entry as a whole.
    pub(crate) instance: Option<NaiveDateTime>,
    /// A wall time in the entry's zone, by which hits can be ranked.
    pub(crate) start: Option<NaiveDateTime>,
}

impl Calendar {
    /// Builds the text indexes now, so that the first search does not have to.
    pub(crate) fn prepare_search(&self) {
        for file in &self.files {
            file.text_index();
        }
        for overrides in self.links.overrides.all() {
            overrides.text_index();
        }
    }

    /// Visits everything that contains each word of the text, ignoring case and accents.
    ///
    /// A series is one hit, at its next occurrence from `today` on, or at its last if it is over. If only
    /// overrides contain the text, each occurrence that they change is a hit.
    pub(crate) fn search<'a>(&'a self, text: &str, today: NaiveDate, mut visit: impl FnMut(SearchHit<'a>)) {
        let words = SearchWords::of(text);
        for file in 0..self.files.len() {
            let named_hits = self.search_entries(file, &words, today, &mut visit);
            let named = self.files[file].named.iter().copied();
            let other_named = named.filter(|index| named_hits.binary_search(index).is_err());
            for entry in self.entries_in(file, other_named) {
                search_modified_instances(entry, &words, &mut visit);
            }
        }
    }

    /// Visits the file's entries that contain the text, and returns the indices of the named ones among them.
    fn search_entries<'a>(
        &'a self,
        file: usize,
        words: &SearchWords,
        today: NaiveDate,
        visit: &mut impl FnMut(SearchHit<'a>),
    ) -> Vec<usize> {
        let compiled = &self.files[file];
        // A short text matches most entries. Walking these lists beside the matches is faster than reading each entry.
        let mut named_indices = compiled.named.iter().copied().peekable();
        let mut series_indices = compiled.series.iter().map(|series| series.index).peekable();
        let mut named_hits = Vec::new();
        for TextMatch { index, start } in compiled.text_index().matches(words) {
            if advance_to(&mut named_indices, index) {
                named_hits.push(index);
            }
            let Some(entry) = self.entry_by_index(DeclarationIndex { file, index }) else { continue };
            let is_series = advance_to(&mut series_indices, index);
            let instance = if is_series { next_or_last_instance(entry, today) } else { None };
            visit(SearchHit { entry_ref: entry, instance, start: instance.or(start) });
        }
        named_hits
    }
}

fn search_modified_instances<'a>(
    entry: EntryRef<'a>,
    words: &SearchWords,
    visit: &mut impl FnMut(SearchHit<'a>),
) {
    let Some(overrides) = entry.linked_overrides() else { return };
    for TextMatch { index, start } in overrides.text_index().matches(words) {
        visit(SearchHit {
            entry_ref: entry,
            instance: Some(overrides.modified_instances[index].instance),
            start,
        });
    }
}

/// Skips the indices below `wanted`, and tells whether `wanted` is the next one.
fn advance_to(ascending: &mut Peekable<impl Iterator<Item = usize>>, wanted: usize) -> bool {
    while ascending.next_if(|&index| index < wanted).is_some() {}
    ascending.peek() == Some(&wanted)
}

fn next_or_last_instance(entry: EntryRef<'_>, today: NaiveDate) -> Option<NaiveDateTime> {
    let series = entry.series.as_ref()?;
    series.instances(DateRange::new(today, LAST_DAY)).next().or_else(|| series.latest_until(today))
}
