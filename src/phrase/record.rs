//! A phrase as the fields of an entry.

use chrono::NaiveDate;

use super::{Phrase, Repeat, Role};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Field, Record, Value, key};
use crate::time::{CalendarDuration, DateExt, Zone};

/// What a new entry gets where its phrase is silent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Assumptions {
    pub(crate) day: NaiveDate,
    pub(crate) length: CalendarDuration,
    /// `None` in a calendar whose times float.
    pub(crate) zone: Option<Zone>,
}

impl Phrase {
    /// The new entry's fields. A timed one always has its `tz`.
    pub(crate) fn to_record(&self, assumed: Assumptions) -> Result<Record, Diagnostic> {
        let place_of = |role| {
            self.understood.iter().find(|&&(_, own)| own == role).map_or(Span::at(0), |&(span, _)| span)
        };
        if self.title.trim().is_empty() {
            return Err(Diagnostic::error(
                DiagnosticKind::MissingField,
                Span::at(0),
                "the phrase has no title",
            )
            .help("say what it is, as in `Dentist fri 3pm`"));
        }
        if self.start.is_none() && self.length.is_some_and(|length| length.elapsed_seconds() > 0) {
            return Err(Diagnostic::error(
                DiagnosticKind::MissingField,
                place_of(Role::Length),
                "a length needs a start time",
            )
            .help("add one, or put the title in quotes"));
        }
        if self.is_todo && (self.end.is_some() || self.last_day.is_some()) {
            return Err(Diagnostic::error(
                DiagnosticKind::ConflictingFields,
                place_of(Role::Time),
                "a todo is due at one time, not over a range",
            ));
        }
        let has_date = !self.is_todo || self.date.is_some() || self.start.is_some();
        if !has_date && !self.alarms.is_empty() {
            return Err(Diagnostic::error(
                DiagnosticKind::MissingField,
                place_of(Role::Marker),
                "an alarm needs a due date to count from",
            ));
        }
        let mut record = Record::EMPTY.with(key::TITLE, Value::text(&self.title));
        let date = self.date.unwrap_or(assumed.day);
        match &self.repeat {
            Some(repeat) => record.set(key::RECURS, repeat.to_record(date)),
            None if self.is_todo => {
                record.set_some(key::DUE, has_date.then(|| Value::dated(date, self.start)))
            }
            None => record.set(key::DATE, date),
        }
        if !self.is_todo || self.repeat.is_some() {
            record.set_some(key::START, self.start);
        }
        if !self.is_todo {
            let usual = self.start.map(|_| (key::DURATION, assumed.length.into()));
            record
                .fields
                .extend(self.extent(date).or(usual).map(|(key, value)| Field::new(key, value.into())));
        }
        record.set_some(key::TZ, self.start.map(|_| Value::zone(self.zone.or(assumed.zone))));
        self.add_markers(&mut record);
        Ok(record)
    }

    /// The `end` or `duration` that the phrase gives an event starting on that date.
    pub(crate) fn extent(&self, date: NaiveDate) -> Option<(&'static str, Value)> {
        match (self.last_day.filter(|&last| last > date), self.end) {
            (Some(last), Some(end)) => Some((key::END, last.and_time(end).into())),
            (Some(last), None) => {
                Some((key::DURATION, CalendarDuration::of_days(last.days_since(date) + 1).into()))
            }
            (None, Some(end)) => Some((key::END, end.into())),
            (None, None) => self.length.map(|length| (key::DURATION, length.into())),
        }
    }

    fn add_markers(&self, record: &mut Record) {
        record.set_some(key::LOCATION, self.place.as_deref().map(Value::text));
        record.set_tags(&self.tags);
        record.set_some(key::PRIORITY, self.priority.map(|priority| Value::ident(priority.as_str())));
        let alarms = self.alarms.iter().map(|&lead| Record::EMPTY.with(key::BEFORE, lead));
        record.set_some(key::ALARMS, (!self.alarms.is_empty()).then(|| Value::list(alarms)));
    }
}

impl Repeat {
    pub(crate) fn to_record(&self, from: NaiveDate) -> Record {
        let mut recurs = self.rule.to_fields().with(key::FROM, from);
        recurs.set_some(key::UNTIL, self.until);
        recurs.set_some(key::COUNT, self.count);
        recurs.set_some(
            key::EXCEPT,
            (!self.except.is_empty()).then(|| Value::list(self.except.iter().copied())),
        );
        recurs
    }
}
