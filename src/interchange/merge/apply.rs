//! Putting a merge's result into one of our entries. Enter at [`ObjectEntry::updated`].
//!
//! Only the fields behind a changed aspect are touched, so everything else keeps its spelling.

use std::collections::{BTreeMap, BTreeSet};

use super::aspect::{LENGTH_FIELDS, SCHEDULE_FIELDS};
use super::entry::canonical_selector;
use super::snapshot::{Spelling, extra_date, length_of, same_value};
use super::{Aspect, MergedList, ObjectEntry, Snapshot, Subject};
use crate::calendar::{EntryKind, InstanceSelector, check_standalone_entry, split_due};
use crate::diagnostic::Diagnostic;
use crate::edit::set_end;
use crate::syntax::{Record, Value, key};
use crate::time::{DateExt, SECONDS_PER_DAY, Zone};

impl ObjectEntry {
    /// This entry, which is as `before` has it, made as `after` has it.
    ///
    /// Its overrides keep their positions, one with nothing left to say is empty, and new ones follow.
    pub(crate) fn updated(&self, before: &Snapshot, after: &Snapshot) -> Result<Self, Diagnostic> {
        let changed = before.differences_in(self.segment, after);
        let update = EntryPatcher { entry: self, before, after, changed };
        let mut fields = self.fields.clone();
        update.write_fields(&mut fields);
        update.write_lists(&mut fields);
        update.write_schedule(&mut fields);
        update.write_recurrence(&mut fields);
        update.write_length(&mut fields);
        let mut updated = Self::new(self.entry.kind, self.segment, fields, update.overrides())?;
        update.keep_lengths_of_occurrences(&mut updated);
        Ok(updated)
    }
}

struct EntryPatcher<'a> {
    entry: &'a ObjectEntry,
    before: &'a Snapshot,
    after: &'a Snapshot,
    changed: BTreeSet<&'a Aspect>,
}

impl EntryPatcher<'_> {
    fn aspect(&self, subject: Subject) -> Aspect {
        Aspect::of_entry(self.entry.segment, subject)
    }

    fn is_changed(&self, subject: Subject) -> bool {
        self.changed.contains(&self.aspect(subject))
    }

    fn new_record(&self, subject: Subject) -> Record {
        record_in(self.after, &self.aspect(subject))
    }

    fn write_fields(&self, fields: &mut Record) {
        for aspect in self.changed.iter().filter(|aspect| aspect.occurrence.is_none()) {
            if let Subject::Field(name) = &aspect.subject {
                fields.set_some(name, self.after.get(aspect).cloned());
            }
        }
    }

    fn write_lists(&self, fields: &mut Record) {
        for list in MergedList::ALL {
            let is_item =
                |aspect: &&&Aspect| matches!(aspect.subject, Subject::ListItem(own, _) if own == list);
            let mut changed: Vec<&Aspect> = self.changed.iter().filter(is_item).copied().collect();
            if changed.is_empty() {
                continue;
            }
            changed.sort_by_key(|aspect| self.after.spelling(aspect));
            let held = list.items(fields).into_iter();
            let kept = held
                .filter_map(|(identity, _)| self.after.get(&self.aspect(Subject::ListItem(list, identity))));
            let added = changed
                .iter()
                .filter(|aspect| !self.before.has(aspect))
                .filter_map(|aspect| self.after.get(aspect));
            let items = kept.chain(added).cloned().collect();
            list.write(fields, items);
        }
    }

    fn write_schedule(&self, fields: &mut Record) {
        if !self.is_changed(Subject::Schedule) {
            return;
        }
        let (old, new) =
            (record_in(self.before, &self.aspect(Subject::Schedule)), self.new_record(Subject::Schedule));
        // An all-day entry has no zone of its own to give.
        fields.set_some(key::TZ, new.get(key::TZ).or(fields.get(key::TZ)).cloned());
        let has_first_date_outside = fields.has(key::RECURS) && fields.has(key::DATE);
        let keeps_days = new.has(key::RECURS) && same_value(old.get(key::RECURS), new.get(key::RECURS));
        if keeps_days && !fields.has(key::DUE) && !has_time_in_from(fields) {
            fields.set_some(key::START, new.get(key::START).cloned());
            fields.set_some(key::BEGINS, new.get(key::BEGINS).cloned());
            return;
        }
        for name in [key::DATE, key::START, key::DUE, key::BEGINS] {
            fields.set_some(name, new.get(name).cloned());
        }
        let Some(mut recurs) = new.record(key::RECURS).cloned() else {
            fields.remove(key::RECURS);
            return;
        };
        if has_first_date_outside && let Some(from) = recurs.remove(key::FROM) {
            fields.set(key::DATE, from.node.value);
        }
        recurs.merge(self.new_record(Subject::SeriesEnd));
        for name in [key::EXCEPT, key::ALSO] {
            recurs.set_some(name, fields.record(key::RECURS).and_then(|held| held.get(name)).cloned());
        }
        fields.set(key::RECURS, recurs);
    }

    /// The end of the series, and its `except` and `also`.
    fn write_recurrence(&self, fields: &mut Record) {
        let is_timed = fields.has(key::START) || has_time_in_from(fields);
        let Some(recurs) = fields.record_mut(key::RECURS) else { return };
        if self.is_changed(Subject::SeriesEnd) {
            // Setting an end also takes away one inside a `rule`.
            set_end(recurs, key::COUNT, 1.into());
            recurs.remove(key::COUNT);
            recurs.merge(self.new_record(Subject::SeriesEnd));
        }
        let series = self.entry.series_before_except();
        let canonical_except = |selector| canonical_selector(series.as_ref(), selector);
        self.write_dates(recurs, key::EXCEPT, &Subject::field(key::CANCELLED), canonical_except);
        let canonical_also = |selector| match selector {
            InstanceSelector::DateTime(at) => extra_date(&self.entry.entry, at),
            InstanceSelector::Date(_) => selector,
        };
        self.write_dates(recurs, key::ALSO, &Subject::ExtraDate, canonical_also);
        if self.is_changed(Subject::Schedule) && !is_timed && recurs.has(key::ALSO) {
            recurs.set(
                key::ALSO,
                Value::list(selectors_in(recurs, key::ALSO).into_iter().map(InstanceSelector::date)),
            );
        }
        // A series of listed dates needs at least one.
        let has_rule = recurs.has(key::FREQ) || recurs.has(key::RULE);
        if !has_rule && !recurs.has(key::ALSO) {
            *recurs = std::mem::take(recurs).without(&[key::UNTIL, key::COUNT]);
            let schedule = self.new_record(Subject::Schedule);
            let first = schedule.record(key::RECURS).and_then(|recurs| recurs.get(key::FROM));
            recurs.set_some(key::ALSO, first.map(|first| Value::list([first.clone()])));
        }
    }

    fn write_dates(
        &self,
        recurs: &mut Record,
        name: &str,
        subject: &Subject,
        canonical: impl Fn(InstanceSelector) -> InstanceSelector,
    ) {
        let (mut removed, mut added) = (BTreeSet::new(), Vec::new());
        for &aspect in self.changed.iter().filter(|aspect| aspect.subject == *subject) {
            let Some(selector) = aspect.occurrence else { continue };
            if self.after.get(aspect) != Some(&Value::Bool(true)) {
                removed.insert(selector);
            } else if *subject == Subject::ExtraDate || self.goes_into_except(aspect) {
                added.push(selector);
            }
        }
        if removed.is_empty() && added.is_empty() {
            return;
        }
        let mut selectors = selectors_in(recurs, name);
        selectors.retain(|&selector| !removed.contains(&canonical(selector)));
        let was_in_order = selectors.is_sorted_by_key(|selector| selector.start());
        selectors.extend(added);
        if was_in_order {
            selectors.sort_by_key(|selector| selector.start());
        }
        recurs.set_some(name, (!selectors.is_empty()).then(|| Value::list(selectors)));
    }

    /// An occurrence with an override is cancelled there. In `except`, it would leave the override without effect.
    fn goes_into_except(&self, cancelled: &Aspect) -> bool {
        let is_override = |other: &Aspect| other != cancelled && other.subject != Subject::ExtraDate;
        self.after.spelling(cancelled) == Some(Spelling::InExcept)
            && !self.after.aspects_of_occurrence(cancelled).any(is_override)
    }

    fn write_length(&self, fields: &mut Record) {
        let had_end = fields.has(key::END);
        let needs_rewrite =
            self.is_changed(Subject::Length) || (had_end && self.is_changed(Subject::Schedule));
        if self.entry.entry.kind == EntryKind::Todo || !needs_rewrite {
            return;
        }
        fields.remove(key::END);
        fields.set_some(key::DURATION, self.new_record(Subject::Length).get(key::DURATION).cloned());
        if had_end && let Some(with_end) = spelled_with_end(fields) {
            *fields = with_end;
        }
    }

    fn overrides(&self) -> Vec<(InstanceSelector, Record)> {
        let mut changes: BTreeMap<InstanceSelector, Vec<&Aspect>> = BTreeMap::new();
        for &aspect in self.changed.iter().filter(|aspect| aspect.subject != Subject::ExtraDate) {
            if let Some(selector) = aspect.occurrence {
                changes.entry(selector).or_default().push(aspect);
            }
        }
        let (series, mut overrides) = (self.entry.series_before_except(), self.entry.overrides.clone());
        // Of several overrides of one occurrence, the last takes the new values.
        let mut last: BTreeMap<InstanceSelector, usize> = BTreeMap::new();
        for (position, (selector, patch)) in overrides.iter_mut().enumerate() {
            let selector = canonical_selector(series.as_ref(), *selector);
            last.insert(selector, position);
            for aspect in changes.get(&selector).into_iter().flatten() {
                self.remove_from_patch(patch, aspect);
            }
        }
        for (selector, aspects) in changes {
            let mut new = Record::EMPTY;
            for aspect in aspects.into_iter().filter(|aspect| !self.goes_into_except(aspect)) {
                match (&aspect.subject, self.after.get(aspect)) {
                    (Subject::Field(name), Some(value)) => new.set_exactly(name, Some(value.clone())),
                    (_, Some(Value::Record(fields))) => new.fields.extend(fields.fields.iter().cloned()),
                    _ => {}
                }
            }
            new.sort_by_keys(&key::OF_ENTRY);
            match last.get(&selector).and_then(|&position| overrides.get_mut(position)) {
                Some((_, patch)) => patch.fields.extend(new.fields),
                None if new.is_empty() => {}
                None => overrides.push((selector, new)),
            }
        }
        overrides
    }

    /// Gives an override a `duration` in place of an `end` that no longer makes the same length.
    fn keep_lengths_of_occurrences(&self, updated: &mut ObjectEntry) {
        let series = self.entry.series_before_except();
        for position in 0..updated.overrides.len() {
            let (selector, patch) = &updated.overrides[position];
            let Some(actual) = updated.length_by_end(*selector, patch) else { continue };
            let occurrence = Some(canonical_selector(series.as_ref(), *selector));
            let length = record_in(self.after, &Aspect { occurrence, ..self.aspect(Subject::Length) });
            if let Some(wanted) = length.get(key::DURATION)
                && !same_value(Some(wanted), Some(&actual.into()))
            {
                let (_, patch) = &mut updated.overrides[position];
                patch.remove(key::END);
                patch.set(key::DURATION, wanted.clone());
            }
        }
    }

    fn remove_from_patch(&self, patch: &mut Record, aspect: &Aspect) {
        let names: &[&str] = match &aspect.subject {
            Subject::Schedule => &SCHEDULE_FIELDS,
            Subject::Length => &LENGTH_FIELDS,
            Subject::Field(name) => &[name.as_str()],
            _ => &[],
        };
        if self.entry.entry.kind == EntryKind::Todo && aspect.subject == Subject::Schedule {
            split_due(patch);
        }
        *patch = std::mem::take(patch).without(names);
    }
}

fn record_in(snapshot: &Snapshot, aspect: &Aspect) -> Record {
    snapshot.get(aspect).and_then(Value::as_record).cloned().unwrap_or_default()
}

fn selectors_in(recurs: &Record, name: &str) -> Vec<InstanceSelector> {
    recurs.get(name).into_iter().flat_map(Value::items).filter_map(InstanceSelector::of).collect()
}

fn has_time_in_from(fields: &Record) -> bool {
    matches!(fields.record(key::RECURS).and_then(|recurs| recurs.get(key::FROM)), Some(Value::DateTime(_)))
}

/// An event's fields with an `end` in place of the `duration`, if one means exactly the same.
fn spelled_with_end(fields: &Record) -> Option<Record> {
    let entry = check_standalone_entry(EntryKind::Event, fields.clone()).ok()?;
    let (start, length) = (entry.timing.start()?, length_of(&entry)?);
    let zone = entry.timing.zone.filter(|_| entry.series.is_none()).unwrap_or(Zone::UTC);
    let end_at = zone.wall(zone.after(start, length));
    let end: Value = match entry.timing.time {
        None => start.date().plus_days(length.calendar_days() - 1).into(),
        Some(_) if length.nominal_seconds() < SECONDS_PER_DAY => end_at.time().into(),
        Some(_) => end_at.into(),
    };
    let with_end = fields.clone().without(&[key::DURATION]).with(key::END, end);
    let new_length = length_of(&check_standalone_entry(EntryKind::Event, with_end.clone()).ok()?)?;
    same_value(Some(&length.into()), Some(&new_length.into())).then_some(with_end)
}
