use chrono::NaiveDate;

use super::{FloodPolicy, Occurrence, OccurrenceTime, Query};
use crate::calendar::{Calendar, Entry, EntryKind};
use crate::time::{DateRange, HourCycle, Zone};

/// The timed events that overlap that time and take up their own.
pub(crate) fn clashes<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    when: OccurrenceTime,
    viewer: Zone,
) -> Vec<Occurrence<'a>> {
    const MOST_DAYS: i64 = 31;
    let (OccurrenceTime::Timed { start, end }, Some(days)) = (when, when.days()) else { return Vec::new() };
    let days = days.within(DateRange::starting(days.first, MOST_DAYS));
    let mut found = Query { days, viewer, flood_policy: FloodPolicy::Thin }
        .run(calendars)
        .map(|listing| listing.occurrences)
        .unwrap_or_default();
    found.retain(|other| {
        let is_free = other.entry.details().unknown.get("transp").and_then(|transp| transp.as_str()) == Some("transparent");
        let overlaps = matches!(other.when, OccurrenceTime::Timed { start: from, end: to } if from == start || (from.instant() < end.instant() && start.instant() < to.instant()));
        overlaps && !is_free && !other.is_todo() && other.entry.is_open()
    });
    found
}

/// When a new entry is, how it repeats and what it clashes with, on one line.
pub(crate) fn summary(
    entry: &Entry,
    when: OccurrenceTime,
    clashes: &[Occurrence<'_>],
    today: NaiveDate,
    hours: HourCycle,
) -> String {
    let mut parts = vec![when.in_words(today, hours)];
    parts.extend(entry.series.as_ref().map(|series| series.in_words(false)));
    let name = |other: &Occurrence<'_>| {
        format!(
            "{} ({})",
            other.entry.title,
            other.when.times_on(when.first_day().unwrap_or(today), hours).trim()
        )
    };
    match clashes {
        [] if entry.kind == EntryKind::Todo || when.start_time().is_none() => {}
        [] => parts.push("no clashes".to_owned()),
        [.., _] if clashes.len() <= 2 => {
            parts.push(format!("clashes with {}", clashes.iter().map(name).collect::<Vec<_>>().join(" and ")))
        }
        [first, rest @ ..] => parts.push(format!("clashes with {} and {} more", name(first), rest.len())),
    }
    parts.join(" · ")
}
