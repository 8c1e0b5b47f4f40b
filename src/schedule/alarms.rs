//! The times at which alarms ring (RFC 5545, 3.6.6). Enter at [`rings_between`].

use chrono::NaiveDateTime;
use rustc_hash::FxHashSet;

use super::query::ZONE_MARGIN_DAYS;
use super::{Occurrence, OverflowPolicy, Query};
use crate::calendar::{Alarm, Calendar, EntryRef, Repetition, Trigger};
use crate::time::{CalendarDuration, DateExt, DateRange, SECONDS_PER_DAY, UnixTime, Zone};

/// A series is searched at most this far from the days on which its alarms are to ring.
const MAX_ALARM_DISTANCE_DAYS: i64 = 800;

/// One time that an alarm of an occurrence goes off.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ring<'a> {
    pub(crate) occurrence: Occurrence<'a>,
    pub(crate) at: UnixTime,
}

/// The rings of open occurrences after `since`, up to and including `until`, in order.
pub(crate) fn rings_between<'a>(
    calendars: impl IntoIterator<Item = &'a Calendar>,
    since: UnixTime,
    until: UnixTime,
    viewer: Zone,
) -> Vec<Ring<'a>> {
    let days = DateRange::new(viewer.wall(since).date(), viewer.wall(until).date());
    let mut rings = Vec::new();
    for entry_ref in calendars.into_iter().flat_map(Calendar::with_rivals).flat_map(Calendar::entries) {
        // An override may add alarms to an entry that has none.
        let may_have_alarms =
            !entry_ref.details().alarms.is_empty() || !entry_ref.modified_instances().is_empty();
        if may_have_alarms {
            add_rings(&candidates(entry_ref, days, viewer), since, until, viewer, &mut rings);
        }
    }
    rings.sort_by_key(|ring| ring.at);
    without_rival_repeats(rings)
}

/// Two versions of an entry that differ in, say, the location are still one reason to ring.
fn without_rival_repeats(rings: Vec<Ring<'_>>) -> Vec<Ring<'_>> {
    let version = |ring: &Ring<'_>| ring.occurrence.entry_ref.calendar.rival_number();
    let is_repeat = |ring: &Ring<'_>, other: &Ring<'_>| {
        let (a, b) = (ring.occurrence, other.occurrence);
        version(other) < version(ring)
            && (a.time, &a.entry.title) == (b.time, &b.entry.title)
            && a.entry_ref.calendar.directory() == b.entry_ref.calendar.directory()
    };
    let mut kept = Vec::with_capacity(rings.len());
    for at_once in rings.chunk_by(|a, b| a.at == b.at) {
        let is_new =
            |ring: &&Ring<'_>| version(ring) == 0 || !at_once.iter().any(|other| is_repeat(ring, other));
        kept.extend(at_once.iter().filter(is_new));
    }
    kept
}

/// Adds the rings of one entry's occurrences, which must be in time order.
fn add_rings<'a>(
    occurrences: &[Occurrence<'a>],
    since: UnixTime,
    until: UnixTime,
    viewer: Zone,
    rings: &mut Vec<Ring<'a>>,
) {
    // Every occurrence of a series inherits an absolute trigger, but it rings only once: for the first occurrence
    // that is not yet over.
    let mut absolute_times_rung = FxHashSet::default();
    for &occurrence in occurrences.iter().filter(|occurrence| occurrence.is_attended()) {
        for alarm in &occurrence.entry.details().alarms {
            let is_absolute_in_series =
                matches!(alarm.trigger, Trigger::At(_)) && occurrence.instance.is_some();
            for at in ring_times(&occurrence, alarm, viewer).take_while(|&at| at <= until) {
                if at <= since || alarm.acknowledged.is_some_and(|acknowledged| at <= acknowledged) {
                    continue;
                }
                if is_absolute_in_series {
                    if occurrence.is_past(at, viewer) || absolute_times_rung.contains(&at) {
                        continue;
                    }
                    absolute_times_rung.insert(at);
                }
                rings.push(Ring { occurrence, at });
            }
        }
    }
}

/// The entry's occurrences whose alarms might ring on those days.
fn candidates(entry_ref: EntryRef<'_>, days: DateRange, viewer: Zone) -> Vec<Occurrence<'_>> {
    if entry_ref.series.is_none() {
        return Vec::from_iter(
            Some(Occurrence::new(entry_ref, None, viewer)).filter(|only| !only.is_repeat()),
        );
    }
    let Some(days) = days_to_search(entry_ref, days) else { return Vec::new() };
    let query = Query { days, viewer, overflow_policy: OverflowPolicy::Thin };
    query.run_on([entry_ref]).map(|result| result.occurrences).unwrap_or_default()
}

/// The days on which an occurrence of the series can fall if one of its alarms rings within `ring_days`.
/// It is `None` if no alarm can ring then.
fn days_to_search(entry_ref: EntryRef<'_>, ring_days: DateRange) -> Option<DateRange> {
    let days_covering = |offset: CalendarDuration| {
        (offset.nominal_seconds() / SECONDS_PER_DAY + 1).min(MAX_ALARM_DISTANCE_DAYS)
    };
    let overridden = entry_ref.modified_instances().iter().map(|modified| &modified.entry);
    let alarms =
        std::iter::once(entry_ref.entry()).chain(overridden).flat_map(|entry| &entry.details().alarms);

    let (mut days_before, mut days_after) = (0, 0);
    for alarm in alarms {
        let repeat_days = days_of_repetition(alarm).min(MAX_ALARM_DISTANCE_DAYS);
        match alarm.trigger {
            // An alarm that rings early belongs to a later occurrence, and the other way round.
            Trigger::Before(lead_time) => {
                days_before = days_before.max(repeat_days);
                days_after = days_after.max(days_covering(lead_time));
            }
            Trigger::After(delay) => days_before = days_before.max(days_covering(delay) + repeat_days),
            Trigger::At(wall) if may_ring_on(ring_days, wall, repeat_days) => {
                days_after = MAX_ALARM_DISTANCE_DAYS
            }
            Trigger::At(_) => {}
        }
    }
    (days_before > 0 || days_after > 0).then(|| ring_days.widened(days_before, days_after))
}

/// Whether an absolute trigger, which may be in another zone, or one of its repetitions can fall on those days.
fn may_ring_on(days: DateRange, trigger: NaiveDateTime, repeat_days: i64) -> bool {
    days.widened(ZONE_MARGIN_DAYS + repeat_days, ZONE_MARGIN_DAYS).contains(trigger.date())
}

/// For how many days after its first ring an alarm may repeat.
fn days_of_repetition(alarm: &Alarm) -> i64 {
    let Some(Repetition { count, interval }) = alarm.repetition else { return 0 };
    interval.nominal_seconds().saturating_mul(count.min(Repetition::MAX_RINGS).into()) / SECONDS_PER_DAY + 1
}

/// The first ring and its repetitions, in order.
fn ring_times(
    occurrence: &Occurrence<'_>,
    alarm: &Alarm,
    viewer: Zone,
) -> impl Iterator<Item = UnixTime> + use<> {
    let zone = occurrence.entry.timing.zone.unwrap_or(viewer);
    let (count, interval) = match alarm.repetition {
        Some(Repetition { count, interval }) => (count.min(Repetition::MAX_RINGS), interval),
        None => (0, CalendarDuration::default()),
    };
    first_ring_time(occurrence, alarm.trigger, viewer).into_iter().flat_map(move |first| {
        (0..=count).map(move |repeats| after_intervals(first, repeats, interval, zone))
    })
}

/// The instant that is `count` intervals after `start`. Days in the interval keep the wall time (RFC 5545, 3.3.6).
fn after_intervals(start: UnixTime, count: u32, interval: CalendarDuration, zone: Zone) -> UnixTime {
    let days = i64::from(count) * interval.calendar_days();
    let seconds = i64::from(count) * interval.elapsed_seconds();
    // Going through the wall time would move a start in the second pass of a repeated hour.
    if days == 0 {
        return start.plus(seconds);
    }
    let wall = zone.wall(start);
    zone.instant(wall.date().plus_days(days).and_time(wall.time())).plus(seconds)
}

/// When a TRIGGER fires (RFC 5545, 3.8.6.3). A relative one never fires for a todo without a date.
fn first_ring_time(occurrence: &Occurrence<'_>, trigger: Trigger, viewer: Zone) -> Option<UnixTime> {
    let timing = &occurrence.entry.timing;
    let entry_zone = timing.zone.unwrap_or(viewer);
    // An all-day entry starts at the viewer's midnight.
    let start_zone = if timing.time.is_some() { entry_zone } else { viewer };
    Some(match trigger {
        Trigger::Before(lead_time) => start_zone.before(occurrence.start_in_entry_zone()?, lead_time),
        Trigger::After(delay) => start_zone.after(occurrence.start_in_entry_zone()?, delay),
        Trigger::At(wall) => entry_zone.instant(wall),
    })
}
