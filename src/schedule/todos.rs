//! The list of todos, which is not limited to a range of days. Enter at [`todos`].

use chrono::NaiveDate;

use super::Occurrence;
use crate::calendar::{Calendar, EntryKind, EntryRef, Series};
use crate::time::{DateRange, LAST_DAY, Zone};

/// Todos by due date, then priority, then time. Undated ones come last, and finished ones are included.
pub(crate) fn todos<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    today: NaiveDate,
    viewer: Zone,
) -> Vec<Occurrence<'a>> {
    let mut todos = Vec::new();
    for entry_ref in calendars.into_iter().flat_map(Calendar::with_rivals).flat_map(Calendar::todo_entries) {
        match &entry_ref.entry().series {
            None => todos.push(Occurrence::new(entry_ref, None, viewer)),
            Some(series) if entry_ref.kind == EntryKind::Todo => {
                todos.extend(listed_occurrences(entry_ref, series, today, viewer));
            }
            Some(_) => {}
        }
    }
    todos.retain(|todo| !todo.is_repeat());
    todos.sort_by_cached_key(|todo| {
        let (day, time) = todo.time.order();
        (day, todo.entry.details().priority.unwrap_or_default(), time)
    });
    todos
}

/// The occurrences that represent a recurring todo:
///
/// - the latest one before today, so that a weekly chore is overdue once and not for every week since it began;
/// - the next open one;
/// - those that are done, and earlier ones that were postponed to today or later.
fn listed_occurrences<'a>(
    entry_ref: EntryRef<'a>,
    series: &Series,
    today: NaiveDate,
    viewer: Zone,
) -> Vec<Occurrence<'a>> {
    let occurrence_at = |instance| Occurrence::new(entry_ref, Some(instance), viewer);
    let modified_instances = entry_ref.modified_instances();
    let mut instances = Vec::new();

    if let Some(yesterday) = today.pred_opt() {
        instances.extend(series.latest_until(yesterday));
    }

    // Only an override can close one instance of an open series, which bounds the search. If the whole series is
    // closed, its next instance is listed anyway.
    let mut upcoming = series.instances(DateRange::new(today, LAST_DAY)).take(modified_instances.len() + 1);
    instances
        .extend(upcoming.find(|&instance| occurrence_at(instance).entry.is_open() || !entry_ref.is_open()));

    for modified in modified_instances {
        let occurrence = occurrence_at(modified.instance);
        let is_postponed = modified.instance.date() < today && occurrence.time.first_day() >= Some(today);
        if occurrence.entry.is_done || is_postponed {
            instances.push(modified.instance);
        }
    }

    instances.sort_unstable();
    instances.dedup();
    instances.into_iter().map(occurrence_at).collect()
}
