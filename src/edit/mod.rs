//! An intent to a [`Change`]: byte-range replacements in files, invertible. No I/O.
//!
//! Operations decide what a declaration should say, as a record. [`rewrite`] then changes only the
//! bytes that differ, and a [`Draft`] compiles the result, so that a change that adds an error is refused.

mod add;
mod amend;
mod change;
mod copy;
mod draft;
mod fix;
mod intent;
mod lines;
mod naming;
mod occurrence;
#[cfg(test)]
mod phrase_tests;
mod placement;
mod recurs;
mod refusal;
mod remove;
mod reschedule;
mod retime;
mod rewrite;
mod scope;
mod split;
#[cfg(test)]
mod tests;

pub(crate) use add::{NewEntry, Placed};
pub(crate) use change::Change;
pub(crate) use draft::{Draft, Outcome, TouchedDeclaration};
pub(crate) use fix::fix;
pub(crate) use intent::{Action, Intent, Scope, Target};
pub(crate) use naming::{Namer, alias_for};
pub(crate) use placement::{file_for, month_file, override_defaults};
pub(crate) use recurs::set_end;
pub(crate) use refusal::Refusal;
pub(crate) use retime::Retiming;
pub(crate) use split::split_series;
