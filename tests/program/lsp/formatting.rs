//! Formatting a buffer.

use serde_json::Value as Json;

use super::editor::{Editor, place};
use crate::sandbox::Sandbox;

fn edits(editor: &mut Editor, name: &str, text: &str) -> Vec<Json> {
    let params = editor.open(name, text);
    editor.ask("textDocument/formatting", params).as_array().unwrap().clone()
}

#[test]
fn a_buffer_becomes_what_fmt_makes_of_its_file() {
    let text = "\u{feff}event 2026-03-13   \"😀\"{tag:a} ; late\r\n\r\n\r\n; early\r\nevent 2026-03-02 \"é\"";
    let mut editor = Editor::new(Sandbox::new().with("2026-03.cal", text));
    let edits = edits(&mut editor, "2026-03.cal", text);
    editor.sandbox.ok(&["fmt"]);
    assert!(!edits.is_empty());
    assert_eq!(editor.edited("2026-03.cal", &edits), editor.sandbox.text("2026-03.cal"));
}

#[test]
fn only_untidy_lines_are_replaced_also_without_a_calendar() {
    let mut editor = Editor::new(Sandbox::new());
    for name in ["a.cal", "untitled:1"] {
        let [edit] = &edits(&mut editor, name, "todo \"A\"\ntodo   \"B\"\ntodo \"C\"\n")[..] else {
            unreachable!("{name}")
        };
        assert_eq!(
            (place(&edit["range"]).as_str(), edit["newText"].as_str()),
            ("1:0-2:0", Some("todo \"B\"\n"))
        );
    }
}

#[test]
fn a_buffer_with_an_error_is_left_alone() {
    assert!(edits(&mut Editor::new(Sandbox::new()), "a.cal", "todo   \"A\"\nevent").is_empty());
}
