//! Fields that hold dates, times and lengths, as literals or as records.

use std::borrow::Cow;

use chrono::{NaiveDate, NaiveTime};

use super::Reader;
use crate::calendar::InstanceSelector;
use crate::diagnostic::{Diagnostic, DiagnosticKind, closest};
use crate::syntax::{Node, Record, Temporal, Value, key};
use crate::time::{CalendarDuration, YEAR_LIMIT, checked_date};

impl Reader<'_> {
    /// The value, with a record turned into the literal it spells.
    pub(super) fn literal<'n>(&mut self, node: &'n Node, expected: Temporal) -> Option<Cow<'n, Value>> {
        let Value::Record(record) = &node.value else { return Some(Cow::Borrowed(&node.value)) };
        node.value.as_literal().map(Cow::Owned).or_else(|| self.reject(why_not(record, node, expected)))
    }

    pub(super) fn date(&mut self, key: &str, node: &Node) -> Option<NaiveDate> {
        match *self.literal(node, Temporal::Date)? {
            Value::Date(date) => Some(date),
            Value::MonthDay { .. } => self.reject(lacks_year(key, node)),
            _ => self
                .mismatch(key, node, "a date such as `2026-03-02`", |value| matches!(value, Value::Date(_))),
        }
    }

    /// A date, or a date with a time.
    pub(crate) fn pick(&mut self, key: &str, node: &Node) -> Option<InstanceSelector> {
        match *self.literal(node, Temporal::Date)? {
            Value::DateTime(at) => Some(InstanceSelector::DateTime(at)),
            _ => self.date(key, node).map(InstanceSelector::Date),
        }
    }

    pub(super) fn time(&mut self, key: &str, node: &Node) -> Option<NaiveTime> {
        match *self.literal(node, Temporal::Time)? {
            Value::Time(time) => Some(time),
            Value::Int(hour @ 0..=23) => {
                self.reject(super::value::wrong_type(key, node, "a time").suggest(format!("{hour:02}:00")))
            }
            Value::Date(_) => self.reject(
                super::value::wrong_type(key, node, "a time").suggest(format!("date: {}", node.value)),
            ),
            _ => self.mismatch(key, node, "a time such as `09:00`", |value| {
                matches!(value, Value::Time(_) | Value::DateTime(_))
            }),
        }
    }

    pub(super) fn length(&mut self, key: &str, node: &Node) -> Option<CalendarDuration> {
        match *self.literal(node, Temporal::Duration)? {
            Value::Duration(length) => Some(length),
            Value::Int(count @ 0..) => {
                self.reject(super::value::wrong_type(key, node, "a duration").suggest(format!("{count}m")))
            }
            _ => self.mismatch(key, node, "a duration such as `1h30m`", |value| {
                matches!(value, Value::Duration(_))
            }),
        }
    }
}

fn lacks_year(key: &str, node: &Node) -> Diagnostic {
    let date = node.value.folded();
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

/// Why the record is no date, time or length.
fn why_not(record: &Record, node: &Node, expected: Temporal) -> Diagnostic {
    let kind = Temporal::of(record).filter(|&kind| kind == Temporal::DateTime).unwrap_or(expected);
    let keys = kind.keys();
    for field in &record.fields {
        let problem = match (field.key.as_str(), field.value()) {
            (name, _) if !keys.contains(&name) => {
                let message = format!("`{name}` does not belong here: the parts are `{}`", keys.join("`, `"));
                return Diagnostic::error(DiagnosticKind::MisplacedField, field.key_span, message)
                    .did_you_mean(closest(name, keys.iter().copied()));
            }
            (key::TZ, _) => "only `start` and `due` can carry a `tz` of their own".to_owned(),
            (_, Value::Undefined) => continue,
            _ if kind == Temporal::DateTime => continue,
            ("hour", Value::Int(..0 | 24..)) => "`hour` runs from 0 to 23".to_owned(),
            (name @ "minute", Value::Int(..0 | 60..)) | (name @ "second", Value::Int(..0 | 61..)) => {
                format!("`{name}` runs from 0 to 59")
            }
            (key::YEAR, Value::Int(..1 | 10_000..)) => {
                format!("this year is out of range: {}", YEAR_LIMIT)
            }
            (name, Value::Int(number)) if u32::try_from(*number).is_err() => {
                format!("`{name}` is out of range")
            }
            (_, Value::Int(_)) => continue,
            (name, other) => format!("`{name}` takes a number, not {}", other.describe()),
        };
        return Diagnostic::error(DiagnosticKind::WrongType, field.node.span, problem);
    }
    let number = |key| match record.get(key) {
        Some(&Value::Int(number)) => u32::try_from(number).ok(),
        _ => None,
    };
    let reason = match (kind, key::OF_DATE.map(number)) {
        (Temporal::Date, [year, Some(month), Some(day)]) => {
            checked_date(year.map(u32::cast_signed), month, day).err().map(|error| error.to_string())
        }
        _ => None,
    };
    Diagnostic::error(
        DiagnosticKind::InvalidValue,
        node.span,
        reason.unwrap_or_else(|| format!("this needs valid parts out of `{}`", keys.join("`, `"))),
    )
}
