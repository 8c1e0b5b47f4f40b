//! Taking a series' bounds, exceptions and overrides along when its days change.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, Weekday};

use super::recurs::{days_until_due, due_after, keep_beginning, raw_rule, set_end, shift_rule};
use super::rewrite::retarget;
use super::{Draft, Refusal};
use crate::calendar::rule::{Frequency, Pattern, Rule};
use crate::calendar::{
    EntryKind, EntryRef, InstanceSelector, Series, SeriesEnd, read_alone, read_series_pattern,
};
use crate::syntax::{Record, Value, key};
use crate::time::{DateExt, DateRange, FIRST_DAY};

/// How the days of the old series correspond to those of the new.
enum Motion {
    Still,
    /// The rule's days stay and only the time changes, which matters to an end that has a time of day.
    Retimed,
    /// Each goes to the new pattern's day nearest to so many days on.
    Shifted(i64, Pattern),
    /// Within each week, month or year, the days that are gone become the days that are new.
    Reshaped {
        old: Pattern,
        new: Box<Pattern>,
    },
}

pub(super) struct Carry {
    motion: Motion,
    /// What the series has become. `None` if it is a one-off now.
    series: Option<Box<Series>>,
    /// The old and the new time of day.
    times: (Option<NaiveTime>, Option<NaiveTime>),
    /// For a todo with `due-after`: how many days after its rule's days it was due, and is now.
    lags: (i64, i64),
}

/// The time of day of a series with these fields.
fn time_in(fields: &Record) -> Option<NaiveTime> {
    let time = |value: Option<&Value>| match value {
        Some(&Value::Time(time)) => Some(time),
        Some(Value::DateTime(at)) => Some(at.time()),
        _ => None,
    };
    time(fields.get(key::START))
        .or(time(fields.get(key::DUE)))
        .or_else(|| time(fields.record(key::RECURS)?.get(key::FROM)))
}

/// Fits a todo's `due-after` to its new time of day, and returns how many days it then spans.
fn fit_due_after(item: EntryRef<'_>, old: &Series, meant: &mut Record) -> i64 {
    let new_time = time_in(meant);
    let Some(recurs) = meant.record_mut(key::RECURS).filter(|_| item.kind == EntryKind::Todo) else {
        return 0;
    };
    // Such a rule counts in hours or less, so its beginnings move along with the due time.
    let is_subdaily =
        old.pattern.as_ref().is_some_and(|(pattern, _)| pattern.rule().frequency < Frequency::Daily);
    if new_time != item.timing.time && due_after(recurs) == old.due_after && !is_subdaily {
        keep_beginning(recurs, item.timing.time, new_time);
    }
    due_after(recurs).map_or(0, |length| days_until_due(length, new_time))
}

/// The rule on every day that it could ever match, whatever the interval and start.
fn unbounded(rule: &Rule) -> Pattern {
    Pattern::new(Rule { interval: 1, ..rule.clone() }, FIRST_DAY.midnight())
}

impl Carry {
    /// Adjusts `meant`, the new fields, so that nothing of the old series is left behind.
    /// `moved` is an occurrence and the day to which it is to take all others.
    pub(super) fn plan(
        item: EntryRef<'_>,
        old: &Series,
        meant: &mut Record,
        moved: Option<(NaiveDateTime, NaiveDate)>,
    ) -> Result<Self, Refusal> {
        let before = item.fields();
        let old_rule = old.pattern.as_ref().map(|(pattern, _)| pattern.rule());
        let new_time = time_in(meant);
        let is_retimed = item.timing.time != new_time && before.get(key::RECURS) == meant.get(key::RECURS);
        let (old_lag, new_lag) = (old.days_until_due(), fit_due_after(item, old, meant));
        let first = item.timing.date.unwrap_or(FIRST_DAY).plus_days(-old_lag);
        let days_moved = moved.map_or(0, |(from, to)| to.days_since(from.date()));
        let motion = match (meant.record_mut(key::RECURS), moved) {
            (Some(recurs), Some((from, to))) if days_moved != 0 => {
                let rule = read_series_pattern(recurs, first)
                    .map(|rule| {
                        shift_rule(recurs, &rule, from.date().plus_days(-old_lag), to.plus_days(-new_lag))
                    })
                    .transpose()?;
                Motion::Shifted(days_moved, unbounded(&rule.unwrap_or_else(|| Rule::new(Frequency::Daily))))
            }
            (Some(recurs), _) => match old_rule.zip(read_series_pattern(recurs, first)) {
                Some((old, new)) if old.frequency == new.frequency && old.days != new.days => {
                    Motion::Reshaped { old: unbounded(old), new: Box::new(unbounded(&new)) }
                }
                _ => Motion::Still,
            },
            (None, _) => Motion::Still,
        };
        let motion = match motion {
            Motion::Still if is_retimed || old_lag != new_lag => Motion::Retimed,
            motion => motion,
        };
        let mut carry =
            Self { motion, series: None, times: (item.timing.time, new_time), lags: (old_lag, new_lag) };
        if meant.has(key::RECURS) {
            carry.free_time_of_day(&before, meant)?;
            carry.move_lists(&before, meant);
            carry.move_bounds(item, old, &before, meant)?;
            carry.keep_changed_occurrences(item, meant)?;
        }
        Ok(carry)
    }

    fn day(&self, day: NaiveDate) -> NaiveDate {
        let (old_lag, new_lag) = self.lags;
        self.rule_day(day.plus_days(-old_lag)).plus_days(new_lag)
    }

    /// The day of the new rule that stands for this day of the old.
    fn rule_day(&self, day: NaiveDate) -> NaiveDate {
        let days_of =
            |pattern: &Pattern, window| pattern.days(window).map(|(day, _)| day).collect::<Vec<_>>();
        match &self.motion {
            Motion::Still | Motion::Retimed => day,
            Motion::Shifted(days, pattern) => {
                let near = day.plus_days(days + self.lags.0 - self.lags.1);
                let reach = if pattern.rule().frequency >= Frequency::Monthly { 15 } else { 0 };
                days_of(pattern, DateRange::one(near).widened(reach, reach))
                    .into_iter()
                    .min_by_key(|found| found.days_since(near).abs())
                    .unwrap_or(near)
            }
            Motion::Reshaped { old, new } => {
                let period = match old.rule().frequency {
                    Frequency::Yearly => DateRange::new(
                        day.with_ordinal(1).unwrap_or(day),
                        day.with_ordinal(1).unwrap_or(day).plus_months(12).plus_days(-1),
                    ),
                    Frequency::Monthly => DateRange::month_of(day),
                    _ => DateRange::starting(day.first_of_week(Weekday::Mon), 7),
                };
                let (old, new) = (days_of(old, period), days_of(new, period));
                let rank = old.iter().filter(|day| !new.contains(day)).position(|&gone| gone == day);
                rank.and_then(|rank| new.iter().filter(|day| !old.contains(day)).nth(rank))
                    .copied()
                    .unwrap_or(day)
            }
        }
    }

    fn pick(&self, pick: InstanceSelector) -> InstanceSelector {
        match (pick, self.times) {
            (InstanceSelector::DateTime(at), (old, Some(new))) => {
                InstanceSelector::DateTime(self.day(at.date()).and_time(if Some(at.time()) == old {
                    new
                } else {
                    at.time()
                }))
            }
            _ => InstanceSelector::Date(self.day(pick.date())),
        }
    }

    /// Where an occurrence is now, if it still is one.
    pub(super) fn instance(&self, old: NaiveDateTime) -> Option<NaiveDateTime> {
        let series = self.series.as_ref()?;
        let pick = self.pick(InstanceSelector::DateTime(old));
        series.selected(pick).next().or_else(|| series.selected(InstanceSelector::Date(pick.date())).next())
    }

    /// A rule that names the time of day would overrule a new `start`.
    fn free_time_of_day(&self, before: &Record, meant: &mut Record) -> Result<(), Refusal> {
        let Some(recurs) = meant.record_mut(key::RECURS) else { return Ok(()) };
        let is_kept =
            before.record(key::RECURS).is_some_and(|old| old.get(key::RULE) == recurs.get(key::RULE));
        let overruling = raw_rule(recurs).filter(|_| is_kept && self.times.0 != self.times.1);
        let Some((mut rule, end)) = overruling else { return Ok(()) };
        match [&mut rule.hours, &mut rule.minutes, &mut rule.seconds].map(|part| std::mem::take(part).len()) {
            [0, 0, 0] => {}
            [0..=1, 0..=1, 0..=1] if rule.frequency >= Frequency::Daily => {
                recurs.set(key::RULE, Value::text(&rule.spell(end)));
            }
            _ => {
                return Refusal::because("this series has its times of day in its `rule`; change them there");
            }
        }
        Ok(())
    }

    /// Moves `except` and `also`, unless the patch has set them itself.
    fn move_lists(&self, before: &Record, meant: &mut Record) {
        let (Some(old), Some(new)) = (before.record(key::RECURS), meant.record_mut(key::RECURS)) else {
            return;
        };
        for name in [key::EXCEPT, key::ALSO] {
            let Some(list) = old.get(name).filter(|&list| Some(list) == new.get(name)) else { continue };
            let moved = |pick: InstanceSelector| match (name, &self.motion, pick) {
                (key::ALSO, Motion::Shifted(days, _), InstanceSelector::Date(day)) => {
                    InstanceSelector::Date(day.plus_days(*days))
                }
                (key::ALSO, Motion::Shifted(days, _), InstanceSelector::DateTime(at))
                    if self.times.1.is_some() =>
                {
                    InstanceSelector::DateTime(at.date().plus_days(*days).and_time(at.time()))
                }
                _ => self.pick(pick),
            };
            new.set(name, Value::list(list.each().filter_map(InstanceSelector::of).map(moved)));
        }
    }

    /// Moves `from` and `until` as far as it takes to keep the first and the last occurrence.
    fn move_bounds(
        &self,
        item: EntryRef<'_>,
        old: &Series,
        before: &Record,
        meant: &mut Record,
    ) -> Result<(), Refusal> {
        let from_of = |fields: &Record| {
            [key::DATE, key::DUE]
                .iter()
                .find_map(|name| fields.get(name))
                .or_else(|| fields.record(key::RECURS)?.get(key::FROM))
                .and_then(InstanceSelector::of)
        };
        let until_of = |fields: &Record| fields.record(key::RECURS)?.get(key::UNTIL).cloned();
        let series_of = |fields: &Record| read_alone(item.kind, fields.clone()).map(|entry| entry.series);
        if matches!(self.motion, Motion::Still) {
            return Ok(());
        }
        let has_anchor = from_of(before).is_some()
            || old.pattern.as_ref().is_some_and(|(pattern, _)| pattern.rule().interval > 1);
        if let Some(first) = old.first().map(|first| self.day(first.date())).filter(|_| {
            has_anchor
                && from_of(before).map(InstanceSelector::date) == from_of(meant).map(InstanceSelector::date)
        }) {
            let is_kept =
                series_of(meant)?.and_then(|series| series.first()).map(|at| at.date()) == Some(first);
            if !is_kept && Some(first) != old.first().map(|first| first.date()) {
                let from = match from_of(meant) {
                    Some(InstanceSelector::DateTime(at)) => {
                        InstanceSelector::DateTime(first.and_time(at.time()))
                    }
                    _ => InstanceSelector::Date(first),
                };
                match [key::DATE, key::DUE].into_iter().find(|name| meant.has(name)) {
                    Some(name) => meant.set(name, from),
                    None => meant
                        .record_mut(key::RECURS)
                        .into_iter()
                        .for_each(|recurs| recurs.set(key::FROM, from)),
                }
            }
        }
        let last_of = |series: &Series| {
            series
                .rule_days(DateRange::one(series.rule_bound().date()).widened(1500, 0))
                .last()
                .map(|(day, _)| day)
        };
        if matches!(old.end, SeriesEnd::Until(_))
            && until_of(before) == until_of(meant)
            && let Some(old_last) = last_of(old)
        {
            let last = self.day(old_last);
            let may_differ = last != old_last || self.times.0 != self.times.1;
            if may_differ && series_of(meant)?.and_then(|series| last_of(&series)) != Some(last) {
                meant
                    .record_mut(key::RECURS)
                    .into_iter()
                    .for_each(|recurs| set_end(recurs, key::UNTIL, last.into()));
            }
        }
        Ok(())
    }

    /// An occurrence that the user has changed stays, as an extra date, if the new pattern passes it by.
    fn keep_changed_occurrences(&mut self, item: EntryRef<'_>, meant: &mut Record) -> Result<(), Refusal> {
        self.series = read_alone(item.kind, meant.clone())?.series;
        let (Some(series), Some(recurs)) = (&self.series, meant.record_mut(key::RECURS)) else {
            return Ok(());
        };
        let is_within_bounds = |day: NaiveDate| {
            series.first().is_some_and(|first| first.date() <= day) && day <= series.rule_bound().date()
        };
        let is_passed_by = |&day: &NaiveDate| {
            is_within_bounds(day)
                && series.selected(InstanceSelector::Date(day)).next().is_none()
                && !series.except.iter().any(|pick| pick.date() == day)
        };
        let changed = item.modified_instances().iter().filter(|exception| !exception.entry.is_cancelled);
        let extra: Vec<Value> = changed
            .map(|exception| self.day(exception.instance.date()))
            .filter(is_passed_by)
            .map(Value::Date)
            .collect();
        if !extra.is_empty() {
            let also = recurs.get(key::ALSO).into_iter().flat_map(Value::each).cloned().chain(extra);
            recurs.set(key::ALSO, Value::list(also.collect::<Vec<_>>()));
            self.series = read_alone(item.kind, meant.clone())?.series;
        }
        Ok(())
    }

    /// Points each override at its occurrence's new name and day. One whose occurrence is gone goes too.
    pub(super) fn move_overrides(
        &self,
        item: EntryRef<'_>,
        meant: &Record,
        draft: &mut Draft<'_>,
    ) -> Result<(), Refusal> {
        let old = item.series.as_deref();
        for (source, declared) in item.overrides() {
            let had_effect = old.is_some_and(|old| old.selected(declared.pick).next().is_some());
            let pick = if had_effect { self.pick(declared.pick) } else { declared.pick };
            let has_effect =
                self.series.as_ref().is_some_and(|series| series.selected(pick).next().is_some());
            match meant.get(key::NAME) {
                _ if had_effect && !has_effect => draft.remove_but_comment(source, declared.span),
                Some(Value::Name(name)) if *name == declared.name && pick == declared.pick => {}
                Some(Value::Name(name)) => draft.replace(
                    source,
                    declared.span,
                    retarget(declared.span.text(source.text()), name, &pick.into())?,
                ),
                _ => {
                    return Refusal::because(format!(
                        "`@{}` has overrides, which need its name",
                        declared.name
                    ));
                }
            }
        }
        Ok(())
    }
}
