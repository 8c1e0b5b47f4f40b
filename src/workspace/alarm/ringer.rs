use std::fs;
use std::path::PathBuf;

use uuid::Uuid;

use crate::calendar::Calendar;
use crate::diagnostic::printable;
use crate::schedule::{Occurrence, OccurrenceKey, OccurrenceTime, Ring, rings_between};
use crate::store::Lock;
use crate::time::{SECONDS_PER_DAY, UnixTime};
use crate::workspace::Settings;

/// An alarm that is later than this was missed, and rings only if its event is not over.
const PUNCTUAL_SECONDS: i64 = 90;
/// How far back a fresh start looks for missed alarms, and how far back waking does.
const FRESH_REACH: i64 = SECONDS_PER_DAY;
const WAKING_REACH: i64 = 60 * SECONDS_PER_DAY;
const LOOKAHEAD_SECONDS: i64 = 3600;

/// An alarm that is ringing, in words.
#[derive(Clone, Debug)]
pub(crate) struct Alert {
    pub(crate) key: OccurrenceKey,
    pub(crate) title: String,
    /// When and where.
    pub(crate) body: String,
    /// The configured command, filled in.
    pub(super) command: Vec<String>,
    pub(super) environment: Vec<(&'static str, String)>,
    /// Another instance of the program has announced it already.
    pub(crate) is_announced: bool,
}

impl Alert {
    fn new(occurrence: &Occurrence<'_>, now: UnixTime, settings: &Settings) -> Self {
        let place = occurrence.entry.details().location.as_deref().unwrap_or_default();
        let when = occurrence.when.in_words(settings.viewer.wall(now).date(), settings.config.hours);
        let body = [
            if occurrence.is_todo() { "due " } else { "" },
            &when,
            if place.is_empty() { "" } else { " · " },
            place,
        ]
        .concat();
        let (start, end) = occurrence.start_and_end();
        let environment = vec![
            ("SUNDIAL_TITLE", occurrence.entry.title.to_string()),
            ("SUNDIAL_BODY", body.clone()),
            ("SUNDIAL_START", start.unwrap_or_default()),
            ("SUNDIAL_END", end.unwrap_or_default()),
            ("SUNDIAL_LOCATION", place.to_owned()),
            ("SUNDIAL_UID", occurrence.item.uid().to_string()),
        ];
        let templates = &settings.config.notify_command;
        let mut command: Vec<String> = templates
            .iter()
            .map(|word| {
                if word.has_fields() {
                    as_argument(word.fill(occurrence), word.starts_with_field())
                } else {
                    word.fill(occurrence)
                }
            })
            .collect();
        if !templates.is_empty() && !templates.iter().any(|word| word.has_fields()) {
            command.extend(
                [occurrence.entry.title.as_str(), &body]
                    .map(|text| as_argument(printable(text).into_owned(), true)),
            );
        }
        Self {
            key: occurrence.key(),
            title: occurrence.entry.title.to_string(),
            body,
            command,
            environment,
            is_announced: false,
        }
    }
}

/// A title such as `--help` must not become an option.
fn as_argument(text: String, is_users: bool) -> String {
    if is_users && text.starts_with('-') { format!(" {text}") } else { text }
}

/// Decides which alarms ring. It has no clock of its own, so that tests can set the time.
#[derive(Debug)]
pub(crate) struct Ringer {
    /// Alarms up to here have been dealt with. `None` before the first look.
    since: Option<UnixTime>,
    /// Nothing rings before this, unless the calendars change.
    quiet_until: Option<UnixTime>,
    snoozed: Vec<(UnixTime, OccurrenceKey)>,
    /// Holds, for each calendar, the time of the last alarm that any instance announced.
    memory: Option<PathBuf>,
}

impl Ringer {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            since: None,
            quiet_until: None,
            snoozed: Vec::new(),
            memory: settings.state_directory.as_ref().map(|state| state.join("alarms")),
        }
    }

    /// Forgets whatever was due before now.
    pub(crate) fn start_at(&mut self, now: UnixTime) {
        self.since = Some(now);
    }

    pub(crate) fn calendars_changed(&mut self) {
        self.quiet_until = None;
    }

    pub(crate) fn snooze(&mut self, key: OccurrenceKey, until: UnixTime) {
        self.snoozed.push((until, key));
    }

    /// When to ask again, at the latest.
    pub(crate) fn next_time(&self) -> Option<UnixTime> {
        self.snoozed.iter().map(|&(until, _)| until).chain(self.quiet_until).min()
    }

    /// The alarms that have fallen due since the last call.
    pub(crate) fn due(&mut self, calendars: &[&Calendar], now: UnixTime, settings: &Settings) -> Vec<Alert> {
        let mut alerts = Vec::new();
        for (_, key) in self.snoozed.extract_if(.., |(until, _)| *until <= now) {
            let occurrence = key
                .find(calendars.iter().copied(), settings.viewer)
                .filter(|occurrence| occurrence.entry.is_open());
            alerts.extend(occurrence.map(|occurrence| Alert::new(&occurrence, now, settings)));
        }
        let is_fresh = self.since.is_none();
        let since = self.since.map_or(now.plus(-FRESH_REACH), |since| since.max(now.plus(-WAKING_REACH)));
        // A clock that is set back does not ring the same alarms again.
        self.since = Some(since.max(now));
        if self.quiet_until.is_some_and(|quiet| now < quiet) {
            return alerts;
        }
        let horizon = now.plus(LOOKAHEAD_SECONDS);
        let (mut due, coming): (Vec<Ring<'_>>, Vec<_>) =
            rings_between(calendars.iter().copied(), since, horizon, settings.viewer)
                .into_iter()
                .partition(|ring| ring.at <= now);
        self.quiet_until = Some(coming.first().map_or(horizon, |next| next.at));
        let is_over = |occurrence: &Occurrence<'_>| {
            !occurrence.is_todo()
                && occurrence.when != OccurrenceTime::Undated
                && occurrence.is_past(now, settings.viewer)
        };
        // Of the repeats that were missed, one is enough.
        due.retain(|ring| ring.again.is_none_or(|again| now < again));
        due.retain(|ring| now.since(ring.at) <= PUNCTUAL_SECONDS || !is_over(&ring.occurrence));
        for calendar in calendars {
            let own: Vec<&Ring<'_>> =
                due.iter().filter(|ring| std::ptr::eq(ring.occurrence.item.calendar, *calendar)).collect();
            let announced = own.last().and_then(|last| self.claim(calendar.header.id, last.at, now));
            let fresh = |ring: &&Ring<'_>| Alert {
                is_announced: Some(ring.at) <= announced,
                ..Alert::new(&ring.occurrence, now, settings)
            };
            alerts.extend(own.iter().map(fresh).filter(|alert| !(is_fresh && alert.is_announced)));
        }
        alerts
    }

    /// Notes that alarms up to `through` are announced, and returns how far they were before.
    /// Without its memory the program would rather ring twice than not at all.
    fn claim(&self, calendar: Uuid, through: UnixTime, now: UnixTime) -> Option<UnixTime> {
        let directory = self.memory.as_ref()?;
        fs::create_dir_all(directory).ok()?;
        let (_lock, file) = (Lock::for_writing(directory).ok()?, directory.join(calendar.to_string()));
        let before = fs::read_to_string(&file)
            .ok()
            .and_then(|text| text.parse().ok())
            .map(UnixTime::from_unix)
            .filter(|&before| before <= now);
        fs::write(&file, before.map_or(through, |before| before.max(through)).unix().to_string()).ok()?;
        before
    }
}
