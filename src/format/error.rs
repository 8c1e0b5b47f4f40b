//! Why a file is left as it is.

use crate::diagnostic::{FileName, Problem};

/// Each message is a reason, to follow the name of the file.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum FormatError {
    #[error("the calendar has no such file")]
    NoSuchFile,
    #[error("it has errors")]
    HasErrors(Vec<Problem>),
    #[error("it has conflict markers")]
    HasConflictMarkers,
    #[error("it is a conflict copy of {0}")]
    IsConflictCopy(FileName),
    #[error("an error in what it inherits keeps its entries from loading, so their dates are unknown")]
    InheritsError,
    #[error("the result would not mean the same, which is a bug in the formatter")]
    WouldChangeMeaning,
}
