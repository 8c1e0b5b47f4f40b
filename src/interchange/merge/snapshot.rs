//! One version of an object, taken apart into its aspects, each in one spelling. Enter at [`Snapshot::of`].

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDateTime;

use super::aspect::{LENGTH_FIELDS, SCHEDULE_FIELDS};
use super::entry::{canonical_selector, exact_length};
use super::{Aspect, MergedList, ObjectEntry, Subject};
use crate::calendar::{AlarmKind, Entry, EntryKind, InstanceSelector, Segment, Series, SeriesEnd, split_due};
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, DateExt};

/// The fields that belong to the calendar that holds the entry, and are no part of the object.
pub(crate) const LOCAL_FIELDS: [&str; 4] = [key::NAME, key::ALIAS, key::ORIGIN, key::ORIGIN_PART];

/// The fields of `recurs` that are aspects of their own. The rest are the pattern.
const BESIDE_PATTERN: [&str; 4] = [key::UNTIL, key::COUNT, key::EXCEPT, key::ALSO];

#[derive(Clone, Debug, Default)]
pub(crate) struct Snapshot {
    values: BTreeMap<Aspect, Value>,
    spellings: BTreeMap<Aspect, Spelling>,
}

/// How a value was written, which is no part of what it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Spelling {
    /// A cancelled occurrence that is a date in `except`, and not an override.
    InExcept,
    /// An item of a list, at this position.
    Listed(usize),
}

impl Snapshot {
    pub(crate) fn of(entries: &[ObjectEntry]) -> Self {
        let mut snapshot = Self::default();
        for entry in entries {
            snapshot.add_timing(entry);
            snapshot.add_fields(entry);
            snapshot.add_occurrences(entry);
        }
        snapshot
    }

    pub(crate) fn get(&self, aspect: &Aspect) -> Option<&Value> {
        self.values.get(aspect)
    }

    pub(crate) fn has(&self, aspect: &Aspect) -> bool {
        self.values.contains_key(aspect)
    }

    pub(crate) fn aspects(&self) -> impl Iterator<Item = &Aspect> {
        self.values.keys()
    }

    pub(crate) fn aspects_of(&self, segment: Segment) -> impl Iterator<Item = &Aspect> {
        let later = self.values.range(Aspect::of_entry(segment, Subject::Existence)..);
        later.map(|(aspect, _)| aspect).take_while(move |aspect| aspect.segment == segment)
    }

    /// All aspects of the occurrence that this one belongs to.
    pub(crate) fn aspects_of_occurrence<'a>(
        &'a self,
        aspect: &'a Aspect,
    ) -> impl Iterator<Item = &'a Aspect> {
        let later = self.values.range(Aspect { subject: Subject::Existence, ..aspect.clone() }..);
        later
            .map(|(own, _)| own)
            .take_while(|own| (own.segment, own.occurrence) == (aspect.segment, aspect.occurrence))
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = Segment> {
        self.aspects().filter(|aspect| aspect.subject == Subject::Existence).map(|aspect| aspect.segment)
    }

    pub(crate) fn has_segment(&self, segment: Segment) -> bool {
        self.has(&Aspect::of_entry(segment, Subject::Existence))
    }

    pub(crate) fn agrees_on(&self, aspect: &Aspect, other: &Self) -> bool {
        same_value(self.get(aspect), other.get(aspect))
    }

    /// The aspects on which the two differ, in order.
    pub(crate) fn differences<'a>(&'a self, other: &'a Self) -> BTreeSet<&'a Aspect> {
        self.aspects().chain(other.aspects()).filter(|aspect| !self.agrees_on(aspect, other)).collect()
    }

    /// The same for one entry.
    pub(super) fn differences_in<'a>(&'a self, segment: Segment, other: &'a Self) -> BTreeSet<&'a Aspect> {
        let aspects = self.aspects_of(segment).chain(other.aspects_of(segment));
        aspects.filter(|aspect| !self.agrees_on(aspect, other)).collect()
    }

    /// The SEQUENCE of the component that the aspect is in. An override is at least as new as its series.
    pub(crate) fn sequence(&self, aspect: &Aspect) -> u32 {
        let at = |occurrence| {
            let subject = Subject::field(key::SEQUENCE);
            self.get(&Aspect { segment: aspect.segment, occurrence, subject })
                .and_then(Value::as_u32)
                .unwrap_or(0)
        };
        at(None).max(at(aspect.occurrence))
    }

    pub(super) fn spelling(&self, aspect: &Aspect) -> Option<Spelling> {
        self.spellings.get(aspect).copied()
    }

    /// Makes the aspect what it is in `other`. With an entry's existence goes all that is in the entry.
    pub(crate) fn take(&mut self, aspect: &Aspect, other: &Self) {
        if aspect.subject != Subject::Existence {
            return self.take_value(aspect, other);
        }
        let all: Vec<Aspect> =
            self.aspects_of(aspect.segment).chain(other.aspects_of(aspect.segment)).cloned().collect();
        for aspect in &all {
            self.take_value(aspect, other);
        }
    }

    fn take_value(&mut self, aspect: &Aspect, other: &Self) {
        self.set(aspect.clone(), other.get(aspect).cloned());
        if let Some(spelling) = other.spelling(aspect) {
            self.spellings.insert(aspect.clone(), spelling);
        }
    }

    pub(crate) fn set(&mut self, aspect: Aspect, value: Option<Value>) {
        self.spellings.remove(&aspect);
        match value {
            Some(value) => self.values.insert(aspect, value),
            None => self.values.remove(&aspect),
        };
    }

    fn add_timing(&mut self, object_entry: &ObjectEntry) {
        let ObjectEntry { segment, fields, entry, .. } = object_entry;
        let mut put = |subject, value| self.set(Aspect::of_entry(*segment, subject), value);
        put(Subject::Existence, Some(true.into()));
        put(Subject::Schedule, non_empty(schedule_of(entry, fields)));
        put(Subject::Length, length_of(entry).map(|length| Record::EMPTY.with(key::DURATION, length).into()));
        put(Subject::SeriesEnd, entry.series.as_deref().and_then(end_of).map(Value::Record));
    }

    fn add_fields(&mut self, entry: &ObjectEntry) {
        for list in MergedList::ALL {
            for (position, (identity, item)) in list.items(&entry.fields).into_iter().enumerate() {
                let aspect = Aspect::of_entry(entry.segment, Subject::ListItem(list, identity));
                self.set(aspect.clone(), Some(item));
                self.spellings.insert(aspect, Spelling::Listed(position));
            }
        }
        for field in &entry.fields.fields {
            let name = field.key.as_str();
            let is_elsewhere = name == key::RECURS
                || LOCAL_FIELDS.contains(&name)
                || SCHEDULE_FIELDS.contains(&name)
                || (LENGTH_FIELDS.contains(&name) && entry.entry.kind == EntryKind::Event)
                || MergedList::ALL.iter().any(|list| list.field_names().contains(&name));
            let is_implied =
                matches!(name, key::CANCELLED | key::DONE) && *field.value() == Value::Bool(false);
            if !is_elsewhere && !is_implied {
                self.set(Aspect::of_entry(entry.segment, Subject::field(name)), Some(field.value().clone()));
            }
        }
    }

    fn add_occurrences(&mut self, entry: &ObjectEntry) {
        let series = entry.series_before_except();
        let aspect =
            |selector, subject| Aspect { segment: entry.segment, occurrence: Some(selector), subject };
        let mut patches: BTreeMap<InstanceSelector, Record> = BTreeMap::new();
        for (selector, patch) in &entry.overrides {
            let mut patch = patch.clone();
            if entry.entry.kind == EntryKind::Todo {
                split_due(&mut patch);
            }
            patches.entry(canonical_selector(series.as_ref(), *selector)).or_default().merge(patch);
        }
        for (selector, mut patch) in patches {
            // An `end` would mean another length once the other side has moved the start.
            if let Some(length) = entry.length_by_end(selector, &patch) {
                patch.remove(key::END);
                patch.set(key::DURATION, length);
            }
            self.set(
                aspect(selector, Subject::Schedule),
                non_empty(take_fields(&mut patch, &SCHEDULE_FIELDS)),
            );
            self.set(aspect(selector, Subject::Length), non_empty(take_fields(&mut patch, &LENGTH_FIELDS)));
            for field in patch.without(&LOCAL_FIELDS).fields {
                self.set(aspect(selector, Subject::Field(field.key)), Some(field.node.value));
            }
        }
        for selector in extra_dates(&entry.entry) {
            self.set(aspect(selector, Subject::ExtraDate), Some(true.into()));
        }
        for &selector in entry.entry.series.iter().flat_map(|series| &series.except) {
            let cancelled =
                aspect(canonical_selector(series.as_ref(), selector), Subject::field(key::CANCELLED));
            self.set(cancelled.clone(), Some(true.into()));
            self.spellings.insert(cancelled, Spelling::InExcept);
        }
    }
}

fn non_empty(record: Record) -> Option<Value> {
    (!record.is_empty()).then(|| record.into())
}

fn take_fields(record: &mut Record, names: &[&str]) -> Record {
    Record { fields: names.iter().filter_map(|name| record.remove(name)).collect() }
}

fn schedule_of(entry: &Entry, fields: &Record) -> Record {
    let (timing, mut schedule) = (&entry.timing, Record::EMPTY);
    match (&entry.series, entry.kind) {
        (Some(series), _) => {
            // What the rule cannot say, such as a field that is not known, stays as it is written.
            let written = fields.record(key::RECURS).cloned().unwrap_or_default();
            let rest = written.without(&key::OF_PATTERN).without(&BESIDE_PATTERN).without(&[key::RULE]);
            let mut recurs =
                series.pattern.as_ref().map_or(Record::EMPTY, |(pattern, _)| pattern.rule().to_fields());
            recurs.merge(rest);
            recurs.set_some(key::FROM, timing.date);
            schedule.set(key::RECURS, recurs);
            schedule.set_some(key::START, timing.time);
        }
        (None, EntryKind::Event) => {
            schedule.set_some(key::DATE, timing.date);
            schedule.set_some(key::START, timing.time);
        }
        (None, EntryKind::Todo) => {
            schedule.set_some(key::DUE, timing.date.map(|day| Value::dated(day, timing.time)))
        }
    }
    let begins = entry.details().unchecked_fields.get(key::BEGINS);
    schedule.set_some(key::BEGINS, begins.cloned());
    if timing.time.is_some() || matches!(begins, Some(Value::DateTime(_))) {
        schedule.set(key::TZ, Value::zone(timing.zone));
    }
    schedule
}

/// `None` if it goes without saying: for a todo, a moment, and an all-day event of one day.
pub(super) fn length_of(entry: &Entry) -> Option<CalendarDuration> {
    let (timing, length) = (&entry.timing, exact_length(entry));
    let is_implied = if timing.time.is_some() { length.is_zero() } else { length.calendar_days() <= 1 };
    (entry.kind == EntryKind::Event && !is_implied).then_some(length)
}

fn end_of(series: &Series) -> Option<Record> {
    let (pattern, first) = series.pattern.as_ref()?;
    match series.end {
        SeriesEnd::Never => None,
        SeriesEnd::Count(count) => Some(Record::EMPTY.with(key::COUNT, count)),
        SeriesEnd::Until(until) if pattern.rule().sets_times() => Some(Record::EMPTY.with(key::UNTIL, until)),
        SeriesEnd::Until(until) => {
            let last_day = until.date().plus_days(if until.time() < first.time() { -1 } else { 0 });
            Some(Record::EMPTY.with(key::UNTIL, last_day))
        }
    }
}

/// A series without a rule has its first date in its schedule.
fn extra_dates(entry: &Entry) -> Vec<InstanceSelector> {
    let Some(series) = &entry.series else { return Vec::new() };
    let extras = series.also.iter().filter(|&&at| series.pattern.is_some() || Some(at) != series.first());
    extras.map(|&at| extra_date(entry, at)).collect()
}

/// An extra date at the series' usual time is known by its day, so that it moves with that time.
pub(super) fn extra_date(entry: &Entry, at: NaiveDateTime) -> InstanceSelector {
    if entry.timing.time.is_none_or(|time| time == at.time()) {
        InstanceSelector::Date(at.date())
    } else {
        InstanceSelector::DateTime(at)
    }
}

/// Whether two values differ at most in spelling.
pub(super) fn same_value(one: Option<&Value>, other: Option<&Value>) -> bool {
    let (Some(one), Some(other)) = (one, other) else { return one.is_none() && other.is_none() };
    match (one, other) {
        (Value::Text(one) | Value::Ident(one), Value::Text(other) | Value::Ident(other)) => one == other,
        (Value::Duration(one), Value::Duration(other)) => {
            (one.calendar_days(), one.elapsed_seconds()) == (other.calendar_days(), other.elapsed_seconds())
        }
        (Value::List(one), Value::List(other)) => {
            one.len() == other.len()
                && one.iter().zip(other).all(|(one, other)| same_value(Some(&one.value), Some(&other.value)))
        }
        (Value::Record(one), Value::Record(other)) => one
            .fields
            .iter()
            .chain(&other.fields)
            .all(|field| same_value(significant(one, &field.key), significant(other, &field.key))),
        _ => one == other,
    }
}

/// The field's value, unless it is the `type: display` that an alarm has anyway.
fn significant<'a>(record: &'a Record, name: &str) -> Option<&'a Value> {
    let value = record.field(name)?.value();
    let is_default = name == key::TYPE && value.as_str() == Some(AlarmKind::default().as_str());
    (!is_default).then_some(value)
}
