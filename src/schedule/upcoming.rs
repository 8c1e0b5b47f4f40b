//! The occurrences of one entry that matter now. Enter at [`upcoming`].

use chrono::NaiveDateTime;

use super::query::ZONE_MARGIN_DAYS;
use super::{Occurrence, OverflowPolicy, Query};
use crate::calendar::EntryRef;
use crate::time::{DateExt, DateRange, LAST_DAY, UnixTime, Zone};

/// How far beyond its next occurrence a series is followed.
const UPCOMING_DAYS: i64 = 92;
const MAX_UPCOMING: usize = 500;

/// A series' open occurrences from `now` until three months after the next one. If there are none, it is the one
/// nearest to now, so that the list is never empty. A one-off has its only occurrence.
pub(crate) fn upcoming(entry_ref: EntryRef<'_>, now: UnixTime, viewer: Zone) -> Vec<Occurrence<'_>> {
    let Some(series) = &entry_ref.series else { return vec![Occurrence::new(entry_ref, None, viewer)] };
    let today = viewer.wall(now).date();
    let occurrence_at = |instance: NaiveDateTime| Occurrence::new(entry_ref, Some(instance), viewer);
    let is_to_come =
        |occurrence: &Occurrence<'_>| occurrence.entry.is_open() && !occurrence.is_past(now, viewer);
    let instances = series.instances(DateRange::new(today.plus_days(-ZONE_MARGIN_DAYS), LAST_DAY));
    let next = instances.take(MAX_UPCOMING).map(occurrence_at).find(is_to_come);
    let first_day = next.and_then(|next| next.time.first_day()).map_or(today, |day| day.max(today));
    let days = DateRange::new(today, first_day.plus_days(UPCOMING_DAYS));
    let query = Query { days, viewer, overflow_policy: OverflowPolicy::Thin };
    let mut occurrences = query.run_on([entry_ref]).map(|result| result.occurrences).unwrap_or_default();
    occurrences.retain(is_to_come);
    occurrences.truncate(MAX_UPCOMING);
    if occurrences.is_empty() {
        let nearest =
            series.instances(DateRange::new(today, LAST_DAY)).next().or_else(|| series.latest_until(today));
        occurrences.push(next.unwrap_or_else(|| Occurrence::new(entry_ref, nearest, viewer)));
    }
    occurrences
}
