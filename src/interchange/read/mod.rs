//! What iCalendar objects mean, as the entries that a person would have written. Enter at [`ObjectReader`].

mod alarms;
mod component;
mod entry_fields;
mod properties;
mod reader;
mod recurrence;
mod series;
mod times;
mod values;
mod vtimezone;
mod zones;

pub(crate) use component::ParsedComponent;
pub(crate) use entry_fields::patch_between;
pub(crate) use reader::{ObjectEntries, ObjectReader};
