//! The occurrences of the days that were looked at lately, so that most frames need no query.

use std::collections::BTreeMap;

use chrono::{NaiveDate, NaiveDateTime};

use crate::calendar::{Calendar, DeclarationIndex};
use crate::schedule::{Occurrence, QueryResult};
use crate::time::{DateRange, Zone};

const MOST_DAYS: usize = 200;
/// Whoever asks for one day will soon ask for its neighbours, and each query has to look at every series.
const NEIGHBOURS: i64 = 2;

/// An occurrence without its borrow: the index of its calendar, its entry there, and its instance.
type CachedOccurrence = (usize, DeclarationIndex, Option<NaiveDateTime>);

#[derive(Debug, Default)]
struct CachedDay {
    bookmarks: Vec<CachedOccurrence>,
    is_thinned: bool,
}

#[derive(Debug, Default)]
pub(super) struct DayCache {
    /// What the bookmarks point into.
    calendars: Vec<Calendar>,
    days: BTreeMap<NaiveDate, CachedDay>,
}

impl DayCache {
    /// A list for each of the days, and whether any was thinned out.
    pub(super) fn each_day<'a>(
        &mut self,
        calendars: &[&'a Calendar],
        days: DateRange,
        viewer: Zone,
        query: impl FnOnce(DateRange) -> QueryResult<'a>,
    ) -> (Vec<Vec<Occurrence<'a>>>, bool) {
        let is_current = self.calendars.len() == calendars.len()
            && self.calendars.iter().zip(calendars).all(|(own, other)| own.is_same_version(other));
        if !is_current || self.days.len() > MOST_DAYS {
            *self = Self { calendars: calendars.iter().copied().cloned().collect(), days: BTreeMap::new() };
        }
        let around = if days.iter().all(|day| self.days.contains_key(&day)) { 0 } else { NEIGHBOURS };
        let missing = days.widened(around, around).iter().filter(|day| !self.days.contains_key(day));
        if let Some(missing) = missing.map(DateRange::one).reduce(DateRange::spanning) {
            self.remember(calendars, missing, &query(missing));
        }
        let known = || days.iter().filter_map(|day| self.days.get(&day));
        let occurrence = |&(calendar, place, instance): &CachedOccurrence| {
            Some(Occurrence::new(calendars[calendar].item(place)?, instance, viewer))
        };
        let lists = known().map(|day| day.bookmarks.iter().filter_map(occurrence).collect());
        (lists.collect(), known().any(|day| day.is_thinned))
    }

    fn remember(&mut self, calendars: &[&Calendar], days: DateRange, listing: &QueryResult<'_>) {
        let is_thinned = listing.is_thinned;
        let bookmark = |Occurrence { item, instance, .. }: Occurrence<'_>| {
            Some((calendars.iter().position(|&own| std::ptr::eq(own, item.calendar))?, item.place, instance))
        };
        self.days.extend(days.iter().map(|day| (day, CachedDay { bookmarks: Vec::new(), is_thinned })));
        for (day, occurrences) in listing.by_day(days) {
            let bookmarks = occurrences.into_iter().filter_map(bookmark).collect();
            self.days.insert(day, CachedDay { bookmarks, is_thinned });
        }
    }
}
