use crate::sandbox::{Output, items};

#[test]
fn a_series_with_everything() {
    let sandbox = items(
        r#"event @s every Monday 09:00 1h "Standup" !15m { tag: work, priority: low, color: teal, recurs: { from: 2026-03-01, until: 2026-06-01, except: [2026-03-09], also: [2026-03-14T11:00] } }
override @s 2026-03-16 { start: 10:00, location: "Room 5" }
override @s 2026-03-23 { cancelled: true }
todo @t "Tax" { due: 2026-04-01T17:00, done: true, alarms: [{ before: 1d, type: audio }, { at: 2026-03-30T08:00, type: email, to: "me@example.org" }] }"#,
    );
    let text = Output::of(sandbox.command(&["export"]).env("SOURCE_DATE_EPOCH", "86400")).expect(0, &[]).out;
    assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
    insta::assert_snapshot!(text.replace("\r\n", "\n"));
}

#[test]
fn until_has_the_type_that_the_start_requires() {
    let series = |head: &str, zone: &str| {
        items(format!(
            "event every Monday {head} \"A\" {{ tz: {zone}, recurs.from: 2026-03-01, recurs.until: 2026-03-30 }}"
        ))
    };
    series("2d", "UTC").exports(&[
        "DTSTART;VALUE=DATE:20260302",
        "DTEND;VALUE=DATE:20260304",
        "RRULE:FREQ=WEEKLY;UNTIL=20260330;BYDAY=MO",
    ]);
    series("09:00", "local")
        .exports(&["DTSTART:20260302T090000", "RRULE:FREQ=WEEKLY;UNTIL=20260330T235959;BYDAY=MO"]);
    series("09:00", "UTC")
        .exports(&["DTSTART:20260302T090000Z", "RRULE:FREQ=WEEKLY;UNTIL=20260330T235959Z;BYDAY=MO"]);
    series("09:00", "America/New_York")
        .exports(&["TZID:America/New_York", "RRULE:FREQ=WEEKLY;UNTIL=20260331T035959Z;BYDAY=MO"]);
}

#[test]
fn ends_are_exact_when_the_clocks_change() {
    items("event 2026-10-25 01:30 2h \"A\"").exports(&["DTEND:20261025T013000Z"]);
    items("event every day 22:00 8h \"A\" { recurs.from: 2026-03-28 }").exports(&["DURATION:PT8H"]);
}

/// r[unknown.render]
#[test]
fn unknown_fields_use_a_standard_property_where_one_fits_and_never_a_structural_one() {
    let fields = r#"transp: transparent, class: secret, status: tentative, geo: "47.4,8.5", x-a: b, room_no: 3, uid: u, begin: VEVENT, dtstart: never,
        organizer: "Ana Ruiz <ana@example.org>", attendees: ["bo@example.org", { name: "C; \"D\"", email: "c@example.org", partstat: accepted }]"#;
    items(format!("event 2026-03-02 \"A\" {{ {fields} }}")).exports(&[
        "TRANSP:TRANSPARENT",
        "X-CLASS:secret",
        "STATUS:TENTATIVE",
        "GEO:47.4;8.5",
        "X-A:b",
        "X-ROOM-NO:3",
        "X-UID:u",
        "X-BEGIN:VEVENT",
        "X-DTSTART:never",
        "ORGANIZER;CN=Ana Ruiz:mailto:ana@example.org",
        "ATTENDEE:mailto:bo@example.org",
        "ATTENDEE;CN=\"C; ^'D^'\";PARTSTAT=ACCEPTED:mailto:c@example.org",
    ]);
}

#[test]
fn no_text_adds_a_line_and_folds_fall_between_characters() {
    let hostile = "\"a, b; c\\\\\\nEVIL:1\rEVIL:2\u{85}EVIL:3\"";
    let keys = [
        "location",
        "url",
        "color",
        "tag",
        "x",
        "organizer",
        "attach",
        "x-p.value",
        "x-p.param",
        "attendees.name",
        "comment",
    ];
    let fields = keys.map(|key| format!("{key}: {hostile}")).join(", ");
    let sandbox = items(format!(
        "event 2026-03-02 {hostile} {{ {fields}, description: \"{}\", alarms: [{{ before: 1m, type: email, to: {hostile} }}] }}",
        "日本語🎉".repeat(30)
    ));
    let text = sandbox.ok(&["export"]);
    assert!(
        text.split_terminator("\r\n").all(|line| line.len() <= 75
            && !line.starts_with("EVIL")
            && !line.contains(['\r', '\n', '\u{85}']))
    );
    sandbox.exports(&[
        r"SUMMARY:a\, b\; c\\\nEVIL:1\nEVIL:2\nEVIL:3",
        &format!("DESCRIPTION:{}", "日本語🎉".repeat(30)),
    ]);
}

#[test]
fn an_email_alarm_takes_the_calendars_address_or_becomes_a_display_alarm() {
    let sandbox = items("event 2026-03-02 \"A\" { alarms: [{ before: 5m, type: email }] }");
    assert!(
        sandbox.run(&["export"]).expect(0, &["warning", "needs an address"]).out.contains("ACTION:DISPLAY")
    );
    let header = format!("calendar \"t\" {{ id: {}, email: \"me@example.org\" }}", crate::sandbox::ROOT);
    sandbox.with("calendar.cal", header).exports(&["ACTION:EMAIL", "ATTENDEE:mailto:me@example.org"]);
}

#[test]
fn the_stamp_is_the_files_time_so_an_unchanged_calendar_gives_the_same_bytes() {
    let sandbox = items("event 2026-03-02 \"A\" { cancelled: true }");
    let file = std::fs::File::options().write(true).open(sandbox.path("cal/items.cal")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000)).unwrap();
    sandbox.exports(&["DTSTAMP:20010909T014640Z", "STATUS:CANCELLED"]);
}

#[test]
fn nothing_is_written_with_errors_or_over_a_calendar_file() {
    let sandbox = items("todo \"A\"");
    sandbox.refuses(&["export", "-o", "cal/items.cal"], ".cal file");
    sandbox.put("out.ics", "old");
    sandbox.put("cal/more.cal", "event oops");
    assert_eq!(sandbox.run(&["export"]).expect(1, &["more.cal:1"]).out, "");
    sandbox.run(&["export", "-o", "out.ics"]).expect(1, &[]);
    assert_eq!(std::fs::read_to_string(sandbox.path("out.ics")).unwrap(), "old");
}
