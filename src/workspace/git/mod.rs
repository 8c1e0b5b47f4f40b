//! A calendar in a git repository. Enter at [`set_up`], which registers the merge driver, and at [`MergeJob`],
//! which is one run of it. The merge itself is in `git_merge`.

mod command;
mod driver;
mod setup;

pub(crate) use command::GitError;
pub(crate) use driver::MergeJob;
pub(crate) use setup::{Setup, set_up};
