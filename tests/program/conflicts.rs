//! Files with git's conflict markers.

use crate::sandbox::{Sandbox, items};

/// A conflict without a base section. Each side is lines with their endings.
fn conflict(mine: &str, theirs: &str) -> String {
    format!("<<<<<<< HEAD\n{mine}=======\n{theirs}>>>>>>> main\n")
}

fn with_base(mine: &str, base: &str, theirs: &str) -> String {
    conflict(&format!("{mine}||||||| 5d1f0a2\n{base}"), theirs)
}

/// March's occurrences, such as `05 09:00 A mine`.
pub(crate) fn marked(sandbox: &Sandbox) -> Vec<String> {
    let format = "${date} ${time} ${title} ${location} ${conflict}";
    let listing = sandbox.run(&["agenda", "--from", "2026-03-01", "--to", "2026-03-31", "--format", format]);
    let words = |line: &str| line["2026-03-".len()..].split_whitespace().collect::<Vec<_>>().join(" ");
    listing.out.lines().map(words).collect()
}

#[track_caller]
fn has_one_error(text: &str) -> Sandbox {
    let sandbox = items(text);
    let report = sandbox.run(&["check"]).expect(1, &["conflict"]).err;
    assert!(report.contains("\n1 error") && !report.contains("warning"), "{report}");
    sandbox
}

fn fixed(text: &str) -> String {
    let sandbox = items(text);
    sandbox.run(&["check", "--fix"]);
    sandbox.text("items.cal")
}

const A: &str = "event 2026-03-05 \"Apples\"\n";
const B: &str = "event 2026-03-06 \"Books\"\n";
const C: &str = "event 2026-03-07 \"Cake\"\n";
const CLIMB: &str = "event @climb every Tuesday 18:00 \"Climb\" { recurs: { from: 2026-03-03, count: 2 } }\n";

#[test]
fn both_sides_show_with_their_marks_and_the_base_does_not() {
    let text = with_base(&[A, C].concat(), "event 2026-03-01 \"Base\"\n", &[B, C].concat());
    let longer = ["<", "|", "=", ">"]
        .iter()
        .fold(text.clone(), |text, sign| text.replace(&sign.repeat(7), &sign.repeat(12)));
    for text in [text.replace('\n', "\r\n"), format!("\u{feff}{}", text.trim_end()), longer, text] {
        let sandbox = has_one_error(&text);
        assert_eq!(marked(&sandbox), ["05 Apples mine", "06 Books theirs", "07 Cake"]);
        assert!(sandbox.run(&["search", "books"]).out.contains("Books (theirs)"));
        assert!(sandbox.run(&["search", "books", "--json"]).out.contains("\"conflict\":\"theirs\""));
    }
}

#[test]
fn each_version_of_a_series_has_its_own_overrides_and_the_shared_ones() {
    let shared = "override @climb 2026-03-03 { location: \"Hall\" }\n";
    let theirs = CLIMB.replace("18:00", "19:00") + "override @climb 2026-03-10 { start: 20:00 }\n";
    let sandbox = has_one_error(&(conflict(CLIMB, &theirs) + shared));
    let expected = [
        "03 18:00 Climb Hall mine",
        "03 19:00 Climb Hall theirs",
        "10 18:00 Climb mine",
        "10 20:00 Climb theirs",
    ];
    assert_eq!(marked(&sandbox), expected);
    assert!(sandbox.run(&["show", "@climb"]).out.contains("this is mine (HEAD)"));

    let sandbox = has_one_error(&(conflict("", CLIMB) + shared));
    assert_eq!(marked(&sandbox), ["03 18:00 Climb Hall theirs", "10 18:00 Climb theirs"]);
}

#[test]
fn only_the_occurrences_that_differ_are_doubled() {
    let moved = |time| format!("override @climb 2026-03-10 {{ start: {time} }}\n");
    let sandbox = items(conflict(&moved("19:00"), &moved("20:00"))).with("recurring.cal", CLIMB);
    assert_eq!(marked(&sandbox), ["03 18:00 Climb", "10 19:00 Climb mine", "10 20:00 Climb theirs"]);
    let sandbox = has_one_error(&conflict(CLIMB, &CLIMB.replace("count: 2", "count: 3")));
    assert_eq!(marked(&sandbox), ["03 18:00 Climb", "10 18:00 Climb", "17 18:00 Climb theirs"]);
}

#[test]
fn markers_inside_a_declaration_give_two_versions_of_it() {
    let places = conflict("  location: \"Here\"\n", "  location: \"There\"\n");
    let tags = conflict("  tag: a\n", "");
    let sandbox =
        has_one_error(&format!("event 2026-03-05 \"A\" {{\n{places}  color: \"red\"\n{tags}}}\n{B}"));
    assert_eq!(marked(&sandbox), ["05 A Here mine", "05 A There theirs", "06 Books"]);
    let defaults = conflict("defaults { start: 09:00 }\n", "defaults { start: 10:00 }\n");
    assert_eq!(marked(&has_one_error(&(defaults + A))), ["05 09:00 Apples mine", "05 10:00 Apples theirs"]);
}

#[test]
fn nested_unfinished_and_stray_markers_lose_nothing_and_are_not_fixed() {
    for text in [
        conflict(&conflict(A, B), C),
        conflict(A, &conflict(B, C)),
        format!("<<<<<<< HEAD\n{A}=======\n{B}{C}"),
        format!("<<<<<<< HEAD\n{A}{B}{C}"),
        format!("{A}=======\n{B}>>>>>>> main\n{C}"),
    ] {
        let shown = marked(&has_one_error(&text));
        assert_eq!(shown.iter().map(|row| &row[..2]).collect::<Vec<_>>(), ["05", "06", "07"], "{text}");
        assert_eq!(fixed(&text), text);
    }
}

#[test]
fn a_conflict_in_the_header_costs_no_entry() {
    let sandbox = items(A);
    let header = sandbox.text("calendar.cal");
    let sandbox = sandbox.with("calendar.cal", conflict(&header, &header.replace("Zurich", "Rome")));
    sandbox.run(&["check"]).expect(1, &["\n1 error"]);
    assert_eq!(marked(&sandbox), ["05 Apples"]);
}

#[test]
fn a_mistake_on_their_side_is_reported_and_corrected() {
    let text = conflict(A, "event 2026-03-06 3pm \"Books\"\n");
    items(&text).has_error(&["items.cal:4", "2 errors"]);
    assert_eq!(fixed(&text), format!("{A}event 2026-03-06 15:00 \"Books\"\n"));
}

#[test]
fn two_additions_are_kept_with_their_comments_and_in_the_files_order() {
    let about_b = format!("; about books\n{B}");
    assert_eq!(fixed(&with_base(&[A, C].concat(), "", &about_b)), [A, &about_b, C].concat());
    assert_eq!(fixed(&conflict(C, B).replace('\n', "\r\n")), [B, C].concat().replace('\n', "\r\n"));
    assert_eq!(fixed(&(conflict(C, B) + A)), [C, B, A].concat());
    assert_eq!(fixed(&with_base(&[A, B].concat(), "", &about_b)), [A, &about_b].concat());
    let renamed = A.replace("Apples", "Pears");
    assert_eq!(fixed(&with_base(A, "", &renamed)), [A, &renamed].concat());

    let (anna, bob) = ("todo \"Call Anna\"\n", "todo \"Call Bob\"\n");
    assert_eq!(fixed(&conflict(anna, bob)), [anna, bob].concat());

    let (one, two) = ("todo \"One\" {\n  tag: a\n", "todo \"Two\" {\n  tag: b\n");
    assert_eq!(fixed(&(conflict(one, two) + "}")), format!("{one}}}\n{two}}}\n"));
}

#[test]
fn without_a_base_section_additions_are_not_claimed_and_deletions_are_warned_of() {
    let caveat = "keeps both sides, so an entry that one of them deleted comes back";
    for (text, has_base) in [(conflict(A, B), false), (with_base(A, "", B), true)] {
        let sandbox = items(text);
        let report = sandbox.run(&["check"]).err;
        assert_eq!(
            (report.contains("only added"), report.contains(caveat)),
            (has_base, !has_base),
            "{report}"
        );
        assert_eq!(sandbox.ok(&["check", "--fix"]).contains(caveat), !has_base);
        assert_eq!(sandbox.text("items.cal"), [A, B].concat());
    }
}

#[test]
fn two_blocks_with_the_same_first_line_are_kept_if_the_base_shows_that_they_are_new() {
    let fields = |title: &str, day: u8| format!("  title: \"{title}\"\n  date: 2026-03-0{day}\n");
    let block = |inside: &str| format!("event {{\n{inside}  tag: fun\n}}\n");
    let (mine, theirs) = (fields("Cinema", 8), fields("Bowling", 7));
    let text = format!("{A}; fun\n{}", block(&with_base(&mine, "", &theirs)));
    assert_eq!(fixed(&text), [A, "; fun\n", &block(&theirs), &block(&mine)].concat());

    // One side may have changed the title and the other the date, or both may have given it a title.
    for inside in [conflict(&mine, &theirs), with_base(&mine, "", &fields("Bowling", 8))] {
        assert_eq!(fixed(&block(&inside)), block(&inside));
    }
}

#[test]
fn whatever_may_be_an_edit_or_a_deletion_is_left_alone() {
    let moved = |time| format!("override @climb 2026-03-10 {{ start: {time} }}\n");
    for text in [
        conflict(A, ""),
        with_base("", "", A),
        with_base(A, C, B),
        conflict(A, &A.replace("05", "09")),
        conflict(A, &A.replace("Apples", "Pears")),
        conflict(A, "event 2026-03-09 \"Red apples\"\n"),
        with_base(CLIMB, "", "todo @climb \"Other\"\n"),
        with_base(&moved("19:00"), "", &moved("20:00")) + CLIMB,
        with_base("defaults { tag: a }\n", "", A),
        format!("todo \"A\" {{\n{}}}\n", with_base("  tag: a\n", "", "  color: \"red\"\n")),
    ] {
        assert_eq!(fixed(&text), text);
    }
}

#[test]
fn nothing_between_markers_is_edited_or_exported_and_the_rest_is_editable() {
    let named = |name: &str, line: &str| line.replace("event", &format!("event @{name}"));
    let text = conflict(&(named("a", A) + &named("c", C)), &(named("b", B) + &named("c", C)));
    let sandbox = items(format!("{text}todo @d \"D\"\n"));
    for name in ["@a", "@b", "@c"] {
        sandbox.refuses(&["remove", name], "git conflict in items.cal");
    }
    sandbox.refuses(&["export"], "conflict");
    sandbox.run(&["remove", "@d"]);
    assert_eq!(sandbox.text("items.cal"), text);
}

#[test]
fn an_occurrence_can_be_edited_beside_a_conflict_about_others() {
    let moved = |day, time| format!("override @climb 2026-03-{day} {{ start: {time} }}\n");
    let text = conflict(&moved(10, "19:00"), &(moved(10, "20:00") + &moved(17, "20:00")));
    let sandbox = items(CLIMB.replace("count: 2", "count: 4")).with("2026-03.cal", &text);
    let edit = |day| ["edit", "@climb", "--on", day, "{ location: \"Hall\" }"];
    for day in ["2026-03-10", "2026-03-17"] {
        sandbox.refuses(&edit(day), "git conflict in 2026-03.cal");
    }
    sandbox.refuses(&["remove", "@climb"], "git conflict");
    sandbox.refuses(&["remove", "@climb", "--on", "2026-03-03", "--following"], "git conflict");
    for day in ["2026-03-03", "2026-03-24"] {
        sandbox.ok(&edit(day));
    }
    let rows = marked(&sandbox);
    assert_eq!([&rows[0], &rows[5]], ["03 18:00 Climb Hall", "24 18:00 Climb Hall"]);
    assert!(sandbox.text("2026-03.cal").contains(&text));
}

#[test]
fn an_import_skips_what_is_in_conflict() {
    let imported = |line: &str, uid: &str| line.replace('\n', &format!(" {{ origin: \"{uid}\" }}\n"));
    let text = conflict(&imported(A, "a"), &imported(B, "b"));
    let sandbox = items(&text);
    let event = |uid: &str| format!("<|UID:{uid}|DTSTART;VALUE=DATE:20260320|SUMMARY:New {uid}|>");
    let report = sandbox.import(&["a", "b", "c"].map(event).join("|"));
    assert!((report.out + &report.err).contains("in a conflict"));
    assert_eq!(marked(&sandbox), ["05 Apples mine", "06 Books theirs", "20 New c"]);
    assert_eq!(sandbox.text("items.cal"), text);
}
