use crate::sandbox::{Sandbox, items};

#[test]
fn nesting_stops_at_64_however_it_is_spelled() {
    let shapes: [fn(usize) -> String; 3] = [
        |depth| format!("x: {}{}", "[".repeat(depth - 1), "]".repeat(depth - 1)),
        |depth| format!("{}x: 1{}", "x: { ".repeat(depth - 1), " }".repeat(depth - 1)),
        |depth| format!("{}x: 1", "x.".repeat(depth - 1)),
    ];
    for shape in shapes {
        items(format!("todo \"A\" {{ {} }}", shape(64))).is_clean();
        for depth in [65, 100_000] {
            let sandbox = items(format!("todo \"A\" {{ {} }}\nevent 2026-03-02 \"B\"", shape(depth)));
            assert_eq!(sandbox.has_error(&["nesting limit of 64", "1 error"]).march(), ["03-02 B"]);
        }
    }
    Sandbox::new().run(&["agenda", "--where", &"(".repeat(50_000)]).expect(1, &["nesting limit of 64"]);
    Sandbox::new().import(&"BEGIN:X|".repeat(100_000)).expect(1, &["nesting limit of 64"]);
}

#[test]
fn a_file_over_64_mib_is_refused_unread() {
    let sandbox = items("event 2026-03-02 \"A\"");
    for path in ["cal/big.cal", "big.ics"] {
        std::fs::File::create(sandbox.path(path)).unwrap().set_len((64 << 20) + 1).unwrap();
    }
    assert_eq!(sandbox.has_error(&["big.cal", "64 MiB"]).march(), ["03-02 A"]);
    sandbox.run(&["import", "big.ics"]).expect(1, &["big.ics", "64 MiB"]);
    sandbox.run(&["check", "-c", "big.ics"]).expect(1, &["big.ics", "64 MiB"]);
}

#[test]
fn an_icalendar_file_of_countless_tiny_parts_is_refused() {
    Sandbox::new().import(&"BEGIN:VTODO|".repeat(500_002)).expect(1, &["500,000 components"]);
}

#[test]
fn years_run_from_1_to_9999() {
    let events = [
        "0000-01-01 \"A\"",
        "10000-01-01 \"A\"",
        "9999-12-30 3d \"A\"",
        "2026-03-02 09:00 18446744073709551615w \"A\"",
        "{ title: a, date: { year: 12345, month: 1, day: 1 } }",
    ];
    for event in events {
        items(format!("event {event}")).has_error(&["years 1 to 9999"]);
    }
    let sandbox = items("event 0001-01-01 00:00 1h \"First\" !1w\nevent 9999-12-31 23:00 30m \"Last\"")
        .seen_from("Europe/Zurich");
    assert_eq!(
        sandbox.is_clean().agenda("0001-01-01", "9999-12-31"),
        ["0001-01-01 00:00-01:00 First", "9999-12-31 23:00-23:30 Last"]
    );
    sandbox.run(&["agenda", "--to", "+9000y"]).expect(1, &["years 1 to 9999"]);
    sandbox.import("<|DTSTART:120260302T090000|>").expect(1, &["years 1 to 9999"]);
}

#[test]
fn a_query_stops_at_a_million_occurrences() {
    let sandbox = items("event 2026-01-01 00:00 \"Tick\" { recurs.rule: \"FREQ=SECONDLY\" }");
    assert_eq!(
        sandbox.is_clean().run(&["agenda", "--to", "9999-12-31"]).expect(1, &["limit of 1,000,000"]).out,
        ""
    );
}

#[cfg(unix)]
#[test]
fn what_is_no_readable_file_is_reported_and_skipped() {
    let sandbox = items("event 2026-03-02 \"A\"");
    assert!(
        std::process::Command::new("mkfifo").arg(sandbox.path("cal/pipe.cal")).status().unwrap().success()
    );
    std::fs::create_dir(sandbox.path("cal/folder.cal")).unwrap();
    sandbox.has_warning(&["pipe.cal", "FIFO", "folder.cal", "directory"]);
    std::os::unix::fs::symlink("nowhere", sandbox.path("cal/link.cal")).unwrap();
    std::os::unix::fs::symlink("loop.cal", sandbox.path("cal/loop.cal")).unwrap();
    assert_eq!(
        sandbox.has_error(&["link.cal", "dangling link", "loop.cal", "cannot read"]).march(),
        ["03-02 A"]
    );
}
