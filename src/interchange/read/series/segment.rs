//! Converts one segment of a series into an entry with patches. Enter at [`SeriesSegment::to_entry_fields`].

use std::collections::BTreeMap;

use chrono::{NaiveDateTime, TimeDelta};

use super::overrides::OverridesByInstance;
use crate::calendar::{Entry, EntryKind, Segment};
use crate::interchange::read::component::ParsedComponent;
use crate::interchange::read::entry_fields::EntryFields;
use crate::interchange::read::patch::patch_for_override;
use crate::interchange::read::recurrence::RecurrenceSet;
use crate::interchange::read::times::{ComponentTimes, EventEnd, EventTimes, TodoTimes, set_duration};
use crate::interchange::read::wall_time::add_seconds;
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, DateRange, Zone};

/// A run of consecutive instances that one component describes. It is the whole series, unless an override
/// with RANGE=THISANDFUTURE splits that. The entry that it becomes is identified by a [`Segment`].
pub(super) struct SeriesSegment<'a> {
    /// The master, or the override at which the segment begins.
    pub(super) component: &'a ParsedComponent,
    /// The instances, after the shift.
    pub(super) set: RecurrenceSet,
    /// The first instance, before the shift.
    pub(super) original_start: NaiveDateTime,
    /// How far the instances are from where the master has them.
    pub(super) shift: TimeDelta,
    /// The overrides of single instances. Their keys are from before the shift (RFC 5545, 3.8.4.4).
    pub(super) overrides: OverridesByInstance<'a>,
}

impl<'a> SeriesSegment<'a> {
    pub(super) fn unshifted(
        component: &'a ParsedComponent,
        set: RecurrenceSet,
        original_start: NaiveDateTime,
        overrides: OverridesByInstance<'a>,
    ) -> Self {
        Self { component, set, original_start, shift: TimeDelta::zero(), overrides }
    }

    /// `rule_number` counts the master's RRULEs from 1. Returns `None` if the segment has no instance.
    pub(super) fn to_entry_fields(
        &self,
        master: &ParsedComponent,
        rule_number: u32,
        home_zone: Option<Zone>,
    ) -> Option<EntryFields> {
        let times = self.times(master);
        let due_after = match times {
            ComponentTimes::Event(_) => None,
            ComponentTimes::Todo(todo) => todo.due_after(),
        };
        // `self.set` has the starts, but the entry of a todo identifies its instances by their due times.
        let due_times = due_after.map(|due_after| self.set.to_due_times(due_after));
        let entry_set = due_times.as_ref().unwrap_or(&self.set);

        let fields = self.component.fields_with_timing(timing_fields(entry_set, times)?, home_zone);
        let split_at = self.component.recurrence_id.is_some().then_some(self.original_start);
        let segment = Segment::Rule { number: rule_number, from: split_at };
        let mut result = EntryFields::new(self.component.kind, segment, fields);
        // Invalid fields are reported by the reader, which checks every entry.
        let Some(entry) = result.to_entry() else { return Some(result) };

        let mut patches = self.period_patches(&entry);
        for (&original, component) in &self.overrides {
            let Some(start) = self.instance_for(original) else { continue };
            let instance = add_seconds(start, due_after.map_or(0, CalendarDuration::nominal_seconds));
            patches
                .insert(instance, patch_for_override(component, &result.fields, &entry, instance, home_zone));
        }
        for (instance, patch) in patches {
            if !patch.is_empty() {
                result.patches.push((entry_set.series.selector_for(instance), patch));
            }
        }
        Some(result)
    }

    /// The times of the first instance. What a todo's override leaves out is taken from the series.
    fn times(&self, master: &ParsedComponent) -> ComponentTimes {
        let (ComponentTimes::Todo(own), ComponentTimes::Todo(series)) = (self.component.times, master.times)
        else {
            return self.component.times;
        };
        ComponentTimes::Todo(match (own.start, own.due) {
            (None, None) => series,
            (None, Some(_)) if series.start.is_some() => {
                TodoTimes { start: Some(self.set.to_ical(self.shifted(self.original_start))), ..own }
            }
            _ => own,
        })
    }

    fn shifted(&self, original: NaiveDateTime) -> NaiveDateTime {
        original.checked_add_signed(self.shift).unwrap_or(original)
    }

    /// The instance that the master's instance `original` has become. A shifted monthly or yearly rule does
    /// not move every instance by the same number of days, so the nearest one is taken if need be.
    fn instance_for(&self, original: NaiveDateTime) -> Option<NaiveDateTime> {
        const HALF_A_MONTH: i64 = 15;
        let expected = self.shifted(original);
        if self.set.contains(expected) {
            return Some(expected);
        }
        let nearby = DateRange::one(expected.date()).widened(HALF_A_MONTH, HALF_A_MONTH);
        self.set.series.instances(nearby).min_by_key(|&instance| (instance - expected).abs())
    }

    /// A patch for each RDATE that is a PERIOD with another length than the series has (RFC 5545, 3.8.5.2).
    fn period_patches(&self, entry: &Entry) -> BTreeMap<NaiveDateTime, Record> {
        let mut patches = BTreeMap::new();
        if self.component.kind != EntryKind::Event || self.set.is_all_day() {
            return patches;
        }
        for rdate in &self.component.rdates {
            if matches!(rdate.end, EventEnd::Unspecified) {
                continue;
            }
            let length = EventTimes::new(rdate.start, rdate.end).exact_length();
            if length != entry.timing.length()
                && let Some(instance) = self.set.find_instance(rdate.start)
            {
                patches.insert(instance, Record::EMPTY.with(key::DURATION, length));
            }
        }
        patches
    }
}

/// The fields that say when the series takes place. Returns `None` if it never does.
fn timing_fields(set: &RecurrenceSet, times: ComponentTimes) -> Option<Record> {
    let mut timing = set.to_record()?;
    match times {
        ComponentTimes::Event(event) => set_duration(&mut timing, event.nominal_length()),
        ComponentTimes::Todo(todo) => {
            // The `due-after` of an all-day series is whole days, so the start's time of day is kept apart.
            if let Some(start) = todo.timed_start_of_all_day() {
                timing.set(key::BEGINS, start.wall());
                timing.set(key::TZ, Value::zone(start.zone()));
            }
        }
    }
    Some(timing)
}
