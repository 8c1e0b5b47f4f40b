//! Importing files into a calendar.

use std::fs;
use std::path::Path;

use super::output::modification_times;
use super::{Store, StoreError, atomic};
use crate::edit::Outcome;
use crate::interchange::{Batch, Document, Ledger, Policy, Report};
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
    /// Imports what was gathered. Writes everything or nothing.
    pub(crate) fn import(
        &mut self,
        documents: Vec<Document>,
        options: ImportOptions<'_>,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<(Outcome, Report), StoreError> {
        self.require_writable()?;
        let (mut batch, mut count) = (Batch::new(self.calendar().header.defaults.zone), 0);
        for document in documents {
            let mut tell = || {
                count += 1;
                progress(Progress::Read(count));
            };
            batch
                .read(&document, &mut tell)
                .map_err(|reason| StoreError::unsuitable(&document.path, reason))?;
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
