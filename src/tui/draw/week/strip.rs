//! The strip of all-day entries above the grid.

use ratatui::style::Style;

use super::minutes_on;
use crate::schedule::Occurrence;
use crate::time::{DateExt, DateRange};
use crate::tui::draw::canvas::{Area, Canvas, to_i32, to_usize};
use crate::tui::draw::month::bars;
use crate::tui::draw::text::Text;
use crate::tui::draw::{ClickTarget, Theme};

impl<'a> Canvas<'a> {
    /// Returns how many rows it took.
    pub(super) fn all_day_strip(
        &mut self,
        area: Area,
        days: DateRange,
        lists: &[Vec<Occurrence<'a>>],
    ) -> i32 {
        let (day_of, columns) =
            (|column: usize| days.first.plus_days(to_i32(column).into()), to_i32(lists.len()));
        let is_all_day =
            |column: usize, occurrence: &Occurrence<'_>| minutes_on(occurrence, day_of(column)).is_none();
        let most_lanes = to_usize(area.height / 6).max(1);
        let bars = bars(lists, most_lanes, is_all_day);
        let lanes = to_i32(bars.iter().map(|bar| bar.lane + 1).max().unwrap_or(0));
        let selected = (self.app.cursor.day, self.app.cursor.row);
        for bar in &bars {
            let row = area.row(to_i32(bar.lane));
            let places =
                || bar.rows.iter().zip(bar.first..).map(|(&index, column)| (column, (day_of(column), index)));
            let (from, to) = (
                row.column(to_i32(bar.first), columns),
                row.column(to_i32(bar.first + bar.rows.len()) - 1, columns),
            );
            let whole = Area { x: from.x + 1, width: to.x + to.width - from.x - 1, ..row };
            match (places().any(|(_, place)| place == selected), bar.occurrence.is_todo()) {
                (true, _) => self.block(whole, &bar.occurrence, None, true),
                (_, true) => {
                    _ = self.put(
                        whole,
                        &self.title_of(
                            &bar.occurrence,
                            if self.view_model.is_overdue(&bar.occurrence) {
                                self.theme.danger()
                            } else {
                                self.colour_of(&bar.occurrence)
                            },
                        ),
                    )
                }
                _ => self.bar(whole, bar, days.first, Style::new()),
            }
            places().for_each(|(column, (day, index))| {
                self.on_click(row.column(to_i32(column), columns), ClickTarget::Entry(day, index))
            });
        }
        let rule = area.row(lanes).split_top(i32::from(area.height > 8)).0;
        self.fill(rule, "─", self.theme.dim());
        for (column, list) in lists.iter().enumerate() {
            let shown =
                bars.iter().filter(|bar| (bar.first..bar.first + bar.rows.len()).contains(&column)).count();
            let (hidden, cell) = (
                list.iter().filter(|occurrence| is_all_day(column, occurrence)).count() - shown,
                rule.column(to_i32(column), columns),
            );

            if hidden > 0 {
                let row =
                    if rule.height > 0 { cell } else { area.row(lanes - 1).column(to_i32(column), columns) };
                self.put_right(row, &Text::new(format!(" +{hidden} "), Theme::BOLD));
            }
        }
        lanes + rule.height
    }
}
