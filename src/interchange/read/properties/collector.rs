//! Collects the values of properties that may occur more than once.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::syntax::{Field, Record, Value, key};

/// Groups values by key, and keeps the keys in the order in which they first occur.
#[derive(Default)]
pub(crate) struct FieldCollector {
    fields: Vec<(CompactString, Vec<Value>)>,
    /// The index in `fields` of each key.
    positions: FxHashMap<CompactString, usize>,
}

impl FieldCollector {
    pub(crate) fn add(&mut self, name: &str, value: Value) {
        let position = *self.positions.entry(name.into()).or_insert(self.fields.len());
        match self.fields.get_mut(position) {
            Some((_, values)) => values.push(value),
            None => self.fields.push((name.into(), vec![value])),
        }
    }

    /// A key with several values becomes a list. `attendees` is a list even with one.
    pub(crate) fn into_record(self) -> Record {
        let mut record = Record::EMPTY;
        for (name, mut values) in self.fields {
            let is_list = values.len() > 1 || name == key::ATTENDEES;
            let value = if is_list { Value::list(values) } else { values.remove(0) };
            record.fields.push(Field::new(&name, value.into()));
        }
        record
    }
}
