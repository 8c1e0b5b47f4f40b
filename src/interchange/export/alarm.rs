//! VALARM (RFC 5545 3.6.6), with the extensions of RFC 9074. Enter at [`write_all`].

use uuid::Uuid;

use super::people::Person;
use super::unknown::{split_parameters, write_alarm_fields, write_person, write_verbatim};
use crate::calendar::{Alarm, AlarmKind, Entry, EntryKind, SilentAlarm, Trigger};
use crate::interchange::ical::{Writer, uri};
use crate::syntax::{Value, key};
use crate::time::{CalendarDuration, IcalDateTime, Zone};

pub(super) fn write_all(
    out: &mut Writer,
    entry: &Entry,
    parent: Uuid,
    default_address: Option<&str>,
    viewer: Zone,
) {
    let details = entry.details();
    for alarm in &details.alarms {
        // An undated todo has nothing to count from.
        if entry.timing.date.is_none() && !matches!(alarm.trigger, Trigger::At(_)) {
            continue;
        }
        out.plain("BEGIN", "VALARM");
        let mut unknown = alarm.unknown.clone();
        match alarm.unknown.get("uid").filter(|uid| is_pointed_to(uid, entry)) {
            Some(uid) => {
                out.text("UID", &uid.plain());
                unknown.remove("uid");
            }
            None => out.plain("UID", alarm.uid(parent)),
        }
        write_times(out, alarm, entry, viewer);
        write_action(out, alarm, entry, default_address);
        write_alarm_fields(out, &unknown);
        out.plain("END", "VALARM");
    }
    details.silent_alarms.iter().for_each(|alarm| write_silent(out, alarm));
}

/// An imported alarm keeps its UID if a snooze names it by that (RFC 9074 7).
fn is_pointed_to(uid: &Value, entry: &Entry) -> bool {
    let details = entry.details();
    let ringing = details.alarms.iter().map(|alarm| &alarm.unknown);
    let silent = details.silent_alarms.iter().map(|alarm| &alarm.properties);
    let mut links = ringing.chain(silent).filter_map(|fields| fields.get("related-to")).flat_map(Value::each);
    links.any(|link| split_parameters(link).0 == uid)
}

fn write_times(out: &mut Writer, alarm: &Alarm, entry: &Entry, viewer: Zone) {
    let related: &[_] = if entry.kind == EntryKind::Todo { &[("RELATED", "END")] } else { &[] };
    match alarm.trigger {
        Trigger::Before(lead) => out.property("TRIGGER", related, format_args!("-{}", duration(lead))),
        Trigger::After(lag) => out.property("TRIGGER", related, duration(lag)),
        Trigger::At(at) => {
            let instant = entry.timing.zone.unwrap_or(viewer).instant(at);
            out.property("TRIGGER", &[("VALUE", "DATE-TIME")], IcalDateTime::utc(instant.utc()));
        }
    }
    if let Some(repetition) = alarm.repetition {
        out.plain("REPEAT", repetition.count);
        out.plain("DURATION", duration(repetition.interval));
    }
    if let Some(acknowledged) = alarm.acknowledged {
        out.plain("ACKNOWLEDGED", IcalDateTime::utc(acknowledged.utc()));
    }
}

/// Weeks stay weeks, so that the alarm reads back as it is written.
fn duration(length: CalendarDuration) -> String {
    if length.weeks > 0 && length.days == 0 && length.elapsed_seconds() == 0 {
        format!("P{}W", length.weeks)
    } else {
        length.iso()
    }
}

fn write_action(out: &mut Writer, alarm: &Alarm, entry: &Entry, default_address: Option<&str>) {
    let message = if entry.title.is_empty() { "Reminder" } else { &entry.title };
    let default = default_address.map(Value::text);
    let recipients = if alarm.to.is_empty() { default.as_slice() } else { &alarm.to };
    match alarm.kind {
        AlarmKind::Audio => out.plain("ACTION", "AUDIO"),
        AlarmKind::Email if !recipients.is_empty() => {
            out.plain("ACTION", "EMAIL");
            out.text("SUMMARY", message);
            out.text("DESCRIPTION", message);
            recipients.iter().for_each(|recipient| write_recipient(out, recipient));
        }
        _ => {
            out.plain("ACTION", "DISPLAY");
            out.text("DESCRIPTION", message);
        }
    }
}

fn write_recipient(out: &mut Writer, recipient: &Value) {
    match Person::of(recipient) {
        Some(person) if person.address.is_some() || recipient.as_record().is_some() => {
            write_person(out, "ATTENDEE", &person);
        }
        // A bare word is a local mailbox here, not a name.
        _ => out.plain("ATTENDEE", format_args!("mailto:{}", uri(&recipient.plain()))),
    }
}

fn write_silent(out: &mut Writer, alarm: &SilentAlarm) {
    out.plain("BEGIN", "VALARM");
    write_verbatim(out, &alarm.properties.clone().without(&[key::VLOCATION]));
    let places = alarm.properties.get(key::VLOCATION).into_iter().flat_map(Value::each);
    for place in places.filter_map(Value::as_record) {
        out.plain("BEGIN", "VLOCATION");
        write_verbatim(out, place);
        out.plain("END", "VLOCATION");
    }
    out.plain("END", "VALARM");
}
