//! Property tests: printing and parsing are inverses, and the short and full syntax mean the same.

use chrono::NaiveTime;
use proptest::prelude::*;

use super::{Field, Keyword, Pretty, Record, Value, compose, key, parse_record};
use crate::testing::{calendar_of, day, seeded};
use crate::time::{CalendarDuration, DateExt, WEEK, time_of_day};

fn dates() -> impl Strategy<Value = Value> {
    (0..3_000_000_i64).prop_map(|days| day("0001-01-01").plus_days(days).into())
}

fn times() -> impl Strategy<Value = NaiveTime> {
    prop_oneof![0..86_400_u32, (0..96_u32).prop_map(|quarters| quarters * 900)].prop_map(time_of_day)
}

fn durations() -> impl Strategy<Value = CalendarDuration> {
    prop::array::uniform5(prop_oneof![Just(0), 0..100_u32]).prop_map(CalendarDuration::from_parts)
}

fn texts() -> impl Strategy<Value = Value> {
    prop_oneof![any::<String>(), "[\"\\\\\n\r\t;{} a-]{0,12}"].prop_map(|text| Value::text(&text))
}

fn records(values: impl Strategy<Value = Value>) -> impl Strategy<Value = Record> {
    let field = |(key, (value, replaces)): (String, (Value, bool))| Field {
        replaces,
        ..Field::new(&key, value.into())
    };
    prop::collection::btree_map("[a-zA-Z_][a-z0-9_-]{0,6}", (values, any::<bool>()), 0..5)
        .prop_map(move |fields| Record { fields: fields.into_iter().map(field).collect() })
}

fn values() -> impl Strategy<Value = Value> {
    let leaves = prop_oneof![
        prop_oneof![Just(Value::Undefined), any::<bool>().prop_map(Value::Bool)],
        prop_oneof![any::<u64>().prop_map(Value::from), any::<i32>().prop_map(Value::from)],
        texts(),
        "[a-z_][a-zA-Z0-9_-]{0,8}".prop_map(|word| Value::word(&word)),
        "[a-z][a-z0-9-]{0,4}(\\.[a-z]{1,3})?".prop_map(|name| Value::Name(name.into())),
        dates(),
        (1..=12_u32, 1..=29_u32).prop_map(|(month, day)| Value::MonthDay { month, day }),
        times().prop_map(Value::Time),
        times().prop_map(|time| day("2026-03-02").and_time(time).into()),
        durations().prop_map(Value::Duration),
    ];
    leaves.prop_recursive(3, 24, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Value::list),
            records(inner).prop_map(Value::Record)
        ]
    })
}

/// Events whose every field fits the short syntax.
fn events() -> impl Strategy<Value = Record> {
    let recurs =
        |freq: &str| Record::EMPTY.with(key::FREQ, Value::ident(freq)).with(key::FROM, day("2026-01-01"));
    let pattern = (0..5, prop::sample::select(&WEEK[..]), 1..=5_u32).prop_map(
        move |(shape, weekday, nth)| match shape {
            0 => recurs("daily"),
            1 => recurs("weekly").with(key::DAY, weekday),
            2 => recurs("biweekly").with(key::DAY, weekday),
            3 => recurs("monthly").with(key::DAY, weekday).with(key::ORD, nth),
            _ => recurs("yearly").with(key::DATE, Value::MonthDay { month: nth, day: 15 }),
        },
    );
    let date_or_pattern = prop_oneof![
        dates().prop_map(|date| (key::DATE, date)),
        pattern.prop_map(|recurs| (key::RECURS, recurs.into()))
    ];
    let extent = prop_oneof![
        durations().prop_map(|duration| (key::DURATION, Value::from(duration))),
        times().prop_map(|end| (key::END, end.into()))
    ];
    let time = prop::option::of((times(), prop::option::of(extent)));
    (texts(), date_or_pattern, time, prop::collection::btree_set(1..500_i64, 0..3), any::<bool>()).prop_map(
        |(title, date_or_pattern, time, lead_times, is_named)| {
            let mut event = Record::EMPTY.with(key::TITLE, title).with(date_or_pattern.0, date_or_pattern.1);
            event.set_some(key::NAME, is_named.then(|| Value::Name("a.b".into())));
            event.set_some(key::START, time.as_ref().map(|&(start, _)| start));
            if let Some((_, Some((extent_key, value)))) = time {
                event.set(extent_key, value);
            }
            let alarms = lead_times
                .iter()
                .map(|minutes| Record::EMPTY.with(key::BEFORE, CalendarDuration::of_seconds(minutes * 60)));
            event.set_some(key::ALARMS, (!lead_times.is_empty()).then(|| Value::list(alarms)));
            event
        },
    )
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn printing_then_parsing_gives_the_same_record(record in records(values())) {
        prop_assert_eq!(&parse_record(&record.to_string()).unwrap(), &record);
        prop_assert_eq!(&parse_record(&Pretty(&record.clone().into()).to_string()).unwrap(), &record);
    }

    /// r[principle.layers]
    #[test]
    fn short_and_full_forms_compile_alike(event in events()) {
        let (short, mut full) = (compose(Keyword::Event, event.clone()), Value::Record(event));
        full.desugar();
        prop_assert!(!short.starts_with("event {"), "{}", short);
        let [short, full] = [short, format!("event {full}")].map(|text| calendar_of(&[("a.cal", &text)]));
        prop_assert_eq!(short.entries().count(), 1);
        prop_assert_eq!(short.desugared().to_string(), full.desugared().to_string());
        prop_assert_eq!(short.entries().next().unwrap().uid(), full.entries().next().unwrap().uid());
    }
}
