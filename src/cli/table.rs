//! Listings for people to read. Enter at [`Table::new`].
//!
//! A row has three aligned columns: the time, the description, and the entry as `edit` and `remove` name it.
//!
//! ```text
//! 09:00–09:15  Standup · Room 3 #work  @standup
//! ```

use std::borrow::Cow;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use chrono::NaiveDate;
use unicode_width::UnicodeWidthStr;

use super::output;
use super::session::Session;
use crate::calendar::Attendance;
use crate::diagnostic::printable;
use crate::schedule::{Occurrence, QueryResult};
use crate::time::{DateRange, HourCycle};

/// A longer description or date shifts the rest of its own row, instead of widening the column.
const MAX_DESCRIPTION_WIDTH: usize = 56;
const MAX_DATE_WIDTH: usize = 44;
/// Only the first rows decide the widths, so that a long listing is not formatted twice.
const MEASURED_ROWS: usize = 1000;
const UID_DIGITS: usize = 8;

pub(super) struct Table<'a> {
    out: &'a mut dyn Write,
    is_coloured: bool,
    today: NaiveDate,
    hours: HourCycle,
    has_several_calendars: bool,
    description_width: usize,
}

impl<'a> Table<'a> {
    /// The occurrences are only measured here.
    pub(super) fn new(out: &'a mut dyn Write, session: &Session, occurrences: &[Occurrence<'_>]) -> Self {
        // An event of several days is widest on its last, where the day's number is greatest.
        let description_width = column_width(occurrences, MAX_DESCRIPTION_WIDTH, |occurrence| {
            RowDescription::of(occurrence, occurrence.time.days().map(|days| days.last)).width()
        });
        Self {
            out,
            is_coloured: output::stdout_has_colour(),
            today: session.settings.now().date(),
            hours: session.settings.config.hours,
            has_several_calendars: session.workspace.members.len() > 1,
            description_width,
        }
    }

    fn style(&self, style: Style) -> Style {
        if self.is_coloured { style } else { Style::new() }
    }

    /// Writes a heading for each day, and its rows. An event of several days has a row on each of them.
    pub(super) fn write_by_day(&mut self, result: &QueryResult<'_>, days: DateRange) -> io::Result<()> {
        let bold = self.style(Style::new().bold());
        // The column holds a start, a dash and an end.
        let time_width = 2 * self.hours.width() + 1;
        for (index, (day, occurrences)) in result.by_day(days).enumerate() {
            if index > 0 {
                writeln!(self.out)?;
            }
            let today_label = if day == self.today { " (today)" } else { "" };
            writeln!(self.out, "{bold}{}{today_label}{bold:#}", day.format("%A %-d %B %Y"))?;
            for occurrence in &occurrences {
                let times = if occurrence.is_todo() && occurrence.time.is_all_day() {
                    "due".to_owned()
                } else {
                    occurrence.time.times_on(day, self.hours)
                };
                write!(self.out, "  ")?;
                self.write_row(&times, time_width, occurrence, Some(day))?;
            }
        }
        Ok(())
    }

    /// Writes rows that start with their own dates, without headings.
    pub(super) fn write_with_dates(&mut self, occurrences: &[Occurrence<'_>]) -> io::Result<()> {
        let width =
            column_width(occurrences, MAX_DATE_WIDTH, |occurrence| self.date_text(occurrence).width());
        for occurrence in occurrences {
            self.write_row(&self.date_text(occurrence), width, occurrence, None)?;
        }
        Ok(())
    }

    fn date_text(&self, occurrence: &Occurrence<'_>) -> String {
        let is_overdue = occurrence.is_todo()
            && occurrence.entry.is_open()
            && occurrence.time.first_day().is_some_and(|day| day < self.today);
        occurrence.time.in_words(self.today, self.hours) + if is_overdue { " (overdue)" } else { "" }
    }

    /// `day` is that of the heading above the row, if there is one.
    fn write_row(
        &mut self,
        time: &str,
        time_width: usize,
        occurrence: &Occurrence<'_>,
        day: Option<NaiveDate>,
    ) -> io::Result<()> {
        let cyan = self.style(Style::new().fg_color(Some(AnsiColor::Cyan.into())));
        let dimmed = self.style(Style::new().dimmed());
        let description = RowDescription::of(occurrence, day);
        let padding = self.description_width.saturating_sub(description.width());
        let RowDescription { title, details } = description;
        write!(self.out, "{cyan}{time:time_width$}{cyan:#}  {title}{dimmed}{details}{:padding$}  ", "")?;
        self.write_target(occurrence)?;
        writeln!(self.out, "{dimmed:#}")
    }

    /// Writes the arguments that name this occurrence for `edit` and `remove`, and its calendar.
    fn write_target(&mut self, occurrence: &Occurrence<'_>) -> io::Result<()> {
        match occurrence.entry_ref.name() {
            Some(name) => write!(self.out, "@{name}")?,
            None => {
                let mut buffer = uuid::Uuid::encode_buffer();
                let uid = occurrence.entry_ref.uid().simple().encode_lower(&mut buffer);
                self.out.write_all(&uid.as_bytes()[..UID_DIGITS])?;
            }
        }
        // An occurrence that was moved, or is in a distant zone, is named by another day than it is shown on.
        if let Some(instance) = occurrence.instance
            && Some(instance.date()) != occurrence.time.first_day()
        {
            write!(self.out, " --on {}", instance.date())?;
        }
        if self.has_several_calendars {
            write!(self.out, " ({})", printable(&occurrence.entry_ref.calendar.header.title))?;
        }
        Ok(())
    }
}

fn column_width(
    occurrences: &[Occurrence<'_>],
    limit: usize,
    width_of: impl Fn(&Occurrence<'_>) -> usize,
) -> usize {
    occurrences.iter().take(MEASURED_ROWS).map(width_of).max().unwrap_or(0).min(limit)
}

/// The middle column.
struct RowDescription<'a> {
    title: Cow<'a, str>,
    /// Shown dimmed, after the title.
    details: String,
}

impl<'a> RowDescription<'a> {
    fn of(occurrence: &Occurrence<'a>, day: Option<NaiveDate>) -> Self {
        let entry = occurrence.entry;
        let mut title = printable(&entry.title);
        if occurrence.is_todo() {
            title.to_mut().insert_str(0, if entry.is_done { "[x] " } else { "[ ] " });
        }
        let fields = entry.details();
        let mut details = String::new();
        if let Some(day) = day
            && let Some(progress) = occurrence.time.progress_on(day)
        {
            details.push_str(&format!(" ({progress})"));
        }
        if let Some(mark) = occurrence.conflict_mark() {
            details.extend([" (", mark.as_str(), ")"]);
        }
        if entry.is_cancelled {
            details.push_str(" (cancelled)");
        } else {
            details.push_str(match occurrence.own_attendance() {
                Some(Attendance::Waiting) => " (unanswered)",
                Some(Attendance::Tentative) => " (tentative)",
                Some(Attendance::Declined) => " (declined)",
                Some(Attendance::Delegated) => " (delegated)",
                Some(Attendance::Accepted) | None => "",
            });
        }
        if let Some(priority) = fields.priority {
            details.extend([" (", priority.as_str(), ")"]);
        }
        if let Some(location) = &fields.location {
            details.extend([" · ", &printable(location)]);
        }
        for tag in &fields.tags {
            details.extend([" #", &printable(tag)]);
        }
        Self { title, details }
    }

    fn width(&self) -> usize {
        self.title.width() + self.details.width()
    }
}
