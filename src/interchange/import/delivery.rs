//! Sorting the components of one UID into events, and those of each event into messages.
//! Enter at [`UidGroup::into_deliveries`].

use std::sync::Arc;

use chrono::NaiveDateTime;
use rustc_hash::FxHashMap;

use super::batch::UidGroup;
use super::report::Report;
use crate::calendar::{EntryKind, Uid};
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
    pub(super) reading: ObjectEntries,
    pub(super) about: Provenance,
    /// The number of the file, if the newest message is a published copy.
    pub(super) published_in: Option<usize>,
}

/// A component that could be read.
struct Readable {
    component: ObjectComponent,
    about: Provenance,
    part: ParsedComponent,
    file: usize,
}

impl Readable {
    fn start(&self) -> Option<IcalDateTime> {
        self.part.start()
    }
}

impl UidGroup {
    /// One delivery, unless the sender has given the UID to several events.
    pub(super) fn into_deliveries(self, reader: &mut ObjectReader, report: &mut Report) -> Vec<Delivery> {
        let mut readable = Vec::new();
        for received in self.received {
            let Some(about) = received.component.provenance.clone() else { continue };
            let mut notes = Vec::new();
            match reader.parse_component(&received.component, &mut notes) {
                Ok(part) => {
                    notes.dedup();
                    for note in notes {
                        report.note(&about, note);
                    }
                    readable.push(Readable {
                        component: received.component,
                        about,
                        part,
                        file: received.file,
                    });
                }
                Err(reason) => report.skip_unreadable(&about, reason),
            }
        }
        let events = into_events(readable).into_iter();
        events.filter_map(|event| deliver(self.kind, self.uid.as_ref(), event, reader, report)).collect()
    }
}

fn into_events(components: Vec<Readable>) -> Vec<Vec<Readable>> {
    if !is_uid_reused(&components) {
        return vec![components];
    }
    let (masters, others): (Vec<_>, Vec<_>) =
        components.into_iter().partition(|own| own.component.role == Role::Master);
    let (mut events, mut positions) = (Vec::<Vec<Readable>>::new(), FxHashMap::default());
    for master in masters {
        let position = *positions.entry((master.start(), master.about.title.clone())).or_insert(events.len());
        match events.get_mut(position) {
            Some(event) => event.push(master),
            None => events.push(vec![master]),
        }
    }
    for other in others {
        let position = owner_of(&other, &events);
        if let Some(event) = events.get_mut(position) {
            event.push(other);
        }
    }
    events
}

/// A revision that moves an event has a higher SEQUENCE (RFC 5546, 2.1.4). So masters with one SEQUENCE and
/// different starts, side by side, are different events.
fn is_uid_reused(components: &[Readable]) -> bool {
    if components.len() < 2 {
        return false;
    }
    let (mut by_sequence, mut by_revision, mut titles) =
        <(FxHashMap<_, _>, FxHashMap<_, _>, FxHashMap<_, _>)>::default();
    components.iter().filter(|own| own.component.role == Role::Master).any(|master| {
        let (revision, start, title) = (master.component.revision, master.start(), &master.about.title);
        *by_sequence.entry((master.file, revision.sequence)).or_insert(start) != start
            || *by_revision.entry(revision).or_insert(start) != start
            || *titles.entry((master.file, revision)).or_insert(title) != title
    })
}

/// The event that an override or a cancellation is for: the one that starts then, or else the last series before.
fn owner_of(component: &Readable, events: &[Vec<Readable>]) -> usize {
    let Some(when) = component.part.occurrence().map(IcalDateTime::wall) else {
        return 0;
    };
    let start_of = |master: &Readable| -> Option<NaiveDateTime> {
        let start = master.start()?.wall();
        (start == when || (start < when && master.part.has_rule())).then_some(start)
    };
    let starts =
        events.iter().enumerate().filter_map(|(position, event)| Some((start_of(event.first()?)?, position)));
    starts.max().map_or(0, |(_, position)| position)
}

fn deliver(
    kind: EntryKind,
    uid: Option<&Uid>,
    components: Vec<Readable>,
    reader: &mut ObjectReader,
    report: &mut Report,
) -> Option<Delivery> {
    let newest =
        components.iter().max_by_key(|own| (own.component.role == Role::Master, own.component.revision))?;
    let about = newest.about.clone();
    let published_in = (newest.component.envelope.method == Method::Publish).then_some(newest.file);
    let messages = into_messages(kind, uid, &components);
    let mut object = CalendarObject::new(kind, uid.cloned());
    for message in &messages {
        object.update(message.clone(), Acceptance::UnlessOlder);
    }
    let place = |about: &Provenance| (Arc::as_ptr(&about.path).addr(), about.line);
    let kept: FxHashMap<_, &ObjectComponent> = object.components().map(|own| (own.role, own)).collect();
    let mut parts = FxHashMap::default();
    for Readable { component, about, part, .. } in components {
        match kept.get(&component.role) {
            Some(own) if own.provenance.as_ref().map(place) == Some(place(&about)) => {
                parts.insert(component.role, part);
            }
            Some(own) if own.says_the_same(&component) => {}
            _ => report.note(&about, "left out: the input has it again, in the same or a newer version"),
        }
    }
    let reading = reader.entries_with(&object, |component| parts.remove(&component.role));
    Some(Delivery { messages, object, reading, about, published_in })
}

/// Each master makes a message. The other components go with the newest master of their file and method.
fn into_messages(kind: EntryKind, uid: Option<&Uid>, components: &[Readable]) -> Vec<CalendarObject> {
    let mut in_order: Vec<&Readable> = components.iter().collect();
    in_order.sort_by_key(|own| (own.component.role != Role::Master, own.component.revision));
    let (mut messages, mut positions) = (Vec::<CalendarObject>::new(), FxHashMap::default());
    for Readable { component, file, .. } in in_order {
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
