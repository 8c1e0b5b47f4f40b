//! Keeps the manual in step with the table of known fields.

use super::field_spec::as_code;
use super::{FieldSpec, RecordSchema, schema};

const SECTIONS: [(&str, &RecordSchema); 5] = [
    ("Events and todos", &schema::ENTRY),
    ("In `recurs`", &schema::RECURS),
    ("In `recurs.date`", &schema::RECURS_DATE),
    ("In an alarm", &schema::ALARM),
    ("The `calendar` declaration", &schema::CALENDAR),
];

fn row(spec: &FieldSpec, mark: &str) -> String {
    let other_words = as_code(&[spec.misnomers, spec.misnomers_in_parent, spec.synonyms].concat());
    format!("| `{}`{mark} | {} | {} | {other_words} |\n", spec.name, spec.value_type.in_words(), spec.doc)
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
