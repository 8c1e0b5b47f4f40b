use super::canvas::{Area, Canvas, to_usize};
use super::text::Text;
use super::{ClickTarget, Theme};
use crate::schedule::Occurrence;
use crate::time::DateExt;
use crate::tui::command::Command;

enum TodoRow {
    Gap,
    Heading(&'static str),
    Todo(usize),
}

impl Canvas<'_> {
    pub(super) fn todos(&mut self, area: Area) {
        let (todos, selected, height) = (self.view_model.todos(), self.app.cursor.row, to_usize(area.height));
        if todos.is_empty() {
            let advice = Text::plain(" No todos. Press ")
                .and(self.app.keymap.key(Command::Add), self.theme.accent())
                .then(Text::plain(" to add one."));
            self.put(area, &if self.app.filter.is_some() { self.nothing_planned() } else { advice });
        }
        let (mut rows, mut current) = (Vec::new(), "");
        for (index, todo) in todos.iter().enumerate() {
            let group = self.group_of(todo);
            if std::mem::replace(&mut current, group) != group {
                rows.extend(
                    (index > 0 && height > 12)
                        .then_some(TodoRow::Gap)
                        .into_iter()
                        .chain([TodoRow::Heading(group)]),
                );
            }
            rows.push(TodoRow::Todo(index));
        }
        let at = rows
            .iter()
            .position(|row| matches!(row, TodoRow::Todo(index) if *index == selected))
            .unwrap_or(0);
        let top = self
            .previous
            .todos_top
            .min(at.saturating_sub(1))
            .min(rows.len().saturating_sub(height))
            .max((at + 1).saturating_sub(height));
        self.layout.todos_top = top;
        let when = |todo: &Occurrence<'_>| {
            todo.when
                .days()
                .map(|_| todo.when.in_words(self.view_model.today, self.hours))
                .unwrap_or_default()
        };
        let dates: Vec<String> = rows
            .iter()
            .skip(top)
            .take(height)
            .map(|row| if let TodoRow::Todo(index) = row { when(&todos[*index]) } else { String::new() })
            .collect();
        let width = dates.iter().map(|date| date.chars().count()).max().unwrap_or(0);
        for ((row, date), line) in rows.iter().skip(top).zip(dates).zip(area.rows()) {
            match *row {
                TodoRow::Gap => {}
                TodoRow::Heading(name) => {
                    _ = self.put(
                        line,
                        &Text::new(
                            format!(" {name}"),
                            if name == "Overdue" {
                                self.theme.danger().patch(Theme::BOLD)
                            } else {
                                Theme::BOLD
                            },
                        ),
                    )
                }
                TodoRow::Todo(index) => {
                    let style = if todos[index].entry.is_open() {
                        ratatui::style::Style::new()
                    } else {
                        self.theme.dim()
                    };
                    let lead = Text::plain(if line.width >= 48 { " " } else { "" })
                        .and(format!("{date:width$}"), style);
                    self.entry_line(line, &todos[index], lead, None, index == selected);
                    self.on_click(line, ClickTarget::Entry(self.app.cursor.day, index));
                }
            }
        }
    }

    fn group_of(&self, todo: &Occurrence<'_>) -> &'static str {
        match todo.when.first_day().map(|day| day.days_since(self.view_model.today)) {
            _ if !todo.entry.is_open() => "Finished",
            Some(..0) => "Overdue",
            Some(0) => "Today",
            Some(1..=7) => "Next seven days",
            Some(_) => "Later",
            None => "No date",
        }
    }
}
