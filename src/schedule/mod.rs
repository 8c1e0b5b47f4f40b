//! A calendar and a range to occurrences; search and filters.

mod alarms;
mod clash;
mod filter;
mod occurrence;
mod occurrence_time;
mod query;
mod row;
mod search;
mod template;
mod todos;

pub(crate) use alarms::{Ring, rings_between};
pub(crate) use clash::{clashes, summary};
pub(crate) use filter::Filter;
pub(crate) use occurrence::{Occurrence, OccurrenceKey};
pub(crate) use occurrence_time::OccurrenceTime;
pub(crate) use query::{FloodPolicy, Query, QueryResult, TooManyOccurrences};
pub(crate) use search::search;
pub(crate) use template::Template;
pub(crate) use todos::todos;
