//! Temporal literals and the records they stand for.

use chrono::{Datelike, NaiveTime, Timelike};

use super::{Record, Value, key};
use crate::time::{CalendarDuration, checked_date};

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

    pub(crate) fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Date => &key::OF_DATE,
            Self::Time => &key::OF_TIME,
            Self::DateTime => &[key::DATE, key::TIME, key::TZ],
            Self::Duration => &key::OF_LENGTH,
        }
    }

    /// The kind that the record's first field belongs to.
    pub(crate) fn of(record: &Record) -> Option<Self> {
        let first = record.fields.first()?.key.as_str();
        Self::ALL.into_iter().find(|kind| kind.keys().contains(&first))
    }
}

impl Value {
    /// The record behind a temporal literal, with every part that the literal sets.
    pub(crate) fn parts(&self) -> Option<Record> {
        let numbered = |keys: &[&str], numbers: &[u32]| {
            keys.iter().zip(numbers).fold(Record::EMPTY, |record, (key, &number)| record.with(key, number))
        };
        Some(match *self {
            Self::Date(date) => numbered(&key::OF_DATE, &[date.year_ce().1, date.month(), date.day()]),
            Self::MonthDay { month, day } => numbered(&[key::MONTH, key::DAY], &[month, day]),
            Self::Time(time) => numbered(&key::OF_TIME, &[time.hour(), time.minute(), time.second()]),
            Self::Duration(length) => numbered(&key::OF_LENGTH, &length.parts()),
            Self::DateTime(both) => Record::EMPTY.with(key::DATE, both.date()).with(key::TIME, both.time()),
            _ => return None,
        })
    }

    /// The literal that this record spells, if it is a valid date, time or duration and nothing more.
    pub(crate) fn as_literal(&self) -> Option<Self> {
        let record = self.as_record()?;
        let kind = Temporal::of(record)?;
        if !record.fields.iter().all(|field| kind.keys().contains(&field.key.as_str())) {
            return None;
        }
        let number = |key: &str| match record.get(key) {
            Some(&Self::Int(number)) => u32::try_from(number).ok(),
            Some(_) => None,
            None => Some(0),
        };
        match kind {
            Temporal::Date => {
                let [year, month, day] = key::OF_DATE.map(number);
                let year = record.has(key::YEAR).then_some(i32::try_from(year?).ok()?);
                let date = checked_date(year, month?, day?).ok()?;
                Some(if year.is_some() {
                    Self::Date(date)
                } else {
                    Self::MonthDay { month: month?, day: day? }
                })
            }
            Temporal::Time => {
                let [hour, minute, second] = key::OF_TIME.map(number);
                NaiveTime::from_hms_opt(hour?, minute?, if second? == 60 { 59 } else { second? })
                    .map(Self::Time)
            }
            Temporal::Duration => {
                let [weeks, days, hours, minutes, seconds] = key::OF_LENGTH.map(number);
                Some(Self::Duration(CalendarDuration::from_parts([
                    weeks?, days?, hours?, minutes?, seconds?,
                ])))
            }
            Temporal::DateTime => match (record.get(key::DATE)?.folded(), record.get(key::TIME)?.folded()) {
                (Self::Date(date), Self::Time(time)) if !record.has(key::TZ) => {
                    Some(date.and_time(time).into())
                }
                _ => None,
            },
        }
    }

    /// The value, as a literal if it is a record that spells one.
    pub(crate) fn folded(&self) -> Self {
        self.as_literal().unwrap_or_else(|| self.clone())
    }

    /// Turns every temporal literal into its record, leaving out zero seconds and zero parts of durations.
    pub(crate) fn desugar(&mut self) {
        if let Some(mut parts) = self.parts() {
            let is_optional = |key: &str| key == key::OF_TIME[2] || key::OF_LENGTH.contains(&key);
            parts.fields.retain(|field| !(is_optional(&field.key) && *field.value() == Self::Int(0)));
            *self = Self::Record(if parts.is_empty() { parts.with(key::OF_LENGTH[4], 0) } else { parts });
        }
        match self {
            Self::List(items) => items.iter_mut().for_each(|item| item.value.desugar()),
            Self::Record(record) => record.fields.iter_mut().for_each(|field| field.node.value.desugar()),
            _ => {}
        }
    }
}
