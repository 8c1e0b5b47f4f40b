//! Finds the IANA zone that has the same offsets as a VTIMEZONE. Enter at [`best_match`].

use std::iter;

use chrono::{Datelike, NaiveDate};

use super::vtimezone::{OffsetChange, ZoneDefinition};
use crate::time::{DateExt, LAST_DAY, SECONDS_PER_DAY, UnixTime, Zone};

/// Comparing this many years tells apart zones that agree in the first one.
const YEARS_COMPARED: i32 = 12;

/// How far apart the clock changes of a definition and of an IANA zone may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum MatchTolerance {
    Exact,
    /// This allows for programs that write an onset on the wrong clock, such as UTC.
    HalfADay,
}

impl MatchTolerance {
    fn seconds(self) -> i64 {
        match self {
            Self::Exact => 0,
            Self::HalfADay => SECONDS_PER_DAY / 2,
        }
    }
}

/// The candidate that agrees with the definition throughout `year`, and for the longest time after it. Among
/// equally good candidates, the first wins.
pub(super) fn best_match(
    definition: &ZoneDefinition,
    year: i32,
    tolerance: MatchTolerance,
    candidates: impl Iterator<Item = Zone>,
) -> Option<Zone> {
    let comparison = ZoneComparison::new(definition, year, tolerance);
    let mut best = None;
    for zone in candidates {
        let agreement_end = comparison.end_of_agreement(zone);
        if best.is_none_or(|(_, best_end)| agreement_end > best_end) {
            best = Some((zone, agreement_end));
        }
    }
    let (zone, agreement_end) = best?;
    let agrees_all_year = agreement_end == comparison.end || agreement_end.utc().year() > year;
    agrees_all_year.then_some(zone)
}

/// A definition that has been expanded once for the compared years, to be held against many zones.
struct ZoneComparison<'a> {
    definition: &'a ZoneDefinition,
    changes: Vec<OffsetChange>,
    start: UnixTime,
    end: UnixTime,
    tolerance: MatchTolerance,
}

impl<'a> ZoneComparison<'a> {
    fn new(definition: &'a ZoneDefinition, first_year: i32, tolerance: MatchTolerance) -> Self {
        let last_day = new_years_day(first_year + YEARS_COMPARED);
        Self {
            definition,
            // The two extra years supply the offset that is in force at the start.
            changes: definition.changes_until(last_day, i64::from(YEARS_COMPARED) + 2),
            start: UnixTime::from_utc(new_years_day(first_year).midnight()),
            end: UnixTime::from_utc(last_day.midnight()),
            tolerance,
        }
    }

    /// When the zone first differs from the definition, or `self.end` if it never does. Offsets are constant
    /// between changes, so it is enough to compare them at the start and after each change of either side.
    fn end_of_agreement(&self, zone: Zone) -> UnixTime {
        let differs_after = |change: &UnixTime| {
            let instant = change.plus(self.tolerance.seconds());
            zone.zoned(instant).offset != self.definition.offset_at(instant, &self.changes)
        };
        let defined_changes = self.changes.iter().map(|change| change.at).filter(|&at| at > self.start);
        let at_defined_change = iter::once(self.start).chain(defined_changes).find(differs_after);

        // The first transition is the one that is already in force at the start.
        let iana_changes = zone.transitions_from(self.start).skip(1).map(|transition| transition.at);
        let search_end = at_defined_change.unwrap_or(self.end);
        let at_iana_change = iana_changes.take_while(|&at| at < search_end).find(differs_after);
        at_iana_change.unwrap_or(search_end)
    }
}

/// 1 January of the year, or the last supported day if that is earlier.
fn new_years_day(year: i32) -> NaiveDate {
    NaiveDate::from_yo_opt(year, 1).map_or(LAST_DAY, |day| day.min(LAST_DAY))
}
