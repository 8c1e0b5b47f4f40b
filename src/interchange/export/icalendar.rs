//! Whole iCalendar files (RFC 5545 §3.4). Enter at [`Export::icalendar`] or [`Export::vdir`].

use rustc_hash::FxHashMap;
use uuid::Uuid;

use super::calendars::Export;
use super::envelope::begin_calendar;
use super::object::{ObjectWriter, Overrides};
use super::unknown::{color_property, write_extensions};
use super::vtimezone::ZoneUse;
use crate::calendar::{Calendar, EntryRef};
use crate::interchange::ical::Writer;
use crate::syntax::key;

/// The VTIMEZONEs made so far. The files of a vdir need the same few again and again.
type VtimezoneCache = FxHashMap<ZoneUse, String>;

impl Export<'_> {
    /// All entries as one file, which has a name only if there is one calendar.
    pub(crate) fn icalendar(&self) -> String {
        let mut writer = ObjectWriter::new(self.viewer);
        let mut components = String::new();
        for entry in self.entries() {
            self.write_entry(entry, &mut writer, &mut components);
        }
        let described = match self.calendars {
            [only] => Some(*only),
            _ => None,
        };
        vcalendar(described, &writer.zones, &components, &mut VtimezoneCache::default())
    }

    /// The text of one file for each UID.
    pub(crate) fn vdir(&self) -> impl Iterator<Item = (Uuid, String)> {
        let mut cache = VtimezoneCache::default();
        self.entries().filter_map(move |entry| {
            let mut writer = ObjectWriter::new(self.viewer);
            let mut components = String::new();
            self.write_entry(entry, &mut writer, &mut components);
            if components.is_empty() {
                return None;
            }
            Some((entry.uid(), vcalendar(None, &writer.zones, &components, &mut cache)))
        })
    }

    /// Appends the entry's components, unless another entry's object holds them.
    fn write_entry(&self, entry: EntryRef<'_>, writer: &mut ObjectWriter, components: &mut String) {
        // This is made even if the original is written, so that the writer learns which zones are used.
        let generated = writer.object(entry, Overrides::Included, self.dtstamp(entry));
        if !self.origins.is_empty()
            && let Some(origin) = self.origins.get(&entry.uid())
        {
            if let Some(original) = origin {
                original.write_into(components);
            }
            return;
        }
        generated.write_into(components);
    }
}

/// Wraps components in a VCALENDAR, with their VTIMEZONEs and the properties of the `described` calendar.
fn vcalendar(
    described: Option<&Calendar>,
    zones: &[ZoneUse],
    components: &str,
    cache: &mut VtimezoneCache,
) -> String {
    let mut out = Writer::default();
    begin_calendar(&mut out);
    if let Some(calendar) = described {
        write_calendar_properties(&mut out, calendar);
    }
    let mut text = out.finish();
    for &zone_use in zones {
        text.push_str(cache.entry(zone_use).or_insert_with(|| zone_use.vtimezone()));
    }
    text.extend([components, "END:VCALENDAR\r\n"]);
    text
}

/// The properties of RFC 7986 §5. Many programs know only X-WR-CALNAME, so the name is written twice.
fn write_calendar_properties(out: &mut Writer, calendar: &Calendar) {
    let header = &calendar.header;
    out.text("NAME", &header.title);
    out.text("X-WR-CALNAME", &header.title);
    let text_of = |key| header.record.get(key).and_then(|value| value.as_str());
    if let Some(description) = text_of(key::DESCRIPTION) {
        out.text("DESCRIPTION", description);
    }
    if let Some(color) = text_of(key::COLOR) {
        out.text(color_property(color), color);
    }
    write_extensions(out, &header.record.clone().without(&key::OF_CALENDAR));
}
