//! The values of an occurrence that filters and templates refer to by path. Enter at [`Lookup::get`].

use std::cell::OnceCell;

use chrono::Datelike;

use super::{Occurrence, OccurrenceTime};
use crate::syntax::{Record, Value, key};
use crate::time::DateExt;

/// The names that have a value without being written in a declaration. Only templates compute `link`.
pub(super) const COMPUTED_FIELDS: [&str; 13] = [
    key::TIME,
    "end_time",
    "weekday",
    "calendar",
    "kind",
    "uid",
    "all_day",
    key::INSTANCE,
    "file",
    "line",
    "answer",
    "conflict",
    "link",
];

/// Finds an occurrence's values by dot path, such as `start.hour` or `x-client.name`.
pub(super) struct Lookup<'a> {
    pub(super) occurrence: &'a Occurrence<'a>,
    /// Getting all fields means parsing the declaration again, so it is put off until a path needs them.
    all_fields: OnceCell<Record>,
}

impl<'a> Lookup<'a> {
    pub(super) fn new(occurrence: &'a Occurrence<'a>) -> Self {
        Self { occurrence, all_fields: OnceCell::new() }
    }

    pub(super) fn get(&self, path: &[String]) -> Option<Value> {
        let (first, rest) = path.split_first()?;
        let mut value = self.top_level(first)?;
        for name in rest {
            value = member(&value, name)?;
        }
        Some(value)
    }

    /// The value of a path's first name. Dates and times are in the viewer's zone, as everywhere in a listing.
    fn top_level(&self, name: &str) -> Option<Value> {
        let Occurrence { entry_ref, entry, instance, time } = *self.occurrence;
        let details = entry.details();
        let is_todo = self.occurrence.is_todo();
        match (name, time) {
            (key::TITLE, _) => Some(Value::text(&entry.title)),
            (key::TAG | key::TAGS, _) if details.tags.is_empty() => None,
            (key::TAG | key::TAGS, _) => Some(Value::list(details.tags.iter().map(|tag| Value::word(tag)))),
            (key::LOCATION, _) => details.location.as_deref().map(Value::text),
            (key::CANCELLED, _) => Some(entry.is_cancelled.into()),
            (key::DONE, _) => Some(entry.is_done.into()),
            (key::DATE, _) => time.first_day().map(Value::Date),
            (key::START, OccurrenceTime::Timed { start, .. }) => Some(start.wall.into()),
            (key::START, _) => time.first_day().map(Value::Date),
            (key::DUE, _) if is_todo => self.top_level(key::START),
            (key::END, OccurrenceTime::Timed { end, .. }) if !is_todo => Some(end.wall.into()),
            (key::END, OccurrenceTime::AllDay(days)) if !is_todo => Some(days.last.plus_days(1).into()),
            (key::DURATION, _) if !is_todo => Some(entry.timing.length().into()),
            (key::TIME, _) => time.start_time().map(Value::Time),
            ("end_time", OccurrenceTime::Timed { end, .. }) if !is_todo => Some(end.wall.time().into()),
            ("weekday", _) => time.first_day().map(|day| day.weekday().into()),
            ("calendar", _) => Some(Value::text(&entry_ref.calendar.header.title)),
            ("kind", _) => Some(Value::ident(entry.kind.as_str())),
            ("uid", _) => Some(Value::text(&entry_ref.uid().to_string())),
            ("all_day", _) => Some(time.is_all_day().into()),
            (key::INSTANCE, _) => instance.map(|instance| instance.date().into()),
            ("file", _) => Some(Value::text(entry_ref.source().name.as_str())),
            ("conflict", _) if let Some(mark) = self.occurrence.conflict_mark() => {
                Some(Value::ident(mark.as_str()))
            }
            ("line", _) => Some(Value::Int(entry_ref.line().try_into().ok()?)),
            ("answer", _) if !details.unchecked_fields.has(name) => {
                self.occurrence.own_attendance().map(|answer| Value::ident(answer.in_a_word()))
            }
            _ if key::OF_ENTRY.contains(&name) => {
                self.all_fields.get_or_init(|| self.occurrence.fields()).get(name).cloned()
            }
            _ => details.unchecked_fields.get(name).cloned(),
        }
    }
}

/// The value of `value.name`. For a list it is the list of that member of each item, as in `alarms.before`.
fn member(value: &Value, name: &str) -> Option<Value> {
    match value {
        Value::Record(record) => record.get(name).cloned(),
        Value::List(_) => {
            let members: Vec<Value> = value.items().filter_map(|item| member(item, name)).collect();
            if members.is_empty() { None } else { Some(Value::list(members)) }
        }
        // `start.hour` is short for `start.time.hour`.
        Value::DateTime(wall) if !matches!(name, key::DATE | key::TIME) => {
            member(&wall.date().into(), name).or_else(|| member(&wall.time().into(), name))
        }
        literal => literal.parts()?.get(name).cloned(),
    }
}
