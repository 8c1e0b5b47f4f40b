//! The strip above the week's grid, which shows as bars all occurrences that have no place among the hours.

use chrono::NaiveDate;

use super::block::WeekBlock;
use super::time_scale::MinuteRange;
use crate::schedule::Occurrence;
use crate::time::{DateExt, DateRange};
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::cursor::ListPosition;
use crate::tui::draw::bars::{Bar, lay_out_bars};
use crate::tui::draw::canvas::Canvas;
use crate::tui::draw::text::Text;
use crate::tui::frame_layout::ClickTarget;
use crate::tui::theme::Theme;

const MIN_HEIGHT_FOR_RULE: i32 = 9;

fn day_of_column(days: DateRange, column: usize) -> NaiveDate {
    days.first.plus_days(to_i32(column).into())
}

impl<'a> Canvas<'a> {
    /// Draws the strip at the top of the area, of which its bars take up to a sixth. Returns its height.
    pub(super) fn draw_all_day_strip(
        &mut self,
        area: Area,
        days: DateRange,
        lists: &[Vec<Occurrence<'a>>],
    ) -> i32 {
        let is_in_strip = |column: usize, occurrence: &Occurrence<'_>| {
            MinuteRange::of(occurrence, day_of_column(days, column)).is_none()
        };
        let bars = lay_out_bars(lists, to_usize(area.height / 6).max(1), is_in_strip);
        for bar in &bars {
            self.draw_strip_bar(area, bar, days, lists.len());
        }
        let lane_count = to_i32(bars.iter().map(|bar| bar.lane + 1).max().unwrap_or(0));
        let rule = area.row(lane_count).top(if area.height >= MIN_HEIGHT_FOR_RULE { 1 } else { 0 });
        self.draw_rule(rule);

        // The occurrences that found no lane are counted on the rule, or without one over the last lane.
        let counts_row = if rule.height > 0 { rule } else { area.row(lane_count - 1) };
        for (column, list) in lists.iter().enumerate() {
            let total = list.iter().filter(|occurrence| is_in_strip(column, occurrence)).count();
            let left_out = total - bars.iter().filter(|bar| bar.covers(column)).count();
            if left_out > 0 {
                self.put_right(
                    counts_row.column(column, lists.len()),
                    &Text::new(format!(" +{left_out} "), Theme::BOLD),
                );
            }
        }
        lane_count + rule.height
    }

    fn draw_strip_bar(&mut self, strip: Area, bar: &Bar<'_>, days: DateRange, column_count: usize) {
        let lane = strip.row(to_i32(bar.lane));
        let mut is_selected = false;
        for (column, &row) in (bar.first_column..).zip(&bar.list_rows) {
            let position = ListPosition { day: day_of_column(days, column), row };
            self.on_click(lane.column(column, column_count), ClickTarget::Occurrence(position));
            is_selected |= position == self.app.cursor.position();
        }
        let area = bar.area(strip, column_count);
        let occurrence = bar.occurrence;
        if is_selected {
            self.draw_block(area, WeekBlock { occurrence, times_on: None, is_selected });
        } else if occurrence.is_todo() {
            // A todo takes no time, so it is only a title, without the bar's background.
            let is_overdue = self.view_model.is_overdue(&occurrence);
            let style = if is_overdue { self.theme.danger() } else { self.colour_of(&occurrence) };
            self.put(area, &self.title_in_cell(&occurrence, style, area.width));
        } else {
            self.draw_bar(area, bar, days.first);
        }
    }
}
