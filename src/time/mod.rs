//! Civil dates, zones and their offsets, the clock.
//!
//! Dates and wall times are chrono's naive types; a point on the time line is an [`UnixTime`].
//! Only a [`Zone`] turns one into the other.

mod civil;
mod clock;
mod database;
mod duration;
mod ical_date_time;
mod style;
mod unix_time;
mod zone;

pub(crate) use civil::{
    DateError, DateExt, DateRange, FIRST_DAY, LAST_DAY, LAST_SECOND, MONTHS, SECONDS_PER_DAY, WEEK,
    YEAR_LIMIT, checked_date, month_name, time_of_day, weekday_name, weekday_named,
};
pub(crate) use clock::Clock;
pub(crate) use database::Transition;
pub(crate) use duration::CalendarDuration;
pub(crate) use ical_date_time::IcalDateTime;
pub(crate) use style::{DateOrder, HourCycle, ordinal};
pub(crate) use unix_time::{UnixTime, ZonedTime};
pub(crate) use zone::{UnknownZone, Zone};
