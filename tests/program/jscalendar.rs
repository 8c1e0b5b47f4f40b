use jscalendar::json::TryFromJson;
use jscalendar::model::object::Group;
use serde_json::Value as Json;

use crate::sandbox::{Output, Sandbox, items};

const ENTRIES: &str = r#"event @s every 2nd Monday 09:00 90m "Board" !1h {
  recurs: { from: 2026-03-01, until: 2026-12-31, except: [2026-04-13], also: [2026-03-20] }
  location: "Room 3", geo: "47.4;8.5", url: "https://example.org/a b", tags: [work, "a b"], priority: high, color: teal
  transp: opaque, class: confidential, room: 3, organizer: "ana@example.org", attendees: [{ email: "bo@example.org", partstat: accepted }]
}
override @s 2026-05-11 { start: 10:00, title: "Late", url: undefined }
override @s 2026-06-08 { cancelled: true }
event 2026-03-02 3d "Fair" { cancelled: true, description: "Two\nlines" }
event 2026-03-03 09:00 "Payday" { tz: local, recurs.rule: "FREQ=YEARLY;COUNT=3;BYMONTH=3;BYDAY=MO,TU;BYSETPOS=-1;WKST=SU" }
todo 2026-03-04 "Tax" { done: true, alarms: [{ at: 2026-03-03T08:00 }, { after: 1d }] }
todo "Someday""#;

fn exported(sandbox: &Sandbox) -> String {
    Output::of(sandbox.command(&["export", "--format", "jscalendar"]).env("SOURCE_DATE_EPOCH", "86400"))
        .expect(0, &[])
        .out
}

#[test]
fn a_reader_that_we_did_not_write_accepts_the_group() {
    for (text, count) in [(ENTRIES, 5), (include_str!("../../assets/demo/personal.cal"), 38), ("", 0)] {
        // That reader wants numbers in `byMonth`, where RFC 8984 has strings.
        let json = exported(&items(text)).replace("\"byMonth\"", "\"example.org:byMonth\"");
        let json: Json = serde_json::from_str(&json).unwrap();
        assert_eq!(Group::<Json>::try_from_json(json).unwrap().entries().len(), count);
    }
}

#[test]
fn a_private_occurrence_makes_its_series_private() {
    let sandbox =
        items("event @a every Monday \"A\" { class: public }\noverride @a 2026-03-09 { class: private }");
    assert_eq!(
        serde_json::from_str::<Json>(&exported(&sandbox)).unwrap()["entries"][0]["privacy"],
        "private"
    );
}

#[test]
fn events_and_tasks_have_the_properties_of_rfc_8984() {
    insta::assert_snapshot!(exported(&items(ENTRIES)));
}
