//! Importing what the calendar already has, in one version or another.

use crate::sandbox::{Sandbox, items};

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
    sandbox.import(&retitled).expect(0, &["it was: event @a", "\"Mine\""]);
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
fn without_the_ledger_the_same_version_removes_nothing_and_shows_what_it_replaces() {
    let line = "event 2026-03-02 10:00 1h \"Mine\" { location: \"Home\", origin: \"m\" }";
    let sandbox = Sandbox::new().with("2026-03.cal", line);
    sandbox.import(&meeting(0, "0101", 9, "SUMMARY:A")).expect(0, &[line]);
    assert_eq!(sandbox.text("2026-03.cal"), line.replace("Mine", "A"));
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
