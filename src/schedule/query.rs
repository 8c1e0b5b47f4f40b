//! Listing the occurrences in a range of days. Enter at [`Query::run`].

use std::iter::Peekable;
use std::slice;

use chrono::{NaiveDate, NaiveDateTime, Timelike};

use super::Occurrence;
use crate::calendar::rule::Frequency;
use crate::calendar::{Calendar, EntryRef, Series};
use crate::time::{DateRange, Zone, time_of_day};

const MAX_OCCURRENCES: usize = 1_000_000;
/// How far an entry's own date can be from the viewer's. Clocks around the world differ by up to 26 hours.
pub(super) const ZONE_MARGIN_DAYS: i64 = 2;

/// When thinning, about this many occurrences of one series are listed on a day.
const THINNED_PER_DAY: usize = 100;
/// When thinning a series that recurs at least daily, occurrences that began earlier than this are left out.
const THINNED_LOOKBACK_DAYS: i64 = 400;

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("those days hold more than the limit of 1,000,000 occurrences in one query; ask for fewer days")]
pub(crate) struct TooManyOccurrences;

/// What to do about a series with very many occurrences, such as one that recurs every second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OverflowPolicy {
    /// List every occurrence, and fail with [`TooManyOccurrences`] beyond the limit.
    Refuse,
    /// *Thin* the series: list only its first occurrences on each day, so that the screen stays responsive.
    Thin,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Query {
    /// In the viewer's zone.
    pub(crate) days: DateRange,
    pub(crate) viewer: Zone,
    pub(crate) overflow_policy: OverflowPolicy,
}

#[derive(Debug, Default)]
pub(crate) struct QueryResult<'a> {
    /// In time order, with all-day ones first on each day. Cancelled and done ones are included.
    pub(crate) occurrences: Vec<Occurrence<'a>>,
    /// Whether [`OverflowPolicy::Thin`] left something out.
    pub(crate) is_thinned: bool,
}

impl Query {
    /// Every occurrence in the calendars that overlaps the days.
    pub(crate) fn run<'a>(
        &self,
        calendars: impl IntoIterator<Item = &'a Calendar>,
    ) -> Result<QueryResult<'a>, TooManyOccurrences> {
        let days = self.days_in_any_zone();
        let versions = calendars.into_iter().flat_map(Calendar::with_rivals);
        self.run_on(versions.flat_map(|calendar| calendar.entries_around(days)))
    }

    /// Every occurrence of these entries that overlaps the days.
    pub(super) fn run_on<'a>(
        &self,
        entries: impl IntoIterator<Item = EntryRef<'a>>,
    ) -> Result<QueryResult<'a>, TooManyOccurrences> {
        let mut result = QueryResult::default();
        for entry_ref in entries {
            match &entry_ref.entry().series {
                Some(series) => {
                    self.add_unmodified_instances(entry_ref, series, &mut result)?;
                    self.add_modified_instances(entry_ref, &mut result)?;
                }
                None => {
                    self.add_if_overlapping(Occurrence::new(entry_ref, None, self.viewer), &mut result)?
                }
            }
        }
        result.occurrences.sort_by_cached_key(|occurrence| occurrence.time.order());
        Ok(result)
    }

    fn days_in_any_zone(&self) -> DateRange {
        self.days.widened(ZONE_MARGIN_DAYS, ZONE_MARGIN_DAYS)
    }

    fn add_if_overlapping<'a>(
        &self,
        occurrence: Occurrence<'a>,
        result: &mut QueryResult<'a>,
    ) -> Result<(), TooManyOccurrences> {
        if occurrence.time.days().is_some_and(|days| days.overlaps(self.days)) && !occurrence.is_repeat() {
            result.occurrences.push(occurrence);
        }
        if result.occurrences.len() > MAX_OCCURRENCES { Err(TooManyOccurrences) } else { Ok(()) }
    }

    fn add_unmodified_instances<'a>(
        &self,
        entry_ref: EntryRef<'a>,
        series: &Series,
        result: &mut QueryResult<'a>,
    ) -> Result<(), TooManyOccurrences> {
        // An occurrence that starts this many days before the range may still reach into it.
        let mut lookback_days = entry_ref.timing.days_after_start();
        let mut max_per_day = usize::MAX;
        if self.overflow_policy == OverflowPolicy::Thin {
            if lookback_days > THINNED_LOOKBACK_DAYS && recurs_at_least_daily(series) {
                lookback_days = THINNED_LOOKBACK_DAYS;
                result.is_thinned = true;
            }
            // Occurrences that last for days overlap each other, so fewer of them may start on each day.
            let overlapping_days = usize::try_from(lookback_days).unwrap_or(1).max(1);
            max_per_day = (THINNED_PER_DAY / overlapping_days).max(1);
        }

        let zone = entry_ref.timing.zone.unwrap_or(self.viewer);
        let margin = if zone == self.viewer { 0 } else { ZONE_MARGIN_DAYS };
        for (day, times) in series.days(self.days.widened(lookback_days + margin, margin)) {
            result.is_thinned |= times.len() > max_per_day;
            for &time in times.iter().take(max_per_day) {
                let instance = day.and_time(time_of_day(time));
                if !is_duplicate_from_gap(instance, &times, zone)
                    && entry_ref.modified_instance(instance).is_none()
                {
                    self.add_if_overlapping(Occurrence::new(entry_ref, Some(instance), self.viewer), result)?;
                }
            }
        }
        Ok(())
    }

    /// An override can move an instance into the range from anywhere, so these are found by their new dates.
    fn add_modified_instances<'a>(
        &self,
        entry_ref: EntryRef<'a>,
        result: &mut QueryResult<'a>,
    ) -> Result<(), TooManyOccurrences> {
        for modified in entry_ref.modified_instances_around(self.days_in_any_zone()) {
            self.add_if_overlapping(
                Occurrence::new(entry_ref, Some(modified.instance), self.viewer),
                result,
            )?;
        }
        Ok(())
    }
}

fn recurs_at_least_daily(series: &Series) -> bool {
    series.pattern.as_ref().is_some_and(|(pattern, _)| pattern.rule().frequency <= Frequency::Daily)
}

/// Whether the instance is in a daylight-saving gap and lands on another of the day's `times`, which are seconds
/// since midnight. When 02:30 becomes 03:30, an hourly series has that instance already, and a duplicate counts
/// only once (RFC 5545, 3.8.5.3).
fn is_duplicate_from_gap(instance: NaiveDateTime, times: &[u32], zone: Zone) -> bool {
    if times.len() <= 1 {
        return false;
    }
    let actual = zone.wall(zone.instant(instance));
    actual != instance && times.binary_search(&actual.num_seconds_from_midnight()).is_ok()
}

impl<'a> QueryResult<'a> {
    /// Each day in the range that has occurrences, with those occurrences. A long one appears on each of its days.
    pub(crate) fn by_day(&self, days: DateRange) -> impl Iterator<Item = (NaiveDate, Vec<Occurrence<'a>>)> {
        OccurrencesByDay {
            upcoming: self.occurrences.iter().peekable(),
            ongoing: Vec::new(),
            next_day: Some(days.first),
            last_day: days.last,
        }
    }
}

/// The iterator behind [`QueryResult::by_day`]. It passes over the sorted occurrences once.
struct OccurrencesByDay<'r, 'a> {
    /// The occurrences whose first day has not been reached.
    upcoming: Peekable<slice::Iter<'r, Occurrence<'a>>>,
    /// The occurrences of the previous day, some of which may continue.
    ongoing: Vec<Occurrence<'a>>,
    next_day: Option<NaiveDate>,
    last_day: NaiveDate,
}

impl<'a> Iterator for OccurrencesByDay<'_, 'a> {
    type Item = (NaiveDate, Vec<Occurrence<'a>>);

    fn next(&mut self) -> Option<Self::Item> {
        let mut day = self.next_day?;
        self.ongoing.retain(|occurrence| occurrence.time.days().is_some_and(|days| days.last >= day));
        if self.ongoing.is_empty() {
            // Skip the empty days.
            day = day.max(self.upcoming.peek()?.time.first_day()?);
        }
        if day > self.last_day {
            return None;
        }
        while let Some(&occurrence) =
            self.upcoming.next_if(|occurrence| occurrence.time.first_day() <= Some(day))
        {
            self.ongoing.push(occurrence);
        }
        self.next_day = day.succ_opt();
        let mut occurrences = self.ongoing.clone();
        occurrences.sort_by_cached_key(|occurrence| occurrence.time.order_on(day));
        Some((day, occurrences))
    }
}
