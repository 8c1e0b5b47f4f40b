use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};

use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::cursor::Cursor;
use crate::tui::direction::Direction;
use crate::tui::draw::ClickTarget;
use crate::workspace::View;

impl App {
    pub(super) fn point(&mut self, mouse: MouseEvent) {
        let direction = match mouse.kind {
            MouseEventKind::ScrollDown => Direction::Forward,
            MouseEventKind::ScrollUp => Direction::Back,
            MouseEventKind::Down(MouseButton::Left) => return self.click(mouse.column, mouse.row),
            _ => return,
        };
        match self.view {
            _ if !self.dialogs.is_empty() => self.scroll_dialog(direction),
            View::Week => self.layout.scroll_hours(direction.sign()),
            _ => self.go_vertically(direction),
        }
    }

    fn click(&mut self, column: u16, row: u16) {
        match self.layout.spot_at(column, row) {
            Some(ClickTarget::Choice(index)) => self.choose_in_dialog(index),
            _ if !self.dialogs.is_empty() => {}
            Some(ClickTarget::Command(command)) => self.run(command),
            Some(ClickTarget::Calendar(member)) => self.toggle_calendar(member),
            Some(ClickTarget::Day(day)) if self.view != View::Todos => {
                self.move_cursor(|cursor, _, _| *cursor = Cursor::on(day))
            }
            Some(ClickTarget::Entry(day, row)) if (day, row) == (self.cursor.day, self.cursor.row) => {
                self.run(Command::Open)
            }
            Some(ClickTarget::Entry(day, row)) => {
                self.move_cursor(|cursor, _, _| (cursor.day, cursor.row) = (day, row))
            }
            _ => {}
        }
    }
}
