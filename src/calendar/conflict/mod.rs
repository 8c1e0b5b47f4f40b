//! Two versions of a file that nobody has reconciled yet: git's markers, and the copies that file syncers make.
//!
//! The calendar itself holds one version, as if there were no conflict: my side of all markers, and no copy.
//! So identities, edits and sync never meet an entry twice. What any other version has beyond that is a
//! *rival*: a small calendar of its own, which the views show beside the first.
//!
//! Enter at [`Conflicts::find`], which `compile` calls. `rival` builds one rival, and `marks` answers the
//! questions of other modules. `git_conflict` describes markers and the ways to settle them, with `both_sides`
//! and `additions`. `copy_name` recognises a copy, `copy_difference` compares one of its entries, and
//! `copy_warning` words what to do about it.

mod additions;
mod both_sides;
mod copy_difference;
mod copy_name;
mod copy_warning;
mod git_conflict;
mod marks;
mod rival;
mod survey;
#[cfg(test)]
mod tests;

pub(crate) use copy_name::original_of;
pub(crate) use git_conflict::{GitConflict, Settlement};
pub(crate) use marks::ConflictMark;
pub(super) use rival::Rivalry;
pub(super) use survey::Conflicts;
