//! The link from an entry to the iCalendar object that it was imported from. Enter at [`Origin`].
//!
//! `origin` holds the object's UID. Where one object needs several entries, `origin-part` says which
//! part of it each entry is.

use std::fmt;

use chrono::{NaiveDateTime, NaiveTime};
use compact_str::CompactString;

use super::InstanceSelector;
use crate::syntax::{Record, Value, key, parse_literal};
use crate::time::{IcalDateTime, Zone};

const WHOLE: &str = "whole";
const DUPLICATE: &str = "duplicate";

/// A UID as another program gave it (RFC 5545, 3.8.4.7). No character in it means anything.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Uid(CompactString);

impl Uid {
    pub(crate) fn new(text: &str) -> Self {
        Self(text.into())
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Uid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The occurrences of an object that one entry stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Segment {
    /// Those of the object's nth RRULE, counted from 1, or the only one of an object without a rule.
    /// If either side has split the series, `from` is the original occurrence that this entry starts with.
    Rule { number: u32, from: Option<NaiveDateTime> },
    /// A changed occurrence that came without its series, by its RECURRENCE-ID.
    Instance(IcalDateTime),
}

impl Segment {
    /// The first entry of an object, and for most objects the only one.
    pub(crate) const MAIN: Self = Self::Rule { number: 1, from: None };
}

/// The value of `origin-part`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OriginPart {
    /// Some programs give unrelated events one UID. This counts them, from 1.
    pub(crate) uid_ordinal: u32,
    pub(crate) segment: Segment,
}

impl OriginPart {
    pub(crate) const WHOLE: Self = Self { uid_ordinal: 1, segment: Segment::MAIN };

    pub(crate) fn read(value: &Value) -> Option<Self> {
        if value.as_str() == Some(WHOLE) {
            return Some(Self::WHOLE);
        }
        let record = value.as_record()?;
        let known = [DUPLICATE, key::RULE, key::FROM, key::INSTANCE, key::TZ];
        if !record.fields.iter().all(|field| known.contains(&field.key.as_str())) {
            return None;
        }
        let ordinal = |name| match record.get(name) {
            None => Some(1),
            Some(&Value::Int(number @ 1..)) => u32::try_from(number).ok(),
            Some(_) => None,
        };
        let segment = if let Some(instance) = record.get(key::INSTANCE) {
            Segment::Instance(match InstanceSelector::of(instance)? {
                InstanceSelector::Date(day) => IcalDateTime::Date(day),
                InstanceSelector::DateTime(at) if record.has(key::TZ) => IcalDateTime::utc(at),
                InstanceSelector::DateTime(at) => IcalDateTime::DateTime(at, None),
            })
        } else {
            let from = match record.get(key::FROM) {
                Some(from) => Some(InstanceSelector::of(from)?.start()),
                None => None,
            };
            Segment::Rule { number: ordinal(key::RULE)?, from }
        };
        Some(Self { uid_ordinal: ordinal(DUPLICATE)?, segment })
    }

    pub(crate) fn to_value(self) -> Value {
        let mut record = Record::EMPTY;
        record.set_some(DUPLICATE, (self.uid_ordinal > 1).then_some(self.uid_ordinal));
        match self.segment {
            Segment::Rule { number, from } => {
                record.set_some(key::RULE, (number > 1).then_some(number));
                if let Some(from) = from {
                    let time = Some(from.time()).filter(|&time| time != NaiveTime::MIN);
                    record.set(key::FROM, Value::dated(from.date(), time));
                }
            }
            Segment::Instance(IcalDateTime::Date(day)) => record.set(key::INSTANCE, day),
            Segment::Instance(IcalDateTime::DateTime(at, None)) => record.set(key::INSTANCE, at),
            Segment::Instance(IcalDateTime::DateTime(at, Some(_))) => {
                record.set(key::INSTANCE, at);
                record.set(key::TZ, Value::zone(Some(Zone::UTC)));
            }
        }
        if record.is_empty() { Value::ident(WHOLE) } else { record.into() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) uid: Uid,
    pub(crate) part: OriginPart,
}

impl Origin {
    /// Sets `origin`, and `origin-part` unless the UID alone says it all.
    pub(crate) fn write_into(&self, fields: &mut Record) {
        fields.set(key::ORIGIN, Value::text(self.uid.as_str()));
        let is_implied = self.part == OriginPart::WHOLE && Self::from_suffixed(self.uid.as_str()).is_none();
        fields.set_some(key::ORIGIN_PART, (!is_implied).then(|| self.part.to_value()));
    }

    /// Reads the older spelling of a part, as suffixes of the UID: `#2`, `#rule2`, `#from-2026-03-23T10:00`
    /// or `#20260309T090000Z`. `None` if the text has none of these.
    pub(super) fn from_suffixed(text: &str) -> Option<Self> {
        let segment_of = |suffix: &str| {
            if let Some(number) = suffix.strip_prefix("rule") {
                return Some(Segment::Rule { number: second_or_later(number)?, from: None });
            }
            match suffix.strip_prefix("from-").and_then(parse_literal) {
                Some(Value::DateTime(from)) => Some(Segment::Rule { number: 1, from: Some(from) }),
                _ => IcalDateTime::parse(suffix).map(Segment::Instance),
            }
        };
        let (mut uid, mut part) = (text, OriginPart::WHOLE);
        if let Some((rest, suffix)) = uid.rsplit_once('#')
            && let Some(segment) = segment_of(suffix)
        {
            (uid, part.segment) = (rest, segment);
        }
        if let Some((rest, suffix)) = uid.rsplit_once('#')
            && let Some(uid_ordinal) = second_or_later(suffix)
        {
            (uid, part.uid_ordinal) = (rest, uid_ordinal);
        }
        (part != OriginPart::WHOLE).then(|| Self { uid: Uid::new(uid), part })
    }

    /// The older spelling. The UIDs of a read-only calendar derive from it, and the first ledgers are keyed by it.
    pub(crate) fn to_suffixed(&self) -> String {
        let mut text = self.uid.to_string();
        if self.part.uid_ordinal > 1 {
            text += &format!("#{}", self.part.uid_ordinal);
        }
        match self.part.segment {
            Segment::Instance(id) => text += &format!("#{id}"),
            Segment::Rule { number, from } => {
                if number > 1 {
                    text += &format!("#rule{number}");
                }
                if let Some(from) = from {
                    text += &format!("#from-{}", Value::DateTime(from));
                }
            }
        }
        text
    }
}

fn second_or_later(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|number: &u32| *number >= 2 && number.to_string() == digits)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calendar::{EntryKind, check_standalone_entry};
    use crate::testing::{day, wall};

    fn parts() -> [OriginPart; 6] {
        [
            (1, Segment::MAIN),
            (2, Segment::MAIN),
            (3, Segment::Rule { number: 2, from: None }),
            (1, Segment::Rule { number: 1, from: Some(wall("2026-03-23T10:00")) }),
            (1, Segment::Instance(IcalDateTime::utc(wall("2026-03-09T09:00")))),
            (1, Segment::Instance(IcalDateTime::Date(day("2026-03-09")))),
        ]
        .map(|(uid_ordinal, segment)| OriginPart { uid_ordinal, segment })
    }

    fn origin_in(fields: Record) -> Option<Origin> {
        check_standalone_entry(EntryKind::Todo, fields.with(key::TITLE, Value::text("A"))).unwrap().origin()
    }

    #[test]
    fn any_uid_and_part_read_back_as_they_were_written() {
        for uid in ["ev", "ev#1", "ev#2", "ev#rule2", "ev#20260309", "ev#from-2026-03-23T10:00"] {
            for part in parts() {
                let (origin, mut fields) = (Origin { uid: Uid::new(uid), part }, Record::EMPTY);
                origin.write_into(&mut fields);
                assert_eq!(origin_in(fields), Some(origin));
            }
        }
    }

    #[test]
    fn suffixes_mean_the_same_parts() {
        for part in parts() {
            let origin = Origin { uid: Uid::new("a#b"), part };
            let fields = Record::EMPTY.with(key::ORIGIN, Value::text(&origin.to_suffixed()));
            assert_eq!(origin_in(fields), Some(origin));
        }
    }
}
