//! The folder in which sync remembers one calendar's objects on one server. Enter at [`SyncState::of`].
//!
//! It is `sync/ID` in the state directory, where the id derives from the calendar's id, its folder and the URL.
//!
//! | File | Holds |
//! |---|---|
//! | `records` | A heading, then one line of JSON for each change to a record. The last line for an href counts. |
//! | `summary` | What a run with nothing to do needs. |
//! | `answered/*` | Each holds the UID of an invitation whose answer is yet to be uploaded. |
//! | `login` | Which kind of login the server has asked for. It holds no secret. |
//!
//! Lines are only appended, so a kill costs at most the last one. Nothing is synced to the disk: what a power
//! failure takes is found again on the server.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use uuid::Uuid;

use super::atomic::{Durability, StagedFile};
use super::error::StoreError;
use super::lock::Lock;
use super::state_folder::create_private_directory;
use crate::calendar::{Calendar, Uid};
use crate::sync::{Href, ObjectRecord, Records, Scheduling, Summary};

const HEADING: &[u8] = b"sundial-tui sync 1\n";
const ANSWERED: &str = "answered";
/// The log is rewritten once it has this many more lines than twice the records.
const SPARE_LINES: usize = 200;

pub(crate) struct QueuedAnswer {
    pub(crate) uid: String,
    path: PathBuf,
}

impl QueuedAnswer {
    /// A file that stays behind only allows the same upload again.
    pub(crate) fn remove(self) {
        let _ = fs::remove_file(self.path);
    }
}

pub(crate) struct SyncState {
    state_directory: PathBuf,
    directory: PathBuf,
    /// How many lines the log has. `None` if it is missing or damaged, and must be written anew.
    line_count: Option<usize>,
}

impl SyncState {
    pub(crate) fn of(calendar: &Calendar, url: &str, state_directory: &Path) -> Self {
        let folder = calendar.directory().canonicalize().unwrap_or_else(|_| calendar.directory().to_owned());
        let name =
            [folder.as_os_str().as_encoded_bytes(), b"\n", url.trim_end_matches('/').as_bytes()].concat();
        let id = Uuid::new_v5(&calendar.header.id, &name);
        let directory = state_directory.join("sync").join(id.to_string());
        Self { state_directory: state_directory.to_owned(), directory, line_count: None }
    }

    /// Keeps other syncs of this calendar out. It is not the calendar's own lock, so edits go on meanwhile.
    pub(crate) fn lock(&self) -> Result<Lock, StoreError> {
        create_private_directory(&self.state_directory, &self.directory)?;
        Lock::for_writing(&self.directory)
    }

    pub(crate) fn login<T: DeserializeOwned>(&self) -> Option<T> {
        self.read_json("login")
    }

    pub(crate) fn save_login(&self, login: &impl Serialize) -> Result<(), StoreError> {
        self.write_json("login", login)
    }

    /// What the server has last said of scheduling. `None` before the first sync.
    pub(crate) fn scheduling(&self) -> Option<Scheduling> {
        self.summary().into_scheduling()
    }

    /// Lets the next sync upload the answer without asking. Each answer has a file of its own, so that a run
    /// which is under way cannot clear one that it has not seen.
    pub(crate) fn queue_answer(&self, uid: &Uid) -> Result<(), StoreError> {
        create_private_directory(&self.state_directory, &self.directory.join(ANSWERED))?;
        self.write_json(&format!("{ANSWERED}/{}", Uuid::new_v4()), &uid.as_str())
    }

    pub(crate) fn queued_answers(&self) -> Vec<QueuedAnswer> {
        let files = fs::read_dir(self.directory.join(ANSWERED)).into_iter().flatten().flatten();
        let read = |path: PathBuf| {
            Some(QueuedAnswer { uid: serde_json::from_slice(&fs::read(&path).ok()?).ok()?, path })
        };
        files.filter_map(|file| read(file.path())).collect()
    }

    pub(super) fn summary(&self) -> Summary {
        self.read_json("summary").unwrap_or_default()
    }

    pub(super) fn save_summary(&self, summary: &Summary) -> Result<(), StoreError> {
        self.write_json("summary", summary)
    }

    pub(crate) fn records(&mut self) -> Records {
        self.line_count = None;
        let bytes = fs::read(self.directory.join("records")).unwrap_or_default();
        let Some(lines) = bytes.strip_prefix(HEADING) else { return Records::default() };
        let mut by_href = BTreeMap::new();
        let mut count = 0;
        for line in lines.split_inclusive(|&byte| byte == b'\n') {
            match serde_json::from_slice::<(Href, Option<ObjectRecord>)>(line) {
                Ok((href, record)) if line.ends_with(b"\n") => {
                    by_href.remove(&href);
                    by_href.extend(record.map(|record| (href, record)));
                    count += 1;
                }
                // A kill has cut the last line short.
                _ if !line.ends_with(b"\n") => return Records::new(by_href),
                // An earlier line for the same href would now count, and undo what has happened since.
                _ => return Records::default(),
            }
        }
        self.line_count = Some(count);
        Records::new(by_href)
    }

    pub(super) fn save_records(&mut self, records: &mut Records) -> Result<(), StoreError> {
        let path = self.directory.join("records");
        self.write_records(&path, records).map_err(StoreError::io("write", &path))
    }

    fn write_records(&mut self, path: &Path, records: &mut Records) -> io::Result<()> {
        let most_lines = 2 * records.iter().len() + SPARE_LINES;
        let unsaved = records.take_unsaved();
        if unsaved.is_empty() {
            return Ok(());
        }
        let line_count = self.line_count.take().map(|count| count + unsaved.len());
        if let Some(count) = line_count.filter(|&count| count <= most_lines) {
            File::options().append(true).open(path)?.write_all(&lines_of(unsaved)?)?;
            self.line_count = Some(count);
        } else {
            let bytes =
                [HEADING, &lines_of(records.iter().map(|(href, record)| (href, Some(record))))?].concat();
            StagedFile::new(path, &bytes, Durability::Unsynced)?.put_in_place()?;
            self.line_count = Some(records.iter().len());
        }
        Ok(())
    }

    fn read_json<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        serde_json::from_slice(&fs::read(self.directory.join(name)).ok()?).ok()
    }

    fn write_json(&self, name: &str, value: &impl Serialize) -> Result<(), StoreError> {
        let path = self.directory.join(name);
        let write =
            || StagedFile::new(&path, &serde_json::to_vec(value)?, Durability::Unsynced)?.put_in_place();
        write().map_err(StoreError::io("write", &path))
    }
}

fn lines_of(values: impl IntoIterator<Item = impl Serialize>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for value in values {
        serde_json::to_writer(&mut bytes, &value)?;
        bytes.push(b'\n');
    }
    Ok(bytes)
}
