//! iCalendar to the Sundial that a person would have written. Enter at [`Batch`].
//!
//! A batch groups components by UID, `delivery` makes objects of them, and `reader` reads those as entries.
//! `view` shows the entries as a read-only calendar. `importer` brings them into one of the user's: it applies
//! the messages to the sender's last copy from the `ledger`, gathers the three `versions`, merges them, lets
//! `resolve` decide the conflicts, and has `writer` change the text.

mod batch;
mod delivery;
mod describe;
mod digests;
mod duplicates;
mod importer;
mod key;
mod ledger;
mod local;
mod originals;
mod partial;
mod publication;
mod recognize;
mod report;
mod resolve;
#[cfg(test)]
mod tests;
mod update;
mod versions;
mod view;
mod writer;

pub(crate) use batch::Batch;
pub(crate) use importer::Policy;
pub(crate) use ledger::Ledger;
pub(crate) use report::{Remark, Report, Verdict};
