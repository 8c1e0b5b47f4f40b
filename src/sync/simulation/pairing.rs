//! Which entry is taken for which object, where that is not plain.

use super::rules::{LUNCH, downloaded, settles, uploaded};
use super::world::Machine;
use crate::sync::{Side, WriteKind};

#[test]
fn a_line_that_came_both_from_the_server_and_by_git_is_one_entry() {
    for line in ["event @mine 2026-03-04 12:00 1h \"Lunch\"\n", LUNCH] {
        let (_, mut server) = uploaded(line);
        let mut second = Machine::with("");
        settles(&mut second, &mut server);
        second.rewrite(|file, text| if file == "mine.cal" { line } else { text }.to_owned());
        settles(&mut second, &mut server);
        assert_eq!((second.text().as_str(), server.resources.len()), (line, 1));
    }
}

#[test]
fn a_line_from_git_that_differs_from_its_download_is_not_uploaded() {
    let (_, mut server) = uploaded(LUNCH);
    server.replace("SUMMARY:Lunch", "SUMMARY:Brunch");
    let mut second = Machine::with("");
    settles(&mut second, &mut server);
    second.rewrite(|file, text| if file == "mine.cal" { LUNCH } else { text }.to_owned());
    assert!(second.sync(&mut server).failures[0].text.contains("two versions of one entry"));
    assert_eq!(server.resources.len(), 1);
}

#[test]
fn our_own_series_stays_one_object_when_another_program_splits_it() {
    let (mut machine, mut server) =
        uploaded("event @a every Monday 09:00 1h \"A\" { recurs.from: 2026-03-02 }\n");
    let uid = machine.calendar.entries().next().unwrap().uid();
    let later = "RECURRENCE-ID;RANGE=THISANDFUTURE:20260316T080000Z\nDTSTART:20260316T110000Z\nSUMMARY:Later";
    server.replace("END:VCALENDAR", &format!("BEGIN:VEVENT\nUID:{uid}\n{later}\nEND:VEVENT\nEND:VCALENDAR"));
    let stored = server.text();
    for _ in 0..2 {
        settles(&mut machine, &mut server);
        assert_eq!((machine.calendar.entries().count(), server.text()), (2, stored.clone()));
        machine.lose_state();
    }
}

#[test]
fn an_event_that_becomes_a_todo_becomes_a_new_object() {
    let (mut machine, mut server) = uploaded("event @a 2026-03-04 \"A\"\n");
    machine.replace("event", "todo");
    settles(&mut machine, &mut server);
    assert!(server.text().contains("VTODO") && !server.text().contains("VEVENT"), "{}", server.text());
    assert!(settles(&mut machine, &mut server).transfers.is_empty());
}

#[test]
fn an_entry_in_anothers_place_is_not_closed_with_it() {
    let todos = ("todo \"Buy milk\"\n", "todo \"File the tax return\"\n", "STATUS:COMPLETED");
    let events =
        ("event 2026-03-04 09:00 \"Dentist\"\n", "event 2026-03-04 09:00 \"Board\"\n", "STATUS:CANCELLED");
    for (old, new, status) in [todos, events] {
        let (mut machine, mut server) = uploaded(old);
        machine.replace(old, new);
        server.replace("SUMMARY:", &format!("{status}\nSUMMARY:"));
        settles(&mut machine, &mut server);
        assert!(machine.text().contains(new) && server.resources.len() == 2, "{}", machine.text());
    }
}

#[test]
fn todos_that_are_retitled_together_keep_their_own_objects() {
    for title in ["Call mum", "Pay rent"] {
        let (mut machine, mut server) = uploaded("todo \"Call mum\"\ntodo \"Pay rent\"\n");
        machine.replace("\"\n", " today\"\n");
        server.replace(&format!("SUMMARY:{title}"), &format!("STATUS:COMPLETED\nSUMMARY:{title}"));
        settles(&mut machine, &mut server);
        assert!(
            machine.text().contains(&format!("\"{title} today\" {{ done: true }}")),
            "{}",
            machine.text()
        );
        assert_eq!(server.resources.len(), 2);
    }
}

#[test]
fn a_copy_of_a_downloaded_line_keeps_its_own_object_when_the_original_goes() {
    let (mut machine, mut server) = downloaded("LOCATION:Here");
    let original = machine.text();
    let copy = original.replace("@run", "@swim").replace("Run", "Swim");
    machine.replace(&original, &format!("{original}{copy}"));
    settles(&mut machine, &mut server);
    machine.replace(&original, "");
    let report = settles(&mut machine, &mut server);
    assert_eq!((report.transfers.len(), report.count(Side::Server, WriteKind::Delete)), (1, 1));
    assert!(!server.text().contains("UID:p\n"));
}

#[test]
fn two_machines_may_each_add_an_event_at_one_time() {
    let (_, mut server) = uploaded("event 2026-03-04 09:00 1h \"Dentist\"\n");
    let mut second = Machine::with("event 2026-03-04 09:00 1h \"Call\"\n");
    settles(&mut second, &mut server);
    assert_eq!((second.calendar.entries().count(), server.resources.len()), (2, 2));
}
