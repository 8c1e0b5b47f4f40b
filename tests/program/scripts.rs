//! What scripts use: CSV, `move`, and JSON from the commands that write.

use crate::sandbox::items;

#[test]
fn csv_has_the_hours_that_pass_and_no_formula() {
    let sandbox = items(
        r#"event 2026-03-29 01:00-04:20 " =1+1;@A1 \"x\"\n" { location: "-2", tags: [a, b] }
        event 2026-03-29 2d "Fair" todo 2026-03-30 "Tax""#,
    );
    let csv = sandbox.ok(&["agenda", "mar 29-30", "--csv"]);
    let without_uids: Vec<&str> =
        csv.split_terminator("\r\n").map(|row| row.rsplit_once(',').unwrap().0).collect();
    assert_eq!(
        without_uids,
        [
            "date,start,end_date,end,hours,title,location,tags,calendar,kind,status",
            r#"2026-03-29,,2026-03-30,,,"Fair","","","test",event,open"#,
            r#"2026-03-29,01:00,2026-03-29,04:20,2.3333,"' =1+1;'@A1 ""x""↵","'-2","a, b","test",event,open"#,
            r#"2026-03-30,,,,,"Tax","","","test",todo,open"#,
        ]
    );
}

#[test]
fn move_takes_a_phrase_that_counts_from_the_entry() {
    let sandbox = items("event @run 2026-03-24 07:30 1h \"Run\"\nevent @gym every Monday 18:00 1h \"Gym\"\n");
    sandbox.ok(&["move", "@run", "thu", "7:45"]);
    sandbox.ok(&["move", "@run", "-1h", "--dry-run"]);
    sandbox.ok(&["move", "@run", "-15m"]);
    sandbox.ok(&["move", "@gym", "tue"]);
    sandbox.ok(&["move", "@gym", "--on", "mar 24", "+1h"]);
    assert_eq!(
        sandbox.text("items.cal"),
        "event @run 2026-03-26 07:30 1h \"Run\"\nevent @gym every Tuesday 18:00 1h \"Gym\"\n"
    );
    assert_eq!(sandbox.text("2026-03.cal"), "override @gym 2026-03-24 { start: 19:00 }\n");
    sandbox.refuses(&["move", "@run", "soonish"], "cannot read `soonish`");
}

#[test]
fn the_commands_that_write_can_answer_in_json() {
    let sandbox = items("");
    let preview = sandbox.json(&["add", "--json", "--dry-run", "Tea fri 4pm"]);
    assert_eq!((&preview["dry_run"], sandbox.march().len()), (&true.into(), 0));
    let added = sandbox.json(&["add", "--json", "Tea fri 4pm"]);
    assert_eq!(added["declarations"][0]["text"], "event 2026-03-13 16:00 1h \"Tea\"");

    let moved = sandbox.json(&["move", "--json", added["occurrence"]["uid"].as_str().unwrap(), "5pm"]);
    assert_eq!(moved["occurrence"]["start"], "2026-03-13T17:00:00+01:00");
    let uid = moved["occurrence"]["uid"].as_str().unwrap();
    assert_eq!(sandbox.json(&["edit", "--json", uid, "{ title: \"Tea\" }"])["changed"], false);
    let removed = sandbox.json(&["remove", "--json", uid]);
    assert!(removed["declarations"][0]["removed"] == true && removed["occurrence"].is_null(), "{removed}");

    sandbox.put(
        "in.ics",
        crate::sandbox::ics("BEGIN:VEVENT\nUID:a\nDTSTART:20260320T100000Z\nSUMMARY:I\nEND:VEVENT\n"),
    );
    let imported = sandbox.json(&["import", "--json", "in.ics"]);
    assert!(imported["added"] == 1 && imported["skipped"] == 0, "{imported}");
}

#[test]
fn a_whole_series_moves_from_its_usual_time_and_not_to_one_day() {
    let series = "event @gym every Monday 18:00 1h \"Gym\"\noverride @gym 2026-03-16 { start: 07:00 }\n";
    let sandbox = items(format!("{series}event @pill every day \"Pill\"\n"));
    for (phrase, expected) in
        [("7am", "Monday 07:00"), ("1h LATER", "Monday 19:00"), ("tue 7am", "Tuesday 07:00")]
    {
        let written = sandbox.ok(&["move", "@gym", phrase, "--dry-run"]);
        assert!(written.contains(expected), "{phrase}: {written}");
    }
    for (target, phrase) in [("@gym", "tomorrow"), ("@gym", "thu apr 2"), ("@pill", "fri")] {
        sandbox.refuses(&["move", target, phrase], "--on");
    }
    sandbox.refuses(&["move", "@gym", ""], "empty");
}
