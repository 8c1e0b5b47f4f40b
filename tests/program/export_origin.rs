//! `export --keep-origin`: imported entries as their source knows them.

use crate::sandbox::{Sandbox, items, uid_of};

const LINES: [&str; 16] = [
    "BEGIN:VEVENT",
    "X-MOZ-GENERATION:3",
    "UID:a@example.org",
    "DTSTAMP:20260101T000000Z",
    "SUMMARY:Team",
    "LOCATION:Hall",
    "DTSTART;TZID=Europe/Zurich:20260302T100000",
    "DURATION:PT1H",
    "RRULE:FREQ=WEEKLY;WKST=SU;COUNT=3",
    "ATTENDEE;CUTYPE=INDIVIDUAL;PARTSTAT=NEEDS-ACTION:mailto:me@example.org",
    "BEGIN:VALARM",
    "TRIGGER:-P0DT0H10M0S",
    "ACTION:DISPLAY",
    "DESCRIPTION:This is a reminder",
    "END:VALARM",
    "END:VEVENT",
];

/// The unfolded lines from the first event on.
fn kept(sandbox: &Sandbox) -> Vec<String> {
    let text = sandbox
        .command(&["export", "--keep-origin"])
        .env("SOURCE_DATE_EPOCH", "1800000000")
        .output()
        .unwrap()
        .stdout;
    let text = String::from_utf8(text).unwrap().replace("\r\n ", "");
    text.lines()
        .skip_while(|line| *line != "BEGIN:VEVENT")
        .filter(|line| *line != "END:VCALENDAR")
        .map(str::to_owned)
        .collect()
}

#[test]
fn the_senders_lines_come_back_with_only_the_users_changes() {
    let sandbox = Sandbox::new();
    sandbox.import(&LINES.join("|"));
    assert_eq!(kept(&sandbox), LINES);
    sandbox.ok(&["edit", "@team", "{ location: \"Annex\" }"]);
    let changed =
        LINES.map(|line| line.replace("Hall", "Annex").replace("20260101T000000Z", "20270115T080000Z"));
    assert_eq!(kept(&sandbox), changed);
    sandbox.ok(&["edit", "@team", "--on", "2026-03-09", "{ start: 12:00 }"]);
    let lines = kept(&sandbox);
    assert_eq!(lines[..LINES.len()], changed);
    assert_eq!(lines.iter().filter(|line| *line == "UID:a@example.org").count(), 2);
}

#[test]
fn times_in_a_zone_that_we_do_not_define_are_spelled_our_way() {
    let sandbox = Sandbox::new();
    sandbox.import(&LINES.join("|").replace("Europe/Zurich", "W. Europe Standard Time"));
    let lines = kept(&sandbox);
    for line in ["X-MOZ-GENERATION:3", "DTSTART;TZID=Europe/Berlin:20260302T100000"] {
        assert!(lines.iter().any(|own| own == line), "{lines:#?}");
    }
}

#[test]
fn without_the_ledger_every_format_has_the_original_uids_and_importing_it_changes_nothing() {
    let sandbox = items(
        r#"event @a every Monday 10:00 "A" { recurs.from: 2026-03-02, recurs.count: 2, origin: "a" }
        event @a-2 every Monday 11:00 "A" { recurs.from: 2026-03-16, origin: "a", origin-part.from: 2026-03-16 }
        event 2026-03-04 "B" { origin: "b", origin-part.instance: 2026-03-03 }
        event @c 2026-03-05 "C" { related-to: "a" }"#,
    );
    let links: Vec<String> = kept(&sandbox)
        .into_iter()
        .filter(|line| ["UID", "RELATED-TO", "RECURRENCE-ID"].iter().any(|name| line.starts_with(name)))
        .collect();
    let (later, own) = (format!("UID:{}", uid_of("a-2")), format!("UID:{}", uid_of("c")));
    assert_eq!(
        links,
        [
            "UID:a",
            &later,
            "RELATED-TO;RELTYPE=SIBLING:a",
            "UID:b",
            "RECURRENCE-ID;VALUE=DATE:20260303",
            &own,
            "RELATED-TO:a"
        ]
    );
    assert_eq!(
        sandbox.json(&["export", "--keep-origin", "--format", "jscalendar"])["entries"][0]["uid"],
        "a"
    );
    sandbox.ok(&["export", "--keep-origin", "--format", "vdir", "-o", "vdir"]);
    let before = sandbox.files("cal");
    assert_eq!(sandbox.ok(&["import", "vdir"]), "0 added, 0 updated, 4 unchanged, 0 skipped\n");
    assert_eq!(sandbox.files("cal"), before);
    sandbox.exports(&[&format!("UID:{}", uid_of("a"))]);
}
