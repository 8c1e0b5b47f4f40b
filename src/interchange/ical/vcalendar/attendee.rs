//! vCalendar's ATTENDEE as iCalendar's ATTENDEE or ORGANIZER (RFC 5545 §3.8.4). Enter at [`line_of`].

use super::entry::spell_parameter;
use crate::interchange::ical::Property;

/// The value is an address as mail has it: `Ida Lund <ida@example.org>`.
pub(super) fn line_of(attendee: &Property<'_>) -> String {
    let is_organizer = attendee.has_parameter("ROLE", "ORGANIZER");
    let mut line = if is_organizer { "ORGANIZER" } else { "ATTENDEE" }.to_owned();
    let value = attendee.text();
    let (name, address) = match value.trim().strip_suffix('>').and_then(|rest| rest.rsplit_once('<')) {
        Some((name, address)) => (name.trim().trim_matches('"'), address.trim()),
        None => ("", value.trim()),
    };
    if !name.is_empty() {
        line.push_str(&spell_parameter("CN", name));
    }
    let is_chair = attendee.has_parameter("ROLE", "OWNER");
    for (name, value) in attendee.parameters() {
        let (name, word) = (name.to_ascii_uppercase(), value.to_ascii_uppercase());
        let (name, value) = match (name.as_str(), word.as_str()) {
            ("ROLE", "ORGANIZER" | "ATTENDEE") | ("EXPECT", "REQUIRE") | ("RSVP", "NO" | "FALSE") => continue,
            ("ROLE", "OWNER") => ("ROLE", "CHAIR"),
            ("EXPECT", "REQUEST") if !is_chair => ("ROLE", "OPT-PARTICIPANT"),
            ("EXPECT", "FYI") if !is_chair => ("ROLE", "NON-PARTICIPANT"),
            ("RSVP", "YES") => ("RSVP", "TRUE"),
            ("STATUS", "NEEDS ACTION" | "SENT") => ("PARTSTAT", "NEEDS-ACTION"),
            ("STATUS", "CONFIRMED") => ("PARTSTAT", "ACCEPTED"),
            ("STATUS", status) => ("PARTSTAT", status),
            (name, _) => (name, value.as_str()),
        };
        line.push_str(&spell_parameter(name, value));
    }
    let scheme = if address.contains('@') && !address.contains(':') { "mailto:" } else { "" };
    format!("{line}:{scheme}{}", address.replace('\n', " "))
}
