//! Everything about one occurrence, for the pane beside a list and for the details page.
//!
//! [`Canvas::details_lines`] gives four paragraphs: title and time, fields, description, and where it is
//! declared.

use chrono::NaiveDateTime;

use super::canvas::Canvas;
use super::text::{Text, join_paragraphs, wrap_lines};
use crate::calendar::{Alarm, AlarmKind, Trigger};
use crate::diagnostic::counted;
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::syntax::{Field, Value};
use crate::tui::area::{Area, to_usize};
use crate::tui::command::Command;
use crate::tui::theme::Theme;
use crate::workspace::View;

/// A description, and the list of unknown fields, are cut to this many lines, because every frame wraps them.
const MAX_LINES: usize = 2000;

struct LabelledValue<'a> {
    label: &'a str,
    value: String,
}

impl Canvas<'_> {
    pub(super) fn draw_details_pane(&mut self, area: Area, selected: Option<Occurrence<'_>>) {
        let mut lines = self.details_lines(selected, to_usize(area.width));
        if lines.len() > to_usize(area.height) {
            lines.truncate(to_usize(area.height - 1));
            let can_open_page = self.app.view != View::Month && self.app.dialogs.is_empty();
            let advice = if can_open_page {
                format!("{} shows all", self.app.keymap.key(Command::Open))
            } else {
                String::new()
            };
            lines.push(Text::new(format!("… {advice}"), self.theme.dim()));
        }
        self.put_lines(area, &lines);
    }

    /// The details wrapped to the width, or no lines if nothing is selected.
    pub(super) fn details_lines(&self, selected: Option<Occurrence<'_>>, width: usize) -> Vec<Text> {
        let Some(occurrence) = &selected else { return Vec::new() };
        let description = occurrence.entry.details().description.as_deref().unwrap_or_default();
        let mut paragraphs = vec![
            self.title_and_time_lines(occurrence),
            self.field_table(&self.labelled_fields(occurrence), width),
            description.lines().take(MAX_LINES).map(Text::plain).collect(),
            self.source_lines(occurrence),
        ];
        paragraphs.retain(|lines| !lines.is_empty());
        wrap_lines(&join_paragraphs(&paragraphs), width)
    }

    fn title_and_time_lines(&self, occurrence: &Occurrence<'_>) -> Vec<Text> {
        let entry = occurrence.entry;
        let dim = self.theme.dim();
        let due =
            if occurrence.is_todo() && occurrence.time != OccurrenceTime::Undated { "due " } else { "" };
        let mut lines = vec![
            self.title_of(occurrence, Theme::BOLD),
            Text::plain(format!("{due}{}", self.time_in_words(occurrence.time))),
        ];
        if let Some(remark) = self.zone_remark(occurrence) {
            lines.push(Text::new(remark, dim));
        }
        if let Some(original_time) = self.moved_from(occurrence) {
            lines.push(Text::new(format!("moved from {original_time}"), dim));
        }
        if let Some(series) = &occurrence.entry_ref.series {
            lines.push(Text::new(format!("↻ {}", series.in_words(true)), dim));
        }
        let status_style = if entry.is_done { dim } else { self.theme.danger() };
        if entry.is_cancelled {
            lines.push(Text::new("cancelled", status_style));
        }
        if entry.is_done {
            lines.push(Text::new("done", status_style));
        }
        if self.view_model.is_overdue(occurrence) {
            lines.push(Text::new("overdue", status_style));
        }
        lines
    }

    fn time_in_words(&self, when: OccurrenceTime) -> String {
        when.in_words(self.view_model.today, self.hours)
    }

    /// For an entry in another zone than the viewer's, its time there. For a floating time (RFC 5545 §3.3.5),
    /// a remark that it has no zone.
    fn zone_remark(&self, occurrence: &Occurrence<'_>) -> Option<String> {
        let timing = &occurrence.entry.timing;
        let has_time_of_day = timing.time.is_some();
        match timing.zone {
            Some(zone) if has_time_of_day && zone != self.view_model.viewer => {
                let time_there = OccurrenceTime::of(timing, occurrence.start_in_entry_zone(), zone);
                Some(format!("{} in {zone}", self.time_in_words(time_there)))
            }
            None if has_time_of_day => Some("local time, wherever you are".to_owned()),
            _ => None,
        }
    }

    /// The original time, if an override has moved the occurrence. It has no date if the day is the same.
    fn moved_from(&self, occurrence: &Occurrence<'_>) -> Option<String> {
        let original =
            OccurrenceTime::of(&occurrence.entry_ref.timing, occurrence.original(), self.view_model.viewer);
        if original.order() == occurrence.time.order() {
            return None;
        }
        match original.start_time() {
            Some(time) if original.first_day() == occurrence.time.first_day() => {
                Some(self.hours.spell(time).into())
            }
            _ => Some(self.time_in_words(original)),
        }
    }

    fn labelled_fields<'o>(&self, occurrence: &Occurrence<'o>) -> Vec<LabelledValue<'o>> {
        let details = occurrence.entry.details();
        let mut fields = Vec::new();
        let mut add = |label, value| fields.push(LabelledValue { label, value });
        if let Some(location) = &details.location {
            add("place", location.to_string());
        }
        if !details.tags.is_empty() {
            add("tags", format!("#{}", details.tags.join(" #")));
        }
        if let Some(priority) = details.priority {
            add("priority", priority.as_str().to_owned());
        }
        for alarm in &details.alarms {
            add("alarm", self.alarm_in_words(alarm));
        }
        for alarm in &details.silent_alarms {
            add("silent", format!("{}; never rings here", alarm.in_words()));
        }
        if let Some(url) = &details.url {
            add("link", url.to_string());
        }
        if let Some(color) = &details.color {
            add("color", color.to_string());
        }
        // A field that holds a list, such as the attendees, gets a line for each element.
        let unknown = details
            .unchecked_fields
            .fields
            .iter()
            .flat_map(|field| field.value().items().map(move |value| (field, value)));
        for (field, value) in unknown.take(MAX_LINES) {
            add(field.key.as_str(), value_in_words(value));
        }
        fields
    }

    /// Lays the fields out in two columns. A label is not repeated, and one that is wider than a third of the
    /// width gets a line of its own.
    fn field_table(&self, fields: &[LabelledValue<'_>], width: usize) -> Vec<Text> {
        let label_lengths = fields.iter().map(|field| field.label.len());
        let label_width = 1 + label_lengths.filter(|&length| length <= width / 3).max().unwrap_or(0);
        let value_width = width.saturating_sub(label_width).max(1);
        let mut lines = Vec::new();
        let mut previous_label = "";
        for field in fields {
            let mut label = if field.label == previous_label { "" } else { field.label };
            previous_label = field.label;
            if label.len() >= label_width {
                lines.push(Text::new(label, self.theme.dim()));
                label = "";
            }
            for value_line in Text::plain(&field.value).wrapped(value_width) {
                lines.push(
                    Text::new(format!("{label:label_width$}"), self.theme.dim()).followed_by(value_line),
                );
                label = "";
            }
        }
        lines
    }

    fn alarm_in_words(&self, alarm: &Alarm) -> String {
        let date_and_time =
            |at: NaiveDateTime| format!("{} {}", at.format("%-d %b %Y"), self.hours.spell(at.time()));
        let mut words = match alarm.trigger {
            Trigger::Before(offset) if offset.is_zero() => "at the time".to_owned(),
            Trigger::Before(offset) => format!("{offset} before"),
            Trigger::After(offset) => format!("{offset} after"),
            Trigger::At(at) => date_and_time(at),
        };
        if alarm.kind != AlarmKind::Display {
            words += &format!(" ({})", alarm.kind.as_str());
        }
        if let Some(repetition) = alarm.repetition {
            let times = counted(repetition.count as usize, "more time");
            words += &format!(", then every {}, {times}", repetition.interval);
        }
        if let Some(acknowledged) = alarm.acknowledged {
            words += &format!(", acknowledged {}", date_and_time(self.view_model.viewer.wall(acknowledged)));
        }
        words
    }

    /// The calendar, and the lines of its files that declare the entry and override this occurrence.
    fn source_lines(&self, occurrence: &Occurrence<'_>) -> Vec<Text> {
        let entry = occurrence.entry_ref;
        let member = self.app.member_of(occurrence);
        let dim = self.theme.dim();
        // A read-only calendar is converted from iCalendar, so its names and overrides are in no file.
        let is_native = !member.store.is_read_only();
        let mut calendar = self.member_label(member);
        if is_native && let Some(name) = entry.name() {
            calendar.push(format!(" · @{name}"), dim);
        }
        let mut lines = vec![calendar, Text::new(format!("{}:{}", entry.source().name, entry.line()), dim)];
        if is_native && let Some(original) = occurrence.original() {
            for (source, declaration) in entry.overrides_of(original) {
                let line = source.line(declaration.span.start());
                lines.push(Text::new(format!("{}:{line} (override)", source.name), dim));
            }
        }
        if let Some(origin) = &entry.details().origin {
            lines.push(Text::new(format!("imported as {origin}"), dim));
        }
        lines
    }
}

/// Writes a value without the punctuation of the files. An attendee reads `Ana, ana@example.org, accepted`.
fn value_in_words(value: &Value) -> String {
    let Some(record) = value.as_record() else { return value.display_text() };
    let field_in_words = |field: &Field| match field.key.as_str() {
        // These values explain themselves.
        "name" | "email" | "value" | "partstat" | "role" => field.value().display_text(),
        key => format!("{key}: {}", field.value().display_text()),
    };
    record.fields.iter().map(field_in_words).collect::<Vec<_>>().join(", ")
}
