//! Exporting calendars to files.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::ledger::LedgerFile;
use super::read::is_calendar_file;
use super::{Store, StoreError, atomic, vdir};
use crate::calendar::Calendar;
use crate::diagnostic::{Problem, Source, counted};
use crate::interchange::{Export, Origins};
use crate::time::{UnixTime, Zone};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum ExportFormat {
    /// iCalendar (RFC 5545)
    Ics,
    /// JSCalendar (RFC 8984)
    Jscalendar,
    /// A folder with one iCalendar file for each UID, as vdirsyncer and khal keep
    Vdir,
}

impl ExportFormat {
    /// By the ending; a path without one is a folder.
    pub(crate) fn for_path(path: &Path) -> Self {
        match path.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "json" => Self::Jscalendar,
            Some(_) if !path.is_dir() => Self::Ics,
            _ => Self::Vdir,
        }
    }
}

/// Calendars without errors, ready to be exported.
pub(crate) struct Exporter<'a> {
    calendars: Vec<&'a Calendar>,
    viewer: Zone,
    stamps: Box<dyn Fn(&Source) -> UnixTime>,
    origins: Origins,
}

impl<'a> Exporter<'a> {
    /// Refuses a calendar with errors: whoever reads the export would take the missing entries as deleted.
    pub(crate) fn new(stores: impl IntoIterator<Item = &'a Store>, viewer: Zone) -> Result<Self, StoreError> {
        let stores: Vec<&Store> = stores.into_iter().collect();
        let errors: Vec<Problem> =
            stores.iter().flat_map(|store| store.problems()).filter(Problem::is_error).collect();
        if !errors.is_empty() {
            return Err(StoreError::HasErrors(errors));
        }
        let calendars: Vec<&Calendar> = stores.iter().map(|store| store.calendar()).collect();
        let fixed = std::env::var("SOURCE_DATE_EPOCH")
            .ok()
            .and_then(|seconds| seconds.trim().parse().ok())
            .map(UnixTime::from_unix);
        Ok(Self {
            stamps: Box::new(modification_times(&calendars, fixed)),
            calendars,
            viewer,
            origins: Origins::default(),
        })
    }

    /// Makes imported entries go out under their original UIDs.
    pub(crate) fn keep_origins(&mut self, state_directory: Option<&Path>) {
        let mut origins = Origins::default();
        for calendar in &self.calendars {
            // Without the sender's lines, the entries go out in our own spelling.
            let ledger = state_directory.and_then(|state| LedgerFile::of(calendar, state).read().ok());
            origins.extend(ledger.unwrap_or_default().originals(calendar, &self.export()));
        }
        self.origins = origins;
    }

    fn export(&self) -> Export<'_> {
        Export {
            calendars: &self.calendars,
            stamps: &*self.stamps,
            viewer: self.viewer,
            origins: &self.origins,
        }
    }

    pub(crate) fn warnings(&self) -> Vec<Problem> {
        self.export().warnings()
    }

    /// A vdir is not one text, and gives iCalendar here.
    pub(crate) fn text(&self, format: ExportFormat) -> String {
        if format == ExportFormat::Jscalendar {
            self.export().jscalendar()
        } else {
            self.export().icalendar()
        }
    }

    /// Returns what was done, in words.
    pub(crate) fn write(&self, format: ExportFormat, path: &Path) -> Result<String, StoreError> {
        if path.file_name().is_some_and(is_calendar_file) {
            return Err(StoreError::unsuitable(path, "an export is not Sundial, and would ruin a .cal file"));
        }
        let is_source = |source: &std::sync::Arc<Source>| {
            source.path.canonicalize().is_ok_and(|own| {
                path.canonicalize().is_ok_and(|path| own == path || own.parent() == Some(&path))
            })
        };
        if self.calendars.iter().any(|calendar| calendar.sources().take(2).any(is_source)) {
            return Err(StoreError::unsuitable(
                path,
                "the calendar is read from here; export to another place",
            ));
        }
        if format == ExportFormat::Vdir {
            let owner = self.calendars.first().map(|calendar| calendar.header.id).unwrap_or_default();
            return vdir::write(path, owner, self.export().vdir())
                .map(|tally| format!("{}: {tally}", path.display()));
        }
        let text = self.text(format);
        // A device or a pipe cannot be replaced, and an unchanged file need not be.
        let written = match fs::metadata(path) {
            Ok(metadata) if !metadata.is_file() => fs::write(path, &text),
            Ok(metadata)
                if metadata.len() == text.len() as u64
                    && fs::read(path).is_ok_and(|old| old == text.as_bytes()) =>
            {
                Ok(())
            }
            _ => atomic::write(path, text.as_bytes()),
        };
        written.map_err(StoreError::io("write", path))?;
        let entries: usize = self.calendars.iter().map(|calendar| calendar.entries().count()).sum();
        Ok(format!("{}: {} exported", path.display(), counted(entries, "item")))
    }
}

/// When each file of the calendars was last changed, unless one time is fixed for all.
fn modification_times(
    calendars: &[&Calendar],
    fixed: Option<UnixTime>,
) -> impl Fn(&Source) -> UnixTime + use<> {
    let sources = calendars.iter().flat_map(|calendar| calendar.sources()).filter(|_| fixed.is_none());
    let modified =
        |path: &PathBuf| fs::metadata(path).and_then(|metadata| metadata.modified()).ok().map(UnixTime::from);
    let times: FxHashMap<_, _> = sources
        .filter_map(|source| Some((source.path.clone().into_os_string(), modified(&source.path)?)))
        .collect();
    move |source| {
        fixed.or_else(|| times.get(source.path.as_os_str()).copied()).unwrap_or(UnixTime::from_unix(0))
    }
}
