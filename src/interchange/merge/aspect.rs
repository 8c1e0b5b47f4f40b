//! The values of an object that can change independently of each other.

use compact_str::{CompactString, format_compact};
use rustc_hash::FxHashMap;

use crate::calendar::{InstanceSelector, Segment};
use crate::syntax::{Record, Value, key};

/// The fields that make up [`Subject::Schedule`], beside the pattern in `recurs`.
pub(crate) const SCHEDULE_FIELDS: [&str; 5] = [key::DATE, key::START, key::DUE, key::BEGINS, key::TZ];
pub(crate) const LENGTH_FIELDS: [&str; 2] = [key::DURATION, key::END];

/// Names one value of an object, the unit in which the merge decides: such as the location of the occurrence
/// on 9 March, in the part of the series that starts on 2 March.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Aspect {
    pub(crate) segment: Segment,
    /// `None` for a value of the entry itself.
    pub(crate) occurrence: Option<InstanceSelector>,
    pub(crate) subject: Subject,
}

impl Aspect {
    pub(crate) fn of_entry(segment: Segment, subject: Subject) -> Self {
        Self { segment, occurrence: None, subject }
    }

    pub(crate) fn is_field(&self, name: &str) -> bool {
        matches!(&self.subject, Subject::Field(own) if own == name)
    }

    /// Whether it is an attendee of the entry, or the attendees of one occurrence.
    pub(crate) fn is_in_guest_list(&self) -> bool {
        matches!(self.subject, Subject::ListItem(MergedList::Attendees, _)) || self.is_field(key::ATTENDEES)
    }

    /// Whether it bears on when the entry or one of its occurrences is.
    pub(crate) fn is_timing(&self) -> bool {
        matches!(self.subject, Subject::Schedule | Subject::Length | Subject::SeriesEnd | Subject::ExtraDate)
            || (self.occurrence.is_some() && self.is_field(key::CANCELLED))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    /// That there is an entry for the segment at all.
    Existence,
    /// The day, time, zone and pattern. They are one value, because one side's day with the other's time
    /// would be a time that nobody chose.
    Schedule,
    Length,
    /// `until` or `count`.
    SeriesEnd,
    /// That the occurrence is in `also`.
    ExtraDate,
    /// One item of a list, by what identifies it there.
    ListItem(MergedList, CompactString),
    /// Any other field. An occurrence's `cancelled` also stands for its date in `except`.
    Field(CompactString),
}

impl Subject {
    pub(crate) fn field(name: &str) -> Self {
        Self::Field(name.into())
    }
}

/// The lists of an entry to which both sides can add without a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum MergedList {
    Tags,
    Alarms,
    Attendees,
}

impl MergedList {
    pub(super) const ALL: [Self; 3] = [Self::Tags, Self::Alarms, Self::Attendees];

    pub(crate) fn field_names(self) -> &'static [&'static str] {
        match self {
            Self::Tags => &[key::TAG, key::TAGS],
            Self::Alarms => &[key::ALARMS],
            Self::Attendees => &[key::ATTENDEES],
        }
    }

    /// The items that the fields have, each with what identifies it.
    pub(super) fn items(self, fields: &Record) -> Vec<(CompactString, Value)> {
        let mut seen: FxHashMap<CompactString, usize> = FxHashMap::default();
        let mut items = Vec::new();
        for item in self.field_names().iter().filter_map(|name| fields.get(name)).flat_map(Value::items) {
            let identity = self.identify(item);
            let count = seen.entry(identity.clone()).or_default();
            *count += 1;
            match *count {
                1 => items.push((identity, item.clone())),
                _ if self == Self::Tags => {}
                _ => items.push((format_compact!("{identity} ({count})"), item.clone())),
            }
        }
        items
    }

    pub(super) fn write(self, fields: &mut Record, items: Vec<Value>) {
        match self {
            Self::Tags => fields.set_tags(&items.iter().map(Value::display_text).collect::<Vec<_>>()),
            Self::Alarms | Self::Attendees => {
                fields.set_some(self.field_names()[0], (!items.is_empty()).then(|| Value::list(items)));
            }
        }
    }

    /// An alarm is known by its trigger, and an attendee by the address.
    fn identify(self, item: &Value) -> CompactString {
        let first_of = |names: &[&'static str]| {
            let record = item.as_record()?;
            names.iter().find_map(|&name| Some((name, record.get(name)?)))
        };
        match self {
            Self::Tags => item.display_text().into(),
            Self::Alarms => match first_of(&[key::BEFORE, key::AFTER, key::AT]) {
                Some((name, Value::Duration(length))) => format_compact!("{name} {}", length.iso()),
                Some((name, value)) => format_compact!("{name} {value}"),
                None => item.display_text().into(),
            },
            Self::Attendees => {
                let address = first_of(&["address", "email", "name"]).map_or(item, |(_, address)| address);
                address.display_text().to_lowercase().into()
            }
        }
    }
}
