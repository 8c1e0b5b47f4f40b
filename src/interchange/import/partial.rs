//! Messages about part of a series whose master the ledger does not have. Enter at [`sides_of`].
//!
//! Each of our entries, exported without its overrides, stands in for the sender's master. Read with the
//! earlier messages it is the base, and with the new ones theirs, so the two differ only by the new messages.

use super::local::LocalObject;
use super::resolve::is_senders_field;
use super::versions::{Ancestor, Gaps, RoundTrip, pick_of};
use crate::calendar::{EntryRef, Segment};
use crate::interchange::export::Overrides;
use crate::interchange::merge::ObjectEntry;
use crate::interchange::object::{CalendarObject, Method, ObjectComponent, Role};
use crate::interchange::read::ObjectEntries;
use crate::syntax::{Value, key};

/// The base and theirs, from what the ledger had and what it has with the new messages.
pub(super) fn sides_of(
    local: &LocalObject<'_>,
    before: Option<&CalendarObject>,
    after: &CalendarObject,
    exporter: &mut RoundTrip<'_>,
) -> (Ancestor, ObjectEntries) {
    let ours = local.entries();
    let nothing = CalendarObject::new(after.kind, after.uid.clone());
    let [base, theirs] = [before.unwrap_or(&nothing), after].map(|messages| {
        let mut reading = ObjectEntries::default();
        for &(segment, item) in &local.items {
            let own = read_with_stand_in(segment, item, &ours, messages, exporter);
            reading.entries.extend(own.entries);
            reading.notes.extend(own.notes);
            reading.failures.extend(own.failures);
        }
        reading
    });
    (Ancestor { entries: base.entries, gaps: Gaps::OurOverrides }, theirs)
}

fn read_with_stand_in(
    segment: Segment,
    item: EntryRef<'_>,
    ours: &[ObjectEntry],
    messages: &CalendarObject,
    exporter: &mut RoundTrip<'_>,
) -> ObjectEntries {
    let mut object = exporter.object(item, Overrides::LeftOut);
    let usual = exporter.reader.entries(&object).entries.into_iter().next();
    object.cancellation.clone_from(&messages.cancellation);
    for component in messages.overrides.iter().filter(|component| owner_of(component, ours) == Some(segment))
    {
        match segment {
            Segment::Rule { .. } => object.overrides.push(component.clone()),
            Segment::Instance(_) if component.envelope.method == Method::Cancel => {
                object.cancellation = Some(component.clone());
            }
            Segment::Instance(_) => (object.master, object.overrides) = (None, vec![component.clone()]),
        }
    }
    let mut reading = exporter.reader.entries(&object);
    for entry in &mut reading.entries {
        if entry.segment == Segment::MAIN {
            entry.segment = segment;
        }
        if let Some(usual) = &usual {
            keep_what_may_be_ours(entry, usual);
        }
    }
    reading
}

/// The entry that has the occurrence, or else the one that covers its date.
fn owner_of(component: &ObjectComponent, ours: &[ObjectEntry]) -> Option<Segment> {
    let Role::Override(id) = component.role else { return None };
    let has_it = |entry: &&ObjectEntry| {
        entry.segment == Segment::Instance(id)
            || entry
                .series_before_except()
                .is_some_and(|series| series.selected(pick_of(id, entry)).next().is_some())
    };
    let covers_it = |entry: &&ObjectEntry| match entry.segment {
        Segment::Rule { number, from } => number == 1 && from <= Some(pick_of(id, entry).end()),
        Segment::Instance(_) => false,
    };
    let is_series = |entry: &&ObjectEntry| matches!(entry.segment, Segment::Rule { .. });
    let owner = ours.iter().rfind(has_it).or_else(|| ours.iter().rfind(covers_it));
    owner.or_else(|| ours.iter().find(is_series)).map(|entry| entry.segment)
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
