//! Parses one VEVENT or VTODO (RFC 5545, 3.6.1 and 3.6.2), apart from the others that share its UID.
//! Enter at [`ParsedComponent::read`].

use super::alarms::{ParsedAlarm, read_alarms, set_alarms};
use super::context::CalendarContext;
use super::error::ReadError;
use super::properties::read_fields;
use super::rrule::{Rrule, read_rrules};
use super::times::{ComponentTimes, EventEnd, TodoTimes, read_times};
use super::values::{parse_date_time, parse_duration};
use super::wall_time::last_day_until;
use super::zones::{TimeScope, ZoneResolver};
use crate::calendar::EntryKind;
use crate::calendar::rule::RuleEnd;
use crate::interchange::export_conventions::EVERY_MONTH;
use crate::interchange::ical::{Component, Property};
use crate::interchange::object::{Method, Revision};
use crate::syntax::{Record, Value, key};
use crate::time::{IcalDateTime, UnixTime, Zone};

/// A master, an override or a cancellation, with its values parsed and its zones resolved.
#[derive(Clone, Debug)]
pub(crate) struct ParsedComponent {
    pub(super) kind: EntryKind,
    pub(super) revision: Revision,
    /// The instance that an override replaces. For an addition, it is the component's own start.
    pub(super) recurrence_id: Option<IcalDateTime>,
    /// Whether the override also applies to all later instances (RFC 5545, 3.2.13).
    pub(super) is_this_and_future: bool,
    /// Whether it only announces that something is cancelled, and so need not describe it.
    pub(super) is_cancellation: bool,
    /// Whether it adds an instance to its series (METHOD:ADD).
    pub(super) is_addition: bool,
    /// Whether its times or rules were unclear or invalid as written. A note then says how they were read.
    pub(crate) is_timing_repaired: bool,
    pub(super) times: ComponentTimes,
    pub(super) rrules: Vec<Rrule>,
    pub(super) rdates: Vec<DateOrPeriod>,
    pub(super) exdates: Vec<IcalDateTime>,
    /// See [`ZoneResolver::author_zone`].
    pub(super) author_zone: Option<Zone>,
    /// The fields that do not depend on the entry's zone, such as the title and the attendees.
    fields: Record,
    alarms: Vec<ParsedAlarm>,
    /// When a todo was completed, in UTC.
    completed: Option<IcalDateTime>,
}

/// One value of an RDATE (RFC 5545, 3.8.5.2). Only a PERIOD (3.3.9) specifies an end.
#[derive(Clone, Copy, Debug)]
pub(super) struct DateOrPeriod {
    pub(super) start: IcalDateTime,
    pub(super) end: EventEnd,
}

impl ParsedComponent {
    pub(super) fn read(
        component: &Component<'_>,
        context: &mut CalendarContext,
        notes: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let kind = kind_of(component);
        let earlier_note_count = notes.len();
        let mut times = read_times(component, kind, &mut context.zones, notes)?;

        let id_property = component.get("RECURRENCE-ID");
        let is_addition = context.envelope.method == Method::Add && id_property.is_none();
        let recurrence_id = match id_property {
            Some(id) => Some(context.zones.resolve(id, &id.value, TimeScope::OneInstant, notes)?),
            None if is_addition => times.series_start(),
            None => None,
        };
        if is_addition && (component.get("RRULE").is_some() || component.get("RDATE").is_some()) {
            notes.push("METHOD:ADD adds one occurrence, so its repeats are left out".to_owned());
        }

        let is_cancellation = is_cancellation(component, &context.envelope.method);
        if let ComponentTimes::Event(event) = &mut times {
            // An override without a DTSTART has not moved.
            event.start = event.start.or(recurrence_id);
            if event.start.is_none() && !is_cancellation {
                return Err(ReadError::MissingStart);
            }
        }

        if component.get("EXRULE").is_some() {
            return Err(ReadError::UnsupportedExrule);
        }
        let exdates = read_date_list(component, "EXDATE", &mut context.zones, notes);
        let mut exdates: Vec<IcalDateTime> = exdates.into_iter().map(|exdate| exdate.start).collect();
        let mut rrules = match read_rrules(component, &mut times, &exdates, context, notes) {
            Ok(rrules) => rrules,
            // Only a master's rules are expanded, so a bad rule elsewhere does no harm.
            Err(_) if recurrence_id.is_some() || is_cancellation => Vec::new(),
            Err(error) => return Err(error),
        };
        if let ComponentTimes::Todo(todo) = times {
            reduce_to_dates_if_all_day(todo, &mut rrules, &mut exdates);
        }
        let rdates = read_date_list(component, "RDATE", &mut context.zones, notes);
        let is_timing_repaired = notes.len() > earlier_note_count;

        let mut fields = read_fields(component, kind, notes);
        fields.remove(&EVERY_MONTH.to_ascii_lowercase());
        if let ComponentTimes::Todo(TodoTimes { due: None, .. }) = times
            && let Some(rrule) = component.get("RRULE")
        {
            notes.push("it has no date to repeat from, so its RRULE is only kept as `x-rrule`".to_owned());
            fields.set("x-rrule", Value::text(&rrule.value));
        }
        for child in component.children.iter().filter(|child| child.name != "VALARM") {
            notes.push(format!("its {} is left out", child.name));
        }
        Ok(Self {
            kind,
            revision: revision_of(component),
            recurrence_id,
            is_this_and_future: id_property.is_some_and(|id| id.has_parameter("RANGE", "THISANDFUTURE")),
            is_cancellation,
            is_addition,
            is_timing_repaired,
            times,
            rrules,
            rdates,
            exdates,
            author_zone: context.zones.author_zone,
            fields,
            alarms: read_alarms(component, times, notes),
            completed: if kind == EntryKind::Todo { completion_time(component) } else { None },
        })
    }

    /// Gives an override without a SUMMARY the title of its series.
    pub(super) fn inherit_title(&mut self, master: &Self) {
        if self.fields.get(key::TITLE).and_then(Value::as_str).is_none_or(str::is_empty) {
            self.fields.set_some(key::TITLE, master.fields.get(key::TITLE).cloned());
        }
    }

    /// DTSTART, or DUE for a todo without one.
    pub(crate) fn start(&self) -> Option<IcalDateTime> {
        self.times.series_start()
    }

    /// The instance that an override or a cancellation refers to.
    pub(crate) fn occurrence(&self) -> Option<IcalDateTime> {
        self.recurrence_id.or(self.start())
    }

    pub(crate) fn has_rule(&self) -> bool {
        !self.rrules.is_empty()
    }

    pub(super) fn has_alarms(&self) -> bool {
        !self.alarms.is_empty()
    }

    /// Whether it is a cancellation, or a full description with STATUS:CANCELLED.
    pub(super) fn is_cancelled(&self) -> bool {
        self.is_cancellation || self.fields.has(key::CANCELLED)
    }

    /// Appends all the other fields to `timing`, which has those that say when the entry takes place.
    pub(super) fn fields_with_timing(&self, timing: Record, home_zone: Option<Zone>) -> Record {
        let mut fields = timing;
        fields.fields.extend(self.fields.fields.iter().cloned());
        set_alarms(&mut fields, &self.alarms, home_zone);
        if let Some(completed) = self.completed {
            let entry_zone = match fields.get(key::TZ) {
                Some(zone) => zone.as_str().and_then(Zone::named),
                None => home_zone,
            };
            fields.set("completed", completed.wall_in(entry_zone));
        }
        fields
    }

    /// The fields of the component as a one-off. Times in UTC are rewritten in the home zone, as the user
    /// would write them.
    pub(super) fn one_off_fields(&self, home_zone: Option<Zone>) -> Record {
        let preferred_zone = if self.times.is_in_utc() { home_zone } else { None };
        self.fields_with_timing(self.times.to_record(preferred_zone), home_zone)
    }
}

/// A todo that starts at a time but is due on a date becomes an all-day series, so the times in its UNTILs
/// and EXDATEs must become dates.
fn reduce_to_dates_if_all_day(todo: TodoTimes, rrules: &mut [Rrule], exdates: &mut [IcalDateTime]) {
    let Some(start) = todo.timed_start_of_all_day() else { return };
    for rrule in rrules {
        if let RuleEnd::Until(until) = &mut rrule.end {
            *until =
                IcalDateTime::Date(last_day_until(until.until_in_zone(start.zone()), start.wall().time()));
        }
    }
    for exdate in exdates {
        *exdate = IcalDateTime::Date(exdate.wall_in(start.zone()).date());
    }
}

/// Reads every value of the RDATE or EXDATE properties. An invalid value is left out with a note.
fn read_date_list(
    component: &Component<'_>,
    name: &str,
    zones: &mut ZoneResolver,
    notes: &mut Vec<String>,
) -> Vec<DateOrPeriod> {
    let mut dates = Vec::new();
    for property in component.all(name) {
        for text in property.value.split(',').map(str::trim).filter(|text| !text.is_empty()) {
            match read_date_or_period(property, text, zones, notes) {
                Ok(date) => dates.push(date),
                Err(error) => notes.push(format!("{error}, and is left out")),
            }
        }
    }
    dates
}

/// Reads `start`, `start/end` or `start/duration`. An invalid end is ignored.
fn read_date_or_period(
    property: &Property<'_>,
    text: &str,
    zones: &mut ZoneResolver,
    notes: &mut Vec<String>,
) -> Result<DateOrPeriod, ReadError> {
    let (start, end) = text.split_once('/').unwrap_or((text, ""));
    let start = zones.resolve(property, start, TimeScope::OneInstant, notes)?;
    let end = if let Some(duration) = parse_duration(end) {
        EventEnd::After(duration.length)
    } else if let Ok(end) = zones.resolve(property, end, TimeScope::OneInstant, notes) {
        EventEnd::At(end)
    } else {
        EventEnd::Unspecified
    };
    Ok(DateOrPeriod { start, end })
}

/// Whether the component only announces that something is cancelled (RFC 5546, 3.2.5). A cancelled event
/// without any time can mean nothing else, even if METHOD:CANCEL is missing.
pub(super) fn is_cancellation(component: &Component<'_>, method: &Method) -> bool {
    let is_event_without_times = kind_of(component) == EntryKind::Event
        && component.get("DTSTART").is_none()
        && component.get("DTEND").is_none();
    *method == Method::Cancel || (is_event_without_times && component.has_value("STATUS", "CANCELLED"))
}

fn kind_of(component: &Component<'_>) -> EntryKind {
    if component.name == "VTODO" { EntryKind::Todo } else { EntryKind::Event }
}

/// COMPLETED must be in UTC (RFC 5545, 3.8.2.1), so it is read that way even without a `Z`.
fn completion_time(component: &Component<'_>) -> Option<IcalDateTime> {
    let completed = parse_date_time(&component.get("COMPLETED")?.value)?;
    Some(IcalDateTime::utc(completed.in_utc().wall()))
}

pub(super) fn revision_of(component: &Component<'_>) -> Revision {
    Revision {
        sequence: component.get("SEQUENCE").and_then(|sequence| sequence.value.parse().ok()).unwrap_or(0),
        dtstamp: timestamp(component, "DTSTAMP"),
        last_modified: timestamp(component, "LAST-MODIFIED"),
    }
}

/// A time without a `Z` is read as UTC. A plain date is too coarse to order two revisions, and is ignored.
fn timestamp(component: &Component<'_>, name: &str) -> Option<UnixTime> {
    match parse_date_time(&component.get(name)?.value)? {
        IcalDateTime::Date(_) => None,
        time => Some(UnixTime::from_utc(time.in_utc().wall())),
    }
}
