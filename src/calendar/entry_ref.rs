use std::ops::Deref;
use std::sync::Arc;

use chrono::NaiveDateTime;
use uuid::Uuid;

use super::compiled_file::CompiledFile;
use super::link::EntryOverrides;
use super::model::DeclarationIndex;
use super::{
    Calendar, Defaults, Entry, EntryKind, Identity, ModifiedInstance, Override, fold_literals, join_due,
    merge_override, occurrence_base,
};
use crate::diagnostic::Source;
use crate::syntax::{Record, Value, key, parse_declaration};
use crate::time::DateRange;

/// An entry together with the calendar that gives it a file, an identity and overrides.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EntryRef<'a> {
    pub(crate) calendar: &'a Calendar,
    pub(crate) place: DeclarationIndex,
}

impl PartialEq for EntryRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.calendar, other.calendar) && self.place == other.place
    }
}

impl Deref for EntryRef<'_> {
    type Target = Entry;

    fn deref(&self) -> &Entry {
        self.entry()
    }
}

impl<'a> EntryRef<'a> {
    fn unit(self) -> &'a CompiledFile {
        &self.calendar.units[self.place.file]
    }

    pub(crate) fn entry(self) -> &'a Entry {
        &self.unit().entries[self.place.index]
    }

    pub(crate) fn source(self) -> &'a Arc<Source> {
        &self.unit().source
    }

    pub(crate) fn defaults(self) -> &'a Defaults {
        &self.unit().defaults
    }

    pub(crate) fn line(self) -> usize {
        self.source().line(self.span.start())
    }

    /// The declaration as it is written.
    pub(crate) fn text(self) -> &'a str {
        self.span.text(self.source().text())
    }

    pub(crate) fn identity(self) -> Identity {
        Identity::of(self.entry(), self.calendar.links.twins.get(&self.place).copied().unwrap_or(1))
    }

    pub(crate) fn uid(self) -> Uuid {
        self.identity().uid(self.calendar.header.id)
    }

    pub(super) fn changes(self) -> Option<&'a EntryOverrides> {
        self.calendar.links.changes.get(&self.place).map(Arc::as_ref)
    }

    /// The exceptions that may touch these days on their own clocks.
    pub(crate) fn modified_instances_around(
        self,
        days: DateRange,
    ) -> impl Iterator<Item = &'a ModifiedInstance> {
        let all =
            self.changes().into_iter().flat_map(|changes| changes.exceptions.iter().zip(&changes.reaches));
        all.filter(move |(_, reach)| reach.is_some_and(|reach| reach.overlaps(days)))
            .map(|(exception, _)| exception)
    }

    /// Ascending by instance.
    pub(crate) fn modified_instances(self) -> &'a [ModifiedInstance] {
        self.changes().map_or(&[], |changes| &changes.exceptions)
    }

    pub(crate) fn modified_instance(self, instance: NaiveDateTime) -> Option<&'a ModifiedInstance> {
        let all = self.modified_instances();
        all.get(all.binary_search_by_key(&instance, |exception| exception.instance).ok()?)
    }

    /// Every override that names the entry, in the order in which they apply.
    pub(crate) fn overrides(self) -> impl DoubleEndedIterator<Item = (&'a Arc<Source>, &'a Override)> {
        self.resolve(self.changes().map_or(&[], |changes| &changes.overrides))
    }

    /// The overrides that have an effect on one occurrence.
    pub(crate) fn overrides_of(
        self,
        instance: NaiveDateTime,
    ) -> impl DoubleEndedIterator<Item = (&'a Arc<Source>, &'a Override)> {
        self.resolve(self.modified_instance(instance).map_or(&[], |exception| &exception.overrides))
    }

    fn resolve(
        self,
        places: &'a [DeclarationIndex],
    ) -> impl DoubleEndedIterator<Item = (&'a Arc<Source>, &'a Override)> {
        places.iter().map(move |place| {
            let unit = &self.calendar.units[place.file];
            (&unit.source, &unit.overrides[place.index])
        })
    }

    /// The fields that the declaration itself has.
    pub(crate) fn written(self) -> Record {
        written_fields(self.unit(), self.entry())
    }

    /// Every field after defaults, with temporal values as literals.
    pub(crate) fn fields(self) -> Record {
        effective_fields(self.unit(), self.entry())
    }

    /// The fields of one occurrence as a one-off, after its overrides. `fields` are the entry's.
    pub(crate) fn occurrence_fields(self, fields: &Record, instance: NaiveDateTime) -> Record {
        let mut record = occurrence_base(fields, self.entry(), instance);
        for (_, declared) in self.overrides_of(instance) {
            merge_override(self.kind, &mut record, declared.patch.clone());
        }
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

fn written_fields(unit: &CompiledFile, entry: &Entry) -> Record {
    // It parsed when the entry was made.
    let declaration = parse_declaration(entry.span.text(unit.source.text()));
    declaration.map(|declaration| declaration.into_record(&mut Vec::new())).unwrap_or_default()
}

pub(super) fn effective_fields(unit: &CompiledFile, entry: &Entry) -> Record {
    unit.defaults.effective(entry.kind, written_fields(unit, entry))
}
