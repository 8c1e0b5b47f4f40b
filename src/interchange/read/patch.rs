//! Converts an override into a patch. Enter at [`patch_for_override`].
//!
//! In iCalendar an override repeats every property of its instance (RFC 5545, 3.8.4.4). In Sundial it has
//! only the fields that differ from the series.

use chrono::NaiveDateTime;

use super::component::ParsedComponent;
use super::times::{ComponentTimes, EventTimes, TodoTimes, set_duration};
use super::wall_time::add_seconds;
use crate::calendar::{Entry, EntryKind, merge_override, occurrence_base, split_due};
use crate::interchange::export_conventions::SYNTHETIC_GAP;
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, IcalDateTime, Zone};

/// The patch that turns `instance` of the series into what `component` describes. `series` is the checked
/// form of `series_fields`.
pub(super) fn patch_for_override(
    component: &ParsedComponent,
    series_fields: &Record,
    series: &Entry,
    instance: NaiveDateTime,
    home_zone: Option<Zone>,
) -> Record {
    if component.is_cancelled() {
        let mut patch = Record::EMPTY.with(key::CANCELLED, true);
        if component.revision.sequence > series.sequence() {
            patch.set(key::SEQUENCE, component.revision.sequence);
        }
        return patch;
    }
    let series_zone = if series.timing.time.is_some() { series.timing.zone } else { None };
    let mut timing = match component.times {
        ComponentTimes::Event(times) => event_timing(times, series, series_zone),
        ComponentTimes::Todo(times) => todo_times(component, times, series, instance).to_record(series_zone),
    };
    split_due(&mut timing);
    timing.drop_merge_markers();
    let begins = timing.get(key::BEGINS).cloned();

    let unmodified = occurrence_base(series_fields, series, instance);
    let mut patch =
        patch_between(component.kind, &unmodified, &component.fields_with_timing(timing, home_zone));
    patch.set_some(key::BEGINS, begins);
    patch
}

/// Spells the override's times as the series spells its own, so that only real differences reach the patch.
fn event_timing(times: EventTimes, series: &Entry, series_zone: Option<Zone>) -> Record {
    let mut timing = times.to_record(series_zone);
    if timing.remove(key::END).is_some() {
        set_duration(&mut timing, times.exact_length());
    }
    if timing.has(key::START) && times.nominal_length() == series.timing.length() {
        set_duration(&mut timing, times.nominal_length());
    }
    timing
}

/// Takes a due time that the override lacks from the series, and drops a start that the series implies.
fn todo_times(
    component: &ParsedComponent,
    times: TodoTimes,
    series: &Entry,
    instance: NaiveDateTime,
) -> TodoTimes {
    let Some(due) = times.due else {
        let due = match series.timing.time {
            Some(_) => IcalDateTime::DateTime(instance, series.timing.zone),
            None => IcalDateTime::Date(instance.date()),
        };
        return TodoTimes { due: Some(due), ..times };
    };
    let Some(start) = times.start else { return times };
    if start == due {
        // The override has only a DTSTART. Its alarms count from that, so with alarms it must stay due then.
        let due = if component.has_alarms() { start } else { usual_due(series, start) };
        return TodoTimes { start: None, due: Some(due) };
    }
    if is_usual_start(series, start, due) { TodoTimes { start: None, ..times } } else { times }
}

fn due_after_of(series: &Entry) -> Option<CalendarDuration> {
    series.series.as_ref()?.due_after
}

/// When an instance of the series is due if it starts at `start`.
fn usual_due(series: &Entry, start: IcalDateTime) -> IcalDateTime {
    let Some(due_after) = due_after_of(series) else { return start };
    let due = add_seconds(start.wall(), due_after.nominal_seconds());
    if start.time().is_some() && series.timing.time.is_some() {
        IcalDateTime::DateTime(due, start.zone())
    } else {
        IcalDateTime::Date(due.date())
    }
}

/// Whether `start` is as long before `due` as in every other instance of the series.
fn is_usual_start(series: &Entry, start: IcalDateTime, due: IcalDateTime) -> bool {
    let due_after = due_after_of(series);
    let gap = due_after.map_or(SYNTHETIC_GAP.num_seconds(), CalendarDuration::nominal_seconds);
    let usual_start = add_seconds(due.wall_in(series.timing.zone), -gap);
    match (start, due) {
        (IcalDateTime::Date(day), IcalDateTime::Date(_)) => due_after.is_some() && day == usual_start.date(),
        _ => start.wall_in(series.timing.zone) == usual_start,
    }
}

/// The patch that gives `wanted` when it is applied to `base`.
pub(crate) fn patch_between(kind: EntryKind, base: &Record, wanted: &Record) -> Record {
    let mut patch = Record::EMPTY;
    // A patch that switches between all-day and timed also drops the duration. The second pass restores it.
    for _ in 0..2 {
        let mut patched = base.clone();
        merge_override(kind, &mut patched, patch.clone());
        for field in wanted.fields.iter().chain(&patched.fields) {
            let name = field.key.as_str();
            if !is_compared(name, wanted) || patched.get(name) == wanted.get(name) {
                continue;
            }
            let value = match wanted.get(name) {
                Some(value) => Some(value.clone()),
                // An entry must have a title, so a patch can empty it but not remove it.
                None if name == key::TITLE => Some(Value::text("")),
                None => None,
            };
            patch.set_exactly(name, value);
        }
    }
    patch.sort_by_keys(&key::OF_ENTRY);
    patch
}

fn is_compared(name: &str, wanted: &Record) -> bool {
    match name {
        // The origin belongs to the entry as a whole, and a series' `begins` is that of its first instance.
        key::ORIGIN | key::ORIGIN_PART | key::BEGINS => false,
        // An all-day instance has no zone, but it need not remove that of its series.
        key::TZ => wanted.has(key::TZ),
        _ => true,
    }
}
