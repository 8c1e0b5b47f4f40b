//! Reading objects as entries. Enter at [`ObjectReader::entries`].

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::component::{ParsedComponent, only_cancels, revision_of};
use super::entry_fields::Imported;
use super::series::Builder;
use super::zones::Zones;
use crate::calendar::{Entry, Segment};
use crate::interchange::ical::{Component, ContentLines};
use crate::interchange::merge::ObjectEntry;
use crate::interchange::object::{CalendarObject, Envelope, Method, ObjectComponent, Role};
use crate::time::Zone;

/// The entries that an object makes, and what was unclear or had to be left out in making them.
#[derive(Clone, Debug, Default)]
pub(crate) struct ObjectEntries {
    pub(crate) entries: Vec<ObjectEntry>,
    pub(crate) notes: Vec<String>,
    /// Why an entry could not be made.
    pub(crate) failures: Vec<String>,
}

pub(crate) struct ObjectReader {
    home: Option<Zone>,
    envelopes: FxHashSet<Arc<Envelope>>,
    /// By the address of the envelope, which is kept beside them so that the address stays its own.
    zones: FxHashMap<usize, (Arc<Envelope>, Zones)>,
}

impl ObjectReader {
    pub(crate) fn new(home: Option<Zone>) -> Self {
        Self { home, envelopes: FxHashSet::default(), zones: FxHashMap::default() }
    }

    /// One copy of equal envelopes, so that the thousands of files of a vdir have their zones worked out once.
    pub(crate) fn share(&mut self, envelope: Envelope) -> Arc<Envelope> {
        if let Some(shared) = self.envelopes.get(&envelope) {
            return Arc::clone(shared);
        }
        let shared = Arc::new(envelope);
        self.envelopes.insert(Arc::clone(&shared));
        shared
    }

    fn zones(&mut self, envelope: &Arc<Envelope>) -> &mut Zones {
        let home = self.home;
        let read = || (Arc::clone(envelope), Zones::of(&envelope.lines.parse().unwrap_or_default(), home));
        &mut self.zones.entry(Arc::as_ptr(envelope).addr()).or_insert_with(read).1
    }

    /// Finds the component's role and revision. Fails with the reason to skip it.
    pub(crate) fn component(
        &mut self,
        component: &Component<'_>,
        envelope: &Arc<Envelope>,
    ) -> Result<ObjectComponent, String> {
        let is_addition = envelope.method == Method::Add;
        let id = component.get("RECURRENCE-ID").or_else(|| component.get("DTSTART").filter(|_| is_addition));
        let role = match id {
            // Whatever is unclear about it is noted when the component is read in full.
            Some(id) => {
                Role::Override(self.zones(envelope).point(id, &id.value, false, &mut Vec::new())?.in_utc())
            }
            None if is_addition => {
                return Err("it adds an occurrence (METHOD:ADD), but has no DTSTART".to_owned());
            }
            None if only_cancels(component, &envelope.method) => Role::Cancellation,
            None => Role::Master,
        };
        Ok(ObjectComponent {
            lines: ContentLines::of(component),
            envelope: Arc::clone(envelope),
            role,
            revision: revision_of(component),
            came_alone: false,
            provenance: None,
        })
    }

    /// Fails with the reason to skip the component. What is unclear but has a sensible reading goes into `notes`.
    pub(crate) fn parse_component(
        &mut self,
        component: &ObjectComponent,
        notes: &mut Vec<String>,
    ) -> Result<ParsedComponent, String> {
        let parsed = component.lines.parse().unwrap_or_default();
        ParsedComponent::read(&parsed, self.zones(&component.envelope), &component.envelope.method, notes)
    }

    /// The component alone as a one-off, if it says enough for that.
    pub(crate) fn one_off(&self, component: &ParsedComponent) -> Option<Entry> {
        Imported::orphan(component, self.home).checked().ok()
    }

    pub(crate) fn entries(&mut self, object: &CalendarObject) -> ObjectEntries {
        self.entries_with(object, |_| None)
    }

    /// `known` gives the components that have been read already.
    pub(crate) fn entries_with(
        &mut self,
        object: &CalendarObject,
        mut known: impl FnMut(&ObjectComponent) -> Option<ParsedComponent>,
    ) -> ObjectEntries {
        let mut read =
            |component| known(component).or_else(|| self.parse_component(component, &mut Vec::new()).ok());
        let master = object.master.as_ref().and_then(&mut read);
        let overrides: Vec<ParsedComponent> = object.overrides.iter().filter_map(&mut read).collect();
        let mut reading = ObjectEntries::default();
        let mut imported = match master {
            Some(master) => Builder::new(&master, self.home, &mut reading.notes).build(overrides),
            None => {
                let described = overrides.iter().filter(|part| !part.is_cancellation);
                described.map(|part| Imported::orphan(part, self.home)).collect()
            }
        };
        if let Some(cancellation) = &object.cancellation {
            for entry in &mut imported {
                entry.cancel(cancellation.revision.sequence);
            }
        }
        for Imported { segment, fields, overrides, kind } in imported {
            match ObjectEntry::new(kind, segment, fields, overrides) {
                Ok(entry) => reading.entries.push(entry),
                Err(problem) => reading.failures.push(problem.message),
            }
        }
        reading
    }
}

impl ObjectEntries {
    pub(crate) fn main(&self) -> Option<&ObjectEntry> {
        self.entries.iter().find(|entry| entry.segment == Segment::MAIN)
    }
}
