//! Unknown fields as iCalendar properties. Enter at [`write_status_and_fields`].
//!
//! A field becomes the standard property of its name if the value is valid there: `class: private` is
//! `CLASS:PRIVATE`. Any other becomes an extension property (RFC 5545 §3.8.8.2): `room: 5` is `X-ROOM:5`.

use chrono::NaiveDateTime;

use super::color::is_css_name;
use crate::calendar::{Entry, EntryKind, EntryRef, InstanceSelector, Person};
use crate::interchange::ical::{Writer, escape, uri};
use crate::syntax::{Field, Record, Value, key};
use crate::time::{DateExt, IcalDateTime, Zone};

/// Parameters whose values are keywords, which iCalendar writes in upper case.
const KEYWORD_PARAMETERS: [&str; 9] =
    ["CUTYPE", "ENCODING", "FEATURE", "PARTSTAT", "RELTYPE", "ROLE", "RSVP", "VALUE", "DISPLAY"];
/// The address that calendar programs commonly write for a person who has none.
const NO_ADDRESS: &str = "invalid:nomail";

/// A name in upper case, and a value.
type Parameter = (String, String);

/// COLOR allows only the names of CSS colours (RFC 7986 §5.9).
pub(super) fn color_property(color: &str) -> &'static str {
    if is_css_name(color) { "COLOR" } else { "X-COLOR" }
}

/// Writes the unknown fields of `entry`, which is `master` or a modified instance of it. STATUS is written
/// here too, because `cancelled` and `done` take precedence over a `status` field.
pub(super) fn write_status_and_fields(out: &mut Writer, master: EntryRef<'_>, entry: &Entry) {
    let is_todo = entry.kind == EntryKind::Todo;
    // A standard property is written only once, even if two spellings of a key give its name.
    let mut written_names = Vec::new();
    if entry.is_cancelled || (entry.is_done && is_todo) {
        out.plain("STATUS", if entry.is_cancelled { "CANCELLED" } else { "COMPLETED" });
        written_names.push("STATUS".to_owned());
    }
    if entry.is_done && !is_todo {
        out.plain("X-DONE", "TRUE");
    }
    let is_one_off_todo = is_todo && master.series.is_none();
    for field in &entry.details().unchecked_fields.fields {
        // This has been written as DTSTART.
        if is_one_off_todo && field.key == key::BEGINS && InstanceSelector::of(field.value()).is_some() {
            continue;
        }
        let name = property_name(&field.key);
        if !written_names.contains(&name) && try_write_standard(out, &name, field.value(), entry).is_some() {
            written_names.push(name);
        } else {
            write_extension(out, field);
        }
    }
}

pub(super) fn write_extensions(out: &mut Writer, record: &Record) {
    for field in defined_fields(record) {
        write_extension(out, field);
    }
}

/// Writes the unknown fields of an alarm.
pub(super) fn write_alarm_fields(out: &mut Writer, record: &Record) {
    for field in &record.fields {
        match property_name(&field.key).as_str() {
            "ATTACH" => write_links(out, "ATTACH", field.value()),
            "RELATED-TO" => write_texts(out, "RELATED-TO", field.value()),
            _ => write_extension(out, field),
        }
    }
}

/// Writes fields whose values are in iCalendar's spelling already.
pub(super) fn write_verbatim(out: &mut Writer, record: &Record) {
    for field in defined_fields(record) {
        let name = property_name(&field.key);
        // A field must not be able to begin or end a component.
        if name == "BEGIN" || name == "END" {
            write_extension(out, field);
            continue;
        }
        for PropertyValue { value, parameters } in field.value().items().map(split_parameters) {
            write_property(out, &name, &parameters, &value.display_text());
        }
    }
}

fn defined_fields(record: &Record) -> impl Iterator<Item = &Field> {
    record.fields.iter().filter(|field| *field.value() != Value::Undefined)
}

fn property_name(key: &str) -> String {
    key.to_ascii_uppercase().replace('_', "-")
}

/// A key that starts with `x-` gets no second prefix, unless it would pass for our own X-SUNDIAL-ID.
fn extension_name(key: &str) -> String {
    let name = property_name(key);
    let is_extension = name.strip_prefix("X-").is_some_and(|rest| !rest.is_empty());
    if is_extension && name != "X-SUNDIAL-ID" { name } else { format!("X-{name}") }
}

/// A list becomes one property for each of its values.
fn write_extension(out: &mut Writer, field: &Field) {
    let name = extension_name(&field.key);
    for PropertyValue { value, parameters } in field.value().items().map(split_parameters) {
        let text = match value {
            Value::Bool(flag) => flag.to_string().to_ascii_uppercase(),
            _ => value.display_text(),
        };
        let has_other_type =
            parameters.iter().any(|(name, value_type)| name == "VALUE" && value_type != "TEXT");
        let text = if has_other_type { uri(&text) } else { escape(&text).into_owned() };
        write_property(out, &name, &parameters, &text);
    }
}

pub(super) struct PropertyValue<'a> {
    pub(super) value: &'a Value,
    parameters: Vec<Parameter>,
}

/// A record such as `{ value: "…", fmttype: "image/png" }` is a value with parameters. Anything else is a
/// value without any.
pub(super) fn split_parameters(written: &Value) -> PropertyValue<'_> {
    if let Some(record) = written.as_record()
        && let Some(value) = record.get("value")
    {
        return PropertyValue { value, parameters: parameters_of(&record.clone().without(&["value"])) };
    }
    PropertyValue { value: written, parameters: Vec::new() }
}

fn parameters_of(record: &Record) -> Vec<Parameter> {
    let mut parameters = Vec::new();
    for field in &record.fields {
        // The key `value` holds the property's value, so the VALUE parameter has another.
        let name = if field.key == "value-type" { "VALUE".to_owned() } else { property_name(&field.key) };
        let mut value = field.value().items().map(Value::display_text).collect::<Vec<_>>().join(",");
        if KEYWORD_PARAMETERS.contains(&name.as_str()) {
            value.make_ascii_uppercase();
        }
        parameters.push((name, value));
    }
    parameters
}

fn write_property(out: &mut Writer, name: &str, parameters: &[Parameter], value: &str) {
    let parameters: Vec<_> = parameters.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    out.property(name, &parameters, value);
}

/// Returns `None`, and writes nothing, unless there is a standard property of this name that allows the value.
fn try_write_standard(out: &mut Writer, name: &str, value: &Value, entry: &Entry) -> Option<()> {
    let is_todo = entry.kind == EntryKind::Todo;
    match name {
        "TRANSP" if !is_todo => out.plain(name, keyword_among(value, &["OPAQUE", "TRANSPARENT"])?),
        "CLASS" => write_class(out, value),
        "STATUS" if is_todo => {
            out.plain(name, keyword_among(value, &["NEEDS-ACTION", "IN-PROCESS", "COMPLETED", "CANCELLED"])?)
        }
        "STATUS" => out.plain(name, keyword_among(value, &["TENTATIVE", "CONFIRMED", "CANCELLED"])?),
        "SEQUENCE" => out.plain(name, integer_up_to(value, i32::MAX)?),
        "PERCENT-COMPLETE" if is_todo => out.plain(name, integer_up_to(value, 100)?),
        "GEO" => {
            let (latitude, longitude) = coordinates(value)?;
            out.plain(name, format_args!("{latitude};{longitude}"));
        }
        "CREATED" | "LAST-MODIFIED" => out.plain(name, IcalDateTime::utc(in_utc(value, entry)?)),
        "COMPLETED" if is_todo => out.plain(name, IcalDateTime::utc(in_utc(value, entry)?)),
        "ORGANIZER" => write_person(out, name, &Person::of(value)?),
        "ATTENDEE" | "ATTENDEES" => {
            for person in Person::all_of(value)? {
                write_person(out, "ATTENDEE", &person);
            }
        }
        "CATEGORIES" | "RESOURCES" => {
            let texts: Vec<_> = value.items().map(|text| escape(&text.display_text()).into_owned()).collect();
            out.plain(name, texts.join(","));
        }
        "COMMENT" | "CONTACT" | "RELATED-TO" => write_texts(out, name, value),
        "ATTACH" | "CONFERENCE" | "IMAGE" => write_links(out, name, value),
        _ => return None,
    }
    Some(())
}

fn keyword_among(value: &Value, allowed: &[&'static str]) -> Option<&'static str> {
    let word = value.as_str()?;
    allowed.iter().copied().find(|keyword| keyword.eq_ignore_ascii_case(word))
}

fn integer_up_to(value: &Value, maximum: i32) -> Option<i128> {
    match *value {
        Value::Int(number) if (0..=i128::from(maximum)).contains(&number) => Some(number),
        _ => None,
    }
}

/// An unknown class counts as private, but a missing one as public (RFC 5545 §3.8.1.3). So an unknown class
/// is written as PRIVATE, and its own value as an extension.
fn write_class(out: &mut Writer, value: &Value) {
    match keyword_among(value, &["PUBLIC", "PRIVATE", "CONFIDENTIAL"]) {
        Some(class) => out.plain("CLASS", class),
        None => {
            out.plain("CLASS", "PRIVATE");
            write_extension(out, &Field::new("CLASS", value.clone().into()));
        }
    }
}

fn write_texts(out: &mut Writer, name: &str, texts: &Value) {
    for PropertyValue { value, parameters } in texts.items().map(split_parameters) {
        write_property(out, name, &parameters, &escape(&value.display_text()));
    }
}

fn write_links(out: &mut Writer, name: &str, links: &Value) {
    // CONFERENCE and IMAGE have no default value type (RFC 7986 §5.10 and §5.11).
    let needs_value_type = name != "ATTACH";
    for PropertyValue { value, mut parameters } in links.items().map(split_parameters) {
        if needs_value_type && !parameters.iter().any(|(name, _)| name == "VALUE") {
            parameters.insert(0, ("VALUE".to_owned(), "URI".to_owned()));
        }
        write_property(out, name, &parameters, &uri(&value.display_text()));
    }
}

/// `property` is ORGANIZER or ATTENDEE.
pub(super) fn write_person(out: &mut Writer, property: &str, person: &Person) {
    let mut parameters = Vec::new();
    if let Some(name) = &person.name {
        parameters.push(("CN".to_owned(), name.clone()));
    }
    parameters.extend(parameters_of(&person.parameters));
    write_property(out, property, &parameters, &uri(person.address.as_deref().unwrap_or(NO_ADDRESS)));
}

/// Reads a latitude and a longitude from `"47.37;8.54"`, `"geo:47.37,8.54"` or a list of two numbers.
pub(super) fn coordinates(value: &Value) -> Option<(f64, f64)> {
    let text = value.display_text();
    let (latitude, longitude) = text.trim_start_matches("geo:").split_once([';', ','])?;
    let degrees =
        |text: &str, limit: f64| text.trim().parse::<f64>().ok().filter(|degrees| degrees.abs() <= limit);
    Some((degrees(latitude, 90.0)?, degrees(longitude, 180.0)?))
}

/// Reads a date or a wall time in the entry's zone, and converts it to UTC. A floating one is taken as UTC.
pub(super) fn in_utc(value: &Value, entry: &Entry) -> Option<NaiveDateTime> {
    let wall = match InstanceSelector::of(value)? {
        InstanceSelector::Date(day) => day.midnight(),
        InstanceSelector::DateTime(wall) => wall,
    };
    Some(entry.timing.zone.unwrap_or(Zone::UTC).instant(wall).utc())
}
