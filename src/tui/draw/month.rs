//! The month view: a grid of days, with the selected day's list beside or under it.
//!
//! The entry point is [`Canvas::draw_month`], which divides the area. `month_cells.rs` fills in the days.

use chrono::Datelike;

use super::canvas::Canvas;
use super::entry_line::EntryLine;
use super::text::Text;
use crate::schedule::Occurrence;
use crate::time::{DateExt, DateRange, weekday_name};
use crate::tui::area::{Area, scroll_to_show, to_i32, to_usize};
use crate::tui::cursor::ListPosition;
use crate::tui::frame_layout::ClickTarget;
use crate::tui::theme::Theme;

/// The rows for the month's name and the weekdays' names.
const HEADING_ROWS: i32 = 2;
const MIN_HEIGHT_FOR_LIST_RULE: i32 = 6;
/// The list keeps at least this many rows when the details are under it.
const MIN_LIST_HEIGHT: i32 = 8;
const MIN_DETAILS_HEIGHT: i32 = 10;

/// Whether each day can have seven columns, and a row for titles under its number.
fn has_room_for_titles(width: i32, height: i32, week_count: i32) -> bool {
    width >= 7 * 7 && height >= 2 * week_count
}

/// The width of the selected day's list if it goes beside the grid, or `None` if it goes under it. Beside the
/// grid it takes width from the titles, so that needs a very wide window, or a wide one that is too low.
fn side_list_width(area: Area) -> Option<i32> {
    match area.width {
        200.. => Some(56),
        160.. => Some(44),
        150.. => Some(36),
        110.. if area.height < 26 => Some(36),
        _ => None,
    }
}

impl<'a> Canvas<'a> {
    pub(super) fn draw_month(&mut self, area: Area) {
        let day = self.app.cursor.day;
        let first_day = self.first_of_week(day.first_of_month());
        let week_count = day.last_of_month().days_since(first_day) / 7 + 1;
        let days = DateRange::starting(first_day, week_count * 7);
        let week_count = i32::try_from(week_count).unwrap_or(6);
        let lists = self.view_model.day_lists(days);

        let (grid, list_area) = self.split_month(area, week_count);
        if let Some((_, list)) = days.iter().zip(&lists).find(|&(listed_day, _)| listed_day == day) {
            self.draw_selected_day(list_area, list);
        }
        // In a low window each week gets a row before the headings do.
        let (title, grid) = grid.spare_top_row(week_count + 2);
        let (weekday_names, grid) = grid.spare_top_row(week_count + 1);
        let (week_numbers, grid) = grid.split_left(self.week_number_width());
        self.put_centred(title, &Text::new(day.format("%B %Y").to_string(), Theme::BOLD));
        self.draw_weekday_names(weekday_names.without_left(self.week_number_width()), days);

        for (week, week_lists) in (0..week_count).zip(lists.chunks(7)) {
            let week_start = first_day.plus_days(i64::from(week) * 7);
            let number = Text::new(format!("{:2}", self.week_number(week_start)), self.theme.dim());
            self.put(rows_of_week(week_numbers, week, week_count), &number);
            let rows = rows_of_week(grid, week, week_count);
            if has_room_for_titles(grid.width, grid.height, week_count) {
                self.draw_week_with_titles(rows, week_start, week_lists);
            } else {
                self.draw_week_with_dots(rows, week_start, week_lists);
            }
        }
    }

    /// Draws the line between the grid and the selected day's list, and returns their areas in that order.
    fn split_month(&mut self, area: Area, week_count: i32) -> (Area, Area) {
        if let Some(list_width) = side_list_width(area) {
            let (grid, list) = area.split_right(list_width);
            return (grid, self.draw_left_border(list));
        }
        let min_list_height = (area.height / 5).max(4);
        let mut weeks_height = area.height - HEADING_ROWS - min_list_height;
        if !has_room_for_titles(area.width, weeks_height, week_count) {
            weeks_height = week_count;
        }
        let (grid, below) = area.split_top(HEADING_ROWS + weeks_height);
        let (rule, list) = below.spare_top_row(MIN_HEIGHT_FOR_LIST_RULE);
        self.draw_rule(rule);
        (grid, list)
    }

    fn draw_weekday_names(&mut self, row: Area, days: DateRange) {
        for (column, day) in days.iter().take(7).enumerate() {
            let cell = row.column(column, 7);
            let full_name = weekday_name(day.weekday());
            let name = match cell.width {
                11.. => full_name,
                5.. => &full_name[..3],
                _ => &full_name[..2],
            };
            self.put(cell.without_left(1), &Text::new(name, self.theme.dim()));
        }
    }

    /// Draws the day's list, with the details beside it if the area is wide, or under it if that is tall.
    fn draw_selected_day(&mut self, area: Area, list: &[Occurrence<'_>]) {
        let selected = list.get(self.app.cursor.row).copied();
        let area = self.draw_details_if_room(area, selected);
        let is_tall_column = area.height >= 20 && area.width < 56;
        if !is_tall_column {
            return self.draw_day_list(area, list);
        }
        let wanted_height = (to_i32(list.len()) + 2).max(MIN_LIST_HEIGHT);
        let (above, below) = area.split_top(wanted_height.min(area.height - MIN_DETAILS_HEIGHT));
        self.draw_day_list(above, list);
        self.draw_rule(below.top(1).padded(1));
        self.draw_details_pane(below.without_top(1).padded(1), selected);
    }

    /// Draws the selected day's heading and occurrences, scrolled to the selection.
    fn draw_day_list(&mut self, area: Area, list: &[Occurrence<'_>]) {
        let cursor = self.app.cursor.position();
        let day = cursor.day;
        let (heading, rows) = area.spare_top_row(2);
        self.put(heading, &self.day_heading(day, area.width));
        if list.len() > to_usize(rows.height) {
            self.put_right(
                heading,
                &Text::new(format!(" {}/{} ", cursor.row + 1, list.len()), self.theme.dim()),
            );
        }
        if list.is_empty() {
            self.put(rows, &self.empty_list_text());
        }
        let scroll = scroll_to_show(cursor.row, rows.height);
        for ((row, &occurrence), line) in list.iter().enumerate().skip(scroll).zip(rows.rows()) {
            let first_column = self.times_column(&occurrence, day, line.width);
            self.draw_entry_line(
                line,
                EntryLine { occurrence, first_column, day: Some(day), is_selected: row == cursor.row },
            );
            self.on_click(line, ClickTarget::Occurrence(ListPosition { day, row }));
        }
    }
}

/// One week's share of the grid's rows. Rows that are left over go to the weeks after the first, because the
/// first is often mostly in the month before.
fn rows_of_week(grid: Area, week: i32, week_count: i32) -> Area {
    let (rows_each, left_over) = (grid.height / week_count, grid.height % week_count);
    let top_of = |week: i32| rows_each * week + (week - 1).clamp(0, left_over);
    Area { y: grid.y + top_of(week), height: top_of(week + 1) - top_of(week), ..grid }
}
