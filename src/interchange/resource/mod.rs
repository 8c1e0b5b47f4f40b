//! The whole text of a calendar object resource (RFC 4791, 4.1), as a CalDAV server stores it.
//!
//! Enter at [`ResourceCodec`]. It reads a [`Resource`] as entries, makes one for a new entry (`create`),
//! and applies an edit of the entries to the server's own lines (`update`).

mod create;
mod reschedule;
mod update;

use std::collections::BTreeSet;

use uuid::Uuid;

pub(crate) use self::update::UpdateError;
use super::ical::{Charset, Component, ComponentChild, ContentLines, Unfolded, parse_components};
use super::merge::ObjectEntry;
use super::object::{CalendarObject, Envelope, Role};
use super::read::{ObjectReader, ReadError};
use crate::calendar::{Calendar, EntryKind, Uid};
use crate::time::{UnixTime, Zone};

#[derive(Clone, Debug)]
pub(crate) struct Resource {
    /// The VCALENDAR without its events and todos, and without a METHOD, which no stored object may have.
    frame: ContentLines,
    object: CalendarObject,
}

/// What a resource means.
#[derive(Clone, Debug)]
pub(crate) struct ResourceEntries {
    /// At least one.
    pub(crate) entries: Vec<ObjectEntry>,
    /// What was unclear, or has no place in the entries.
    pub(crate) notes: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ResourceError {
    #[error("it is not iCalendar, or is cut short")]
    NotICalendar,
    #[error("it is neither an event nor a todo")]
    OtherKind,
    #[error("it has no UID")]
    NoUid,
    #[error("it holds several events, or two versions of one")]
    SeveralObjects,
    #[error(transparent)]
    Component(#[from] ReadError),
    #[error("{0}")]
    NoValidEntry(String),
}

/// Converts between the resources and the entries of one calendar.
pub(crate) struct ResourceCodec {
    reader: ObjectReader,
    calendar_id: Uuid,
    home: Option<Zone>,
    /// Who gets an email alarm that names nobody.
    email: Option<String>,
    viewer: Zone,
    /// The DTSTAMP of what is written.
    now: UnixTime,
}

impl ResourceCodec {
    pub(crate) fn new(calendar: &Calendar, viewer: Zone, now: UnixTime) -> Self {
        let (header, home) = (&calendar.header, calendar.header.defaults.zone);
        let email = header.email.as_deref().map(str::to_owned);
        Self { reader: ObjectReader::new(home), calendar_id: header.id, home, email, viewer, now }
    }

    pub(crate) fn parse(&mut self, text: &str) -> Result<Resource, ResourceError> {
        let unfolded = Unfolded::new(text.as_bytes(), Charset::Declared(encoding_rs::UTF_8));
        let calendars = parse_components(unfolded.lines()).map_err(|_| ResourceError::NotICalendar)?;
        let mut calendar = match <[_; 1]>::try_from(calendars) {
            Ok([calendar]) if !calendar.is_cut_short => calendar,
            Err(calendars) if calendars.len() > 1 => return Err(ResourceError::SeveralObjects),
            _ => return Err(ResourceError::NotICalendar),
        };
        calendar.properties.retain(|property| property.name != "METHOD");
        let components: Vec<Component<'_>> =
            calendar.children.extract_if(.., |child| kind_of(child).is_some()).collect();
        let first = components.first().ok_or(ResourceError::OtherKind)?;
        let kind = kind_of(first).ok_or(ResourceError::OtherKind)?;
        let uid = uid_of(first).ok_or(ResourceError::NoUid)?;
        let envelope = self.reader.intern_envelope(Envelope::of(&calendar));
        let mut object = CalendarObject::new(kind, Some(uid));
        let mut roles = rustc_hash::FxHashSet::default();
        for component in &components {
            let read = self.reader.classify_component(component, &envelope)?;
            if kind_of(component) != Some(kind) || uid_of(component) != object.uid || !roles.insert(read.role)
            {
                return Err(ResourceError::SeveralObjects);
            }
            object.insert(read);
        }
        Ok(Resource { frame: ContentLines::of(&calendar), object })
    }

    /// Fails unless every component can be read, because an upload would lose one that was left out.
    pub(crate) fn entries(&mut self, resource: &Resource) -> Result<ResourceEntries, ResourceError> {
        let mut notes = Vec::new();
        let mut parsed = rustc_hash::FxHashMap::default();
        for component in resource.object.components().filter(|component| component.role != Role::Cancellation)
        {
            parsed.insert(component.role, self.reader.parse_component(component, &mut notes)?);
        }
        let read = self.reader.entries_with(&resource.object, |component| parsed.remove(&component.role));
        if let Some(failure) = read.failures.into_iter().next() {
            return Err(ResourceError::NoValidEntry(failure));
        }
        if read.entries.is_empty() {
            return Err(ResourceError::NoValidEntry("it has no occurrence".to_owned()));
        }
        notes.extend(read.notes);
        notes.dedup();
        let mut entries = read.entries;
        for entry in &mut entries {
            entry.segment = entry.segment.normalized(&entry.entry);
        }
        Ok(ResourceEntries { entries, notes })
    }

    pub(crate) fn read(&mut self, text: &str) -> Result<ResourceEntries, ResourceError> {
        let resource = self.parse(text)?;
        self.entries(&resource)
    }
}

/// The UID and the title of a text, even of one that cannot be read as entries.
pub(crate) fn uid_and_title(text: &str) -> (Option<Uid>, String) {
    let unfolded = Unfolded::new(text.as_bytes(), Charset::Declared(encoding_rs::UTF_8));
    let calendars = parse_components(unfolded.lines()).unwrap_or_default();
    let mut components = calendars.iter().flat_map(|calendar| &calendar.children);
    let Some(first) = components.find(|component| component.name != "VTIMEZONE") else {
        return (None, String::new());
    };
    (uid_of(first), first.get("SUMMARY").map(|title| title.text().into_owned()).unwrap_or_default())
}

fn kind_of(component: &Component<'_>) -> Option<EntryKind> {
    match component.name.as_str() {
        "VEVENT" => Some(EntryKind::Event),
        "VTODO" => Some(EntryKind::Todo),
        _ => None,
    }
}

fn uid_of(component: &Component<'_>) -> Option<Uid> {
    component.get("UID").map(|uid| Uid::new(uid.text().trim()))
}

impl Resource {
    pub(crate) fn to_text(&self) -> String {
        let components =
            self.object.components().map(|own| ComponentChild { name: "", text: own.lines.as_str() });
        let mut text = String::new();
        self.frame.with_children(self.frame.children().into_iter().chain(components)).fold_into(&mut text);
        text
    }

    /// The ORGANIZER's address, in lower case and without `mailto:`.
    pub(crate) fn organizer(&self) -> Option<String> {
        self.object.organizer()
    }

    /// The addresses of all who attend any occurrence, spelled in the same way.
    pub(crate) fn attendees(&self) -> BTreeSet<String> {
        let mut addresses = BTreeSet::new();
        for component in self.object.components().filter_map(|component| component.lines.parse()) {
            for attendee in component.all("ATTENDEE") {
                addresses
                    .insert(attendee.value.trim().to_lowercase().trim_start_matches("mailto:").to_owned());
            }
        }
        addresses
    }

    /// Gives one second to each event that has no length, for servers that refuse those. `None` if there is none.
    pub(crate) fn with_minimal_length(&self) -> Option<Self> {
        let lacks_length = |lines: &ContentLines| {
            let Some(event) = lines.parse().filter(|component| component.name == "VEVENT") else {
                return false;
            };
            let is_timed = event.get("DTSTART").is_some_and(|start| start.value.contains('T'));
            is_timed && event.get("DTEND").is_none() && event.get("DURATION").is_none()
        };
        if !self.object.components().any(|component| lacks_length(&component.lines)) {
            return None;
        }
        let object = self.object.map_lines(|own| {
            if lacks_length(&own.lines) {
                own.lines.with_property("DURATION", "PT1S")
            } else {
                own.lines.clone()
            }
        });
        Some(Self { frame: self.frame.clone(), object })
    }
}
