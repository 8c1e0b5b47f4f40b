//! Reports properties that occur more than once although only one is allowed.

use crate::interchange::ical::Component;

/// Adds a note for each of the named properties that has conflicting values. Only the first value is read.
pub(crate) fn note_repeated(component: &Component<'_>, names: &[&str], notes: &mut Vec<String>) {
    let subject = if component.name == "VALARM" { "an alarm" } else { "it" };
    for name in names.iter().filter(|name| has_conflicting_values(component, name)) {
        notes.push(format!("{subject} has more than one {name}, and all but the first are left out"));
    }
}

pub(super) fn has_conflicting_values(component: &Component<'_>, name: &str) -> bool {
    let mut properties = component.all(name);
    let Some(first) = properties.next() else { return false };
    properties
        .any(|other| other.value.trim() != first.value.trim() || other.parameters() != first.parameters())
}
