use crate::sandbox::{Sandbox, items, uid_of};

/// Edits `@a` in a file with this text, and returns the whole file afterwards.
#[track_caller]
fn edited(text: &str, record: &str) -> String {
    let sandbox = items(text);
    sandbox.ok(&["edit", "@a", record]);
    sandbox.is_clean().text("items.cal")
}

#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    for (before, record, after) in cases {
        assert_eq!(edited(before, record), *after, "{record}");
    }
}

#[test]
fn only_the_bytes_that_must_change_do() {
    check(&[
        (
            "\u{feff}; mine\r\nevent   @a  2026-03-02  09:00  1h  \"A\"  {\r\n  location: \"Old\", -- why\r\n  x-keep: 1\r\n}\r\n\r\n; end",
            "{ start: 10:30, location: \"New\", url: u }",
            "\u{feff}; mine\r\nevent   @a  2026-03-02  10:30  1h  \"A\"  {\r\n  location: \"New\", -- why\r\n  x-keep: 1\r\n  url: u\r\n}\r\n\r\n; end",
        ),
        (
            "event @a 2026-03-02 14:00 - 16:00 \"A\" ! 60m",
            "{ start: { hour: 15 } }",
            "event @a 2026-03-02 15:00 - 17:00 \"A\" ! 60m",
        ),
        (
            "event @a every monday 09:00 30m1h \"A\"",
            "title: \"B\"",
            "event @a every monday 09:00 30m1h \"B\"",
        ),
        (
            "event { name: @a, title: A, start: { hour: 9 }, date.year: 2026, date.month: 3, date.day: 2 }",
            "{ start: 10:30, date: 2026-03-09 }",
            "event { name: @a, title: A, start: { hour: 10, minute: 30 }, date.year: 2026, date.month: 3, date.day: 9 }",
        ),
        (
            "event { name: @a, title: \"A\", start: 2026-03-02T09:00, end: 2026-03-04T12:00 }",
            "{ date: 2026-03-10 }",
            "event { name: @a, title: \"A\", start: 2026-03-10T09:00, end: 2026-03-12T12:00 }",
        ),
        (
            "todo @a \"A\" { tags: [\n  x, ; first\n  y, ; second\n] }",
            "{ tags: [y, z, w] }",
            "todo @a \"A\" { tags: [\n  y, ; first\n  z, ; second\n  w,\n] }",
        ),
        (
            "todo @a \"A\" { x: { y: 1 }, z.w: 2 }",
            "{ x.v: 3, z.u: 4 }",
            "todo @a \"A\" { x: { y: 1, v: 3 }, z.w: 2, z.u: 4 }",
        ),
        (
            "defaults { date.year: 2026 } event @a 03-02 \"A\"",
            "{ date: 04-01 }",
            "defaults { date.year: 2026 } event @a 04-01 \"A\"",
        ),
        (
            "defaults { date.year: 2026 } event @a 03-02 \"A\"",
            "{ date: 2027-04-01 }",
            "defaults { date.year: 2026 } event @a 2027-04-01 \"A\"",
        ),
    ]);
}

#[test]
fn values_come_and_go_in_the_short_form() {
    check(&[
        (
            "event @a 2026-03-02 \"A\"",
            "{ start: 09:00, duration: 1h, alarms: [{ before: 5m }], tag: x }",
            "event @a 2026-03-02 09:00 1h \"A\" !5m { tag: x }",
        ),
        (
            "event @a 2026-03-02 09:00-10:00 \"A\" !5m { tag: x } ; c",
            "{ start: undefined, alarms: undefined, tag: undefined }",
            "event @a 2026-03-02 \"A\" ; c",
        ),
        ("event @a 2026-03-02 09:00 1h \"A\"", "{ end: 11:00 }", "event @a 2026-03-02 09:00-11:00 \"A\""),
        ("event @a 2026-03-02 09:00-10:00 \"A\"", "{ duration: 2h }", "event @a 2026-03-02 09:00 2h \"A\""),
        (
            "event @a 2026-03-02 \"A\" !5m",
            "{ alarms: [{ before: 5m, type: audio }] }",
            "event @a 2026-03-02 \"A\" { alarms: [{ before: 5m, type: audio }] }",
        ),
        ("event @a 2026-03-02 3d \"A\"", "{ start: 09:00 }", "event @a 2026-03-02 09:00 3d \"A\""),
        (
            "event @a 2026-03-02 \"A\" { end: 2026-03-04 }",
            "{ start: 09:00 }",
            "event @a 2026-03-02 09:00 3d \"A\"",
        ),
        (
            "event @a every Monday \"A\" { recurs.from: 2026-03-16 }",
            "{ recurs.freq: monthly }",
            "event @a every 3rd Monday \"A\" { recurs.from: 2026-03-16 }",
        ),
        ("todo @a \"A\"", "{ due: 2026-03-02, done: true }", "todo @a 2026-03-02 \"A\" { done: true }"),
        ("todo @a 2026-03-02 \"A\"", "{ start: 17:00 }", "todo @a \"A\" { due: 2026-03-02T17:00 }"),
        ("todo @a 2026-03-02 \"A\"", "{ due: undefined }", "todo @a \"A\""),
        (
            "todo @a \"A\" { x: 1, ; why\n y: 2, z: 3 }",
            "{ x: undefined, y: undefined }",
            "todo @a \"A\" { ; why\n z: 3 }",
        ),
        (
            "defaults { tag: x } todo @a \"A\"",
            "{ tag: undefined }",
            "defaults { tag: x } todo @a \"A\" { tag: undefined }",
        ),
        (
            "event @a every Monday \"A\" { recurs.from: 2026-03-02 }",
            "{ recurs.day: [Monday, Friday] }",
            "event @a 2026-03-02 \"A\" { recurs.freq: weekly, recurs.day: [Monday, Friday] }",
        ),
        (
            "event @a every Monday \"A\"",
            "{ recurs.day: [Monday, Friday] }",
            "event @a 2000-01-01 \"A\" { recurs: { freq: weekly, day: [Monday, Friday] } }",
        ),
        (
            "event @a every Monday \"A\" { recurs.from: 2026-03-02, recurs.count: 3 }",
            "{ recurs: { freq: daily, until: 2026-04-01 } }",
            "event @a every day \"A\" { recurs.from: 2026-03-02, recurs.until: 2026-04-01 }",
        ),
        (
            "event @a every Monday \"A\" { recurs.from: 2026-03-01 }",
            "{ recurs: undefined }",
            "event @a 2026-03-02 \"A\"",
        ),
    ]);
}

#[test]
fn an_occurrence_has_one_override_for_as_long_as_it_differs() {
    let sandbox = items("event @a every Monday 09:00 1h \"A\"\n").with("2026-03.cal", "todo \"B\"");
    let on = |record| {
        (
            sandbox.ok(&["edit", "@a", "--on", "next monday", record]),
            sandbox.is_clean().text("2026-03.cal").replace("todo \"B\"\n", ""),
        )
    };
    let (printed, text) = on("{ start: 10:00 }");
    assert_eq!(
        (printed.ends_with(&format!("2026-03.cal:2: {text}")), text.as_str()),
        (true, "override @a 2026-03-16 { start: 10:00 }\n")
    );
    assert_eq!(
        on("{ start.minute: 30, cancelled: true }").1,
        "override @a 2026-03-16 { start: 10:30, cancelled: true }\n"
    );
    assert_eq!(on("{ cancelled: false }").1, "override @a 2026-03-16 { start: 10:30 }\n");
    assert_eq!(on("{ start: 09:00 }").1, "");
    assert_eq!(on("{ title: \"A\" }").0, "nothing to change\n");
}

#[test]
fn a_one_off_follows_to_its_month_with_its_comments_and_its_meaning() {
    let march = "; March\ndefaults { tz: UTC, date.year: 2026, tag: trip }\n\n; bring the card\nevent @a 03-02 09:00 \"A\" ; early\nevent 03-03 \"B\"\n";
    let sandbox =
        Sandbox::new().with("2026-03.cal", march).with("2026-04.cal", "defaults { duration: 2h }\r\n");
    sandbox.ok(&["edit", "@a", "{ date: 2026-04-02 }"]);
    assert_eq!(
        sandbox.is_clean().text("2026-03.cal"),
        "; March\ndefaults { tz: UTC, date.year: 2026, tag: trip }\n\nevent 03-03 \"B\"\n"
    );
    let april = "defaults { duration: 2h }\r\n; bring the card\r\nevent @a 2026-04-02 09:00 \"A\" { tz: UTC, tag: trip, duration: undefined } ; early\r\n";
    assert_eq!(sandbox.text("2026-04.cal"), april);
}

#[test]
fn a_series_keeps_its_uid_through_overrides_renames_and_retitling() {
    let sandbox = items(
        "event every Tuesday 07:00 \"Gym\" { recurs.from: 2026-03-03 }\nevent every Friday \"Pub\" { recurs.from: 2026-03-06 }",
    );
    let uids = || {
        sandbox
            .is_clean()
            .rows("2026-03-01", "2026-03-07")
            .iter()
            .map(|row| row["uid"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    let before = uids();
    sandbox.ok(&["remove", &before[0][..6], "--on", "2026-03-10"]);
    sandbox.ok(&["edit", "@gym", "{ name: @sport }"]);
    sandbox.ok(&["edit", &before[1], "{ title: \"Bar\", start: 18:00 }"]);
    assert_eq!(uids(), before);
    assert_eq!(sandbox.text("2026-03.cal"), "override @sport 2026-03-10 { cancelled: true }\n");
    assert_eq!(edited("todo @a \"A\"", "{ name: @b }"), "todo @b \"A\" { alias: @a }");
    assert_eq!(edited("todo @a \"A\" { alias: @b }", "{ name: @b }"), "todo @b \"A\"");
}

const CLASS: &str = "event @a every Wednesday 09:00 1h \"A\" { recurs.from: 2026-03-04, recurs.count: 4, recurs.except: [2026-03-18] } ; c
override @a 2026-03-04 { title: \"Early\" }
override @a 2026-03-25 { title: \"Late\" }
";

#[test]
fn splitting_carries_the_count_exceptions_and_overrides() {
    let sandbox = items(CLASS);
    sandbox.ok(&["edit", "@a", "--on", "2026-03-11", "--following", "{ date: 2026-03-12, start: 14:00 }"]);
    let expected = "event @a every Wednesday 09:00 1h \"A\" { recurs.from: 2026-03-04, recurs.count: 1 } ; c
event @a-2 every Thursday 14:00 1h \"A\" { recurs.from: 2026-03-11, recurs.count: 3, recurs.except: [2026-03-19] }
override @a 2026-03-04 { title: \"Early\" }
override @a-2 2026-03-26 { title: \"Late\" }
";
    assert_eq!(sandbox.is_clean().text("items.cal"), expected);
    assert_eq!(sandbox.first()["uid"], uid_of("a"));
}

#[test]
fn moving_a_series_to_another_weekday_takes_everything_along_within_its_week() {
    for (count, day, expected) in [
        ("count: 4", "Monday", ["03-02", "03-09", "03-23"]),
        ("until: 2026-03-25", "Sunday", ["03-08", "03-15", "03-29"]),
    ] {
        let sandbox = items(CLASS.replace("count: 4", count));
        sandbox.ok(&["edit", "@a", &format!("{{ recurs.day: {day} }}")]);
        let expected: Vec<String> = expected
            .iter()
            .zip(["Early", "A", "Late"])
            .map(|(day, title)| format!("{day} 09:00-10:00 {title}"))
            .collect();
        assert_eq!(sandbox.is_clean().agenda("2026-01-01", "2026-12-31"), expected);
    }
}

#[test]
fn the_chosen_occurrence_takes_the_change_even_if_it_had_its_own() {
    let sandbox = items(CLASS);
    sandbox.ok(&["edit", "@a", "--on", "2026-03-04", "--following", "{ title: \"New\" }"]);
    assert_eq!(
        sandbox.is_clean().march(),
        ["03-04 09:00-10:00 New", "03-11 09:00-10:00 New", "03-25 09:00-10:00 Late"]
    );
}

#[test]
fn a_new_time_keeps_every_day_of_a_raw_rule() {
    let series = |rule: &str| {
        items(format!("event @a 2026-03-02 09:00 \"A\" {{ recurs.rule: \"FREQ=DAILY;{rule}\" }}"))
    };
    for rule in ["UNTIL=20260303T080000Z", "BYHOUR=9;COUNT=2", "BYHOUR=9;UNTIL=20260303T080000Z"] {
        let sandbox = series(rule);
        sandbox.ok(&["edit", "@a", "{ start: 10:00 }"]);
        assert_eq!(sandbox.march(), ["03-02 10:00-10:00 A", "03-03 10:00-10:00 A"], "{rule}");
    }
    series("BYHOUR=9,17").run(&["edit", "@a", "{ start: 10:00 }"]).expect(1, &["in its `rule`"]);
}

#[test]
fn an_override_whose_occurrence_is_gone_leaves_its_comment() {
    let series = "event @a every Monday \"A\" { recurs.from: 2026-03-02 }\n";
    let before = format!("{series}override @a 2026-03-09 {{ cancelled: true }} ; ill\n");
    assert_eq!(edited(&before, "{ recurs.from: 2026-04-06 }"), series.replace("03-02", "04-06") + "; ill\n");
}

#[test]
fn a_changed_occurrence_that_a_new_pattern_passes_by_stays_as_an_extra_date() {
    let sandbox = items(CLASS);
    sandbox.ok(&["edit", "@a", "{ recurs.freq: biweekly }"]);
    assert_eq!(sandbox.is_clean().march(), ["03-04 09:00-10:00 Early", "03-25 09:00-10:00 Late"]);
}

#[test]
fn removing_takes_the_overrides_concerned_and_nothing_else() {
    let sandbox = items(format!("; keep\n{CLASS}todo \"B\" todo @c \"C\" todo \"D\"\n"));
    sandbox.ok(&["remove", "@a", "--on", "2026-03-11", "--following"]);
    assert_eq!(sandbox.is_clean().march(), ["03-04 09:00-10:00 Early"]);
    sandbox.ok(&["remove", "@a"]);
    sandbox.ok(&["remove", "@c"]);
    assert_eq!(sandbox.text("items.cal"), "; keep\ntodo \"B\" todo \"D\"\n");
}

#[test]
fn a_change_that_adds_an_error_is_refused_but_errors_elsewhere_do_not_block() {
    let sandbox = items(format!("event @broken 2026-03-02 9:00 \"X\" {{\n{CLASS}todo @b \"B\""));
    sandbox.refuses(&["edit", "@a", "{ tz: Mars/Olympus }"], "Mars/Olympus");
    sandbox.refuses(&["edit", "@a", "--on", "2026-03-11", "{ priority: 3 }"], "priority");
    sandbox.refuses(&["edit", "@a", "{ name: @b }"], "already taken");
    sandbox.refuses(&["edit", "@a", "{ start: 9:00 }"], "<record>:1:10");
    sandbox.refuses(&["edit", "@a", "{ title: undefined }"], "title");
    sandbox.refuses(
        &["remove", "@a", "--on", "2026-03-18"],
        "no occurrence on 2026-03-18; the next is on 2026-03-25",
    );
    sandbox.refuses(&["remove", "@broken"], "never rewritten");
    sandbox.refuses(&["remove", "@aa"], "did you mean `@a`?");
    sandbox.ok(&["edit", "@b", "{ done: true }"]);
    assert_eq!(
        sandbox.text("items.cal"),
        format!("event @broken 2026-03-02 9:00 \"X\" {{\n{CLASS}todo @b \"B\" {{ done: true }}")
    );
}

#[test]
fn added_lines_go_to_their_file_and_mean_what_was_asked_whatever_its_defaults() {
    let sandbox = Sandbox::new()
        .with("2026-03.cal", "defaults { tz: UTC, start: 08:00 }\r\n; no line end")
        .with("recurring.cal", "defaults { recurs.until: 2026-03-01 }\ntodo @gym \"X\"\n");
    for text in [
        "Fair friday",
        "Call fri 3pm",
        "event  2026-03-14 \"As typed\" {\n  start: 09:00\n} ; c",
        "Gym every monday",
        "todo Tax",
    ] {
        sandbox.ok(&["add", text]);
    }
    let march = "event 2026-03-13 \"Fair\" { start: undefined }\r\nevent 2026-03-13 15:00 1h \"Call\" { tz: Europe/Zurich }\r\nevent  2026-03-14 \"As typed\" {\r\n  start: 09:00\r\n  tz: Europe/Zurich\r\n} ; c\r\n";
    assert_eq!(
        sandbox.is_clean().text("2026-03.cal"),
        format!("defaults {{ tz: UTC, start: 08:00 }}\r\n; no line end\r\n{march}")
    );
    assert!(sandbox.text("recurring.cal").ends_with(
        "event @gym-2 every Monday \"Gym\" { recurs.from: 2026-03-16, recurs.until: undefined }\n"
    ));
    assert_eq!(sandbox.text("todos.cal"), "todo \"Tax\"\n");
}

#[test]
fn a_dry_run_shows_the_line_and_the_clash_and_writes_nothing() {
    let sandbox = items("event 2026-03-13 15:30 1h \"Review\"");
    let before = sandbox.files("cal");
    let out = sandbox.ok(&["add", "--dry-run", "Dentist", "fri", "3pm"]);
    assert!(out.ends_with("2026-03.cal:1: event 2026-03-13 15:00 1h \"Dentist\"\nFri 13 Mar 15:00–16:00 · clashes with Review (15:30–16:30)\n"), "{out}");
    assert_eq!(sandbox.files("cal"), before);
}
