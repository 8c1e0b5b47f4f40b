//! The header and the dialog for each state of sync, and edits that meet a download.

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::Driver;
use crate::sync::{
    ConflictingValue, HeldWrite, ObjectConflict, ObjectLabel, ObjectNote, RemoteError, Side, SyncError,
    SyncProgress, SyncReport, Transfer, WriteKind,
};
use crate::testing::day;
use crate::tui::app::Effect;
use crate::tui::sync_status::SyncStatus;
use crate::workspace::{
    Answer, Credentials, Decision, FinishedSync, SyncConfig, SyncEvent, SyncItem, SyncRequest,
};

const FILE: &str = "2026-03.cal";
const TEA: &str = "event 2026-03-11 15:00 1h \"Tea\" { location: \"Home\" }\n";

impl Driver {
    fn connected() -> Self {
        let mut driver = Self::new(TEA);
        let url = crate::caldav::Url::parse("http://127.0.0.1/calendar/").unwrap();
        driver.app.workspace.members[0].sync = Some(SyncConfig::new(url, Credentials::None));
        driver.app.sync = SyncStatus::new(&driver.app.workspace);
        driver
    }

    fn reports(&mut self, report: SyncReport) -> &mut Self {
        self.finishes(report, Vec::new())
    }

    fn finishes(&mut self, report: SyncReport, carried_out: Vec<Decision>) -> &mut Self {
        let files = self.app.workspace.members[0].store.calendar().clone();
        let finished = FinishedSync { report, carried_out, files, retry_after: None };
        self.app.handle_sync_event(0, SyncEvent::Finished(Box::new(finished)));
        self
    }

    fn downloads(&mut self, old: &str, new: &str) -> &mut Self {
        let text = self.text(0);
        assert!(text.contains(old), "{old:?} is not in {text:?}");
        self.save(FILE, &text.replace(old, new)).reports(SyncReport::default())
    }

    fn decisions(&self) -> Vec<Decision> {
        let decision = |effect: &Effect| match effect {
            Effect::Sync(_, SyncRequest::Decide(decision)) => Some((**decision).clone()),
            _ => None,
        };
        self.app.effects.iter().filter_map(decision).collect()
    }
}

fn label(title: &str) -> ObjectLabel {
    ObjectLabel {
        uid: title.to_owned(),
        entry_uid: None,
        title: title.to_owned(),
        date: Some(day("2026-03-11")),
    }
}

fn conflict(server: &str) -> SyncReport {
    let value = ConflictingValue {
        what: "`location`".into(),
        local: Some("Home".into()),
        server: Some(server.into()),
    };
    let conflicts = vec![ObjectConflict { object: label("Tea"), values: vec![value] }];
    SyncReport { conflicts, ..SyncReport::default() }
}

fn held() -> SyncReport {
    let people = vec!["ada@example.org".to_owned(), "bo@example.org".to_owned()];
    let held_writes = vec![HeldWrite { object: label("Tea"), action: WriteKind::Change, people }];
    SyncReport { held_writes, ..SyncReport::default() }
}

fn deletions() -> SyncReport {
    let deletion =
        |n| Transfer { object: label(&format!("Run {n}")), to: Side::Local, action: WriteKind::Delete };
    SyncReport { held_deletions: (1..=12).map(deletion).collect(), ..SyncReport::default() }
}

fn offline() -> SyncReport {
    SyncReport::failed(RemoteError::Offline("cannot connect to the server".into()).into())
}

fn brought_back() -> SyncReport {
    let text = "you deleted it, but it was changed on the server, so it is back".to_owned();
    SyncReport {
        transfers: vec![Transfer { object: label("Green tea"), to: Side::Local, action: WriteKind::Add }],
        notes: vec![ObjectNote { object: Some(label("Green tea")), text }],
        ..SyncReport::default()
    }
}

#[test]
fn every_state_in_the_header_and_the_dialog() {
    let failures = vec![ObjectNote { object: Some(label("Tea")), text: "the server refused it".into() }];
    let states = [
        ("synced", SyncReport::default()),
        ("offline", offline()),
        ("conflict", conflict("Café")),
        ("held", held()),
        ("deletions", deletions()),
        ("failure", SyncReport { failures, ..SyncReport::default() }),
        ("error", SyncReport::failed(SyncError::Busy)),
        ("note", brought_back()),
    ];
    for (name, report) in states {
        let mut driver = Driver { size: (80, 4), ..Driver::connected() };
        let mut screens = vec![driver.reports(report).screen()];
        driver.keys("S");
        for size in [(80, 16), (40, 12)] {
            driver.size = size;
            screens.push(driver.screen());
        }
        insta::assert_snapshot!(name, screens.join("\n"));
        for size in (1..12).flat_map(|width| (1..9).map(move |height| (width, height))) {
            driver.size = size;
            driver.keys("]");
        }
    }
}

#[test]
fn a_long_run_shows_progress() {
    let mut driver = Driver::connected();
    driver.app.handle_sync_event(0, SyncEvent::Started);
    driver.shows("syncing…");
    driver.app.handle_sync_event(0, SyncEvent::Progress(SyncProgress::Downloading { done: 5, total: 90 }));
    driver.shows("syncing ↓ 5/90").reports(SyncReport::default()).shows("synced 10:00").keys("r");
    assert!(matches!(driver.app.effects.last(), Some(Effect::Sync(0, SyncRequest::Now))));
}

#[test]
fn without_sync_nothing_shows_and_configured_keys_win() {
    Driver::new(TEA).lacks("sync").keys("r").shows("No calendar is connected");
    Driver::with(&[&[]], "keys.add = \"r\"").keys("r").shows("add ›");
}

#[test]
fn an_answer_is_for_what_was_shown() {
    let mut driver = Driver::connected();
    driver.reports(conflict("Café")).keys("S").reports(conflict("Park")).shows("outdated").keys("t");
    assert_eq!(driver.decisions(), []);
    driver.keys("j").shows("Park").keys("stt");
    let item = SyncItem::Conflict(conflict("Park").conflicts.remove(0));
    assert_eq!(driver.decisions(), [Decision { item, answer: Answer::TakeServers }]);
}

#[test]
fn news_takes_no_keys_and_outlasts_being_offline() {
    let mut driver = Driver::connected();
    driver.keys("aLu").reports(held()).keys("s").shows("add › Lus").keys("<Esc>").reports(offline());
    driver.shows("1 held").shows("S sync status");
    let header = driver.screen();
    let column = header.chars().position(|c| c == '⇅').unwrap().try_into().unwrap();
    let kind = MouseEventKind::Down(MouseButton::Left);
    driver.send(&Event::Mouse(MouseEvent { kind, column, row: 0, modifiers: KeyModifiers::NONE }));
    driver.shows("bo@example.org");
}

#[test]
fn a_note_is_marked_until_it_is_seen() {
    let mut driver = Driver::connected();
    driver.reports(brought_back()).keys("j").reports(SyncReport::default()).shows("1 note");
    assert_eq!(driver.app.unseen_sync_notes().len(), 1);
    driver.keys("S").shows("so it is").keys("<Esc>").lacks("1 note");
}

#[test]
fn an_unsent_change_is_mentioned_at_the_end() {
    let mut driver = Driver::connected();
    assert_eq!(driver.app.unsent_remark(), None);
    assert!(driver.keys("J").reports(offline()).app.unsent_remark().is_some());
    assert_eq!(driver.reports(SyncReport::default()).app.unsent_remark(), None);
}

#[test]
fn undo_keeps_what_was_downloaded() {
    let run = "event 2026-03-12 \"Run\"\n";
    let mut driver = Driver::connected();
    driver.keys("J").downloads("}\n", &format!("}}\n{run}")).keys("u");
    assert_eq!(driver.text(0), format!("{TEA}{run}"));
    driver.keys("J").downloads("Home", "Café").keys("u").shows("Undone");
    assert_eq!(driver.text(0), format!("{}{run}", TEA.replace("Home", "Café")));
    driver.keys("<Ctrl-r>").downloads("15:15", "18:00");
    let downloaded = driver.text(0);
    assert_eq!(driver.keys("u").shows("Cannot undo").text(0), downloaded);
}

fn line(title: &str, origin: &str) -> String {
    format!("event 2026-03-11 15:00 1h \"{title}\" {{ origin: \"{origin}\" }}\n")
}

#[test]
fn undo_does_not_double_what_sync_has_brought_back() {
    for keys in ["d", "du<Ctrl-r>"] {
        let mut driver = Driver::new(TEA);
        let back = line("Green tea", &driver.app.selected().unwrap().entry_ref.uid().to_string());
        assert_eq!(driver.keys(keys).save(FILE, &back).keys("u").shows("undone already").text(0), back);

        let back = line("Green tea", "a");
        let mut driver = Driver::new(&line("Tea", "a"));
        assert_eq!(driver.keys(keys).save(FILE, &back).keys("u").shows("undone already").text(0), back);
    }
}

#[test]
fn undo_restores_what_has_not_come_back() {
    for other in [line("Tea", "b"), TEA.replace("Tea", "Walk")] {
        let mut driver = Driver::new(&(line("Tea", "a") + &other));
        driver.keys("dd").save(FILE, &line("Tea", "a")).keys("uu");
        let text = driver.text(0);
        assert!(text.contains(&other) && text.lines().count() == 2, "{text}");
    }
}

#[test]
fn a_form_does_not_write_over_a_download_unasked() {
    let mut driver = Driver::connected();
    driver.keys("es").downloads("Home", "Café").shows("Café").keys("<Enter>");
    assert_eq!(driver.text(0), TEA.replace("Home", "Café").replace("Tea", "Teas"));
    driver.keys("e<Tab><Tab><Tab>s").downloads("Café", "Park").keys("<Enter>").shows("is now “Park”");
    assert!(driver.text(0).contains("Park"));
    assert!(driver.keys("<Enter>").text(0).contains("Cafés"));
}

#[test]
fn an_edit_is_not_written_if_its_entry_has_just_changed() {
    let mut driver = Driver::connected();
    let longer = TEA.replace("1h", "2h");
    std::fs::write(driver.directories[0].path().join(FILE), &longer).unwrap();
    assert_eq!(driver.keys("d").shows("Not written").text(0), longer);
}

#[test]
fn a_form_and_a_prompt_follow_an_entry_that_a_download_changes() {
    for text in [TEA.to_owned(), line("Tea", "a")] {
        let mut driver = Driver::new(&text);
        driver.keys("es").downloads("15:00", "17:00").keys("<Enter>");
        assert_eq!(driver.text(0), text.replace("15:00", "17:00").replace("Tea", "Teas"));
        driver.keys("m18:00").downloads("Teas", "Coffee").keys("<Enter>");
        assert_eq!(driver.text(0), text.replace("15:00", "18:00").replace("Tea", "Coffee"));
    }
}

#[test]
fn a_form_does_not_follow_to_another_object() {
    let run = line("Run", "b");
    assert_eq!(Driver::new(TEA).keys("es").save(FILE, &run).keys("<Enter>").shows("no longer").text(0), run);
}

#[test]
fn the_selection_follows_a_download_and_a_late_key_spares_the_neighbour() {
    let run = "event 2026-03-11 16:00 1h \"Run\"\n";
    let mut driver = Driver::new(&format!("{TEA}{run}"));
    driver.downloads("15:00", "17:00").is_on("03-11", "Tea");
    assert_eq!(driver.save(FILE, run).keys("d").shows("Nothing deleted").text(0), run);
    driver.keys("d").shows("Deleted Run");
}

#[test]
fn a_second_press_skips_a_refused_undo() {
    let mut driver = Driver::new(TEA);
    driver.keys("aRun 18:00<Enter>kJ").downloads("15:15", "12:00");
    driver.keys("u").shows("changed since · u again skips").keys("ju").shows("again skips");
    driver.keys("u").shows("Skipped: Moved Tea").keys("u").shows("Undone: Added Run");
    assert_eq!(driver.text(0), TEA.replace("15:00", "12:00"));
}

#[test]
fn opening_the_dialog_checks_what_is_open() {
    let mut driver = Driver::connected();
    assert!(driver.keys("SS").app.effects.is_empty());
    driver.reports(conflict("Café")).keys("S");
    assert!(matches!(driver.app.effects[..], [Effect::Sync(0, SyncRequest::Now)]));
}

#[test]
fn a_lock_held_elsewhere_is_no_failure_and_settles_nothing() {
    let busy = SyncError::Local(Box::new(crate::store::StoreError::Busy { path: "state".into() }));
    let mut driver = Driver::connected();
    driver.reports(conflict("Café")).reports(SyncReport::failed(busy)).lacks("failed").shows("1 conflict");
}

#[test]
fn the_dialog_says_what_an_answer_has_done() {
    for (report, keys, result) in [
        (conflict("Café"), "Sm", "Your version has won"),
        (conflict("Café"), "St", "The server's version has won"),
        (held(), "Ss", "It is sent"),
        (deletions(), "Sd", "Copies are kept for 30 days"),
    ] {
        let mut driver = Driver::connected();
        let decisions = driver.reports(report).keys(keys).decisions();
        driver.finishes(SyncReport::default(), decisions).shows(result);
    }
    let mut driver = Driver::connected();
    driver.reports(conflict("Café")).keys("Sm").reports(SyncReport::default()).lacks("has won");
}

#[test]
fn held_deletions_are_listed_by_date_with_a_way_to_keep_them() {
    let mut report = deletions();
    report.held_deletions[11].object.date = Some(day("2026-01-01"));
    let screen = Driver::connected().reports(report).keys("S").shows("To keep them").screen();
    assert!(screen.find("Run 12").unwrap() < screen.find("Run 2").unwrap());
}

#[test]
fn a_last_sync_is_for_changes_that_can_get_through() {
    let mut driver = Driver::connected();
    assert!(driver.app.members_worth_a_last_sync().is_empty());
    assert_eq!(driver.keys("J").app.members_worth_a_last_sync(), [0]);
    assert!(driver.reports(offline()).app.members_worth_a_last_sync().is_empty());
}

#[test]
fn being_offline_from_the_start_is_mentioned_at_the_end() {
    let mut driver = Driver::connected();
    assert!(driver.reports(offline()).app.unsent_remark().is_some());
    assert_eq!(driver.reports(SyncReport::default()).reports(offline()).app.unsent_remark(), None);
}
