//! What well-formed iCalendar becomes.

use crate::sandbox::{Sandbox, ics};

const EXPORT: &str = "<|UID:one@example.org|DTSTAMP:20260101T000000Z|CREATED:20250101T000000Z|SEQUENCE:0|STATUS:CONFIRMED|TRANSP:OPAQUE
    DTSTART:20260313T140000Z|DTEND:20260313T144500Z|SUMMARY:Dentist\\, again|LOCATION:|X-MOZ-GENERATION:3
    BEGIN:VALARM|ACTION:DISPLAY|DESCRIPTION:Reminder|TRIGGER:-P0DT1H0M0S|END:VALARM|>
    <|UID:two|DTSTART;VALUE=DATE:20260420|DTEND;VALUE=DATE:20260423|SUMMARY:Fair|CATEGORIES:trip,Big deal|CLASS:PRIVATE|>
    <|UID:three|DTSTART;TZID=America/New_York:20260302T090000|DURATION:PT30M|SUMMARY:Team Sync|RRULE:FREQ=WEEKLY;UNTIL=20260331T035959Z;WKST=SU
    EXDATE;TZID=America/New_York:20260309T090000|RDATE:20260312T130000Z|>
    <|UID:three|RECURRENCE-ID:20260316T130000Z|DTSTART;TZID=America/New_York:20260317T100000|DURATION:PT30M|SUMMARY:Team Sync|LOCATION:Room 5|>
    <|UID:three|RECURRENCE-ID;TZID=America/New_York:20260323T090000|DTSTART;TZID=America/New_York:20260323T090000|STATUS:CANCELLED|>
    <|UID:four|DTSTART;VALUE=DATE:20260131|RRULE:FREQ=MONTHLY;BYMONTHDAY=-1;COUNT=3|SUMMARY:Rent|>
    <|UID:five|DTSTART;VALUE=DATE:20260130|RRULE:FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1|SUMMARY:Payday|>
    BEGIN:VTODO|UID:six|DUE;VALUE=DATE:20260401|SUMMARY:Tax|PRIORITY:1|STATUS:COMPLETED|END:VTODO";

#[test]
fn an_export_becomes_the_lines_that_a_person_would_write() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.import(EXPORT).expect(0, &[]).out, "6 added, 0 updated, 0 unchanged, 0 skipped\n");
    let files = sandbox
        .is_clean()
        .files("cal")
        .into_iter()
        .map(|(name, bytes)| format!("== {name}\n{}", String::from_utf8(bytes).unwrap()));
    insta::assert_snapshot!(files.collect::<String>());
}

#[test]
fn people_and_unknown_properties_come_out_again() {
    let lines = [
        "ORGANIZER;CN=Ana Ruiz:mailto:ana@example.org",
        "ATTENDEE;CN=\"Bo, B.\";ROLE=OPT-PARTICIPANT;PARTSTAT=ACCEPTED;RSVP=TRUE:mailto:bo@example.org",
        "ATTENDEE:mailto:cy@example.org",
        "X-ROOM;X-FLOOR=2:Big\\; bright",
        "X-PLACE;VALUE=URI:geo:47.4,8.5",
        "X-TWICE:1",
        "X-TWICE:2",
        "GEO:47.4;8.5",
        "ATTACH;FMTTYPE=text/plain:https://example.org/a,b",
        "COMMENT:Bring cake",
        "TRANSP:TRANSPARENT",
        "STATUS:TENTATIVE",
        "SEQUENCE:4",
    ];
    let sandbox = Sandbox::new();
    sandbox
        .import(&format!("<|UID:1|DTSTART:20260302T090000Z|{}|TITLE:Chief|>", lines.join("|")))
        .expect(0, &[]);
    sandbox.is_clean().exports(&[&lines[..], &["X-TITLE:Chief"]].concat());
}

#[test]
fn alarms_count_from_the_start_whatever_they_counted_from() {
    let alarms = [
        "TRIGGER;RELATED=END:-PT10M",
        "TRIGGER:-PT10M|REPEAT:1|DURATION:PT5M",
        "TRIGGER;VALUE=DATE-TIME:20260301T120000Z|ACTION:AUDIO",
        "TRIGGER:PT0S|ACTION:NONE",
    ];
    let sandbox = Sandbox::new();
    sandbox.import(&format!(
        "<|DTSTART:20260302T090000Z|DURATION:PT1H|{}>",
        alarms.map(|alarm| format!("BEGIN:VALARM|{alarm}|END:VALARM|")).concat()
    ));
    let expected = serde_json::json!([{ "after": "50m" }, { "before": "10m", "repeat": 1, "interval": "5m" }, { "at": "2026-03-01T13:00", "type": "audio" }]);
    assert_eq!(sandbox.is_clean().first()["fields"]["alarms"], expected);
}

#[test]
fn a_change_to_all_following_occurrences_splits_the_series_in_one_file_or_in_two() {
    let series = "<|UID:1|DTSTART;TZID=Europe/Zurich:20260302T090000|RRULE:FREQ=WEEKLY;COUNT=4|EXDATE;TZID=Europe/Zurich:20260316T090000|SUMMARY:A|>";
    let change = "<|UID:1|SEQUENCE:1|RECURRENCE-ID;RANGE=THISANDFUTURE:20260309T080000Z|DTSTART;TZID=Europe/Zurich:20260310T140000|DURATION:PT1H|SUMMARY:B|>";
    for files in [vec![format!("{series}|{change}")], vec![series.to_owned(), change.to_owned()]] {
        let sandbox = Sandbox::new();
        files.iter().chain(&files).for_each(|file| drop(sandbox.import(file).expect(0, &[])));
        assert_eq!(
            sandbox.is_clean().agenda("2026-01-01", "2026-12-31"),
            ["03-02 09:00-09:00 A", "03-10 14:00-15:00 B", "03-24 14:00-15:00 B"]
        );
    }
}

#[test]
fn the_target_files_defaults_shift_nothing() {
    let sandbox = Sandbox::new().with("2026-03.cal", "defaults { tz: Asia/Tokyo, duration: 2h }\n");
    sandbox.import("<|DTSTART:20260302T090000Z|SUMMARY:A|>|<|DTSTART:20260303T090000|SUMMARY:B|>");
    assert_eq!(sandbox.is_clean().march(), ["03-02 10:00-10:00 A", "03-03 09:00-09:00 B"]);
}

#[test]
fn folders_and_standard_input_are_read_and_everything_is_written_or_nothing() {
    let sandbox = Sandbox::new();
    sandbox.put("account/work/a.ics", ics("<|UID:1|DTSTART:20260302|SUMMARY:A|>"));
    sandbox.put("b.ics", ics("<|UID:2|DTSTART:20260403|SUMMARY:B|>"));
    sandbox.put("page.ics", "<!DOCTYPE html>");
    sandbox.refuses(&["import", "account", "page.ics"], "HTML");
    let before = sandbox.files("cal");
    assert!(
        sandbox
            .ok(&["import", "--dry-run", "account"])
            .contains("event 2026-03-02 \"A\" { origin: \"1\" }\n1 added")
    );
    assert_eq!(sandbox.files("cal"), before);
    let input = std::fs::File::open(sandbox.path("b.ics")).unwrap();
    crate::sandbox::Output::of(sandbox.command(&["import", "account", "-"]).stdin(input)).expect(0, &[]);
    assert_eq!(sandbox.agenda("2026-03-01", "2026-04-30"), ["03-02 A", "04-03 B"]);
}
