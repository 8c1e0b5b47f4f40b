//! Building JSON objects, and the value types of RFC 8984 §1.4.

use chrono::NaiveDateTime;
use serde_json::{Map, Value as Json};

use crate::interchange::export::color::{is_css_name, is_hex_rgb};
use crate::syntax::{Record, key};
use crate::time::Zone;

pub(super) type JsonObject = Map<String, Json>;

pub(super) fn local_date_time(wall: NaiveDateTime) -> String {
    format!("{}T{}", wall.date(), wall.time())
}

pub(super) fn utc_date_time(wall_in_utc: NaiveDateTime) -> String {
    local_date_time(wall_in_utc) + "Z"
}

pub(super) fn time_zone_id(zone: Zone) -> &'static str {
    if zone.is_utc() { "Etc/UTC" } else { zone.name() }
}

pub(super) fn put(object: &mut JsonObject, name: &str, value: impl Into<Json>) {
    object.insert(name.to_owned(), value.into());
}

/// Puts a vendor-specific property, whose name must start with a domain (§3.3).
pub(super) fn put_vendor(object: &mut JsonObject, key: &str, value: impl Into<Json>) {
    object.insert(format!("sundial.invalid:{key}"), value.into());
}

pub(super) fn put_vendor_fields(object: &mut JsonObject, record: &Record) {
    for field in &record.fields {
        put_vendor(object, &field.key, field.value().to_json());
    }
}

/// `color` allows only a CSS name or hexadecimal RGB (§4.2.11).
pub(super) fn put_color(object: &mut JsonObject, color: &str) {
    if is_css_name(color) || is_hex_rgb(color) {
        put(object, "color", color);
    } else {
        put_vendor(object, key::COLOR, color);
    }
}
