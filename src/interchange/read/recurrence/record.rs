//! Writes a recurrence set as the fields of a Sundial entry.

use chrono::NaiveDateTime;

use super::set::RecurrenceSet;
use crate::calendar::{InstanceSelector, Series, SeriesEnd};
use crate::interchange::read::wall_time::last_day_until;
use crate::syntax::{Record, Value, key};

impl RecurrenceSet {
    /// The fields `recurs`, `start` and `tz`. Returns `None` if the set has neither a rule nor a date.
    pub(crate) fn to_record(&self) -> Option<Record> {
        let first = self.series.first()?;
        let mut record = Record::EMPTY.with(key::RECURS, recurs_record(&self.series, first));
        if !self.is_all_day() {
            record.set(key::START, first.time());
            record.set(key::TZ, Value::zone(self.zone));
        }
        Some(record)
    }
}

fn recurs_record(series: &Series, first: NaiveDateTime) -> Record {
    let rule = series.pattern.as_ref().map(|(pattern, _)| pattern.rule());
    let mut recurs = rule.map_or(Record::EMPTY, |rule| rule.to_fields());
    recurs.set_some(key::DUE_AFTER, series.due_after);
    recurs.set(key::FROM, first.date());
    if let Some(rule) = rule {
        match series.end {
            SeriesEnd::Never => {}
            SeriesEnd::Count(count) => recurs.set(key::COUNT, count),
            SeriesEnd::Until(until) if rule.sets_times() => recurs.set(key::UNTIL, until),
            SeriesEnd::Until(until) => recurs.set(key::UNTIL, last_day_until(until, first.time())),
        }
    }
    for (name, selectors) in [(key::EXCEPT, series.except.clone()), (key::ALSO, also_list(series, first))] {
        if !selectors.is_empty() {
            recurs.set(name, Value::list(selectors));
        }
    }
    recurs
}

/// The RDATEs, each without its time of day if that is the series' own.
fn also_list(series: &Series, first: NaiveDateTime) -> Vec<InstanceSelector> {
    let mut selectors = Vec::new();
    for &rdate in &series.also {
        // `from` already gives the first date. It is listed only if `also` would otherwise be empty.
        if rdate == first && series.also.len() > 1 {
            continue;
        }
        selectors.push(if rdate.time() == first.time() {
            InstanceSelector::Date(rdate.date())
        } else {
            InstanceSelector::DateTime(rdate)
        });
    }
    selectors
}
