//! Importing documents into a calendar, and keeping its ledger in step. Enter at [`Store::import`].

use std::path::Path;

use super::calendar_store::Store;
use super::error::StoreError;
use super::history::NewStep;
use super::ledger::{LedgerFile, LedgerUndo};
use crate::calendar::Calendar;
use crate::edit::Outcome;
use crate::interchange::{Batch, Document, ImportPolicy, ImportReport, Ledger};
use crate::time::Zone;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ImportOptions<'a> {
    pub(crate) viewer: Zone,
    /// Every imported value wins, even from an older version or over the user's own change.
    pub(crate) is_forced: bool,
    pub(crate) is_dry_run: bool,
    /// Where ledgers of earlier imports are kept.
    pub(crate) state_directory: Option<&'a Path>,
}

/// How many entries an import has dealt with. It reads all of them before it merges any.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ImportProgress {
    Read { done: usize },
    Merged { done: usize, total: usize },
}

pub(crate) struct ImportOutcome {
    /// The change to the calendar.
    pub(crate) outcome: Outcome,
    pub(crate) report: ImportReport,
    /// What was written, to the calendar and the ledger.
    pub(crate) step: NewStep,
    /// After a dry run, the ledger as the import would have left it.
    pub(crate) planned_ledger: Option<Ledger>,
    /// Failures to read or write the ledger, which do not stop the import.
    pub(crate) warnings: Vec<String>,
}

impl Store {
    /// Fails now if a commit would for want of permission. It is for before a step that cannot be taken back.
    pub(crate) fn require_write_access(&self) -> Result<(), StoreError> {
        self.require_writable()?;
        tempfile::tempfile_in(self.path()).map(drop).map_err(StoreError::io("write", self.path()))
    }

    /// What earlier imports have recorded. It is empty if that cannot be read.
    pub(crate) fn ledger(&self, state_directory: Option<&Path>) -> Ledger {
        let file = state_directory.map(|directory| LedgerFile::of(self.calendar(), directory));
        read_ledger(file.as_ref(), &mut Vec::new())
    }

    /// Merges the documents into the calendar. It writes all of them or nothing.
    pub(crate) fn import(
        &mut self,
        documents: Vec<Document>,
        options: ImportOptions<'_>,
        progress: &mut dyn FnMut(ImportProgress),
    ) -> Result<ImportOutcome, StoreError> {
        self.require_writable()?;
        let batch = read_batch(documents, self.calendar(), progress)?;

        let ledger_file = options.state_directory.map(|directory| LedgerFile::of(self.calendar(), directory));
        let _ledger_lock = match &ledger_file {
            Some(file) if !options.is_dry_run => Some(file.lock()?),
            _ => None,
        };
        let mut warnings = Vec::new();
        let mut ledger = read_ledger(ledger_file.as_ref(), &mut warnings);

        let mut report = ImportReport::default();
        let plan = |calendar: &Calendar| {
            let policy = ImportPolicy { viewer: options.viewer, is_forced: options.is_forced };
            let mut on_merged = |done, total| progress(ImportProgress::Merged { done, total });
            let (outcome, merge_report) = batch.import(calendar, policy, &mut ledger, &mut on_merged)?;
            report = merge_report;
            Ok(outcome)
        };
        if options.is_dry_run {
            let outcome = plan(self.calendar())?;
            return Ok(ImportOutcome {
                outcome,
                report,
                step: NewStep::default(),
                planned_ledger: Some(ledger),
                warnings,
            });
        }
        // The calendar is written first. If only the ledger were written before a crash, the next import
        // would conclude that the user had deleted the new entries.
        let mut step = NewStep::default();
        let outcome = self.commit_step(&mut step, plan)?;
        if let Some(saved) = ledger_file.and_then(|file| save_ledger(&file, ledger, &mut warnings)) {
            step.add_ledger(saved);
        }
        Ok(ImportOutcome { outcome, report, step, planned_ledger: None, warnings })
    }
}

fn read_batch(
    documents: Vec<Document>,
    calendar: &Calendar,
    progress: &mut dyn FnMut(ImportProgress),
) -> Result<Batch, StoreError> {
    let mut batch = Batch::new(calendar.header.defaults.zone);
    let mut done = 0;
    let mut on_entry = || {
        done += 1;
        progress(ImportProgress::Read { done });
    };
    for document in documents {
        batch
            .read(&document, &mut on_entry)
            .map_err(|error| StoreError::not_importable(&document.path, error))?;
    }
    Ok(batch)
}

fn read_ledger(file: Option<&LedgerFile>, warnings: &mut Vec<String>) -> Ledger {
    let Some(file) = file else { return Ledger::default() };
    file.read().unwrap_or_else(|cause| {
        warnings.push(format!("the record of earlier imports cannot be read, and is not used: {cause}"));
        Ledger::default()
    })
}

fn save_ledger(file: &LedgerFile, ledger: Ledger, warnings: &mut Vec<String>) -> Option<LedgerUndo> {
    if !ledger.is_changed() {
        return None;
    }
    match file.save(ledger) {
        Ok(undo) => Some(undo),
        Err(error) => {
            warnings.push(format!("{error}; the next import cannot tell your changes from the sender's"));
            None
        }
    }
}
