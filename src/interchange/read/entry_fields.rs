//! An imported entry, ready to be written.

use chrono::NaiveDateTime;

use super::component::ParsedComponent;
use super::times::set_duration;
use crate::calendar::{
    Entry, EntryKind, InstanceSelector, Segment, merge_override, occurrence_base, read_alone, split_due,
};
use crate::syntax::{Record, Value, key};
use crate::time::Zone;

#[derive(Clone, Debug)]
pub(super) struct Imported {
    pub(super) kind: EntryKind,
    pub(super) segment: Segment,
    /// Complete but for `name` and `origin`. It has a `tz` if it has times.
    pub(super) fields: Record,
    pub(super) overrides: Vec<(InstanceSelector, Record)>,
}

impl Imported {
    pub(super) fn new(part: &ParsedComponent, segment: Segment, fields: Record) -> Self {
        Self { kind: part.kind, segment, fields, overrides: Vec::new() }
    }

    /// A changed occurrence without its series, as a one-off.
    pub(super) fn orphan(part: &ParsedComponent, home: Option<Zone>) -> Self {
        let segment = part.recurrence_id.map_or(Segment::MAIN, |id| Segment::Instance(id.in_utc()));
        Self::new(part, segment, part.as_one_off(home))
    }

    /// Marks it as cancelled by the message with this SEQUENCE.
    pub(super) fn cancel(&mut self, sequence: u32) {
        self.fields.set(key::CANCELLED, true);
        if sequence > 0 {
            self.fields.set(key::SEQUENCE, sequence);
        }
    }

    /// The entry that the fields make, or why they make none.
    pub(super) fn checked(&self) -> Result<Entry, String> {
        read_alone(self.kind, self.fields.clone()).map_err(|problem| problem.message)
    }
}

impl ParsedComponent {
    /// The override that makes an occurrence of the series into this part.
    pub(super) fn as_patch(
        &self,
        series_fields: &Record,
        series: &Entry,
        instance: NaiveDateTime,
        home: Option<Zone>,
    ) -> Record {
        let base = occurrence_base(series_fields, series, instance);
        if self.is_cancelled() {
            let mut patch = Record::EMPTY.with(key::CANCELLED, true);
            patch.set_some(
                key::SEQUENCE,
                (self.revision.sequence > series.sequence()).then_some(self.revision.sequence),
            );
            return patch;
        }
        let mut times = self.times;
        if self.kind == EntryKind::Todo {
            times = times.of_occurrence(
                series,
                instance,
                self.fields_after(Record::EMPTY, home).has(key::ALARMS),
            );
        }
        let mut timing =
            times.to_record(self.kind, series.timing.zone.filter(|_| series.timing.time.is_some()));
        if timing.remove(key::END).is_some() {
            set_duration(&mut timing, times.exact_length());
        }
        if series.timing.length() == times.nominal_length() && timing.has(key::START) {
            set_duration(&mut timing, times.nominal_length());
        }
        split_due(&mut timing);
        timing.drop_merge_markers();
        let begins = timing.get(key::BEGINS).cloned();
        let mut patch = patch_between(self.kind, &base, &self.fields_after(timing, home));
        patch.set_some(key::BEGINS, begins);
        patch
    }
}

/// The patch that makes `base` into `wanted`.
pub(crate) fn patch_between(kind: EntryKind, base: &Record, wanted: &Record) -> Record {
    let mut patch = Record::EMPTY;
    // Changing between all-day and timed drops the length, so a second look may find more.
    for _ in 0..2 {
        let mut result = base.clone();
        merge_override(kind, &mut result, patch.clone());
        for name in wanted.fields.iter().chain(&result.fields).map(|field| field.key.as_str()) {
            let is_local = matches!(name, key::ORIGIN | key::ORIGIN_PART | key::BEGINS)
                || (name == key::TZ && !wanted.has(key::TZ));
            if !is_local && result.get(name) != wanted.get(name) {
                patch.set_exactly(
                    name,
                    wanted.get(name).cloned().or_else(|| (name == key::TITLE).then(|| Value::text(""))),
                );
            }
        }
    }
    patch.sort_by_keys(&key::OF_ENTRY);
    patch
}
