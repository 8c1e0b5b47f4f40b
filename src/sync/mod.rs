//! Two-way sync of a calendar with a server. Enter at [`run`].
//!
//! It works like `git pull --rebase` followed by `git push`, for each object:
//!
//! 1. `fetch` asks the [`Remote`] what has changed, and notes each new copy in the object's record.
//! 2. `pairing` finds the entries that stand for each object.
//! 3. `pull` merges the server's changes into the entries, and into the record's base.
//! 4. `push` takes whatever still differs between the entries and the base for the user's change, and
//!    patches it into the server's copy.
//!
//! `pairing`, `pull` and `push` only decide: they touch no file, network or clock. `run` carries out what they
//! decide, through the [`Remote`] and the [`Replica`], in an order that is safe to stop at any point.

mod compare;
mod fetch;
mod mass_deletion;
mod options;
mod pairing;
mod people;
mod planner;
mod pull;
mod push;
mod record;
mod remote;
mod replica;
mod report;
mod respelling;
mod run;
#[cfg(test)]
mod simulation;
mod soundness;
mod upload;

pub(crate) use options::{Selection, SyncOptions};
pub(crate) use record::{ObjectRecord, Records, Summary};
pub(crate) use remote::{
    Cause, CollectionStatus, CollectionTag, ETag, Fetched, Href, Listed, Precondition, Remote, RemoteError,
    Scheduling, SyncToken,
};
pub(crate) use replica::{KeptCopy, Replica};
pub(crate) use report::{
    ConflictingValue, HeldWrite, ObjectConflict, ObjectLabel, ObjectNote, Side, SyncError, SyncProgress,
    SyncReport, Transfer, WriteKind,
};
pub(crate) use run::run;
