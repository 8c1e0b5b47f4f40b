//! Calendars on disk: loading, locking, writing and watching. No other module writes a calendar's files.
//!
//! Enter at [`Store::open`] to read and [`Store::commit`] to write. A commit takes the [`Lock`], reloads
//! the files that changed, plans the change, and hands the result to `transaction`, which writes all of
//! the files or none. [`Store::import`] and [`Exporter`] connect `interchange` to the disk.
//! A [`FeedCopy`] keeps what was last fetched from a feed, and the [`History`] what can be undone.

#[cfg_attr(not(unix), path = "access_elsewhere.rs")]
mod access;
#[cfg(test)]
#[cfg(target_os = "linux")]
mod access_tests;
mod atomic;
mod calendar_store;
mod create;
mod directory;
mod error;
mod export;
mod feed_copy;
mod feed_translation;
mod file_names;
mod gather;
mod history;
mod ics_view;
mod import;
mod journal;
mod ledger;
mod lock;
mod read;
mod replica;
mod state_folder;
mod sync_state;
#[cfg(test)]
mod tests;
mod transaction;
mod vdir;
mod watch;

pub(crate) use atomic::copy_access;
pub(crate) use calendar_store::Store;
pub(crate) use create::create;
pub(crate) use directory::read_header_file;
pub(crate) use directory::read_sources;
pub(crate) use error::StoreError;
pub(crate) use export::{ExportFormat, Exporter};
pub(crate) use feed_copy::{FeedCopy, FeedFailure};
pub(crate) use feed_translation::UnusableFeed;
pub(crate) use file_names::is_calendar_file;
pub(crate) use gather::{read_import_files, read_input};
pub(crate) use history::{CalendarKey, Download, History, NewStep, Stack, Step, StepBody, StepId, StepKind};
pub(crate) use import::{ImportOptions, ImportOutcome, ImportProgress};
pub(crate) use replica::{DiskReplica, KEPT_DAYS, KeptFolder};
pub(crate) use state_folder::create_private_directory;
pub(crate) use sync_state::SyncState;
pub(crate) use watch::Watcher;
