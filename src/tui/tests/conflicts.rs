//! Git conflicts in the views and in the list of problems.

use super::Driver;

const MINE: &str = "event 2026-03-11 12:00 1h \"Lunch\"\ntodo \"Call\"\n";
const THEIRS: &str = "event 2026-03-11 13:00 1h \"Lunch\"\ntodo \"Write\"\n";

fn conflict(mine: &str, theirs: &str) -> String {
    format!("<<<<<<< Updated upstream\n{mine}=======\n{theirs}>>>>>>> Stashed changes\n")
}

#[test]
fn every_view_marks_both_sides() {
    let mut driver = Driver::new(&conflict(MINE, THEIRS));
    driver.size = (180, 40);
    for view in ["1", "2", "3"] {
        driver.keys(view).shows("mine: Lunch").shows("theirs: Lunch");
    }
    driver.size = (80, 30);
    driver.keys("2").shows("<Lunch").shows(">Lunch").keys("3").shows("<").shows(">");
    driver.keys("4").shows("mine: ☐ Call").shows("theirs: ☐ Write");
    driver.keys("1aTea 13:15").shows("clashes with Lunch (13:00");
}

#[test]
fn their_version_can_be_selected_and_read_but_not_changed() {
    let named = |place: &str| format!("event @a 2026-03-11 12:00 \"A\" {{ location: \"{place}\" }}\n");
    let text = conflict(&named("Here"), &named("There"));
    let mut driver = Driver::new(&text);
    driver.keys("j<Ctrl-l><Enter>").shows("this is theirs (Stashed changes)");
    driver.keys("d").shows("must be settled first");
    assert_eq!(driver.text(0), text);
}

#[test]
fn an_unmarked_occurrence_can_be_changed_beside_a_conflict_about_another() {
    let moved = |time| format!("override @a 2026-03-12 {{ start: {time} }}\n");
    let series = "event @a every day 12:00 \"A\" { recurs.from: 2026-03-11 }\n";
    let mut driver = Driver::new(&format!("{series}{}", conflict(&moved("13:00"), &moved("14:00"))));
    driver.keys("<Space>").lacks("must be settled first").shows("Cancelled");
}

#[test]
fn the_problem_list_settles_a_conflict_in_one_step() {
    let text = conflict(MINE, THEIRS);
    for (key, kept) in [("m", MINE), ("t", THEIRS), ("b", &[MINE, THEIRS].concat())] {
        let mut driver = Driver::new(&text);
        driver.keys("!").shows("mine (Updated upstream)").shows("m mine  t theirs  b both");
        assert_eq!(driver.keys(key).shows("Kept ").lacks("problem").text(0), kept);
        assert_eq!(driver.keys("u").text(0), text);
    }
}

#[test]
fn both_joins_different_fields_doubles_an_entry_or_refuses() {
    let both = |head: &str, theirs: &str| {
        let mut driver = Driver::new(&format!("{head} {{\n{}}}\n", conflict("  tag: a\n", theirs)));
        driver.keys("!b");
        driver
    };
    assert_eq!(both("todo \"A\"", "  done: true\n").text(0), "todo \"A\" {\n  tag: a\n  done: true\n}\n");
    assert_eq!(
        both("todo \"A\"", "  tag: b\n").text(0),
        "todo \"A\" {\n  tag: a\n}\ntodo \"A\" {\n  tag: b\n}\n"
    );
    assert!(both("todo @a \"A\"", "  tag: b\n").shows("already taken").text(0).contains("======="));
}

#[test]
fn a_calendar_with_errors_is_not_called_empty() {
    let mut driver = Driver::new("evnt 2026-03-11 \"A\"\n");
    driver.lacks("empty").shows("Errors may hide entries").keys("4").shows("Errors may hide entries");
    Driver::new(&conflict("", THEIRS)).lacks("empty").lacks("Errors may hide");
}
