//! The whole calendar as the one desugared record of the specification.

use super::normalize::alarm_records;
use super::{AlarmKind, Calendar, EntryKind, EntryRef, Extent, SilentAlarm};
use crate::syntax::{Field, Record, Value, key};
use crate::time::{CalendarDuration, Zone, weekday_named};

const KIND: &str = "kind";
const OVERRIDES: &str = "overrides";

impl Calendar {
    /// Short and full spellings of one calendar give the same record. It holds no UUID.
    pub(crate) fn desugared(&self) -> Value {
        let mut record = self.header.record.clone().without(&[key::ID]);
        let zone = record.get(key::TZ).and_then(Value::as_str).and_then(Zone::named);
        record.set(key::TZ, Value::zone(zone));
        record.drop_merge_markers();
        record.sort_by_keys(&key::OF_CALENDAR);
        let mut whole = Value::Record(record.with("items", Value::list(self.entries().map(compiled_item))));
        whole.desugar();
        whole
    }
}

fn compiled_item(item: EntryRef<'_>) -> Record {
    let mut record = item.fields();
    for field in record.fields.iter_mut().filter(|field| field.key == KIND || field.key == OVERRIDES) {
        field.key.insert_str(0, "x-");
    }
    record.set(key::TITLE, Value::text(&item.title));
    if let Some(length) = length_for_end(item).filter(|_| record.has(key::END)) {
        record.remove(key::END);
        record.set(key::DURATION, length);
    }
    if item.series.is_some() && item.kind == EntryKind::Event {
        let from = record.remove(key::DATE).map(|date| date.node.value);
        if let (Some(recurs), Some(from)) = (record.record_mut(key::RECURS), from) {
            recurs.set(key::FROM, from);
        }
    }
    if let Some(recurs) = record.record_mut(key::RECURS) {
        recurs.set_some(key::DAY, recurs.get(key::DAY).map(weekdays_as_we_write_them));
        recurs.sort_by_keys(&key::OF_RECURS);
    }
    for alarm in alarm_records(&mut record) {
        if !alarm.has(key::TYPE) && !SilentAlarm::is_written_as(alarm) {
            alarm.set(key::TYPE, Value::ident(AlarmKind::default().as_str()));
        }
        alarm.sort_by_keys(&key::OF_ALARM);
    }
    record.sort_by_keys(&key::OF_ENTRY);
    record.fields.insert(0, Field::new(KIND, Value::ident(item.kind.as_str()).into()));
    let overrides: Vec<Record> = item.overrides().map(|(_, declared)| compiled_override(declared)).collect();
    record.set_some(OVERRIDES, (!overrides.is_empty()).then(|| Value::list(overrides)));
    record
}

fn compiled_override(declared: &super::Override) -> Record {
    let mut record = Record::EMPTY.with(key::INSTANCE, declared.pick);
    for field in &declared.patch.fields {
        // A literal sets all its parts, which its record does only with `=`.
        let replaces = field.replaces || matches!(field.value(), Value::Duration(_) | Value::Time(_));
        record.fields.push(Field { replaces, ..field.clone() });
    }
    record
}

/// The `duration` that means the same as the entry's `end`. A floating one-off has none: it depends on the viewer.
fn length_for_end(item: EntryRef<'_>) -> Option<CalendarDuration> {
    match item.timing.extent {
        _ if item.kind == EntryKind::Todo => None,
        Extent::For(length) => Some(length),
        Extent::Until(end) => {
            let zone = item.timing.zone?;
            Some(CalendarDuration::of_seconds(zone.instant(end).since(zone.instant(item.timing.start()?))))
        }
    }
}

fn weekdays_as_we_write_them(days: &Value) -> Value {
    match days {
        Value::List(_) => Value::list(days.each().map(weekdays_as_we_write_them)),
        day => day.as_str().and_then(weekday_named).map_or_else(|| day.clone(), Value::from),
    }
}
