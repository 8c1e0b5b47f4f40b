//! Listing a directory, and loading the `.cal` files in it. Enter at [`DirectoryContents::of`].

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use super::error::StoreError;
use super::file_names::{
    DISPLAY_NAME, JOURNAL, MANIFEST_PREFIX, TEMPORARY_PREFIX, is_calendar_file, is_ics_file,
    is_recovered_file,
};
use super::journal;
use super::lock::Lock;
use super::read::{ListedType, empty_source, read_source};
use crate::calendar::{Calendar, HEADER_FILE, in_parallel};
use crate::diagnostic::{Diagnostic, DiagnosticKind, FileName, Source, Span};

/// With more files than this, reading them is worth starting threads.
const PARALLEL_THRESHOLD: usize = 32;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ListedFile {
    path: PathBuf,
    listed_type: ListedType,
}

impl ListedFile {
    fn read(&self) -> Source {
        read_source(&self.path, self.listed_type)
    }
}

/// The files of one directory, sorted into the kinds that matter here. Subdirectories are not searched.
#[derive(Default)]
pub(super) struct DirectoryContents {
    calendar_files: Vec<ListedFile>,
    /// In the order of their names.
    pub(super) ics_files: Vec<PathBuf>,
    /// A `displayname` or a manifest shows that this is a vdir, even if it has no entries yet.
    has_vdir_metadata: bool,
    has_journal: bool,
    temporary_files: Vec<PathBuf>,
    recovered_files: Vec<PathBuf>,
}

/// The file with the `calendar` declaration. It takes no lock and repairs nothing, so git may be in the middle of a merge.
pub(crate) fn read_header_file(directory: &Path) -> Option<Arc<Source>> {
    let mut files = DirectoryContents::of(directory).ok()?.calendar_files;
    files.sort_by_key(|file| (!file.path.ends_with(HEADER_FILE), file.path.clone()));
    let mut sources = files.iter().map(|file| Arc::new(file.read()));
    sources.find(|source| Calendar::compile(directory, vec![Arc::clone(source)]).has_header())
}

impl DirectoryContents {
    pub(super) fn of(directory: &Path) -> Result<Self, StoreError> {
        let entries = fs::read_dir(directory).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => StoreError::Missing { path: directory.to_owned() },
            _ => StoreError::io("read", directory)(cause),
        })?;
        let mut contents = Self::default();
        for entry in entries {
            contents.add(&entry.map_err(StoreError::io("read", directory))?);
        }
        contents.ics_files.sort();
        Ok(contents)
    }

    /// Lists the directory after cleaning up and finishing what an interrupted writer left.
    /// The caller must hold the lock for writing.
    pub(super) fn after_recovery(directory: &Path) -> Result<Self, StoreError> {
        let contents = Self::of(directory)?;
        contents.remove_temporary_files();
        if !contents.has_journal {
            return Ok(contents);
        }
        journal::recover(directory)?;
        Self::of(directory)
    }

    fn add(&mut self, entry: &fs::DirEntry) {
        let name = entry.file_name();
        let text = name.to_string_lossy();
        if is_calendar_file(&name) {
            let listed_type = match entry.file_type() {
                Ok(file_type) if file_type.is_file() => ListedType::RegularFile,
                _ => ListedType::Unknown,
            };
            self.calendar_files.push(ListedFile { path: entry.path(), listed_type });
        } else if is_ics_file(&name) {
            self.ics_files.push(entry.path());
        } else if text == JOURNAL {
            self.has_journal = true;
        } else if text == DISPLAY_NAME || text.starts_with(MANIFEST_PREFIX) {
            self.has_vdir_metadata = true;
        } else if text.starts_with(TEMPORARY_PREFIX) {
            self.temporary_files.push(entry.path());
        } else if is_recovered_file(&text) {
            self.recovered_files.push(entry.path());
        }
    }

    /// Whether the directory holds iCalendar instead of Sundial.
    pub(super) fn is_icalendar(&self) -> bool {
        self.calendar_files.is_empty() && (self.has_vdir_metadata || !self.ics_files.is_empty())
    }

    /// Whether the directory holds neither Sundial nor iCalendar.
    pub(super) fn is_vacant(&self) -> bool {
        self.calendar_files.is_empty() && !self.is_icalendar()
    }

    /// Whether a writer left files behind. If the listing was made under a lock, that writer is dead.
    pub(super) fn needs_recovery(&self) -> bool {
        self.has_journal || !self.temporary_files.is_empty()
    }

    /// The caller must hold the lock for writing.
    pub(super) fn remove_temporary_files(&self) {
        for path in &self.temporary_files {
            // Nothing reads these files, so one that cannot be removed does no harm.
            let _ = fs::remove_file(path);
        }
    }

    /// Reads and compiles the files.
    pub(super) fn load(&self, directory: &Path) -> Calendar {
        if self.has_journal || !self.recovered_files.is_empty() {
            return Calendar::compile(directory, self.sources(directory, None));
        }
        // The usual case is faster: each file is read by the thread that compiles it.
        let mut files: Vec<_> =
            self.calendar_files.iter().map(|file| (FileName::of(&file.path), file)).collect();
        files.sort_unstable();
        let (names, files): (Vec<_>, Vec<_>) = files.into_iter().unzip();
        Calendar::load(directory, &names, |index| Arc::new(files[index].read()))
    }

    /// Reads the files. An unchanged file shares its source with `previous`, so that it is not parsed again.
    pub(super) fn sources(&self, directory: &Path, previous: Option<&Calendar>) -> Vec<Arc<Source>> {
        let read_or_reuse = |file: &ListedFile| {
            let source = file.read();
            match previous.and_then(|calendar| calendar.source(&source.name)) {
                Some(old) if is_unchanged(old, &source) => Arc::clone(old),
                _ => Arc::new(source),
            }
        };
        let is_many = self.calendar_files.len() > PARALLEL_THRESHOLD;
        let mut sources = in_parallel(&self.calendar_files, is_many, read_or_reuse);
        if self.has_journal {
            journal::apply_in_memory(directory, &mut sources);
        }
        sources.extend(self.recovered_files.iter().map(|path| Arc::new(recovered_file_warning(path))));
        sources
    }
}

/// The files that are in the calendar's directory now, sharing with it those that are unchanged. Unlike opening a
/// store, this never writes: an interrupted change is completed only in memory.
pub(crate) fn read_sources(previous: &Calendar) -> Result<Vec<Arc<Source>>, StoreError> {
    let directory = previous.directory();
    let _lock = Lock::for_reading(directory);
    Ok(DirectoryContents::of(directory)?.sources(directory, Some(previous)))
}

fn is_unchanged(old: &Source, new: &Source) -> bool {
    let flaw_message =
        |source: &Source| source.read_problem.as_ref().map(|read_problem| read_problem.message.clone());
    old.text() == new.text() && flaw_message(old) == flaw_message(new)
}

fn recovered_file_warning(path: &Path) -> Source {
    let message = "an interrupted change would have written this, but the file was edited meanwhile";
    let warning = Diagnostic::warning(DiagnosticKind::InterruptedChange, Span::NONE, message);
    empty_source(path, warning.help("copy from it what you need, then delete it"))
}
