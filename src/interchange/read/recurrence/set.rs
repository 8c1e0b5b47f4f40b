//! The [`RecurrenceSet`] type, and finding the instance that a RECURRENCE-ID or an EXDATE refers to.

use std::mem;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, Timelike};

use crate::calendar::{InstanceSelector, Series};
use crate::interchange::export_conventions::SYNTHETIC_GAP;
use crate::time::{DateExt, IcalDateTime, Zone};

/// The instances of one series: those of its rule and its RDATEs, without its EXDATEs (RFC 5545, 3.8.5.3).
///
/// An instance is a wall time in `zone`, and an all-day instance is at midnight. For example, a weekly series
/// from `DTSTART;TZID=Europe/Berlin:20260302T090000` has the instance 2026-03-09 09:00, and that is what
/// [`Self::find_instance`] returns for `RECURRENCE-ID:20260309T080000Z`.
#[derive(Clone, Debug)]
pub(crate) struct RecurrenceSet {
    /// The RDATEs are its `also`, and the EXDATEs are its `except`.
    pub(crate) series: Series,
    /// The start's time of day, or `None` for an all-day series.
    pub(super) time: Option<NaiveTime>,
    /// `None` for an all-day or floating series.
    pub(crate) zone: Option<Zone>,
    /// Whether the series is timed but its UNTIL is a date. That day stays its last even if the instances
    /// move.
    pub(super) has_date_until: bool,
    /// Where the author probably lives. See [`date_meant_by`].
    pub(super) author_zone: Option<Zone>,
}

impl RecurrenceSet {
    pub(crate) fn is_all_day(&self) -> bool {
        self.time.is_none()
    }

    /// Whether the set is just one date, and so is no series at all.
    pub(crate) fn is_single_date(&self) -> bool {
        self.series.pattern.is_none() && self.series.also.len() == 1 && self.series.except.is_empty()
    }

    pub(crate) fn contains(&self, instance: NaiveDateTime) -> bool {
        self.series.selected(InstanceSelector::DateTime(instance)).next().is_some()
    }

    pub(crate) fn instances_on(&self, day: NaiveDate) -> impl Iterator<Item = NaiveDateTime> {
        self.series.selected(InstanceSelector::Date(day))
    }

    pub(crate) fn add_rdates(&mut self, rdates: Vec<NaiveDateTime>) {
        self.series.also.extend(rdates);
        self.normalize();
    }

    pub(crate) fn set_exdates(&mut self, exdates: Vec<InstanceSelector>) {
        self.series.except = exdates;
        self.normalize();
    }

    /// Rebuilds the series, because its constructor is what sorts its lists.
    fn normalize(&mut self) {
        let old = &mut self.series;
        let pattern = old.pattern.take().map(|(pattern, _)| pattern);
        let (exdates, rdates) = (mem::take(&mut old.except), mem::take(&mut old.also));
        self.series = Series::with_due_after(pattern, old.due_after, old.end, exdates, rdates);
        self.series.except.dedup();
    }

    /// Converts a value to the series' wall clock. A date gets the series' time of day, and a time in an
    /// all-day series is reduced to its date.
    pub(crate) fn to_wall(&self, value: IcalDateTime) -> NaiveDateTime {
        match (value, self.time) {
            (IcalDateTime::DateTime(..), Some(_)) => value.wall_in(self.zone),
            (IcalDateTime::Date(day), Some(time)) => day.and_time(time),
            (_, None) => value.wall().date().midnight(),
        }
    }

    /// Converts an instance to a value with the type and zone of the series' start.
    pub(crate) fn to_ical(&self, instance: NaiveDateTime) -> IcalDateTime {
        if self.is_all_day() {
            IcalDateTime::Date(instance.date())
        } else {
            IcalDateTime::DateTime(instance, self.zone)
        }
    }

    /// The instance that a RECURRENCE-ID or EXDATE refers to. A RECURRENCE-ID must have the value type of
    /// DTSTART (RFC 5545, 3.8.4.4), but many programs ignore that.
    pub(crate) fn find_instance(&self, id: IcalDateTime) -> Option<NaiveDateTime> {
        match id {
            IcalDateTime::Date(day) => self.instances_on(day).next(),
            IcalDateTime::DateTime(..) if self.is_all_day() => self.find_all_day_instance(id),
            IcalDateTime::DateTime(..) => self.find_timed_instance(id.wall_in(self.zone)),
        }
    }

    fn find_all_day_instance(&self, id: IcalDateTime) -> Option<NaiveDateTime> {
        if !id.zone().is_some_and(Zone::is_utc) {
            return self.instances_on(id.wall().date()).next();
        }
        let day = date_meant_by(id, self.author_zone);
        match self.instances_on(day).next() {
            // After noon in UTC, it may be the next day's midnight in an unknown zone further east.
            None if id.wall().hour() >= 12 => self.instances_on(day.plus_days(1)).next(),
            found => found,
        }
    }

    fn find_timed_instance(&self, wall: NaiveDateTime) -> Option<NaiveDateTime> {
        // A wall time that a clock change skips is the same instant as a later one (RFC 5545, 3.3.5).
        let is_same_instant = |&instance: &NaiveDateTime| {
            instance == wall || self.zone.is_some_and(|zone| zone.instant(instance) == zone.instant(wall))
        };
        if let Some(instance) = self.instances_on(wall.date()).find(is_same_instant) {
            return Some(instance);
        }
        // An export identifies the instance of a todo by a synthetic start, just before it is due.
        self.instances_on(wall.date()).find(|&instance| instance - wall == SYNTHETIC_GAP)
    }
}

/// The date that a time in UTC stands for in an all-day series. Outlook writes such a date as the author's
/// midnight, so `20260301T230000Z` from Berlin means 2 March.
pub(super) fn date_meant_by(utc_time: IcalDateTime, author_zone: Option<Zone>) -> NaiveDate {
    let authors_wall = utc_time.wall_in(author_zone);
    if authors_wall.time() == NaiveTime::MIN { authors_wall.date() } else { utc_time.wall().date() }
}
