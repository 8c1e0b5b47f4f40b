//! One entry as an Event or a Task (RFC 8984 §2.1 and §2.2). Enter at [`entry_object`].

use chrono::NaiveDateTime;
use serde_json::{Value as Json, json};
use uuid::Uuid;

use super::alerts::put_alerts;
use super::json::{JsonObject, local_date_time, put, put_color, put_vendor, time_zone_id, utc_date_time};
use super::{recurrence, unknown};
use crate::calendar::{Entry, EntryKind, EntryRef, Extent, Timing};
use crate::interchange::export::calendars::Export;
use crate::interchange::export::times::zone_for_arithmetic;
use crate::interchange::ical::uri;
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::syntax::key;
use crate::time::{CalendarDuration, Zone};

pub(super) fn entry_object(export: &Export<'_>, master: EntryRef<'_>) -> JsonObject {
    let uid = master.uid();
    let mut object = JsonObject::new();
    put(&mut object, "@type", if master.kind == EntryKind::Todo { "Task" } else { "Event" });
    put(&mut object, "uid", original_uid(export, uid).unwrap_or_else(|| uid.to_string()));
    put(&mut object, "updated", utc_date_time(export.dtstamp(master).utc()));
    let properties_of = |entry: &Entry, start| occurrence_properties(entry, start, uid, export.viewer);
    match master.series.as_deref() {
        Some(series) => {
            object.extend(properties_of(master.entry(), series.first()));
            recurrence::put_all(&mut object, master, series, properties_of);
        }
        None => {
            // An override of a one-off is merged into the entry itself.
            let entry = Occurrence::new(master, None, export.viewer).entry;
            object.extend(properties_of(entry, entry.timing.start()));
        }
    }
    object
}

/// The UID that an imported entry came with. A Group cannot hold a modified instance without its series,
/// so an entry that came as one keeps its own UID.
fn original_uid(export: &Export<'_>, uid: Uuid) -> Option<String> {
    match export.origins.get(&uid) {
        Some(Some(original)) if original.master.is_some() => Some(original.uid.as_ref()?.to_string()),
        _ => None,
    }
}

/// The properties that may differ between occurrences. For a todo, `start` is the due time.
fn occurrence_properties(entry: &Entry, start: Option<NaiveDateTime>, uid: Uuid, viewer: Zone) -> JsonObject {
    let mut object = JsonObject::new();
    put(&mut object, "title", entry.title.as_str());
    if let Some(start) = start {
        put_start(&mut object, entry, start);
    }
    put_status(&mut object, entry);
    let duration = duration_of(&entry.timing, start);
    if entry.kind == EntryKind::Event && !duration.is_zero() {
        put(&mut object, "duration", duration.iso());
    }
    put_descriptive_properties(&mut object, entry);
    put_alerts(&mut object, entry, uid, viewer);
    unknown::put_fields(&mut object, entry);
    object
}

fn put_start(object: &mut JsonObject, entry: &Entry, start: NaiveDateTime) {
    put(object, if entry.kind == EntryKind::Todo { "due" } else { "start" }, local_date_time(start));
    if entry.timing.time.is_none() {
        put(object, "showWithoutTime", true);
    } else if let Some(zone) = entry.timing.zone {
        put(object, "timeZone", time_zone_id(zone));
    }
}

fn put_status(object: &mut JsonObject, entry: &Entry) {
    match entry.kind {
        EntryKind::Event if entry.is_cancelled => put(object, "status", "cancelled"),
        EntryKind::Event if entry.is_done => put_vendor(object, key::DONE, true),
        EntryKind::Todo if entry.is_cancelled => put(object, "progress", "cancelled"),
        EntryKind::Todo if entry.is_done => put(object, "progress", "completed"),
        _ => {}
    }
}

/// An Event has no end, only a duration (§5.1.2). So an end becomes the time that elapses until then.
fn duration_of(timing: &Timing, start: Option<NaiveDateTime>) -> CalendarDuration {
    if let Extent::Until(_) = timing.extent
        && let OccurrenceTime::Timed { start, end } =
            OccurrenceTime::of(timing, start, zone_for_arithmetic(timing))
    {
        return CalendarDuration::of_seconds(end.instant().since(start.instant()));
    }
    timing.length()
}

fn put_descriptive_properties(object: &mut JsonObject, entry: &Entry) {
    let details = entry.details();
    if let Some(description) = &details.description {
        put(object, "description", description.as_str());
    }
    if let Some(location) = &details.location {
        put(object, "locations", json!({ "1": { "@type": "Location", "name": location.as_str() } }));
    }
    if let Some(url) = &details.url {
        put(object, "links", json!({ "1": { "@type": "Link", "href": uri(url) } }));
    }
    if let Some(color) = &details.color {
        put_color(object, color);
    }
    if let Some(priority) = details.priority {
        put(object, "priority", priority.number());
    }
    if !details.tags.is_empty() {
        let keywords: JsonObject =
            details.tags.iter().map(|tag| (tag.to_string(), Json::Bool(true))).collect();
        put(object, "keywords", keywords);
    }
}
