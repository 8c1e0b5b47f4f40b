//! Importing what the calendar already has, in one version or another.

use crate::sandbox::{Output, ROOT, Sandbox, items};

fn meeting(sequence: u32, stamp: &str, hour: u32, rest: &str) -> String {
    format!(
        "<|UID:m|SEQUENCE:{sequence}|DTSTAMP:2026{stamp}T000000Z|DTSTART:20260302T{hour:02}0000Z|DURATION:PT1H|{rest}|>"
    )
}

#[track_caller]
fn imports(sandbox: &Sandbox, lines: &str, counted: &str) {
    let before = sandbox.files("cal");
    let output = sandbox.import(lines).expect(0, &[]);
    assert!(output.out.contains(counted), "{output:?}");
    assert_eq!(
        sandbox.is_clean().files("cal") == before,
        counted.contains("unchanged") || counted.contains("skipped")
    );
}

#[test]
fn a_newer_version_updates_in_place_and_an_older_one_does_not() {
    let sandbox = Sandbox::new();
    imports(&sandbox, &meeting(1, "0101", 9, "SUMMARY:A|LOCATION:Here"), "1 added");
    imports(&sandbox, &meeting(1, "0105", 9, "SUMMARY:A|LOCATION:Here"), "1 unchanged");
    sandbox.put(
        "cal/2026-03.cal",
        format!("; mine\n{}", sandbox.text("2026-03.cal").replace(" }\n", ", tag: mine } ; note\n")),
    );
    imports(&sandbox, &meeting(1, "0101", 9, "SUMMARY:A|LOCATION:Here"), "1 unchanged");
    imports(&sandbox, &meeting(2, "0110", 11, "SUMMARY:A"), "1 updated");
    assert_eq!(
        sandbox.text("2026-03.cal"),
        "; mine\nevent 2026-03-02 12:00 1h \"A\" { origin: \"m\", sequence: 2, tag: mine } ; note\n"
    );
    imports(&sandbox, &meeting(1, "0120", 9, "SUMMARY:A"), "1 skipped");
    imports(&sandbox, &meeting(2, "0109", 11, "SUMMARY:Earlier"), "1 skipped");
    imports(&sandbox, &meeting(2, "0111", 11, "SUMMARY:Later"), "1 updated");
    sandbox.put("in.ics", crate::sandbox::ics(&meeting(1, "0101", 9, "SUMMARY:A")));
    sandbox.ok(&["import", "--force", "in.ics"]);
    assert_eq!(sandbox.march(), ["03-02 10:00-11:00 A"]);
}

#[test]
fn the_users_own_changes_survive_until_the_sender_changes_the_same_field() {
    let sandbox = Sandbox::new();
    imports(&sandbox, &meeting(0, "0101", 9, "SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT=2"), "1 added");
    sandbox.ok(&["edit", "@a", "{ title: \"Mine\" }"]);
    sandbox.ok(&["edit", "@a", "--on", "2026-03-09", "{ title: \"Special\" }"]);
    imports(&sandbox, &meeting(0, "0101", 9, "SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT=2"), "1 unchanged");
    imports(&sandbox, &meeting(1, "0102", 10, "SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT=2"), "1 updated");
    assert_eq!(sandbox.march(), ["03-02 11:00-12:00 Mine", "03-09 11:00-12:00 Special"]);
    let retitled = meeting(2, "0103", 10, "SUMMARY:Theirs|RRULE:FREQ=WEEKLY;COUNT=2");
    sandbox.import(&retitled).expect(0, &["is now \"Theirs\", in place of your \"Mine\""]);
    assert_eq!(sandbox.march()[0], "03-02 11:00-12:00 Theirs");
}

#[test]
fn the_users_overrides_stay_when_the_series_leaves_their_days() {
    let (sandbox, series) = (Sandbox::new(), "SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT=3");
    imports(&sandbox, &meeting(0, "0101", 9, series), "1 added");
    let mine = "override @a 2026-03-09 { description: \"Notes\" } ; ask\n";
    sandbox.put("cal/mine.cal", mine);
    let moved = meeting(1, "0102", 9, series).replace("20260302", "20260303");
    sandbox.import(&moved).expect(0, &["mine.cal:1", "did you mean `2026-03-10`?"]);
    assert_eq!(sandbox.text("mine.cal"), mine);
}

#[test]
fn without_the_ledger_the_same_version_reverts_nothing_and_says_where_it_differs() {
    let line = "event 2026-03-02 10:00 1h \"Mine\" { location: \"Home\", origin: \"m\" }";
    let sandbox = Sandbox::new().with("2026-03.cal", line);
    let file = meeting(0, "0101", 9, "SUMMARY:A|DESCRIPTION:Removed");
    sandbox.import(&file).expect(0, &["stays \"Mine\", where the file has \"A\"", "Removed", "--force"]);
    assert_eq!(sandbox.text("2026-03.cal"), line);
    sandbox.ok(&["import", "--force", "in.ics"]);
    assert_eq!(
        sandbox.text("2026-03.cal"),
        line.replace("Mine", "A").replace(" }", ", description: \"Removed\" }")
    );
}

#[test]
fn without_the_ledger_a_newer_version_wins_but_removes_nothing_that_may_be_the_users() {
    let line = "event 2026-03-02 10:00 1h \"Mine\" { description: \"Notes\", origin: \"m\", tag: mine }";
    let sandbox = Sandbox::new().with("2026-03.cal", line);
    sandbox.import(&meeting(1, "0101", 9, "SUMMARY:A")).expect(0, &["and was \"Mine\"", "stays \"Notes\""]);
    assert_eq!(sandbox.text("2026-03.cal"), line.replace("Mine", "A").replace(" }", ", sequence: 1 }"));
}

#[test]
fn an_entry_that_the_user_deleted_stays_deleted_until_it_is_forced_back() {
    let sandbox = Sandbox::new();
    imports(&sandbox, &meeting(0, "0101", 9, "SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT=2"), "1 added");
    sandbox.ok(&["remove", "@a"]);
    for sequence in [0, 1] {
        let file = meeting(sequence, "0101", 9 + sequence, "SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT=2");
        imports(&sandbox, &file, "1 skipped");
        sandbox.import(&file).expect(0, &["you have deleted it", "--force"]);
    }
    assert!(sandbox.ok(&["import", "--force", "in.ics"]).starts_with("1 added"));
    assert_eq!(sandbox.march(), ["03-02 11:00-12:00 A", "03-09 11:00-12:00 A"]);
}

#[test]
fn a_series_that_the_user_split_or_ended_stays_so_with_or_without_the_ledger() {
    let series = |sequence, hour, count| {
        meeting(sequence, "0101", hour, &format!("SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT={count}"))
    };
    let sandbox = Sandbox::new();
    sandbox.import(&series(0, 9, 3));
    sandbox.ok(&["edit", "@a", "--on", "2026-03-09", "--following", "{ tag: later }"]);
    let elsewhere = Sandbox::new().with("recurring.cal", sandbox.text("recurring.cal"));
    for machine in [&sandbox, &elsewhere] {
        imports(machine, &series(0, 9, 3), "1 unchanged");
        imports(machine, &series(1, 10, 4), "1 updated");
        assert_eq!(
            machine.march(),
            ["03-02", "03-09", "03-16", "03-23"].map(|day| format!("{day} 11:00-12:00 A"))
        );
        assert_eq!(
            machine.ok(&["agenda", "--from", "2026-03-01", "--to", "2026-03-31", "--format", "${tag}"]),
            "\nlater\nlater\nlater\n"
        );
    }
    sandbox.ok(&["remove", "@a-2", "--on", "2026-03-16", "--following"]);
    sandbox.import(&series(2, 10, 9)).expect(0, &["as you have set it"]);
    assert_eq!(sandbox.is_clean().march().len(), 2);
}

#[test]
fn a_split_that_no_origin_links_is_not_doubled() {
    let sandbox = items(
        "event @a every Monday 09:00 1h \"A\" { tz: UTC, recurs.from: 2026-03-02, recurs.count: 1, origin: \"m\" }
        event @a-2 every Monday 09:00 1h \"B\" { tz: UTC, recurs.from: 2026-03-09, recurs.count: 2 }",
    );
    sandbox
        .import(&meeting(1, "0101", 10, "SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT=3"))
        .expect(0, &["as you have set it"]);
    assert_eq!(sandbox.march(), ["03-02 11:00-12:00 A", "03-09 10:00-11:00 B", "03-16 10:00-11:00 B"]);
}

#[test]
fn a_ledger_of_digests_still_tells_the_users_changes_from_the_senders() {
    let line = r#"event 2026-03-18 14:00 1h "Talk (mine)" { location: "Hall", origin: "talk@example.org" }"#;
    let sandbox = Sandbox::new().with("2026-03.cal", line);
    let digests =
        "aca94b11fcc749c9 0 1767225600 title=d85a414d2c634277 *=4ef8d3fc2c604911 location=c1f1c88c97052f10";
    sandbox.put(
        &format!(".local/state/sundial-tui/imports/{ROOT}"),
        format!("sundial-tui imports 1\n{digests}\n"),
    );
    let talk = |stamp: &str| {
        format!(
            "<|UID:talk@example.org|DTSTAMP:{stamp}T000000Z|SUMMARY:Talk|LOCATION:Annex|DTSTART:20260318T150000Z|DURATION:PT1H|>"
        )
    };
    imports(&sandbox, &talk("20251231"), "1 skipped");
    imports(&sandbox, &talk("20260102"), "1 updated");
    assert_eq!(sandbox.text("2026-03.cal"), line.replace("Hall", "Annex").replace("14:00", "16:00"));
}

#[test]
fn parts_that_are_linked_by_suffixes_are_updated_in_place() {
    let later = r#"event @b every Monday 12:00 1h "A" { tz: UTC, recurs.from: 2026-03-09, recurs.until: 2026-03-16, origin: "m#from-2026-03-09T09:00" }"#;
    let sandbox = items(format!(
        "event @a every Monday 09:00 1h \"A\" {{ tz: UTC, recurs.from: 2026-03-02, recurs.until: 2026-03-08, origin: \"m\" }}\n{later}\n"
    ));
    let series = meeting(0, "0101", 9, "SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT=3");
    let change = "<|UID:m|SEQUENCE:1|RECURRENCE-ID;RANGE=THISANDFUTURE:20260309T090000Z|DTSTART:20260309T130000Z|DURATION:PT1H|>";
    imports(&sandbox, &format!("{series}|{change}"), "1 updated");
    assert!(
        sandbox.text("items.cal").contains(&later.replace("12:00", "13:00").replace(" }", ", sequence: 1 }"))
    );
    assert_eq!(sandbox.march().len(), 3);
}

#[test]
fn each_clone_has_its_own_ledger_and_a_moved_folder_keeps_its_own() {
    let sandbox = Sandbox::new();
    sandbox.put("clone/calendar.cal", sandbox.text("calendar.cal"));
    sandbox.import(&meeting(0, "0101", 9, "SUMMARY:A"));
    let import_into = |folder| {
        Output::of(&mut sandbox.bare_command(&["-c", folder, "import", "in.ics"])).expect(0, &[]).out
    };
    assert!(import_into("clone").starts_with("1 added"));
    std::fs::rename(sandbox.path("cal"), sandbox.path("moved")).unwrap();
    sandbox.put("in.ics", crate::sandbox::ics(&meeting(0, "0102", 9, "SUMMARY:B")));
    assert!(import_into("moved").starts_with("0 added, 1 updated"));
}

#[test]
fn the_time_of_a_file_decides_nothing() {
    let sandbox = items("event @a 2026-03-02 10:00 1h \"A\"\n");
    let export = sandbox.command(&["export"]).env("SOURCE_DATE_EPOCH", "1000000000").output().unwrap().stdout;
    let export = String::from_utf8(export).unwrap();
    sandbox.put("own.ics", &export);
    sandbox.ok(&["import", "own.ics"]);
    sandbox.put("cal/items.cal", sandbox.text("items.cal") + "event 2026-03-03 \"Neighbour\"\n");
    sandbox.put("own.ics", export.replace("SUMMARY:A", "SUMMARY:B"));
    assert!(sandbox.ok(&["import", "own.ics"]).starts_with("0 added, 1 updated"));
}

#[test]
fn our_own_earlier_export_reverts_no_edit() {
    let sandbox = items("event @a every Monday 10:00 1h \"A\" { recurs.from: 2026-03-02, room: 3 }\n");
    sandbox.put("own.ics", sandbox.ok(&["export"]));
    sandbox.ok(&["edit", "@a", "{ title: \"B\", room: 4 }"]);
    sandbox.ok(&["edit", "@a", "--on", "2026-03-09", "{ start: 12:00 }"]);
    sandbox.ok(&["edit", "@a", "--on", "2026-03-16", "--following", "{ start: 14:00 }"]);
    let before = sandbox.files("cal");
    sandbox.run(&["import", "own.ics"]).expect(0, &["`room` stays 4, where the file has 3"]);
    assert_eq!(sandbox.files("cal"), before);
}

#[test]
fn another_machine_knows_versions_from_the_files_alone() {
    let first = Sandbox::new();
    first.import(&meeting(3, "0101", 9, "SUMMARY:A|X-A:b"));
    let second = Sandbox::new().with("2026-03.cal", first.text("2026-03.cal"));
    imports(&second, &meeting(2, "0101", 8, "SUMMARY:A"), "1 skipped");
    imports(&second, &meeting(3, "0101", 9, "SUMMARY:A|X-A:b"), "1 unchanged");
    imports(&second, &meeting(4, "0101", 9, "SUMMARY:B|X-A:b"), "1 updated");
}

#[test]
fn one_occurrence_is_updated_and_cancelled_through_an_override_and_then_the_series() {
    let (sandbox, series) = (Sandbox::new(), meeting(0, "0101", 9, "SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT=3"));
    let one = |sequence: u32, hour: u32| {
        format!(
            "<|UID:m|SEQUENCE:{sequence}|RECURRENCE-ID:20260309T090000Z|DTSTART:20260309T{hour}0000Z|DURATION:PT1H|SUMMARY:A|>"
        )
    };
    imports(&sandbox, &series, "1 added");
    imports(&sandbox, &one(2, 12), "1 updated");
    assert_eq!(sandbox.text("2026-03.cal"), "override @a 2026-03-09 { start: 12:00, sequence: 2 }\n");
    imports(&sandbox, &one(2, 12), "1 unchanged");
    imports(&sandbox, &one(1, 15), "1 skipped");
    imports(&sandbox, &series, "1 unchanged");
    let cancel_one = "METHOD:CANCEL|<|UID:m|SEQUENCE:3|RECURRENCE-ID:20260309T090000Z|>";
    imports(&sandbox, cancel_one, "1 updated");
    imports(&sandbox, cancel_one, "1 unchanged");
    assert_eq!(sandbox.march(), ["03-02 10:00-11:00 A", "03-16 10:00-11:00 A"]);
    imports(&sandbox, "METHOD:CANCEL|<|UID:m|SEQUENCE:4|>", "1 updated");
    imports(&sandbox, &series, "1 skipped");
    imports(&sandbox, "METHOD:CANCEL|<|UID:other|>", "1 skipped");
    assert!(sandbox.march().is_empty());
}

#[test]
fn an_occurrence_that_came_before_its_series_joins_it() {
    let sandbox = Sandbox::new();
    imports(
        &sandbox,
        "<|UID:m|RECURRENCE-ID:20260309T090000Z|DTSTART:20260310T090000Z|DURATION:PT1H|SUMMARY:Moved|>",
        "1 added",
    );
    imports(&sandbox, &meeting(0, "0101", 9, "SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT=2"), "1 added");
    assert_eq!(sandbox.march(), ["03-02 10:00-11:00 A", "03-10 10:00-11:00 Moved"]);
}

#[test]
fn entries_without_a_uid_are_known_by_their_content() {
    let (sandbox, twins) = (Sandbox::new(), "<|DTSTART:20260302|SUMMARY:A|>|<|DTSTART:20260302|SUMMARY:A|>");
    imports(&sandbox, twins, "2 added");
    imports(&sandbox, twins, "2 unchanged");
}

#[test]
fn our_own_export_adds_nothing_and_a_change_in_it_comes_back() {
    let sandbox = items(include_str!("../../assets/demo/personal.cal"))
        .with("work.cal", include_str!("../../assets/demo/work.cal"));
    let (before, export) = (sandbox.files("cal"), sandbox.ok(&["export"]));
    sandbox.put("own.ics", &export);
    assert_eq!(sandbox.ok(&["import", "own.ics"]), "0 added, 0 updated, 56 unchanged, 0 skipped\n");
    assert_eq!(sandbox.files("cal"), before);
    sandbox.put("own.ics", export.replace("SUMMARY:Haircut", "SUMMARY:Barber"));
    assert!(sandbox.ok(&["import", "own.ics"]).starts_with("0 added, 1 updated"));
    assert!(sandbox.ok(&["import", "own.ics"]).starts_with("0 added, 0 updated"));
    assert!(
        sandbox.is_clean().text("items.cal").contains(
            "event 2026-02-26 18:00 45m \"Barber\" { alias: \"event|2026-02-26|18:00|Haircut\" }\n"
        )
    );
}
