//! The copies that Syncthing, Dropbox and Nextcloud make of a file that was changed in two places.

use crate::conflicts::marked;
use crate::sandbox::{Sandbox, items, uid_of};

/// One sorts after `items.cal`, and the other before it.
const SYNCTHING: &str = "items.sync-conflict-20260310-080000-ABCDEFG.cal";
const DROPBOX: &str = "items (Noor's conflicted copy 2026-03-10).cal";

const A: &str = "event 2026-03-05 \"A\"\n";
const B: &str = "event 2026-03-06 \"B\"\n";
const CLIMB: &str = "event @climb every Tuesday 18:00 \"Climb\" { recurs: { from: 2026-03-03, count: 2 } }\n";
const MOVED: &str = "override @climb 2026-03-10 { start: 19:00 }\n";

#[test]
fn a_copy_of_everything_changes_nothing_but_for_a_warning() {
    let text = [A, A, CLIMB, MOVED].concat();
    let sandbox = items(&text);
    let (rows, header) = (sandbox.rows("2026-03-01", "2026-03-31"), sandbox.text("calendar.cal"));
    let sandbox = sandbox.with(SYNCTHING, &text).with(DROPBOX, text.replace('\n', "\r\n"));
    let sandbox = sandbox.with("calendar (conflicted copy 2026-03-10 080000).cal", header);
    assert_eq!(sandbox.rows("2026-03-01", "2026-03-31"), rows);
    sandbox.run(&["check"]).expect(0, &[SYNCTHING, DROPBOX, "holds nothing more", "4 warnings"]);
}

#[test]
fn what_only_copies_hold_shows_once_and_is_exported() {
    let sandbox = items(A).with(SYNCTHING, [A, B].concat()).with(DROPBOX, B);
    assert_eq!(marked(&sandbox), ["05 A", "06 B copy"]);
    sandbox.has_warning(&["differs in 1 item", "move what you want to keep into `items.cal`"]);
    let exported = sandbox.run(&["export"]).expect(0, &["conflict copy"]).out;
    assert_eq!(exported.matches("BEGIN:VEVENT").count(), 2);
    assert!(exported.contains(&uid_of("event|2026-03-06||B")));
}

#[test]
fn a_series_shows_only_where_the_copy_differs() {
    let original = ["03 18:00 Climb", "10 18:00 Climb"];
    let sandbox = items("").with("recurring.cal", CLIMB).with(DROPBOX, MOVED);
    assert_eq!(marked(&sandbox), [original[0], original[1], "10 19:00 Climb copy"]);
    let sandbox = items([CLIMB, MOVED].concat()).with(DROPBOX, CLIMB);
    assert_eq!(marked(&sandbox), [original[0], "10 19:00 Climb"]);
    let sandbox = items(CLIMB).with(DROPBOX, CLIMB.replace("count: 2", "count: 3"));
    assert_eq!(marked(&sandbox), [original[0], original[1], "17 18:00 Climb copy"]);
    let sandbox = items(MOVED).with(DROPBOX, CLIMB);
    sandbox.has_warning(&["1 warning"]);
    assert_eq!(marked(&sandbox), ["03 18:00 Climb copy", "10 19:00 Climb copy"]);
}

#[test]
fn the_warning_names_what_a_copy_takes_away() {
    let cancelled = "override @climb 2026-03-10 { cancelled: true }\n";
    let todo = "todo \"T\"\n";
    for (copy, sentence) in [
        ([CLIMB, cancelled].concat(), "line 2 of the copy cancels \"Climb\" on 2026-03-10\n"),
        (
            CLIMB.replace("2 }", "2, except: [2026-03-03] }"),
            "line 1 of the copy leaves out \"Climb\" on 2026-03-03\n",
        ),
        (CLIMB.replace("count: 2", "count: 1"), "leaves out \"Climb\" on 2026-03-10\n"),
        (A.replace('\n', " { cancelled: true }\n"), "line 1 of the copy cancels \"A\"\n"),
        (todo.replace('\n', " { done: true }\n"), "ticks off \"T\"\n"),
    ] {
        let place = format!("{SYNCTHING}:{}", copy.lines().count());
        items([A, CLIMB, todo].concat()).with(SYNCTHING, copy).has_warning(&[sentence, &place]);
    }
    let endless = "event every day \"D\" { recurs: { from: 2020-01-01 } }\n";
    let sandbox = items(endless).with(SYNCTHING, endless.replace("01 }", "01, until: 2026-03-05 }"));
    sandbox.has_warning(&["on 2026-03-06, 2026-03-07, 2026-03-08 and later days"]);
}

#[test]
fn a_copy_without_its_original_still_shows() {
    let sandbox = Sandbox::new().with("moved.cal", A).with(SYNCTHING, [A, B].concat());
    assert_eq!(marked(&sandbox), ["05 A", "06 B copy"]);
    sandbox.has_warning(&["has lost its original", "rename it to `items.cal`"]);
    let header = sandbox.text("calendar.cal");
    let sandbox = Sandbox::bare().with("calendar_conflict-20260310-080000.cal", header).with("a.cal", A);
    assert_eq!(sandbox.first()["uid"], uid_of("event|2026-03-05||A"));
}

#[test]
fn a_deleted_entry_does_not_come_back_from_a_copy_until_undo() {
    let text = [A, CLIMB, MOVED].concat();
    let sandbox = items(&text).with(SYNCTHING, &text).with(DROPBOX, &text);
    sandbox.ok(&["remove", "@climb"]);
    assert_eq!(marked(&sandbox), ["05 A"]);
    sandbox.ok(&["undo"]);
    assert_eq!(["items.cal", SYNCTHING, DROPBOX].map(|name| sandbox.text(name)), [&*text; 3]);
}

#[test]
fn another_version_in_a_copy_is_kept_and_warned_of() {
    let other = CLIMB.replace("18:00", "20:00");
    let sandbox = items(CLIMB).with(SYNCTHING, &other);
    sandbox.run(&["remove", "@climb"]).expect(0, &["a conflict copy has another version"]);
    assert_eq!(marked(&sandbox), ["03 20:00 Climb copy", "10 20:00 Climb copy"]);
    sandbox.refuses(&["remove", "@climb"], "only a conflict copy has this");
}

const EDIT: [&str; 3] = ["edit", "@climb", "{ location: \"Hall\" }"];

#[test]
fn an_edit_warns_of_another_version_in_a_copy_and_not_of_an_equal_one() {
    let sandbox = items([CLIMB, A].concat()).with(SYNCTHING, [CLIMB, A].concat());
    assert_eq!(sandbox.run(&EDIT).expect(0, &[]).err, "");
    assert_eq!(sandbox.text(SYNCTHING), A);
    for (copy, line) in [(CLIMB.replace("18:00", "20:00"), "20:00"), ([CLIMB, MOVED].concat(), "19:00")] {
        let sandbox = items(CLIMB).with(SYNCTHING, copy);
        let report = sandbox.run(&EDIT).expect(0, &["a conflict copy has another version", line]).err;
        assert_eq!(report.matches("warning").count(), 1, "{report}");
    }
}

#[test]
fn comments_leave_a_copy_with_their_entry_unless_only_the_copy_has_one() {
    let original = format!("{A}; bring shoes\n{CLIMB}{B}");
    for (copy, kept) in [
        (original.clone(), ""),
        (original.replace("shoes\n", "shoes\n; and chalk\n"), "; bring shoes\n; and chalk\n\n"),
        (original.replace("} }", "} } -- beside"), "; bring shoes\n-- beside\n\n"),
        (original.replace("} }", "} ; inside\n}"), "; bring shoes\n; inside\n\n"),
    ] {
        for newline in ["\n", "\r\n"] {
            let sandbox = items(&original).with(SYNCTHING, copy.replace('\n', newline));
            sandbox.ok(&EDIT);
            assert_eq!(sandbox.text(SYNCTHING), [A, kept, B].concat().replace('\n', newline));
        }
    }
}
