//! Detects what kind of container a file is, and opens it. Enter at [`unpack`].

use super::calendars::PackedCalendar;
use super::document::Document;
use super::{archive, mail};

#[derive(Debug)]
pub(crate) enum Contents {
    /// A plain file, or the calendar parts of an email. They are imported together.
    Documents(Vec<Document>),
    /// The calendars of an archive, of which the user may want only some.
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

/// The kind of file is detected from its bytes, because standard input has no name and an attachment may have
/// any.
pub(crate) fn unpack(file: Document) -> Result<Contents, UnpackError> {
    Ok(if archive::is_archive(&file.bytes) {
        Contents::Calendars(archive::calendars_in(&file)?)
    } else if let Some(mail) = mail::detect_mail(&file.bytes) {
        Contents::Documents(mail::documents_in(&file, &mail)?)
    } else {
        Contents::Documents(vec![file])
    })
}
