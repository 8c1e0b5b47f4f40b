//! Moving around, searching and filtering, and how the app follows the files and the clock.

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::Driver;
use crate::tui::app::Effect;

const SPARSE: &str = "event 1990-05-01 \"Long ago\"
event 2026-03-11 08:00 1h \"Over\"
event 2026-03-11 09:30 1h \"Now\" { tag: work }
event 2026-03-11 15:00 1h \"Later\"
event 2026-03-18 15:00 1h \"Next week\" { tag: work }
event 2200-01-01 \"Far off\" { description: \"Café\" }";

#[test]
fn it_opens_on_today_and_skips_empty_days_both_ways() {
    Driver::new(SPARSE)
        .is_on("03-11", "Now")
        .shows("10:00 ── next in 5h")
        .keys("jjj")
        .is_on("01-01", "Far off")
        .keys("jtkkk")
        .is_on("05-01", "Long ago")
        .shows("1 May 1990");
    Driver::new("event 2026-04-01 \"Next\"").is_on("03-11", "").keys("j").is_on("04-01", "Next");
}

#[test]
fn each_view_moves_by_its_own_units() {
    let mut driver = Driver::new(SPARSE);
    driver.keys("l").is_on("03-12", "").keys("h]").is_on("03-18", "Next week");
    driver.keys("2[").is_on("03-11", "Later").keys("jk").is_on("03-11", "Now");
    driver
        .keys("<Tab>j")
        .is_on("03-18", "Next week")
        .keys("p")
        .is_on("03-11", "Later")
        .keys("]")
        .is_on("04-11", "")
        .shows("April 2026");
    driver.keys("gmar 18<Enter><Enter>").shows("▸ 15:00–16:00 ▎Next week");
    driver.keys("g2200<Enter>").is_on("01-01", "Far off").keys("gsoon<Enter>").shows("cannot read `soon`");
}

#[test]
fn search_covers_all_time_and_a_filter_all_views() {
    let mut driver = Driver::new(SPARSE);
    driver.keys("/cafe").shows("1 result").keys("<Enter>").is_on("01-01", "Far off");
    driver.keys("/o<Down><Enter>").is_on("03-11", "Now");
    driver
        .keys("ftag = w<Enter>")
        .shows("write `==`")
        .keys("<Ctrl-u>tag == work<Enter>")
        .shows("Next week")
        .lacks("Later");
    driver.keys("3").lacks("Later").keys("<Esc>").shows("Later");
}

#[test]
fn prompts_remember_what_was_entered_and_edit_like_readline() {
    let mut driver = Driver::new("");
    driver
        .keys("gjun 3<Enter>gjul 4<Enter>gdraft<Up><Up>")
        .shows("go to › jun 3")
        .keys("<Down><Down>")
        .shows("go to › draft");
    driver.keys(" two<Ctrl-w>three<Ctrl-a>x <Alt-f><Ctrl-k>").shows("go to › x draft").lacks("three");
}

#[test]
fn calendars_are_shown_and_hidden_at_will() {
    let mut driver = Driver::demo();
    driver
        .shows("Standup")
        .keys("cj <Esc>")
        .lacks("Standup")
        .shows("Choir")
        .shows("○ work")
        .keys("c2q")
        .shows("Standup");
}

#[test]
fn the_mouse_selects_and_scrolls() {
    let mut driver = Driver::new(SPARSE);
    let point = |driver: &mut Driver, kind, text: &str| {
        let screen = driver.screen();
        let (row, line) = screen.lines().enumerate().find(|(_, line)| line.contains(text)).unwrap();
        let column = line[..line.find(text).unwrap()].chars().count();
        driver.send(&Event::Mouse(MouseEvent {
            kind,
            column: column.try_into().unwrap(),
            row: row.try_into().unwrap(),
            modifiers: KeyModifiers::NONE,
        }));
    };
    let click = MouseEventKind::Down(MouseButton::Left);
    point(&mut driver, click, "Next week");
    point(driver.is_on("03-18", "Next week"), MouseEventKind::ScrollUp, "Agenda");
    point(driver.is_on("03-11", "Later"), click, "Month");
    point(&mut driver, click, " 20 ");
    driver.is_on("03-20", "");
}

#[test]
fn an_outside_edit_keeps_the_selection_and_a_broken_file_keeps_the_rest() {
    let mut driver = Driver::new("event @a 2026-03-12 \"A\"\nevent 2026-03-12 \"B\"");
    driver
        .keys("jj")
        .save("2026-03.cal", "event 2026-03-12 \"New\"\nevent @a 2026-03-12 \"A\"\nevent 2026-03-12 \"B\"")
        .is_on("03-12", "B");
    driver
        .keys("k")
        .save("2026-03.cal", "event @a 2026-03-20 \"Moved\"\nevent 2026-03-12 9:00 \"B\"")
        .is_on("03-20", "Moved")
        .shows("! 1 problem");
    driver.keys("!").shows("2026-03.cal:2").shows("help: write `09:00`").keys("<Enter>");
    assert!(
        matches!(driver.app.effects.last(), Some(Effect::OpenEditor { path, line: 2 }) if path.ends_with("2026-03.cal"))
    );
    std::fs::remove_dir_all(driver.directories[0].path()).unwrap();
    driver.app.reload();
    driver.keys("<Esc>").shows("Moved").shows("! 2 problems");
}

#[test]
fn the_date_rolls_over_at_midnight_and_after_sleep() {
    let mut driver = Driver::new("event every day 12:00 \"Lunch\"\ntodo 2026-03-11 \"Call\"");
    driver
        .at("2026-03-11T23:59")
        .lacks("overdue")
        .at("2026-03-12T00:00")
        .shows("Today · Thursday 12 March")
        .shows("overdue")
        .is_on("03-12", "Lunch");
    driver.at("2026-03-20T08:00").shows("Today · Friday 20 March").is_on("03-20", "Lunch");
}

#[test]
fn an_alarm_is_snoozed_or_dismissed() {
    let mut driver = Driver::new("event 2026-03-11 11:00 1h \"Review\" !10m");
    driver
        .at("2026-03-11T10:49")
        .lacks("Alarm")
        .at("2026-03-11T10:50")
        .shows("Alarm: Review")
        .keys("s")
        .lacks("Alarm");
    driver.at("2026-03-11T10:55").shows("Alarm: Review").keys("<Esc>").at("2026-03-11T11:30").lacks("Alarm");
    assert_eq!(driver.app.effects.iter().filter(|effect| matches!(effect, Effect::Announce(_))).count(), 2);
}

#[test]
fn a_filter_may_be_plain_words_and_tags() {
    let text = "event 2026-03-11 \"Café run\" { tag: Sport }\nevent 2026-03-11 \"Sport news\" { location: \"Cafe\" }\n\
        event 2026-03-11 \"Budget\" { tag: sports }";
    for (typed, shown) in [
        ("cafe", [true, true, false]),
        ("#sport", [true, false, false]),
        ("run #sport", [true, false, false]),
        ("news café", [false, true, false]),
        ("budget || news", [false, true, true]),
        ("location", [false, true, false]),
        ("!#sport && tag", [false, false, true]),
    ] {
        let screen = Driver::new(text).keys(&format!("f{typed}<Enter>")).screen();
        assert_eq!(
            ["Café run", "Sport news", "Budget"].map(|title| screen.contains(title)),
            shown,
            "{typed}"
        );
    }
}

#[test]
fn a_crowded_month_cell_keeps_the_one_offs() {
    let routine: String = (1..=6).map(|hour| format!("event every day 0{hour}:00 \"R{hour}\"\n")).collect();
    let text = format!("{routine}event 2026-03-25 20:00 \"Gala\"\nevent every year 03-26 21:00 \"Toast\"");
    Driver::new(&text).keys("3").shows("Gala").shows("Toast").shows("more");
}
