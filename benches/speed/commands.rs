//! The command line: how it grows, lopsided calendars, and input past the limits.

use std::fs::{self, File};
use std::iter::once;
use std::path::Path;

use crate::calendars::{day, in_one_file, moved, ordinary, weekly, write};
use crate::figures::measure;
use crate::{Result, program};

const MONTH: [&str; 5] = ["agenda", "--from", "2026-03-01", "--to", "2026-03-31"];
const FINE: i32 = 0;
const AT_FAULT: i32 = 1;

fn heading(first: &str) {
    println!("| {first} | Time | Peak memory |\n|---|--:|--:|");
}

fn row(label: &str, scratch: &Path, calendar: &str, words: &[&str], status: i32) -> Result {
    let figures = measure(9, status, || Ok(program(scratch, &[&["-c", calendar], words].concat())))?;
    println!("| {label} | {figures} |");
    Ok(())
}

pub(crate) fn growth(scratch: &Path) -> Result {
    heading("Events");
    for (label, events) in [("5,000", 5_000), ("50,000", 50_000), ("500,000", 500_000)] {
        write(&scratch.join(label), "\n", ordinary(events))?;
        row(label, scratch, label, &MONTH, FINE)?;
    }
    Ok(())
}

pub(crate) fn commands(scratch: &Path) -> Result {
    heading("Command");
    write(&scratch.join("cal"), "\n", ordinary(50_000))?;
    let commands: [(&str, &[&str]); 6] = [
        ("`agenda`, next month", &["agenda", "--from", "2026-04-01", "--to", "2026-04-30"]),
        ("`agenda`, a month in 2200", &["agenda", "--from", "2200-04-01", "--to", "2200-04-30"]),
        ("`search`", &["search", "cafe with team lunch"]),
        ("`add`", &["add", "Dentist fri 3pm"]),
        ("`export`", &["export", "-o", "all.ics"]),
        ("`export --format jscalendar`", &["export", "--format", "jscalendar", "-o", "all.json"]),
    ];
    commands.into_iter().try_for_each(|(label, words)| row(label, scratch, "cal", words, FINE))?;
    let mut imports = 0;
    let figures = measure(3, FINE, || {
        imports += 1;
        let name = format!("import-{imports}");
        program(scratch, &["init", &name]).output()?;
        Ok(program(scratch, &["-c", &name, "import", "all.ics"]))
    })?;
    println!("| `import` into an empty calendar | {figures} |");
    row("`import` again", scratch, "import-1", &["import", "all.ics"], FINE)
}

pub(crate) fn shapes(scratch: &Path) -> Result {
    heading("Shape");
    let mistake = |number| ("all".to_owned(), format!("event {} 9:00 \"Mistake {number}\"", day(number)));
    let overridden = once(weekly(0, None)).chain((0..10_000).map(|week| moved(0, week)));
    write(&scratch.join("file"), "\n", in_one_file(ordinary(50_000)))?;
    write(&scratch.join("line"), " ", in_one_file(ordinary(50_000)))?;
    write(&scratch.join("overrides"), "\n", in_one_file(overridden))?;
    write(&scratch.join("errors"), "\n", (0..10_000).map(mistake))?;
    write(&scratch.join("errors-line"), " ", (0..10_000).map(mistake))?;
    write(&scratch.join("series"), "\n", (0..5_000).map(|number| weekly(number, None)))?;
    row("50,000 events in one file", scratch, "file", &MONTH, FINE)?;
    row("50,000 events on one line", scratch, "line", &MONTH, FINE)?;
    row("10,000 overrides on one series", scratch, "overrides", &MONTH, FINE)?;
    row("5,000 endless series", scratch, "series", &MONTH, FINE)?;
    row("10,000 errors, each printed by `check`", scratch, "errors", &["check"], AT_FAULT)?;
    row("the same on one line", scratch, "errors-line", &["check"], AT_FAULT)
}

pub(crate) fn limits(scratch: &Path) -> Result {
    heading("Refused");
    let event = |lines: &str| {
        format!("BEGIN:VCALENDAR\nBEGIN:VEVENT\nUID:a\nDTSTART:20260101T000000\n{lines}END:VEVENT\n")
    };
    let declarations = [
        ("nesting", format!("todo \"A\" {{ x: {} }}", "[".repeat(100_000))),
        ("a dot path", format!("todo \"A\" {{ {}x: 1 }}", "x.".repeat(100_000))),
        ("a year", "event 2026-03-02 99999999999w \"A\"".to_owned()),
        ("occurrences", "event 2026-01-01 00:00 \"A\" { recurs.rule: \"FREQ=SECONDLY\" }".to_owned()),
        ("file size", String::new()),
    ];
    for (label, text) in declarations {
        write(&scratch.join(label), "", once(("all".to_owned(), text)))?;
        if label == "file size" {
            File::create(scratch.join(label).join("all.cal"))?.set_len(3 << 30)?;
        }
        row(label, scratch, label, &MONTH, AT_FAULT)?;
    }
    fs::write(scratch.join("deep.ics"), event(&"BEGIN:X\n".repeat(100_000)))?;
    fs::write(scratch.join("flood.ics"), event("RRULE:FREQ=SECONDLY\n"))?;
    File::create(scratch.join("large.ics"))?.set_len(3 << 30)?;
    [("nesting", "deep.ics"), ("occurrences", "flood.ics"), ("file size", "large.ics")]
        .into_iter()
        .try_for_each(|(label, file)| row(&format!("{label}, `.ics`"), scratch, file, &MONTH, AT_FAULT))
}
