//! The bytes of one input file, or of a file inside an email or an archive.

use std::path::{Path, PathBuf};

use crate::interchange::ical::Charset;

/// A file whose text has not been decoded yet.
#[derive(Clone, Debug)]
pub(crate) struct Document {
    /// The name that notes and errors use. For a nested file, such as `takeout.zip/work.ics`, it is not on
    /// disk.
    pub(crate) path: PathBuf,
    pub(crate) bytes: Vec<u8>,
    pub(crate) charset: Charset,
}

impl Document {
    pub(crate) fn new(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { path: path.into(), bytes: bytes.into(), charset: Charset::Unknown }
    }

    /// A document for the attachment or archived file of this name, which inherits the charset.
    pub(super) fn nested(&self, name: &str, bytes: Vec<u8>) -> Self {
        let mut path = self.path.clone().into_os_string();
        path.extend(["/".as_ref(), name.as_ref()]);
        Self { path: path.into(), bytes, charset: self.charset }
    }
}

pub(super) fn has_calendar_extension(name: &str) -> bool {
    let extension = Path::new(name).extension().unwrap_or_default();
    ["ics", "ical", "icalendar", "vcs"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}
