//! Hover, inlay hints, symbols and semantic tokens.

use serde_json::{Value as Json, json};

use super::CLIMB;
use super::editor::{Editor, each, place, range};
use crate::sandbox::{Sandbox, items};

fn hover(editor: &mut Editor, marked_text: &str) -> String {
    let cursor = editor.open("a.cal", marked_text);
    editor.ask("textDocument/hover", cursor)["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

#[test]
fn a_series_shows_its_rule_and_its_next_dates_after_overrides() {
    let mut editor = Editor::new(items(format!("{CLIMB}override @climb 2026-03-17 {{ cancelled: true }}")));
    assert_eq!(
        hover(&mut editor, "override @cli‸mb 2026-03-24 { date: 2026-03-25 }"),
        "Climbing\n\nevery Tuesday from 3 Mar 2026\n\nNext:\n\
         - Wed 25 Mar 18:00–20:00, instead of Tue 24 Mar 18:00–20:00\n\
         - Tue 31 Mar 18:00–20:00\n- Tue 7 Apr 18:00–20:00\n- Tue 14 Apr 18:00–20:00\n- Tue 21 Apr 18:00–20:00"
    );
    assert_eq!(
        hover(&mut editor, "override @climb 2026-03‸-31 { cancelled: true }"),
        "Climbing\n\nTue 31 Mar 18:00–20:00, cancelled"
    );
    assert!(
        hover(&mut editor, "event every‸ year 02-29 \"A\"").ends_with("- Wed 29 Feb 2040\n- Mon 29 Feb 2044")
    );
    assert!(
        hover(&mut editor, "event‸ every day \"A\" { recurs.until: 2020-01-01 }").ends_with("still to come.")
    );
}

#[test]
fn a_one_off_shows_the_viewers_time_and_a_field_its_meaning() {
    let capabilities = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let mut editor = Editor::with_capabilities(Sandbox::new(), capabilities);
    assert_eq!(
        hover(&mut editor, "event 2026-03-13 07:00 \"[a](‸b)\" { tz: Asia/Tokyo }"),
        "**\\[a\\](b)**\n\nThu 12 Mar 23:00\n\nShown in Europe/Zurich; written in Asia/Tokyo."
    );
    assert_eq!(
        hover(&mut editor, "todo { recurs.‸until"),
        "`recurs.until`: date, with or without a time\n\nNo occurrence of the pattern is later."
    );
    assert_eq!(hover(&mut editor, "todo \"A\"\n‸\n"), "");
}

#[test]
fn each_date_in_the_range_gets_its_weekday() {
    let mut editor = Editor::new(Sandbox::new());
    let mut params = editor.open(
        "a.cal",
        "defaults { date.year: 2027, end: 2026-01-01 }\n\
         event 03-13 \"😀 2026-03-13\" { end: 2027-03-14T10:00 } ; 2026-03-13\n\
         event every year 07-09 \"A\" { recurs: { date: 07-09, except: [2026-02-30, 07-09\n\
         todo 2026-03-13 \"B\"",
    );
    params["range"] = range((1, 0), (3, 0));
    let hints = editor.ask("textDocument/inlayHint", params);
    assert_eq!(each(&hints, "label"), ["Sat", "Sun", "Fri"]);
    assert_eq!(hints[1]["position"], json!({ "line": 1, "character": 51 }));
}

#[test]
fn a_dates_own_year_wins_over_the_default() {
    let mut editor = Editor::new(Sandbox::new());
    let mut params = editor.open(
        "a.cal",
        "defaults { date.year: 2027 }\n\
         event { title: \"A\", date: 03-13, date.year: 2026, end: 03-14 }\n\
         event 03-13 \"B\"\n\
         todo 03-13 \"C\" { due: { year: 2026 }\n",
    );
    params["range"] = range((0, 0), (4, 0));
    assert_eq!(each(&editor.ask("textDocument/inlayHint", params), "label"), ["Fri", "Sun", "Sat", "Fri"]);
}

#[test]
fn a_rule_in_words_has_no_start_or_dates_that_nobody_wrote() {
    let mut editor = Editor::new(Sandbox::new());
    assert!(hover(&mut editor, "event‸ every Sunday \"A\"").starts_with("A\n\nevery Sunday\n"));
    let never = "event‸ 2026-01-01 \"A\" { recurs.rule: \"FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30\" }";
    assert!(hover(&mut editor, never).starts_with("A\n\nnever, since no day fits its rule\n"));
}

#[test]
fn hints_are_refreshed_when_the_calendars_default_year_changes() {
    let capabilities = json!({ "workspace": { "inlayHint": { "refreshSupport": true } } });
    let mut editor = Editor::with_capabilities(Sandbox::new(), capabilities);
    let header = editor.sandbox.text("calendar.cal");
    editor.open("calendar.cal", &header);
    assert!(editor.problems("calendar.cal").is_empty() && editor.unasked.is_empty());
    editor.change("calendar.cal", json!([{ "text": header + "defaults { date.year: 2027 }" }]));
    assert!(editor.problems("calendar.cal").is_empty());
    assert_eq!(editor.unasked[0]["method"], "workspace/inlayHint/refresh");
}

#[test]
fn symbols_list_a_file_and_search_the_calendar() {
    let text = format!(
        "{CLIMB}override @climb 2026-03-17 {{}}\nwrong\nevent 2026-03-13 09:00 \"Café Zürich\"\ntodo \"\""
    );
    let capabilities =
        json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    let mut editor = Editor::with_capabilities(items("event 2020-01-01 \"Zurich cafe\""), capabilities);
    let params = editor.open("z.cal", &text);
    let symbols = editor.ask("textDocument/documentSymbol", params);
    assert_eq!(
        each(&symbols, "name"),
        ["Climbing @climb", "override @climb 2026-03-17", "Café Zürich", "todo"]
    );
    assert_eq!(each(&symbols, "detail"), ["every Tuesday 18:00", "", "2026-03-13 09:00", ""]);
    let found = editor.ask("workspace/symbol", json!({ "query": "CAFE zur" }));
    assert_eq!(each(&found, "containerName"), ["2026-03-13", "2020-01-01"]);

    let mut plain_editor = Editor::new(Sandbox::new());
    let params = plain_editor.open("z.cal", &text);
    assert_eq!(
        place(&plain_editor.ask("textDocument/documentSymbol", params)[1]["location"]["range"]),
        "1:0-1:29"
    );
}

#[test]
fn semantic_tokens_name_each_part_even_of_half_typed_text() {
    let mut editor = Editor::uninitialized(Sandbox::new());
    let result = editor.ask("initialize", json!({ "capabilities": {} }));
    let legend = &result["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let mut params = editor.open("a.cal", "event @a 09:00 \"😀\" { event: todo ; c\r\nTea:\r\ntodo \"open");
    let decode = |tokens: Json| -> Vec<String> {
        let describe = |token: &[Json]| {
            let kind = legend[token[3].as_u64().unwrap() as usize].as_str().unwrap();
            format!("+{}+{} {} {kind}", token[0], token[1], token[2])
        };
        tokens["data"].as_array().unwrap().chunks(5).map(describe).collect()
    };
    assert_eq!(
        decode(editor.ask("textDocument/semanticTokens/full", params.clone())).join(", "),
        "+0+0 5 keyword, +0+6 2 function, +0+3 5 number, +0+6 4 string, +0+7 5 property, +0+7 4 enumMember, \
         +0+5 3 comment, +1+0 3 property, +1+0 4 keyword, +0+5 5 string"
    );
    params["range"] = range((2, 0), (2, 4));
    assert_eq!(decode(editor.ask("textDocument/semanticTokens/range", params)), ["+2+0 4 keyword"]);
}
