//! The `sync` command's options and output, and what it keeps on disk.

use std::path::{Path, PathBuf};

use crate::dav_mock::CALENDAR;
use crate::sandbox::{Sandbox, items};
use crate::sync_faults::{LUNCH, retype, synced, unsynced};

/// The files below the sandbox whose path has the text.
fn files_named(sandbox: &Sandbox, text: &str) -> Vec<PathBuf> {
    fn below(folder: &Path) -> Vec<PathBuf> {
        let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        paths.flat_map(|path| if path.is_dir() { below(&path) } else { vec![path] }).collect()
    }
    let mut files = below(&sandbox.path(""));
    files.retain(|path| path.to_string_lossy().contains(text));
    files
}

#[test]
fn a_dry_run_says_what_would_happen_and_writes_nothing() {
    let (sandbox, server) = unsynced();
    server.add("A", 2);
    let before = files_named(&sandbox, "");
    sandbox.configured(&["sync", "--dry-run"]).prints("(dry run): 1 added here; 1 added on the server");
    assert_eq!((files_named(&sandbox, ""), server.titles()), (before, vec!["A".to_owned()]));
}

#[test]
fn without_a_connected_calendar_it_names_connect() {
    items(LUNCH).run(&["sync"]).expect(1, &["`sundial-tui connect SERVER`"]);
}

#[test]
fn conflicts_are_in_the_json_and_are_settled_one_at_a_time() {
    let (sandbox, server) = synced();
    for title in ["A", "B"] {
        let text =
            sandbox.text("2026-03.cal").replacen(&format!("\"{title}\" "), &format!("\"My {title}\" "), 1);
        sandbox.put("cal/2026-03.cal", text);
        let path = format!("{CALENDAR}{title}.ics");
        server.with(|account| {
            account.replace(&path, &format!("SUMMARY:{title}"), &format!("SUMMARY:Their {title}"))
        });
    }
    let output = sandbox.configured(&["sync", "--json"]).expect(1, &[]);
    let json: serde_json::Value = serde_json::from_str(&output.out).unwrap();
    let conflict = &json[0]["conflicts"][0];
    let expected = serde_json::json!([{ "what": "`title`", "local": "\"My A\"", "server": "\"Their A\"" }]);
    assert_eq!((&conflict["values"], &json[0]["settled"]), (&expected, &false.into()));

    let target = &conflict["entry"]["uid"].as_str().unwrap()[..8];
    sandbox.configured(&["sync", "--prefer", "local", target]).expect(1, &["My B", "Their B"]);
    sandbox.configured(&["sync", "--prefer", "server"]).expect(0, &["is kept for 30 days"]);
    sandbox.agrees_with(&server, &["Lunch", "My A", "Their B"]);
}

#[test]
fn what_is_deleted_on_either_side_can_be_got_back() {
    let (sandbox, server) = synced();
    let line = sandbox.text("2026-03.cal").lines().next().unwrap().to_owned() + "\n";
    retype(&sandbox, LUNCH, "");
    server.with(|account| account.delete(&format!("{CALENDAR}A.ics")));
    sandbox.agrees_with(&server, &["B"]);

    let ([ours], [theirs]) = (&files_named(&sandbox, "A_")[..], &files_named(&sandbox, "Lunch_")[..]) else {
        panic!("not kept")
    };
    assert_eq!(std::fs::read_to_string(ours).unwrap(), line);
    sandbox.put("cal/items.cal", line);
    sandbox.ok(&["import", "--force", theirs.to_str().unwrap()]);
    sandbox.agrees_with(&server, &["A", "B", "Lunch"]);
}

#[test]
fn kept_copies_go_after_thirty_days() {
    let (sandbox, server) = synced();
    retype(&sandbox, "Here", "There");
    sandbox.agrees_with(&server, &["A", "B", "Lunch"]);
    let day = files_named(&sandbox, "Lunch_")[0].parent().unwrap().to_owned();
    let today: chrono::NaiveDate = day.file_name().unwrap().to_str().unwrap().parse().unwrap();
    for (age, remains) in [(30, true), (31, false)] {
        let old = day.with_file_name((today - chrono::Days::new(age)).to_string());
        std::fs::create_dir(&old).unwrap();
        sandbox.syncs(0, &[]);
        assert_eq!(old.exists(), remains);
    }
}

#[test]
fn damaged_records_delete_and_double_nothing() {
    let damages: [fn(&str) -> String; 3] =
        [|_| String::new(), |text| text[..text.len() - 9].to_owned(), |text| text.replacen("\n[", "\n?", 1)];
    for damage in damages {
        let (sandbox, server) = synced();
        let records = files_named(&sandbox, "records").remove(0);
        std::fs::write(&records, damage(&std::fs::read_to_string(&records).unwrap())).unwrap();
        server.add("C", 5);
        sandbox.agrees_with(&server, &["A", "B", "C", "Lunch"]);
    }
}

#[test]
fn a_target_limits_what_is_allowed() {
    let (sandbox, server) = synced();
    for path in ["A.ics", "B.ics"] {
        server.with(|account| account.delete(&format!("{CALENDAR}{path}")));
    }
    let lunch = sandbox.rows("2026-03-04", "2026-03-04")[0]["uid"].as_str().unwrap().to_owned();
    server.with(|account| account.delete(&format!("{CALENDAR}{lunch}.ics")));
    sandbox.syncs(1, &["3 items gone from the server", "to keep them"]);
    sandbox.configured(&["sync", "--allow-deletions", &lunch]).expect(1, &["2 items gone"]);
    assert_eq!(sandbox.titles(), ["A", "B"]);
    sandbox.configured(&["sync", &lunch]).expect(2, &["--prefer"]);
}
