//! The week as a time grid.

mod grid;
mod strip;

use chrono::{Datelike, NaiveDate, NaiveDateTime};
use ratatui::style::Modifier;

use super::canvas::{Area, Canvas, to_i32};
use super::text::Text;
use super::{ClickTarget, Theme};
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::time::{DateExt, DateRange};

const MINUTES_PER_DAY: i64 = 1440;
const LEAST_DAY_WIDTH: i32 = 10;

/// The minutes of the day that it takes up, unless it belongs in the all-day strip.
fn minutes_on(occurrence: &Occurrence<'_>, day: NaiveDate) -> Option<(i64, i64)> {
    let OccurrenceTime::Timed { start, end } = occurrence.when else { return None };
    let minute = |wall: NaiveDateTime| (wall - day.midnight()).num_minutes().clamp(0, MINUTES_PER_DAY);
    let is_on_day = occurrence.when.days().is_some_and(|days| days.contains(day));
    Some((minute(start.wall), minute(end.wall).max(minute(start.wall))))
        .filter(|&minutes| is_on_day && minutes != (0, MINUTES_PER_DAY))
}

impl<'a> Canvas<'a> {
    pub(super) fn week(&mut self, area: Area) {
        let gutter = to_i32(self.hours.width()) + 2;
        let days = self.days_in_sight((area.width - gutter) / LEAST_DAY_WIDTH);
        let lists = self.view_model.day_lists(days);
        let (area, summary) = area.split_bottom(i32::from(area.height > 6));
        let (labels, columns) = area.split_left(gutter);
        self.week_headings(labels.row(0), columns.row(0), days);
        let strip = self.all_day_strip(columns.split_top(1).1, days, &lists);
        let (labels, columns) = (labels.split_top(1 + strip).1, columns.split_top(1 + strip).1);
        let scale = self.scale(columns.height, days, &lists);
        self.hour_labels(labels, scale, days);
        for ((index, day), list) in (0..).zip(days.iter()).zip(&lists) {
            self.day_column(columns.column(index, to_i32(lists.len())), day, list, scale);
        }
        let cursor = &self.app.cursor;
        match days
            .iter()
            .zip(&lists)
            .find(|&(day, _)| day == cursor.day)
            .and_then(|(_, list)| list.get(cursor.row))
        {
            Some(selected) => self.entry_line(
                summary,
                selected,
                Text::plain(format!(" {}", selected.when.in_words(self.view_model.today, self.hours))),
                None,
                false,
            ),
            None => {
                _ = self.put(
                    summary,
                    &self
                        .day_heading(cursor.day, area.width)
                        .and(" ·", self.theme.dim())
                        .then(self.nothing_planned()),
                )
            }
        }
    }

    /// The selected day's week, or as much of it around that day as fits.
    fn days_in_sight(&self, room: i32) -> DateRange {
        let (day, shown) = (self.app.cursor.day, i64::from(room.clamp(1, 7)));
        let start = day.first_of_week(self.app.settings.config.week_start);
        DateRange::starting(start.plus_days((day.days_since(start) / shown * shown).min(7 - shown)), shown)
    }

    fn week_headings(&mut self, corner: Area, row: Area, days: DateRange) {
        let day = self.app.cursor.day;
        let is_this_year = day.year() == self.view_model.today.year();
        let label = if self.app.settings.config.week_numbers {
            format!(" W{}", self.week_number(day))
        } else {
            day.format(if is_this_year { " %b" } else { " %Y" }).to_string()
        };
        self.put(corner, &Text::new(label, Theme::BOLD));
        for (index, own) in (0..).zip(days.iter()) {
            let cell = row.column(index, i32::try_from(days.count()).unwrap_or(7)).split_left(1).1;
            let style = if own == self.view_model.today {
                self.theme.accent().add_modifier(Modifier::UNDERLINED)
            } else {
                Theme::BOLD
            };
            let name = own.format(if cell.width >= 12 { "%a %-d %b" } else { "%a %-d" });
            self.put(
                cell,
                &if own == day {
                    Text::new(format!("[{name}]"), style.patch(Theme::SELECTED))
                } else {
                    Text::plain(" ").and(name.to_string(), style)
                },
            );
            self.on_click(cell, ClickTarget::Day(own));
        }
    }
}
