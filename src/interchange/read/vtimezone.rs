//! Evaluating a VTIMEZONE, and finding the real zone that keeps the same time.

use chrono::{Datelike, NaiveDate, NaiveDateTime};
use rustc_hash::FxHashMap;

use super::values::parse_date_time;
use crate::calendar::rule::{Frequency, Pattern, Rule, RuleEnd};
use crate::interchange::ical::Component;
use crate::time::{
    DateExt, DateRange, FIRST_DAY, IcalDateTime, LAST_DAY, SECONDS_PER_DAY, UnixTime, Zone, time_of_day,
};

/// A definition is compared with real zones over so many years, to tell apart those that agree at first.
const YEARS_COMPARED: i32 = 12;

/// How closely a real zone must follow a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Likeness {
    Exact,
    /// Its clocks may change some hours apart, as they do where a program mistook the clock of an onset.
    SameNights,
}

impl Likeness {
    /// For how many seconds around a change the two may disagree.
    fn slack(self) -> i64 {
        match self {
            Self::Exact => 0,
            Self::SameNights => SECONDS_PER_DAY / 2,
        }
    }
}

pub(super) struct Definition {
    observances: Vec<Observance>,
    /// The offset before the first change.
    first_offset: i32,
    /// The changes that bear on each year asked about so far.
    years: FxHashMap<i32, Vec<(UnixTime, i32)>>,
}

struct Observance {
    offset_before: i32,
    offset: i32,
    /// On the clock before the change.
    onsets: Vec<NaiveDateTime>,
    rule: Option<(Pattern, NaiveDateTime)>,
}

impl Observance {
    fn read(component: &Component<'_>) -> Option<Self> {
        let offset = parse_offset(&component.get("TZOFFSETTO")?.value)?;
        let offset_before =
            component.get("TZOFFSETFROM").and_then(|from| parse_offset(&from.value)).unwrap_or(offset);
        let wall = |stamp| match stamp {
            IcalDateTime::Date(day) => day.midnight(),
            IcalDateTime::DateTime(wall, None) => wall,
            IcalDateTime::DateTime(utc, Some(_)) => UnixTime::from_utc(utc).plus(offset_before.into()).utc(),
        };
        let start = component
            .get("DTSTART")
            .and_then(|start| parse_date_time(&start.value))
            .map_or(FIRST_DAY.midnight(), wall);
        let listed = component
            .all("RDATE")
            .flat_map(|dates| dates.value.split(',').filter_map(parse_date_time))
            .map(wall);
        let rule = component
            .get("RRULE")
            .and_then(|rule| Rule::parse(&rule.value).ok())
            .filter(|(rule, _)| rule.frequency == Frequency::Yearly);
        let rule = rule.map(|(rule, end)| {
            let last = match end {
                RuleEnd::Never => LAST_DAY.midnight(),
                RuleEnd::Count(count) => {
                    start.date().plus_months(count.min(10_000).cast_signed() * 12 - 6).midnight()
                }
                RuleEnd::Until(stamp) => wall(stamp),
            };
            (Pattern::new(rule, start), last.date().plus_days(1).midnight())
        });
        Some(Self { offset_before, offset, onsets: std::iter::once(start).chain(listed).collect(), rule })
    }

    /// It has no onset after this.
    fn last_onset(&self) -> NaiveDateTime {
        let ruled = self.rule.as_ref().map(|&(_, last)| last);
        self.onsets.iter().copied().chain(ruled).max().unwrap_or_default()
    }

    /// The last change that is not after the day, and a few before it.
    fn changes_until(&self, day: NaiveDate, years: i64) -> impl Iterator<Item = (UnixTime, i32)> {
        let ruled = self.rule.iter().flat_map(move |(pattern, last)| {
            let end = day.min(last.date());
            let days = pattern.days(DateRange::new(end.plus_months(-12 * years), end)).take(64);
            days.filter_map(|(day, times)| Some(day.and_time(time_of_day(*times.first()?))))
        });
        let onsets = self.onsets.iter().copied().filter(move |onset| onset.date() <= day).chain(ruled);
        onsets.map(|onset| (UnixTime::from_utc(onset).plus(-i64::from(self.offset_before)), self.offset))
    }
}

/// `+0100`, `-033000`, `+01:00`.
pub(super) fn parse_offset(text: &str) -> Option<i32> {
    let text = text.trim().replace(':', "");
    let digits = text.trim_start_matches(['+', '-']);
    let part =
        |at: usize| digits.get(at..at + 2).map_or(Some(0), |part| part.parse::<u8>().ok()).map(i32::from);
    let seconds =
        part(0).filter(|&hours| hours <= 16 && digits.len() >= 2)? * 3600 + part(2)? * 60 + part(4)?;
    Some(if text.starts_with('-') { -seconds } else { seconds })
}

impl Definition {
    pub(super) fn read(vtimezone: &Component<'_>) -> Option<Self> {
        let observances: Vec<_> = vtimezone.children.iter().take(1000).filter_map(Observance::read).collect();
        let first_offset =
            observances.iter().min_by_key(|observance| observance.onsets.first())?.offset_before;
        Some(Self { observances, first_offset, years: FxHashMap::default() })
    }

    /// Its changes up to the day, ascending, reaching back at least so many years.
    fn changes_until(&self, day: NaiveDate, years: i64) -> Vec<(UnixTime, i32)> {
        // A zone's whole history is long, and what ended before a later onset need not be expanded.
        let reach = day.plus_months(-12 * years).midnight();
        let superseded_at = self.onsets().filter(|&onset| onset <= reach).max();
        let matters = |observance: &&Observance| Some(observance.last_onset()) >= superseded_at;
        let mut changes: Vec<_> = self
            .observances
            .iter()
            .filter(matters)
            .flat_map(|observance| observance.changes_until(day, years))
            .collect();
        changes.sort_unstable();
        changes
    }

    /// The onsets that are listed, without those that rules give.
    fn onsets(&self) -> impl Iterator<Item = NaiveDateTime> {
        self.observances.iter().flat_map(|observance| observance.onsets.iter().copied())
    }

    /// Whether it speaks of that time. A copy of a real zone may be cut off at either end (RFC 7808 3.9).
    pub(super) fn covers(&self, wall: NaiveDateTime) -> bool {
        let is_fixed = self.observances.windows(2).all(|pair| pair[0].offset == pair[1].offset);
        let goes_on = || self.observances.iter().any(|observance| wall <= observance.last_onset());
        self.onsets().any(|onset| onset <= wall) && (is_fixed || goes_on())
    }

    /// The changes in the year and the days around it, and the last one before.
    fn changes_around(&self, day: NaiveDate) -> Vec<(UnixTime, i32)> {
        let new_year = day.with_ordinal(1).unwrap_or(day);
        let mut changes = self.changes_until(new_year.plus_days(370), 3);
        let earlier = changes.partition_point(|&(at, _)| at.utc().date() < new_year.plus_days(-3));
        changes.split_off(earlier.saturating_sub(1))
    }

    fn offset_among(&self, changes: &[(UnixTime, i32)], at: UnixTime) -> i32 {
        let passed = changes.partition_point(|&(change, _)| change <= at);
        changes[..passed].last().map_or(self.first_offset, |&(_, offset)| offset)
    }

    /// By the same policy as for real zones: in a gap or a repeated hour, the offset from before.
    pub(super) fn instant(&mut self, wall: NaiveDateTime) -> UnixTime {
        if !self.years.contains_key(&wall.year()) {
            self.years.insert(wall.year(), self.changes_around(wall.date()));
        }
        let changes = self.years.get(&wall.year()).map_or(&[][..], Vec::as_slice);
        let as_utc = UnixTime::from_utc(wall);
        let offset_at = |at: UnixTime| i64::from(self.offset_among(changes, at));
        let (before, after) = (offset_at(as_utc.plus(-86_400)), offset_at(as_utc.plus(86_400)));
        let holds = |offset: i64| offset_at(as_utc.plus(-offset)) == offset;
        as_utc.plus(-if holds(before) || !holds(after) { before } else { after })
    }

    /// The zone that agrees with this throughout the year and for longest after it. Among equals, the first.
    pub(super) fn real_zone(
        &self,
        year: i32,
        likeness: Likeness,
        candidates: impl Iterator<Item = Zone>,
    ) -> Option<Zone> {
        let new_year =
            |year| NaiveDate::from_yo_opt(year, 1).filter(|&day| day < LAST_DAY).unwrap_or(LAST_DAY);
        let (from, horizon) =
            (UnixTime::from_utc(new_year(year).midnight()), new_year(year + YEARS_COMPARED));
        let end = UnixTime::from_utc(horizon.midnight());
        let changes = self.changes_until(horizon, i64::from(YEARS_COMPARED) + 2);
        let disagreement = |zone: Zone| {
            let differs_at = |at: UnixTime| zone.zoned(at).offset != self.offset_among(&changes, at);
            let differs = |at: &UnixTime| differs_at(at.plus(likeness.slack()));
            let own = std::iter::once(from)
                .chain(changes.iter().map(|&(at, _)| at).filter(|&at| at > from))
                .find(differs);
            let real = zone
                .transitions_from(from)
                .skip(1)
                .map(|change| change.at)
                .take_while(|&at| at < own.unwrap_or(end))
                .find(differs);
            real.or(own).unwrap_or(end)
        };
        let best = candidates
            .map(|zone| (zone, disagreement(zone)))
            .reduce(|best, next| if next.1 > best.1 { next } else { best });
        best.filter(|&(_, until)| until == end || until.utc().year() > year).map(|(zone, _)| zone)
    }
}
