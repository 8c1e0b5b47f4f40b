//! Unknown fields as iCalendar properties: the standard one where the value suits it, else `X-NAME`.

use chrono::NaiveDateTime;

use super::color::is_css_name;
use super::people::Person;
use crate::calendar::{Entry, EntryKind, InstanceSelector};
use crate::interchange::ical::{Writer, escape, uri};
use crate::syntax::{Field, Record, Value, key};
use crate::time::{DateExt, IcalDateTime, Zone};

/// Parameters whose values are keywords, which iCalendar writes in upper case.
const KEYWORD_PARAMETERS: [&str; 9] =
    ["CUTYPE", "ENCODING", "FEATURE", "PARTSTAT", "RELTYPE", "ROLE", "RSVP", "VALUE", "DISPLAY"];

/// RFC 7986 5.9 allows only the names of CSS colours.
pub(super) fn color_property(color: &str) -> &'static str {
    if is_css_name(color) { "COLOR" } else { "X-COLOR" }
}

/// The entry's unknown fields, and its STATUS, which one of them may give.
pub(super) fn write_fields(out: &mut Writer, entry: &Entry, is_series: bool) {
    let is_todo = entry.kind == EntryKind::Todo;
    let mut written = Vec::new();
    if entry.is_cancelled || (entry.is_done && is_todo) {
        out.plain("STATUS", if entry.is_cancelled { "CANCELLED" } else { "COMPLETED" });
        written.push("STATUS".to_owned());
    }
    if entry.is_done && !is_todo {
        out.plain("X-DONE", "TRUE");
    }
    for field in &entry.details().unknown.fields {
        let name = property_name(&field.key);
        let is_beginning = is_todo
            && !is_series
            && field.key == key::BEGINS
            && InstanceSelector::of(field.value()).is_some();
        if is_beginning
            || (!written.contains(&name) && write_standard(out, &name, field.value(), entry).is_some())
        {
            written.push(name);
        } else {
            write_x(out, field);
        }
    }
}

pub(super) fn write_custom(out: &mut Writer, fields: &Record) {
    fields
        .fields
        .iter()
        .filter(|field| *field.value() != Value::Undefined)
        .for_each(|field| write_x(out, field));
}

pub(super) fn write_alarm_fields(out: &mut Writer, fields: &Record) {
    for field in &fields.fields {
        match property_name(&field.key).as_str() {
            name @ ("ATTACH" | "RELATED-TO") => write_each(out, name, field.value()),
            _ => write_x(out, field),
        }
    }
}

/// Fields whose values are in iCalendar's spelling already. None can begin or end a component.
pub(super) fn write_verbatim(out: &mut Writer, fields: &Record) {
    for field in fields.fields.iter().filter(|field| *field.value() != Value::Undefined) {
        let name = property_name(&field.key);
        if name == "BEGIN" || name == "END" {
            write_x(out, field);
            continue;
        }
        for (value, parameters) in field.value().each().map(split_parameters) {
            write_with(out, &name, &parameters, &value.plain());
        }
    }
}

fn property_name(key: &str) -> String {
    key.to_ascii_uppercase().replace('_', "-")
}

fn write_x(out: &mut Writer, field: &Field) {
    let name = property_name(&field.key);
    let name = if name.starts_with("X-") && name.len() > 2 && name != "X-SUNDIAL-ID" {
        name
    } else {
        format!("X-{name}")
    };
    for item in field.value().each() {
        let (value, parameters) = split_parameters(item);
        let is_text = parameters.iter().all(|(name, kind)| name != "VALUE" || kind == "TEXT");
        let text = if let Value::Bool(truth) = value {
            truth.to_string().to_ascii_uppercase()
        } else {
            value.plain()
        };
        write_with(out, &name, &parameters, &if is_text { escape(&text).into_owned() } else { uri(&text) });
    }
}

/// `{ value: …, fmttype: … }` is a value with parameters.
pub(super) fn split_parameters(item: &Value) -> (&Value, Vec<(String, String)>) {
    match item.as_record().and_then(|record| Some((record.get("value")?, record))) {
        Some((value, record)) => (value, parameters(&record.clone().without(&["value"]))),
        None => (item, Vec::new()),
    }
}

fn parameters(record: &Record) -> Vec<(String, String)> {
    let parameter = |field: &Field| {
        let name = if field.key == "value-type" { "VALUE".to_owned() } else { property_name(&field.key) };
        let value = field.value().each().map(Value::plain).collect::<Vec<_>>().join(",");
        let value =
            if KEYWORD_PARAMETERS.contains(&name.as_str()) { value.to_ascii_uppercase() } else { value };
        (name, value)
    };
    record.fields.iter().map(parameter).collect()
}

fn write_with(out: &mut Writer, name: &str, parameters: &[(String, String)], value: &str) {
    out.property(
        name,
        &parameters.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect::<Vec<_>>(),
        value,
    );
}

/// Writes nothing and returns `None` unless there is such a property and the value is valid for it.
fn write_standard(out: &mut Writer, name: &str, value: &Value, entry: &Entry) -> Option<()> {
    let is_todo = entry.kind == EntryKind::Todo;
    let keyword = |allowed: &[&str]| {
        value.as_str().map(str::to_ascii_uppercase).filter(|word| allowed.contains(&word.as_str()))
    };
    let number = |most: i128| match *value {
        Value::Int(number) => (0..=most).contains(&number).then_some(number),
        _ => None,
    };
    match name {
        "TRANSP" if !is_todo => out.plain(name, keyword(&["OPAQUE", "TRANSPARENT"])?),
        "CLASS" => match keyword(&["PUBLIC", "PRIVATE", "CONFIDENTIAL"]) {
            Some(class) => out.plain(name, class),
            // An unknown class counts as private (RFC 5545 3.8.1.3), and no class at all as public.
            None => {
                out.plain(name, "PRIVATE");
                write_x(out, &Field::new(name, value.clone().into()));
            }
        },
        "STATUS" if is_todo => {
            out.plain(name, keyword(&["NEEDS-ACTION", "IN-PROCESS", "COMPLETED", "CANCELLED"])?)
        }
        "STATUS" => out.plain(name, keyword(&["TENTATIVE", "CONFIRMED", "CANCELLED"])?),
        "SEQUENCE" => out.plain(name, number(i32::MAX.into())?),
        "PERCENT-COMPLETE" if is_todo => out.plain(name, number(100)?),
        "GEO" => out
            .plain(name, coordinates(value).map(|(latitude, longitude)| format!("{latitude};{longitude}"))?),
        "CREATED" | "LAST-MODIFIED" => out.plain(name, IcalDateTime::utc(in_utc(value, entry)?)),
        "COMPLETED" if is_todo => out.plain(name, IcalDateTime::utc(in_utc(value, entry)?)),
        "ORGANIZER" => write_person(out, name, &Person::of(value)?),
        "ATTENDEE" | "ATTENDEES" => {
            let people: Vec<Person> = value.each().map(Person::of).collect::<Option<_>>()?;
            people.iter().for_each(|person| write_person(out, "ATTENDEE", person));
        }
        "CATEGORIES" | "RESOURCES" => out.plain(
            name,
            value.each().map(|item| escape(&item.plain()).into_owned()).collect::<Vec<_>>().join(","),
        ),
        "COMMENT" | "CONTACT" | "RELATED-TO" | "ATTACH" | "CONFERENCE" | "IMAGE" => {
            write_each(out, name, value)
        }
        _ => return None,
    }
    Some(())
}

/// A property for each text or link.
fn write_each(out: &mut Writer, name: &str, values: &Value) {
    let is_link = matches!(name, "ATTACH" | "CONFERENCE" | "IMAGE");
    for (value, mut parameters) in values.each().map(split_parameters) {
        if is_link && name != "ATTACH" && parameters.iter().all(|(name, _)| name != "VALUE") {
            parameters.insert(0, ("VALUE".to_owned(), "URI".to_owned()));
        }
        let text = if is_link { uri(&value.plain()) } else { escape(&value.plain()).into_owned() };
        write_with(out, name, &parameters, &text);
    }
}

pub(super) fn write_person(out: &mut Writer, name: &str, person: &Person) {
    let mut all: Vec<_> = person.name.iter().map(|name| ("CN".to_owned(), name.clone())).collect();
    all.extend(parameters(&person.parameters));
    // The usual stand-in for someone without an address.
    write_with(out, name, &all, &uri(person.address.as_deref().unwrap_or("invalid:nomail")));
}

/// `"47.37;8.54"`, with a comma or as a list.
pub(super) fn coordinates(value: &Value) -> Option<(f64, f64)> {
    let text = value.plain();
    let (latitude, longitude) = text.trim_start_matches("geo:").split_once([';', ','])?;
    let degrees =
        |text: &str, most: f64| text.trim().parse::<f64>().ok().filter(|degrees| degrees.abs() <= most);
    Some((degrees(latitude, 90.0)?, degrees(longitude, 180.0)?))
}

pub(super) fn in_utc(value: &Value, entry: &Entry) -> Option<NaiveDateTime> {
    let wall = match InstanceSelector::of(value)? {
        InstanceSelector::Date(day) => day.midnight(),
        InstanceSelector::DateTime(at) => at,
    };
    Some(entry.timing.zone.unwrap_or(Zone::UTC).instant(wall).utc())
}
