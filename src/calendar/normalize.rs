//! Converting between the spellings that the language allows for one meaning.
//!
//! `start: 2026-03-02T09:00` means `date: 2026-03-02, start: 09:00`, and `{ hour: 9 }` means `09:00`.
//! Checking and merging expect one spelling of each.

use crate::diagnostic::Diagnostic;
use crate::syntax::{Field, Node, Record, Temporal, Value, key};

/// Turns a `start` that holds a date into `date` and `start`. A `tz` inside `start` or `due` becomes the entry's.
/// If the record then has a field twice, that is reported.
pub(crate) fn split_start(record: &mut Record, problems: &mut Vec<Diagnostic>) {
    if !record.fields.iter().any(|field| is_date_time(field.value())) {
        return;
    }
    if let Some(due) = record.record_mut(key::DUE)
        && let Some(zone) = due.remove(key::TZ)
    {
        record.fields.push(zone);
    }
    if record.get(key::START).is_some_and(is_date_time)
        && let Some(start) = record.remove(key::START)
    {
        let parts = match start.node.value {
            Value::Record(parts) => parts,
            literal => literal.parts().unwrap_or_default(),
        };
        for part in parts.fields {
            let name = if part.key == key::TIME { key::START } else { &part.key };
            let node = Node { span: part.node.span.or(start.node.span), value: part.node.value };
            record.fields.push(Field { replaces: start.replaces, ..Field::new(name, node) });
        }
    }
    record.normalize(problems);
}

fn is_date_time(value: &Value) -> bool {
    match value {
        Value::DateTime(_) => true,
        Value::Record(parts) => Temporal::of(parts) == Some(Temporal::DateTime),
        _ => false,
    }
}

/// Restates a todo's `due` as `date` and `start`, so that todos move and merge as events do.
pub(crate) fn split_due(record: &mut Record) {
    let Some(due) = record.remove(key::DUE) else { return };
    let field_from_due =
        |key, value| Field { replaces: due.replaces, ..Field::new(key, Node { value, span: due.node.span }) };
    match due.value().to_literal_or_clone() {
        Value::DateTime(date_time) => {
            record.put(field_from_due(key::DATE, date_time.date().into()));
            record.put(field_from_due(key::START, date_time.time().into()));
        }
        // Some parts of a date change only those parts, and leave an inherited time alone.
        parts @ Value::Record(_) => record.put(field_from_due(key::DATE, parts)),
        // A whole date is all day, so it hides an inherited time.
        date => {
            if !record.mentions(key::START) {
                record.put(field_from_due(key::START, Value::Undefined));
            }
            record.put(field_from_due(key::DATE, date));
        }
    }
}

/// The reverse of [`split_due`].
pub(crate) fn join_due(record: &mut Record) {
    let due = match (
        record.get(key::DATE).map(Value::to_literal_or_clone),
        record.get(key::START).map(Value::to_literal_or_clone),
    ) {
        (Some(Value::Date(date)), Some(Value::Time(time))) => date.and_time(time).into(),
        (Some(date), None) => date,
        _ => return,
    };
    record.remove(key::DATE);
    record.remove(key::START);
    record.set(key::DUE, due);
}

/// Turns `{ hour: 9 }` into `09:00`, and likewise for the other dates, times and durations of an entry.
///
/// This must not be used on an override's fields: there a record merges into the old value, and a literal replaces it.
pub(crate) fn fold_literals(record: &mut Record) {
    let mut fold = |value: &mut Value| {
        if let Some(literal) = value.as_literal() {
            *value = literal;
        }
    };
    visit_temporal_values(record, &mut fold);
    if let Some(recurs) = record.record_mut(key::RECURS) {
        visit_values_of(recurs, &[key::DATE], &mut fold);
    }
}

/// Visits the dates, times and durations of an entry. `recurs.date` is left out, because it never has a year,
/// and so is `recurs.due-after`, which may hold anything.
pub(super) fn visit_temporal_values(record: &mut Record, visit: &mut impl FnMut(&mut Value)) {
    visit_values_of(record, &[key::DATE, key::START, key::DURATION, key::END, key::DUE], visit);
    if let Some(recurs) = record.record_mut(key::RECURS) {
        visit_values_of(recurs, &[key::FROM, key::UNTIL, key::EXCEPT, key::ALSO], visit);
    }
    for alarm in alarm_records(record) {
        visit_values_of(alarm, &[key::BEFORE, key::AFTER, key::AT], visit);
    }
}

/// The records in an entry's `alarms`.
pub(super) fn alarm_records(record: &mut Record) -> impl Iterator<Item = &mut Record> {
    let items = match record.field_mut(key::ALARMS).map(|field| &mut field.node.value) {
        Some(Value::List(items)) => items.as_mut_slice(),
        _ => &mut [],
    };
    items.iter_mut().filter_map(|item| match &mut item.value {
        Value::Record(alarm) => Some(alarm),
        _ => None,
    })
}

/// Visits the value of each of these fields, or each item if it is a list.
fn visit_values_of(record: &mut Record, keys: &[&str], visit: &mut impl FnMut(&mut Value)) {
    for field in record.fields.iter_mut().filter(|field| keys.contains(&field.key.as_str())) {
        match &mut field.node.value {
            Value::List(items) => items.iter_mut().for_each(|item| visit(&mut item.value)),
            value => visit(value),
        }
    }
}
