//! The organiser and the attendees as Participant objects (RFC 8984 §4.4.6).
//! Enter at [`put_organizer`] and [`put_attendees`].

use serde_json::{Value as Json, json};

use super::json::{JsonObject, put};
use crate::calendar::{Entry, Person};
use crate::interchange::ical::uri;

/// An organiser who also attends is one participant with both roles, which [`put_attendees`] adds.
pub(super) fn put_organizer(object: &mut JsonObject, organizer: &Person, entry: &Entry) {
    if let Some(address) = &organizer.address {
        let method = if address.starts_with("mailto:") { "imip" } else { "other" };
        put(object, "replyTo", json!({ method: uri(address) }));
    }
    if !attendees_of(entry).any(|attendee| attendee.has_address_of(organizer)) {
        add_participant(object, participant_object(organizer, "owner"));
    }
}

pub(super) fn put_attendees(object: &mut JsonObject, attendees: &[Person], entry: &Entry) {
    let organizer = entry.organizer();
    for attendee in attendees {
        let mut participant = participant_object(attendee, "attendee");
        if let Some(organizer) = &organizer
            && organizer.has_address_of(attendee)
        {
            make_owner(&mut participant, organizer);
        }
        add_participant(object, participant);
    }
}

fn attendees_of(entry: &Entry) -> impl Iterator<Item = Person> {
    let lists =
        ["attendee", "attendees"].into_iter().filter_map(|key| entry.details().unchecked_fields.get(key));
    lists.filter_map(Person::all_of).flatten()
}

fn make_owner(participant: &mut JsonObject, organizer: &Person) {
    if let Some(Json::Object(roles)) = participant.get_mut("roles") {
        put(roles, "owner", true);
    }
    if let Some(name) = &organizer.name {
        participant.entry("name").or_insert_with(|| name.as_str().into());
    }
}

fn participant_object(person: &Person, role: &str) -> JsonObject {
    let mut participant = JsonObject::new();
    put(&mut participant, "@type", "Participant");
    if let Some(name) = &person.name {
        put(&mut participant, "name", name.as_str());
    }
    if let Some(email) = person.email() {
        put(&mut participant, "email", email);
    }
    let parameter =
        |name: &str| person.parameters.get(name).map(|value| value.display_text().to_ascii_lowercase());
    let roles = match parameter("role").as_deref() {
        Some("chair") => json!({ role: true, "chair": true }),
        Some("opt-participant") => json!({ role: true, "optional": true }),
        Some("non-participant") => json!({ "informational": true }),
        _ => json!({ role: true }),
    };
    put(&mut participant, "roles", roles);
    if let Some(status @ ("accepted" | "declined" | "tentative" | "delegated")) =
        parameter("partstat").as_deref()
    {
        put(&mut participant, "participationStatus", status);
    }
    if parameter("rsvp").as_deref() == Some("true") {
        put(&mut participant, "expectReply", true);
    }
    participant
}

/// Participants get the ids `1`, `2` and so on.
fn add_participant(object: &mut JsonObject, participant: JsonObject) {
    if let Some(participants) = object.entry("participants").or_insert_with(|| json!({})).as_object_mut() {
        let id = participants.len() + 1;
        put(participants, &id.to_string(), participant);
    }
}
