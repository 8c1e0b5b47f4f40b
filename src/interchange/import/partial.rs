//! Messages about part of a series whose master the ledger does not have. Enter at [`base_and_theirs`].
//!
//! Each of our entries, exported without its overrides, stands in for the sender's master. Read with the
//! earlier messages it is the base, and with the new ones theirs, so the two differ only by the new messages.

use rustc_hash::{FxHashMap, FxHashSet};

use super::local::LocalObject;
use super::resolve::is_senders_field;
use super::versions::{BaseGaps, PartialBase, RoundTrip, selector_of};
use crate::calendar::{EntryRef, Segment};
use crate::interchange::export::Overrides;
use crate::interchange::merge::ObjectEntry;
use crate::interchange::object::{CalendarObject, Method, ObjectComponent, Role};
use crate::interchange::read::ObjectEntries;
use crate::syntax::{Value, key};
use crate::time::IcalDateTime;

/// The base and theirs, from what the ledger had and what it has with the new messages.
pub(super) fn base_and_theirs(
    local: &LocalObject<'_>,
    before: Option<&CalendarObject>,
    after: &CalendarObject,
    round_trip: &mut RoundTrip<'_>,
) -> (PartialBase, ObjectEntries) {
    let ours = local.object_entries();
    let nothing = CalendarObject::new(after.kind, after.uid.clone());
    let base = read_messages(before.unwrap_or(&nothing), local, &ours, round_trip);
    let theirs = read_messages(after, local, &ours, round_trip);
    (PartialBase { entries: base.entries, gaps: BaseGaps::OurOverrides }, theirs)
}

fn read_messages(
    messages: &CalendarObject,
    local: &LocalObject<'_>,
    ours: &[ObjectEntry],
    round_trip: &mut RoundTrip<'_>,
) -> ObjectEntries {
    let series: Vec<&ObjectEntry> =
        ours.iter().filter(|entry| matches!(entry.segment, Segment::Rule { .. })).collect();
    let segments: FxHashSet<Segment> = ours.iter().map(|entry| entry.segment).collect();
    let mut by_owner: FxHashMap<Segment, Vec<&ObjectComponent>> = FxHashMap::default();
    let mut ownerless = CalendarObject { overrides: Vec::new(), ..messages.clone() };
    for component in &messages.overrides {
        let Role::Override(id) = component.role else { continue };
        let own_entry = segments.get(&Segment::Instance(id)).copied();
        match own_entry.or_else(|| series_for(id, &series)) {
            Some(owner) => by_owner.entry(owner).or_default().push(component),
            None => ownerless.overrides.push(component.clone()),
        }
    }
    let mut as_entries = round_trip.reader.entries(&ownerless);
    for &(segment, entry_ref) in &local.entries {
        let overrides = by_owner.remove(&segment).unwrap_or_default();
        let own = read_with_stand_in(segment, entry_ref, &overrides, messages, round_trip);
        as_entries.entries.extend(own.entries);
        as_entries.notes.extend(own.notes);
        as_entries.failures.extend(own.failures);
    }
    as_entries
}

fn read_with_stand_in(
    segment: Segment,
    entry_ref: EntryRef<'_>,
    overrides: &[&ObjectComponent],
    messages: &CalendarObject,
    round_trip: &mut RoundTrip<'_>,
) -> ObjectEntries {
    let mut object = round_trip.object(entry_ref, Overrides::LeftOut);
    let usual = round_trip.reader.entries(&object).entries.into_iter().next();
    object.cancellation.clone_from(&messages.cancellation);
    for &component in overrides {
        match segment {
            Segment::Rule { .. } => object.overrides.push(component.clone()),
            Segment::Instance(_) if component.envelope.method == Method::Cancel => {
                object.cancellation = Some(component.clone());
            }
            Segment::Instance(_) => (object.master, object.overrides) = (None, vec![component.clone()]),
        }
    }
    let mut as_entries = round_trip.reader.entries(&object);
    for entry in &mut as_entries.entries {
        if entry.segment == Segment::MAIN {
            entry.segment = segment;
        }
        if let Some(usual) = &usual {
            keep_what_may_be_ours(entry, usual);
        }
    }
    as_entries
}

/// The part of the series that has the occurrence, or else the one that covers its date.
fn series_for(id: IcalDateTime, series: &[&ObjectEntry]) -> Option<Segment> {
    let has_it = |entry: &&&ObjectEntry| {
        entry
            .series_before_except()
            .is_some_and(|series| series.selected(selector_of(id, entry)).next().is_some())
    };
    let covers_it = |entry: &&&ObjectEntry| matches!(entry.segment, Segment::Rule { number: 1, from } if from <= Some(selector_of(id, entry).end()));
    let owner = series.iter().rfind(has_it).or_else(|| series.iter().rfind(covers_it)).or(series.first());
    owner.map(|entry| entry.segment)
}

/// The stand-in has the user's tags and alarms, which a message lacks without meaning to take them away.
fn keep_what_may_be_ours(entry: &mut ObjectEntry, usual: &ObjectEntry) {
    let is_timing = |name: &str| {
        [key::DATE, key::START, key::DURATION, key::END, key::DUE, key::BEGINS, key::TZ, key::RECURS]
            .contains(&name)
    };
    let may_be_ours = |name: &str| !is_senders_field(name) && !is_timing(name);
    for field in usual.fields.fields.iter().filter(|field| may_be_ours(&field.key)) {
        if !entry.fields.mentions(&field.key) {
            entry.fields.fields.push(field.clone());
        }
    }
    for (_, patch) in &mut entry.overrides {
        patch.fields.retain(|field| *field.value() != Value::Undefined || !may_be_ours(&field.key));
    }
}
