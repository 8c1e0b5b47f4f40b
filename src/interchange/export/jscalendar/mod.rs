//! JSCalendar as RFC 8984 defines it.

mod recurrence;
mod unknown;

use chrono::NaiveDateTime;
use serde_json::{Map, Value as Json, json};
use uuid::Uuid;

use super::color::{is_css_name, is_hex_rgb};
use super::{Export, PRODUCT};
use crate::calendar::{AlarmKind, Entry, EntryKind, EntryRef, Extent, Trigger};
use crate::interchange::ical::uri;
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::syntax::{Value, key};
use crate::time::{CalendarDuration, UnixTime, Zone};

type Object = Map<String, Json>;

fn local(wall: NaiveDateTime) -> String {
    format!("{}T{}", wall.date(), wall.time())
}

fn utc(wall: NaiveDateTime) -> String {
    local(wall) + "Z"
}

fn zone_id(zone: Zone) -> &'static str {
    if zone.is_utc() { "Etc/UTC" } else { zone.name() }
}

fn put(object: &mut Object, name: &str, value: impl Into<Json>) {
    object.insert(name.to_owned(), value.into());
}

/// RFC 8984 4.2.11 allows a CSS name or hexadecimal RGB.
fn put_color(object: &mut Object, color: &str) {
    if is_css_name(color) || is_hex_rgb(color) {
        put(object, "color", color);
    } else {
        put(object, &unknown::custom_name(key::COLOR), color);
    }
}

impl Export<'_> {
    /// A Group. Its entries are made one at a time, so that a large calendar is never all in memory as JSON.
    pub(crate) fn jscalendar(&self) -> String {
        let mut group = Object::new();
        let changed = self
            .calendars
            .iter()
            .flat_map(|calendar| calendar.sources())
            .map(|source| (self.stamps)(source))
            .max();
        put(&mut group, "@type", "Group");
        put(&mut group, "prodId", PRODUCT);
        put(&mut group, "updated", utc(changed.unwrap_or(UnixTime::from_unix(0)).utc()));
        if let Some(header) = self.calendars.first().map(|calendar| &calendar.header) {
            put(&mut group, "uid", header.id.to_string());
            put(&mut group, "title", header.title.as_str());
            if let Some(description) = header.record.get(key::DESCRIPTION) {
                put(&mut group, "description", description.plain());
            }
            if let Some(color) = header.record.get(key::COLOR) {
                put_color(&mut group, &color.plain());
            }
            unknown::put_custom(&mut group, &header.record.clone().without(&key::OF_CALENDAR));
        }
        let head = format!("{:#}", Json::from(group));
        let mut text = format!("{},\n  \"entries\": [", head.trim_end_matches(['}', '\n']));
        for (index, item) in self.items().enumerate() {
            let entry = format!("\n{:#}", Json::from(self.entry(item)));
            text.extend([if index > 0 { "," } else { "" }, &entry.replace('\n', "\n    ")]);
        }
        text + "\n  ]\n}\n"
    }

    fn entry(&self, item: EntryRef<'_>) -> Object {
        let uid = item.uid();
        let mut object = Object::new();
        put(&mut object, "@type", if item.kind == EntryKind::Todo { "Task" } else { "Event" });
        // A Group has no place for a changed occurrence without its series, so that keeps its derived UID.
        let original =
            self.origins.get(&uid).and_then(Option::as_ref).filter(|object| object.master.is_some());
        let original = original.and_then(|object| object.uid.as_ref());
        put(&mut object, "uid", original.map_or_else(|| uid.to_string(), ToString::to_string));
        put(&mut object, "updated", utc(self.stamp(item).utc()));
        let Some(series) = item.series.as_deref() else {
            let entry = Occurrence::new(item, None, self.viewer).entry;
            object.extend(self.properties(entry, entry.timing.start(), uid));
            return object;
        };
        object.extend(self.properties(item.entry(), series.first(), uid));
        recurrence::put_all(&mut object, item, series, |entry, start| self.properties(entry, start, uid));
        object
    }

    /// All that an override can change.
    fn properties(&self, entry: &Entry, start: Option<NaiveDateTime>, uid: Uuid) -> Object {
        let (details, timing, mut object) = (entry.details(), &entry.timing, Object::new());
        let object = &mut object;
        put(object, "title", entry.title.as_str());
        if let Some(start) = start {
            put(object, if entry.kind == EntryKind::Todo { "due" } else { "start" }, local(start));
            match (timing.time, timing.zone) {
                (None, _) => put(object, "showWithoutTime", true),
                (_, Some(zone)) => put(object, "timeZone", zone_id(zone)),
                _ => {}
            }
        }
        let length =
            match (timing.extent, OccurrenceTime::of(timing, start, timing.zone.unwrap_or(Zone::UTC))) {
                (Extent::Until(_), OccurrenceTime::Timed { start, end }) => {
                    CalendarDuration::of_seconds(end.instant().since(start.instant()))
                }
                _ => timing.length(),
            };
        match entry.kind {
            EntryKind::Event if entry.is_cancelled => put(object, "status", "cancelled"),
            EntryKind::Event if entry.is_done => put(object, &unknown::custom_name(key::DONE), true),
            EntryKind::Todo if !entry.is_open() => {
                put(object, "progress", if entry.is_cancelled { "cancelled" } else { "completed" })
            }
            _ => {}
        }
        if entry.kind == EntryKind::Event && !length.is_zero() {
            put(object, "duration", length.iso());
        }
        details.description.iter().for_each(|text| put(object, "description", text.as_str()));
        details.location.iter().for_each(|place| {
            put(object, "locations", json!({ "1": { "@type": "Location", "name": place.as_str() } }))
        });
        details
            .url
            .iter()
            .for_each(|url| put(object, "links", json!({ "1": { "@type": "Link", "href": uri(url) } })));
        details.color.iter().for_each(|color| put_color(object, color));
        details.priority.iter().for_each(|priority| put(object, "priority", priority.number()));
        if !details.tags.is_empty() {
            put(
                object,
                "keywords",
                details.tags.iter().map(|tag| (tag.to_string(), Json::Bool(true))).collect::<Object>(),
            );
        }
        if !details.alarms.is_empty() {
            put(object, "alerts", self.alerts(entry, uid));
        }
        // As alerts they would ring.
        if !details.silent_alarms.is_empty() {
            let alarms: Json = details.silent_alarms.iter().map(|alarm| alarm.properties.to_json()).collect();
            put(object, &unknown::custom_name(key::ALARMS), alarms);
        }
        unknown::put_fields(object, entry);
        std::mem::take(object)
    }

    fn alerts(&self, entry: &Entry, parent: Uuid) -> Object {
        // A task's end is when it is due.
        let relative_to = if entry.kind == EntryKind::Todo { "end" } else { "start" };
        let offset =
            |offset: String| json!({ "@type": "OffsetTrigger", "offset": offset, "relativeTo": relative_to });
        let mut alerts = Object::new();
        for alarm in &entry.details().alarms {
            let mut alert = Object::new();
            put(&mut alert, "@type", "Alert");
            let trigger = match alarm.trigger {
                Trigger::Before(lead) => offset(format!("-{}", lead.iso())),
                Trigger::After(lag) => offset(lag.iso()),
                Trigger::At(at) => {
                    json!({ "@type": "AbsoluteTrigger", "when": utc(entry.timing.zone.unwrap_or(self.viewer).instant(at).utc()) })
                }
            };
            put(&mut alert, "trigger", trigger);
            put(&mut alert, "action", if alarm.kind == AlarmKind::Email { "email" } else { "display" });
            if let Some(acknowledged) = alarm.acknowledged {
                put(&mut alert, "acknowledged", utc(acknowledged.utc()));
            }
            // An Alert has neither recipients nor repeats (RFC 8984 4.5.2).
            match &alarm.to[..] {
                [] => {}
                [one] => put(&mut alert, &unknown::custom_name(key::TO), one.to_json()),
                several => put(
                    &mut alert,
                    &unknown::custom_name(key::TO),
                    several.iter().map(Value::to_json).collect::<Json>(),
                ),
            }
            if let Some(repetition) = alarm.repetition {
                put(&mut alert, &unknown::custom_name(key::REPEAT), repetition.count);
                put(&mut alert, &unknown::custom_name(key::INTERVAL), repetition.interval.iso());
            }
            unknown::put_custom(&mut alert, &alarm.unknown);
            put(&mut alerts, &alarm.uid(parent).to_string(), alert);
        }
        alerts
    }
}
