//! Dates, durations, time zones and the clock.
//!
//! - A *wall time* is what a clock on the wall shows, with no zone: chrono's `NaiveDateTime`.
//!   RFC 5545 calls it local time (3.3.5).
//! - An *instant* is a point on the time line: [`UnixTime`].
//! - A *floating* time is a wall time that applies in whichever zone the viewer is in.
//! - The *viewer* is the zone in which times are shown to the user.
//!
//! Enter at [`Zone`], which alone converts between wall times and instants.

mod civil;
mod clock;
mod database;
mod duration;
mod ical_date_time;
mod style;
mod system_zone;
mod unix_time;
mod zone;
mod zone_rules;

pub(crate) use civil::{
    DateError, DateExt, DateRange, FIRST_DAY, LAST_DAY, LAST_SECOND, MONTHS, SECONDS_PER_DAY, WEEK,
    YEAR_LIMIT, checked_date, checked_time, days_between, month_name, time_of_day, weekday_name,
    weekday_named,
};
pub(crate) use clock::Clock;
pub(crate) use database::{Transition, system_zone_directory, use_zone_directory};
pub(crate) use duration::CalendarDuration;
pub(crate) use ical_date_time::IcalDateTime;
pub(crate) use style::{DateOrder, HourCycle, ordinal};
pub(crate) use system_zone::{SystemZone, SystemZoneError};
pub(crate) use unix_time::{UnixTime, ZonedTime};
pub(crate) use zone::{UnknownZone, Zone};
