//! Telling apart the different events to which a sender has given one UID. Enter at [`duplicate_numbers`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::delivery::Delivery;
use super::key::{ObjectKey, SignatureDigest};
use super::ledger::Ledger;
use super::local::LocalIndex;
use super::publication::PublishedFile;
use crate::diagnostic::Digest;

/// An event that the ledger or the calendar has under the UID.
struct KnownEvent {
    number: u32,
    signature: SignatureDigest,
    /// The name of the published calendar that it came from.
    calendar_name: Option<Digest>,
}

/// What a delivery may share with a known event, the strongest first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Clue {
    Signature(SignatureDigest),
    Start(Digest),
    Title(Digest),
    CalendarName(Digest),
}

const CLUE_COUNT: usize = 4;

fn clues(
    signature: Option<SignatureDigest>,
    title: Digest,
    calendar_name: Option<Digest>,
) -> [Option<Clue>; CLUE_COUNT] {
    [
        signature.map(Clue::Signature),
        signature.map(|signature| Clue::Start(signature.start)),
        Some(Clue::Title(title)),
        calendar_name.map(Clue::CalendarName),
    ]
}

/// For each delivery, which of the events with the UID it is about, counted from 1. A new event gets the next
/// number, and a cancellation that fits none gets `None`.
pub(super) fn duplicate_numbers(
    key: &ObjectKey,
    deliveries: &[Delivery],
    files: &[PublishedFile],
    index: &LocalIndex<'_>,
    ledger: &Ledger,
) -> Vec<Option<u32>> {
    let calendar_name_of = |delivery: &Delivery| {
        let file = files.get(delivery.published_in?)?;
        file.is_named.then(|| Digest::of(&file.title))
    };
    let known = known_events(key, index, ledger);
    let is_from_other_calendar = |delivery: &Delivery| {
        let (Some(name), Some(signature), Some(first)) =
            (calendar_name_of(delivery), delivery.signature, known.first())
        else {
            return false;
        };
        first.calendar_name.is_some_and(|known_name| known_name != name)
            && first.signature.start != signature.start
            && first.signature.title != signature.title
    };
    // An `origin` that ends in `#2` may be a UID of its own, so it does not show that this one is reused.
    let is_reused = deliveries.len() > 1
        || ledger.with_same_id(key).any(|(key, _)| key.uid_ordinal > 1)
        || index
            .with_same_id(key)
            .any(|(key, entry_ref)| key.uid_ordinal > 1 && entry_ref.origin_as_literal_uid().is_none())
        || deliveries.iter().any(is_from_other_calendar);
    if !is_reused && known.iter().all(|event| event.number == 1) {
        return vec![Some(1)];
    }

    let mut numbers_by_clue: FxHashMap<Clue, Vec<u32>> = FxHashMap::default();
    for event in known.iter().rev() {
        for clue in
            clues(Some(event.signature), event.signature.title, event.calendar_name).into_iter().flatten()
        {
            numbers_by_clue.entry(clue).or_default().push(event.number);
        }
    }
    let mut numbers = vec![None; deliveries.len()];
    let mut taken = FxHashSet::default();
    for strength in 0..CLUE_COUNT {
        for (delivery, number) in deliveries.iter().zip(&mut numbers).filter(|(_, number)| number.is_none()) {
            let title = Digest::of(&delivery.provenance.title);
            let Some(clue) = clues(delivery.signature, title, calendar_name_of(delivery))[strength] else {
                continue;
            };
            let Some(candidates) = numbers_by_clue.get_mut(&clue) else { continue };
            *number = take_match(clue, candidates, &mut taken);
        }
    }

    let mut last = known.iter().map(|event| event.number).max().unwrap_or(0);
    for (delivery, number) in deliveries.iter().zip(&mut numbers).filter(|(_, number)| number.is_none()) {
        let object = &delivery.object;
        if is_reused && object.master.is_some() {
            last = last.saturating_add(1);
            *number = Some(last);
        } else if !is_reused || !object.overrides.is_empty() {
            *number = Some(1);
        }
    }
    numbers
}

fn known_events(key: &ObjectKey, index: &LocalIndex<'_>, ledger: &Ledger) -> Vec<KnownEvent> {
    let mut known = Vec::new();
    for (key, record) in ledger.with_same_id(key) {
        let Some(signature) = record.signature else { continue };
        let publication = record.publication.as_ref().filter(|publication| publication.is_named);
        let calendar_name = publication.map(|publication| Digest::of(&publication.title));
        known.push(KnownEvent { number: key.uid_ordinal, signature, calendar_name });
    }
    for (key, entry_ref) in index.with_same_id(key) {
        known.push(KnownEvent {
            number: key.uid_ordinal,
            signature: SignatureDigest::of(&entry_ref),
            calendar_name: None,
        });
    }
    known
}

/// Takes the first candidate that is still free. They are listed last to first.
fn take_match(clue: Clue, candidates: &mut Vec<u32>, taken: &mut FxHashSet<u32>) -> Option<u32> {
    while candidates.last().is_some_and(|number| taken.contains(number)) {
        candidates.pop();
    }
    let first = *candidates.last()?;
    // A title or a calendar is shared by many events, so it counts only if it fits just one.
    let is_weak = matches!(clue, Clue::Title(_) | Clue::CalendarName(_));
    if is_weak && candidates.iter().rev().any(|number| *number != first && !taken.contains(number)) {
        return None;
    }
    taken.insert(first);
    Some(first)
}
