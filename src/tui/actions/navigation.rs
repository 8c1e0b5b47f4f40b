//! The commands that switch the view or move the cursor.

use chrono::NaiveDate;

use crate::schedule::OccurrenceKey;
use crate::time::DateExt;
use crate::tui::app::App;
use crate::tui::cursor::Cursor;
use crate::tui::direction::Direction;
use crate::workspace::View;

const TODOS_PER_PAGE: usize = 10;

impl App {
    pub(super) fn cycle_view(&mut self, direction: Direction) {
        let (previous, next) = match self.view {
            View::Agenda => (View::Todos, View::Week),
            View::Week => (View::Agenda, View::Month),
            View::Month => (View::Week, View::Todos),
            View::Todos => (View::Month, View::Agenda),
        };
        self.switch_view(if direction == Direction::Forward { next } else { previous });
    }

    /// The agenda, week and month share the cursor as it is. The todo view has another list, so the row is
    /// chosen anew on the way in and out of it.
    pub(super) fn switch_view(&mut self, view: View) {
        let enters_todos = self.view != View::Todos && view == View::Todos;
        let leaves_todos = self.view == View::Todos && view != View::Todos;
        let selected = self.selected().map(|selected| selected.key());
        self.view = view;
        self.layout.forget_scrolling();
        self.move_cursor(|cursor, view_model, view| {
            if enters_todos {
                // The first row is what is most overdue. A todo that the user has gone to stays selected.
                cursor.row = 0;
                let has_overdue =
                    view_model.todos().first().is_some_and(|first| view_model.is_overdue(first));
                let selected = selected.filter(|_| !has_overdue || cursor.day != view_model.today);
                if let Some(occurrence) = selected.and_then(|key| view_model.find(&key)) {
                    cursor.go_to(&occurrence, view_model, view);
                }
            } else if leaves_todos && cursor.day == view_model.today {
                *cursor = Cursor::on_today(view_model);
            } else if leaves_todos {
                cursor.row = 0;
            }
        });
    }

    pub(super) fn go_vertically(&mut self, direction: Direction) {
        match self.view {
            View::Agenda => self.go_to_adjacent_occurrence(direction),
            View::Month => self.go_by_days(7 * direction.sign()),
            View::Week | View::Todos => self.move_cursor(|cursor, view_model, view| {
                cursor.step_in_list(direction, view_model, view);
            }),
        }
    }

    pub(super) fn go_to_adjacent_occurrence(&mut self, direction: Direction) {
        self.move_cursor(|cursor, view_model, view| cursor.step_across_days(direction, view_model, view));
    }

    pub(super) fn go_by_days(&mut self, days: i64) {
        if self.view != View::Todos {
            self.move_cursor(|cursor, view_model, view| cursor.move_by_days(days, view_model, view));
        }
    }

    pub(super) fn turn_page(&mut self, direction: Direction) {
        self.layout.forget_scrolling();
        self.move_cursor(|cursor, view_model, view| match view {
            View::Agenda | View::Week => cursor.move_by_days(7 * direction.sign(), view_model, view),
            View::Month => *cursor = Cursor::on(cursor.day.plus_months(direction.sign())),
            View::Todos if direction == Direction::Forward => cursor.row += TODOS_PER_PAGE,
            View::Todos => cursor.row = cursor.row.saturating_sub(TODOS_PER_PAGE),
        });
    }

    /// Leaves the todo view, which shows no days.
    pub(super) fn go_to_day(&mut self, day: NaiveDate) {
        if self.view == View::Todos {
            self.view = View::Agenda;
        }
        self.layout.forget_scrolling();
        self.move_cursor(|cursor, _, _| *cursor = Cursor::on(day));
    }

    /// Moves the cursor to the occurrence, in another view if this one cannot show it. Returns false if the
    /// occurrence is hidden or no longer exists.
    pub(super) fn select(&mut self, key: &OccurrenceKey) -> bool {
        if let Some(occurrence) = self.find(key) {
            if occurrence.time.first_day().is_none() {
                self.view = View::Todos;
            } else if !occurrence.is_todo() && self.view == View::Todos {
                self.view = View::Agenda;
            }
        }
        let mut is_selected = false;
        self.move_cursor(|cursor, view_model, view| {
            if let Some(occurrence) = view_model.find(key) {
                is_selected = cursor.go_to(&occurrence, view_model, view);
            }
        });
        is_selected
    }
}
