//! Exporting calendars as text, to a file or to a vdir. Enter at [`Exporter::new`].

use std::path::Path;
use std::{fs, io};

use rustc_hash::FxHashMap;

use super::calendar_store::Store;
use super::error::StoreError;
use super::file_names::is_calendar_file;
use super::ledger::LedgerFile;
use super::{atomic, vdir};
use crate::calendar::Calendar;
use crate::diagnostic::{Problem, Source, counted};
use crate::interchange::{Export, Origins};
use crate::time::{UnixTime, Zone};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ExportFormat {
    /// iCalendar (RFC 5545).
    Ics,
    /// JSCalendar (RFC 8984).
    Jscalendar,
    /// A folder with one iCalendar file for each UID.
    Vdir,
}

impl ExportFormat {
    /// Chooses by the extension. A path that has none, or is a directory, means a vdir.
    pub(crate) fn for_path(path: &Path) -> Self {
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("json") => Self::Jscalendar,
            Some(_) if !path.is_dir() => Self::Ics,
            _ => Self::Vdir,
        }
    }
}

/// Calendars without errors, with what an export needs to know from the disk.
pub(crate) struct Exporter<'a> {
    calendars: Vec<&'a Calendar>,
    viewer: Zone,
    modification_time: Box<dyn Fn(&Source) -> UnixTime>,
    origins: Origins,
}

impl<'a> Exporter<'a> {
    /// Refuses a calendar with errors, because a subscriber would take the missing entries as deleted.
    pub(crate) fn new(stores: impl IntoIterator<Item = &'a Store>, viewer: Zone) -> Result<Self, StoreError> {
        let stores: Vec<&Store> = stores.into_iter().collect();
        let errors: Vec<Problem> =
            stores.iter().flat_map(|store| store.problems()).filter(Problem::is_error).collect();
        if !errors.is_empty() {
            return Err(StoreError::HasErrors(errors));
        }
        let calendars: Vec<&Calendar> = stores.iter().map(|store| store.calendar()).collect();
        let modification_time = modification_times(&calendars);
        Ok(Self { calendars, viewer, modification_time, origins: Origins::default() })
    }

    /// Makes imported entries go out under their original UIDs.
    pub(crate) fn keep_origins(&mut self, state_directory: Option<&Path>) {
        let mut origins = Origins::default();
        for calendar in &self.calendars {
            // Without a ledger the sender's content lines are unknown, and ours are written instead.
            let ledger = state_directory.and_then(|state| LedgerFile::of(calendar, state).read().ok());
            origins.extend(ledger.unwrap_or_default().originals(calendar, &self.export()));
        }
        self.origins = origins;
    }

    fn export(&self) -> Export<'_> {
        Export {
            calendars: &self.calendars,
            modification_time: &*self.modification_time,
            viewer: self.viewer,
            origins: &self.origins,
        }
    }

    pub(crate) fn warnings(&self) -> Vec<Problem> {
        self.export().warnings()
    }

    /// The export as one text. For a vdir, which has many files, this is iCalendar.
    pub(crate) fn text(&self, format: ExportFormat) -> String {
        match format {
            ExportFormat::Jscalendar => self.export().jscalendar(),
            ExportFormat::Ics | ExportFormat::Vdir => self.export().icalendar(),
        }
    }

    /// Writes the export, and returns a summary for the user.
    pub(crate) fn write(&self, format: ExportFormat, path: &Path) -> Result<String, StoreError> {
        if path.file_name().is_some_and(is_calendar_file) {
            return Err(StoreError::ExportToCalFile { path: path.to_owned() });
        }
        if self.is_read_from(path) {
            return Err(StoreError::ExportOverSource { path: path.to_owned() });
        }
        if format == ExportFormat::Vdir {
            let calendar_id = self.calendars.first().map(|calendar| calendar.header.id).unwrap_or_default();
            let summary = vdir::write(path, calendar_id, self.export().vdir())?;
            return Ok(format!("{}: {summary}", path.display()));
        }
        write_if_changed(path, &self.text(format)).map_err(StoreError::io("write", path))?;
        let entry_count: usize =
            self.calendars.iter().map(|calendar| calendar.entries_of_any_version().count()).sum();
        Ok(format!("{}: {} exported", path.display(), counted(entry_count, "item")))
    }

    /// Whether the path is the file or the directory that one of the calendars comes from.
    fn is_read_from(&self, path: &Path) -> bool {
        /// A calendar's files share a directory, so it is enough to check its header and one more.
        const SOURCES_CHECKED: usize = 2;
        let Ok(path) = path.canonicalize() else { return false };
        self.calendars
            .iter()
            .flat_map(|calendar| calendar.sources().take(SOURCES_CHECKED))
            .filter_map(|source| source.path.canonicalize().ok())
            .any(|file| file == path || file.parent() == Some(&path))
    }
}

fn write_if_changed(path: &Path, text: &str) -> io::Result<()> {
    if let Ok(metadata) = fs::metadata(path) {
        // A device or a pipe cannot be replaced by a rename.
        if !metadata.is_file() {
            return fs::write(path, text);
        }
        if metadata.len() == text.len() as u64 && fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        }
    }
    atomic::write(path, text.as_bytes())
}

/// Returns a function that tells when a file of the calendars was last changed. `SOURCE_DATE_EPOCH`
/// gives all files the same time, which makes an export reproducible.
fn modification_times(calendars: &[&Calendar]) -> Box<dyn Fn(&Source) -> UnixTime> {
    if let Ok(text) = std::env::var("SOURCE_DATE_EPOCH")
        && let Ok(seconds) = text.trim().parse()
    {
        return Box::new(move |_| UnixTime::from_unix(seconds));
    }
    let mut times = FxHashMap::default();
    for source in calendars.iter().flat_map(|calendar| calendar.sources()) {
        if let Ok(modified) = fs::metadata(&source.path).and_then(|metadata| metadata.modified()) {
            times.insert(source.path.clone().into_os_string(), UnixTime::from(modified));
        }
    }
    Box::new(move |source| times.get(source.path.as_os_str()).copied().unwrap_or(UnixTime::from_unix(0)))
}
