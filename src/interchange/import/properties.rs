//! Properties other than times, as fields.

use chrono::NaiveDateTime;
use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::point::lenient_stamp;
use crate::calendar::rule::Stamp;
use crate::calendar::{Kind, Priority, likely_meant};
use crate::interchange::ical::{Component, Property};
use crate::syntax::{Field, Record, Value, is_identifier, key};

/// Read elsewhere, or pure bookkeeping. docs/moving.md lists these for users.
const LEFT_OUT: [&str; 23] = [
    "UID",
    "DTSTAMP",
    "CREATED",
    "LAST-MODIFIED",
    "DTSTART",
    "DTEND",
    "DUE",
    "DURATION",
    "RRULE",
    "RDATE",
    "EXDATE",
    "EXRULE",
    "RECURRENCE-ID",
    "X-SUNDIAL-ID",
    "X-LIC-ERROR",
    "X-RADICALE-NAME",
    "X-EVOLUTION-CALDAV-ETAG",
    "X-MICROSOFT-CDO-ALLDAYEVENT",
    "X-MICROSOFT-CDO-APPT-SEQUENCE",
    "X-MICROSOFT-CDO-INSTTYPE",
    "X-MICROSOFT-CDO-OWNERAPPTID",
    "X-MICROSOFT-CDO-INTENDEDSTATUS",
    "X-MICROSOFT-LATITUDE-ACCURACY",
];

/// Values that say what holds anyway.
const DEFAULTS: [(&str, &str); 10] = [
    ("TRANSP", "OPAQUE"),
    ("CLASS", "PUBLIC"),
    ("STATUS", "CONFIRMED"),
    ("STATUS", "NEEDS-ACTION"),
    ("SEQUENCE", "0"),
    ("PERCENT-COMPLETE", "0"),
    ("X-MICROSOFT-CDO-BUSYSTATUS", "BUSY"),
    ("X-MICROSOFT-CDO-IMPORTANCE", "1"),
    ("X-APPLE-TRAVEL-ADVISORY-BEHAVIOR", "AUTOMATIC"),
    ("X-MICROSOFT-LOCATIONS", "[]"),
];

const DEFAULT_PARAMETERS: [(&str, &str); 6] = [
    ("CUTYPE", "INDIVIDUAL"),
    ("ROLE", "REQ-PARTICIPANT"),
    ("PARTSTAT", "NEEDS-ACTION"),
    ("RSVP", "FALSE"),
    ("X-NUM-GUESTS", "0"),
    ("VALUE", "TEXT"),
];

pub(super) const SEQUENCE: &str = "sequence";

fn is_bookkeeping(property: &Property<'_>) -> bool {
    let name = property.name.as_ref();
    property.value.split("\\n").all(|line| line.trim().is_empty())
        || LEFT_OUT.contains(&name)
        || name.starts_with("X-MOZ-")
        || (name.starts_with("X-MICROSOFT-") && property.is("FALSE"))
        || DEFAULTS.iter().any(|&(default, value)| default == name && property.is(value))
}

pub(super) fn fields_of(component: &Component<'_>, kind: Kind) -> Record {
    let (mut fields, mut tags) = (Record::EMPTY.with(key::TITLE, Value::text("")), Vec::new());
    let mut repeated: Vec<(CompactString, Vec<Value>)> = Vec::new();
    let mut positions = FxHashMap::default();
    let mut collect = |name: CompactString, value| {
        let position = *positions.entry(name.clone()).or_insert(repeated.len());
        match repeated.get_mut(position) {
            Some((_, values)) => values.push(value),
            None => repeated.push((name, vec![value])),
        }
    };
    for property in component.properties.iter().filter(|property| !is_bookkeeping(property)) {
        let (text, lower) =
            (|| Value::text(&property.text()), || Value::word(&property.value.trim().to_lowercase()));
        let is_first = |name: &str| fields.get(name).is_none_or(|value| value.as_str() == Some(""));
        match property.name.as_ref() {
            "SUMMARY" if is_first(key::TITLE) => fields.set(key::TITLE, text()),
            "LOCATION" if is_first(key::LOCATION) => fields.set(key::LOCATION, text()),
            "DESCRIPTION" if is_first(key::DESCRIPTION) => fields.set(key::DESCRIPTION, text()),
            "URL" if is_first(key::URL) => fields.set(key::URL, text()),
            "COLOR" | "X-COLOR" => fields.set(key::COLOR, Value::word(&property.text())),
            "CATEGORIES" => tags.extend(property.texts()),
            "PRIORITY" => fields.set_some(
                key::PRIORITY,
                priority(property, kind).map(|priority| Value::ident(priority.as_str())),
            ),
            "STATUS" if property.is("CANCELLED") => fields.set(key::CANCELLED, true),
            "STATUS" if property.is("COMPLETED") && kind == Kind::Todo => fields.set(key::DONE, true),
            "X-DONE" if property.is("TRUE") => fields.set(key::DONE, true),
            "PERCENT-COMPLETE" if property.is("100") && component.says("STATUS", "COMPLETED") => {}
            "COMPLETED" if kind == Kind::Todo => fields.set_some(
                key::DONE,
                (component.get("STATUS").is_none() || fields.has(key::DONE)).then_some(true),
            ),
            name @ ("STATUS" | "TRANSP" | "CLASS") => fields.set(&name.to_ascii_lowercase(), lower()),
            "ORGANIZER" => fields.set("organizer", person(property)),
            "ATTENDEE" => collect("attendees".into(), person(property)),
            "RESOURCES" => property.texts().for_each(|text| collect("resources".into(), Value::text(&text))),
            name => collect(field_name(name), custom(property)),
        }
    }
    let mut seen = FxHashSet::default();
    tags.retain(|tag| seen.insert(tag.clone()));
    fields.set_tags(&tags);
    for (name, mut values) in
        repeated.into_iter().filter(|(name, _)| !fields.mentions(name)).collect::<Vec<_>>()
    {
        let value =
            if values.len() > 1 || name == "attendees" { Value::list(values) } else { values.remove(0) };
        fields.fields.push(Field::new(&name, value.into()));
    }
    fields
}

/// When a todo was finished, in UTC.
pub(super) fn completion(component: &Component<'_>) -> Option<NaiveDateTime> {
    match lenient_stamp(&component.get("COMPLETED")?.value)? {
        Stamp::Day(day) => day.and_hms_opt(0, 0, 0),
        Stamp::Wall(at) | Stamp::Utc(at) => Some(at),
    }
}

/// Outlook gives every event priority 5.
fn priority(property: &Property<'_>, kind: Kind) -> Option<Priority> {
    match property.value.trim().parse::<u8>().ok()? {
        1..=4 => Some(Priority::High),
        5 if kind == Kind::Todo => Some(Priority::Normal),
        6..=9 => Some(Priority::Low),
        _ => None,
    }
}

/// A property's name as a key that no known field has, or nearly has.
fn field_name(name: &str) -> CompactString {
    let name = name.to_ascii_lowercase();
    let is_free = name.starts_with("x-")
        || (is_identifier(&name) && likely_meant(&name, &key::OF_ENTRY).is_none() && name != key::BEGINS);
    if is_free { name.into() } else { format!("x-{name}").into() }
}

fn parameters(property: &Property<'_>) -> Record {
    let mut record = Record::EMPTY;
    for (name, value) in property.parameters().into_iter().take(64) {
        let name = name.to_ascii_uppercase();
        if value.is_empty()
            || DEFAULT_PARAMETERS
                .iter()
                .any(|&(default, usual)| default == name && value.eq_ignore_ascii_case(usual))
        {
            continue;
        }
        match name.as_str() {
            "CN" => record.set("name", Value::text(&value)),
            "RSVP" => record.set("rsvp", true),
            "VALUE" => record.set("value-type", Value::word(&value.to_lowercase())),
            "CUTYPE" | "ROLE" | "PARTSTAT" | "RELTYPE" | "ENCODING" => {
                record.set(&name.to_lowercase(), Value::word(&value.to_lowercase()))
            }
            _ if is_identifier(&name) => record.set(&name.to_lowercase(), Value::text(&value)),
            _ => {}
        }
    }
    record
}

fn person(property: &Property<'_>) -> Value {
    let (address, mut record) = (property.value.trim(), parameters(property));
    let email =
        address.get(..7).filter(|scheme| scheme.eq_ignore_ascii_case("mailto:")).map(|_| &address[7..]);
    if email.is_some() && record.get("name").and_then(Value::as_str) == email {
        record.remove("name");
    }
    match email {
        _ if address == "invalid:nomail" && record.has("name") => {}
        Some(email) if record.get("email").is_none_or(|other| other.as_str() == Some(email)) => {
            record.set("email", Value::text(email))
        }
        _ if record.is_empty() => return Value::text(address),
        _ => record.set("address", Value::text(address)),
    }
    record.sort_by_keys(&["name", "email", "address"]);
    match (&record.fields[..], email) {
        ([_], Some(email)) if email.contains('@') => Value::text(email),
        _ => record.into(),
    }
}

fn custom(property: &Property<'_>) -> Value {
    let mut record = parameters(property);
    let is_text = !record.has("value-type") && !matches!(property.name.as_ref(), "ATTACH" | "GEO");
    let text = if is_text { property.text() } else { property.value.as_ref().into() };
    if matches!(property.name.as_ref(), "CONFERENCE" | "IMAGE" | "ATTACH")
        && property.has_parameter("VALUE", "URI")
    {
        record.remove("value-type");
    }
    let number = text.parse::<u32>().ok().filter(|number| number.to_string() == text);
    let value = number.map_or_else(|| Value::text(&text), Value::from);
    if record.is_empty() {
        return value;
    }
    record.set("value", value);
    record.sort_by_keys(&["value"]);
    record.into()
}
