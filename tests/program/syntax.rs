use serde_json::json;

use crate::sandbox::{Sandbox, items};

/// r[type.record.syntax] r[type.record.field] r[syntax.dot-path]
#[test]
fn fields_are_separated_by_commas_or_space_and_nest_by_braces_or_dots() {
    let compiled = items("todo \"A\" { x.a.b: 1, x: { c: = 2\n a.d: 3, }, }").is_clean().compiled();
    assert_eq!(compiled["x"], json!({ "a": { "b": 1, "d": 3 }, "c": 2 }));
    items("todo \"A\" { x 1 }").has_error(&["expected `:`"]);
    items("todo \"A\" { x: 1,, y: 2 }").has_error(&["expected a field"]);
}

/// r[type.list.syntax]
#[test]
fn a_list_of_one_needs_its_brackets() {
    items("event every Monday \"A\" { recurs.except: 2026-03-02 }").has_error(&["write `[2026-03-02]`"]);
    items("todo \"A\" { tags: work }").has_error(&["write `[work]`"]);
    assert_eq!(
        items("event 2026-03-02 \"A\" { tags: [b, a, \"c d\",], tag: a }").is_clean().first()["tags"],
        json!(["a", "b", "c d"])
    );
}

/// r[syntax.short.event] r[syntax.short.name-position]
#[test]
fn the_short_event_has_its_parts_in_order() {
    let text = "event 2026-03-02 \"A\"\nevent @b 2026-03-03 2d \"B\"\nevent 2026-03-06 09:00 \"C\"\nevent 2026-03-07 09:00 90m \"D\" !5m {}\nevent 2026-03-08 22:00-22:00 \"E\"";
    assert_eq!(
        items(text).is_clean().march(),
        [
            "03-02 A",
            "03-03 up to 03-05 B",
            "03-06 09:00-09:00 C",
            "03-07 09:00-10:30 D",
            "03-08 22:00-03-09 22:00 E"
        ]
    );
    items("event 2026-03-02 @a \"A\"").has_error(&["right after the keyword"]);
    items("event \"A\"").has_error(&["expected a date"]);
    assert!(items("event 2026-03-02 \"A\" 09:00").has_error(&["before the title"]).march().is_empty());
}

/// r[syntax.short.todo]
#[test]
fn the_short_todo_has_a_due_date_or_none() {
    let sandbox = items("todo @a 2026-03-02 \"A\" { priority: high }\ntodo \"B\"");
    assert_eq!(sandbox.is_clean().ok(&["todos", "--format", "${title} ${due}"]), "A 2026-03-02\nB \n");
    items("todo 2026-03-02 09:00 \"A\"").has_error(&["due: 2026-03-02T09:00"]);
    items("todo 2026-03-02 \"A\" !1h").has_error(&["alarms: [{ before: 1h }]"]);
}

/// r[syntax.short.duplicate-field]
#[test]
fn a_leaf_given_twice_is_an_error_that_shows_both_places() {
    let twice = [
        ("event 2026-03-02 \"A\" { title: \"B\" }", "`title` is given twice"),
        ("event 2026-03-02 09:00 \"A\" { start.minute: 5 }", "`start.minute` is given twice"),
        ("event 2026-03-02 \"A\" !5m { alarms: [] }", "`alarms` is given twice"),
        ("event every Monday \"A\" { recurs.day: Friday }", "`recurs.day` is given twice"),
        ("event 2026-03-02 09:00-10:00 \"A\" { duration: 1h }", "length is given twice"),
        ("event { title: \"A\", date: 2026-03-02, start: 2026-03-02T09:00 }", "`date` is given twice"),
        ("todo \"A\" { x: [{ y: 1, y: 2 }] }", "`x.y` is given twice"),
    ];
    for (text, cause) in twice {
        assert!(items(text).has_error(&[cause, "first given here"]).march().is_empty());
    }
    assert_eq!(items("event 03-02 \"A\" { date.year: 2026 }").is_clean().march(), ["03-02 A"]);
}

/// r[syntax.full] r[principle.layers]
#[test]
fn the_full_syntax_says_the_same_by_name() {
    let short = "event @s every monday 09:00 1h \"S\" !15m { recurs.from: 2026-03-01, tag: work }";
    let full = "event { tag: work, name: @s, title: \"S\", start: { hour: 9 }, duration: { hours: 1 }, alarms: [{ before: { minutes: 15 } }]
        recurs: { from: { year: 2026, month: 3, day: 1 }, day: Monday, freq: weekly } }";
    assert_eq!(items(short).is_clean().ok(&["compile"]), items(full).is_clean().ok(&["compile"]));
    items("event { date: 2026-03-02 }").has_error(&["no title"]);
    items("event { title: \"A\", start: 09:00 }").has_error(&["no date"]);
}

/// r[syntax.alarm.short] r[syntax.alarm.short-type] r[syntax.alarm.full]
#[test]
fn short_alarms_are_displayed_before_and_others_go_in_the_block() {
    let shown = |lead| json!({ "before": lead, "type": "display" });
    assert_eq!(
        items("event 2026-03-02 \"A\" !1h !5m").compiled()["alarms"],
        json!([shown(json!({ "hours": 1 })), shown(json!({ "minutes": 5 }))])
    );
    assert_eq!(
        items("event 2026-03-02 \"A\" { alarms: [{ after: 1h, type: audio }] }").is_clean().compiled()["alarms"]
            [0]["type"],
        "audio"
    );
    items("event 2026-03-02 \"A\" !email").has_error(&["`!15m`"]);
    items("event 2026-03-02 \"A\" { alarms: [{ before: 1h, after: 1h }] }").has_error(&["exactly one of"]);
}

/// r[type.parse-known] r[type.enum]
#[test]
fn known_fields_are_checked_against_their_types() {
    let wrong = [
        ("priority: urgent", "`low`, `normal`, `high`"),
        ("priority: hihg", "did you mean `high`?"),
        ("recurs.freq: weakly", "did you mean `weekly`?"),
        ("recurs: { freq: weekly, day: Mon }", "did you mean `Monday`?"),
        ("alarms: [{ before: 1h, type: sms }]", "`display`, `email`, `audio`"),
        ("cancelled: yes", "write `true`"),
        ("location: 3", "write `\"3\"`"),
        ("start: \"09:00\"", "write `09:00`"),
        ("start: { hour: 9, minutes: 5 }", "did you mean `minute`?"),
        ("start: { hour: 25 }", "0 to 23"),
        ("duration: 2h", "whole days"),
        ("end: 2026-03-01", "before the start"),
        ("tz: Europe/Zurih", "did you mean `Europe/Zurich`?"),
    ];
    for (field, cause) in wrong {
        items(format!("event 2026-03-02 \"A\" {{ {field} }}")).has_error(&["items.cal:1:", cause]);
    }
}

/// r[principle.unknown-fields] r[unknown.preserve]
#[test]
fn unknown_fields_are_kept_inherited_and_overridden() {
    let text = "defaults { x-c.kind: firm }\nevent @a every Monday \"A\" { x-c.name: \"Acme\", x-d: 1h30m }\noverride @a 2026-03-02 { x-c.room: 3 }";
    let fields = &items(text).is_clean().first()["fields"];
    assert_eq!(
        (&fields["x-c"], &fields["x-d"]),
        (&json!({ "kind": "firm", "name": "Acme", "room": 3 }), &json!("1h30m"))
    );
    assert_eq!(
        items("event 2026-03-02 \"A\" { locaton: here }").has_warning(&["did you mean `location`?"]).first()
            ["fields"]["locaton"],
        "here"
    );
    items("event every Monday \"A\" { until: 2026-03-01 }").has_warning(&["did you mean `recurs.until`?"]);
    items("event 2026-03-02 09:00 \"A\" { timezone: UTC }").has_warning(&["did you mean `tz`?"]);
}

/// r[type.tz.default] r[type.tz.cascade] r[compile.defaults]
#[test]
fn the_zone_comes_from_the_entry_its_file_or_its_calendar_and_else_floats() {
    let trip = "event 2026-03-03 09:00 \"File\"\ndefaults { tz: america/new_york }\nevent 2026-03-04 09:00 \"Local\" { tz: local }\nevent 2026-03-05 09:00 \"Own\" { tz: \"Etc/GMT+5\" }";
    let sandbox = items("event 2026-03-02 09:00 \"Calendar\"").with("trip.cal", trip).seen_from("Asia/Tokyo");
    assert_eq!(
        sandbox.is_clean().march(),
        [
            "03-02 17:00-17:00 Calendar",
            "03-03 23:00-23:00 File",
            "03-04 09:00-09:00 Local",
            "03-05 23:00-23:00 Own"
        ]
    );
    let floating =
        sandbox.with("calendar.cal", format!("calendar \"t\" {{ id: \"{}\" }}", crate::sandbox::ROOT));
    assert_eq!(floating.is_clean().march()[0], "03-02 09:00-09:00 Calendar");
}

#[test]
fn defaults_apply_only_where_they_make_sense() {
    let header = format!(
        "calendar \"t\" {{ id: {} }}\ndefaults {{ tag: all, location: \"Here\", duration: 45m }}",
        crate::sandbox::ROOT
    );
    let text = "event 03-04 10:00 \"Exam\"\nevent 03-05 \"Holiday\"\nevent 03-06 10:00-10:10 \"Quiz\"\nevent every Monday \"Lecture\"
        event every Tuesday \"Lab\" { recurs.from: 03-10, recurs.count: 2 }\ndefaults { date.year: 2026, tag: uni, recurs.until: 2026-03-03 }";
    let sandbox = items(text).with("calendar.cal", header);
    assert_eq!(
        sandbox.is_clean().march(),
        [
            "03-02 Lecture",
            "03-04 10:00-10:45 Exam",
            "03-05 Holiday",
            "03-06 10:00-10:10 Quiz",
            "03-10 Lab",
            "03-17 Lab"
        ]
    );
    assert_eq!((&sandbox.first()["tags"], &sandbox.first()["location"]), (&json!(["uni"]), &json!("Here")));
    items("event 07-14 \"A\"").has_error(&["YYYY-07-14", "every year 07-14"]);
}

/// r[grammar.file] r[compile.parse] r[compile.merge]
#[test]
fn every_cal_file_of_the_directory_is_read_on_its_own() {
    let sandbox = Sandbox::new()
        .with("a.cal", "event 2026-03-02 \"A\" {")
        .with("b.CAL", "event 2026-03-02 \"B\"")
        .with("empty.cal", "");
    let sandbox = sandbox.with(".hidden.cal", "?").with("notes.txt", "?").with("old/c.cal", "?");
    assert_eq!(sandbox.has_error(&["a.cal:1:22", "1 error"]).march(), ["03-02 B"]);
}

#[test]
fn there_is_exactly_one_calendar_declaration_in_any_file() {
    let header = format!("calendar \"elsewhere\" {{ id: {} }}", crate::sandbox::ROOT);
    Sandbox::bare().with("z.cal", &header).is_clean();
    items(&header).has_error(&["items.cal:1:1", "second `calendar`", "calendar.cal:1:1"]);
    Sandbox::bare().with("a.cal", "todo \"A\"").has_error(&["no file has a `calendar`", "sundial-tui init"]);
}
