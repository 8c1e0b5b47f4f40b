//! Instants, alone ([`UnixTime`]) and as a wall time with its offset ([`ZonedTime`]).

use std::fmt;
use std::time::SystemTime;

use chrono::{DateTime, NaiveDateTime, TimeDelta, Utc};

use super::{DateExt, FIRST_DAY, LAST_DAY, LAST_SECOND};

/// A point on the time line, in seconds since 1970 began in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct UnixTime(i64);

impl UnixTime {
    pub(crate) const fn from_unix(seconds: i64) -> Self {
        Self(seconds)
    }

    pub(crate) fn from_utc(wall: NaiveDateTime) -> Self {
        Self(wall.and_utc().timestamp())
    }

    pub(crate) fn unix(self) -> i64 {
        self.0
    }

    pub(crate) fn plus(self, seconds: i64) -> Self {
        Self(self.0.saturating_add(seconds))
    }

    /// The seconds from `earlier` to this instant.
    pub(crate) fn since(self, earlier: Self) -> i64 {
        self.0.saturating_sub(earlier.0)
    }

    /// The wall time in UTC, clamped to the supported years.
    pub(crate) fn utc(self) -> NaiveDateTime {
        let earliest = FIRST_DAY.midnight();
        let latest = LAST_DAY.and_time(LAST_SECOND);
        match DateTime::from_timestamp(self.0, 0) {
            Some(time) => time.naive_utc().clamp(earliest, latest),
            None if self.0 < 0 => earliest,
            None => latest,
        }
    }
}

impl From<SystemTime> for UnixTime {
    fn from(time: SystemTime) -> Self {
        Self(DateTime::<Utc>::from(time).timestamp())
    }
}

/// An instant as the clocks of some zone show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ZonedTime {
    pub(crate) wall: NaiveDateTime,
    /// Seconds east of UTC.
    pub(crate) offset: i32,
}

impl ZonedTime {
    pub(crate) fn instant(self) -> UnixTime {
        UnixTime::from_utc(self.wall - TimeDelta::seconds(self.offset.into()))
    }
}

/// Writes RFC 3339. Its offsets have no seconds, so those of historical offsets are dropped.
impl fmt::Display for ZonedTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.offset < 0 { '-' } else { '+' };
        let minutes = self.offset.abs() / 60;
        write!(f, "{}T{}{sign}{:02}:{:02}", self.wall.date(), self.wall.time(), minutes / 60, minutes % 60)
    }
}
