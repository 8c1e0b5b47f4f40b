//! What an organiser's change needs beside the new values (RFC 5546, 2.1.4). Enter at [`Resource::rescheduled`].

use super::Resource;
use crate::interchange::ical::{ComponentChild, ContentLines, Property, Writer};
use crate::interchange::object::ObjectComponent;

impl Resource {
    /// Raises SEQUENCE in each component that differs from `stored`, so that guests take the change. Where the
    /// start has moved, their answers no longer hold (RFC 6638, 3.2.8), and not every server sees to that.
    pub(crate) fn rescheduled(&self, stored: &Self) -> Self {
        let last = stored.object.components().map(|component| component.revision.sequence).max().unwrap_or(0);
        let has_moved = |own: &ObjectComponent| {
            let earlier_start = match stored.object.with_role(own.role) {
                Some(earlier) => value_of(earlier, "DTSTART"),
                None => value_of(own, "RECURRENCE-ID"),
            };
            value_of(own, "DTSTART") != earlier_start
        };
        let has_series_moved = self.object.master.as_ref().is_some_and(has_moved);
        let object = self.object.map_lines(|own| {
            if stored.object.components().any(|original| original.lines == own.lines) {
                return own.lines.clone();
            }
            let lines = own.lines.with_property("SEQUENCE", last.saturating_add(1));
            if has_series_moved || has_moved(own) {
                without_answers(&lines, own.organizer().as_deref())
            } else {
                lines
            }
        });
        Self { frame: self.frame.clone(), object }
    }
}

fn value_of(component: &ObjectComponent, name: &str) -> Option<String> {
    Some(component.lines.parse()?.get(name)?.value.trim().to_owned())
}

fn without_answers(lines: &ContentLines, organizer: Option<&str>) -> ContentLines {
    let has_answered = |attendee: &Property<'_>| {
        let address = attendee.value.trim().to_lowercase();
        attendee.name == "ATTENDEE"
            && Some(address.trim_start_matches("mailto:")) != organizer
            && attendee
                .parameter("PARTSTAT")
                .is_some_and(|answer| !answer.eq_ignore_ascii_case("NEEDS-ACTION"))
    };
    let children = lines.children();
    let texts: Vec<String> = children
        .iter()
        .map(|child| {
            child
                .property()
                .filter(has_answered)
                .map_or_else(|| child.text.to_owned(), |attendee| asked_anew(&attendee))
        })
        .collect();
    lines.with_children(
        children.iter().zip(&texts).map(|(child, text)| ComponentChild { name: child.name, text }),
    )
}

fn asked_anew(attendee: &Property<'_>) -> String {
    let written = attendee.parameters();
    let mut parameters: Vec<(&str, &str)> =
        written.iter().map(|(name, value)| (*name, value.as_str())).collect();
    parameters
        .retain(|(name, _)| !name.eq_ignore_ascii_case("PARTSTAT") && !name.eq_ignore_ascii_case("RSVP"));
    parameters.extend([("PARTSTAT", "NEEDS-ACTION"), ("RSVP", "TRUE")]);
    let mut out = Writer::default();
    out.property("ATTENDEE", &parameters, &attendee.value);
    out.take_lines().into_text()
}
