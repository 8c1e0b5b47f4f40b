//! The name by which a calendar knows one of its files.

use std::fmt;
use std::path::Path;

use compact_str::CompactString;

/// A file's name within its calendar's directory, such as `2026-03.cal`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FileName(CompactString);

impl FileName {
    pub(crate) fn new(name: impl Into<CompactString>) -> Self {
        Self(name.into())
    }

    /// The last component of the path.
    pub(crate) fn of(path: &Path) -> Self {
        Self::new(path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
