//! Undo across restarts, other views and syncs.

use super::Driver;
use crate::edit::{Intent, NewEntry};
use crate::store::{Download, History, NewStep, StepKind, Store};
use crate::testing::{wall, zurich};
use crate::tui::Keymap;
use crate::tui::app::App;
use crate::tui::theme::Theme;
use crate::workspace::Workspace;

const TEA: &str = "event 2026-03-11 15:00 1h \"Tea\"\n";
const RUN: &str = "event 2026-03-12 \"Run\"\n";

impl Driver {
    /// Two calendars, of which the first has Tea. The third directory is the state's.
    fn with_state() -> Self {
        let mut driver = Self::with(&[&[("2026-03.cal", TEA)], &[]], "");
        driver.directories.push(tempfile::tempdir().unwrap());
        driver.app.settings.state_directory = Some(driver.directories[2].path().to_owned());
        driver.restart("2026-03-11T10:00");
        driver
    }

    /// Starts a new app on the same files, and returns the old one.
    fn restart(&mut self, time: &str) -> App {
        let settings = self.app.settings.clone();
        let paths: Vec<_> = self.app.workspace.stores().map(|store| store.path().to_owned()).collect();
        let (workspace, keymap) =
            (Workspace::open(&paths, &settings).unwrap(), Keymap::new(&settings.config).unwrap());
        let app = App::new(workspace, settings, keymap, Theme::new(true), zurich().instant(wall(time)));
        std::mem::replace(&mut self.app, app)
    }

    /// Adds Run and records that, as a sync in another process would.
    fn syncs_run(&mut self, is_background: bool) -> &mut Self {
        let (add, mut step) = (Intent::Add(NewEntry::Typed(RUN.trim().to_owned())), NewStep::default());
        Store::open(self.directories[0].path())
            .unwrap()
            .commit_step(&mut step, |calendar| add.plan(calendar))
            .unwrap();
        let kind = StepKind::Sync(Download { added: 1, changed: 0, deleted: 0, is_background });
        History::new(Some(self.directories[2].path())).record(
            step,
            "Sync added Run".to_owned(),
            kind,
            self.app.now,
        );
        self.app.reload();
        self
    }
}

#[test]
fn undo_and_redo_outlive_the_program_and_say_when_the_step_was_made() {
    let mut driver = Driver::with_state();
    driver.keys("Jd").restart("2026-03-12T08:00");
    driver.keys("u").shows("Undone (yesterday 10:00): Deleted Tea").is_on("03-11", "Tea");
    assert_eq!(driver.keys("u").text(0), TEA);
    driver.restart("2026-03-14T08:00");
    driver.keys("<Ctrl-r>").shows("Redone (2026-03-11 10:00): Moved Tea");
    assert_eq!(driver.text(0), TEA.replace("15:00", "15:15"));
}

#[test]
fn two_views_share_one_history() {
    let mut driver = Driver::with_state();
    let first = driver.keys("d").restart("2026-03-11T10:05");
    assert_eq!(driver.keys("u").text(0), TEA);
    driver.app = first;
    assert_eq!(driver.keys("u").shows("Nothing to undo").text(0), TEA);
    assert_eq!(driver.keys("<Ctrl-r>").text(0), "");
}

#[test]
fn a_move_between_calendars_is_undone_whole_or_not_at_all() {
    let mut driver = Driver::with_state();
    driver.keys("es<BackTab><Right><Enter>").restart("2026-03-11T11:00");
    let (file, moved) = (driver.directories[1].path().join("2026-03.cal"), driver.text(1));
    std::fs::write(&file, moved.replace("1h", "2h")).unwrap();
    assert_eq!(driver.keys("u").shows("Cannot undo").text(0), "");

    // Git has restored the first calendar, with the old title.
    std::fs::write(&file, moved).unwrap();
    driver.save("2026-03.cal", TEA).keys("u").shows("Undone");
    assert_eq!((driver.text(0), driver.text(1)), (TEA.to_owned(), String::new()));
}

#[test]
fn a_move_waits_until_both_calendars_are_open() {
    let mut driver = Driver::with_state();
    driver.keys("e<BackTab><Right><Enter>").app.workspace.members.remove(0);
    driver.restart("2026-03-11T11:00");
    assert_eq!(driver.keys("u").shows("which is not open").text(1), TEA);
}

#[test]
fn no_sync_comes_between_an_edit_and_its_undo_or_redo() {
    for is_background in [true, false] {
        let mut driver = Driver::with_state();
        assert_eq!(driver.keys("J").syncs_run(is_background).keys("u").text(0), [TEA, RUN].concat());
        driver.syncs_run(is_background).keys("<Ctrl-r>").shows("Redone: Moved Tea");
    }
    let mut driver = Driver::with_state();
    driver.keys("J").restart("2026-03-11T11:00");
    assert_eq!(driver.syncs_run(true).keys("u").text(0), [TEA, RUN].concat());
}

#[test]
fn a_sync_is_undone_only_by_another_key_after_a_question() {
    let mut driver = Driver::with_state();
    driver.syncs_run(true).keys("uuu").shows("would delete 1 item on the server");
    assert_eq!(driver.keys("<Esc>y<Esc>").text(0), [TEA, RUN].concat());
    assert_eq!(driver.keys("uy").shows("Undone (today 10:00): Sync added Run").text(0), TEA);
    assert_eq!(
        driver.keys("<Ctrl-r>us").shows("Skipped").keys("u").shows("Nothing to undo").text(0),
        [TEA, RUN].concat()
    );
}

#[test]
fn a_step_that_git_has_undone_writes_nothing_and_gives_way_to_the_next() {
    let mut driver = Driver::new(TEA);
    assert_eq!(driver.keys("mapr 1<Enter>").save("2026-03.cal", TEA).keys("u").text(0), TEA);
    driver.keys("J").save("2026-03.cal", TEA).keys("u").shows("“Moved Tea” is undone already");
    assert_eq!(driver.keys("u").shows("Nothing to undo").text(0), TEA);
}

#[test]
fn several_steps_that_git_has_undone_at_once_double_nothing() {
    for keys in ["JJJ", "JJd", "Jes<Enter>d"] {
        let mut driver = Driver::new(TEA);
        driver.keys(keys).save("2026-03.cal", TEA);
        for _ in 0..3 {
            assert_eq!(driver.keys("u").shows("undone already").text(0), TEA, "{keys}");
        }
    }
}

#[test]
fn an_edited_twin_comes_back_beside_the_other() {
    let mut driver = Driver::new(&TEA.repeat(2));
    driver.keys("Jd").save("2026-03.cal", &[TEA, RUN].concat()).keys("uu");
    assert_eq!(driver.text(0), [TEA, TEA, RUN].concat());
}
