//! Looking up a path of keys in the table of known fields.

use crate::syntax::Keyword;
use crate::syntax::key::{FieldSpec, RecordSchema, ValueType, schema};

/// The known fields of the record that the keys lead to.
pub(super) fn fields_in(keyword: Option<Keyword>, path: &[&str]) -> Vec<&'static FieldSpec> {
    record_at(keyword, path).map(|record| all_fields(record).collect()).unwrap_or_default()
}

pub(super) fn field_at(keyword: Option<Keyword>, path: &[&str]) -> Option<&'static FieldSpec> {
    let (name, parents) = path.split_last()?;
    all_fields(record_at(keyword, parents)?).find(|spec| spec.name == *name)
}

/// The type of the field's value or, if that is a list, of each item.
pub(super) fn item_type(spec: &FieldSpec) -> ValueType {
    match spec.value_type {
        ValueType::List(item) | ValueType::OneOrList(item) => *item,
        single => single,
    }
}

fn record_at(keyword: Option<Keyword>, path: &[&str]) -> Option<&'static RecordSchema> {
    let outermost = if keyword == Some(Keyword::Calendar) { &schema::CALENDAR } else { &schema::ENTRY };
    path.iter().try_fold(outermost, |record, name| match item_type(record.field(name)?) {
        ValueType::Record(inner) => Some(inner),
        _ => None,
    })
}

fn all_fields(record: &'static RecordSchema) -> impl Iterator<Item = &'static FieldSpec> {
    record.fields.iter().chain(record.unchecked_fields)
}
