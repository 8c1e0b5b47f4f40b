//! Which object a delivery is about, where its UID is missing, reused or new. Enter at [`Recognizer::keys`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::delivery::Delivery;
use super::key::{ObjectKey, ObjectName, StartAndTitle};
use super::ledger::Ledger;
use super::local::LocalIndex;
use crate::calendar::{EntryKind, Uid};
use crate::diagnostic::Digest;

pub(super) struct Recognizer {
    /// The UIDs of the whole import.
    incoming: FxHashMap<(EntryKind, Uid), usize>,
    /// How many components without a UID have had each content so far.
    seen: FxHashMap<StartAndTitle, u32>,
    /// The objects from earlier imports whose UIDs are not in this one. It is made when first needed.
    absent: Option<FxHashMap<StartAndTitle, Vec<ObjectKey>>>,
    /// Those of them that have come again under a new UID.
    claimed: FxHashSet<ObjectKey>,
}

impl Delivery {
    pub(super) fn start_and_title(&self) -> Option<StartAndTitle> {
        self.reading.entries.first().map(|first| StartAndTitle::of(&first.entry))
    }
}

impl Recognizer {
    pub(super) fn new(incoming: FxHashMap<(EntryKind, Uid), usize>) -> Self {
        Self { incoming, seen: FxHashMap::default(), absent: None, claimed: FxHashSet::default() }
    }

    pub(super) fn is_incoming(&self, key: &ObjectKey) -> bool {
        key.uid().is_some_and(|uid| self.incoming.contains_key(&(key.kind, uid.clone())))
    }

    /// The key of each delivery of one UID. One with neither a UID nor an entry has none.
    pub(super) fn keys(
        &mut self,
        deliveries: &[Delivery],
        index: &LocalIndex<'_>,
        ledger: &Ledger,
    ) -> Vec<Option<ObjectKey>> {
        let Some(first) = deliveries.first() else { return Vec::new() };
        let kind = first.object.kind;
        let Some(uid) = &first.object.uid else {
            let key = first.start_and_title().map(|content| {
                let count = self.seen.entry(content).or_default();
                *count += 1;
                ObjectKey { kind, name: ObjectName::Content(content), duplicate: *count }
            });
            return vec![key];
        };
        let key = ObjectKey::of_uid(kind, uid.clone());
        let numbers = duplicate_numbers(&key, deliveries, index, ledger);
        numbers.into_iter().map(|number| Some(key.numbered(number))).collect()
    }

    /// The objects that the delivery may be under a new UID, as some feeds make new ones for each download.
    pub(super) fn former_keys(
        &mut self,
        content: StartAndTitle,
        index: &LocalIndex<'_>,
        ledger: &Ledger,
    ) -> Vec<ObjectKey> {
        if self.absent.is_none() {
            let recorded = ledger.records().filter_map(|(key, record)| Some((key, record.start_and_title?)));
            let held = index.imported().map(|(key, item)| (key, StartAndTitle::of(&item)));
            let mut absent: FxHashMap<StartAndTitle, Vec<ObjectKey>> = FxHashMap::default();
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

    pub(super) fn claim(&mut self, former: ObjectKey) {
        self.claimed.insert(former);
    }
}

/// Events that share a UID are told apart by start and title, or else by start alone.
fn duplicate_numbers(
    key: &ObjectKey,
    deliveries: &[Delivery],
    index: &LocalIndex<'_>,
    ledger: &Ledger,
) -> Vec<u32> {
    let is_recorded_as_reused = ledger.namesakes(key).any(|(key, _)| key.duplicate > 1);
    let is_reused = deliveries.len() > 1
        || is_recorded_as_reused
        || index.namesakes(key).any(|(key, item)| key.duplicate > 1 && item.suffixed_origin().is_none());
    if !is_reused && index.namesakes(key).all(|(key, _)| key.duplicate == 1) {
        return vec![1];
    }
    let recorded =
        ledger.namesakes(key).filter_map(|(key, record)| Some((key.duplicate, record.start_and_title?)));
    let held = index.namesakes(key).map(|(key, item)| (key.duplicate, StartAndTitle::of(&item)));
    let known: Vec<(u32, StartAndTitle)> = recorded.chain(held).collect();
    let mut by_start: FxHashMap<Digest, Vec<(u32, StartAndTitle)>> = FxHashMap::default();
    for &(number, content) in &known {
        by_start.entry(content.start).or_default().push((number, content));
    }
    let (mut numbers, mut taken) = (vec![None; deliveries.len()], FxHashSet::default());
    for needs_title in [true, false] {
        for (delivery, number) in deliveries.iter().zip(&mut numbers).filter(|(_, number)| number.is_none()) {
            let Some(content) = delivery.start_and_title() else { continue };
            let mut candidates = by_start.get(&content.start).into_iter().flatten();
            let found =
                candidates.find(|(own, known)| !taken.contains(own) && (!needs_title || *known == content));
            *number = found.map(|&(own, _)| own);
            taken.extend(*number);
        }
    }
    let mut last = known.iter().map(|&(number, _)| number).max().unwrap_or(0);
    let number_of = |(found, delivery): (Option<u32>, &Delivery)| match found {
        Some(number) => number,
        None if !is_reused || delivery.object.master.is_none() => 1,
        None => {
            last = last.saturating_add(1);
            last
        }
    };
    numbers.into_iter().zip(deliveries).map(number_of).collect()
}
