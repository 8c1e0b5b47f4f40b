//! The fields of one alarm, other than its time. Enter at [`ringing_fields`] or [`silent_fields`].

use crate::calendar::{Alarm, AlarmKind, Repetition};
use crate::diagnostic::excerpt;
use crate::interchange::ical::{Component, Property};
use crate::interchange::read::properties::{
    FieldCollector, extension_key, generic_value, is_blank, note_repeated, person_value, verbatim_value,
};
use crate::interchange::read::values::{parse_date_time, parse_unsigned_duration};
use crate::syntax::{Record, Value, is_identifier, key};
use crate::time::CalendarDuration;

/// Each of these properties has a field of its own, and only its first value is read.
const SINGLE_VALUED: [&str; 5] = ["TRIGGER", "ACTION", "REPEAT", "DURATION", "ACKNOWLEDGED"];

/// These properties are left out of an alarm that rings. docs/moving.md lists them for users.
const IGNORED_NAMES: [&str; 10] = [
    "UID",
    "DESCRIPTION",
    "SUMMARY",
    "X-WR-ALARMUID",
    "X-APPLE-DEFAULT-ALARM",
    "X-APPLE-LOCAL-DEFAULT-ALARM",
    "X-EVOLUTION-ALARM-UID",
    "X-EVOLUTION-NEEDS-DESCRIPTION",
    "X-LIC-ERROR",
    "X-RADICALE-NAME",
];

/// All fields of an alarm that rings, except its time. `related_uids` has the RELATED-TO values of all the
/// component's alarms.
pub(super) fn ringing_fields(
    alarm: &Component<'_>,
    related_uids: &[&str],
    notes: &mut Vec<String>,
) -> Record {
    note_repeated(alarm, &SINGLE_VALUED, notes);
    for child in &alarm.children {
        note_left_out(child, notes);
    }
    let kind =
        alarm.get("ACTION").and_then(|action| AlarmKind::of_action(&action.value)).unwrap_or_else(|| {
            notes.push("an alarm without an ACTION is read as a display alarm".to_owned());
            AlarmKind::Display
        });
    let mut fields = FieldCollector::default();
    if kind != AlarmKind::Display {
        fields.add(key::TYPE, Value::ident(kind.as_str()));
    }
    if let Some(Repetition { count, interval }) = repetition(alarm, notes) {
        fields.add(key::REPEAT, count.into());
        fields.add(key::INTERVAL, normalize_weeks(interval).into());
    }
    if let Some(time) = acknowledged(alarm, notes) {
        fields.add(key::ACKNOWLEDGED, time);
    }
    for property in alarm.properties.iter().filter(|property| !is_blank(property)) {
        match property.name.as_ref() {
            // The UID matters only if a snooze alarm refers to it (RFC 9074, 7).
            "UID" if related_uids.contains(&property.value.trim()) => {
                fields.add("uid", generic_value(property, notes))
            }
            name if SINGLE_VALUED.contains(&name) || is_ignored(property) => {}
            "ATTENDEE" if kind == AlarmKind::Email => fields.add(key::TO, person_value(property, notes)),
            name @ ("ATTACH" | "RELATED-TO") => {
                fields.add(&name.to_ascii_lowercase(), generic_value(property, notes))
            }
            name => fields.add(&extension_key(name), generic_value(property, notes)),
        }
    }
    let mut record = fields.into_record();
    record.sort_by_keys(&key::OF_ALARM);
    record
}

fn is_ignored(property: &Property<'_>) -> bool {
    let name = property.name.as_ref();
    IGNORED_NAMES.contains(&name)
        || name.starts_with("X-MOZ-")
        || (name == "X-KDE-KCALCORE-ENABLED" && property.is("TRUE"))
}

/// Reads REPEAT and DURATION, which must occur together (RFC 5545, 3.6.6).
fn repetition(alarm: &Component<'_>, notes: &mut Vec<String>) -> Option<Repetition> {
    let (count, interval) = (alarm.get("REPEAT"), alarm.get("DURATION"));
    if (count.is_none() && interval.is_none()) || alarm.has_value("REPEAT", "0") {
        return None;
    }
    let count = count.and_then(|count| count.value.trim().parse().ok());
    let interval = interval.and_then(|interval| parse_unsigned_duration(&interval.value));
    let repetition = match (count, interval) {
        (Some(count), Some(interval)) => Repetition::new(count, interval),
        _ => None,
    };
    match repetition {
        None => notes.push("an alarm rings only once, since it lacks a usable REPEAT or DURATION".to_owned()),
        Some(Repetition { count, .. }) if count > Repetition::MAX_RINGS => {
            notes.push(format!("of an alarm's {count} repeats, only {} ring here", Repetition::MAX_RINGS));
        }
        Some(_) => {}
    }
    repetition
}

/// Reads ACKNOWLEDGED, which must be in UTC (RFC 9074, 6.1).
fn acknowledged(alarm: &Component<'_>, notes: &mut Vec<String>) -> Option<Value> {
    let text = &alarm.get("ACKNOWLEDGED")?.value;
    let Some(time) = parse_date_time(text) else {
        notes.push(format!("an alarm's ACKNOWLEDGED `{}` is no time, and is left out", excerpt(text)));
        return None;
    };
    if time.zone().is_none() {
        notes.push("an alarm's ACKNOWLEDGED has no zone, and is read as UTC".to_owned());
    }
    Some(Value::text(&time.in_utc().wall().format(Alarm::ACKNOWLEDGED_FORMAT).to_string()))
}

/// All properties of a silent alarm exactly as they are written, because any of them may matter to its
/// author.
pub(super) fn silent_fields(alarm: &Component<'_>, notes: &mut Vec<String>) -> Record {
    let mut fields = verbatim_properties(alarm, notes);
    for child in &alarm.children {
        if child.name == "VLOCATION" {
            let location = verbatim_properties(child, notes).into_record();
            fields.add(key::VLOCATION, location.into());
            for nested in &child.children {
                note_left_out(nested, notes);
            }
        } else {
            note_left_out(child, notes);
        }
    }
    fields.into_record()
}

fn verbatim_properties(component: &Component<'_>, notes: &mut Vec<String>) -> FieldCollector {
    let mut fields = FieldCollector::default();
    for property in component.properties.iter().filter(|property| !property.value.trim().is_empty()) {
        let name = property.name.to_ascii_lowercase().replace('_', "-");
        let is_usable =
            is_identifier(&name) && !key::OF_ALARM.contains(&name.as_str()) && name != key::VLOCATION;
        let key = if is_usable { name } else { extension_key(&name) };
        fields.add(&key, verbatim_value(property, notes));
    }
    fields
}

fn note_left_out(child: &Component<'_>, notes: &mut Vec<String>) {
    notes.push(format!("a {} in an alarm is left out", child.name));
}

/// Converts weeks to days unless they stand alone. An export must do the same (RFC 5545, 3.3.6), so this
/// keeps an alarm equal to its exported copy.
pub(super) fn normalize_weeks(length: CalendarDuration) -> CalendarDuration {
    if length.days == 0 && length.elapsed_seconds() == 0 {
        return length;
    }
    CalendarDuration { weeks: 0, days: CalendarDuration::of_days(length.calendar_days()).days, ..length }
}
