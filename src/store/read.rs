//! Reading one file, within the size limit. Enter at [`read_source`] for a `.cal` file, or [`read_file`].

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::error::describe_io_error;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Source, Span};
use crate::syntax::{FILE_LIMIT, FILE_LIMIT_TEXT, decode};

/// What the directory listing says about a file. Knowing that it is regular saves a system call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ListedType {
    RegularFile,
    Unknown,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum FileReadError {
    #[error("this is a directory, not a regular file")]
    Directory,
    #[error("this is a FIFO, socket or device, not a regular file")]
    SpecialFile,
    #[error("this is a dangling link: what it points to does not exist")]
    DanglingLink,
    #[error("{FILE_LIMIT_TEXT}")]
    TooLarge,
    #[error("cannot read the file: {}", describe_io_error(.0))]
    Io(io::Error),
}

/// A file that cannot be read becomes an empty source whose `read_problem` says why.
pub(super) fn read_source(path: &Path, listed_type: ListedType) -> Source {
    let read_problem = match read_file(path, listed_type) {
        Ok(bytes) => return decode(path.to_owned(), bytes),
        // These cannot hold entries, so none are missing and a warning is enough.
        Err(error @ (FileReadError::Directory | FileReadError::SpecialFile)) => Diagnostic::warning(
            DiagnosticKind::UnreadableFile,
            Span::NONE,
            format!("{error}, and is skipped"),
        ),
        Err(error) => {
            Diagnostic::error(DiagnosticKind::UnreadableFile, Span::NONE, format!("{error}; it is skipped"))
        }
    };
    empty_source(path, read_problem)
}

/// A source without text, which exists only to report a problem with its file.
pub(super) fn empty_source(path: &Path, read_problem: Diagnostic) -> Source {
    let mut source = Source::new(path, "");
    source.read_problem = Some(read_problem);
    source
}

/// Only a regular file is opened, because opening a FIFO would block for ever.
pub(super) fn read_file(path: &Path, listed_type: ListedType) -> Result<Vec<u8>, FileReadError> {
    let to_read_error = |cause: io::Error| match cause.kind() {
        io::ErrorKind::NotFound if path.is_symlink() => FileReadError::DanglingLink,
        _ => FileReadError::Io(cause),
    };
    if listed_type == ListedType::Unknown {
        let metadata = fs::metadata(path).map_err(to_read_error)?;
        if metadata.is_dir() {
            return Err(FileReadError::Directory);
        }
        if !metadata.is_file() {
            return Err(FileReadError::SpecialFile);
        }
    }
    let file = File::open(path).map_err(to_read_error)?;
    let size = file.metadata().map_err(to_read_error)?.len();
    read_with_known_size(file, size).map_err(|cause| match cause.kind() {
        io::ErrorKind::FileTooLarge => FileReadError::TooLarge,
        _ => to_read_error(cause),
    })
}

/// Asks for one byte more than `size`. Getting exactly `size` then shows that the file has ended, so
/// the usual case takes a single system call.
fn read_with_known_size(mut file: File, size: u64) -> io::Result<Vec<u8>> {
    let size = within_limit(size)?;
    let mut bytes = vec![0; size + 1];
    let length = file.read(&mut bytes)?;
    bytes.truncate(length);
    if length == size { Ok(bytes) } else { read_limited(bytes.as_slice().chain(file), 0) }
}

/// Reads to the end, or fails with [`io::ErrorKind::FileTooLarge`]. `size_hint` may be zero.
pub(super) fn read_limited(input: impl Read, size_hint: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(within_limit(size_hint)? + 1);
    let length = input.take(FILE_LIMIT + 1).read_to_end(&mut bytes)?;
    within_limit(length as u64)?;
    Ok(bytes)
}

fn within_limit(size: u64) -> io::Result<usize> {
    match usize::try_from(size) {
        Ok(length) if size <= FILE_LIMIT => Ok(length),
        _ => Err(io::ErrorKind::FileTooLarge.into()),
    }
}
