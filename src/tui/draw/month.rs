//! The month as a grid, with the selected day listed beside or under it.

use chrono::{Datelike, NaiveDate};
use ratatui::style::Style;

use super::canvas::{Area, Canvas, to_i32, to_usize};
use super::text::Text;
use super::{ClickTarget, Theme};
use crate::schedule::Occurrence;
use crate::time::{DateExt, DateRange, weekday_name};

/// An occurrence that lies across columns, in one of the lanes at the top of a row of days.
pub(super) struct Bar<'a> {
    pub(super) occurrence: Occurrence<'a>,
    pub(super) lane: usize,
    pub(super) first: usize,
    /// For each column that it covers, its row in that day's list.
    pub(super) rows: Vec<usize>,
}

/// Gives each chosen occurrence the highest lane that is free on all its days.
pub(super) fn bars<'a>(
    lists: &[Vec<Occurrence<'a>>],
    most_lanes: usize,
    is_bar: impl Fn(usize, &Occurrence<'a>) -> bool,
) -> Vec<Bar<'a>> {
    let mut bars: Vec<Bar<'a>> = Vec::new();
    for (column, list) in lists.iter().enumerate() {
        let mut fresh = Vec::new();
        for (row, occurrence) in list.iter().enumerate().filter(|(_, occurrence)| is_bar(column, occurrence))
        {
            let continued = bars.iter_mut().find(|bar| {
                bar.first + bar.rows.len() == column
                    && bar.occurrence.is_same(occurrence)
                    && !occurrence.is_todo()
            });
            match continued {
                Some(bar) => bar.rows.push(row),
                None => fresh.push((row, *occurrence)),
            }
        }
        let taken: Vec<usize> =
            bars.iter().filter(|bar| bar.first + bar.rows.len() > column).map(|bar| bar.lane).collect();
        let free = (0..most_lanes).filter(|lane| !taken.contains(lane));
        bars.extend(free.zip(fresh).map(|(lane, (row, occurrence))| Bar {
            occurrence,
            lane,
            first: column,
            rows: vec![row],
        }));
    }
    bars
}

impl<'a> Canvas<'a> {
    pub(super) fn month(&mut self, area: Area) {
        let day = self.app.cursor.day;
        let first = day.first_of_month().first_of_week(self.app.settings.config.week_start);
        let weeks = day.last_of_month().days_since(first) / 7 + 1;
        let days = DateRange::starting(first, weeks * 7);
        let (lists, weeks) = (self.view_model.day_lists(days), i32::try_from(weeks).unwrap_or(6));
        let (grid, list) = self.month_areas(area, weeks);
        let selected = days.iter().zip(&lists).find(|&(own, _)| own == day).map_or(&[][..], |(_, list)| list);
        self.selected_day(list, selected);
        let (title, grid) = grid.split_top(i32::from(grid.height > weeks + 1));
        self.put_centred(title, &Text::new(day.format("%B %Y").to_string(), Theme::BOLD));
        let (names, grid) = grid.split_top(i32::from(grid.height > weeks));
        let (numbers, grid) = grid.split_left(self.week_number_width());
        for (index, day) in (0..7).zip(days.iter()) {
            let (cell, name) = (
                Area { y: names.y, height: names.height, ..grid.column(index, 7) },
                weekday_name(day.weekday()),
            );
            self.put(
                cell.split_left(1).1,
                &Text::new(
                    if cell.width > 10 { name } else { &name[..if cell.width > 4 { 3 } else { 2 }] },
                    self.theme.dim(),
                ),
            );
        }
        for (week, lists) in (0..weeks).zip(lists.chunks(7)) {
            // Spare rows go to the weeks after the first, which is often mostly of another month.
            let edge = |week: i32| grid.height / weeks * week + (week - 1).clamp(0, grid.height % weeks);
            let row = Area { y: grid.y + edge(week), height: edge(week + 1) - edge(week), ..grid };
            let start = first.plus_days(i64::from(week) * 7);
            self.put(
                Area { y: row.y, height: row.height, ..numbers },
                &Text::new(format!("{:2}", self.week_number(start)), self.theme.dim()),
            );
            self.week_row(row, start, lists, grid.height >= 2 * weeks && grid.width >= 49);
        }
    }

    /// The grid, and the day's list.
    fn month_areas(&mut self, area: Area, weeks: i32) -> (Area, Area) {
        // Beside the grid, the list must not cost the cells their titles.
        if area.width >= 150 || (area.width >= 110 && area.height < 26) {
            let (grid, list) = area.split_right(if area.width >= 160 { 44 } else { 36 });
            return (grid, self.divided(list));
        }
        let rows = area.height - 2 - (area.height / 5).max(4);
        let (grid, list) = area.split_top(2 + if area.width < 49 || rows < 2 * weeks { weeks } else { rows });
        let (rule, list) = list.split_top(i32::from(list.height > 5));
        self.fill(rule, "─", self.theme.dim());
        (grid, list)
    }

    /// With the details too, where there is room.
    fn selected_day(&mut self, area: Area, list: &[Occurrence<'_>]) {
        let area = self.with_details(area, list.get(self.app.cursor.row).copied());
        let needed = (to_i32(list.len()).max(1) + 2).max(8);
        let (above, below) = if area.height >= 20 && area.width < 50 {
            area.split_top(needed.min(area.height - 10))
        } else {
            (area, Area::default())
        };
        self.day_list(above, self.app.cursor.day, list);
        let (rule, below) = below.split_top(1);
        self.fill(rule.padded(1), "─", self.theme.dim());
        self.details_pane(below.padded(1), list.get(self.app.cursor.row).copied());
    }

    fn week_row(&mut self, area: Area, start: NaiveDate, lists: &[Vec<Occurrence<'a>>], has_titles: bool) {
        let (numbers, body) = area.split_top(1);
        let lanes = if has_titles { to_usize(body.height - 1).max(to_usize(body.height).min(1)) } else { 0 };
        let bars = bars(lists, lanes, |_, occurrence| {
            occurrence.when.days().is_some_and(|days| days.count() > 1)
                && (occurrence.when.is_all_day()
                    || occurrence.entry.timing.length().nominal_seconds() >= 86_400)
        });
        for ((column, day), list) in (0..7).zip(start.iter_days()).zip(lists) {
            self.on_click(area.column(column, 7), ClickTarget::Day(day));
            let covering: Vec<&Bar<'_>> = bars
                .iter()
                .filter(|bar| (bar.first..bar.first + bar.rows.len()).contains(&to_usize(column)))
                .collect();
            let hidden = if has_titles {
                self.day_cell(body.column(column, 7), day, list, &covering)
            } else {
                list.len()
            };
            self.day_number(numbers.column(column, 7), day, list, hidden, has_titles);
        }
        for bar in &bars {
            let (from, to) =
                (body.column(to_i32(bar.first), 7), body.column(to_i32(bar.first + bar.rows.len()) - 1, 7));
            self.bar(
                Area { x: from.x + 1, width: to.x + to.width - from.x - 1, ..body.row(to_i32(bar.lane)) },
                bar,
                start,
                Style::new(),
            );
        }
    }

    /// `start` is the day of the first column.
    pub(super) fn bar(&mut self, area: Area, bar: &Bar<'_>, start: NaiveDate, extra: Style) {
        let style =
            if bar.occurrence.entry.is_open() { self.colour_of(&bar.occurrence) } else { self.theme.dim() }
                .patch(Theme::SELECTED)
                .patch(extra);
        let shown =
            DateRange::starting(start.plus_days(to_i32(bar.first).into()), to_i32(bar.rows.len()).into());
        let days = bar.occurrence.when.days().unwrap_or(shown);
        self.fill(area, " ", style);
        let rest = if days.last > shown.last { self.put_right(area, &Text::new("›", style)) } else { area };
        let lead = if days.first < shown.first {
            "‹"
        } else if area.width > 14 {
            " "
        } else {
            ""
        };
        self.put(rest, &Text::plain(lead).then(self.title_of(&bar.occurrence, style)).restyled(style));
    }

    /// Fills the rows that no bar takes. Returns how many entries it has no room even to count.
    fn day_cell(&mut self, cell: Area, day: NaiveDate, list: &[Occurrence<'_>], bars: &[&Bar<'_>]) -> usize {
        let free: Vec<Area> = cell
            .split_left(1)
            .1
            .rows()
            .enumerate()
            .filter(|(lane, _)| bars.iter().all(|bar| bar.lane != *lane))
            .map(|(_, row)| row)
            .collect();
        let mut others: Vec<_> = list
            .iter()
            .enumerate()
            .filter(|(_, own)| bars.iter().all(|bar| !bar.occurrence.is_same(own)))
            .collect();
        others.sort_by_key(|(_, own)| day == self.view_model.today && self.view_model.is_overdue(own));
        // In a low cell a title is worth more than the count, which then goes beside the day's number.
        let has_count_row = others.len() > free.len() && free.len() > 2;
        let shown = others.len().min(free.len() - usize::from(has_count_row));
        for (&(index, occurrence), &row) in others.iter().zip(&free).take(shown) {
            let is_outside = day.month() != self.app.cursor.day.month();
            let colour = if is_outside || !occurrence.entry.is_open() {
                self.theme.dim()
            } else {
                self.colour_of(occurrence)
            };
            let time = occurrence
                .when
                .start_time()
                .filter(|_| occurrence.when.first_day() == Some(day) && row.width >= 13);
            let mark = if row.width >= 8 && !occurrence.is_todo() && !occurrence.entry.is_cancelled {
                "▎"
            } else {
                ""
            };
            let lead =
                time.map_or_else(|| mark.to_owned(), |time| format!("{} ", self.hours.spell_briefly(time)));
            let title = if is_outside || lead.is_empty() { colour } else { Style::new() };
            self.put(row, &Text::new(lead, colour).then(self.title_of(occurrence, title)));
            self.on_click(row, ClickTarget::Entry(day, index));
        }
        if let Some(&row) = free.last().filter(|_| has_count_row) {
            self.put(row, &Text::new(format!("+{} more", others.len() - shown), self.theme.dim()));
            return 0;
        }
        others.len() - shown
    }

    fn day_number(
        &mut self,
        area: Area,
        day: NaiveDate,
        list: &[Occurrence<'_>],
        hidden: usize,
        has_titles: bool,
    ) {
        let (dim, is_selected) = (self.theme.dim(), day == self.app.cursor.day);
        let style = match day {
            _ if day == self.view_model.today => {
                self.theme.accent().add_modifier(ratatui::style::Modifier::UNDERLINED)
            }
            _ if day.month() == self.app.cursor.day.month() => Theme::BOLD,
            _ => dim,
        };
        let number = if day.day() == 1 && area.width >= 10 {
            day.format("%-d %b").to_string()
        } else {
            day.day().to_string()
        };
        let number = if has_titles { number } else { format!("{number:>2}") };
        let [open, close] = if is_selected { ["[", "]"] } else { [" ", " "] };
        let label = Text::plain(open).and(number, style).then(Text::plain(close));
        let label = if is_selected { label.restyled(style.patch(Theme::SELECTED)) } else { label };
        if has_titles {
            self.fill(area, "─", if is_selected { self.theme.accent() } else { dim });
        }
        let rest = self.put(area, &label);
        match list.first().filter(|_| hidden > 0) {
            Some(_) if has_titles && rest.width > 2 => {
                _ = self.put(rest, &Text::new(format!("+{hidden} "), dim))
            }
            Some(first) if !has_titles => {
                _ = self.put(
                    Area { x: rest.x - i32::from(!is_selected), ..rest },
                    &Text::new("•", self.colour_of(first)),
                )
            }
            _ => {}
        }
    }
}
