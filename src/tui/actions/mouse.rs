//! Clicks and the scroll wheel. A click is looked up among the targets that the last frame recorded.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};

use crate::tui::app::App;
use crate::tui::command::Command;
use crate::tui::cursor::Cursor;
use crate::tui::direction::Direction;
use crate::tui::frame_layout::ClickTarget;
use crate::workspace::View;

impl App {
    pub(super) fn handle_mouse(&mut self, mouse: MouseEvent) {
        match mouse.kind {
            MouseEventKind::ScrollDown => self.scroll(Direction::Forward),
            MouseEventKind::ScrollUp => self.scroll(Direction::Back),
            MouseEventKind::Down(MouseButton::Left) => {
                if let Some(target) = self.layout.target_at(mouse.column, mouse.row) {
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
            self.layout.scroll_week_by_hours(direction.sign());
        } else {
            self.go_vertically(direction);
        }
    }

    fn click(&mut self, target: ClickTarget) {
        match target {
            ClickTarget::DialogRow(row) => self.choose_dialog_row(row),
            // While a dialog is open, nothing behind it reacts.
            _ if !self.dialogs.is_empty() => {}
            ClickTarget::Command(command) => self.run(command),
            ClickTarget::OpenCalendar(member) => self.toggle_shown(member),
            ClickTarget::Day(_) if self.view == View::Todos => {}
            ClickTarget::Day(day) => self.move_cursor(|cursor, _, _| *cursor = Cursor::on(day)),
            ClickTarget::Occurrence(position) if position == self.cursor.position() => {
                self.run(Command::Open)
            }
            ClickTarget::Occurrence(position) => self.move_cursor(|cursor, _, _| {
                cursor.day = position.day;
                cursor.row = position.row;
            }),
        }
    }
}
