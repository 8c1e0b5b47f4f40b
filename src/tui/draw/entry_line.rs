//! One occurrence on one line, as every list shows it. The entry point is [`Canvas::draw_entry_line`].
//!
//! ```text
//! ▸ 18:00–19:00 ▎Gym ↻ · Main hall                 high #sport
//!   first column  title   location                 labels
//! ```

use chrono::NaiveDate;
use ratatui::style::{Modifier, Style};

use super::canvas::Canvas;
use super::text::Text;
use crate::calendar::{Attendance, ConflictMark, Priority};
use crate::schedule::Occurrence;
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::theme::Theme;
use crate::workspace::Colour;

const MIN_WIDTH_FOR_INDENT: i32 = 48;
const MIN_WIDTH_FOR_END_TIME: i32 = 36;
const MIN_WIDTH_FOR_CONFLICT_WORD: i32 = 18;
/// A location is left out if fewer columns than this are free for it.
const MIN_LOCATION_WIDTH: usize = 8;
/// Tags are left out unless this much of the location fits beside them.
const LOCATION_WIDTH_BEFORE_TAGS: usize = 12;

pub(super) struct EntryLine<'a> {
    pub(super) occurrence: Occurrence<'a>,
    /// Its times or its date.
    pub(super) first_column: Text,
    /// The day that it is listed under, if any. An occurrence of several days says which of them this is.
    pub(super) day: Option<NaiveDate>,
    pub(super) is_selected: bool,
}

/// The space before the first column of a list of this width.
pub(super) fn list_indent(width: i32) -> &'static str {
    if width >= MIN_WIDTH_FOR_INDENT { " " } else { "" }
}

/// Says that the user has not accepted an invitation that still stands.
pub(super) fn answer_mark(occurrence: &Occurrence<'_>) -> Option<&'static str> {
    match occurrence.own_attendance().filter(|_| occurrence.entry.is_open())? {
        Attendance::Accepted => None,
        Attendance::Waiting => Some("?"),
        Attendance::Tentative => Some("~"),
        Attendance::Declined | Attendance::Delegated => Some("⊘"),
    }
}

impl Canvas<'_> {
    pub(super) fn draw_entry_line(&mut self, row: Area, line: EntryLine<'_>) {
        let EntryLine { occurrence, first_column, day, is_selected } = line;
        let dim = self.theme.dim();
        let mut left = Text::plain(if is_selected { "▸" } else { " " })
            .followed_by(first_column)
            .and(" ▎", self.colour_of(&occurrence))
            .followed_by(self.title_of(&occurrence, Theme::PLAIN));
        if let Some(day) = day
            && let Some(progress) = occurrence.time.progress_on(day)
        {
            left.push(format!(" ({progress})"), dim);
        }
        if occurrence.instance.is_some() {
            left.push(" ↻", dim);
        }

        // What the title leaves goes to the priority, then to the start of the location, and then to the
        // tags.
        let free_width = to_usize(row.width - 1).saturating_sub(left.width());
        let details = occurrence.entry.details();
        let location = match &details.location {
            Some(location) => Text::new(format!(" · {location}"), dim),
            None => Text::default(),
        };
        let priority = self.priority_label(&occurrence);
        let tags = Text::new(details.tags.iter().map(|tag| format!(" #{tag}")).collect::<String>(), dim);
        let labels = if priority.width() + tags.width() + location.width().min(LOCATION_WIDTH_BEFORE_TAGS)
            <= free_width
        {
            priority.followed_by(tags)
        } else if priority.width() <= free_width {
            priority
        } else {
            Text::default()
        };
        if labels.width() + MIN_LOCATION_WIDTH <= free_width {
            left = left.followed_by(location);
        }

        let mut right = labels.and_plain(" ");
        if is_selected {
            self.fill(row, " ", Theme::SELECTED);
            left = left.restyled(Theme::SELECTED);
            right = right.restyled(Theme::SELECTED);
        }
        self.put(row.without_right(to_i32(right.width())), &left);
        self.put_right(row, &right);
    }

    fn priority_label(&self, occurrence: &Occurrence<'_>) -> Text {
        match occurrence.entry.details().priority {
            Some(Priority::High) if occurrence.entry.is_open() => Text::new(" high", self.theme.danger()),
            Some(Priority::High) => Text::new(" high", self.theme.dim()),
            Some(Priority::Low) => Text::new(" low", self.theme.dim()),
            _ => Text::default(),
        }
    }

    /// The title, after a checkbox if it is a todo. It has the given style unless it is done, when it is
    /// dimmed, or cancelled, when it is struck through too. An invitation that is not accepted has a mark.
    /// So has one version of an entry in conflict.
    pub(super) fn title_of(&self, occurrence: &Occurrence<'_>, style: Style) -> Text {
        self.title_in_cell(occurrence, style, i32::MAX)
    }

    /// Like [`Self::title_of`]. A conflict's mark shrinks to one sign where its word would crowd out the title.
    pub(super) fn title_in_cell(&self, occurrence: &Occurrence<'_>, style: Style, width: i32) -> Text {
        let title = self.title_with_state(occurrence, style);
        let mark = match occurrence.conflict_mark() {
            None => return title,
            Some(mark) if width >= MIN_WIDTH_FOR_CONFLICT_WORD => format!("{}: ", mark.as_str()),
            Some(ConflictMark::Mine) => "<".to_owned(),
            Some(ConflictMark::Theirs) => ">".to_owned(),
            Some(ConflictMark::Copy) => "+".to_owned(),
        };
        Text::new(mark, self.theme.danger()).followed_by(title)
    }

    fn title_with_state(&self, occurrence: &Occurrence<'_>, style: Style) -> Text {
        let entry = occurrence.entry;
        let dim = self.theme.dim();
        let title = if entry.title.is_empty() { "(no title)" } else { &entry.title };
        if entry.is_cancelled {
            return Text::new("✗ ", dim).and(title, dim.add_modifier(Modifier::CROSSED_OUT));
        }
        let checkbox = if !occurrence.is_todo() {
            ""
        } else if entry.is_done {
            "☑ "
        } else {
            "☐ "
        };
        let mark = answer_mark(occurrence).map(|mark| format!("{mark} ")).unwrap_or_default();
        Text::new([checkbox, &mark, title].concat(), if occurrence.is_attended() { style } else { dim })
    }

    /// The occurrence's times on the day, padded to a fixed width. A narrow list shows only one time.
    pub(super) fn times_column(&self, occurrence: &Occurrence<'_>, day: NaiveDate, list_width: i32) -> Text {
        let is_narrow = list_width < MIN_WIDTH_FOR_END_TIME;
        let is_today = day == self.view_model.today;
        let width =
            if is_narrow { self.hours.width().max("all day".len()) } else { 2 * self.hours.width() + 1 };
        if is_today && self.view_model.is_overdue(occurrence) {
            return Text::new(format!("{:width$}", "overdue"), self.theme.danger());
        }
        let mut times = if occurrence.is_todo() && occurrence.time.is_all_day() {
            "due".to_owned()
        } else {
            occurrence.time.times_on(day, self.hours)
        };
        if is_narrow && let Some((start, end)) = times.trim_start().split_once('–') {
            // An occurrence that started on an earlier day has "…" for its start, so its end says more.
            times = if start == "…" { format!("–{end}") } else { start.to_owned() };
        }
        let is_over = is_today && occurrence.is_past(self.view_model.now, self.view_model.viewer);
        let is_dim = is_over || occurrence.time.is_all_day() || !occurrence.is_attended();
        Text::new(format!("{times:width$}"), if is_dim { self.theme.dim() } else { Theme::PLAIN })
    }

    /// The entry's own `color` if the terminal has that colour, and otherwise its calendar's.
    pub(super) fn colour_of(&self, occurrence: &Occurrence<'_>) -> Style {
        let own_colour = occurrence.entry.details().color.as_deref().and_then(Colour::named);
        self.theme.colour(own_colour.unwrap_or(self.app.member_of(occurrence).colour))
    }

    /// Like [`Self::colour_of`], but dim if the occurrence is done, cancelled or declined.
    pub(super) fn colour_if_open(&self, occurrence: &Occurrence<'_>) -> Style {
        if occurrence.is_attended() { self.colour_of(occurrence) } else { self.theme.dim() }
    }
}
