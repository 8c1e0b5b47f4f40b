//! The hours, and the blocks of timed entries in them.

use chrono::{NaiveDate, Timelike};
use ratatui::style::Style;

use super::{MINUTES_PER_DAY, minutes_on};
use crate::schedule::Occurrence;
use crate::time::{DateRange, time_of_day};
use crate::tui::draw::canvas::{Area, Canvas, to_i32, to_usize};
use crate::tui::draw::text::Text;
use crate::tui::draw::{ClickTarget, Theme};

const LEAST_BLOCK_WIDTH: i32 = 4;

/// Which minutes the rows of the grid stand for.
#[derive(Clone, Copy)]
pub(super) struct TimeScale {
    top: i64,
    per_row: i64,
}

impl TimeScale {
    /// The first row, and the one after the last. Even a moment takes a row.
    fn rows(self, (start, end): (i64, i64)) -> (i32, i32) {
        let row = |minute: i64| i32::try_from((minute - self.top).div_euclid(self.per_row)).unwrap_or(0);
        (row(start), row(end + self.per_row - 1).max(row(start) + 1))
    }
}

impl Canvas<'_> {
    /// The finest scale at which the week's events fit, scrolled to them and to the selection.
    pub(super) fn scale(&mut self, rows: i32, days: DateRange, lists: &[Vec<Occurrence<'_>>]) -> TimeScale {
        let rows = i64::from(rows.max(1));
        let spans = || {
            days.iter()
                .zip(lists)
                .flat_map(|(day, list)| list.iter().filter_map(move |occurrence| minutes_on(occurrence, day)))
        };
        // The ends of an overnight event are no reason to scroll to midnight.
        let earliest =
            spans().map(|(start, _)| start).filter(|&start| start > 0).min().unwrap_or(540).min(540) / 60
                * 60;
        let latest = spans()
            .map(|(start, end)| if end == MINUTES_PER_DAY { start + 30 } else { end })
            .max()
            .unwrap_or(0)
            .max(1020);
        let per_row = [15, 30]
            .into_iter()
            .find(|per_row| per_row * rows * 10 >= (latest - earliest) * 9 && per_row * rows >= 600)
            .unwrap_or(if rows > 24 { 30 } else { 60 });
        let (window, cursor) = (per_row * rows, (self.app.cursor.day, self.app.cursor.row));
        let spare = (window - (latest - earliest)).max(0) / 2 / 60 * 60;
        let mut top = self.previous.week_top.map_or(earliest - spare, |(top, _)| top);
        let selected = days
            .iter()
            .zip(lists)
            .find(|&(day, _)| day == cursor.0)
            .and_then(|(day, list)| minutes_on(list.get(cursor.1)?, day));
        if let Some((start, end)) =
            selected.filter(|_| self.previous.week_top.is_none_or(|(_, scrolled_for)| scrolled_for != cursor))
        {
            top = top.max(end.max(start + 1) - window + per_row - 1).min(start);
        }
        let top = top.min(MINUTES_PER_DAY - window).max(0) / per_row * per_row;
        self.layout.week_top = Some((top, cursor));
        TimeScale { top, per_row }
    }

    fn minute_now(&self) -> i64 {
        i64::from(self.view_model.viewer.wall(self.view_model.now).num_seconds_from_midnight() / 60)
    }

    pub(super) fn hour_labels(&mut self, area: Area, scale: TimeScale, days: DateRange) {
        let now = self.minute_now();
        for (row, minute) in area
            .rows()
            .zip((scale.top..MINUTES_PER_DAY).step_by(to_usize(i32::try_from(scale.per_row).unwrap_or(60))))
        {
            let spell = |minute: i64| {
                format!("{} ", self.hours.spell(time_of_day(u32::try_from(minute * 60).unwrap_or(0))))
            };
            if days.contains(self.view_model.today) && (minute..minute + scale.per_row).contains(&now) {
                self.put_right(row, &Text::new(spell(now), self.theme.accent()));
            } else if minute % 60 == 0 {
                self.put_right(row, &Text::new(spell(minute), self.theme.dim()));
            }
        }
    }

    pub(super) fn day_column(
        &mut self,
        area: Area,
        day: NaiveDate,
        list: &[Occurrence<'_>],
        scale: TimeScale,
    ) {
        let area = self.divided(area);
        self.on_click(area, ClickTarget::Day(day));
        if day == self.view_model.today {
            self.fill(area.row(scale.rows((self.minute_now(), 0)).0), "─", self.theme.accent());
        }
        let timed: Vec<(usize, (i32, i32))> = list
            .iter()
            .enumerate()
            .filter_map(|(index, occurrence)| Some((index, scale.rows(minutes_on(occurrence, day)?))))
            .collect();
        let selected = Some(self.app.cursor.row).filter(|_| day == self.app.cursor.day);
        let mut rest = &timed[..];
        while let Some(&(_, (top, mut bottom))) = rest.first() {
            let mut size = 1;
            while let Some(&(_, (_, end))) = rest.get(size).filter(|&&(_, (start, _))| start < bottom) {
                (bottom, size) = (bottom.max(end), size + 1);
            }
            let (cluster, later) = rest.split_at(size);
            if bottom > 0 && top < area.height {
                self.cluster(area, day, list, cluster, selected);
            }
            rest = later;
        }
        let beyond = [
            ("↑", 0, timed.iter().filter(|(_, rows)| rows.1 <= 0).count()),
            ("↓", area.height - 1, timed.iter().filter(|(_, rows)| rows.0 >= area.height).count()),
        ];
        for (arrow, row, hidden) in beyond.into_iter().filter(|&(_, _, hidden)| hidden > 0) {
            self.overlay_count(area.row(row), &format!("{arrow}{hidden}"));
        }
    }

    fn overlay_count(&mut self, row: Area, label: &str) {
        let text = Text::new(label, Theme::BOLD);
        self.fill(row.split_right(to_i32(text.width())).1, " ", Style::new());
        self.put_right(row, &text);
    }

    /// Occurrences that overlap, side by side. If they are too many, those around the selection.
    fn cluster(
        &mut self,
        area: Area,
        day: NaiveDate,
        list: &[Occurrence<'_>],
        cluster: &[(usize, (i32, i32))],
        selected: Option<usize>,
    ) {
        let mut ends: Vec<i32> = Vec::new();
        let mut lane_for = |(start, end): (i32, i32)| {
            let lane = ends.iter().position(|&free_from| free_from <= start).unwrap_or(ends.len());
            ends.resize(ends.len().max(lane + 1), end);
            ends[lane] = end;
            to_i32(lane)
        };
        let placed: Vec<(usize, (i32, i32), i32)> =
            cluster.iter().map(|&(index, rows)| (index, rows, lane_for(rows))).collect();
        let shown = to_i32(ends.len()).min((area.width / LEAST_BLOCK_WIDTH).max(1));
        let first = placed
            .iter()
            .find(|&&(index, ..)| Some(index) == selected)
            .map_or(0, |&(_, _, lane)| (lane + 1 - shown).max(0));
        let (visible, hidden): (Vec<_>, Vec<_>) =
            placed.into_iter().partition(|&(_, _, lane)| (first..first + shown).contains(&lane));
        for (index, (start, end), lane) in visible {
            let (top, bottom) = (start.max(0), end.min(area.height));
            let block =
                Area { y: area.y + top, height: (bottom - top).max(0), ..area.column(lane - first, shown) };
            self.block(block, &list[index], Some(day), Some(index) == selected);
            self.on_click(block, ClickTarget::Entry(day, index));
        }
        if let Some(bottom) = hidden.iter().map(|&(_, (_, end), _)| end.min(area.height)).max() {
            self.overlay_count(area.row(bottom - 1), &format!("+{}", hidden.len()));
        }
    }

    /// With `day`, it is in the grid and has its times under its title.
    pub(super) fn block(
        &mut self,
        area: Area,
        occurrence: &Occurrence<'_>,
        day: Option<NaiveDate>,
        is_selected: bool,
    ) {
        let colour = if occurrence.entry.is_open() { self.colour_of(occurrence) } else { self.theme.dim() };
        let (edge, inside) = area.split_left(1);
        self.fill(area, " ", if is_selected { Theme::SELECTED } else { Style::new() });
        self.fill(
            edge,
            if is_selected { " " } else { "▎" },
            if is_selected { Theme::SELECTED } else { colour },
        );
        let title = self.title_of(occurrence, Theme::BOLD);
        let mut lines = if area.height > 2 && inside.width > 7 {
            title.wrapped(to_usize(inside.width))
        } else {
            vec![title]
        };
        lines.extend(
            day.map(|day| {
                let times = occurrence.when.times_on(day, self.hours).trim().to_owned();
                Text::new(
                    if times.chars().count() > to_usize(inside.width) {
                        times.split('–').next().unwrap_or_default()
                    } else {
                        &times
                    },
                    self.theme.dim(),
                )
            })
            .filter(|times| to_i32(times.width()) <= inside.width),
        );
        lines.extend(
            occurrence
                .entry
                .details()
                .location
                .iter()
                .filter(|_| inside.width > 7)
                .map(|place| Text::new(place, self.theme.dim())),
        );
        for (line, row) in lines.into_iter().zip(inside.rows()) {
            self.put(row, &if is_selected { line.restyled(Theme::SELECTED) } else { line });
        }
        // The thick end shows where one starts right after another.
        self.put(edge, &if is_selected { Text::new("▸", Theme::SELECTED) } else { Text::new("▋", colour) });
    }
}
