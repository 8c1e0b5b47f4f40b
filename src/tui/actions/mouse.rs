//! Clicks and the scroll wheel. A click is looked up among the targets that the last frame recorded.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};

use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::cursor::Cursor;
use crate::tui::direction::Direction;
use crate::tui::draw::ClickTarget;
use crate::workspace::View;

impl App {
    pub(super) fn handle_mouse(&mut self, mouse: MouseEvent) {
        match mouse.kind {
            MouseEventKind::ScrollDown => self.scroll(Direction::Forward),
            MouseEventKind::ScrollUp => self.scroll(Direction::Back),
            MouseEventKind::Down(MouseButton::Left) => {
                if let Some(target) = self.layout.spot_at(mouse.column, mouse.row) {
                    self.click(target);
                }
            }
            _ => {}
        }
    }

    fn scroll(&mut self, direction: Direction) {
        if !self.dialogs.is_empty() {
            self.scroll_dialog(direction, 1);
        } else if self.view == View::Week {
            self.layout.scroll_hours(direction.sign());
        } else {
            self.go_vertically(direction);
        }
    }

    fn click(&mut self, target: ClickTarget) {
        match target {
            ClickTarget::Choice(row) => self.choose_dialog_row(row),
            // While a dialog is open, nothing behind it reacts.
            _ if !self.dialogs.is_empty() => {}
            ClickTarget::Command(command) => self.run(command),
            ClickTarget::Calendar(member) => self.toggle_shown(member),
            ClickTarget::Day(_) if self.view == View::Todos => {}
            ClickTarget::Day(day) => self.move_cursor(|cursor, _, _| *cursor = Cursor::on(day)),
            ClickTarget::Entry(day, row) if (day, row) == (self.cursor.day, self.cursor.row) => {
                self.run(Command::Open)
            }
            ClickTarget::Entry(day, row) => self.move_cursor(|cursor, _, _| {
                cursor.day = day;
                cursor.row = row;
            }),
        }
    }
}
