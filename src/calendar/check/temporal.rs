//! Checks for dates, times and durations. Each may be a literal (`09:05`) or a record (`{ hour: 9, minute: 5 }`).

use std::borrow::Cow;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use super::checker::{Checker, wrong_type};
use crate::calendar::InstanceSelector;
use crate::diagnostic::{Diagnostic, DiagnosticKind, closest};
use crate::syntax::{Field, Node, Record, Temporal, Value, key};
use crate::time::{CalendarDuration, YEAR_LIMIT, checked_date};

impl Checker<'_> {
    /// The value, with a record turned into the literal that it stands for. If it stands for none,
    /// the error says why it is not of the `expected` kind. Other values pass unchecked.
    pub(super) fn literal<'n>(&mut self, node: &'n Node, expected: Temporal) -> Option<Cow<'n, Value>> {
        let Value::Record(record) = &node.value else { return Some(Cow::Borrowed(&node.value)) };
        match node.value.as_literal() {
            Some(literal) => Some(Cow::Owned(literal)),
            None => self.reject(invalid_temporal_record(record, node, expected)),
        }
    }

    pub(super) fn date(&mut self, key: &str, node: &Node) -> Option<NaiveDate> {
        match *self.literal(node, Temporal::Date)? {
            Value::Date(date) => Some(date),
            Value::MonthDay { .. } => self.reject(missing_year(key, node)),
            _ => self.reject_type(key, node, "a date such as `2026-03-02`", |value| {
                matches!(value, Value::Date(_))
            }),
        }
    }

    pub(in crate::calendar) fn date_or_date_time(
        &mut self,
        key: &str,
        node: &Node,
    ) -> Option<InstanceSelector> {
        match *self.literal(node, Temporal::Date)? {
            Value::DateTime(date_time) => Some(InstanceSelector::DateTime(date_time)),
            _ => self.date(key, node).map(InstanceSelector::Date),
        }
    }

    pub(super) fn date_time(&mut self, key: &str, node: &Node) -> Option<NaiveDateTime> {
        match self.date_or_date_time(key, node)? {
            InstanceSelector::DateTime(date_time) => Some(date_time),
            InstanceSelector::Date(date) => {
                self.reject(wrong_type(key, node, "a date with a time").suggest(format!("{date}T09:00")))
            }
        }
    }

    pub(super) fn time(&mut self, key: &str, node: &Node) -> Option<NaiveTime> {
        match *self.literal(node, Temporal::Time)? {
            Value::Time(time) => Some(time),
            Value::Int(hour @ 0..=23) => {
                self.reject(wrong_type(key, node, "a time").suggest(format!("{hour:02}:00")))
            }
            Value::Date(_) => {
                self.reject(wrong_type(key, node, "a time").suggest(format!("date: {}", node.value)))
            }
            _ => self.reject_type(key, node, "a time such as `09:00`", |value| {
                matches!(value, Value::Time(_) | Value::DateTime(_))
            }),
        }
    }

    pub(super) fn duration(&mut self, key: &str, node: &Node) -> Option<CalendarDuration> {
        match *self.literal(node, Temporal::Duration)? {
            Value::Duration(duration) => Some(duration),
            Value::Int(minutes @ 0..) => {
                self.reject(wrong_type(key, node, "a duration").suggest(format!("{minutes}m")))
            }
            _ => self.reject_type(key, node, "a duration such as `1h30m`", |value| {
                matches!(value, Value::Duration(_))
            }),
        }
    }
}

fn missing_year(key: &str, node: &Node) -> Diagnostic {
    let date = node.value.to_literal_or_clone();
    let problem = Diagnostic::error(DiagnosticKind::MissingYear, node.span, format!("`{date}` has no year"))
        .help(format!(
            "write `YYYY-{date}`, or give the whole file a year with `defaults {{ date.year: YYYY }}`"
        ));
    if matches!(key, key::DATE | key::DUE) {
        problem.help(format!("for every year, write `every year {date}`"))
    } else {
        problem
    }
}

/// Says why a record is not a date, time or duration: by its first wrong part, or else as a whole.
fn invalid_temporal_record(record: &Record, node: &Node, expected: Temporal) -> Diagnostic {
    let kind = match Temporal::of(record) {
        Some(Temporal::DateTime) => Temporal::DateTime,
        _ => expected,
    };
    if let Some(problem) = record.fields.iter().find_map(|part| invalid_part(part, kind)) {
        return problem;
    }
    let parts_of_date = key::OF_DATE.map(|part| record.get(part).and_then(Value::as_u32));
    let message = if kind == Temporal::Date
        && let [year, Some(month), Some(day)] = parts_of_date
        && let Err(error) = checked_date(year.map(u32::cast_signed), month, day)
    {
        error.to_string()
    } else {
        format!("this needs valid parts out of `{}`", kind.keys().join("`, `"))
    };
    Diagnostic::error(DiagnosticKind::InvalidValue, node.span, message)
}

fn invalid_part(part: &Field, kind: Temporal) -> Option<Diagnostic> {
    let (name, part_names) = (part.key.as_str(), kind.keys());
    if !part_names.contains(&name) {
        let message = format!("`{name}` does not belong here: the parts are `{}`", part_names.join("`, `"));
        let problem = Diagnostic::error(DiagnosticKind::MisplacedField, part.key_span, message);
        return Some(problem.did_you_mean(closest(name, part_names.iter().copied())));
    }
    let message = match (name, part.value()) {
        (key::TZ, _) => "only `start` and `due` can carry a `tz` of their own".to_owned(),
        (_, Value::Undefined) => return None,
        // The parts of a date with a time are a date and a time, not numbers.
        _ if kind == Temporal::DateTime => return None,
        ("hour", Value::Int(..0 | 24..)) => "`hour` runs from 0 to 23".to_owned(),
        // A leap second is accepted, and read as 59.
        ("minute", Value::Int(..0 | 60..)) | ("second", Value::Int(..0 | 61..)) => {
            format!("`{name}` runs from 0 to 59")
        }
        (key::YEAR, Value::Int(..1 | 10_000..)) => format!("this year is out of range: {YEAR_LIMIT}"),
        (_, &Value::Int(number)) if u32::try_from(number).is_err() => format!("`{name}` is out of range"),
        (_, Value::Int(_)) => return None,
        (_, other) => format!("`{name}` takes a number, not {}", other.describe()),
    };
    Some(Diagnostic::error(DiagnosticKind::WrongType, part.node.span, message))
}
