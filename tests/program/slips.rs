//! Mistakes in files edited by hand: the warnings, the hints and the fixes.

use crate::sandbox::items;

#[test]
fn what_is_valid_but_does_not_do_what_it_says_gets_a_warning() {
    for (text, said) in [
        (r#"event 2026-03-05 "A" { place: "Here" }"#, "`location`"),
        (r#"event 2026-03-05 "A" { Notes: "Here" }"#, "`description`"),
        (r#"event 2026-03-05 "A" { reminder: 10m }"#, "`alarms`"),
        (r#"event 2026-03-05 "A" { zone: "Asia/Tokyo" }"#, "`tz`"),
        (r#"event 2026-03-05 "A" { status: Cancelled }"#, "`cancelled: true`"),
        (r#"todo "A" { completed: true }"#, "`done: true`"),
        ("event @a every day \"A\"\noverride @a 2026-03-05 { status: cancelled }", "items.cal:2"),
        (r#"event every Monday "A" { recurs.except: [2026-03-10] }"#, "`2026-03-09`"),
        (r#"event every day 09:00 "A" { recurs.except: [2026-03-10T10:00] }"#, "2026-03-10T10:00"),
        (r#"event 2026-03-05 15:00-14:00 "A""#, "`23h`"),
        (r#"event 2026-03-05 12:30-01:00 "A""#, "`13:00`"),
        (r#"todo "A" { alarms: [{ before: 1h }] }"#, "never rings"),
    ] {
        items(text).has_warning(&[said]);
    }
}

#[test]
fn what_is_usual_inherited_or_imported_gets_none() {
    items(
        r#"defaults { alarms: [{ before: 1h }], recurs.except: [2026-12-25] }
        todo "Undated"
        todo "Finished" { done: true, completed: 2026-03-05 }
        event every Monday "Holidays" { category: work }
        event every Tuesday "Sent" { origin: "a", recurs.except: [2026-03-11] }
        event 2026-03-05 18:00-08:00 "On call"
        event 2026-03-05 06:00-00:00 "Long""#,
    )
    .is_clean();
}

#[test]
fn a_field_that_no_entry_has_is_named_in_a_filter_or_template() {
    let sandbox = items(r#"event 2026-03-12 "A" { tag: work, x-client: { name: "C" } }"#);
    sandbox.run(&["agenda", "--where", "tga == work"]).expect(0, &["`tga`", "`tag`"]);
    sandbox.run(&["search", "A", "--format", "${x-clent}"]).expect(0, &["`x-client`"]);
    sandbox.run(&["todos", "--where", "!x-client.nmae"]).expect(0, &["`x-client.nmae`"]);
    let sound =
        sandbox.run(&["agenda", "--where", "!url && !recurs.until", "--format", "${x-client.name}${link}"]);
    assert_eq!((sound.out.as_str(), sound.err.as_str()), ("C\n", ""));
}

#[test]
fn several_weekdays_are_rewritten_in_the_full_form() {
    let sandbox = items(
        "event @a every weekday 9:00 15m \"A\" !5m ; daily\n\
        event every Monday, Thursday 18:00-19:00 \"B\" {\n  recurs.from: 2026-03-12, ; why\n}\n\
        todo every Sat and Sun \"C\" {}\n",
    );
    sandbox.ok(&["check", "--fix"]);
    assert_eq!(
        sandbox.text("items.cal"),
        "event { name: @a, title: \"A\", start: 09:00, duration: 15m, \
        recurs: { freq: weekly, day: [Monday, Tuesday, Wednesday, Thursday, Friday] }, \
        alarms: [{ before: 5m, type: display }] } ; daily\n\
        event { title: \"B\", start: 18:00, end: 19:00, recurs: { freq: weekly, day: [Monday, Thursday] },\n  \
        recurs.from: 2026-03-12, ; why\n}\n\
        todo { title: \"C\", recurs: { freq: weekly, day: [Saturday, Sunday] }}\n"
    );
    sandbox.is_clean();
}

#[test]
fn what_can_be_read_in_two_ways_is_not_fixed_and_both_are_shown() {
    for (when, said) in [
        ("2026-03-05 3:00", "`15:00` or `03:00`"),
        ("2026-03-05 3:00-4:30", "`15:00-16:30` or `03:00-04:30`"),
        ("2026-03-05 9am-5", "`09:00-17:00`"),
        ("2026-03-05 8:00 - 9:00pm", "`20:00-21:00`"),
        ("2026-03-05 7pm - 9:00", "`19:00-21:00`"),
        ("2026-03-05 19:00 - 9:00", "`09:00` or `21:00`"),
        ("26-03-13", "`2026-03-13`"),
        ("2026-03-13–2026-03-15", "two dates"),
        ("03.04.26", "`2026-04-03` or `2026-03-04`"),
        ("03/04/2026", "`2026-04-03` or `2026-03-04`"),
    ] {
        let text = format!("event {when} \"A\"");
        let sandbox = items(&text);
        sandbox.run(&["check", "--fix"]).expect(1, &[said]);
        assert_eq!(sandbox.text("items.cal"), text);
    }
}

#[test]
fn a_long_dash_is_named_and_replaced() {
    for range in ["14:00–16:00", "14:00 – 16:00", "04:00−06:00"] {
        let sandbox = items(format!("event 2026-03-05 {range} \"A\""));
        sandbox.has_error(&["long dash", "1 error"]);
        sandbox.ok(&["check", "--fix"]);
        assert_eq!(
            sandbox.text("items.cal"),
            format!("event 2026-03-05 {} \"A\"", range.replace(['–', '−'], "-"))
        );
    }
}

#[test]
fn a_long_night_that_was_typed_as_a_phrase_gets_no_warning() {
    let sandbox = items("");
    sandbox.ok(&["add", "Party sat 11am-1am"]);
    sandbox.ok(&["add", "Shift every monday 9am-8am"]);
    assert!(sandbox.is_clean().text("2026-03.cal").contains("end: 2026-03-15T01:00"));
    assert!(sandbox.text("recurring.cal").contains("09:00 23h"));
}

#[test]
fn agenda_takes_its_days_as_an_argument() {
    let sandbox = items("event every day \"A\"");
    let days = |words: &[&str]| {
        sandbox.ok(&[&["agenda", "--format", "${date.day}"], words].concat()).replace('\n', " ")
    };
    assert_eq!(days(&["tomorrow"]), "12 ");
    assert_eq!(days(&["fri-sun"]), "13 14 15 ");
    assert_eq!(days(&["next", "week"]), "16 17 18 19 20 21 22 ");
    sandbox.run(&["agenda", "soon"]).expect(1, &["cannot read `soon`"]);
}
