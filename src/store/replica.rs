//! A calendar on disk as the local side of a sync. Enter at [`DiskReplica`].

use std::fs;
use std::path::{Path, PathBuf};

use chrono::NaiveDate;

use super::atomic::{Durability, StagedFile};
use super::calendar_store::Store;
use super::error::StoreError;
use super::history::NewStep;
use super::state_folder::create_private_directory;
use super::sync_state::SyncState;
use crate::calendar::Calendar;
use crate::diagnostic::Digest;
use crate::edit::{Draft, Outcome};
use crate::sync::{Cause, KeptCopy, Records, Replica, Side, Summary};

/// How long a copy of what sync has deleted or overwritten is kept.
pub(crate) const KEPT_DAYS: i64 = 30;

pub(crate) struct DiskReplica<'a> {
    pub(crate) store: &'a mut Store,
    pub(crate) state: &'a mut SyncState,
    pub(crate) kept: KeptFolder,
    /// Collects the downloads, for undo.
    pub(crate) step: &'a mut NewStep,
}

/// `kept/DAY` in the state directory has a file for each version that was deleted or overwritten that day.
#[derive(Clone, Debug)]
pub(crate) struct KeptFolder {
    state_directory: PathBuf,
    all_days: PathBuf,
    today: NaiveDate,
}

impl KeptFolder {
    pub(crate) fn new(state_directory: &Path, today: NaiveDate) -> Self {
        Self { state_directory: state_directory.to_owned(), all_days: state_directory.join("kept"), today }
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.all_days.join(self.today.to_string())
    }

    /// The name ends in a digest, so that a write which is tried again adds no file.
    fn keep(&self, copy: &KeptCopy) -> Result<(), StoreError> {
        const LONGEST_TITLE: usize = 40;
        let folder = self.path();
        if !folder.exists() {
            create_private_directory(&self.state_directory, &folder)?;
        }
        let title = copy.object.title.chars().take(LONGEST_TITLE);
        let title: String = title.map(|c| if c.is_alphanumeric() { c } else { '-' }).collect();
        let extension = if copy.side == Side::Local { "cal" } else { "ics" };
        let path =
            folder.join(format!("{}_{:016x}.{extension}", title.trim_matches('-'), Digest::of(&copy.text).0));
        let staged = StagedFile::new(&path, copy.text.as_bytes(), Durability::Unsynced);
        staged.and_then(StagedFile::put_in_place).map_err(StoreError::io("write", &path))
    }

    /// A folder that cannot be removed only takes room, and is tried again next time.
    pub(crate) fn remove_expired(&self) {
        for entry in fs::read_dir(&self.all_days).into_iter().flatten().flatten() {
            let day = entry.file_name().to_str().and_then(|name| name.parse::<NaiveDate>().ok());
            if day.is_some_and(|day| (self.today - day).num_days() > KEPT_DAYS) {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
    }
}

impl Replica for DiskReplica<'_> {
    fn calendar(&mut self) -> Result<Calendar, Cause> {
        self.store.refresh()?;
        self.store.require_writable()?;
        Ok(self.store.calendar().clone())
    }

    fn write(&mut self, planned_on: &Calendar, outcome: &Outcome) -> Result<bool, Cause> {
        let mut is_current = false;
        self.store.commit_step(self.step, |calendar| {
            is_current = calendar.is_same_version(planned_on);
            if is_current { Ok(outcome.clone()) } else { Draft::new(calendar).finish() }
        })?;
        Ok(is_current)
    }

    fn keep(&mut self, copy: &KeptCopy) -> Result<(), Cause> {
        Ok(self.kept.keep(copy)?)
    }

    fn summary(&mut self) -> Summary {
        self.state.summary()
    }

    fn records(&mut self) -> Records {
        self.state.records()
    }

    fn save_summary(&mut self, summary: &Summary) -> Result<(), Cause> {
        Ok(self.state.save_summary(summary)?)
    }

    fn save_records(&mut self, records: &mut Records) -> Result<(), Cause> {
        Ok(self.state.save_records(records)?)
    }
}
