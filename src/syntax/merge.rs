//! Combining fields: those of one declaration ([`Record::normalize`]), and a patch with the record that it
//! inherits from ([`Record::merge`]).
//!
//! In both, a temporal literal behaves as the record that it stands for. So `{ start.hour: 10 }` merged over
//! `{ start: 09:30 }` starts at 10:30.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::{Field, Record, Temporal, Value};
use crate::diagnostic::{Diagnostic, DiagnosticKind};

/// Up to this many fields, comparing every pair of keys is quicker than hashing them.
const MAX_FIELDS_TO_COMPARE: usize = 16;

impl Record {
    /// Joins fields that share a key, so that `a.x: 1, a.y: 2` becomes `a: { x: 1, y: 2 }`.
    /// Two values that cannot be joined are reported, and the first is kept.
    pub(crate) fn normalize(&mut self, problems: &mut Vec<Diagnostic>) {
        self.normalize_under("", problems);
    }

    /// `prefix` is the dot path of this record, such as `recurs.`, for use in messages.
    fn normalize_under(&mut self, prefix: &str, problems: &mut Vec<Diagnostic>) {
        if self.may_repeat_a_key() {
            self.join_repeated_keys(prefix, problems);
        }
        for field in &mut self.fields {
            if matches!(field.value(), Value::Record(_) | Value::List(_)) {
                normalize_value(&mut field.node.value, &[prefix, &field.key, "."].concat(), problems);
            }
        }
    }

    fn may_repeat_a_key(&self) -> bool {
        let repeats_earlier_key = |(index, field): (usize, &Field)| {
            self.fields[..index].iter().any(|earlier| earlier.key == field.key)
        };
        self.fields.len() > MAX_FIELDS_TO_COMPARE || self.fields.iter().enumerate().any(repeats_earlier_key)
    }

    fn join_repeated_keys(&mut self, prefix: &str, problems: &mut Vec<Diagnostic>) {
        let mut index_of_key: FxHashMap<CompactString, usize> = FxHashMap::default();
        for mut field in std::mem::take(&mut self.fields) {
            let Some(&index) = index_of_key.get(&field.key) else {
                index_of_key.insert(field.key.clone(), self.fields.len());
                self.fields.push(field);
                continue;
            };
            let first = &mut self.fields[index];
            // Two literals are always a mistake, although both could be expanded to records.
            let is_either_a_record =
                first.value().as_record().is_some() || field.value().as_record().is_some();
            if is_either_a_record
                && let Some(addition) = expand_to_record(&mut field)
                && let Some(joined) = expand_to_record(first)
            {
                joined.fields.append(&mut addition.fields);
            } else {
                let message = format!("`{prefix}{}` is given twice", field.key);
                problems.push(
                    Diagnostic::error(DiagnosticKind::DuplicateField, field.key_span, message)
                        .help("remove one of the two")
                        .also_at(None, first.key_span, "first given here"),
                );
            }
        }
    }

    /// Applies a patch. A record in it merges with the record under the same key, unless it is marked with `=`.
    /// Every other value replaces what was there.
    ///
    /// `undefined` is kept as a value, so that it still hides an inherited field in a later merge.
    pub(crate) fn merge(&mut self, patch: Self) {
        for mut field in patch.fields {
            if !field.replaces
                && let Value::Record(inner_patch) = &mut field.node.value
                && let Some(base) = self.field_mut(&field.key)
                && can_merge(base.value(), inner_patch)
                && let Some(inner_base) = expand_to_record(base)
            {
                inner_base.merge(std::mem::take(inner_patch));
                base.key_span = field.key_span;
                base.node.span = field.node.span;
            } else {
                self.put(field);
            }
        }
    }

    /// Removes what matters only while merging: `undefined` fields and `=` marks.
    pub(crate) fn drop_merge_markers(&mut self) {
        self.fields.retain(|field| *field.value() != Value::Undefined);
        for field in &mut self.fields {
            field.replaces = false;
            if let Value::Record(inner) = &mut field.node.value {
                inner.drop_merge_markers();
            }
        }
    }
}

fn normalize_value(value: &mut Value, prefix: &str, problems: &mut Vec<Diagnostic>) {
    match value {
        Value::Record(record) => record.normalize_under(prefix, problems),
        Value::List(items) => {
            for item in items {
                normalize_value(&mut item.value, prefix, problems);
            }
        }
        _ => {}
    }
}

/// A patch merges into any record, but into a temporal literal only if it has parts of the same kind.
fn can_merge(base: &Value, patch: &Record) -> bool {
    match base {
        Value::Record(_) => true,
        literal => literal.parts().is_some_and(|parts| Temporal::of(&parts) == Temporal::of(patch)),
    }
}

/// The field's record. A temporal literal is first replaced by its parts, each of which takes the literal's span.
fn expand_to_record(field: &mut Field) -> Option<&mut Record> {
    if let Some(mut parts) = field.value().parts() {
        for part in &mut parts.fields {
            part.key_span = field.node.span;
            part.node.span = field.node.span;
        }
        field.node.value = Value::Record(parts);
    }
    match &mut field.node.value {
        Value::Record(record) => Some(record),
        _ => None,
    }
}
