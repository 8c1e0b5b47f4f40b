//! The calendar's entries, by the objects that they stand for. Enter at [`LocalIndex::object`].

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::key::{ObjectKey, ObjectName, StartAndTitle};
use crate::calendar::{Calendar, EntryRef, Segment, Uid};
use crate::interchange::merge::ObjectEntry;

/// The entries of one object, in the order of their segments.
#[derive(Clone, Debug, Default)]
pub(super) struct LocalObject<'a> {
    pub(super) items: Vec<(Segment, EntryRef<'a>)>,
    /// The UID is one that this calendar has derived, so what comes in is an export of ours.
    pub(super) is_own: bool,
    /// Entries with the same `origin` as one of the others, as a line that was copied by hand has.
    pub(super) copies: Vec<EntryRef<'a>>,
}

impl<'a> LocalObject<'a> {
    pub(super) fn entries(&self) -> Vec<ObjectEntry> {
        self.items.iter().map(|&(segment, item)| ObjectEntry::of_item(item, segment)).collect()
    }

    pub(super) fn item(&self, segment: Segment) -> Option<EntryRef<'a>> {
        self.items.iter().find(|(own, _)| *own == segment).map(|&(_, item)| item)
    }

    pub(super) fn first(&self) -> Option<EntryRef<'a>> {
        self.items.first().map(|&(_, item)| item)
    }

    /// Whether it has more than occurrences that came without their series.
    pub(super) fn has_master(&self) -> bool {
        self.items.iter().any(|(segment, _)| matches!(segment, Segment::Rule { .. }))
    }

    /// The entry whose declaration has the occurrences of the segment now.
    pub(super) fn holder(&self, segment: Segment) -> Option<(Segment, EntryRef<'a>)> {
        let earliest = match segment {
            Segment::Rule { number, .. } => Segment::Rule { number, from: None },
            Segment::Instance(_) => segment,
        };
        self.items.iter().rev().find(|(own, _)| (earliest..=segment).contains(own)).copied()
    }

    /// Two series that claim one segment, one after the other, have been split by hand.
    /// Otherwise one is a copy, and the original is the one that is as the sender last had it, or else the earlier.
    fn tell_apart(&mut self, last_signature: Option<StartAndTitle>) {
        self.items.sort_by_cached_key(|(segment, item)| {
            let is_changed = Some(StartAndTitle::of(item)) != last_signature;
            (*segment, is_changed, item.timing.start())
        });
        let mut told: Vec<(Segment, EntryRef<'a>)> = Vec::new();
        let mut previous = None;
        for (segment, item) in std::mem::take(&mut self.items) {
            if previous.replace(segment) != Some(segment) {
                told.push((segment, item));
            } else if let (Segment::Rule { number, .. }, Some((_, earlier))) = (segment, told.last())
                && let (Some(series), Some(_)) = (&earlier.series, &item.series)
                && item.timing.start() > Some(series.rule_bound())
            {
                told.push((Segment::Rule { number, from: item.timing.start() }.normalized(&item), item));
            } else {
                self.copies.push(item);
            }
        }
        told.sort_by_key(|&(segment, _)| segment);
        self.items = told;
    }
}

pub(super) struct LocalIndex<'a> {
    imported: BTreeMap<ObjectKey, Vec<(Segment, EntryRef<'a>)>>,
    by_derived_uid: FxHashMap<uuid::Uuid, EntryRef<'a>>,
    /// Entries without an `origin`.
    by_content: FxHashMap<StartAndTitle, Vec<EntryRef<'a>>>,
}

impl<'a> LocalIndex<'a> {
    /// `is_uid` tells whether the import has an object under this key. An `origin` that seems to end in a suffix
    /// is then a UID as it stands, and a part that has been exported under its derived UID is an object of its own.
    pub(super) fn new(calendar: &'a Calendar, is_uid: impl Fn(&ObjectKey) -> bool) -> Self {
        let mut index = Self {
            imported: BTreeMap::new(),
            by_derived_uid: FxHashMap::default(),
            by_content: FxHashMap::default(),
        };
        for item in calendar.entries() {
            index.by_derived_uid.insert(item.uid(), item);
            let Some(origin) = item.origin() else {
                index.by_content.entry(StartAndTitle::of(&item)).or_default().push(item);
                continue;
            };
            let is_exported_apart = origin.part.segment != Segment::MAIN
                && is_uid(&ObjectKey::of_uid(item.kind, Uid::new(&item.uid().to_string())));
            if is_exported_apart {
                continue;
            }
            let as_it_stands =
                item.suffixed_origin().map(|uid| ObjectKey::of_uid(item.kind, uid)).filter(&is_uid);
            let (key, segment) = match as_it_stands {
                Some(key) => (key, Segment::MAIN),
                None => (ObjectKey::of_origin(item.kind, &origin), origin.part.segment.normalized(&item)),
            };
            index.imported.entry(key).or_default().push((segment, item));
        }
        index
    }

    pub(super) fn object(&self, key: &ObjectKey) -> LocalObject<'a> {
        self.object_last_seen_as(key, None)
    }

    pub(super) fn object_last_seen_as(
        &self,
        key: &ObjectKey,
        last_signature: Option<StartAndTitle>,
    ) -> LocalObject<'a> {
        let mut object = LocalObject {
            items: self.imported.get(key).cloned().unwrap_or_default(),
            ..LocalObject::default()
        };
        let without_origin = match &key.name {
            ObjectName::Uid(uid) => self.own(uid).filter(|item| item.kind == key.kind && key.duplicate == 1),
            ObjectName::Content(content) => {
                let position = usize::try_from(key.duplicate.saturating_sub(1)).unwrap_or(usize::MAX);
                self.by_content.get(content).and_then(|items| items.get(position)).copied()
            }
        };
        if let Some(item) = without_origin.filter(|_| object.item(Segment::MAIN).is_none()) {
            object.items.push((Segment::MAIN, item));
            object.is_own = key.uid().is_some();
        }
        if object.items.len() > 1 {
            object.tell_apart(last_signature);
        }
        object
    }

    fn own(&self, uid: &Uid) -> Option<EntryRef<'a>> {
        self.by_derived_uid.get(&uid.as_str().parse().ok()?).copied()
    }

    /// Each imported object, with one of its entries.
    pub(super) fn imported(&self) -> impl Iterator<Item = (&ObjectKey, EntryRef<'a>)> {
        self.imported.iter().filter_map(with_first_entry)
    }

    /// The same for all events that have this name.
    pub(super) fn namesakes(&self, key: &ObjectKey) -> impl Iterator<Item = (&ObjectKey, EntryRef<'a>)> {
        self.imported.range(key.numbered(1)..=key.numbered(u32::MAX)).filter_map(with_first_entry)
    }
}

fn with_first_entry<'k, 'a>(
    (key, items): (&'k ObjectKey, &Vec<(Segment, EntryRef<'a>)>),
) -> Option<(&'k ObjectKey, EntryRef<'a>)> {
    Some((key, items.iter().min_by_key(|(segment, _)| *segment)?.1))
}
