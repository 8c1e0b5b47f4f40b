//! The endless list of days.

use chrono::NaiveDate;

use super::canvas::{Area, Canvas, to_usize};
use super::text::Text;
use super::{ClickTarget, Theme};
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::time::CalendarDuration;
use crate::tui::command::Command;
use crate::tui::direction::Direction;
use crate::workspace::Colour;

/// Rows kept in sight beyond the selection.
const MARGIN: usize = 2;

#[derive(Clone, Copy)]
enum AgendaRow<'a> {
    Gap,
    Heading(NaiveDate),
    Entry(NaiveDate, usize, Occurrence<'a>),
    Empty(NaiveDate),
    /// The present, and the seconds until the next start today.
    Now(Option<i64>),
}

impl AgendaRow<'_> {
    fn place(&self) -> Option<(NaiveDate, usize)> {
        match *self {
            Self::Entry(day, row, _) => Some((day, row)),
            Self::Empty(day) => Some((day, 0)),
            _ => None,
        }
    }
}

impl<'a> Canvas<'a> {
    pub(super) fn agenda(&mut self, area: Area) {
        let (cursor, height) = (&self.app.cursor, to_usize(area.height));
        let selected = (cursor.day, cursor.row);
        let mut rows = self.rows_of(cursor.day);
        let mut index = rows.iter().position(|row| row.place() == Some(selected)).unwrap_or(0);
        let wanted = self.screen_row_for(selected, index, height);
        let (mut first, mut last) = (cursor.day, cursor.day);
        while index < wanted
            && let Some(day) = self.view_model.next_listed_day(first, Direction::Back)
        {
            let earlier = self.rows_of(day);
            (index, first) = (index + earlier.len(), day);
            rows.splice(0..0, earlier);
        }
        let top = index.saturating_sub(wanted);
        while rows.len() < top + height
            && let Some(day) = self.view_model.next_listed_day(last, Direction::Forward)
        {
            rows.extend(self.rows_of(day));
            last = day;
        }
        for (row, line) in rows[top..].iter().zip(area.rows()) {
            let is_widowed = matches!(row, AgendaRow::Heading(_)) && line == area.row(area.height - 1);
            self.agenda_row(line, if is_widowed { &AgendaRow::Gap } else { row }, selected);
            self.layout.agenda_rows.push(row.place());
        }
        // A long day keeps its name in sight.
        if let Some(AgendaRow::Entry(day, ..)) = rows.get(top).filter(|_| top < index) {
            self.fill(area.row(0), " ", ratatui::style::Style::new());
            self.agenda_row(area.row(0), &AgendaRow::Heading(*day), selected);
        }
        if self.app.workspace.calendars().all(|calendar| calendar.entries().next().is_none()) {
            self.welcome(area.split_top(super::canvas::to_i32(rows.len())).1);
        }
    }

    /// Where the selection goes on the screen: where it was, or at the edge that it came in by.
    fn screen_row_for(&self, selected: (NaiveDate, usize), index_in_day: usize, height: usize) -> usize {
        let before = &self.previous.agenda_rows;
        let margin = MARGIN.min(height.saturating_sub(1) / 2);
        let lowest = height.saturating_sub(1 + margin);
        let is_below = |place: &Option<(NaiveDate, usize)>| place.is_some_and(|place| place > selected);
        let is_above = |place: &Option<(NaiveDate, usize)>| place.is_some_and(|place| place < selected);
        let row = match before.iter().position(|&place| place == Some(selected)) {
            Some(row) => row.max(margin.min(index_in_day)),
            None if before.iter().any(is_above) => {
                before.iter().rposition(is_above).map_or(lowest, |row| row + 2 + index_in_day.min(1))
            }
            None if before.iter().any(is_below) => margin.min(index_in_day),
            None => self
                .rows_since_today(selected.0, index_in_day)
                .filter(|&row| row <= lowest)
                .unwrap_or(index_in_day),
        };
        row.min(lowest)
    }

    /// With a selection on the next busy day, today should still be at the top.
    fn rows_since_today(&self, day: NaiveDate, index_in_day: usize) -> Option<usize> {
        let today = self.view_model.today;
        (day > today && self.view_model.next_listed_day(day, Direction::Back) == Some(today))
            .then(|| self.rows_of(today).len() + index_in_day)
    }

    fn rows_of(&self, day: NaiveDate) -> Vec<AgendaRow<'a>> {
        let (list, now) = (self.view_model.day_list(day), self.view_model.now);
        let mut rows = vec![AgendaRow::Heading(day)];
        rows.extend(
            list.iter().enumerate().map(|(index, &occurrence)| AgendaRow::Entry(day, index, occurrence)),
        );
        if list.is_empty() {
            rows.push(AgendaRow::Empty(day));
        } else if day == self.view_model.today {
            let start = |occurrence: &Occurrence<'_>| match occurrence.when {
                OccurrenceTime::Timed { start, .. } => Some(start.instant()).filter(|&start| start > now),
                _ => None,
            };
            let next = list.iter().filter(|occurrence| occurrence.entry.is_open()).find_map(start);
            rows.insert(
                1 + list.iter().position(|occurrence| start(occurrence).is_some()).unwrap_or(list.len()),
                AgendaRow::Now(next.map(|next| next.since(now))),
            );
        }
        rows.push(AgendaRow::Gap);
        rows
    }

    fn agenda_row(&mut self, line: Area, row: &AgendaRow<'_>, selected: (NaiveDate, usize)) {
        match *row {
            AgendaRow::Gap => {}
            AgendaRow::Heading(day) => {
                self.put(line, &self.day_heading(day, line.width));
                self.on_click(line, ClickTarget::Day(day));
            }
            AgendaRow::Entry(day, index, occurrence) => {
                let lead = Text::plain(if line.width >= 48 { " " } else { "" }).then(self.times_of(
                    &occurrence,
                    day,
                    line.width,
                ));
                self.entry_line(line, &occurrence, lead, Some(day), (day, index) == selected);
                self.on_click(line, ClickTarget::Entry(day, index));
            }
            AgendaRow::Empty(day) => {
                self.put(
                    line,
                    &Text::plain(if day == selected.0 { "▸" } else { " " }).then(self.nothing_planned()),
                );
                self.on_click(line, ClickTarget::Day(day));
            }
            AgendaRow::Now(until_next) => {
                let (line, style) = (
                    line.split_left(if line.width >= 48 { 2 } else { 1 }).1.split_right(1).0,
                    self.theme.colour(Colour::Cyan),
                );
                let next = until_next
                    .map(|seconds| {
                        format!("── next in {} ", CalendarDuration::of_seconds((seconds + 59) / 60 * 60))
                    })
                    .unwrap_or_default();
                self.fill(line, "─", style);
                self.put(
                    line,
                    &Text::new(
                        format!(
                            "{:>1$} {next}",
                            self.hours.spell(self.view_model.viewer.wall(self.view_model.now).time()),
                            self.hours.width()
                        ),
                        style,
                    ),
                );
            }
        }
    }

    fn welcome(&mut self, area: Area) {
        let key = |command| self.app.keymap.key(command);
        let lines = [
            Text::new("This calendar is empty.", Theme::BOLD),
            Text::plain("Press ")
                .and(key(Command::Add), self.theme.accent())
                .then(Text::plain(" to add your first event, and type something like "))
                .and("Dentist fri 3pm", Theme::BOLD),
            Text::plain("Press ")
                .and(key(Command::Import), self.theme.accent())
                .then(Text::plain(" to import an .ics file, or "))
                .and(key(Command::Help), self.theme.accent())
                .then(Text::plain(" for all keys.")),
            Text::new(
                format!(
                    "It is kept as plain text in {}",
                    self.app.workspace.members[self.app.target_member].store.path().display()
                ),
                self.theme.dim(),
            ),
        ];
        let area = area.padded(2);
        let wrapped = lines.iter().flat_map(|line| line.wrapped(to_usize(area.width).max(1)));
        wrapped.zip(area.rows()).for_each(|(line, row)| _ = self.put(row, &line));
    }
}
