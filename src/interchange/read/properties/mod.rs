//! Converts the properties that are not about time into fields. Enter at [`read_fields`].

mod collector;
mod fields;
mod ignored;
mod keys;
mod property_value;
mod repeated;

pub(super) use collector::FieldCollector;
pub(super) use fields::read_fields;
pub(super) use ignored::is_blank;
pub(super) use keys::extension_key;
pub(crate) use property_value::person_value;
pub(super) use property_value::{generic_value, verbatim_value};
pub(super) use repeated::note_repeated;
