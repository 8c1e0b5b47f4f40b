//! From a calendar's entries to their occurrences, as one viewer sees them.
//!
//! - An *entry* is a declared event or todo. It is a *series* if it recurs, and a *one-off* otherwise.
//! - An *instance* is a start time that a series generates. It identifies one occurrence even after an
//!   override has moved it, as a RECURRENCE-ID does (RFC 5545, 3.8.4.4).
//! - An [`Occurrence`] is a one-off or an instance, with its overrides applied.
//! - An occurrence is *open* if it is neither cancelled nor done.
//!
//! Enter at [`Query::run`] for a range of days. [`search()`], [`todos()`], [`upcoming()`], [`clashes`] and
//! [`rings_between`] select occurrences in other ways; [`Filter`] and [`Template`] test and print their fields.

mod alarms;
mod clash;
mod csv;
mod filter;
mod free_time;
mod json;
mod lookup;
mod occurrence;
mod occurrence_time;
mod query;
mod search;
mod template;
mod todos;
mod unknown_path;
mod upcoming;

pub(crate) use alarms::{Ring, rings_between};
pub(crate) use clash::{clashes, first_time_and_clashes, summary};
pub(crate) use csv::CSV_HEADER;
pub(crate) use filter::Filter;
pub(crate) use free_time::{FreeTimeQuery, Gap, WorkingHours};
pub(crate) use occurrence::{Occurrence, OccurrenceKey};
pub(crate) use occurrence_time::OccurrenceTime;
pub(crate) use query::{OverflowPolicy, Query, QueryResult, TooManyOccurrences};
pub(crate) use search::search;
pub(crate) use template::Template;
pub(crate) use todos::todos;
pub(crate) use upcoming::upcoming;
