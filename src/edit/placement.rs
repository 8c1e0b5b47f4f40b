//! Which file a declaration goes into ([`file_for`]), and what it must spell out so that the defaults of that
//! file do not change its meaning ([`override_defaults`]).

use chrono::{Datelike, NaiveDate};

use crate::calendar::{Defaults, Entry, EntryKind};
use crate::diagnostic::FileName;
use crate::syntax::{Record, Value, key};

/// Writing one field can change which other defaults apply: a `start` brings in the default `duration`.
const MAX_ROUNDS: usize = 3;

/// The file for the day's month, such as `2026-03.cal`.
pub(crate) fn month_file(day: NaiveDate) -> FileName {
    FileName::new(format!("{:04}-{:02}.cal", day.year(), day.month()))
}

/// The first day of the month that the file is named for, if it is named for one.
pub(crate) fn month_of(file: &FileName) -> Option<NaiveDate> {
    let (month, extension) = file.as_str().split_at_checked("2026-03".len())?;
    if !extension.eq_ignore_ascii_case(".cal") {
        return None;
    }
    format!("{month}-01").parse().ok()
}

/// The file in which a new entry is written.
pub(crate) fn file_for(entry: &Entry) -> FileName {
    match (entry.kind, entry.timing.date) {
        (EntryKind::Event, Some(day)) if entry.series.is_none() => month_file(day),
        (EntryKind::Event, _) => FileName::new("recurring.cal"),
        (EntryKind::Todo, _) => FileName::new("todos.cal"),
    }
}

/// Adds to the written fields whatever is needed for their effective fields to be exactly `wanted` under
/// these defaults. For example, an entry that should have no location gets `location: undefined` in a file
/// that has a default one.
pub(crate) fn override_defaults(kind: EntryKind, written: &mut Record, wanted: &Record, defaults: &Defaults) {
    for _ in 0..MAX_ROUNDS {
        let actual = defaults.effective(kind, written.clone());
        let wrong_keys = wrong_keys(wanted, &actual);
        if wrong_keys.is_empty() {
            return;
        }
        for key in wrong_keys {
            match (written.record_mut(key), wanted.record(key), actual.record(key)) {
                (Some(written_inner), Some(wanted_inner), Some(actual_inner)) => {
                    override_inner_defaults(written_inner, wanted_inner, actual_inner);
                }
                // No record is inherited here, so this one need not be written with `=`.
                (_, Some(wanted_inner), None) => written.set(key, wanted_inner.clone()),
                _ => written.set_exactly(key, wanted.get(key).cloned()),
            }
        }
    }
}

/// The keys whose actual value is not the wanted one. A wrong zone does not count if nothing depends on it.
fn wrong_keys<'a>(wanted: &'a Record, actual: &'a Record) -> Vec<&'a str> {
    let unwanted = actual.fields.iter().filter(|field| !wanted.mentions(&field.key));
    let keys = wanted.fields.iter().chain(unwanted).map(|field| field.key.as_str());
    keys.filter(|&key| actual.get(key) != wanted.get(key) && (key != key::TZ || depends_on_zone(wanted)))
        .collect()
}

/// Whether any field holds a time of day.
fn depends_on_zone(fields: &Record) -> bool {
    let is_datetime = |value: Option<&Value>| matches!(value, Some(Value::DateTime(_)));
    let mut alarms = fields.get(key::ALARMS).into_iter().flat_map(Value::items).filter_map(Value::as_record);
    fields.has(key::START)
        || is_datetime(fields.get(key::DUE))
        || is_datetime(fields.get(key::BEGINS))
        || is_datetime(fields.record(key::RECURS).and_then(|recurs| recurs.get(key::FROM)))
        || alarms.any(|alarm| alarm.has(key::AT))
}

/// Corrects only the wrong fields of a nested record, so that it goes on inheriting the others.
fn override_inner_defaults(written: &mut Record, wanted: &Record, actual: &Record) {
    for field in wanted.fields.iter().chain(&actual.fields) {
        if wanted.get(&field.key) != actual.get(&field.key) {
            written.set_exactly(&field.key, wanted.get(&field.key).cloned());
        }
    }
}
