//! Listings for people: aligned, and with what it takes to name an entry for `edit` and `remove`.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use chrono::NaiveDate;
use unicode_width::UnicodeWidthStr;

use super::session::Session;
use crate::diagnostic::printable;
use crate::schedule::{Occurrence, QueryResult};
use crate::time::{DateRange, HourCycle};

/// Longer descriptions push their last column out instead of widening everyone's.
const WIDEST_TEXT: usize = 56;
const WIDEST_DATES: usize = 44;
const UID_DIGITS: usize = 8;

pub(super) struct Table<'a> {
    out: &'a mut dyn Write,
    is_coloured: bool,
    today: NaiveDate,
    hours: HourCycle,
    has_several_calendars: bool,
    text_width: usize,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        out: &'a mut dyn Write,
        is_coloured: bool,
        session: &Session,
        all: &[Occurrence<'_>],
    ) -> Self {
        let width = |occurrence: &Occurrence<'_>| {
            let (title, rest) = describe(occurrence, occurrence.when.days().map(|days| days.last));
            title.width() + rest.width()
        };
        Self {
            out,
            is_coloured,
            today: session.settings.now().date(),
            hours: session.settings.config.hours,
            has_several_calendars: session.workspace.members.len() > 1,
            text_width: all.iter().take(1000).map(width).max().unwrap_or(0).min(WIDEST_TEXT),
        }
    }

    fn style(&self, style: Style) -> Style {
        if self.is_coloured { style } else { Style::new() }
    }

    /// Under a heading for each day. What lasts several days is on each of them.
    pub(super) fn days(&mut self, listing: &QueryResult<'_>, days: DateRange) -> io::Result<()> {
        let heading = self.style(Style::new().bold());
        for (index, (day, occurrences)) in listing.by_day(days).enumerate() {
            let (gap, today) =
                (if index == 0 { "" } else { "\n" }, if day == self.today { " (today)" } else { "" });
            writeln!(self.out, "{gap}{heading}{}{today}{heading:#}", day.format("%A %-d %B %Y"))?;
            for occurrence in &occurrences {
                let times = if occurrence.is_todo() && occurrence.when.is_all_day() {
                    "due".to_owned()
                } else {
                    occurrence.when.times_on(day, self.hours)
                };
                self.row("  ", &times, 2 * self.hours.width() + 1, occurrence, Some(day))?;
            }
        }
        Ok(())
    }

    /// Each with its own date.
    pub(super) fn dated(&mut self, occurrences: &[Occurrence<'_>]) -> io::Result<()> {
        let (today, hours) = (self.today, self.hours);
        let when = |occurrence: &Occurrence<'_>| {
            let is_overdue = occurrence.is_todo()
                && occurrence.entry.is_open()
                && occurrence.when.first_day().is_some_and(|day| day < today);
            occurrence.when.in_words(today, hours) + if is_overdue { " (overdue)" } else { "" }
        };
        let width = occurrences
            .iter()
            .take(1000)
            .map(|occurrence| when(occurrence).width())
            .max()
            .unwrap_or(0)
            .min(WIDEST_DATES);
        occurrences.iter().try_for_each(|occurrence| self.row("", &when(occurrence), width, occurrence, None))
    }

    fn row(
        &mut self,
        indent: &str,
        when: &str,
        width: usize,
        occurrence: &Occurrence<'_>,
        day: Option<NaiveDate>,
    ) -> io::Result<()> {
        let (time, quiet) = (
            self.style(Style::new().fg_color(Some(AnsiColor::Cyan.into()))),
            self.style(Style::new().dimmed()),
        );
        let (title, rest) = describe(occurrence, day);
        let padding = self.text_width.saturating_sub(title.width() + rest.width());
        write!(self.out, "{indent}{time}{when:width$}{time:#}  {title}{quiet}{rest}{:padding$}  ", "")?;
        match occurrence.item.name() {
            Some(name) => write!(self.out, "@{name}")?,
            None => self.out.write_all(
                &occurrence.item.uid().simple().encode_lower(&mut uuid::Uuid::encode_buffer()).as_bytes()
                    [..UID_DIGITS],
            )?,
        }
        // A moved occurrence, or one in a distant zone, is known by another day than it is shown on.
        if let Some(instance) =
            occurrence.instance.filter(|instance| Some(instance.date()) != occurrence.when.first_day())
        {
            write!(self.out, " --on {}", instance.date())?;
        }
        if self.has_several_calendars {
            write!(self.out, " ({})", printable(&occurrence.item.calendar.header.title))?;
        }
        writeln!(self.out, "{quiet:#}")
    }
}

/// The title, and what follows it.
fn describe<'a>(occurrence: &Occurrence<'a>, day: Option<NaiveDate>) -> (std::borrow::Cow<'a, str>, String) {
    let (entry, mut title, mut rest) = (occurrence.entry, printable(&occurrence.entry.title), String::new());
    if occurrence.is_todo() {
        title.to_mut().insert_str(0, if entry.is_done { "[x] " } else { "[ ] " });
    }
    let details = entry.details();
    rest.extend(
        day.and_then(|day| occurrence.when.progress_on(day)).map(|progress| format!(" ({progress})")),
    );
    rest.extend(entry.is_cancelled.then_some(" (cancelled)"));
    rest.extend(details.priority.map(|priority| format!(" ({})", priority.as_str())));
    rest.extend(details.location.iter().map(|place| format!(" · {}", printable(place))));
    rest.extend(details.tags.iter().map(|tag| format!(" #{}", printable(tag))));
    (title, rest)
}
