//! The file of one step, and the bounds on all of them. Enter at [`StepFile::newest_first`].
//!
//! Its first line is the format's name and the JSON of the [`Step`]. The JSON of the body follows.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::step::{Stack, Step};
use crate::store::error::StoreError;
use crate::store::file_names::TEMPORARY_PREFIX;

const FORMAT: &str = "sundial-tui undo 1 ";
pub(super) const MOST_STEPS: usize = 300;
pub(super) const MOST_BYTES: u64 = 100_000_000;
/// It is measured by the system's clock, so that `--now` expires nothing.
pub(super) const LONGEST_AGE: Duration = Duration::from_secs(30 * 24 * 60 * 60);

pub(super) struct StepFile {
    pub(super) number: u64,
    pub(super) stack: Stack,
    path: PathBuf,
}

impl StepFile {
    fn new(number: u64, stack: Stack, folder: &Path) -> Self {
        Self { number, stack, path: folder.join(format!("{number}.{}", stack.verb())) }
    }

    pub(super) fn of(step: &Step, folder: &Path) -> Self {
        Self::new(step.number, step.stack, folder)
    }

    /// A folder that cannot be read has none.
    pub(super) fn newest_first(folder: &Path) -> Vec<Self> {
        let named = |entry: fs::DirEntry| {
            let name = entry.file_name();
            let (number, verb) = name.to_str()?.split_once('.')?;
            let stack = [Stack::Undo, Stack::Redo].into_iter().find(|stack| stack.verb() == verb)?;
            Some(Self::new(number.parse().ok()?, stack, folder))
        };
        let mut files: Vec<_> =
            fs::read_dir(folder).into_iter().flatten().flatten().filter_map(named).collect();
        files.sort_by_key(|file| Reverse(file.number));
        files
    }

    /// Only its owner can read the file. If another instance has just taken the step's number, it gets a later one.
    pub(super) fn create(step: &Step, body: &str, folder: &Path) -> Result<(), StoreError> {
        let write = || {
            let mut file = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).tempfile_in(folder)?;
            file.as_file_mut().write_all(format!("{FORMAT}{}\n", serde_json::to_string(step)?).as_bytes())?;
            file.as_file_mut().write_all(body.as_bytes())?;
            for number in (step.number..=u64::MAX).take(MOST_STEPS) {
                match file.persist_noclobber(Self::new(number, step.stack, folder).path) {
                    Ok(_) => return Ok(()),
                    Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => file = taken.file,
                    Err(failure) => return Err(failure.error),
                }
            }
            Err(io::ErrorKind::AlreadyExists.into())
        };
        write().map_err(StoreError::io("write", folder))
    }

    /// The first line, and the rest unread.
    fn open(&self) -> Option<(String, BufReader<File>)> {
        let (mut heading, mut reader) = (String::new(), BufReader::new(File::open(&self.path).ok()?));
        reader.read_line(&mut heading).ok()?;
        Some((heading, reader))
    }

    pub(super) fn read_heading(&self) -> Option<Step> {
        let step = serde_json::from_str(self.open()?.0.strip_prefix(FORMAT)?).ok()?;
        Some(Step { number: self.number, stack: self.stack, ..step })
    }

    pub(super) fn read_body(&self) -> Option<String> {
        let mut body = String::new();
        self.open()?.1.read_to_string(&mut body).ok()?;
        Some(body)
    }

    pub(super) fn is_expired(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|metadata| is_expired(&metadata))
    }

    pub(super) fn remove(&self) -> Result<(), StoreError> {
        match fs::remove_file(&self.path) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                Err(StoreError::io("remove", &self.path)(cause))
            }
            _ => Ok(()),
        }
    }
}

fn is_expired(metadata: &fs::Metadata) -> bool {
    metadata.modified().is_ok_and(|time| time.elapsed().is_ok_and(|age| age > LONGEST_AGE))
}

/// Makes room for a step that has just been added, however large it is. `older` are the others, newest first.
/// What cannot be removed is tried again next time.
pub(super) fn prune(folder: &Path, older: &[StepFile], added_bytes: u64) {
    let mut bytes = added_bytes;
    for (index, file) in older.iter().enumerate() {
        let Ok(metadata) = fs::metadata(&file.path) else { continue };
        bytes = bytes.saturating_add(metadata.len());
        if index + 1 >= MOST_STEPS || bytes > MOST_BYTES || is_expired(&metadata) {
            let _ = file.remove();
        }
    }
    // An instance that is killed while it records leaves a temporary file.
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_temporary = entry.file_name().as_encoded_bytes().starts_with(TEMPORARY_PREFIX.as_bytes());
        if is_temporary && entry.metadata().is_ok_and(|metadata| is_expired(&metadata)) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
