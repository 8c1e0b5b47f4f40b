//! The three-way merge of fields as they are written. Enter at [`merge_records`].
//!
//! It serves what is no whole entry: the header, `defaults`, and an override, whose series is usually in
//! another file.

use super::Versions;
use super::end::merged_end;
use crate::interchange::{LENGTH_FIELDS, SCHEDULE_FIELDS};
use crate::syntax::{Field, Record, Value, key};

/// Each field is decided by itself, and so is each part of a nested record. `None` if there is a conflict.
pub(super) fn merge_records(records: Versions<&Record>) -> Option<Record> {
    let only_theirs = records.theirs.fields.iter().filter(|field| !records.ours.mentions(&field.key));
    let mut merged = Record::EMPTY;
    for Field { key, .. } in records.ours.fields.iter().chain(only_theirs) {
        let fields = records.map(|record| record.field(key));
        match fields.map(|field| field.map(|field| (field.replaces, field.value()))).winner() {
            Some(winner) => merged.fields.extend(fields[winner].cloned()),
            None => merged.fields.push(merge_nested(fields)?),
        }
    }
    Some(merged)
}

fn merge_nested(fields: Versions<Option<&Field>>) -> Option<Field> {
    let (ours, theirs, nothing) = (fields.ours?, fields.theirs?, Record::EMPTY);
    let records = fields.map(|field| field.map_or(Some(&nothing), |field| field.value().as_record()));
    let merged = Value::Record(merge_records(records.transpose()?)?);
    (ours.replaces == theirs.replaces).then(|| Field { node: merged.into(), ..ours.clone() })
}

/// Like [`merge_records`], but as in a sync, the fields that say when something is are one value, and so are
/// those of its length.
pub(super) fn merge_timed_records(records: Versions<&Record>) -> Option<Record> {
    let is_agreed = |keys: &[&str]| {
        records
            .map(|record| keys.iter().map(|key| record.field(key).map(Field::value)).collect::<Vec<_>>())
            .winner()
            .is_some()
    };
    let is_timing_agreed = if records.ours.has(key::END) || records.theirs.has(key::END) {
        // Without both times, one side's end with the other's start could be a length that nobody chose.
        let has_both_times = || {
            records.ours.has(key::END)
                && records.theirs.has(key::END)
                && matches!(merged_end(records), Some(Value::Time(_)))
        };
        is_agreed(&[&SCHEDULE_FIELDS[..], &LENGTH_FIELDS].concat())
            || (is_agreed(&SCHEDULE_FIELDS) && has_both_times())
    } else {
        is_agreed(&SCHEDULE_FIELDS) && is_agreed(&LENGTH_FIELDS)
    };
    merge_records(records).filter(|_| is_timing_agreed)
}
