//! Quick fixes, and phrases that become declarations.

use serde_json::json;

use super::CLIMB;
use super::editor::Editor;
use crate::sandbox::{Sandbox, items};

/// The title of each action at the cursor, and the text after it.
fn actions(marked_text: &str) -> Vec<[String; 2]> {
    let mut editor = Editor::new(items(CLIMB));
    let cursor = editor.open("a.cal", marked_text);
    let actions = editor.ask("textDocument/codeAction", cursor);
    let describe = |action: &serde_json::Value| {
        [action["title"].as_str().unwrap().to_owned(), editor.applied(&action["edit"])["a.cal"].clone()]
    };
    actions.as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn a_fix_is_offered_anywhere_on_its_line() {
    assert_eq!(
        actions("‸todo \"😀\" event 2026-03-13 3pm \"A\"\r\nevent 2026-03-13 4pm \"B\""),
        [[
            "Change `3pm` to `15:00`",
            "todo \"😀\" event 2026-03-13 15:00 \"A\"\r\nevent 2026-03-13 4pm \"B\""
        ]]
    );
}

#[test]
fn a_suggestion_is_offered_only_if_it_can_replace_the_mistake() {
    assert_eq!(
        actions("override @clim 2026-03-17 { cancelled: true }"),
        [["Change `@clim` to `@climb`", "override @climb 2026-03-17 { cancelled: true }"]]
    );
    assert!(actions("todo 2026-03-13 15:00 \"A\" { tag: a }").is_empty());
}

#[test]
fn a_phrase_becomes_its_line_and_keeps_its_comment() {
    let line = "event 2026-03-13 15:00 45m \"Dentist\"";
    assert_eq!(
        actions("todo \"A\"\r\nsome words\r\n  Den‸tist fri 3pm 45m ; ask about X\r\n"),
        [[format!("Write `{line}`"), format!("todo \"A\"\r\nsome words\r\n  {line} ; ask about X\r\n")]]
    );
    assert_eq!(actions("event planning fri").last().unwrap()[1], "event 2026-03-13 \"event planning\"");
    assert_eq!(actions("todo Pay rent friday").last().unwrap()[1], "todo 2026-03-13 \"Pay rent\"");
}

#[test]
fn the_title_says_what_is_guessed() {
    let [title, _] = actions("Call Ann fri 6:30").pop().unwrap();
    assert!(title.ends_with("(6:30 is taken as 18:30; write 06:30 or 6:30am for the morning)"), "{title}");
}

#[test]
fn a_phrase_keeps_its_time_under_the_defaults_of_its_file() {
    let defaults = "defaults { tz: Asia/Tokyo, tag: japan }\n";
    assert_eq!(
        actions(&format!("{defaults}Call fri 3pm 1h")).pop().unwrap()[1],
        format!("{defaults}event 2026-03-13 15:00 1h \"Call\" {{ tz: Europe/Zurich }}")
    );
}

#[test]
fn no_part_of_a_declaration_is_a_phrase() {
    for text in [
        "todo \"A\"‸",
        "event\n‸2026-03-13\n\"A\"",
        "todo \"A\" {\n‸tag: friday\n}",
        "; Tea fri 3pm",
        "todo @x \"A\" fri",
        "",
    ] {
        assert!(actions(text).is_empty(), "{text}");
    }
}

#[test]
fn a_phrase_that_cannot_be_read_says_why() {
    let capabilities = json!({ "textDocument": { "codeAction": { "disabledSupport": true } } });
    let mut editor = Editor::with_capabilities(Sandbox::new(), capabilities);
    let cursor = editor.open("a.cal", "Tea feb 30");
    let action = &editor.ask("textDocument/codeAction", cursor)[0];
    assert!(action["disabled"]["reason"].as_str().unwrap().contains("February"), "{action}");
}

#[test]
fn both_readings_of_a_time_are_offered() {
    let titles: Vec<_> = actions("event 2026-03-13 3:00 \"A\"").into_iter().map(|[title, _]| title).collect();
    assert_eq!(titles, ["Change `3:00` to `15:00`", "Change `3:00` to `03:00`"]);
}

#[test]
fn a_git_conflict_is_settled_from_any_of_its_lines() {
    let conflict =
        |theirs: &str| format!("; top\n<<<<<<< HEAD\ntodo @a \"A\"‸\n=======\n{theirs}\n>>>>>>> topic\n");
    assert_eq!(
        actions(&conflict("todo \"B\""))
            .into_iter()
            .filter(|[title, _]| title.starts_with("Keep"))
            .collect::<Vec<_>>(),
        [
            ["Keep mine (HEAD)", "; top\ntodo @a \"A\"\n"],
            ["Keep theirs (topic)", "; top\ntodo \"B\"\n"],
            ["Keep both", "; top\ntodo @a \"A\"\ntodo \"B\"\n"],
        ]
    );
    assert!(actions(&conflict("todo @a \"B\"")).iter().all(|[title, _]| title != "Keep both"));
}

fn results(marked_text: &str) -> Vec<String> {
    actions(marked_text).into_iter().map(|[_, text]| text).collect()
}

#[test]
fn two_additions_get_one_action_for_each_settlement_even_on_an_unfinished_last_line() {
    assert_eq!(
        actions("<<<<<<< a\ntodo \"A\"\n=======\ntodo \"B\"\n>>>>>>> x‸"),
        [
            ["Keep mine (a)", "todo \"A\"\n"],
            ["Keep theirs (x)", "todo \"B\"\n"],
            ["Keep both", "todo \"A\"\ntodo \"B\"\n"],
        ]
    );
}

#[test]
fn a_suggestion_replaces_all_the_words_that_it_stands_for() {
    for (before, after) in [(" ", ""), (" ", " !1h { tag: a }"), (" ", " -- ask"), ("\r\n  ", "\r\n")] {
        assert_eq!(
            results(&format!("event 2026-03-13 15:00{before}‸Dentist visit{after}")),
            [format!("event 2026-03-13 15:00{before}\"Dentist visit\"{after}")]
        );
    }
    assert_eq!(results("todo 2026-03-13 \"A\" !1h")[0], "todo 2026-03-13 \"A\" { alarms: [{ before: 1h }] }");
}

#[test]
fn the_keyword_event_is_no_part_of_a_title() {
    for text in [
        "event fri 3pm \"Dentist\"",
        "event \"Dentist\" fri 3pm",
        "event fri 3pm Dentist",
        "event Dentist fri 3pm",
    ] {
        assert_eq!(results(text), ["event 2026-03-13 15:00 1h \"Dentist\""], "{text}");
    }
}

#[test]
fn a_mistyped_declaration_is_corrected_and_not_read_as_a_phrase() {
    assert_eq!(results("overide @climb 2026-03-17"), ["override @climb 2026-03-17"]);
    assert_eq!(results("evnt 2026-03-17 3pm \"A\""), ["event 2026-03-17 3pm \"A\""]);
    assert_eq!(results("todo 03.04.26 \"Tax\""), ["todo 2026-04-03 \"Tax\"", "todo 2026-03-04 \"Tax\""]);
    for text in [
        "location: \"Room 2\"",
        "location: Room 2",
        "x-room: 2",
        "override climb 2026-03-17",
        "defaults tz: UTC",
    ] {
        assert!(results(text).is_empty(), "{text}");
    }
    assert_eq!(results("Even more fri"), ["event 2026-03-13 \"Even more\""]);
    assert_eq!(results("Note: call fri"), ["event 2026-03-13 \"Note: call\""]);
}

#[test]
fn a_status_without_effect_becomes_the_known_field() {
    assert_eq!(
        results("todo \"A\" { status: cancelled, tag: a }"),
        ["todo \"A\" { cancelled: true, tag: a }"]
    );
    assert_eq!(results("todo \"A\" { completed: true }"), ["todo \"A\" { done: true }"]);
    assert!(results("todo \"A\" { completed: 2026-03-01 }").is_empty());
}

#[test]
fn a_date_without_an_occurrence_becomes_the_nearest_with_one() {
    let weekly = "event every Tuesday \"A\" { recurs: { until: 2026-04-01, except: [#] } }";
    let leap_day = "event every year 02-29 \"A\" { recurs.except: [#] }";
    for (template, missed, nearest) in [
        ("override @climb # { cancelled: true }", "2026-03-18", "2026-03-17"),
        ("override @climb # { cancelled: true }", "2026-03-21", "2026-03-24"),
        ("override @climb # { cancelled: true }", "2026-03-17T19:00", "2026-03-17"),
        ("override @climb # { cancelled: true }", "0001-01-01", "2026-03-03"),
        (weekly, "2026-03-18", "2026-03-17"),
        (weekly, "9999-12-31", "2026-03-31"),
        (leap_day, "2029-03-01", "2028-02-29"),
    ] {
        assert_eq!(results(&template.replace('#', missed)), [template.replace('#', nearest)]);
    }
}
