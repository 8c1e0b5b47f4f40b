//! Turns what the user asks for, an [`Intent`], into a [`Change`]: invertible replacements of text in the
//! calendar's files. Nothing here does I/O. Enter at [`Intent::plan`].
//!
//! An edit has three stages:
//!
//! 1. An operation decides which fields a declaration should have. [`scope`] chooses the operation:
//!    [`overrides`] for one occurrence, [`split`] for the following ones, and [`amend`] for the whole entry.
//! 2. [`rewrite`] gives the declaration those fields, changing only the bytes that differ.
//! 3. A [`Draft`] makes the replacements and compiles the result. It refuses a change that adds an error.
//!
//! A [`Reversal`] takes a change back, also after the files have been edited.
//!
//! These terms are used throughout:
//!
//! - A *one-off* is an entry without `recurs`, and a *series* is one with it.
//! - An *instance* names an occurrence by its original start, as a wall time in the entry's own zone. It is
//!   RFC 5545's RECURRENCE-ID (section 3.8.4.4), and stays the same when an override moves the occurrence.
//! - *Written* fields are those that a declaration spells out. *Effective* fields are those that the entry
//!   has once the defaults of its calendar and file are applied. `old_fields` and `new_fields` are always
//!   the effective fields before and after an edit.
//! - A *patch* is a record that is merged into an entry's fields. In it, `undefined` removes a field.

mod add;
mod added_problems;
mod amend;
mod attached_comments;
mod change;
mod conflicts;
mod diff;
mod draft;
mod field_undo;
mod fix;
mod guests;
mod instance_map;
mod intent;
mod leftovers;
mod line_table;
mod lines;
mod naming;
mod new_entry;
mod ordering;
mod overrides;
mod patch;
#[cfg(test)]
mod phrase_tests;
mod placement;
mod recurs;
mod refusal;
mod relocate;
mod remove;
mod removed_entries;
mod replacement;
mod reschedule;
mod restate;
mod retime;
mod reversal;
mod rewrite;
mod scope;
mod split;
#[cfg(test)]
mod tests;
mod touched;
mod undo;
#[cfg(test)]
mod undo_tests;
mod whole_file;
mod written_declarations;

pub(crate) use attached_comments::{RUN_ON_INDENT, heading_length, indent_width};
pub(crate) use change::Change;
pub(crate) use conflicts::{require_undisputed, require_undisputed_at, settle};
pub(crate) use draft::{Draft, Outcome};
pub(crate) use field_undo::FieldUndo;
pub(crate) use fix::fix;
pub(crate) use intent::{Action, Intent, Target};
pub(crate) use lines::newline;
pub(crate) use naming::{Namer, alias_for, renamed_declaration};
pub(crate) use new_entry::{NewDeclaration, NewEntry};
pub(crate) use ordering::longest_ascending_run;
pub(crate) use placement::{file_for, month_file, month_of, override_defaults};
pub(crate) use recurs::set_end;
pub(crate) use refusal::Refusal;
pub(crate) use restate::restated_declaration;
pub(crate) use retime::{NewTimePurpose, Retiming};
pub(crate) use reversal::Reversal;
pub(crate) use rewrite::{retarget, rewrite};
pub(crate) use scope::Scope;
pub(crate) use split::split_series;
pub(crate) use touched::TouchedDeclaration;
pub(crate) use whole_file::changed_lines;
