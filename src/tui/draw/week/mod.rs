//! The week view. The entry point is [`Canvas::draw_week`].
//!
//! From top to bottom it has the days' headings, the [`strip`] of all-day occurrences, the [`grid`] of hours,
//! and a line that describes the selection.

mod block;
mod grid;
mod strip;
mod time_scale;

use chrono::Datelike;

use super::canvas::Canvas;
use super::entry_line::EntryLine;
use super::text::Text;
use crate::schedule::Occurrence;
use crate::time::{DateExt, DateRange};
use crate::tui::area::{Area, to_i32};
use crate::tui::frame_layout::ClickTarget;
use crate::tui::theme::Theme;

const MIN_DAY_WIDTH: i32 = 10;
const MIN_WIDTH_FOR_MONTH_NAME: i32 = 12;
const MIN_HEIGHT_FOR_SUMMARY: i32 = 7;

impl Canvas<'_> {
    pub(super) fn draw_week(&mut self, area: Area) {
        let hour_labels_width = to_i32(self.hours.width()) + 2;
        let days = self.visible_days(area.width - hour_labels_width);
        let lists = self.view_model.day_lists(days);
        let (area, summary) = area.spare_bottom_row(MIN_HEIGHT_FOR_SUMMARY);
        let (hour_labels, columns) = area.split_left(hour_labels_width);
        self.put(hour_labels.row(0), &self.corner_label());
        self.draw_day_headings(columns.row(0), days);
        let strip_height = self.draw_all_day_strip(columns.without_top(1), days, &lists);
        let rows_above_grid = 1 + strip_height;
        self.draw_grid(
            hour_labels.without_top(rows_above_grid),
            columns.without_top(rows_above_grid),
            days,
            &lists,
        );

        let cursor = self.app.cursor.position();
        let selected_list = days.iter().zip(&lists).find(|&(day, _)| day == cursor.day);
        self.draw_summary(summary, selected_list.and_then(|(_, list)| list.get(cursor.row).copied()));
    }

    /// The selected day's week. If it does not fit, it is divided into pages, of which the last may overlap
    /// the one before.
    fn visible_days(&self, width: i32) -> DateRange {
        let day = self.app.cursor.day;
        let week_start = self.first_of_week(day);
        let days_per_page = i64::from((width / MIN_DAY_WIDTH).clamp(1, 7));
        let page = day.days_since(week_start) / days_per_page;
        let offset = (page * days_per_page).min(7 - days_per_page);
        DateRange::starting(week_start.plus_days(offset), days_per_page)
    }

    /// The week's number if those are turned on, or else the month, or the year if that is not this year.
    fn corner_label(&self) -> Text {
        let day = self.app.cursor.day;
        let label = if self.app.settings.config.week_numbers {
            format!(" W{}", self.week_number(day))
        } else if day.year() == self.view_model.today.year() {
            day.format(" %b").to_string()
        } else {
            day.format(" %Y").to_string()
        };
        Text::new(label, Theme::BOLD)
    }

    fn draw_day_headings(&mut self, row: Area, days: DateRange) {
        let column_count = days.iter().count();
        for (column, day) in days.iter().enumerate() {
            let cell = row.column(column, column_count).without_left(1);
            let style = if day == self.view_model.today { self.theme.today() } else { Theme::BOLD };
            let name =
                day.format(if cell.width >= MIN_WIDTH_FOR_MONTH_NAME { "%a %-d %b" } else { "%a %-d" });
            let heading = if day == self.app.cursor.day {
                Text::new(format!("[{name}]"), style.patch(Theme::SELECTED))
            } else {
                Text::plain(" ").and(name.to_string(), style)
            };
            self.put(cell, &heading);
            self.on_click(cell, ClickTarget::Day(day));
        }
    }

    /// Describes the selection in full, because its block may be too small for that.
    fn draw_summary(&mut self, row: Area, selected: Option<Occurrence<'_>>) {
        let Some(occurrence) = selected else {
            let heading = self.day_heading(self.app.cursor.day, row.width).and(" ·", self.theme.dim());
            self.put(row, &heading.followed_by(self.empty_list_text()));
            return;
        };
        let first_column =
            Text::plain(format!(" {}", occurrence.time.in_words(self.view_model.today, self.hours)));
        self.draw_entry_line(row, EntryLine { occurrence, first_column, day: None, is_selected: false });
    }
}
