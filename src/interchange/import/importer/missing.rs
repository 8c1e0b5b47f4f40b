//! Saying what a newer copy of a published file no longer has. Those entries stay in the calendar.

use rustc_hash::FxHashSet;

use super::Importer;
use crate::calendar::{EntryRef, Segment};
use crate::interchange::import::delivery::Delivery;
use crate::interchange::import::key::ObjectKey;
use crate::interchange::import::local::LocalObject;
use crate::interchange::import::publication::memberships;
use crate::interchange::import::report::ImportReport;
use crate::interchange::object::{Provenance, Role};

impl<'c> Importer<'c, '_> {
    /// For whole objects, once all files have been imported.
    pub(super) fn report_missing(&mut self) {
        let mut earlier = memberships(self.ledger);
        let imported: FxHashSet<&ObjectKey> =
            self.files.iter().flat_map(|file| &file.members).chain(&self.unread).collect();
        for file in &self.files {
            for key in file.record(self.ledger, &mut earlier, &imported) {
                if let Some(entry_ref) = self.index.object(&self.ledger.key_of_entries(&key)).first() {
                    note_missing(entry_ref, &file.provenance, &mut self.report);
                }
            }
        }
    }

    /// For occurrences that are published without their series, each of which is an entry.
    pub(super) fn note_missing_occurrences(
        &mut self,
        key: &ObjectKey,
        local: &LocalObject<'c>,
        delivery: &Delivery,
    ) {
        let file = delivery.published_in.and_then(|file| self.files.get(file));
        let publication = self.ledger.get(key).and_then(|record| record.publication.as_deref());
        let (Some(file), Some(publication), None) = (file, publication, &delivery.object.master) else {
            return;
        };
        if file.title != publication.title {
            return;
        }
        let published: FxHashSet<Role> =
            delivery.object.components().map(|component| component.role).collect();
        for &(segment, entry_ref) in &local.entries {
            if let Segment::Instance(id) = segment
                && !published.contains(&Role::Override(id))
            {
                note_missing(entry_ref, &file.provenance, &mut self.report);
            }
        }
    }
}

fn note_missing(entry_ref: EntryRef<'_>, file: &Provenance, report: &mut ImportReport) {
    let provenance = Provenance { title: entry_ref.title.to_string(), ..file.clone() };
    let day = entry_ref.timing.date.map(|day| format!(" ({day})")).unwrap_or_default();
    let place = format!("{}:{}", entry_ref.source().name, entry_ref.line());
    report.note(&provenance, format!("the file no longer has it{day}; it stays in {place}"));
}
