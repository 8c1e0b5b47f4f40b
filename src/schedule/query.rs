use chrono::{NaiveDate, Timelike};

use super::Occurrence;
use crate::calendar::rule::Frequency;
use crate::calendar::{Calendar, EntryRef, Series};
use crate::time::{DateRange, Zone, time_of_day};

const OCCURRENCE_LIMIT: usize = 1_000_000;
/// Clocks around the world differ by up to 26 hours.
const ZONE_MARGIN: i64 = 2;

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("those days hold more than the limit of 1,000,000 occurrences in one query; ask for fewer days")]
pub(crate) struct TooManyOccurrences;

/// What to do about a series with a flood of occurrences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FloodPolicy {
    /// List everything, up to the limit of a query.
    Refuse,
    /// List only the first of each day, so that a screen stays quick.
    Thin,
}

impl FloodPolicy {
    const THIN_PER_DAY: usize = 100;
    const THIN_LEAD_IN_DAYS: i64 = 400;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Query {
    pub(crate) days: DateRange,
    pub(crate) viewer: Zone,
    pub(crate) flood_policy: FloodPolicy,
}

#[derive(Debug, Default)]
pub(crate) struct QueryResult<'a> {
    /// In time order, all-day ones first on each day. Cancelled and done ones are included.
    pub(crate) occurrences: Vec<Occurrence<'a>>,
    pub(crate) is_thinned: bool,
}

impl<'a> QueryResult<'a> {
    /// The days that have something, each with all that touches it.
    pub(crate) fn by_day(&self, days: DateRange) -> impl Iterator<Item = (NaiveDate, Vec<Occurrence<'a>>)> {
        let (mut waiting, mut current) = (self.occurrences.iter().peekable(), Vec::<Occurrence<'a>>::new());
        let mut next = Some(days.first);
        std::iter::from_fn(move || {
            let mut day = next?;
            current.retain(|occurrence| occurrence.when.days().is_some_and(|own| own.last >= day));
            if current.is_empty() {
                day = day.max(waiting.peek()?.when.first_day()?);
            }
            current.extend(std::iter::from_fn(|| {
                waiting.next_if(|occurrence| occurrence.when.first_day() <= Some(day))
            }));
            next = day.succ_opt();
            let mut shown = current.clone();
            shown.sort_by_cached_key(|occurrence| occurrence.when.order_on(day));
            (day <= days.last).then_some((day, shown))
        })
    }
}

impl Query {
    /// Everything that overlaps the days.
    pub(crate) fn run<'a>(
        &self,
        calendars: impl IntoIterator<Item = &'a Calendar>,
    ) -> Result<QueryResult<'a>, TooManyOccurrences> {
        let around = self.days.widened(ZONE_MARGIN, ZONE_MARGIN);
        self.run_on(calendars.into_iter().flat_map(|calendar| calendar.entries_around(around)))
    }

    pub(crate) fn run_on<'a>(
        &self,
        items: impl IntoIterator<Item = EntryRef<'a>>,
    ) -> Result<QueryResult<'a>, TooManyOccurrences> {
        let mut listing = QueryResult::default();
        for item in items {
            match &item.entry().series {
                Some(series) => self.add_series(item, series, &mut listing)?,
                None => self.add(Occurrence::new(item, None, self.viewer), &mut listing)?,
            }
        }
        listing.occurrences.sort_by_cached_key(|occurrence| occurrence.when.order());
        Ok(listing)
    }

    fn add<'a>(
        &self,
        occurrence: Occurrence<'a>,
        listing: &mut QueryResult<'a>,
    ) -> Result<(), TooManyOccurrences> {
        if occurrence.when.days().is_some_and(|days| days.overlaps(self.days)) {
            listing.occurrences.push(occurrence);
        }
        if listing.occurrences.len() > OCCURRENCE_LIMIT { Err(TooManyOccurrences) } else { Ok(()) }
    }

    fn add_series<'a>(
        &self,
        item: EntryRef<'a>,
        series: &Series,
        listing: &mut QueryResult<'a>,
    ) -> Result<(), TooManyOccurrences> {
        let is_thin = self.flood_policy == FloodPolicy::Thin;
        let margin = if item.timing.zone.is_none_or(|zone| zone == self.viewer) { 0 } else { ZONE_MARGIN };
        let mut lead_in = item.timing.days_after_start();
        let is_frequent =
            series.pattern.as_ref().is_some_and(|(own, _)| own.rule().frequency <= Frequency::Daily);
        if is_thin && is_frequent && lead_in > FloodPolicy::THIN_LEAD_IN_DAYS {
            (listing.is_thinned, lead_in) = (true, FloodPolicy::THIN_LEAD_IN_DAYS);
        }
        // Long occurrences pile up, so fewer of them may start on each day.
        let per_day = (FloodPolicy::THIN_PER_DAY / usize::try_from(lead_in).unwrap_or(1).max(1)).max(1);
        let zone = item.timing.zone.unwrap_or(self.viewer);
        for (day, times) in series.days(self.days.widened(lead_in + margin, margin)) {
            let shown = if is_thin { times.len().min(per_day) } else { times.len() };
            listing.is_thinned |= shown < times.len();
            for instance in times[..shown].iter().map(|&time| day.and_time(time_of_day(time))) {
                // In a gap, 02:30 becomes 03:30, which an hourly series has already.
                let is_doubled = times.len() > 1 && {
                    let shown_as = zone.wall(zone.instant(instance));
                    shown_as != instance && times.binary_search(&shown_as.num_seconds_from_midnight()).is_ok()
                };
                if !is_doubled && item.modified_instance(instance).is_none() {
                    self.add(Occurrence::new(item, Some(instance), self.viewer), listing)?;
                }
            }
        }
        for exception in item.modified_instances_around(self.days.widened(ZONE_MARGIN, ZONE_MARGIN)) {
            self.add(Occurrence::new(item, Some(exception.instance), self.viewer), listing)?;
        }
        Ok(())
    }
}
