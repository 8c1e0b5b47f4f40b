//! Turns a [`Phrase`] into the fields of an entry. Enter at [`Phrase::to_record`].

use std::collections::BTreeSet;

use chrono::NaiveDate;

use super::model::{Phrase, Repeat};
use super::token::TokenCategory;
use crate::calendar::doubtful_overnight_length;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Field, Record, Value, key};
use crate::time::{CalendarDuration, DateExt, Zone};

/// What a new entry gets where its phrase does not say.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Assumptions {
    pub(crate) day: NaiveDate,
    /// The length of an event that has a start time.
    pub(crate) length: CalendarDuration,
    /// `None` in a calendar whose times float.
    pub(crate) zone: Option<Zone>,
}

impl Phrase {
    /// The new entry's fields. One with a start time always has its `tz`.
    pub(crate) fn to_record(&self, assumed: Assumptions) -> Result<Record, Diagnostic> {
        self.check_complete()?;
        let mut record = Record::EMPTY.with(key::TITLE, Value::text(&self.title));
        let date = self.date.unwrap_or(assumed.day);
        if let Some(repeat) = &self.repeat {
            record.set(key::RECURS, repeat.to_record(date));
            record.set_some(key::START, self.start);
        } else if !self.further_dates.is_empty() {
            let days: BTreeSet<NaiveDate> = self.further_dates.iter().copied().chain([date]).collect();
            record.set_some(key::DATE, days.first().copied());
            record.set_some(key::START, self.start);
            record.set(key::RECURS, Record::EMPTY.with(key::ALSO, Value::list(days)));
        } else if !self.is_todo {
            record.set(key::DATE, date);
            record.set_some(key::START, self.start);
        } else if !self.is_undated_todo() {
            record.set(key::DUE, Value::dated(date, self.start));
        }
        if !self.is_todo {
            match self.end_or_duration(date) {
                Some(field) => record.put(field),
                None if self.start.is_some() => record.set(key::DURATION, assumed.length),
                None => {}
            }
        }
        if self.start.is_some() {
            record.set(key::TZ, Value::zone(self.zone.or(assumed.zone)));
        }
        self.add_markers(&mut record);
        Ok(record)
    }

    /// The field `end` or `duration` that the phrase gives an event starting on that date.
    pub(crate) fn end_or_duration(&self, date: NaiveDate) -> Option<Field> {
        let (key, value): (&str, Value) = match (self.last_day.filter(|&last| last > date), self.end) {
            (Some(last), Some(end)) => (key::END, last.and_time(end).into()),
            (Some(last), None) => {
                (key::DURATION, CalendarDuration::of_days(last.days_since(date) + 1).into())
            }
            // As a range, `11am-1am` would be warned of.
            (None, Some(end)) => match self.start.and_then(|start| doubtful_overnight_length(start, end)) {
                Some(length) if self.repeat.is_some() => {
                    (key::DURATION, CalendarDuration::of_seconds(length.num_seconds()).into())
                }
                Some(_) => (key::END, date.plus_days(1).and_time(end).into()),
                None => (key::END, end.into()),
            },
            (None, None) => (key::DURATION, self.length?.into()),
        };
        Some(Field::new(key, value.into()))
    }

    fn is_undated_todo(&self) -> bool {
        self.is_todo && self.date.is_none() && self.start.is_none()
    }

    /// Refuses a phrase that can be read, but does not describe an entry.
    fn check_complete(&self) -> Result<(), Diagnostic> {
        if self.title.trim().is_empty() {
            return Err(Diagnostic::error(
                DiagnosticKind::MissingField,
                Span::at(0),
                "the phrase has no title",
            )
            .help("say what it is, as in `Dentist fri 3pm`"));
        }
        if self.start.is_none() && self.length.is_some_and(|length| length.elapsed_seconds() > 0) {
            let span = self.first_span_of(TokenCategory::Length);
            return Err(Diagnostic::error(DiagnosticKind::MissingField, span, "a length needs a start time")
                .help("add one, or put the title in quotes"));
        }
        if self.is_todo && (self.end.is_some() || self.last_day.is_some()) {
            let span = self.first_span_of(TokenCategory::Time);
            let message = "a todo is due at one time, not over a range";
            return Err(Diagnostic::error(DiagnosticKind::ConflictingFields, span, message));
        }
        if self.is_undated_todo() && !self.alarms.is_empty() {
            let span = self.first_span_of(TokenCategory::Marker);
            let message = "an alarm needs a due date to count from";
            return Err(Diagnostic::error(DiagnosticKind::MissingField, span, message));
        }
        Ok(())
    }

    fn first_span_of(&self, wanted: TokenCategory) -> Span {
        let first = self.recognized.iter().find(|&&(_, category)| category == wanted);
        first.map_or(Span::at(0), |&(span, _)| span)
    }

    fn add_markers(&self, record: &mut Record) {
        record.set_some(key::LOCATION, self.location.as_deref().map(Value::text));
        record.set_tags(&self.tags);
        record.set_some(key::PRIORITY, self.priority.map(|priority| Value::ident(priority.as_str())));
        if !self.alarms.is_empty() {
            let alarms = self.alarms.iter().map(|&before| Record::EMPTY.with(key::BEFORE, before));
            record.set(key::ALARMS, Value::list(alarms));
        }
    }
}

impl Repeat {
    /// The `recurs` record of a series that starts on `from`.
    pub(crate) fn to_record(&self, from: NaiveDate) -> Record {
        let mut recurs = self.rule.to_fields().with(key::FROM, from);
        recurs.set_some(key::UNTIL, self.until);
        recurs.set_some(key::COUNT, self.count);
        if !self.except.is_empty() {
            recurs.set(key::EXCEPT, Value::list(self.except.iter().copied()));
        }
        recurs
    }
}
