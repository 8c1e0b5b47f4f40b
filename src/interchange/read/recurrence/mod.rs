//! The set of instances that DTSTART, RRULE, RDATE and EXDATE define together. Enter at [`RecurrenceSet`].
//!
//! `build` makes a set from a master, `slice` cuts a range out of one, `due` converts a todo's starts into
//! due times, and `record` writes a set as Sundial's fields.

mod build;
mod due;
mod record;
mod set;
mod slice;

pub(super) use set::RecurrenceSet;
