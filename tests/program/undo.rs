//! The `undo` command, and the history that other commands leave for it.

use std::fs;
use std::path::PathBuf;

use crate::sandbox::{Output, Sandbox, ics, items};

const TEA: &str = "event @tea 2026-03-11 15:00 1h \"Tea\" ; green\n";
const FAIR: &str = "<|UID:fair|DTSTART:20260314|SUMMARY:Fair|>";

/// The folder of the history, wherever the system has it.
fn history(sandbox: &Sandbox) -> Option<PathBuf> {
    fn below(folder: PathBuf) -> Option<PathBuf> {
        if folder.ends_with("undo") {
            return Some(folder);
        }
        fs::read_dir(folder).ok()?.find_map(|entry| below(entry.unwrap().path()))
    }
    below(sandbox.path(""))
}

#[test]
fn each_command_is_undone_and_redone_to_the_byte() {
    let sandbox = items(TEA).with("odd.cal", "event 2026-03-12 9:00 \"Run\"\r\n");
    sandbox.put("in.ics", ics(FAIR));
    let steps: [(&[&str], &str); 6] = [
        (&["check", "--fix"], "Corrected problems"),
        (&["add", "Gym every monday 7am"], "Added Gym"),
        (&["remove", "@gym", "--on", "2026-03-23"], "Cancelled Gym on 2026-03-23"),
        (&["edit", "@tea", "{ start: 16:00 }"], "Changed Tea"),
        (&["import", "in.ics"], "Imported in.ics"),
        (&["remove", "@gym"], "Deleted Gym"),
    ];
    let mut versions = vec![sandbox.files("cal")];
    for (command, _) in steps {
        sandbox.ok(command);
        versions.push(sandbox.files("cal"));
    }
    for (index, (_, label)) in steps.iter().enumerate().rev() {
        sandbox.run(&["undo"]).prints(&format!("undone: {label} (today 10:00)"));
        assert_eq!(sandbox.files("cal"), versions[index]);
    }
    sandbox.refuses(&["undo"], "nothing to undo");
    for version in &versions[1..] {
        sandbox.ok(&["undo", "--redo"]);
        assert_eq!(&sandbox.files("cal"), version);
    }
    sandbox.refuses(&["undo", "--redo"], "nothing to redo");
}

#[test]
fn listings_dry_runs_and_the_demo_leave_no_history() {
    let sandbox = items(TEA);
    for command in
        [&["agenda"][..], &["add", "--dry-run", "Run"], &["undo", "--list"], &["edit", "@tea", "{}"]]
    {
        sandbox.ok(command);
    }
    Output::of(&mut sandbox.bare_command(&["--demo", "add", "Run"])).expect(0, &[]);
    assert_eq!(history(&sandbox), None);
}

#[test]
fn a_dry_run_shows_the_lines_and_a_new_edit_ends_the_redo() {
    let sandbox = items(TEA);
    sandbox.ok(&["remove", "@tea"]);
    sandbox.run(&["undo", "--dry-run"]).prints(&format!("items.cal:1: {TEA}would undo: Deleted Tea"));
    assert_eq!(sandbox.text("items.cal"), "");
    sandbox.ok(&["undo"]);
    sandbox.run(&["undo", "--list"]).prints("Deleted Tea (undone)");
    sandbox.ok(&["add", "Run"]);
    sandbox.refuses(&["undo", "--redo"], "nothing to redo");
}

#[test]
fn a_blocked_step_stays_until_it_is_skipped_and_an_older_one_can_be_named() {
    let sandbox = items(TEA);
    for command in [&["add", "Run"][..], &["add", "todo Pack"], &["edit", "@tea", "{ start: 16:00 }"]] {
        sandbox.ok(command);
    }
    sandbox.put("cal/items.cal", TEA.replace("15:00", "17:00"));
    sandbox.refuses(&["undo"], "`sundial-tui undo 3 --skip -c cal`");
    sandbox.run(&["undo", "1"]).prints("undone: Added Run");
    sandbox.refuses(&["undo", "9"], "no step 9");
    sandbox.run(&["undo", "--skip", "--dry-run"]).prints("would skip: Changed Tea");
    sandbox.run(&["undo", "--skip"]).prints("skipped: Changed Tea");
    sandbox.run(&["undo"]).prints("undone: Added Pack");
    assert_eq!(sandbox.march(), ["03-11 17:00-18:00 Tea"]);
}

#[test]
fn only_the_steps_of_the_named_calendars_count() {
    let sandbox = items(TEA);
    // A clone has the same id.
    sandbox.put("clone/calendar.cal", sandbox.text("calendar.cal"));
    let in_clone =
        |words: &[&str]| Output::of(&mut sandbox.bare_command(&[&["-c", "clone"], words].concat()));
    sandbox.ok(&["add", "Run"]);
    in_clone(&["add", "Swim"]).expect(0, &[]);
    assert_eq!(in_clone(&["-c", "cal", "undo", "--list"]).out.lines().count(), 2);
    sandbox.run(&["undo"]).prints("undone: Added Run");
    sandbox.refuses(&["undo"], "nothing to undo");
    in_clone(&["undo"]).prints("undone: Added Swim");
}

#[test]
fn an_import_is_undone_with_its_ledger() {
    let sandbox = Sandbox::new();
    let moved = FAIR.replace("0314", "0315|SEQUENCE:1");
    sandbox.import(FAIR).prints("1 added");
    sandbox.import(&moved).prints("1 updated");
    sandbox.ok(&["undo"]);
    sandbox.import(&moved).prints("1 updated");
    sandbox.ok(&["undo"]);
    sandbox.ok(&["undo"]);
    sandbox.import(FAIR).prints("1 added");

    // The same holds if git has taken the entries away.
    fs::remove_file(sandbox.path("cal/2026-03.cal")).unwrap();
    sandbox.run(&["undo"]).prints("undone already in the files: Imported in.ics");
    sandbox.import(FAIR).prints("1 added");
}

#[test]
fn a_ledger_that_a_later_import_has_written_is_left_with_a_note() {
    let sandbox = Sandbox::new();
    sandbox.import(FAIR).prints("1 added");
    sandbox.import("<|UID:b|DTSTART:20260401|SUMMARY:B|>").prints("1 added");
    sandbox.run(&["undo", "1"]).expect(0, &["takes --force"]);
    sandbox.put("in.ics", ics(FAIR));
    sandbox.run(&["import", "--force", "in.ics"]).prints("1 added");
}

#[test]
fn a_damaged_step_costs_only_itself() {
    let sandbox = items(TEA);
    sandbox.ok(&["add", "Run"]);
    sandbox.ok(&["remove", "@tea"]);
    let folder = history(&sandbox).unwrap();
    let damaged = fs::read_to_string(folder.join("2.undo")).unwrap().replace("15:00", "19:00");
    fs::write(folder.join("2.undo"), damaged).unwrap();
    fs::write(folder.join("3.undo"), b"\xff\0").unwrap();
    sandbox.refuses(&["undo"], "its record is damaged");
    sandbox.ok(&["undo", "--skip"]);
    sandbox.run(&["undo"]).prints("undone: Added Run");
}

#[test]
fn a_history_that_cannot_be_written_blocks_no_edit() {
    let sandbox = items(TEA);
    sandbox.ok(&["add", "Run"]);
    let folder = history(&sandbox).unwrap();
    fs::remove_dir_all(&folder).unwrap();
    fs::write(&folder, "").unwrap();
    sandbox.run(&["remove", "@tea"]).expect(0, &["cannot be undone"]);
    assert_eq!(sandbox.march(), ["03-11 Run"]);
}

#[cfg(unix)]
#[test]
fn only_the_user_can_read_the_history() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = items(TEA);
    sandbox.ok(&["remove", "@tea"]);
    let folder = history(&sandbox).unwrap();
    let modes =
        [folder.join("1.undo"), folder].map(|path| fs::metadata(path).unwrap().permissions().mode() & 0o777);
    assert_eq!(modes, [0o600, 0o700]);
}

#[test]
fn instances_that_run_at_once_lose_no_step_and_take_none_twice() {
    let sandbox = Sandbox::new();
    let at_once = |words: &(dyn Fn(u32) -> [String; 2] + Sync)| {
        std::thread::scope(|scope| {
            for month in 1..=8 {
                let sandbox = &sandbox;
                scope.spawn(move || sandbox.ok(&words(month).each_ref().map(String::as_str)));
            }
        });
    };
    at_once(&|month| ["add".to_owned(), format!("event 2026-0{month}-01 \"A\"")]);
    assert_eq!(sandbox.ok(&["undo", "--list"]).lines().count(), 8);
    at_once(&|_| ["undo".to_owned(), "--color=never".to_owned()]);
    assert_eq!(sandbox.files("cal").into_keys().collect::<Vec<_>>(), ["calendar.cal"]);
}
