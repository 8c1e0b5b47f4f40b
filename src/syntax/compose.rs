//! Writing a record as the declaration that a person would write, with the short syntax wherever it fits.
//!
//! Enter at [`compose`]. It is for new declarations; `edit/rewrite` changes existing ones in place.

use super::print::replace_marker;
use super::{Field, FieldText, Keyword, Record, Value, key, take_head};

/// A declaration that is longer than this has each field of its block on a separate line.
const MAX_LINE_WIDTH: usize = 160;
/// A list of attendees that is longer than this has a line for each, so that one reply changes one line.
const MAX_ATTENDEES_WIDTH: usize = 100;

/// The declaration of an event or todo. A long one spans several lines, joined by `\n`.
pub(crate) fn compose(keyword: Keyword, mut record: Record) -> String {
    record.sort_by_keys(&key::OF_ENTRY);
    let mut head = keyword.as_str().to_owned();
    for (slot, text) in take_head(keyword, &mut record, &Record::EMPTY).unwrap_or_default() {
        head.extend([slot.separator(), &text]);
    }
    let paths = record.fields.iter().flat_map(written_paths);
    let fields: Vec<String> = paths.map(|(path, field)| field_text(&path, field)).collect();
    if fields.is_empty() {
        return head;
    }
    let width = head.len() + fields.iter().map(|field| field.len() + ", ".len()).sum::<usize>();
    if width <= MAX_LINE_WIDTH && !record.fields.iter().any(is_multiline_list) {
        format!("{head} {{ {} }}", fields.join(", "))
    } else {
        with_multiline_block(&head, &fields)
    }
}

/// The declaration of an override. It is one line, unless it has a long list of attendees.
pub(crate) fn compose_override(name: &str, instance: impl Into<Value>, patch: &Record) -> String {
    let head = format!("{} @{name} {}", Keyword::Override.as_str(), instance.into());
    if !patch.fields.iter().any(is_multiline_list) {
        return format!("{head} {patch}");
    }
    let fields: Vec<String> = patch.fields.iter().map(|field| field_text(&field.key, field)).collect();
    with_multiline_block(&head, &fields)
}

fn with_multiline_block(head: &str, fields: &[String]) -> String {
    format!("{head} {{\n  {},\n}}", fields.join(",\n  "))
}

fn field_text(path: &str, field: &Field) -> String {
    if is_multiline_list(field) {
        format!("{path}: {}{}", replace_marker(field), multiline_list(field.value(), "  ", "\n"))
    } else {
        FieldText(path, field).to_string()
    }
}

/// Whether the field is written with one item per line, which only a long list of attendees is.
pub(crate) fn is_multiline_list(field: &Field) -> bool {
    let list = field.value();
    field.key == key::ATTENDEES && list.items().count() > 1 && list.to_string().len() > MAX_ATTENDEES_WIDTH
}

/// The list with one item per line. `indent` is the indentation of the line on which the list opens.
pub(crate) fn multiline_list(list: &Value, indent: &str, newline: &str) -> String {
    let items: String = list.items().map(|item| format!("{indent}  {item},{newline}")).collect();
    format!("[{newline}{items}{indent}]")
}

/// The fields that stand for this one in a block, each with its path. Usually that is the field under its key.
///
/// A `recurs` whose frequency has moved into an `every` pattern becomes dot paths, such as `recurs.until`.
pub(crate) fn written_paths(field: &Field) -> Vec<(String, &Field)> {
    if field.key == key::RECURS
        && !field.replaces
        && let Value::Record(recurs) = field.value()
        && !recurs.has(key::FREQ)
        && !recurs.has(key::RULE)
    {
        return recurs.fields.iter().map(|inner| (format!("recurs.{}", inner.key), inner)).collect();
    }
    vec![(field.key.to_string(), field)]
}
