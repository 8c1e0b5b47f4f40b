//! Reads when an alarm rings (RFC 5545, 3.8.6.3). Enter at [`read_trigger`].
//!
//! In iCalendar a relative trigger counts from the start, or with RELATED=END from the end or due time. In
//! Sundial it always counts from an event's start or a todo's due time, so the other two cases are converted.

use crate::interchange::ical::Component;
use crate::interchange::read::times::{ComponentTimes, EventTimes, TodoTimes};
use crate::interchange::read::values::{IcalDuration, parse_date_time, parse_duration};
use crate::interchange::read::wall_time::add_seconds;
use crate::time::{CalendarDuration, IcalDateTime, SECONDS_PER_DAY};

#[derive(Clone, Copy, Debug)]
pub(super) enum ParsedTrigger {
    /// The offset from an event's start or a todo's due time. Zero counts as negative, and is written
    /// `before: 0s`.
    Relative(IcalDuration),
    Absolute(IcalDateTime),
}

impl ParsedTrigger {
    fn relative(offset: IcalDuration) -> Self {
        Self::Relative(IcalDuration { is_negative: offset.is_negative || offset.length.is_zero(), ..offset })
    }

    fn absolute(start: IcalDateTime, offset: IcalDuration) -> Self {
        Self::Absolute(IcalDateTime::DateTime(
            add_seconds(start.wall(), offset.nominal_seconds()),
            start.zone(),
        ))
    }
}

/// Reads the TRIGGER of `valarm`, which belongs to `component`. Returns `None` if it is missing or invalid.
pub(super) fn read_trigger(
    valarm: &Component<'_>,
    component: &Component<'_>,
    times: ComponentTimes,
) -> Option<ParsedTrigger> {
    let trigger = valarm.get("TRIGGER")?;
    let Some(offset) = parse_duration(&trigger.value) else {
        return parse_date_time(&trigger.value).map(ParsedTrigger::Absolute);
    };
    let counts_from_end = trigger.has_parameter("RELATED", "END");
    Some(match times {
        ComponentTimes::Event(event) if counts_from_end => from_event_end(offset, event),
        // There is no due time to count from.
        ComponentTimes::Todo(TodoTimes { start: Some(start), due: None }) => {
            ParsedTrigger::absolute(start, offset)
        }
        ComponentTimes::Todo(TodoTimes { start: Some(start), due: Some(due) })
            if !counts_from_end && start != due =>
        {
            from_todo_start(offset, start, due, component)
        }
        _ => ParsedTrigger::relative(offset),
    })
}

/// Converts an offset from an event's end into one from its start.
fn from_event_end(offset: IcalDuration, event: EventTimes) -> ParsedTrigger {
    let is_all_day = event.start.is_some_and(|start| start.time().is_none());
    let min_length = if is_all_day { SECONDS_PER_DAY } else { 0 };
    let event_length = event.exact_length().nominal_seconds().max(min_length);
    if event_length == 0 {
        return ParsedTrigger::relative(offset);
    }
    let seconds = event_length + offset.nominal_seconds();
    let length = if seconds % SECONDS_PER_DAY == 0 {
        CalendarDuration::of_wall_seconds(seconds.abs())
    } else {
        CalendarDuration::of_seconds(seconds.abs())
    };
    ParsedTrigger::Relative(IcalDuration { length, is_negative: seconds <= 0 })
}

/// Converts an offset from a todo's start into one from its due time, or into an absolute time.
fn from_todo_start(
    offset: IcalDuration,
    start: IcalDateTime,
    due: IcalDateTime,
    component: &Component<'_>,
) -> ParsedTrigger {
    let repeats = component.get("RRULE").is_some() || component.get("RDATE").is_some();
    // A due date begins at midnight wherever the viewer is, so only an absolute time keeps to the start's
    // zone.
    if start.zone().is_some() && due.time().is_none() && !repeats {
        return ParsedTrigger::absolute(start, offset);
    }
    // Whole days count on the wall clock, so that a clock change before the due time does not move the alarm.
    let seconds = offset.nominal_seconds() + (start.wall_in(due.zone()) - due.wall()).num_seconds();
    let length = CalendarDuration::of_wall_seconds(seconds.abs());
    ParsedTrigger::Relative(IcalDuration { length, is_negative: seconds <= 0 })
}
