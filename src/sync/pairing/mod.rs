//! Which entries stand for which object on the server. Enter at [`Pairing::new`].
//!
//! An entry that came from the server says so by its `origin`. One of the user's own says nothing, because an
//! upload never alters a line, and its derived UID changes with its date, time or title. So it is recognised by
//! the strongest [`Likeness`] to what it was at the last sync.

mod by_likeness;
mod by_uid;
mod likeness;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use self::likeness::{Likeness, STRONG, WEAK};
use super::record::{ObjectRecord, Records, StoredEntry, Synced};
use super::remote::Href;
use crate::calendar::{Calendar, EntryRef, Segment, Signature};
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

pub(super) fn is_derived_uid(uid: &str) -> bool {
    uid.parse().is_ok_and(|uid: uuid::Uuid| uid.get_version() == Some(uuid::Version::Sha1))
}

/// Whether two entries say the same, apart from their names and origins.
pub(super) fn say_the_same(one: EntryRef<'_>, other: EntryRef<'_>) -> bool {
    let [one, other] =
        [one, other].map(|entry| Snapshot::of(&[ObjectEntry::of_declared(entry, Segment::MAIN)]));
    one.differences(&other).iter().all(|aspect| aspect.is_field(key::SEQUENCE))
}
