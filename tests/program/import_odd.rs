//! Files as they really are.

use crate::sandbox::{Sandbox, ics};

/// The agenda of 2026 after an import that must say each of the words, and that changes nothing a second time.
#[track_caller]
fn reading(bytes: impl AsRef<[u8]>, words: &[&str]) -> String {
    let sandbox = Sandbox::new();
    sandbox.put("in.ics", bytes);
    let said = sandbox.run(&["import", "in.ics"]).expect(0, words).err;
    assert!(!words.is_empty() || said.is_empty(), "{said}");
    let before = sandbox.is_clean().files("cal");
    sandbox.ok(&["import", "in.ics"]);
    assert_eq!(sandbox.files("cal"), before);
    sandbox.agenda("2026-01-01", "2026-12-31").join(", ")
}

#[track_caller]
fn event(lines: &str, words: &[&str]) -> String {
    reading(ics(&format!("<|UID:1|SUMMARY:A|{lines}|>")), words)
}

#[test]
fn any_encoding_and_line_ending_reads_alike() {
    let text = ics("<|DTSTART:20260302|SUMMARY:Café|>");
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (head, tail) = text.as_bytes().split_at(text.find('é').unwrap() + 1);
    let variants = [
        format!("\u{feff}{text}").into_bytes(),
        utf16,
        text.replace("\r\n", "\n").into_bytes(),
        text.replace("\r\n", "\r").into_bytes(),
        text.replace("\r\n", "\r\r\n\r\n").into_bytes(),
        [head, b"\r\n\t", tail].concat(),
        text.to_lowercase().replace("café", "Café").into_bytes(),
        format!("From: someone\n\n{text}-- signature").into_bytes(),
    ];
    variants.into_iter().for_each(|bytes| assert_eq!(reading(bytes, &[]), "03-02 Café"));
    let latin: Vec<u8> = text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    assert_eq!(reading(latin, &["windows-1252"]), "03-02 Café");
}

#[test]
fn damage_to_the_structure_costs_as_little_as_it_can() {
    let two = [ics("<|DTSTART:20260302|SUMMARY:A|>"), ics("<|DTSTART:20260303|SUMMARY:B|>")];
    assert_eq!(reading(two.concat(), &[]), "03-02 A, 03-03 B");
    assert_eq!(
        reading(
            ics(
                "<|DTSTART:20260302|SUMMARY:A|BEGIN:VALARM|ACTION:AUDIO|TRIGGER:PT0S|<|DTSTART:20260303|SUMMARY:B"
            ),
            &[]
        ),
        "03-02 A, 03-03 B"
    );
    assert_eq!(
        reading("BEGIN:VEVENT\nDTSTART:20260302\nSUMMARY:A\nstray words", &["1 line", "ends in the middle"]),
        "03-02 A"
    );
    let mixed = "<|DTSTART:20260230|SUMMARY:Bad|>|BEGIN:VJOURNAL|END:VJOURNAL|<|DTSTART:20260302|RRULE:FREQ=OFTEN|>|<|DTSTART:20260303|>";
    assert_eq!(
        reading(ics(mixed), &["in.ics:3: skipped \"Bad\"", "not a date", "VJOURNAL", "`FREQ` is one of"]),
        "03-03 "
    );
}

#[test]
fn zones_are_found_by_whatever_name_they_have() {
    for id in [
        "Eastern Standard Time",
        "\"America/New_York\"",
        "/mozilla.org/20050126_1/America/New_York",
        "America_New_York",
        "US/Eastern",
        "UTC-05",
    ] {
        assert_eq!(event(&format!("DTSTART;TZID={id}:20260302T090000"), &[]), "03-02 15:00-15:00 A", "{id}");
    }
    assert_eq!(
        event("DTSTART;TZID=(GMT+09:00) Osaka, Sapporo, Tokyo:20260302T090000", &["Asia/Tokyo"]),
        "03-02 01:00-01:00 A"
    );
    assert_eq!(
        event("DTSTART;TZID=Nowhere:20260302T090000", &["`Nowhere` is unknown", "floating"]),
        "03-02 09:00-09:00 A"
    );
    let hinted = "X-WR-TIMEZONE:America/New_York|<|DTSTART:20260302T140000Z|RRULE:FREQ=WEEKLY;COUNT=2|SUMMARY:A|>|<|DTSTART:20260303T090000|SUMMARY:B|>";
    assert_eq!(reading(ics(hinted), &[]), "03-02 15:00-15:00 A, 03-03 15:00-15:00 B, 03-09 14:00-14:00 A");
}

#[test]
fn a_custom_zone_is_matched_by_its_rules_or_else_followed_as_it_is() {
    let zone = |spring: &str| {
        format!(
            "BEGIN:VTIMEZONE|TZID:Custom|BEGIN:STANDARD|DTSTART:16010101T020000|TZOFFSETFROM:-0400|TZOFFSETTO:-0500|RRULE:FREQ=YEARLY;BYDAY=1SU;BYMONTH=11|END:STANDARD
            BEGIN:DAYLIGHT|DTSTART:16010101T020000|TZOFFSETFROM:-0500|TZOFFSETTO:-0400|RRULE:FREQ=YEARLY;{spring}|END:DAYLIGHT|END:VTIMEZONE"
        )
    };
    let sandbox = Sandbox::new();
    sandbox.import(&format!(
        "{}|<|DTSTART;TZID=Custom:20260302T090000|RRULE:FREQ=WEEKLY|>",
        zone("BYDAY=2SU;BYMONTH=3")
    ));
    assert_eq!(sandbox.first()["fields"]["tz"], "America/New_York");
    assert_eq!(
        reading(
            ics(&format!(
                "{}|<|DTSTART;TZID=Custom:20260302T090000|SUMMARY:A|>",
                zone("BYDAY=1SU;BYMONTH=2")
            )),
            &[]
        ),
        "03-02 14:00-14:00 A"
    );
}

#[test]
fn until_and_exdate_of_the_wrong_type_mean_what_they_seem_to() {
    let timed = "DTSTART;TZID=Europe/Zurich:20260302T090000|RRULE:FREQ=DAILY;UNTIL=20260304|EXDATE;VALUE=DATE:20260303";
    assert_eq!(event(timed, &[]), "03-02 09:00-09:00 A, 03-04 09:00-09:00 A");
    assert_eq!(
        event(
            "DTSTART;VALUE=DATE:20260302|RRULE:FREQ=DAILY;UNTIL=20260304T120000Z|EXDATE:20260303T000000",
            &[]
        ),
        "03-02 A, 03-04 A"
    );
    assert_eq!(
        event(
            "DTSTART:20260302T080000Z|RRULE:FREQ=DAILY;COUNT=2|EXDATE:20260303T120000Z",
            &["EXDATE", "stays"]
        ),
        "03-02 09:00-09:00 A, 03-03 09:00-09:00 A"
    );
}

#[test]
fn rules_with_slips_are_mended_and_the_start_always_counts() {
    assert_eq!(
        event("DTSTART:20260303|RRULE:FREQ=WEEKLY;BYDAY=MO;COUNT=3", &["does not fit"]),
        "03-03 A, 03-09 A, 03-16 A"
    );
    assert_eq!(event("DTSTART:20260303|RRULE:FREQ=WEEKLY;UNTIL=20260101", &["only occurrence"]), "03-03 A");
    assert_eq!(
        event("DTSTART:20260302|RRULE:FREQ=WEEKLY;COUNT=9;UNTL=20260310;BYDAY=1MO,;X-A=b", &["read as"]),
        "03-02 A, 03-09 A"
    );
    assert_eq!(
        event("DTSTART:20260302|RRULE:FREQ=DAILY;COUNT=2|RRULE:FREQ=WEEKLY;COUNT=2", &["several RRULEs"]),
        "03-02 A, 03-03 A, 03-09 A"
    );
    assert_eq!(
        event("DTSTART:20260302T080000Z|DURATION:PT1H|RDATE;VALUE=PERIOD:20260305T100000Z/PT3H", &[]),
        "03-02 09:00-10:00 A, 03-05 11:00-14:00 A"
    );
}

#[test]
fn odd_ends_are_read_sensibly_and_said() {
    assert_eq!(event("DTSTART:20260302T093000|DTEND:20260302T090000", &["swapped"]), "03-02 09:00-09:30 A");
    assert_eq!(
        event("DTSTART:20260302T230000|DTEND:20260302T010000", &["next day"]),
        "03-02 23:00-03-03 01:00 A"
    );
    assert_eq!(event("DTSTART:20260302|DTEND:20260302", &[]), "03-02 A");
    assert_eq!(event("DTSTART;VALUE=DATE:20260302|DTEND:20260304T000000Z", &[]), "03-02 up to 03-04 A");
    assert_eq!(
        event("DTSTART;TZID=Europe/Zurich:20260302T100000|DTEND;TZID=America/New_York:20260302T130000", &[]),
        "03-02 10:00-19:00 A"
    );
}

#[test]
fn a_file_that_is_not_icalendar_is_told_for_what_it_is() {
    let files: [(&[u8], &str); 7] = [
        (b"", "empty"),
        (b"PK\x03\x04", "ZIP"),
        (b"BEGIN:VCARD\nEND:VCARD", "vCard"),
        (b"Subject,Start Date,Start Time\n", "CSV"),
        (b"{\"@type\":\"Group\"}", "JSON"),
        (b"event 2026-03-02 \"A\"", "Sundial"),
        (b"%PDF-1.7", "PDF"),
    ];
    for (bytes, kind) in files {
        let sandbox = Sandbox::new();
        sandbox.put("in.ics", bytes);
        sandbox.refuses(&["import", "in.ics"], kind);
    }
}
