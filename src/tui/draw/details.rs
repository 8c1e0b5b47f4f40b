//! Everything about one occurrence.

use chrono::NaiveDateTime;

use super::Theme;
use super::canvas::{Area, Canvas, to_usize};
use super::text::Text;
use crate::calendar::{Alarm, AlarmKind, Trigger};
use crate::diagnostic::counted;
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::syntax::{Field, Value};
use crate::tui::command::Command;
use crate::workspace::View;

/// Longer notes are cut, since each line is wrapped anew for every frame.
const MOST_LINES: usize = 2000;

impl Canvas<'_> {
    pub(super) fn details_pane(&mut self, area: Area, selected: Option<Occurrence<'_>>) {
        let mut lines =
            selected.map(|selected| self.details(&selected, to_usize(area.width))).unwrap_or_default();
        if lines.len() > to_usize(area.height) {
            lines.truncate(to_usize(area.height - 1));
            let opens_details = self.app.view != View::Month && self.app.dialogs.is_empty();
            let advice = if opens_details {
                format!("{} shows all", self.app.keymap.key(Command::Open))
            } else {
                String::new()
            };
            lines.push(Text::new(format!("… {advice}"), self.theme.dim()));
        }
        lines.iter().zip(area.rows()).for_each(|(line, row)| _ = self.put(row, line));
    }

    /// Wrapped to the width.
    pub(super) fn details(&self, occurrence: &Occurrence<'_>, width: usize) -> Vec<Text> {
        let notes = occurrence
            .entry
            .details()
            .description
            .iter()
            .flat_map(|notes| notes.lines())
            .take(MOST_LINES)
            .map(Text::plain)
            .collect();
        let paragraphs: [Vec<Text>; 4] = [
            self.when_lines(occurrence),
            self.field_lines(occurrence, width),
            notes,
            self.source_lines(occurrence),
        ];
        let lines = paragraphs
            .into_iter()
            .filter(|lines| !lines.is_empty())
            .collect::<Vec<_>>()
            .join(&Text::default());
        lines.iter().flat_map(|line| line.wrapped(width.max(1))).collect()
    }

    fn when_lines(&self, occurrence: &Occurrence<'_>) -> Vec<Text> {
        let (entry, dim, today) = (occurrence.entry, self.theme.dim(), self.view_model.today);
        let words = |when: OccurrenceTime| when.in_words(today, self.hours);
        let due =
            if occurrence.is_todo() && occurrence.when != OccurrenceTime::Undated { "due " } else { "" };
        let mut lines = vec![
            self.title_of(occurrence, Theme::BOLD),
            Text::plain(format!("{due}{}", words(occurrence.when))),
        ];
        match entry.timing.zone {
            _ if entry.timing.time.is_none() => {}
            Some(zone) if zone != self.view_model.viewer => lines.push(Text::new(
                format!(
                    "{} in {zone}",
                    words(OccurrenceTime::of(&entry.timing, occurrence.own_start(), zone))
                ),
                dim,
            )),
            None => lines.push(Text::new("local time, wherever you are", dim)),
            _ => {}
        }
        let planned =
            OccurrenceTime::of(&occurrence.item.timing, occurrence.original(), self.view_model.viewer);
        if planned.order() != occurrence.when.order() {
            let same_day =
                planned.start_time().filter(|_| planned.first_day() == occurrence.when.first_day());
            lines.push(Text::new(
                format!(
                    "moved from {}",
                    same_day.map_or_else(|| words(planned), |time| self.hours.spell(time).into())
                ),
                dim,
            ));
        }
        lines.extend(
            occurrence
                .item
                .series
                .as_ref()
                .map(|series| Text::new(format!("↻ {}", series.in_words(true)), dim)),
        );
        let states = [
            (entry.is_cancelled, "cancelled"),
            (entry.is_done, "done"),
            (self.view_model.is_overdue(occurrence), "overdue"),
        ];
        lines.extend(
            states
                .into_iter()
                .filter(|&(holds, _)| holds)
                .map(|(_, state)| Text::new(state, if entry.is_done { dim } else { self.theme.danger() })),
        );
        lines
    }

    fn alarm_in_words(&self, alarm: &Alarm) -> String {
        let moment =
            |at: NaiveDateTime| format!("{} {}", at.format("%-d %b %Y"), self.hours.spell(at.time()));
        let mut words = match alarm.trigger {
            Trigger::Before(lead) if lead.is_zero() => "at the time".to_owned(),
            Trigger::Before(lead) => format!("{lead} before"),
            Trigger::After(lag) => format!("{lag} after"),
            Trigger::At(at) => moment(at),
        };
        if alarm.kind != AlarmKind::Display {
            words += &format!(" ({})", alarm.kind.as_str());
        }
        if let Some(repetition) = alarm.repetition {
            let times = counted(repetition.count as usize, "more time");
            words += &format!(", then every {}, {times}", repetition.interval);
        }
        if let Some(acknowledged) = alarm.acknowledged {
            words += &format!(", acknowledged {}", moment(self.view_model.viewer.wall(acknowledged)));
        }
        words
    }

    fn field_lines(&self, occurrence: &Occurrence<'_>, width: usize) -> Vec<Text> {
        let details = occurrence.entry.details();
        let mut fields: Vec<(&str, String)> = Vec::new();
        fields.extend(details.location.iter().map(|place| ("place", place.to_string())));
        fields.extend((!details.tags.is_empty()).then(|| ("tags", format!("#{}", details.tags.join(" #")))));
        fields.extend(details.priority.map(|priority| ("priority", priority.as_str().to_owned())));
        fields.extend(details.alarms.iter().map(|alarm| ("alarm", self.alarm_in_words(alarm))));
        for alarm in &details.silent_alarms {
            fields.push(("silent", format!("{}; never rings here", alarm.in_words())));
        }
        fields.extend(
            [("link", &details.url), ("color", &details.color)]
                .into_iter()
                .filter_map(|(label, text)| Some((label, text.as_ref()?.to_string()))),
        );
        fields.extend(
            details
                .unknown
                .fields
                .iter()
                .flat_map(|field| field.value().each().map(|item| (field.key.as_str(), readable(item))))
                .take(MOST_LINES),
        );
        let column = fields
            .iter()
            .map(|(label, _)| label.len())
            .filter(|&length| length <= width / 3)
            .max()
            .unwrap_or(0)
            + 1;
        let (mut lines, mut previous) = (Vec::new(), "");
        for (label, value) in &fields {
            let mut lead = if std::mem::replace(&mut previous, label) == *label { "" } else { label };
            if lead.len() >= column {
                lines.push(Text::new(std::mem::take(&mut lead), self.theme.dim()));
            }
            for piece in Text::plain(value).wrapped(width.saturating_sub(column).max(1)) {
                lines.push(
                    Text::new(format!("{:column$}", std::mem::take(&mut lead)), self.theme.dim()).then(piece),
                );
            }
        }
        lines
    }

    fn source_lines(&self, occurrence: &Occurrence<'_>) -> Vec<Text> {
        let (item, dim) = (occurrence.item, self.theme.dim());
        let member = &self.app.workspace.members[self.app.workspace.index_of(item.calendar)];
        let name = item
            .name()
            .filter(|_| !member.store.is_read_only())
            .map(|name| format!(" · @{name}"))
            .unwrap_or_default();
        let mut lines = vec![
            self.calendar_label(member).and(name, dim),
            Text::new(format!("{}:{}", item.source().name, item.line()), dim),
        ];
        let overrides = occurrence
            .original()
            .into_iter()
            .flat_map(|original| item.overrides_of(original))
            .filter(|_| !member.store.is_read_only());
        lines.extend(overrides.map(|(source, declared)| {
            Text::new(format!("{}:{} (override)", source.name, source.line(declared.span.start())), dim)
        }));
        lines.extend(
            item.details().origin.iter().map(|origin| Text::new(format!("imported as {origin}"), dim)),
        );
        lines
    }
}

/// A record's values without its punctuation, as in `Ana, ana@example.org, accepted`.
fn readable(value: &Value) -> String {
    let part = |field: &Field| match (field.key.as_str(), field.value()) {
        ("name" | "email" | "value" | "partstat" | "role", value) => value.plain(),
        (key, value) => format!("{key}: {}", value.plain()),
    };
    value
        .as_record()
        .map_or_else(|| value.plain(), |record| record.fields.iter().map(part).collect::<Vec<_>>().join(", "))
}
