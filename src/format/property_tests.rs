//! The formatter's promises, tried on generated files. The judges are the listing and the text itself, and not
//! the formatter's own verification.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{Formatting, format_file};
use crate::calendar::Calendar;
use crate::diagnostic::FileName;
use crate::schedule::{OverflowPolicy, Query};
use crate::testing::{calendar_of, day, seeded, texts_of, zurich};
use crate::time::DateRange;

const MONTH: &str = "2026-03.cal";
const SERIES: &str =
    "event @s 2026-03-01 09:00 \"S\" { recurs: { freq: daily, also: [2026-03-02T15:00] } }\n";

/// Each space is a place for trivia. `D` becomes a day and `N` a number that tells the declarations apart.
const DECLARATIONS: &[&str] = &[
    "event 2026-03-0D \"Twin\" { location : \"N\" }",
    "event 2026-03-0D 09:00 \"Twin\" { location : \"N\" , }",
    "event 2026-03-0D 09:00 \"Twin|2\" { location : \"N\" }",
    "event @a--N 2026-03-0D 14:00 - 16:00 \"a;b--c\\\"é\" ! 15m ! 1h",
    "event 2026-03-0D 23:00 90m \"N\" { tz : Asia/Tokyo tags : [ a--b , \"c\" ] x-a . b : = { } }",
    "event { title : \"N\" start : 2026-03-0DT08:00 , x-a : [ [ ] { b : [ -1 02 ] } ] }",
    "event 2026-03-0D 2d \"N\"",
    "event every 2nd Monday \"N\" { recurs . from : 2026-03-0D }",
    "todo 2026-03-0D \"Twin\" { location : \"N\" }",
    "todo \"Undated\" { location : \"N\" }",
    "override @s 2026-03-0D { location : \"N\" }",
    "override @s 2026-03-0DT09:00 { location : \"N\" }",
    "override @s 2026-03-02T15:00 { location : \"N\" }",
    "defaults { x-N : 1 }",
];
/// `¶` becomes a number, so that each comment can be found again.
const WITHIN: &[&str] =
    &[" ", " ", " ", " ", " ", " ", " ", " ", "  ", "\t", "\n ", "\n\n\n ", " ; ¶ \"\n ", " --¶\n "];
const BETWEEN: &[&str] = &[
    "\n",
    "\n",
    " ",
    "\n\n\n",
    " \n\t",
    " ; ¶ \n",
    "\n; ¶\n",
    "\n; March ¶\n",
    "\n\n-- ¶\n\n",
    " ; ¶\n    ; ¶\n",
    "\n; ¶\n\n; ¶ {\n",
];

fn declaration() -> impl Strategy<Value = String> {
    let parts = (select(DECLARATIONS), 1..5, vec(select(WITHIN), 30), any::<bool>(), select(BETWEEN));
    parts.prop_map(|(template, day, trivia, is_untidy, before)| {
        let template = template.replace("0D", &format!("0{day}"));
        let spaces = trivia.into_iter().map(|trivia| if is_untidy { trivia } else { " " });
        let words = std::iter::once(before).chain(spaces).zip(template.split(' '));
        words.flat_map(|(space, word)| [space, word]).collect()
    })
}

fn file() -> impl Strategy<Value = String> {
    let parts = (
        select(&["", "\u{feff}", "#!/bin/x\n"][..]),
        vec(declaration(), 0..12),
        select(BETWEEN),
        any::<bool>(),
    );
    parts.prop_map(|(start, declarations, end, is_crlf)| {
        let numbered =
            declarations.iter().enumerate().map(|(number, text)| text.replace('N', &number.to_string()));
        let text = format!("{start}{}{end}", numbered.collect::<String>().trim_start_matches('\n'));
        let pieces = text.split_inclusive('¶').enumerate();
        let text: String = pieces.map(|(number, piece)| piece.replace('¶', &format!("«{number}»"))).collect();
        if is_crlf { text.replace('\n', "\r\n") } else { text }
    })
}

fn calendar_with(text: &str) -> Calendar {
    calendar_of(&[(MONTH, text), ("recurring.cal", SERIES)])
}

/// Each entry and each occurrence, under its UID.
fn meaning(calendar: &Calendar) -> Vec<String> {
    let days = DateRange::starting(day("2026-03-01"), 10);
    let listing =
        Query { days, viewer: zurich(), overflow_policy: OverflowPolicy::Thin }.run([calendar]).unwrap();
    let occurrences = listing.occurrences.iter().map(|occurrence| {
        let mut row = serde_json::to_value(occurrence.row()).unwrap();
        row.as_object_mut().unwrap().remove("line");
        row.to_string()
    });
    let entries = calendar.entries().map(|entry| format!("{} {}", entry.uid(), entry.fields()));
    let mut all: Vec<String> = entries.chain(occurrences).collect();
    all.sort();
    all
}

fn sorted_characters_but_layout(text: &str) -> Vec<char> {
    let mut characters: Vec<char> = text.chars().filter(|&c| !c.is_whitespace() && c != ',').collect();
    characters.sort_unstable();
    characters
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn formatting_changes_only_layout_and_order_and_only_once(old in file()) {
        let (name, before) = (FileName::new(MONTH), calendar_with(&old));
        let new = format_file(&before, &name).unwrap();
        let after = calendar_with(&new);
        prop_assert_eq!(&format_file(&after, &name).unwrap(), &new);
        prop_assert_eq!(meaning(&after), meaning(&before));
        prop_assert_eq!(sorted_characters_but_layout(&new), sorted_characters_but_layout(&old));
        for comment in old.lines().filter_map(|line| Some(line[line.find('«')?..].trim_end())) {
            prop_assert!(new.lines().any(|line| line.ends_with(comment)), "{comment} is lost");
        }
        let line_ending = if old.contains('\r') { "\r\n" } else { "\n" };
        prop_assert!(new.split(line_ending).all(|line| !line.contains('\n') && line == line.trim_end()));
        let entries = after.entries().filter(|entry| entry.source().name == name);
        prop_assert!(entries.filter_map(|entry| Some((entry.timing.date?, entry.timing.time))).is_sorted());
        prop_assert!(after.dated_lines(&name).unwrap().is_sorted_by_key(|(_, date)| date.day));
    }

    #[test]
    fn the_edit_writes_the_formatted_text_and_undoes_to_the_old(old in file()) {
        let before = calendar_with(&old);
        let outcome = Formatting::of(&before, |_| true).plan().unwrap();
        prop_assert_eq!(&texts_of(&outcome.calendar)[MONTH], &format_file(&before, &FileName::new(MONTH)).unwrap());
        let undone = outcome.change.inverse().replay(&outcome.calendar).unwrap();
        prop_assert_eq!(texts_of(&undone.calendar), texts_of(&before));
    }

    #[test]
    fn a_damaged_file_is_formatted_or_refused_for_its_errors(text in file(), place in any::<prop::sample::Index>()) {
        let mut bytes = text.into_bytes();
        bytes.remove(place.index(bytes.len()));
        crate::fuzz::formatter(&bytes);
    }
}
