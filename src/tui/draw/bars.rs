//! Bars, which show an occurrence across the columns of several days, in the month and above the week's grid.
//!
//! [`lay_out_bars`] stacks them in *lanes*, which are the rows under the days' headings, counted from the
//! top:
//!
//! ```text
//! column   0     1     2     3
//! lane 0   Trip────────────  Fair
//! lane 1         Course──────────
//! ```

use chrono::NaiveDate;

use super::canvas::Canvas;
use super::text::Text;
use crate::schedule::Occurrence;
use crate::time::{DateExt, DateRange};
use crate::tui::area::{Area, to_i32};
use crate::tui::theme::Theme;

const MIN_WIDTH_FOR_INDENT: i32 = 15;

pub(super) struct Bar<'a> {
    pub(super) occurrence: Occurrence<'a>,
    pub(super) lane: usize,
    pub(super) first_column: usize,
    /// For each column that it covers, the occurrence's row in that day's list.
    pub(super) list_rows: Vec<usize>,
}

impl Bar<'_> {
    /// The first column after the bar.
    fn end_column(&self) -> usize {
        self.first_column + self.list_rows.len()
    }

    pub(super) fn covers(&self, column: usize) -> bool {
        (self.first_column..self.end_column()).contains(&column)
    }

    /// Its place in `lanes`, which has a column for each day. It leaves one cell free on its left.
    pub(super) fn area(&self, lanes: Area, column_count: usize) -> Area {
        let lane = lanes.row(to_i32(self.lane));
        let left = lane.column(self.first_column, column_count).x + 1;
        let right = lane.column(self.end_column(), column_count).x;
        Area { x: left, width: right - left, ..lane }
    }
}

/// Makes bars of the occurrences that `is_bar` accepts, given their column. `lists` has one list for each
/// column.
///
/// A bar takes the first lane that is free in the column where it starts. If none is free, the occurrence has
/// no bar in that column, but may get one in a later column.
pub(super) fn lay_out_bars<'a>(
    lists: &[Vec<Occurrence<'a>>],
    lane_count: usize,
    is_bar: impl Fn(usize, &Occurrence<'a>) -> bool,
) -> Vec<Bar<'a>> {
    let mut bars: Vec<Bar<'a>> = Vec::new();
    for (column, list) in lists.iter().enumerate() {
        let mut starting_rows = Vec::new();
        for (row, occurrence) in list.iter().enumerate() {
            if !is_bar(column, occurrence) {
                continue;
            }
            let bar_from_left =
                bars.iter_mut().find(|bar| bar.end_column() == column && bar.occurrence.is_same(occurrence));
            match bar_from_left {
                // A todo that was due yesterday is listed again today, but it does not last two days.
                Some(bar) if !occurrence.is_todo() => bar.list_rows.push(row),
                _ => starting_rows.push(row),
            }
        }
        let taken_lanes: Vec<usize> =
            bars.iter().filter(|bar| bar.covers(column)).map(|bar| bar.lane).collect();
        let free_lanes = (0..lane_count).filter(|lane| !taken_lanes.contains(lane));
        for (lane, row) in free_lanes.zip(starting_rows) {
            bars.push(Bar { occurrence: list[row], lane, first_column: column, list_rows: vec![row] });
        }
    }
    bars
}

impl Canvas<'_> {
    /// `first_day` is the day of column 0. An arrow at either end says that the occurrence goes on beyond it.
    pub(super) fn draw_bar(&mut self, area: Area, bar: &Bar<'_>, first_day: NaiveDate) {
        let style = self.colour_if_open(&bar.occurrence).patch(Theme::SELECTED);
        let bar_start = first_day.plus_days(to_i32(bar.first_column).into());
        let bar_days = DateRange::starting(bar_start, to_i32(bar.list_rows.len()).into());
        let all_days = bar.occurrence.time.days().unwrap_or(bar_days);
        self.fill(area, " ", style);
        let mut title_area = area;
        if all_days.last > bar_days.last {
            title_area = self.put_right(area, &Text::new("›", style));
        }
        let prefix = if all_days.first < bar_days.first {
            "‹"
        } else if area.width >= MIN_WIDTH_FOR_INDENT {
            " "
        } else {
            ""
        };
        self.put(
            title_area,
            &Text::plain(prefix)
                .followed_by(self.title_in_cell(&bar.occurrence, style, title_area.width))
                .restyled(style),
        );
    }
}
