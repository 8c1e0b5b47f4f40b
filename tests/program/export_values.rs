//! Values that the formats restrict: lists in parameters, colours, classes and participants.

use serde_json::{Value as Json, json};

use crate::sandbox::{Sandbox, items};

fn event_with(fields: &str) -> Sandbox {
    items(format!("event 2026-03-02 \"A\" {{ {fields} }}"))
}

fn jscalendar(sandbox: &Sandbox) -> Json {
    sandbox.json(&["export", "--format", "jscalendar"])["entries"][0].clone()
}

#[test]
fn a_list_in_a_parameter_is_not_quoted_as_one_value() {
    let lines = [
        "CONFERENCE;VALUE=URI;FEATURE=AUDIO,VIDEO;LABEL=\"Dial in, or not\":https://example.org/call",
        "IMAGE;VALUE=URI;DISPLAY=BADGE,THUMBNAIL:https://example.org/a.png",
        "ATTENDEE;MEMBER=\"mailto:a@example.org\",\"mailto:b@example.org\":mailto:c@example.org",
    ];
    let sandbox = Sandbox::new();
    sandbox.import(&format!("<|UID:1|DTSTART:20260302|{}|>", lines.join("|"))).expect(0, &[]);
    sandbox.exports(&lines);
    event_with("conference: { value: \"tel:1\", feature: [phone, moderator] }")
        .exports(&["CONFERENCE;VALUE=URI;FEATURE=PHONE,MODERATOR:tel:1"]);
}

#[test]
fn a_colour_that_a_format_cannot_name_goes_into_an_extension() {
    for (color, property, member) in [
        ("DarkSlateGrey", "COLOR", "color"),
        ("#f80", "X-COLOR", "color"),
        ("#FF8800", "X-COLOR", "color"),
        ("#ff880080", "X-COLOR", "sundial.invalid:color"),
        ("tangerine", "X-COLOR", "sundial.invalid:color"),
        ("rebeccapurple", "X-COLOR", "sundial.invalid:color"),
    ] {
        let sandbox = event_with(&format!("color: \"{color}\""));
        let lines: Vec<String> =
            sandbox.exported().into_iter().filter(|line| line.contains("COLOR")).collect();
        assert_eq!(lines, [format!("{property}:{color}")]);
        let event = jscalendar(&sandbox);
        assert_eq!(event[member], color);
        assert_eq!(event.get("color").is_some(), member == "color");
    }
}

#[test]
fn an_unknown_class_stays_private() {
    let sandbox = event_with("class: x-family");
    sandbox.exports(&["CLASS:PRIVATE", "X-CLASS:x-family"]);
    let event = jscalendar(&sandbox);
    assert_eq!([&event["privacy"], &event["sundial.invalid:class"]], ["private", "x-family"]);
}

#[test]
fn an_organiser_who_attends_is_one_participant() {
    let organizer = r#"organizer: "Ana <Ana@example.org>""#;
    let attendees = r#"attendees: [{ email: "ana@example.org", partstat: accepted }, "bo@example.org"]"#;
    let expected = json!({
        "1": {
            "@type": "Participant",
            "name": "Ana",
            "email": "ana@example.org",
            "roles": { "owner": true, "attendee": true },
            "participationStatus": "accepted",
        },
        "2": { "@type": "Participant", "email": "bo@example.org", "roles": { "attendee": true } },
    });
    for fields in [format!("{organizer}, {attendees}"), format!("{attendees}, {organizer}")] {
        assert_eq!(jscalendar(&event_with(&fields))["participants"], expected);
    }
}
