//! The fields that the language knows: a constant for each name, and in [`schema`] the table of what each holds.

mod field_spec;
mod names;
#[cfg(test)]
mod reference;
pub(crate) mod schema;

pub(crate) use field_spec::{FieldSpec, RecordSchema, ValueType};
pub(crate) use names::*;
pub(crate) use schema::{OF_ALARM, OF_CALENDAR, OF_ENTRY, OF_PATTERN, OF_RECURS};
