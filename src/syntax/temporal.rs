//! Temporal literals and the records that they stand for.
//!
//! A date, time or duration is shorthand for a record of its *parts*: `09:30` means
//! `{ hour: 9, minute: 30, second: 0 }`. A literal stays a literal until something needs its parts.
//! [`Value::parts`] converts one way and [`Value::as_literal`] the other.

use chrono::{Datelike, Timelike};

use super::{Record, Value, key};
use crate::time::{CalendarDuration, checked_date, checked_time};

/// The kinds of record that have a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Temporal {
    Date,
    Time,
    DateTime,
    Duration,
}

impl Temporal {
    const ALL: [Self; 4] = [Self::Date, Self::Time, Self::Duration, Self::DateTime];

    /// The keys that a record of this kind may have.
    pub(crate) fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Date => &key::OF_DATE,
            Self::Time => &key::OF_TIME,
            Self::DateTime => &[key::DATE, key::TIME, key::TZ],
            Self::Duration => &key::OF_DURATION,
        }
    }

    /// The kind that the record's first field belongs to.
    pub(crate) fn of(record: &Record) -> Option<Self> {
        let first = record.fields.first()?.key.as_str();
        Self::ALL.into_iter().find(|kind| kind.keys().contains(&first))
    }
}

impl Value {
    /// The record that a temporal literal stands for, including its parts that are zero.
    pub(crate) fn parts(&self) -> Option<Record> {
        Some(match *self {
            Self::Date(date) => {
                record_of_numbers(&key::OF_DATE, &[date.year_ce().1, date.month(), date.day()])
            }
            Self::MonthDay { month, day } => record_of_numbers(&[key::MONTH, key::DAY], &[month, day]),
            Self::Time(time) => {
                record_of_numbers(&key::OF_TIME, &[time.hour(), time.minute(), time.second()])
            }
            Self::Duration(duration) => record_of_numbers(&key::OF_DURATION, &duration.parts()),
            Self::DateTime(wall) => Record::EMPTY.with(key::DATE, wall.date()).with(key::TIME, wall.time()),
            _ => return None,
        })
    }

    /// The literal that is equivalent to this record, if it is a valid date, time or duration and nothing more.
    pub(crate) fn as_literal(&self) -> Option<Self> {
        let record = self.as_record()?;
        let kind = Temporal::of(record)?;
        if !record.fields.iter().all(|field| kind.keys().contains(&field.key.as_str())) {
            return None;
        }
        match kind {
            Temporal::Date => {
                let [year, month, day] = numbers_or_zero(record, key::OF_DATE)?;
                if record.has(key::YEAR) {
                    checked_date(Some(i32::try_from(year).ok()?), month, day).ok().map(Self::Date)
                } else {
                    checked_date(None, month, day).is_ok().then_some(Self::MonthDay { month, day })
                }
            }
            Temporal::Time => {
                let [hour, minute, second] = numbers_or_zero(record, key::OF_TIME)?;
                checked_time(hour, minute, second).map(Self::Time)
            }
            Temporal::Duration => {
                let parts = numbers_or_zero(record, key::OF_DURATION)?;
                Some(Self::Duration(CalendarDuration::from_parts(parts)))
            }
            // A literal has no way to state a zone.
            Temporal::DateTime if record.has(key::TZ) => None,
            Temporal::DateTime => match (
                record.get(key::DATE)?.to_literal_or_clone(),
                record.get(key::TIME)?.to_literal_or_clone(),
            ) {
                (Self::Date(date), Self::Time(time)) => Some(Self::DateTime(date.and_time(time))),
                _ => None,
            },
        }
    }

    /// The equivalent literal if there is one, and otherwise a copy of the value.
    pub(crate) fn to_literal_or_clone(&self) -> Self {
        self.as_literal().unwrap_or_else(|| self.clone())
    }

    /// Turns every temporal literal into its record, leaving out zero seconds and zero parts of durations.
    pub(crate) fn desugar(&mut self) {
        if let Some(mut parts) = self.parts() {
            let [.., second_of_time] = key::OF_TIME;
            let [.., seconds_of_duration] = key::OF_DURATION;
            let is_optional = |key: &str| key == second_of_time || key::OF_DURATION.contains(&key);
            parts.fields.retain(|field| !(is_optional(&field.key) && *field.value() == Self::Int(0)));
            // A zero duration keeps one part, or it could not be recognised as a duration.
            if parts.is_empty() {
                parts.set(seconds_of_duration, 0);
            }
            *self = Self::Record(parts);
        }
        match self {
            Self::List(items) => items.iter_mut().for_each(|item| item.value.desugar()),
            Self::Record(record) => record.fields.iter_mut().for_each(|field| field.node.value.desugar()),
            _ => {}
        }
    }
}

fn record_of_numbers(keys: &[&str], numbers: &[u32]) -> Record {
    let mut record = Record::EMPTY;
    for (key, &number) in keys.iter().zip(numbers) {
        record.set(key, number);
    }
    record
}

/// The number under each key, or zero where the key is missing. It fails if a key holds anything else.
fn numbers_or_zero<const N: usize>(record: &Record, keys: [&str; N]) -> Option<[u32; N]> {
    let mut numbers = [0; N];
    for (number, key) in numbers.iter_mut().zip(keys) {
        if let Some(value) = record.get(key) {
            *number = value.as_u32()?;
        }
    }
    Some(numbers)
}
