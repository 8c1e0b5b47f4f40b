use serde_json::json;

use crate::sandbox::{Sandbox, items};

fn standup(overrides: &str) -> Sandbox {
    let series = "event @s every Monday 09:15-10:15 \"S\" { recurs.from: 2026-03-02, recurs.count: 2, location: \"Room\", tags: [a, b], x: { y: 1 } }";
    items(series).with("2026-03.cal", overrides)
}

fn first_after(record: &str) -> String {
    standup(&format!("override @s 2026-03-02 {record}")).is_clean().march().remove(0)
}

/// r[syntax.override.short] r[syntax.override.cross-file] r[override.merge] r[override.omit]
#[test]
fn records_merge_and_literals_set_every_part() {
    assert_eq!(first_after("{ start: { hour: 10 } }"), "03-02 10:15-11:15 S");
    assert_eq!(first_after("{ start: 10:00 }"), "03-02 10:00-11:00 S");
    assert_eq!(first_after("{ duration: { minutes: 30 } }"), "03-02 09:15-10:45 S");
    assert_eq!(first_after("{ duration: 30m, date.day: 3 }"), "03-03 09:15-09:45 S");
    assert_eq!(first_after("{ end: 12:00, tz: UTC }"), "03-02 10:15-13:00 S");
    assert_eq!(
        standup("override @s 2026-03-02 { x.z: 2 }").first()["fields"]["x"],
        json!({ "y": 1, "z": 2 })
    );
}

/// r[override.replace] r[override.unset] r[override.list]
#[test]
fn an_equals_sign_replaces_undefined_unsets_and_lists_are_replaced() {
    assert_eq!(first_after("{ start: = { hour: 10 } }"), "03-02 10:00-11:00 S");
    assert_eq!(first_after("{ start: undefined }"), "03-02 S");
    let first = standup("override @s 2026-03-02 { location: undefined, tags: [c], x: = { z: 2 } }").first();
    assert_eq!(
        [&first["location"], &first["tags"], &first["fields"]["x"]],
        [&json!(null), &json!(["c"]), &json!({ "z": 2 })]
    );
    assert!(first["fields"].get("location").is_none());
}

#[test]
fn a_moved_occurrence_is_listed_where_it_is_and_known_by_where_it_was() {
    let sandbox =
        standup("override @s 2026-03-02 { date: 2026-06-01 }\noverride @s 2026-03-09 { cancelled: true }");
    assert!(sandbox.is_clean().march().is_empty());
    assert_eq!(sandbox.rows("2026-06-01", "2026-06-01")[0]["instance"], "2026-03-02");
}

#[test]
fn several_overrides_apply_in_the_order_of_files_then_lines() {
    let sandbox = standup(
        "override @s 2026-03-02 { title: \"First\", start: 12:00 }\noverride @s 2026-03-02 { title: \"Second\" }",
    );
    assert_eq!(
        sandbox.with("z.cal", "override @s 2026-03-02 { start.minute: 30 }").is_clean().march()[0],
        "03-02 12:30-13:30 Second"
    );
}

#[test]
fn a_datetime_picks_one_of_several_on_a_day() {
    let text = "event @p 2026-03-02 08:00 \"Pill\" { recurs: { rule: \"FREQ=HOURLY;INTERVAL=6;COUNT=3\", except: [2026-03-02T08:00] } }\noverride @p 2026-03-02T20:00 { title: \"Last\" }";
    assert_eq!(items(text).is_clean().march(), ["03-02 14:00-14:00 Pill", "03-02 20:00-20:00 Last"]);
}

/// r[compile.resolve]
#[test]
fn an_override_needs_its_name_and_its_occurrence() {
    standup("override @ss 2026-03-02 {}").has_error(&["2026-03.cal:1:10", "did you mean `@s`?"]);
    assert_eq!(
        standup("override @s 2026-03-03 { cancelled: true }")
            .has_warning(&["no effect", "did you mean `2026-03-02`?"])
            .march()
            .len(),
        2
    );
    for field in ["name: @t", "alias: @t", "recurs.count: 1"] {
        standup(&format!("override @s 2026-03-02 {{ {field} }}")).has_error(&["cannot be overridden"]);
    }
}
