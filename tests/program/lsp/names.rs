//! Definition, references and rename.

use serde_json::{Value as Json, json};

use super::CLIMB;
use super::editor::{Editor, file_name, place};
use crate::sandbox::{Sandbox, items, uid_of};

const MARCH: &str = "\u{feff}override @climb 2026-03-17 { title: \"😀 @climb\" } ; @climb\r\n\
                     todo @climb-2 \"😀\" { after-event: @climb }\r\n";
const UNSAVED: &str = "override @cl‸imb 2026-04-07 { start: 7pm }";

fn places(locations: &Json) -> Vec<String> {
    let in_words = |location: &Json| format!("{} {}", file_name(&location["uri"]), place(&location["range"]));
    locations.as_array().unwrap().iter().map(in_words).collect()
}

fn rename(editor: &mut Editor, name: &str, marked_text: &str, new_name: &str) -> Json {
    let mut params = editor.open(name, marked_text);
    params["newName"] = json!(new_name);
    editor.request("textDocument/rename", params)
}

#[test]
fn a_name_is_found_in_all_files_but_not_in_text() {
    let mut editor = Editor::new(items(CLIMB).with("03.cal", MARCH));
    let mut cursor = editor.open("04.cal", UNSAVED);
    assert_eq!(places(&editor.ask("textDocument/definition", cursor.clone())), ["items.cal 0:6-0:12"]);
    assert_eq!(places(&editor.ask("textDocument/references", cursor.clone())).len(), 4);
    cursor["context"]["includeDeclaration"] = json!(false);
    assert_eq!(
        places(&editor.ask("textDocument/references", cursor.clone())),
        ["03.cal 0:9-0:15", "03.cal 1:34-1:40", "04.cal 0:9-0:15"]
    );
    assert_eq!(place(&editor.ask("textDocument/prepareRename", cursor)), "0:10-0:15");
}

#[test]
fn a_rename_keeps_the_uid_and_takes_the_overrides_along() {
    let mut editor = Editor::new(items(CLIMB).with("03.cal", MARCH));
    let response = rename(&mut editor, "04.cal", UNSAVED, "boulder");
    let files = editor.applied(&response["result"]);
    assert_eq!(
        files["items.cal"],
        CLIMB.replace("@climb", "@boulder").replace("sport", "sport, alias: @climb")
    );
    assert_eq!(
        files["03.cal"],
        "override @boulder 2026-03-17 { title: \"😀 @climb\" } ; @climb\r\n\
         todo @climb-2 \"😀\" { after-event: @boulder }\r\n"
    );
    assert_eq!(files["04.cal"], "override @boulder 2026-04-07 { start: 7pm }");

    let saved = items(&files["items.cal"]).with("03.cal", &files["03.cal"]);
    let listed = &saved.json(&["agenda", "--from", "2026-03-17", "--to", "2026-03-17", "--json"])[0];
    assert_eq!((&listed["uid"], &listed["title"]), (&json!(uid_of("climb")), &json!("😀 @climb")));
}

#[test]
fn the_alias_stays_through_further_renames_until_the_old_name_is_back() {
    let mut editor = Editor::new(Sandbox::new());
    let text = "todo {\r\n  name: @b‸ ; mine\r\n  title: \"A\"\r\n  alias: @a\r\n}";
    for (new_name, expected) in [
        ("@c", "todo {\r\n  name: @c ; mine\r\n  title: \"A\"\r\n  alias: @a\r\n}"),
        ("a", "todo {\r\n  name: @a ; mine\r\n  title: \"A\"\r\n}"),
    ] {
        let response = rename(&mut editor, "a.cal", text, new_name);
        assert_eq!(editor.applied(&response["result"])["a.cal"], expected);
    }
}

#[test]
fn a_rename_that_could_lose_something_is_refused() {
    let mut editor = Editor::new(items(CLIMB).with("latin.cal", b"; caf\xe9 \noverride @old 2026-03-17 {}"));
    for (text, new_name, reason) in [
        ("todo @a‸ \"A\"", "climb", "already taken"),
        ("todo @a‸ \"A\"", "two words", "not a name"),
        ("todo @a \"A‸\"", "b", "no `@name` here"),
        ("todo @a \"A\" { alias: @z‸ }", "b", "former name"),
        ("todo @a‸ \"A\" { priority: 7 }", "b", "no entry without errors"),
        ("todo @climb‸ \"A\"", "b", "several entries"),
        ("<<<<<<< a\ntodo @a‸ \"A\"\n=======\ntodo @a \"B\"\n>>>>>>> b\n", "b", "settled first"),
        ("event @old‸ every day \"A\"", "b", "latin.cal may use the name"),
    ] {
        let response = rename(&mut editor, "a.cal", text, new_name);
        assert!(response["error"]["message"].as_str().is_some_and(|it| it.contains(reason)), "{response}");
    }
}

#[test]
fn a_rename_sees_the_disk_as_it_is_now_and_names_the_version_of_each_buffer() {
    let capabilities = json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } });
    let mut editor = Editor::with_capabilities(Sandbox::new(), capabilities);
    let mut params = editor.open("a.cal", "event @a‸ every day \"A\"");
    params["newName"] = json!("b");
    assert!(editor.problems("a.cal").is_empty());
    editor.sandbox.put("cal/b.cal", "override @a 2026-03-17 { cancelled: true }");
    let changes = &editor.ask("textDocument/rename", params)["documentChanges"];
    assert_eq!(changes[0]["textDocument"], json!({ "uri": editor.uri("a.cal"), "version": 1 }));
    assert_eq!(file_name(&changes[1]["textDocument"]["uri"]), "b.cal");
    assert_eq!(changes[1]["textDocument"].get("version"), Some(&Json::Null));
}

#[test]
fn emacs_gets_no_carriage_returns_for_a_file_that_it_has_yet_to_open() {
    for (client, newline) in [("Eglot", "\n"), ("helix", "\r\n")] {
        let mut editor = Editor::uninitialized(items("event @a every day \"A\" {\r\n  tag: x\r\n}\r\n"));
        editor.ask("initialize", json!({ "capabilities": {}, "clientInfo": { "name": client } }));
        let response = rename(&mut editor, "a.cal", "override @a‸ 2026-03-17 {}", "b");
        assert_eq!(
            response["result"]["changes"][editor.uri("items.cal")][0]["newText"],
            ["event @b every day \"A\" {", "  tag: x", "  alias: @a", "}"].join(newline)
        );
    }
}

#[test]
fn a_rename_reaches_the_entrys_own_fields() {
    let mut editor = Editor::new(Sandbox::new());
    let response = rename(&mut editor, "a.cal", "todo @a‸ \"A\" { x-self: @a }", "b");
    assert_eq!(editor.applied(&response["result"])["a.cal"], "todo @b \"A\" { x-self: @b, alias: @a }");
}

#[test]
fn a_rename_names_the_conflict_copy_that_is_in_its_way() {
    let copy = "items.sync-conflict-20260310-080000-ABCDEFG.cal";
    let mut editor = Editor::new(items(CLIMB).with(copy, CLIMB));
    let response = rename(&mut editor, "a.cal", UNSAVED, "b");
    assert!(response["error"]["message"].as_str().unwrap().contains(copy), "{response}");
}
