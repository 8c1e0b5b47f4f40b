//! Importing files into a calendar.

use std::path::Path;

use super::ledger::{LedgerFile, LedgerUndo};
use super::{Store, StoreError};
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

pub(crate) struct Imported {
    pub(crate) outcome: Outcome,
    pub(crate) report: Report,
    pub(crate) ledger_undo: Option<LedgerUndo>,
    /// What went wrong with the ledger. The import itself has happened.
    pub(crate) warnings: Vec<String>,
}

impl Store {
    /// Imports what was gathered. Writes everything or nothing.
    pub(crate) fn import(
        &mut self,
        documents: Vec<Document>,
        options: ImportOptions<'_>,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Imported, StoreError> {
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
        let ledger_file = options.state_directory.map(|directory| LedgerFile::of(self.calendar(), directory));
        let _lock = ledger_file.as_ref().filter(|_| !options.is_dry_run).map(LedgerFile::lock).transpose()?;
        let (mut ledger, mut report, mut warnings) = (Ledger::default(), Report::default(), Vec::new());
        match ledger_file.as_ref().map(LedgerFile::read) {
            Some(Ok(read)) => ledger = read,
            Some(Err(cause)) => {
                warnings
                    .push(format!("the record of earlier imports cannot be read, and is not used: {cause}"));
            }
            None => {}
        }
        let plan = |calendar: &_| {
            let policy = Policy { viewer: options.viewer, is_forced: options.is_forced };
            let mut tell = |done, total| progress(Progress::Merged(done, total));
            let (outcome, merged) = batch.import(calendar, policy, &mut ledger, &mut tell)?;
            report = merged;
            Ok(outcome)
        };
        if options.is_dry_run {
            let outcome = plan(self.calendar())?;
            return Ok(Imported { outcome, report, ledger_undo: None, warnings });
        }
        // The text comes first. A ledger that was ahead of it would take the new entries for deleted ones.
        let outcome = self.commit(plan)?;
        let mut ledger_undo = None;
        match ledger_file.filter(|_| ledger.is_changed()).map(|file| file.save(ledger)) {
            Some(Ok(undo)) => ledger_undo = Some(undo),
            Some(Err(error)) => {
                warnings.push(format!("{error}; the next import cannot tell your changes from the sender's"));
            }
            None => {}
        }
        Ok(Imported { outcome, report, ledger_undo, warnings })
    }
}
