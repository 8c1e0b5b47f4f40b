//! Unknown fields as JSCalendar properties: the standard one where the value suits it, else a vendor's.

use serde_json::{Value as Json, json};

use super::{Object, local, put, utc, zone_id};
use crate::calendar::{Entry, EntryKind, InstanceSelector};
use crate::interchange::export::people::Person;
use crate::interchange::export::unknown::{coordinates, in_utc};
use crate::interchange::ical::uri;
use crate::syntax::{Record, Value, key};
use crate::time::DateExt;

pub(super) fn custom_name(key: &str) -> String {
    format!("sundial.invalid:{key}")
}

pub(super) fn put_custom(object: &mut Object, fields: &Record) {
    fields.fields.iter().for_each(|field| put(object, &custom_name(&field.key), field.value().to_json()));
}

pub(super) fn put_fields(object: &mut Object, entry: &Entry) {
    for field in &entry.details().unknown.fields {
        if put_standard(object, &field.key, field.value(), entry).is_none() {
            put(object, &custom_name(&field.key), field.value().to_json());
        }
    }
}

fn put_standard(object: &mut Object, name: &str, value: &Value, entry: &Entry) -> Option<()> {
    let is_todo = entry.kind == EntryKind::Todo;
    let word = value.as_str().map(str::to_ascii_lowercase);
    match (name, word.as_deref(), value) {
        ("transp", Some("opaque"), _) => put(object, "freeBusyStatus", "busy"),
        ("transp", Some("transparent"), _) => put(object, "freeBusyStatus", "free"),
        ("class", Some(privacy @ ("public" | "private")), _) => put(object, "privacy", privacy),
        ("class", Some("confidential"), _) => put(object, "privacy", "secret"),
        // An unknown class counts as private (RFC 5545 3.8.1.3).
        ("class", ..) => {
            put(object, "privacy", "private");
            put(object, &custom_name(name), value.to_json());
        }
        ("status", Some(status @ ("confirmed" | "tentative" | "cancelled")), _)
            if !is_todo && !entry.is_cancelled =>
        {
            put(object, "status", status)
        }
        ("status", Some(progress @ ("needs-action" | "in-process" | "completed" | "cancelled")), _)
            if is_todo && entry.is_open() =>
        {
            put(object, "progress", progress)
        }
        ("sequence", _, Value::Int(0..=0x7fff_ffff)) => put(object, "sequence", value.to_json()),
        ("percent-complete", _, Value::Int(0..=100)) if is_todo => {
            put(object, "percentComplete", value.to_json())
        }
        (key::DURATION, _, Value::Duration(length)) if is_todo => {
            put(object, "estimatedDuration", length.iso())
        }
        ("created", ..) => put(object, "created", utc(in_utc(value, entry)?)),
        ("completed", ..) if is_todo => put(object, "progressUpdated", utc(in_utc(value, entry)?)),
        (key::BEGINS, ..) if is_todo && entry.series.is_none() => match InstanceSelector::of(value)? {
            InstanceSelector::Date(day) => put(object, "start", local(day.midnight())),
            InstanceSelector::DateTime(at) => {
                put(object, "start", local(at));
                if let Some(zone) = entry.timing.zone {
                    object.shift_remove("showWithoutTime");
                    put(object, "timeZone", zone_id(zone));
                }
            }
        },
        ("geo", ..) => {
            let (latitude, longitude) = coordinates(value)?;
            let locations =
                object.entry("locations").or_insert_with(|| json!({ "1": { "@type": "Location" } }));
            locations["1"]["coordinates"] = format!("geo:{latitude},{longitude}").into();
        }
        ("conference", Some(_), _) => put(
            object,
            "virtualLocations",
            json!({ "1": { "@type": "VirtualLocation", "uri": uri(&value.plain()) } }),
        ),
        ("organizer", ..) => {
            let organizer = Person::of(value)?;
            organizer.address.iter().for_each(|address| put(object, "replyTo", route(address)));
            if !attendees(entry).any(|attendee| attendee.has_address_of(&organizer)) {
                add_participant(object, participant(&organizer, "owner"));
            }
        }
        ("attendee" | "attendees", ..) => {
            let people: Vec<Person> = value.each().map(Person::of).collect::<Option<_>>()?;
            let organizer = entry.details().unknown.get("organizer").and_then(Person::of);
            for person in &people {
                let mut attendee = participant(person, "attendee");
                if let Some(organizer) = &organizer
                    && organizer.has_address_of(person)
                {
                    make_owner(&mut attendee, organizer);
                }
                add_participant(object, attendee);
            }
        }
        _ => return None,
    }
    Some(())
}

fn route(address: &str) -> Json {
    json!({ if address.starts_with("mailto:") { "imip" } else { "other" }: uri(address) })
}

/// Those that become participants.
fn attendees(entry: &Entry) -> impl Iterator<Item = Person> {
    let fields = ["attendee", "attendees"].into_iter().filter_map(|name| entry.details().unknown.get(name));
    fields.filter_map(|list| list.each().map(Person::of).collect::<Option<Vec<_>>>()).flatten()
}

/// An organiser who attends is one participant with both roles (RFC 8984 4.4.6).
fn make_owner(attendee: &mut Object, organizer: &Person) {
    if let Some(Json::Object(roles)) = attendee.get_mut("roles") {
        put(roles, "owner", true);
    }
    if let Some(name) = &organizer.name {
        attendee.entry("name").or_insert_with(|| name.as_str().into());
    }
}

fn participant(person: &Person, role: &str) -> Object {
    let mut participant = Object::new();
    put(&mut participant, "@type", "Participant");
    person.name.iter().for_each(|name| put(&mut participant, "name", name.as_str()));
    person.email().into_iter().for_each(|email| put(&mut participant, "email", email));
    let said = |name: &str| person.parameters.get(name).map(|value| value.plain().to_ascii_lowercase());
    let mut roles = json!({ role: true });
    match said("role").as_deref() {
        Some("chair") => roles["chair"] = true.into(),
        Some("opt-participant") => roles["optional"] = true.into(),
        Some("non-participant") => roles = json!({ "informational": true }),
        _ => {}
    }
    put(&mut participant, "roles", roles);
    if let Some(status @ ("accepted" | "declined" | "tentative" | "delegated")) = said("partstat").as_deref()
    {
        put(&mut participant, "participationStatus", status);
    }
    if said("rsvp").as_deref() == Some("true") {
        put(&mut participant, "expectReply", true);
    }
    participant
}

fn add_participant(object: &mut Object, participant: Object) {
    if let Some(participants) = object.entry("participants").or_insert_with(|| json!({})).as_object_mut() {
        put(participants, &(participants.len() + 1).to_string(), participant);
    }
}
