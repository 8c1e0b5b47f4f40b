//! Sorting the components of one UID into events, and those of each event into messages.
//! Enter at [`UidGroup::into_deliveries`].

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::NaiveDateTime;
use rustc_hash::FxHashMap;

use super::batch::UidGroup;
use super::key::SignatureDigest;
use super::report::ImportReport;
use crate::calendar::{EntryKind, Uid};
use crate::diagnostic::{Digest, excerpt};
use crate::interchange::object::{Acceptance, CalendarObject, Method, ObjectComponent, Provenance, Role};
use crate::interchange::read::ParsedComponent;
use crate::interchange::read::{ObjectEntries, ObjectReader};
use crate::time::IcalDateTime;

/// What one import has to say about one event or todo.
pub(super) struct Delivery {
    /// Oldest first.
    pub(super) messages: Vec<CalendarObject>,
    /// What the messages come to by themselves.
    pub(super) object: CalendarObject,
    pub(super) as_entries: ObjectEntries,
    /// Of its first entry, or of what a cancellation says about its event.
    pub(super) signature: Option<SignatureDigest>,
    pub(super) provenance: Provenance,
    /// The number of the file, if the newest message is a published copy.
    pub(super) published_in: Option<usize>,
}

/// A component that could be read.
struct ReadableComponent {
    component: ObjectComponent,
    provenance: Provenance,
    parsed: ParsedComponent,
    file: usize,
    calendar_name: Option<Digest>,
}

impl ReadableComponent {
    fn start(&self) -> Option<IcalDateTime> {
        self.parsed.start()
    }
}

impl UidGroup {
    /// One delivery, unless the sender has given the UID to several events.
    pub(super) fn into_deliveries(
        self,
        reader: &mut ObjectReader,
        report: &mut ImportReport,
    ) -> Vec<Delivery> {
        let mut readable = Vec::new();
        for received in self.received {
            let Some(provenance) = received.component.provenance.clone() else { continue };
            let mut notes = Vec::new();
            match reader.parse_component(&received.component, &mut notes) {
                Ok(parsed) => {
                    notes.dedup();
                    for note in notes {
                        report.note(&provenance, note);
                    }
                    readable.push(ReadableComponent {
                        component: received.component,
                        provenance,
                        parsed,
                        file: received.file,
                        calendar_name: received.calendar_name,
                    });
                }
                Err(reason) => report.skip_unreadable(&provenance, reason.to_string()),
            }
        }
        let events = into_events(readable).into_iter();
        events.filter_map(|event| deliver(self.kind, self.uid.as_ref(), event, reader, report)).collect()
    }
}

fn into_events(components: Vec<ReadableComponent>) -> Vec<Vec<ReadableComponent>> {
    if !is_uid_reused(&components) {
        return vec![components];
    }
    let (masters, others): (Vec<_>, Vec<_>) =
        components.into_iter().partition(|own| own.component.role == Role::Master);
    let (mut events, mut positions) = (Vec::<Vec<ReadableComponent>>::new(), FxHashMap::default());
    for master in masters {
        let position =
            *positions.entry((master.start(), master.provenance.title.clone())).or_insert(events.len());
        match events.get_mut(position) {
            Some(event) => event.push(master),
            None => events.push(vec![master]),
        }
    }
    let owners = EventsByStart::of(&events);
    for other in others {
        if let Some(event) = events.get_mut(owners.position_for(&other)) {
            event.push(other);
        }
    }
    events
}

/// Whether the masters are different events, and not versions of one.
///
/// A revision that moves an event has a higher SEQUENCE (RFC 5546, 2.1.4), so masters with one SEQUENCE and
/// different starts, side by side, are different events. So are unlike events in differently named calendars.
fn is_uid_reused(components: &[ReadableComponent]) -> bool {
    let mut masters = components.iter().filter(|own| own.component.role == Role::Master).peekable();
    let Some(&first) = masters.peek().filter(|_| components.len() > 1) else { return false };
    let mut start_by_sequence = FxHashMap::default();
    let mut start_by_revision = FxHashMap::default();
    let mut title_by_revision = FxHashMap::default();
    masters.any(|master| {
        let (revision, start, title) = (master.component.revision, master.start(), &master.provenance.title);
        let is_from_other_calendar =
            first.calendar_name.zip(master.calendar_name).is_some_and(|(one, other)| one != other);
        *start_by_sequence.entry((master.file, revision.sequence)).or_insert(start) != start
            || *start_by_revision.entry(revision).or_insert(start) != start
            || *title_by_revision.entry((master.file, revision)).or_insert(title) != title
            || (is_from_other_calendar && start != first.start() && *title != first.provenance.title)
    })
}

/// The positions of the events that share a UID, by their starts.
struct EventsByStart {
    all: BTreeMap<NaiveDateTime, usize>,
    series: BTreeMap<NaiveDateTime, usize>,
}

impl EventsByStart {
    fn of(events: &[Vec<ReadableComponent>]) -> Self {
        let mut owners = Self { all: BTreeMap::new(), series: BTreeMap::new() };
        for (position, event) in events.iter().enumerate() {
            let Some(master) = event.first() else { continue };
            let Some(start) = master.start() else { continue };
            owners.all.insert(start.wall(), position);
            if master.parsed.has_rule() {
                owners.series.insert(start.wall(), position);
            }
        }
        owners
    }

    /// The event that an override or a cancellation is for: the one that starts then, or else the last series before.
    fn position_for(&self, component: &ReadableComponent) -> usize {
        let Some(when) = component.parsed.occurrence().map(IcalDateTime::wall) else { return 0 };
        let last_series = || self.series.range(..when).next_back().map(|(_, position)| position);
        self.all.get(&when).or_else(last_series).copied().unwrap_or(0)
    }
}

fn deliver(
    kind: EntryKind,
    uid: Option<&Uid>,
    components: Vec<ReadableComponent>,
    reader: &mut ObjectReader,
    report: &mut ImportReport,
) -> Option<Delivery> {
    let newest =
        components.iter().max_by_key(|own| (own.component.role == Role::Master, own.component.revision))?;
    let provenance = newest.provenance.clone();
    let published_in = (newest.component.envelope.method == Method::Publish).then_some(newest.file);
    let messages = into_messages(kind, uid, &components);
    let mut object = CalendarObject::new(kind, uid.cloned());
    for message in &messages {
        if !message.components().any(|component| stranger_in(component, &object).is_some()) {
            object.update(message.clone(), Acceptance::UnlessOlder);
        }
    }
    let cancelled = components.iter().find(|own| own.component.role == Role::Cancellation);
    let cancelled_signature =
        cancelled.and_then(|own| reader.one_off(&own.parsed)).map(|entry| SignatureDigest::of(&entry));
    let place = |provenance: &Provenance| (Arc::as_ptr(&provenance.path).addr(), provenance.line);
    let kept: FxHashMap<_, &ObjectComponent> = object.components().map(|own| (own.role, own)).collect();
    let mut parts = FxHashMap::default();
    for ReadableComponent { component, provenance, parsed, .. } in components {
        match kept.get(&component.role) {
            Some(own) if own.provenance.as_ref().map(place) == Some(place(&provenance)) => {
                parts.insert(component.role, parsed);
            }
            Some(own) if own.says_the_same(&component) => {}
            _ if let Some(sender) = stranger_in(&component, &object) => {
                report.note(
                    &provenance,
                    format!("left out: it is from {}, who is not the organiser", excerpt(&sender)),
                );
            }
            _ => report.note(&provenance, "left out: the input has it again, in the same or a newer version"),
        }
    }
    let as_entries = reader.entries_with(&object, |component| parts.remove(&component.role));
    let signature =
        as_entries.entries.first().map(|first| SignatureDigest::of(&first.entry)).or(cancelled_signature);
    Some(Delivery { messages, object, as_entries, signature, provenance, published_in })
}

/// The component's ORGANIZER, if the object has another.
fn stranger_in(component: &ObjectComponent, object: &CalendarObject) -> Option<String> {
    let organizer = object.organizer()?;
    component.organizer().filter(|sender| *sender != organizer)
}

/// Each master makes a message. The other components go with the newest master of their file and method.
fn into_messages(
    kind: EntryKind,
    uid: Option<&Uid>,
    components: &[ReadableComponent],
) -> Vec<CalendarObject> {
    let mut in_order: Vec<&ReadableComponent> = components.iter().collect();
    in_order.sort_by_key(|own| (own.component.role != Role::Master, own.component.revision));
    let (mut messages, mut positions) = (Vec::<CalendarObject>::new(), FxHashMap::default());
    for ReadableComponent { component, file, .. } in in_order {
        let position = positions.entry((*file, &component.envelope.method)).or_insert(messages.len());
        if component.role == Role::Master {
            *position = messages.len();
        }
        if *position == messages.len() {
            messages.push(CalendarObject::new(kind, uid.cloned()));
        }
        if let Some(message) = messages.get_mut(*position) {
            message.insert(component.clone());
        }
    }
    messages.sort_by_key(CalendarObject::revision);
    messages
}
