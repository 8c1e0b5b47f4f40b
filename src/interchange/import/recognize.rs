//! Which object a delivery is about, where its UID is missing, reused or new. Enter at [`Recognizer::keys`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::delivery::Delivery;
use super::duplicates::duplicate_numbers;
use super::key::{ObjectId, ObjectKey, SignatureDigest};
use super::ledger::Ledger;
use super::local::LocalIndex;
use super::publication::PublishedFile;
use crate::calendar::{EntryKind, Uid};

pub(super) struct Recognizer {
    /// The UIDs of the whole import.
    incoming: FxHashMap<(EntryKind, Uid), usize>,
    /// How many components without a UID have had each content so far.
    seen: FxHashMap<SignatureDigest, u32>,
    /// The objects from earlier imports whose UIDs are not in this one. It is made when first needed.
    absent: Option<FxHashMap<SignatureDigest, Vec<ObjectKey>>>,
    /// Those of them that have come again under a new UID.
    claimed: FxHashSet<ObjectKey>,
}

impl Recognizer {
    pub(super) fn new(incoming: FxHashMap<(EntryKind, Uid), usize>) -> Self {
        Self { incoming, seen: FxHashMap::default(), absent: None, claimed: FxHashSet::default() }
    }

    pub(super) fn is_incoming(&self, key: &ObjectKey) -> bool {
        key.uid().is_some_and(|uid| self.incoming.contains_key(&(key.kind, uid.clone())))
    }

    /// The key of each delivery of one UID. A cancellation that fits no event has none.
    pub(super) fn keys(
        &mut self,
        deliveries: &[Delivery],
        files: &[PublishedFile],
        index: &LocalIndex<'_>,
        ledger: &Ledger,
    ) -> Vec<Option<ObjectKey>> {
        let Some(first) = deliveries.first() else { return Vec::new() };
        let kind = first.object.kind;
        let Some(uid) = &first.object.uid else {
            let key = first.signature.filter(|_| !first.as_entries.entries.is_empty()).map(|content| {
                let count = self.seen.entry(content).or_default();
                *count += 1;
                ObjectKey { kind, id: ObjectId::Content(content), uid_ordinal: *count }
            });
            return vec![key];
        };
        let key = ObjectKey::of_uid(kind, uid.clone());
        let numbers = duplicate_numbers(&key, deliveries, files, index, ledger);
        numbers.into_iter().map(|number| Some(key.numbered(number?))).collect()
    }

    /// The objects that the delivery may be under a new UID, as some feeds make new ones for each download.
    pub(super) fn earlier_keys(
        &mut self,
        content: SignatureDigest,
        index: &LocalIndex<'_>,
        ledger: &Ledger,
    ) -> Vec<ObjectKey> {
        if self.absent.is_none() {
            let recorded = ledger.records().filter_map(|(key, record)| Some((key, record.signature?)));
            let held = index.imported().map(|(key, entry_ref)| (key, SignatureDigest::of(&entry_ref)));
            let mut absent: FxHashMap<SignatureDigest, Vec<ObjectKey>> = FxHashMap::default();
            for (key, content) in
                held.chain(recorded).filter(|(key, _)| key.uid().is_some() && !self.is_incoming(key))
            {
                absent.entry(content).or_default().push(key.clone());
            }
            self.absent = Some(absent);
        }
        let candidates = self.absent.iter().filter_map(|absent| absent.get(&content)).flatten();
        // Thousands of equal events must not each be compared with all the others.
        candidates.filter(|key| !self.claimed.contains(key)).take(8).cloned().collect()
    }

    pub(super) fn claim(&mut self, earlier: ObjectKey) {
        self.claimed.insert(earlier);
    }
}
