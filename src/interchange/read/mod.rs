//! Converts iCalendar objects into Sundial entries, written as a person would write them.
//!
//! Enter at [`ObjectReader`]. It works in two steps:
//!
//! 1. `component` parses each VEVENT or VTODO on its own, with the help of `zones`, `times`, `rrule`,
//!    `properties` and `alarms`.
//! 2. `series` combines the components that share a UID into entries, with the help of `recurrence`.
//!
//! These terms are used throughout:
//!
//! - The *master* is the component without a RECURRENCE-ID. It describes the series as a whole.
//! - An *instance* is one occurrence of a series. It is identified by the start that the master gives it.
//! - An *override* is a component with a RECURRENCE-ID. It replaces one instance (RFC 5545, 3.8.4.4).
//! - A *patch* is Sundial's form of an override. It has only the fields that differ from the series.
//! - A *wall time* is a date and time as a clock shows it, without a zone.
//! - The *home zone* is the user's zone. Times that arrive in UTC are rewritten in it.
//! - A *note* is a sentence for the import report. Real files often break the RFC, so input that has a
//!   sensible reading is accepted with a note. Only input that has none gives a [`ReadError`].

mod alarms;
mod component;
mod context;
mod entry_fields;
mod error;
mod patch;
mod properties;
mod reader;
mod recurrence;
mod rrule;
mod series;
mod times;
mod values;
mod wall_time;
mod zones;

pub(crate) use component::ParsedComponent;
pub(crate) use error::ReadError;
pub(crate) use patch::patch_between;
pub(crate) use properties::person_value;
pub(crate) use reader::{ObjectEntries, ObjectReader};
pub(crate) use values::signed_seconds;
