//! Each rule of sync on one small calendar.

use super::world::{Machine, Server, options};
use crate::sync::{Href, Selection, Side, SyncOptions, SyncReport, WriteKind};

pub(super) const LUNCH: &str = "event   2026-03-04 12:00 1h   \"Lunch\" { location: \"Here\" }   ; mine\n";
const GUESTS: &str = "ORGANIZER:mailto:me@example.org|ATTENDEE;X-SEAT=3:mailto:guest@example.org";
const INVITED: &str = "ORGANIZER:mailto:host@example.org|ATTENDEE:mailto:me@example.org";

pub(super) fn uploaded(text: &str) -> (Machine, Server) {
    let (mut machine, mut server) = (Machine::with(text), Server::default());
    assert!(machine.sync(&mut server).is_settled());
    assert_eq!(machine.text(), text);
    (machine, server)
}

/// A weekly event of a phone, with these further lines.
pub(super) fn downloaded(lines: &str) -> (Machine, Server) {
    let (mut machine, mut server) = (Machine::with(""), Server::default());
    let head =
        "BEGIN:VCALENDAR|X-OWN:1|BEGIN:VEVENT|UID:p|SUMMARY:Run|DTSTART;TZID=Europe/Zurich:20260302T090000";
    let text = format!("{head}|DURATION:PT1H|RRULE:FREQ=WEEKLY;COUNT=4|{lines}|END:VEVENT|END:VCALENDAR|");
    server.store(&Href::new("/c/p.ics"), &text.replace('|', "\n"));
    server.schedules = true;
    assert!(machine.sync(&mut server).is_settled());
    (machine, server)
}

#[track_caller]
pub(super) fn settles(machine: &mut Machine, server: &mut Server) -> SyncReport {
    let report = machine.sync(server);
    assert!(report.is_settled(), "{report:?}");
    report
}

fn decided(machine: &mut Machine, server: &mut Server, decide: impl Fn(&mut SyncOptions)) {
    let mut options = options();
    decide(&mut options);
    let report = machine.sync_with(server, &options, usize::MAX);
    assert!(report.is_settled(), "{report:?}");
}

#[track_caller]
fn has_lines(server: &Server, lines: &str) {
    for line in lines.split('|') {
        assert!(server.text().lines().any(|own| own == line), "{line} is not in {}", server.text());
    }
}

#[test]
fn changes_to_different_fields_merge_and_touch_nothing_else() {
    let (mut machine, mut server) = uploaded(LUNCH);
    machine.replace("12:00", "13:00");
    server.replace("LOCATION:Here", "LOCATION:There\nSEQUENCE:4");
    settles(&mut machine, &mut server);
    assert_eq!(machine.text(), LUNCH.replace("12:00", "13:00").replace("Here", "There"));
    has_lines(&server, "DTSTART;TZID=Europe/Zurich:20260304T130000|LOCATION:There");
    assert_eq!(server.resources.len(), 1);
}

#[test]
fn a_conflict_holds_up_only_its_own_field_until_a_side_is_preferred() {
    for (side, winner) in [(Side::Local, "Mine"), (Side::Server, "Theirs")] {
        let (mut machine, mut server) = uploaded(LUNCH);
        machine.replace("Here", "Mine");
        machine.replace("12:00", "13:00");
        server.replace("LOCATION:Here", "LOCATION:Theirs\nURL:https://example.org/");
        for _ in 0..2 {
            let value = machine.sync(&mut server).conflicts.remove(0).values.remove(0);
            assert_eq!([value.local.unwrap(), value.server.unwrap()], ["\"Mine\"", "\"Theirs\""]);
        }
        assert!(machine.text().contains("Mine") && machine.text().contains("example.org"));
        has_lines(&server, "LOCATION:Theirs|DTSTART;TZID=Europe/Zurich:20260304T130000");
        decided(&mut machine, &mut server, |options| match side {
            Side::Local => options.prefer_local = Selection::All,
            Side::Server => options.prefer_server = Selection::All,
        });
        assert!(machine.text().contains(winner) && server.text().contains(winner));
    }
}

#[test]
fn a_conflict_ends_when_the_user_types_the_servers_value() {
    let (mut machine, mut server) = uploaded(LUNCH);
    machine.replace("Lunch", "Mine");
    server.replace("SUMMARY:Lunch", "SUMMARY:Theirs");
    assert_eq!(machine.sync(&mut server).conflicts.len(), 1);
    machine.replace("Mine", "Theirs");
    assert!(settles(&mut machine, &mut server).transfers.is_empty());
}

#[test]
fn an_upload_keeps_parameters_alarms_and_unknown_lines() {
    let alarm = |minutes| {
        format!("BEGIN:VALARM|ACTION:DISPLAY|DESCRIPTION:Go|TRIGGER:-PT{minutes}M|X-ID:{minutes}|END:VALARM")
    };
    let (mut machine, mut server) =
        downloaded(&format!("LOCATION;LANGUAGE=de:Wald|X-MOZ-GENERATION:7|{}|{}", alarm(5), alarm(60)));
    machine.replace("Wald", "See");
    machine.replace("\"Run\"", "\"Swim\"");
    machine.replace("before: 5m", "before: 7m");
    settles(&mut machine, &mut server);
    has_lines(
        &server,
        "X-OWN:1|SUMMARY:Swim|LOCATION;LANGUAGE=de:See|X-MOZ-GENERATION:7|DURATION:PT1H|TRIGGER:-PT7M",
    );
    assert!(
        server.text().contains(&alarm(60).replace('|', "\n")) && !server.text().contains("-PT5M"),
        "{}",
        server.text()
    );
}

#[test]
fn an_override_keeps_its_own_lines_when_the_series_moves() {
    let moved = "RECURRENCE-ID;TZID=Europe/Zurich:20260309T090000|DTSTART;TZID=Europe/Zurich:20260310T180000";
    let (mut machine, mut server) = downloaded(&format!(
        "END:VEVENT|BEGIN:VEVENT|UID:p|SUMMARY:Run|{moved}|DURATION:PT1H|X-MOZ-LASTACK:1"
    ));
    machine.replace("09:00", "10:00");
    settles(&mut machine, &mut server);
    has_lines(
        &server,
        "RECURRENCE-ID;TZID=Europe/Zurich:20260309T100000|DTSTART;TZID=Europe/Zurich:20260310T180000|X-MOZ-LASTACK:1",
    );
}

#[test]
fn a_part_that_another_program_has_split_off_can_be_edited() {
    let later = "RECURRENCE-ID;RANGE=THISANDFUTURE;TZID=Europe/Zurich:20260316T090000|DTSTART;TZID=Europe/Zurich:20260316T110000";
    let (mut machine, mut server) =
        downloaded(&format!("END:VEVENT|BEGIN:VEVENT|UID:p|SUMMARY:Later|{later}|DURATION:PT1H"));
    machine.replace("\"Later\"", "\"Mine\"");
    settles(&mut machine, &mut server);
    has_lines(&server, &format!("SUMMARY:Run|SUMMARY:Mine|RRULE:FREQ=WEEKLY;COUNT=4|{later}"));
    assert_eq!(server.resources.len(), 1);
}

#[test]
fn an_edit_beats_the_deletion_of_an_occurrence() {
    let (mut machine, mut server) = downloaded("LOCATION:Here");
    machine.rewrite(|file, text| {
        if file == "mine.cal" { "override @run 2026-03-09 { location: \"Mine\" }\n" } else { text }.to_owned()
    });
    server.replace("LOCATION:Here", "LOCATION:Here\nEXDATE;TZID=Europe/Zurich:20260309T090000");
    assert!(settles(&mut machine, &mut server).notes[0].text.contains("2026-03-09 takes place"));
    assert!(
        server.text().contains("LOCATION:Mine") && !server.text().contains("EXDATE"),
        "{}",
        server.text()
    );
}

#[test]
fn a_deleted_entry_that_comes_back_has_its_lines_on_the_server_again() {
    let (mut machine, mut server) = downloaded("X-MOZ-GENERATION:7");
    let (before, stored) = (machine.calendar.clone(), server.text());
    machine.rewrite(|_, _| String::new());
    assert_eq!(settles(&mut machine, &mut server).count(Side::Server, WriteKind::Delete), 1);
    assert!(server.resources.is_empty() && machine.kept[0].text == stored);
    machine.calendar = before;
    settles(&mut machine, &mut server);
    has_lines(&server, "UID:p|X-MOZ-GENERATION:7");
}

#[test]
fn an_error_in_a_file_deletes_nothing_and_holds_up_little() {
    let (mut machine, mut server) = uploaded(&format!("{LUNCH}event 2026-03-05 09:00 1h \"Call\"\n"));
    machine.replace("12:00", "12pm");
    server.replace("SUMMARY:Call", "SUMMARY:Visit");
    assert_eq!(machine.sync(&mut server).problems.len(), 1);
    assert!(server.resources.len() == 2 && machine.text().contains("Visit"));
    machine.replace("12pm", "12:00");
    assert!(settles(&mut machine, &mut server).transfers.is_empty());
}

#[test]
fn nothing_is_synced_during_a_git_conflict() {
    let (mut machine, mut server) = uploaded(LUNCH);
    let stored = server.text();
    machine.replace(
        LUNCH,
        &format!("<<<<<<< ours\n{LUNCH}=======\n{}>>>>>>> theirs\n", LUNCH.replace("12:00", "13:00")),
    );
    assert!(machine.sync(&mut server).error.is_some());
    assert_eq!(server.text(), stored);
}

#[test]
fn what_a_file_syncer_has_moved_into_a_copy_stays_on_the_server() {
    let (mut machine, mut server) = uploaded(LUNCH);
    let stored = server.text();
    let copy = ("a (conflicted copy 2026-03-10).cal", LUNCH);
    machine.calendar = crate::testing::calendar_of(&[("a.cal", ""), copy]);
    assert_eq!(machine.sync(&mut server).problems.len(), 1);
    assert_eq!(server.text(), stored);
    machine.calendar = crate::testing::calendar_of(&[("a.cal", LUNCH), copy]);
    assert!(settles(&mut machine, &mut server).transfers.is_empty());
}

#[test]
fn more_than_ten_deletions_or_all_of_several_wait_on_either_side() {
    for (total, deleted, is_held) in [(12, 11, true), (12, 10, false), (2, 2, true), (1, 1, false)] {
        let lines: Vec<String> =
            (1..=total).map(|day| format!("event 2026-03-{day:02} \"E{day}\"\n")).collect();
        for side in [Side::Local, Side::Server] {
            let (mut machine, mut server) = uploaded(&lines.concat());
            match side {
                Side::Local => machine.replace(&lines[..deleted].concat(), ""),
                Side::Server => {
                    server.resources.clone().keys().take(deleted).for_each(|href| server.remove(href))
                }
            }
            let report = machine.sync(&mut server);
            assert_eq!(
                (report.held_deletions.len(), report.transfers.len()),
                if is_held { (deleted, 0) } else { (0, deleted) }
            );
            decided(&mut machine, &mut server, |options| options.allow_deletions = Selection::All);
            assert_eq!([machine.calendar.entries().count(), server.resources.len()], [total - deleted; 2]);
        }
    }
}

#[test]
fn an_organisers_move_waits_for_consent_and_raises_the_sequence() {
    let (mut machine, mut server) = downloaded(GUESTS);
    machine.replace("09:00", "10:00");
    let (text, stored) = (machine.text(), server.text());
    assert_eq!(machine.sync(&mut server).held_writes[0].people, ["guest@example.org"]);
    assert_eq!(server.text(), stored);
    decided(&mut machine, &mut server, |options| options.send = Selection::All);
    has_lines(&server, &format!("SEQUENCE:1|{GUESTS}"));
    assert_eq!(machine.text(), text);
}

#[test]
fn an_attendees_remarks_stay_local_and_declining_waits() {
    let (mut machine, mut server) = downloaded(INVITED);
    let stored = server.text();
    machine.replace("origin:", "tag: mine, description: \"Ask\", origin:");
    settles(&mut machine, &mut server);
    assert_eq!(server.text(), stored);
    machine.replace("origin:", "alarms: [{ before: 5m }], origin:");
    settles(&mut machine, &mut server);
    assert!(
        server.text().contains("VALARM") && !server.text().contains("mine") && !server.text().contains("Ask")
    );
    machine.rewrite(|_, _| String::new());
    assert_eq!(machine.sync(&mut server).held_writes[0].people, ["host@example.org"]);
}

#[test]
fn an_object_that_cannot_be_read_blocks_no_other() {
    let (mut machine, mut server) = downloaded("LOCATION:Here");
    server.replace("LOCATION:Here", "EXRULE:FREQ=DAILY");
    let stored = server.text();
    machine.replace("Here", "Mine");
    machine.rewrite(|file, text| if file == "mine.cal" { LUNCH } else { text }.to_owned());
    let report = machine.sync(&mut server);
    assert!(report.failures[0].text.contains("EXRULE") && report.count(Side::Server, WriteKind::Add) == 1);
    assert!(server.text().contains(&stored));
}

#[test]
fn an_attendees_first_upload_has_none_of_the_remarks() {
    let people = "organizer: \"host@example.org\", attendees: [\"me@example.org\"]";
    let remarks = "tag: secret, note: \"secret\", description: \"secret\"";
    let (_, server) = uploaded(&format!("event 2026-03-04 \"Party\" {{ {people}, {remarks} }}\n"));
    assert!(server.text().contains("Party") && !server.text().contains("secret"), "{}", server.text());
}

#[test]
fn an_upload_whose_reply_was_lost_is_not_taken_for_the_servers_change() {
    for steps in 0..12 {
        let (mut machine, mut server) = uploaded(LUNCH);
        machine.replace("Here", "Mine");
        machine.sync_with(&mut server, &options(), steps);
        machine.replace("Mine", "Here");
        settles(&mut machine, &mut server);
        assert!(
            machine.text() == LUNCH && server.text().contains("LOCATION:Here"),
            "killed after {steps} steps"
        );
    }
}

#[test]
fn default_alarms_are_not_uploaded_into_what_was_downloaded() {
    let (_, mut server) = downloaded("LOCATION:Here");
    let mut machine = Machine::with("");
    let header = crate::testing::texts_of(&machine.calendar)["calendar.cal"].clone()
        + "\ndefaults { alarms: [{ before: 5m }] }\n";
    machine.calendar =
        machine.calendar.recompile(vec![crate::diagnostic::Source::new("calendar.cal", header).into()]);
    for _ in 0..2 {
        assert_eq!(settles(&mut machine, &mut server).count(Side::Server, WriteKind::Change), 0);
        machine.lose_state();
    }
    assert_eq!(machine.calendar.entries().next().unwrap().details().alarms.len(), 1);
}

#[test]
fn a_held_deletion_stays_held_when_either_side_adds_something() {
    for side in [Side::Local, Side::Server] {
        let (mut machine, mut server) = uploaded("todo \"A\"\ntodo \"B\"\ntodo \"C\"\n");
        match side {
            Side::Local => machine.rewrite(|_, _| String::new()),
            Side::Server => server.resources.clone().keys().for_each(|href| server.remove(href)),
        }
        for _ in 0..3 {
            machine.rewrite(
                |_, text| if text.contains(LUNCH) { text.to_owned() } else { format!("{text}{LUNCH}") },
            );
            assert_eq!(machine.sync(&mut server).held_deletions.len(), 3);
        }
    }
}

#[test]
fn an_error_that_hides_an_override_takes_nothing_from_the_server() {
    let series = "event @s every Monday 09:00 1h \"S\" { recurs.from: 2026-03-02 }\n";
    let (mut machine, mut server) = uploaded(&format!("{series}override @s 2026-03-09 {{ start: 10:00 }}\n"));
    let stored = server.text();
    machine.replace("event @s", "event @z");
    assert_eq!((machine.sync(&mut server).problems.len(), server.text()), (1, stored));
}
