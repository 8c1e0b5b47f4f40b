//! Decides which field each property of an event or todo goes into (RFC 5545, 3.8). Enter at [`read_fields`].

use rustc_hash::FxHashSet;

use super::collector::FieldCollector;
use super::ignored::is_ignored;
use super::keys::{extension_key, property_key};
use super::property_value::{generic_value, person_value};
use super::repeated::{has_conflicting_values, note_repeated};
use crate::calendar::{EntryKind, Priority};
use crate::diagnostic::excerpt;
use crate::interchange::ical::{Component, Property};
use crate::interchange::read::values::parse_date_time;
use crate::syntax::{Record, Value, key};

/// Other modules read these properties, and use only the first of each.
const SINGLE_VALUED: [&str; 7] = ["UID", "DTSTART", "DTEND", "DUE", "DURATION", "RECURRENCE-ID", "COMPLETED"];

/// The fields for all of the component's properties, except those about time. There is always a `title`.
pub(crate) fn read_fields(component: &Component<'_>, kind: EntryKind, notes: &mut Vec<String>) -> Record {
    let mut reader = FieldReader {
        component,
        kind,
        notes,
        single_valued: Record::EMPTY,
        multi_valued: FieldCollector::default(),
        tags: Vec::new(),
        dropped_parameters: Vec::new(),
    };
    for property in component.properties.iter().filter(|property| !is_ignored(property)) {
        reader.read(property);
    }
    reader.finish()
}

struct FieldReader<'a> {
    component: &'a Component<'a>,
    kind: EntryKind,
    notes: &'a mut Vec<String>,
    single_valued: Record,
    multi_valued: FieldCollector,
    tags: Vec<String>,
    /// Descriptions such as `LANGUAGE of SUMMARY`, which are reported together in one note.
    dropped_parameters: Vec<String>,
}

impl FieldReader<'_> {
    fn read(&mut self, property: &Property<'_>) {
        let is_todo = self.kind == EntryKind::Todo;
        let text = || Value::text(&property.text());
        let keyword = || Value::word(&property.value.trim().to_lowercase());
        match property.name.as_ref() {
            "SUMMARY" => self.set_without_parameters(
                key::TITLE,
                Value::text(without_padding(&property.text())),
                property,
            ),
            "LOCATION" => self.set_without_parameters(key::LOCATION, text(), property),
            "DESCRIPTION" => self.set_without_parameters(key::DESCRIPTION, text(), property),
            "URL" => self.set_without_parameters(key::URL, text(), property),
            "COLOR" | "X-COLOR" => {
                self.set_without_parameters(key::COLOR, Value::word(&property.text()), property)
            }
            "PRIORITY" => self.read_priority(property),
            "STATUS" if property.is("CANCELLED") => {
                self.set_without_parameters(key::CANCELLED, true.into(), property)
            }
            "STATUS" if property.is("COMPLETED") && is_todo => {
                self.set_without_parameters(key::DONE, true.into(), property)
            }
            "X-DONE" if property.is("TRUE") => self.set_without_parameters(key::DONE, true.into(), property),
            "PERCENT-COMPLETE" if property.is("100") && self.component.has_value("STATUS", "COMPLETED") => {}
            "COMPLETED" if is_todo => self.read_completed(property),
            "X-CLASS" if self.is_exported_class(property) => {}
            name @ ("STATUS" | "TRANSP" | "CLASS") => {
                self.set_without_parameters(&name.to_ascii_lowercase(), keyword(), property)
            }
            "SEQUENCE" | "GEO" | "PERCENT-COMPLETE" => {
                let value = generic_value(property, self.notes);
                self.set_once(&property_key(&property.name), value, property);
            }
            "ORGANIZER" => {
                let organizer = person_value(property, self.notes);
                self.set_once(key::ORGANIZER, organizer, property);
            }
            "ATTENDEE" => self.multi_valued.add(key::ATTENDEES, person_value(property, self.notes)),
            "CATEGORIES" => {
                self.tags.extend(property.texts().filter(|category| !is_google_kind(category)));
                self.drop_parameters(property);
            }
            "RESOURCES" => {
                for resource in property.texts() {
                    self.multi_valued.add("resources", Value::text(&resource));
                }
                self.drop_parameters(property);
            }
            name => self.multi_valued.add(&property_key(name), generic_value(property, self.notes)),
        }
    }

    /// Sets a field whose value is a plain text or word, and so has no room for parameters.
    fn set_without_parameters(&mut self, name: &str, value: Value, property: &Property<'_>) {
        if !self.single_valued.has(name) {
            self.drop_parameters(property);
        }
        self.set_once(name, value, property);
    }

    /// Sets a field that has one value. A different later value goes into an `x-` field, so that it is not
    /// lost and an export stays valid.
    fn set_once(&mut self, name: &str, value: Value, property: &Property<'_>) {
        match self.single_valued.get(name) {
            None => self.single_valued.set(name, value),
            Some(first) if *first == value => {}
            Some(_) => {
                let extension = extension_key(&property.name);
                self.notes.push(format!("a further {} is kept as `{extension}`", property.name));
                self.multi_valued.add(&extension, generic_value(property, self.notes));
            }
        }
    }

    fn drop_parameters(&mut self, property: &Property<'_>) {
        for (name, value) in property.parameters() {
            let name = name.to_ascii_uppercase();
            // These three only say how the value is encoded, so nothing is lost with them.
            if !value.is_empty() && !matches!(name.as_str(), "VALUE" | "CHARSET" | "ENCODING") {
                self.dropped_parameters.push(format!("{name} of {}", property.name));
            }
        }
    }

    /// Maps 1 to 9 onto three levels, as RFC 5545 suggests (3.8.1.9). Zero means that there is no priority.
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
                self.multi_valued.add("x-priority", generic_value(property, self.notes));
                return;
            }
        };
        self.set_without_parameters(key::PRIORITY, Value::ident(priority.as_str()), property);
    }

    /// COMPLETED marks the todo as done, unless it has a STATUS to decide that. Its time is read with the
    /// component.
    fn read_completed(&mut self, property: &Property<'_>) {
        if self.component.get("STATUS").is_none() {
            self.single_valued.set(key::DONE, true);
        }
        if parse_date_time(&property.value).is_none() {
            self.notes.push(format!("COMPLETED `{}` is no date, and is left out", excerpt(&property.value)));
        }
    }

    /// Whether this X-CLASS holds the real class. Sundial exports a non-standard class as CLASS:PRIVATE, with
    /// its name in X-CLASS.
    fn is_exported_class(&self, property: &Property<'_>) -> bool {
        self.component.has_value("CLASS", "PRIVATE")
            && !["PUBLIC", "PRIVATE", "CONFIDENTIAL"].iter().any(|class| property.is(class))
            && self.component.all("X-CLASS").nth(1).is_none()
    }

    fn finish(mut self) -> Record {
        self.note_dropped();
        if let Some(class) = self.component.get("X-CLASS")
            && self.is_exported_class(class)
        {
            self.single_valued.set("class", Value::word(&class.text()));
        }
        let mut fields = Record::EMPTY.with(key::TITLE, Value::text(""));
        for field in self.single_valued.fields {
            fields.put(field);
        }
        let mut seen = FxHashSet::default();
        self.tags.retain(|tag| seen.insert(tag.clone()));
        fields.set_tags(&self.tags);
        fields.fields.extend(self.multi_valued.into_record().fields);
        fields
    }

    fn note_dropped(&mut self) {
        note_repeated(self.component, &SINGLE_VALUED, self.notes);
        if has_conflicting_values(self.component, "STATUS") {
            self.notes.push("it has more than one STATUS".to_owned());
        }
        if !self.dropped_parameters.is_empty() {
            self.dropped_parameters.dedup();
            self.notes
                .push(format!("parameters are left out: {}", excerpt(&self.dropped_parameters.join(", "))));
        }
    }
}

/// Trims a title, unless its only padding is one trailing space. Such a title then still equals the one that
/// other programs show.
fn without_padding(title: &str) -> &str {
    let trimmed = title.trim();
    if title.strip_suffix(' ') == Some(trimmed) { title } else { trimmed }
}

/// Google marks the kind of each entry with a category such as `http://schemas.google.com/g/2005#event`.
fn is_google_kind(category: &str) -> bool {
    category.split_once("://").is_some_and(|(_, rest)| rest.starts_with("schemas.google.com/g/2005#"))
}
