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

#[test]
fn an_open_quote_takes_nothing_of_what_follows() {
    let mut editor = editor();
    for (fields, expected) in [
        (r#"tag: "d‸, location: "Room 2" }"#, r#"tag: "día libre", location: "Room 2" }"#),
        (r#"tag: "d‸, location: "; 2" }"#, r#"tag: "día libre", location: "; 2" }"#),
        (r#"tag: "d‸ } ; 5" disk"#, r#"tag: "día libre" } ; 5" disk"#),
        (r#"tags: ["‸, "home"] }"#, r#"tags: ["día libre", "home"] }"#),
        (r#"tags: ["‸"home"] }"#, r#"tags: ["día libre", "home"] }"#),
        (r#"tags: ["d‸ía", "home"] }"#, r#"tags: ["día libre", "home"] }"#),
        (r#"tag: "‸" }"#, r#"tag: "día libre" }"#),
    ] {
        let completed = editor.completed(&format!("todo \"A\" {{ {fields}"), "día libre");
        assert_eq!(completed, format!("todo \"A\" {{ {expected}"));
    }
}

#[test]
fn a_candidate_does_not_join_the_next_word() {
    let mut editor = editor();
    for (text, label, expected) in [
        ("event ‸15:00 \"A\"", "2026-03-12", "event 2026-03-12 15:00 \"A\""),
        ("todo \"A\" { tags: [‸work] }", "sport", "todo \"A\" { tags: [sport, work] }"),
        ("todo \"A\" { priority: ‸high }", "low", "todo \"A\" { priority: low }"),
        ("todo \"A\" { priority: ‸tag: a }", "low", "todo \"A\" { priority: low tag: a }"),
        ("override @climb ‸{}", "2026-03-17", "override @climb 2026-03-17 {}"),
    ] {
        assert_eq!(editor.completed(text, label), expected);
    }
}

#[test]
fn a_tag_is_not_offered_twice() {
    let mut editor = editor();
    assert_eq!(editor.labels("todo \"A\" { tags: [sport, ‸] }"), ["día libre"]);
    assert_eq!(editor.labels("todo \"A\" { tags: [\"‸, \"día libre\"] }"), ["sport"]);
    assert_eq!(editor.labels("todo \"A\" { tags: [sport‸] }"), ["sport", "día libre"]);
}

#[test]
fn except_gets_its_dates_before_its_brackets_are_closed() {
    let mut editor = editor();
    let start = "event every Monday \"A\" { recurs.except: [";
    for rest in ["", " }", " ; why\ntodo \"B\"", "\r\n  tag: a\r\n}", ", 2026-03-23 }"] {
        assert_eq!(
            editor.completed(&format!("{start}‸{rest}"), "2026-03-16"),
            format!("{start}2026-03-16{rest}")
        );
    }
}

#[test]
fn a_date_gets_the_days_of_the_month_that_is_meant() {
    let mut editor = editor();
    for (text, label, expected) in [
        ("event 2026-04-‸", "2026-04-30", "event 2026-04-30"),
        ("event 2028‸", "2028-01-01", "event 2028-01-01"),
        ("defaults { date.year: 2028 } event 02-‸", "02-29", "defaults { date.year: 2028 } event 02-29"),
        ("todo { due: 2026-05-‸01T09:00 }", "2026-05-04T09:00", "todo { due: 2026-05-04T09:00 }"),
        (
            "override @climb 2026-09-01 { date: ‸ }",
            "2026-08-31",
            "override @climb 2026-09-01 { date: 2026-08-31 }",
        ),
    ] {
        assert_eq!(editor.completed(text, label), expected);
    }
    let cursor = editor.open("2026-07.cal", "event ‸");
    let items = &editor.ask("textDocument/completion", cursor)["items"];
    assert_eq!([&items[0]["label"], &items[30]["label"]], ["2026-07-01", "2026-07-31"]);
}
