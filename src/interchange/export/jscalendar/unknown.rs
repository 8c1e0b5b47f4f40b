//! Unknown fields as JSCalendar properties. Enter at [`put_fields`].
//!
//! A field that is named after an iCalendar property becomes its JSCalendar counterpart, if the value is
//! valid there: `class: private` is `"privacy": "private"`. Any other becomes a vendor property.

use serde_json::json;

use super::json::{JsonObject, local_date_time, put, put_vendor, time_zone_id, utc_date_time};
use super::participants::{put_attendees, put_organizer};
use crate::calendar::{Entry, EntryKind, InstanceSelector, Person};
use crate::interchange::export::unknown::{coordinates, in_utc};
use crate::interchange::ical::uri;
use crate::syntax::{Value, key};
use crate::time::DateExt;

/// The greatest INTEGER of iCalendar, so that both formats accept the same values.
const MAX_SEQUENCE: i128 = i32::MAX as i128;

pub(super) fn put_fields(object: &mut JsonObject, entry: &Entry) {
    for field in &entry.details().unchecked_fields.fields {
        if try_put_standard(object, &field.key, field.value(), entry).is_none() {
            put_vendor(object, &field.key, field.value().to_json());
        }
    }
}

/// Returns `None`, and puts nothing, unless the field has a standard counterpart that allows the value.
fn try_put_standard(object: &mut JsonObject, name: &str, value: &Value, entry: &Entry) -> Option<()> {
    let is_todo = entry.kind == EntryKind::Todo;
    match name {
        "transp" => match keyword(value)?.as_str() {
            "opaque" => put(object, "freeBusyStatus", "busy"),
            "transparent" => put(object, "freeBusyStatus", "free"),
            _ => return None,
        },
        "class" => put_privacy(object, value),
        "status" if !is_todo && !entry.is_cancelled => match keyword(value)?.as_str() {
            status @ ("confirmed" | "tentative" | "cancelled") => put(object, "status", status),
            _ => return None,
        },
        "status" if is_todo && entry.is_open() => match keyword(value)?.as_str() {
            progress @ ("needs-action" | "in-process" | "completed" | "cancelled") => {
                put(object, "progress", progress)
            }
            _ => return None,
        },
        "sequence" if matches!(value, Value::Int(0..=MAX_SEQUENCE)) => {
            put(object, "sequence", value.to_json())
        }
        "percent-complete" if is_todo && matches!(value, Value::Int(0..=100)) => {
            put(object, "percentComplete", value.to_json())
        }
        key::DURATION if is_todo => {
            let Value::Duration(duration) = value else { return None };
            put(object, "estimatedDuration", duration.iso());
        }
        "created" => put(object, "created", utc_date_time(in_utc(value, entry)?)),
        "completed" if is_todo => put(object, "progressUpdated", utc_date_time(in_utc(value, entry)?)),
        key::BEGINS if is_todo && entry.series.is_none() => {
            put_task_start(object, InstanceSelector::of(value)?, entry)
        }
        "geo" => {
            let (latitude, longitude) = coordinates(value)?;
            let locations =
                object.entry("locations").or_insert_with(|| json!({ "1": { "@type": "Location" } }));
            locations["1"]["coordinates"] = format!("geo:{latitude},{longitude}").into();
        }
        "conference" if value.as_str().is_some() => {
            let location = json!({ "@type": "VirtualLocation", "uri": uri(&value.display_text()) });
            put(object, "virtualLocations", json!({ "1": location }));
        }
        key::ORGANIZER => put_organizer(object, &Person::of(value)?, entry),
        "attendee" | "attendees" => put_attendees(object, &Person::all_of(value)?, entry),
        _ => return None,
    }
    Some(())
}

fn keyword(value: &Value) -> Option<String> {
    value.as_str().map(str::to_ascii_lowercase)
}

fn put_privacy(object: &mut JsonObject, class: &Value) {
    match keyword(class).as_deref() {
        Some(privacy @ ("public" | "private")) => put(object, "privacy", privacy),
        Some("confidential") => put(object, "privacy", "secret"),
        // An unknown class counts as private (RFC 5545 §3.8.1.3).
        _ => {
            put(object, "privacy", "private");
            put_vendor(object, "class", class.to_json());
        }
    }
}

fn put_task_start(object: &mut JsonObject, begins: InstanceSelector, entry: &Entry) {
    match begins {
        InstanceSelector::Date(day) => put(object, "start", local_date_time(day.midnight())),
        InstanceSelector::DateTime(wall) => {
            put(object, "start", local_date_time(wall));
            if let Some(zone) = entry.timing.zone {
                object.shift_remove("showWithoutTime");
                put(object, "timeZone", time_zone_id(zone));
            }
        }
    }
}
