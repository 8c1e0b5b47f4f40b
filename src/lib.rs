//! A terminal calendar kept in plain-text files.
//!
//! The program's interface is its command line, its JSON and its files; the library has only [`run`].
//! `docs/architecture.md` describes the modules, each of which uses only those listed before it here.

mod diagnostic;

mod time;

mod syntax;

mod calendar;

mod notes;

mod schedule;

mod details;

mod phrase;

mod edit;

mod format;

mod interchange;

mod git_merge;

mod sync;

mod caldav;

mod store;

mod workspace;

mod tui;

mod lsp;

mod cli;

#[cfg(any(fuzzing, test))]
#[cfg_attr(not(fuzzing), expect(unreachable_pub, reason = "public only when built for the fuzzer"))]
mod fuzz;
#[cfg(fuzzing)]
pub use fuzz::{filter, formatter, icalendar, merge_driver, phrase as quick_add, sundial};

#[cfg(test)]
mod testing;

/// Runs the program with this process's arguments, and returns its exit status.
pub fn run() -> std::process::ExitCode {
    time::use_zone_directory(time::system_zone_directory());
    cli::run()
}
