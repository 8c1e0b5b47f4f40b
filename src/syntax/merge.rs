//! Joining the fields of one declaration, and laying one record over another.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::{Field, Record, Temporal, Value};
use crate::diagnostic::{Diagnostic, DiagnosticKind};

/// Up to this many fields, comparing every pair is quicker than hashing.
const FEW: usize = 16;

impl Record {
    /// Joins fields that share a key, as dot paths do, and reports each leaf that is given twice.
    pub(crate) fn normalize(&mut self, problems: &mut Vec<Diagnostic>) {
        self.normalize_under("", problems);
    }

    fn normalize_under(&mut self, prefix: &str, problems: &mut Vec<Diagnostic>) {
        let fields = &self.fields;
        let repeats =
            |(index, field): (usize, &Field)| fields[..index].iter().any(|other| other.key == field.key);
        if fields.len() > FEW || fields.iter().enumerate().any(repeats) {
            self.join_repeated(prefix, problems);
        }
        for field in &mut self.fields {
            if matches!(field.value(), Value::Record(_) | Value::List(_)) {
                normalize_value(&mut field.node.value, &[prefix, &field.key, "."].concat(), problems);
            }
        }
    }

    fn join_repeated(&mut self, prefix: &str, problems: &mut Vec<Diagnostic>) {
        let mut positions: FxHashMap<CompactString, usize> = FxHashMap::default();
        for field in std::mem::take(&mut self.fields) {
            let position = *positions.entry(field.key.clone()).or_insert(self.fields.len());
            let Some(first) = self.fields.get_mut(position) else {
                self.fields.push(field);
                continue;
            };
            let is_record = |field: &Field| matches!(field.value(), Value::Record(_));
            let (key_span, key) = (field.key_span, field.key.clone());
            if (is_record(first) || is_record(&field))
                && let Some(more) = into_parts(field)
                && let Some(parts) = parts_in_place(first)
            {
                parts.fields.extend(more.fields);
            } else {
                let twice = Diagnostic::error(
                    DiagnosticKind::DuplicateField,
                    key_span,
                    format!("`{prefix}{key}` is given twice"),
                );
                problems.push(twice.help("remove one of the two").also_at(
                    None,
                    first.key_span,
                    "first given here",
                ));
            }
        }
    }

    /// Lays the patch over this record: records merge, unless marked with `=`; all else is replaced.
    /// `undefined` is kept as a value, so that it goes on hiding what a further merge would inherit.
    pub(crate) fn merge(&mut self, patch: Self) {
        for field in patch.fields {
            let kind = field.value().as_record().and_then(Temporal::of);
            let base =
                self.field_mut(&field.key).filter(|_| !field.replaces).filter(|base| match base.value() {
                    Value::Record(_) => true,
                    literal => literal.parts().is_some_and(|parts| Temporal::of(&parts) == kind),
                });
            match (base, field) {
                (
                    Some(base),
                    Field { key_span, node: super::Node { value: Value::Record(inner), span }, .. },
                ) => {
                    if let Some(parts) = parts_in_place(base) {
                        parts.merge(inner);
                    }
                    (base.key_span, base.node.span) = (key_span, span);
                }
                (_, field) => self.put(field),
            }
        }
    }

    /// Drops what only matters while merging: `undefined` fields and `=` marks.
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
            items.iter_mut().for_each(|item| normalize_value(&mut item.value, prefix, problems))
        }
        _ => {}
    }
}

fn into_parts(mut field: Field) -> Option<Record> {
    parts_in_place(&mut field).map(std::mem::take)
}

/// The field's record, after turning a literal into the record it stands for.
fn parts_in_place(field: &mut Field) -> Option<&mut Record> {
    if let Some(mut parts) = field.value().parts() {
        for part in &mut parts.fields {
            (part.key_span, part.node.span) = (field.node.span, field.node.span);
        }
        field.node.value = Value::Record(parts);
    }
    match &mut field.node.value {
        Value::Record(record) => Some(record),
        _ => None,
    }
}
