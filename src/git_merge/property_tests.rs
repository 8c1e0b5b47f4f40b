//! Merges of random edits to a random month.

use proptest::collection::vec;
use proptest::prelude::*;

use super::tests::merge;
use crate::syntax::{Pretty, Value};
use crate::testing::{calendar_of, seeded};

const COMMENT: &str = "; tentative\n";

/// An event that keeps its number through every edit, so that a test can tell what became of it.
#[derive(Clone, Debug, PartialEq)]
struct Event {
    number: usize,
    day: u8,
    /// The hours. The minutes of the start are the number.
    start: u8,
    end: u8,
    location: Option<u8>,
    priority: Option<u8>,
    has_comment: bool,
    is_multiline: bool,
}

#[derive(Clone, Debug)]
enum Edit {
    Add { day: u8, has_comment: bool },
    Remove,
    Move(u8),
    Start(u8),
    End(u8),
    Locate(u8),
    Prioritize(u8),
    Comment,
    Reformat,
}

fn edits() -> impl Strategy<Value = Vec<(usize, Edit)>> {
    let edit = prop_oneof![
        (1..29_u8, any::<bool>()).prop_map(|(day, has_comment)| Edit::Add { day, has_comment }),
        (8..13_u8).prop_map(Edit::Start),
        (10..15_u8).prop_map(Edit::End),
        Just(Edit::Remove),
        (1..29_u8).prop_map(Edit::Move),
        (0..2_u8).prop_map(Edit::Locate),
        (0..2_u8).prop_map(Edit::Prioritize),
        Just(Edit::Comment),
        Just(Edit::Reformat),
    ];
    vec((0..6_usize, edit), 0..6)
}

fn new_event(number: usize, day: u8) -> Event {
    Event {
        number,
        day,
        start: 9,
        end: 13,
        location: None,
        priority: None,
        has_comment: false,
        is_multiline: false,
    }
}

/// New events are numbered from `first_number`. Each has a time of its own, so that none is like another.
fn edited(base: &[Event], edits: &[(usize, Edit)], first_number: usize) -> Vec<Event> {
    let mut events = base.to_vec();
    for (count, (index, edit)) in edits.iter().enumerate() {
        match (edit, events.get_mut(*index)) {
            (&Edit::Add { day, has_comment }, _) => {
                events.push(Event { has_comment, ..new_event(first_number + count, day) })
            }
            (_, None) => {}
            (Edit::Remove, _) => drop(events.remove(*index)),
            (&Edit::Move(day), Some(event)) => event.day = day,
            (&Edit::Start(hour), Some(event)) => event.start = hour.min(event.end - 1),
            (&Edit::End(hour), Some(event)) => event.end = hour.max(event.start + 1),
            (&Edit::Locate(place), Some(event)) => event.location = Some(place),
            (&Edit::Prioritize(level), Some(event)) => event.priority = Some(level),
            (Edit::Comment, Some(event)) => event.has_comment = true,
            (Edit::Reformat, Some(event)) => event.is_multiline = true,
        }
    }
    events.sort_by_key(|event| (event.day, event.start, event.number));
    events
}

fn text_of(events: &[Event]) -> String {
    let lines = |event: &Event| {
        let Event { number, day, start, end, .. } = event;
        let location = event.location.map(|place| format!("location: \"Room {place}\""));
        let priority =
            event.priority.map(|level| format!("priority: {}", ["low", "high"][usize::from(level)]));
        let fields: Vec<String> = location.into_iter().chain(priority).collect();
        let block = match (fields.is_empty(), event.is_multiline) {
            (true, _) => String::new(),
            (false, false) => format!(" {{ {} }}", fields.join(", ")),
            (false, true) => format!(" {{\n  {}\n}}", fields.join("\n  ")),
        };
        let comment = if event.has_comment { COMMENT } else { "" };
        format!("{comment}event 2026-03-{day:02} {start:02}:{number:02}-{end}:00 \"Event {number}\"{block}\n")
    };
    events.iter().map(lines).collect()
}

fn versions() -> impl Strategy<Value = [Vec<Event>; 3]> {
    (vec(1..29_u8, 0..6), edits(), edits()).prop_map(|(days, ours, theirs)| {
        let events: Vec<Event> =
            days.into_iter().enumerate().map(|(number, day)| new_event(number, day)).collect();
        let base = edited(&events, &[], 0);
        [edited(&base, &[], 0), edited(&base, &ours, 10), edited(&base, &theirs, 20)]
    })
}

/// The merge as one would do it knowing the numbers. `None` if there is a conflict.
fn model_merge([base, ours, theirs]: &[Vec<Event>; 3]) -> Option<Vec<Event>> {
    fn pick<T: PartialEq>([base, ours, theirs]: [T; 3]) -> Option<T> {
        if ours == base { Some(theirs) } else { (theirs == base || theirs == ours).then_some(ours) }
    }
    let mut merged = Vec::new();
    for number in 0..30 {
        match [base, ours, theirs].map(|events| events.iter().find(|event| event.number == number)) {
            [Some(base), Some(ours), Some(theirs)] => {
                let events = [base, ours, theirs];
                let (day, start) = pick(events.map(|event| (event.day, event.start)))?;
                // With a new day and a new time it may be another event, so only one side may have changed it.
                let is_far = |event: &Event| event.day != base.day && event.start != base.start;
                if is_far(ours) != is_far(theirs) {
                    pick(events.map(|event| text_of(&[Event { has_comment: false, ..event.clone() }])))?;
                }
                merged.push(Event {
                    day,
                    start,
                    end: pick(events.map(|event| event.end)).filter(|&end| end > start)?,
                    location: pick(events.map(|event| event.location))?,
                    priority: pick(events.map(|event| event.priority))?,
                    has_comment: ours.has_comment || theirs.has_comment,
                    ..ours.clone()
                });
            }
            [None, ours, theirs] => merged.extend(ours.or(theirs).cloned()),
            versions => {
                let plain =
                    |event: &Event| Event { is_multiline: false, has_comment: false, ..event.clone() };
                merged.extend(pick(versions.map(|event| event.map(plain)))?);
            }
        }
    }
    merged.sort_by_key(|event| (event.day, event.start, event.number));
    Some(merged)
}

fn meaning(text: &str) -> String {
    let calendar = calendar_of(&[("2026-03.cal", text)]);
    assert!(calendar.problems().is_empty(), "{text}");
    Pretty(&Value::list(calendar.entries().map(|entry| entry.fields()))).to_string()
}

/// A day, a time and a title, from so few that two events often share some.
fn common_event() -> impl Strategy<Value = [&'static str; 3]> {
    [&["02", "23"][..], &["", "07:00", "18:00"], &["Gym", "Bins"]].map(prop::sample::select)
}

/// Lines of every kind, valid or not, which repeat often.
fn odd_text() -> impl Strategy<Value = String> {
    const LINES: [&str; 16] = [
        "event 2026-03-01 \"A\"",
        "event 2026-03-02 \"A\"",
        "todo \"B\" {",
        "todo \"C\" todo \"D\"",
        "override @s 2026-03-09 { x: 1 }",
        "override @s 2026-03-09 { x: 2 }",
        "defaults { tag: a }",
        "  tag: é",
        "}",
        "; one",
        "-- two",
        "",
        "\"open",
        "<<<<<<< old",
        "=======",
        ">>>>>>> old",
    ];
    vec(prop::sample::select(&LINES[..]), 0..7)
        .prop_map(|lines| lines.iter().map(|line| format!("{line}\n")).collect())
}

proptest! {
    #![proptest_config(seeded(400))]

    /// New line endings change no line, but keep the merge from just taking the other side's file.
    #[test]
    fn a_side_with_only_new_line_endings_gives_the_others_lines(base in odd_text(), side in odd_text()) {
        prop_assume!(!base.is_empty() && !side.is_empty());
        let windows = |text: &str| text.replace('\n', "\r\n");
        prop_assert_eq!(merge([&base, &windows(&base), &side]), (windows(&side), 0));
        prop_assert_eq!(merge([&base, &side, &windows(&base)]), (windows(&side), 0));
    }

    /// One side replaces an event by one that shares at most one of day, time and title. The other edits the old one.
    #[test]
    fn a_replacement_never_takes_the_edit_of_what_it_replaced(
        old in common_event(),
        new in common_event(),
        field in prop::sample::select(&["cancelled: true", "location: \"Pool\"", "duration: 2d"][..]),
    ) {
        let shared = old.iter().zip(&new).filter(|(old, new)| old == new).count();
        let is_all_day_at_one_date = old[1].is_empty() && old[..2] == new[..2] && old[2] != new[2];
        if shared <= 1 || is_all_day_at_one_date {
            let [old, new] = [old, new].map(|[day, time, title]| format!("event 2026-03-{day} {time} \"{title}\"\n"));
            let edited = old.replace('\n', &format!(" {{ {field} }}\n"));
            for (merged, conflicts) in [merge([&old, &new, &edited]), merge([&old, &edited, &new])] {
                prop_assert!(conflicts == 1 && merged.contains(&new) && merged.contains(&edited), "{}", merged);
            }
        }
    }

    /// A side that only appends a comment is as good as unchanged, but takes no short cut.
    #[test]
    fn a_barely_changed_side_leaves_the_other_as_it_is(versions in versions()) {
        let [base, side, _] = versions.map(|events| text_of(&events));
        let noted = |text: &str| format!("{text}\n; the end\n");
        prop_assume!(!side.is_empty());
        prop_assert_eq!(merge([&base, &noted(&base), &side]), (noted(&side), 0));
        prop_assert_eq!(merge([&base, &side, &noted(&base)]), (noted(&side), 0));
    }

    #[test]
    fn the_merge_means_the_same_either_way_round_and_conflicts_only_where_it_must(versions in versions()) {
        let expected = model_merge(&versions);
        let [base, ours, theirs] = versions.each_ref().map(|events| text_of(events));
        let has = |events: &[Event], number| events.iter().any(|event| event.number == number);
        let comments_on_removed = [(1, 2), (2, 1)].iter().any(|&(one, other)| {
            versions[one].iter().any(|event| event.has_comment && event.number < 10 && !has(&versions[other], event.number))
        });
        prop_assume!(!comments_on_removed);
        for (merged, conflicts) in [merge([&base, &ours, &theirs]), merge([&base, &theirs, &ours])] {
            prop_assert_eq!(conflicts == 0, expected.is_some(), "{}", merged);
            let Some(expected) = &expected else { continue };
            prop_assert_eq!(meaning(&merged), meaning(&text_of(expected)));
            let commented_events = expected.iter().filter(|event| event.has_comment);
            prop_assert_eq!(merged.matches(COMMENT).count(), commented_events.clone().count(), "{}", merged);
            for Event { number, day, start, .. } in commented_events {
                let commented = format!("{COMMENT}event 2026-03-{day:02} {start:02}:{number:02}");
                prop_assert!(merged.contains(&commented), "{}", merged);
            }
        }
    }

    /// None of these declarations can be merged by field, so each new line must come through as it is.
    #[test]
    fn no_new_line_of_either_side_is_lost(base in odd_text(), ours in odd_text(), theirs in odd_text()) {
        let (merged, _) = merge([&base, &ours, &theirs]);
        let has = |text: &str, wanted: &str| text.lines().any(|line| line == wanted);
        for line in ours.lines().chain(theirs.lines()).filter(|line| !has(&base, line)) {
            prop_assert!(has(&merged, line), "{:?} is not in {}", line, merged);
        }
    }
}
