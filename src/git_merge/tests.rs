//! Whole files before and after a merge. Each case is `[base, ours, theirs, merged]`.

use std::sync::Arc;

use super::render::MergedFile;
use super::{FileContext, Markers, Versions, merge_file};
use crate::diagnostic::{FileName, Source};
use crate::testing::HEADER;

const MARKERS: Markers<'static> =
    Markers { size: 7, labels: Versions { base: "base", ours: "ours", theirs: "theirs" } };

fn merge_with([base, ours, theirs]: [&[u8]; 3], header: &str, markers: &Markers<'_>) -> MergedFile {
    let header_file = Some(Arc::new(Source::new("calendar.cal", header)));
    let context = FileContext { name: FileName::new("2026-03.cal"), header_file };
    merge_file(Versions { base, ours, theirs }, &context, markers)
}

/// The merged text and its number of conflicts.
pub(super) fn merge(texts: [&str; 3]) -> (String, usize) {
    let merged = merge_with(texts.map(str::as_bytes), HEADER, &MARKERS);
    (String::from_utf8(merged.bytes).unwrap(), merged.conflicts)
}

/// The result must not depend on which side is ours.
#[track_caller]
pub(super) fn assert_merges(cases: &[[&str; 4]]) {
    for &[base, ours, theirs, merged] in cases {
        assert_eq!(merge([base, ours, theirs]), (merged.to_owned(), 0));
        assert_eq!(merge([base, theirs, ours]), (merged.to_owned(), 0), "with the sides swapped");
    }
}

#[track_caller]
pub(super) fn assert_merges_one_way(cases: &[[&str; 4]]) {
    for &[base, ours, theirs, merged] in cases {
        assert_eq!(merge([base, ours, theirs]), (merged.to_owned(), 0));
    }
}

/// Each side is all of its half of one conflict.
#[track_caller]
pub(super) fn assert_conflicts(cases: &[[&str; 3]]) {
    for &[base, one, other] in cases {
        for (ours, theirs) in [(one, other), (other, one)] {
            let marked = format!("<<<<<<< ours\n{ours}||||||| base\n{base}=======\n{theirs}>>>>>>> theirs\n");
            assert_eq!(merge([base, ours, theirs]), (marked, 1));
        }
    }
}

/// Writes `5 A` for `event 2026-03-05 "A"`, and `/` between lines.
pub(super) fn month(lines: &str) -> String {
    let line = |line: &str| match line.split_once(' ').map(|(day, title)| (day.parse::<u8>(), title)) {
        Some((Ok(day), title)) => format!("event 2026-03-{day:02} \"{title}\"\n"),
        _ => format!("{line}\n"),
    };
    if lines.is_empty() { String::new() } else { lines.split('/').map(line).collect() }
}

#[test]
fn additions_land_in_date_order_with_their_comments() {
    let cases = [
        ["1 A/20 Z", "1 A/9 X/20 Z", "1 A/5 Y/12 W/20 Z", "1 A/5 Y/9 X/12 W/20 Z"],
        ["", "9 X", "5 Y", "5 Y/9 X"],
        ["", "; March/9 X", "; March/5 Y", "; March/5 Y/9 X"],
        ["", "; Ours//9 X", "5 Y", "; Ours//5 Y/9 X"],
        ["1 A", "1 A/5 Same/9 X", "1 A/5 Same", "1 A/5 Same/9 X"],
        ["; z/20 Z", "; x/9 X/; z/20 Z", "; y/5 Y/; z/20 Z", "; y/5 Y/; x/9 X/; z/20 Z"],
        ["1 A/20 Z", "1 A/; z/20 Z", "1 A/5 Y/20 Z", "1 A/5 Y/; z/20 Z"],
        ["1 A", "1 A//9 X", "1 A//5 Y", "1 A//5 Y//9 X"],
        ["1 A/10 B/20 Z", "1 A/15 B/20 Z", "1 A/10 B/12 Y/20 Z", "1 A/12 Y/15 B/20 Z"],
        ["1 A/5 B/9 C", "5 B/9 C/12 A", "; a/1 A/5 B/9 C", "5 B/9 C/; a/12 A"],
        ["1 A/5 B", "5 B/7 X", "5 B/9 Y", "5 B/7 X/9 Y"],
    ];
    for case in cases.map(|case| case.map(month)) {
        assert_merges(&[case.each_ref().map(String::as_str)]);
    }
    let unordered = ["9 A/1 B", "9 A/1 B/7 X", "9 A/1 B/3 Y", "9 A/1 B/7 X/3 Y"].map(month);
    assert_merges_one_way(&[unordered.each_ref().map(String::as_str)]);
    assert_merges(&[[
        "todo \"A\"\n",
        "#!/bin/x\ntodo \"A\"\n",
        "todo \"B\"\ntodo \"A\"\n",
        "#!/bin/x\ntodo \"B\"\ntodo \"A\"\n",
    ]]);
}

#[test]
fn different_fields_of_one_line_merge() {
    assert_merges(&[
        [
            "event 2026-03-05 09:00 1h \"A\"\n",
            "event 2026-03-05 09:00 1h \"Lunch\" { tag: t }\n",
            "event 2026-03-05 09:00 2h \"A\"\n",
            "event 2026-03-05 09:00 2h \"Lunch\" { tag: t }\n",
        ],
        [
            "event 2026-03-05 09:00 \"A\"\n",
            "event 2026-03-05 10:00 \"A\"\n",
            "event 2026-03-05 09:00 \"Board\"\n",
            "event 2026-03-05 10:00 \"Board\"\n",
        ],
        [
            "event 2026-03-05 \"A\" ; why\n",
            "event 2026-03-09 \"A\" ; why\n",
            "event 2026-03-05 \"A\" {location:\"Hall\"} ; because\n",
            "event 2026-03-09 \"A\" {location:\"Hall\"} ; because\n",
        ],
        [
            "event 2026-03-05 15:00-16:00 \"A\"\n",
            "event 2026-03-05 16:00-17:00 \"A\"\n",
            "event 2026-03-05 15:00-16:00 \"A\" !5m\n",
            "event 2026-03-05 16:00-17:00 \"A\" !5m\n",
        ],
        [
            "todo \"Call mum\"\n",
            "todo \"Call mum back\"\n",
            "todo \"Call mum\" { done: true }\n",
            "todo \"Call mum back\" { done: true }\n",
        ],
        [
            "event @a every Monday 09:00 \"A\"\n",
            "event @b every Tuesday 09:00 \"B\" { alias: @a }\n",
            "event @a every Monday 09:00 90m \"A\"\n",
            "event @b every Tuesday 09:00 90m \"B\" { alias: @a }\n",
        ],
        [
            "event 2026-03-05 \"A\" { origin: \"x\" }\n",
            "event 2026-03-06 10:00 \"B\" { origin: \"x\" }\n",
            "event 2026-03-05 \"A\" { origin: \"x\", tag: t }\n",
            "event 2026-03-06 10:00 \"B\" { origin: \"x\", tag: t }\n",
        ],
    ]);
    assert_merges_one_way(&[
        [
            "event 2026-03-05 \"A\"\n",
            "event 2026-03-05 \"A\" { location: \"Hall\" }\n",
            "event 2026-03-05 \"A\" { tag: work }\n",
            "event 2026-03-05 \"A\" { location: \"Hall\", tag: work }\n",
        ],
        [
            "event 2026-03-05 \"A\" { tag: a }\n",
            "event 2026-03-05 \"A\" { tags: [a, b] }\n",
            "event 2026-03-05 \"A\" { tags: [a, c] }\n",
            "event 2026-03-05 \"A\" { tags: [a, b, c] }\n",
        ],
    ]);
}

#[test]
fn comments_and_layout_inside_a_declaration_come_from_both_sides() {
    assert_merges_one_way(&[
        [
            "todo \"A\" {\n\ttag: a\n}\n",
            "todo \"A\" {\n\ttag: a\n\tx: 1 ; one\n}\n",
            "todo \"A\" {\n\ttag: a\n\t-- two\n\ty: 2\n}\n",
            "todo \"A\" {\n\ttag: a\n\tx: 1 ; one\n\t-- two\n\ty: 2\n}\n",
        ],
        [
            "todo \"A\"\n",
            "todo \"A\" { x: 1 }\n",
            "todo \"A\" {\n  y: 2, ; two\n}\n",
            "todo \"A\" {\n  y: 2, ; two\n  x: 1,\n}\n",
        ],
    ]);
}

#[test]
fn true_conflicts_are_marked() {
    let a = "event 2026-03-05 09:00 \"A\"\n";
    assert_conflicts(&[
        [a, "event 2026-03-05 10:00 \"A\"\n", "event 2026-03-05 11:00 \"A\"\n"],
        [a, "event 2026-03-05 09:00 \"Bee\"\n", "event 2026-03-05 09:00 \"Sea\"\n"],
        // One side's day with the other's time is a time that nobody chose.
        [a, "event 2026-03-06 09:00 \"A\"\n", "event 2026-03-05 11:00 \"A\"\n"],
        [a, "", "event 2026-03-05 09:00 \"A\" { tag: t }\n"],
        [a, "", "event 2026-03-05 09:00 \"A\" ; keep\n"],
        // This may be an edit, or another event.
        [
            "event 2026-03-05 09:00 2h \"A\"\n",
            "event 2026-03-05 09:00 1h \"Other\"\n",
            "event 2026-03-05 09:00 2h \"A\" !5m\n",
        ],
        ["; one\n", "; two\n", "; three\n"],
        ["", "event @s every Monday \"S\" { x: 1 }\n", "event @s every Monday \"S\" { x: 2 }\n"],
        ["", "defaults { tz: UTC }\n", "defaults { tz: Asia/Tokyo }\n"],
        ["", "override @s 2026-03-09 { start: 10:00 }\n", "override @s 2026-03-09 { start: 11:00 }\n"],
        ["", "override @s 2026-03-09 { start: 19:00 }\n", "override @s 2026-03-09 { end: 18:30 }\n"],
    ]);
}

#[test]
fn a_replaced_todo_does_not_inherit_the_other_sides_edit() {
    let (merged, conflicts) =
        merge(["todo \"Milk\"\n", "todo \"Bread\"\n", "todo \"Milk\" { done: true }\n"]);
    assert!(conflicts == 1 && merged.contains("todo \"Bread\"\n"), "{merged}");
}

#[test]
fn markers_have_the_wanted_size_and_surround_one_entry() {
    let texts = ["1 A/5 B/9 C", "1 A/2 X/6 B/9 C", "1 A/7 B/8 Y/9 C"].map(month);
    let markers = Markers { size: 9, ..MARKERS };
    let merged = merge_with(texts.each_ref().map(|text| text.as_bytes()), HEADER, &markers);
    let expected =
        month("1 A/2 X/<<<<<<<<< ours/6 B/||||||||| base/5 B/=========/7 B/>>>>>>>>> theirs/8 Y/9 C");
    assert_eq!(merged, MergedFile { bytes: expected.into(), conflicts: 1 });
}

#[test]
fn what_both_sides_add_is_one_entry_or_two() {
    assert_merges_one_way(&[
        [
            "",
            "event @s every Monday \"S\"\n",
            "event @s every monday  \"S\"\n",
            "event @s every Monday \"S\"\n",
        ],
        ["", "todo \"A\" { x: 1 }\n", "todo \"A\" ; soon\n", "todo \"A\" { x: 1 } ; soon\n"],
        ["", "todo \"A\" { x: 1 }\n", "todo \"A\" { x: 2 }\n", "todo \"A\" { x: 1 }\ntodo \"A\" { x: 2 }\n"],
        [
            "",
            "event @s every Monday \"S\"\n",
            "event @s every Tuesday \"T\"\n",
            "event @s every Monday \"S\"\nevent @s every Tuesday \"T\"\n",
        ],
    ]);
}

#[test]
fn overrides_defaults_and_the_header_merge_by_field() {
    assert_merges_one_way(&[
        [
            "",
            "override @s 2026-03-09 { start: 10:00 }\n",
            "override @s 2026-03-09 { location: undefined }\n",
            "override @s 2026-03-09 { start: 10:00, location: undefined }\n",
        ],
        [
            "override @s 2026-03-09 { x: 1 }\n",
            "override @t 2026-03-09 { x: 1 }\n",
            "override @s 2026-03-09 { x: 2 }\n",
            "override @t 2026-03-09 { x: 2 }\n",
        ],
        [
            "",
            "defaults { tag: a }\n",
            "defaults { date.year: 2026 }\n",
            "defaults { tag: a, date.year: 2026 }\n",
        ],
        [
            "calendar \"A\" { tz: UTC }\n",
            "calendar \"B\" { tz: UTC }\n",
            "calendar \"A\" { tz: Asia/Tokyo }\n",
            "calendar \"B\" { tz: Asia/Tokyo }\n",
        ],
    ]);
}

#[test]
fn one_sides_override_never_hides_the_others_value() {
    let (first, edited) = ("override @s 2026-03-09 { x: 1 }\n", "override @s 2026-03-09 { x: 2 }\n");
    let with_second = |patch| format!("{first}override @s 2026-03-09 {{ {patch} }}\n");
    assert_ne!(merge([first, edited, &with_second("x: 3")]).1, 0);
    assert_eq!(merge([first, edited, &with_second("y: 3")]).1, 0);
    assert_ne!(merge(["", first, "override @s 2026-03-09T09:00 { x: 2 }\n"]).1, 0);
    let [morning, evening] =
        ["09:00 { x: 1 }", "18:00 { x: 2 }"].map(|rest| format!("override @s 2026-03-09T{rest}\n"));
    assert_eq!(merge(["", &evening, &morning]), (morning.clone() + &evening, 0));
}

#[test]
fn dates_without_a_year_take_the_calendars() {
    let texts = ["", "event 03-09 \"X\"\n", "event 03-05 \"Y\"\n"].map(str::as_bytes);
    let merged = merge_with(texts, &format!("{HEADER}defaults {{ date.year: 2026 }}\n"), &MARKERS);
    assert_eq!(merged.bytes, b"event 03-05 \"Y\"\nevent 03-09 \"X\"\n");
}

#[test]
fn a_change_of_line_endings_or_byte_order_mark_holds() {
    let [base, ours, theirs, merged] = ["1 Ä", "1 Ä/9 X", "1 Ä/5 Y", "1 Ä/5 Y/9 X"].map(month);
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    assert_merges(&[
        [&windows(&base), &windows(&ours), &windows(&theirs), &windows(&merged)],
        [&base, &ours, &windows(&theirs), &windows(&merged)],
        [base.trim_end(), ours.trim_end(), theirs.trim_end(), merged.trim_end()],
    ]);
    assert_eq!(
        merge(["; a\r\n", "; b\r\n", "; c"]).0,
        "<<<<<<< ours\r\n; b\r\n||||||| base\r\n; a\r\n=======\r\n; c\r\n>>>>>>> theirs\r\n"
    );
}

#[test]
fn text_that_does_not_parse_is_merged_by_lines() {
    let cases = [[
        "1 A/what is this/20 Z",
        "1 A/what is this?/20 Z",
        "1 A/what is this/20 Z/25 Y",
        "1 A/what is this?/20 Z/25 Y",
    ]];
    assert_merges(
        &cases.map(|case| case.map(month)).each_ref().map(|case| case.each_ref().map(String::as_str)),
    );
    assert_conflicts(&[
        ["event 2026-02-30 \"Party\"\n", "event 2026-02-28 \"Party\"\n", "event 2026-02-27 \"Party\"\n"],
        ["todo \"A\" todo \"B\"\n", "todo \"A\" todo \"C\"\n", "todo \"D\" todo \"B\"\n"],
    ]);
}

#[test]
fn a_conflict_in_the_base_stays_one_unless_both_sides_settled_it_alike() {
    let [base, ours, theirs] = ["<<<<<<<<< a/5 B/=========/6 B/>>>>>>>>> b", "5 B", "6 B"].map(month);
    assert_conflicts(&[[&base, &ours, &theirs], [&base, &ours, ""]]);
    assert_merges(&[[&base, &month("5 B/9 X"), &month("1 Y/5 B"), &month("1 Y/5 B/9 X")]]);
}

#[test]
fn other_encodings_keep_their_bytes() {
    let merged =
        merge_with([b"; \xe4\n\n; b\n", b"; \xf6\n\n; b\n", b"; \xe4\n\n; \xfc\n"], HEADER, &MARKERS);
    assert_eq!(merged, MergedFile { bytes: b"; \xf6\n\n; \xfc\n".into(), conflicts: 0 });
    let merged = merge_with([b"", b"\xe4", b"b"], HEADER, &MARKERS);
    assert_eq!(merged.bytes, b"<<<<<<< ours\n\xe4\n||||||| base\n=======\nb\n>>>>>>> theirs\n");

    let utf16 = |lines| {
        format!("\u{feff}{}", month(lines)).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()
    };
    let merged = merge_with([&utf16("1 A"), &utf16("1 A/9 X"), &utf16("1 A/5 Y")], HEADER, &MARKERS);
    assert_eq!(merged.bytes, utf16("1 A/5 Y/9 X"));
}
