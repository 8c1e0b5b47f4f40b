//! New entries that are made from existing ones.

use super::add::place_record;
use super::{Draft, Namer, NewEntry, Refusal, month_file};
use crate::calendar::{EntryKind, EntryRef, fold_literals, join_due, merge_override, split_due};
use crate::schedule::Occurrence;
use crate::syntax::{Record, Value, compose_override, key};

impl NewEntry {
    /// An open one-off like the occurrence, with the patch merged into it. It can go into any calendar.
    pub(crate) fn copy_of(occurrence: &Occurrence<'_>, patch: &Record) -> Self {
        let item = occurrence.item;
        let fields = occurrence
            .original()
            .map_or_else(|| item.fields(), |original| item.occurrence_fields(&item.fields(), original));
        let mut meant = fields.without(&[
            key::NAME,
            key::ALIAS,
            key::ORIGIN,
            key::ORIGIN_PART,
            key::CANCELLED,
            key::DONE,
            key::SEQUENCE,
            "completed",
        ]);
        if item.kind == EntryKind::Todo {
            split_due(&mut meant);
        }
        merge_override(item.kind, &mut meant, patch.clone());
        meant.drop_merge_markers();
        fold_literals(&mut meant);
        if item.kind == EntryKind::Todo {
            join_due(&mut meant);
        }
        Self::Asked(item.kind, meant)
    }
}

impl Draft<'_> {
    pub(super) fn adopt(&mut self, item: EntryRef<'_>) -> Result<(), Refusal> {
        let calendar = self.calendar();
        let mut meant = item.fields().without(&[key::ALIAS]);
        let name = item.name().map(|name| {
            if calendar.is_name_taken(name) { Namer::after(name, &calendar) } else { name.to_owned() }
        });
        meant.set_some(key::NAME, name.as_deref().map(|name| Value::Name(name.into())));
        // Pinning writes whatever the new place's defaults do not supply.
        self.write_new(&place_record(item.kind, Record::EMPTY, meant, &calendar)?)?;
        for (_, declared) in item.overrides() {
            let text = compose_override(name.as_deref().unwrap_or_default(), declared.pick, &declared.patch);
            self.append(&month_file(declared.pick.date()), &text);
        }
        Ok(())
    }
}
