//! What an import is given, as the iCalendar texts in it: a plain file, a mail, or a ZIP archive.
//! Enter at [`unpack`].

mod archive;
mod calendars;
mod mail;

use std::path::{Path, PathBuf};

pub(crate) use self::calendars::PackedCalendar;
use super::ical::Charset;

/// One iCalendar text, not yet decoded.
#[derive(Clone, Debug)]
pub(crate) struct Document {
    /// What notes and errors call it. Inside a mail or an archive, it is no path on disk.
    pub(crate) path: PathBuf,
    pub(crate) bytes: Vec<u8>,
    pub(crate) charset: Charset,
}

impl Document {
    pub(crate) fn new(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { path: path.into(), bytes: bytes.into(), charset: Charset::Unknown }
    }

    /// Something of that name inside this.
    fn inner(&self, name: &str, bytes: Vec<u8>) -> Self {
        let mut path = self.path.clone().into_os_string();
        path.extend(["/".as_ref(), name.as_ref()]);
        Self { path: path.into(), bytes, charset: self.charset }
    }
}

#[derive(Debug)]
pub(crate) enum Contents {
    /// They belong together.
    Documents(Vec<Document>),
    /// An archive's, of which the user may want only some.
    Calendars(Vec<PackedCalendar>),
}

impl Contents {
    pub(crate) fn into_documents(self) -> Vec<Document> {
        match self {
            Self::Documents(documents) => documents,
            Self::Calendars(calendars) => {
                calendars.into_iter().flat_map(|calendar| calendar.documents).collect()
            }
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum UnpackError {
    #[error(transparent)]
    Archive(#[from] archive::ArchiveError),
    #[error(transparent)]
    Mail(#[from] mail::MailError),
}

/// Goes by what the file holds, since standard input has no name and attachments have any.
pub(crate) fn unpack(file: Document) -> Result<Contents, UnpackError> {
    Ok(if archive::is_archive(&file.bytes) {
        Contents::Calendars(archive::calendars_in(&file)?)
    } else if let Some(mail) = mail::as_sent(&file.bytes) {
        Contents::Documents(mail::documents_in(&file, &mail)?)
    } else {
        Contents::Documents(vec![file])
    })
}

fn has_calendar_ending(name: &str) -> bool {
    let ending = Path::new(name).extension().unwrap_or_default();
    ["ics", "ical", "icalendar", "vcs"].iter().any(|known| ending.eq_ignore_ascii_case(known))
}
