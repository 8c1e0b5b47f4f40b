//! An entry seen through its calendar. This is how other modules hold one.

use std::ops::Deref;
use std::sync::Arc;

use chrono::NaiveDateTime;
use uuid::Uuid;

use super::compiled_file::CompiledFile;
use super::link::EntryOverrides;
use super::{
    Calendar, DeclarationIndex, Defaults, Entry, EntryKind, Identity, ModifiedInstance, Override,
    fold_literals, join_due, merge_override, occurrence_base,
};
use crate::diagnostic::Source;
use crate::syntax::{Record, Value, key};
use crate::time::DateRange;

/// An entry together with the calendar that gives it a file, an identity and overrides.
/// It dereferences to the [`Entry`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct EntryRef<'a> {
    pub(crate) calendar: &'a Calendar,
    pub(crate) index: DeclarationIndex,
}

impl PartialEq for EntryRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.calendar, other.calendar) && self.index == other.index
    }
}

impl Deref for EntryRef<'_> {
    type Target = Entry;

    fn deref(&self) -> &Entry {
        self.entry()
    }
}

impl<'a> EntryRef<'a> {
    fn file(self) -> &'a CompiledFile {
        &self.calendar.files[self.index.file]
    }

    /// Unlike dereferencing, this borrows from the calendar and not from `self`.
    pub(crate) fn entry(self) -> &'a Entry {
        self.index.entry_in(&self.calendar.files)
    }

    pub(crate) fn source(self) -> &'a Arc<Source> {
        &self.file().source
    }

    /// The defaults of its file.
    pub(crate) fn defaults(self) -> &'a Defaults {
        &self.file().defaults
    }

    /// The number of the line on which its declaration starts.
    pub(crate) fn line(self) -> usize {
        self.source().line(self.span.start())
    }

    /// The declaration as it is written.
    pub(crate) fn text(self) -> &'a str {
        self.span.text(self.source().text())
    }

    /// Like [`EntryRef::text`], but without the lines of any conflict markers in it and of their other side.
    pub(super) fn text_as_read(self) -> &'a str {
        self.span.text(self.file().text())
    }

    pub(crate) fn identity(self) -> Identity {
        let duplicate_number = self.calendar.links.duplicate_numbers.get(&self.index).copied().unwrap_or(1);
        Identity::of(self.entry(), duplicate_number)
    }

    pub(crate) fn uid(self) -> Uuid {
        self.identity().uid(self.calendar.header.id)
    }

    pub(super) fn linked_overrides(self) -> Option<&'a EntryOverrides> {
        self.calendar.links.overrides.of(self.index)
    }

    /// The occurrences that overrides change, ascending by instance.
    pub(crate) fn modified_instances(self) -> &'a [ModifiedInstance] {
        self.linked_overrides().map_or(&[], |linked| &linked.modified_instances)
    }

    /// Those modified instances that, as they are now, may touch these days in their own zones.
    pub(crate) fn modified_instances_around(
        self,
        range: DateRange,
    ) -> impl Iterator<Item = &'a ModifiedInstance> {
        self.linked_overrides().into_iter().flat_map(move |linked| linked.modified_instances_around(range))
    }

    pub(crate) fn modified_instance(self, instance: NaiveDateTime) -> Option<&'a ModifiedInstance> {
        let all = self.modified_instances();
        let index = all.binary_search_by_key(&instance, |modified| modified.instance).ok()?;
        all.get(index)
    }

    /// Every override that names the entry, with its file, in the order in which they apply.
    pub(crate) fn overrides(self) -> impl DoubleEndedIterator<Item = (&'a Arc<Source>, &'a Override)> {
        self.overrides_at(self.linked_overrides().map_or(&[], |linked| &linked.overrides))
    }

    /// Like [`EntryRef::overrides`], but only those that have an effect on this occurrence.
    pub(crate) fn overrides_of(
        self,
        instance: NaiveDateTime,
    ) -> impl DoubleEndedIterator<Item = (&'a Arc<Source>, &'a Override)> {
        self.overrides_at(self.modified_instance(instance).map_or(&[], |modified| &modified.overrides))
    }

    fn overrides_at(
        self,
        indices: &'a [DeclarationIndex],
    ) -> impl DoubleEndedIterator<Item = (&'a Arc<Source>, &'a Override)> {
        let files = &self.calendar.files;
        indices.iter().map(move |index| (index.source_in(files), index.override_in(files)))
    }

    /// The fields that the declaration itself has. This parses it again.
    pub(crate) fn written_fields(self) -> Record {
        self.file().written_fields(self.entry())
    }

    /// The [effective](Defaults::effective) fields: the written and the inherited. This parses it again.
    pub(crate) fn fields(self) -> Record {
        self.file().effective_fields(self.entry())
    }

    /// The fields of one occurrence as a one-off, after its overrides. The caller passes
    /// [`EntryRef::fields`] in, so that many occurrences cost only one parse.
    pub(crate) fn occurrence_fields(self, fields: &Record, instance: NaiveDateTime) -> Record {
        let mut record = occurrence_base(fields, self.entry(), instance);
        for (_, declaration) in self.overrides_of(instance) {
            merge_override(self.kind, &mut record, declaration.patch.clone());
        }
        // An override with `tz: undefined` makes the occurrence float.
        if !record.has(key::TZ) {
            record.set(key::TZ, Value::zone(None));
        }
        record.drop_merge_markers();
        fold_literals(&mut record);
        if self.kind == EntryKind::Todo {
            join_due(&mut record);
        }
        record
    }
}
