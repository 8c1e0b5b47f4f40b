use std::fs;
use std::io::{self, Write as _};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use uuid::Uuid;

use super::StoreError;
use super::foreign::{Foreign, Omissions};
use super::journal::{self, Write};
use super::lock::Lock;
use super::read::{DirectoryContents, is_calendar_file};
use crate::calendar::{Calendar, HEADER_FILE, header_text};
use crate::diagnostic::{Problem, Source};
use crate::edit::{Outcome, Refusal};
use crate::time::Zone;

/// An open calendar: a directory of `.cal` files, or iCalendar that is only read.
#[derive(Clone, Debug)]
pub(crate) struct Store {
    path: PathBuf,
    calendar: Calendar,
    foreign: Option<Arc<Foreign>>,
}

impl Store {
    pub(crate) fn open(path: &Path) -> Result<Self, StoreError> {
        let is_file = fs::metadata(path).is_ok_and(|metadata| !metadata.is_dir());
        if is_file && path.file_name().is_some_and(is_calendar_file) {
            return Err(StoreError::unsuitable(
                path,
                "a calendar is a whole directory: give the one that holds this file",
            ));
        }
        let listed = if is_file { None } else { list_for_reading(path)? };
        let (foreign, calendar) = match listed {
            Some((listing, _lock)) => (None, listing.load(path)),
            None => Foreign::load(path).map(|(foreign, calendar)| (Some(Arc::new(foreign)), calendar))?,
        };
        Ok(Self { path: path.to_owned(), calendar, foreign })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn calendar(&self) -> &Calendar {
        &self.calendar
    }

    pub(crate) fn is_read_only(&self) -> bool {
        self.foreign.is_some()
    }

    /// Whether the path is a directory with nothing of a calendar in it.
    pub(crate) fn is_vacant_directory(path: &Path) -> bool {
        DirectoryContents::of(path)
            .is_ok_and(|listing| listing.calendar_files.is_empty() && !listing.is_foreign())
    }

    pub(crate) fn problems(&self) -> Vec<Problem> {
        self.foreign.as_ref().map_or_else(|| self.calendar.problems(), |foreign| foreign.problems.clone())
    }

    /// For iCalendar that is only read: what of it is not shown as it was written, if anything.
    pub(crate) fn omissions(&self) -> Option<Omissions> {
        self.foreign.as_ref()?.omissions
    }

    /// Catches up with the disk, and tells whether anything had changed. On failure it keeps what it has.
    pub(crate) fn refresh(&mut self) -> Result<bool, StoreError> {
        let listed = match &self.foreign {
            Some(foreign) if foreign.is_current(&self.path) => return Ok(false),
            Some(_) => None,
            None => list_for_reading(&self.path)?,
        };
        if let Some((listing, _lock)) = listed {
            return Ok(self.adopt(&listing));
        }
        let (foreign, calendar) = Foreign::load(&self.path)?;
        (self.foreign, self.calendar) = (Some(Arc::new(foreign)), calendar);
        Ok(true)
    }

    fn adopt(&mut self, listing: &DirectoryContents) -> bool {
        let sources = listing.sources(&self.path, Some(&self.calendar));
        let is_known = |source: &Arc<Source>| {
            self.calendar.source(&source.name).is_some_and(|known| Arc::ptr_eq(known, source))
        };
        let is_changed = sources.len() != self.calendar.sources().count() || !sources.iter().all(is_known);
        if is_changed {
            self.calendar = self.calendar.recompile(sources);
        }
        is_changed
    }

    /// Plans a change against the files as they are at this moment, under the lock, and writes it.
    pub(crate) fn commit(
        &mut self,
        plan: impl FnOnce(&Calendar) -> Result<Outcome, Refusal>,
    ) -> Result<Outcome, StoreError> {
        self.commit_stepwise(plan, &mut || Ok(()))
    }

    pub(super) fn commit_stepwise(
        &mut self,
        plan: impl FnOnce(&Calendar) -> Result<Outcome, Refusal>,
        checkpoint: &mut dyn FnMut() -> io::Result<()>,
    ) -> Result<Outcome, StoreError> {
        self.require_writable()?;
        let _lock = Lock::for_writing(&self.path)?;
        self.adopt(&tidied(&self.path)?);
        let outcome = plan(&self.calendar)?;
        let writes = differences(&self.calendar, &outcome.calendar);
        if !writes.is_empty() {
            journal::commit(&self.path, &writes, checkpoint)?;
        }
        self.calendar = outcome.calendar.clone();
        Ok(outcome)
    }

    pub(crate) fn require_writable(&self) -> Result<(), StoreError> {
        if self.is_read_only() { Err(StoreError::ReadOnly { path: self.path.clone() }) } else { Ok(()) }
    }
}

/// The listing, and the lock under which to read its files. `None` if the path is iCalendar.
fn list_for_reading(directory: &Path) -> Result<Option<(DirectoryContents, Option<Lock>)>, StoreError> {
    let mut lock = Lock::for_reading(directory);
    let mut listing = DirectoryContents::of(directory)?;
    if lock.is_some() && (listing.has_journal || !listing.leftovers.is_empty()) {
        drop(lock);
        lock = Lock::for_writing(directory).ok();
        listing = lock
            .as_ref()
            .and_then(|_| tidied(directory).ok())
            .map_or_else(|| DirectoryContents::of(directory), Ok)?;
    }
    Ok((!listing.is_foreign()).then_some((listing, lock)))
}

/// The listing after finishing and sweeping up whatever a killed writer left. Needs the lock for writing.
fn tidied(directory: &Path) -> Result<DirectoryContents, StoreError> {
    let listing = DirectoryContents::of(directory)?;
    for leftover in &listing.leftovers {
        // It is a hidden file that nothing reads, so failing to remove it does no harm.
        let _ = fs::remove_file(leftover);
    }
    if listing.has_journal {
        journal::recover(directory).and_then(|()| DirectoryContents::of(directory))
    } else {
        Ok(listing)
    }
}

/// Files that grow come first, so that text that moves is never in neither place.
fn differences(old: &Calendar, new: &Calendar) -> Vec<Write> {
    let gone = old.sources().filter(|source| new.source(&source.name).is_none());
    let write = |source: &Arc<Source>| Write {
        path: source.path.clone(),
        before: old.source(&source.name).cloned(),
        after: new.source(&source.name).cloned(),
    };
    let mut writes: Vec<Write> = new.sources().chain(gone).map(write).collect();
    writes.retain(|write| match (&write.before, &write.after) {
        (Some(before), Some(after)) => {
            !Arc::ptr_eq(before, after) && (before.text() != after.text() || before.flaw.is_some())
        }
        _ => true,
    });
    let size = |source: &Option<Arc<Source>>| source.as_ref().map_or(0, |source| source.text().len());
    writes.sort_by_key(|write| size(&write.after) < size(&write.before));
    writes
}

/// Makes a new calendar in the directory, which need not exist. Returns the file written. Never overwrites.
pub(crate) fn create(directory: &Path, title: Option<&str>, zone: Zone) -> Result<PathBuf, StoreError> {
    fs::create_dir_all(directory).map_err(StoreError::io("create", directory))?;
    let _lock = Lock::for_writing(directory)?;
    let path = directory.join(HEADER_FILE);
    if path.symlink_metadata().is_ok() || DirectoryContents::of(directory)?.load(directory).has_header() {
        return Err(StoreError::unsuitable(
            directory,
            "there is a calendar here already, and it is left as it is",
        ));
    }
    let name = fs::canonicalize(directory)
        .ok()
        .and_then(|full| Some(full.file_name()?.to_string_lossy().into_owned()));
    let text = header_text(title.or(name.as_deref()).unwrap_or("calendar"), Uuid::new_v4(), Some(zone));
    let write = |mut file: fs::File| {
        file.write_all(text.as_bytes())
            .and_then(|()| file.sync_all())
            .inspect_err(|_| drop(fs::remove_file(&path)))
    };
    fs::File::create_new(&path).and_then(write).map_err(StoreError::io("write", &path))?;
    Ok(path)
}
