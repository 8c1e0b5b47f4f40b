//! VALARMs as the field `alarms`: [`reminders`] reads them, and [`set_alarms`] writes them once the
//! entry's zone is known.

use super::properties::{Gathered, custom, extension_name, is_blank, note_repeated, person, verbatim};
use super::times::Times;
use super::values::{parse_date_time, parse_duration};
use crate::calendar::{Alarm, AlarmKind, EntryKind, Repetition};
use crate::diagnostic::excerpt;
use crate::interchange::ical::{Component, Property};
use crate::syntax::{Record, Value, is_identifier, key};
use crate::time::{CalendarDuration, DateExt, IcalDateTime, SECONDS_PER_DAY, UnixTime, Zone};

const MOST_ALARMS: usize = 1000;

/// Each has its own field, and only the first is read.
const SINGLE: [&str; 5] = ["TRIGGER", "ACTION", "REPEAT", "DURATION", "ACKNOWLEDGED"];

/// Left out of an alarm that rings, as is `X-MOZ-*`. docs/moving.md lists these for users.
const BOOKKEEPING: [&str; 10] = [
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

#[derive(Clone, Debug)]
pub(super) struct Reminder {
    /// `None` for a silent alarm, whose TRIGGER stays among its fields.
    time: Option<Time>,
    fields: Record,
}

#[derive(Clone, Copy, Debug)]
enum Time {
    /// The length, and whether it is before the start.
    Relative(CalendarDuration, bool),
    Fixed(IcalDateTime),
}

impl Time {
    fn plus(self, seconds: i64) -> Self {
        match self {
            _ if seconds == 0 => self,
            Self::Fixed(point) => Self::Fixed(IcalDateTime::DateTime(
                UnixTime::from_utc(point.wall()).plus(seconds).utc(),
                point.zone(),
            )),
            Self::Relative(length, is_before) => {
                let total = seconds + length.nominal_seconds() * if is_before { -1 } else { 1 };
                let length = if total % SECONDS_PER_DAY == 0 {
                    CalendarDuration::of_wall_seconds(total.abs())
                } else {
                    CalendarDuration::of_seconds(total.abs())
                };
                Self::Relative(length, total <= 0)
            }
        }
    }
}

pub(super) fn reminders(
    component: &Component<'_>,
    kind: EntryKind,
    times: &Times,
    notes: &mut Vec<String>,
) -> Vec<Reminder> {
    let alarms: Vec<&Component<'_>> =
        component.children.iter().filter(|child| child.name == "VALARM").collect();
    if alarms.len() > MOST_ALARMS {
        notes.push(format!("it has more than {MOST_ALARMS} alarms, and the rest are left out"));
    }
    let alarms = &alarms[..alarms.len().min(MOST_ALARMS)];
    let related: Vec<&str> =
        alarms.iter().filter_map(|alarm| alarm.get("RELATED-TO")).map(|link| link.value.trim()).collect();
    let mut reminders = Vec::new();
    for alarm in alarms {
        let is_at_place = alarm.get("PROXIMITY").is_some() || alarm.get("X-APPLE-PROXIMITY").is_some();
        // Apple marks "no alarm" with an alarm.
        if alarm.says("ACTION", "NONE") && !is_at_place {
            continue;
        }
        let has_unknown_action =
            alarm.get("ACTION").is_some_and(|action| AlarmKind::of_action(&action.value).is_none());
        if is_at_place || has_unknown_action {
            let what = if is_at_place { "a location alarm" } else { "an alarm with an unknown ACTION" };
            notes.push(format!("{what} is kept, but never rings here"));
            reminders.push(Reminder { time: None, fields: silent_fields(alarm, notes) });
        } else if let Some(time) = trigger(component, alarm, kind, times) {
            reminders.push(Reminder { time: Some(time), fields: ringing_fields(alarm, &related, notes) });
        } else {
            notes.push("an alarm without a readable TRIGGER is left out".to_owned());
        }
    }
    // An export has them in this order too.
    reminders.sort_by_key(|reminder| reminder.time.is_none());
    reminders
}

/// All but the time. `related` has the UIDs that the entry's alarms point to.
fn ringing_fields(alarm: &Component<'_>, related: &[&str], notes: &mut Vec<String>) -> Record {
    note_repeated(alarm, &SINGLE, notes);
    alarm.children.iter().for_each(|child| note_left_out(child, notes));
    let kind =
        alarm.get("ACTION").and_then(|action| AlarmKind::of_action(&action.value)).unwrap_or_else(|| {
            notes.push("an alarm without an ACTION is read as a display alarm".to_owned());
            AlarmKind::Display
        });
    let mut fields = Gathered::default();
    if kind != AlarmKind::Display {
        fields.add(key::TYPE, Value::ident(kind.as_str()));
    }
    if let Some(Repetition { count, interval }) = repetition(alarm, notes) {
        fields.add(key::REPEAT, count.into());
        fields.add(key::INTERVAL, as_exported(interval).into());
    }
    if let Some(time) = acknowledged(alarm, notes) {
        fields.add(key::ACKNOWLEDGED, time);
    }
    for property in alarm.properties.iter().filter(|property| !is_blank(property)) {
        match property.name.as_ref() {
            // A snooze names the alarm that it puts off (RFC 9074 7).
            "UID" if related.contains(&property.value.trim()) => fields.add("uid", custom(property, notes)),
            name if SINGLE.contains(&name) || is_bookkeeping(property) => {}
            "ATTENDEE" if kind == AlarmKind::Email => fields.add(key::TO, person(property, notes)),
            name @ ("ATTACH" | "RELATED-TO") => {
                fields.add(&name.to_ascii_lowercase(), custom(property, notes))
            }
            name => fields.add(&extension_name(name), custom(property, notes)),
        }
    }
    let mut record = Record { fields: fields.into_fields().collect() };
    record.sort_by_keys(&key::OF_ALARM);
    record
}

fn is_bookkeeping(property: &Property<'_>) -> bool {
    let name = property.name.as_ref();
    BOOKKEEPING.contains(&name)
        || name.starts_with("X-MOZ-")
        || (name == "X-KDE-KCALCORE-ENABLED" && property.is("TRUE"))
}

/// REPEAT and DURATION go together (RFC 5545 3.6.6).
fn repetition(alarm: &Component<'_>, notes: &mut Vec<String>) -> Option<Repetition> {
    let (count, interval) = (alarm.get("REPEAT"), alarm.get("DURATION"));
    if (count.is_none() && interval.is_none()) || alarm.says("REPEAT", "0") {
        return None;
    }
    let count = count.and_then(|count| count.value.trim().parse().ok());
    let repetition = match (count, interval.and_then(|interval| parse_duration(&interval.value))) {
        (Some(count), Some((interval, false))) => Repetition::new(count, interval),
        _ => None,
    };
    match repetition {
        None => notes.push("an alarm rings only once, since it lacks a usable REPEAT or DURATION".to_owned()),
        Some(Repetition { count, .. }) if count > Repetition::MOST_RINGS => {
            notes.push(format!("of an alarm's {count} repeats, only {} ring here", Repetition::MOST_RINGS));
        }
        Some(_) => {}
    }
    repetition
}

/// RFC 9074 6.1 has it in UTC.
fn acknowledged(alarm: &Component<'_>, notes: &mut Vec<String>) -> Option<Value> {
    let text = &alarm.get("ACKNOWLEDGED")?.value;
    let Some(stamp) = parse_date_time(text) else {
        notes.push(format!("an alarm's ACKNOWLEDGED `{}` is no time, and is left out", excerpt(text)));
        return None;
    };
    if !matches!(stamp, IcalDateTime::DateTime(_, Some(_))) {
        notes.push("an alarm's ACKNOWLEDGED has no zone, and is read as UTC".to_owned());
    }
    let utc = match stamp {
        IcalDateTime::DateTime(at, _) => at,
        IcalDateTime::Date(day) => day.midnight(),
    };
    Some(Value::text(&utc.format(Alarm::ACKNOWLEDGED_FORMAT).to_string()))
}

/// Everything as it is written, since we do not know what matters in it.
fn silent_fields(alarm: &Component<'_>, notes: &mut Vec<String>) -> Record {
    let mut fields = verbatim_properties(alarm, notes);
    for child in &alarm.children {
        if child.name == "VLOCATION" {
            let place = Record { fields: verbatim_properties(child, notes).into_fields().collect() };
            fields.add(key::VLOCATION, place.into());
            child.children.iter().for_each(|nested| note_left_out(nested, notes));
        } else {
            note_left_out(child, notes);
        }
    }
    Record { fields: fields.into_fields().collect() }
}

fn verbatim_properties(component: &Component<'_>, notes: &mut Vec<String>) -> Gathered {
    let mut fields = Gathered::default();
    for property in component.properties.iter().filter(|property| !property.value.trim().is_empty()) {
        let name = property.name.to_ascii_lowercase().replace('_', "-");
        let is_free =
            is_identifier(&name) && !key::OF_ALARM.contains(&name.as_str()) && name != key::VLOCATION;
        fields.add(&if is_free { name } else { extension_name(&name) }, verbatim(property, notes));
    }
    fields
}

fn note_left_out(child: &Component<'_>, notes: &mut Vec<String>) {
    notes.push(format!("a {} in an alarm is left out", child.name));
}

/// iCalendar has weeks only on their own (RFC 5545 3.3.6).
fn as_exported(length: CalendarDuration) -> CalendarDuration {
    if length.days == 0 && length.elapsed_seconds() == 0 {
        return length;
    }
    CalendarDuration { weeks: 0, days: CalendarDuration::of_days(length.calendar_days()).days, ..length }
}

/// Ours count from an event's start or a todo's due date, whichever end the original counts from.
fn trigger(component: &Component<'_>, alarm: &Component<'_>, kind: EntryKind, times: &Times) -> Option<Time> {
    let trigger = alarm.get("TRIGGER")?;
    let Some((length, is_before)) = parse_duration(&trigger.value) else {
        return Some(Time::Fixed(match parse_date_time(&trigger.value)? {
            IcalDateTime::DateTime(at, Some(_)) => IcalDateTime::utc(at),
            IcalDateTime::DateTime(at, None) => IcalDateTime::DateTime(at, None),
            IcalDateTime::Date(day) => IcalDateTime::Date(day),
        }));
    };
    let time = Time::Relative(length, is_before || length.is_zero());
    let is_all_day = times.start.is_some_and(|start| start.time().is_none());
    let seconds = length.nominal_seconds() * if is_before { -1 } else { 1 };
    let repeats = ["RRULE", "RDATE"].into_iter().any(|name| component.get(name).is_some());
    Some(match (kind, trigger.has_parameter("RELATED", "END"), times.begins, times.start) {
        (EntryKind::Event, true, ..) => {
            time.plus(times.exact_length().nominal_seconds().max(i64::from(is_all_day) * SECONDS_PER_DAY))
        }
        // A due day begins when the viewer's does, so only a fixed time keeps to the zone of the start.
        (
            EntryKind::Todo,
            false,
            Some(begins @ IcalDateTime::DateTime(_, Some(_))),
            Some(IcalDateTime::Date(_)),
        ) if !repeats => Time::Fixed(begins).plus(seconds),
        // In days on the wall clock, so that a clock change between start and due time does not move it.
        (EntryKind::Todo, false, Some(begins), Some(due)) if begins != due => {
            let since_due = seconds + (begins.wall_in(due.zone()) - due.wall()).num_seconds();
            Time::Relative(CalendarDuration::of_wall_seconds(since_due.abs()), since_due <= 0)
        }
        (EntryKind::Todo, _, Some(begins), None) => {
            Time::Fixed(IcalDateTime::DateTime(begins.wall(), begins.zone())).plus(seconds)
        }
        _ => time,
    })
}

/// Sets `alarms`. A fixed time is put on the entry's clock, and gives a zone to an entry that has no times.
pub(super) fn set_alarms(fields: &mut Record, reminders: &[Reminder], home: Option<Zone>) {
    let mut alarms: Vec<Value> = Vec::new();
    for reminder in reminders {
        let mut alarm = match reminder.time {
            None => Record::EMPTY,
            Some(Time::Relative(length, is_before)) => {
                Record::EMPTY.with(if is_before { key::BEFORE } else { key::AFTER }, as_exported(length))
            }
            Some(Time::Fixed(point)) => {
                if !fields.has(key::TZ) {
                    fields.set(key::TZ, Value::zone(home.or(point.zone())));
                }
                let zone = fields.get(key::TZ).and_then(Value::as_str).and_then(Zone::named);
                Record::EMPTY.with(key::AT, point.wall_in(zone.or(home)))
            }
        };
        alarm.fields.extend(reminder.fields.fields.iter().cloned());
        let alarm = Value::Record(alarm);
        if !alarms.contains(&alarm) {
            alarms.push(alarm);
        }
    }
    fields.set_some(key::ALARMS, (!alarms.is_empty()).then(|| Value::list(alarms)));
}
