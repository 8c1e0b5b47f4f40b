//! The `fmt` command.

use std::fs::File;

use crate::sandbox::{Output, Sandbox};

const MONTH: &str = "2026-03.cal";
const UNTIDY: &str = "; later\nevent  2026-03-20 \"B\"{tag:a}\nevent 2026-03-02 \"A\"   ; first";
const TIDY: &str = "event 2026-03-02 \"A\" ; first\n; later\nevent 2026-03-20 \"B\" { tag: a }\n";

fn untidy() -> Sandbox {
    Sandbox::new().with(MONTH, UNTIDY).with("todos.cal", "todo   \"C\"\n")
}

fn piped(sandbox: &Sandbox, input: &str, words: &[&str]) -> Output {
    sandbox.put("input", input);
    Output::of(sandbox.bare_command(words).stdin(File::open(sandbox.path("input")).unwrap()))
}

#[test]
fn a_calendar_is_formatted_in_one_step_that_can_be_undone() {
    let sandbox = untidy();
    let before = sandbox.files("cal");
    assert_eq!(
        sandbox.ok(&["fmt"]).replace('\\', "/"),
        "cal/2026-03.cal: formatted\ncal/todos.cal: formatted\n"
    );
    assert_eq!(sandbox.text(MONTH), TIDY);
    assert_eq!(sandbox.ok(&["fmt"]) + &sandbox.ok(&["fmt", "--check"]) + &sandbox.ok(&["fmt", "--diff"]), "");
    sandbox.ok(&["undo"]);
    assert_eq!(sandbox.files("cal"), before);
}

#[test]
fn undo_keeps_a_line_that_was_edited_by_hand_since() {
    let text = "todo  \"A\"\ntodo \"B\"\ntodo \"C\"\ntodo \"D\"\ntodo  \"E\"\n";
    let sandbox = Sandbox::new().with("todos.cal", text);
    sandbox.ok(&["fmt"]);
    sandbox.put("cal/todos.cal", sandbox.text("todos.cal").replace('C', "X"));
    sandbox.ok(&["undo"]);
    assert_eq!(sandbox.text("todos.cal"), text.replace('C', "X"));
}

#[test]
fn check_and_diff_write_nothing_and_fail() {
    let sandbox = untidy();
    let before = sandbox.files("cal");
    assert!(sandbox.run(&["fmt", "--check"]).expect(1, &[]).out.contains("todos.cal: not formatted\n"));
    let diff = sandbox.run(&["fmt", "--diff", "cal/todos.cal"]).expect(1, &[]).out.replace('\\', "/");
    assert_eq!(diff, "--- cal/todos.cal\n+++ cal/todos.cal\n@@ -1 +1 @@\n-todo   \"C\"\n+todo \"C\"\n");
    assert_eq!(sandbox.files("cal"), before);
}

#[test]
fn only_the_named_files_are_formatted_even_outside_a_calendar() {
    let sandbox = untidy();
    sandbox.put(MONTH, UNTIDY);
    Output::of(&mut sandbox.bare_command(&["fmt", "cal/todos.cal", MONTH])).expect(0, &[]);
    assert_eq!([sandbox.text("todos.cal"), sandbox.text(MONTH)], ["todo \"C\"\n", UNTIDY]);
    assert_eq!(std::fs::read_to_string(sandbox.path(MONTH)).unwrap(), TIDY);
}

#[test]
fn a_path_with_nothing_to_format_is_an_error() {
    let sandbox = untidy();
    sandbox.put("other/notes.txt", "");
    sandbox.refuses(&["fmt", "cal/missing.cal"], "no such file");
    sandbox.refuses(&["fmt", "other/notes.txt"], "not a .cal file");
    sandbox.refuses(&["fmt", "--check", "other"], "no .cal files");
    sandbox.refuses(&["fmt", "-", "cal"], "not both");
}

#[test]
fn files_with_errors_are_left_alone_and_the_others_are_formatted() {
    let broken: [(&str, &[u8]); 3] = [
        ("a.cal", b"event  2026-03-02 3pm \"A\"\n"),
        ("b.cal", b"<<<<<<< a\ntodo  \"A\"\n=======\ntodo \"B\"\n>>>>>>> b\n"),
        ("c.cal", b"todo  \"Caf\xe9\"\n"),
    ];
    let sandbox = broken.iter().fold(untidy(), |sandbox, (name, bytes)| sandbox.with(name, bytes));
    let reasons =
        ["`15:00`", "a.cal is left alone: it has errors", "b.cal is left alone: it has conflict", "UTF-8"];
    sandbox.run(&["fmt"]).expect(1, &reasons);
    assert_eq!(sandbox.text(MONTH), TIDY);
    for (name, bytes) in broken {
        assert_eq!(sandbox.files("cal")[name], bytes);
    }
}

#[test]
fn a_conflict_copy_is_left_alone_and_still_shows_nothing_twice() {
    let name = "2026-03.sync-conflict-20260310-101500-ABCDEFG.cal";
    let copy = format!("{UNTIDY}\nevent  2026-03-05 \"Only here\"");
    let sandbox = untidy().with(name, &copy);
    let before = sandbox.march();
    sandbox.run(&["fmt"]).expect(0, &["warning", "left alone: it is a conflict copy of 2026-03.cal"]);
    assert_eq!([sandbox.text(MONTH), sandbox.text(name)], [TIDY, &copy]);
    assert_eq!((before.len(), sandbox.march()), (3, before));
}

#[test]
fn standard_input_needs_no_calendar_and_makes_none() {
    let sandbox = Sandbox::bare();
    let laid_out = "; later\nevent 2026-03-20 \"B\" { tag: a }\nevent 2026-03-02 \"A\" ; first\n";
    assert_eq!(piped(&sandbox, UNTIDY, &["fmt", "-"]).expect(0, &[]).out, laid_out);
    assert_eq!(
        piped(&sandbox, UNTIDY, &["fmt", "--check", "-"]).expect(1, &[]).out,
        "<stdin>: not formatted\n"
    );
    assert_eq!(piped(&sandbox, TIDY, &["fmt", "--check", "-"]).expect(0, &[]).out, "");
    assert_eq!(piped(&sandbox, "todo  \"A", &["fmt", "-"]).expect(1, &["<stdin>:1:7"]).out, "todo  \"A");
    assert_eq!(sandbox.files("").len(), 1);
}

#[test]
fn standard_input_can_stand_for_a_file() {
    let sandbox = Sandbox::new().with(MONTH, "todo \"Saved\"\n");
    let output = piped(&sandbox, UNTIDY, &["fmt", "-", "--stdin-path", "cal/2026-03.cal"]).expect(0, &[]);
    assert_eq!([output.out, sandbox.text(MONTH)], [TIDY, "todo \"Saved\"\n"]);
}

#[test]
fn the_demo_is_formatted() {
    Output::of(&mut Sandbox::bare().bare_command(&["--demo", "fmt", "--diff"])).expect(0, &[]);
}

#[test]
fn what_the_program_writes_is_formatted() {
    let sandbox = Sandbox::bare();
    let guests: String =
        (1..6).map(|n| format!("ATTENDEE;CN=Guest {n}:mailto:guest{n}@example.org\n")).collect();
    let meeting = format!("SUMMARY:Meeting\nDESCRIPTION:{}\n{guests}", "Long; -- ".repeat(30));
    let invitation = format!(
        "BEGIN:VCALENDAR\nVERSION:2.0\nBEGIN:VEVENT\nUID:m\nDTSTART:20260312T090000Z\n{meeting}END:VEVENT\n\
         BEGIN:VEVENT\nUID:n\nDTSTART:20260303T090000Z\nSUMMARY:Earlier\nEND:VEVENT\nEND:VCALENDAR\n"
    );
    sandbox.put("first.ics", &invitation);
    sandbox.put(
        "second.ics",
        invitation.replace("guest2", "other").replace("SUMMARY:Meeting", "SEQUENCE:2\nSUMMARY:M"),
    );
    let attendees: Vec<String> = (1..6).map(|n| format!("{{ email: \"guest{n}@example.org\" }}")).collect();
    let attendees = format!("{{ attendees: [{}] }}", attendees.join(", "));
    Output::of(&mut sandbox.bare_command(&["init", "cal"])).expect(0, &[]);
    let commands: &[&[&str]] = &[
        &["add", "Dentist mar 20 3pm 45m !1h"],
        &["add", "event @lunch 2026-03-13 12:00-13:00 \"Lunch\""],
        &["add", "Gym every mon and thu 7am #sport @ Main hall"],
        &["add", "todo Renew passport jun 3"],
        &["import", "first.ics"],
        &["import", "second.ics"],
        &["edit", "@lunch", "{ location: \"Luigi's\", x-a.b: [1, 2] }"],
        &["edit", "@lunch", &attendees],
        &["edit", "@lunch", "{ location: undefined, tag: food }"],
        &["edit", "@lunch", "{ date: 2026-03-14 }"],
        &["edit", "@lunch", "{ date: 2026-04-02 }"],
        &["edit", "@gym", "--on", "2026-03-19", "{ start: 08:00 }"],
        &["edit", "@gym", "--on", "2026-03-16", &attendees],
        &["remove", "@gym", "--on", "2026-03-12"],
        &["edit", "@gym", "--on", "2026-03-19", "--following", "{ location: \"Annex\" }"],
    ];
    for words in commands {
        sandbox.run(words).expect(0, &[]);
        let check = sandbox.run(&["fmt", "--diff"]);
        assert!(check.status == 0, "after {words:?}:\n{}{}", check.out, check.err);
    }
}
