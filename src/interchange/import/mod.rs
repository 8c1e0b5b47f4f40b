//! iCalendar to the Sundial that a person would have written.
//!
//! Components become [`part::Part`]s, those of one UID become [`imported::Imported`] entries, and a
//! [`Batch`] of them is either merged into a calendar or shown as a read-only one.

mod alarms;
mod batch;
mod group;
mod imported;
mod ledger;
mod loose;
mod merge;
mod part;
mod point;
mod properties;
mod recurrence;
mod report;
mod times;
mod update;
mod view;
mod vtimezone;
mod zones;

pub(crate) use batch::Batch;
pub(crate) use ledger::Ledger;
pub(crate) use merge::Policy;
pub(crate) use report::{Remark, Report, Verdict};
