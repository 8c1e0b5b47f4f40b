//! Combines a master and its overrides into entries. Enter at [`entries_of_series`].
//!
//! `convert` runs the steps in order:
//!
//! 1. It builds the master's recurrence set.
//! 2. `overrides` finds the instance that each override replaces.
//! 3. `split` cuts the series into segments at each override with RANGE=THISANDFUTURE.
//! 4. `segment` converts each segment into an entry, and the overrides within it into patches.

mod convert;
mod overrides;
mod segment;
mod split;

pub(super) use convert::entries_of_series;
