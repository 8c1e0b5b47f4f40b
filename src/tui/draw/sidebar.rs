//! The small month and the list of calendars.

use chrono::{Datelike, NaiveDate};
use ratatui::style::{Modifier, Style};

use super::canvas::{Area, Canvas, to_i32};
use super::text::Text;
use super::{ClickTarget, Theme};
use crate::time::{DateExt, DateRange, weekday_name};
use crate::workspace::{Member, View};

impl Canvas<'_> {
    pub(super) fn sidebar_width(&self) -> i32 {
        23 + self.week_number_width()
    }

    pub(super) fn week_number_width(&self) -> i32 {
        if self.app.settings.config.week_numbers { 3 } else { 0 }
    }

    pub(super) fn sidebar(&mut self, area: Area) {
        const MONTH_ROWS: i32 = 9;
        let (day, members) = (self.app.cursor.day, &self.app.workspace.members);
        let (month, mut rest) = area.split_top(MONTH_ROWS);
        self.small_month(month, day);
        if rest.height > MONTH_ROWS + to_i32(members.len()) && day.plus_months(1).month() != day.month() {
            let (month, below) = rest.split_top(MONTH_ROWS);
            self.small_month(month, day.plus_months(1));
            rest = below;
        }
        for ((index, member), row) in members.iter().enumerate().zip(rest.rows()) {
            self.put(row.padded(1), &self.calendar_label(member));
            self.on_click(row, ClickTarget::Calendar(index));
        }
    }

    pub(super) fn calendar_label(&self, member: &Member) -> Text {
        let name = if member.is_shown { Style::new() } else { self.theme.dim() };
        let label = Text::new(if member.is_shown { "● " } else { "○ " }, self.theme.colour(member.colour))
            .and(member.title(), name);
        label.and(if member.store.is_read_only() { " (read-only)" } else { "" }, self.theme.dim())
    }

    /// Days with nothing on them are dim.
    fn small_month(&mut self, area: Area, day: NaiveDate) {
        let (month, dim) = (DateRange::month_of(day), self.theme.dim());
        let (numbers, grid) = area.split_left(self.week_number_width());
        let first = month.first.first_of_week(self.app.settings.config.week_start);
        self.put_centred(grid.row(0), &Text::new(day.format("%B %Y").to_string(), Theme::BOLD));
        let names: String = DateRange::starting(first, 7)
            .iter()
            .map(|day| format!(" {}", &weekday_name(day.weekday())[..2]))
            .collect();
        self.put(grid.row(1), &Text::new(names, dim));
        let busy = self.view_model.busy_days_in(month);
        for day in month.iter() {
            let offset = i32::try_from(day.days_since(first)).unwrap_or(0);
            let cell = Area { x: grid.x + 1 + offset % 7 * 3, width: 2, ..grid.row(2 + offset / 7) };
            let style = match day {
                _ if day == self.view_model.today => self.theme.accent().add_modifier(Modifier::UNDERLINED),
                _ if busy.contains(&day) => Style::new(),
                _ => dim,
            };
            let is_selected = day == self.app.cursor.day && self.app.view != View::Todos;
            self.put(
                cell,
                &Text::new(
                    format!("{:2}", day.day()),
                    if is_selected { style.patch(Theme::SELECTED) } else { style },
                ),
            );
            self.put(
                numbers.row(2 + offset / 7),
                &Text::new(format!("{:3}", self.week_number(day)), dim.add_modifier(Modifier::ITALIC)),
            );
            self.on_click(cell, ClickTarget::Day(day));
        }
    }
}
