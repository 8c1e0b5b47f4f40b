//! The directory: load, lock, apply a change, watch. The only writer of calendars.

mod atomic;
mod error;
mod foreign;
mod gather;
mod handle;
mod import;
mod journal;
mod ledger;
mod lock;
mod output;
mod read;
#[cfg(test)]
mod tests;
mod vdir;
mod watch;

pub(crate) use error::StoreError;
pub(crate) use gather::gather;
pub(crate) use handle::{Store, create};
pub(crate) use import::{ImportOptions, Imported, Progress};
pub(crate) use ledger::LedgerUndo;
pub(crate) use lock::Lock;
pub(crate) use output::{ExportFormat, Exporter};
pub(crate) use watch::Watcher;
