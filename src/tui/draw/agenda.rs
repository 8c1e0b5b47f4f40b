//! The agenda: an endless list of the days that have occurrences. The entry point is [`Canvas::draw_agenda`].
//!
//! An endless list has no scroll offset. Each frame instead decides on which row of the screen the selection
//! goes, and then adds days above and below it until the screen is full.

use chrono::NaiveDate;

use super::canvas::Canvas;
use super::entry_line::{EntryLine, list_indent};
use super::text::{Text, wrap_lines};
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::time::{CalendarDuration, UnixTime};
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::command::Command;
use crate::tui::cursor::ListPosition;
use crate::tui::direction::Direction;
use crate::tui::frame_layout::ClickTarget;
use crate::tui::theme::Theme;
use crate::workspace::Colour;

/// The number of rows that are kept in sight beyond the selection.
const SCROLL_MARGIN: usize = 2;

#[derive(Clone, Copy)]
enum AgendaRow<'a> {
    Gap,
    Heading(NaiveDate),
    Occurrence(ListPosition, Occurrence<'a>),
    /// Stands in for the list of an empty day. Such a day is listed only if it is today or is selected.
    EmptyDay(NaiveDate),
    /// The line that marks the present in today's list, with the next start of an occurrence that the user attends.
    Now {
        next_start: Option<UnixTime>,
    },
}

impl AgendaRow<'_> {
    /// `None` if the row cannot be selected.
    fn position(&self) -> Option<ListPosition> {
        match *self {
            Self::Occurrence(position, _) => Some(position),
            Self::EmptyDay(day) => Some(ListPosition { day, row: 0 }),
            Self::Gap | Self::Heading(_) | Self::Now { .. } => None,
        }
    }
}

impl<'a> Canvas<'a> {
    pub(super) fn draw_agenda(&mut self, area: Area) {
        let height = to_usize(area.height);
        let cursor = self.app.cursor.position();
        let mut rows = self.rows_of_day(cursor.day);
        let mut selected_index = rows.iter().position(|row| row.position() == Some(cursor)).unwrap_or(0);
        let screen_row = self.screen_row_of_selection(selected_index, height);

        let mut first_day = cursor.day;
        while selected_index < screen_row
            && let Some(day) = self.view_model.next_listed_day(first_day, Direction::Back)
        {
            let earlier_rows = self.rows_of_day(day);
            selected_index += earlier_rows.len();
            rows.splice(0..0, earlier_rows);
            first_day = day;
        }
        let top = selected_index.saturating_sub(screen_row);
        let mut last_day = cursor.day;
        while rows.len() < top + height
            && let Some(day) = self.view_model.next_listed_day(last_day, Direction::Forward)
        {
            rows.extend(self.rows_of_day(day));
            last_day = day;
        }

        for (&row, line) in rows[top..].iter().zip(area.rows()) {
            let is_heading_on_last_line =
                matches!(row, AgendaRow::Heading(_)) && line == area.row(area.height - 1);
            if !is_heading_on_last_line {
                self.draw_agenda_row(line, row);
            }
            self.layout.agenda_rows.push(row.position());
        }
        // A day's heading that has scrolled out of sight covers the first row, unless that row is selected.
        if top < selected_index
            && let Some(AgendaRow::Occurrence(position, _)) = rows.get(top)
        {
            self.clear(area.row(0));
            self.draw_agenda_row(area.row(0), AgendaRow::Heading(position.day));
        }
        let mut versions = self.app.workspace.calendars().flat_map(|calendar| calendar.with_rivals());
        if versions.all(|calendar| calendar.entries().next().is_none()) {
            self.draw_welcome(area.without_top(to_i32(rows.len())));
        }
    }

    /// Chooses the selection's row on the screen so that the list moves as little as possible.
    /// `rows_above_in_day` counts the rows of its day that come before it, including the heading.
    fn screen_row_of_selection(&self, rows_above_in_day: usize, height: usize) -> usize {
        let cursor = self.app.cursor.position();
        let previous_rows = &self.previous_layout.agenda_rows;
        let margin = SCROLL_MARGIN.min(height.saturating_sub(1) / 2);
        let highest = margin.min(rows_above_in_day);
        let lowest = height.saturating_sub(1 + margin);
        let is_before_cursor = |row: &Option<ListPosition>| row.is_some_and(|position| position < cursor);

        let screen_row = if let Some(row) = previous_rows.iter().position(|&row| row == Some(cursor)) {
            // It was in sight, and stays where it was.
            row.max(highest)
        } else if let Some(row) = previous_rows.iter().rposition(is_before_cursor) {
            // It goes under the last row that precedes it, after a gap and its day's heading.
            row + 2 + rows_above_in_day.min(1)
        } else if previous_rows.iter().any(Option::is_some) {
            // It precedes all that was in sight, so it comes in at the top.
            highest
        } else {
            // After a jump its day is at the top. If today comes just before that day, today is, if both fit.
            let rows_above = self.rows_of_today_just_before(cursor.day) + rows_above_in_day;
            if rows_above <= lowest { rows_above } else { rows_above_in_day }
        };
        screen_row.min(lowest)
    }

    /// The number of today's rows if today is listed directly before the day, and otherwise zero.
    fn rows_of_today_just_before(&self, day: NaiveDate) -> usize {
        let today = self.view_model.today;
        if day > today && self.view_model.next_listed_day(day, Direction::Back) == Some(today) {
            self.rows_of_day(today).len()
        } else {
            0
        }
    }

    fn rows_of_day(&self, day: NaiveDate) -> Vec<AgendaRow<'a>> {
        let list = self.view_model.day_list(day);
        let mut rows: Vec<AgendaRow<'a>> = Vec::new();
        for (row, &occurrence) in list.iter().enumerate() {
            rows.push(AgendaRow::Occurrence(ListPosition { day, row }, occurrence));
        }
        if list.is_empty() {
            rows.push(AgendaRow::EmptyDay(day));
        } else if day == self.view_model.today {
            let now = self.view_model.now;
            let future_start = |occurrence: &Occurrence<'_>| match occurrence.time {
                OccurrenceTime::Timed { start, .. } if start.instant() > now => Some(start.instant()),
                _ => None,
            };
            let first_future_row = list.iter().position(|occurrence| future_start(occurrence).is_some());
            let next_start = list.iter().filter(|occurrence| occurrence.is_attended()).find_map(future_start);
            rows.insert(first_future_row.unwrap_or(list.len()), AgendaRow::Now { next_start });
        }
        rows.insert(0, AgendaRow::Heading(day));
        rows.push(AgendaRow::Gap);
        rows
    }

    fn draw_agenda_row(&mut self, line: Area, row: AgendaRow<'_>) {
        match row {
            AgendaRow::Gap => {}
            AgendaRow::Heading(day) => {
                self.put(line, &self.day_heading(day, line.width));
                self.on_click(line, ClickTarget::Day(day));
            }
            AgendaRow::Occurrence(position, occurrence) => {
                let times = self.times_column(&occurrence, position.day, line.width);
                let entry_line = EntryLine {
                    occurrence,
                    first_column: Text::plain(list_indent(line.width)).followed_by(times),
                    day: Some(position.day),
                    is_selected: position == self.app.cursor.position(),
                };
                self.draw_entry_line(line, entry_line);
                self.on_click(line, ClickTarget::Occurrence(position));
            }
            AgendaRow::EmptyDay(day) => {
                let pointer = if day == self.app.cursor.day { "▸" } else { " " };
                self.put(line, &Text::plain(pointer).followed_by(self.empty_list_text()));
                self.on_click(line, ClickTarget::Day(day));
            }
            AgendaRow::Now { next_start } => self.draw_now_line(line, next_start),
        }
    }

    fn draw_now_line(&mut self, line: Area, next_start: Option<UnixTime>) {
        let now = self.view_model.now;
        let time = self.hours.spell(self.view_model.viewer.wall(now).time());
        let mut label = format!("{time:>width$} ", width = self.hours.width());
        if let Some(next_start) = next_start {
            let minutes_rounded_up = (next_start.since(now) + 59) / 60;
            label += &format!("── next in {} ", CalendarDuration::of_seconds(minutes_rounded_up * 60));
        }
        // The time lines up with the times of the occurrences.
        let line = line.without_left(1 + to_i32(list_indent(line.width).len())).without_right(1);
        let style = self.theme.colour(Colour::Cyan);
        self.fill(line, "─", style);
        self.put(line, &Text::new(label, style));
    }

    /// Tells a new user, whose calendars are all empty, how to begin.
    fn draw_welcome(&mut self, area: Area) {
        let lines = if let Some(errors) = self.errors_in_place_of_entries() {
            vec![errors]
        } else if self.app.target().store.is_read_only() {
            self.read_only_welcome()
        } else {
            self.first_steps()
        };
        let area = area.padded(2);
        self.put_lines(area, &wrap_lines(&lines, to_usize(area.width)));
    }

    /// What to say instead of "there are none", if an error may have kept entries from loading.
    pub(super) fn errors_in_place_of_entries(&self) -> Option<Text> {
        let app = self.app;
        let has_errors = !app.read_errors.is_empty() || app.problems.iter().any(|problem| problem.is_error());
        has_errors.then(|| {
            Text::new("Errors may hide entries.", Theme::BOLD)
                .and_plain(" Press ")
                .and(app.keymap.key(Command::Problems), self.theme.accent())
                .and_plain(" to see them.")
        })
    }

    fn read_only_welcome(&self) -> Vec<Text> {
        let target = self.app.target();
        if target.feed.is_none() {
            return vec![Text::new("This read-only calendar is empty.", Theme::BOLD)];
        }
        let state = if target.store.is_unfetched_feed() { "is not fetched yet" } else { "is empty" };
        let advice = Text::plain("Press ")
            .and(self.app.keymap.key(Command::Sync), self.theme.accent())
            .and_plain(" to fetch it now, or ")
            .and(self.app.keymap.key(Command::SyncStatus), self.theme.accent())
            .and_plain(" to see how the last fetch went.");
        vec![Text::new(format!("This feed {state}."), Theme::BOLD), advice]
    }

    fn first_steps(&self) -> Vec<Text> {
        let key = |command| self.app.keymap.key(command);
        let accent = self.theme.accent();
        let path = self.app.target().store.path().display();
        vec![
            Text::new("This calendar is empty.", Theme::BOLD),
            Text::plain("Press ")
                .and(key(Command::Add), accent)
                .and_plain(" to add your first event, and type something like ")
                .and("Dentist fri 3pm", Theme::BOLD),
            Text::plain("Press ")
                .and(key(Command::Import), accent)
                .and_plain(" to import an .ics file, or ")
                .and(key(Command::Help), accent)
                .and_plain(" for all keys."),
            Text::new(format!("It is kept as plain text in {path}"), self.theme.dim()),
        ]
    }
}
