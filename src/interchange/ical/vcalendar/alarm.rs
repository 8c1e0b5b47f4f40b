//! vCalendar's DALARM, AALARM and MALARM properties as VALARMs (RFC 5545 §3.6.6). Enter at [`valarm_lines`].

use super::syntax::{parse_date_time, split_fields};
use super::zone::LocalZone;
use crate::interchange::ical::property::Property;
use crate::time::{CalendarDuration, IcalDateTime, SECONDS_PER_DAY};

/// The time that an entry's alarms count from.
#[derive(Clone, Copy, Debug)]
pub(super) enum AlarmAnchor {
    Start(IcalDateTime),
    Due(IcalDateTime),
}

/// The value starts with `time;snooze;repeat count`. A DALARM goes on with a text, an AALARM with a sound, and
/// a MALARM with an address and a text. Returns `None` if the time cannot be read.
pub(super) fn valarm_lines(
    alarm: &Property<'_>,
    anchor: Option<AlarmAnchor>,
    zone: &LocalZone,
) -> Option<Vec<String>> {
    let mut fields = split_fields(&alarm.value).into_iter();
    let mut next_field = || fields.next().filter(|field| !field.is_empty());
    let time = parse_date_time(next_field()?)?;
    let snooze = next_field();
    let repeat_count = next_field();

    let mut lines = vec!["BEGIN:VALARM".to_owned(), trigger_line(time, anchor, zone)];
    if let (Some(snooze), Some(repeat_count)) = (snooze, repeat_count)
        && repeat_count != "0"
    {
        lines.extend([format!("DURATION:{snooze}"), format!("REPEAT:{repeat_count}")]);
    }
    let (action, field_prefixes): (_, &[_]) = match alarm.name.as_ref() {
        "AALARM" => ("AUDIO", &["ATTACH:"]),
        "MALARM" => ("EMAIL", &["ATTENDEE:mailto:", "DESCRIPTION:"]),
        _ => ("DISPLAY", &["DESCRIPTION:"]),
    };
    lines.push(format!("ACTION:{action}"));
    for prefix in field_prefixes {
        if let Some(field) = next_field() {
            lines.push(format!("{prefix}{field}"));
        }
    }
    lines.push("END:VALARM".to_owned());
    Some(lines)
}

/// vCalendar gives the time of the first occurrence's alarm. It becomes a relative trigger if possible,
/// so that it applies to the other occurrences too.
fn trigger_line(time: IcalDateTime, anchor: Option<AlarmAnchor>, zone: &LocalZone) -> String {
    if let Some(anchor) = anchor {
        let (parameter, from) = match anchor {
            AlarmAnchor::Start(start) => ("", start),
            AlarmAnchor::Due(due) => (";RELATED=END", due),
        };
        if let Some(offset) = duration_between(from, time, zone) {
            return format!("TRIGGER{parameter}:{offset}");
        }
    }
    let absolute = match zone.instant(time) {
        Some(instant) => IcalDateTime::utc(instant.utc()),
        None => IcalDateTime::DateTime(time.wall(), None),
    };
    format!("TRIGGER;VALUE=DATE-TIME:{absolute}")
}

/// A DURATION value (RFC 5545 §3.3.6). Whole days count on the wall clock, and anything else is elapsed time.
/// Returns `None` if one time is floating and the other is not.
fn duration_between(from: IcalDateTime, to: IcalDateTime, zone: &LocalZone) -> Option<String> {
    let signed = |seconds: i64, duration: CalendarDuration| {
        format!("{}{}", if seconds < 0 { "-" } else { "" }, duration.iso())
    };
    let wall_seconds = match (zone.wall(from), zone.wall(to)) {
        (Some(from), Some(to)) => Some((to - from).num_seconds()),
        _ => None,
    };
    if let Some(seconds) = wall_seconds
        && seconds % SECONDS_PER_DAY == 0
    {
        return Some(signed(seconds, CalendarDuration::of_wall_seconds(seconds.abs())));
    }
    let seconds = match (zone.instant(from), zone.instant(to)) {
        (Some(from), Some(to)) => to.since(from),
        _ => wall_seconds?,
    };
    Some(signed(seconds, CalendarDuration::of_seconds(seconds.abs())))
}
