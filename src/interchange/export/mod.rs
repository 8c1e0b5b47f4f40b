//! Calendars as iCalendar and JSCalendar.

mod alarm;
mod color;
mod event;
mod jscalendar;
mod people;
mod unknown;
mod vtimezone;

use rustc_hash::FxHashMap;
use uuid::Uuid;

use self::event::EntryWriter;
use self::vtimezone::ZoneUse;
use super::ical::Writer;
use crate::calendar::{AlarmKind, Calendar, Item};
use crate::diagnostic::{Diagnostic, Problem, Source};
use crate::syntax::key;
use crate::time::{Instant, Zone};

const PRODUCT: &str = "-//sundial-tui//EN";

/// When each file was last changed, which only the caller can find out.
pub(crate) type Stamps<'a> = &'a dyn Fn(&Source) -> Instant;

#[derive(Clone, Copy)]
pub(crate) struct Export<'a> {
    pub(crate) calendars: &'a [&'a Calendar],
    pub(crate) stamps: Stamps<'a>,
    /// Pins the few floating times that the formats need as instants.
    pub(crate) viewer: Zone,
}

impl<'a> Export<'a> {
    /// A series that never occurs is left out: any start we gave it would show as an occurrence.
    fn items(&self) -> impl Iterator<Item = Item<'a>> {
        let occurs = |item: &Item<'_>| item.series.as_ref().is_none_or(|series| series.first().is_some());
        self.calendars.iter().flat_map(|calendar| calendar.items()).filter(occurs)
    }

    /// When the entry or one of its overrides last changed.
    fn stamp(&self, item: Item<'_>) -> Instant {
        item.overrides().map(|(source, _)| (self.stamps)(source)).fold((self.stamps)(item.source()), Ord::max)
    }

    pub(crate) fn icalendar(&self) -> String {
        let mut body = EntryWriter::new(self.viewer);
        self.items().for_each(|item| body.write(item, self.stamp(item)));
        let only = self.calendars.first().filter(|_| self.calendars.len() == 1).copied();
        wrap(only, body, &mut FxHashMap::default())
    }

    /// One file's text for each UID.
    pub(crate) fn vdir(&self) -> impl Iterator<Item = (Uuid, String)> {
        let mut zones = FxHashMap::default();
        self.items().map(move |item| {
            let mut body = EntryWriter::new(self.viewer);
            body.write(item, self.stamp(item));
            (item.uid(), wrap(None, body, &mut zones))
        })
    }

    /// What cannot be exported as it is written.
    pub(crate) fn warnings(&self) -> Vec<Problem> {
        let lacks_address = |item: &Item<'_>| {
            let entries = std::iter::once(item.entry())
                .chain(item.exceptions().iter().map(|exception| &exception.entry));
            let mut alarms = entries.flat_map(|entry| &entry.details().alarms);
            item.calendar.header.email.is_none()
                && alarms.any(|alarm| alarm.kind == AlarmKind::Email && alarm.to.is_empty())
        };
        let warn = |item: Item<'_>| {
            Diagnostic::warning(
                item.span,
                "an email alarm needs an address, so this one is exported as a display alarm",
            )
            .help("give the alarm a `to`, or the calendar an `email`")
            .within(item.source())
        };
        self.items().filter(lacks_address).map(warn).collect()
    }
}

/// The entry's components alone, for comparing it with an imported one.
pub(super) fn components_of(item: Item<'_>, viewer: Zone) -> String {
    let mut body = EntryWriter::new(viewer);
    body.write(item, Instant::from_unix(0));
    body.out.finish()
}

fn wrap(named: Option<&Calendar>, body: EntryWriter, known_zones: &mut FxHashMap<ZoneUse, String>) -> String {
    let mut out = Writer::default();
    out.plain("BEGIN", "VCALENDAR");
    out.plain("VERSION", "2.0");
    out.plain("PRODID", PRODUCT);
    if let Some(header) = named.map(|calendar| &calendar.header) {
        out.text("NAME", &header.title);
        out.text("X-WR-CALNAME", &header.title);
        let text_of = |key| header.record.get(key).and_then(|value| value.as_str());
        text_of(key::DESCRIPTION).into_iter().for_each(|text| out.text("DESCRIPTION", text));
        text_of(key::COLOR).into_iter().for_each(|color| out.text(unknown::color_property(color), color));
        unknown::write_custom(&mut out, &header.record.clone().without(&key::OF_CALENDAR));
    }
    for &used in &body.zones {
        out.append(known_zones.entry(used).or_insert_with(|| used.vtimezone()));
    }
    out.append(&body.out.finish());
    out.plain("END", "VCALENDAR");
    out.finish()
}
