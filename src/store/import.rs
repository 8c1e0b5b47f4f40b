//! Importing files into a calendar.

use std::fs;
use std::path::{Path, PathBuf};

use super::output::modification_times;
use super::read::{Listing, read_limited};
use super::{Store, StoreError, atomic};
use crate::edit::Outcome;
use crate::interchange::{Batch, Ledger, Policy, Report};
use crate::syntax::FILE_LIMIT_TEXT;
use crate::time::Zone;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ImportOptions<'a> {
    pub(crate) viewer: Zone,
    pub(crate) is_forced: bool,
    pub(crate) is_dry_run: bool,
    /// Where ledgers of earlier imports are kept.
    pub(crate) state_directory: Option<&'a Path>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Progress {
    Read(usize),
    Merged(usize, usize),
}

impl Store {
    /// Imports `.ics` files, folders of them, or standard input for `-`. Writes everything or nothing.
    pub(crate) fn import(
        &mut self,
        paths: &[PathBuf],
        options: ImportOptions<'_>,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<(Outcome, Report), StoreError> {
        self.require_writable()?;
        let (mut batch, mut count) = (Batch::new(self.calendar().header.defaults.zone), 0);
        for file in paths.iter().map(|path| files_at(path, 0)).collect::<Result<Vec<_>, _>>()?.concat() {
            let mut tell = || {
                count += 1;
                progress(Progress::Read(count));
            };
            batch
                .read(&file, &bytes_of(&file)?, &mut tell)
                .map_err(|reason| StoreError::unsuitable(&file, reason))?;
        }
        let ledger_file = options
            .state_directory
            .map(|directory| directory.join("imports").join(self.calendar().header.id.to_string()));
        let (mut ledger, mut report) = (Ledger::default(), Report::default());
        let plan = |calendar: &_| {
            ledger = Ledger::parse(
                &ledger_file.as_ref().and_then(|file| fs::read_to_string(file).ok()).unwrap_or_default(),
            );
            let stamps = modification_times(&[calendar], None);
            let policy = Policy { stamps: &stamps, viewer: options.viewer, is_forced: options.is_forced };
            let (outcome, merged) = batch.merge(calendar, policy, &mut ledger, &mut |done, total| {
                progress(Progress::Merged(done, total))
            })?;
            report = merged;
            Ok(outcome)
        };
        if options.is_dry_run {
            return Ok((plan(self.calendar())?, report));
        }
        let outcome = self.commit(plan)?;
        if let Some((file, directory)) = ledger_file
            .as_deref()
            .and_then(|file| Some((file, file.parent()?)))
            .filter(|_| ledger != Ledger::default())
        {
            // The import has happened, and works without its ledger.
            let _ =
                fs::create_dir_all(directory).and_then(|()| atomic::write(file, ledger.spell().as_bytes()));
        }
        Ok((outcome, report))
    }
}

/// vdirsyncer keeps each calendar of an account in a folder of its own, so a few levels are searched.
fn files_at(path: &Path, depth: usize) -> Result<Vec<PathBuf>, StoreError> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Listing::of(path)?.ics_files;
    files.retain(|file| file.is_file() || !file.exists());
    let entries = fs::read_dir(path).map_err(StoreError::io("read", path))?.flatten();
    let is_searched = |entry: &fs::DirEntry| {
        depth < 3
            && entry.file_type().is_ok_and(|kind| kind.is_dir())
            && !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut folders: Vec<PathBuf> = entries.filter(is_searched).map(|entry| entry.path()).collect();
    folders.sort();
    for folder in folders {
        files.extend(files_at(&folder, depth + 1)?);
    }
    if files.is_empty() && depth == 0 {
        Err(StoreError::unsuitable(path, "there are no .ics files in this folder"))
    } else {
        Ok(files)
    }
}

/// A file that is named outright may be a pipe.
fn bytes_of(path: &Path) -> Result<Vec<u8>, StoreError> {
    let bytes = if path == Path::new("-") {
        read_limited(std::io::stdin().lock(), 0)
    } else {
        fs::File::open(path).and_then(|file| read_limited(&file, file.metadata()?.len()))
    };
    bytes.map_err(StoreError::io("read", path))?.ok_or_else(|| StoreError::unsuitable(path, FILE_LIMIT_TEXT))
}
