//! The checks agree with the table of known fields.

use std::path::Path;
use std::sync::Arc;

use crate::calendar::{AlarmKind, Calendar, Priority};
use crate::diagnostic::Source;
use crate::syntax::key::{self, RecordSchema, ValueType, schema};
use crate::testing::HEADER;

/// Each schema, with a file in which `FIELD` stands inside a record of that schema.
fn templates() -> [(&'static RecordSchema, String); 5] {
    [
        (&schema::ENTRY, format!("{HEADER}defaults {{ FIELD }}")),
        (&schema::RECURS, format!("{HEADER}defaults {{ recurs: {{ FIELD }} }}")),
        (&schema::RECURS_DATE, format!("{HEADER}defaults {{ recurs.date: {{ FIELD }} }}")),
        (&schema::ALARM, format!("{HEADER}defaults {{ alarms: [{{ FIELD }}] }}")),
        (&schema::CALENDAR, "calendar \"A\" { FIELD }".to_owned()),
    ]
}

fn sample_of(value_type: ValueType) -> String {
    match value_type {
        ValueType::Text | ValueType::Person | ValueType::NameOrText => "\"a b\"".into(),
        ValueType::Boolean => "true".into(),
        ValueType::Name => "@a".into(),
        ValueType::Uuid => "3d6f1c1e-8a52-4b7e-9c3a-0f2b6d4e8a17".into(),
        ValueType::Date | ValueType::DateOrDateTime => "2026-03-02".into(),
        ValueType::Time | ValueType::DateOrTime => "09:00".into(),
        ValueType::DateTime => "2026-03-02T09:00".into(),
        ValueType::Duration => "1d".into(),
        ValueType::Zone => "Asia/Tokyo".into(),
        ValueType::Weekday => "Monday".into(),
        ValueType::Choice(words) => words[0].into(),
        ValueType::Positive { max } => max.to_string(),
        ValueType::Position { max } => (-max).to_string(),
        ValueType::Rule => "\"FREQ=DAILY\"".into(),
        ValueType::OriginPart => "whole".into(),
        ValueType::Record(record) => record.example.into(),
        ValueType::List(item) | ValueType::OneOrList(item) => format!("[{}]", sample_of(*item)),
    }
}

/// The problems that are shown at the value or inside it.
fn problems_with_value(template: &str, name: &str, value: &str) -> Vec<String> {
    let text = template.replace("FIELD", &format!("{name}: {value}"));
    let value_start = text.rfind(value).unwrap();
    let calendar =
        Calendar::compile(Path::new(""), vec![Arc::new(Source::new("calendar.cal", text.as_str()))]);
    let problems = calendar.problems().into_iter().map(|problem| problem.diagnostic);
    problems.filter(|problem| problem.span.start() >= value_start).map(|problem| problem.message).collect()
}

#[test]
fn every_field_takes_its_type_and_refuses_another() {
    for (record, template) in templates() {
        for spec in record.fields {
            if spec.name == key::TITLE && template.starts_with("calendar \"A\"") {
                // The grammar allows a calendar's title only before the braces.
                continue;
            }
            let template = if spec.can_be_default {
                template.clone()
            } else {
                format!("{HEADER}todo \"A\" {{ FIELD }}")
            };
            let problems = problems_with_value(&template, spec.name, &sample_of(spec.value_type));
            assert!(problems.is_empty(), "{}: {problems:?}", spec.name);
            let wrong_value = if spec.name == key::TAG { "-77" } else { "[[-77]]" };
            assert!(!problems_with_value(&template, spec.name, wrong_value).is_empty(), "{}", spec.name);
        }
    }
}

#[test]
fn the_choices_in_the_table_are_those_of_the_enums() {
    let words_of = |record: &RecordSchema, name| match record.field(name).unwrap().value_type {
        ValueType::Choice(words) => words,
        _ => &[],
    };
    assert_eq!(words_of(&schema::ENTRY, key::PRIORITY), Priority::ALL.map(Priority::as_str));
    assert_eq!(words_of(&schema::ALARM, key::TYPE), AlarmKind::ALL.map(AlarmKind::as_str));
}

#[test]
fn misnomers_earn_a_hint_and_synonyms_do_not() {
    let meant = |name| schema::ENTRY.likely_meant(name);
    assert_eq!(meant("timezone").as_deref(), Some("tz"));
    assert_eq!(meant("rrule").as_deref(), Some("recurs.rule"));
    assert_eq!(meant("locaton").as_deref(), Some("location"));
    assert_eq!(meant("category"), None);
    assert_eq!(schema::CALENDAR.likely_meant("repeat"), None);
}
