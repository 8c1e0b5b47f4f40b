//! Telling what a server does to every upload from what another client has changed since.
//! Enter at [`is_respelling`].
//!
//! A reply to PUT need not have an ETag (RFC 4791, 5.3.4), and may be lost. The copy that is fetched afterwards
//! may then differ from the upload for either reason, so only what servers are known to do is overlooked.

use crate::calendar::{Attendance, MailAddress, Person};
use crate::interchange::{Aspect, MergedList, Snapshot, Subject};
use crate::syntax::{Value, key};

/// Whether the server may by itself have made the aspect as `stored` has it, when it was given `sent`.
pub(super) fn is_respelling(aspect: &Aspect, sent: &Snapshot, stored: &Snapshot) -> bool {
    let (ours, theirs) = (sent.get(aspect), stored.get(aspect));
    match (&aspect.subject, ours, theirs) {
        _ if aspect.is_field(key::SEQUENCE) => true,
        // An event without a length gets one: an hour from SOGo, and a second from us for Cyrus.
        (Subject::Length, None, Some(length)) => matches!(seconds_of(length), Some(1 | 3600)),
        (Subject::Schedule, Some(Value::Record(ours)), Some(Value::Record(theirs))) => {
            let is_floating = ours.get(key::TZ) == Some(&Value::zone(None));
            is_floating && ours.clone().without(&[key::TZ]) == theirs.clone().without(&[key::TZ])
        }
        // Scheduling adds names and delivery states, and may list the organiser as an attendee.
        (_, Some(_), Some(_)) if aspect.is_in_guest_list() => answers_in(sent, aspect) == answers_in(stored, aspect),
        (Subject::ListItem(MergedList::Attendees, address), None, Some(_)) => {
            let organizer = stored.get(&Aspect::of_entry(aspect.segment, Subject::field("organizer")));
            organizer.is_some_and(|organizer| organizer.to_string().to_lowercase().contains(address.as_str()))
        }
        (Subject::Field(name), Some(_), Some(_)) if name == key::ORGANIZER => true,
        (Subject::ListItem(MergedList::Alarms, _), Some(_), Some(_)) => true,
        // Some servers split a tag at its commas.
        (Subject::ListItem(MergedList::Tags, tag), ..) => sent.aspects_of(aspect.segment).any(|own| {
            matches!(&own.subject, Subject::ListItem(MergedList::Tags, whole) if whole.contains(',') && whole.contains(tag.as_str()))
        }),
        (Subject::Field(_), Some(ours), Some(theirs)) => is_same_text(&ours.display_text(), &theirs.display_text()),
        _ => false,
    }
}

/// Whether the server may have dropped or added the aspect, as some do with properties of other programs.
pub(super) fn is_extension(aspect: &Aspect) -> bool {
    matches!(&aspect.subject, Subject::Field(name) if name.starts_with("x-"))
}

fn seconds_of(length: &Value) -> Option<i64> {
    match length.as_record()?.get(key::DURATION)? {
        Value::Duration(duration) => Some(duration.nominal_seconds()),
        _ => None,
    }
}

/// Who of the aspect's attendees has answered, and how.
pub(super) fn answers_in(snapshot: &Snapshot, aspect: &Aspect) -> Vec<(Option<MailAddress>, Attendance)> {
    let organizer =
        snapshot.get(&Aspect::of_entry(aspect.segment, Subject::field(key::ORGANIZER))).and_then(Person::of);
    let has_answered = |guest: &Person| {
        guest.attendance() != Attendance::Waiting
            && organizer.as_ref().is_none_or(|organizer| !organizer.has_address_of(guest))
    };
    let guests = snapshot.guests(aspect).into_iter().filter_map(Person::of).filter(has_answered);
    let mut answers: Vec<_> = guests.map(|guest| (guest.mail_address(), guest.attendance())).collect();
    answers.sort_by(|one, other| one.0.cmp(&other.0));
    answers
}

/// Equal but for white space at the ends, and for the digits with which the numbers of a GEO are written.
fn is_same_text(one: &str, other: &str) -> bool {
    let numbers = |text: &str| {
        text.split(';').map(|number| number.trim().parse::<f32>().ok()).collect::<Option<Vec<_>>>()
    };
    one.trim() == other.trim()
        || (one.contains(';') && numbers(one).is_some() && numbers(one) == numbers(other))
}
