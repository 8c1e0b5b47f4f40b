//! Choosing which fields of a record are written in the short syntax. Enter at [`take_head`].
//!
//! This is the inverse of `parse/head.rs`.

use super::{Field, Keyword, Record, Value, key};
use crate::time::{ordinal, weekday_name, weekday_named};

/// The positions in a declaration's head, in order:
/// `event @name 2026-03-02 09:00-10:00 "Title" !15m`. A duration may stand in place of the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum HeadSlot {
    Name,
    /// A date or an `every` pattern.
    DateOrPattern,
    Start,
    End,
    Duration,
    Title,
    Alarms,
}

impl HeadSlot {
    /// The position of a field that comes from a declaration's head.
    pub(crate) fn of(field: &Field) -> Self {
        match field.key.as_str() {
            key::NAME => Self::Name,
            key::START => Self::Start,
            key::END => Self::End,
            key::DURATION => Self::Duration,
            key::TITLE => Self::Title,
            key::ALARMS => Self::Alarms,
            _ => Self::DateOrPattern,
        }
    }

    /// The text between this position and the one before.
    pub(crate) fn separator(self) -> &'static str {
        if self == Self::End { "-" } else { " " }
    }
}

/// Removes from the record every field that the short syntax can express, and returns their text in order.
///
/// `block` holds the fields that the user has already written in the block, which stay there. The result is
/// `None`, and the record is unchanged, if it lacks what a head requires: a title, and for an event a date or pattern.
pub(crate) fn take_head(
    keyword: Keyword,
    record: &mut Record,
    block: &Record,
) -> Option<Vec<(HeadSlot, String)>> {
    let has_title = record.get(key::TITLE).and_then(Value::as_str).is_some();
    if !has_title {
        return None;
    }
    let mut head = HeadBuilder { record, block, slots: Vec::new() };
    match head.take_date_or_pattern(keyword) {
        Some(text) => head.slots.push((HeadSlot::DateOrPattern, text)),
        None if keyword == Keyword::Event => return None,
        None => {}
    }
    head.take(HeadSlot::Name, key::NAME);
    head.take(HeadSlot::Title, key::TITLE);
    if keyword == Keyword::Event {
        if head.take(HeadSlot::Start, key::START) {
            head.take(HeadSlot::End, key::END);
        }
        head.take(HeadSlot::Duration, key::DURATION);
        head.take(HeadSlot::Alarms, key::ALARMS);
    }
    head.slots.sort();
    Some(head.slots)
}

/// Moves fields from `record` to `slots`.
struct HeadBuilder<'a> {
    record: &'a mut Record,
    block: &'a Record,
    slots: Vec<(HeadSlot, String)>,
}

impl HeadBuilder<'_> {
    /// Moves the field into the slot if its value fits there, and returns whether it did.
    fn take(&mut self, slot: HeadSlot, key: &str) -> bool {
        if !self.block.mentions(key)
            && let Some(value) = self.record.get(key)
            && let Some(text) = positional_text(slot, value)
        {
            self.record.remove(key);
            self.slots.push((slot, text));
            return true;
        }
        false
    }

    /// Takes the text for [`HeadSlot::DateOrPattern`]: the entry's date, or else its `every` pattern, or else the date from
    /// which an event recurs.
    fn take_date_or_pattern(&mut self, keyword: Keyword) -> Option<String> {
        let date_key = if keyword == Keyword::Event { key::DATE } else { key::DUE };
        if !self.block.mentions(date_key)
            && let Some(date) = take_date(self.record, date_key)
        {
            return Some(date);
        }
        let text = match self.take_pattern() {
            Some(pattern) => pattern,
            None if keyword == Keyword::Event && !self.record.mentions(date_key) => {
                take_date(self.record.record_mut(key::RECURS)?, key::FROM)?
            }
            None => return None,
        };
        if self.record.record(key::RECURS).is_some_and(Record::is_empty) {
            self.record.remove(key::RECURS);
        }
        Some(text)
    }

    fn take_pattern(&mut self) -> Option<String> {
        // A pattern merges with an inherited `recurs`, so it cannot stand for one that is marked with `=`.
        let replaces = self.record.field(key::RECURS)?.replaces;
        let is_in_block = self.block.record(key::RECURS).is_some_and(|recurs| recurs.mentions(key::FREQ));
        if replaces || is_in_block {
            return None;
        }
        let recurs = self.record.record_mut(key::RECURS)?;
        let pattern = every_pattern(recurs)?;
        *recurs = std::mem::take(recurs).without(&[key::FREQ, key::ORD, key::DAY, key::DATE]);
        Some(pattern)
    }
}

/// Removes the field and returns its text, if it holds a date without a time.
fn take_date(record: &mut Record, key: &str) -> Option<String> {
    let text = positional_text(HeadSlot::DateOrPattern, record.get(key)?)?;
    record.remove(key);
    Some(text)
}

/// The value as it is written in the slot, if the slot accepts its type.
fn positional_text(slot: HeadSlot, value: &Value) -> Option<String> {
    match (slot, value) {
        (HeadSlot::Name, Value::Name(_))
        | (HeadSlot::DateOrPattern, Value::Date(_) | Value::MonthDay { .. })
        | (HeadSlot::Start | HeadSlot::End, Value::Time(_))
        | (HeadSlot::Duration, Value::Duration(_)) => Some(value.to_string()),
        (HeadSlot::Title, Value::Text(title) | Value::Ident(title)) => Some(Value::text(title).to_string()),
        (HeadSlot::Alarms, Value::List(alarms)) if !alarms.is_empty() => {
            let texts: Vec<String> = value.items().map(short_alarm).collect::<Option<_>>()?;
            Some(texts.join(" "))
        }
        _ => None,
    }
}

/// The `every` pattern that stands for exactly the `freq`, `ord`, `day` and `date` of this record.
fn every_pattern(recurs: &Record) -> Option<String> {
    let frequency = recurs.get(key::FREQ)?.as_str()?;
    let day = match recurs.get(key::DAY) {
        Some(day) => Some(weekday_name(weekday_named(day.as_str()?)?)),
        None => None,
    };
    let date = recurs.get(key::DATE).map(Value::to_literal_or_clone);
    Some(match (frequency, day, recurs.get(key::ORD), date) {
        ("daily", None, None, None) => "every day".to_owned(),
        ("weekly", Some(day), None, None) => format!("every {day}"),
        ("biweekly", Some(day), None, None) => format!("every 2 weeks {day}"),
        ("monthly", Some(day), Some(&Value::Int(nth @ 1..=5)), None) => {
            format!("every {} {day}", ordinal(u32::try_from(nth).ok()?))
        }
        ("yearly", None, None, Some(date @ Value::MonthDay { .. })) => format!("every year {date}"),
        _ => return None,
    })
}

/// The alarm as `!15m`, if it is a display alarm before the start and has no other fields.
fn short_alarm(alarm: &Value) -> Option<String> {
    let alarm = alarm.as_record()?;
    let is_implied = |field: &Field| {
        field.key == key::BEFORE || (field.key == key::TYPE && field.value().as_str() == Some("display"))
    };
    match alarm.get(key::BEFORE)? {
        Value::Duration(lead_time) if alarm.fields.iter().all(is_implied) => Some(format!("!{lead_time}")),
        _ => None,
    }
}
