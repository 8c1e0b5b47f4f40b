//! Finding a calendar's entries: all of them, or by date, name, identity or position in a file.

use compact_str::format_compact;

use super::link::is_name;
use super::{Calendar, DeclarationIndex, EntryRef, Identity, Override, Signature};
use crate::diagnostic::{FileName, Source};
use crate::time::DateRange;

impl Calendar {
    /// The entry at an index from this version of the calendar, or `None` if linking rejected it
    /// because its name was taken.
    pub(crate) fn entry_by_index(&self, index: DeclarationIndex) -> Option<EntryRef<'_>> {
        if self.links.names.is_rejected(index) { None } else { Some(EntryRef { calendar: self, index }) }
    }

    /// The entries at these indices within one file.
    pub(super) fn entries_in(
        &self,
        file: usize,
        indices: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = EntryRef<'_>> {
        indices.filter_map(move |index| self.entry_by_index(DeclarationIndex { file, index }))
    }

    /// Every valid entry, in file-name order and then line order.
    pub(crate) fn entries(&self) -> impl Iterator<Item = EntryRef<'_>> {
        (0..self.files.len()).flat_map(move |file| self.entries_in(file, 0..self.files[file].entries.len()))
    }

    pub(crate) fn entries_in_file<'a>(
        &'a self,
        name: &FileName,
    ) -> impl Iterator<Item = EntryRef<'a>> + use<'a> {
        let file = self.file_index(name).into_iter();
        file.flat_map(move |file| self.entries_in(file, 0..self.files[file].entries.len()))
    }

    /// Each with its source, whether or not it has an effect.
    pub(crate) fn overrides_in_file<'a>(
        &'a self,
        name: &FileName,
    ) -> impl Iterator<Item = (&'a Source, &'a Override)> + use<'a> {
        let file = self.file(name).into_iter();
        file.flat_map(|file| file.overrides.iter().map(move |declared| (&*file.source, declared)))
    }

    pub(crate) fn todo_entries(&self) -> impl Iterator<Item = EntryRef<'_>> {
        (0..self.files.len())
            .flat_map(move |file| self.entries_in(file, self.files[file].todos.iter().copied()))
    }

    /// Every entry that touches these days in its own zone, and perhaps some that do not.
    pub(crate) fn entries_around(&self, range: DateRange) -> impl Iterator<Item = EntryRef<'_>> {
        (0..self.files.len()).flat_map(move |file| {
            // An override can move a one-off anywhere, so those with one are always included.
            let indices = self
                .plain_one_offs_around(file, range)
                .chain(self.series_around(file, range))
                .chain(self.links.overrides.overridden_one_offs_in(file));
            self.entries_in(file, indices)
        })
    }

    /// The indices of the file's one-offs that may touch the range and have no override.
    fn plain_one_offs_around(&self, file: usize, range: DateRange) -> impl Iterator<Item = usize> {
        let compiled = &self.files[file];
        let possible_starts = range.widened(compiled.max_one_off_days, 0);
        let candidates = match compiled.one_off_starts {
            Some(starts) if starts.overlaps(possible_starts) => &compiled.entries[..],
            _ => &[],
        };
        (0..candidates.len()).filter(move |&index| {
            let entry = &candidates[index];
            entry.timing.date.is_some_and(|date| possible_starts.contains(date))
                && entry.series.is_none()
                && entry.timing.covered_days().is_some_and(|covered| covered.overlaps(range))
                && !self.links.overrides.is_overridden_one_off(DeclarationIndex { file, index })
        })
    }

    /// The indices of the file's series that may touch the range, if only through an override.
    fn series_around(&self, file: usize, range: DateRange) -> impl Iterator<Item = usize> {
        let is_moved_into_range = move |index: usize| {
            let overrides = self.links.overrides.of(DeclarationIndex { file, index });
            overrides.is_some_and(|overrides| overrides.modified_instances_around(range).next().is_some())
        };
        let all_series = self.files[file].series.iter();
        all_series
            .filter(move |series| series.bounds.overlaps(range) || is_moved_into_range(series.index))
            .map(|series| series.index)
    }

    /// The entry with this name or alias.
    pub(crate) fn entry_named(&self, name: &str) -> Option<EntryRef<'_>> {
        self.entry_by_index(self.links.names.owner_of(name)?)
    }

    /// Every name, and every alias that is a former name.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.links.names.names_and_aliases().filter(|name| is_name(name))
    }

    /// Whether anything uses the name, even an entry with an error or an override without an entry.
    pub(crate) fn is_name_taken(&self, name: &str) -> bool {
        let is_owned = self.with_rivals().any(|version| version.links.names.owner_of(name).is_some());
        let is_unloaded =
            || self.files.iter().flat_map(|file| &file.unloaded_names).any(|other| other == name);
        // The error for an override without an entry points at its `@name`.
        let is_unresolved = || {
            self.links.problems.iter().any(|problem| {
                problem.diagnostic.span.text(problem.source.text()).strip_prefix('@') == Some(name)
            })
        };
        is_owned || is_unloaded() || is_unresolved()
    }

    /// The entry with this identity, which may come from another version of the calendar.
    pub(crate) fn find(&self, identity: &Identity) -> Option<EntryRef<'_>> {
        let has_identity = |entry: &EntryRef<'_>| entry.identity() == *identity;
        match identity {
            Identity::Name(name) => self.entry_named(name).filter(has_identity),
            Identity::Signature { signature, .. } => {
                // An entry that has gained a name keeps its old identity as an alias.
                let by_alias = self.entry_named(&format_compact!("{identity}"));
                by_alias.into_iter().chain(self.unnamed_entries_like(signature)).find(has_identity)
            }
        }
    }

    /// The unnamed entries that share the signature's [collision hash](Signature::collision_hash).
    fn unnamed_entries_like(&self, signature: &Signature<'_>) -> impl Iterator<Item = EntryRef<'_>> {
        let (hash, date) = (signature.collision_hash(), signature.date);
        let may_have_date = move |&file: &usize| {
            let compiled = &self.files[file];
            let Some(date) = date else { return true };
            !compiled.series.is_empty() || compiled.one_off_starts.is_some_and(|starts| starts.contains(date))
        };
        (0..self.files.len()).filter(may_have_date).flat_map(move |file| {
            let alike = self.files[file].unnamed.iter().filter(move |unnamed| unnamed.collision_hash == hash);
            self.entries_in(file, alike.map(|unnamed| unnamed.index))
        })
    }

    /// The entry whose declaration covers this byte offset of the file.
    pub(crate) fn entry_at(&self, name: &FileName, offset: usize) -> Option<EntryRef<'_>> {
        let file = self.file_index(name)?;
        let entries = &self.files[file].entries;
        let index = entries.partition_point(|entry| entry.span.end() <= offset);
        if entries.get(index)?.span.start() > offset {
            return None;
        }
        self.entry_by_index(DeclarationIndex { file, index })
    }
}
