//! One entry as a calendar object: a master VEVENT or VTODO (RFC 5545 §3.6.1, §3.6.2), and one more with a
//! RECURRENCE-ID for each modified instance. Enter at [`ObjectWriter::object`].

use uuid::Uuid;

use super::alarm::{self, TriggerRelation};
use super::envelope::own_envelope;
use super::times::{TimeWriter, is_due_at_dtstart};
use super::unknown;
use super::vtimezone::ZoneUse;
use crate::calendar::{Entry, EntryKind, EntryRef, Uid};
use crate::interchange::ical::{Writer, escape, uri};
use crate::interchange::object::{CalendarObject, ObjectComponent, Revision, Role};
use crate::schedule::Occurrence;
use crate::time::{IcalDateTime, UnixTime, Zone};

/// Whether a series is exported with its modified and cancelled instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overrides {
    Included,
    LeftOut,
}

/// The entry as an export would have it.
pub(crate) fn object_of(
    entry: EntryRef<'_>,
    overrides: Overrides,
    viewer: Zone,
    dtstamp: UnixTime,
) -> CalendarObject {
    ObjectWriter::new(viewer).object(entry, overrides, dtstamp)
}

pub(super) struct ObjectWriter {
    out: Writer,
    /// The zones for which the objects so far need a VTIMEZONE.
    pub(super) zones: Vec<ZoneUse>,
    viewer: Zone,
}

/// What one VEVENT or VTODO is written from.
struct ComponentInput<'a> {
    /// The entry as it is declared, which may be a series.
    master: EntryRef<'a>,
    /// The values to write: those of the master, or of one modified instance.
    entry: &'a Entry,
    uid: Uuid,
    /// The UIDs of the component's alarms are derived from this. A modified instance shares its series'
    /// UID, and so needs an id of its own here.
    component_id: Uuid,
    dtstamp: UnixTime,
}

impl ObjectWriter {
    pub(super) fn new(viewer: Zone) -> Self {
        Self { out: Writer::default(), zones: Vec::new(), viewer }
    }

    pub(super) fn object(
        &mut self,
        master: EntryRef<'_>,
        overrides: Overrides,
        dtstamp: UnixTime,
    ) -> CalendarObject {
        let uid = master.uid();
        let mut object = CalendarObject::new(master.kind, Some(Uid::new(&uid.to_string())));
        let master_input = ComponentInput { master, entry: master.entry(), uid, component_id: uid, dtstamp };

        let Some(series) = master.series.as_deref() else {
            // iCalendar cannot override a one-off, so an override is merged into the entry itself.
            let input =
                ComponentInput { entry: Occurrence::new(master, None, self.viewer).entry, ..master_input };
            self.begin(&input);
            self.times().write_one_off(input.entry);
            object.insert(self.finish(&input, Role::Master));
            return object;
        };

        let modified_instances = match overrides {
            Overrides::Included => master.modified_instances(),
            Overrides::LeftOut => &[],
        };
        self.begin(&master_input);
        self.times().write_series(master, series, modified_instances);
        object.insert(self.finish(&master_input, Role::Master));

        // A cancelled instance is an EXDATE of the master.
        for modified in modified_instances.iter().filter(|modified| !modified.entry.is_cancelled) {
            let component_id = master.override_id(uid, modified.instance);
            let input = ComponentInput { entry: &modified.entry, component_id, ..master_input };
            self.begin(&input);
            let recurrence_id = self.times().write_instance("RECURRENCE-ID", modified.instance, master);
            self.out.plain("X-SUNDIAL-ID", component_id);
            match master.kind {
                EntryKind::Event => self.times().write_one_off(input.entry),
                EntryKind::Todo => self.times().write_modified_todo(master, input.entry),
            }
            object.insert(self.finish(&input, Role::Override(recurrence_id)));
        }
        object
    }

    fn times(&mut self) -> TimeWriter<'_> {
        TimeWriter { out: &mut self.out, zones: &mut self.zones }
    }

    /// Writes what comes before a component's times.
    fn begin(&mut self, input: &ComponentInput<'_>) {
        self.out.plain("BEGIN", component_name(input.entry));
        self.out.plain("UID", input.uid);
        self.out.plain("DTSTAMP", IcalDateTime::utc(input.dtstamp.utc()));
    }

    /// Writes what comes after a component's times, and returns the whole component.
    fn finish(&mut self, input: &ComponentInput<'_>, role: Role) -> ObjectComponent {
        let ComponentInput { master, entry, component_id, dtstamp, .. } = *input;
        let out = &mut self.out;
        write_descriptive_properties(out, entry);
        unknown::write_status_and_fields(out, master, entry);
        let related = if entry.kind == EntryKind::Todo && !is_due_at_dtstart(master, entry) {
            TriggerRelation::End
        } else {
            TriggerRelation::Start
        };
        let default_address = master.calendar.header.email.as_deref();
        alarm::write_all(out, entry, component_id, related, default_address, self.viewer);
        out.plain("END", component_name(entry));
        ObjectComponent {
            lines: out.take_lines(),
            envelope: own_envelope(),
            role,
            revision: Revision { sequence: entry.sequence(), dtstamp: Some(dtstamp), last_modified: None },
            came_alone: false,
            provenance: None,
        }
    }
}

fn component_name(entry: &Entry) -> &'static str {
    match entry.kind {
        EntryKind::Event => "VEVENT",
        EntryKind::Todo => "VTODO",
    }
}

/// The descriptive properties for which Sundial has fields of its own.
fn write_descriptive_properties(out: &mut Writer, entry: &Entry) {
    let details = entry.details();
    out.text("SUMMARY", &entry.title);
    if let Some(location) = &details.location {
        out.text("LOCATION", location);
    }
    if let Some(description) = &details.description {
        out.text("DESCRIPTION", description);
    }
    if let Some(url) = &details.url {
        out.plain("URL", uri(url));
    }
    if let Some(color) = &details.color {
        out.text(unknown::color_property(color), color);
    }
    if let Some(priority) = details.priority {
        out.plain("PRIORITY", priority.number());
    }
    if !details.tags.is_empty() {
        let categories: Vec<_> = details.tags.iter().map(|tag| escape(tag)).collect();
        out.plain("CATEGORIES", categories.join(","));
    }
}
