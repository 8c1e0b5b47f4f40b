//! One occurrence on one line, as every list shows it.

use chrono::{Datelike, NaiveDate, Weekday};
use ratatui::style::{Modifier, Style};

use super::Theme;
use super::canvas::{Area, Canvas, to_i32, to_usize};
use super::text::Text;
use crate::calendar::Priority;
use crate::schedule::Occurrence;

impl Canvas<'_> {
    /// Struck through if cancelled, and dim if done.
    pub(super) fn title_of(&self, occurrence: &Occurrence<'_>, style: Style) -> Text {
        let entry = occurrence.entry;
        let title = if entry.title.is_empty() { "(no title)" } else { &entry.title };
        let tick = match (occurrence.is_todo(), entry.is_done) {
            (false, _) => "",
            (true, false) => "☐ ",
            (true, true) => "☑ ",
        };
        match (entry.is_cancelled, entry.is_done) {
            (true, _) => Text::new("✗ ", self.theme.dim())
                .and(title, self.theme.dim().add_modifier(Modifier::CROSSED_OUT)),
            (_, true) => Text::new([tick, title].concat(), self.theme.dim()),
            _ => Text::new([tick, title].concat(), style),
        }
    }

    /// The times in full, or in a narrow list only the start.
    pub(super) fn times_of(&self, occurrence: &Occurrence<'_>, day: NaiveDate, width: i32) -> Text {
        let is_narrow = width < 36;
        let columns =
            if is_narrow { self.hours.width().max("all day".len()) } else { 2 * self.hours.width() + 1 };
        if self.view_model.is_overdue(occurrence) && day == self.view_model.today {
            return Text::new(format!("{:columns$}", "overdue"), self.theme.danger());
        }
        let times = if occurrence.is_todo() && occurrence.when.is_all_day() {
            "due".to_owned()
        } else {
            occurrence.when.times_on(day, self.hours)
        };
        let times = match times.trim_start().split_once('–') {
            Some(("…", end)) if is_narrow => format!("–{end}"),
            Some((start, _)) if is_narrow => start.to_owned(),
            _ => times,
        };
        let is_over =
            occurrence.is_past(self.view_model.now, self.view_model.viewer) && day == self.view_model.today;
        Text::new(
            format!("{times:columns$}"),
            if is_over || occurrence.when.is_all_day() || !occurrence.entry.is_open() {
                self.theme.dim()
            } else {
                Style::new()
            },
        )
    }

    /// `lead` is the first column. `day` is the one that the line is listed under, if any.
    pub(super) fn entry_line(
        &mut self,
        row: Area,
        occurrence: &Occurrence<'_>,
        lead: Text,
        day: Option<NaiveDate>,
        is_selected: bool,
    ) {
        let (details, dim) = (occurrence.entry.details(), self.theme.dim());
        let bar = Text::new(if is_selected { "▸" } else { " " }, Style::new())
            .then(lead)
            .and(" ▎", self.colour_of(occurrence));
        let mut title = self.title_of(occurrence, Style::new());
        title.push(
            day.and_then(|day| occurrence.when.progress_on(day))
                .map(|progress| format!(" ({progress})"))
                .unwrap_or_default(),
            dim,
        );
        title.push(if occurrence.instance.is_some() { " ↻" } else { "" }, dim);
        let place =
            Text::new(details.location.as_ref().map(|place| format!(" · {place}")).unwrap_or_default(), dim);
        let mut marks = Text::default();
        match details.priority {
            Some(Priority::High) => {
                marks.push(" high", if occurrence.entry.is_open() { self.theme.danger() } else { dim })
            }
            Some(Priority::Low) => marks.push(" low", dim),
            _ => {}
        }
        let room = to_usize(row.width - 1).saturating_sub(bar.width() + title.width());
        let tags = Text::new(details.tags.iter().map(|tag| format!(" #{tag}")).collect::<String>(), dim);
        if marks.width() + tags.width() + place.width().min(12) <= room {
            marks = marks.then(tags);
        }
        let marks = if marks.width() <= room { marks } else { Text::default() };
        let place = if room >= marks.width() + 8 { place } else { Text::default() };
        let (mut left, mut marks) = (bar.then(title).then(place), marks.then(Text::plain(" ")));
        if is_selected {
            self.fill(row, " ", Theme::SELECTED);
            (left, marks) = (left.restyled(Theme::SELECTED), marks.restyled(Theme::SELECTED));
        }
        self.put(row.split_right(to_i32(marks.width())).0, &left);
        self.put_right(row, &marks);
    }

    /// `Today · Wednesday 11 March`, with the year if it is another.
    pub(super) fn day_heading(&self, day: NaiveDate, width: i32) -> Text {
        use chrono::Datelike;
        let today = self.view_model.today;
        let format = match (width >= 40, day.year() == today.year()) {
            (true, true) => "%A %-d %B",
            (true, false) => "%A %-d %B %Y",
            (false, true) => "%a %-d %b",
            (false, false) => "%a %-d %b %Y",
        };
        let relative = [(0, "Today · "), (1, "Tomorrow · "), (-1, "Yesterday · ")]
            .into_iter()
            .find(|&(days, _)| (day - today).num_days() == days);
        let mut heading = Text::new(
            format!(" {}{}", relative.map_or("", |(_, word)| word), day.format(format)),
            if day == today { self.theme.accent() } else { Theme::BOLD },
        );
        if self.app.settings.config.week_numbers {
            heading.push(format!("  W{}", self.week_number(day)), self.theme.dim());
        }
        heading
    }

    /// The ISO number of the week as it is shown, which is that of its Thursday.
    pub(super) fn week_number(&self, day: NaiveDate) -> u32 {
        use crate::time::DateExt;
        day.first_of_week(self.app.settings.config.week_start).coming(Weekday::Thu).iso_week().week()
    }

    /// One day's entries under its heading, scrolled to the selection.
    pub(super) fn day_list(&mut self, area: Area, day: NaiveDate, list: &[Occurrence<'_>]) {
        let (heading, rows) = area.split_top(i32::from(area.height > 1));
        self.put(heading, &self.day_heading(day, area.width));
        let (selected, room) = (self.app.cursor.row, to_usize(rows.height));
        let top = (selected + 1).saturating_sub(room.max(1));
        if list.len() > room {
            self.put_right(
                heading,
                &Text::new(format!(" {}/{} ", selected + 1, list.len()), self.theme.dim()),
            );
        }
        if list.is_empty() {
            self.put(rows, &self.nothing_planned());
        }
        for ((index, occurrence), row) in list.iter().enumerate().skip(top).zip(rows.rows()) {
            self.entry_line(
                row,
                occurrence,
                self.times_of(occurrence, day, row.width),
                Some(day),
                index == selected,
            );
            self.on_click(row, super::ClickTarget::Entry(day, index));
        }
    }

    pub(super) fn nothing_planned(&self) -> Text {
        Text::new(
            if self.app.filter.is_some() { " nothing matches the filter" } else { " nothing planned" },
            self.theme.dim(),
        )
    }
}
