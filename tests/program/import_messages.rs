//! Invitations and what follows them, UIDs that mislead, and newer copies of published files.

use crate::sandbox::{Output, Sandbox, ics, items, uid_of};

/// A message from Ida about the event `u`.
fn message(method: &str, sequence: u32, day: u32, rest: &str) -> String {
    format!(
        "METHOD:{method}|<|UID:u|SEQUENCE:{sequence}|DTSTAMP:202601{day:02}T000000Z|ORGANIZER:mailto:ida@example.org|{rest}|>"
    )
}

fn team(start: &str) -> String {
    format!("SUMMARY:Team|DTSTART;TZID=Europe/Zurich:2026{start}0000|DURATION:PT1H")
}

fn weekly(start: &str) -> String {
    team(start) + "|RRULE:FREQ=WEEKLY;COUNT=3"
}

fn all_day(uid: &str, title: &str, day: &str) -> String {
    format!("<|UID:{uid}|SUMMARY:{title}|DTSTART;VALUE=DATE:2026{day}|>|")
}

/// March after the files, whether they are imported one by one, all at once, or shown read-only.
#[track_caller]
fn march_after(files: &[String]) -> Vec<String> {
    let (in_turn, at_once) = (Sandbox::new(), Sandbox::new());
    for (number, file) in files.iter().enumerate() {
        in_turn.import(file).expect(0, &[]);
        at_once.put(&format!("folder/{number}.ics"), ics(file));
    }
    let shown =
        at_once.ok(&["agenda", "-c", "folder", "--from", "2026-03-01", "--to", "2026-03-31", "--json"]);
    let shown: Vec<serde_json::Value> = serde_json::from_str(&shown).unwrap();
    at_once.ok(&["import", "folder"]);
    let march = in_turn.is_clean().march();
    assert_eq!(at_once.is_clean().march(), march);
    assert_eq!(shown.iter().map(crate::sandbox::describe).collect::<Vec<_>>(), march);
    march
}

#[test]
fn an_update_of_our_own_export_leaves_the_override_made_since() {
    let sandbox = items(
        "event @gym every Monday 07:00 1h \"Gym\" { recurs.from: 2026-03-02, recurs.count: 2 }\noverride @gym 2026-03-09 { start: 08:00 }\n",
    );
    let update = "SEQUENCE:3|SUMMARY:Weights|DTSTART;TZID=Europe/Zurich:20260302T070000|DURATION:PT1H|RRULE:FREQ=WEEKLY;BYDAY=MO;COUNT=2";
    sandbox.import(&format!("<|UID:{}|{update}|>", uid_of("gym"))).expect(0, &[]);
    assert_eq!(sandbox.is_clean().march(), ["03-02 07:00-08:00 Weights", "03-09 08:00-09:00 Weights"]);
}

#[test]
fn a_uid_with_a_hash_sign_is_no_part_of_another() {
    for uid in ["ev#1", "ev#2", "ev#rule2", "ev#20260303", "ev#from-2026-03-02T00:00"] {
        let series =
            format!("<|UID:{uid}|SUMMARY:Series|DTSTART;VALUE=DATE:20260302|RRULE:FREQ=WEEKLY;COUNT=2|>|");
        let renamed = "<|UID:ev|SEQUENCE:1|SUMMARY:Renamed|DTSTART;VALUE=DATE:20260303|>".to_owned();
        let march = march_after(&[series + &all_day("ev", "Single", "0303"), renamed]);
        assert_eq!(march, ["03-02 Series", "03-03 Renamed", "03-09 Series"], "{uid}");
    }
}

#[test]
fn method_add_adds_an_occurrence_even_on_a_day_that_has_one() {
    let files = [
        message("REQUEST", 0, 1, &weekly("0302T10")),
        message("ADD", 1, 2, &team("0305T15")),
        message("ADD", 2, 3, &team("0309T15")),
    ];
    let march = [
        "03-02 10:00-11:00",
        "03-05 15:00-16:00",
        "03-09 10:00-11:00",
        "03-09 15:00-16:00",
        "03-16 10:00-11:00",
    ];
    assert_eq!(march_after(&files), march.map(|time| format!("{time} Team")));
    let elsewhere = items(r#"event 2026-03-02 10:00 1h "Team" { origin: "u", tag: mine }"#);
    elsewhere.import(&files[1]).expect(0, &[]);
    assert_eq!(elsewhere.is_clean().march(), ["03-02 10:00-11:00 Team", "03-05 15:00-16:00 Team"]);
    assert!(elsewhere.text("items.cal").contains("tag: mine"));
}

#[test]
fn a_newer_whole_series_ends_the_senders_earlier_exceptions() {
    let cancel = message("CANCEL", 1, 2, "RECURRENCE-ID;TZID=Europe/Zurich:20260309T100000|STATUS:CANCELLED");
    let files =
        [message("REQUEST", 0, 1, &weekly("0302T10")), cancel, message("REQUEST", 3, 4, &weekly("0302T08"))];
    let march = ["03-02", "03-09", "03-16"].map(|day| format!("{day} 08:00-09:00 Team"));
    assert_eq!(march_after(&files), march);
    let first = Sandbox::new();
    files[..2].iter().for_each(|file| drop(first.import(file)));
    let second = items(first.text("recurring.cal") + &first.text("2026-03.cal"));
    second.import(&files[2]).expect(0, &["`cancelled` on 2026-03-09 is removed"]);
    assert_eq!(second.march(), march);
}

#[test]
fn messages_are_ordered_by_sequence_and_then_by_dtstamp_whenever_they_arrive() {
    let [request, cancel] = ["REQUEST", "CANCEL"]
        .map(|method| move |sequence, day| message(method, sequence, day, &team("0302T10")));
    assert_eq!(march_after(&[request(1, 10), cancel(1, 2)]), ["03-02 10:00-11:00 Team"]);
    assert_eq!(march_after(&[request(1, 2), cancel(0, 10)]), ["03-02 10:00-11:00 Team"]);
    assert_eq!(march_after(&[cancel(1, 2), request(0, 1)]), [""; 0]);
    assert_eq!(march_after(&[request(0, 1), cancel(1, 2), request(2, 3)]), ["03-02 10:00-11:00 Team"]);
    let one = message("CANCEL", 1, 2, "RECURRENCE-ID;TZID=Europe/Zurich:20260309T100000");
    assert_eq!(march_after(&[one, message("REQUEST", 0, 1, &weekly("0302T10"))]).len(), 2);
}

#[test]
fn another_organiser_or_an_unknown_method_changes_nothing_without_force() {
    let moved = message("REQUEST", 5, 9, &team("0302T12"));
    for (file, reason) in [
        (moved.replace("ida@", "eve@"), "from eve@example.org"),
        (moved.replace("REQUEST", "MOVE"), "METHOD:MOVE"),
    ] {
        let first = Sandbox::new();
        first.import(&message("REQUEST", 0, 1, &team("0302T10")));
        for sandbox in [&items(first.text("2026-03.cal")), &first] {
            let before = sandbox.files("cal");
            sandbox.import(&file).expect(0, &["skipped", reason, "--force"]);
            assert_eq!(sandbox.files("cal"), before);
            sandbox.ok(&["import", "--force", "in.ics"]);
            assert_eq!(sandbox.march(), ["03-02 12:00-13:00 Team"]);
        }
    }
}

#[test]
fn different_events_under_one_uid_are_each_followed_by_their_start() {
    let event = |title, day, second: u32| {
        all_day("None", title, day).replace("|>", &format!("|DTSTAMP:20260101T00000{second}Z|>"))
    };
    let file = event("Paper", "0303", 0) + &event("Glass", "0310", 1) + &event("Paper", "0317", 2);
    assert_eq!(march_after(std::slice::from_ref(&file)), ["03-03 Paper", "03-10 Glass", "03-17 Paper"]);
    let sandbox = Sandbox::new();
    sandbox.import(&file);
    sandbox
        .put("cal/2026-03.cal", sandbox.text("2026-03.cal").replace("\"Glass\" {", "\"Glass\" { tag: mine,"));
    let newer = event("Tins", "0301", 3) + &event("Bottles", "0310", 4) + &event("Paper", "0317", 5);
    assert!(
        sandbox
            .import(&newer)
            .expect(0, &["no longer has it (2026-03-03)"])
            .out
            .starts_with("1 added, 1 updated, 1 unchanged")
    );
    assert!(sandbox.text("2026-03.cal").contains("\"Bottles\" { tag: mine,"));
}

#[test]
fn the_same_events_under_new_uids_are_not_doubled() {
    let feed = |prefix: &str, day| {
        format!(
            "METHOD:PUBLISH|{}{}",
            all_day(&format!("{prefix}0"), "Paper", "0303"),
            all_day(&format!("{prefix}1"), "Glass", day)
        )
    };
    let sandbox = Sandbox::new();
    sandbox.import(&feed("x", "0310"));
    sandbox.put("cal/2026-03.cal", sandbox.text("2026-03.cal").replace("Paper", "Old paper"));
    sandbox.import(&feed("y", "0310")).expect(0, &["new UID"]);
    assert_eq!(sandbox.is_clean().march(), ["03-03 Old paper", "03-10 Glass"]);
    sandbox.import(&feed("y", "0311"));
    assert_eq!(sandbox.march(), ["03-03 Old paper", "03-11 Glass"]);
    sandbox.import(&all_day("z", "Glass", "0311").replace("|>", "|LOCATION:Another street|>"));
    assert_eq!(sandbox.is_clean().march().len(), 3);
}

#[test]
fn a_reused_uid_shows_what_it_replaces() {
    let sandbox = Sandbox::new();
    sandbox.import(&all_day("0@default", "Algebra", "0302"));
    sandbox
        .import(&all_day("0@default", "Poetry", "0901"))
        .expect(0, &["it replaces: event 2026-03-02 \"Algebra\""]);
}

#[test]
fn a_newer_copy_of_a_published_file_says_once_what_it_no_longer_has() {
    let (sandbox, events) =
        (Sandbox::new(), ["A", "B", "C", "D", "E"].map(|title| all_day(title, title, "0302")));
    sandbox.import(&events.concat());
    sandbox.put("one.ics", ics(&events[0]));
    assert_eq!(sandbox.run(&["import", "one.ics"]).err, "");
    sandbox.put("copy (2).ics", ics(&events[1..].concat()));
    let said = sandbox
        .run(&["import", "copy (2).ics"])
        .expect(0, &["\"A\": the file no longer has it", "2026-03.cal:1"])
        .err;
    assert_eq!((said.lines().count(), sandbox.march().len()), (1, 5));
    assert_eq!(sandbox.run(&["import", "copy (2).ics"]).err, "");
}

#[test]
fn a_moved_occurrence_without_a_title_keeps_the_series() {
    let series = "<|UID:a|SUMMARY:Paper|DTSTART;VALUE=DATE:20260303|RRULE:FREQ=WEEKLY;COUNT=2|>|".to_owned();
    let moved = "<|UID:a|RECURRENCE-ID;VALUE=DATE:20260310|DTSTART;VALUE=DATE:20260311|>";
    assert_eq!(march_after(&[series.clone() + moved]), ["03-03 Paper", "03-11 Paper"]);
    assert_eq!(march_after(&[series, moved.to_owned()]), ["03-03 Paper", "03-11 Paper"]);
}

#[test]
fn lines_come_in_date_order() {
    let sandbox = Sandbox::new();
    sandbox.import(&["20", "04", "11"].map(|day| all_day(day, "A", &format!("03{day}"))).concat());
    let line = |day| format!("event 2026-03-{day} \"A\" {{ origin: \"{day}\" }}\n");
    assert_eq!(sandbox.text("2026-03.cal"), ["04", "11", "20"].map(line).concat());
}

#[test]
fn a_read_only_file_says_in_one_line_what_it_leaves_out() {
    let sandbox = Sandbox::bare();
    sandbox.put("x.ics", ics("<|UID:a|SUMMARY:Lunar feast|DTSTART;VALUE=DATE:20260217|RRULE:FREQ=LUNAR|>"));
    for command in [&["agenda"][..], &["todos"], &["search", "x"], &["export"]] {
        let said =
            Output::of(&mut sandbox.bare_command(&[command, &["-c", "x.ics"]].concat())).expect(0, &[]).err;
        assert_eq!(said, "warning: x.ics: 1 item left out; `sundial-tui check -c x.ics` says more\n");
    }
}
