//! Choosing among the calendars of a ZIP archive that is to be imported.

use std::path::PathBuf;

use crossterm::event::KeyCode;

use super::Dialog;
use crate::interchange::PackedCalendar;
use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::key::Key;

#[derive(Debug)]
pub(crate) struct ArchiveChoice {
    path: PathBuf,
    /// Each with whether it is ticked.
    pub(crate) calendars: Vec<(PackedCalendar, bool)>,
    pub(crate) selected: usize,
}

impl ArchiveChoice {
    pub(crate) fn new(path: PathBuf, calendars: Vec<PackedCalendar>) -> Self {
        Self {
            path,
            calendars: calendars.into_iter().map(|calendar| (calendar, false)).collect(),
            selected: 0,
        }
    }

    pub(super) fn toggle(&mut self, index: usize) {
        if let Some((_, is_ticked)) = self.calendars.get_mut(index) {
            *is_ticked ^= true;
            self.selected = index;
        }
    }

    fn toggle_all(&mut self) {
        let are_all_ticked = self.calendars.iter().all(|&(_, is_ticked)| is_ticked);
        self.calendars.iter_mut().for_each(|(_, is_ticked)| *is_ticked = !are_all_ticked);
    }
}

impl App {
    pub(super) fn press_in_archive(&mut self, key: Key, command: Option<Command>) {
        let Some(Dialog::Archive(choice)) = self.dialogs.last_mut() else { return };
        match key.code {
            KeyCode::Char(' ') => choice.toggle(choice.selected),
            _ if let Some(row) = key.numbered_row() => choice.toggle(row),
            KeyCode::Char('a') => choice.toggle_all(),
            KeyCode::Enter => self.import_chosen(),
            _ => self.press_in_list(key, command),
        }
    }

    /// The ticked ones, or else the selected one.
    fn import_chosen(&mut self) {
        let Some(Dialog::Archive(mut choice)) = self.dialogs.pop() else { return };
        if choice.calendars.iter().all(|&(_, is_ticked)| !is_ticked) {
            choice.toggle(choice.selected);
        }
        let ticked = choice.calendars.into_iter().filter(|&(_, is_ticked)| is_ticked);
        self.import_documents(&choice.path, ticked.flat_map(|(calendar, _)| calendar.documents).collect());
    }
}
