//! One entry of an object, apart from any file.

use std::collections::BTreeMap;

use crate::calendar::{
    Entry, EntryKind, EntryRef, Extent, InstanceSelector, Segment, Series, check_standalone_entry,
    merge_override, occurrence_base,
};
use crate::diagnostic::Diagnostic;
use crate::syntax::{Record, Value, compose, compose_override, key};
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
        let entry = check_standalone_entry(kind, fields.clone())?;
        Ok(Self { segment, fields, overrides, entry })
    }

    pub(crate) fn of_declared(entry_ref: EntryRef<'_>, segment: Segment) -> Self {
        let overrides =
            entry_ref.overrides().map(|(_, declared)| (declared.selector, declared.patch.clone()));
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

    /// One side's override may not fit the other's entry, as a length in hours does not fit an all-day event.
    pub(crate) fn first_invalid_override(&self) -> Option<(InstanceSelector, Diagnostic)> {
        let (series, kind) = (self.entry.series.as_ref()?, self.entry.kind);
        let mut occurrences = BTreeMap::new();
        for (selector, patch) in &self.overrides {
            let Some(instance) = series.selected(*selector).next() else { continue };
            let fields = occurrences
                .entry(instance)
                .or_insert_with(|| occurrence_base(&self.fields, &self.entry, instance));
            merge_override(kind, fields, patch.clone());
            if let Err(problem) =
                check_standalone_entry(kind, fields.clone().with(key::TITLE, Value::text("")))
            {
                return Some((*selector, problem));
            }
        }
        None
    }

    /// The entry and its overrides as Sundial text. A series needs a `name` if it has overrides.
    pub(crate) fn into_declarations(mut self, name: Option<&str>) -> String {
        self.fields.set_some(key::NAME, name.map(|name| Value::Name(name.into())));
        let mut text = compose(self.entry.kind.keyword(), self.fields) + "\n";
        for (selector, patch) in self.overrides.iter().filter(|(_, patch)| !patch.is_empty()) {
            text.extend([&compose_override(name.unwrap_or_default(), *selector, patch), "\n"]);
        }
        text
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
        Some(exact_length(&check_standalone_entry(EntryKind::Event, fields).ok()?))
    }

    /// The series as if it had no `except`.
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
        (Extent::Until(end), Some(start)) => timing.zone.unwrap_or(Zone::UTC).duration_between(start, end),
        _ => timing.length(),
    }
}
