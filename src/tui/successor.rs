//! Finds an occurrence again after a change elsewhere has altered what identifies it. Enter at [`follow`].

use uuid::Uuid;

use crate::calendar::{Calendar, EntryRef};
use crate::schedule::OccurrenceKey;
use crate::time::Zone;

/// Makes a key into `before` a key into `after`. It is left alone if the entry is gone, or cannot be told.
pub(super) fn follow(key: &mut OccurrenceKey, before: &Calendar, after: &Calendar, viewer: Zone) {
    if key.calendar != before.directory() {
        return;
    }
    let Some(new) = before.find(&key.identity).and_then(|old| successor(old, after)) else { return };
    key.identity = new.identity();
    // A series that has changed its time has its occurrence on the same day.
    if key.find([after], viewer).is_none()
        && let Some(instance) = key.instance
    {
        let instance = Some(instance.date().and_time(new.timing.time.unwrap_or_default()));
        let retimed = OccurrenceKey { instance, ..key.clone() };
        if retimed.find([after], viewer).is_some() {
            *key = retimed;
        }
    }
}

fn successor<'a>(old: EntryRef<'_>, after: &'a Calendar) -> Option<EntryRef<'a>> {
    let same = after.find(&old.identity());
    if let Some(origin) = old.origin() {
        let has_origin = |entry: &EntryRef<'_>| entry.origin().as_ref() == Some(&origin);
        return same.filter(has_origin).or_else(|| only(after.entries().filter(has_origin)));
    }
    same.or_else(|| with_uid_as_origin(old.uid(), after)).or_else(|| rewritten_in_place(old, after))
}

fn with_uid_as_origin(uid: Uuid, calendar: &Calendar) -> Option<EntryRef<'_>> {
    let uid = uid.to_string();
    only(calendar.entries().filter(|entry| entry.origin().is_some_and(|origin| origin.uid.as_str() == uid)))
}

/// The only new entry between the same unchanged neighbours, if `old` is the only one that has gone from there.
fn rewritten_in_place<'a>(old: EntryRef<'_>, after: &'a Calendar) -> Option<EntryRef<'a>> {
    let gone = unmatched(old.calendar, after, old);
    let (place, _) = gone.iter().find(|(_, entry)| *entry == old)?;
    only(gone.iter().filter(|(other, _)| other == place))?;
    let (_, new) = only(unmatched(after, old.calendar, old).into_iter().filter(|(other, _)| other == place))?;
    (new.kind == old.kind).then_some(new)
}

/// The entries of `calendar` in the file of `beside` that `other` lacks, each with the number of shared ones
/// above it. An entry from another program is not among them, because its origin tells it.
fn unmatched<'a>(
    calendar: &'a Calendar,
    other: &Calendar,
    beside: EntryRef<'_>,
) -> Vec<(usize, EntryRef<'a>)> {
    let mut shared = 0;
    let mut entries = Vec::new();
    for entry in calendar.entries().filter(|entry| entry.source().name == beside.source().name) {
        if other.find(&entry.identity()).is_some() {
            shared += 1;
        } else if entry.origin().is_none_or(|origin| may_be_derived(origin.uid.as_str())) {
            entries.push((shared, entry));
        }
    }
    entries
}

fn may_be_derived(uid: &str) -> bool {
    Uuid::parse_str(uid).is_ok_and(|uid| uid.get_version_num() == 5)
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
