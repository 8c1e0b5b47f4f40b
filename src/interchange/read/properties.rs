//! Properties other than times, as fields. Enter at [`fields_of`].

use chrono::NaiveDateTime;
use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::values::parse_date_time;
use crate::calendar::{EntryKind, Priority, likely_meant};
use crate::diagnostic::excerpt;
use crate::interchange::ical::{Component, Property};
use crate::syntax::{Field, Record, Value, is_identifier, key};
use crate::time::IcalDateTime;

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

/// Read elsewhere, and only once.
const SINGLE: [&str; 7] = ["UID", "DTSTART", "DTEND", "DUE", "DURATION", "RECURRENCE-ID", "COMPLETED"];

/// Google marks the kind of each entry with a category of this scheme, such as `#event`.
const GOOGLE_KINDS: &str = "schemas.google.com/g/2005#";

const MOST_PARAMETERS: usize = 64;

pub(super) fn is_blank(property: &Property<'_>) -> bool {
    property.value.split("\\n").all(|line| line.trim().is_empty())
}

fn is_bookkeeping(property: &Property<'_>) -> bool {
    let name = property.name.as_ref();
    let is_named_person = matches!(name, "ATTENDEE" | "ORGANIZER")
        && property.parameter("CN").is_some_and(|name| !name.is_empty());
    (is_blank(property) && !is_named_person)
        || LEFT_OUT.contains(&name)
        || name.starts_with("X-MOZ-")
        || (name.starts_with("X-MICROSOFT-") && property.is("FALSE"))
        || DEFAULTS.iter().any(|&(default, value)| default == name && property.is(value))
}

/// Fields in the making, of which each may get several values.
#[derive(Default)]
pub(super) struct Gathered {
    fields: Vec<(CompactString, Vec<Value>)>,
    positions: FxHashMap<CompactString, usize>,
}

impl Gathered {
    pub(super) fn add(&mut self, name: &str, value: Value) {
        let position = *self.positions.entry(name.into()).or_insert(self.fields.len());
        match self.fields.get_mut(position) {
            Some((_, values)) => values.push(value),
            None => self.fields.push((name.into(), vec![value])),
        }
    }

    /// Several values make a list. Attendees always do.
    pub(super) fn into_fields(self) -> impl Iterator<Item = Field> {
        self.fields.into_iter().map(|(name, mut values)| {
            let is_list = values.len() > 1 || name == key::ATTENDEES;
            Field::new(&name, if is_list { Value::list(values) } else { values.remove(0) }.into())
        })
    }
}

pub(super) fn fields_of(component: &Component<'_>, kind: EntryKind, notes: &mut Vec<String>) -> Record {
    let mut reader = FieldReader {
        component,
        kind,
        notes,
        single: Record::EMPTY,
        repeatable: Gathered::default(),
        tags: Vec::new(),
        lost_parameters: Vec::new(),
    };
    for property in component.properties.iter().filter(|property| !is_bookkeeping(property)) {
        reader.read(property);
    }
    reader.finish()
}

struct FieldReader<'a> {
    component: &'a Component<'a>,
    kind: EntryKind,
    notes: &'a mut Vec<String>,
    /// The fields that hold one value.
    single: Record,
    repeatable: Gathered,
    tags: Vec<String>,
    /// Such as `LANGUAGE of SUMMARY`.
    lost_parameters: Vec<String>,
}

impl FieldReader<'_> {
    fn read(&mut self, property: &Property<'_>) {
        let is_todo = self.kind == EntryKind::Todo;
        let text = || Value::text(&property.text());
        let keyword = || Value::word(&property.value.trim().to_lowercase());
        match property.name.as_ref() {
            "SUMMARY" => self.set_bare(key::TITLE, Value::text(without_padding(&property.text())), property),
            "LOCATION" => self.set_bare(key::LOCATION, text(), property),
            "DESCRIPTION" => self.set_bare(key::DESCRIPTION, text(), property),
            "URL" => self.set_bare(key::URL, text(), property),
            "COLOR" | "X-COLOR" => self.set_bare(key::COLOR, Value::word(&property.text()), property),
            "PRIORITY" => self.read_priority(property),
            "STATUS" if property.is("CANCELLED") => self.set_bare(key::CANCELLED, true.into(), property),
            "STATUS" if property.is("COMPLETED") && is_todo => {
                self.set_bare(key::DONE, true.into(), property)
            }
            "X-DONE" if property.is("TRUE") => self.set_bare(key::DONE, true.into(), property),
            "PERCENT-COMPLETE" if property.is("100") && self.component.says("STATUS", "COMPLETED") => {}
            "COMPLETED" if is_todo => self.read_completed(property),
            "X-CLASS" if self.is_class_behind_private(property) => {}
            name @ ("STATUS" | "TRANSP" | "CLASS") => {
                self.set_bare(&name.to_ascii_lowercase(), keyword(), property)
            }
            "SEQUENCE" | "GEO" | "PERCENT-COMPLETE" => {
                let value = custom(property, self.notes);
                self.set_once(&field_name(&property.name), value, property);
            }
            "ORGANIZER" => {
                let organizer = person(property, self.notes);
                self.set_once("organizer", organizer, property);
            }
            "ATTENDEE" => self.repeatable.add(key::ATTENDEES, person(property, self.notes)),
            "CATEGORIES" => {
                self.tags.extend(property.texts().filter(|category| !is_google_kind(category)));
                self.lose_parameters(property);
            }
            "RESOURCES" => {
                property.texts().for_each(|text| self.repeatable.add("resources", Value::text(&text)));
                self.lose_parameters(property);
            }
            name => self.repeatable.add(&field_name(name), custom(property, self.notes)),
        }
    }

    /// For a field that has no room for parameters.
    fn set_bare(&mut self, name: &str, value: Value, property: &Property<'_>) {
        if !self.single.has(name) {
            self.lose_parameters(property);
        }
        self.set_once(name, value, property);
    }

    /// The first value holds. Another is kept as an extension, so that an export stays valid.
    fn set_once(&mut self, name: &str, value: Value, property: &Property<'_>) {
        match self.single.get(name) {
            None => self.single.set(name, value),
            Some(first) if *first == value => {}
            Some(_) => {
                let extension = extension_name(&property.name);
                self.notes.push(format!("a further {} is kept as `{extension}`", property.name));
                self.repeatable.add(&extension, custom(property, self.notes));
            }
        }
    }

    fn lose_parameters(&mut self, property: &Property<'_>) {
        for (name, value) in property.parameters() {
            let name = name.to_ascii_uppercase();
            // These only say how the value is spelled.
            if !value.is_empty() && !matches!(name.as_str(), "VALUE" | "CHARSET" | "ENCODING") {
                self.lost_parameters.push(format!("{name} of {}", property.name));
            }
        }
    }

    fn read_priority(&mut self, property: &Property<'_>) {
        let priority = match property.value.trim().parse::<u8>() {
            Ok(0) => return,
            // Outlook gives every event priority 5.
            Ok(5) if self.kind == EntryKind::Event => return,
            Ok(1..=4) => Priority::High,
            Ok(5) => Priority::Normal,
            Ok(6..=9) => Priority::Low,
            _ => {
                self.notes
                    .push("its PRIORITY is no number from 0 to 9, and is kept as `x-priority`".to_owned());
                return self.repeatable.add("x-priority", custom(property, self.notes));
            }
        };
        self.set_bare(key::PRIORITY, Value::ident(priority.as_str()), property);
    }

    /// A STATUS decides whether the todo is done; without one, COMPLETED does.
    fn read_completed(&mut self, property: &Property<'_>) {
        if self.component.get("STATUS").is_none() {
            self.single.set(key::DONE, true);
        }
        if parse_date_time(&property.value).is_none() {
            self.notes.push(format!("COMPLETED `{}` is no date, and is left out", excerpt(&property.value)));
        }
    }

    /// We export a class that is not standard as CLASS:PRIVATE, with its name in X-CLASS.
    fn is_class_behind_private(&self, property: &Property<'_>) -> bool {
        self.component.says("CLASS", "PRIVATE")
            && !["PUBLIC", "PRIVATE", "CONFIDENTIAL"].iter().any(|class| property.is(class))
            && self.component.all("X-CLASS").nth(1).is_none()
    }

    fn finish(mut self) -> Record {
        self.note_losses();
        if let Some(class) = self.component.get("X-CLASS")
            && self.is_class_behind_private(class)
        {
            self.single.set("class", Value::word(&class.text()));
        }
        let mut fields = Record::EMPTY.with(key::TITLE, Value::text(""));
        self.single.fields.into_iter().for_each(|field| fields.put(field));
        let mut seen = FxHashSet::default();
        self.tags.retain(|tag| seen.insert(tag.clone()));
        fields.set_tags(&self.tags);
        fields.fields.extend(self.repeatable.into_fields());
        fields
    }

    fn note_losses(&mut self) {
        note_repeated(self.component, &SINGLE, self.notes);
        if differs_from_first(self.component, "STATUS") {
            self.notes.push("it has more than one STATUS".to_owned());
        }
        if !self.lost_parameters.is_empty() {
            self.lost_parameters.dedup();
            self.notes
                .push(format!("parameters are left out: {}", excerpt(&self.lost_parameters.join(", "))));
        }
    }
}

/// For properties of which only the first is read.
pub(super) fn note_repeated(component: &Component<'_>, names: &[&str], notes: &mut Vec<String>) {
    let subject = if component.name == "VALARM" { "an alarm" } else { "it" };
    for name in names.iter().filter(|name| differs_from_first(component, name)) {
        notes.push(format!("{subject} has more than one {name}, and all but the first are left out"));
    }
}

fn differs_from_first(component: &Component<'_>, name: &str) -> bool {
    let mut all = component.all(name);
    let Some(first) = all.next() else { return false };
    all.any(|other| other.value.trim() != first.value.trim() || other.parameters() != first.parameters())
}

/// A single space at the end stays, so that such a title still equals the one that other readers list.
fn without_padding(title: &str) -> &str {
    let trimmed = title.trim();
    if title.strip_suffix(' ') == Some(trimmed) { title } else { trimmed }
}

fn is_google_kind(category: &str) -> bool {
    category.split_once("://").is_some_and(|(_, rest)| rest.starts_with(GOOGLE_KINDS))
}

/// When a todo was finished, in UTC.
pub(super) fn completion(component: &Component<'_>) -> Option<NaiveDateTime> {
    match parse_date_time(&component.get("COMPLETED")?.value)? {
        IcalDateTime::Date(day) => day.and_hms_opt(0, 0, 0),
        IcalDateTime::DateTime(at, _) => Some(at),
    }
}

/// A property's name as a key that no known field has, or nearly has.
fn field_name(name: &str) -> CompactString {
    let name = name.to_ascii_lowercase();
    let is_free = name.starts_with("x-")
        || (is_identifier(&name) && likely_meant(&name, &key::OF_ENTRY).is_none() && name != key::BEGINS);
    if is_free { name.into() } else { format!("x-{name}").into() }
}

/// The key that an export writes as an `X-` property.
pub(super) fn extension_name(name: &str) -> String {
    let name = name.to_ascii_lowercase().replace('_', "-");
    if name.starts_with("x-") { name } else { format!("x-{name}") }
}

fn parameters(property: &Property<'_>, notes: &mut Vec<String>) -> Record {
    let mut record = Record::EMPTY;
    let all = property.parameters();
    if all.len() > MOST_PARAMETERS {
        notes.push(format!(
            "{} has more than {MOST_PARAMETERS} parameters, and the rest are left out",
            property.name
        ));
    }
    for (name, value) in all.into_iter().take(MOST_PARAMETERS) {
        let name = name.to_ascii_uppercase();
        let is_default =
            |&(default, usual): &(&str, &str)| default == name && value.eq_ignore_ascii_case(usual);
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

fn parameter_field(name: &str, value: &str) -> (String, Value) {
    let keyword = || Value::word(&value.to_lowercase());
    match name {
        "RSVP" if value.eq_ignore_ascii_case("TRUE") => ("rsvp".to_owned(), true.into()),
        "VALUE" => ("value-type".to_owned(), keyword()),
        "CUTYPE" | "ROLE" | "PARTSTAT" | "RELTYPE" | "ENCODING" => (name.to_lowercase(), keyword()),
        _ if is_identifier(name) => (name.to_lowercase(), Value::text(value)),
        _ => (extension_name(name), Value::text(value)),
    }
}

pub(super) fn person(property: &Property<'_>, notes: &mut Vec<String>) -> Value {
    let (address, mut record) = (property.value.trim(), parameters(property, notes));
    // A person's record has its own use for `name` and `address`.
    for (parameter, key) in [("name", "x-name"), ("address", "x-address"), ("cn", "name")] {
        if let Some(field) = record.remove(parameter) {
            record.set(key, field.node.value);
        }
    }
    let email =
        address.get(..7).filter(|scheme| scheme.eq_ignore_ascii_case("mailto:")).map(|_| &address[7..]);
    if email.is_some() && record.get("name").and_then(Value::as_str) == email {
        record.remove("name");
    }
    match email {
        _ if matches!(address, "" | "invalid:nomail") && record.has("name") => {}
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

pub(super) fn custom(property: &Property<'_>, notes: &mut Vec<String>) -> Value {
    let mut record = parameters(property, notes);
    let is_text = !record.has("value-type") && !matches!(property.name.as_ref(), "ATTACH" | "GEO");
    let text = if is_text { property.text() } else { property.value.as_ref().into() };
    if matches!(property.name.as_ref(), "CONFERENCE" | "IMAGE" | "ATTACH")
        && property.has_parameter("VALUE", "URI")
    {
        record.remove("value-type");
    }
    with_parameters(&text, record)
}

/// With the value still in iCalendar's spelling, whatever its type.
pub(super) fn verbatim(property: &Property<'_>, notes: &mut Vec<String>) -> Value {
    with_parameters(&property.value, parameters(property, notes))
}

/// The value alone, or `{ value: …, fmttype: … }`.
fn with_parameters(text: &str, mut record: Record) -> Value {
    let number = text.parse::<u32>().ok().filter(|number| number.to_string() == text);
    let value = number.map_or_else(|| Value::text(text), Value::from);
    if record.is_empty() {
        return value;
    }
    record.set("value", value);
    record.sort_by_keys(&["value"]);
    record.into()
}
