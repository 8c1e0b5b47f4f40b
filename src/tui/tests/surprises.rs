//! Keys that must not do more, or something else, than the user expects.

use super::Driver;
use crate::tui::app::Effect;

const SWIM: &str = "event @swim every Wednesday 11:00 1h \"Swim\" { recurs.from: 2026-03-11 }\n";

#[test]
fn the_cursor_starts_on_today_and_in_the_todos_on_what_is_overdue() {
    let mut driver = Driver::new("event 2026-04-20 09:00 1h \"Far\"\n");
    driver.is_on("03-11", "").keys("aLunch 1pm<Enter>").is_on("03-11", "Lunch");

    let todos = "todo @rent \"Rent\" { recurs.freq: monthly, recurs.date.day: 1, recurs.from: 2026-03-01 }\ntodo \"Call\" { due: 2026-03-11T15:00 }\n";
    let mut driver = Driver::new(todos);
    driver.keys("4<Space>");
    assert!(driver.text(0).contains("override @rent 2026-03-01 { done: true }"), "{}", driver.text(0));
}

#[test]
fn all_for_one_kind_of_nudge_is_not_all_for_another() {
    let mut driver = Driver::new(SWIM);
    driver.keys("JaJ").lacks("this one").keys("L").shows("this one");
    assert!(driver.text(0).contains("every Wednesday 11:30"), "{}", driver.text(0));
}

#[test]
fn a_nudge_of_a_one_off_does_not_answer_for_the_series_that_takes_its_place() {
    let mut driver = Driver::new(&format!("event 2026-03-11 10:30 15m \"Tea\"\n{SWIM}"));
    driver.keys("K").save("2026-03.cal", SWIM).keys("K").shows("this one");
}

#[test]
fn a_move_counts_from_the_entry_and_go_to_takes_the_nearest_date() {
    let mut driver = Driver::new("event 2026-03-24 07:30 1h \"Run\"\n");
    driver.keys("nm7:45<Enter>mthu<Enter>");
    assert_eq!(driver.text(0), "event 2026-03-26 07:45 1h \"Run\"\n");
    driver.keys("m3").shows("3 is taken as 15:00").keys("<Esc>gmar 2<Enter>");
    assert_eq!(driver.app.cursor.day.to_string(), "2026-03-02");
}

#[test]
fn a_new_series_is_checked_for_clashes_beyond_its_first_day() {
    let mut driver = Driver::new("event 2026-04-16 14:00 1h \"Review\"\n");
    driver.keys("aFocus every weekday 14:00").shows("Review (Thu 16 Apr");
}

#[test]
fn the_form_shows_what_each_scope_would_write() {
    let mut driver = Driver::new(SWIM);
    driver.keys("ne 2").shows("this one  2026-03.cal:2 ← override @swim 2026-03-18");
    driver.shows("event @swim-2").shows("all       2026-03.cal:1 ← event @swim … \"Swim 2\" …");
    driver.size = (80, 24);
    driver.keys("<Backspace><Backspace><Tab><Tab><Tab>Lido").shows("← event @swim … location: \"Lido\"");
}

#[test]
fn the_form_keeps_a_tag_with_a_space_whole() {
    let mut driver = Driver::new("event 2026-03-11 15:00 1h \"Tea\" { tag: \"big client\" }\n");
    driver.keys("e<Tab><Tab><Tab><Tab> work<Enter>");
    assert!(driver.text(0).contains("tags: [\"big client\", work]"), "{}", driver.text(0));
}

#[test]
fn the_form_asks_before_typing_is_discarded() {
    let quits = |driver: &Driver| driver.app.effects.iter().any(|effect| matches!(effect, Effect::Quit));
    let mut driver = Driver::new(SWIM);
    driver.keys("e<Esc>").lacks("Edit event").keys("e later<Esc>").shows("Discard what you have typed?");
    driver
        .keys("<Esc>")
        .shows("Swim later")
        .keys("<Ctrl-c>")
        .shows("discard and quit")
        .keys("n<Esc>y")
        .lacks("Swim later");
    assert!(!quits(&driver) && driver.text(0) == SWIM);
    assert!(quits(driver.keys("e later<Ctrl-c><Ctrl-c>")));
}

#[test]
fn a_move_keeps_to_what_is_said_about_the_day_and_the_hour() {
    let moved = |from: &str, day: &str, typed: &str| {
        let mut driver = Driver::new(&format!("event {from} 1h \"Gym\"\n"));
        driver.keys(&format!("g{day}<Enter>m{typed}<Enter>")).text(0)[6..22].to_owned()
    };
    for (from, typed, expected) in [
        ("2026-03-12 19:00", "fri 10:30", "2026-03-13 10:30"),
        ("2026-03-12 07:30", "an hour later", "2026-03-12 08:30"),
        ("2026-03-12 07:30", "2 days earlier", "2026-03-10 07:30"),
        ("2026-03-12 07:30", "sat 9", "2026-03-14 09:00"),
        ("2026-03-12 07:30", "fri morning", "2026-03-13 07:30"),
        ("2026-03-12 07:30", "fri evening", "2026-03-12 07:30"),
        ("2026-03-19 07:30", "next fri", "2026-03-27 07:30"),
        ("2026-03-02 07:30", "mar 3", "2026-03-03 07:30"),
    ] {
        assert_eq!(moved(from, &from[..10], typed), expected, "{typed}");
    }
    let mut driver = Driver::new("event 2026-03-11 21:30 1h \"Film\"\n");
    driver
        .keys("m10:00")
        .shows("10 is taken as 22:00; write 10am")
        .keys("<Ctrl-u>fri morning")
        .shows("give an hour");
}
