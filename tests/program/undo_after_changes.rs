//! Undo after a step's lines have been moved or edited, or git has brought back another version of them.

use std::fs;

use crate::sandbox::{Sandbox, ics};

const MARCH: &str = "cal/2026-03.cal";
const RUN: &str = "event 2026-03-10 07:00 1h \"Run\"\n";
const TEA: &str = "event 2026-03-13 16:00 1h \"Tea\"\n";
const DENTIST: &str = "event 2026-03-13 15:00 1h \"Dentist\"\n";

fn march_with(text: &str) -> Sandbox {
    Sandbox::new().with("2026-03.cal", text)
}

fn with_tea_added() -> Sandbox {
    let sandbox = march_with(RUN);
    sandbox.ok(&["add", TEA.trim()]);
    sandbox
}

fn spring(sandbox: &Sandbox) -> Vec<String> {
    sandbox.agenda("2026-03-01", "2026-04-30")
}

/// Runs `edit` or `remove` on the first entry with this title.
fn on(sandbox: &Sandbox, title: &str, command: &str, rest: &[&str]) {
    let rows = sandbox.rows("2026-03-01", "2026-04-30");
    let row = rows.iter().find(|row| row["title"] == title).unwrap();
    sandbox.ok(&[&[command, row["uid"].as_str().unwrap()], rest].concat());
}

#[test]
fn an_added_line_is_removed_from_the_file_that_it_has_moved_to() {
    let swim = "event 2026-03-14 18:00 1h \"Swim\"\n";
    for (march, other, left) in
        [(RUN, TEA, ""), ("", &[RUN, TEA].concat(), RUN), (&[RUN, swim].concat(), TEA, "")]
    {
        let sandbox = with_tea_added();
        sandbox.put(MARCH, march);
        sandbox.put("cal/other.cal", other.replace('\n', "\r\n"));
        sandbox.run(&["undo"]).prints("undone: Added Tea");
        assert_eq!([sandbox.text("2026-03.cal"), sandbox.text("other.cal").replace('\r', "")], [march, left]);
    }
}

#[test]
fn a_renamed_file_hides_no_part_of_a_step() {
    let sandbox = Sandbox::new();
    sandbox.put("in.ics", ics("<|UID:a|DTSTART:20260314|SUMMARY:A|>|<|UID:b|DTSTART:20260414|SUMMARY:B|>"));
    sandbox.ok(&["import", "in.ics"]);
    fs::rename(sandbox.path("cal/2026-04.cal"), sandbox.path("cal/x.cal")).unwrap();
    sandbox.run(&["undo"]).prints("undone: Imported");
    assert!(spring(&sandbox).is_empty());
    sandbox.ok(&["undo", "--redo"]);
    assert_eq!(spring(&sandbox).len(), 2);
}

#[test]
fn an_added_entry_that_has_moved_and_changed_keeps_its_step() {
    let sandbox = with_tea_added();
    on(&sandbox, "Tea", "edit", &["{ date: 2026-04-03 }"]);
    sandbox.refuses(&["undo", "1"], "2026-04.cal");
    sandbox.ok(&["undo"]);
    for changed in [TEA.replace("16:00", "17:00"), TEA.replace("Tea", "Coffee")] {
        sandbox.put(MARCH, [&changed, RUN].concat());
        sandbox.refuses(&["undo"], "cannot undo Added Tea");
    }
    sandbox.put(MARCH, RUN);
    sandbox.run(&["undo"]).prints("undone already in the files: Added Tea");
}

#[test]
fn an_entry_that_was_there_anyway_is_not_taken_for_the_added_one() {
    let sandbox = march_with(RUN).with("other.cal", [TEA, &TEA.replace("-13", "-20")].concat());
    sandbox.ok(&["add", TEA.trim()]);
    sandbox.put(MARCH, RUN);
    sandbox.run(&["undo"]).prints("undone already in the files");
    assert_eq!(spring(&sandbox).len(), 3);
}

#[test]
fn a_move_is_not_undone_beside_the_older_version_that_git_has_brought_back() {
    for committed in [DENTIST, &DENTIST.replace("event", "event @dentist")] {
        let sandbox = march_with(committed);
        on(&sandbox, "Dentist", "edit", &["{ start: 16:00 }"]);
        on(&sandbox, "Dentist", "edit", &["{ date: 2026-04-03 }"]);
        sandbox.put(MARCH, committed);
        for _ in 0..2 {
            sandbox.ok(&["undo"]);
            assert_eq!(spring(&sandbox), ["03-13 15:00-16:00 Dentist"]);
        }
    }
}

#[test]
fn an_edit_that_returns_to_an_older_version_is_undone_as_usual() {
    let sandbox = march_with(DENTIST);
    on(&sandbox, "Dentist", "edit", &["{ start: 16:00 }"]);
    on(&sandbox, "Dentist", "edit", &["{ start: 15:00 }"]);
    sandbox.put(MARCH, ["; a comment\n", DENTIST].concat());
    sandbox.ok(&["undo"]);
    assert_eq!(spring(&sandbox), ["03-13 16:00-17:00 Dentist"]);
}

#[test]
fn a_deleted_entry_does_not_return_beside_another_version_unless_a_step_has_added_that() {
    let sandbox = march_with(&DENTIST.replace("15:00", "16:00"));
    on(&sandbox, "Dentist", "remove", &[]);
    sandbox.put(MARCH, DENTIST);
    sandbox.refuses(&["undo"], "another version of its entry");
    sandbox.put(MARCH, "");
    sandbox.ok(&["add", DENTIST.trim()]);
    sandbox.ok(&["undo", "1"]);
    assert_eq!(spring(&sandbox).len(), 2);
}

#[test]
fn a_new_entry_that_equals_an_older_version_is_not_taken_for_that() {
    let sandbox = march_with(DENTIST);
    on(&sandbox, "Dentist", "edit", &["{ start: 14:00 }"]);
    sandbox.ok(&["add", DENTIST.trim()]);
    on(&sandbox, "Dentist", "edit", &["{ date: 2026-04-03 }"]);
    sandbox.ok(&["undo"]);
    assert_eq!(spring(&sandbox), ["03-13 14:00-15:00 Dentist", "03-13 15:00-16:00 Dentist"]);
}
