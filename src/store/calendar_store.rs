//! One open calendar, kept in step with its files. Enter at [`Store::open`] and [`Store::commit`].

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::directory::DirectoryContents;
use super::error::StoreError;
use super::feed_copy::{FeedCopy, FeedVersion, FeedView};
use super::file_names::is_calendar_file;
use super::ics_view::{IcsView, Omissions};
use super::lock::Lock;
use super::transaction::{self, Checkpoint};
use crate::calendar::{Calendar, MailAddress};
use crate::diagnostic::{Problem, Source};
use crate::edit::{Outcome, Refusal};

/// An open calendar: a directory of `.cal` files, or iCalendar or a feed that is shown read-only.
#[derive(Clone, Debug)]
pub(crate) struct Store {
    path: PathBuf,
    calendar: Calendar,
    format: Format,
}

#[derive(Clone, Debug)]
enum Format {
    Sundial,
    ICalendar(Arc<IcsView>),
    Feed(Arc<FeedView>),
}

impl Store {
    pub(crate) fn open(path: &Path) -> Result<Self, StoreError> {
        let is_file = fs::metadata(path).is_ok_and(|metadata| !metadata.is_dir());
        if is_file {
            if path.file_name().is_some_and(is_calendar_file) {
                return Err(StoreError::NotADirectory { path: path.to_owned() });
            }
            return Self::open_icalendar(path);
        }
        match list_for_reading(path)? {
            DirectoryFormat::Sundial { contents, _lock } => {
                Ok(Self { path: path.to_owned(), calendar: contents.load(path), format: Format::Sundial })
            }
            DirectoryFormat::ICalendar => Self::open_icalendar(path),
        }
    }

    fn open_icalendar(path: &Path) -> Result<Self, StoreError> {
        let (view, calendar) = IcsView::load(path)?;
        Ok(Self { path: path.to_owned(), calendar, format: Format::ICalendar(Arc::new(view)) })
    }

    /// The calendar is empty until the feed has been fetched.
    pub(crate) fn open_feed(copy: &FeedCopy) -> Self {
        Self::of_feed(copy.load())
    }

    /// A version of the feed that is not saved.
    pub(crate) fn preview_feed(copy: &FeedCopy, version: FeedVersion) -> Self {
        Self::of_feed(copy.preview(version))
    }

    fn of_feed((view, calendar): (FeedView, Calendar)) -> Self {
        Self { path: view.copy.directory().to_owned(), calendar, format: Format::Feed(Arc::new(view)) }
    }

    pub(crate) fn is_unfetched_feed(&self) -> bool {
        matches!(&self.format, Format::Feed(view) if !view.is_fetched)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn calendar(&self) -> &Calendar {
        &self.calendar
    }

    pub(crate) fn set_own_addresses(&mut self, addresses: Arc<[MailAddress]>) {
        self.calendar.set_own_addresses(addresses);
    }

    pub(crate) fn is_read_only(&self) -> bool {
        !matches!(self.format, Format::Sundial)
    }

    /// Whether the path is a directory that holds neither Sundial nor iCalendar.
    pub(crate) fn is_vacant_directory(path: &Path) -> bool {
        DirectoryContents::of(path).is_ok_and(|contents| contents.is_vacant())
    }

    pub(crate) fn problems(&self) -> Vec<Problem> {
        match &self.format {
            Format::Sundial => self.calendar.problems(),
            Format::ICalendar(view) => view.problems.clone(),
            Format::Feed(view) => view.problems.clone(),
        }
    }

    /// `Some` if this is iCalendar of which a part is left out or not shown as it was written.
    pub(crate) fn omissions(&self) -> Option<Omissions> {
        match &self.format {
            Format::Sundial => None,
            Format::ICalendar(view) => view.omissions,
            Format::Feed(view) => Some(view.omissions).filter(|omissions| *omissions != Omissions::default()),
        }
    }

    /// Reloads what has changed on disk, and returns whether anything had. A failure leaves the store as it was.
    pub(crate) fn refresh(&mut self) -> Result<bool, StoreError> {
        let reopened = match &self.format {
            Format::Sundial => match list_for_reading(&self.path)? {
                DirectoryFormat::Sundial { contents, _lock } => return Ok(self.reload(&contents)),
                DirectoryFormat::ICalendar => Self::open_icalendar(&self.path)?,
            },
            Format::ICalendar(view) if view.is_current(&self.path) => return Ok(false),
            Format::ICalendar(_) => Self::open_icalendar(&self.path)?,
            Format::Feed(view) if view.is_current() => return Ok(false),
            Format::Feed(view) => Self::open_feed(&view.copy),
        };
        let own_addresses = self.calendar.own_addresses();
        *self = reopened;
        self.set_own_addresses(own_addresses.into());
        Ok(true)
    }

    /// Compiles the files that changed, and returns whether there were any.
    fn reload(&mut self, contents: &DirectoryContents) -> bool {
        let sources = contents.sources(&self.path, Some(&self.calendar));
        let is_reused = |source: &Arc<Source>| {
            self.calendar.source(&source.name).is_some_and(|previous| Arc::ptr_eq(previous, source))
        };
        let is_changed = sources.len() != self.calendar.sources().count() || !sources.iter().all(is_reused);
        if is_changed {
            self.calendar = self.calendar.recompile(sources);
        }
        is_changed
    }

    /// Plans a change and writes it. `plan` runs under the lock, on the files as they are at that moment,
    /// so it cannot overwrite what another program has saved since the last refresh.
    pub(crate) fn commit(
        &mut self,
        plan: impl FnOnce(&Calendar) -> Result<Outcome, Refusal>,
    ) -> Result<Outcome, StoreError> {
        self.commit_with_checkpoint(plan, &mut || Ok(()))
    }

    pub(super) fn commit_with_checkpoint(
        &mut self,
        plan: impl FnOnce(&Calendar) -> Result<Outcome, Refusal>,
        checkpoint: Checkpoint<'_>,
    ) -> Result<Outcome, StoreError> {
        self.require_writable()?;
        let _lock = Lock::for_writing(&self.path)?;
        self.reload(&DirectoryContents::after_recovery(&self.path)?);
        let outcome = plan(&self.calendar)?;
        transaction::commit(&self.path, &self.calendar, &outcome.calendar, checkpoint)?;
        self.calendar = outcome.calendar.clone();
        Ok(outcome)
    }

    pub(crate) fn require_writable(&self) -> Result<(), StoreError> {
        match self.format {
            Format::Sundial => Ok(()),
            Format::ICalendar(_) => Err(StoreError::ReadOnly { path: self.path.clone() }),
            Format::Feed(_) => Err(StoreError::Feed { title: self.calendar.header.title.to_string() }),
        }
    }
}

enum DirectoryFormat {
    /// The lock is to be held while the files are read. It is `None` if waiting for it took too long.
    Sundial {
        contents: DirectoryContents,
        _lock: Option<Lock>,
    },
    ICalendar,
}

/// Locks and lists the directory, and recovers from an interrupted change if it can.
fn list_for_reading(directory: &Path) -> Result<DirectoryFormat, StoreError> {
    let mut lock = Lock::for_reading(directory);
    let mut contents = DirectoryContents::of(directory)?;
    if lock.is_some() && contents.needs_recovery() {
        drop(lock);
        lock = Lock::for_writing(directory).ok();
        if lock.is_some()
            && let Ok(recovered) = DirectoryContents::after_recovery(directory)
        {
            contents = recovered;
        } else {
            // The journal is still there, and loading applies it in memory.
            contents = DirectoryContents::of(directory)?;
        }
    }
    if contents.is_icalendar() {
        return Ok(DirectoryFormat::ICalendar);
    }
    Ok(DirectoryFormat::Sundial { contents, _lock: lock })
}
