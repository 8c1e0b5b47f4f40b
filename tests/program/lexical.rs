use serde_json::{Value as Json, json};

use crate::sandbox::items;

/// The compiled value of an unknown field.
fn value(text: &str) -> Json {
    items(format!("todo \"A\" {{ x: {text} }}")).is_clean().compiled()["x"].clone()
}

#[track_caller]
fn is_refused(text: &str, cause: &str) {
    items(format!("todo \"A\" {{ x: {text} }}")).has_error(&["items.cal:1:", cause]);
}

/// r[lexer.input-format.utf-8] r[lexer.input-format.malformed]
#[test]
fn files_are_utf8() {
    assert_eq!(items("event 2026-03-02 \"Café 会議\"").is_clean().march(), ["03-02 Café 会議"]);
    items(b"; ok\nevent 2026-03-02 \"Caf\xe9 cr\xe8me\"").has_error(&[
        "items.cal:2:22",
        "not valid UTF-8",
        "Latin-1",
        "iconv -f windows-1252",
    ]);
}

/// r[lexer.input-format.bom-removal] r[lexer.input-format.crlf-normalization]
/// r[lexer.input-format.shebang-removal] r[lexer.input-format.rule-order]
#[test]
fn a_mark_then_line_ends_then_a_shebang_are_taken_off() {
    let sandbox = items("\u{feff}#!/usr/bin/env sundial-tui\r\nevent 2026-03-02\r\n \"A\"\r\n");
    assert_eq!(sandbox.is_clean().first()["line"], 2);
    items("\n#!/bin/sh\n").has_error(&["items.cal:2:1"]);
    items("#!/bin/sh\n\u{feff}todo \"A\"").has_error(&["byte order mark"]);
}

/// r[lexer.comment]
#[test]
fn comments_run_to_the_end_of_the_line() {
    let text = "; event 2026-03-01 \"No\"\nevent 2026-03-02 -- when\n 09:00--at\n\"a ; b -- c\" { ; open\n x: 1 } ; the end";
    assert_eq!(items(text).is_clean().march(), ["03-02 09:00-09:00 a ; b -- c"]);
}

/// r[lexer.whitespace] r[lexer.punctuation]
#[test]
fn any_whitespace_will_do_and_punctuation_needs_none() {
    let tight = "event@a 2026-03-02 09:00-10:00\"A\"!5m!1h{x.y:=[1,2],z:-1}todo\"B\"";
    let loose = "event\u{b}@a\u{c}2026-03-02\u{85}09:00\u{200e}-\u{200f}10:00\u{2028}\"A\"\u{2029}!\t5m\r! 1h\n{ x . y : = [ 1 2 ] z : -1 } todo \"B\"";
    assert_eq!(items(tight).is_clean().ok(&["compile"]), items(loose).is_clean().ok(&["compile"]));
}

/// r[lexer.ident] r[type.string.bare-ident]
#[test]
fn identifiers_take_letters_digits_underscores_and_hyphens() {
    assert_eq!(value("_aZ-9_"), "_aZ-9_");
    is_refused("9lives", "\"9lives\"");
    is_refused("café", "\"café\"");
}

/// r[lexer.keyword.strict] r[lexer.keyword.weak]
#[test]
fn only_three_keywords_are_strict() {
    assert_eq!(value("[true, false, undefined]"), json!([true, false, null]));
    items("todo \"A\" { tag: true }").has_error(&["`tag` takes text"]);
    let weak =
        "calendar include bind override event todo every day weeks year st nd rd th monday local defaults";
    for word in weak.split(' ') {
        assert_eq!(value(&format!("{{ {word}: {word} }}")), json!({ word: word }));
    }
    items("include \"other.cal\"").has_error(&["`include` is reserved"]);
    items("bind @a").has_error(&["`bind` is reserved"]);
}

/// r[syntax.name]
#[test]
fn names_are_dotted_identifiers_and_case_sensitive() {
    let sandbox = items("event @work.stand-up 2026-03-02 \"A\"\nevent @Work.stand-up 2026-03-03 \"B\"");
    assert_eq!(sandbox.is_clean().first()["name"], "work.stand-up");
    ["@", "@1a", "@a.", "@a..b"].into_iter().for_each(|name| is_refused(name, "a name is"));
}

/// r[lexer.integer] r[lexer.integer.max]
#[test]
fn integers_reach_the_largest_of_64_bits() {
    assert_eq!(value("[007, 18446744073709551615]"), json!([7, u64::MAX]));
    is_refused("18446744073709551616", "too large");
}

/// r[lexer.string] r[lexer.string.escape] r[lexer.string.no-multiline] r[type.string.syntax]
#[test]
fn strings_have_four_escapes_and_one_line() {
    assert_eq!(value(r#""\"\\\n\t""#), "\"\\\n\t");
    is_refused(r#""C:\docs""#, r"unknown escape `\d`");
    is_refused("\"a\nb\"", "not closed");
    is_refused("'a'", "write `\"a\"`");
}

/// r[lexer.date.full] r[lexer.date.month-day] r[type.date] r[principle.records]
#[test]
fn dates_are_records() {
    assert_eq!(
        value("[2024-02-29, 02-29]"),
        json!([{ "year": 2024, "month": 2, "day": 29 }, { "month": 2, "day": 29 }])
    );
    is_refused("2026-02-29", "February 2026 has 28 days");
    is_refused("13-01", "no month 13");
    is_refused("2026-3-2", "write `2026-03-02`");
}

/// r[lexer.time] r[type.time]
#[test]
fn times_are_records_and_a_leap_second_is_the_one_before() {
    assert_eq!(
        value("[09:00, 23:59:60]"),
        json!([{ "hour": 9, "minute": 0 }, { "hour": 23, "minute": 59, "second": 59 }])
    );
    is_refused("24:00", "no hour 24");
    is_refused("09:60", "no minute 60");
}

/// r[lexer.datetime] r[type.datetime]
#[test]
fn a_datetime_is_a_date_a_time_and_a_zone() {
    assert_eq!(
        value("2026-03-02T09:30"),
        json!({ "date": { "year": 2026, "month": 3, "day": 2 }, "time": { "hour": 9, "minute": 30 } })
    );
    let sandbox = items(
        "event { title: \"A\", start: { date: 2026-03-02, time: { hour: 9 }, tz: \"UTC\" } }\nevent { title: \"B\", start: 2026-03-03T09:00:30 }",
    );
    assert_eq!(sandbox.is_clean().march(), ["03-02 10:00-10:00 A", "03-03 09:00-09:00 B"]);
}

/// r[lexer.duration] r[lexer.duration.part] r[type.duration]
#[test]
fn durations_are_records_without_spaces() {
    assert_eq!(
        value("1w2d3h90m5s"),
        json!({ "weeks": 1, "days": 2, "hours": 3, "minutes": 90, "seconds": 5 })
    );
    items("event 2026-03-02 09:00 1h 30m \"A\"").has_error(&["write `1h30m`"]);
    items("event 2026-03-02 09:00 1y \"A\"").has_error(&["cannot read `1y`"]);
}

/// r[type.parse-priority] r[type.primitives]
#[test]
fn an_unknown_field_takes_what_its_value_reads_as() {
    let text = "[true, local, Monday, 07-14, 09:00, 2d, 42, opaque, \"07-14\"]";
    let expected = json!([true, "local", "Monday", { "month": 7, "day": 14 }, { "hour": 9, "minute": 0 }, { "days": 2 }, 42, "opaque", "07-14"]);
    assert_eq!(value(text), expected);
}
