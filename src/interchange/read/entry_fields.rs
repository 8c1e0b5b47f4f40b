//! The fields of an imported entry, before they are checked.

use super::component::ParsedComponent;
use crate::calendar::{Entry, EntryKind, InstanceSelector, Segment, check_standalone_entry};
use crate::syntax::{Record, key};
use crate::time::Zone;

#[derive(Clone, Debug)]
pub(crate) struct EntryFields {
    pub(super) kind: EntryKind,
    pub(super) segment: Segment,
    /// All fields except `name` and `origin`, which import adds. There is a `tz` whenever there is a time of
    /// day.
    pub(super) fields: Record,
    /// The patch of each modified instance, in ascending order.
    pub(super) patches: Vec<(InstanceSelector, Record)>,
}

impl EntryFields {
    pub(super) fn new(kind: EntryKind, segment: Segment, fields: Record) -> Self {
        Self { kind, segment, fields, patches: Vec::new() }
    }

    /// Makes a one-off out of an override that has no series to belong to.
    pub(super) fn detached(component: &ParsedComponent, home_zone: Option<Zone>) -> Self {
        let segment = match component.recurrence_id {
            Some(id) => Segment::Instance(id.in_utc()),
            None => Segment::MAIN,
        };
        Self::new(component.kind, segment, component.one_off_fields(home_zone))
    }

    /// Marks the entry as cancelled by the message with this SEQUENCE.
    pub(super) fn cancel(&mut self, sequence: u32) {
        self.fields.set(key::CANCELLED, true);
        if sequence > 0 {
            self.fields.set(key::SEQUENCE, sequence);
        }
    }

    /// Checks the fields as if they stood in a calendar file. Returns `None` if they have an error.
    pub(super) fn to_entry(&self) -> Option<Entry> {
        check_standalone_entry(self.kind, self.fields.clone()).ok()
    }
}
