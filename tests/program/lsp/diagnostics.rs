//! Diagnostics, as they follow buffers and the disk.

use serde_json::json;

use super::CLIMB;
use super::editor::{Editor, file_name, place, range};
use crate::sandbox::{Sandbox, items};

const OVERRIDE: &str = "override @climb 2026-03-17 { cancelled: true }\n";

#[test]
fn an_unsaved_change_shows_in_other_files_until_its_buffer_closes() {
    let mut editor = Editor::new(items(CLIMB).with("März #3.cal", format!("\u{feff}{OVERRIDE}")));
    editor.open("items.cal", CLIMB);
    assert!(editor.problems("März #3.cal").is_empty());
    editor.change("items.cal", json!([{ "range": range((0, 12), (0, 12)), "text": "s" }]));
    assert_eq!(
        editor.problems("März #3.cal"),
        ["0:9-0:15 no entry is named `@climb`; did you mean `@climbs`?"]
    );
    editor.open("other.cal", "");
    editor.close("items.cal");
    assert!(editor.problems("März #3.cal").is_empty());
}

#[test]
fn changes_apply_in_order_and_columns_count_what_was_agreed() {
    let text = "\u{feff}todo \"A\"\r\ntodo \"😀é\" { priority: high }\r\n";
    for (offered, column) in [("utf-16", 23), ("utf-32", 23), ("utf-8", 26)] {
        let capabilities = json!({ "general": { "positionEncodings": [offered] } });
        let mut editor = Editor::with_capabilities(Sandbox::new(), capabilities);
        editor.open("a.cal", "wrong");
        let changes = json!([
            { "text": text },
            { "range": range((0, 99), (0, 99)), "text": "\r\n" },
            { "range": range((2, column), (2, column + 4)), "text": "urgent" },
        ]);
        editor.change("a.cal", changes);
        let [diagnostic] = &editor.diagnostics("a.cal")[..] else { unreachable!("{offered}") };
        assert_eq!(diagnostic["range"], range((2, column), (2, column + 6)));
        assert_eq!(diagnostic["severity"], 1);
    }
}

#[test]
fn a_change_on_disk_is_noticed_but_does_not_replace_a_buffer() {
    let mut editor = Editor::new(Sandbox::new());
    editor.open("a.cal", OVERRIDE);
    editor.await_diagnostics("a.cal", 1);
    editor.sandbox.put("cal/a.cal", "wrong");
    editor.sandbox.put("cal/new.cal", CLIMB);
    editor.await_diagnostics("a.cal", 0);
    std::fs::remove_file(editor.sandbox.path("cal/new.cal")).unwrap();
    editor.await_diagnostics("a.cal", 1);
}

#[test]
fn a_duplicate_points_to_the_first() {
    let mut editor = Editor::new(items(CLIMB));
    editor.open("z.cal", "todo @climb \"A\"");
    let location = &editor.diagnostics("z.cal")[0]["relatedInformation"][0]["location"];
    assert_eq!([file_name(&location["uri"]), place(&location["range"])], ["items.cal", "0:6-0:12"]);
}

#[test]
fn each_folder_is_a_calendar_and_a_buffer_without_one_stands_alone() {
    let mut editor = Editor::new(items(CLIMB));
    editor.open("a.cal", OVERRIDE);
    editor.open("missing folder/b.cal", CLIMB);
    editor.open("untitled:1", CLIMB);
    assert!(editor.problems("a.cal").is_empty() && editor.problems("untitled:1").is_empty());
    assert!(editor.problems("b.cal")[0].starts_with("0:0-0:0 no file has a `calendar` declaration"));
    editor.close("missing folder/b.cal");
    assert!(editor.problems("b.cal").is_empty());
}

#[test]
fn a_flood_of_problems_is_cut_short_and_says_so() {
    let mut editor = Editor::new(Sandbox::new());
    editor.open("a.cal", &"event 2026-03-13 9:00 \"A\"\n".repeat(1005));
    let problems = editor.problems("a.cal");
    assert_eq!(
        problems[1000..],
        ["1000:17-1000:21 5 more problems from here on; `sundial-tui check` lists all"]
    );
}
