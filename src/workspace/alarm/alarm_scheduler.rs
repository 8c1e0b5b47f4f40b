//! Deciding which alarms ring now. Enter at [`AlarmScheduler::due`].

use std::fs;
use std::path::PathBuf;

use uuid::Uuid;

use super::alert::Alert;
use crate::calendar::Calendar;
use crate::schedule::{OccurrenceKey, OccurrenceTime, Ring, rings_between};
use crate::store::{Lock, create_private_directory};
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

#[derive(Debug)]
struct SnoozedAlarm {
    key: OccurrenceKey,
    until: UnixTime,
}

/// Remembers which alarms have rung. The caller supplies the time, so that tests can choose it.
#[derive(Debug)]
pub(crate) struct AlarmScheduler {
    /// Alarms up to this time have been dealt with. `None` before the first check.
    checked_until: Option<UnixTime>,
    /// No alarm falls due before this time, unless the calendars change.
    quiet_until: Option<UnixTime>,
    snoozed: Vec<SnoozedAlarm>,
    /// Has a file for each calendar, with the time of the last alarm that any instance announced.
    announcements_directory: Option<PathBuf>,
}

impl AlarmScheduler {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            checked_until: None,
            quiet_until: None,
            snoozed: Vec::new(),
            announcements_directory: settings.state_directory.as_ref().map(|state| state.join("alarms")),
        }
    }

    /// Skips the alarms that fell due up to `now`.
    pub(crate) fn start_at(&mut self, now: UnixTime) {
        self.checked_until = Some(now);
    }

    pub(crate) fn calendars_changed(&mut self) {
        self.quiet_until = None;
    }

    pub(crate) fn snooze(&mut self, key: OccurrenceKey, until: UnixTime) {
        self.snoozed.push(SnoozedAlarm { key, until });
    }

    /// The latest time at which [`AlarmScheduler::due`] should be called again.
    pub(crate) fn next_time(&self) -> Option<UnixTime> {
        self.snoozed.iter().map(|alarm| alarm.until).chain(self.quiet_until).min()
    }

    /// The alarms that have fallen due since the last call.
    pub(crate) fn due(&mut self, calendars: &[&Calendar], now: UnixTime, settings: &Settings) -> Vec<Alert> {
        let mut alerts = self.take_ended_snoozes(calendars, now, settings);
        let is_first_check = self.checked_until.is_none();
        let due = self.advance_to(now, calendars, settings.viewer);
        for &calendar in calendars {
            let rings: Vec<&Ring<'_>> = due
                .iter()
                .filter(|ring| std::ptr::eq(ring.occurrence.entry_ref.calendar, calendar))
                .collect();
            let Some(last) = rings.last() else { continue };
            let announced_until = self.record_announcement(calendar.header.id, last.at, now);
            for ring in rings {
                let is_announced = announced_until.is_some_and(|until| ring.at <= until);
                // A running instance still shows what another has announced, but a restart does not.
                if is_announced && is_first_check {
                    continue;
                }
                alerts.push(Alert { is_announced, ..Alert::new(&ring.occurrence, now, settings) });
            }
        }
        alerts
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
            if let Some(occurrence) = alarm.key.find(calendars.iter().copied(), settings.viewer)
                && occurrence.is_attended()
            {
                alerts.push(Alert::new(&occurrence, now, settings));
            }
        }
        alerts
    }

    /// Returns the alarms between the last check and `now` that should ring, and notes when the next is.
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
        let (mut due, upcoming): (Vec<_>, Vec<_>) = rings.into_iter().partition(|ring| ring.at <= now);
        self.quiet_until = Some(upcoming.first().map_or(horizon, |next| next.at));
        due.retain(|ring| !is_superseded(ring, now) && !is_too_late(ring, now, viewer));
        due
    }

    /// Tells other instances that the calendar's alarms up to `until` are announced, and returns the time
    /// that was recorded before. Any failure gives `None`, because ringing twice is better than not at all.
    fn record_announcement(&self, calendar_id: Uuid, until: UnixTime, now: UnixTime) -> Option<UnixTime> {
        let directory = self.announcements_directory.as_ref()?;
        create_private_directory(directory.parent()?, directory).ok()?;
        let _lock = Lock::for_writing(directory).ok()?;
        let file = directory.join(calendar_id.to_string());
        let previous = match fs::read_to_string(&file).unwrap_or_default().parse() {
            // A time in the future was written by a wrong clock, and would silence alarms until then.
            Ok(seconds) if seconds <= now.unix() => Some(UnixTime::from_unix(seconds)),
            _ => None,
        };
        let latest = previous.map_or(until, |previous| previous.max(until));
        fs::write(&file, latest.unix().to_string()).ok()?;
        previous
    }
}

/// Whether a later repetition of the same alarm is due too. Only the last one rings.
fn is_superseded(ring: &Ring<'_>, now: UnixTime) -> bool {
    ring.again.is_some_and(|again| again <= now)
}

/// Whether the alarm was missed and its event is over. A todo's alarm is never too late.
fn is_too_late(ring: &Ring<'_>, now: UnixTime, viewer: Zone) -> bool {
    let occurrence = &ring.occurrence;
    now.since(ring.at) > GRACE_SECONDS
        && !occurrence.is_todo()
        && occurrence.time != OccurrenceTime::Undated
        && occurrence.is_past(now, viewer)
}
