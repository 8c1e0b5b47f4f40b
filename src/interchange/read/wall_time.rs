//! Arithmetic on wall times that takes no account of clock changes.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use crate::time::{DateExt, UnixTime};

/// Moves a wall time by a number of seconds, stopping at the limits of the supported years.
pub(super) fn add_seconds(wall: NaiveDateTime, seconds: i64) -> NaiveDateTime {
    // UTC has no clock changes, so its arithmetic is that of any wall clock.
    UnixTime::from_utc(wall).plus(seconds).utc()
}

/// The last day on which something that happens at `time` is not later than `until`.
pub(super) fn last_day_until(until: NaiveDateTime, time: NaiveTime) -> NaiveDate {
    if until.time() < time { until.date().plus_days(-1) } else { until.date() }
}
