use crossterm::event::{Event, KeyEventKind};

use crate::calendar::Calendar;
use crate::edit::month_file;
use crate::time::DateExt;
use crate::tui::app::{App, Effect};
use crate::tui::command::Command;
use crate::tui::cursor::Cursor;
use crate::tui::dialog::{Dialog, Page, PromptKind};
use crate::tui::direction::Direction::{self, Back, Forward};
use crate::tui::key::Key;
use crate::workspace::View;

const VIEWS: [View; 4] = [View::Agenda, View::Week, View::Month, View::Todos];
const NUDGE_SECONDS: i64 = 15 * 60;
const TODOS_PER_PAGE: usize = 10;

impl App {
    pub(crate) fn handle(&mut self, event: &Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press((*key).into()),
            Event::Mouse(mouse) => self.point(*mouse),
            Event::Paste(text) => self.paste(text),
            _ => {}
        }
    }

    fn press(&mut self, key: Key) {
        self.status = None;
        let command = self.keymap.command(key);
        match command {
            // These work everywhere, since no one types them as text.
            _ if key.is_control('c') && command.is_none_or(|command| command == Command::Quit) => {
                self.effects.push(Effect::Quit)
            }
            Some(command @ (Command::Suspend | Command::Redraw)) if !key.modifiers.is_empty() => {
                self.run(command)
            }
            _ if !self.dialogs.is_empty() => self.press_in_dialog(key, command),
            Some(command) => self.run(command),
            None => {}
        }
    }

    pub(crate) fn run(&mut self, command: Command) {
        if !matches!(command, Command::DayEarlier | Command::DayLater | Command::Earlier | Command::Later) {
            self.history.nudge_extent = None;
        }
        match command {
            Command::Agenda => self.show(View::Agenda),
            Command::Week => self.show(View::Week),
            Command::Month => self.show(View::Month),
            Command::Todos => self.show(View::Todos),
            Command::NextView => self.show(VIEWS[(self.view as usize + 1) % VIEWS.len()]),
            Command::PreviousView => self.show(VIEWS[(self.view as usize + VIEWS.len() - 1) % VIEWS.len()]),
            Command::Down => self.go_vertically(Forward),
            Command::Up => self.go_vertically(Back),
            Command::Left => self.go_by_days(-1),
            Command::Right => self.go_by_days(1),
            Command::Next => self
                .move_cursor(|cursor, view_model, view| cursor.step_across_days(Forward, view_model, view)),
            Command::Previous => {
                self.move_cursor(|cursor, view_model, view| cursor.step_across_days(Back, view_model, view))
            }
            Command::PageForward => self.turn_page(Forward),
            Command::PageBack => self.turn_page(Back),
            Command::Today => self.go_to_present(),
            Command::GoTo => self.ask(PromptKind::GoTo),
            Command::Open if self.view == View::Month => self.show(View::Agenda),
            Command::Open if self.selected().is_some() => self.dialogs.push(Dialog::Page(Page::Details, 0)),
            Command::Open => {}
            Command::Search => {
                // The index is ready by the time that the first letter is typed; if not, that letter builds it.
                let calendars: Vec<_> = self.workspace.calendars().cloned().collect();
                _ = std::thread::Builder::new()
                    .spawn(move || calendars.iter().for_each(Calendar::prepare_search));
                self.ask(PromptKind::Search { choice: 0 });
            }
            Command::Filter => self.ask(PromptKind::Filter),
            Command::Calendars => self.dialogs.push(Dialog::Calendars(self.target_member)),
            Command::Add => self.ask_to_write(PromptKind::Add),
            Command::Edit => self.open_form(true),
            Command::New => self.open_form(false),
            Command::Move => self.ask_about_selected(PromptKind::Move),
            Command::Copy => self.ask_about_selected(PromptKind::Copy),
            Command::DayEarlier => self.nudge(-1, 0),
            Command::DayLater => self.nudge(1, 0),
            Command::Earlier => self.nudge(0, -NUDGE_SECONDS),
            Command::Later => self.nudge(0, NUDGE_SECONDS),
            Command::Delete => self.delete_or_restore(),
            Command::Tick => self.toggle(),
            Command::Undo => self.travel(Back),
            Command::Redo => self.travel(Forward),
            Command::Editor => self.open_editor(),
            Command::Export => self.ask(PromptKind::Export(self.usual_export_path())),
            Command::Import => self.ask_to_write(PromptKind::Import(super::transfer::newest_download())),
            Command::Problems if self.problems.is_empty() && self.read_errors.is_empty() => {
                self.show_info("The files have no problems.")
            }
            Command::Problems => self.dialogs.push(Dialog::Problems(0)),
            Command::Snooze => self.snooze(),
            Command::Back => self.go_back(),
            Command::Help => self.dialogs.push(Dialog::Page(Page::Help, 0)),
            Command::Redraw => {
                self.reload();
                self.effects.push(Effect::Redraw);
            }
            Command::Suspend => self.effects.push(Effect::Suspend),
            Command::Quit => self.effects.push(Effect::Quit),
        }
    }

    pub(crate) fn show(&mut self, view: View) {
        let crosses_lists = (self.view == View::Todos) != (view == View::Todos);
        let selected = self.selected().map(|selected| selected.key()).filter(|_| crosses_lists);
        self.view = view;
        self.layout.forget_scrolling();
        self.move_cursor(|cursor, view_model, view| {
            let todo = selected
                .and_then(|key| key.find(view_model.calendars.iter().copied(), view_model.viewer))
                .filter(|_| view == View::Todos);
            if crosses_lists && !todo.is_some_and(|todo| cursor.go_to(&todo, view_model, view)) {
                *cursor = if view != View::Todos && cursor.day == view_model.today {
                    Cursor::on_today(view_model)
                } else {
                    Cursor::on(cursor.day)
                };
            }
        });
    }

    pub(crate) fn go_vertically(&mut self, direction: Direction) {
        match self.view {
            View::Month => self.go_by_days(7 * direction.sign()),
            View::Agenda => self
                .move_cursor(|cursor, view_model, view| cursor.step_across_days(direction, view_model, view)),
            View::Week | View::Todos => self.move_cursor(|cursor, view_model, view| {
                cursor.step_in_list(direction, view_model, view);
            }),
        }
    }

    fn go_by_days(&mut self, days: i64) {
        if self.view != View::Todos {
            self.move_cursor(|cursor, view_model, view| cursor.move_by_days(days, view_model, view));
        }
    }

    pub(crate) fn turn_page(&mut self, direction: Direction) {
        self.layout.forget_scrolling();
        self.move_cursor(|cursor, view_model, view| match view {
            View::Month => *cursor = Cursor::on(cursor.day.plus_months(direction.sign())),
            View::Todos if direction == Forward => cursor.row += TODOS_PER_PAGE,
            View::Todos => cursor.row = cursor.row.saturating_sub(TODOS_PER_PAGE),
            _ => cursor.move_by_days(7 * direction.sign(), view_model, view),
        });
    }

    fn go_back(&mut self) {
        if !self.alerts.is_empty() {
            self.alerts.remove(0);
        } else if self.filter.take().is_some() {
            self.visible_entries_changed();
        }
    }

    fn snooze(&mut self) {
        if !self.alerts.is_empty() {
            let (alert, pause) = (self.alerts.remove(0), self.settings.config.snooze);
            self.ringer.snooze(alert.key, self.now.plus(pause.nominal_seconds()));
            self.show_info(format!("{} will ring again in {pause}.", alert.title));
        }
    }

    /// At the override that last changed the occurrence, else at the entry, else in the day's month.
    fn open_editor(&mut self) {
        let store = &self.workspace.members[self.target_member].store;
        let place = match self.selected() {
            Some(selected) => {
                let overridden =
                    selected.original().and_then(|original| selected.item.overrides_of(original).next_back());
                let (source, span) = overridden
                    .map_or((selected.item.source(), selected.item.span), |(source, declared)| {
                        (source, declared.span)
                    });
                (source.path.clone(), source.line(span.start()))
            }
            None if store.is_read_only() => (store.path().to_owned(), 1),
            None if self.view == View::Todos => (store.path().join("todos.cal"), 1),
            None => (store.path().join(month_file(self.cursor.day).as_str()), 1),
        };
        self.effects.push(Effect::OpenEditor(place.0, place.1));
    }
}
