//! Civil dates, zones and their offsets, the clock.
//!
//! Dates and wall times are chrono's naive types; a point on the time line is an [`Instant`].
//! Only a [`Zone`] turns one into the other.

mod civil;
mod clock;
mod database;
mod instant;
mod length;
mod style;
mod zone;

pub(crate) use civil::{
    DateExt, Days, FIRST_DAY, LAST_DAY, LAST_SECOND, MONTHS, SECONDS_PER_DAY, WEEK, YEAR_LIMIT, checked_date,
    month_name, time_of_day, weekday_name, weekday_named,
};
pub(crate) use clock::Clock;
pub(crate) use database::Transition;
pub(crate) use instant::{Instant, Moment};
pub(crate) use length::Length;
pub(crate) use style::{DateOrder, Hours, ordinal};
pub(crate) use zone::Zone;
