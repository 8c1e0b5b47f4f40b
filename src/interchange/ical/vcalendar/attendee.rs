//! vCalendar's ATTENDEE as iCalendar's ATTENDEE or ORGANIZER (RFC 5545 §3.8.4). Enter at [`attendee_line`].

use super::syntax::format_parameter;
use crate::interchange::ical::property::Property;

/// The value is an address in the form of a mail header: `Ida Lund <ida@example.org>`.
pub(super) fn attendee_line(attendee: &Property<'_>) -> String {
    let is_organizer = attendee.has_parameter("ROLE", "ORGANIZER");
    let mut line = if is_organizer { "ORGANIZER" } else { "ATTENDEE" }.to_owned();
    let value = attendee.text();
    let (name, address) = match value.trim().strip_suffix('>').and_then(|rest| rest.rsplit_once('<')) {
        Some((name, address)) => (name.trim().trim_matches('"'), address.trim()),
        None => ("", value.trim()),
    };
    if !name.is_empty() {
        line.push_str(&format_parameter("CN", name));
    }
    let is_chair = attendee.has_parameter("ROLE", "OWNER");
    for (name, value) in attendee.parameters() {
        let name = name.to_ascii_uppercase();
        let keyword = value.to_ascii_uppercase();
        let (name, value) = match (name.as_str(), keyword.as_str()) {
            // These are iCalendar's defaults, or are expressed by the property's name.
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
        line.push_str(&format_parameter(name, value));
    }
    let scheme = if address.contains('@') && !address.contains(':') { "mailto:" } else { "" };
    format!("{line}:{scheme}{}", address.replace('\n', " "))
}
