//! Which entries stand for which object on the server. Enter at [`Pairing::new`].
//!
//! An entry that came from the server says so by its `origin`. One of the user's own says nothing, because an
//! upload never alters a line, and its derived UID changes with its date, time or title. So it is recognised by
//! the strongest [`Likeness`] to what it was at the last sync.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::likeness::{Likeness, LikenessKey, STRONG, WEAK, are_titles_similar};
use super::record::{ObjectRecord, Records, StoredEntry, Synced};
use super::remote::Href;
use crate::calendar::{Calendar, EntryKind, EntryRef, Segment, Signature};
use crate::interchange::{ObjectEntry, Snapshot};
use crate::syntax::key;

/// The entries of one object, in the order of their segments.
#[derive(Clone, Debug, Default)]
pub(super) struct PairedEntries<'c>(pub(super) BTreeMap<Segment, EntryRef<'c>>);

impl<'c> PairedEntries<'c> {
    pub(super) fn first(&self) -> Option<EntryRef<'c>> {
        self.0.values().next().copied()
    }

    pub(super) fn entries(&self) -> Vec<ObjectEntry> {
        self.0.iter().map(|(&segment, &entry)| ObjectEntry::of_declared(entry, segment)).collect()
    }
}

pub(super) struct Pairing<'c> {
    by_href: FxHashMap<Href, PairedEntries<'c>>,
    /// The entries that stand for no object, in the calendar's order. A taken one leaves a `None`.
    unpaired: Vec<Option<EntryRef<'c>>>,
    /// The objects whose entries have another title now, and little else to go by.
    guessed: FxHashSet<Href>,
}

/// The server's new copies, as entries.
pub(super) type Arrivals = FxHashMap<Href, Vec<ObjectEntry>>;

/// An object that has no entry yet, with a version of it to compare entries with.
struct Seeker<'r> {
    href: &'r Href,
    uid: Option<&'r str>,
    version: ObjectEntry,
    /// The server's new copy, if it has changed the object since that version.
    arrival: Option<&'r ObjectEntry>,
    /// Whether this machine has ever had an entry for it.
    was_synced: bool,
}

/// Objects and entries that have one [`LikenessKey`]. Each entry is given with its position.
#[derive(Default)]
struct AlikeGroup<'r, 'c> {
    seekers: Vec<&'r Seeker<'r>>,
    entries: Vec<(usize, EntryRef<'c>)>,
}

impl<'c> Pairing<'c> {
    /// `is_equal` tells whether an entry says just what a new object does. Where the calendar is not
    /// `is_complete`, a missing entry may only have an error, so no other is taken for an edit of it.
    pub(super) fn new(
        calendar: &'c Calendar,
        records: &Records,
        arrivals: &Arrivals,
        is_complete: bool,
        is_equal: &mut dyn FnMut(EntryRef<'c>, &[ObjectEntry]) -> bool,
    ) -> Self {
        let unpaired = calendar.entries().map(Some).collect();
        let mut pairing = Self { by_href: FxHashMap::default(), unpaired, guessed: FxHashSet::default() };
        let base_of = |record: &ObjectRecord| record.synced.as_ref()?.last_seen()?.parse();
        // A copy of a downloaded line has that line's `origin`, but an object of its own.
        let copies = pairing.seekers(records, arrivals, |_, record| {
            if record.has_borrowed_origin() { base_of(record) } else { None }
        });
        if !copies.is_empty() {
            pairing.by_unchanged_text(records, ObjectRecord::has_borrowed_origin);
            pairing.by_likeness(&copies, &STRONG);
        }
        pairing.by_origin(records, arrivals);
        pairing.by_unchanged_text(records, ObjectRecord::is_live);

        let live =
            pairing.seekers(records, arrivals, |_, record| base_of(record).filter(|_| record.had_entry()));
        pairing.by_likeness(&live, &STRONG);

        let is_new = |record: &ObjectRecord| record.synced.is_none();
        let arrival_of = |href: &Href| arrivals.get(href)?.first().cloned();
        let new =
            pairing.seekers(records, arrivals, |href, record| arrival_of(href).filter(|_| is_new(record)));
        pairing.by_equal_content(&new, arrivals, is_equal);
        pairing.by_derived_uid(records, arrivals);

        // Another machine may have made the same edit, and git has brought it here.
        let changed =
            pairing.seekers(records, arrivals, |href, record| arrival_of(href).filter(|_| record.is_live()));
        pairing.by_likeness(&changed, &[Likeness::Signature]);
        let deleted =
            pairing.seekers(records, arrivals, |_, record| base_of(record).filter(|_| !record.had_entry()));
        pairing.by_likeness(&deleted, &STRONG);
        if is_complete {
            pairing.by_likeness(&live, &WEAK);
        }
        // An object that this program once uploaded may be an entry that has been edited since, here or where git
        // has brought it from. A wrong guess would make one event of two, so it takes more evidence.
        let uploaded: Vec<_> =
            new.into_iter().filter(|seeker| seeker.uid.is_some_and(is_derived_uid)).collect();
        pairing.by_likeness(
            &uploaded,
            &[Likeness::Signature, Likeness::TitleAndDate, Likeness::DetailsAndStart],
        );
        if records.iter().all(|(_, record)| is_new(record)) {
            let timed: Vec<_> =
                uploaded.into_iter().filter(|seeker| seeker.version.entry.timing.time.is_some()).collect();
            pairing.by_likeness(&timed, &[Likeness::DateAndTime]);
        }
        pairing
    }

    pub(super) fn is_guessed(&self, href: &Href) -> bool {
        self.guessed.contains(href)
    }

    pub(super) fn get(&self, href: &Href) -> Option<&PairedEntries<'c>> {
        self.by_href.get(href)
    }

    pub(super) fn paired(&self) -> impl Iterator<Item = (&Href, &PairedEntries<'c>)> {
        self.by_href.iter()
    }

    pub(super) fn unpaired(&self) -> impl Iterator<Item = EntryRef<'c>> {
        self.unpaired.iter().flatten().copied()
    }

    fn pair(&mut self, href: &Href, segment: Segment, position: usize) {
        if let Some(entry) = self.unpaired.get_mut(position).and_then(Option::take) {
            self.by_href.entry(href.clone()).or_default().0.insert(segment, entry);
        }
    }

    /// The other segments of an object have an `origin`, even where the main one is the user's own line.
    fn has_main_entry(&self, href: &Href) -> bool {
        self.by_href.get(href).is_some_and(|paired| paired.0.contains_key(&Segment::MAIN))
    }

    fn candidates(&self) -> impl DoubleEndedIterator<Item = (usize, EntryRef<'c>)> {
        self.unpaired.iter().enumerate().filter_map(|(position, entry)| Some((position, (*entry)?)))
    }

    fn seekers<'r>(
        &self,
        records: &'r Records,
        arrivals: &'r Arrivals,
        version_of: impl Fn(&Href, &ObjectRecord) -> Option<ObjectEntry>,
    ) -> Vec<Seeker<'r>> {
        if self.candidates().next().is_none() {
            return Vec::new();
        }
        let without_entries = records.iter().filter(|(href, _)| !self.has_main_entry(href));
        let seeker = |(href, record): (&'r Href, &'r ObjectRecord)| {
            let arrival =
                arrivals.get(href).and_then(|entries| entries.first()).filter(|_| record.synced.is_some());
            Some(Seeker {
                href,
                uid: record.uid.as_deref(),
                version: version_of(href, record)?,
                arrival,
                was_synced: record.synced.is_some(),
            })
        };
        without_entries.filter_map(seeker).collect()
    }

    /// A part that the user has split off belongs to no object yet, and becomes one of its own.
    fn by_origin(&mut self, records: &Records, arrivals: &Arrivals) {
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

    /// The usual case, and the only one in which equal entries keep their own objects.
    fn by_unchanged_text(&mut self, records: &Records, is_wanted: fn(&ObjectRecord) -> bool) {
        let mut positions: FxHashMap<StoredEntry, Vec<usize>> = FxHashMap::default();
        for (position, entry) in self.candidates().rev() {
            positions
                .entry(StoredEntry::of(&ObjectEntry::of_declared(entry, Segment::MAIN)))
                .or_default()
                .push(position);
        }
        for (href, record) in records.iter().filter(|(_, record)| is_wanted(record)) {
            if let Some(last_seen) = record.synced.as_ref().and_then(Synced::last_seen)
                && !self.has_main_entry(href)
                && let Some(position) = positions.get_mut(last_seen).and_then(Vec::pop)
            {
                self.pair(href, Segment::MAIN, position);
            }
        }
    }

    fn by_likeness(&mut self, seekers: &[Seeker<'_>], likenesses: &[Likeness]) {
        for &likeness in likenesses.iter().filter(|_| !seekers.is_empty()) {
            let mut groups: FxHashMap<LikenessKey, AlikeGroup<'_, 'c>> = FxHashMap::default();
            for seeker in seekers.iter().filter(|seeker| seeker.version.segment == Segment::MAIN) {
                if !self.has_main_entry(seeker.href)
                    && let Some(key) = likeness.key(&seeker.version.entry, seeker.uid)
                {
                    groups.entry(key).or_default().seekers.push(seeker);
                }
            }
            for (position, entry) in self.candidates() {
                if let Some(group) = likeness.key(&entry, None).and_then(|key| groups.get_mut(&key)) {
                    group.entries.push((position, entry));
                }
            }
            for group in groups.into_values() {
                if likeness.may_be_chance() {
                    self.pair_if_plausible(group);
                } else {
                    self.pair_in_order(group);
                }
            }
        }
    }

    fn pair_in_order(&mut self, mut group: AlikeGroup<'_, 'c>) {
        group.seekers.sort_by_key(|seeker| seeker.version.entry.timing.start());
        group.entries.sort_by_key(|(_, entry)| entry.timing.start());
        for (seeker, (position, _)) in group.seekers.into_iter().zip(group.entries) {
            self.pair(seeker.href, Segment::MAIN, position);
        }
    }

    /// Takes similar titles for one entry, where that is the only reading. Unlike titles are taken for one only if
    /// nothing else could be meant, and a wrong guess would do no harm.
    fn pair_if_plausible(&mut self, AlikeGroup { seekers, entries }: AlikeGroup<'_, 'c>) {
        const MOST_COMPARISONS: usize = 10_000;
        if let ([seeker], [(position, entry)]) = (&seekers[..], &entries[..])
            && !are_titles_similar(&seeker.version.entry, entry)
        {
            let is_harmful =
                seeker.arrival.is_some_and(|changed| !changed.entry.is_open() || entry.timing.date.is_none());
            if seeker.was_synced && !is_harmful {
                self.pair(seeker.href, Segment::MAIN, *position);
                self.guessed.insert(seeker.href.clone());
            }
            return;
        }
        if seekers.len().saturating_mul(entries.len()) > MOST_COMPARISONS {
            return;
        }
        for seeker in &seekers {
            let mut similar =
                entries.iter().filter(|(_, entry)| are_titles_similar(&seeker.version.entry, entry));
            if let (Some((position, entry)), None) = (similar.next(), similar.next())
                && seekers.iter().filter(|other| are_titles_similar(&other.version.entry, entry)).count() == 1
            {
                self.pair(seeker.href, Segment::MAIN, *position);
            }
        }
    }

    fn by_equal_content(
        &mut self,
        seekers: &[Seeker<'_>],
        arrivals: &Arrivals,
        is_equal: &mut dyn FnMut(EntryRef<'c>, &[ObjectEntry]) -> bool,
    ) {
        /// Thousands of entries with one signature must not each be compared with all the others.
        const MOST_COMPARED: usize = 8;
        if seekers.is_empty() {
            return;
        }
        let mut by_signature: FxHashMap<Signature<'static>, Vec<(usize, EntryRef<'c>)>> =
            FxHashMap::default();
        for (position, entry) in self.candidates().rev() {
            by_signature.entry(Signature::of(&entry).into_owned()).or_default().push((position, entry));
        }
        for seeker in seekers {
            let signature = Signature::of(&seeker.version.entry).into_owned();
            let (Some(alike), Some(theirs)) = (by_signature.get_mut(&signature), arrivals.get(seeker.href))
            else {
                continue;
            };
            let found =
                alike.iter().rev().take(MOST_COMPARED).position(|&(_, entry)| is_equal(entry, theirs));
            if let Some(from_end) = found {
                let (position, _) = alike.remove(alike.len() - 1 - from_end);
                self.pair(seeker.href, Segment::MAIN, position);
            }
        }
    }

    fn by_derived_uid(&mut self, records: &Records, arrivals: &Arrivals) {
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

/// The record that each UID's entries belong to. Some servers let two resources have one UID.
pub(super) fn owners_by_uid(records: &Records) -> FxHashMap<&str, (&Href, &ObjectRecord)> {
    let rank = |record: &ObjectRecord| (record.is_live(), record.is_on_server());
    let mut owners: FxHashMap<&str, (&Href, &ObjectRecord)> = FxHashMap::default();
    for (href, record) in records.iter() {
        let Some(uid) = record.uid.as_deref() else { continue };
        let owner = owners.entry(uid).or_insert((href, record));
        if rank(record) > rank(owner.1) {
            *owner = (href, record);
        }
    }
    owners
}

fn has_segment(record: &ObjectRecord, arrival: Option<&Vec<ObjectEntry>>, segment: Segment) -> bool {
    let in_base = || {
        let base = record.synced.iter().flat_map(|synced| &synced.base);
        base.filter_map(StoredEntry::parse).any(|entry| entry.segment == segment)
    };
    arrival.is_some_and(|entries| entries.iter().any(|entry| entry.segment == segment)) || in_base()
}

pub(super) fn is_derived_uid(uid: &str) -> bool {
    uid.parse().is_ok_and(|uid: uuid::Uuid| uid.get_version() == Some(uuid::Version::Sha1))
}

/// Whether two entries say the same, apart from their names and origins.
pub(super) fn say_the_same(one: EntryRef<'_>, other: EntryRef<'_>) -> bool {
    let [one, other] =
        [one, other].map(|entry| Snapshot::of(&[ObjectEntry::of_declared(entry, Segment::MAIN)]));
    one.differences(&other).iter().all(|aspect| aspect.is_field(key::SEQUENCE))
}
