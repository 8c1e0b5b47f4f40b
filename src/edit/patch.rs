//! Merges a patch into an entry's effective fields. Enter at [`apply_patch`].
//!
//! A plain merge is not enough, because the language can say one thing in several ways that exclude each
//! other: `end` or `duration`, `until` or `count`, `date` or `recurs.from`, `freq` or `rule`. Where the patch
//! uses one way and the entry another, the entry's has to go.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime};

use crate::calendar::{Entry, EntryKind, fold_literals, join_due, merge_override, split_due};
use crate::syntax::{Field, Record, Value, key};
use crate::time::{DateExt, FIRST_DAY, Zone};

/// Merges the patch into `fields`, the effective fields of `entry`. If the patch turns a series into a
/// one-off, the `chosen` occurrence is the one that remains.
pub(super) fn apply_patch(
    entry: &Entry,
    fields: &mut Record,
    mut patch: Record,
    chosen: Option<NaiveDateTime>,
) {
    // A todo's `due` is merged as `date` and `start`, so that the steps below serve both kinds of entry.
    let is_todo = entry.kind == EntryKind::Todo;
    let uses_due = is_todo && (fields.has(key::DUE) || patch.has(key::DUE) || entry.timing.date.is_none());
    let beginning = take_todo_beginning(entry, fields);
    if is_todo {
        split_due(fields);
        split_due(&mut patch);
    }

    prepare_recurrence(entry, fields, &mut patch, chosen);
    let becomes_timed = entry.timing.time.is_none() && patch.has(key::START);
    if becomes_timed && fields.remove(key::END).is_some() {
        // A timed event cannot end with a last day, but it can last that number of days.
        fields.set(key::DURATION, entry.timing.length());
    }
    let is_moved = [key::DATE, key::START, key::RECURS].iter().any(|key| patch.mentions(key));
    let keeps_length = !patch.mentions(key::END) && !patch.has(key::DURATION);
    let old_end = fields.get(key::END).cloned();

    merge_override(entry.kind, fields, patch);
    if !fields.has(key::TZ) {
        fields.set(key::TZ, Value::zone(None));
    }
    fields.drop_merge_markers();
    fold_literals(fields);

    if is_moved
        && keeps_length
        && fields.has(key::END)
        && let Some(old_end) = old_end
    {
        move_end(entry, fields, &old_end);
    }
    if uses_due && (!fields.has(key::RECURS) || fields.has(key::DATE)) {
        join_due(fields);
    }
    fields.fields.extend(beginning);
}

/// A todo can have a `date` and `start` beside its `due`, to say when work on it begins. They are set aside
/// during the merge, which uses those keys for the due time.
fn take_todo_beginning(entry: &Entry, fields: &mut Record) -> Vec<Field> {
    if !entry.details().unchecked_fields.has(key::BEGINS) {
        return Vec::new();
    }
    [key::DATE, key::START].iter().filter_map(|key| fields.remove(key)).collect()
}

/// Adjusts both records, so that after the merge a series has one start, one end and one pattern.
fn prepare_recurrence(entry: &Entry, fields: &mut Record, patch: &mut Record, chosen: Option<NaiveDateTime>) {
    let removes_recurs = patch.mentions(key::RECURS) && !patch.has(key::RECURS);
    if removes_recurs {
        if entry.series.is_some() && !patch.has(key::DATE) {
            patch.set_some(key::DATE, chosen.map(|chosen| chosen.date()).or(entry.timing.date));
        }
        return;
    }
    // A new first day goes into the field in which the entry has its first day now.
    if fields.has(key::DATE)
        && let Some(patch_recurs) = patch.record_mut(key::RECURS)
        && let Some(from) = patch_recurs.remove(key::FROM)
    {
        patch.set(key::DATE, from.node.value);
    }
    let Some(recurs) = fields.record_mut(key::RECURS) else { return };
    if recurs.has(key::FROM)
        && let Some(date) = patch.remove(key::DATE)
    {
        recurs.merge(Record { fields: vec![Field { key: key::FROM.into(), ..date }] });
    }
    if let Some(patch_recurs) = patch.record(key::RECURS) {
        // This comes first, because a new `rule` removes the `freq` with which the patch's is compared.
        let new_frequency = changed_frequency(recurs, patch_recurs);
        remove_alternatives(recurs, patch_recurs);
        if let Some(frequency) = new_frequency {
            fit_days_to_frequency(recurs, patch_recurs, frequency, entry.timing.date);
        }
    }
}

/// The patch's `freq`, if it is not the one that the series has.
fn changed_frequency<'a>(recurs: &Record, patch_recurs: &'a Record) -> Option<&'a str> {
    let frequency = patch_recurs.get(key::FREQ)?;
    if recurs.get(key::FREQ) == Some(frequency) { None } else { frequency.as_str() }
}

/// Removes the fields of `recurs` that cannot stand beside those that the patch sets.
fn remove_alternatives(recurs: &mut Record, patch_recurs: &Record) {
    // UNTIL and COUNT must not occur in the same rule (RFC 5545, section 3.3.10).
    if patch_recurs.has(key::UNTIL) {
        recurs.remove(key::COUNT);
    }
    if patch_recurs.has(key::COUNT) {
        recurs.remove(key::UNTIL);
    }
    if patch_recurs.has(key::RULE) {
        remove_keys(recurs, &key::OF_PATTERN);
    }
    if patch_recurs.has(key::FREQ) {
        recurs.remove(key::RULE);
    }
}

/// Removes the choice of days that does not suit a new frequency.
fn fit_days_to_frequency(
    recurs: &mut Record,
    patch_recurs: &Record,
    frequency: &str,
    first_day: Option<NaiveDate>,
) {
    if patch_recurs.has(key::DATE) || matches!(frequency, "daily" | "yearly") {
        remove_keys(recurs, &[key::ORD, key::DAY, key::DATE]);
    } else if matches!(frequency, "weekly" | "biweekly") {
        remove_keys(recurs, &[key::ORD, key::DATE]);
    } else if frequency == "monthly" {
        // A weekday without an ordinal would go on matching every week. The first day supplies the ordinal.
        let lacks_ordinal = recurs.has(key::DAY) && !recurs.has(key::ORD) && !patch_recurs.has(key::DAY);
        if lacks_ordinal && let Some(first_day) = first_day {
            let week_of_month = first_day.day().div_ceil(7);
            recurs.set(key::ORD, if week_of_month < 5 { week_of_month.into() } else { Value::ident("last") });
        }
    }
}

fn remove_keys(record: &mut Record, keys: &[&str]) {
    *record = std::mem::take(record).without(keys);
}

/// Keeps the length of a moved event: with an `end` of the same form as before, or else with a `duration`.
fn move_end(entry: &Entry, fields: &mut Record, old_end: &Value) {
    match moved_end(entry, fields, old_end) {
        Some(end) => {
            fields.remove(key::DURATION);
            fields.set(key::END, end);
        }
        None => {
            fields.set(key::DURATION, entry.timing.length());
            fields.remove(key::END);
        }
    }
}

fn moved_end(entry: &Entry, fields: &Record, old_end: &Value) -> Option<Value> {
    let length = entry.timing.length();
    // UTC has no transitions, so this is plain arithmetic on the wall clock.
    let end_after = |date: NaiveDate, time: NaiveTime| Zone::UTC.after(date.and_time(time), length).utc();
    let start = fields.get(key::START);
    if let (Value::Time(_), Some(&Value::Time(time))) = (old_end, start) {
        return Some(end_after(FIRST_DAY, time).time().into());
    }
    if fields.has(key::RECURS) {
        return None;
    }
    let &Value::Date(date) = fields.get(key::DATE)? else { return None };
    match (old_end, start) {
        (Value::DateTime(_), Some(&Value::Time(time))) => Some(end_after(date, time).into()),
        (Value::Date(_), None) => Some(date.plus_days(length.calendar_days() - 1).into()),
        _ => None,
    }
}
