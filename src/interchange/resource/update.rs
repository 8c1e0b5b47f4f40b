//! Applying an edit of an object's entries to the server's own lines. Enter at [`ResourceCodec::update`].
//!
//! The entries are exported as they were and as they are, and the difference is patched into the server's
//! copy. The result is then read back, and is used only if it says the edit and nothing else has changed.

use std::collections::BTreeSet;

use super::{Resource, ResourceCodec, ResourceError};
use crate::calendar::{Segment, Uid};
use crate::interchange::export::own_envelope;
use crate::interchange::ical::{ComponentChild, ContentLines};
use crate::interchange::merge::{Aspect, MergedList, ObjectEntry, Snapshot, Subject};
use crate::interchange::object::{CalendarObject, Granularity, ObjectComponent, Role};
use crate::syntax::key;
use crate::time::IcalDateTime;

#[derive(Debug, thiserror::Error)]
pub(crate) enum UpdateError {
    #[error("the server's copy cannot be read: {0}")]
    Unreadable(#[from] ResourceError),
    #[error("the series never occurs, which iCalendar cannot say")]
    NeverOccurs,
    #[error(
        "the change to {0} cannot be made in the server's copy without changing more; make it in another program"
    )]
    NotPatchable(Aspect),
}

/// One entry of the object, exported before and after the edit.
struct ExportedEdit {
    segment: Segment,
    before: Resource,
    /// `None` if the entry is removed.
    after: Option<Resource>,
}

impl ResourceCodec {
    /// `stored` with the edit from `before` to `after`. `None` if iCalendar spells both alike.
    pub(crate) fn update(
        &mut self,
        stored: &Resource,
        before: &[ObjectEntry],
        after: &[ObjectEntry],
    ) -> Result<Option<Resource>, UpdateError> {
        let uid = stored.object.uid.clone().ok_or(ResourceError::NoUid)?;
        let edits = self.export_both(before, after, &uid)?;
        let old = self.meaning_of(edits.iter().map(|edit| (edit.segment, Some(&edit.before))))?;
        let new = self.meaning_of(edits.iter().map(|edit| (edit.segment, edit.after.as_ref())))?;
        if old.differences(&new).is_empty() {
            return Ok(None);
        }
        let stored_entries = self.entries(stored)?.entries;
        let current = Snapshot::of(&stored_entries);
        let mut patch = |granularity| {
            let patched = apply(stored, &stored_entries, &edits, granularity);
            let result = Snapshot::of(&self.read(&patched.to_text())?.entries);
            match first_mistake(&current, &old, &new, &result) {
                Some(aspect) => Err(UpdateError::NotPatchable(aspect)),
                None => Ok(patched),
            }
        };
        let patched = patch(Granularity::Lines).or_else(|_| patch(Granularity::Properties))?;
        Ok(Some(self.stamped(patched, stored)))
    }

    fn export_both(
        &mut self,
        before: &[ObjectEntry],
        after: &[ObjectEntry],
        uid: &Uid,
    ) -> Result<Vec<ExportedEdit>, UpdateError> {
        let mut edits = Vec::new();
        for old in before {
            let mut export = |entry| self.create(entry, uid).ok_or(UpdateError::NeverOccurs);
            let new = after.iter().find(|new| new.segment == old.segment);
            edits.push(ExportedEdit {
                segment: old.segment,
                before: export(old)?,
                after: new.map(export).transpose()?,
            });
        }
        Ok(edits)
    }

    /// What our exports read as, each as the segment that it was made from.
    fn meaning_of<'a>(
        &mut self,
        exports: impl Iterator<Item = (Segment, Option<&'a Resource>)>,
    ) -> Result<Snapshot, ResourceError> {
        let mut entries = Vec::new();
        for (segment, resource) in exports {
            let Some(resource) = resource else { continue };
            entries.extend(
                self.entries(resource)?.entries.into_iter().map(|entry| ObjectEntry { segment, ..entry }),
            );
        }
        Ok(Snapshot::of(&entries))
    }

    /// Gives the time of now to each component that has changed (RFC 5545, 3.8.7.2 and 3.8.7.3).
    fn stamped(&self, patched: Resource, stored: &Resource) -> Resource {
        let now = IcalDateTime::utc(self.now.utc());
        let object = patched.object.map_lines(|own| {
            if stored.object.components().any(|original| original.lines == own.lines) {
                return own.lines.clone();
            }
            let lines = own.lines.with_property("DTSTAMP", now);
            let has_last_modified = lines.children().iter().any(|child| child.name == "LAST-MODIFIED");
            if has_last_modified { lines.with_property("LAST-MODIFIED", now) } else { lines }
        });
        Resource { object, ..patched }
    }
}

fn apply(
    stored: &Resource,
    stored_entries: &[ObjectEntry],
    edits: &[ExportedEdit],
    granularity: Granularity,
) -> Resource {
    let mut patched = stored.clone();
    for edit in edits {
        let role = role_of(edit.segment, &stored.object, stored_entries);
        match (&edit.after, role) {
            (Some(after), Some(Role::Master)) => {
                patched.object = patched.object.patched(&edit.before.object, &after.object, granularity);
            }
            (Some(after), Some(role)) => {
                let (Some(old), Some(new)) = (&edit.before.object.master, &after.object.master) else {
                    continue;
                };
                for component in patched.object.overrides.iter_mut().filter(|own| own.role == role) {
                    component.lines = component.lines.patched(&old.lines, &new.lines, Granularity::Lines);
                }
            }
            (None, Some(role)) => patched.object.overrides.retain(|component| component.role != role),
            // Reading the result back finds that this edit is missing.
            (_, None) => {}
        }
        if let Some(after) = &edit.after {
            patched.frame = with_zones_of(&patched, after);
        }
    }
    patched
}

/// The component that describes the segment.
fn role_of(segment: Segment, object: &CalendarObject, entries: &[ObjectEntry]) -> Option<Role> {
    match segment {
        Segment::MAIN => Some(Role::Master),
        Segment::Instance(id) => Some(Role::Override(id)),
        Segment::Rule { number: 1, .. } => {
            let changes_following = |component: &&ObjectComponent| {
                let parsed = component.lines.parse().unwrap_or_default();
                parsed.get("RECURRENCE-ID").is_some_and(|id| id.has_parameter("RANGE", "THISANDFUTURE"))
            };
            let ids =
                object.overrides.iter().filter(changes_following).filter_map(|component| {
                    match component.role {
                        Role::Override(id) => Some(id),
                        Role::Master | Role::Cancellation => None,
                    }
                });
            let mut later_parts =
                entries.iter().filter(|entry| matches!(entry.segment, Segment::Rule { from: Some(_), .. }));
            let position = later_parts.position(|entry| entry.segment == segment)?;
            ids.collect::<BTreeSet<_>>().into_iter().nth(position).map(Role::Override)
        }
        Segment::Rule { .. } => None,
    }
}

/// The frame with a definition of each zone that the edit has brought in. Our own definitions cover only the
/// years in use, so they are renewed. Another program's stay.
fn with_zones_of(patched: &Resource, ours: &Resource) -> ContentLines {
    let id_of = |child: &ComponentChild<'_>| match child.name {
        "VTIMEZONE" => Some(child.lines().parse()?.get("TZID")?.value.to_string()),
        _ => None,
    };
    let is_our_frame = patched.object.components().all(|own| own.envelope.product == own_envelope().product);
    let mut children = patched.frame.children();
    for zone in ours.frame.children() {
        let Some(id) = id_of(&zone) else { continue };
        let is_used = patched.object.components().any(|own| own.lines.as_str().contains(&id));
        match children.iter_mut().find(|child| id_of(child).as_ref() == Some(&id)) {
            Some(held) if is_our_frame => *held = zone,
            None if is_used => children.push(zone),
            _ => {}
        }
    }
    patched.frame.with_children(children)
}

/// An aspect in which `result` is not the server's `current` copy with the edit from `old` to `new`.
fn first_mistake(current: &Snapshot, old: &Snapshot, new: &Snapshot, result: &Snapshot) -> Option<Aspect> {
    let is_wrong = |aspect: &&Aspect| {
        // A patched alarm or attendee keeps what the server's copy says of it beyond our export.
        let is_list =
            matches!(aspect.subject, Subject::ListItem(MergedList::Alarms | MergedList::Attendees, _));
        let is_list_of_occurrence = aspect.is_field(key::ALARMS) || aspect.is_field(key::ATTENDEES);
        if aspect.is_field(key::SEQUENCE) || is_list_of_occurrence {
            return false;
        }
        let is_like = |other: &Snapshot| {
            if is_list || aspect.is_field("organizer") {
                result.has(aspect) == other.has(aspect)
            } else {
                result.agrees_on(aspect, other)
            }
        };
        let is_edited = !old.agrees_on(aspect, new);
        !is_like(new) && (is_edited || !is_like(current))
    };
    result.aspects().chain(new.aspects()).chain(current.aspects()).find(is_wrong).cloned()
}
