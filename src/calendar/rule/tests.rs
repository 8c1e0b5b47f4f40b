//! Expansion and printing of rules, above all where the rrule crate gives another answer.

use chrono::{NaiveDateTime, TimeDelta};
use proptest::prelude::*;
use proptest::sample::subsequence;

use super::{Pattern, Rule, RuleEnd};
use crate::calendar::{Series, SeriesEnd};
use crate::testing::{day, seeded, wall};
use crate::time::{DateExt, DateRange};

fn series(text: &str, start: NaiveDateTime) -> Series {
    let (rule, end) = Rule::parse(text).unwrap();
    let end = match end {
        RuleEnd::Never => SeriesEnd::Never,
        RuleEnd::Count(count) => SeriesEnd::Count(count),
        RuleEnd::Until(until) => SeriesEnd::Until(until.until_in_zone(None)),
    };
    Series::new(Some(Pattern::new(rule, start)), end, Vec::new(), Vec::new())
}

/// The first so many occurrences from 09:00 on the start date, separated by spaces.
fn first(count: usize, text: &str, start: &str) -> String {
    let series = series(text, wall(&format!("{start}T09:00")));
    let format = if series.pattern.as_ref().is_some_and(|(pattern, _)| pattern.rule().sets_times()) {
        "%dT%H:%M"
    } else {
        "%F"
    };
    series
        .instances(DateRange::ALL)
        .take(count)
        .map(|at| at.format(format).to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn plain_and_numbered_weekdays_are_joined() {
    assert_eq!(
        first(6, "FREQ=MONTHLY;BYDAY=MO,-1WE", "2026-03-01"),
        "2026-03-02 2026-03-09 2026-03-16 2026-03-23 2026-03-25 2026-03-30"
    );
}

#[test]
fn a_fifth_weekday_from_either_end_is_only_in_months_that_have_one() {
    assert_eq!(first(3, "FREQ=MONTHLY;BYDAY=-5MO", "2026-01-01"), "2026-03-02 2026-06-01 2026-08-03");
    assert_eq!(first(3, "FREQ=MONTHLY;BYDAY=5MO", "2026-01-01"), "2026-03-30 2026-06-29 2026-08-31");
    assert_eq!(first(2, "FREQ=YEARLY;BYDAY=-53TH", "2026-01-01"), "2026-01-01 2032-01-01");
}

#[test]
fn positions_count_in_the_whole_of_a_first_partial_week() {
    assert_eq!(first(2, "FREQ=WEEKLY;BYDAY=MO,WE,FR;BYSETPOS=2", "2026-03-04"), "2026-03-04 2026-03-11");
}

#[test]
fn week_53_is_only_in_years_that_have_one() {
    assert_eq!(
        first(3, "FREQ=YEARLY;BYWEEKNO=53;BYDAY=SA", "2020-01-01"),
        "2021-01-02 2027-01-02 2033-01-01"
    );
    assert_eq!(first(2, "FREQ=YEARLY;BYWEEKNO=1;BYDAY=MO", "2025-06-01"), "2025-12-29 2027-01-04");
}

#[test]
fn the_start_of_the_week_decides_which_days_share_an_interval() {
    assert_eq!(
        first(4, "FREQ=WEEKLY;INTERVAL=2;BYDAY=TU,SU;WKST=MO", "2026-03-03"),
        "2026-03-03 2026-03-08 2026-03-17 2026-03-22"
    );
    assert_eq!(
        first(4, "FREQ=WEEKLY;INTERVAL=2;BYDAY=TU,SU;WKST=SU", "2026-03-03"),
        "2026-03-03 2026-03-15 2026-03-17 2026-03-29"
    );
}

#[test]
fn rules_faster_than_daily_keep_their_step_across_filtered_hours() {
    assert_eq!(
        first(4, "FREQ=MINUTELY;INTERVAL=50;BYHOUR=9", "2026-03-02"),
        "02T09:00 02T09:50 03T09:10 04T09:20"
    );
    assert_eq!(
        first(3, "FREQ=HOURLY;INTERVAL=30;BYMINUTE=15,45;BYSETPOS=-1", "2026-03-02"),
        "02T09:45 03T15:45 04T21:45"
    );
}

#[test]
fn a_rule_that_never_matches_ends() {
    for text in [
        "FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30",
        "FREQ=SECONDLY;INTERVAL=2;BYSECOND=1",
        "FREQ=MONTHLY;BYDAY=MO;BYSETPOS=6",
    ] {
        assert_eq!(first(1, text, "2026-01-01"), "", "{text}");
    }
}

#[test]
fn the_ends_of_the_supported_years_are_reached() {
    assert_eq!(first(3, "FREQ=DAILY", "9999-12-30"), "9999-12-30 9999-12-31");
    assert_eq!(first(2, "FREQ=WEEKLY;INTERVAL=2;WKST=SU", "0001-01-01"), "0001-01-01 0001-01-15");
}

#[test]
fn ordinals_and_negative_days_survive_printing() {
    for text in [
        "FREQ=MONTHLY;BYDAY=1MO",
        "FREQ=MONTHLY;COUNT=3;BYMONTHDAY=-1",
        "FREQ=WEEKLY;UNTIL=20260301T120000Z;INTERVAL=2;BYDAY=SU,TU;WKST=SU",
    ] {
        let (rule, end) = Rule::parse(text).unwrap();
        assert_eq!(rule.to_rrule(end), text);
    }
}

#[test]
fn what_the_rfc_forbids_is_refused_with_its_cause() {
    let cases = [
        ("FREQ=DAILY;INTERVAL=0", "`INTERVAL` takes a number from 1 up"),
        ("BYDAY=MO", "no `FREQ`"),
        ("FREQ=DAILY;COUNT=2;UNTIL=20260101", "not both"),
        ("FREQ=WEEKLY;BYDAY=1MO", "numbered `BYDAY`"),
        ("FREQ=DAILY;BYDAYS=MO", "did you mean `BYDAY`"),
        ("FREQ=MONTHLY;BYMONTHDAY=0", "not 0"),
    ];
    for (text, cause) in cases {
        assert!(Rule::parse(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}

/// Rules that match often, and that avoid rrule's own faults, so that it can serve as the reference.
fn rules() -> impl Strategy<Value = String> {
    let some = |name: &'static str, all: &'static [&'static str]| {
        subsequence(all, 1..=all.len().min(3)).prop_map(move |chosen| format!(";{name}={}", chosen.join(",")))
    };
    let maybe = |part: BoxedStrategy<String>| prop_oneof![Just(String::new()), part];
    let weekdays = move || some("BYDAY", &["MO", "TU", "WE", "TH", "FR", "SA", "SU"]).boxed();
    let in_month = move || {
        prop_oneof![
            weekdays(),
            some("BYDAY", &["1MO", "2WE", "4SU", "-1FR", "-2TU"]),
            some("BYMONTHDAY", &["1", "15", "28", "-1", "-3"])
        ]
    };
    let shape = prop_oneof![
        Just("HOURLY".to_owned()),
        maybe(some("BYHOUR", &["0", "9", "17"]).boxed()).prop_map(|hours| format!("DAILY{hours}")),
        (maybe(weekdays()), maybe(Just(";WKST=SU".to_owned()).boxed()))
            .prop_map(|(days, start)| format!("WEEKLY{days}{start}")),
        (in_month(), maybe(some("BYSETPOS", &["1", "-1"]).boxed()))
            .prop_map(|(days, set_positions)| format!("MONTHLY{days}{set_positions}")),
        (some("BYMONTH", &["1", "2", "6", "12"]), maybe(in_month().boxed()))
            .prop_map(|(months, days)| format!("YEARLY{months}{days}")),
        prop_oneof![
            some("BYYEARDAY", &["1", "60", "200", "-1"]),
            some("BYDAY", &["1MO", "20TH", "-3SA"]),
            some("BYWEEKNO", &["2", "20", "-2"])
        ]
        .prop_map(|days| format!("YEARLY{days}")),
    ];
    (shape, 1..6, maybe((1..400).prop_map(|count| format!(";COUNT={count}")).boxed()))
        .prop_map(|(shape, interval, count)| format!("FREQ={shape};INTERVAL={interval}{count}"))
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_range_equals_plain_iteration_from_the_start(text in rules(), months in 0..400_i64, day_of_month in 0..28_i64, skipped in 0..1500_i64, length in 1..500_i64) {
        let start = day("1995-01-01").plus_months(months).plus_days(day_of_month).midnight() + TimeDelta::minutes(570);
        let range = DateRange::starting(start.date().plus_days(skipped - 20), length);
        let plain: rrule::RRuleSet = format!("DTSTART:{}\nRRULE:{text}", start.format("%Y%m%dT%H%M%SZ")).parse().unwrap();
        let from_start = plain.into_iter().map(|at| at.naive_utc()).take_while(|at| at.date() <= range.last);
        let expected: Vec<_> = from_start.filter(|at| range.contains(at.date())).collect();
        prop_assert_eq!(series(&text, start).instances(range).collect::<Vec<_>>(), expected);
    }
}
