//! The interface through which import reads components and objects. Enter at [`ObjectReader::entries`].

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::component::{ParsedComponent, is_cancellation, revision_of};
use super::context::CalendarContext;
use super::entry_fields::EntryFields;
use super::error::ReadError;
use super::series::entries_of_series;
use super::zones::TimeScope;
use crate::calendar::{Entry, Segment};
use crate::interchange::ical::{Component, ContentLines};
use crate::interchange::merge::ObjectEntry;
use crate::interchange::object::{CalendarObject, Envelope, Method, ObjectComponent, Role};
use crate::time::Zone;

/// The result of converting one object. Most objects give one entry, but a series that is split or has
/// several RRULEs gives more.
#[derive(Clone, Debug, Default)]
pub(crate) struct ObjectEntries {
    pub(crate) entries: Vec<ObjectEntry>,
    /// What was unclear or had to be left out when the components were combined.
    pub(crate) notes: Vec<String>,
    /// The error message of each entry whose fields turned out to be invalid.
    pub(crate) failures: Vec<String>,
}

impl ObjectEntries {
    /// The entry that stands for the start of the master's first RRULE, or for a master without one.
    pub(crate) fn main(&self) -> Option<&ObjectEntry> {
        self.entries.iter().find(|entry| entry.segment == Segment::MAIN)
    }
}

/// Converts objects into entries. It caches what it learns about each envelope, because resolving zones is
/// slow.
pub(crate) struct ObjectReader {
    home_zone: Option<Zone>,
    envelopes: FxHashSet<Arc<Envelope>>,
    /// The key is the envelope's address. The context keeps its envelope alive, so no address is reused.
    contexts: FxHashMap<usize, CalendarContext>,
}

impl ObjectReader {
    pub(crate) fn new(home_zone: Option<Zone>) -> Self {
        Self { home_zone, envelopes: FxHashSet::default(), contexts: FxHashMap::default() }
    }

    /// Interns the envelope, so that the zones of the thousands of files in a vdir are resolved only once.
    pub(crate) fn intern_envelope(&mut self, envelope: Envelope) -> Arc<Envelope> {
        if let Some(shared) = self.envelopes.get(&envelope) {
            return Arc::clone(shared);
        }
        let shared = Arc::new(envelope);
        self.envelopes.insert(Arc::clone(&shared));
        shared
    }

    fn context_of(&mut self, envelope: &Arc<Envelope>) -> &mut CalendarContext {
        let address = Arc::as_ptr(envelope).addr();
        self.contexts.entry(address).or_insert_with(|| CalendarContext::new(envelope, self.home_zone))
    }

    /// Reads only what is needed to file the component in its object: its role and its revision.
    pub(crate) fn classify_component(
        &mut self,
        component: &Component<'_>,
        envelope: &Arc<Envelope>,
    ) -> Result<ObjectComponent, ReadError> {
        let role = self.role_of(component, envelope)?;
        Ok(ObjectComponent {
            lines: ContentLines::of(component),
            envelope: Arc::clone(envelope),
            role,
            revision: revision_of(component),
            came_alone: false,
            provenance: None,
        })
    }

    fn role_of(&mut self, component: &Component<'_>, envelope: &Arc<Envelope>) -> Result<Role, ReadError> {
        let id = match component.get("RECURRENCE-ID") {
            Some(id) => id,
            // An added instance is identified by its start (RFC 5546, 3.2.4).
            None if envelope.method == Method::Add => {
                component.get("DTSTART").ok_or(ReadError::AdditionWithoutStart)?
            }
            None if is_cancellation(component, &envelope.method) => return Ok(Role::Cancellation),
            None => return Ok(Role::Master),
        };
        // The notes are dropped here, because `parse_component` makes them again.
        let zones = &mut self.context_of(envelope).zones;
        let instance = zones.resolve(id, &id.value, TimeScope::OneInstant, &mut Vec::new())?;
        Ok(Role::Override(instance.in_utc()))
    }

    /// Reads the component in full.
    pub(crate) fn parse_component(
        &mut self,
        component: &ObjectComponent,
        notes: &mut Vec<String>,
    ) -> Result<ParsedComponent, ReadError> {
        let properties = component.lines.parse().unwrap_or_default();
        ParsedComponent::read(&properties, self.context_of(&component.envelope), notes)
    }

    /// Converts the component into a one-off entry, apart from any series. Returns `None` if that is not
    /// valid.
    pub(crate) fn one_off(&self, component: &ParsedComponent) -> Option<Entry> {
        EntryFields::detached(component, self.home_zone).to_entry()
    }

    /// Converts the object into entries. A component that cannot be parsed is ignored.
    pub(crate) fn entries(&mut self, object: &CalendarObject) -> ObjectEntries {
        self.entries_with(object, |_| None)
    }

    /// Like [`Self::entries`], but parses only the components for which `already_parsed` returns `None`.
    pub(crate) fn entries_with(
        &mut self,
        object: &CalendarObject,
        mut already_parsed: impl FnMut(&ObjectComponent) -> Option<ParsedComponent>,
    ) -> ObjectEntries {
        let mut parse = |component| {
            already_parsed(component).or_else(|| self.parse_component(component, &mut Vec::new()).ok())
        };
        let master = object.master.as_ref().and_then(&mut parse);
        let overrides: Vec<ParsedComponent> = object.overrides.iter().filter_map(&mut parse).collect();

        let mut result = ObjectEntries::default();
        let unchecked = match master {
            Some(master) => entries_of_series(&master, overrides, self.home_zone, &mut result.notes),
            None => overrides
                .iter()
                .filter(|component| !component.is_cancellation)
                .map(|component| EntryFields::detached(component, self.home_zone))
                .collect(),
        };
        for mut entry in unchecked {
            if let Some(cancellation) = &object.cancellation {
                entry.cancel(cancellation.revision.sequence);
            }
            match ObjectEntry::new(entry.kind, entry.segment, entry.fields, entry.patches) {
                Ok(entry) => result.entries.push(entry),
                Err(diagnostic) => result.failures.push(diagnostic.message),
            }
        }
        result
    }
}
