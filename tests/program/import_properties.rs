//! Properties other than times and alarms: each is kept, or a note says that it is not.

use crate::sandbox::{Sandbox, items};

fn event(lines: &str) -> String {
    format!("<|UID:1|DTSTART;VALUE=DATE:20260303|{lines}|>")
}

fn invitation(sequence: u32, guests: usize) -> String {
    let attendees: String =
        (1..=guests).map(|guest| format!("ATTENDEE;CN=Guest {guest}:mailto:g{guest}@example.org|")).collect();
    event(&format!("SUMMARY:Party|SEQUENCE:{sequence}|{attendees}"))
}

fn guest_lines(guests: usize, indent: &str, newline: &str) -> String {
    let line =
        |guest| format!("{indent}  {{ name: \"Guest {guest}\", email: \"g{guest}@example.org\" }},{newline}");
    format!("attendees: [{newline}{}{indent}]", (1..=guests).map(line).collect::<String>())
}

#[test]
fn a_long_list_of_attendees_gets_a_line_each_and_keeps_that_through_updates() {
    let sandbox = Sandbox::new();
    for (sequence, guests) in (1..).zip([3, 5, 4, 250]) {
        sandbox.import(&invitation(sequence, guests)).expect(0, &[]);
        let text = sandbox.is_clean().text("2026-03.cal");
        assert!(text.contains(&guest_lines(guests, "  ", "\n")), "{text}");
    }
}

#[test]
fn a_short_list_of_attendees_stays_on_its_line_until_it_grows() {
    for guests_at_first in [0, 1] {
        let sandbox = Sandbox::new();
        sandbox.import(&invitation(1, guests_at_first)).expect(0, &[]);
        assert_eq!(sandbox.text("2026-03.cal").lines().count(), 1);
        sandbox.import(&invitation(2, 4)).expect(0, &[]);
        let text = sandbox.is_clean().text("2026-03.cal");
        assert!(text.contains(&guest_lines(4, "", "\n")), "{text}");
    }
}

#[test]
fn attendees_are_laid_out_with_the_files_line_ends_and_only_when_they_change() {
    let people = ["\"someone.with.a.long.name@example.org\""; 4].join(", ");
    let text =
        format!("event @a 2026-03-03 \"Party\" {{\r\n\tattendees: [{people}],\r\n\torigin: \"1\",\r\n}}\r\n");
    let sandbox = items(&text);
    sandbox.ok(&["edit", "@a", "{ title: \"Fest\" }"]);
    assert_eq!(sandbox.text("items.cal"), text.replace("Party", "Fest"));
    sandbox.import(&invitation(1, 3)).expect(0, &[]);
    assert!(sandbox.is_clean().text("items.cal").contains(&guest_lines(3, "\t", "\r\n")));
}

#[test]
fn spaces_around_a_title_are_trimmed_except_a_single_one_at_its_end() {
    for (written, title) in
        [("Paper  ", "Paper"), (" Paper ", "Paper"), ("Paper\t", "Paper"), ("Paper ", "Paper ")]
    {
        let sandbox = Sandbox::new();
        sandbox.put("in.ics", crate::sandbox::ics(&event("SUMMARY:Paper")).replace("Paper", written));
        sandbox.ok(&["import", "in.ics"]);
        assert_eq!(sandbox.first()["title"], title);
    }
}

#[test]
fn googles_kinds_are_no_tags() {
    let sandbox = Sandbox::new();
    let kinds = "CATEGORIES:http://schemas.google.com/g/2005#event|CATEGORIES:work,http://schemas.google.com/g/2005#task";
    assert_eq!(sandbox.import(&event(kinds)).expect(0, &[]).err, "");
    assert_eq!(sandbox.first()["tags"], serde_json::json!(["work"]));
}

#[test]
fn a_further_value_of_a_single_property_is_kept_as_an_extension() {
    for (name, first, second) in [
        ("SUMMARY", "Fair", "Messe"),
        ("LOCATION", "Hall 1", "Hall 2"),
        ("ORGANIZER", "mailto:ana@example.org", "mailto:bo@example.org"),
        ("COLOR", "red", "blue"),
        ("CLASS", "CONFIDENTIAL", "PRIVATE"),
        ("PRIORITY", "1", "9"),
        ("SEQUENCE", "2", "3"),
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .import(&event(&format!("{name}:{first}|{name}:{first}|{name}:{second}")))
            .expect(0, &[&format!("a further {name} is kept")]);
        sandbox.is_clean().exports(&[&format!("{name}:{first}"), &format!("X-{name}:{second}")]);
    }
}

#[test]
fn what_has_no_place_gets_a_note() {
    let many: String = (0..65).map(|index| format!(";X-P{index}=1")).collect();
    for (lines, note) in [
        (
            "SUMMARY;LANGUAGE=de:Messe|DESCRIPTION;ALTREP=\"cid:1\":A",
            "LANGUAGE of SUMMARY, ALTREP of DESCRIPTION",
        ),
        (&format!("X-A{many}:b"), "X-A has more than 64 parameters"),
        ("X-A;X-P=1;X-P=2:b", "a further X-P of X-A"),
        ("DTSTART;VALUE=DATE:20260304", "more than one DTSTART"),
        ("STATUS:CONFIRMED|STATUS:CANCELLED", "more than one STATUS"),
        ("PRIORITY:urgent", "kept as `x-priority`"),
    ] {
        Sandbox::new().import(&event(lines)).expect(0, &[note]);
    }
    Sandbox::new().import("BEGIN:VTODO|UID:1|COMPLETED:lately|END:VTODO").expect(0, &["`lately` is no date"]);
}

#[test]
fn unusual_people_and_parameters_come_out_again() {
    let sandbox = Sandbox::new();
    sandbox.import(&event("ATTENDEE;CN=Bo:|X-HOST;CN=Ana;2ND=yes:here")).expect(0, &[]);
    sandbox.is_clean().exports(&["ATTENDEE;CN=Bo:invalid:nomail", "X-HOST;CN=Ana;X-2ND=yes:here"]);
}

#[test]
fn an_unknown_class_comes_back_from_our_export() {
    let (first, second) = (Sandbox::new(), Sandbox::new());
    first.import(&event("CLASS:X-FAMILY")).expect(0, &[]);
    second.put("in.ics", first.ok(&["export"]));
    second.ok(&["import", "in.ics"]);
    let fields = &second.first()["fields"];
    assert_eq!((fields["class"].as_str(), fields.get("x-class")), (Some("x-family"), None));
}
