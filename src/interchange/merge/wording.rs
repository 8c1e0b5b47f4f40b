//! Aspects and their values in a user's words.

use std::fmt;

use super::{Aspect, MergedList, Subject};
use crate::calendar::{OriginPart, Segment};
use crate::syntax::{Value, key};

/// Such as `` `location` on 2026-03-09 ``.
impl fmt::Display for Aspect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = match &self.subject {
            Subject::Existence => "the series".to_owned(),
            Subject::Schedule => "the time".to_owned(),
            Subject::Length => "the length".to_owned(),
            Subject::SeriesEnd => "the end of the series".to_owned(),
            Subject::ExtraDate => "the extra occurrence".to_owned(),
            Subject::ListItem(MergedList::Tags, _) => "a tag".to_owned(),
            Subject::ListItem(MergedList::Alarms, _) => "an alarm".to_owned(),
            Subject::ListItem(MergedList::Attendees, _) => "an attendee".to_owned(),
            Subject::Field(name) => format!("`{name}`"),
        };
        let text = match (self.occurrence, self.segment) {
            (Some(selector), _) => format!("{subject} on {}", Value::from(selector)),
            (None, Segment::Rule { from: Some(from), .. }) => format!("{subject} from {} on", from.date()),
            (None, Segment::Instance(id)) if self.subject == Subject::Existence => {
                format!("the occurrence {id}")
            }
            (None, _) => subject,
        };
        f.write_str(&text)
    }
}

impl Aspect {
    /// A text that no other aspect has. It is stored, so it does not depend on how messages are worded.
    pub(crate) fn key(&self) -> String {
        let part = OriginPart { uid_ordinal: 1, segment: self.segment }.to_value();
        let occurrence =
            self.occurrence.map(|selector| Value::from(selector).to_string()).unwrap_or_default();
        let (kind, name) = match &self.subject {
            Subject::Existence => ("existence", ""),
            Subject::Schedule => ("schedule", ""),
            Subject::Length => ("length", ""),
            Subject::SeriesEnd => ("end", ""),
            Subject::ExtraDate => ("also", ""),
            Subject::ListItem(list, identity) => (list.field_names()[0], identity.as_str()),
            Subject::Field(name) => ("field", name.as_str()),
        };
        format!("{part}|{occurrence}|{kind}|{name}")
    }

    /// One of its values.
    pub(crate) fn spell(&self, value: &Value) -> String {
        match (&self.subject, value) {
            (Subject::Schedule | Subject::Length, Value::Record(fields)) => {
                let spelled = fields.fields.iter().map(|field| match field.key.as_str() {
                    key::DUE | key::BEGINS | key::END => format!("{} {}", field.key, field.value()),
                    key::START if *field.value() == Value::Undefined => "all day".to_owned(),
                    _ => field.value().to_string(),
                });
                spelled.collect::<Vec<_>>().join(" ")
            }
            (Subject::ExtraDate, _) => "in the series".to_owned(),
            _ => value.to_string(),
        }
    }
}
