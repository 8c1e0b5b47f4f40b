use chrono::NaiveDate;

use super::Occurrence;
use crate::calendar::{Calendar, EntryKind, EntryRef};
use crate::time::{DateRange, LAST_DAY, Zone};

/// Todos by due date and priority, undated ones last.
///
/// A repeating todo gives its next open occurrence, and its latest earlier one if that is still open:
/// last week's bins are overdue, but not every week's since the series began.
pub(crate) fn todos<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    today: NaiveDate,
    viewer: Zone,
) -> Vec<Occurrence<'a>> {
    let mut todos = Vec::new();
    for item in calendars.into_iter().flat_map(Calendar::todo_entries) {
        match item.series {
            Some(_) => todos.extend(of_series(item, today, viewer)),
            None => todos.push(Occurrence::new(item, None, viewer)),
        }
    }
    todos.sort_by_cached_key(|todo| {
        (todo.when.order().0, todo.entry.details().priority.unwrap_or_default(), todo.when.order().1)
    });
    todos
}

fn of_series(item: EntryRef<'_>, today: NaiveDate, viewer: Zone) -> Vec<Occurrence<'_>> {
    let Some(series) = item.entry().series.as_deref().filter(|_| item.kind == EntryKind::Todo) else {
        return Vec::new();
    };
    let at = |instance| Occurrence::new(item, Some(instance), viewer);
    let latest = today.pred_opt().and_then(|yesterday| series.latest_until(yesterday));
    let mut coming =
        series.instances(DateRange::new(today, LAST_DAY)).take(item.modified_instances().len() + 1);
    let next = coming.find(|&instance| at(instance).entry.is_open() || !item.is_open());
    // Finished and postponed occurrences are known by their overrides.
    let is_notable = |occurrence: &Occurrence<'_>| {
        occurrence.entry.is_done
            || (occurrence.instance.is_some_and(|at| at.date() < today)
                && occurrence.when.first_day() >= Some(today))
    };
    let notable = item
        .modified_instances()
        .iter()
        .map(|exception| exception.instance)
        .filter(|&instance| is_notable(&at(instance)));
    let mut instances: Vec<_> = latest.into_iter().chain(next).chain(notable).collect();
    instances.sort_unstable();
    instances.dedup();
    instances.into_iter().map(at).collect()
}
