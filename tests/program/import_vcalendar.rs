//! vCalendar 1.0.

use crate::sandbox::{Sandbox, ics};

const BERLIN: &str = "TZ:+01|DAYLIGHT:TRUE;+02;20260329T020000;20261025T030000;CET;CEST";

/// After an import that says each of the words, and that changes nothing a second time.
#[track_caller]
fn imported(lines: &str, words: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.put("in.vcs", ics(lines).replace("VERSION:2.0", "VERSION:1.0").replace('~', "\r\n "));
    let said = sandbox.run(&["import", "in.vcs"]).expect(0, words).err;
    assert!(!words.is_empty() || said.is_empty(), "{said}");
    let before = sandbox.is_clean().files("cal");
    sandbox.ok(&["import", "in.vcs"]);
    assert_eq!(sandbox.files("cal"), before);
    sandbox
}

#[track_caller]
fn agenda(header: &str, lines: &str, words: &[&str]) -> String {
    let sandbox = imported(&format!("{header}|<|UID:v|SUMMARY:A|{lines}|>"), words);
    sandbox.agenda("2026-01-01", "2028-12-31").join(", ")
}

/// The days of a series that starts on Tuesday 3 March.
#[track_caller]
fn days(rule: &str, words: &[&str]) -> String {
    agenda("", &format!("DTSTART:20260303T090000|RRULE:{rule}"), words).replace(" 09:00-09:00 A", "")
}

#[test]
fn every_kind_of_rule_is_translated() {
    let rules = [
        ("D2 #3", "03-03, 03-05, 03-07"),
        ("D1 20260305T090000", "03-03, 03-04, 03-05"),
        ("W2 TU FR 20260318T000000Z", "03-03, 03-06, 03-17"),
        ("W1~#2", "03-03, 03-10"),
        ("MP1 1+ TU 1- FR #3", "03-03, 03-27, 04-07"),
        ("MP1 1+ 3+ TU #3", "03-03, 03-17, 04-07"),
        ("MP2 #2", "03-03, 05-05"),
        ("MD1 3 LD 2- #4", "03-03, 03-30, 03-31, 04-03"),
        ("YM1 3 6 #3", "03-03, 06-03, 2027-03-03"),
        ("YM1 #0", "03-03, 2027-03-03, 2028-03-03"),
        ("YD2 62 100 #3", "03-03, 04-10, 2028-03-02"),
        ("D1 0900 1700 #3", "03-03, 03-03 17:00-17:00 A, 03-04"),
        ("FREQ=DAILY;COUNT=2", "03-03, 03-04"),
    ];
    for (rule, expected) in rules {
        assert_eq!(days(rule, &[]), expected, "{rule}");
    }
    let choir = "DTSTART:20260303T170000Z|DTEND:20260303T180000Z|RRULE:W1 TU #2";
    assert_eq!(agenda("", choir, &[]), "03-03 18:00-19:00 A, 03-10 18:00-19:00 A");
    assert_eq!(
        days("D1 #3|EXDATE:20260304T090000;20260305T090000|RDATE:20260310T090000;20260312T090000", &[]),
        "03-03, 03-10, 03-12"
    );
}

#[test]
fn a_doubtful_rule_is_said() {
    assert_eq!(days("D1", &["means twice"]), "03-03, 03-04");
    assert_eq!(days("W1 TU TH #3", &["3 times", "3 weeks"]), "03-03, 03-05, 03-10");
    assert_eq!(days("D1 #9 20260304T235959", &["read as"]), "03-03, 03-04");
    assert_eq!(days("MP1 1+ TU #3 D1 #2", &["in.vcs:7", "inside another", "x-vcalendar-rrule"]), "03-03");
    assert_eq!(days("W1 XX #3", &["not understood"]), "03-03");
}

#[test]
fn local_times_follow_tz_and_daylight() {
    let new_york = "TZ:-05:00|DAYLIGHT:TRUE;-04:00;20260308T025959;20261101T010000;EST;EDT";
    let series = "DTSTART:20260303T090000|RRULE:W1 #2";
    assert_eq!(agenda(new_york, series, &["America/New_York"]), "03-03 15:00-15:00 A, 03-10 14:00-14:00 A");
    assert_eq!(agenda("TZ:-05|DAYLIGHT:FALSE", series, &[]), "03-03 15:00-15:00 A, 03-10 15:00-15:00 A");
    assert_eq!(agenda("TZ:+0530", "DTSTART:20260303T090000", &["Kolkata"]), "03-03 04:30-04:30 A");
    // The weekday and the time of day are local, though the start is in UTC.
    let late = "DTSTART:20260323T233000Z|RRULE:W1 TU #2";
    assert_eq!(agenda(BERLIN, late, &["Berlin"]), "03-24 00:30-00:30 A, 03-31 00:30-00:30 A");
    let unreal = "TZ:+01|DAYLIGHT:TRUE;+03;20260201T020000;20260601T030000";
    assert_eq!(agenda(unreal, "DTSTART:20260303T090000", &[]), "03-03 07:00-07:00 A");
    assert_eq!(agenda(unreal, series, &["no real zone"]), "03-03 07:00-07:00 A, 03-10 07:00-07:00 A");
    assert_eq!(agenda("TZ:east", "DTSTART:20260303T090000", &["floating"]), "03-03 09:00-09:00 A");
}

#[test]
fn midnight_to_midnight_is_all_day() {
    for end in ["20260303T235900", "20260303T235959", "20260303T240000", "20260304T000000", "20260303T000000"]
    {
        assert_eq!(agenda("", &format!("DTSTART:20260303T000000|DTEND:{end}"), &["all-day"]), "03-03 A");
    }
    let in_utc =
        "DTSTART:20260302T230000Z|DTEND:20260303T230000Z|RRULE:D1 20260304T230000Z|EXDATE:20260303T230000Z";
    assert_eq!(agenda(BERLIN, in_utc, &["all-day"]), "03-03 A, 03-05 A");
    assert_eq!(agenda("", &format!("{in_utc}|X-FUNAMBOL-ALLDAY:1"), &[]), "03-03 A, 03-05 A");
    assert_eq!(agenda("", "DTSTART:20260303T000000|DTEND:20260303T010000", &[]), "03-03 00:00-01:00 A");
}

#[test]
fn other_properties_keep_their_meaning() {
    let event = "<|UID:v|DTSTART:20260303T090000|DCREATED:20260101T000000|SUMMARY;8BIT:A long~title
        DESCRIPTION;QUOTED-PRINTABLE:C:\\new=0D=0Aline|CATEGORIES:BUSINESS;PHONE CALL|TRANSP:1|STATUS:TENTATIVE
        DALARM:20260303T084500;;;Go|AALARM;TYPE=WAVE:20260302T090000;;;|AALARM:;;;
        ATTENDEE;ROLE=ORGANIZER:Ida Lund <ida@example.org>|ATTENDEE;STATUS=CONFIRMED;RSVP=NO:bo@example.org|>";
    let sandbox = imported(event, &[]);
    sandbox.exports(&[
        "SUMMARY:A long title",
        "DESCRIPTION:C:\\\\new\\nline",
        "CATEGORIES:BUSINESS,PHONE CALL",
        "TRANSP:TRANSPARENT",
        "STATUS:TENTATIVE",
        "TRIGGER:-PT15M",
        "TRIGGER:-P1D",
        "ACTION:AUDIO",
        "ORGANIZER;CN=Ida Lund:mailto:ida@example.org",
        "ATTENDEE;PARTSTAT=ACCEPTED:mailto:bo@example.org",
    ]);
    assert!(!sandbox.exported().concat().contains("DCREATED"));
    let todo = "BEGIN:VTODO|SUMMARY:T|DUE:20260303T090000|STATUS:COMPLETED|DALARM:20260303T080000|END:VTODO";
    imported(todo, &[]).exports(&["STATUS:COMPLETED", "TRIGGER;RELATED=END:-PT1H"]);
    let odd = "<|DTSTART:20260303T090000|STATUS:DECLINED|PALARM:20260303T080000;;;run.exe|>";
    imported(odd, &["`DECLINED`", "would run a program"]).exports(&["X-VCALENDAR-STATUS:DECLINED"]);
}

#[test]
fn a_backslash_is_no_escape_before_a_letter_or_another_backslash() {
    for parameters in ["", ";CHARSET=UTF-8", ";QUOTED-PRINTABLE"] {
        let event = format!(
            r"<|UID:v|DTSTART:20260303T090000|SUMMARY{parameters}:a\;b\,c|DESCRIPTION{parameters}:C:\new\temp
            LOCATION{parameters}:\\nas\Notes\|>"
        );
        imported(&event, &[]).exports(&[
            r"SUMMARY:a\;b\,c",
            r"DESCRIPTION:C:\\new\\temp",
            r"LOCATION:\\\\nas\\Notes\\",
        ]);
    }
}
