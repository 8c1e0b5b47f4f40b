//! The last good copy of a feed. Enter at [`FeedCopy`].
//!
//! It is `feeds/ID` in the state directory. The id is a hash of the address, which no file holds.
//!
//! | File | Holds |
//! |---|---|
//! | `feed.ics` | The bytes that the server sent. |
//! | `translation` | A line of JSON, then the feed as Sundial. It is made again if it does not fit the copy. |
//! | `status` | How the last fetch went, and what makes the next conditional. |

use std::fs;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::atomic::{Durability, StagedFile};
use super::error::StoreError;
use super::feed_translation::{FeedTranslation, UnusableFeed};
use super::ics_view::{Omissions, problem_at};
use super::lock::Lock;
use super::read::{ListedType, read_file};
use super::state_folder::create_private_directory;
use crate::caldav::{FeedDownload, FeedUrl, Validators};
use crate::calendar::{Calendar, header_text};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem, Source, Span};

const COPY: &str = "feed.ics";
const TRANSLATION: &str = "translation";
const STATUS: &str = "status";

/// Where a feed is kept, and how the user wants it read.
#[derive(Clone, Debug)]
pub(crate) struct FeedCopy {
    state_directory: PathBuf,
    directory: PathBuf,
    id: Uuid,
    host: String,
    /// In place of the feed's own.
    title: Option<String>,
    has_alarms: bool,
}

/// Times are in Unix seconds.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct FeedStatus {
    /// When the copy was last known to be current.
    pub(crate) fetched_at: Option<i64>,
    /// Of the last fetch.
    pub(crate) failure: Option<FeedFailure>,
    pub(crate) validators: Validators,
    charset: Option<String>,
    /// Of the copy that the validators describe.
    stamp: Option<FileStamp>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct FeedFailure {
    pub(crate) at: i64,
    pub(crate) message: String,
    pub(crate) is_transient: bool,
    pub(crate) was_slow: bool,
    /// The server's `Retry-After`, in seconds.
    pub(crate) retry_after: Option<u64>,
}

/// Enough about a file to notice that it has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct FileStamp {
    size: u64,
    modified: Option<SystemTime>,
}

impl FileStamp {
    fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok()?;
        Some(Self { size: metadata.len(), modified: metadata.modified().ok() })
    }
}

/// All that a translation depends on.
#[derive(PartialEq, Eq, Serialize, Deserialize)]
struct TranslationKey {
    copy: Option<FileStamp>,
    /// Another build may translate better.
    program: Option<FileStamp>,
    has_alarms: bool,
}

/// What a store keeps about a feed, beside the calendar that it gave.
#[derive(Debug)]
pub(super) struct FeedView {
    pub(super) copy: FeedCopy,
    pub(super) problems: Vec<Problem>,
    pub(super) omissions: Omissions,
    /// Whether there was a usable copy. If not, the calendar is empty.
    pub(super) is_fetched: bool,
    stamp: Option<FileStamp>,
}

impl FeedView {
    pub(super) fn is_current(&self) -> bool {
        self.copy.stamp() == self.stamp
    }
}

/// A download that has proved to be a whole calendar.
pub(crate) struct FeedVersion {
    download: FeedDownload,
    translation: FeedTranslation,
}

impl FeedCopy {
    pub(crate) fn new(
        url: &FeedUrl,
        title: Option<String>,
        has_alarms: bool,
        state_directory: &Path,
    ) -> Self {
        let id = url.id();
        let directory = state_directory.join("feeds").join(id.to_string());
        Self {
            state_directory: state_directory.to_owned(),
            directory,
            id,
            host: url.host(),
            title,
            has_alarms,
        }
    }

    pub(crate) fn directory(&self) -> &Path {
        &self.directory
    }

    fn stamp(&self) -> Option<FileStamp> {
        FileStamp::of(&self.directory.join(COPY))
    }

    pub(crate) fn status(&self) -> FeedStatus {
        let bytes = fs::read(self.directory.join(STATUS)).unwrap_or_default();
        let mut status: FeedStatus = serde_json::from_slice(&bytes).unwrap_or_default();
        if status.stamp != self.stamp() {
            // "Not modified" would keep a copy that someone has edited or deleted.
            status.validators = Validators::default();
        }
        status
    }

    pub(crate) fn update_status(&self, update: impl FnOnce(&mut FeedStatus)) -> Result<(), StoreError> {
        let _lock = self.lock()?;
        let mut status = self.status();
        update(&mut status);
        self.write_status(&status).map_err(StoreError::io("write in", &self.directory))
    }

    pub(crate) fn check(&self, download: FeedDownload) -> Result<FeedVersion, UnusableFeed> {
        let translation = FeedTranslation::of(&download.bytes, download.charset.as_deref(), self.has_alarms)?;
        Ok(FeedVersion { download, translation })
    }

    pub(crate) fn replace(&self, version: &FeedVersion, fetched_at: i64) -> Result<(), StoreError> {
        let _lock = self.lock()?;
        self.write_version(version, fetched_at).map_err(StoreError::io("write in", &self.directory))
    }

    /// Removes the folder, unless it holds a copy.
    pub(crate) fn forget_failure(&self) {
        if self.stamp().is_none() {
            // What stays behind does no harm.
            let _ =
                fs::remove_file(self.directory.join(STATUS)).and_then(|()| fs::remove_dir(&self.directory));
        }
    }

    fn lock(&self) -> Result<Lock, StoreError> {
        create_private_directory(&self.state_directory, &self.directory)?;
        Lock::for_writing(&self.directory)
    }

    /// The translation comes first, so that whoever notices the new copy need not translate it too.
    fn write_version(&self, version: &FeedVersion, fetched_at: i64) -> io::Result<()> {
        let FeedDownload { bytes, charset, validators } = &version.download;
        let copy = StagedFile::new(&self.directory.join(COPY), bytes, Durability::Synced)?;
        let stamp = FileStamp::of(copy.temporary_path());
        self.write_translation(&version.translation, stamp)?;
        copy.put_in_place()?;
        let (charset, validators) = (charset.clone(), validators.clone());
        self.write_status(&FeedStatus {
            fetched_at: Some(fetched_at),
            failure: None,
            validators,
            charset,
            stamp,
        })
    }

    fn write_status(&self, status: &FeedStatus) -> io::Result<()> {
        let bytes = serde_json::to_vec(status)?;
        StagedFile::new(&self.directory.join(STATUS), &bytes, Durability::Unsynced)?.put_in_place()
    }

    fn translation_key(&self, copy: Option<FileStamp>) -> TranslationKey {
        let program = std::env::current_exe().ok().and_then(|program| FileStamp::of(&program));
        TranslationKey { copy, program, has_alarms: self.has_alarms }
    }

    fn write_translation(&self, translation: &FeedTranslation, copy: Option<FileStamp>) -> io::Result<()> {
        let heading = serde_json::to_vec(&(self.translation_key(copy), translation.text.len(), translation))?;
        let bytes = [&heading, &b"\n"[..], translation.text.as_bytes()].concat();
        StagedFile::new(&self.directory.join(TRANSLATION), &bytes, Durability::Synced)?.put_in_place()
    }

    fn read_translation(&self, copy: Option<FileStamp>) -> Option<FeedTranslation> {
        let mut file = BufReader::new(fs::File::open(self.directory.join(TRANSLATION)).ok()?);
        let mut heading = String::new();
        file.read_line(&mut heading).ok()?;
        let (key, length, mut translation): (TranslationKey, usize, FeedTranslation) =
            serde_json::from_str(&heading).ok()?;
        let is_fitting =
            key == self.translation_key(copy) && file.read_to_string(&mut translation.text).ok()? == length;
        is_fitting.then_some(translation)
    }

    fn translate_again(&self, stamp: Option<FileStamp>) -> Option<FeedTranslation> {
        let bytes = read_file(&self.directory.join(COPY), ListedType::Unknown).ok()?;
        let translation =
            FeedTranslation::of(&bytes, self.status().charset.as_deref(), self.has_alarms).ok()?;
        // Without it, the next run is only slower.
        let _ = self.write_translation(&translation, stamp);
        Some(translation)
    }

    /// A copy that is damaged counts as none, and so is fetched again.
    pub(super) fn load(&self) -> (FeedView, Calendar) {
        let stamp = self.stamp();
        self.view(self.read_translation(stamp).or_else(|| self.translate_again(stamp)), stamp)
    }

    /// The version as it would be shown, whether or not it is saved.
    pub(super) fn preview(&self, version: FeedVersion) -> (FeedView, Calendar) {
        self.view(Some(version.translation), None)
    }

    fn view(&self, translation: Option<FeedTranslation>, stamp: Option<FileStamp>) -> (FeedView, Calendar) {
        let is_fetched = translation.is_some();
        let FeedTranslation { title, text, original_lines, remarks, omissions } =
            translation.unwrap_or_default();
        let titles = self.title.iter().chain([&title]);
        let title = titles.map(|title| title.trim()).find(|title| !title.is_empty()).unwrap_or(&self.host);
        let header = Source::new(self.directory.join(".calendar"), header_text(title, self.id, None));
        let path = self.directory.join(COPY);
        let mut entries = Source::new(&path, text);
        entries.original_lines = original_lines;
        let calendar = Calendar::compile(&self.directory, vec![Arc::new(header), Arc::new(entries)]);

        let as_warning = |(line, message)| {
            problem_at(&path, line, Diagnostic::warning(DiagnosticKind::ChangedOnImport, Span::NONE, message))
        };
        let problems = remarks.into_iter().map(as_warning).collect();
        (FeedView { copy: self.clone(), problems, omissions, is_fetched, stamp }, calendar)
    }
}
