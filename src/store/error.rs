//! Why a calendar could not be opened, written, imported or exported.

use std::io;
use std::path::{Path, PathBuf};

use crate::caldav::FeedUrl;
use crate::diagnostic::Problem;
use crate::edit::Refusal;
use crate::syntax::FILE_LIMIT_TEXT;

/// The messages name no command, flag or key. The command line and the TUI add their own advice.
#[derive(Debug, thiserror::Error)]
pub(crate) enum StoreError {
    #[error("cannot {verb} {}: {}", path.display(), describe_io_error(cause))]
    Io { verb: &'static str, path: PathBuf, cause: io::Error },
    #[error("there is no calendar at {}", path.display())]
    Missing { path: PathBuf },
    #[error("{}: there is a calendar here already, and it is left as it is", path.display())]
    AlreadyExists { path: PathBuf },
    #[error("{}: a calendar is a whole directory: give the one that holds this file", path.display())]
    NotADirectory { path: PathBuf },
    #[error("{} is read-only: it is iCalendar", path.display())]
    ReadOnly { path: PathBuf },
    #[error("{title} is a feed, which only its publisher can change")]
    Feed { title: String },
    #[error("there is no home directory in which to keep the copy of a feed")]
    NoPlaceForFeeds,
    /// It does not repeat the address, which may be a secret.
    #[error("a file or folder is needed here, not a feed's address")]
    UrlAsPath,
    #[error("{} was changed by another program just now, and is left as it is; try again", path.display())]
    Changed { path: PathBuf },
    #[error("another program has been writing to {} for too long; try again", path.display())]
    Busy { path: PathBuf },
    #[error("{}: there are no .ics files in this folder", path.display())]
    NoIcsFiles { path: PathBuf },
    #[error("{}: {FILE_LIMIT_TEXT}", path.display())]
    TooLarge { path: PathBuf },
    /// `interchange` cannot unpack or parse the file.
    #[error("{}: {cause}", path.display())]
    NotImportable { path: PathBuf, cause: Box<dyn std::error::Error + Send + Sync> },
    #[error("{}: an export is not Sundial, and would ruin a .cal file", path.display())]
    ExportToCalFile { path: PathBuf },
    #[error("{}: the calendar is read from here; export to another place", path.display())]
    ExportOverSource { path: PathBuf },
    #[error("nothing is exported while the calendar has errors")]
    HasErrors(Vec<Problem>),
    #[error(transparent)]
    Refused(#[from] Refusal),
}

impl StoreError {
    /// Returns a function for `map_err`, whose error reads "cannot `verb` `path`: …".
    pub(super) fn io(verb: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { verb, path: path.to_owned(), cause }
    }

    pub(crate) fn refuse_url(path: &Path) -> Result<(), Self> {
        if FeedUrl::is_meant_by(&path.to_string_lossy()) { Err(Self::UrlAsPath) } else { Ok(()) }
    }

    pub(super) fn not_importable(
        path: &Path,
        cause: impl Into<Box<dyn std::error::Error + Send + Sync>>,
    ) -> Self {
        Self::NotImportable { path: path.to_owned(), cause: cause.into() }
    }
}

/// The cause in plain words, without its error number.
pub(super) fn describe_io_error(cause: &io::Error) -> String {
    match cause.kind() {
        io::ErrorKind::StorageFull => "the disk is full".to_owned(),
        io::ErrorKind::QuotaExceeded => "the disk quota is used up".to_owned(),
        io::ErrorKind::ReadOnlyFilesystem => "the file system is read-only".to_owned(),
        _ => cause.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    }
}
