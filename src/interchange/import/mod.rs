//! Bringing iCalendar files into a calendar, or showing them as one. Enter at [`Batch`].
//!
//! Terms: the *sender* is whoever wrote the file, and *theirs* is the sender's version of an object. *Ours* is
//! what the calendar's entries say. The *base* is the sender's version at the last import, kept in the `ledger`.
//!
//! 1. `batch` reads the files and groups their components by UID.
//! 2. `delivery` sorts a group into events, and each event's components into scheduling messages.
//! 3. `recognize` and `local` find the entries that already stand for the event.
//! 4. `importer` applies the messages to the base, which gives theirs.
//! 5. `versions` puts base, ours and theirs into one shape, and `update` merges them.
//! 6. `resolve` decides each conflict, `notes` words what gave way, and `entry_writer` changes the text.
//!
//! `view` stops after the second step, and shows the result as a read-only calendar.

mod batch;
mod delivery;
mod digest_ledger;
mod duplicates;
mod importer;
mod invitation_file;
mod key;
mod ledger;
mod local;
mod notes;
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

pub(crate) use batch::Batch;
pub(crate) use importer::ImportPolicy;
pub(crate) use invitation_file::{InvitationFile, InvitationFileError};
pub(crate) use ledger::Ledger;
pub(crate) use report::{ImportReport, Remark, Verdict};
