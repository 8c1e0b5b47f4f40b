//! Recurrence rules (RFC 5545, 3.3.10), on the wall clock. Every `recurs` record with a pattern becomes one.
//!
//! A [`Rule`] is the parts of an RRULE. A [`Pattern`] is a rule with its DTSTART, and [`Pattern::days`]
//! expands it. [`Series`](super::Series) adds COUNT, UNTIL, RDATE and EXDATE.
//!
//! The rrule crate decides which days of a year a rule matches. INTERVAL, times of day, BYSETPOS and BYWEEKNO
//! are applied here, because rrule gets corners of each wrong and can only iterate from the start.

mod day_table;
mod delay;
mod error;
mod parts;
mod pattern;
mod period;
mod record;
mod shift;
#[cfg(test)]
mod tests;
mod text;
mod words;

pub(crate) use error::RuleError;
pub(crate) use parts::{DayFilter, Frequency, NthDay, Rule, RuleEnd};
pub(crate) use pattern::{Pattern, TimesOfDay};
pub(crate) use text::weekday_code;
