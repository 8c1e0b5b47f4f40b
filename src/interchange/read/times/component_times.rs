//! Parses the time properties of a component, and hands them to `event` or `todo`. Enter at [`read_times`].

use super::event::EventTimes;
use super::todo::TodoTimes;
use crate::calendar::EntryKind;
use crate::diagnostic::excerpt;
use crate::interchange::ical::Component;
use crate::interchange::read::ReadError;
use crate::interchange::read::values::parse_unsigned_duration;
use crate::interchange::read::zones::{TimeScope, ZoneResolver};
use crate::syntax::Record;
use crate::time::{CalendarDuration, IcalDateTime, Zone};

/// Replaces the year 0000, which some programs give a birthday whose year is unknown. It is a leap year, and
/// by then zones had offsets of whole minutes.
const SUBSTITUTE_YEAR: u32 = 1972;

#[derive(Clone, Copy, Debug)]
pub(crate) enum ComponentTimes {
    Event(EventTimes),
    Todo(TodoTimes),
}

impl ComponentTimes {
    /// The value that an RRULE counts from (RFC 5545, 3.8.5.3).
    pub(crate) fn series_start(self) -> Option<IcalDateTime> {
        match self {
            Self::Event(event) => event.start,
            Self::Todo(todo) => todo.series_start(),
        }
    }

    /// Replaces the value that [`Self::series_start`] is taken from.
    pub(crate) fn set_series_start(&mut self, start: IcalDateTime) {
        match self {
            Self::Event(event) => event.start = Some(start),
            Self::Todo(todo) if todo.start.is_some() => todo.start = Some(start),
            Self::Todo(todo) => todo.due = Some(start),
        }
    }

    /// Whether the time at which Sundial lists the entry is in UTC.
    pub(crate) fn is_in_utc(self) -> bool {
        let listed_at = match self {
            Self::Event(event) => event.start,
            Self::Todo(todo) => todo.due.or(todo.start),
        };
        listed_at.and_then(IcalDateTime::zone).is_some_and(Zone::is_utc)
    }

    /// The timing fields of a one-off. They are in `preferred_zone` if a wall time there is unambiguous.
    pub(crate) fn to_record(self, preferred_zone: Option<Zone>) -> Record {
        match self {
            Self::Event(event) => event.to_record(preferred_zone),
            Self::Todo(todo) => todo.to_record(preferred_zone),
        }
    }
}

/// Reads when the component starts and ends or is due. Values that contradict each other are repaired with a
/// note.
pub(crate) fn read_times(
    component: &Component<'_>,
    kind: EntryKind,
    zones: &mut ZoneResolver,
    notes: &mut Vec<String>,
) -> Result<ComponentTimes, ReadError> {
    let scope = if component.get("RRULE").is_some() { TimeScope::WholeSeries } else { TimeScope::OneInstant };
    let start_property = component.get("DTSTART").or(component.get("DUE"));
    let has_unknown_year = scope == TimeScope::WholeSeries
        && start_property.is_some_and(|start| start.value.trim().starts_with("0000"));
    if has_unknown_year {
        notes.push(format!(
            "its year 0000 is taken for an unknown one, and it repeats from {SUBSTITUTE_YEAR}"
        ));
    }
    note_repeated_times(component, notes);

    let mut read_date_time = |name, notes: &mut Vec<String>| {
        let Some(property) = component.get(name) else { return Ok(None) };
        let substituted = if has_unknown_year { with_substitute_year(&property.value) } else { None };
        zones.resolve(property, substituted.as_deref().unwrap_or(&property.value), scope, notes).map(Some)
    };
    let start = read_date_time("DTSTART", notes)?;
    if kind == EntryKind::Todo {
        let due = read_date_time("DUE", notes)?;
        let duration = read_duration(component, notes);
        return Ok(ComponentTimes::Todo(TodoTimes::reconcile(component, start, due, duration, notes)));
    }
    let end = match read_date_time("DTEND", notes) {
        Ok(end) => end,
        Err(error) if start.is_some() => {
            notes.push(format!("{error}, and is left out"));
            None
        }
        Err(error) => return Err(error),
    };
    let duration = read_duration(component, notes);
    Ok(ComponentTimes::Event(EventTimes::reconcile(start, end, duration, scope, notes)))
}

fn read_duration(component: &Component<'_>, notes: &mut Vec<String>) -> Option<CalendarDuration> {
    let text = &component.get("DURATION")?.value;
    let duration = parse_unsigned_duration(text);
    if duration.is_none() {
        notes.push(format!("its DURATION `{}` is no length, and is left out", excerpt(text)));
    }
    duration
}

/// Replaces the year 0000 in a date, and also 0001, in which an event on 31 December ends.
fn with_substitute_year(text: &str) -> Option<String> {
    let (year, rest) = text.trim().split_at_checked(4)?;
    match year.parse::<u32>() {
        Ok(year @ (0 | 1)) => Some(format!("{}{rest}", SUBSTITUTE_YEAR + year)),
        _ => None,
    }
}

/// Each of these properties may occur only once (RFC 5545, 3.6.1 and 3.6.2).
fn note_repeated_times(component: &Component<'_>, notes: &mut Vec<String>) {
    for name in ["DTSTART", "DTEND", "DUE", "DURATION"] {
        let mut properties = component.all(name);
        if let Some(first) = properties.next()
            && properties.any(|other| other.value != first.value)
        {
            notes.push(format!("it has more than one {name}; the first is taken"));
        }
    }
}
