//! The week's grid of hours, in which each timed occurrence is a block. The entry point is
//! [`Canvas::draw_grid`].
//!
//! Blocks that overlap, directly or through others, form a *cluster*. A cluster divides its day's column into
//! *lanes* of equal width, so that its blocks stand side by side.

use chrono::{NaiveDate, Timelike};

use super::block::WeekBlock;
use super::time_scale::{MINUTES_PER_DAY, MinuteRange, RowRange, TimeScale};
use crate::schedule::Occurrence;
use crate::time::{DateRange, time_of_day};
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::cursor::ListPosition;
use crate::tui::draw::canvas::Canvas;
use crate::tui::draw::text::Text;
use crate::tui::frame_layout::{ClickTarget, WeekScroll};
use crate::tui::theme::Theme;

const MIN_LANE_WIDTH: i32 = 4;

/// A timed occurrence, with its rows in the grid.
struct GridEntry<'a> {
    occurrence: Occurrence<'a>,
    position: ListPosition,
    rows: RowRange,
}

impl Canvas<'_> {
    /// `lists` has one list for each of the days.
    pub(super) fn draw_grid(
        &mut self,
        hour_labels: Area,
        columns: Area,
        days: DateRange,
        lists: &[Vec<Occurrence<'_>>],
    ) {
        let scale = self.choose_time_scale(columns.height, days, lists);
        self.layout.week_scroll =
            Some(WeekScroll { top_minute: scale.top_minute, cursor: self.app.cursor.position() });
        self.draw_hour_labels(hour_labels, scale, days);
        for (column, (day, list)) in days.iter().zip(lists).enumerate() {
            self.draw_day_column(columns.column(column, lists.len()), day, list, scale);
        }
    }

    /// The grid stays scrolled as it was in the last frame, unless the cursor has moved out of sight.
    fn choose_time_scale(&self, height: i32, days: DateRange, lists: &[Vec<Occurrence<'_>>]) -> TimeScale {
        let cursor = self.app.cursor.position();
        let mut ranges = Vec::new();
        let mut selected_range = None;
        for (day, list) in days.iter().zip(lists) {
            ranges.extend(list.iter().filter_map(|occurrence| MinuteRange::of(occurrence, day)));
            if day == cursor.day
                && let Some(selected) = list.get(cursor.row)
            {
                selected_range = MinuteRange::of(selected, day);
            }
        }
        let mut scale = TimeScale::fitting(MinuteRange::covering(ranges.into_iter()), height);
        let previous = self.previous_layout.week_scroll;
        if let Some(previous) = previous {
            scale.top_minute = previous.top_minute;
        }
        let has_cursor_moved = previous.is_none_or(|previous| previous.cursor != cursor);
        if has_cursor_moved && let Some(range) = selected_range {
            scale.scroll_to_show(range);
        }
        scale.align();
        scale
    }

    fn current_minute(&self) -> i64 {
        i64::from(self.view_model.viewer.wall(self.view_model.now).num_seconds_from_midnight() / 60)
    }

    /// Labels each full hour. If today is in sight, the row of the present shows the time instead.
    fn draw_hour_labels(&mut self, area: Area, scale: TimeScale, days: DateRange) {
        let now = self.current_minute();
        let shows_today = days.contains(self.view_model.today);
        for row in 0..area.height {
            let minute = scale.top_minute + i64::from(row) * scale.minutes_per_row;
            let (labelled_minute, style) = if shows_today && row == scale.row_of(now) {
                (now, self.theme.accent())
            } else if minute % 60 == 0 && minute < MINUTES_PER_DAY {
                (minute, self.theme.dim())
            } else {
                continue;
            };
            let time = time_of_day(u32::try_from(labelled_minute * 60).unwrap_or(0));
            self.put_right(area.row(row), &Text::new(format!("{} ", self.hours.spell(time)), style));
        }
    }

    fn draw_day_column(&mut self, area: Area, day: NaiveDate, list: &[Occurrence<'_>], scale: TimeScale) {
        let area = self.draw_left_border(area);
        self.on_click(area, ClickTarget::Day(day));
        if day == self.view_model.today {
            self.fill(area.row(scale.row_of(self.current_minute())), "─", self.theme.accent());
        }
        let mut entries = Vec::new();
        for (row, &occurrence) in list.iter().enumerate() {
            if let Some(minutes) = MinuteRange::of(&occurrence, day) {
                entries.push(GridEntry {
                    occurrence,
                    position: ListPosition { day, row },
                    rows: scale.rows_of(minutes),
                });
            }
        }
        let mut remaining = &entries[..];
        while let Some(first) = remaining.first() {
            // The entries are in order of their starts, so a cluster ends at the first gap.
            let mut bottom = first.rows.bottom;
            let mut length = 1;
            while let Some(next) = remaining.get(length)
                && next.rows.top < bottom
            {
                bottom = bottom.max(next.rows.bottom);
                length += 1;
            }
            let (cluster, later) = remaining.split_at(length);
            if bottom > 0 && first.rows.top < area.height {
                self.draw_cluster(area, cluster);
            }
            remaining = later;
        }
        let count_above = entries.iter().filter(|entry| entry.rows.bottom <= 0).count();
        let count_below = entries.iter().filter(|entry| entry.rows.top >= area.height).count();
        self.draw_hidden_count(area.row(0), '↑', count_above);
        self.draw_hidden_count(area.row(area.height - 1), '↓', count_below);
    }

    /// If the column is too narrow for all the lanes, they are scrolled sideways to the selection.
    fn draw_cluster(&mut self, area: Area, cluster: &[GridEntry<'_>]) {
        let cursor = self.app.cursor.position();
        let lanes = assign_lanes(cluster);
        let lane_count = lanes.iter().max().map_or(0, |last| last + 1);
        let visible_count = lane_count.min(to_usize(area.width / MIN_LANE_WIDTH).max(1));
        let first_visible = match cluster.iter().position(|entry| entry.position == cursor) {
            Some(selected) => (lanes[selected] + 1).saturating_sub(visible_count),
            None => 0,
        };
        let mut hidden_bottoms = Vec::new();
        for (entry, lane) in cluster.iter().zip(lanes) {
            let top = entry.rows.top.max(0);
            let bottom = entry.rows.bottom.min(area.height);
            if !(first_visible..first_visible + visible_count).contains(&lane) {
                hidden_bottoms.push(bottom);
                continue;
            }
            let lane_area = area.column(lane - first_visible, visible_count);
            let block_area = Area { y: area.y + top, height: (bottom - top).max(0), ..lane_area };
            let block = WeekBlock {
                occurrence: entry.occurrence,
                times_on: Some(entry.position.day),
                is_selected: entry.position == cursor,
            };
            self.draw_block(block_area, block);
            self.on_click(block_area, ClickTarget::Occurrence(entry.position));
        }
        if let Some(lowest) = hidden_bottoms.iter().max() {
            self.draw_hidden_count(area.row(lowest - 1), '+', hidden_bottoms.len());
        }
    }

    /// Writes a count such as `↑2` over the right end of the row, unless it is zero.
    fn draw_hidden_count(&mut self, row: Area, symbol: char, count: usize) {
        if count > 0 {
            let text = Text::new(format!("{symbol}{count}"), Theme::BOLD);
            self.clear(row.right(to_i32(text.width())));
            self.put_right(row, &text);
        }
    }
}

/// Gives each entry the leftmost lane that is free where the entry starts.
fn assign_lanes(cluster: &[GridEntry<'_>]) -> Vec<usize> {
    let mut lane_bottoms: Vec<i32> = Vec::new();
    let mut lanes = Vec::new();
    for entry in cluster {
        match lane_bottoms.iter().position(|&bottom| bottom <= entry.rows.top) {
            Some(free_lane) => {
                lanes.push(free_lane);
                lane_bottoms[free_lane] = entry.rows.bottom;
            }
            None => {
                lanes.push(lane_bottoms.len());
                lane_bottoms.push(entry.rows.bottom);
            }
        }
    }
    lanes
}
