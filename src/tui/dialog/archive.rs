//! The dialog for choosing which calendars of a ZIP archive to import.

use std::path::PathBuf;

use crate::interchange::{Document, PackedCalendar};

#[derive(Debug)]
pub(crate) struct ArchiveRow {
    pub(crate) calendar: PackedCalendar,
    pub(crate) is_ticked: bool,
}

#[derive(Debug)]
pub(crate) struct ArchivePicker {
    pub(crate) path: PathBuf,
    pub(crate) rows: Vec<ArchiveRow>,
    pub(crate) selected: usize,
}

impl ArchivePicker {
    pub(crate) fn new(path: PathBuf, calendars: Vec<PackedCalendar>) -> Self {
        let rows = calendars.into_iter().map(|calendar| ArchiveRow { calendar, is_ticked: false }).collect();
        Self { path, rows, selected: 0 }
    }

    /// Selects the row, and ticks or unticks it.
    pub(crate) fn toggle(&mut self, index: usize) {
        if let Some(row) = self.rows.get_mut(index) {
            row.is_ticked = !row.is_ticked;
            self.selected = index;
        }
    }

    /// Ticks all rows, or unticks them if all are ticked.
    pub(crate) fn toggle_all(&mut self) {
        let are_all_ticked = self.rows.iter().all(|row| row.is_ticked);
        for row in &mut self.rows {
            row.is_ticked = !are_all_ticked;
        }
    }

    /// The documents of the ticked calendars, or of the selected one if none is ticked.
    pub(crate) fn into_chosen_documents(mut self) -> Vec<Document> {
        if !self.rows.iter().any(|row| row.is_ticked) {
            self.toggle(self.selected);
        }
        self.rows.into_iter().filter(|row| row.is_ticked).flat_map(|row| row.calendar.documents).collect()
    }
}
