//! The file that holds a calendar's import ledger: the sender's last copy of each imported entry.
//! Enter at [`LedgerFile::of`].
//!
//! The file is `imports/CALENDAR-ID.FOLDER-ID` in the state directory. Each folder has its own, because
//! two clones of a calendar have seen different imports. Its first line names the format and the folder,
//! and the ledger's JSON follows.

use std::path::{Path, PathBuf};
use std::{fs, io};

use uuid::Uuid;

use super::atomic;
use super::error::StoreError;
use super::lock::Lock;
use super::state_folder::create_private_directory;
use crate::calendar::Calendar;
use crate::interchange::Ledger;

const HEADING: &str = "sundial-tui imports 2 ";

#[derive(Clone, Debug)]
pub(super) struct LedgerFile {
    state_directory: PathBuf,
    /// Holds the ledgers of all calendars.
    directory: PathBuf,
    calendar_id: Uuid,
    /// The calendar's own directory.
    folder: PathBuf,
}

/// Restores a ledger when an import is undone. Otherwise the next import would conclude that the user
/// had deleted the entries.
#[derive(Clone, Debug)]
pub(super) struct LedgerUndo {
    pub(super) path: PathBuf,
    /// `None` means that the file does not exist.
    pub(super) before: Option<Vec<u8>>,
    pub(super) after: Option<Vec<u8>>,
}

impl LedgerFile {
    pub(super) fn of(calendar: &Calendar, state_directory: &Path) -> Self {
        let folder = calendar.directory().canonicalize().unwrap_or_else(|_| calendar.directory().to_owned());
        Self {
            state_directory: state_directory.to_owned(),
            directory: state_directory.join("imports"),
            calendar_id: calendar.header.id,
            folder,
        }
    }

    fn path(&self) -> PathBuf {
        let folder_id = Uuid::new_v5(&Uuid::NAMESPACE_URL, self.folder.as_os_str().as_encoded_bytes());
        self.directory.join(format!("{}.{folder_id}", self.calendar_id))
    }

    /// Keeps other imports out until this one has saved. It also creates the directory.
    pub(super) fn lock(&self) -> Result<Lock, StoreError> {
        // If this fails, so does saving, and that is reported.
        let _ = create_private_directory(&self.state_directory, &self.directory);
        Lock::for_writing(&self.directory)
    }

    /// Returns an empty ledger if there is none yet.
    pub(super) fn read(&self) -> io::Result<Ledger> {
        let ledger = match read_if_present(&self.path())?.or_else(|| self.read_orphaned()) {
            Some(bytes) => {
                let (_folder, json) = split_heading(&bytes).ok_or(io::ErrorKind::InvalidData)?;
                Ledger::parse(json)?
            }
            None => Ledger::default(),
        };
        // The first format kept only digests, in one file for each calendar id.
        let digests = fs::read_to_string(self.directory.join(self.calendar_id.to_string()));
        Ok(ledger.with_digests(&digests.unwrap_or_default()))
    }

    /// Reads the newest ledger of this calendar whose folder no longer exists. A calendar that was moved
    /// or renamed keeps its history that way.
    fn read_orphaned(&self) -> Option<Vec<u8>> {
        let prefix = format!("{}.", self.calendar_id);
        let entries = fs::read_dir(&self.directory).ok()?.flatten();
        let mut candidates: Vec<_> =
            entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(&prefix)).collect();
        candidates.sort_by_key(|entry| entry.metadata().and_then(|metadata| metadata.modified()).ok());
        for candidate in candidates.iter().rev() {
            if let Ok(bytes) = fs::read(candidate.path())
                && let Some((folder, _json)) = split_heading(&bytes)
                && !folder.exists()
            {
                return Some(bytes);
            }
        }
        None
    }

    pub(super) fn save(&self, ledger: Ledger) -> Result<LedgerUndo, StoreError> {
        let path = self.path();
        let write = || {
            let mut bytes =
                format!("{HEADING}{}\n", serde_json::to_string(&self.folder.to_string_lossy())?).into_bytes();
            ledger.write_into(&mut bytes)?;
            let before = read_if_present(&path)?;
            atomic::write(&path, &bytes)?;
            Ok(LedgerUndo { path: path.clone(), before, after: Some(bytes) })
        };
        write().map_err(StoreError::io("write", &path))
    }
}

impl LedgerUndo {
    /// Does nothing if another import has written the ledger since. Returns the inverse, for redo.
    pub(super) fn apply(self) -> Self {
        if read_if_present(&self.path).is_ok_and(|current| current == self.after) {
            // A failure loses no data: the next import reports the entries as deleted, and says how to
            // get them back.
            let _ = match &self.before {
                Some(bytes) => atomic::write(&self.path, bytes),
                None => fs::remove_file(&self.path),
            };
        }
        Self { path: self.path, before: self.after, after: self.before }
    }
}

fn read_if_present(path: &Path) -> io::Result<Option<Vec<u8>>> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(error),
    }
}

/// Returns the folder that the first line names, and the JSON after that line.
fn split_heading(bytes: &[u8]) -> Option<(PathBuf, &[u8])> {
    let (heading, rest) = bytes.split_at(memchr::memchr(b'\n', bytes)?);
    Some((serde_json::from_slice(heading.strip_prefix(HEADING.as_bytes())?).ok()?, rest))
}
