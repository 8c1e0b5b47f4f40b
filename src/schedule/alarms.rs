//! When alarms ring. Enter at [`rings_between`].

use rustc_hash::FxHashSet;

use super::{FloodPolicy, Occurrence, Query};
use crate::calendar::{Alarm, Calendar, EntryRef, Repetition, Trigger};
use crate::time::{CalendarDuration, DateExt, DateRange, SECONDS_PER_DAY, UnixTime, Zone};

/// One alarm of one occurrence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ring<'a> {
    pub(crate) occurrence: Occurrence<'a>,
    pub(crate) at: UnixTime,
    /// When the same alarm repeats.
    pub(crate) again: Option<UnixTime>,
}

/// The alarms that fall due after `since` and up to `until`, in order, for occurrences that are open.
pub(crate) fn rings_between<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    since: UnixTime,
    until: UnixTime,
    viewer: Zone,
) -> Vec<Ring<'a>> {
    let days = DateRange::new(viewer.wall(since).date(), viewer.wall(until).date());
    let mut rings = Vec::new();
    for item in calendars
        .into_iter()
        .flat_map(Calendar::entries)
        .filter(|item| !item.details().alarms.is_empty() || !item.modified_instances().is_empty())
    {
        // A fixed time belongs to the series as a whole, and rings for the first occurrence that has it.
        let mut fixed_times = FxHashSet::default();
        for occurrence in
            candidates(item, days, viewer).into_iter().filter(|occurrence| occurrence.entry.is_open())
        {
            for alarm in &occurrence.entry.details().alarms {
                let is_fixed = matches!(alarm.trigger, Trigger::At(_)) && occurrence.instance.is_some();
                let mut times = ring_times(&occurrence, alarm, viewer).peekable();
                while let Some(at) = times.next_if(|&at| at <= until) {
                    if at <= since || alarm.acknowledged.is_some_and(|acknowledged| at <= acknowledged) {
                        continue;
                    }
                    if !is_fixed || (!occurrence.is_past(at, viewer) && fixed_times.insert(at)) {
                        rings.push(Ring { occurrence, at, again: times.peek().copied() });
                    }
                }
            }
        }
    }
    rings.sort_by_key(|ring| ring.at);
    rings
}

/// The occurrences whose alarms might fall on those days.
fn candidates(item: EntryRef<'_>, days: DateRange, viewer: Zone) -> Vec<Occurrence<'_>> {
    const LONGEST_LEAD_DAYS: i64 = 800;
    if item.series.is_none() {
        return vec![Occurrence::new(item, None, viewer)];
    }
    let whole_days =
        |length: CalendarDuration| (length.nominal_seconds() / SECONDS_PER_DAY + 1).min(LONGEST_LEAD_DAYS);
    let entries = std::iter::once(item.entry())
        .chain(item.modified_instances().iter().map(|exception| &exception.entry));
    let reach = |(before, after): (i64, i64), alarm: &Alarm| {
        let repeating = days_of_repeats(alarm).min(LONGEST_LEAD_DAYS);
        match alarm.trigger {
            Trigger::Before(lead) => (before.max(repeating), after.max(whole_days(lead))),
            Trigger::After(lag) => (before.max(whole_days(lag) + repeating), after),
            Trigger::At(at) if days.widened(2 + repeating, 2).contains(at.date()) => {
                (before, LONGEST_LEAD_DAYS)
            }
            Trigger::At(_) => (before, after),
        }
    };
    let (before, after) = entries.flat_map(|entry| &entry.details().alarms).fold((0, 0), reach);
    if (before, after) == (0, 0) {
        return Vec::new();
    }
    let query = Query { days: days.widened(before, after), viewer, flood_policy: FloodPolicy::Thin };
    query.run_on([item]).map(|listing| listing.occurrences).unwrap_or_default()
}

/// For how many days after its first ring an alarm may go on.
fn days_of_repeats(alarm: &Alarm) -> i64 {
    let Some(Repetition { count, interval }) = alarm.repetition else { return 0 };
    interval.nominal_seconds().saturating_mul(count.min(Repetition::MOST_RINGS).into()) / SECONDS_PER_DAY + 1
}

/// The first ring and its repeats, in order. Days in the interval keep the wall time (RFC 5545 3.3.6).
fn ring_times(
    occurrence: &Occurrence<'_>,
    alarm: &Alarm,
    viewer: Zone,
) -> impl Iterator<Item = UnixTime> + use<> {
    let zone = occurrence.entry.timing.zone.unwrap_or(viewer);
    let (count, interval) = match alarm.repetition {
        Some(Repetition { count, interval }) => (count.min(Repetition::MOST_RINGS), interval),
        None => (0, CalendarDuration::default()),
    };
    ring_time(occurrence, alarm.trigger, viewer).into_iter().flat_map(move |first| {
        (0..=i64::from(count)).map(move |round| {
            let days_later = match round * interval.calendar_days() {
                0 => first,
                days => {
                    let wall = zone.wall(first);
                    zone.instant(wall.date().plus_days(days).and_time(wall.time()))
                }
            };
            days_later.plus(round * interval.elapsed_seconds())
        })
    })
}

/// The alarms of an all-day entry count from the midnight that starts it.
fn ring_time(occurrence: &Occurrence<'_>, trigger: Trigger, viewer: Zone) -> Option<UnixTime> {
    let timing = &occurrence.entry.timing;
    let zone = timing.zone.filter(|_| timing.time.is_some()).unwrap_or(viewer);
    Some(match trigger {
        Trigger::Before(lead) => zone.before(occurrence.own_start()?, lead),
        Trigger::After(lag) => zone.after(occurrence.own_start()?, lag),
        Trigger::At(at) => timing.zone.unwrap_or(viewer).instant(at),
    })
}
