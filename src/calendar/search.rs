//! Finding entries by their words.

use chrono::{NaiveDate, NaiveDateTime};
use memchr::memmem::Finder;

use super::compiled_file::CompiledFile;
use super::text_index::{TextIndex, fold};
use super::{Calendar, DeclarationIndex, EntryRef};
use crate::time::{DateRange, LAST_DAY};

/// An entry or changed occurrence that mentions the text. Cheap to make: no zone is applied yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SearchHit<'a> {
    pub(crate) item: EntryRef<'a>,
    pub(crate) instance: Option<NaiveDateTime>,
    /// On its own clock.
    pub(crate) start: Option<NaiveDateTime>,
}

impl CompiledFile {
    fn words(&self) -> &TextIndex {
        self.text_index.get_or_init(|| TextIndex::of(&self.entries))
    }
}

impl Calendar {
    /// Does now what the first search would have to.
    pub(crate) fn prepare_search(&self) {
        self.units.iter().for_each(|unit| _ = unit.words());
        self.links.changes.values().for_each(|changes| _ = changes.words());
    }

    /// Visits what mentions the text, ignoring case and accents. A series stands at its next occurrence,
    /// or at its last if it is over; where only overrides mention the text, those occurrences are the hits.
    pub(crate) fn search<'a>(&'a self, text: &str, today: NaiveDate, mut visit: impl FnMut(SearchHit<'a>)) {
        let folded = fold(text);
        let finder = Finder::new(&folded);
        for (file, unit) in self.units.iter().enumerate() {
            let mut unmatched = Vec::new();
            let mut named = unit.named.iter().copied().peekable();
            let mut series = unit.series.iter().map(|&(index, _)| index).peekable();
            for (index, start) in unit.words().matches(&finder) {
                unmatched.extend(
                    std::iter::from_fn(|| named.next_if(|&own| own <= index)).filter(|&own| own < index),
                );
                let is_series =
                    std::iter::from_fn(|| series.next_if(|&own| own <= index)).last() == Some(index);
                let Some(item) = self.item(DeclarationIndex { file, index }) else { continue };
                let instance = is_series.then(|| nearest_instance(item, today)).flatten();
                visit(SearchHit { item, instance, start: instance.or(start) });
            }
            for item in unmatched
                .into_iter()
                .chain(named)
                .filter_map(|index| self.item(DeclarationIndex { file, index }))
            {
                let Some(changes) = item.changes() else { continue };
                for (index, start) in changes.words().matches(&finder) {
                    visit(SearchHit { item, instance: Some(changes.exceptions[index].instance), start });
                }
            }
        }
    }
}

fn nearest_instance(item: EntryRef<'_>, today: NaiveDate) -> Option<NaiveDateTime> {
    let series = item.series.as_ref()?;
    series.instances(DateRange::new(today, LAST_DAY)).next().or_else(|| series.latest_until(today))
}
