//! Restoring the ledger when an import is undone, so that the same file can be imported again.
//! Enter at [`LedgerReversal::of`].

use std::fs;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::delta::Delta;
use crate::diagnostic::Digest;
use crate::store::ledger::LedgerUndo;
use crate::store::lock::Lock;

/// It holds only that in which the two ledgers differ, since one invitation may join thousands.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct LedgerReversal {
    path: String,
    /// Of the ledger that it applies to. `None` means that there is no file.
    expected: Option<Digest>,
    /// `None` removes the file.
    delta: Option<Delta>,
}

impl LedgerReversal {
    /// A ledger that was no text could not be read either, and is not restored.
    pub(super) fn of(saved: LedgerUndo) -> Self {
        let text = |bytes: Option<Vec<u8>>| String::from_utf8(bytes?).ok();
        let (before, after) = (text(saved.before), text(saved.after));
        Self {
            path: saved.path.to_string_lossy().into_owned(),
            expected: after.as_deref().map(Digest::of),
            delta: before.map(|before| Delta::between(after.as_deref().unwrap_or_default(), &before)),
        }
    }

    /// Returns its own reversal. It does nothing and returns `None` if the ledger is not the expected one.
    pub(super) fn apply(&self) -> Option<Self> {
        let path = PathBuf::from(&self.path);
        let _lock = Lock::for_writing(path.parent()?).ok()?;
        let current = fs::read_to_string(&path).ok();
        if current.as_deref().map(Digest::of) != self.expected {
            return None;
        }
        let before = match &self.delta {
            Some(delta) => Some(delta.apply(current.as_deref().unwrap_or_default())?.into_bytes()),
            None => None,
        };
        Some(Self::of(LedgerUndo { path, before, after: current.map(String::into_bytes) }.apply()))
    }
}
