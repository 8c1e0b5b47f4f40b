//! The server's life, and what it makes of bad messages.

use serde_json::{Value as Json, json};

use super::CLIMB;
use super::editor::{Editor, each, range};
use crate::sandbox::{Sandbox, items};

#[test]
fn requests_are_taken_only_between_initialize_and_shutdown() {
    let mut editor = Editor::uninitialized(Sandbox::new());
    let query = json!({ "query": "" });
    assert_eq!(editor.request("workspace/symbol", query.clone())["error"]["code"], -32002);
    let capabilities = &editor.ask("initialize", json!({ "capabilities": {} }))["capabilities"];
    assert_eq!(capabilities["positionEncoding"], "utf-16");
    assert_eq!(capabilities["textDocumentSync"]["change"], 2);
    assert_eq!(editor.ask("shutdown", Json::Null), Json::Null);
    assert_eq!(editor.request("workspace/symbol", query)["error"]["code"], -32600);
    assert_eq!(editor.exit_status(), Some(0));
    assert_eq!(Editor::new(Sandbox::new()).exit_status(), Some(1));
}

#[test]
fn a_bad_message_gets_an_error_and_the_next_is_served() {
    let mut editor = Editor::new(Sandbox::new());
    let cursor = editor.open("a.cal", "todo \"‸A\"");
    editor.send("{ not json");
    editor.send_bytes(b"noise \xff\r\n\r\nContent-Length: many\r\n\r\n{}");
    editor.notify("textDocument/didOpen", json!(7));
    assert_eq!(editor.request("no/such", Json::Null)["error"]["code"], -32601);
    assert_eq!(editor.request("textDocument/hover", json!([]))["error"]["code"], -32602);
    assert_eq!(editor.unasked[0]["error"]["code"], -32700);
    assert_eq!(editor.ask("textDocument/hover", cursor.clone())["contents"]["value"], "A\n\nno date");
    editor.close("a.cal");
    assert_eq!(editor.ask("textDocument/hover", cursor), Json::Null);
}

#[test]
fn no_edit_is_offered_for_a_buffer_whose_change_was_lost() {
    let mut editor = Editor::new(Sandbox::new());
    let cursor = editor.open("a.cal", "event 2026-03-13 9:00 \"A\"");
    editor.change("a.cal", json!([{ "text": 7 }]));
    assert_eq!(editor.ask("textDocument/codeAction", cursor), Json::Null);
    assert!(
        editor.unasked[0]["params"]["message"].as_str().unwrap().contains("open the calendar's files again")
    );
}

#[test]
fn a_calendar_that_is_the_workspace_is_served_without_an_open_file() {
    let mut editor = Editor::uninitialized(items(format!("{CLIMB}event")));
    editor.ask("initialize", json!({ "capabilities": {}, "rootUri": editor.uri("") }));
    assert_eq!(editor.problems("items.cal").len(), 1);
    assert_eq!(each(&editor.ask("workspace/symbol", json!({ "query": "" })), "name"), ["Climbing @climb"]);
}

#[test]
fn every_request_is_answered_after_every_keystroke_and_nothing_is_written() {
    let text = "\u{feff}override @climb 2026-03-17T18:00 { tags: [\"é😀\"], a.b: = @climb } ; c\r\n\
                todo @t every 2nd Monday “x” { recurs: { except: [03-02]]}}\rTea fri 3\n<<<<<<< a\n";
    let mut editor = Editor::new(items(CLIMB));
    // Opening the calendar in any other way would clear this away.
    editor.sandbox.put("cal/.sundial-tmp-left", "");
    let files_before = editor.sandbox.files("cal");
    for (offset, _) in text.char_indices() {
        let (before, after) = text.split_at(offset);
        for marked_text in [format!("{before}‸"), format!("{before}‸{after}")] {
            let mut params = editor.open("a.cal", &marked_text);
            params["newName"] = json!("other");
            params["range"]["end"] = range((0, 0), (u32::MAX, u32::MAX))["end"].clone();
            for method in [
                "completion",
                "hover",
                "definition",
                "references",
                "prepareRename",
                "rename",
                "documentSymbol",
                "codeAction",
                "formatting",
                "inlayHint",
                "semanticTokens/full",
                "semanticTokens/range",
            ] {
                let response = editor.request(&format!("textDocument/{method}"), params.clone());
                assert!(
                    response.get("result").is_some() || response["error"]["code"] == -32803,
                    "{response}"
                );
            }
        }
    }
    assert_eq!(editor.sandbox.files("cal"), files_before);
}
