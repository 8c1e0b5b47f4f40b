use std::io;
use std::path::{Path, PathBuf};

use crate::diagnostic::Problem;
use crate::edit::Refusal;

#[derive(Debug, thiserror::Error)]
pub(crate) enum StoreError {
    #[error("cannot {verb} {}: {}", path.display(), explain(cause))]
    Io { verb: &'static str, path: PathBuf, cause: io::Error },
    #[error("there is no calendar at {0}; `sundial-tui init {0}` makes one", .path.display())]
    Missing { path: PathBuf },
    #[error("{}: {reason}", path.display())]
    Unsuitable { path: PathBuf, reason: String },
    #[error("{0} is read-only: it is iCalendar, which `sundial-tui import` can copy into a calendar", .path.display())]
    ReadOnly { path: PathBuf },
    #[error("{} was changed by another program just now, and is left as it is; try again", path.display())]
    Changed { path: PathBuf },
    #[error("another program has been writing to {} for too long; try again", path.display())]
    Busy { path: PathBuf },
    #[error("nothing is exported while the calendar has errors")]
    HasErrors(Vec<Problem>),
    #[error(transparent)]
    Refused(#[from] Refusal),
}

impl StoreError {
    /// For `map_err`.
    pub(super) fn io(verb: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { verb, path: path.to_owned(), cause }
    }

    pub(super) fn unsuitable(path: &Path, reason: impl Into<String>) -> Self {
        Self::Unsuitable { path: path.to_owned(), reason: reason.into() }
    }
}

/// The cause in plain words, without its error number.
pub(super) fn explain(cause: &io::Error) -> String {
    match cause.kind() {
        io::ErrorKind::StorageFull => "the disk is full".to_owned(),
        io::ErrorKind::QuotaExceeded => "the disk quota is used up".to_owned(),
        io::ErrorKind::ReadOnlyFilesystem => "the file system is read-only".to_owned(),
        _ => cause.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    }
}
