//! The todo view: one list of all todos, under headings that say when they are due.

use super::canvas::Canvas;
use super::entry_line::{EntryLine, list_indent};
use super::text::Text;
use crate::schedule::Occurrence;
use crate::time::DateExt;
use crate::tui::area::{Area, scroll_to_show, to_usize};
use crate::tui::command::Command;
use crate::tui::cursor::ListPosition;
use crate::tui::frame_layout::ClickTarget;
use crate::tui::theme::Theme;

const MIN_HEIGHT_FOR_GAPS: i32 = 13;

#[derive(Clone, Copy, PartialEq, Eq)]
enum TodoGroup {
    Overdue,
    Today,
    NextSevenDays,
    Later,
    Undated,
    Finished,
}

impl TodoGroup {
    fn heading(self) -> &'static str {
        match self {
            Self::Overdue => "Overdue",
            Self::Today => "Today",
            Self::NextSevenDays => "Next seven days",
            Self::Later => "Later",
            Self::Undated => "No date",
            Self::Finished => "Finished",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TodoRow {
    Gap,
    Heading(TodoGroup),
    /// An index into the list of todos.
    Todo(usize),
}

impl Canvas<'_> {
    pub(super) fn draw_todos(&mut self, area: Area) {
        let todos = self.view_model.todos();
        if todos.is_empty() {
            self.put(area, &self.errors_in_place_of_entries().unwrap_or_else(|| self.no_todos_text()));
            return;
        }
        let rows = self.todo_rows(&todos, area.height);
        let scroll = self.todos_scroll(&rows, area.height);
        self.layout.todos_scroll = scroll;
        let visible_rows = || rows.iter().skip(scroll).zip(area.rows());

        // The column of dates is as wide as the widest that is in sight.
        let due_date = |row: &TodoRow| match *row {
            TodoRow::Todo(index) if todos[index].time.days().is_some() => {
                todos[index].time.in_words(self.view_model.today, self.hours)
            }
            _ => String::new(),
        };
        let dates: Vec<String> = visible_rows().map(|(row, _)| due_date(row)).collect();
        let date_width = dates.iter().map(|date| date.chars().count()).max().unwrap_or(0);

        for ((&row, line), date) in visible_rows().zip(dates) {
            match row {
                TodoRow::Gap => {}
                TodoRow::Heading(group) => {
                    let style =
                        if group == TodoGroup::Overdue { self.theme.bold_danger() } else { Theme::BOLD };
                    self.put(line, &Text::new(format!(" {}", group.heading()), style));
                }
                TodoRow::Todo(index) => {
                    let occurrence = todos[index];
                    let style = if occurrence.entry.is_open() { Theme::PLAIN } else { self.theme.dim() };
                    let first_column =
                        Text::plain(list_indent(line.width)).and(format!("{date:date_width$}"), style);
                    let is_selected = index == self.app.cursor.row;
                    self.draw_entry_line(
                        line,
                        EntryLine { occurrence, first_column, day: None, is_selected },
                    );
                    self.on_click(
                        line,
                        ClickTarget::Occurrence(ListPosition { day: self.app.cursor.day, row: index }),
                    );
                }
            }
        }
    }

    fn no_todos_text(&self) -> Text {
        if self.app.filter.is_some() {
            return self.empty_list_text();
        }
        let add_key = self.app.keymap.key(Command::Add);
        Text::plain(" No todos. Press ").and(add_key, self.theme.accent()).and_plain(" to add one.")
    }

    fn todo_rows(&self, todos: &[Occurrence<'_>], height: i32) -> Vec<TodoRow> {
        let mut rows = Vec::new();
        let mut current_group = None;
        for (index, todo) in todos.iter().enumerate() {
            let group = self.group_of(todo);
            if current_group != Some(group) {
                if current_group.is_some() && height >= MIN_HEIGHT_FOR_GAPS {
                    rows.push(TodoRow::Gap);
                }
                rows.push(TodoRow::Heading(group));
                current_group = Some(group);
            }
            rows.push(TodoRow::Todo(index));
        }
        rows
    }

    /// Scrolls as little as it must to show the selection and the row above it, which may be its heading.
    fn todos_scroll(&self, rows: &[TodoRow], height: i32) -> usize {
        let selected = rows.iter().position(|&row| row == TodoRow::Todo(self.app.cursor.row)).unwrap_or(0);
        let max_scroll = selected.saturating_sub(1).min(rows.len().saturating_sub(to_usize(height)));
        self.previous_layout.todos_scroll.min(max_scroll).max(scroll_to_show(selected, height))
    }

    fn group_of(&self, todo: &Occurrence<'_>) -> TodoGroup {
        if !todo.entry.is_open() {
            return TodoGroup::Finished;
        }
        let Some(due) = todo.time.first_day() else { return TodoGroup::Undated };
        match due.days_since(self.view_model.today) {
            ..0 => TodoGroup::Overdue,
            0 => TodoGroup::Today,
            1..=7 => TodoGroup::NextSevenDays,
            8.. => TodoGroup::Later,
        }
    }
}
