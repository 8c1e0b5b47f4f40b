//! Converts one property, with its parameters (RFC 5545, 3.2), into the value of a field.
//! Enter at [`generic_value`] or [`person_value`].

use super::keys::extension_key;
use crate::interchange::ical::Property;
use crate::syntax::{Record, Value, is_identifier};

const MAX_PARAMETERS: usize = 64;

/// A parameter with one of these values means the same as if it were absent.
const DEFAULT_PARAMETERS: [(&str, &str); 6] = [
    ("CUTYPE", "INDIVIDUAL"),
    ("ROLE", "REQ-PARTICIPANT"),
    ("PARTSTAT", "NEEDS-ACTION"),
    ("RSVP", "FALSE"),
    ("X-NUM-GUESTS", "0"),
    ("VALUE", "TEXT"),
];

/// The value of a property that Sundial keeps but does not interpret. Text is unescaped.
pub(crate) fn generic_value(property: &Property<'_>, notes: &mut Vec<String>) -> Value {
    let mut parameters = read_parameters(property, notes);
    let is_text = !parameters.has("value-type") && !matches!(property.name.as_ref(), "ATTACH" | "GEO");
    let text = if is_text { property.text() } else { property.value.as_ref().into() };
    // A URI is the usual value type of these, so it need not be stated.
    if matches!(property.name.as_ref(), "CONFERENCE" | "IMAGE" | "ATTACH")
        && property.has_parameter("VALUE", "URI")
    {
        parameters.remove("value-type");
    }
    with_parameters(&text, parameters)
}

/// Like [`generic_value`], but the value keeps iCalendar's escapes, whatever its type.
pub(crate) fn verbatim_value(property: &Property<'_>, notes: &mut Vec<String>) -> Value {
    with_parameters(&property.value, read_parameters(property, notes))
}

/// The value of an ATTENDEE or ORGANIZER (RFC 5545, 3.8.4.1 and 3.8.4.3). It is a plain address if that is
/// all there is, and otherwise a record such as `{ name: "Ada", email: "ada@example.org", partstat: accepted
/// }`.
pub(crate) fn person_value(property: &Property<'_>, notes: &mut Vec<String>) -> Value {
    let mut person = read_parameters(property, notes);
    // The record has its own use for `name` and `address`, so parameters with those names make way.
    for (parameter, key) in [("name", "x-name"), ("address", "x-address"), ("cn", "name")] {
        if let Some(field) = person.remove(parameter) {
            person.set(key, field.node.value);
        }
    }
    let address = property.value.trim();
    let email = strip_mailto(address);
    if email.is_some() && person.get("name").and_then(Value::as_str) == email {
        person.remove("name");
    }
    // Some programs write `invalid:nomail` for a person without an address.
    let has_only_name = matches!(address, "" | "invalid:nomail") && person.has("name");
    if let Some(email) = email
        && person.get("email").is_none_or(|parameter| parameter.as_str() == Some(email))
    {
        person.set("email", Value::text(email));
        if person.fields.len() == 1 && email.contains('@') {
            return Value::text(email);
        }
    } else if person.is_empty() {
        return Value::text(address);
    } else if !has_only_name {
        person.set("address", Value::text(address));
    }
    person.sort_by_keys(&["name", "email", "address"]);
    person.into()
}

fn strip_mailto(address: &str) -> Option<&str> {
    let (scheme, email) = address.split_once(':')?;
    scheme.eq_ignore_ascii_case("mailto").then_some(email)
}

/// The value alone if there are no parameters, and otherwise a record such as `{ value: …, fmttype: … }`.
fn with_parameters(text: &str, mut parameters: Record) -> Value {
    let value = match text.parse::<u32>() {
        // Text such as `007` would not survive as a number.
        Ok(number) if number.to_string() == text => Value::from(number),
        _ => Value::text(text),
    };
    if parameters.is_empty() {
        return value;
    }
    parameters.set("value", value);
    parameters.sort_by_keys(&["value"]);
    parameters.into()
}

/// The parameters as fields, without those that are empty or have their default value.
fn read_parameters(property: &Property<'_>, notes: &mut Vec<String>) -> Record {
    let mut record = Record::EMPTY;
    let parameters = property.parameters();
    if parameters.len() > MAX_PARAMETERS {
        notes.push(format!(
            "{} has more than {MAX_PARAMETERS} parameters, and the rest are left out",
            property.name
        ));
    }
    for (name, value) in parameters.into_iter().take(MAX_PARAMETERS) {
        let name = name.to_ascii_uppercase();
        let is_default =
            |&(known, default): &(&str, &str)| known == name && value.eq_ignore_ascii_case(default);
        if value.is_empty() || DEFAULT_PARAMETERS.iter().any(is_default) {
            continue;
        }
        let (key, value) = parameter_field(&name, &value);
        match record.get(&key) {
            None => record.set(&key, value),
            Some(first) if *first == value => {}
            Some(_) => notes.push(format!("a further {name} of {} is left out", property.name)),
        }
    }
    record
}

/// The key and value for one parameter, whose name is in upper case.
fn parameter_field(name: &str, value: &str) -> (String, Value) {
    let keyword = || Value::word(&value.to_lowercase());
    match name {
        "RSVP" if value.eq_ignore_ascii_case("TRUE") => ("rsvp".to_owned(), true.into()),
        "VALUE" => ("value-type".to_owned(), keyword()),
        "CUTYPE" | "ROLE" | "PARTSTAT" | "RELTYPE" | "ENCODING" => (name.to_lowercase(), keyword()),
        _ if is_identifier(name) => (name.to_lowercase(), Value::text(value)),
        _ => (extension_key(name), Value::text(value)),
    }
}
