//! vCalendar's DALARM, AALARM and MALARM properties as VALARMs (RFC 5545 §3.6.6). Enter at [`lines_of`].

use super::clock::{Clock, read_stamp, wall_of};
use super::fields;
use crate::interchange::ical::Property;
use crate::time::{CalendarDuration, IcalDateTime, SECONDS_PER_DAY};

/// The time that an entry's alarms count from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Anchor {
    Start(IcalDateTime),
    Due(IcalDateTime),
}

/// The value is `time;snooze;repeats;` and then a text, a sound, or an address and a text.
/// `None` if it has no readable time.
pub(super) fn lines_of(alarm: &Property<'_>, anchor: Option<Anchor>, clock: &Clock) -> Option<Vec<String>> {
    let fields = fields(&alarm.value);
    let field = |index: usize| fields.get(index).filter(|field| !field.is_empty());
    let mut lines = vec!["BEGIN:VALARM".to_owned(), trigger(read_stamp(field(0)?)?, anchor, clock)];
    if let (Some(snooze), Some(repeats)) = (field(1), field(2).filter(|&&repeats| repeats != "0")) {
        lines.extend([format!("DURATION:{snooze}"), format!("REPEAT:{repeats}")]);
    }
    let (action, contents): (_, &[_]) = match alarm.name.as_ref() {
        "AALARM" => ("AUDIO", &["ATTACH:"]),
        "MALARM" => ("EMAIL", &["ATTENDEE:mailto:", "DESCRIPTION:"]),
        _ => ("DISPLAY", &["DESCRIPTION:"]),
    };
    lines.push(format!("ACTION:{action}"));
    for (head, index) in contents.iter().zip(3..) {
        lines.extend(field(index).map(|content| format!("{head}{content}")));
    }
    lines.push("END:VALARM".to_owned());
    Some(lines)
}

/// vCalendar gives the time of the first occurrence's alarm. As a distance, it holds for the others too.
fn trigger(time: IcalDateTime, anchor: Option<Anchor>, clock: &Clock) -> String {
    let distance = match anchor {
        Some(Anchor::Start(start)) => {
            distance(start, time, clock).map(|distance| format!("TRIGGER:{distance}"))
        }
        Some(Anchor::Due(due)) => {
            distance(due, time, clock).map(|distance| format!("TRIGGER;RELATED=END:{distance}"))
        }
        None => None,
    };
    distance.unwrap_or_else(|| {
        let time = clock
            .instant(time)
            .map_or(IcalDateTime::DateTime(wall_of(time), None), |instant| IcalDateTime::utc(instant.utc()));
        format!("TRIGGER;VALUE=DATE-TIME:{time}")
    })
}

/// Whole days count on the wall clock, and anything else is elapsed time.
fn distance(from: IcalDateTime, to: IcalDateTime, clock: &Clock) -> Option<String> {
    let on_wall = clock.wall(to).zip(clock.wall(from)).map(|(to, from)| (to - from).num_seconds());
    let elapsed = clock.instant(to).zip(clock.instant(from)).map(|(to, from)| to.since(from));
    let (seconds, length) = match on_wall {
        Some(seconds) if seconds % SECONDS_PER_DAY == 0 => {
            (seconds, CalendarDuration::of_wall_seconds(seconds.abs()))
        }
        _ => elapsed.or(on_wall).map(|seconds| (seconds, CalendarDuration::of_seconds(seconds.abs())))?,
    };
    Some(format!("{}{}", if seconds < 0 { "-" } else { "" }, length.iso()))
}
