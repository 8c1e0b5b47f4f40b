//! Type checking: from a record to an [`Entry`](super::Entry), with a diagnostic for each mistake.
//!
//! Enter at [`check_entry`]. It works in two passes. First each field is checked alone, by the type that
//! [`schema`](crate::syntax::key::schema) gives it. If all are sound, `timing` and `recurs` then check the
//! fields that depend on each other.

mod alarms;
mod checker;
mod entry;
mod likely_slips;
mod recurs;
mod temporal;
#[cfg(test)]
mod tests;
mod timing;
mod value;

pub(super) use checker::{Checker, no_check_for};
pub(crate) use entry::check_standalone_entry;
pub(super) use entry::{check_entry, is_valid_default};
pub(crate) use likely_slips::doubtful_overnight_length;
pub(crate) use recurs::{DEFAULT_FROM, rule_of_recurs};
