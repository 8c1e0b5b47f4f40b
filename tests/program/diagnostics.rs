use crate::sandbox::{Sandbox, items};

const MISTAKES: &str = "event 2026-03-02 \"Sound\"
# a heading
event 14.07.2026 3pm 1h 30m “Dentist”
evnt 2026-03-03 \"Typo\"
event 2026-03-04 \"Unclosed
event @a every Monday \"Open\" { tag: work
override @a 2026-03-09 { cancelled: true }
event 2026-03-05 Bare words
event 2026-03-06 \"A\" {
  location: Room 3,
  tag: work,
}
<<<<<<< HEAD
event @b 2026-03-07 \"Ours\"
=======
event @b 2026-03-08 \"Theirs\"
>>>>>>> branch
event 2026-03-09 \"Also sound\" { locaton: \"Hall\" }
todo @c \"One\"
todo @c \"Two\"
";

#[test]
fn one_run_shows_every_problem_with_its_place_and_cure_and_none_cascades() {
    let sandbox = items(MISTAKES);
    insta::assert_snapshot!(sandbox.run(&["check"]).expect(1, &[]).err.replace('\\', "/"));
    assert_eq!(sandbox.march(), ["03-02 Sound", "03-07 Ours", "03-08 Theirs", "03-09 Also sound"]);
    sandbox.run(&["agenda"]).expect(1, &["items.cal:3:7"]);
}

#[test]
fn columns_count_characters_even_far_along_a_line() {
    items("\u{feff}event 2026-03-02 \"会議\" { tag: 1 }").has_error(&["items.cal:1:30"]);
    let sandbox = items(format!("{}todo 9", "todo \"é\" ".repeat(500)));
    assert!(
        sandbox.run(&["check"]).expect(1, &["items.cal:1:4506"]).err.lines().all(|line| line.len() < 400)
    );
}

#[test]
fn a_mistake_on_a_line_of_several_entries_costs_only_its_own() {
    assert_eq!(
        items("event 2026-03-02 \"A\" event 2026-03-03 oops event 2026-03-04 \"C\"")
            .has_error(&["1 error"])
            .march(),
        ["03-02 A", "03-04 C"]
    );
}

#[test]
fn entries_that_would_inherit_a_broken_zone_are_withheld_rather_than_shown_at_a_wrong_time() {
    let entries = "event 2026-03-02 09:00 \"Inherits\"\nevent 2026-03-03 09:00 \"Own\" { tz: UTC }\nevent 2026-03-04 \"All day\"";
    assert_eq!(
        items(format!("defaults {{ tz: America/New_Yrok }}\n{entries}"))
            .has_error(&["left out", "1 error"])
            .march(),
        ["03-03 10:00-10:00 Own", "03-04 All day"]
    );
    let unclosed = items(format!("defaults {{ tz: UTC\n{entries}"));
    assert_eq!(unclosed.has_error(&["1 error"]).march()[0], "03-02 10:00-10:00 Inherits");
}

#[test]
fn strict_fails_on_warnings() {
    items("todo \"A\" { titel: x }").has_warning(&[]).run(&["check", "--strict"]).expect(1, &["1 warning"]);
}

#[test]
fn fix_makes_the_corrections_with_one_reading_and_touches_nothing_else() {
    let before = "\u{feff}// note 9:00\r\nevent\u{a0}14.07.2026  9:00 1h 30m “A 3pm” !5 min { tag: café }\r\nevent 2026-3-2 3pm-4:30pm \"B\" ; 3pm\r\nevent 03/04/2026 9.30 \"C\"\r\nevent oops";
    let after = "\u{feff}; note 9:00\r\nevent 2026-07-14  09:00 1h30m \"A 3pm\" !5m { tag: \"café\" }\r\nevent 2026-03-02 15:00-16:30 \"B\" ; 3pm\r\nevent 03/04/2026 9.30 \"C\"\r\nevent oops";
    let sandbox = items(before);
    assert!(sandbox.run(&["check", "--fix"]).expect(1, &["3 errors"]).out.contains("items.cal:2: corrected"));
    assert_eq!(sandbox.text("items.cal"), after);
}

#[test]
fn utf16_is_named_and_converted_but_a_guessed_encoding_is_left_alone() {
    let text = "event 2026-03-02 9:00 \"Café\"\r\n";
    let little: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big_without_mark: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [little, big_without_mark] {
        let sandbox = items(bytes);
        sandbox.has_error(&["UTF-16", "iconv"]).ok(&["check", "--fix"]);
        assert_eq!(sandbox.is_clean().text("items.cal"), text.replace("9:00", "09:00"));
    }
    let latin = Sandbox::new().with("2026-03.cal", b"event 2026-03-02 9:00 \"Caf\xe9\"");
    latin.refuses(&["check", "--fix"], "not valid UTF-8");
    latin.refuses(&["add", "B"], "not valid UTF-8");
}

#[test]
fn a_comment_cannot_silently_swallow_a_file_with_old_mac_line_ends() {
    let sandbox = items("; note\revent 2026-03-02 \"A\"\r");
    sandbox.has_error(&["carriage return"]).ok(&["check", "--fix"]);
    assert_eq!(sandbox.is_clean().march(), ["03-02 A"]);
}

#[test]
fn straight_quotes_within_curly_ones_are_escaped_by_the_fix() {
    let sandbox = items("todo “Say \"hi\" now” { location: “Hall\" }");
    sandbox.ok(&["check", "--fix"]);
    assert_eq!(sandbox.text("items.cal"), r#"todo "Say \"hi\" now" { location: "Hall" }"#);
}
