//! Where the ledger of a calendar's imports is kept. Enter at [`LedgerFile::of`].
//!
//! Each folder has its own, because two clones of a calendar have seen different imports. The file starts
//! with a heading that names the format and the folder, and the ledger's JSON follows.

use std::path::{Path, PathBuf};
use std::{fs, io};

use uuid::Uuid;

use super::lock::Lock;
use super::{StoreError, atomic};
use crate::calendar::Calendar;
use crate::interchange::Ledger;

const HEADING: &str = "sundial-tui imports 2 ";

#[derive(Clone, Debug)]
pub(super) struct LedgerFile {
    directory: PathBuf,
    calendar_id: Uuid,
    folder: PathBuf,
}

/// Puts a ledger back as it was, so that what an undone import added does not count as deleted by the user.
#[derive(Clone, Debug)]
pub(crate) struct LedgerUndo {
    path: PathBuf,
    /// `None` is a file that does not exist.
    before: Option<Vec<u8>>,
    after: Option<Vec<u8>>,
}

impl LedgerFile {
    pub(super) fn of(calendar: &Calendar, state_directory: &Path) -> Self {
        let folder = calendar.directory().canonicalize().unwrap_or_else(|_| calendar.directory().to_owned());
        Self { directory: state_directory.join("imports"), calendar_id: calendar.header.id, folder }
    }

    fn path(&self) -> PathBuf {
        let folder_id = Uuid::new_v5(&Uuid::NAMESPACE_URL, self.folder.as_os_str().as_encoded_bytes());
        self.directory.join(format!("{}.{folder_id}", self.calendar_id))
    }

    /// Keeps other imports out until this one has saved. The ledger has the text of events, so it is private.
    pub(super) fn lock(&self) -> Result<Lock, StoreError> {
        // If this fails, so does saving, and that is reported.
        let _ = fs::create_dir_all(&self.directory);
        #[cfg(unix)]
        let _ = fs::set_permissions(&self.directory, std::os::unix::fs::PermissionsExt::from_mode(0o700));
        Lock::for_writing(&self.directory)
    }

    /// An empty ledger if there is none yet.
    pub(super) fn read(&self) -> io::Result<Ledger> {
        let ledger = match read_if_present(&self.path())?.or_else(|| self.read_of_moved_folder()) {
            Some(bytes) => Ledger::parse(split_heading(&bytes).ok_or(io::ErrorKind::InvalidData)?.1)?,
            None => Ledger::default(),
        };
        let first_format = fs::read_to_string(self.directory.join(self.calendar_id.to_string()));
        Ok(ledger.with_digests(&first_format.unwrap_or_default()))
    }

    /// The latest ledger of this calendar whose folder is gone.
    fn read_of_moved_folder(&self) -> Option<Vec<u8>> {
        let prefix = format!("{}.", self.calendar_id);
        let entries = fs::read_dir(&self.directory).ok()?.flatten();
        let mut others: Vec<_> =
            entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(&prefix)).collect();
        others.sort_by_key(|entry| entry.metadata().and_then(|metadata| metadata.modified()).ok());
        let is_orphaned = |bytes: &Vec<u8>| split_heading(bytes).is_some_and(|(folder, _)| !folder.exists());
        others.iter().rev().filter_map(|entry| fs::read(entry.path()).ok()).find(is_orphaned)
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
    /// Does nothing if another import has come since. Returns what undoes the undo.
    pub(crate) fn apply(self) -> Self {
        if read_if_present(&self.path).is_ok_and(|current| current == self.after) {
            // Failing costs no data: the next import says that the entries were deleted, and how to get them.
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

/// The calendar's folder, and the ledger.
fn split_heading(bytes: &[u8]) -> Option<(PathBuf, &[u8])> {
    let (heading, rest) = bytes.split_at(memchr::memchr(b'\n', bytes)?);
    Some((serde_json::from_slice(heading.strip_prefix(HEADING.as_bytes())?).ok()?, rest))
}
