//! RRULE, RDATE and EXDATE as a `recurs` record.
//!
//! [`read_rules`] decides what the RRULEs mean, and a [`Plan`] is the series that one of them gives.

mod due;
mod mend;
mod rrule;
mod skip;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};
pub(super) use rrule::read_rules;

use super::component::ParsedComponent;
use crate::calendar::rule::{Frequency, Pattern, Rule, RuleEnd};
use crate::calendar::{InstanceSelector, Series, SeriesEnd};
use crate::interchange::stand_in::NOMINAL_LEAD;
use crate::syntax::{Record, Value, key};
use crate::time::{DateExt, DateRange, IcalDateTime, LAST_DAY, UnixTime, Zone};

/// A series on its own wall clock, before it is spelled as fields.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) series: Series,
    /// `None` for an all-day series.
    pub(super) time: Option<NaiveTime>,
    pub(super) zone: Option<Zone>,
    /// A timed series whose UNTIL is a plain date: it is over by that day, even if its occurrences move.
    pub(super) has_last_day: bool,
}

impl Plan {
    /// The series that one of the part's rules gives, or its dates alone. `is_main` adds DTSTART and RDATE.
    pub(super) fn new(
        part: &ParsedComponent,
        start: IcalDateTime,
        rule: Option<&(Rule, RuleEnd)>,
        is_main: bool,
        notes: &mut Vec<String>,
    ) -> Self {
        let (wall, zone) = (start.wall(), start.zone());
        if start.time().is_none() && rule.is_some_and(|(rule, _)| rule.frequency < Frequency::Daily) {
            notes.push("it has no time of day, so its RRULE is read as one that counts in days".to_owned());
        }
        if is_main
            && start.time().is_none()
            && part.extra.iter().any(|(point, _)| point.wall().time() != NaiveTime::MIN)
        {
            notes.push("it has no time of day, so the times of its RDATEs are left out".to_owned());
        }
        let pattern =
            rule.map(|(rule, _)| Pattern::new(without_needless_times(rule.clone(), start.time()), wall));
        let starts_rule = pattern.as_ref().is_some_and(|pattern| pattern.first() == Some(wall));
        let mut end = match rule.map(|&(_, end)| end) {
            // DTSTART counts as the first occurrence, whether it fits the rule or not.
            Some(RuleEnd::Count(count)) => SeriesEnd::Count(count - u64::from(is_main && !starts_rule)),
            Some(RuleEnd::Until(IcalDateTime::DateTime(until, Some(_)))) if start.time().is_none() => {
                SeriesEnd::Until(InstanceSelector::Date(day_of_utc(until, part.likely_zone)).end())
            }
            Some(RuleEnd::Until(until)) => SeriesEnd::Until(until.as_bound(zone)),
            _ => SeriesEnd::Never,
        };
        let pattern = pattern.filter(|_| end != SeriesEnd::Count(0));
        if matches!(end, SeriesEnd::Until(until) if until.date() >= LAST_DAY.plus_days(-1)) {
            end = SeriesEnd::Never;
        }
        let has_last_day =
            start.time().is_some() && matches!(rule, Some((_, RuleEnd::Until(IcalDateTime::Date(_)))));
        let mut plan = Self {
            series: Series::new(pattern, end, Vec::new(), Vec::new()),
            time: start.time(),
            zone,
            has_last_day,
        };
        let mut also: Vec<NaiveDateTime> =
            part.extra.iter().filter(|_| is_main).map(|&(point, _)| plan.wall_of(point)).collect();
        if is_main && plan.series.first() != Some(wall) {
            also.push(wall);
            if rule.is_some() {
                let rest = if plan.series.pattern.is_some() {
                    "it is kept as an extra date"
                } else {
                    "that is its only occurrence"
                };
                notes.push(format!("its start does not fit its RRULE; {rest}"));
            }
        }
        also.retain(|&extra| plan.series.selected(InstanceSelector::DateTime(extra)).next().is_none());
        plan.set_dates(Vec::new(), also);
        let except = part
            .excluded
            .iter()
            .filter_map(|&point| plan.excluded(point, part.likely_zone, is_main, notes))
            .collect();
        plan.set_dates(except, plan.series.also.clone());
        plan
    }

    pub(super) fn set_dates(&mut self, except: Vec<InstanceSelector>, also: Vec<NaiveDateTime>) {
        self.series = Series::with_due_after(
            self.series.pattern.take().map(|(pattern, _)| pattern),
            self.series.due_after,
            self.series.end,
            except,
            also,
        );
        self.series.except.dedup();
    }

    /// The wall time at which an occurrence on that date or at that time would be.
    pub(super) fn wall_of(&self, point: IcalDateTime) -> NaiveDateTime {
        match (point, self.time) {
            (IcalDateTime::DateTime(..), Some(_)) => point.wall_in(self.zone),
            _ => point.wall().date().and_time(self.time.unwrap_or(NaiveTime::MIN)),
        }
    }

    /// The occurrence that a RECURRENCE-ID or EXDATE means, whatever its type and zone.
    pub(super) fn find(&self, point: IcalDateTime, likely_zone: Option<Zone>) -> Option<NaiveDateTime> {
        let point = self.due_point(point);
        let wall = self.wall_of(point);
        let on = |day| self.series.selected(InstanceSelector::Date(day));
        match (point, self.time) {
            (IcalDateTime::DateTime(at, zone), None) => {
                let day =
                    if zone.is_some_and(Zone::is_utc) { day_of_utc(at, likely_zone) } else { at.date() };
                on(day).next().or_else(|| {
                    on(day.plus_days(1)).next().filter(|_| zone.is_some_and(Zone::is_utc) && at.hour() >= 12)
                })
            }
            (IcalDateTime::Date(day), _) => on(day).next(),
            // In a gap, two wall times are one instant.
            (IcalDateTime::DateTime(..), Some(_)) => on(wall.date())
                .find(|&at| {
                    at == wall || self.zone.is_some_and(|zone| zone.instant(at) == zone.instant(wall))
                })
                .or_else(|| on(wall.date()).find(|&at| at - wall == NOMINAL_LEAD)),
        }
    }

    fn excluded(
        &self,
        point: IcalDateTime,
        likely_zone: Option<Zone>,
        is_noted: bool,
        notes: &mut Vec<String>,
    ) -> Option<InstanceSelector> {
        let day = self.wall_of(point).date();
        let has_that_day = self.series.selected(InstanceSelector::Date(day)).next().is_some();
        match self.find(point, likely_zone) {
            Some(instance) if point.time().is_some() => Some(self.series.selector_for(instance)),
            Some(instance) => Some(InstanceSelector::Date(instance.date())),
            // Midnight is how some programs write a plain date.
            None if has_that_day && point.time() == Some(NaiveTime::MIN) && point.wall().date() == day => {
                Some(InstanceSelector::Date(day))
            }
            None => {
                notes.extend((has_that_day && is_noted).then(|| format!("an EXDATE on {day} is not at the time of that day's occurrence, which therefore stays")));
                None
            }
        }
    }

    /// The occurrences from `from` up to `until`, moved so that the first is at `to`.
    pub(super) fn section(
        &self,
        from: NaiveDateTime,
        until: Option<NaiveDateTime>,
        to: IcalDateTime,
    ) -> Option<Self> {
        let old = &self.series;
        let moved = |at: NaiveDateTime| UnixTime::from_utc(at).plus((to.wall() - from).num_seconds()).utc();
        let is_within = |at: &NaiveDateTime| from <= *at && until.is_none_or(|until| *at < until);
        let by_rule =
            Series::new(old.pattern.clone().map(|(pattern, _)| pattern), old.end, Vec::new(), Vec::new());
        let first =
            by_rule.instances(DateRange::new(from.date(), LAST_DAY)).find(|&at| at >= from).filter(is_within);
        let pattern = match first.zip(old.pattern.as_ref()) {
            Some((first, (pattern, _))) if !pattern.rule().sets_times() || moved(first) == first => {
                Some(Pattern::new(pattern.rule().moved(first.date(), moved(first).date())?, moved(first)))
            }
            Some(_) => return None,
            None => None,
        };
        let bound = until
            .map(|until| until - TimeDelta::seconds(1))
            .into_iter()
            .chain((old.end != SeriesEnd::Never).then(|| old.rule_bound()))
            .min();
        let except = old.excepted().into_iter().filter(is_within).map(|at| {
            if to.time().is_some() {
                InstanceSelector::DateTime(moved(at))
            } else {
                InstanceSelector::Date(moved(at).date())
            }
        });
        let also = old.also.iter().copied().filter(is_within).map(moved).collect();
        let bound = bound
            .map(moved)
            .into_iter()
            .chain(self.has_last_day.then(|| old.rule_bound().max(to.wall())))
            .min();
        let series =
            Series::new(pattern, bound.map_or(SeriesEnd::Never, SeriesEnd::Until), except.collect(), also);
        Some(Self { series, time: to.time(), zone: to.zone(), has_last_day: self.has_last_day })
    }

    /// The start, if that is all there is to the series.
    pub(super) fn only_date(&self) -> Option<NaiveDateTime> {
        self.series.first().filter(|_| {
            self.series.pattern.is_none() && self.series.also.len() == 1 && self.series.except.is_empty()
        })
    }

    /// `recurs`, `start` and `tz`. `None` if the series has no occurrence.
    pub(super) fn to_record(&self) -> Option<Record> {
        let (series, first) = (&self.series, self.series.first()?);
        let mut recurs =
            series.pattern.as_ref().map_or(Record::EMPTY, |(pattern, _)| pattern.rule().to_fields());
        recurs.set_some(key::DUE_AFTER, series.due_after);
        recurs.set(key::FROM, first.date());
        match (series.end, &series.pattern) {
            (SeriesEnd::Count(count), Some(_)) => recurs.set(key::COUNT, count),
            (SeriesEnd::Until(until), Some((pattern, _))) if pattern.rule().sets_times() => {
                recurs.set(key::UNTIL, until)
            }
            (SeriesEnd::Until(until), Some(_)) => {
                recurs.set(key::UNTIL, until.date().plus_days(-i64::from(until.time() < first.time())))
            }
            _ => {}
        }
        let is_needed = |extra: &&NaiveDateTime| **extra != first || series.also.len() == 1;
        let also = series.also.iter().filter(is_needed).map(|&extra| {
            if extra.time() == first.time() {
                InstanceSelector::Date(extra.date())
            } else {
                InstanceSelector::DateTime(extra)
            }
        });
        for (name, picks) in [(key::EXCEPT, series.except.clone()), (key::ALSO, also.collect())] {
            recurs.set_some(name, (!picks.is_empty()).then(|| Value::list(picks)));
        }
        let mut record = Record::EMPTY.with(key::RECURS, recurs);
        record.set_some(key::START, self.time.map(|_| first.time()));
        record.set_some(key::TZ, self.time.map(|_| Value::zone(self.zone)));
        Some(record)
    }
}

/// An all-day series has no times; and a rule that only repeats the start's time reads better without it.
fn without_needless_times(mut rule: Rule, time: Option<NaiveTime>) -> Rule {
    let repeats = |chosen: &[i32], own: u32| chosen.iter().all(|part| part.unsigned_abs() == own);
    let is_needless = time.is_none_or(|time| {
        rule.frequency >= Frequency::Daily
            && repeats(&rule.hours, time.hour())
            && repeats(&rule.minutes, time.minute())
            && repeats(&rule.seconds, time.second())
    });
    if is_needless {
        (rule.hours, rule.minutes, rule.seconds) = Default::default();
        if rule.frequency < Frequency::Daily {
            let per_day = [86_400, 1440, 24][rule.frequency as usize];
            (rule.frequency, rule.interval) = (Frequency::Daily, (rule.interval / per_day).max(1));
        }
    }
    rule
}

/// Outlook gives the days of an all-day series as its author's midnights, in UTC.
fn day_of_utc(utc: NaiveDateTime, likely_zone: Option<Zone>) -> NaiveDate {
    likely_zone
        .map(|zone| zone.wall(UnixTime::from_utc(utc)))
        .filter(|wall| wall.time() == NaiveTime::MIN)
        .unwrap_or(utc)
        .date()
}
