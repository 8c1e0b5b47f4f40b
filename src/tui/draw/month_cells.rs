//! The days of one week in the month's grid.
//!
//! If there is room, [`Canvas::draw_week_with_titles`] lists each day's occurrences under its number.
//! Otherwise [`Canvas::draw_week_with_dots`] only marks the days that have any.

use chrono::{Datelike, NaiveDate};

use super::bars::{Bar, lay_out_bars};
use super::canvas::Canvas;
use super::entry_line::answer_mark;
use super::text::Text;
use crate::calendar::Attendance;
use crate::schedule::Occurrence;
use crate::tui::area::{Area, to_usize};
use crate::tui::cursor::ListPosition;
use crate::tui::frame_layout::ClickTarget;
use crate::tui::theme::Theme;

const SECONDS_PER_DAY: i64 = 86_400;
const MIN_WIDTH_FOR_START_TIME: i32 = 13;
const MIN_WIDTH_FOR_MONTH_NAME: i32 = 10;
const MIN_WIDTH_FOR_COLOUR_MARK: i32 = 8;
const MIN_WIDTH_FOR_COUNT: i32 = 3;
/// With fewer rows than this, a title is worth more than a row that says "+2 more".
const MIN_ROWS_FOR_MORE_ROW: usize = 3;

/// An event that merely runs past midnight gets no bar, and is listed on both days instead.
fn is_multi_day(occurrence: &Occurrence<'_>) -> bool {
    let touches_several_days = occurrence.time.days().is_some_and(|days| days.count() > 1);
    touches_several_days
        && (occurrence.time.is_all_day()
            || occurrence.entry.timing.length().nominal_seconds() >= SECONDS_PER_DAY)
}

impl<'a> Canvas<'a> {
    pub(super) fn draw_week_with_titles(
        &mut self,
        area: Area,
        week_start: NaiveDate,
        lists: &[Vec<Occurrence<'a>>],
    ) {
        let (numbers, body) = area.split_top(1);
        // Bars leave one row for the other occurrences, unless there is only one.
        let lane_count = to_usize(if body.height > 1 { body.height - 1 } else { body.height });
        let bars = lay_out_bars(lists, lane_count, |_, occurrence| is_multi_day(occurrence));
        for (column, (day, list)) in week_start.iter_days().zip(lists).enumerate() {
            self.on_click(area.column(column, 7), ClickTarget::Day(day));
            let bars_of_day: Vec<&Bar<'_>> = bars.iter().filter(|bar| bar.covers(column)).collect();
            let uncounted = self.draw_titles(body.column(column, 7), day, list, &bars_of_day);
            self.draw_number_on_rule(numbers.column(column, 7), day, uncounted);
        }
        for bar in &bars {
            self.draw_bar(bar.area(body, 7), bar, week_start);
        }
    }

    pub(super) fn draw_week_with_dots(
        &mut self,
        area: Area,
        week_start: NaiveDate,
        lists: &[Vec<Occurrence<'a>>],
    ) {
        for (column, (day, list)) in week_start.iter_days().zip(lists).enumerate() {
            let cell = area.column(column, 7);
            self.on_click(cell, ClickTarget::Day(day));
            let number = format!("{:>2}", day_number(day, cell.width));
            let mut after_label = self.put(cell, &self.day_label(day, &number));
            if let Some(first) = list.first() {
                if day != self.app.cursor.day {
                    // The label ends in a space and not a bracket, so the dot can take its place.
                    after_label.x -= 1;
                }
                let is_unanswered = |own: &&Occurrence<'_>| {
                    own.entry.is_open() && own.own_attendance() == Some(Attendance::Waiting)
                };
                let (dot, occurrence) =
                    list.iter().find(is_unanswered).map_or(("•", first), |own| ("?", own));
                self.put(after_label, &Text::new(dot, self.colour_of(occurrence)));
            }
        }
    }

    /// Lists the occurrences that have no bar, in the rows that no bar takes. If some do not fit and there is
    /// no row to say so, it returns their number.
    fn draw_titles(
        &mut self,
        cell: Area,
        day: NaiveDate,
        list: &[Occurrence<'_>],
        bars: &[&Bar<'_>],
    ) -> usize {
        let mut free_lines = Vec::new();
        for (lane, line) in cell.without_left(1).rows().enumerate() {
            if bars.iter().all(|bar| bar.lane != lane) {
                free_lines.push(line);
            }
        }
        let has_bar = |row: usize| bars.iter().any(|bar| bar.occurrence.is_same(&list[row]));
        let mut list_rows: Vec<usize> = (0..list.len()).filter(|&row| !has_bar(row)).collect();
        if day == self.view_model.today {
            // Overdue todos go last here, so that they do not crowd out what happens today.
            list_rows.sort_by_key(|&row| self.view_model.is_overdue(&list[row]));
        }
        let needs_more_row = list_rows.len() > free_lines.len() && free_lines.len() >= MIN_ROWS_FOR_MORE_ROW;
        let more_line = if needs_more_row { free_lines.pop() } else { None };
        let mut shown_rows = list_rows.clone();
        if list_rows.len() > free_lines.len() {
            // What happens only once is news, and so is a birthday. They keep their rows, in the usual order.
            let is_routine = |occurrence: &Occurrence<'_>| {
                let series = occurrence.entry_ref.series.as_ref();
                series.is_some_and(|series| series.is_more_often_than_yearly()) && !occurrence.is_overridden()
            };
            let mut by_importance = list_rows.clone();
            by_importance.sort_by_key(|&row| {
                let occurrence = &list[row];
                (
                    self.view_model.is_overdue(occurrence),
                    is_routine(occurrence) || occurrence.entry.is_cancelled,
                )
            });
            shown_rows.retain(|row| by_importance[..free_lines.len()].contains(row));
        }
        for (&row, &line) in shown_rows.iter().zip(&free_lines) {
            self.put(line, &self.cell_title(&list[row], day, line.width));
            self.on_click(line, ClickTarget::Occurrence(ListPosition { day, row }));
        }
        let left_out = list_rows.len().saturating_sub(free_lines.len());
        let Some(more_line) = more_line else { return left_out };
        self.put(more_line, &Text::new(format!("+{left_out} more"), self.theme.dim()));
        0
    }

    /// The title after its start time or a mark, either of which shows the colour. With neither, the title
    /// does.
    fn cell_title(&self, occurrence: &Occurrence<'_>, day: NaiveDate, width: i32) -> Text {
        let is_in_other_month = day.month() != self.app.cursor.day.month();
        let colour = if is_in_other_month { self.theme.dim() } else { self.colour_if_open(occurrence) };
        let has_own_symbol =
            occurrence.is_todo() || occurrence.entry.is_cancelled || answer_mark(occurrence).is_some();
        let prefix = if let Some(time) = occurrence.time.start_time()
            && occurrence.time.first_day() == Some(day)
            && width >= MIN_WIDTH_FOR_START_TIME
        {
            format!("{} ", self.hours.format_short(time))
        } else if width >= MIN_WIDTH_FOR_COLOUR_MARK && !has_own_symbol {
            "▎".to_owned()
        } else {
            String::new()
        };
        let title_style = if is_in_other_month || prefix.is_empty() { colour } else { Theme::PLAIN };
        Text::new(prefix, colour).followed_by(self.title_in_cell(occurrence, title_style, width))
    }

    /// Draws the top edge of a day's cell, with its number and the count of occurrences that were left out.
    fn draw_number_on_rule(&mut self, row: Area, day: NaiveDate, left_out: usize) {
        self.fill(row, "─", if day == self.app.cursor.day { self.theme.accent() } else { self.theme.dim() });
        let rest = self.put(row, &self.day_label(day, &day_number(day, row.width)));
        if left_out > 0 && rest.width >= MIN_WIDTH_FOR_COUNT {
            self.put(rest, &Text::new(format!("+{left_out} "), self.theme.dim()));
        }
    }

    /// The number between brackets if the day is selected, and otherwise between spaces.
    fn day_label(&self, day: NaiveDate, number: &str) -> Text {
        let style = if day == self.view_model.today {
            self.theme.today()
        } else if day.month() == self.app.cursor.day.month() {
            Theme::BOLD
        } else {
            self.theme.dim()
        };
        if day == self.app.cursor.day {
            Text::new(format!("[{number}]"), style.patch(Theme::SELECTED))
        } else {
            Text::plain(" ").and(number, style).and_plain(" ")
        }
    }
}

/// The day of the month. The first also names its month, if the cell is wide enough.
fn day_number(day: NaiveDate, cell_width: i32) -> String {
    if day.day() == 1 && cell_width >= MIN_WIDTH_FOR_MONTH_NAME {
        day.format("%-d %b").to_string()
    } else {
        day.day().to_string()
    }
}
