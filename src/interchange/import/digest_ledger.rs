//! The first format of the ledger, which is still read. Enter at [`EntryDigests::base_of`].
//!
//! It has a line for each imported entry: a digest of its `origin`, its SEQUENCE and DTSTAMP, and a digest of
//! each group of values. A group whose digest matches one side was, in the base, what that side has now.

use rustc_hash::FxHashMap;

use crate::calendar::{InstanceSelector, Origin};
use crate::diagnostic::Digest;
use crate::interchange::merge::{Aspect, ObjectEntry, Subject};
use crate::interchange::object::Revision;
use crate::syntax::{Record, key, parse_literal};
use crate::time::UnixTime;

const HEADING: &str = "sundial-tui imports 1";

/// The fields of [`DigestGroup::Timing`], in the order in which they are digested.
const TIMING: [&str; 8] =
    [key::DATE, key::START, key::DURATION, key::END, key::DUE, key::TZ, key::RECURS, key::BEGINS];

/// The values that have one digest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum DigestGroup {
    Timing,
    Field(String),
    Occurrence(InstanceSelector),
}

impl DigestGroup {
    pub(super) fn covers(&self, aspect: &Aspect) -> bool {
        match (self, &aspect.subject) {
            (Self::Occurrence(selector), _) => aspect.occurrence == Some(*selector),
            (Self::Timing, Subject::ExtraDate) => true,
            (Self::Timing, _) if aspect.occurrence.is_some() => aspect.is_field(key::CANCELLED),
            (Self::Timing, _) => aspect.is_timing(),
            (Self::Field(_), _) if aspect.occurrence.is_some() => false,
            (Self::Field(name), Subject::ListItem(list, _)) => list.field_names().contains(&name.as_str()),
            (Self::Field(name), _) => aspect.is_field(name),
        }
    }

    /// The group's fields, or for an occurrence its override.
    fn values_in(&self, entry: &ObjectEntry) -> Option<Record> {
        let fields_named = |names: &[&str]| {
            let fields = names.iter().filter_map(|name| entry.fields.field(name).cloned());
            Record { fields: fields.collect() }
        };
        match self {
            Self::Timing => Some(fields_named(&TIMING)),
            Self::Field(name) => Some(fields_named(&[name])).filter(|fields| !fields.is_empty()),
            Self::Occurrence(selector) => {
                entry.overrides.iter().rfind(|(own, _)| own == selector).map(|(_, patch)| patch.clone())
            }
        }
    }

    fn digest_of(&self, values: &Record) -> Digest {
        match (self, values.fields.first()) {
            (Self::Field(_), Some(field)) => Digest::of(&field.value().to_string()),
            _ => Digest::of(&values.to_string()),
        }
    }
}

/// What is known of one entry's last import.
pub(super) struct EntryDigests {
    pub(super) revision: Revision,
    groups: Vec<(DigestGroup, Digest)>,
}

impl EntryDigests {
    fn parse(line: &str) -> Option<Self> {
        let mut words = line.split(' ');
        let revision = Revision {
            sequence: words.next()?.parse().ok()?,
            dtstamp: words.next()?.parse().ok().map(UnixTime::from_unix),
            last_modified: None,
        };
        let group = |word: &str| {
            let (name, digest) = word.split_once('=')?;
            let group = match parse_literal(name).as_ref().and_then(InstanceSelector::of) {
                Some(selector) => DigestGroup::Occurrence(selector),
                None if name == "*" => DigestGroup::Timing,
                None => DigestGroup::Field(name.to_owned()),
            };
            Some((group, Digest(u64::from_str_radix(digest, 16).ok()?)))
        };
        Some(Self { revision, groups: words.map(group).collect::<Option<_>>()? })
    }

    /// The entry as it was imported, put together from the sides, and the groups that neither has any more.
    /// The sides must be spelled as an import spells them.
    pub(super) fn base_of(&self, sides: &[&ObjectEntry]) -> Option<(ObjectEntry, Vec<DigestGroup>)> {
        let fallback = *sides.first()?;
        let (mut fields, mut overrides, mut unknown) = (Record::EMPTY, Vec::new(), Vec::new());
        for (group, recorded) in &self.groups {
            let mut candidates = sides.iter().filter_map(|side| group.values_in(side));
            let found = candidates.find(|values| group.digest_of(values) == *recorded);
            if found.is_none() {
                unknown.push(group.clone());
            }
            // An entry needs some title and time, even where the right ones are not known.
            let Some(values) = found.or_else(|| group.values_in(fallback)) else { continue };
            match group {
                DigestGroup::Occurrence(selector) => overrides.push((*selector, values)),
                DigestGroup::Timing | DigestGroup::Field(_) => fields.fields.extend(values.fields),
            }
        }
        let base = ObjectEntry::new(fallback.entry.kind, fallback.segment, fields, overrides).ok()?;
        Some((base, unknown))
    }
}

/// The lines by the digest of their origin, kept as text until one is needed.
#[derive(Clone, Debug, Default)]
pub(super) struct DigestLedger(FxHashMap<Digest, String>);

impl DigestLedger {
    /// What cannot be read is forgotten.
    pub(super) fn parse(text: &str) -> Self {
        let lines = text.strip_prefix(HEADING).unwrap_or_default().lines();
        let line_of = |line: &str| {
            let (origin, rest) = line.split_once(' ')?;
            Some((Digest(u64::from_str_radix(origin, 16).ok()?), rest.to_owned()))
        };
        Self(lines.filter_map(line_of).collect())
    }

    pub(super) fn for_origin_text(&self, origin: &str) -> Option<EntryDigests> {
        EntryDigests::parse(self.0.get(&Digest::of(origin))?)
    }

    pub(super) fn for_origin(&self, origin: &Origin) -> Option<EntryDigests> {
        if self.0.is_empty() { None } else { self.for_origin_text(&origin.to_suffixed()) }
    }
}
