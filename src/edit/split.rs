//! "This and the following": ending a series, or cutting it in two.

use chrono::{NaiveDateTime, TimeDelta};

use super::amend::restated;
use super::intent::find;
use super::lines::newline;
use super::naming::alias_for;
use super::recurs::set_end;
use super::rewrite::{retarget, rewrite};
use super::{Draft, Namer, Refusal, override_defaults};
use crate::calendar::{Entry, EntryRef, InstanceSelector, Origin, Series, SeriesEnd, read_alone};
use crate::syntax::{Record, Value, key};
use crate::time::{DateExt, DateRange, FIRST_DAY, LAST_DAY, time_of_day};

impl Draft<'_> {
    /// Ends the series before the instance, and removes the overrides from there on.
    pub(super) fn end_before(&mut self, item: EntryRef<'_>, instance: NaiveDateTime) -> Result<(), Refusal> {
        self.keep_earlier(item, instance)?;
        for (source, declared) in item.overrides().filter(|(_, declared)| declared.pick.end() >= instance) {
            self.remove(source, declared.span);
        }
        Ok(())
    }

    /// The earlier part keeps the name and the UID. The later becomes a new series, which gets the patch.
    pub(super) fn change_following(
        &mut self,
        item: EntryRef<'_>,
        instance: NaiveDateTime,
        patch: &Record,
    ) -> Result<Option<NaiveDateTime>, Refusal> {
        let (source, before) = (item.source(), item.fields());
        let Some(series) = item.series.as_deref() else { return Ok(None) };
        let name = match (patch.get(key::NAME), item.name()) {
            (Some(Value::Name(name)), _) => name.to_string(),
            (_, Some(name)) => Namer::after(name, item.calendar),
            _ => Namer::default().for_title(&item.title, item.calendar),
        };
        let mut meant = later_part(item.entry(), series, &before, instance);
        meant.set(key::NAME, Value::Name(name.as_str().into()));
        if let Some(origin) = origin_after_split(item.entry(), instance) {
            origin.write_into(&mut meant);
        }
        let mut written = restated(item, &before, &meant);
        override_defaults(item.kind, &mut written, &meant, item.defaults());
        self.keep_earlier(item, instance)?;
        self.insert_after(source, item.span, &rewrite(item.text(), &written, newline(source.text()))?);
        for (source, declared) in item.overrides().filter(|(_, declared)| declared.pick.end() >= instance) {
            self.replace(
                source,
                declared.span,
                retarget(declared.span.text(source.text()), &name, &declared.pick.into())?,
            );
        }
        self.apply_checked()?;
        let calendar = self.calendar();
        let later = calendar.entry_named(&name).map_or_else(|| find(&calendar, &item.identity()), Ok)?;
        self.amend(later, Some(instance), patch)
    }

    fn keep_earlier(&mut self, item: EntryRef<'_>, instance: NaiveDateTime) -> Result<(), Refusal> {
        let Some(series) = item.series.as_deref() else { return Ok(()) };
        let before = item.fields();
        let mut meant = earlier_part(item.entry(), series, &before, instance);
        let entry = read_alone(item.kind, meant.clone())?;
        if item.name().is_none() && entry.timing != item.timing {
            meant.set(key::ALIAS, alias_for(&item.identity()));
        }
        self.write_meaning(item, &before, &meant, &entry).map(drop)
    }
}

/// The fields of the two series that together have the occurrences of this one. The later starts at `instance`.
pub(crate) fn split_series(
    entry: &Entry,
    series: &Series,
    fields: &Record,
    instance: NaiveDateTime,
) -> (Record, Record) {
    (earlier_part(entry, series, fields, instance), later_part(entry, series, fields, instance))
}

/// The later part of an imported series stays linked to its source, so that updates reach both parts.
fn origin_after_split(entry: &Entry, instance: NaiveDateTime) -> Option<Origin> {
    let mut origin = entry.origin()?;
    origin.part.segment = origin.part.segment.after_split(entry, instance)?;
    Some(origin)
}

fn earlier_part(item: &Entry, series: &Series, before: &Record, instance: NaiveDateTime) -> Record {
    let mut meant = before.clone();
    let earlier = by_rule_before(series, instance);
    if let Some(recurs) = meant.record_mut(key::RECURS) {
        keep_picks(recurs, |pick| pick.end() < instance);
        let is_first_of_day =
            series.selected(InstanceSelector::Date(instance.date())).all(|at| at >= instance);
        match series.end {
            _ if series.pattern.is_none() || series.rule_bound() < instance => {}
            SeriesEnd::Count(_) if earlier > 0 => set_end(recurs, key::COUNT, earlier.into()),
            _ if is_first_of_day => set_end(recurs, key::UNTIL, instance.date().plus_days(-1).into()),
            _ => set_end(recurs, key::UNTIL, (instance - TimeDelta::seconds(1)).into()),
        }
    }
    if earlier == 0 {
        reduce_to_dates(item, &mut meant, series.instances(DateRange::ALL).take_while(|&at| at < instance));
    }
    meant
}

/// How many occurrences the rule has before the instance. Beyond the first, they are counted only for a `count`.
fn by_rule_before(series: &Series, instance: NaiveDateTime) -> u64 {
    let days = series.rule_days(DateRange::new(FIRST_DAY, instance.date()));
    let days = days.take(if matches!(series.end, SeriesEnd::Count(_)) { usize::MAX } else { 1 });
    days.map(|(day, times)| times.partition_point(|&time| day.and_time(time_of_day(time)) < instance) as u64)
        .sum()
}

fn later_part(item: &Entry, series: &Series, before: &Record, instance: NaiveDateTime) -> Record {
    let mut meant = before.clone().without(&[key::ALIAS, key::ORIGIN, key::ORIGIN_PART]);
    if matches!(meant.get(key::END), Some(Value::Date(_) | Value::DateTime(_))) {
        meant.remove(key::END);
        meant.set(key::DURATION, item.timing.length());
    }
    // Starting from the rule's own next occurrence keeps its interval in step.
    let by_rule = series.rule_days(DateRange::new(instance.date(), LAST_DAY));
    let first = by_rule
        .flat_map(|(day, times)| (0..times.len()).map(move |index| day.and_time(time_of_day(times[index]))))
        .find(|&at| at >= instance);
    let Some(first) = first else {
        let later = series.instances(DateRange::new(instance.date(), LAST_DAY)).filter(|&at| at >= instance);
        reduce_to_dates(item, &mut meant, later);
        return meant;
    };
    if let Some(recurs) = meant.record_mut(key::RECURS) {
        keep_picks(recurs, |pick| pick.end() >= instance);
        if let SeriesEnd::Count(count) = series.end {
            set_end(recurs, key::COUNT, count.saturating_sub(by_rule_before(series, instance)).into());
        }
    }
    set_first(item, &mut meant, first);
    meant
}

/// Starts the series there, in the field in which it has its start now.
fn set_first(item: &Entry, fields: &mut Record, first: NaiveDateTime) {
    let time = item.timing.time.map(|_| first.time());
    if fields.has(key::DUE) {
        return fields.set(key::DUE, Value::dated(first.date(), time));
    }
    fields.set_some(key::START, time);
    match fields.has(key::DATE) {
        true => fields.set(key::DATE, first.date()),
        false => {
            fields.record_mut(key::RECURS).into_iter().for_each(|recurs| recurs.set(key::FROM, first.date()))
        }
    }
}

/// For a part in which the rule has no occurrence: only its extra dates are left.
fn reduce_to_dates(item: &Entry, fields: &mut Record, instances: impl Iterator<Item = NaiveDateTime>) {
    let instances: Vec<NaiveDateTime> = instances.collect();
    let Some(&first) = instances.first() else { return };
    let time = item.timing.time.map(|_| first.time());
    let picks = instances.iter().map(|at| {
        if time.is_none_or(|time| time == at.time()) {
            InstanceSelector::Date(at.date())
        } else {
            InstanceSelector::DateTime(*at)
        }
    });
    let mut recurs = Record::EMPTY;
    recurs.set_some(key::DUE_AFTER, item.series.as_ref().and_then(|series| series.due_after));
    fields.set(key::RECURS, recurs.with(key::ALSO, Value::list(picks)));
    set_first(item, fields, first);
}

fn keep_picks(recurs: &mut Record, is_kept: impl Fn(InstanceSelector) -> bool) {
    for name in [key::EXCEPT, key::ALSO] {
        let kept: Vec<InstanceSelector> = recurs
            .get(name)
            .into_iter()
            .flat_map(Value::each)
            .filter_map(InstanceSelector::of)
            .filter(|&pick| is_kept(pick))
            .collect();
        recurs.set_some(name, (!kept.is_empty()).then(|| Value::list(kept)));
    }
}
