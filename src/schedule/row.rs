//! An occurrence as scripts see it: the JSON object, and the values that filters and templates reach.

use std::cell::LazyCell;

use chrono::Datelike;
use serde::Serialize;

use super::{Occurrence, OccurrenceTime};
use crate::syntax::{Record, Value, key};
use crate::time::DateExt;

/// Scripts depend on these names. Add to them, but never change or remove one.
#[derive(Debug, Serialize)]
pub(crate) struct Row<'a> {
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
}

impl<'a> Occurrence<'a> {
    pub(crate) fn row(&self) -> Row<'a> {
        let (item, entry, details) = (self.item, self.entry, self.entry.details());
        let (start, end) = self.start_and_end();
        Row {
            calendar: &item.calendar.header.title,
            kind: entry.kind.as_str(),
            uid: item.uid().to_string(),
            name: item.entry().name(),
            title: &entry.title,
            start,
            end,
            all_day: self.when.is_all_day(),
            instance: self.instance.map(|instance| instance.date().to_string()),
            location: details.location.as_deref(),
            tags: details.tags.iter().map(|tag| tag.as_str()).collect(),
            cancelled: entry.is_cancelled,
            done: entry.is_done,
            file: item.source().name.as_str(),
            line: item.line(),
            fields: self.fields().to_json(),
        }
    }

    pub(crate) fn start_and_end(&self) -> (Option<String>, Option<String>) {
        let (start, end) = match self.when {
            OccurrenceTime::AllDay(days) => {
                (days.first.to_string(), days.last.succ_opt().unwrap_or(days.last).to_string())
            }
            OccurrenceTime::Timed { start, end } => (start.to_string(), end.to_string()),
            OccurrenceTime::Undated => return (None, None),
        };
        (Some(start), (!self.is_todo()).then_some(end))
    }
}

/// Finds values by dot path. The declaration is parsed again only if a path needs it.
pub(super) struct Lookup<'a> {
    pub(super) occurrence: &'a Occurrence<'a>,
    fields: LazyCell<Record, Box<dyn FnOnce() -> Record + 'a>>,
}

impl<'a> Lookup<'a> {
    pub(super) fn new(occurrence: &'a Occurrence<'a>) -> Self {
        Self { occurrence, fields: LazyCell::new(Box::new(|| occurrence.fields())) }
    }

    pub(super) fn get(&self, path: &[impl AsRef<str>]) -> Option<Value> {
        let (first, rest) = path.split_first()?;
        rest.iter().try_fold(self.top(first.as_ref())?, |value, name| descend(&value, name.as_ref()))
    }

    /// Dates and times are the viewer's, as everywhere in a listing.
    fn top(&self, name: &str) -> Option<Value> {
        let Occurrence { item, entry, instance, when } = *self.occurrence;
        let (details, is_todo) = (entry.details(), self.occurrence.is_todo());
        let tags = || {
            (!details.tags.is_empty()).then(|| Value::list(details.tags.iter().map(|tag| Value::word(tag))))
        };
        match (name, when) {
            (key::TITLE, _) => Some(Value::text(&entry.title)),
            (key::TAG | key::TAGS, _) => tags(),
            (key::LOCATION, _) => details.location.as_deref().map(Value::text),
            (key::CANCELLED, _) => Some(entry.is_cancelled.into()),
            (key::DONE, _) => Some(entry.is_done.into()),
            (key::DATE, _) => when.first_day().map(Value::Date),
            (key::START, OccurrenceTime::Timed { start, .. }) => Some(start.wall.into()),
            (key::START, _) => when.first_day().map(Value::Date),
            (key::DUE, _) if is_todo => self.top(key::START),
            (key::END, OccurrenceTime::Timed { end, .. }) if !is_todo => Some(end.wall.into()),
            (key::END, OccurrenceTime::AllDay(days)) if !is_todo => Some(days.last.plus_days(1).into()),
            (key::DURATION, _) if !is_todo => Some(entry.timing.length().into()),
            (key::TIME, _) => when.start_time().map(Value::Time),
            ("end_time", OccurrenceTime::Timed { end, .. }) if !is_todo => Some(end.wall.time().into()),
            ("weekday", _) => when.first_day().map(|day| day.weekday().into()),
            ("calendar", _) => Some(Value::text(&item.calendar.header.title)),
            ("kind", _) => Some(Value::ident(entry.kind.as_str())),
            ("uid", _) => Some(Value::text(&item.uid().to_string())),
            ("all_day", _) => Some(when.is_all_day().into()),
            (key::INSTANCE, _) => instance.map(|instance| instance.date().into()),
            ("file", _) => Some(Value::text(item.source().name.as_str())),
            ("line", _) => Some(Value::Int(item.line().try_into().ok()?)),
            _ if key::OF_ENTRY.contains(&name) => self.fields.get(name).cloned(),
            _ => details.unknown.get(name).cloned(),
        }
    }
}

fn descend(value: &Value, name: &str) -> Option<Value> {
    match value {
        Value::Record(record) => record.get(name).cloned(),
        Value::List(_) => Some(value.each().filter_map(|item| descend(item, name)).collect::<Vec<_>>())
            .filter(|found| !found.is_empty())
            .map(Value::list),
        Value::DateTime(at) if !matches!(name, key::DATE | key::TIME) => {
            descend(&at.date().into(), name).or_else(|| descend(&at.time().into(), name))
        }
        literal => literal.parts()?.get(name).cloned(),
    }
}
