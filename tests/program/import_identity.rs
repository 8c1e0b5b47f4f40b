//! Which entry a component is about, where UIDs and RECURRENCE-IDs mislead.

use crate::sandbox::{Output, Sandbox, ics};

fn event(uid: &str, day: u32, rest: &str) -> String {
    format!("<|UID:{uid}|DTSTART:202603{day:02}T090000Z|DURATION:PT1H|{rest}|>")
}

fn import_as(sandbox: &Sandbox, name: &str, lines: &str) -> Output {
    sandbox.put(name, ics(lines));
    sandbox.run(&["import", name])
}

#[test]
fn each_occurrence_that_comes_without_its_series_is_added() {
    let sandbox = Sandbox::new();
    let alone = |day| event("u", day, &format!("SUMMARY:A|RECURRENCE-ID:202603{day:02}T090000Z"));
    sandbox.import(&format!("METHOD:REQUEST|{}", alone(9))).prints("1 added");
    sandbox.import(&format!("METHOD:REQUEST|{}", alone(16))).prints("1 added");
    assert_eq!(sandbox.march(), ["03-09 10:00-11:00 A", "03-16 10:00-11:00 A"]);
}

#[test]
fn a_published_file_that_drops_such_an_occurrence_gets_a_note() {
    let sandbox = Sandbox::new();
    let alone = |day| event("u", day, &format!("SUMMARY:A|RECURRENCE-ID:202603{day:02}T090000Z"));
    sandbox.import(&format!("{}|{}", alone(9), alone(16))).expect(0, &[]);
    sandbox.import(&alone(9)).expect(0, &["no longer has it (2026-03-16)"]);
}

#[test]
fn a_closed_entry_does_not_swallow_a_new_one_like_it() {
    let sandbox = Sandbox::new();
    import_as(&sandbox, "a.ics", &event("old", 2, "SUMMARY:A|STATUS:CANCELLED")).expect(0, &[]);
    import_as(&sandbox, "b.ics", &event("new", 2, "SUMMARY:A")).prints("1 added");
    sandbox.import("BEGIN:VTODO|UID:one|SUMMARY:Milk|END:VTODO").prints("1 added");
    sandbox.import("BEGIN:VTODO|UID:two|SUMMARY:Milk|END:VTODO").prints("1 added");
}

#[test]
fn two_downloads_with_one_file_name_are_not_one_event() {
    let sandbox = Sandbox::new();
    sandbox.import(&event("one", 2, "SUMMARY:Flight|DESCRIPTION:Seat 1")).prints("1 added");
    sandbox.import(&event("two", 2, "SUMMARY:Flight|DESCRIPTION:Seat 2")).prints("1 added");
}

#[test]
fn an_event_in_two_feeds_is_one_entry_that_keeps_its_origin() {
    let sandbox = Sandbox::new();
    import_as(&sandbox, "de.ics", &event("de", 2, "SUMMARY:Feast")).prints("1 added");
    let before = sandbox.files("cal");
    import_as(&sandbox, "ch.ics", &event("ch", 2, "SUMMARY:Feast")).expect(0, &["under another UID"]);
    for files in [&["de.ics"][..], &["ch.ics"], &["ch.ics", "de.ics"]] {
        sandbox.ok(&[&["import"], files].concat());
        assert_eq!(sandbox.files("cal"), before);
    }
    import_as(&sandbox, "ch.ics", &event("ch", 3, "SUMMARY:Feast|SEQUENCE:1")).prints("1 updated");
    assert_eq!(sandbox.march(), ["03-03 10:00-11:00 Feast"]);
}

#[test]
fn calendars_with_different_names_may_use_the_same_uids() {
    let school = format!("X-WR-CALNAME:School|{}", event("1", 3, "SUMMARY:Exam|DTSTAMP:20260101T000000Z"));
    let club = format!("X-WR-CALNAME:Club|{}", event("1", 4, "SUMMARY:Match|DTSTAMP:20260102T000000Z"));
    let both = ["03-03 10:00-11:00 Exam", "03-04 10:00-11:00 Match"];
    let in_turn = Sandbox::new();
    for _ in 0..2 {
        import_as(&in_turn, "a.ics", &school).expect(0, &[]);
        import_as(&in_turn, "b.ics", &club).expect(0, &[]);
        assert_eq!(in_turn.march(), both);
    }
    let together = Sandbox::new();
    together.put("a.ics", ics(&school));
    together.put("b.ics", ics(&club));
    together.ok(&["import", "a.ics", "b.ics"]);
    assert_eq!(together.march(), both);
}

#[test]
fn events_with_one_uid_are_followed_by_their_titles_when_they_move() {
    let sandbox = Sandbox::new();
    let both = format!("{}|{}", event("u", 2, "SUMMARY:A"), event("u", 3, "SUMMARY:B"));
    sandbox.import(&both).expect(0, &["another event has its UID"]);
    sandbox.import(&event("u", 4, "SUMMARY:B|SEQUENCE:1")).prints("1 updated");
    let cancel = |title| format!("METHOD:CANCEL|{}", event("u", 9, &format!("SUMMARY:{title}|SEQUENCE:2")));
    sandbox.import(&cancel("C")).expect(0, &["not in the calendar"]);
    assert_eq!(sandbox.march(), ["03-02 10:00-11:00 A", "03-04 10:00-11:00 B"]);
    sandbox.import(&cancel("B")).prints("1 updated");
    assert_eq!(sandbox.march(), ["03-02 10:00-11:00 A"]);
}

#[test]
fn an_occurrence_named_by_its_midnight_and_by_its_time_is_one() {
    let sandbox = Sandbox::new();
    let series = event("w", 2, "SUMMARY:A|RRULE:FREQ=WEEKLY;COUNT=2");
    sandbox.import(&format!("METHOD:REQUEST|{series}")).expect(0, &[]);
    let moved = |sequence, id| event("w", 10, &format!("SUMMARY:A|SEQUENCE:{sequence}|RECURRENCE-ID:{id}"));
    let by_midnight = format!("METHOD:REQUEST|{}", moved(1, "20260309T000000Z"));
    sandbox.import(&by_midnight).expect(0, &["taken for that day's occurrence"]);
    assert!(!sandbox.ok(&["export", "--keep-origin"]).contains("20260309T000000"));
    sandbox.import(&format!("METHOD:CANCEL|{}", moved(2, "20260309T090000Z"))).expect(0, &[]);
    assert_eq!(sandbox.march(), ["03-02 10:00-11:00 A"]);
}

#[test]
fn a_copy_of_an_imported_line_does_not_take_its_update() {
    let sandbox = Sandbox::new();
    sandbox.import(&event("u", 9, "SUMMARY:A")).expect(0, &[]);
    sandbox.put("cal/copy.cal", sandbox.text("2026-03.cal").replace("03-09", "03-02"));
    sandbox.import(&event("u", 10, "SUMMARY:A|SEQUENCE:1")).expect(0, &["copy.cal:1 has the same `origin`"]);
    assert_eq!(sandbox.march(), ["03-02 10:00-11:00 A", "03-10 10:00-11:00 A"]);
}

#[test]
fn a_strangers_cancellation_does_not_wait_for_the_invitation() {
    let sandbox = Sandbox::new();
    let from = |who, rest| event("u", 2, &format!("SUMMARY:A|ORGANIZER:mailto:{who}@example.org|{rest}"));
    sandbox.import(&format!("METHOD:CANCEL|{}", from("other", "SEQUENCE:5"))).expect(0, &[]);
    sandbox.import(&format!("METHOD:REQUEST|{}", from("chair", ""))).prints("1 added");
    assert_eq!(sandbox.march(), ["03-02 10:00-11:00 A"]);
}

#[test]
fn a_read_only_folder_ignores_a_strangers_update() {
    let sandbox = Sandbox::new();
    let request = |who, day, sequence| {
        let rest = format!("SUMMARY:A|SEQUENCE:{sequence}|ORGANIZER:mailto:{who}@example.org");
        ics(&format!("METHOD:REQUEST|{}", event("u", day, &rest)))
    };
    sandbox.put("mail/1.ics", request("chair", 2, 0));
    sandbox.put("mail/2.ics", request("other", 3, 1));
    let mut listing = sandbox.bare_command(&[
        "-c",
        "mail",
        "agenda",
        "--from",
        "2026-03-01",
        "--to",
        "2026-03-31",
        "--json",
    ]);
    let listed = Output::of(&mut listing).prints("2026-03-02");
    assert!(!listed.out.contains("2026-03-03"), "{listed:?}");
}
