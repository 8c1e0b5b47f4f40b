//! Writing several files as one step.
//!
//! All new texts go into one journal file before any calendar file is replaced. If the writer dies
//! before the journal is complete, nothing has changed; if after, whoever comes next finishes the job.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::StoreError;
use super::atomic::{self, Staged, sync_directory_of};
use crate::diagnostic::Source;
use crate::syntax::decode;

pub(super) const JOURNAL: &str = ".sundial-journal";
/// Ends the name of a new text that could not be put in place, because its file was edited meanwhile.
pub(super) const RECOVERED: &str = ".recovered";

/// One file's part in a change. `None` is a file that does not exist.
pub(super) struct Write {
    pub(super) path: PathBuf,
    pub(super) before: Option<Arc<Source>>,
    pub(super) after: Option<Arc<Source>>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    file: String,
    before: Option<String>,
    after: Option<String>,
}

fn fingerprint(text: &str) -> String {
    Uuid::new_v5(&Uuid::nil(), text.as_bytes()).to_string()
}

fn text_on_disk(path: &Path) -> io::Result<Option<String>> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(decode(path.to_owned(), bytes).text().to_owned())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

fn text_of(source: Option<&Arc<Source>>) -> Option<&str> {
    source.map(|source| source.text())
}

/// Writes all of the files or none. `checkpoint` runs before each step, and lets tests stop or fail there.
pub(super) fn commit(
    directory: &Path,
    writes: &[Write],
    checkpoint: &mut dyn FnMut() -> io::Result<()>,
) -> Result<(), StoreError> {
    let mut staged = Vec::new();
    for write in writes {
        let stage = |after: &Arc<Source>| {
            checkpoint().and_then(|()| Staged::new(&write.path, after.text().as_bytes(), true))
        };
        staged
            .push(write.after.as_ref().map(stage).transpose().map_err(StoreError::io("write", &write.path))?);
    }
    let journal = directory.join(JOURNAL);
    if writes.len() > 1 {
        let entry = |write: &Write| Entry {
            file: write.path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            before: text_of(write.before.as_ref()).map(fingerprint),
            after: text_of(write.after.as_ref()).map(str::to_owned),
        };
        let bytes =
            serde_json::to_vec(&writes.iter().map(entry).collect::<Vec<_>>()).map_err(io::Error::from);
        checkpoint()
            .and(bytes)
            .and_then(|bytes| atomic::write(&journal, &bytes))
            .map_err(StoreError::io("write", directory))?;
    }
    for (index, (write, staged)) in writes.iter().zip(staged).enumerate() {
        if let Err(error) = replace(write, staged, checkpoint) {
            // If even going back fails, the journal stays, and the next load goes forward instead.
            if writes[..index].iter().all(|done| restore(&done.path, text_of(done.before.as_ref())).is_ok()) {
                let _ = fs::remove_file(&journal);
            }
            return Err(error);
        }
    }
    writes.iter().filter(|write| write.path.is_symlink()).for_each(|write| sync_directory_of(&write.path));
    sync_directory_of(&journal);
    if writes.len() > 1 {
        // Left behind, it would only be found complete and removed later.
        let _ = checkpoint().and_then(|()| fs::remove_file(&journal));
    }
    Ok(())
}

/// Editors take no lock, so the file is checked at the last moment.
fn replace(
    write: &Write,
    staged: Option<Staged>,
    checkpoint: &mut dyn FnMut() -> io::Result<()>,
) -> Result<(), StoreError> {
    let current = checkpoint()
        .and_then(|()| text_on_disk(&write.path))
        .map_err(StoreError::io("write", &write.path))?;
    if current.as_deref() != text_of(write.before.as_ref()) {
        return Err(StoreError::Changed { path: write.path.clone() });
    }
    staged
        .map_or_else(|| fs::remove_file(&write.path), Staged::put_in_place)
        .map_err(StoreError::io("write", &write.path))
}

fn restore(path: &Path, text: Option<&str>) -> io::Result<()> {
    text.map_or_else(|| fs::remove_file(path), |text| atomic::write(path, text.as_bytes()))
}

fn read(directory: &Path) -> Vec<Entry> {
    let entries: Vec<Entry> = fs::read(directory.join(JOURNAL))
        .ok()
        .and_then(|bytes| serde_json::from_slice(&bytes).ok())
        .unwrap_or_default();
    // A journal that came with a clone must not reach beyond the calendar's own files.
    entries
        .into_iter()
        .filter(|entry| {
            Path::new(&entry.file).file_name() == Some(entry.file.as_ref())
                && super::read::is_calendar_file(entry.file.as_ref())
        })
        .collect()
}

/// Finishes an interrupted change. Needs the lock for writing.
pub(super) fn recover(directory: &Path) -> Result<(), StoreError> {
    for entry in read(directory) {
        let path = directory.join(&entry.file);
        let finish = |current: Option<String>| match &entry.after {
            after if *after == current => Ok(()),
            after if current.as_deref().map(fingerprint) == entry.before => restore(&path, after.as_deref()),
            Some(after) => {
                atomic::write(&directory.join(format!("{}{RECOVERED}", entry.file)), after.as_bytes())
            }
            None => Ok(()),
        };
        text_on_disk(&path)
            .and_then(finish)
            .map_err(StoreError::io("finish an interrupted change to", &path))?;
    }
    fs::remove_file(directory.join(JOURNAL)).map_err(StoreError::io("remove", &directory.join(JOURNAL)))
}

/// Where a change cannot be finished on disk, makes the sources read as if it were.
pub(super) fn overlay(directory: &Path, sources: &mut Vec<Arc<Source>>) {
    for entry in read(directory) {
        let position = sources.iter().position(|source| source.name.as_str() == entry.file);
        if position.map(|position| fingerprint(sources[position].text())) == entry.before {
            sources.retain(|source| source.name.as_str() != entry.file);
            sources.extend(entry.after.map(|text| Arc::new(Source::new(directory.join(&entry.file), text))));
        }
    }
}
