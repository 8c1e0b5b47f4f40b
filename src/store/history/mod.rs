//! The undo history, which all running instances share. Enter at [`Store::commit_step`](super::Store::commit_step)
//! to write a change, and then at [`History::record`].
//!
//! It is the folder `undo` in the state directory, with a file for each step: `NUMBER.undo`, or `NUMBER.redo` once it
//! is undone. The newest has the highest number. There is no index, so a damaged file costs only its own step, and
//! recording a step reads no other that can be undone. Nothing is synced to the disk.

mod delta;
mod ledger_reversal;
mod new_step;
mod step;
mod step_file;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

pub(crate) use self::new_step::NewStep;
pub(crate) use self::step::{CalendarKey, Download, Stack, Step, StepBody, StepId, StepKind};
use self::step_file::StepFile;
use super::error::StoreError;
use super::lock::Lock;
use super::state_folder::create_private_directory;
use crate::time::UnixTime;

/// Making one touches no file.
#[derive(Debug)]
pub(crate) struct History {
    state_directory: Option<PathBuf>,
    /// The steps that could not be saved, each with its body. They last as long as this does.
    unsaved: Vec<(Step, String)>,
    /// The steps whose files could not be removed.
    forgotten: Vec<StepId>,
}

/// A step that is in the history now.
pub(crate) struct Recorded {
    pub(crate) id: StepId,
    /// Why it will not outlive the program.
    pub(crate) save_error: Option<StoreError>,
}

impl History {
    pub(crate) fn new(state_directory: Option<&Path>) -> Self {
        Self {
            state_directory: state_directory.map(Path::to_owned),
            unsaved: Vec::new(),
            forgotten: Vec::new(),
        }
    }

    fn folder(&self) -> Option<PathBuf> {
        Some(self.state_directory.as_ref()?.join("undo"))
    }

    fn files(&self) -> Vec<StepFile> {
        self.folder().map(|folder| StepFile::newest_first(&folder)).unwrap_or_default()
    }

    /// To be held from choosing a step until it is undone, so that no two instances take the same one.
    /// It is taken before the lock of any calendar or ledger.
    pub(crate) fn lock(&self) -> Result<Option<Lock>, StoreError> {
        self.folder().map(|folder| Lock::for_writing(&folder)).transpose()
    }

    /// Newest first. Each is read only when it is asked for, and one whose heading is damaged is left out.
    pub(crate) fn steps(&self, stack: Stack) -> impl Iterator<Item = Step> + use<> {
        enum Stored {
            File(StepFile),
            Unsaved(Step),
        }
        let files = self.files().into_iter().filter(|file| file.stack == stack && !file.is_expired());
        let unsaved = self.unsaved.iter().map(|(step, _)| step).filter(|step| step.stack == stack);
        let mut all: Vec<_> = files.map(|file| (file.number, Stored::File(file))).collect();
        all.extend(unsaved.map(|step| (step.number, Stored::Unsaved(step.clone()))));
        all.sort_by_key(|(number, _)| Reverse(*number));
        let steps = all.into_iter().filter_map(|(_, stored)| match stored {
            Stored::File(file) => file.read_heading(),
            Stored::Unsaved(step) => Some(step),
        });
        let forgotten = self.forgotten.clone();
        steps.filter(move |step| !forgotten.contains(&step.id))
    }

    /// `None` if it is damaged or lost.
    pub(crate) fn body(&self, step: &Step) -> Option<StepBody> {
        match self.unsaved.iter().find(|(unsaved, _)| unsaved.id == step.id) {
            Some((_, json)) => step.parse_body(json),
            None => step.parse_body(&StepFile::of(step, &self.folder()?).read_body()?),
        }
    }

    /// Adds what has just been written, unless that is nothing. After an edit, nothing can be redone in its calendars.
    pub(crate) fn record(
        &mut self,
        written: NewStep,
        label: String,
        kind: StepKind,
        now: UnixTime,
    ) -> Option<Recorded> {
        let (step, body) = written.finish(label, kind, now)?;
        // This waits a moment for an undo that is under way. Those who only record do not get in each other's way.
        let _lock = self.folder().and_then(|folder| Lock::for_reading(&folder));
        if kind == StepKind::Edit {
            for undone in self.steps(Stack::Redo).filter(|undone| undone.shares_calendar_with(&step)) {
                // If it stays, a redo still checks that it fits.
                let _ = self.remove(&undone);
            }
        }
        Some(self.push(step, body))
    }

    /// Adds what undoing or redoing the step has written, to the other stack. The caller holds the lock.
    pub(crate) fn record_opposite(&mut self, written: NewStep, of: &Step) -> Option<Recorded> {
        let (step, body) = written.finish(of.label.clone(), of.kind.asked_for(), of.done_at())?;
        Some(self.push(Step { stack: of.stack.opposite(), ..step }, body))
    }

    /// After an error the step is gone only for this instance.
    pub(crate) fn remove(&mut self, step: &Step) -> Result<(), StoreError> {
        if let Some(index) = self.unsaved.iter().position(|(unsaved, _)| unsaved.id == step.id) {
            self.unsaved.remove(index);
            return Ok(());
        }
        let Some(folder) = self.folder() else { return Ok(()) };
        StepFile::of(step, &folder).remove().inspect_err(|_| self.forgotten.push(step.id))
    }

    fn push(&mut self, mut step: Step, body: String) -> Recorded {
        let files = self.files();
        let numbers =
            files.iter().map(|file| file.number).chain(self.unsaved.iter().map(|(step, _)| step.number));
        step.number = numbers.max().unwrap_or(0).saturating_add(1);
        let id = step.id;
        let (Some(state_directory), Some(folder)) = (&self.state_directory, self.folder()) else {
            self.unsaved.push((step, body));
            return Recorded { id, save_error: None };
        };
        let saved = create_private_directory(state_directory, &folder)
            .and_then(|()| StepFile::create(&step, &body, &folder));
        match saved {
            Ok(()) => step_file::prune(&folder, &files, body.len() as u64),
            Err(_) => self.unsaved.push((step, body)),
        }
        Recorded { id, save_error: saved.err() }
    }
}
