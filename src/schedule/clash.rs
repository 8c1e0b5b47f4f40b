//! Finding the events that a new one would overlap ([`clashes`]), and telling the user ([`summary`]).

use chrono::NaiveDate;

use super::{Occurrence, OccurrenceTime, OverflowPolicy, Query};
use crate::calendar::{Calendar, Entry, EntryKind};
use crate::syntax::Value;
use crate::time::{DateRange, HourCycle, Zone};

/// The timed events that block some of that time. All-day events, todos and declined meetings never clash.
pub(crate) fn clashes<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    time: OccurrenceTime,
    viewer: Zone,
) -> Vec<Occurrence<'a>> {
    /// Only so many days of a very long event are checked.
    const MAX_DAYS: i64 = 31;
    let (OccurrenceTime::Timed { .. }, Some(days)) = (time, time.days()) else { return Vec::new() };
    let days = days.within(DateRange::starting(days.first, MAX_DAYS));
    let query = Query { days, viewer, overflow_policy: OverflowPolicy::Thin };
    let mut occurrences = query.run(calendars).map(|result| result.occurrences).unwrap_or_default();
    occurrences.retain(|other| overlap(time, other.time) && blocks_time(other));
    occurrences
}

/// Whether both are timed and overlap. Equal starts count, so that events without a duration can clash.
fn overlap(a: OccurrenceTime, b: OccurrenceTime) -> bool {
    let OccurrenceTime::Timed { start: a_start, end: a_end } = a else { return false };
    let OccurrenceTime::Timed { start: b_start, end: b_end } = b else { return false };
    a_start == b_start || (a_start.instant() < b_end.instant() && b_start.instant() < a_end.instant())
}

/// A transparent event leaves its time free (RFC 5545, 3.8.2.7).
fn blocks_time(occurrence: &Occurrence<'_>) -> bool {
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
        format!("{} ({})", other.entry.title, other.time.times_on(day, hours).trim())
    };
    match clashes {
        [] if entry.kind == EntryKind::Todo || time.start_time().is_none() => {}
        [] => parts.push("no clashes".to_owned()),
        [only] => parts.push(format!("clashes with {}", describe(only))),
        [first, second] => parts.push(format!("clashes with {} and {}", describe(first), describe(second))),
        [first, rest @ ..] => parts.push(format!("clashes with {} and {} more", describe(first), rest.len())),
    }
    parts.join(" · ")
}
