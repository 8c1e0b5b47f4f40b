//! Expanding a rule into its occurrences (RFC 5545, 3.3.10). Enter at [`Pattern::days`].
//!
//! Each day is tested on its own, so the cost depends on the length of the range that is asked for and
//! not on its distance from DTSTART.

use std::rc::Rc;
use std::sync::Arc;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, Timelike};
use rustc_hash::FxHashMap;

use super::day_table::DayTable;
use super::{DayFilter, Frequency, Rule};
use crate::time::{DateExt, DateRange, LAST_DAY, SECONDS_PER_DAY, time_of_day};

/// The times of one day, in seconds since midnight, ascending.
pub(crate) type TimesOfDay = Rc<[u32]>;

/// The Gregorian calendar repeats after 400 years, so the search for a next occurrence gives up there.
const DAYS_IN_GREGORIAN_CYCLE: usize = 146_097;

/// A rule with its DTSTART: an endless sequence of wall times.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// In its [explicit](Rule::explicit) form.
    rule: Rule,
    start: NaiveDateTime,
    day_table: Arc<DayTable>,
}

impl Pattern {
    /// `start` acts as DTSTART, except that it is an occurrence only if it matches the rule.
    pub(crate) fn new(rule: Rule, start: NaiveDateTime) -> Self {
        let rule = rule.explicit(start.date());
        let day_table = if rule.frequency == Frequency::Monthly && rule.days.months.is_empty() {
            // Naming every month makes the table count `2MO` within the month, not within the year.
            DayTable::shared(&DayFilter { months: (1..=12).collect(), ..rule.days.clone() })
        } else {
            DayTable::shared(&rule.days)
        };
        Self { rule, start, day_table }
    }

    /// Like [`Pattern::new`], but the interval counts from the first match on or after `from`.
    /// "Every 2 weeks on Monday" from a Friday starts three days later, where an RRULE would wait ten.
    pub(crate) fn from_first_match(rule: Rule, from: NaiveDateTime) -> Self {
        let interval = rule.interval;
        let mut pattern = Self::new(Rule { interval: 1, ..rule }, from);
        if interval > 1 {
            pattern.start = pattern.first().unwrap_or(from);
        }
        pattern.rule.interval = interval;
        pattern
    }

    pub(crate) fn rule(&self) -> &Rule {
        &self.rule
    }

    pub(crate) fn start(&self) -> NaiveDateTime {
        self.start
    }

    /// The first occurrence, or `None` if the rule never matches.
    pub(crate) fn first(&self) -> Option<NaiveDateTime> {
        let (day, times) = self.days(DateRange::ALL).next()?;
        Some(day.and_time(time_of_day(*times.first()?)))
    }

    /// The days in the range that have occurrences, each with its times.
    pub(crate) fn days(&self, range: DateRange) -> impl Iterator<Item = (NaiveDate, TimesOfDay)> {
        let range = range.within(DateRange::new(self.start.date(), LAST_DAY));
        let mut expander = DayExpander::new(self);
        let mut candidate = self.next_day_in_interval(range.first);
        std::iter::from_fn(move || {
            for _ in 0..DAYS_IN_GREGORIAN_CYCLE {
                let day = candidate.filter(|&day| day <= range.last)?;
                candidate = day.succ_opt().and_then(|next_day| self.next_day_in_interval(next_day));
                if let Some(times) = expander.times_on(day) {
                    return Some((day, times));
                }
            }
            None
        })
    }

    /// The first day, from this one on, whose period INTERVAL does not skip.
    fn next_day_in_interval(&self, day: NaiveDate) -> Option<NaiveDate> {
        let rule = &self.rule;
        if rule.interval == 1 || rule.frequency < Frequency::Daily {
            return Some(day);
        }
        let period = rule.period_of(day);
        let periods_to_skip = (rule.period_of(self.start.date()) - period).rem_euclid(rule.interval.into());
        if periods_to_skip == 0 { Some(day) } else { rule.first_day_of_period(period + periods_to_skip) }
    }

    /// Whether the day passes BYMONTH, BYWEEKNO, BYYEARDAY, BYMONTHDAY and BYDAY.
    fn matches(&self, day: NaiveDate) -> bool {
        self.day_table.contains(day) && self.rule.allows_week_of(day)
    }
}

/// Finds the times of one day after another, and caches what several days have in common.
///
/// A *slot* is the span within which the rule chooses times: a day, or for a sub-daily rule one of the hours,
/// minutes or seconds that it steps to. `FREQ=HOURLY;INTERVAL=6;BYMINUTE=15,45` has four slots a day, and
/// the *offsets* 15 and 45 minutes in each.
struct DayExpander<'a> {
    pattern: &'a Pattern,
    /// In seconds from the start of a slot.
    offsets: TimesOfDay,
    /// For a sub-daily rule: the times of a day, by the second at which its first slot starts.
    times_by_first_slot: FxHashMap<i64, TimesOfDay>,
    /// For BYSETPOS: the period that was expanded last.
    current_period: Option<ExpandedPeriod>,
}

/// The occurrences that BYSETPOS keeps of one week, month or year.
struct ExpandedPeriod {
    number: i64,
    /// Each is a day and the seconds since its midnight.
    occurrences: Vec<(NaiveDate, u32)>,
}

impl<'a> DayExpander<'a> {
    fn new(pattern: &'a Pattern) -> Self {
        let rule = &pattern.rule;
        let mut offsets = slot_offsets(rule, pattern.start.time());
        // Up to a daily rule, the set that BYSETPOS counts in is one slot.
        if rule.frequency <= Frequency::Daily && !rule.set_positions.is_empty() {
            let kept = set_position_indices(&rule.set_positions, offsets.len());
            offsets = kept.into_iter().map(|index| offsets[index]).collect();
        }
        Self { pattern, offsets, times_by_first_slot: FxHashMap::default(), current_period: None }
    }

    /// The times of a day that INTERVAL includes, or `None` if it has no occurrence.
    fn times_on(&mut self, day: NaiveDate) -> Option<TimesOfDay> {
        let Pattern { rule, start, .. } = self.pattern;
        if !self.pattern.matches(day) {
            return None;
        }
        let mut times = match rule.frequency {
            Frequency::Secondly => self.sub_daily_times_on(day, 1)?,
            Frequency::Minutely => self.sub_daily_times_on(day, 60)?,
            Frequency::Hourly => self.sub_daily_times_on(day, 3600)?,
            Frequency::Daily => Rc::clone(&self.offsets),
            _ if rule.set_positions.is_empty() => Rc::clone(&self.offsets),
            _ => self.set_position_times_on(day),
        };
        if day == start.date() && rule.sets_times() {
            times = times.iter().copied().filter(|&time| time >= start.num_seconds_from_midnight()).collect();
        }
        (!times.is_empty()).then_some(times)
    }

    /// Slots follow each other at a fixed step from DTSTART on, across midnights.
    fn sub_daily_times_on(&mut self, day: NaiveDate, slot_seconds: i64) -> Option<TimesOfDay> {
        let Pattern { rule, start, .. } = self.pattern;
        let step = slot_seconds * i64::from(rule.interval);
        let slot_of_start = i64::from(start.num_seconds_from_midnight()) / slot_seconds * slot_seconds;
        let first_slot = (slot_of_start - day.days_since(start.date()) * SECONDS_PER_DAY).rem_euclid(step);
        if first_slot >= SECONDS_PER_DAY {
            return None;
        }
        let times = self.times_by_first_slot.entry(first_slot).or_insert_with(|| {
            let mut times = Vec::new();
            let mut slot = first_slot;
            while slot < SECONDS_PER_DAY {
                if allows_slot(rule, slot)
                    && let Ok(slot) = u32::try_from(slot)
                {
                    times.extend(self.offsets.iter().map(|offset| slot + offset));
                }
                slot += step;
            }
            times.into()
        });
        Some(Rc::clone(times))
    }

    /// The times that BYSETPOS keeps on a day of a weekly, monthly or yearly rule.
    fn set_position_times_on(&mut self, day: NaiveDate) -> TimesOfDay {
        let number = self.pattern.rule.period_of(day);
        let period = match self.current_period.take() {
            Some(period) if period.number == number => period,
            _ => self.expand_period_of(day),
        };
        let on_day = period.occurrences.iter().filter(|&&(date, _)| date == day);
        let times = on_day.map(|&(_, time)| time).collect();
        self.current_period = Some(period);
        times
    }

    /// Positions count within the whole period, even if the series starts partway through it.
    fn expand_period_of(&self, day: NaiveDate) -> ExpandedPeriod {
        let rule = &self.pattern.rule;
        let number = rule.period_of(day);
        let first_day = rule.first_day_of_period(number).unwrap_or(day);
        let matching_days: Vec<NaiveDate> = first_day
            .iter_days()
            .take_while(|&day| rule.period_of(day) == number)
            .filter(|&day| self.pattern.matches(day))
            .collect();
        // The set is every offset on every matching day, in order.
        let per_day = self.offsets.len();
        let occurrences = set_position_indices(&rule.set_positions, matching_days.len() * per_day)
            .into_iter()
            .map(|index| (matching_days[index / per_day], self.offsets[index % per_day]))
            .collect();
        ExpandedPeriod { number, occurrences }
    }
}

/// The times within a slot. BYHOUR, BYMINUTE and BYSECOND *expand* a slot that is longer than their unit.
fn slot_offsets(rule: &Rule, start: NaiveTime) -> TimesOfDay {
    if !rule.sets_times() {
        return Rc::new([start.num_seconds_from_midnight()]);
    }
    let expand = |unit: Frequency, listed: &[i32], value_of_start: u32| {
        if rule.frequency <= unit {
            vec![0]
        } else if listed.is_empty() {
            vec![value_of_start]
        } else {
            // BYSECOND may name the leap second 60, which no wall clock shows.
            listed.iter().map(|value| value.unsigned_abs()).filter(|&value| value < 60).collect()
        }
    };
    let hours = expand(Frequency::Hourly, &rule.hours, start.hour());
    let minutes = expand(Frequency::Minutely, &rule.minutes, start.minute());
    let seconds = expand(Frequency::Secondly, &rule.seconds, start.second());
    let mut offsets = Vec::with_capacity(hours.len() * minutes.len() * seconds.len());
    for hour in &hours {
        for minute in &minutes {
            offsets.extend(seconds.iter().map(|second| hour * 3600 + minute * 60 + second));
        }
    }
    offsets.into()
}

/// Whether a sub-daily rule uses the slot that starts so many seconds after midnight.
/// BYHOUR, BYMINUTE and BYSECOND *limit* the slots that are no longer than their unit.
fn allows_slot(rule: &Rule, slot: i64) -> bool {
    let allows = |unit: Frequency, listed: &[i32], value: i64| {
        rule.frequency > unit || listed.is_empty() || listed.iter().any(|&item| i64::from(item) == value)
    };
    allows(Frequency::Hourly, &rule.hours, slot / 3600)
        && allows(Frequency::Minutely, &rule.minutes, slot / 60 % 60)
        && allows(Frequency::Secondly, &rule.seconds, slot % 60)
}

/// The indices that BYSETPOS selects in a set of this size, ascending: `1,-1` in five gives 0 and 4.
fn set_position_indices(set_positions: &[i32], set_size: usize) -> Vec<usize> {
    let mut indices = Vec::new();
    for &position in set_positions {
        let distance = position.unsigned_abs() as usize;
        if (1..=set_size).contains(&distance) {
            indices.push(if position > 0 { distance - 1 } else { set_size - distance });
        }
    }
    indices.sort_unstable();
    indices.dedup();
    indices
}
