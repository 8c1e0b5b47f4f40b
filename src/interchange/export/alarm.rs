//! VALARM (RFC 5545 §3.6.6), with the extensions of RFC 9074. Enter at [`write_all`].

use uuid::Uuid;

use super::unknown::{split_parameters, write_alarm_fields, write_person, write_verbatim};
use crate::calendar::{Alarm, AlarmKind, Entry, Person, SilentAlarm, Trigger};
use crate::interchange::ical::{Writer, uri};
use crate::syntax::{Value, key};
use crate::time::{CalendarDuration, IcalDateTime, Zone};

/// Which of its component's times a relative trigger counts from (RFC 5545 §3.2.14).
#[derive(Clone, Copy, Debug)]
pub(super) enum TriggerRelation {
    Start,
    /// The end of a VTODO is its DUE.
    End,
}

/// The alarms' UIDs are derived from `component_id`. An email alarm without a `to` goes to `default_address`.
pub(super) fn write_all(
    out: &mut Writer,
    entry: &Entry,
    component_id: Uuid,
    related: TriggerRelation,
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
        let mut unknown = alarm.unchecked_fields.clone();
        match alarm.unchecked_fields.get("uid").filter(|uid| is_named_by_snooze(uid, entry)) {
            Some(uid) => {
                out.text("UID", &uid.display_text());
                unknown.remove("uid");
            }
            None => out.plain("UID", alarm.uid(component_id)),
        }
        write_times(out, alarm, related, entry.timing.zone.unwrap_or(viewer));
        write_action(out, alarm, entry, default_address);
        write_alarm_fields(out, &unknown);
        out.plain("END", "VALARM");
    }
    for alarm in &details.silent_alarms {
        write_silent(out, alarm);
    }
}

/// Whether another alarm's RELATED-TO holds this UID, as that of a snooze does (RFC 9074 §7). An imported
/// alarm then keeps its original UID, so that the link stays intact.
fn is_named_by_snooze(uid: &Value, entry: &Entry) -> bool {
    let details = entry.details();
    let ringing = details.alarms.iter().map(|alarm| &alarm.unchecked_fields);
    let silent = details.silent_alarms.iter().map(|alarm| &alarm.properties);
    let mut links =
        ringing.chain(silent).filter_map(|fields| fields.get("related-to")).flat_map(Value::items);
    links.any(|link| split_parameters(link).value == uid)
}

/// `zone` is that of an absolute trigger, which must be written in UTC (RFC 5545 §3.8.6.3).
fn write_times(out: &mut Writer, alarm: &Alarm, related: TriggerRelation, zone: Zone) {
    let parameters: &[_] = match related {
        TriggerRelation::Start => &[],
        TriggerRelation::End => &[("RELATED", "END")],
    };
    match alarm.trigger {
        Trigger::Before(offset) => {
            out.property("TRIGGER", parameters, format_args!("-{}", duration_value(offset)))
        }
        Trigger::After(offset) => out.property("TRIGGER", parameters, duration_value(offset)),
        Trigger::At(wall) => {
            out.property("TRIGGER", &[("VALUE", "DATE-TIME")], IcalDateTime::utc(zone.instant(wall).utc()));
        }
    }
    if let Some(repetition) = alarm.repetition {
        out.plain("REPEAT", repetition.count);
        out.plain("DURATION", duration_value(repetition.interval));
    }
    if let Some(acknowledged) = alarm.acknowledged {
        out.plain("ACKNOWLEDGED", IcalDateTime::utc(acknowledged.utc()));
    }
}

/// Whole weeks are written as weeks, so that importing the alarm gives the same text again.
fn duration_value(duration: CalendarDuration) -> String {
    if duration.weeks > 0 && duration.days == 0 && duration.elapsed_seconds() == 0 {
        format!("P{}W", duration.weeks)
    } else {
        duration.iso()
    }
}

fn write_action(out: &mut Writer, alarm: &Alarm, entry: &Entry, default_address: Option<&str>) {
    let message = if entry.title.is_empty() { "Reminder" } else { &entry.title };
    let default_recipient = default_address.map(Value::text);
    let recipients = if alarm.to.is_empty() { default_recipient.as_slice() } else { &alarm.to };
    match alarm.kind {
        AlarmKind::Audio => out.plain("ACTION", "AUDIO"),
        AlarmKind::Email if !recipients.is_empty() => {
            out.plain("ACTION", "EMAIL");
            out.text("SUMMARY", message);
            out.text("DESCRIPTION", message);
            for recipient in recipients {
                write_recipient(out, recipient);
            }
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
        _ => out.plain("ATTENDEE", format_args!("mailto:{}", uri(&recipient.display_text()))),
    }
}

/// A silent alarm is one that this program cannot ring, such as a proximity alarm (RFC 9074 §8). It keeps
/// the properties that it was imported with.
fn write_silent(out: &mut Writer, alarm: &SilentAlarm) {
    out.plain("BEGIN", "VALARM");
    write_verbatim(out, &alarm.properties.clone().without(&[key::VLOCATION]));
    let locations = alarm.properties.get(key::VLOCATION).into_iter().flat_map(Value::items);
    for location in locations.filter_map(Value::as_record) {
        out.plain("BEGIN", "VLOCATION");
        write_verbatim(out, location);
        out.plain("END", "VLOCATION");
    }
    out.plain("END", "VALARM");
}
