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
    sandbox.ok(&["set", "@a", "{ title: \"Fest\" }"]);
    assert_eq!(sandbox.text("items.cal"), text.replace("Party", "Fest"));
    sandbox.import(&invitation(1, 3)).expect(0, &[]);
    assert!(sandbox.is_clean().text("items.cal").contains(&guest_lines(3, "\t", "\r\n")));
}
