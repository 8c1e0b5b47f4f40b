//! That no version of an entry is lost or doubled, whatever the sides hold.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::Settlement;
use crate::calendar::Calendar;
use crate::schedule::rings_between;
use crate::testing::{calendar_of, seeded, wall, zurich};

#[test]
fn both_sides_ring_and_what_they_share_rings_once() {
    let event = |title: &str, place: &str| {
        format!("event 2026-03-05 12:00 \"{title}\" !5m {{ location: \"{place}\" }}\n")
    };
    let mine = event("Same", "") + &event("Moved", "Here") + &event("Mine", "");
    let theirs = event("Same", "") + &event("Moved", "There") + &event("Theirs", "");
    let text = format!("<<<<<<<\n{mine}=======\n{theirs}>>>>>>>\n");
    let copy = theirs + &event("Copy", "");
    let calendar = calendar_of(&[("a.cal", &text), ("a (conflicted copy).cal", &copy)]);
    let [since, until] = ["2026-03-05T11:00", "2026-03-05T12:00"].map(|time| zurich().instant(wall(time)));
    let rings = rings_between([&calendar], since, until, zurich());
    let titles: Vec<&str> = rings.iter().map(|ring| ring.occurrence.entry.title.as_str()).collect();
    assert_eq!(titles, ["Same", "Moved", "Mine", "Theirs", "Copy"]);
}

fn sorted_titles(calendar: &Calendar) -> Vec<String> {
    let entries = calendar.with_rivals().flat_map(Calendar::entries);
    let mut titles: Vec<String> = entries.map(|entry| entry.title.to_string()).collect();
    titles.sort();
    titles
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn keeping_both_keeps_what_was_shown_and_every_comment(
        mine in prop::collection::btree_set(1..9, 0..5),
        theirs in prop::collection::btree_set(1..9, 0..5),
    ) {
        let lines = |days: &BTreeSet<i32>, side: &str| -> String {
            let line = |day| format!("; above {side}{day}\nevent 2026-03-0{day} \"{day}\" ; beside {side}{day}\n");
            days.iter().map(line).collect::<String>() + "; after " + side + "\n"
        };
        let text = format!("<<<<<<<\n{}=======\n{}>>>>>>>\n", lines(&mine, "m"), lines(&theirs, "t"));
        let calendar = calendar_of(&[("a.cal", &text)]);
        let all: Vec<String> = mine.union(&theirs).map(ToString::to_string).collect();
        prop_assert_eq!(&sorted_titles(&calendar), &all);

        let both = calendar.git_conflicts()[0].settled_text(Settlement::Both).unwrap();
        let settled = calendar_of(&[("a.cal", both)]);
        prop_assert_eq!(settled.entries().map(|entry| entry.title.to_string()).collect::<Vec<_>>(), all);
        for (_, comment) in text.lines().filter_map(|line| line.split_once(';')) {
            prop_assert!(both.contains(comment), "{}", both);
        }
    }

    #[test]
    fn any_order_of_markers_and_pieces_compiles(
        text in "((<{7}|\\|{7}|={7}|>{7}|todo @a \"é\"|todo \"B\" \\{|tag: a|\\}|; c|override @a 2026-03-05 \\{\\})\r?\n){0,16}",
    ) {
        let calendar = calendar_of(&[("a.cal", &text), ("a (conflicted copy).cal", &text)]);
        let has_errors = calendar.problems().iter().any(|problem| problem.is_error());
        prop_assert!(has_errors || !text.contains(['<', '=', '>']));
    }
}
