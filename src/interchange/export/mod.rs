//! Calendars as iCalendar and JSCalendar.

mod alarm;
mod color;
mod envelope;
mod event;
mod jscalendar;
mod people;
mod unknown;
mod vtimezone;

use rustc_hash::FxHashMap;
use uuid::Uuid;

pub(super) use self::envelope::own_envelope;
use self::envelope::{PRODUCT, begin_calendar};
use self::event::EntryWriter;
pub(super) use self::event::Overrides;
use self::people::Person;
use self::vtimezone::ZoneUse;
use super::ical::Writer;
use super::object::CalendarObject;
use crate::calendar::{AlarmKind, Calendar, Entry, EntryRef};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem, Source};
use crate::syntax::key;
use crate::time::{UnixTime, Zone};

/// What to write in place of imported entries, by their derived UIDs. An entry whose occurrences are in
/// another's object has `None`.
pub(crate) type Origins = FxHashMap<Uuid, Option<CalendarObject>>;

/// When each file was last changed, which only the caller can find out.
pub(crate) type Stamps<'a> = &'a dyn Fn(&Source) -> UnixTime;

#[derive(Clone, Copy)]
pub(crate) struct Export<'a> {
    pub(crate) calendars: &'a [&'a Calendar],
    pub(crate) stamps: Stamps<'a>,
    /// Pins the few floating times that the formats need as instants.
    pub(crate) viewer: Zone,
    pub(crate) origins: &'a Origins,
}

impl<'a> Export<'a> {
    /// A series that never occurs is left out: any start we gave it would show as an occurrence.
    fn items(&self) -> impl Iterator<Item = EntryRef<'a>> {
        let occurs = |item: &EntryRef<'_>| item.series.as_ref().is_none_or(|series| series.first().is_some());
        self.calendars.iter().flat_map(|calendar| calendar.entries()).filter(occurs)
    }

    /// When the entry or one of its overrides last changed.
    pub(super) fn stamp(&self, item: EntryRef<'_>) -> UnixTime {
        item.overrides().map(|(source, _)| (self.stamps)(source)).fold((self.stamps)(item.source()), Ord::max)
    }

    /// Appends the entry's components, unless they are in another entry's object.
    fn write_entry(&self, item: EntryRef<'_>, writer: &mut EntryWriter, body: &mut String) {
        let own = writer.object(item, Overrides::Included, self.stamp(item));
        match (!self.origins.is_empty()).then(|| self.origins.get(&item.uid())).flatten() {
            None => own.write_into(body),
            Some(Some(original)) => original.write_into(body),
            Some(None) => {}
        }
    }

    pub(crate) fn icalendar(&self) -> String {
        let (mut writer, mut body) = (EntryWriter::new(self.viewer), String::new());
        for item in self.items() {
            self.write_entry(item, &mut writer, &mut body);
        }
        let only = self.calendars.first().filter(|_| self.calendars.len() == 1).copied();
        wrap(only, &writer.zones, &body, &mut FxHashMap::default())
    }

    /// One file's text for each UID.
    pub(crate) fn vdir(&self) -> impl Iterator<Item = (Uuid, String)> {
        let mut zones = FxHashMap::default();
        self.items().filter_map(move |item| {
            let (mut writer, mut body) = (EntryWriter::new(self.viewer), String::new());
            self.write_entry(item, &mut writer, &mut body);
            (!body.is_empty()).then(|| (item.uid(), wrap(None, &writer.zones, &body, &mut zones)))
        })
    }

    /// What cannot be exported as it is written.
    pub(crate) fn warnings(&self) -> Vec<Problem> {
        let lacks_address = |item: &EntryRef<'_>| {
            let entries = std::iter::once(item.entry())
                .chain(item.modified_instances().iter().map(|exception| &exception.entry));
            let mut alarms = entries.flat_map(|entry| &entry.details().alarms);
            item.calendar.header.email.is_none()
                && alarms.any(|alarm| alarm.kind == AlarmKind::Email && alarm.to.is_empty())
        };
        let warn = |item: EntryRef<'_>| {
            Diagnostic::warning(
                DiagnosticKind::ChangedOnExport,
                item.span,
                "an email alarm needs an address, so this one is exported as a display alarm",
            )
            .help("give the alarm a `to`, or the calendar an `email`")
            .within(item.source())
        };
        self.items().filter(lacks_address).map(warn).collect()
    }
}

/// The entry as an export has it.
pub(super) fn object_of(
    item: EntryRef<'_>,
    overrides: Overrides,
    viewer: Zone,
    stamp: UnixTime,
) -> CalendarObject {
    EntryWriter::new(viewer).object(item, overrides, stamp)
}

/// The address of the entry's `organizer`, in lower case and without `mailto:`.
pub(super) fn organizer_of(entry: &Entry) -> Option<String> {
    let address = Person::of(entry.details().unknown.get("organizer")?)?.address?.to_lowercase();
    Some(address.trim_start_matches("mailto:").to_owned())
}

fn wrap(
    named: Option<&Calendar>,
    zones: &[ZoneUse],
    body: &str,
    known_zones: &mut FxHashMap<ZoneUse, String>,
) -> String {
    let mut out = Writer::default();
    begin_calendar(&mut out);
    if let Some(header) = named.map(|calendar| &calendar.header) {
        out.text("NAME", &header.title);
        out.text("X-WR-CALNAME", &header.title);
        let text_of = |key| header.record.get(key).and_then(|value| value.as_str());
        text_of(key::DESCRIPTION).into_iter().for_each(|text| out.text("DESCRIPTION", text));
        text_of(key::COLOR).into_iter().for_each(|color| out.text(unknown::color_property(color), color));
        unknown::write_custom(&mut out, &header.record.clone().without(&key::OF_CALENDAR));
    }
    let mut text = out.finish();
    for &used in zones {
        text.push_str(known_zones.entry(used).or_insert_with(|| used.vtimezone()));
    }
    text.extend([body, "END:VCALENDAR\r\n"]);
    text
}
