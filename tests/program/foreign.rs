//! iCalendar beside the user's own calendar.

use crate::sandbox::{Output, ics, items};

const SERIES: &str =
    "X-WR-CALNAME:Team|<|UID:1|DTSTART:20260302T090000Z|RRULE:FREQ=WEEKLY;COUNT=2|SUMMARY:Sync|>
    <|UID:1|RECURRENCE-ID:20260309T090000Z|DTSTART:20260311T090000Z|SUMMARY:Late sync|>|<|SUMMARY:No start|>";

#[test]
fn a_file_and_a_folder_are_listed_beside_a_calendar_and_never_written() {
    let sandbox = items("event 2026-03-11 12:00 \"Mine\"");
    sandbox.put("team.ics", ics(SERIES));
    sandbox.put("vdir/a.ics", ics("BEGIN:VTODO|UID:2|DUE;VALUE=DATE:20260312|SUMMARY:Theirs|END:VTODO"));
    sandbox.put("vdir/displayname", "Shared\n");
    let listed = |words: &[&str]| {
        sandbox.ok(&[
            words,
            &["-c", "team.ics", "-c", "vdir", "--format", "${calendar} ${title} ${file}:${line}"],
        ]
        .concat())
    };
    assert_eq!(
        listed(&["agenda"]),
        "Team Late sync team.ics:4\ntest Mine items.cal:1\nShared Theirs a.ics:3\n"
    );
    assert_eq!([listed(&["todos"]), listed(&["search", "theirs"])], ["Shared Theirs a.ics:3\n"; 2]);
    sandbox.run(&["check", "-c", "team.ics"]).expect(0, &["team.ics:16", "no DTSTART"]);
    let run = |words: &[&str]| Output::of(&mut sandbox.bare_command(&[&["-c", "team.ics"], words].concat()));
    run(&["add", "A"]).expect(1, &["read-only"]);
    run(&["remove", "@sync"]).expect(1, &["read-only"]);
    run(&["export", "-o", "team.ics"]).expect(1, &["read from here"]);
    assert_eq!(std::fs::read_to_string(sandbox.path("team.ics")).unwrap(), ics(SERIES));
}

#[test]
fn one_bad_file_in_a_folder_costs_only_itself() {
    let sandbox = items("");
    sandbox.put("vdir/a.ics", ics(SERIES));
    sandbox.put("vdir/b.ics", "<html>");
    assert!(sandbox.run(&["agenda", "-c", "vdir"]).expect(1, &["b.ics", "HTML"]).out.contains("Late sync"));
}
