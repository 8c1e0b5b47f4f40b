//! The command line. Enter at [`run`].
//!
//! `arguments` declares the commands, `session` opens the calendars, and each command's function prints
//! through `output`. A command that does not succeed returns a `Failure`, which decides the exit status.

mod archive;
mod argument_fixes;
mod arguments;
mod check;
mod connect;
mod dispatch;
mod editing;
mod export;
mod failure;
mod feeds;
mod fmt;
mod free;
mod git;
mod global_options;
mod import;
mod interactive;
mod listing;
mod manual;
mod moving;
mod notify;
mod output;
mod progress;
mod recording;
mod reply;
mod session;
mod show;
mod sync;
mod table;
mod target;
mod undo;
mod writing;

pub(crate) use dispatch::run;
