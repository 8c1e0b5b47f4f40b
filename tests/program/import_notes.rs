//! Updates to a series that the user has edited: what stays, and what the notes say.

use crate::sandbox::Sandbox;

fn weekly(sequence: u32, hour: u32, rest: &str) -> String {
    let start = format!("DTSTART;TZID=Europe/Zurich:20260302T{hour}0000|DURATION:PT1H");
    format!("<|UID:w|SEQUENCE:{sequence}|DTSTAMP:20260101T000000Z|{start}|SUMMARY:W|{rest}|>")
}

fn moved(sequence: u32, start: &str, rest: &str) -> String {
    let id = "RECURRENCE-ID;TZID=Europe/Zurich:20260309T100000";
    format!("<|UID:w|SEQUENCE:{sequence}|{id}|DTSTART;TZID=Europe/Zurich:{start}|DURATION:PT1H|{rest}|>")
}

const TWICE: &str = "RRULE:FREQ=WEEKLY;COUNT=2";

fn with_series(rest: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.import(&weekly(0, 10, rest)).prints("1 added");
    sandbox
}

#[test]
fn our_own_export_with_the_senders_uid_never_becomes_the_senders_copy() {
    let sandbox = with_series(TWICE);
    sandbox.ok(&["edit", "@w", "{ tag: mine }"]);
    sandbox.ok(&["remove", "@w", "--on", "2026-03-09"]);
    sandbox.ok(&["export", "--keep-origin", "-o", "kept.ics"]);
    sandbox.run(&["import", "kept.ics"]).prints("1 unchanged");
    sandbox.import(&weekly(1, 11, TWICE)).prints("1 updated");
    assert_eq!(sandbox.march(), ["03-02 11:00-12:00 W"]);
    assert!(sandbox.text("recurring.cal").contains("tag: mine"));
}

#[test]
fn parameters_that_no_field_holds_are_exported_with_the_senders_lines() {
    let sandbox = with_series("DESCRIPTION;LANGUAGE=en-US:x");
    assert!(sandbox.ok(&["export", "--keep-origin"]).contains("DESCRIPTION;LANGUAGE=en-US:x"));
}

#[test]
fn an_override_with_an_end_keeps_its_length_when_the_sender_moves_the_start() {
    let sandbox = with_series(TWICE);
    sandbox.put("cal/mine.cal", "override @w 2026-03-09 { end: 11:30 }\n");
    sandbox.import(&weekly(1, 13, TWICE)).expect(0, &[]);
    assert_eq!(sandbox.march(), ["03-02 13:00-14:00 W", "03-09 13:00-14:30 W"]);

    let sandbox = with_series(TWICE);
    sandbox.put("cal/mine.cal", "override @w 2026-03-09 { start: 14:00, end: 15:00 }\n");
    sandbox.import(&moved(1, "20260309T160000", "SUMMARY:W")).expect(0, &["in place of your 14:00"]);
    assert_eq!(sandbox.march()[1], "03-09 16:00-17:00 W");
}

#[test]
fn a_part_that_the_sender_drops_and_restores_takes_place_again() {
    let sandbox = with_series("RRULE:FREQ=WEEKLY;COUNT=4");
    sandbox.ok(&["edit", "@w", "--on", "2026-03-16", "--following", "{ tag: mine }"]);
    sandbox.import(&weekly(1, 10, TWICE)).expect(0, &[]);
    assert_eq!(sandbox.march().len(), 2);
    sandbox.import(&weekly(2, 10, "RRULE:FREQ=WEEKLY;COUNT=4")).expect(0, &["takes place again"]);
    assert_eq!(sandbox.march().len(), 4);
}

#[test]
fn a_second_split_after_the_sender_changed_the_days_doubles_nothing() {
    let sandbox = with_series("RRULE:FREQ=WEEKLY;BYDAY=MO,WE,FR;COUNT=8");
    sandbox.ok(&["edit", "@w", "--on", "2026-03-09", "--following", "{ tag: one }"]);
    let from_wednesday = |sequence, hour| {
        weekly(sequence, hour, "RRULE:FREQ=WEEKLY;BYDAY=WE,FR;COUNT=8").replace("20260302", "20260304")
    };
    sandbox.import(&from_wednesday(1, 10)).expect(0, &[]);
    sandbox.ok(&["edit", "@w-2", "--on", "2026-03-20", "--following", "{ tag: two }"]);
    sandbox.import(&from_wednesday(2, 11)).expect(0, &[]);
    let expected = [4, 6, 11, 13, 18, 20, 25, 27].map(|day| format!("03-{day:02} 11:00-12:00 W"));
    assert_eq!(sandbox.march(), expected);
}

#[test]
fn a_move_of_an_occurrence_that_the_user_cancelled_says_that_it_stays_hidden() {
    let sandbox = with_series(TWICE);
    sandbox.ok(&["remove", "@w", "--on", "2026-03-09"]);
    sandbox.import(&moved(1, "20260311T100000", "SUMMARY:W")).expect(0, &["2026-03-09 stays hidden"]);
}

#[test]
fn a_note_gives_the_value_that_an_occurrence_had_from_its_series() {
    let sandbox = with_series(TWICE);
    let said = "`title` on 2026-03-09 is now \"Other\", and was \"W\"";
    sandbox.import(&moved(1, "20260309T100000", "SUMMARY:Other")).expect(0, &[said]);
}

#[test]
fn a_note_on_a_new_time_leaves_out_the_pattern() {
    let said = "the time is now 11:00 Europe/Zurich, and was 10:00 Europe/Zurich";
    with_series(TWICE).import(&weekly(1, 11, TWICE)).expect(0, &[said]);
}

/// A calendar with the same files, on a machine that has no ledger.
fn second_machine(first: &Sandbox) -> Sandbox {
    let second = Sandbox::new();
    for (name, bytes) in first.files("cal") {
        second.put(&format!("cal/{name}"), bytes);
    }
    second
}

#[test]
fn without_a_base_no_value_is_called_the_users() {
    let sandbox = second_machine(&with_series("LOCATION:A"));
    sandbox.import(&weekly(1, 10, "LOCATION:B")).expect(0, &["is now \"B\", and was \"A\""]);
}

#[test]
fn without_a_base_a_moved_occurrence_that_the_file_lacks_gets_a_note() {
    let first = Sandbox::new();
    first.import(&format!("{}|{}", weekly(0, 10, TWICE), moved(0, "20260310T150000", "SUMMARY:W")));
    second_machine(&first).import(&weekly(0, 10, TWICE)).expect(0, &["the file has no such change"]);
}

#[test]
fn a_later_part_without_an_origin_is_named_as_not_updated() {
    let sandbox = second_machine(&with_series(TWICE));
    sandbox.put(
        "cal/later.cal",
        "event @w-2 2026-03-16 10:00 1h \"W\" { recurs: { freq: weekly, day: Monday } }\n",
    );
    sandbox.import(&weekly(1, 11, TWICE)).expect(0, &["later.cal:1, has no `origin`"]);
}

#[test]
fn googles_category_goes_from_an_entry_that_has_it_as_a_tag() {
    let sandbox = second_machine(&with_series(TWICE));
    sandbox.ok(&["edit", "@w", "{ tag: \"http://schemas.google.com/g/2005#event\" }"]);
    sandbox.import(&weekly(0, 10, TWICE)).expect(0, &["a tag is removed"]);
}

#[test]
fn an_override_that_does_not_fit_the_update_is_named() {
    let sandbox = with_series(TWICE);
    sandbox.put("cal/mine.cal", "override @w 2026-03-09 { duration: 2h }\n");
    let all_day = format!("<|UID:w|SEQUENCE:1|DTSTART;VALUE=DATE:20260302|SUMMARY:W|{TWICE}|>");
    sandbox.import(&all_day).expect(0, &["your override for 2026-03-09"]);
}
