//! The formatter's rules, each as a file before and after.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{FormatError, format_file, format_text, verify};
use crate::diagnostic::{FileName, Source};
use crate::testing::calendar_of;

const MONTH: &str = "2026-03.cal";
const SERIES: &str = "event @s every day 09:00 \"S\"\n";

fn formatted(name: &str, text: &str) -> Result<String, FormatError> {
    format_file(&calendar_of(&[(name, text), ("recurring.cal", SERIES)]), &FileName::new(name))
}

#[track_caller]
fn assert_formats(name: &str, before: &str, after: &str) {
    assert_eq!(formatted(name, before).unwrap(), after);
    assert_eq!(formatted(name, after).unwrap(), after);
}

/// In these outlines of a month file, `/` ends a line, and a line that starts with a day is an event on it.
#[track_caller]
fn assert_sorts(before: &str, after: &str) {
    let line = |line: &str| match line.split_at_checked(2) {
        Some((day, rest)) if day.parse::<u8>().is_ok() && !day.starts_with(' ') => {
            format!("event 2026-03-{day} \"E\"{rest}\n")
        }
        _ => format!("{line}\n"),
    };
    let text = |outline: &str| outline.split('/').map(line).collect::<String>();
    assert_formats(MONTH, &text(before), &text(after));
}

#[test]
fn spaces_and_commas_are_made_regular_and_values_keep_their_spelling() {
    assert_formats(
        "a.cal",
        "\n\n  event@a\t2026-03-02   09:00:00 - 10:00\n\"A  ;b\"! 90m{ tags :[ a \"b\", ] x . y:=007 z:{ } }   --c  \n\n\n\
         todo \"B\" todo\n{title:\"C\"}",
        "event @a 2026-03-02 09:00:00-10:00 \"A  ;b\" !90m { tags: [a, \"b\"], x.y: = 007, z: {} } --c\n\n\
         todo \"B\"\ntodo { title: \"C\" }\n",
    );
}

#[test]
fn a_group_with_a_line_break_gets_a_line_for_each_item() {
    assert_formats(
        "a.cal",
        "todo \"A\" { x: 1 y: { a: 1 }\n\n\n\tz: [1\n2]\n\n}\ntodo \"B\" {x: [\n{a: 1} {a: 2}], y: [\n]}\n",
        "todo \"A\" {\n  x: 1,\n  y: { a: 1 },\n\n  z: [\n    1,\n    2,\n  ],\n}\n\
         todo \"B\" { x: [\n  { a: 1 },\n  { a: 2 },\n], y: [] }\n",
    );
}

#[test]
fn comments_stay_in_place_unless_they_interrupt_a_head_or_a_field() {
    assert_formats(
        "a.cal",
        "todo ; 1\n\"A\" { ; 2\n; 3\nx: 1 ; 4\n, y: ; 5\n2 z: [ ; 6\n]\n; 7\n} ; 8\n",
        "; 1\ntodo \"A\" { ; 2\n  ; 3\n  x: 1, ; 4\n  ; 5\n  y: 2,\n  z: [ ; 6\n  ],\n  ; 7\n} ; 8\n",
    );
}

#[test]
fn line_endings_a_byte_order_mark_and_a_shebang_are_kept() {
    assert_formats(
        MONTH,
        "\u{feff}#!/bin/x\r\nevent 2026-03-02 \"é\" {\nx: 1} ; b \r\nevent 2026-03-01 \"A\"",
        "\u{feff}#!/bin/x\r\nevent 2026-03-01 \"A\"\r\nevent 2026-03-02 \"é\" {\r\n  x: 1,\r\n} ; b\r\n",
    );
    assert_formats("a.cal", " \n\n", "");
}

#[test]
fn only_a_month_file_is_sorted() {
    let (early, timed, late) =
        ("todo 2026-03-02 \"A\"\n", "event 2026-03-02 00:00 \"B\"\n", "override @s 2026-03-03 { x: 1 }\n");
    let backwards = [late, timed, early].concat();
    assert_formats(MONTH, &backwards, &[early, timed, late].concat());
    assert_formats("trip.cal", &backwards, &backwards);
}

#[test]
fn a_declaration_moves_with_the_comments_above_beside_and_indented_below_it() {
    assert_sorts("; a/; b/09 ; c/      ; d/; e/01/02", "; e/01/02/; a/; b/09 ; c/  ; d");
    assert_sorts("  todo \"U\"/  ; a/  todo \"V\"", "todo \"U\"/; a/todo \"V\"");
}

#[test]
fn a_heading_stays_at_the_top() {
    assert_sorts("; Mine//09/01/02", "; Mine//01/02/09");
    assert_sorts(";;;/; March 2026/;;;/; a/09/01/02", ";;;/; March 2026/;;;/01/02/; a/09");
    assert_sorts("; 2026-03/09/01", "; 2026-03/01/09");
    assert_sorts("; moved from 3 March/09/01", "01/; moved from 3 March/09");
}

#[test]
fn a_stray_line_finds_its_section_and_all_else_stays() {
    assert_sorts(
        "defaults { tag: a }//; Week 1//02/04//; Week 2//12/13/todo \"U\"/05/10//; End",
        "defaults { tag: a }//; Week 1//02/04/05//; Week 2//10/12/13/todo \"U\"//; End",
    );
    assert_sorts("07/08//; Week 2//12/13/09", "07/08//; Week 2//09/12/13");
    assert_sorts("02//03//01", "01//02//03");
}

#[test]
fn duplicates_and_the_overrides_of_a_day_keep_their_order() {
    assert_sorts("09 { x: 1 }/01/09 { x: 2 }/02/03", "01/02/03/09 { x: 1 }/09 { x: 2 }");
    let overrides = "override @s 2026-03-02T09:00 { x: 1 }/override @s 2026-03-02 { x: 2 }";
    assert_sorts(&format!("{overrides}/01"), &format!("01/{overrides}"));
}

#[test]
fn dates_are_sorted_as_the_defaults_complete_them() {
    assert_sorts(
        "event 03-09 \"A\"/05/defaults { date.year: 2026 }/event { title: \"B\", start: 2026-03-01T09:00 }",
        "event { title: \"B\", start: 2026-03-01T09:00 }/05/event 03-09 \"A\"/defaults { date.year: 2026 }",
    );
}

#[test]
fn a_file_in_doubt_is_left_alone() {
    for text in
        ["todo  \"A", "event  2026-02-30 \"A\"", "todo  \"A\" { priority: 3 }", "override @x 2026-03-02 {}"]
    {
        assert!(matches!(formatted(MONTH, text), Err(FormatError::HasErrors(errors)) if !errors.is_empty()));
    }
    let conflict = "<<<<<<< a\ntodo  \"A\"\n=======\ntodo \"B\"\n>>>>>>> b\n";
    assert!(matches!(formatted(MONTH, conflict), Err(FormatError::HasConflictMarkers)));

    let header = crate::testing::HEADER.replace("Zurich", "Nowhere");
    let sources = [Source::new("calendar.cal", header), Source::new(MONTH, "event 2026-03-02 09:00 \"A\"")];
    let calendar = calendar_of(&[]).recompile(sources.map(Arc::new).to_vec());
    assert!(matches!(format_file(&calendar, &FileName::new(MONTH)), Err(FormatError::InheritsError)));
}

#[test]
fn text_without_a_calendar_may_rely_on_other_files() {
    let format = |text: &str| format_text(&Arc::new(Source::new("<stdin>", text)));
    let text = "event 03-09 \"A\"\noverride @x 2026-03-02 { x: 1 }\n";
    assert_eq!(format(&text.replace(' ', "  ")).unwrap(), text);
    assert!(matches!(format("todo \"A\" { priority: 3 }"), Err(FormatError::HasErrors(_))));
}

#[test]
fn verification_notices_swapped_duplicates_and_overrides() {
    let name = FileName::new(MONTH);
    let calendar = |lines: [&str; 2]| calendar_of(&[(MONTH, &lines.join("\n")), ("recurring.cal", SERIES)]);
    let survives_swap = |first, second| {
        verify::means_the_same(
            &calendar([first, second]),
            &calendar([second, first]),
            &FxHashSet::from_iter([&name]),
        )
    };
    assert!(survives_swap("todo \"A\" { x: 1 }", "todo \"B\" { x: 2 }"));
    assert!(!survives_swap("todo \"A\" { x: 1 }", "todo \"A\" { x: 2 }"));
    assert!(!survives_swap("override @s 2026-03-02T09:00 { x: 1 }", "override @s 2026-03-02 { x: 2 }"));
}
