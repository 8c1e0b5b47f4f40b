//! Recognising a published event that comes under a UID that we have not seen. Enter at
//! [`Importer::earlier_object`].
//!
//! Some feeds make new UIDs for each download, and two feeds may both list one holiday.

use super::Importer;
use crate::interchange::import::delivery::Delivery;
use crate::interchange::import::key::ObjectKey;
use crate::interchange::import::ledger::LedgerRecord;
use crate::interchange::import::report::Verdict;
use crate::interchange::merge::{Aspect, Snapshot};
use crate::syntax::key;

/// An object from an earlier import that the delivery is taken for.
pub(super) enum EarlierObject {
    /// The delivery is its next copy, from the same publication.
    Replaced(ObjectKey),
    /// The delivery is from elsewhere, and says nothing that the earlier one does not.
    Equal(ObjectKey),
}

impl Importer<'_, '_> {
    pub(super) fn earlier_object(&mut self, delivery: &Delivery) -> Option<EarlierObject> {
        let file = self.files.get(delivery.published_in?)?;
        let first = &delivery.as_entries.entries.first()?.entry;
        // A title alone is too little to go by: milk must be bought more than once.
        if delivery.object.uid.is_none() || first.timing.date.is_none() {
            return None;
        }
        let candidates = self.recognizer.earlier_keys(delivery.signature?, &self.index, self.ledger);
        if candidates.is_empty() {
            return None;
        }
        let theirs = Snapshot::of(&delivery.as_entries.entries);
        for candidate in candidates {
            let local = self.index.object(&candidate);
            let known = match self.ledger.object(&candidate, &mut self.reader) {
                Some(recorded) => Snapshot::of(&self.reader.entries(&recorded).entries),
                None => Snapshot::of(&local.object_entries()),
            };
            let mut differences = known.differences(&theirs);
            differences.retain(|aspect| !aspect.is_field(key::SEQUENCE));

            let publication = self.ledger.get(&candidate).and_then(|record| record.publication.as_deref());
            let is_moved =
                differences.iter().any(|aspect| aspect.is_timing() || aspect.is_field(key::LOCATION));
            if publication.is_some_and(|publication| file.is_copy_of(publication)) && !is_moved {
                return Some(EarlierObject::Replaced(candidate));
            }
            let is_news = |aspect: &&Aspect| theirs.has(aspect) || aspect.is_timing();
            let is_as_open = local.first().is_some_and(|entry_ref| entry_ref.is_open() == first.is_open());
            if is_as_open && !differences.iter().any(is_news) {
                return Some(EarlierObject::Equal(candidate));
            }
        }
        None
    }

    /// Leaves the entries as they are, and remembers that later messages under the new UID are about them.
    pub(super) fn record_as_equal(&mut self, key: ObjectKey, earlier: ObjectKey, delivery: Delivery) {
        self.report.note(&delivery.provenance, "the calendar has it already, under another UID");
        self.report.count(Verdict::Unchanged);
        let mut record = LedgerRecord::new(delivery.object, delivery.signature);
        record.shares_entries_of = earlier.uid().map(|uid| (uid.clone(), earlier.uid_ordinal));
        self.ledger.set(key, record);
        self.recognizer.claim(earlier);
    }
}
