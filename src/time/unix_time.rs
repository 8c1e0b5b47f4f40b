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

    pub(crate) fn since(self, earlier: Self) -> i64 {
        self.0.saturating_sub(earlier.0)
    }

    /// What a clock in UTC shows, held within the supported years.
    pub(crate) fn utc(self) -> NaiveDateTime {
        let (first, last) = (FIRST_DAY.midnight(), LAST_DAY.and_time(LAST_SECOND));
        DateTime::from_timestamp(self.0, 0)
            .map_or(if self.0 < 0 { first } else { last }, |time| time.naive_utc().clamp(first, last))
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

/// RFC 3339, whose offsets have no seconds.
impl fmt::Display for ZonedTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, minutes) = (if self.offset < 0 { '-' } else { '+' }, self.offset.abs() / 60);
        write!(f, "{}T{}{sign}{:02}:{:02}", self.wall.date(), self.wall.time(), minutes / 60, minutes % 60)
    }
}
