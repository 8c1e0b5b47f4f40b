//! A rule with a start, expanded for any range of days in time proportional to the range.

use std::rc::Rc;
use std::sync::Arc;

use chrono::{Datelike, NaiveDate, NaiveDateTime, TimeDelta, Timelike};
use rustc_hash::FxHashMap;

use super::day_table::DayTable;
use super::{DayFilter, Frequency, Rule};
use crate::time::{DateExt, DateRange, LAST_DAY, SECONDS_PER_DAY, time_of_day};

/// The times of one day, in seconds since midnight, ascending.
pub(crate) type TimesOfDay = Rc<[u32]>;

/// The calendar repeats itself after this many days, so a rule that has not matched by then never will.
const GREGORIAN_CYCLE: usize = 146_097;

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    rule: Rule,
    start: NaiveDateTime,
    table: Arc<DayTable>,
}

impl Pattern {
    /// `start` acts as DTSTART, except that it is an occurrence only if it matches.
    pub(crate) fn new(rule: Rule, start: NaiveDateTime) -> Self {
        let rule = rule.explicit(start.date());
        let table = if rule.frequency == Frequency::Monthly && rule.days.months.is_empty() {
            DayTable::shared(&DayFilter { months: (1..=12).collect(), ..rule.days.clone() })
        } else {
            DayTable::shared(&rule.days)
        };
        Self { rule, start, table }
    }

    /// Like [`Pattern::new`], but intervals count from the first match on or after `from`.
    pub(crate) fn from_first_match(rule: Rule, from: NaiveDateTime) -> Self {
        let mut pattern = Self::new(rule, from);
        let interval = std::mem::replace(&mut pattern.rule.interval, 1);
        if interval > 1 {
            pattern.start = pattern.first().unwrap_or(from);
        }
        pattern.rule.interval = interval;
        pattern
    }

    pub(crate) fn rule(&self) -> &Rule {
        &self.rule
    }

    pub(crate) fn first(&self) -> Option<NaiveDateTime> {
        let (day, times) = self.days(DateRange::ALL).next()?;
        Some(day.and_time(time_of_day(*times.first()?)))
    }

    /// The days in the window that have occurrences, each with its times.
    pub(crate) fn days(&self, window: DateRange) -> impl Iterator<Item = (NaiveDate, TimesOfDay)> {
        let window = window.within(DateRange::new(self.start.date(), LAST_DAY));
        let mut expansion = Expansion::new(self);
        let mut next = self.next_active_day(window.first);
        std::iter::from_fn(move || {
            for _ in 0..GREGORIAN_CYCLE {
                let day = next.filter(|&day| day <= window.last)?;
                next = day.succ_opt().and_then(|day| self.next_active_day(day));
                if let Some(times) = expansion.times_on(day) {
                    return Some((day, times));
                }
            }
            None
        })
    }

    /// The day itself if the interval leaves its period in, else the start of the next period that it does.
    fn next_active_day(&self, day: NaiveDate) -> Option<NaiveDate> {
        if self.rule.interval == 1 || self.rule.frequency < Frequency::Daily {
            return Some(day);
        }
        let period = self.period_of(day);
        match (self.period_of(self.start.date()) - period).rem_euclid(self.rule.interval.into()) {
            0 => Some(day),
            ahead => self.first_day_of(period + ahead),
        }
    }

    /// The number of the day, week, month or year that holds the day.
    fn period_of(&self, day: NaiveDate) -> i64 {
        let number = i64::from(day.num_days_from_ce());
        match self.rule.frequency {
            Frequency::Yearly => day.year().into(),
            Frequency::Monthly => i64::from(day.year()) * 12 + i64::from(day.month0()),
            Frequency::Weekly => (number - self.first_week_start()).div_euclid(7),
            _ => number,
        }
    }

    fn first_day_of(&self, period: i64) -> Option<NaiveDate> {
        let numbered = |day: i64| NaiveDate::from_num_days_from_ce_opt(day.try_into().ok()?);
        match self.rule.frequency {
            Frequency::Yearly => NaiveDate::from_yo_opt(period.try_into().ok()?, 1),
            Frequency::Monthly => NaiveDate::from_ymd_opt(
                (period / 12).try_into().ok()?,
                u32::try_from(period % 12).ok()? + 1,
                1,
            ),
            Frequency::Weekly => numbered(period * 7 + self.first_week_start()),
            _ => numbered(period),
        }
    }

    /// Day 1 of the common era was a Monday.
    fn first_week_start(&self) -> i64 {
        1 + i64::from(self.rule.week_start.num_days_from_monday())
    }

    fn matches(&self, day: NaiveDate) -> bool {
        self.table.contains(day) && (self.rule.weeks.is_empty() || self.is_in_chosen_week(day))
    }

    /// A week belongs to the year that holds its fourth day.
    fn is_in_chosen_week(&self, day: NaiveDate) -> bool {
        let fourth = day + TimeDelta::days(3 - i64::from(day.weekday().days_since(self.rule.week_start)));
        let (before, after) = (fourth.ordinal0(), 365 + u32::from(fourth.leap_year()) - fourth.ordinal());
        [(before / 7 + 1).cast_signed(), -(after / 7 + 1).cast_signed()]
            .iter()
            .any(|week| self.rule.weeks.contains(week))
    }
}

/// What one walk over a pattern's days has worked out so far.
struct Expansion<'a> {
    pattern: &'a Pattern,
    /// Offsets within each tick: a day, or for faster rules an hour, minute or second.
    offsets: TimesOfDay,
    /// For faster rules: a day's times, by the second of its first tick.
    by_phase: FxHashMap<i64, TimesOfDay>,
    /// For BYSETPOS: the period at hand, and what is chosen in it.
    chosen: Option<(i64, Vec<(NaiveDate, u32)>)>,
}

impl<'a> Expansion<'a> {
    fn new(pattern: &'a Pattern) -> Self {
        let (rule, start) = (&pattern.rule, pattern.start.time());
        let mut offsets: TimesOfDay = Rc::new([start.num_seconds_from_midnight()]);
        if rule.sets_times() {
            let part = |chosen: &[i32], own: u32, is_tick: bool| match chosen {
                _ if is_tick => vec![0],
                [] => vec![own],
                _ => chosen.iter().map(|part| part.unsigned_abs()).filter(|&part| part < 60).collect(),
            };
            let hours = part(&rule.hours, start.hour(), rule.frequency <= Frequency::Hourly);
            let minutes = part(&rule.minutes, start.minute(), rule.frequency <= Frequency::Minutely);
            let seconds = part(&rule.seconds, start.second(), rule.frequency <= Frequency::Secondly);
            let minutes_of_day =
                hours.iter().flat_map(|hour| minutes.iter().map(move |minute| hour * 60 + minute));
            offsets = minutes_of_day
                .flat_map(|minute| seconds.iter().map(move |second| minute * 60 + second))
                .collect();
        }
        if rule.frequency <= Frequency::Daily && !rule.positions.is_empty() {
            offsets =
                indices(&rule.positions, offsets.len()).into_iter().map(|index| offsets[index]).collect();
        }
        Self { pattern, offsets, by_phase: FxHashMap::default(), chosen: None }
    }

    fn times_on(&mut self, day: NaiveDate) -> Option<TimesOfDay> {
        let Pattern { rule, start, .. } = self.pattern;
        if !self.pattern.matches(day) {
            return None;
        }
        let mut times = match rule.frequency {
            frequency if frequency < Frequency::Daily => self.ticks_on(day)?,
            frequency if frequency == Frequency::Daily || rule.positions.is_empty() => {
                Rc::clone(&self.offsets)
            }
            _ => self.chosen_on(day),
        };
        if day == start.date() && rule.sets_times() {
            times = times.iter().copied().filter(|&time| time >= start.num_seconds_from_midnight()).collect();
        }
        (!times.is_empty()).then_some(times)
    }

    fn ticks_on(&mut self, day: NaiveDate) -> Option<TimesOfDay> {
        let Pattern { rule, start, .. } = self.pattern;
        let unit = [1, 60, 3600][rule.frequency as usize];
        let step = unit * i64::from(rule.interval);
        let first_tick = i64::from(start.num_seconds_from_midnight()) / unit * unit;
        let phase = (first_tick - day.days_since(start.date()) * SECONDS_PER_DAY).rem_euclid(step);
        let allows =
            |chosen: &[i32], part: i64| chosen.is_empty() || chosen.iter().any(|&own| i64::from(own) == part);
        let is_allowed = |&tick: &i64| {
            allows(&rule.hours, tick / 3600)
                && (rule.frequency > Frequency::Minutely || allows(&rule.minutes, tick / 60 % 60))
                && (rule.frequency > Frequency::Secondly || allows(&rule.seconds, tick % 60))
        };
        let offsets = &self.offsets;
        let times = || {
            let ticks = std::iter::successors(Some(phase), |tick| Some(tick + step))
                .take_while(|&tick| tick < SECONDS_PER_DAY);
            let ticks = ticks.filter(is_allowed).filter_map(|tick| u32::try_from(tick).ok());
            ticks.flat_map(|tick| offsets.iter().map(move |offset| tick + offset)).collect()
        };
        (phase < SECONDS_PER_DAY).then(|| Rc::clone(self.by_phase.entry(phase).or_insert_with(times)))
    }

    /// Positions count within the whole period, even if the series starts partway through it.
    fn chosen_on(&mut self, day: NaiveDate) -> TimesOfDay {
        let (pattern, offsets) = (self.pattern, &self.offsets);
        let period = pattern.period_of(day);
        self.chosen.take_if(|(known, _)| *known != period);
        let (_, chosen) = self.chosen.get_or_insert_with(|| {
            let all = pattern
                .first_day_of(period)
                .unwrap_or(day)
                .iter_days()
                .take_while(|&day| pattern.period_of(day) == period);
            let days: Vec<NaiveDate> = all.filter(|&day| pattern.matches(day)).collect();
            let chosen = indices(&pattern.rule.positions, days.len() * offsets.len()).into_iter();
            (
                period,
                chosen.map(|index| (days[index / offsets.len()], offsets[index % offsets.len()])).collect(),
            )
        });
        chosen.iter().filter(|&&(date, _)| date == day).map(|&(_, time)| time).collect()
    }
}

/// The indices that BYSETPOS picks out of so many, ascending.
fn indices(positions: &[i32], count: usize) -> Vec<usize> {
    let index = |&position: &i32| {
        let distance = position.unsigned_abs() as usize;
        (1..=count).contains(&distance).then(|| if position > 0 { distance - 1 } else { count - distance })
    };
    let mut indices: Vec<usize> = positions.iter().filter_map(index).collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}
