//! Making one change to the content lines of a component. Enter at [`ContentLines::patched`].

use std::collections::BTreeSet;

use crate::interchange::ical::{ComponentChild, ContentLines, Property, Writer};
use crate::interchange::read::signed_seconds;

/// These say together when a component is.
pub(super) const TIMING: [&str; 8] =
    ["DTSTART", "DTEND", "DURATION", "DUE", "RRULE", "RDATE", "EXDATE", "RECURRENCE-ID"];

/// These must agree in type and zone, and the end can be spelled in two ways, so they change together.
const START_AND_END: [&str; 4] = ["DTSTART", "DTEND", "DURATION", "DUE"];

/// How much of the original a change replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Granularity {
    /// As little as can be: one parameter of one attendee, or one of several alarms.
    Lines,
    /// All the lines of a changed property, and all that say when. It is for where the original is spelled so
    /// unlike our export that single lines cannot be matched.
    Properties,
}

impl ContentLines {
    /// These lines with the change from `before` to `after`, which are our own spellings of them.
    pub(crate) fn patched(&self, before: &Self, after: &Self, granularity: Granularity) -> Self {
        let (original, old, new) = (self.children(), before.children(), after.children());
        let mut changed: BTreeSet<&str> = old.iter().chain(&new).map(|child| child.name).collect();
        changed.retain(|name| named(&old, name) != named(&new, name));
        let together: &[&str] = match granularity {
            Granularity::Lines => &START_AND_END,
            Granularity::Properties => &TIMING,
        };
        if changed.iter().any(|name| together.contains(name)) {
            changed.extend(together);
        }
        let mut replacements = Vec::new();
        for &name in &changed {
            let [original, old, new] = [&original, &old, &new].map(|children| named(children, name));
            let is_single = [&original, &old, &new].iter().all(|children| children.len() == 1);
            let is_matchable =
                matches!(name, "VALARM" | "ATTENDEE") || (is_single && !TIMING.contains(&name));
            if granularity == Granularity::Lines && is_matchable {
                replacements
                    .extend(patch_children(&original, &old, &new).into_iter().map(|text| (name, text)));
            } else {
                replacements.extend(new.iter().map(|child| (name, child.text.to_owned())));
            }
        }
        let replacements = replacements.iter().map(|(name, text)| ComponentChild { name, text }).collect();
        self.with_replaced(replacements, |name| changed.contains(name))
    }

    /// These lines, with the chosen properties as `other` has them.
    pub(crate) fn with_values_of(&self, other: &Self, is_chosen: impl Fn(&str) -> bool) -> Self {
        let mut wanted = other.children();
        wanted.retain(|child| is_chosen(child.name));
        self.with_replaced(wanted, is_chosen)
    }

    /// These lines, with this one in place of all that have its name.
    pub(crate) fn with_property(&self, name: &str, value: impl std::fmt::Display) -> Self {
        let text = format!("{name}:{value}\n");
        self.with_replaced(vec![ComponentChild { name, text: &text }], |own| own == name)
    }

    /// Each replacement takes the place of the first line with its name, if there is one.
    fn with_replaced<'a>(
        &'a self,
        mut replacements: Vec<ComponentChild<'a>>,
        is_replaced: impl Fn(&str) -> bool,
    ) -> Self {
        let mut children = Vec::new();
        for child in self.children() {
            if is_replaced(child.name) {
                children.extend(replacements.extract_if(.., |new| new.name == child.name));
            } else {
                children.push(child);
            }
        }
        children.extend(replacements);
        // RFC 5545, 3.6.1: nested components come after all properties.
        children.sort_by_key(|child| child.text.starts_with("BEGIN:"));
        self.with_children(children)
    }
}

fn named<'a>(children: &[ComponentChild<'a>], name: &str) -> Vec<ComponentChild<'a>> {
    children.iter().filter(|child| child.name == name).copied().collect()
}

/// The texts of the original members of one name, after the change. Members are matched by [`key_of`].
fn patch_children(
    original: &[ComponentChild<'_>],
    before: &[ComponentChild<'_>],
    after: &[ComponentChild<'_>],
) -> Vec<String> {
    let keyed = |children: &[ComponentChild<'_>]| children.iter().map(key_of).collect::<Vec<_>>();
    let mut before: Vec<_> = keyed(before).into_iter().zip(before).collect();
    let mut after: Vec<_> = keyed(after).into_iter().zip(after).collect();
    let mut texts = Vec::new();
    for child in original {
        let key = key_of(child);
        let old = before.iter().position(|(own, _)| *own == key).map(|position| before.remove(position).1);
        let new = after.iter().position(|(own, _)| *own == key).map(|position| after.remove(position).1);
        match (old, new) {
            (Some(_), None) => {}
            (Some(old), Some(new)) if old != new => texts.push(patch_child(child, old, new)),
            _ => texts.push(child.text.to_owned()),
        }
    }
    // What is left in both is in the original under a spelling that has another key.
    after.retain(|(key, _)| !before.iter().any(|(own, _)| own == key));
    texts.extend(after.into_iter().map(|(_, child)| child.text.to_owned()));
    texts
}

/// An alarm is known by its trigger, and an attendee by the address.
fn key_of(child: &ComponentChild<'_>) -> String {
    match child.name {
        "ATTENDEE" => {
            child.property().map(|attendee| attendee.value.trim().to_lowercase()).unwrap_or_default()
        }
        "VALARM" => {
            let lines = child.lines();
            let trigger = named(&lines.children(), "TRIGGER").first().and_then(ComponentChild::property);
            let value = trigger.map(|trigger| trigger.value.trim().to_owned()).unwrap_or_default();
            signed_seconds(&value).map_or(value, |seconds| seconds.to_string())
        }
        _ => String::new(),
    }
}

fn patch_child(
    original: &ComponentChild<'_>,
    before: &ComponentChild<'_>,
    after: &ComponentChild<'_>,
) -> String {
    if original.name == "VALARM" {
        return patch_alarm(&original.lines(), &before.lines(), &after.lines()).into_text();
    }
    match (original.property(), before.property(), after.property()) {
        (Some(original), Some(before), Some(after)) => patch_property(&original, &before, &after),
        _ => after.text.to_owned(),
    }
}

/// Our export gives an alarm the title of its entry as its text. A text of the alarm's own stays.
fn patch_alarm(original: &ContentLines, before: &ContentLines, after: &ContentLines) -> ContentLines {
    let (own, old) = (original.children(), before.children());
    let has_own_text = |name: &str| {
        matches!(name, "DESCRIPTION" | "SUMMARY")
            && !named(&own, name).is_empty()
            && named(&own, name) != named(&old, name)
    };
    original.patched(before, after, Granularity::Lines).with_values_of(original, has_own_text)
}

/// Changes the value and each parameter only if we have changed it.
fn patch_property(original: &Property<'_>, before: &Property<'_>, after: &Property<'_>) -> String {
    let is_value_changed = before.value != after.value;
    let is_changed = |name: &str| before.parameter(name) != after.parameter(name);
    // These describe the old value: another form of it (RFC 5545, 3.2.1), or how it was encoded.
    let is_outdated = |name: &str| {
        is_value_changed
            && ["ALTREP", "VALUE", "ENCODING", "CHARSET"].iter().any(|own| own.eq_ignore_ascii_case(name))
    };
    let mut parameters = original.parameters();
    parameters.retain(|(name, _)| !is_changed(name) && !is_outdated(name));
    parameters
        .extend(after.parameters().into_iter().filter(|(name, _)| is_changed(name) || is_outdated(name)));
    let parameters: Vec<(&str, &str)> =
        parameters.iter().map(|(name, value)| (*name, value.as_str())).collect();
    let mut out = Writer::default();
    out.property(&original.name, &parameters, if is_value_changed { &after.value } else { &original.value });
    out.take_lines().into_text()
}
