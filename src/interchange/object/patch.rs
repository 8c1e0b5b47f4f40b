//! Writing an object back with only chosen values changed. Enter at [`CalendarObject::patched`].

use rustc_hash::FxHashSet;

use super::{CalendarObject, ObjectComponent};
use crate::interchange::ical::{ContentLines, Member};

/// These say together when a component is, and must agree in type and zone, so they change together.
const TIMING: [&str; 8] =
    ["DTSTART", "DTEND", "DURATION", "DUE", "RRULE", "RDATE", "EXDATE", "RECURRENCE-ID"];

impl CalendarObject {
    /// This object with the change from `before` to `after`, which are our own spellings of it.
    /// Every property that those two agree on keeps its lines, parameters and place, unknown ones too.
    pub(crate) fn patched(&self, before: &Self, after: &Self) -> Self {
        let mut patched = Self::new(self.kind, self.uid.clone());
        for original in self.components() {
            match (before.counterpart(original), after.counterpart(original)) {
                (Some(before), Some(after)) => {
                    let lines = original.lines.patched(&before.lines, &after.lines);
                    patched.insert(ObjectComponent { lines, ..original.clone() });
                }
                (None, Some(after)) => patched.insert(after.clone()),
                (Some(_), None) => {}
                // We spell it another way, as a cancelled occurrence is an EXDATE.
                (None, None) => patched.insert(original.clone()),
            }
        }
        for added in after.components().filter(|component| self.counterpart(component).is_none()) {
            patched.insert(added.clone());
        }
        patched
    }

    /// This object with its times spelled as in `other`, which has the same ones.
    pub(crate) fn with_timing_of(&self, other: &Self) -> Self {
        self.map_lines(|own| match other.counterpart(own) {
            Some(other) => own.lines.with_values_of(&other.lines, |name| TIMING.contains(&name)),
            None => own.lines.clone(),
        })
    }

    pub(crate) fn map_lines(&self, lines_for: impl Fn(&ObjectComponent) -> ContentLines) -> Self {
        let mut mapped = Self::new(self.kind, self.uid.clone());
        for component in self.components() {
            mapped.insert(ObjectComponent { lines: lines_for(component), ..component.clone() });
        }
        mapped
    }

    fn counterpart(&self, component: &ObjectComponent) -> Option<&ObjectComponent> {
        self.components().find(|own| own.role == component.role)
    }
}

impl ContentLines {
    fn patched(&self, before: &Self, after: &Self) -> Self {
        let (before_members, after_members) = (before.members(), after.members());
        let named = |members: &[Member<'_>], name: &str| -> Vec<String> {
            members.iter().filter(|member| member.name == name).map(|member| member.text.to_owned()).collect()
        };
        let mut changed: FxHashSet<&str> =
            before_members.iter().chain(&after_members).map(|own| own.name).collect();
        changed.retain(|name| named(&before_members, name) != named(&after_members, name));
        if changed.iter().any(|name| TIMING.contains(name)) {
            changed.extend(TIMING);
        }
        self.with_values_of(after, |name| changed.contains(name))
    }

    /// These lines, with the chosen properties as `other` has them. Each keeps its place, if it has one.
    pub(crate) fn with_values_of(&self, other: &Self, is_chosen: impl Fn(&str) -> bool) -> Self {
        let mut wanted = other.members();
        wanted.retain(|member| is_chosen(member.name));
        let mut members = Vec::new();
        for member in self.members() {
            if is_chosen(member.name) {
                members.extend(wanted.extract_if(.., |new| new.name == member.name));
            } else {
                members.push(member);
            }
        }
        members.extend(wanted);
        // RFC 5545, 3.6.1: nested components come after all properties.
        members.sort_by_key(|member| member.text.starts_with("BEGIN:"));
        self.with_members(members)
    }
}
