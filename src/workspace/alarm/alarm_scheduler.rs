//! Deciding which alarms ring now. Enter at [`AlarmScheduler::due`].

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::alarm_id::AlarmId;
use super::alert::{Alert, ShownBy};
use super::delivery::{Delivery, DeliveryLog, Logged};
use super::trail::{RecentRings, Trail};
use crate::calendar::Calendar;
use crate::schedule::{Occurrence, OccurrenceTime, Ring, rings_between};
use crate::time::{SECONDS_PER_DAY, UnixTime, Zone};
use crate::workspace::settings::Settings;

/// An alarm that is later than this was missed, and rings only if its event is not over.
const GRACE_SECONDS: i64 = 90;
/// How far back to look for missed alarms when the program starts.
const LOOKBACK_AT_START_SECONDS: i64 = SECONDS_PER_DAY;
/// How far back to look for missed alarms when the computer wakes from sleep.
const MAX_LOOKBACK_SECONDS: i64 = 60 * SECONDS_PER_DAY;
/// How far ahead to look for the next alarm.
const LOOKAHEAD_SECONDS: i64 = 3600;
/// The wait before an undelivered alarm is tried again doubles from the first to the longest.
const FIRST_RETRY_SECONDS: i64 = 2;
const LONGEST_RETRY_SECONDS: i64 = 120;
/// Retries end after this long at the latest, which matters for a todo.
const RETRY_PERIOD_SECONDS: i64 = SECONDS_PER_DAY;

#[derive(Debug)]
struct SnoozedAlarm {
    trail: Trail,
    until: UnixTime,
}

/// An alarm that has fallen due, and is not yet known to have reached the user.
#[derive(Debug)]
struct PendingAlarm {
    trail: Trail,
    shown_by: ShownBy,
    delivery: Delivery,
    since: UnixTime,
    next_look: UnixTime,
}

/// Remembers which alarms have rung. The caller supplies the time, so that tests can choose it.
#[derive(Debug)]
pub(crate) struct AlarmScheduler {
    /// Alarms up to this time have been dealt with. `None` before the first check.
    checked_until: Option<UnixTime>,
    /// No alarm falls due before this time, unless the calendars change.
    quiet_until: Option<UnixTime>,
    snoozed: Vec<SnoozedAlarm>,
    pending: Vec<PendingAlarm>,
    /// The calendars may have changed since those were last looked for.
    are_trails_stale: bool,
    /// The viewer's zone at the last check.
    viewer: Zone,
    log: DeliveryLog,
}

impl AlarmScheduler {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            checked_until: None,
            quiet_until: None,
            snoozed: Vec::new(),
            pending: Vec::new(),
            are_trails_stale: false,
            viewer: settings.viewer,
            log: DeliveryLog::new(settings),
        }
    }

    /// Skips the alarms that fell due up to `now`.
    pub(crate) fn start_at(&mut self, now: UnixTime) {
        self.checked_until = Some(now);
    }

    pub(crate) fn calendars_changed(&mut self) {
        self.quiet_until = None;
        self.are_trails_stale = true;
    }

    pub(crate) fn snooze(&mut self, alert: &Alert, until: UnixTime) {
        self.snoozed.push(SnoozedAlarm { trail: alert.trail.clone(), until });
        self.are_trails_stale = true;
    }

    /// The latest time at which [`AlarmScheduler::due`] should be called again.
    pub(crate) fn next_time(&self) -> Option<UnixTime> {
        let retries = self.pending.iter().map(|alarm| alarm.next_look);
        self.snoozed.iter().map(|alarm| alarm.until).chain(retries).chain(self.quiet_until).min()
    }

    /// The alarms that have fallen due since the last call, and those whose delivery is to be tried again.
    pub(crate) fn due(&mut self, calendars: &[&Calendar], now: UnixTime, settings: &Settings) -> Vec<Alert> {
        if std::mem::take(&mut self.are_trails_stale) {
            self.pending.retain(|alarm| !alarm.delivery.is_settled());
            Trail::follow(self.pending.iter_mut().map(|alarm| &mut alarm.trail), calendars, now);
            Trail::follow(self.snoozed.iter_mut().map(|alarm| &mut alarm.trail), calendars, now);
        }
        let mut alerts = self.take_ended_snoozes(calendars, now, settings);
        alerts.extend(self.newly_due(calendars, now, settings));
        // A later alarm for an occurrence takes the place of one that is still pending.
        self.pending.retain(|old| alerts.iter().all(|new| new.key != old.trail.key));
        self.pending.extend(alerts.iter().map(|alert| PendingAlarm {
            trail: alert.trail.clone(),
            shown_by: alert.shown_by,
            delivery: alert.delivery.clone(),
            since: now,
            next_look: now.plus(FIRST_RETRY_SECONDS),
        }));
        alerts.extend(self.retries(calendars, now, settings));
        alerts
    }

    fn newly_due(&mut self, calendars: &[&Calendar], now: UnixTime, settings: &Settings) -> Vec<Alert> {
        let is_first_check = self.checked_until.is_none();
        let mut rings = self.change_zone(calendars, settings.viewer);
        rings.extend(self.advance_to(now, calendars, settings.viewer));
        let Some(earliest) = rings.iter().map(|ring| ring.at).min() else { return Vec::new() };
        // Of several alarms for one occurrence that were missed, only the last rings.
        let last_rings: FxHashMap<_, _> =
            rings.iter().enumerate().map(|(index, ring)| (ring.occurrence.key(), index)).collect();
        let is_ringing = |index: usize, ring: &Ring<'_>| {
            last_rings.get(&ring.occurrence.key()) == Some(&index)
                && !is_too_late(&ring.occurrence, ring.at, now, settings.viewer)
        };
        if !rings.iter().enumerate().any(|(index, ring)| is_ringing(index, ring)) {
            return Vec::new();
        }
        let ids = self.log.recognize(rings.iter().map(AlarmId::of).collect());
        let recent = Arc::new(RecentRings::at(now, earliest, calendars, settings.viewer));
        let mut alerts = Vec::new();
        for (index, (ring, alarm)) in rings.iter().zip(ids).enumerate() {
            if !is_ringing(index, ring) {
                continue;
            }
            let (delivery, logged) = self.log.enter(alarm, now);
            let shown_by = match logged {
                Logged::Nothing => ShownBy::Nobody,
                // A running instance still shows what another has delivered, but a restart does not.
                Logged::Delivered if is_first_check => continue,
                Logged::Undelivered if is_first_check => ShownBy::AnEarlierRun,
                Logged::Delivered | Logged::Undelivered => ShownBy::AnotherInstance,
            };
            let alert = Alert::new(&ring.occurrence, Trail::of(ring, &recent), now, settings);
            alerts.push(Alert { shown_by, delivery, ..alert });
        }
        if !alerts.is_empty() {
            self.log.remove_expired();
        }
        alerts
    }

    /// An alarm is given up once its occurrence is over. While it is not in the calendar it waits, because its file
    /// may be missing only for a moment.
    fn retries(&mut self, calendars: &[&Calendar], now: UnixTime, settings: &Settings) -> Vec<Alert> {
        let mut alerts = Vec::new();
        self.pending.retain_mut(|alarm| {
            if now < alarm.next_look {
                return true;
            }
            let waited = now.since(alarm.since);
            if alarm.delivery.is_settled() || waited > RETRY_PERIOD_SECONDS {
                return false;
            }
            alarm.next_look = now.plus(waited.clamp(FIRST_RETRY_SECONDS, LONGEST_RETRY_SECONDS));
            let found = alarm.trail.key.find(calendars.iter().copied(), settings.viewer);
            let Some(occurrence) = found.filter(|_| alarm.trail.is_in_calendar) else { return true };
            if is_too_late(&occurrence, alarm.since, now, settings.viewer) {
                return false;
            }
            if alarm.delivery.take_failure() {
                let (shown_by, delivery) = (alarm.shown_by, alarm.delivery.clone());
                alerts.push(Alert {
                    shown_by,
                    delivery,
                    is_retry: true,
                    ..Alert::new(&occurrence, alarm.trail.clone(), now, settings)
                });
            }
            true
        });
        alerts
    }

    /// Returns the alarms at floating times that a move to the east has skipped.
    fn change_zone<'a>(&mut self, calendars: &[&'a Calendar], viewer: Zone) -> Vec<Ring<'a>> {
        let before = std::mem::replace(&mut self.viewer, viewer);
        let Some(checked) = self.checked_until.filter(|_| viewer != before) else { return Vec::new() };
        self.quiet_until = None;
        let skipped_seconds = viewer.zoned(checked).offset - before.zoned(checked).offset;
        let since = checked.plus(-i64::from(skipped_seconds.max(0)));
        let rung = rings_between(calendars.iter().copied(), since, checked, before);
        let mut skipped = rings_between(calendars.iter().copied(), since, checked, viewer);
        skipped.retain(|ring| {
            !rung.iter().any(|old| old.at == ring.at && old.occurrence.key() == ring.occurrence.key())
        });
        skipped
    }

    /// A snoozed alarm is dropped if its occurrence has been removed, cancelled or done meanwhile.
    fn take_ended_snoozes(
        &mut self,
        calendars: &[&Calendar],
        now: UnixTime,
        settings: &Settings,
    ) -> Vec<Alert> {
        let mut alerts = Vec::new();
        for alarm in self.snoozed.extract_if(.., |alarm| alarm.until <= now) {
            if let Some(occurrence) = alarm.trail.key.find(calendars.iter().copied(), settings.viewer)
                && occurrence.is_attended()
            {
                // It rings even if the entry has moved, and the alarm with it.
                alerts.push(Alert::new(&occurrence, alarm.trail, now, settings));
            }
        }
        alerts
    }

    /// Returns the alarms between the last check and `now`, and notes when the next is.
    fn advance_to<'a>(&mut self, now: UnixTime, calendars: &[&'a Calendar], viewer: Zone) -> Vec<Ring<'a>> {
        let since = match self.checked_until {
            Some(checked) => checked.max(now.plus(-MAX_LOOKBACK_SECONDS)),
            None => now.plus(-LOOKBACK_AT_START_SECONDS),
        };
        // This never moves backwards, so setting the clock back does not ring the same alarms again.
        self.checked_until = Some(since.max(now));
        if self.quiet_until.is_some_and(|quiet_until| now < quiet_until) {
            return Vec::new();
        }
        let horizon = now.plus(LOOKAHEAD_SECONDS);
        let rings = rings_between(calendars.iter().copied(), since, horizon, viewer);
        let (due, upcoming): (Vec<_>, Vec<_>) = rings.into_iter().partition(|ring| ring.at <= now);
        self.quiet_until = Some(upcoming.first().map_or(horizon, |next| next.at));
        due
    }
}

/// Whether the alarm was missed and its event is over. A todo's alarm is never too late.
fn is_too_late(occurrence: &Occurrence<'_>, due_at: UnixTime, now: UnixTime, viewer: Zone) -> bool {
    now.since(due_at) > GRACE_SECONDS
        && !occurrence.is_todo()
        && occurrence.time != OccurrenceTime::Undated
        && occurrence.is_past(now, viewer)
}
