use rustc_hash::FxHashSet;

use super::{Crowding, Occurrence, Query};
use crate::calendar::{Calendar, Item, Trigger};
use crate::time::{Days, Instant, Length, SECONDS_PER_DAY, Zone};

/// One alarm of one occurrence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ring<'a> {
    pub(crate) occurrence: Occurrence<'a>,
    pub(crate) at: Instant,
}

/// The alarms that fall due after `since` and up to `until`, in order, for occurrences that are open.
pub(crate) fn rings_between<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    since: Instant,
    until: Instant,
    viewer: Zone,
) -> Vec<Ring<'a>> {
    let days = Days::new(viewer.wall(since).date(), viewer.wall(until).date());
    let mut rings = Vec::new();
    for item in calendars
        .into_iter()
        .flat_map(Calendar::items)
        .filter(|item| !item.details().alarms.is_empty() || !item.exceptions().is_empty())
    {
        // A fixed time belongs to the series as a whole, and rings for the first occurrence that has it.
        let mut fixed_times = FxHashSet::default();
        for occurrence in
            candidates(item, days, viewer).into_iter().filter(|occurrence| occurrence.entry.is_open())
        {
            for alarm in &occurrence.entry.details().alarms {
                let Some(at) =
                    ring_time(&occurrence, alarm.trigger, viewer).filter(|&at| since < at && at <= until)
                else {
                    continue;
                };
                let is_fixed = matches!(alarm.trigger, Trigger::At(_)) && occurrence.instance.is_some();
                if !is_fixed || (!occurrence.is_past(at, viewer) && fixed_times.insert(at)) {
                    rings.push(Ring { occurrence, at });
                }
            }
        }
    }
    rings.sort_by_key(|ring| ring.at);
    rings
}

/// The occurrences whose alarms might fall on those days.
fn candidates(item: Item<'_>, days: Days, viewer: Zone) -> Vec<Occurrence<'_>> {
    const LONGEST_LEAD_DAYS: i64 = 800;
    if item.series.is_none() {
        return vec![Occurrence::new(item, None, viewer)];
    }
    let whole_days = |length: Length| (length.nominal_seconds() / SECONDS_PER_DAY + 1).min(LONGEST_LEAD_DAYS);
    let entries =
        std::iter::once(item.entry()).chain(item.exceptions().iter().map(|exception| &exception.entry));
    let reach = |(before, after): (i64, i64), trigger| match trigger {
        Trigger::Before(lead) => (before, after.max(whole_days(lead))),
        Trigger::After(lag) => (before.max(whole_days(lag)), after),
        Trigger::At(at) if days.widened(2, 2).contains(at.date()) => (before, LONGEST_LEAD_DAYS),
        Trigger::At(_) => (before, after),
    };
    let (before, after) =
        entries.flat_map(|entry| &entry.details().alarms).map(|alarm| alarm.trigger).fold((0, 0), reach);
    if (before, after) == (0, 0) {
        return Vec::new();
    }
    let query = Query { days: days.widened(before, after), viewer, crowding: Crowding::Thin };
    query.run_on([item]).map(|listing| listing.occurrences).unwrap_or_default()
}

/// The alarms of an all-day entry count from the midnight that starts it.
fn ring_time(occurrence: &Occurrence<'_>, trigger: Trigger, viewer: Zone) -> Option<Instant> {
    let timing = &occurrence.entry.timing;
    let zone = timing.zone.filter(|_| timing.time.is_some()).unwrap_or(viewer);
    Some(match trigger {
        Trigger::Before(lead) => zone.before(occurrence.own_start()?, lead),
        Trigger::After(lag) => zone.after(occurrence.own_start()?, lag),
        Trigger::At(at) => timing.zone.unwrap_or(viewer).instant(at),
    })
}
