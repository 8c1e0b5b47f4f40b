//! Keys, pastes and clicks while a dialog is open. The entry point is [`App::handle_dialog_key`].
//!
//! Prompts and the form have files of their own. The simpler dialogs are handled here.

use crossterm::event::KeyCode;

use crate::tui::app::{App, Effect};
use crate::tui::command::{Command, CommandGroup};
use crate::tui::dialog::{Dialog, LinkChooser, Page, Prompt, PromptKind};
use crate::tui::direction::Direction;
use crate::tui::edit_request::SeriesScope;
use crate::tui::key::Key;

const ROWS_PER_PAGE: usize = 10;

impl App {
    pub(super) fn handle_dialog_key(&mut self, key: Key) {
        if key.code == KeyCode::Esc {
            return match self.dialogs.last() {
                Some(Dialog::Form(form)) if form.has_typing() => {
                    self.dialogs.push(Dialog::Discard { is_quitting: false })
                }
                _ => self.close_dialog(),
            };
        }
        match self.dialogs.last() {
            Some(Dialog::Prompt(_)) => self.handle_prompt_key(key),
            Some(Dialog::Form(_)) => self.handle_form_key(key),
            Some(Dialog::Scope(_)) => self.handle_scope_key(key),
            Some(&Dialog::Discard { is_quitting }) => self.handle_discard_key(key, is_quitting),
            Some(Dialog::Archive(_)) => self.handle_archive_key(key),
            Some(Dialog::Reply(_)) => self.handle_reply_key(key),
            Some(Dialog::Page { .. } | Dialog::Calendars { .. }) => self.handle_list_key(key),
            Some(Dialog::Problems { .. }) => {
                let is_handled = self.handle_conflict_key(key);
                if !is_handled {
                    self.handle_list_key(key);
                }
            }
            Some(Dialog::Links(_)) => {
                let is_handled = self.handle_link_key(key);
                if !is_handled {
                    self.handle_list_key(key);
                }
            }
            Some(Dialog::Sync(_)) => {
                let is_handled = self.handle_sync_key(key);
                if !is_handled {
                    self.handle_list_key(key);
                }
            }
            None => {}
        }
    }

    pub(super) fn handle_paste(&mut self, text: &str) {
        match self.dialogs.last_mut() {
            Some(Dialog::Prompt(prompt)) => prompt.input.insert_as_one_line(text),
            Some(Dialog::Reply(dialog)) if dialog.is_typing_comment => {
                dialog.comment.insert_as_one_line(text)
            }
            Some(Dialog::Form(form)) => {
                if let Some(field) = form.focused_field() {
                    field.insert(text);
                }
            }
            _ => return,
        }
        self.refresh_preview();
    }

    fn close_dialog(&mut self) {
        self.dialogs.pop();
    }

    /// Quits, unless that would lose what is typed in the form. Then it asks, and the second time it quits.
    pub(super) fn interrupt(&mut self) {
        let has_typing = matches!(self.dialogs.first(), Some(Dialog::Form(form)) if form.has_typing());
        if !has_typing || matches!(self.dialogs.last(), Some(Dialog::Discard { is_quitting: true })) {
            return self.effects.push(Effect::Quit);
        }
        self.dialogs.truncate(1);
        self.dialogs.push(Dialog::Discard { is_quitting: true });
    }

    fn handle_discard_key(&mut self, key: Key, is_quitting: bool) {
        match key.code {
            KeyCode::Char('y') if is_quitting => self.effects.push(Effect::Quit),
            KeyCode::Char('y') => self.dialogs.clear(),
            KeyCode::Char('n') => self.close_dialog(),
            _ => {}
        }
    }

    fn handle_scope_key(&mut self, key: Key) {
        let Some(Dialog::Scope(request)) = self.dialogs.last() else { return };
        let scope = match key.code {
            KeyCode::Enter => request.default_scope(),
            KeyCode::Char('o' | 't') => SeriesScope::ThisOne,
            KeyCode::Char('f') => SeriesScope::ThisAndFollowing,
            KeyCode::Char('a') => SeriesScope::All,
            KeyCode::Char('q') => return self.close_dialog(),
            _ => return,
        };
        if request.scopes().contains(&scope) {
            self.write_edit(&request.clone(), scope);
        }
    }

    fn handle_archive_key(&mut self, key: Key) {
        let Some(Dialog::Archive(picker)) = self.dialogs.last_mut() else { return };
        if let Some(row) = key.numbered_row() {
            return picker.toggle(row);
        }
        match key.code {
            KeyCode::Char(' ') => picker.toggle(picker.selected),
            KeyCode::Char('a') => picker.toggle_all(),
            KeyCode::Enter => {
                if let Some(Dialog::Archive(picker)) = self.dialogs.pop() {
                    let path = picker.path.clone();
                    self.import_documents(&path, picker.into_chosen_documents());
                }
            }
            _ => self.handle_list_key(key),
        }
    }

    /// Handles a dialog in which nothing is typed. The keys that move in the views scroll it.
    fn handle_list_key(&mut self, key: Key) {
        let Some(dialog) = self.dialogs.last() else { return };
        match (dialog, self.keymap.command(key)) {
            (_, Some(Command::Down | Command::Next)) => self.scroll_dialog(Direction::Forward, 1),
            (_, Some(Command::Up | Command::Previous)) => self.scroll_dialog(Direction::Back, 1),
            (_, Some(Command::PageForward)) => self.scroll_dialog(Direction::Forward, ROWS_PER_PAGE),
            (_, Some(Command::PageBack)) => self.scroll_dialog(Direction::Back, ROWS_PER_PAGE),
            (&Dialog::Calendars { selected }, Some(Command::Tick | Command::Open)) => {
                self.toggle_shown(selected)
            }
            (&Dialog::Calendars { selected }, _) if key.code == KeyCode::Char('w') => {
                self.set_target_member(selected)
            }
            (Dialog::Calendars { .. }, _) if let Some(row) = key.numbered_row() => {
                self.choose_dialog_row(row)
            }
            (&Dialog::Problems { selected }, Some(Command::Open | Command::Editor)) => {
                if let Some(problem) = self.problem_in_row(selected) {
                    self.effects
                        .push(Effect::OpenEditor { path: problem.source.path.clone(), line: problem.line() });
                }
            }
            (Dialog::Page { page: Page::Details, .. }, Some(command))
                if command.info().group == CommandGroup::Changing =>
            {
                self.close_dialog();
                self.run(command);
            }
            (
                Dialog::Page { page: Page::Details, .. },
                Some(
                    command @ (Command::Guests
                    | Command::Bookkeeping
                    | Command::OpenLink
                    | Command::Links
                    | Command::CopyLink),
                ),
            ) => self.run(command),
            (Dialog::Links(_), Some(Command::Links)) => self.close_dialog(),
            (_, Some(Command::Quit | Command::Back)) => self.close_dialog(),
            // The keys that open these dialogs also close them.
            (_, Some(Command::Open | Command::Help | Command::Problems | Command::Calendars)) => {
                self.close_dialog()
            }
            _ => {}
        }
    }

    /// Scrolls the open page, or moves the selection of the open list, and stops at either end.
    pub(super) fn scroll_dialog(&mut self, direction: Direction, rows: usize) {
        let problem_count = self.problem_count();
        let (position, position_count) = match self.dialogs.last_mut() {
            Some(Dialog::Page { scroll, .. }) => (scroll, self.layout.max_page_scroll + 1),
            Some(Dialog::Problems { selected }) => (selected, problem_count),
            Some(Dialog::Calendars { selected }) => (selected, self.workspace.members.len()),
            Some(Dialog::Sync(dialog)) => {
                dialog.scroll = 0;
                (&mut dialog.selected, dialog.rows.len())
            }
            Some(Dialog::Links(chooser)) => (&mut chooser.selected, chooser.links.len()),
            Some(Dialog::Archive(picker)) => (&mut picker.selected, picker.rows.len()),
            Some(Dialog::Prompt(Prompt { kind: PromptKind::Search { selected }, preview, .. })) => {
                (selected, preview.search_results.len())
            }
            _ => return,
        };
        // The position may start beyond the end, if the list has shrunk or the window has grown.
        let last = position_count.saturating_sub(1);
        for _ in 0..rows {
            *position = match direction {
                Direction::Forward => (*position + 1).min(last),
                Direction::Back => position.saturating_sub(1).min(last),
            };
        }
    }

    /// Acts on a row of the open dialog, which the user has clicked or chosen by its number.
    pub(super) fn choose_dialog_row(&mut self, row: usize) {
        match self.dialogs.last_mut() {
            Some(Dialog::Problems { selected }) => *selected = row,
            Some(&mut Dialog::Links(LinkChooser { action, .. })) => self.choose_link(row, action),
            Some(Dialog::Archive(picker)) => picker.toggle(row),
            Some(Dialog::Sync(dialog)) => (dialog.selected, dialog.scroll) = (row, 0),
            Some(Dialog::Form(form)) => form.focused_row = row.min(form.fields.len()),
            Some(Dialog::Prompt(Prompt { kind: PromptKind::Search { selected }, .. })) => {
                *selected = row;
                self.submit_prompt();
            }
            Some(Dialog::Calendars { selected }) if row < self.workspace.members.len() => {
                *selected = row;
                self.toggle_shown(row);
            }
            _ => {}
        }
    }

    pub(super) fn toggle_shown(&mut self, member: usize) {
        let member = &mut self.workspace.members[member];
        member.is_shown = !member.is_shown;
        self.visible_entries_changed();
    }

    fn set_target_member(&mut self, member: usize) {
        match self.workspace.members[member].store.require_writable() {
            Ok(()) => self.target_member = member,
            Err(error) => self.show_error(error),
        }
    }
}
