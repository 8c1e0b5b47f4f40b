//! Evaluates a VTIMEZONE (RFC 5545, 3.6.5). Enter at [`ZoneDefinition::instant`].
//!
//! A VTIMEZONE is a list of *observances*, its STANDARD and DAYLIGHT components. Each has an offset from UTC,
//! and *onsets*: the times at which that offset takes effect. This one puts the clocks forward every March:
//!
//! ```text
//! BEGIN:DAYLIGHT
//! DTSTART:19810329T020000
//! RRULE:FREQ=YEARLY;BYMONTH=3;BYDAY=-1SU
//! TZOFFSETFROM:+0100
//! TZOFFSETTO:+0200
//! END:DAYLIGHT
//! ```
//!
//! The offset at any instant is that of the observance with the latest onset before it. All offsets here are
//! seconds east of UTC.

use chrono::{Datelike, NaiveDate, NaiveDateTime};
use rustc_hash::FxHashMap;

use crate::calendar::rule::{Frequency, Pattern, Rule, RuleEnd};
use crate::interchange::ical::Component;
use crate::interchange::read::values::{parse_date_time, parse_utc_offset};
use crate::interchange::read::wall_time::add_seconds;
use crate::time::{
    DateExt, DateRange, FIRST_DAY, IcalDateTime, LAST_DAY, SECONDS_PER_DAY, UnixTime, time_of_day,
};

// These limits bound the work that a made-up file can cause. No real zone comes near them.
const MAX_OBSERVANCES: usize = 1000;
const MAX_RULE_COUNT: u64 = 10_000;
const MAX_ONSETS_PER_EXPANSION: usize = 64;

/// A parsed VTIMEZONE.
pub(super) struct ZoneDefinition {
    observances: Vec<Observance>,
    /// The offset before the earliest onset.
    initial_offset: i32,
    /// Caches [`Self::changes_around_year_of`].
    changes_by_year: FxHashMap<i32, Vec<OffsetChange>>,
}

/// An onset as an instant, with the offset that holds from then on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct OffsetChange {
    pub(super) at: UnixTime,
    offset: i32,
}

/// A STANDARD or DAYLIGHT component. Its onsets are wall times at `offset_from`.
struct Observance {
    offset_from: i32,
    offset_to: i32,
    /// DTSTART, followed by the RDATEs.
    listed_onsets: Vec<NaiveDateTime>,
    rule: Option<OnsetRule>,
}

/// The yearly RRULE of an observance.
struct OnsetRule {
    pattern: Pattern,
    /// The rule has no onset after this day.
    last_day: NaiveDate,
}

impl ZoneDefinition {
    /// Returns `None` if there is no usable observance.
    pub(super) fn read(vtimezone: &Component<'_>) -> Option<Self> {
        let observances: Vec<Observance> =
            vtimezone.children.iter().take(MAX_OBSERVANCES).filter_map(Observance::read).collect();
        let earliest = observances.iter().min_by_key(|observance| observance.listed_onsets.first())?;
        Some(Self {
            initial_offset: earliest.offset_from,
            observances,
            changes_by_year: FxHashMap::default(),
        })
    }

    /// The instant that a wall time in this zone stands for. A time that a clock change skips or repeats
    /// takes the offset from before the change (RFC 5545, 3.3.5), as it does in an IANA zone.
    pub(super) fn instant(&mut self, wall: NaiveDateTime) -> UnixTime {
        if !self.changes_by_year.contains_key(&wall.year()) {
            self.changes_by_year.insert(wall.year(), self.changes_around_year_of(wall.date()));
        }
        let changes = self.changes_by_year.get(&wall.year()).map_or(&[][..], Vec::as_slice);

        // No offset is as large as a day, so these two lie on either side of any change near the wall time.
        let roughly = UnixTime::from_utc(wall);
        let offset_before = self.offset_at(roughly.plus(-SECONDS_PER_DAY), changes);
        let offset_after = self.offset_at(roughly.plus(SECONDS_PER_DAY), changes);
        let is_in_force = |offset| self.offset_at(instant_at_offset(wall, offset), changes) == offset;
        if !is_in_force(offset_before) && is_in_force(offset_after) {
            instant_at_offset(wall, offset_after)
        } else {
            instant_at_offset(wall, offset_before)
        }
    }

    /// Whether the definition claims to be right at this time. A copy of an IANA zone may be truncated at
    /// either end (RFC 7808, 3.9).
    pub(super) fn covers(&self, wall: NaiveDateTime) -> bool {
        let has_begun = self.listed_onsets().any(|onset| onset <= wall);
        let has_one_offset = self.observances.windows(2).all(|pair| pair[0].offset_to == pair[1].offset_to);
        let has_later_onset = self.observances.iter().any(|observance| wall <= observance.onset_bound());
        has_begun && (has_one_offset || has_later_onset)
    }

    /// The offset at the instant. `changes` must be sorted, and include the last change before it.
    pub(super) fn offset_at(&self, instant: UnixTime, changes: &[OffsetChange]) -> i32 {
        let passed = changes.partition_point(|change| change.at <= instant);
        changes[..passed].last().map_or(self.initial_offset, |change| change.offset)
    }

    /// The sorted changes up to `last_day`. They reach back at least `years_back` years.
    pub(super) fn changes_until(&self, last_day: NaiveDate, years_back: i64) -> Vec<OffsetChange> {
        let range_start = last_day.plus_months(-12 * years_back).midnight();
        let last_onset_before_range = self.listed_onsets().filter(|&onset| onset <= range_start).max();
        let mut changes = Vec::new();
        for observance in &self.observances {
            // A zone's full history is long, so observances that cannot affect the range are not expanded.
            let is_superseded = last_onset_before_range.is_some_and(|onset| observance.onset_bound() < onset);
            if !is_superseded {
                let onsets = observance.onsets_until(last_day, years_back);
                changes.extend(onsets.map(|onset| observance.change_at(onset)));
            }
        }
        changes.sort_unstable();
        changes
    }

    /// The changes in the day's year and a few days on either side, preceded by the last change before those.
    fn changes_around_year_of(&self, day: NaiveDate) -> Vec<OffsetChange> {
        const YEARS_BACK: i64 = 3;
        let new_year = day.with_ordinal(1).unwrap_or(day);
        let (first_day, last_day) = (new_year.plus_days(-3), new_year.plus_days(370));
        let mut changes = self.changes_until(last_day, YEARS_BACK);
        let earlier_count = changes.partition_point(|change| change.at.utc().date() < first_day);
        changes.split_off(earlier_count.saturating_sub(1))
    }

    fn listed_onsets(&self) -> impl Iterator<Item = NaiveDateTime> {
        self.observances.iter().flat_map(|observance| observance.listed_onsets.iter().copied())
    }
}

impl Observance {
    /// Returns `None` without a valid TZOFFSETTO. Anything else that is missing or invalid has a default.
    fn read(component: &Component<'_>) -> Option<Self> {
        let offset_to = parse_utc_offset(&component.get("TZOFFSETTO")?.value)?;
        let offset_from =
            component.get("TZOFFSETFROM").and_then(|from| parse_utc_offset(&from.value)).unwrap_or(offset_to);
        let start = match component.get("DTSTART").and_then(|start| parse_date_time(&start.value)) {
            Some(start) => wall_at_offset(start, offset_from),
            None => FIRST_DAY.midnight(),
        };
        let mut listed_onsets = vec![start];
        for rdate in component.all("RDATE") {
            let onsets = rdate.value.split(',').filter_map(parse_date_time);
            listed_onsets.extend(onsets.map(|onset| wall_at_offset(onset, offset_from)));
        }
        let rule =
            component.get("RRULE").and_then(|rrule| OnsetRule::parse(&rrule.value, start, offset_from));
        Some(Self { offset_from, offset_to, listed_onsets, rule })
    }

    /// The observance has no onset after this time.
    fn onset_bound(&self) -> NaiveDateTime {
        let rule_bound = self.rule.as_ref().map(|rule| rule.last_day.midnight());
        self.listed_onsets.iter().copied().chain(rule_bound).max().unwrap_or_default()
    }

    /// The listed onsets up to `last_day`, and those of the rule's last `years_back` years up to then.
    fn onsets_until(&self, last_day: NaiveDate, years_back: i64) -> impl Iterator<Item = NaiveDateTime> {
        let listed = self.listed_onsets.iter().copied().filter(move |onset| onset.date() <= last_day);
        listed.chain(self.rule.iter().flat_map(move |rule| rule.onsets_until(last_day, years_back)))
    }

    fn change_at(&self, onset: NaiveDateTime) -> OffsetChange {
        OffsetChange { at: instant_at_offset(onset, self.offset_from), offset: self.offset_to }
    }
}

impl OnsetRule {
    /// Returns `None` unless the rule is valid and yearly.
    fn parse(text: &str, start: NaiveDateTime, offset_from: i32) -> Option<Self> {
        let (rule, end) = Rule::parse(text).ok()?;
        if rule.frequency != Frequency::Yearly {
            return None;
        }
        let end_day = match end {
            RuleEnd::Never => LAST_DAY,
            // With one onset a year, this is half a year after the last one.
            RuleEnd::Count(count) => {
                start.date().plus_months(count.min(MAX_RULE_COUNT).cast_signed() * 12 - 6)
            }
            RuleEnd::Until(until) => wall_at_offset(until, offset_from).date(),
        };
        // The extra day keeps the last onset if UNTIL was written on the wrong clock.
        Some(Self { pattern: Pattern::new(rule, start), last_day: end_day.plus_days(1) })
    }

    fn onsets_until(&self, last_day: NaiveDate, years_back: i64) -> impl Iterator<Item = NaiveDateTime> {
        let last_day = last_day.min(self.last_day);
        let range = DateRange::new(last_day.plus_months(-12 * years_back), last_day);
        let days = self.pattern.days(range).take(MAX_ONSETS_PER_EXPANSION);
        days.filter_map(|(day, times)| Some(day.and_time(time_of_day(*times.first()?))))
    }
}

/// The instant at which a clock with this offset shows the wall time.
pub(super) fn instant_at_offset(wall: NaiveDateTime, offset: i32) -> UnixTime {
    UnixTime::from_utc(wall).plus(-i64::from(offset))
}

/// What a clock with this offset shows at `value`. A date or a floating time is already on that clock.
fn wall_at_offset(value: IcalDateTime, offset: i32) -> NaiveDateTime {
    match value.zone() {
        Some(_) => add_seconds(value.in_utc().wall(), offset.into()),
        None => value.wall(),
    }
}
