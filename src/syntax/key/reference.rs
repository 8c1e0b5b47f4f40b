//! Keeps the manual in step with the table of known fields.

use super::{FieldSpec, RecordSchema, ValueType, schema};

const SECTIONS: [(&str, &RecordSchema); 5] = [
    ("Events and todos", &schema::ENTRY),
    ("In `recurs`", &schema::RECURS),
    ("In `recurs.date`", &schema::RECURS_DATE),
    ("In an alarm", &schema::ALARM),
    ("The `calendar` declaration", &schema::CALENDAR),
];

fn as_code(words: &[&str]) -> String {
    words.iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(", ")
}

fn type_in_words(value_type: ValueType) -> String {
    match value_type {
        ValueType::Text => "text".into(),
        ValueType::Boolean => "`true` or `false`".into(),
        ValueType::Name => "name".into(),
        ValueType::NameOrText => "name or text".into(),
        ValueType::Uuid => "UUID".into(),
        ValueType::Date => "date".into(),
        ValueType::Time => "time".into(),
        ValueType::DateTime => "date with a time".into(),
        ValueType::DateOrDateTime => "date, with or without a time".into(),
        ValueType::DateOrTime => "date, time or both".into(),
        ValueType::Duration => "length".into(),
        ValueType::Zone => "zone".into(),
        ValueType::Weekday => "weekday".into(),
        ValueType::Choice(words) => as_code(words),
        ValueType::Positive { max } if max >= u32::MAX.into() => "number from 1".into(),
        ValueType::Positive { max } => format!("1 to {max}"),
        ValueType::Position { max } => format!("1 to {max}, `last`, or -1 to -{max}"),
        ValueType::Rule => "RFC 5545 rule, as text".into(),
        ValueType::Person => "address, or record with `name` and `email`".into(),
        ValueType::OriginPart => "`whole` or a record".into(),
        ValueType::Record(_) => "record".into(),
        ValueType::List(item) => format!("list: {}", type_in_words(*item)),
        ValueType::OneOrList(item) => format!("one or a list: {}", type_in_words(*item)),
    }
}

fn row(spec: &FieldSpec, mark: &str) -> String {
    let other_words = as_code(&[spec.misnomers, spec.misnomers_in_parent, spec.synonyms].concat());
    format!("| `{}`{mark} | {} | {} | {other_words} |\n", spec.name, type_in_words(spec.value_type), spec.doc)
}

#[test]
fn the_field_reference_is_the_table() {
    let mut tables = String::new();
    for (title, record) in SECTIONS {
        tables +=
            &format!("\n## {title}\n\n| Field | Type | Holds | Elsewhere called |\n|---|---|---|---|\n");
        tables.extend(record.fields.iter().map(|spec| row(spec, "")));
        tables.extend(record.unchecked_fields.iter().map(|spec| row(spec, " †")));
    }
    assert!(
        include_str!("../../../docs/fields.md").replace("\r\n", "\n").ends_with(&tables),
        "docs/fields.md should end with:\n{tables}<end>"
    );
}

#[test]
fn the_language_manual_mentions_every_checked_field() {
    let manual = include_str!("../../../docs/language.md");
    for (title, record) in SECTIONS {
        for name in record.names {
            let is_mentioned =
                manual.contains(&format!("`{name}`")) || manual.contains(&format!(" {name}: "));
            assert!(is_mentioned, "docs/language.md lacks `{name}` ({title})");
        }
    }
}

#[test]
fn no_word_stands_for_two_fields_of_a_record() {
    for (title, record) in SECTIONS {
        let mut seen = Vec::new();
        for spec in record.fields.iter().chain(record.unchecked_fields) {
            for word in [&[spec.name], spec.synonyms, spec.misnomers].concat() {
                assert!(!seen.contains(&word), "`{word}` ({title})");
                seen.push(word);
            }
        }
    }
}
