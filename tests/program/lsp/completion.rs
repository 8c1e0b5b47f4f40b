//! Completion, mostly in text that does not parse.

use serde_json::Value as Json;

use super::CLIMB;
use super::editor::{Editor, each};
use crate::sandbox::items;

fn editor() -> Editor {
    Editor::new(items(format!(
        "{CLIMB}todo \"B\" {{ tags: [sport, \"día libre\"] }}\n\
         event @pills 2026-03-01 \"Pills\" {{ start: 08:00, recurs.rule: \"FREQ=DAILY;BYHOUR=8,20\" }}\n\
         override @climb 2026-03-24 {{ cancelled: true }}"
    )))
}

impl Editor {
    fn completions(&mut self, marked_text: &str) -> Json {
        let cursor = self.open("a.cal", marked_text);
        self.ask("textDocument/completion", cursor)["items"].clone()
    }

    fn labels(&mut self, marked_text: &str) -> Vec<String> {
        each(&self.completions(marked_text), "label").into_iter().map(String::from).collect()
    }

    #[track_caller]
    fn completed(&mut self, marked_text: &str, label: &str) -> String {
        let items = self.completions(marked_text);
        let item = items.as_array().unwrap().iter().find(|item| item["label"] == label).unwrap();
        self.edited("a.cal", &[item["textEdit"].clone()])
    }
}

#[test]
fn fields_are_those_of_the_record_that_it_lacks() {
    let mut editor = editor();
    assert_eq!(editor.completed("todo \"😀\" { loc‸", "location"), "todo \"😀\" { location: ");
    assert_eq!(editor.completed("todo \"A\" { recurs.un‸t: 1 }", "until"), "todo \"A\" { recurs.until: 1 }");
    assert_eq!(
        editor.labels("todo \"A\" { alarms: [{ at: 1 }, { to: x, ‸")[..4],
        ["before", "after", "at", "type"]
    );
    assert_eq!(editor.labels("defaults { date.‸ }"), ["year", "month", "day"]);
    assert_eq!(editor.labels("calendar \"A\" {\n  ‸\n  id: 1\n}"), ["tz", "email", "color", "description"]);
    let labels = editor.labels("event 2026-03-13 \"A\" { url: u\r\n ‸\r\ntodo \"B\" { color: red }");
    let offers = |label: &str| labels.iter().any(|offered| offered == label);
    assert_eq!(["start", "color", "url", "title", "due"].map(offers), [true, true, false, false, false]);
    assert!(!editor.labels("override @climb 2026-03-17 { ‸ }").contains(&"recurs".to_owned()));
}

#[test]
fn values_follow_the_type_of_the_field() {
    let mut editor = editor();
    assert_eq!(editor.labels("todo \"A\" { priority: ‸\n tag: a }"), ["low", "normal", "high"]);
    assert_eq!(editor.labels("todo \"A\" { done:‸}"), ["true", "false"]);
    assert_eq!(editor.labels("todo \"A\" { recurs: { day: [Monday, T‸")[1], "Tuesday");
    assert_eq!(editor.labels("defaults { tz: ‸")[0], "Europe/Zurich");
    assert_eq!(editor.completed("defaults { tz: Asia/‸ }", "Asia/Tokyo"), "defaults { tz: Asia/Tokyo }");
}

#[test]
fn tags_come_from_the_other_entries() {
    let mut editor = editor();
    assert_eq!(editor.labels("todo \"A\" { tag: sp‸ }"), ["sport", "día libre"]);
    assert_eq!(editor.completed("todo \"A\" { tags: ‸ }", "sport"), "todo \"A\" { tags: [sport] }");
    assert_eq!(
        editor.completed("todo \"A\" { tags: [\"d‸] }", "día libre"),
        "todo \"A\" { tags: [\"día libre\"] }"
    );
}

#[test]
fn a_head_gets_keywords_names_and_patterns() {
    let mut editor = editor();
    assert_eq!(editor.completed("todo \"A\"\nov‸", "override"), "todo \"A\"\noverride");
    assert_eq!(editor.labels("override ‸"), ["@climb", "@pills"]);
    assert_eq!(editor.completed("override @‸\ntodo \"A\"", "@climb"), "override @climb\ntodo \"A\"");
    assert_eq!(editor.labels("event @a ‸")[0], "2026-03-11");
    assert_eq!(editor.labels("todo every 2nd ‸")[0], "Monday");
}

#[test]
fn nothing_is_offered_in_a_comment_a_title_or_a_phrase() {
    let mut editor = editor();
    for text in ["todo \"A\" { ; ‸", "todo \"A ‸\"", "todo \"A ‸", "Lunch with ‸", "todo \"A\" { location: ‸"]
    {
        assert!(editor.labels(text).is_empty(), "{text}");
    }
}

#[test]
fn an_override_gets_the_real_dates_of_its_series() {
    let mut editor = editor();
    let items = editor.completions("override @climb ‸");
    assert_eq!(
        each(&items, "detail")[..2],
        ["Tue 17 Mar 18:00–20:00", "Tue 24 Mar 18:00–20:00, has an override"]
    );
    assert_eq!(each(&items, "label")[59..], ["2027-05-04", "2026-03-10", "2026-03-03"]);
    assert_eq!(editor.labels("override @climb 2031-02-1‸ {"), ["2031-02-11", "2031-02-18"]);
    assert_eq!(editor.labels("override @pills 2026-03-02‸"), ["2026-03-02T08:00", "2026-03-02T20:00"]);
    assert_eq!(editor.labels("defaults { date.year: 2027 }\noverride @climb 02-1‸"), ["02-16"]);
    assert_eq!(editor.labels("override @pills 2026-03-02T2‸"), ["2026-03-02T20:00"]);
    assert!(editor.labels("override @climb 2025‸").is_empty());

    let cursor = editor.open("2026-09.cal", "override @climb ‸");
    assert_eq!(editor.ask("textDocument/completion", cursor)["items"][0]["label"], "2026-09-01");
}

#[test]
fn except_gets_the_dates_that_are_left() {
    let text = "event every Friday \"A\" { recurs.except: [2026-04-03, 2026-04-‸] }";
    assert_eq!(editor().labels(text), ["2026-04-10", "2026-04-17", "2026-04-24"]);
}
