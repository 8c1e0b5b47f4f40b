//! Bringing the several spellings of a known field into one shape.

use crate::diagnostic::Diagnostic;
use crate::syntax::{Field, Node, Record, Temporal, Value, key};

/// Turns a `start` that holds a date into `date` and `start`, and lifts out the `tz` of a datetime.
pub(crate) fn split_start(record: &mut Record, problems: &mut Vec<Diagnostic>) {
    let is_datetime = |value: &Value| {
        matches!(value, Value::DateTime(_))
            || value.as_record().and_then(Temporal::of) == Some(Temporal::DateTime)
    };
    if !record.fields.iter().any(|field| is_datetime(field.value())) {
        return;
    }
    let lifted = record.record_mut(key::DUE).and_then(|due| due.remove(key::TZ));
    record.fields.extend(lifted);
    if record.get(key::START).is_some_and(is_datetime)
        && let Some(start) = record.remove(key::START)
    {
        let parts = start.value().parts().or_else(|| start.value().as_record().cloned()).unwrap_or_default();
        for part in parts.fields {
            let name = if part.key == key::TIME { key::START } else { &part.key };
            let node = Node { span: part.node.span.or(start.node.span), value: part.node.value };
            record.fields.push(Field { replaces: start.replaces, ..Field::new(name, node) });
        }
    }
    record.normalize(problems);
}

/// Restates a todo's `due` as `date` and `start`, so that todos move and merge as events do.
pub(crate) fn split_due(record: &mut Record) {
    let Some(due) = record.remove(key::DUE) else { return };
    let placed =
        |key, value| Field { replaces: due.replaces, ..Field::new(key, Node { value, span: due.node.span }) };
    match due.value().folded() {
        Value::DateTime(at) => {
            record.put(placed(key::DATE, at.date().into()));
            record.put(placed(key::START, at.time().into()));
        }
        date => {
            if date.as_record().is_none() && !record.mentions(key::START) {
                record.put(placed(key::START, Value::Undefined));
            }
            record.put(placed(key::DATE, date));
        }
    }
}

/// The reverse of [`split_due`].
pub(crate) fn join_due(record: &mut Record) {
    let due = match (record.get(key::DATE).map(Value::folded), record.get(key::START).map(Value::folded)) {
        (Some(Value::Date(date)), Some(Value::Time(time))) => date.and_time(time).into(),
        (Some(date), None) => date,
        _ => return,
    };
    record.remove(key::DATE);
    record.remove(key::START);
    record.set(key::DUE, due);
}

/// Calls `visit` on the value of every known field that holds a date, a time or a length.
pub(super) fn each_temporal(record: &mut Record, visit: &mut impl FnMut(&mut Value)) {
    visit_keys(record, &[key::DATE, key::START, key::DURATION, key::END, key::DUE], visit);
    if let Some(recurs) = record.record_mut(key::RECURS) {
        visit_keys(recurs, &[key::FROM, key::UNTIL, key::EXCEPT, key::ALSO], visit);
    }
    for alarm in alarms_of(record) {
        visit_keys(alarm, &[key::BEFORE, key::AFTER, key::AT], visit);
    }
}

pub(super) fn alarms_of(record: &mut Record) -> impl Iterator<Item = &mut Record> {
    let alarms = match record.field_mut(key::ALARMS).map(|field| &mut field.node.value) {
        Some(Value::List(alarms)) => alarms.as_mut_slice(),
        _ => &mut [],
    };
    alarms.iter_mut().filter_map(|alarm| match &mut alarm.value {
        Value::Record(alarm) => Some(alarm),
        _ => None,
    })
}

fn visit_keys(record: &mut Record, keys: &[&str], visit: &mut impl FnMut(&mut Value)) {
    for field in record.fields.iter_mut().filter(|field| keys.contains(&field.key.as_str())) {
        match &mut field.node.value {
            Value::List(items) => items.iter_mut().for_each(|item| visit(&mut item.value)),
            value => visit(value),
        }
    }
}

/// Turns `{ hour: 9 }` into `09:00`, and so on for every known field. Not for patches: there the two differ.
pub(crate) fn fold_literals(record: &mut Record) {
    let mut fold = |value: &mut Value| {
        if let Some(literal) = value.as_literal() {
            *value = literal;
        }
    };
    each_temporal(record, &mut fold);
    if let Some(recurs) = record.record_mut(key::RECURS) {
        visit_keys(recurs, &[key::DATE], &mut fold);
    }
}
