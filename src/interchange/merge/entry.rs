//! One entry of an object, apart from any file.

use crate::calendar::{
    Entry, EntryKind, EntryRef, Extent, InstanceSelector, Segment, Series, merge_override, occurrence_base,
    read_alone,
};
use crate::diagnostic::Diagnostic;
use crate::syntax::{Record, key};
use crate::time::{CalendarDuration, Zone};

#[derive(Clone, Debug)]
pub(crate) struct ObjectEntry {
    pub(crate) segment: Segment,
    /// All of them, with nothing left to inherit.
    pub(crate) fields: Record,
    /// In the order in which they apply.
    pub(crate) overrides: Vec<(InstanceSelector, Record)>,
    /// What the fields mean.
    pub(crate) entry: Entry,
}

impl PartialEq for ObjectEntry {
    fn eq(&self, other: &Self) -> bool {
        self.segment == other.segment && self.fields == other.fields && self.overrides == other.overrides
    }
}

impl ObjectEntry {
    pub(crate) fn new(
        kind: EntryKind,
        segment: Segment,
        fields: Record,
        overrides: Vec<(InstanceSelector, Record)>,
    ) -> Result<Self, Diagnostic> {
        let entry = read_alone(kind, fields.clone())?;
        Ok(Self { segment, fields, overrides, entry })
    }

    pub(crate) fn of_declared(entry_ref: EntryRef<'_>, segment: Segment) -> Self {
        let overrides = entry_ref.overrides().map(|(_, declared)| (declared.pick, declared.patch.clone()));
        Self {
            segment,
            fields: entry_ref.fields(),
            overrides: overrides.collect(),
            entry: entry_ref.entry().clone(),
        }
    }

    /// The SEQUENCE that the fields remember.
    pub(crate) fn sequence(&self) -> u32 {
        self.entry.sequence()
    }

    /// How long the occurrence lasts under this override, if the override gives that by an `end`.
    pub(super) fn length_by_end(
        &self,
        selector: InstanceSelector,
        patch: &Record,
    ) -> Option<CalendarDuration> {
        if !patch.has(key::END) || self.entry.kind != EntryKind::Event {
            return None;
        }
        let instance = self.series_before_except()?.selected(selector).next()?;
        let mut fields = occurrence_base(&self.fields, &self.entry, instance);
        merge_override(EntryKind::Event, &mut fields, patch.clone());
        Some(exact_length(&read_alone(EntryKind::Event, fields).ok()?))
    }

    /// The series with the occurrences that `except` takes away.
    pub(crate) fn series_before_except(&self) -> Option<Series> {
        let mut series = self.entry.series.as_deref()?.clone();
        series.except.clear();
        Some(series)
    }
}

/// One spelling for each occurrence: its day, with the time only if the day has others.
pub(super) fn canonical_selector(series: Option<&Series>, selector: InstanceSelector) -> InstanceSelector {
    match (series, selector) {
        (Some(series), InstanceSelector::DateTime(at)) if series.selected(selector).next().is_some() => {
            series.selector_for(at)
        }
        _ => selector,
    }
}

/// The length as a `duration` would have to give it, also where an `end` lies across a change of the clocks.
pub(super) fn exact_length(entry: &Entry) -> CalendarDuration {
    let timing = &entry.timing;
    match (timing.extent, timing.start()) {
        (Extent::Until(end), Some(start)) => timing.zone.unwrap_or(Zone::UTC).length_between(start, end),
        _ => timing.length(),
    }
}
