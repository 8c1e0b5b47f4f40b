//! The pane to the left of the agenda and the todos, with one or two small months and the list of calendars.

use chrono::{Datelike, NaiveDate};
use ratatui::style::Modifier;

use super::canvas::Canvas;
use super::text::Text;
use crate::time::{DateExt, DateRange, weekday_name};
use crate::tui::area::{Area, to_i32};
use crate::tui::frame_layout::ClickTarget;
use crate::tui::theme::Theme;
use crate::workspace::{OpenCalendar, View};

/// A small month has its title, the names of the weekdays, up to six weeks, and a blank row.
const MONTH_HEIGHT: i32 = 9;
/// A day takes a space and two digits.
const DAY_WIDTH: i32 = 3;

impl Canvas<'_> {
    pub(super) fn sidebar_width(&self) -> i32 {
        self.week_number_width() + 7 * DAY_WIDTH + 2
    }

    pub(super) fn draw_sidebar(&mut self, area: Area) {
        let members = &self.app.workspace.members;
        let day = self.app.cursor.day;
        let mut rest = self.draw_small_month(area, day);
        // At the end of the supported dates there is no next month, and `plus_months` stays in this one.
        let day_in_next_month = day.plus_months(1);
        if rest.height > MONTH_HEIGHT + to_i32(members.len()) && day_in_next_month.month() != day.month() {
            rest = self.draw_small_month(rest, day_in_next_month);
        }
        for ((index, member), row) in members.iter().enumerate().zip(rest.rows()) {
            self.put(row.padded(1), &self.member_label(member));
            self.on_click(row, ClickTarget::OpenCalendar(index));
        }
    }

    /// The calendar's title after a dot in its colour, which is hollow if the calendar is hidden.
    pub(super) fn member_label(&self, member: &OpenCalendar) -> Text {
        let (dot, title_style) =
            if member.is_shown { ("● ", Theme::PLAIN) } else { ("○ ", self.theme.dim()) };
        let mut label = Text::new(dot, self.theme.colour(member.colour)).and(member.title(), title_style);
        if member.store.is_read_only() {
            label.push(" (read-only)", self.theme.dim());
        }
        label
    }

    /// Draws the month that `day_in_month` is in, with its empty days dimmed. Returns the area under it.
    fn draw_small_month(&mut self, area: Area, day_in_month: NaiveDate) -> Area {
        let (area, rest) = area.split_top(MONTH_HEIGHT);
        let (week_numbers, grid) = area.split_left(self.week_number_width());
        let month = DateRange::month_of(day_in_month);
        let first_cell_day = self.first_of_week(month.first);
        self.put_centred(grid.row(0), &Text::new(day_in_month.format("%B %Y").to_string(), Theme::BOLD));
        let first_week = DateRange::starting(first_cell_day, 7);
        let weekdays: String =
            first_week.iter().map(|day| format!(" {}", &weekday_name(day.weekday())[..2])).collect();
        self.put(grid.row(1), &Text::new(weekdays, self.theme.dim()));

        let busy_days = self.view_model.busy_days_in(month);
        for day in month.iter() {
            let cell_index = i32::try_from(day.days_since(first_cell_day)).unwrap_or(0);
            let (row, column) = (2 + cell_index / 7, cell_index % 7);
            let cell = Area { x: grid.x + 1 + column * DAY_WIDTH, width: 2, ..grid.row(row) };
            let mut style = if day == self.view_model.today {
                self.theme.today()
            } else if busy_days.contains(&day) {
                Theme::PLAIN
            } else {
                self.theme.dim()
            };
            if day == self.app.cursor.day && self.app.view != View::Todos {
                style = style.patch(Theme::SELECTED);
            }
            self.put(cell, &Text::new(format!("{:2}", day.day()), style));
            self.on_click(cell, ClickTarget::Day(day));
            let number_style = self.theme.dim().add_modifier(Modifier::ITALIC);
            self.put(week_numbers.row(row), &Text::new(format!("{:3}", self.week_number(day)), number_style));
        }
        rest
    }
}
