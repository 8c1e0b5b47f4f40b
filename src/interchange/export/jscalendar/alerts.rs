//! Alarms as Alert objects (RFC 8984 §4.5.2). Enter at [`put_alerts`].

use serde_json::{Value as Json, json};
use uuid::Uuid;

use super::json::{JsonObject, put, put_vendor, put_vendor_fields, utc_date_time};
use crate::calendar::{Alarm, AlarmKind, Entry, EntryKind, Trigger};
use crate::syntax::{Value, key};
use crate::time::Zone;

/// The alerts' ids are derived from `entry_uid`.
pub(super) fn put_alerts(object: &mut JsonObject, entry: &Entry, entry_uid: Uuid, viewer: Zone) {
    let details = entry.details();
    if !details.alarms.is_empty() {
        let mut alerts = JsonObject::new();
        for alarm in &details.alarms {
            put(&mut alerts, &alarm.uid(entry_uid).to_string(), alert_object(alarm, entry, viewer));
        }
        put(object, "alerts", alerts);
    }
    // These go into a vendor property, because as alerts they would ring.
    if !details.silent_alarms.is_empty() {
        let alarms: Json = details.silent_alarms.iter().map(|alarm| alarm.properties.to_json()).collect();
        put_vendor(object, key::ALARMS, alarms);
    }
}

fn alert_object(alarm: &Alarm, entry: &Entry, viewer: Zone) -> JsonObject {
    let mut alert = JsonObject::new();
    put(&mut alert, "@type", "Alert");
    put(&mut alert, "trigger", trigger_object(alarm, entry, viewer));
    put(&mut alert, "action", if alarm.kind == AlarmKind::Email { "email" } else { "display" });
    if let Some(acknowledged) = alarm.acknowledged {
        put(&mut alert, "acknowledged", utc_date_time(acknowledged.utc()));
    }
    // An Alert has no properties for recipients or repetition.
    match &alarm.to[..] {
        [] => {}
        [one] => put_vendor(&mut alert, key::TO, one.to_json()),
        several => put_vendor(&mut alert, key::TO, several.iter().map(Value::to_json).collect::<Json>()),
    }
    if let Some(repetition) = alarm.repetition {
        put_vendor(&mut alert, key::REPEAT, repetition.count);
        put_vendor(&mut alert, key::INTERVAL, repetition.interval.iso());
    }
    put_vendor_fields(&mut alert, &alarm.unchecked_fields);
    alert
}

fn trigger_object(alarm: &Alarm, entry: &Entry, viewer: Zone) -> Json {
    let offset = match alarm.trigger {
        Trigger::Before(offset) => format!("-{}", offset.iso()),
        Trigger::After(offset) => offset.iso(),
        Trigger::At(wall) => {
            let instant = entry.timing.zone.unwrap_or(viewer).instant(wall);
            return json!({ "@type": "AbsoluteTrigger", "when": utc_date_time(instant.utc()) });
        }
    };
    // A Task's end is when it is due.
    let relative_to = if entry.kind == EntryKind::Todo { "end" } else { "start" };
    json!({ "@type": "OffsetTrigger", "offset": offset, "relativeTo": relative_to })
}
