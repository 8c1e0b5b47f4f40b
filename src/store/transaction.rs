//! Writing the difference between two calendars: all of its files or none. Enter at [`commit`].

use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use super::access::Access;
use super::atomic::{Durability, StagedFile, sync_directory_of};
use super::error::StoreError;
use super::file_names::JOURNAL;
use super::journal::{self, JournalRecord};
use crate::calendar::Calendar;
use crate::diagnostic::Source;

/// Is called before each step that takes the write further. Tests use it to look at the files or to fail there.
pub(super) type Checkpoint<'a> = &'a mut dyn FnMut() -> io::Result<()>;

/// One file's text before and after a change. `None` means that the file does not exist.
struct FileWrite<'a> {
    path: &'a Path,
    before: Option<&'a str>,
    after: Option<&'a str>,
}

/// Turns the files of `old` into those of `new`. The caller must hold the lock for writing.
///
/// 1. Every new text is staged, so that a full disk is noticed before anything changes.
/// 2. If there are several files, the journal is written. A single rename is atomic without one.
/// 3. The files are replaced one by one. If that fails, those already replaced are rolled back.
/// 4. The renames are synced, and the journal is removed.
pub(super) fn commit(
    directory: &Path,
    old: &Calendar,
    new: &Calendar,
    checkpoint: Checkpoint<'_>,
) -> Result<(), StoreError> {
    let writes = changed_files(old, new);
    if writes.is_empty() {
        return Ok(());
    }
    let creates_a_file = writes.iter().any(|write| write.before.is_none());
    let neighbours = if creates_a_file { Access::of_neighbours(directory) } else { None };
    let mut staged_files = Vec::new();
    for write in &writes {
        staged_files
            .push(write.stage(neighbours.as_ref(), checkpoint).map_err(StoreError::io("write", write.path))?);
    }

    let needs_journal = writes.len() > 1;
    if needs_journal {
        write_journal(directory, &writes, checkpoint).map_err(StoreError::io("write", directory))?;
    }

    for (index, (write, staged)) in writes.iter().zip(staged_files).enumerate() {
        if let Err(error) = write.apply(staged, checkpoint) {
            roll_back(directory, &writes[..index]);
            return Err(error);
        }
    }

    // The file behind a symbolic link was renamed in another directory.
    for write in writes.iter().filter(|write| write.path.is_symlink()) {
        sync_directory_of(write.path);
    }
    sync_directory_of(&directory.join(JOURNAL));
    if needs_journal && checkpoint().is_ok() {
        // If this fails, the next load finds nothing left to do and removes the journal.
        let _ = journal::remove(directory);
    }
    Ok(())
}

/// Files that shrink come last, so that an entry that moves between files is always in at least one.
fn changed_files<'a>(old: &'a Calendar, new: &'a Calendar) -> Vec<FileWrite<'a>> {
    let mut writes = Vec::new();
    for after in new.sources() {
        let before = old.source(&after.name);
        if before.is_none_or(|before| needs_writing(before, after)) {
            let before = before.map(|source| source.text());
            writes.push(FileWrite { path: &after.path, before, after: Some(after.text()) });
        }
    }
    for removed in old.sources().filter(|source| new.source(&source.name).is_none()) {
        writes.push(FileWrite { path: &removed.path, before: Some(removed.text()), after: None });
    }
    writes.sort_by_key(FileWrite::shrinks);
    writes
}

/// A file with a flaw, such as a wrong encoding, is repaired by writing the same text again.
fn needs_writing(before: &Arc<Source>, after: &Arc<Source>) -> bool {
    !Arc::ptr_eq(before, after) && (before.text() != after.text() || before.read_problem.is_some())
}

fn write_journal(directory: &Path, writes: &[FileWrite<'_>], checkpoint: Checkpoint<'_>) -> io::Result<()> {
    let records: Vec<_> =
        writes.iter().map(|write| JournalRecord::new(write.path, write.before, write.after)).collect();
    checkpoint()?;
    journal::write(directory, &records)
}

/// If a file cannot be restored, the journal stays, and the next load completes the change instead.
fn roll_back(directory: &Path, applied: &[FileWrite<'_>]) {
    for write in applied {
        if journal::write_or_remove(write.path, write.before).is_err() {
            return;
        }
    }
    let _ = journal::remove(directory);
}

impl FileWrite<'_> {
    fn shrinks(&self) -> bool {
        self.after.map_or(0, str::len) < self.before.map_or(0, str::len)
    }

    /// A file that is to be removed has nothing to stage.
    fn stage(
        &self,
        neighbours: Option<&Access>,
        checkpoint: Checkpoint<'_>,
    ) -> io::Result<Option<StagedFile>> {
        let Some(text) = self.after else { return Ok(None) };
        checkpoint()?;
        Ok(Some(StagedFile::among(neighbours, self.path, text.as_bytes(), Durability::Synced)?))
    }

    /// Text editors do not take our lock, so the file is compared once more just before it is replaced.
    fn apply(&self, staged: Option<StagedFile>, checkpoint: Checkpoint<'_>) -> Result<(), StoreError> {
        let failed = || StoreError::io("write", self.path);
        checkpoint().map_err(failed())?;
        if journal::text_on_disk(self.path).map_err(failed())?.as_deref() != self.before {
            return Err(StoreError::Changed { path: self.path.to_owned() });
        }
        match staged {
            Some(staged) => staged.put_in_place().map_err(failed()),
            None => fs::remove_file(self.path).map_err(failed()),
        }
    }
}
