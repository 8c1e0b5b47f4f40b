//! Caches the occurrences of the days that were shown recently, so that most frames need no query.
//!
//! The entry point is [`DayCache::day_lists`]. The cache notices by itself when a calendar has changed, and
//! holds its lists unfiltered, so nobody has to invalidate it.

use std::collections::BTreeMap;

use chrono::{NaiveDate, NaiveDateTime};

use crate::calendar::{Calendar, DeclarationIndex};
use crate::schedule::{Occurrence, QueryResult};
use crate::time::{DateRange, Zone};

/// The cache starts afresh when it holds more days than this.
const MAX_DAYS: usize = 200;
/// A query also fetches this many days on each side. They are likely to be needed next, and cost little,
/// because any query has to examine every series.
const PREFETCH_DAYS: i64 = 2;

/// What is needed to rebuild an [`Occurrence`], which cannot be stored because it borrows its calendar.
#[derive(Debug)]
struct CachedOccurrence {
    /// An index into [`DayCache::calendars`].
    calendar: usize,
    rival_number: usize,
    declaration: DeclarationIndex,
    instance: Option<NaiveDateTime>,
}

impl CachedOccurrence {
    fn new(occurrence: &Occurrence<'_>, calendars: &[&Calendar]) -> Option<Self> {
        let version = occurrence.entry_ref.calendar;
        let calendar =
            calendars.iter().position(|open| open.with_rivals().any(|each| std::ptr::eq(each, version)))?;
        Some(Self {
            calendar,
            rival_number: version.rival_number(),
            declaration: occurrence.entry_ref.index,
            instance: occurrence.instance,
        })
    }

    fn resolve<'a>(&self, calendars: &[&'a Calendar], viewer: Zone) -> Option<Occurrence<'a>> {
        let version = calendars[self.calendar].with_rivals().nth(self.rival_number)?;
        let entry = version.entry_by_index(self.declaration)?;
        Some(Occurrence::new(entry, self.instance, viewer))
    }
}

#[derive(Debug)]
struct CachedDay {
    occurrences: Vec<CachedOccurrence>,
    is_thinned: bool,
}

pub(super) struct DayLists<'a> {
    /// One list for each day that was asked for.
    pub(super) lists: Vec<Vec<Occurrence<'a>>>,
    /// Whether any list may omit occurrences, because there were too many.
    pub(super) is_thinned: bool,
}

#[derive(Debug, Default)]
pub(super) struct DayCache {
    /// The versions of the calendars that the cached days came from.
    calendars: Vec<Calendar>,
    days: BTreeMap<NaiveDate, CachedDay>,
}

impl DayCache {
    /// Returns the occurrences of each day. It calls `query` only if some day is not cached.
    pub(super) fn day_lists<'a>(
        &mut self,
        calendars: &[&'a Calendar],
        days: DateRange,
        viewer: Zone,
        query: impl FnOnce(DateRange) -> QueryResult<'a>,
    ) -> DayLists<'a> {
        if !self.is_valid_for(calendars) || self.days.len() > MAX_DAYS {
            *self = Self { calendars: calendars.iter().copied().cloned().collect(), days: BTreeMap::new() };
        }
        if let Some(missing) = self.range_to_query(days) {
            self.store(calendars, missing, &query(missing));
        }
        let mut result = DayLists { lists: Vec::new(), is_thinned: false };
        for day in days.iter().filter_map(|day| self.days.get(&day)) {
            let list = day.occurrences.iter().filter_map(|cached| cached.resolve(calendars, viewer));
            result.lists.push(list.collect());
            result.is_thinned |= day.is_thinned;
        }
        result
    }

    fn is_valid_for(&self, calendars: &[&Calendar]) -> bool {
        self.calendars.len() == calendars.len()
            && self.calendars.iter().zip(calendars).all(|(cached, current)| cached.is_same_version(current))
    }

    /// The shortest range that covers what is missing of `days` and their neighbours, or `None` if all of
    /// `days` are cached.
    fn range_to_query(&self, days: DateRange) -> Option<DateRange> {
        if days.iter().all(|day| self.days.contains_key(&day)) {
            return None;
        }
        let wanted = days.widened(PREFETCH_DAYS, PREFETCH_DAYS);
        let missing = wanted.iter().filter(|day| !self.days.contains_key(day));
        missing.map(DateRange::one).reduce(DateRange::spanning)
    }

    fn store(&mut self, calendars: &[&Calendar], days: DateRange, result: &QueryResult<'_>) {
        let is_thinned = result.is_thinned;
        // `by_day` skips empty days, which must be cached too.
        for day in days.iter() {
            self.days.insert(day, CachedDay { occurrences: Vec::new(), is_thinned });
        }
        for (day, list) in result.by_day(days) {
            let cached = list.iter().filter_map(|occurrence| CachedOccurrence::new(occurrence, calendars));
            self.days.insert(day, CachedDay { occurrences: cached.collect(), is_thinned });
        }
    }
}
