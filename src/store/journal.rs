//! The write-ahead journal, which lets a change to several files survive a crash.
//!
//! `transaction` calls [`write`] before it replaces any file. If the writer dies before the journal is
//! complete, nothing has changed. If it dies later, the next reader or writer calls [`recover`].
//!
//! The journal is a JSON array of [`JournalRecord`]. That shape must not change, because earlier releases
//! delete a journal that they cannot parse. A hash that they do not know is safe: they conclude that the
//! file was edited, leave it alone, and save the new text beside it.

use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::atomic;
use super::error::StoreError;
use super::file_names::{JOURNAL, RECOVERED_SUFFIX, is_calendar_file};
use crate::diagnostic::{Digest, Source};
use crate::syntax::decode;

/// What a change does to one file.
#[derive(Serialize, Deserialize)]
pub(super) struct JournalRecord {
    /// The file's name, without a directory.
    file: String,
    /// The hash of the text that the change replaces. `None` if the change creates the file.
    before: Option<String>,
    /// The whole new text. `None` if the change removes the file.
    after: Option<String>,
}

impl JournalRecord {
    pub(super) fn new(path: &Path, before: Option<&str>, after: Option<&str>) -> Self {
        Self {
            file: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            before: before.map(hash),
            after: after.map(str::to_owned),
        }
    }

    /// Whether the file is still as it was before the change. `current` is `None` if it does not exist.
    fn is_pending(&self, current: Option<&str>) -> bool {
        match (&self.before, current) {
            (Some(before), Some(text)) => *before == hash(text) || *before == legacy_hash(text),
            (None, None) => true,
            _ => false,
        }
    }

    /// A journal may arrive with a cloned repository, so it is not trusted to name any other file.
    fn names_a_calendar_file(&self) -> bool {
        let has_no_directory = Path::new(&self.file).file_name() == Some(self.file.as_ref());
        has_no_directory && is_calendar_file(self.file.as_ref())
    }

    fn complete(&self, directory: &Path) -> io::Result<()> {
        let path = directory.join(&self.file);
        let current = text_on_disk(&path)?;
        if current == self.after {
            return Ok(());
        }
        if self.is_pending(current.as_deref()) {
            return write_or_remove(&path, self.after.as_deref());
        }
        // The file was edited after the crash. It stays as it is, and the journal's text is saved beside it.
        match &self.after {
            Some(text) => atomic::write_in_calendar(
                &directory.join(format!("{}{RECOVERED_SUFFIX}", self.file)),
                text.as_bytes(),
            ),
            None => Ok(()),
        }
    }
}

fn hash(text: &str) -> String {
    format!("{:016x}", Digest::of(text).0)
}

/// The hash in journals that earlier releases wrote. It is read, but never written.
fn legacy_hash(text: &str) -> String {
    Uuid::new_v5(&Uuid::nil(), text.as_bytes()).to_string()
}

pub(super) fn write(directory: &Path, records: &[JournalRecord]) -> io::Result<()> {
    atomic::write_in_calendar(&directory.join(JOURNAL), &serde_json::to_vec(records)?)
}

pub(super) fn remove(directory: &Path) -> io::Result<()> {
    fs::remove_file(directory.join(JOURNAL))
}

/// A journal that cannot be parsed was cut short before any file was touched, and counts as empty.
fn read(directory: &Path) -> std::io::Result<Vec<JournalRecord>> {
    let bytes = match fs::read(directory.join(JOURNAL)) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(Vec::new()),
        bytes => bytes?,
    };
    let mut records: Vec<JournalRecord> = serde_json::from_slice(&bytes).unwrap_or_default();
    records.retain(JournalRecord::names_a_calendar_file);
    Ok(records)
}

/// Finishes an interrupted change and removes its journal. The caller must hold the lock for writing.
pub(super) fn recover(directory: &Path) -> Result<(), StoreError> {
    for record in read(directory).map_err(StoreError::io("read", &directory.join(JOURNAL)))? {
        let path = directory.join(&record.file);
        record.complete(directory).map_err(StoreError::io("finish an interrupted change to", &path))?;
    }
    remove(directory).map_err(StoreError::io("remove", &directory.join(JOURNAL)))
}

/// Makes the sources read as if the change were finished. This serves a reader that cannot [`recover`],
/// because the directory is read-only or the writer is still at work.
pub(super) fn apply_in_memory(directory: &Path, sources: &mut Vec<Arc<Source>>) {
    for record in read(directory).unwrap_or_default() {
        let current = sources.iter().find(|source| source.name.as_str() == record.file);
        if !record.is_pending(current.map(|source| source.text())) {
            continue;
        }
        sources.retain(|source| source.name.as_str() != record.file);
        if let Some(text) = record.after {
            sources.push(Arc::new(Source::new(directory.join(&record.file), text)));
        }
    }
}

/// The file's text, decoded as loading would. `None` if the file does not exist.
pub(super) fn text_on_disk(path: &Path) -> io::Result<Option<String>> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(decode(path.to_owned(), bytes).text().to_owned())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

pub(super) fn write_or_remove(path: &Path, text: Option<&str>) -> io::Result<()> {
    match text {
        Some(text) => atomic::write_in_calendar(path, text.as_bytes()),
        None => fs::remove_file(path),
    }
}
