//! Keys and clicks while a dialog is open.

use crossterm::event::KeyCode;

use super::{Dialog, Page};
use crate::tui::actions::SeriesScope;
use crate::tui::app::{App, Effect};
use crate::tui::command::{Command, CommandGroup};
use crate::tui::direction::Direction;
use crate::tui::key::Key;

const LINES_PER_PAGE: usize = 10;

impl App {
    pub(crate) fn press_in_dialog(&mut self, key: Key, command: Option<Command>) {
        match self.dialogs.last() {
            _ if key.code == KeyCode::Esc => drop(self.dialogs.pop()),
            Some(Dialog::Prompt(_)) => self.press_in_prompt(key),
            Some(Dialog::Form(_)) => self.press_in_form(key),
            Some(Dialog::Scope(_)) => self.answer_extent(key),
            Some(Dialog::Archive(_)) => self.press_in_archive(key, command),
            _ => self.press_in_list(key, command),
        }
    }

    pub(crate) fn paste(&mut self, text: &str) {
        match self.dialogs.last_mut() {
            Some(Dialog::Prompt(prompt)) => prompt.input.insert(text, false),
            Some(Dialog::Form(form)) => form.paste(text),
            _ => return,
        }
        self.refresh_dialog();
    }

    /// Brings the preview up to date with what is typed and what is in the files.
    pub(crate) fn refresh_dialog(&mut self) {
        let preview = match self.dialogs.last() {
            Some(Dialog::Prompt(prompt)) => Some(self.preview(prompt)),
            _ => None,
        };
        match (self.dialogs.last_mut(), preview) {
            (Some(Dialog::Prompt(prompt)), Some(preview)) => prompt.preview = preview,
            (Some(Dialog::Form(form)), _) => form.is_preview_stale = true,
            _ => {}
        }
    }

    fn answer_extent(&mut self, key: Key) {
        let Some(Dialog::Scope(request)) = self.dialogs.last() else { return };
        let extent = match key.code {
            KeyCode::Enter => request.extents().first().copied(),
            KeyCode::Char('o' | 't') => Some(SeriesScope::One),
            KeyCode::Char('f') => Some(SeriesScope::Following),
            KeyCode::Char('a') => Some(SeriesScope::All),
            KeyCode::Char('q') => return drop(self.dialogs.pop()),
            _ => None,
        };
        if let Some(extent) = extent.filter(|extent| request.extents().contains(extent)) {
            self.carry_out(&request.clone(), extent);
        }
    }

    pub(super) fn press_in_list(&mut self, key: Key, command: Option<Command>) {
        match (self.dialogs.last(), command) {
            (_, Some(Command::Down | Command::Next)) => self.scroll_dialog(Direction::Forward),
            (_, Some(Command::Up | Command::Previous)) => self.scroll_dialog(Direction::Back),
            (_, Some(Command::PageForward)) => {
                (0..LINES_PER_PAGE).for_each(|_| self.scroll_dialog(Direction::Forward))
            }
            (_, Some(Command::PageBack)) => {
                (0..LINES_PER_PAGE).for_each(|_| self.scroll_dialog(Direction::Back))
            }
            (Some(&Dialog::Calendars(member)), Some(Command::Tick | Command::Open)) => {
                self.toggle_calendar(member)
            }
            (Some(&Dialog::Calendars(member)), _) if key.code == KeyCode::Char('w') => self.write_to(member),
            (Some(Dialog::Calendars(_)), _) if let KeyCode::Char(digit @ '1'..='9') = key.code => {
                self.choose_in_dialog(digit as usize - '1' as usize)
            }
            (Some(&Dialog::Problems(index)), Some(Command::Open | Command::Editor)) => {
                let problem =
                    index.checked_sub(self.read_errors.len()).and_then(|index| self.problems.get(index));
                self.effects.extend(
                    problem.map(|problem| Effect::OpenEditor(problem.source.path.clone(), problem.line())),
                );
            }
            (Some(Dialog::Page(Page::Details, _)), Some(command))
                if command.info().group == CommandGroup::Changing =>
            {
                self.dialogs.pop();
                self.run(command);
            }
            (
                _,
                Some(
                    Command::Quit
                    | Command::Back
                    | Command::Open
                    | Command::Help
                    | Command::Problems
                    | Command::Calendars,
                ),
            ) => drop(self.dialogs.pop()),
            _ => {}
        }
    }

    pub(crate) fn scroll_dialog(&mut self, direction: Direction) {
        let (problems, members, max_scroll) = (
            self.problems.len() + self.read_errors.len(),
            self.workspace.members.len(),
            self.layout.max_scroll,
        );
        let (position, count) = match self.dialogs.last_mut() {
            Some(Dialog::Page(_, scroll)) => (scroll, max_scroll + 1),
            Some(Dialog::Problems(index)) => (index, problems),
            Some(Dialog::Calendars(index)) => (index, members),
            Some(Dialog::Archive(choice)) => (&mut choice.selected, choice.calendars.len()),
            Some(Dialog::Prompt(super::Prompt {
                kind: super::PromptKind::Search { choice },
                preview,
                ..
            })) => (choice, preview.hits.len()),
            _ => return,
        };
        *position = if direction == Direction::Forward { *position + 1 } else { position.saturating_sub(1) }
            .min(count.saturating_sub(1));
    }

    /// A click on one of the dialog's rows.
    pub(crate) fn choose_in_dialog(&mut self, index: usize) {
        match self.dialogs.last_mut() {
            Some(Dialog::Problems(selected)) => *selected = index,
            Some(Dialog::Archive(choice)) => choice.toggle(index),
            Some(Dialog::Form(form)) => form.focus = index.min(form.fields.len()),
            Some(Dialog::Prompt(super::Prompt { kind: super::PromptKind::Search { choice }, .. })) => {
                *choice = index;
                self.submit_prompt();
            }
            Some(Dialog::Calendars(selected)) if index < self.workspace.members.len() => {
                *selected = index;
                self.toggle_calendar(index);
            }
            _ => {}
        }
    }

    pub(crate) fn toggle_calendar(&mut self, member: usize) {
        self.workspace.members[member].is_shown ^= true;
        self.visible_entries_changed();
    }

    fn write_to(&mut self, member: usize) {
        match self.workspace.members[member].store.require_writable() {
            Ok(()) => self.target_member = member,
            Err(error) => self.show_error(error),
        }
    }

    /// The writable calendar after this one, round and round.
    pub(crate) fn next_writable(&self, member: usize, direction: Direction) -> usize {
        let count = self.workspace.members.len();
        let mut others = (1..count)
            .map(|step| (member + if direction == Direction::Forward { step } else { count - step }) % count);
        others.find(|&other| !self.workspace.members[other].store.is_read_only()).unwrap_or(member)
    }
}
