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
