use serde_json::json;

use crate::sandbox::{ROOT, items};

/// r[compile.output] r[syntax.override.nesting] r[principle.identity]
#[test]
fn the_calendar_is_one_record_with_overrides_nested_and_no_uuid() {
    let sandbox = items("event @s every Monday 09:00-10:30 \"S\"\ntodo \"T\"")
        .with("z.cal", "override @s 2026-03-02 { start: { hour: 10 }, url: undefined }");
    let series = json!({
        "kind": "event", "name": "@s", "title": "S", "start": { "hour": 9, "minute": 0 }, "duration": { "hours": 1, "minutes": 30 },
        "tz": "Europe/Zurich", "recurs": { "freq": "weekly", "day": "Monday" },
        "overrides": [{ "instance": { "year": 2026, "month": 3, "day": 2 }, "start": { "hour": 10 }, "url": null }],
    });
    let todo = json!({ "kind": "todo", "title": "T", "tz": "Europe/Zurich" });
    assert_eq!(
        sandbox.json(&["compile", "--json"]),
        json!({ "title": "test", "tz": "Europe/Zurich", "items": [series, todo] })
    );
    let text = sandbox.ok(&["compile"]);
    assert!(!text.contains(ROOT));
    insta::assert_snapshot!(text);
}

#[test]
fn nothing_is_compiled_from_a_calendar_with_errors() {
    assert_eq!(items("todo \"A\"\ntodo 5").run(&["compile"]).expect(1, &["items.cal:2"]).out, "");
}
