//! Building a rival: the entries in which another version of some files differs. Enter at [`Comparison::of`].

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ConflictMark, Conflicts, GitConflict};
use crate::calendar::compiled_file::CompiledFile;
use crate::calendar::link::Links;
use crate::calendar::{Calendar, DeclarationIndex, Entry, EntryRef, Override, Signature};
use crate::diagnostic::FileName;

/// What makes a calendar a rival.
#[derive(Debug)]
pub(in crate::calendar) struct Rivalry {
    pub(super) mark: ConflictMark,
    /// The calendar itself, and then the rivals before this one. What they show, this one does not show again.
    pub(super) earlier: Vec<Calendar>,
    pub(super) in_git: Arc<[GitConflict]>,
}

/// The entries of a calendar. Two that say the same have one signature, whatever their files and identities.
pub(super) struct EntriesBySignature<'a>(FxHashMap<Signature<'a>, Vec<EntryRef<'a>>>);

impl<'a> EntriesBySignature<'a> {
    pub(super) fn of(entries: impl Iterator<Item = EntryRef<'a>>) -> Self {
        let mut table: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for entry in entries {
            table.entry(Signature::of(entry.entry())).or_default().push(entry);
        }
        Self(table)
    }

    /// Whether one of them says the same, with the same overrides.
    fn has_equal(&self, entry: EntryRef<'a>) -> bool {
        let alike = self.0.get(&Signature::of(entry.entry()));
        alike
            .into_iter()
            .flatten()
            .any(|&other| has_same_fields(entry, other) && has_same_overrides(entry, other))
    }
}

pub(super) fn has_same_fields(a: EntryRef<'_>, b: EntryRef<'_>) -> bool {
    let is_same_text = a.text_as_read() == b.text_as_read() && a.defaults() == b.defaults();
    is_same_text || (a.kind == b.kind && a.fields() == b.fields())
}

pub(super) fn is_same_override(a: &Override, b: &Override) -> bool {
    a.name == b.name && a.selector == b.selector && a.patch == b.patch
}

/// Only among the overrides of one day does the order matter.
fn has_same_overrides(a: EntryRef<'_>, b: EntryRef<'_>) -> bool {
    fn by_day(entry: EntryRef<'_>) -> Vec<&Override> {
        let mut overrides: Vec<&Override> = entry.overrides().map(|(_, declared)| declared).collect();
        overrides.sort_by_key(|declared| declared.selector.date());
        overrides
    }
    let (a, b) = (by_day(a), by_day(b));
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same_override(a, b))
}

/// Another version of some files, linked with the series and overrides that it shares with the other files.
pub(super) struct Comparison<'a> {
    calendar: &'a Calendar,
    pub(super) other: Calendar,
    versions: Vec<FileName>,
    /// Every name that either version of the files declares or overrides.
    names: FxHashSet<String>,
}

impl<'a> Comparison<'a> {
    /// A version replaces the file of its name. A copy has a name of its own, so it is laid over the original:
    /// an override that only the original has still applies, and makes no difference.
    pub(super) fn of(calendar: &'a Calendar, versions: Vec<Arc<CompiledFile>>) -> Self {
        let version_names: Vec<FileName> = versions.iter().map(|file| file.source.name.clone()).collect();
        let (replaced, others): (Vec<_>, Vec<_>) =
            calendar.files.iter().partition(|file| version_names.contains(&file.source.name));
        let names: FxHashSet<String> = (versions.iter().chain(replaced))
            .flat_map(|file| declared_names(file).chain(file.overrides.iter().map(|each| each.name.as_str())))
            .map(str::to_owned)
            .collect();

        let declared: FxHashSet<&str> = versions.iter().flat_map(|file| declared_names(file)).collect();
        let copies = versions.iter().filter(|file| super::original_of(&file.source.name).is_some());
        let overridden_in_copy: FxHashSet<_> =
            copies.flat_map(|file| &file.overrides).map(|each| (&each.name, each.selector.date())).collect();
        let is_shared_entry = |_, entry: &Entry| {
            entry.name().is_some_and(|name| names.contains(name))
                && !names_of(entry).any(|name| declared.contains(name))
        };
        let is_shared_override = |each: &Override| {
            names.contains(each.name.as_str())
                && !overridden_in_copy.contains(&(&each.name, each.selector.date()))
        };
        let shared = others.iter().filter(|file| !file.named.is_empty() || !file.overrides.is_empty());
        let mut files: Vec<_> =
            shared.map(|file| Arc::new(file.subset(is_shared_entry, is_shared_override))).collect();
        files.extend(versions);
        files.sort_by(|a, b| a.source.name.cmp(&b.source.name));
        Self { calendar, other: linked(calendar, files), versions: version_names, names }
    }

    /// The calendar's entries that the other version lacks, or has otherwise.
    pub(super) fn disputed_entries(&self) -> Vec<DeclarationIndex> {
        let others = EntriesBySignature::of(self.other.entries());
        let is_concerned = |entry: &EntryRef<'_>| {
            self.versions.contains(&entry.source().name)
                || entry.name().is_some_and(|name| self.names.contains(name))
        };
        let concerned = self.calendar.entries().filter(is_concerned);
        concerned.filter(|&entry| !others.has_equal(entry)).map(|entry| entry.index).collect()
    }

    /// The other version's entries that are not among `own`, which are the calendar's, nor in an earlier rival.
    pub(super) fn rival(
        &self,
        own: &EntriesBySignature<'_>,
        found: &Conflicts,
        mark: ConflictMark,
    ) -> Calendar {
        let earlier = &found.rivals;
        let in_rivals = EntriesBySignature::of(earlier.iter().flat_map(Calendar::entries));
        let is_new = |&entry: &EntryRef<'_>| !own.has_equal(entry) && !in_rivals.has_equal(entry);
        let new_entries: Vec<EntryRef<'_>> = self.other.entries().filter(is_new).collect();
        let indices: FxHashSet<DeclarationIndex> = new_entries.iter().map(|entry| entry.index).collect();
        let names: FxHashSet<&str> = new_entries.iter().filter_map(|entry| entry.entry().name()).collect();
        let files = self.other.files.iter().enumerate().map(|(file, compiled)| {
            Arc::new(compiled.subset(
                |index, _| indices.contains(&DeclarationIndex { file, index }),
                |each| names.contains(each.name.as_str()),
            ))
        });
        let earlier = [self.calendar].into_iter().chain(earlier).cloned().collect();
        Calendar {
            rivalry: Some(Arc::new(Rivalry { mark, earlier, in_git: Arc::clone(&found.in_git) })),
            ..linked(self.calendar, files.collect())
        }
    }
}

/// A calendar of these files, with the header of the given one.
fn linked(calendar: &Calendar, files: Vec<Arc<CompiledFile>>) -> Calendar {
    Calendar { links: Arc::new(Links::new(&files, None)), files, ..calendar.clone() }
}

fn names_of(entry: &Entry) -> impl Iterator<Item = &str> {
    entry.name().into_iter().chain(entry.details().alias.as_deref())
}

fn declared_names(file: &CompiledFile) -> impl Iterator<Item = &str> {
    file.named.iter().flat_map(|&index| names_of(&file.entries[index]))
}
