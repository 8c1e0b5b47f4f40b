//! The whole calendar as one record without any shorthand, which is what the Sundial specification defines as a
//! compiler's output. Enter at [`Calendar::desugared`].

use super::normalize::alarm_records;
use super::{AlarmKind, Calendar, Entry, EntryKind, EntryRef, Extent, Override, SilentAlarm};
use crate::syntax::{Field, Record, Value, key};
use crate::time::{CalendarDuration, Zone, weekday_named};

// The keys that only the desugared record has.
const ITEMS: &str = "items";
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
        record.set(ITEMS, Value::list(self.entries_of_any_version().map(entry_record)));
        let mut calendar = Value::Record(record);
        calendar.desugar();
        calendar
    }
}

fn entry_record(entry: EntryRef<'_>) -> Record {
    let mut record = entry.fields();
    // A user's own fields must not clash with the two that are added below.
    for field in record.fields.iter_mut().filter(|field| field.key == KIND || field.key == OVERRIDES) {
        field.key.insert_str(0, "x-");
    }
    record.set(key::TITLE, Value::text(&entry.title));
    if entry.kind == EntryKind::Event {
        replace_end_with_duration(&mut record, &entry);
        if entry.series.is_some() {
            move_date_into_recurs(&mut record);
        }
    }
    if let Some(recurs) = record.record_mut(key::RECURS) {
        recurs.set_some(key::DAY, recurs.get(key::DAY).map(canonical_weekdays));
        recurs.sort_by_keys(&key::OF_RECURS);
    }
    for alarm in alarm_records(&mut record) {
        if !alarm.has(key::TYPE) && !SilentAlarm::is_written_as(alarm) {
            alarm.set(key::TYPE, Value::ident(AlarmKind::default().as_str()));
        }
        alarm.sort_by_keys(&key::OF_ALARM);
    }
    record.sort_by_keys(&key::OF_ENTRY);
    record.fields.insert(0, Field::new(KIND, Value::ident(entry.kind.as_str()).into()));
    let overrides: Vec<Record> =
        entry.overrides().map(|(_, declaration)| override_record(declaration)).collect();
    if !overrides.is_empty() {
        record.set(OVERRIDES, Value::list(overrides));
    }
    record
}

fn override_record(declaration: &Override) -> Record {
    let mut record = Record::EMPTY.with(key::INSTANCE, declaration.selector);
    for field in &declaration.patch.fields {
        // A literal replaces all parts of the old value. The record that it becomes does so only with `=`.
        let replaces = field.replaces || matches!(field.value(), Value::Duration(_) | Value::Time(_));
        record.fields.push(Field { replaces, ..field.clone() });
    }
    record
}

fn replace_end_with_duration(record: &mut Record, event: &Entry) {
    if record.has(key::END)
        && let Some(duration) = fixed_duration(event)
    {
        record.remove(key::END);
        record.set(key::DURATION, duration);
    }
}

/// How long the event lasts. For a floating one-off with an `end`, that depends on the viewer's clock changes.
fn fixed_duration(event: &Entry) -> Option<CalendarDuration> {
    match event.timing.extent {
        Extent::For(duration) => Some(duration),
        Extent::Until(end) => {
            let (zone, start) = (event.timing.zone?, event.timing.start()?);
            Some(CalendarDuration::of_seconds(zone.instant(end).since(zone.instant(start))))
        }
    }
}

/// On a series, `date` is short for `recurs.from`.
fn move_date_into_recurs(record: &mut Record) {
    if let Some(date) = record.remove(key::DATE)
        && let Some(recurs) = record.record_mut(key::RECURS)
    {
        recurs.set(key::FROM, date.node.value);
    }
}

/// The weekday or list of weekdays, with `monday` spelled `Monday`.
fn canonical_weekdays(value: &Value) -> Value {
    if let Value::List(_) = value {
        return Value::list(value.items().map(canonical_weekdays));
    }
    match value.as_str().and_then(weekday_named) {
        Some(weekday) => weekday.into(),
        None => value.clone(),
    }
}
