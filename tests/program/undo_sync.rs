//! Undoing what a sync has downloaded, and edits that it has uploaded.

use crate::dav_mock::CALENDAR;
use crate::sync_faults::synced;

#[test]
fn a_first_download_is_undone_only_with_consent_to_the_deletions() {
    let (sandbox, server) = synced();
    let words = ["Sync added 2", "would delete 2 items on the server", "--yes"];
    sandbox.configured(&["undo"]).expect(1, &words);
    sandbox.configured(&["undo", "--dry-run"]).expect(0, &words[1..]);
    sandbox.agrees_with(&server, &["A", "B", "Lunch"]);

    sandbox.configured(&["undo", "--yes"]).expect(0, &["the next sync takes this to the server"]);
    sandbox.agrees_with(&server, &["Lunch"]);
    sandbox.configured(&["undo", "--redo"]).expect(0, &[]);
    sandbox.agrees_with(&server, &["A", "B", "Lunch"]);
}

#[test]
fn a_downloaded_change_is_undone_on_both_sides() {
    let (sandbox, server) = synced();
    server.with(|account| account.replace(&format!("{CALENDAR}A.ics"), "SUMMARY:A", "SUMMARY:Z"));
    sandbox.agrees_with(&server, &["B", "Lunch", "Z"]);
    sandbox.configured(&["undo"]).expect(1, &["Sync changed", "would overwrite 1 item on the server"]);
    sandbox.configured(&["undo", "--yes"]).expect(0, &[]);
    sandbox.agrees_with(&server, &["A", "B", "Lunch"]);
}

#[test]
fn an_upload_is_no_step_and_a_skipped_download_stays() {
    let (sandbox, server) = synced();
    sandbox.ok(&["add", "Run"]);
    sandbox.agrees_with(&server, &["A", "B", "Lunch", "Run"]);
    sandbox.configured(&["undo", "--list"]).prints("Added Run (next to undo)");
    server.add("C", 5);
    sandbox.syncs(0, &[]);
    sandbox.configured(&["undo", "--skip"]).prints("skipped: Sync added \"C\"");
    sandbox.configured(&["undo"]).prints("undone: Added Run");
    sandbox.agrees_with(&server, &["A", "B", "C", "Lunch"]);
}
