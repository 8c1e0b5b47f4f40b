//! Adding, editing, undoing, importing and exporting, checked against the text of the files.

use super::Driver;

const TEA: &str = "event 2026-03-11 15:00 1h \"Tea\" ; green\n";
const GYM: &str = "event @gym every Wednesday 18:00 1h \"Gym\" { recurs.from: 2026-03-04 }\n";

/// The calendar's text after the keys. It also checks that undo restores the text and redo repeats the
/// change.
#[track_caller]
fn after(text: &str, keys: &str) -> String {
    let mut driver = Driver::new(text);
    let changed = driver.keys(keys).text(0);
    assert!(driver.app.problems.is_empty() && driver.app.dialogs.is_empty(), "{}", driver.screen());
    assert_eq!(driver.keys(&"u".repeat(9)).text(0), text);
    assert_eq!(driver.keys(&"<Ctrl-r>".repeat(9)).text(0), changed);
    changed
}

#[test]
fn quick_add_uses_the_selected_day_names_clashes_and_selects_the_entry() {
    let mut driver = Driver::new(TEA);
    driver
        .keys("aCall 3:30pm")
        .shows("clashes with Tea (15:00–16:00)")
        .keys("<Esc>laCall 9am<Enter>")
        .is_on("03-12", "Call")
        .shows("2026-03.cal:2");
    driver.keys("atodo Someday<Enter>").shows("No date").keys("aSweep friday<Enter>");
    assert!(driver.text(0).ends_with("todo \"Someday\"\ntodo 2026-03-13 \"Sweep\"\n"));
}

#[test]
fn a_one_off_is_moved_nudged_copied_and_deleted() {
    assert_eq!(after(TEA, "mfri<Enter>"), TEA.replace("03-11", "03-13"));
    assert_eq!(after(TEA, "m+90m<Enter>"), TEA.replace("15:00", "16:30"));
    assert_eq!(after(TEA, "mapr 1 9-11<Enter>"), "event 2026-04-01 09:00 2h \"Tea\" ; green\n");
    assert_eq!(after(TEA, "mall day<Enter>"), TEA.replace("15:00 1h ", ""));
    assert_eq!(after(TEA, "LLHJJK"), TEA.replace("03-11 15:00", "03-12 15:15"));
    assert_eq!(after(TEA, "y+1w<Enter>"), format!("{TEA}event 2026-03-18 15:00 1h \"Tea\"\n"));
    assert_eq!(after(TEA, "d"), "");
}

#[test]
fn times_are_said_on_the_viewers_clock_and_written_on_the_entrys() {
    let call = "event 2026-03-11 09:00 1h \"Call\" { tz: America/New_York }\n";
    assert_eq!(after(call, "mtomorrow 3am<Enter>"), call.replace("09:00", "22:00"));
}

#[test]
fn changing_a_series_asks_how_much() {
    assert_eq!(after(GYM, "d<Enter>"), format!("{GYM}override @gym 2026-03-11 {{ cancelled: true }}\n"));
    assert_eq!(after(GYM, "d<Enter>d"), GYM);
    assert_eq!(after(GYM, "df"), GYM.replace(" }", ", recurs.until: 2026-03-10 }"));
    assert_eq!(after(GYM, "da"), "");
    assert_eq!(after(GYM, "d<Esc>"), GYM);
    assert_eq!(
        after(GYM, "J<Enter>JL"),
        format!("{GYM}override @gym 2026-03-11 {{ start: 18:30, date: 2026-03-12 }}\n")
    );
    assert_eq!(after(GYM, "mfri 7am<Enter>a"), GYM.replace("Wednesday 18:00", "Friday 07:00"));
    assert!(
        after(GYM, "LfL")
            .ends_with("event @gym-2 every Friday 18:00 1h \"Gym\" { recurs.from: 2026-03-11 }\n")
    );
}

#[test]
fn space_ticks_and_reopens_a_todo_or_one_occurrence_of_it() {
    assert_eq!(after("todo \"A\"\ntodo \"B\"\n", "4  j "), "todo \"A\"\ntodo \"B\" { done: true }\n");
    let bins = "todo @bins every Thursday \"Bins\" { recurs.from: 2026-03-12 }\n";
    assert_eq!(after(bins, "n "), format!("{bins}override @bins 2026-03-12 {{ done: true }}\n"));
}

#[test]
fn a_step_from_a_changed_occurrence_moves_the_series_by_that_step() {
    let calendar = |day: &str, time: &str, changed: &str| {
        format!("event @a every {day} {time} 1h \"A\"\noverride @a {changed}\n")
    };
    let late = calendar("Thursday", "09:00", "2026-03-12 { start: 18:00 }");
    assert_eq!(after(&late, "nm+1h<Enter>a"), calendar("Thursday", "10:00", "2026-03-12 { start: 19:00 }"));
    assert_eq!(after(&late, "nJa"), calendar("Thursday", "09:15", "2026-03-12 { start: 18:15 }"));
    assert_eq!(after(&late, "nm13:00<Enter>a"), "event @a every Thursday 13:00 1h \"A\"\n");
    let moved = calendar("Thursday", "09:00", "2026-03-12 { date: 2026-03-13 }");
    assert_eq!(after(&moved, "nLa"), calendar("Friday", "09:00", "2026-03-13 { date: 2026-03-14 }"));
    assert_eq!(after(&moved, "nHa"), calendar("Wednesday", "09:00", "2026-03-11 { date: 2026-03-12 }"));
}

#[test]
fn a_nudge_goes_over_the_repeated_hour() {
    assert_eq!(
        after("event 2026-10-25 02:30 \"A\"\n", "g2026-10-25<Enter>JJ"),
        "event 2026-10-25 03:00 \"A\"\n"
    );
}

#[test]
fn the_form_writes_only_the_fields_that_were_changed() {
    let keys = "e time<Tab><Ctrl-u>fri 4-5:30pm<Tab><Tab>Garden<Tab>a b<Tab>5m<Tab>one<Ctrl-j>two";
    let line = "event 2026-03-13 16:00 1h30m \"Tea time\" !5m { location: \"Garden\", tags: [a, b], description: \"one\\ntwo\" }";
    Driver::new(TEA).keys(keys).shows("2026-03.cal:1 ← event 2026-03-13 16:00 1h30m \"Tea time\"");
    assert_eq!(after(TEA, &format!("{keys}<Enter>")), format!("{line} ; green\n"));
    assert_eq!(after(TEA, "e<Enter>"), TEA);
    Driver::new("event every Thursday 20:00 \"Call\" { tz: America/New_York }")
        .keys("ne")
        .shows("days of America/New_York");
    assert_eq!(
        after(TEA, "e<Tab><Tab>weekly, 3 times<Enter>"),
        "event 2026-03-11 15:00 1h \"Tea\" { recurs: { freq: weekly, day: Wednesday, count: 3 } } ; green\n"
    );
    assert_eq!(
        after(GYM, "e<Tab><Tab><Ctrl-u>every thu until jun 1<Enter>a"),
        GYM.replace("Wednesday", "Thursday").replace(" }", ", recurs.until: 2026-06-01 }")
    );
    assert_eq!(after(GYM, "e<Tab><Tab><Ctrl-u><Enter>a"), "event @gym 2026-03-11 18:00 1h \"Gym\"\n");
    assert_eq!(
        after("", "ASwim<Tab>7am<Tab>every fri<Enter>"),
        "event @swim every Friday 07:00 1h \"Swim\" { recurs.from: 2026-03-13 }\n"
    );
    Driver::new(TEA).keys("e<Tab>x<Enter>").shows("when: cannot read").shows("Edit event");
}

#[test]
fn the_prompt_and_the_form_choose_the_calendar() {
    let series = format!("{GYM}override @gym 2026-03-18 {{ cancelled: true }}\n");
    let mut driver = Driver::with(&[&[("a.cal", &series)], &[]], "");
    driver.keys("e<BackTab><Right><Enter>");
    assert_eq!(
        (driver.text(0), driver.text(1)),
        (String::new(), format!("override @gym 2026-03-18 {{ cancelled: true }}\n{GYM}"))
    );
    driver.keys("uaTea 3pm<Tab><Enter>");
    assert_eq!((driver.text(0), driver.text(1).as_str()), (series, "event 2026-03-11 15:00 1h \"Tea\"\n"));
}

#[test]
fn undo_leaves_outside_edits_alone() {
    let mut driver = Driver::new("");
    driver
        .keys("aTea<Enter>")
        .save("2026-03.cal", "; mine\nevent 2026-03-11 \"Tea\"\n")
        .keys("u")
        .shows("Undone: Added Tea");
    assert_eq!(driver.text(0), "; mine\n");
    driver
        .keys("<Ctrl-r>")
        .save("2026-03.cal", "event 2026-03-11 \"Green tea\"\n")
        .keys("u")
        .shows("Cannot undo");
    assert_eq!(driver.text(0), "event 2026-03-11 \"Green tea\"\n");
}

#[test]
fn a_failed_write_keeps_what_was_typed() {
    let mut driver = Driver::new(TEA);
    let file = driver.directories[0].path().join("2026-03.cal");
    let writable = file.metadata().unwrap().permissions();
    let mut locked = writable.clone();
    locked.set_readonly(true);
    std::fs::set_permissions(&file, locked).unwrap();
    driver.keys("aA long story<Enter>").shows("read-only").shows("add › A long story");
    std::fs::set_permissions(&file, writable).unwrap();
    driver.keys("<Enter>").is_on("03-11", "A long story");
}

#[test]
fn an_export_imports_into_another_calendar_and_is_undone_as_one() {
    let (mut from, mut to, folder) =
        (Driver::new(&format!("{TEA}{GYM}")), Driver::new(""), tempfile::tempdir().unwrap());
    from.keys(&format!("x{}/out.ics<Enter>", folder.path().display())).shows("2 items exported");
    to.keys(&format!("i{}/o<Tab><Enter>", folder.path().display())).shows("2 added").shows("Gym");
    assert_eq!(to.keys("u").text(0), "");
}

#[test]
fn an_import_that_is_undone_can_be_made_again_but_a_deleted_entry_stays_deleted() {
    let (mut driver, folder) = (Driver::new(""), tempfile::tempdir().unwrap());
    driver.app.settings.state_directory = Some(folder.path().join("state"));
    let file = folder.path().join("in.ics");
    std::fs::write(&file, "BEGIN:VEVENT\nUID:a\nDTSTART:20260311\nSUMMARY:Fair\nEND:VEVENT\n").unwrap();
    let import = format!("i{}<Enter>", file.display());
    driver.keys(&import).shows("1 added").keys("u").keys(&import).shows("1 added");
    driver.save("2026-03.cal", "").keys(&import).shows("you have deleted it");
}

#[test]
fn a_series_of_listed_dates_moves_back_without_leaving_its_start_behind() {
    let series = |first: u32, second: u32| {
        format!("event @a 2026-03-{first} \"A\" {{ recurs.also: [2026-03-{first}, 2026-03-{second}] }}\n")
    };
    assert_eq!(after(&series(12, 20), "nHa"), series(11, 19));
}
