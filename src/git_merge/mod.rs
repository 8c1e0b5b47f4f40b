//! The three-way merge of one `.cal` file, for git. It does no I/O. Enter at [`merge_file`].
//!
//! 1. `item` cuts each version into *items*: declarations, comments, blank lines and text that does not parse.
//! 2. `matching` puts the versions of each item into one *row*. `likeness` recognises an edited declaration, and
//!    `renames` lets overrides follow their series.
//! 3. `resolve` decides each row. Where both sides changed a declaration, `declaration` merges it: `meaning`
//!    says what it must mean, by the merge that sync uses, and `declaration` finds a text that means that.
//!    If both sides split a series, `split` gives the two later parts a base.
//! 4. `hidden_values` makes sure that one side's override does not hide the other's, and `companions` takes into
//!    a conflict the comments and overrides that stand or fall with its entry.
//! 5. `arrange` puts the rows in order, and `render` writes them, with markers around each conflict.
//!
//! What cannot be read is merged line by line, with `diff3`.

#[cfg(test)]
mod ambiguity_tests;
mod arrange;
mod companions;
mod declaration;
mod diff3;
mod end;
mod file;
mod hidden_values;
mod item;
mod layout;
mod likeness;
mod matching;
mod meaning;
#[cfg(test)]
mod property_tests;
mod record;
mod renames;
mod render;
mod resolve;
mod split;
#[cfg(test)]
mod tests;
mod versions;

pub(crate) use file::{FileContext, merge_file};
pub(crate) use render::Markers;
pub(crate) use versions::Versions;
