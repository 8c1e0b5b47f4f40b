//! Pairing by a UID: an entry's `origin`, or the one that derives from it.

use rustc_hash::FxHashMap;

use super::{Arrivals, Pairing, owners_by_uid};
use crate::calendar::{EntryKind, Segment, Signature};
use crate::interchange::ObjectEntry;
use crate::sync::record::{ObjectRecord, Records, StoredEntry};
use crate::sync::remote::Href;

impl Pairing<'_> {
    /// A part that the user has split off belongs to no object yet, and becomes one of its own.
    pub(super) fn by_origin(&mut self, records: &Records, arrivals: &Arrivals) {
        let owners = owners_by_uid(records);
        let mut claims: Vec<(&Href, Segment, bool, usize)> = Vec::new();
        for (position, entry) in self.candidates() {
            let Some(origin) = entry.origin() else { continue };
            let as_it_stands = entry.origin_as_literal_uid().and_then(|uid| owners.get(uid.as_str()));
            let (&(href, record), segment) = match (as_it_stands, owners.get(origin.uid.as_str())) {
                (Some(owner), _) => (owner, Segment::MAIN),
                (None, Some(owner)) if origin.part.uid_ordinal == 1 => {
                    (owner, origin.part.segment.normalized(&entry))
                }
                _ => continue,
            };
            let has_it = segment == Segment::MAIN || has_segment(record, arrivals.get(href), segment);
            if has_it && may_be_of_kind(record, arrivals.get(href), entry.kind) {
                claims.push((href, segment, false, position));
            }
        }
        // Of a line and a copy of it, the original is the one that starts as the object does.
        let mut counts: FxHashMap<(&Href, Segment), usize> = FxHashMap::default();
        for (href, segment, ..) in &claims {
            *counts.entry((href, *segment)).or_default() += 1;
        }
        for (href, segment, is_changed, position) in &mut claims {
            if counts.get(&(*href, *segment)) > Some(&1)
                && let Some(Some(entry)) = self.unpaired.get(*position)
            {
                let base = records
                    .get(href)
                    .and_then(|record| StoredEntry::parse_all(&record.synced.as_ref()?.base));
                let mut versions = base.iter().chain(arrivals.get(*href)).flatten();
                *is_changed = !versions.any(|version| Signature::of(&version.entry) == Signature::of(entry));
            }
        }
        claims.sort_by_key(|&(_, _, is_changed, _)| is_changed);
        for (href, segment, _, position) in claims {
            if self.by_href.get(href).is_none_or(|paired| !paired.0.contains_key(&segment)) {
                self.pair(href, segment, position);
            }
        }
    }

    pub(super) fn by_derived_uid(&mut self, records: &Records, arrivals: &Arrivals) {
        let mut owners = owners_by_uid(records);
        owners.retain(|_, (href, record)| {
            (record.synced.is_none() || record.is_live()) && !self.has_main_entry(href)
        });
        if owners.is_empty() {
            return;
        }
        for (position, entry) in self.candidates().collect::<Vec<_>>() {
            if let Some(&(href, record)) = owners.get(entry.uid().to_string().as_str())
                && may_be_of_kind(record, arrivals.get(href), entry.kind)
            {
                self.pair(href, Segment::MAIN, position);
            }
        }
    }
}

/// A resource cannot turn from an event into a todo, so an entry that has done so needs a new one.
fn may_be_of_kind(record: &ObjectRecord, arrival: Option<&Vec<ObjectEntry>>, kind: EntryKind) -> bool {
    let in_base = record.synced.as_ref().and_then(|synced| synced.base.first()).map(StoredEntry::kind);
    let on_server = || Some(arrival?.first()?.entry.kind);
    in_base.or_else(on_server).is_none_or(|known| known == kind)
}

fn has_segment(record: &ObjectRecord, arrival: Option<&Vec<ObjectEntry>>, segment: Segment) -> bool {
    let in_base = || {
        let base = record.synced.iter().flat_map(|synced| &synced.base);
        base.filter_map(StoredEntry::parse).any(|entry| entry.segment == segment)
    };
    arrival.is_some_and(|entries| entries.iter().any(|entry| entry.segment == segment)) || in_base()
}
