//! Finding the events that a new one would overlap ([`clashes`]), and telling the user ([`summary`]).

use chrono::NaiveDate;

use super::{Occurrence, OccurrenceTime, OverflowPolicy, Query};
use crate::calendar::{Calendar, Entry, EntryKind};
use crate::syntax::Value;
use crate::time::{DateExt, DateRange, HourCycle, Zone};

/// Only so many days of a very long event are checked.
const MAX_DAYS: i64 = 31;
/// How far ahead a new series is checked.
const SERIES_DAYS: i64 = 92;
/// Of a series with many times a day, only so many are checked.
const MAX_SERIES_TIMES: usize = 500;

/// The timed events that block some of that time. All-day events, todos and declined meetings never clash.
pub(crate) fn clashes<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    time: OccurrenceTime,
    viewer: Zone,
) -> Vec<Occurrence<'a>> {
    clashes_of_times(calendars, &[time], viewer)
}

/// The time of a new event's first occurrence, and what the event clashes with. A series is checked for its
/// first three months.
pub(crate) fn first_time_and_clashes<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    entry: &Entry,
    viewer: Zone,
) -> (OccurrenceTime, Vec<Occurrence<'a>>) {
    let time_at = |start| OccurrenceTime::of(&entry.timing, start, viewer);
    let first_instance = entry.series.as_ref().and_then(|series| series.instances(DateRange::ALL).next());
    let first = time_at(first_instance.or(entry.timing.start()));
    let times: Vec<OccurrenceTime> = match (&entry.series, first_instance) {
        _ if entry.kind == EntryKind::Todo => Vec::new(),
        (Some(series), Some(start)) => {
            let instances = series.instances(DateRange::starting(start.date(), SERIES_DAYS));
            instances.take(MAX_SERIES_TIMES).map(|instance| time_at(Some(instance))).collect()
        }
        _ => vec![first],
    };
    (first, clashes_of_times(calendars, &times, viewer))
}

fn clashes_of_times<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    times: &[OccurrenceTime],
    viewer: Zone,
) -> Vec<Occurrence<'a>> {
    let timed_days = times.iter().filter(|time| time.start_time().is_some()).filter_map(|time| time.days());
    let days = timed_days
        .map(|days| days.within(DateRange::starting(days.first, MAX_DAYS)))
        .reduce(DateRange::spanning);
    let Some(days) = days else { return Vec::new() };
    let query = Query { days, viewer, overflow_policy: OverflowPolicy::Thin };
    let mut occurrences = query.run(calendars).map(|result| result.occurrences).unwrap_or_default();
    occurrences.retain(|other| times.iter().any(|&time| overlap(time, other.time)) && blocks_time(other));
    occurrences
}

/// Whether both are timed and overlap. Equal starts count, so that events without a duration can clash.
fn overlap(a: OccurrenceTime, b: OccurrenceTime) -> bool {
    let OccurrenceTime::Timed { start: a_start, end: a_end } = a else { return false };
    let OccurrenceTime::Timed { start: b_start, end: b_end } = b else { return false };
    a_start == b_start || (a_start.instant() < b_end.instant() && b_start.instant() < a_end.instant())
}

/// A transparent event leaves its time free (RFC 5545, 3.8.2.7).
pub(super) fn blocks_time(occurrence: &Occurrence<'_>) -> bool {
    let transparency = occurrence.entry.details().unchecked_fields.get("transp").and_then(Value::as_str);
    transparency != Some("transparent") && !occurrence.is_todo() && occurrence.is_attended()
}

/// One line that says when a new entry is, how it repeats and what it clashes with.
pub(crate) fn summary(
    entry: &Entry,
    time: OccurrenceTime,
    clashes: &[Occurrence<'_>],
    today: NaiveDate,
    hours: HourCycle,
) -> String {
    let mut parts = vec![time.in_words(today, hours)];
    if let Some(series) = &entry.series {
        parts.push(series.in_words(false));
    }
    let day = time.first_day().unwrap_or(today);
    let describe = |other: &Occurrence<'_>| {
        let is_on_first_day = other.time.days().is_some_and(|days| days.contains(day));
        let when =
            if is_on_first_day { other.time.times_on(day, hours) } else { other.time.in_words(today, hours) };
        format!("{} ({})", other.entry.title, when.trim())
    };
    match clashes {
        [] if entry.kind == EntryKind::Todo || time.start_time().is_none() => {}
        [] if entry
            .series
            .as_ref()
            .is_some_and(|series| series.rule_bound().date() > day.plus_days(SERIES_DAYS)) =>
        {
            parts.push("no clashes in its first 3 months".to_owned())
        }
        [] => parts.push("no clashes".to_owned()),
        [only] => parts.push(format!("clashes with {}", describe(only))),
        [first, second] => parts.push(format!("clashes with {} and {}", describe(first), describe(second))),
        [first, rest @ ..] => parts.push(format!("clashes with {} and {} more", describe(first), rest.len())),
    }
    parts.join(" · ")
}
