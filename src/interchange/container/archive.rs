//! Unpacks the calendar files of a ZIP archive in memory. Enter at [`calendars_in`].

use std::io::{Cursor, Read};

use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::calendars::{self, ArchivedFile, PackedCalendar, VDIR_NAME_FILE};
use super::document::{Document, has_calendar_extension};
use crate::syntax::FILE_LIMIT;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ArchiveError {
    #[error("this ZIP archive is damaged or incomplete ({0})")]
    Damaged(ZipError),
    #[error("this ZIP archive is encrypted; unpack it with its password, and import the .ics files")]
    Encrypted,
    #[error("this ZIP archive is packed in a way that cannot be read; unpack it, and import the .ics files")]
    Unsupported,
    #[error("the calendars in this ZIP archive unpack to more than the limit of 64 MiB")]
    TooLarge,
    #[error("this ZIP archive has no .ics files in it")]
    NoCalendars,
}

impl From<ZipError> for ArchiveError {
    fn from(error: ZipError) -> Self {
        match error {
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) | ZipError::InvalidPassword => {
                Self::Encrypted
            }
            ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => Self::Unsupported,
            other => Self::Damaged(other),
        }
    }
}

/// Looks for the signature of a first file, or for that of an empty archive.
pub(super) fn is_archive(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

pub(super) fn calendars_in(file: &Document) -> Result<Vec<PackedCalendar>, ArchiveError> {
    let mut archive = ZipArchive::new(Cursor::new(&file.bytes))?;
    let mut files = Vec::new();
    let mut bytes_allowed = FILE_LIMIT;
    for index in 0..archive.len() {
        let name = archive.name_for_index(index).transpose()?.unwrap_or_default().replace('\\', "/");
        if !is_wanted(&name) {
            continue;
        }
        let compressed = archive.by_index(index)?;
        if !matches!(compressed.compression(), CompressionMethod::Stored | CompressionMethod::Deflated) {
            return Err(ArchiveError::Unsupported);
        }
        // The sizes that an archive declares may be false, so only what comes out is counted.
        let mut bytes = Vec::new();
        compressed.take(bytes_allowed + 1).read_to_end(&mut bytes).map_err(ZipError::Io)?;
        bytes_allowed = bytes_allowed.checked_sub(bytes.len() as u64).ok_or(ArchiveError::TooLarge)?;
        files.push(ArchivedFile { document: file.nested(&name, bytes), path: name });
    }
    let calendars = calendars::group_into_calendars(files);
    if calendars.is_empty() { Err(ArchiveError::NoCalendars) } else { Ok(calendars) }
}

/// Hidden files are skipped, because macOS adds a `._name.ics` with metadata for each `name.ics`.
fn is_wanted(name: &str) -> bool {
    let file_name = name.rsplit('/').next().unwrap_or(name);
    !file_name.starts_with('.') && (has_calendar_extension(file_name) || file_name == VDIR_NAME_FILE)
}
