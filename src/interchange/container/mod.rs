//! What an import is given, as the iCalendar texts in it.

use std::path::PathBuf;

use super::ical::Charset;

/// One iCalendar text, not yet decoded.
#[derive(Clone, Debug)]
pub(crate) struct Document {
    /// What notes and errors call it.
    pub(crate) path: PathBuf,
    pub(crate) bytes: Vec<u8>,
    pub(crate) charset: Charset,
}

impl Document {
    pub(crate) fn new(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { path: path.into(), bytes: bytes.into(), charset: Charset::Unknown }
    }
}
