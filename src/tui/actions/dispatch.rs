//! Routes each input event to the open dialog or to a command. The entry point is [`App::handle`], and
//! [`App::run`] says what each command does.

use crossterm::event::{Event, KeyEventKind};

use crate::calendar::Calendar;
use crate::edit::month_file;
use crate::schedule::Occurrence;
use crate::store::Stack;
use crate::tui::app::{App, Effect};
use crate::tui::command::Command;
use crate::tui::dialog::{Dialog, LinkAction, Page, PromptKind};
use crate::tui::direction::Direction::{Back, Forward};
use crate::tui::key::Key;
use crate::workspace::View;

const NUDGE_SECONDS: i64 = 15 * 60;

impl App {
    pub(crate) fn handle(&mut self, event: &Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.handle_key((*key).into()),
            Event::Mouse(mouse) => self.handle_mouse(*mouse),
            Event::Paste(text) => self.handle_paste(text),
            _ => {}
        }
    }

    fn handle_key(&mut self, key: Key) {
        if self.answer_undo_question(key) {
            return;
        }
        self.status = None;
        match self.keymap.command(key) {
            // These keys work in dialogs too, because they cannot be meant as text.
            None | Some(Command::Quit) if key.is_control('c') => self.interrupt(),
            Some(command @ (Command::Suspend | Command::Redraw)) if !key.modifiers.is_empty() => {
                self.run(command)
            }
            _ if !self.dialogs.is_empty() => self.handle_dialog_key(key),
            Some(command) => self.run(command),
            None => {}
        }
    }

    pub(super) fn run(&mut self, command: Command) {
        let is_nudge =
            matches!(command, Command::DayEarlier | Command::DayLater | Command::Earlier | Command::Later);
        if !matches!(command, Command::Undo | Command::Redo) {
            self.history.refused = None;
        }
        if !is_nudge {
            self.last_nudge = None;
        }
        if let Some(title) = self.take_just_lost_selection()
            && command == Command::Delete
        {
            return self.show_info(format!(
                "Nothing deleted: “{title}” has just been removed or changed elsewhere."
            ));
        }
        if let Some(refusal) = self.feed_refusal(command) {
            return self.show_error(refusal);
        }
        match command {
            Command::Agenda => self.switch_view(View::Agenda),
            Command::Week => self.switch_view(View::Week),
            Command::Month => self.switch_view(View::Month),
            Command::Todos => self.switch_view(View::Todos),
            Command::NextView => self.cycle_view(Forward),
            Command::PreviousView => self.cycle_view(Back),
            Command::Down => self.go_vertically(Forward),
            Command::Up => self.go_vertically(Back),
            Command::Left => self.go_by_days(-1),
            Command::Right => self.go_by_days(1),
            Command::Next => self.go_to_adjacent_occurrence(Forward),
            Command::Previous => self.go_to_adjacent_occurrence(Back),
            Command::PageForward => self.turn_page(Forward),
            Command::PageBack => self.turn_page(Back),
            Command::Today => self.go_to_today(),
            Command::GoTo => self.open_prompt(PromptKind::GoTo),
            Command::Open => self.open_selection(),
            Command::Guests => self.toggle_guests(),
            Command::Bookkeeping => self.toggle_bookkeeping(),
            Command::OpenLink => self.use_main_link(LinkAction::Open),
            Command::Links => self.open_link_chooser(LinkAction::Open),
            Command::CopyLink => self.use_main_link(LinkAction::Copy),
            Command::Search => self.open_search(),
            Command::Filter => self.open_prompt(PromptKind::Filter),
            Command::Calendars => self.dialogs.push(Dialog::Calendars { selected: self.target_member }),
            Command::Add => self.open_prompt_if_writable(PromptKind::Add),
            Command::Edit => self.open_edit_form(),
            Command::New => self.open_new_form(),
            Command::Move => self.open_move_prompt(),
            Command::Copy => self.open_copy_prompt(),
            Command::DayEarlier => self.nudge(-1, 0),
            Command::DayLater => self.nudge(1, 0),
            Command::Earlier => self.nudge(0, -NUDGE_SECONDS),
            Command::Later => self.nudge(0, NUDGE_SECONDS),
            Command::Delete => self.delete_or_restore(),
            Command::Tick => self.toggle_done_or_cancelled(),
            Command::Reply => self.open_reply_dialog(),
            Command::Undo => self.undo_or_redo(Stack::Undo),
            Command::Redo => self.undo_or_redo(Stack::Redo),
            Command::Editor => self.open_editor(),
            Command::Export => self.open_export_prompt(),
            Command::Import => self.open_import_prompt(),
            Command::Problems if self.problem_count() == 0 => self.show_info("The files have no problems."),
            Command::Problems => self.dialogs.push(Dialog::Problems { selected: 0 }),
            Command::Sync => self.sync_now(),
            Command::SyncStatus => self.open_sync_dialog(),
            Command::Snooze => self.snooze(),
            Command::Back => self.dismiss_alert_or_clear_filter(),
            Command::Help => self.dialogs.push(Dialog::Page { page: Page::Help, scroll: 0 }),
            Command::Redraw => {
                self.reload();
                self.effects.push(Effect::Redraw);
            }
            Command::Suspend => self.effects.push(Effect::Suspend),
            Command::Quit => self.effects.push(Effect::Quit),
        }
    }

    /// Opens the selected day of the month in the agenda, or in other views the selected occurrence's
    /// details.
    fn open_selection(&mut self) {
        if self.view == View::Month {
            self.switch_view(View::Agenda);
        } else {
            self.show_details();
        }
    }

    fn open_search(&mut self) {
        // A thread builds the search index while the user reaches for the first letter. If the thread cannot
        // start, the first search builds the index.
        let calendars: Vec<_> = self.workspace.calendars().cloned().collect();
        let _ =
            std::thread::Builder::new().spawn(move || calendars.iter().for_each(Calendar::prepare_search));
        self.open_prompt(PromptKind::Search { selected: 0 });
    }

    fn dismiss_alert_or_clear_filter(&mut self) {
        if self.dismiss_alert().is_none() && self.filter.is_some() {
            self.filter = None;
            self.visible_entries_changed();
        }
    }

    fn snooze(&mut self) {
        let Some(alert) = self.dismiss_alert() else { return };
        let delay = self.settings.config.snooze;
        self.alarm_scheduler.snooze(&alert, self.now.plus(delay.nominal_seconds()));
        self.show_info(format!("{} will ring again in {delay}.", alert.title));
    }

    /// Opens the editor at the selected occurrence, or else at the file that a new entry would go to.
    fn open_editor(&mut self) {
        let store = &self.target().store;
        let at_top_of = |path| Effect::OpenEditor { path, line: 1 };
        let effect = match self.selected() {
            Some(selected) => open_editor_at(&selected),
            None if store.is_read_only() => at_top_of(store.path().to_owned()),
            None if self.view == View::Todos => at_top_of(store.path().join("todos.cal")),
            None => at_top_of(store.path().join(month_file(self.cursor.day).as_str())),
        };
        self.effects.push(effect);
    }
}

/// Points at the last override that changes the occurrence, or at its entry if there is none.
fn open_editor_at(occurrence: &Occurrence<'_>) -> Effect {
    let last_override =
        occurrence.original().and_then(|original| occurrence.entry_ref.overrides_of(original).next_back());
    let (source, span) = match last_override {
        Some((source, declaration)) => (source, declaration.span),
        None => (occurrence.entry_ref.source(), occurrence.entry_ref.span),
    };
    Effect::OpenEditor { path: source.path.clone(), line: source.line(span.start()) }
}
