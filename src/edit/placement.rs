//! Which file a declaration goes to, and what it must say there to mean the same.

use chrono::{Datelike, NaiveDate};

use crate::calendar::{Defaults, Entry, EntryKind};
use crate::diagnostic::FileName;
use crate::syntax::{Record, Value, key};

pub(crate) fn month_file(day: NaiveDate) -> FileName {
    FileName::new(format!("{:04}-{:02}.cal", day.year(), day.month()))
}

/// The first day of the month that the file is named for.
pub(super) fn month_of(file: &FileName) -> Option<NaiveDate> {
    let stem = file.as_str().get(..7).filter(|_| file.as_str()[7..].eq_ignore_ascii_case(".cal"))?;
    format!("{stem}-01").parse().ok()
}

pub(crate) fn file_for(entry: &Entry) -> FileName {
    match (entry.kind, entry.timing.date) {
        (EntryKind::Event, Some(day)) if entry.series.is_none() => month_file(day),
        (EntryKind::Event, _) => FileName::new("recurring.cal"),
        (EntryKind::Todo, _) => FileName::new("todos.cal"),
    }
}

/// Adds to the written fields whatever makes them mean exactly `meant` under these defaults.
pub(crate) fn override_defaults(kind: EntryKind, written: &mut Record, meant: &Record, defaults: &Defaults) {
    // Pinning one field can change which other defaults make sense.
    for _ in 0..3 {
        let found = defaults.effective(kind, written.clone());

        let keys = meant
            .fields
            .iter()
            .chain(found.fields.iter().filter(|field| !meant.mentions(&field.key)))
            .map(|field| field.key.as_str());
        let wrong: Vec<&str> = keys
            .filter(|&name| found.get(name) != meant.get(name) && (name != key::TZ || has_times(meant)))
            .collect();
        if wrong.is_empty() {
            return;
        }
        for name in wrong {
            match (written.record_mut(name), meant.record(name), found.record(name)) {
                (Some(own), Some(meant), Some(found)) => pin_leaves(own, meant, found),
                (_, Some(meant), None) => written.set(name, meant.clone()),
                _ => written.set_exactly(name, meant.get(name).cloned()),
            }
        }
    }
}

/// Whether the zone matters to the entry.
fn has_times(fields: &Record) -> bool {
    let is_datetime = |value: Option<&Value>| matches!(value, Some(Value::DateTime(_)));
    let mut alarms = fields.get(key::ALARMS).into_iter().flat_map(Value::each).filter_map(Value::as_record);
    fields.has(key::START)
        || is_datetime(fields.get(key::DUE))
        || is_datetime(fields.get(key::BEGINS))
        || is_datetime(fields.record(key::RECURS).and_then(|recurs| recurs.get(key::FROM)))
        || alarms.any(|alarm| alarm.has(key::AT))
}

fn pin_leaves(written: &mut Record, meant: &Record, found: &Record) {
    for field in meant
        .fields
        .iter()
        .chain(&found.fields)
        .filter(|field| meant.get(&field.key) != found.get(&field.key))
    {
        written.set_exactly(&field.key, meant.get(&field.key).cloned());
    }
}
