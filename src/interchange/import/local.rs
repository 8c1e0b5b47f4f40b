//! The calendar's entries, by the objects that they stand for. Enter at [`LocalIndex::object`].

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::key::{ObjectId, ObjectKey, SignatureDigest};
use crate::calendar::{Calendar, EntryRef, Segment, Uid};
use crate::interchange::merge::ObjectEntry;

/// The entries of one object, in the order of their segments.
#[derive(Clone, Debug, Default)]
pub(super) struct LocalObject<'a> {
    pub(super) entries: Vec<(Segment, EntryRef<'a>)>,
    /// The UID is one that this calendar has derived, so what comes in is an export of ours.
    pub(super) is_own_export: bool,
    /// Entries with the same `origin` as one of the others, as a line that was copied by hand has.
    pub(super) copies: Vec<EntryRef<'a>>,
}

impl<'a> LocalObject<'a> {
    pub(super) fn object_entries(&self) -> Vec<ObjectEntry> {
        self.entries
            .iter()
            .map(|&(segment, entry_ref)| ObjectEntry::of_declared(entry_ref, segment))
            .collect()
    }

    pub(super) fn entry_for(&self, segment: Segment) -> Option<EntryRef<'a>> {
        self.entries.iter().find(|(own, _)| *own == segment).map(|&(_, entry_ref)| entry_ref)
    }

    pub(super) fn first(&self) -> Option<EntryRef<'a>> {
        self.entries.first().map(|&(_, entry_ref)| entry_ref)
    }

    /// Whether it has more than occurrences that came without their series.
    pub(super) fn has_master(&self) -> bool {
        self.entries.iter().any(|(segment, _)| matches!(segment, Segment::Rule { .. }))
    }

    /// The entry whose declaration has the occurrences of the segment now.
    pub(super) fn entry_covering(&self, segment: Segment) -> Option<(Segment, EntryRef<'a>)> {
        let earliest = match segment {
            Segment::Rule { number, .. } => Segment::Rule { number, from: None },
            Segment::Instance(_) => segment,
        };
        self.entries.iter().rev().find(|(own, _)| (earliest..=segment).contains(own)).copied()
    }

    /// Two series that claim one segment, one after the other, have been split by hand.
    /// Otherwise one is a copy, and the original is the one that is as the sender last had it, or else the earlier.
    fn resolve_shared_segments(&mut self, last_signature: Option<SignatureDigest>) {
        self.entries.sort_by_cached_key(|(segment, entry_ref)| {
            let is_changed = Some(SignatureDigest::of(entry_ref)) != last_signature;
            (*segment, is_changed, entry_ref.timing.start())
        });
        let mut distinct_entries: Vec<(Segment, EntryRef<'a>)> = Vec::new();
        let mut previous = None;
        for (segment, entry_ref) in std::mem::take(&mut self.entries) {
            if previous.replace(segment) != Some(segment) {
                distinct_entries.push((segment, entry_ref));
            } else if let (Segment::Rule { number, .. }, Some((_, earlier))) =
                (segment, distinct_entries.last())
                && let (Some(series), Some(_)) = (&earlier.series, &entry_ref.series)
                && entry_ref.timing.start() > Some(series.rule_bound())
            {
                distinct_entries.push((
                    Segment::Rule { number, from: entry_ref.timing.start() }.normalized(&entry_ref),
                    entry_ref,
                ));
            } else {
                self.copies.push(entry_ref);
            }
        }
        distinct_entries.sort_by_key(|&(segment, _)| segment);
        self.entries = distinct_entries;
    }
}

pub(super) struct LocalIndex<'a> {
    imported: BTreeMap<ObjectKey, Vec<(Segment, EntryRef<'a>)>>,
    by_derived_uid: FxHashMap<uuid::Uuid, EntryRef<'a>>,
    /// Entries without an `origin`.
    by_signature: FxHashMap<SignatureDigest, Vec<EntryRef<'a>>>,
}

impl<'a> LocalIndex<'a> {
    /// `is_incoming` tells whether this import has an object under a key, which settles two doubts:
    ///
    /// - Earlier releases wrote the second event with the UID `ev` as `origin: "ev#2"`. If the import has the UID
    ///   `ev#2`, the entry belongs to that instead.
    /// - The later part of a split series is exported under its derived UID. If the import has that UID, the part
    ///   is an object of its own.
    pub(super) fn new(calendar: &'a Calendar, is_incoming: impl Fn(&ObjectKey) -> bool) -> Self {
        let mut index = Self {
            imported: BTreeMap::new(),
            by_derived_uid: FxHashMap::default(),
            by_signature: FxHashMap::default(),
        };
        for entry_ref in calendar.entries() {
            index.by_derived_uid.insert(entry_ref.uid(), entry_ref);
            let Some(origin) = entry_ref.origin() else {
                index.by_signature.entry(SignatureDigest::of(&entry_ref)).or_default().push(entry_ref);
                continue;
            };
            let is_exported_apart = origin.part.segment != Segment::MAIN
                && is_incoming(&ObjectKey::of_uid(entry_ref.kind, Uid::new(&entry_ref.uid().to_string())));
            if is_exported_apart {
                continue;
            }
            let literal_uid_key = entry_ref
                .origin_as_literal_uid()
                .map(|uid| ObjectKey::of_uid(entry_ref.kind, uid))
                .filter(&is_incoming);
            let (key, segment) = match literal_uid_key {
                Some(key) => (key, Segment::MAIN),
                None => (
                    ObjectKey::of_origin(entry_ref.kind, &origin),
                    origin.part.segment.normalized(&entry_ref),
                ),
            };
            index.imported.entry(key).or_default().push((segment, entry_ref));
        }
        index
    }

    pub(super) fn object(&self, key: &ObjectKey) -> LocalObject<'a> {
        self.object_last_seen_as(key, None)
    }

    pub(super) fn object_last_seen_as(
        &self,
        key: &ObjectKey,
        last_signature: Option<SignatureDigest>,
    ) -> LocalObject<'a> {
        let mut object = LocalObject {
            entries: self.imported.get(key).cloned().unwrap_or_default(),
            ..LocalObject::default()
        };
        let without_origin = match &key.id {
            ObjectId::Uid(uid) => self
                .entry_with_derived_uid(uid)
                .filter(|entry_ref| entry_ref.kind == key.kind && key.uid_ordinal == 1),
            ObjectId::Content(content) => {
                let position = usize::try_from(key.uid_ordinal.saturating_sub(1)).unwrap_or(usize::MAX);
                self.by_signature.get(content).and_then(|entries| entries.get(position)).copied()
            }
        };
        if let Some(entry_ref) = without_origin.filter(|_| object.entry_for(Segment::MAIN).is_none()) {
            object.entries.push((Segment::MAIN, entry_ref));
            object.is_own_export = key.uid().is_some();
        }
        if object.entries.len() > 1 {
            object.resolve_shared_segments(last_signature);
        }
        object
    }

    fn entry_with_derived_uid(&self, uid: &Uid) -> Option<EntryRef<'a>> {
        self.by_derived_uid.get(&uid.as_str().parse().ok()?).copied()
    }

    /// Each imported object, with one of its entries.
    pub(super) fn imported(&self) -> impl Iterator<Item = (&ObjectKey, EntryRef<'a>)> {
        self.imported.iter().filter_map(with_first_entry)
    }

    /// Each imported object with this key's id, whatever its ordinal, with one of its entries.
    pub(super) fn with_same_id(&self, key: &ObjectKey) -> impl Iterator<Item = (&ObjectKey, EntryRef<'a>)> {
        self.imported.range(key.numbered(1)..=key.numbered(u32::MAX)).filter_map(with_first_entry)
    }
}

fn with_first_entry<'k, 'a>(
    (key, entries): (&'k ObjectKey, &Vec<(Segment, EntryRef<'a>)>),
) -> Option<(&'k ObjectKey, EntryRef<'a>)> {
    Some((key, entries.iter().min_by_key(|(segment, _)| *segment)?.1))
}
