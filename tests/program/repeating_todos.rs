//! Todos that begin before they are due: in the language, through edits, and in and out of iCalendar.

use serde_json::json;

use crate::sandbox::{Sandbox, items};

const TIMESHEET: &str = "todo @sheet \"T\" { recurs: { freq: monthly, date.day: 25, due-after: 6d, from: 2026-03-31, count: 4 } }\n";

/// Imports one VTODO, or several of one UID with `+` between them.
#[track_caller]
fn imported(lines: &str, words: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    let todos: Vec<_> =
        lines.split('+').map(|todo| format!("BEGIN:VTODO|UID:t|SUMMARY:T|{todo}|END:VTODO")).collect();
    let said = sandbox.import(&todos.join("|")).expect(0, words).err;
    assert!(!words.is_empty() || said.is_empty(), "{said}");
    sandbox.is_clean();
    sandbox
}

fn due(sandbox: &Sandbox) -> String {
    sandbox.agenda("2026-03-01", "2026-12-31").join(", ").replace("due ", "").replace(" T", "")
}

/// Asserts that the export changes nothing where it came from and means the same elsewhere, and returns that copy.
#[track_caller]
fn round_trip(source: &Sandbox) -> Sandbox {
    let (copy, before) = (Sandbox::new(), source.files("cal"));
    for sandbox in [source, &copy] {
        sandbox.put("out.ics", source.ok(&["export"]));
        sandbox.ok(&["import", "out.ics"]);
    }
    assert_eq!(source.files("cal"), before);
    assert_eq!(due(copy.is_clean()), due(source));
    copy
}

#[test]
fn the_rule_counts_from_the_start_and_returns_on_export() {
    let times = ["DTSTART;VALUE=DATE:20260325", "DUE;VALUE=DATE:20260331"];
    let sandbox = imported(&format!("{}|RRULE:FREQ=MONTHLY;COUNT=2", times.join("|")), &[]);
    assert_eq!(due(&sandbox), "03-31, 05-01");
    round_trip(&sandbox).exports(&[times[0], times[1], "RRULE:FREQ=MONTHLY;COUNT=2;BYMONTHDAY=25"]);
}

#[test]
fn exceptions_are_named_by_their_starts() {
    let series = [
        "DTSTART;TZID=America/New_York:20260406T090000",
        "DUE;TZID=America/New_York:20260408T080000",
        "RRULE:FREQ=WEEKLY;UNTIL=20260427T130000Z;BYDAY=MO",
        "EXDATE;TZID=America/New_York:20260413T090000",
        "RDATE;TZID=America/New_York:20260501T090000",
    ];
    let moved = [
        "RECURRENCE-ID;TZID=America/New_York:20260420T090000",
        "DTSTART;TZID=America/New_York:20260421T100000",
        "DUE;TZID=America/New_York:20260424T080000",
    ];
    let sandbox = imported(&format!("{}+{}", series.join("|"), moved.join("|")), &[]);
    assert_eq!(due(&sandbox), "04-08 14:00, 04-24 14:00, 04-29 14:00, 05-03 14:00");
    round_trip(&sandbox).exports(&[&series[..2], &series[3..], &moved].concat());
    let task = &sandbox.json(&["export", "--format", "jscalendar"])["entries"][0];
    assert_eq!([&task["start"], &task["due"]], ["2026-04-06T09:00:00", "2026-04-08T08:00:00"]);
    assert_eq!(
        task["recurrenceOverrides"],
        json!({
            "2026-04-13T09:00:00": { "excluded": true },
            "2026-04-20T09:00:00": { "start": "2026-04-21T10:00:00", "due": "2026-04-24T08:00:00" },
            "2026-05-01T09:00:00": {},
        })
    );
    sandbox.import("BEGIN:VTODO|UID:t|SUMMARY:T|RECURRENCE-ID:20260427T130000Z|STATUS:CANCELLED|END:VTODO");
    assert_eq!(due(&sandbox), "04-08 14:00, 04-24 14:00, 05-03 14:00");
}

#[test]
fn times_that_the_rule_chooses_may_be_due_on_the_next_day() {
    let sandbox = imported("DTSTART:20260302T090000|DURATION:PT4H|RRULE:FREQ=DAILY;BYHOUR=9,22;COUNT=4", &[]);
    assert_eq!(due(&sandbox), "03-02 13:00, 03-03 02:00, 03-03 13:00, 03-04 02:00");
    assert_eq!(sandbox.agenda("2026-03-03", "2026-03-03").len(), 2);
    round_trip(&sandbox);
}

#[test]
fn a_change_to_the_following_ones_has_a_distance_of_its_own() {
    let series = "DTSTART:20260302|DUE:20260304|RRULE:FREQ=WEEKLY;COUNT=4";
    let change = "RECURRENCE-ID;RANGE=THISANDFUTURE:20260316|DTSTART:20260317|DUE:20260320";
    assert_eq!(due(&imported(&format!("{series}+{change}"), &[])), "03-04, 03-11, 03-20, 03-27");
}

#[test]
fn the_alarm_of_a_todo_that_only_starts_repeats_with_it() {
    let start = "DTSTART;TZID=Europe/Zurich:20260302T090000";
    let sandbox = imported(
        &format!("{start}|RRULE:FREQ=DAILY;COUNT=2|BEGIN:VALARM|ACTION:DISPLAY|TRIGGER:-PT1H|END:VALARM"),
        &["no DUE"],
    );
    assert_eq!(due(&sandbox), "03-02 09:00, 03-03 09:00");
    let copy = round_trip(&sandbox);
    copy.exports(&[start, "TRIGGER:-PT1H"]);
    assert!(!copy.exported().iter().any(|line| line.starts_with("DUE")));
}

#[test]
fn an_alarm_keeps_to_the_start_over_a_clock_change_and_in_its_zone() {
    let start =
        "DTSTART;TZID=America/New_York:20260306T090000|BEGIN:VALARM|ACTION:AUDIO|TRIGGER:-PT1H|END:VALARM";
    imported(&format!("{start}|DUE;TZID=America/New_York:20260309T170000|RRULE:FREQ=WEEKLY"), &[])
        .exports(&["TRIGGER;RELATED=END:-P3DT9H"]);
    imported(&format!("{start}|DUE;VALUE=DATE:20260309"), &[])
        .exports(&["TRIGGER;VALUE=DATE-TIME:20260306T130000Z"]);
}

#[test]
fn a_start_keeps_its_zone() {
    let start = "DTSTART;TZID=America/New_York:20260302T210000";
    imported(start, &[]).exports(&[start]);
    imported(&format!("{start}|DUE:20260305T120000Z"), &[]).exports(&[start]);
    imported(&format!("{start}|DUE;TZID=Asia/Tokyo:20260305T120000"), &[])
        .exports(&["DTSTART;TZID=Asia/Tokyo:20260303T110000", "DUE;TZID=Asia/Tokyo:20260305T120000"]);
    for (rule, days) in [("", "03-05"), ("RRULE:FREQ=WEEKLY;UNTIL=20260310T010000Z", "03-05, 03-12")] {
        let sandbox = imported(&format!("{start}|DUE;VALUE=DATE:20260305|{rule}"), &[]);
        assert_eq!(due(&sandbox), days);
        assert_eq!(sandbox.compiled()["tz"], "America/New_York");
        assert_eq!(sandbox.compiled()["begins"]["time"]["hour"], 21);
    }
}

#[test]
fn dates_that_cannot_carry_the_rule_are_noted() {
    imported("RRULE:FREQ=WEEKLY", &["no date to repeat from"]).exports(&["X-RRULE:FREQ=WEEKLY"]);
    let backwards =
        imported("DTSTART:20260305|DUE:20260302|RRULE:FREQ=WEEKLY;COUNT=2", &["due before it starts"]);
    assert_eq!(due(&backwards), "03-02, 03-09");
}

#[test]
fn a_todo_with_only_a_due_time_is_exported_as_due_after_its_start() {
    let zoned = |name: &str, time: &str| format!("{name};TZID=Europe/Zurich:20260302T{time}");
    for (time, start, end) in [
        ("", "DTSTART:20260302T000000".to_owned(), "DUE:20260302T235959".to_owned()),
        ("start: 09:00", zoned("DTSTART", "085959"), zoned("DUE", "090000")),
        ("start: 00:00", zoned("DTSTART", "000000"), zoned("DUE", "000001")),
    ] {
        let source = items(format!(
            "todo @t every Monday \"T\" {{ {time} alarms: [{{ before: 1h }}]
                recurs: {{ from: 2026-03-02, until: 2026-03-30, except: [2026-03-09], also: [2026-04-02] }} }}
            override @t 2026-03-16 {{ done: true }}
            override @t 2026-03-23 {{ date: 2026-03-24 }}"
        ));
        source.exports(&[&start, &end]);
        let [own, copied] = [&source, &round_trip(&source)].map(Sandbox::compiled);
        assert_eq!(copied["recurs"], own["recurs"]);
        assert_eq!(copied["alarms"], own["alarms"]);
        assert_eq!(copied["overrides"], own["overrides"]);
        assert!(copied.get("begins").is_none());
    }
}

#[test]
fn edits_go_by_the_due_dates() {
    let edited = |words: &[&str]| {
        let sandbox = items(format!("{TIMESHEET}override @sheet 2026-05-31 {{ title: \"T!\" }}\n"));
        sandbox.ok(words);
        due(sandbox.is_clean())
    };
    assert_eq!(due(&items(TIMESHEET)), "03-31, 05-01, 05-31, 07-01");
    assert_eq!(edited(&["edit", "@sheet", "{ recurs.due-after: 2d }"]), "03-27, 04-27, 05-27!, 06-27");
    assert_eq!(
        edited(&["edit", "@sheet", "--on", "2026-05-01", "--following", "{ date: 2026-05-02 }"]),
        "03-31, 05-02, 06-01!, 07-02"
    );
    assert_eq!(
        edited(&["edit", "@sheet", "{ start: 17:00 }"]),
        "03-31 17:00, 05-01 17:00, 05-31 17:00!, 07-01 17:00"
    );
}

#[test]
fn an_earlier_due_time_moves_no_day() {
    let sandbox = items(
        "todo @t every Monday \"T\" { start: 17:00, recurs: { due-after: 8h, from: 2026-03-02, count: 2 } }",
    );
    sandbox.ok(&["edit", "@t", "{ start: 07:00 }"]);
    assert_eq!(due(&sandbox), "03-02 07:00, 03-09 07:00");
}

#[test]
fn due_after_is_no_error_where_it_means_nothing() {
    for entry in [
        "event every Monday \"T\" { recurs.due-after: 1d }",
        "todo every Monday \"T\" { recurs.due-after: soon }",
    ] {
        assert!(due(items(entry).has_warning(&["`due-after`"])).starts_with("03-02, 03-09"));
    }
}
