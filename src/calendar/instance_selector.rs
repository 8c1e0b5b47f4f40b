//! How overrides, `except` and other fields refer to occurrences of a series.

use chrono::{NaiveDate, NaiveDateTime};

use crate::syntax::Value;
use crate::time::{DateExt, LAST_SECOND};

/// Selects occurrences by their *instance*: the wall time at which the series has them before any override.
/// iCalendar calls that time the RECURRENCE-ID (RFC 5545, 3.8.4.4).
///
/// `2026-03-02` selects every occurrence of that day, and `2026-03-02T09:00` only the one at that time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum InstanceSelector {
    Date(NaiveDate),
    DateTime(NaiveDateTime),
}

impl InstanceSelector {
    /// The selector for a date or a date with a time, written as a literal or as a record.
    pub(crate) fn of(value: &Value) -> Option<Self> {
        match value.to_literal_or_clone() {
            Value::Date(date) => Some(Self::Date(date)),
            Value::DateTime(date_time) => Some(Self::DateTime(date_time)),
            _ => None,
        }
    }

    pub(crate) fn date(self) -> NaiveDate {
        match self {
            Self::Date(date) => date,
            Self::DateTime(date_time) => date_time.date(),
        }
    }

    pub(crate) fn matches(self, instance: NaiveDateTime) -> bool {
        match self {
            Self::Date(date) => date == instance.date(),
            Self::DateTime(date_time) => date_time == instance,
        }
    }

    /// The earliest instance that it can match.
    pub(crate) fn start(self) -> NaiveDateTime {
        match self {
            Self::Date(date) => date.midnight(),
            Self::DateTime(date_time) => date_time,
        }
    }

    /// The latest instance that it can match.
    pub(crate) fn end(self) -> NaiveDateTime {
        match self {
            Self::Date(date) => date.and_time(LAST_SECOND),
            Self::DateTime(date_time) => date_time,
        }
    }
}

impl From<InstanceSelector> for Value {
    fn from(selector: InstanceSelector) -> Self {
        match selector {
            InstanceSelector::Date(date) => date.into(),
            InstanceSelector::DateTime(date_time) => date_time.into(),
        }
    }
}
