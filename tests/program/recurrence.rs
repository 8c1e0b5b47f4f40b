use serde_json::json;

use crate::sandbox::items;

fn days(recurs: &str, from: &str, to: &str) -> String {
    items(format!("event {{ title: \"\", recurs: {{ {recurs} }} }}"))
        .is_clean()
        .agenda(from, to)
        .concat()
        .trim()
        .to_owned()
}

/// r[syntax.recur.every] r[syntax.recur.every-grammar]
#[test]
fn the_five_patterns_stand_for_records() {
    let patterns = [
        ("Monday", json!({ "freq": "weekly", "day": "Monday" })),
        ("2 weeks MONDAY", json!({ "freq": "biweekly", "day": "Monday" })),
        ("2nd Wednesday", json!({ "freq": "monthly", "ord": 2, "day": "Wednesday" })),
        ("day", json!({ "freq": "daily" })),
        ("year 03-15", json!({ "freq": "yearly", "date": { "month": 3, "day": 15 } })),
    ];
    for (pattern, recurs) in patterns {
        assert_eq!(items(format!("event every {pattern} \"A\"")).compiled()["recurs"], recurs);
        assert_eq!(items(format!("todo every {pattern} \"A\"")).compiled()["recurs"], recurs);
    }
    for (pattern, advice) in
        [("3 weeks Friday", "interval: 3, day: Friday"), ("last Friday", "ord: last"), ("Mondy", "`Monday`")]
    {
        items(format!("event every {pattern} \"A\"")).has_error(&["five `every` patterns", advice]);
    }
}

#[test]
fn intervals_count_from_the_first_match() {
    assert_eq!(
        days("freq: biweekly, day: Monday, from: 2026-02-24", "2026-02-01", "2026-03-31"),
        "03-02 03-16 03-30"
    );
    assert_eq!(
        days("freq: monthly, interval: 2, date.day: 5, from: 2026-01-06", "2026-01-01", "2026-06-30"),
        "02-05 04-05 06-05"
    );
    assert_eq!(
        days("rule: \"FREQ=WEEKLY;INTERVAL=2;BYDAY=MO\", from: 2026-02-24", "2026-02-01", "2026-03-31"),
        "03-09 03-23"
    );
}

#[test]
fn a_series_ends_by_an_inclusive_day_or_a_count_taken_before_exceptions() {
    assert_eq!(
        days(
            "freq: daily, from: 2026-03-01, count: 3, except: [2026-03-02], also: [2026-03-20]",
            "2026-01-01",
            "2026-12-31"
        ),
        "03-01 03-03 03-20"
    );
    let late = items(
        "event every Monday 23:00 \"A\" { tz: America/Los_Angeles, recurs.from: 2026-03-01, recurs.until: 2026-03-09 }",
    );
    assert_eq!(late.march(), ["03-03 08:00-08:00 A", "03-10 07:00-07:00 A"]);
    items("event every day \"A\" { recurs.count: 3 }").has_error(&["needs a `from`"]);
    items("event 2026-03-02 \"A\" { recurs: { freq: daily, count: 3, until: 2026-04-01 } }")
        .has_error(&["not both"]);
}

#[test]
fn days_count_from_either_end_and_missing_ones_are_skipped() {
    assert_eq!(days("freq: monthly, date.day: 31", "2026-01-01", "2026-05-01"), "01-31 03-31");
    assert_eq!(days("freq: monthly, date.day: last", "2026-01-01", "2026-03-01"), "01-31 02-28");
    assert_eq!(days("freq: monthly, day: Friday, ord: -2", "2026-01-01", "2026-03-01"), "01-23 02-20");
    assert_eq!(days("freq: yearly, date: 02-29", "2025-01-01", "2030-01-01"), "2028-02-29");
    assert_eq!(days("also: [2026-03-09, 2026-03-02]", "2026-01-01", "2026-12-31"), "03-02 03-09");
}

#[test]
fn incomplete_or_hopeless_rules_are_reported() {
    let event = |recurs: &str| items(format!("event {{ title: \"A\", recurs: {{ {recurs} }} }}"));
    event("freq: monthly").has_error(&["needs `day` or `date.day`"]);
    event("rule: \"FREQ=DAILY\"").has_error(&["needs a `from`"]);
    event("rule: \"FREQ=DAILY\", freq: daily, from: 2026-01-01").has_error(&["in place of `freq`"]);
    event("rule: \"FREQ=HOURLY\", from: 2026-01-01").has_error(&["needs a `start`"]);
    event("freq: biweekly, day: Monday").has_warning(&["2000-01-01"]);
    assert!(
        event("freq: yearly, date: { month: 2, day: 30 }").has_warning(&["never matches"]).march().is_empty()
    );
}

#[test]
fn a_series_keeps_its_wall_time_through_every_kind_of_clock_change() {
    assert_eq!(
        items("event every day 02:30 15m \"A\"").agenda("2026-03-29", "2026-03-30"),
        ["03-29 03:30-03:45 A", "03-30 02:30-02:45 A"]
    );
    assert_eq!(
        items("event every day 02:30 1h \"A\"").rows("2026-10-25", "2026-10-25")[0]["end"],
        "2026-10-25T02:30:00+01:00"
    );
    for (zone, eve, day) in
        [("America/Santiago", "2026-09-05", "2026-09-06"), ("Africa/Cairo", "2026-04-23", "2026-04-24")]
    {
        let sandbox = items(format!("event every day 09:00 \"A\" {{ tz: {zone} }}")).seen_from(zone);
        assert_eq!(sandbox.agenda(eve, day), [eve, day].map(|day| format!("{} 09:00-09:00 A", &day[5..])));
    }
    let hourly = items("event 2026-03-29 01:00 \"A\" { recurs.rule: \"FREQ=HOURLY;COUNT=4\" }");
    assert_eq!(hourly.march(), ["03-29 01:00-01:00 A", "03-29 03:00-03:00 A", "03-29 04:00-04:00 A"]);
    assert_eq!(
        items("event every day 09:00 \"A\"").seen_from("UTC").agenda("2200-07-01", "2200-07-01"),
        ["2200-07-01 07:00-07:00 A"]
    );
}

#[test]
fn hours_are_elapsed_but_days_and_a_one_offs_end_are_on_the_clock() {
    let text = "event 2026-03-28 22:00-06:00 \"Range\"\nevent 2026-03-28 22:00 8h \"Hours\"\nevent 2026-03-28 22:00 1d \"Day\"";
    assert_eq!(
        items(text).march(),
        ["03-28 22:00-03-29 06:00 Range", "03-28 22:00-03-29 07:00 Hours", "03-28 22:00-03-29 22:00 Day"]
    );
}

#[test]
fn a_repeating_todo_is_finished_one_occurrence_at_a_time() {
    let sandbox = items(
        "todo @bins every Thursday \"Bins\" { due: 2026-02-05T18:00 }\noverride @bins 2026-03-12 { done: true }",
    );
    assert_eq!(
        sandbox.is_clean().agenda("2026-03-05", "2026-03-19"),
        ["due 03-05 18:00 Bins", "due 03-19 18:00 Bins"]
    );
    assert_eq!(sandbox.ok(&["todos", "--format", "${due}"]), "2026-03-05T18:00\n2026-03-19T18:00\n");
}
