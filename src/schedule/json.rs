//! An occurrence as a JSON object, which is how scripts see it.

use serde::Serialize;

use super::{Occurrence, OccurrenceTime};
use crate::calendar::{Attendance, ConflictMark};
use crate::notes::meeting_link;

/// Scripts depend on these names. Add to them, but never change or remove one.
#[derive(Debug, Serialize)]
pub(crate) struct OccurrenceJson<'a> {
    calendar: &'a str,
    kind: &'static str,
    uid: String,
    name: Option<&'a str>,
    title: &'a str,
    start: Option<String>,
    end: Option<String>,
    all_day: bool,
    instance: Option<String>,
    location: Option<&'a str>,
    tags: Vec<&'a str>,
    cancelled: bool,
    done: bool,
    file: &'a str,
    line: usize,
    fields: serde_json::Value,
    link: Option<String>,
    answer: Option<&'static str>,
    conflict: Option<&'static str>,
}

impl<'a> Occurrence<'a> {
    pub(crate) fn row(&self) -> OccurrenceJson<'a> {
        let (entry_ref, entry, details) = (self.entry_ref, self.entry, self.entry.details());
        let (start, end) = self.start_and_end();
        OccurrenceJson {
            calendar: &entry_ref.calendar.header.title,
            kind: entry.kind.as_str(),
            uid: entry_ref.uid().to_string(),
            name: entry_ref.entry().name(),
            title: &entry.title,
            start,
            end,
            all_day: self.time.is_all_day(),
            instance: self.instance.map(|instance| instance.date().to_string()),
            location: details.location.as_deref(),
            tags: details.tags.iter().map(|tag| tag.as_str()).collect(),
            cancelled: entry.is_cancelled,
            done: entry.is_done,
            file: entry_ref.source().name.as_str(),
            line: entry_ref.line(),
            fields: self.fields().to_json(),
            link: meeting_link(entry).map(|link| link.to_string()),
            answer: self.own_attendance().map(Attendance::in_a_word),
            conflict: self.conflict_mark().map(ConflictMark::as_str),
        }
    }

    /// The `start` and `end` of the JSON object: RFC 3339 times, or dates for an all-day occurrence.
    /// The end is exclusive, and a todo has none.
    pub(crate) fn start_and_end(&self) -> (Option<String>, Option<String>) {
        let (start, end) = match self.time {
            OccurrenceTime::AllDay(days) => {
                (days.first.to_string(), days.last.succ_opt().unwrap_or(days.last).to_string())
            }
            OccurrenceTime::Timed { start, end } => (start.to_string(), end.to_string()),
            OccurrenceTime::Undated => return (None, None),
        };
        (Some(start), (!self.is_todo()).then_some(end))
    }
}
