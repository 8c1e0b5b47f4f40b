//! The files of a directory, as sources.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::StoreError;
use super::atomic::TEMPORARY_PREFIX;
use super::error::explain;
use super::journal::{JOURNAL, RECOVERED};
use crate::calendar::{Calendar, in_parallel};
use crate::diagnostic::{Diagnostic, DiagnosticKind, FileName, Source, Span};
use crate::syntax::{FILE_LIMIT, FILE_LIMIT_TEXT, decode};

pub(super) fn has_ending(name: &OsStr, ending: &str) -> bool {
    !name.as_encoded_bytes().starts_with(b".")
        && Path::new(name).extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

pub(super) fn is_calendar_file(name: &OsStr) -> bool {
    has_ending(name, "cal")
}

#[derive(Default)]
pub(super) struct DirectoryContents {
    /// Each with whether it is known to be a regular file.
    pub(super) calendar_files: Vec<(PathBuf, bool)>,
    pub(super) ics_files: Vec<PathBuf>,
    /// It has the marks of a vdir, though it may have no entries yet.
    pub(super) is_vdir: bool,
    pub(super) has_journal: bool,
    /// What killed writers left.
    pub(super) leftovers: Vec<PathBuf>,
    recovered: Vec<PathBuf>,
}

impl DirectoryContents {
    pub(super) fn of(directory: &Path) -> Result<Self, StoreError> {
        let mut listing = Self::default();
        let entries = fs::read_dir(directory).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => StoreError::Missing { path: directory.to_owned() },
            _ => StoreError::io("read", directory)(cause),
        })?;
        for entry in entries {
            let entry = entry.map_err(StoreError::io("read", directory))?;
            let name = entry.file_name();
            match name.to_string_lossy() {
                _ if is_calendar_file(&name) => listing
                    .calendar_files
                    .push((entry.path(), entry.file_type().is_ok_and(|kind| kind.is_file()))),
                _ if has_ending(&name, "ics") => listing.ics_files.push(entry.path()),
                name if name == JOURNAL => listing.has_journal = true,
                name if name == "displayname" || name.starts_with(super::vdir::MANIFEST_PREFIX) => {
                    listing.is_vdir = true
                }
                name if name.starts_with(TEMPORARY_PREFIX) => listing.leftovers.push(entry.path()),
                name if name.strip_suffix(RECOVERED).is_some_and(|stem| is_calendar_file(stem.as_ref())) => {
                    listing.recovered.push(entry.path())
                }
                _ => {}
            }
        }
        listing.ics_files.sort();
        Ok(listing)
    }

    /// Reads and compiles the files, on all cores.
    pub(super) fn load(&self, directory: &Path) -> Calendar {
        if self.has_journal || !self.recovered.is_empty() {
            return Calendar::compile(directory, self.sources(directory, None));
        }
        let mut files: Vec<_> =
            self.calendar_files.iter().map(|file| (FileName::of(&file.0), file)).collect();
        files.sort_unstable();
        let (names, files): (Vec<_>, Vec<_>) = files.into_iter().unzip();
        Calendar::load(directory, &names, |index| Arc::new(read_source(&files[index].0, files[index].1)))
    }

    /// A file whose text is unchanged keeps the source that it has in `known`, so that it is not parsed again.
    pub(super) fn sources(&self, directory: &Path, known: Option<&Calendar>) -> Vec<Arc<Source>> {
        let read = |(path, is_regular): &(PathBuf, bool)| {
            let source = read_source(path, *is_regular);
            let flaw = |source: &Source| source.flaw.as_ref().map(|flaw| flaw.message.clone());
            let same = known
                .and_then(|known| known.source(&source.name))
                .filter(|old| old.text() == source.text() && flaw(old) == flaw(&source));
            same.map_or_else(|| Arc::new(source), Arc::clone)
        };
        let mut sources = in_parallel(&self.calendar_files, self.calendar_files.len() > 32, read);
        if self.has_journal {
            super::journal::overlay(directory, &mut sources);
        }
        let warning = Diagnostic::warning(
            DiagnosticKind::InterruptedChange,
            Span::NONE,
            "an interrupted change would have written this, but the file was edited meanwhile",
        )
        .help("copy from it what you need, then delete it");
        sources.extend(self.recovered.iter().map(|path| Arc::new(unread(path, warning.clone()))));
        sources
    }

    /// Whether the folder holds iCalendar instead of Sundial.
    pub(super) fn is_foreign(&self) -> bool {
        self.calendar_files.is_empty() && (self.is_vdir || !self.ics_files.is_empty())
    }
}

fn unread(path: &Path, flaw: Diagnostic) -> Source {
    let mut source = Source::new(path, "");
    source.flaw = Some(flaw);
    source
}

fn read_source(path: &Path, is_regular: bool) -> Source {
    match read_file(path, is_regular) {
        Ok(bytes) => decode(path.to_owned(), bytes),
        Err(Unreadable::NotAFile(reason)) => unread(
            path,
            Diagnostic::warning(
                DiagnosticKind::UnreadableFile,
                Span::NONE,
                format!("{reason}, and is skipped"),
            ),
        ),
        Err(Unreadable::Failed(reason)) => unread(
            path,
            Diagnostic::error(DiagnosticKind::UnreadableFile, Span::NONE, format!("{reason}; it is skipped")),
        ),
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Unreadable {
    /// It holds no entries, so none are missing.
    #[error("{0}")]
    NotAFile(&'static str),
    #[error("{0}")]
    Failed(String),
}

/// Never opens what is not a regular file: a FIFO would block for ever.
pub(super) fn read_file(path: &Path, is_regular: bool) -> Result<Vec<u8>, Unreadable> {
    let failed = |cause: io::Error| match cause.kind() {
        io::ErrorKind::NotFound if path.is_symlink() => {
            Unreadable::Failed("this is a dangling link: what it points to does not exist".to_owned())
        }
        _ => Unreadable::Failed(format!("cannot read the file: {}", explain(&cause))),
    };
    if !is_regular {
        match fs::metadata(path).map_err(failed)? {
            metadata if metadata.is_dir() => {
                return Err(Unreadable::NotAFile("this is a directory, not a regular file"));
            }
            metadata if !metadata.is_file() => {
                return Err(Unreadable::NotAFile("this is a FIFO, socket or device, not a regular file"));
            }
            _ => {}
        }
    }
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    read_sized(file, size).map_err(failed)?.ok_or_else(|| Unreadable::Failed(FILE_LIMIT_TEXT.to_owned()))
}

/// One read is enough for a file that still has the size it had.
fn read_sized(mut file: File, size: u64) -> io::Result<Option<Vec<u8>>> {
    let Some(size) = usize::try_from(size).ok().filter(|_| size <= FILE_LIMIT) else { return Ok(None) };
    let mut bytes = vec![0; size + 1];
    let length = file.read(&mut bytes)?;
    bytes.truncate(length);
    if length == size { Ok(Some(bytes)) } else { read_limited(bytes.as_slice().chain(file), 0) }
}

/// `None` if there is more than the limit.
pub(super) fn read_limited(input: impl Read, expected: u64) -> io::Result<Option<Vec<u8>>> {
    if expected > FILE_LIMIT {
        return Ok(None);
    }
    let mut bytes = Vec::with_capacity(usize::try_from(expected).unwrap_or(0) + 1);
    let length = input.take(FILE_LIMIT + 1).read_to_end(&mut bytes)?;
    Ok((length as u64 <= FILE_LIMIT).then_some(bytes))
}
