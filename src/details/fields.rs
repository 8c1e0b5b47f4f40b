//! The rest of an entry's fields: those [`for_everyone`], and the [`bookkeeping`] that programs leave.

use chrono::NaiveDateTime;

use super::Reader;
use super::line::Line;
use crate::calendar::{Alarm, AlarmKind, Entry, Person, Trigger};
use crate::diagnostic::counted;
use crate::notes::{ALTERNATIVE, ATTACH, CONFERENCE, Notes, attachment_name, property_text};
use crate::schedule::Occurrence;
use crate::syntax::{Field, Value, key};

/// iCalendar's properties that say nothing to a reader. On an entry that was written by hand, a field of such a
/// name is the user's own, unless it has one of [`STANDARD_VALUES`].
const TECHNICAL_KEYS: [&str; 8] =
    ["status", "transp", "class", "geo", "image", "related-to", "request-status", "styled-description"];
const STANDARD_VALUES: [&str; 8] =
    ["confirmed", "tentative", "needs-action", "opaque", "transparent", "public", "private", "confidential"];
const VENDORS_PREFIXES: [&str; 6] =
    ["x-google-", "x-microsoft-", "x-ms-", "x-apple-", "x-moz-", "x-alt-desc"];
/// A value may be a whole file.
const MAX_VALUE_BYTES: usize = 2000;
const MAX_BOOKKEEPING_BYTES: usize = 500;
const MAX_NOTES_BYTES: usize = 100_000;

pub(super) fn for_everyone(
    entry: &Entry,
    reader: Reader,
    is_meeting_link: &dyn Fn(&str) -> bool,
) -> Vec<Line> {
    let details = entry.details();
    let mut lines = Vec::new();
    let mut add = |label: &str, text: String| lines.push(Line::labelled(label, text));
    if !details.tags.is_empty() {
        add("tags", format!("#{}", details.tags.join(" #")));
    }
    if let Some(priority) = details.priority {
        add("priority", priority.as_str().to_owned());
    }
    for alarm in &details.alarms {
        add("alarm", alarm_in_words(alarm, reader));
    }
    for alarm in &details.silent_alarms {
        add("silent", format!("{}; never rings here", alarm.in_words()));
    }
    if let Some(url) = details.url.as_deref().filter(|url| !is_meeting_link(url)) {
        add("link", url.to_owned());
    }
    if let Some(color) = &details.color {
        add("color", color.to_string());
    }
    for field in details.unchecked_fields.fields.iter().filter(|field| !is_bookkeeping(field, entry)) {
        for value in field.value().items() {
            match field.key.as_str() {
                key::ORGANIZER | key::ATTENDEES if Person::of(value).is_some() => {}
                CONFERENCE if property_text(value).is_some_and(is_meeting_link) => {}
                CONFERENCE => add("also by", named_address(value, conference_label(value))),
                ATTACH => add("attached", named_address(value, attachment_name(value))),
                name => add(name, shortened(value_in_words(value), MAX_VALUE_BYTES)),
            }
        }
    }
    lines
}

/// It ends with the description as it is stored, if the notes show it otherwise.
pub(super) fn bookkeeping(occurrence: &Occurrence<'_>, notes: &Notes) -> Vec<Line> {
    let (entry, entry_ref) = (occurrence.entry, occurrence.entry_ref);
    let mut lines = vec![Line::labelled("uid", entry_ref.uid().to_string())];
    lines.extend(entry_ref.details().origin.as_deref().map(|origin| Line::labelled(key::ORIGIN, origin)));
    for field in entry.details().unchecked_fields.fields.iter().filter(|field| is_bookkeeping(field, entry)) {
        if field.key == ALTERNATIVE
            && let Some(copy) = Notes::of_alternative(entry)
        {
            lines.push(Line::labelled(ALTERNATIVE, copy.lines.join("\n")));
            continue;
        }
        let words =
            field.value().items().map(|value| shortened(value_in_words(value), MAX_BOOKKEEPING_BYTES));
        lines.extend(words.map(|words| Line::labelled(&field.key, words)));
    }
    let stored = entry.details().description.as_deref().unwrap_or_default();
    if !stored.split_whitespace().eq(notes.lines.iter().flat_map(|line| line.split_whitespace())) {
        lines
            .push(Line::labelled(key::DESCRIPTION, shortened(stored.replace("\r\n", "\n"), MAX_NOTES_BYTES)));
    }
    lines
}

/// Users start their own fields with `x-` too, so that alone counts only on an entry from another program.
fn is_bookkeeping(field: &Field, entry: &Entry) -> bool {
    let name = field.key.as_str();
    let is_imported = entry.details().origin.is_some();
    let is_standard = field.value().as_str().is_some_and(|value| STANDARD_VALUES.contains(&value));
    name == key::SEQUENCE
        || (TECHNICAL_KEYS.contains(&name) && (is_imported || is_standard))
        || (name.starts_with("x-") && is_imported)
        || VENDORS_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

fn conference_label(conference: &Value) -> Option<&str> {
    conference.as_record()?.get("label")?.as_str()
}

/// An attachment may be the file itself, in base64 (RFC 5545, 3.8.1.1).
fn named_address(value: &Value, name: Option<&str>) -> String {
    let is_inline = value.as_record().is_some_and(|record| record.has("encoding"));
    let text = match (name, property_text(value)) {
        (name, _) if is_inline => format!("{} (stored in the entry)", name.unwrap_or("a file")),
        (Some(name), Some(address)) => format!("{name} {address}"),
        (None, Some(address)) => address.to_owned(),
        (_, None) => value_in_words(value),
    };
    shortened(text, MAX_VALUE_BYTES)
}

fn shortened(mut text: String, max_bytes: usize) -> String {
    if text.len() > max_bytes {
        text.truncate(text.floor_char_boundary(max_bytes));
        text.push('…');
    }
    text
}

/// Writes a value without the punctuation of the files.
fn value_in_words(value: &Value) -> String {
    let Some(record) = value.as_record() else { return value.display_text() };
    let field_in_words = |field: &Field| match field.key.as_str() {
        // These values explain themselves.
        key::NAME | key::EMAIL | "value" => field.value().display_text(),
        key => format!("{key}: {}", field.value().display_text()),
    };
    record.fields.iter().map(field_in_words).collect::<Vec<_>>().join(", ")
}

fn alarm_in_words(alarm: &Alarm, reader: Reader) -> String {
    let date_and_time =
        |at: NaiveDateTime| format!("{} {}", at.format("%-d %b %Y"), reader.hours.spell(at.time()));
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
        words += &format!(", acknowledged {}", date_and_time(reader.zone.wall(acknowledged)));
    }
    words
}
