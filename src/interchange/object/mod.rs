//! The model between iCalendar text and entries: one [`CalendarObject`] for each UID.
//!
//! Import and the read-only view group components into objects and then read those as entries. Export
//! makes an object of each entry. An object keeps its content lines as they came, so `update` can apply a
//! scheduling message to it, and `patch` can write it back with only some values changed.

mod component;
mod envelope;
mod patch;
mod patch_lines;
mod revision;
mod update;

pub(crate) use component::{ObjectComponent, Provenance, Role};
pub(crate) use envelope::{Envelope, Method};
pub(crate) use patch_lines::Granularity;
pub(crate) use revision::Revision;
pub(crate) use update::Acceptance;

use crate::calendar::{EntryKind, Uid};

/// An event or todo with all its changed occurrences: a calendar object resource (RFC 4791, 4.1).
///
/// A scheduling message about a part of one is an object too, and may lack the master.
#[derive(Clone, Debug)]
pub(crate) struct CalendarObject {
    pub(crate) kind: EntryKind,
    /// Some programs write none.
    pub(crate) uid: Option<Uid>,
    /// The component without a RECURRENCE-ID.
    pub(crate) master: Option<ObjectComponent>,
    /// At most one for each occurrence.
    pub(crate) overrides: Vec<ObjectComponent>,
    /// The message that cancels all of it.
    pub(crate) cancellation: Option<ObjectComponent>,
}

impl CalendarObject {
    pub(crate) fn new(kind: EntryKind, uid: Option<Uid>) -> Self {
        Self { kind, uid, master: None, overrides: Vec::new(), cancellation: None }
    }

    /// Puts the component in the place for its role.
    pub(crate) fn insert(&mut self, component: ObjectComponent) {
        match component.role {
            Role::Master => self.master = Some(component),
            Role::Override(_) => self.overrides.push(component),
            Role::Cancellation => self.cancellation = Some(component),
        }
    }

    /// The master comes first.
    pub(crate) fn components(&self) -> impl Iterator<Item = &ObjectComponent> {
        self.master.iter().chain(&self.overrides).chain(&self.cancellation)
    }

    /// The master's, or without one the latest of any component.
    pub(crate) fn revision(&self) -> Revision {
        match &self.master {
            Some(master) => master.revision,
            None => self.components().map(|component| component.revision).max().unwrap_or_default(),
        }
    }

    /// The address of whoever may change the event. A cancellation alone does not establish that.
    pub(crate) fn organizer(&self) -> Option<String> {
        self.master.iter().chain(&self.overrides).find_map(ObjectComponent::organizer)
    }

    /// Appends the components as a file has them.
    pub(crate) fn write_into(&self, out: &mut String) {
        for component in self.components() {
            component.lines.fold_into(out);
        }
    }
}
