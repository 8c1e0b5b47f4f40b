//! What a front knows of one calendar's sync, from all runs so far. Enter at [`SyncStanding::absorb`].

use std::collections::HashSet;

use super::{FinishedSync, SyncItem, is_locked_out};
use crate::calendar::Calendar;
use crate::sync::ObjectNote;

pub(crate) struct SyncStanding {
    /// What is in conflict, held or failed.
    open: Vec<SyncItem>,
    /// The error or the being offline that ended the last run.
    ending: Option<SyncItem>,
    told_notes: HashSet<ObjectNote>,
    /// The files as the last complete run left them, or else as they were opened.
    synced_files: Calendar,
}

impl SyncStanding {
    pub(crate) fn new(files: &Calendar) -> Self {
        Self { open: Vec::new(), ending: None, told_notes: HashSet::new(), synced_files: files.clone() }
    }

    /// Without the notes, which [`Self::absorb`] hands out.
    pub(crate) fn items(&self) -> impl Iterator<Item = &SyncItem> {
        self.open.iter().chain(&self.ending)
    }

    /// Returns what is new, apart from being offline.
    pub(crate) fn absorb(&mut self, finished: &FinishedSync) -> Vec<SyncItem> {
        let report = &finished.report;
        let open = SyncItem::open_in(report);
        let mut news: Vec<_> = open.iter().filter(|item| !self.open.contains(item)).cloned().collect();
        let ending = match &report.error {
            Some(_) if is_locked_out(report) => None,
            Some(error) if report.is_offline() => Some(SyncItem::Offline(error.to_string())),
            Some(error) => Some(SyncItem::Error(error.to_string())),
            None => None,
        };
        if report.error.is_none() {
            self.open = open;
            self.synced_files = finished.files.clone();
        } else {
            // A run that ended early does not show that anything is settled.
            self.open.extend(news.iter().cloned());
        }
        if ending != self.ending && !report.is_offline() {
            news.extend(ending.clone());
        }
        self.ending = ending;

        // Many runs repeat a note on how things are. One on what this run has written is always news.
        let written: HashSet<_> = report.transfers.iter().map(|transfer| &transfer.object).collect();
        for note in &report.notes {
            let is_on_a_write = note.object.as_ref().is_some_and(|object| written.contains(object));
            if self.told_notes.insert(note.clone()) || is_on_a_write {
                news.push(SyncItem::Note(note.clone()));
            }
        }
        news
    }

    pub(crate) fn is_offline_or_failing(&self) -> bool {
        self.ending.is_some()
    }

    /// Whether the files have changed since a run last got through.
    pub(crate) fn is_behind(&self, files: &Calendar) -> bool {
        let (now, then) = (files.sources(), self.synced_files.sources());
        !now.map(|source| (&source.name, source.text())).eq(then.map(|source| (&source.name, source.text())))
    }
}
