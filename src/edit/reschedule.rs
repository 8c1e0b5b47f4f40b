//! Keeps everything that names an occurrence in step when a series changes its days or its time. Enter at
//! [`Rescheduling::plan`].
//!
//! `from`, `until`, `except`, `also` and overrides all name occurrences by their original start, as DTSTART,
//! UNTIL, EXDATE, RDATE and RECURRENCE-ID do (RFC 5545, sections 3.8.2.4, 3.3.10, 3.8.5.1, 3.8.5.2 and
//! 3.8.4.4). If only the rule changed, they would name days on which the series no longer occurs. So moving
//! the whole series from Monday to Tuesday turns this:
//!
//! ```text
//! event @yoga every Monday "Yoga" { recurs.until: 2026-03-30, recurs.except: [2026-03-16] }
//! override @yoga 2026-03-09 { location: "Park" }
//! ```
//!
//! into this:
//!
//! ```text
//! event @yoga every Tuesday "Yoga" { recurs.until: 2026-03-31, recurs.except: [2026-03-17] }
//! override @yoga 2026-03-10 { location: "Park" }
//! ```
//!
//! A field that the patch itself has changed is left as the patch has it.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use super::draft::Draft;
use super::instance_map::{InstanceMap, RuleDayMap};
use super::recurs::{days_until_due, due_after, keep_beginning, raw_rule, set_end, shift_rule};
use super::refusal::Refusal;
use crate::calendar::rule::{Frequency, Rule};
use crate::calendar::{
    EntryKind, EntryRef, InstanceSelector, Series, SeriesEnd, check_standalone_entry, rule_of_recurs,
};
use crate::syntax::{Record, Value, key};
use crate::time::{DateExt, DateRange, FIRST_DAY};

/// How far before its `until` a rule's last day is looked for. Over four years, to find a 29 February.
const LAST_DAY_SEARCH_DAYS: i64 = 1500;

/// The user's move of one occurrence to another day, which the whole series is to follow.
#[derive(Clone, Copy)]
pub(super) struct DayMove {
    pub(super) from: NaiveDate,
    pub(super) to: NaiveDate,
}

/// What has become of a series' occurrences in an edit.
pub(super) struct Rescheduling {
    map: InstanceMap,
    /// `None` if the entry has become a one-off.
    new_series: Option<Box<Series>>,
}

impl Rescheduling {
    /// Completes `new_fields`, the entry's fields with the patch merged in, so that the series' rule, bounds
    /// and listed dates follow its occurrences. [`Rescheduling::move_overrides`] then does the same for
    /// overrides.
    pub(super) fn plan(
        entry: EntryRef<'_>,
        old_series: &Series,
        new_fields: &mut Record,
        day_move: Option<DayMove>,
    ) -> Result<Self, Refusal> {
        let old_fields = entry.fields();
        let patch_keeps_recurs = old_fields.get(key::RECURS) == new_fields.get(key::RECURS);
        let new_time = series_time(new_fields);
        let mut map = InstanceMap {
            rule_days: RuleDayMap::Unchanged,
            old_time: entry.timing.time,
            new_time,
            old_days_until_due: old_series.days_until_due(),
            new_days_until_due: 0,
        };
        let Some(recurs) = new_fields.record_mut(key::RECURS) else {
            return Ok(Self { map, new_series: None });
        };

        if entry.kind == EntryKind::Todo {
            fit_due_after(old_series, recurs, &map);
            map.new_days_until_due = due_after(recurs).map_or(0, |length| days_until_due(length, new_time));
        }
        map.rule_days = move_rule(entry, old_series, recurs, day_move, &map)?;
        if let Some(old_recurs) = old_fields.record(key::RECURS) {
            remove_time_from_rule(old_recurs, recurs, &map)?;
            move_listed_dates(old_recurs, recurs, &map);
        }
        // A new time alone can put the last occurrence past an `until` that has a time of day.
        let affects_bounds = !matches!(map.rule_days, RuleDayMap::Unchanged)
            || (map.changes_time() && patch_keeps_recurs)
            || map.old_days_until_due != map.new_days_until_due;
        if affects_bounds {
            move_start(entry.kind, old_series, &old_fields, new_fields, &map)?;
            move_until(entry.kind, old_series, &old_fields, new_fields, &map)?;
        }
        let new_series = keep_modified_instances(entry, new_fields, &map)?;
        Ok(Self { map, new_series })
    }

    /// What an instance of the old series has become, if it is still an occurrence.
    pub(super) fn new_instance(&self, old_instance: NaiveDateTime) -> Option<NaiveDateTime> {
        let series = self.new_series.as_ref()?;
        let selector = self.map.map_selector(InstanceSelector::DateTime(old_instance));
        let first_of_day = || series.selected(InstanceSelector::Date(selector.date())).next();
        series.selected(selector).next().or_else(first_of_day)
    }

    /// Points each override at the series' new name and its occurrence's new day. An override whose
    /// occurrence is gone is removed. One that matched no occurrence before keeps its day.
    pub(super) fn move_overrides(
        &self,
        entry: EntryRef<'_>,
        new_fields: &Record,
        draft: &mut Draft<'_>,
    ) -> Result<(), Refusal> {
        for (source, declared) in entry.overrides() {
            let mut selector = declared.selector;
            if entry.series.as_ref().is_some_and(|series| occurs(series, selector)) {
                selector = self.map.map_selector(selector);
                if !self.new_series.as_ref().is_some_and(|series| occurs(series, selector)) {
                    draft.remove_keeping_comment(source, declared.span);
                    continue;
                }
            }
            let Some(Value::Name(name)) = new_fields.get(key::NAME) else {
                return Err(Refusal::OverridesNeedName { name: declared.name.to_string() });
            };
            if *name != declared.name || selector != declared.selector {
                draft.retarget_override(source, declared, name, selector)?;
            }
        }
        Ok(())
    }
}

fn occurs(series: &Series, selector: InstanceSelector) -> bool {
    series.selected(selector).next().is_some()
}

fn rule_of(series: &Series) -> Option<&Rule> {
    series.pattern.as_ref().map(|(pattern, _)| pattern.rule())
}

fn read_series(kind: EntryKind, fields: &Record) -> Result<Option<Box<Series>>, Refusal> {
    Ok(check_standalone_entry(kind, fields.clone())?.series)
}

fn recurs_field<'a>(fields: &'a Record, key: &str) -> Option<&'a Value> {
    fields.record(key::RECURS)?.get(key)
}

/// The time of day of a series with these fields, from whichever field gives it.
fn series_time(fields: &Record) -> Option<NaiveTime> {
    let candidates = [fields.get(key::START), fields.get(key::DUE), recurs_field(fields, key::FROM)];
    candidates.into_iter().flatten().find_map(|value| match value {
        Value::Time(time) => Some(*time),
        Value::DateTime(start) => Some(start.time()),
        _ => None,
    })
}

/// The start that these fields give a series, from whichever field gives it.
fn declared_start(fields: &Record) -> Option<InstanceSelector> {
    InstanceSelector::of(fields.get(key::DATE).or(fields.get(key::DUE)).or(recurs_field(fields, key::FROM))?)
}

/// Adjusts a todo's `due-after` to a new due time, so that the todo begins when it did.
fn fit_due_after(old_series: &Series, recurs: &mut Record, map: &InstanceMap) {
    // The beginnings of a rule that counts in hours or less move along with the due time.
    let is_subdaily = rule_of(old_series).is_some_and(|rule| rule.frequency < Frequency::Daily);
    if map.changes_time() && due_after(recurs) == old_series.due_after && !is_subdaily {
        keep_beginning(recurs, map.old_time, map.new_time);
    }
}

/// Makes the rule follow the user's move, if there is one. Returns how the old rule's days map to the new's.
fn move_rule(
    entry: EntryRef<'_>,
    old_series: &Series,
    recurs: &mut Record,
    day_move: Option<DayMove>,
    map: &InstanceMap,
) -> Result<RuleDayMap, Refusal> {
    let first_rule_day = entry.timing.date.unwrap_or(FIRST_DAY).plus_days(-map.old_days_until_due);
    let patched_rule = rule_of_recurs(recurs, first_rule_day);
    if let Some(DayMove { from, to }) = day_move
        && from != to
    {
        let old_rule_day = from.plus_days(-map.old_days_until_due);
        let new_rule_day = to.plus_days(-map.new_days_until_due);
        let new_rule = match patched_rule {
            Some(rule) => shift_rule(recurs, &rule, old_rule_day, new_rule_day)?,
            // A series that only lists dates may land on any day.
            None => Rule::new(Frequency::Daily),
        };
        return Ok(RuleDayMap::shifted(to.days_since(from), &new_rule));
    }
    Ok(match (rule_of(old_series), patched_rule) {
        (Some(old_rule), Some(new_rule)) => RuleDayMap::between(old_rule, &new_rule),
        _ => RuleDayMap::Unchanged,
    })
}

/// Removes BYHOUR, BYMINUTE and BYSECOND from a raw `rule` when the series gets a new time, since they take
/// precedence over `start` (RFC 5545, section 3.3.10). Refuses if they give several times a day.
fn remove_time_from_rule(old_recurs: &Record, recurs: &mut Record, map: &InstanceMap) -> Result<(), Refusal> {
    if !map.changes_time() || old_recurs.get(key::RULE) != recurs.get(key::RULE) {
        return Ok(());
    }
    let Some((mut rule, end)) = raw_rule(recurs) else { return Ok(()) };
    let longest_list = rule.hours.len().max(rule.minutes.len()).max(rule.seconds.len());
    if longest_list == 0 {
        return Ok(());
    }
    if longest_list > 1 || rule.frequency < Frequency::Daily {
        return Err(Refusal::TimesInRule);
    }
    rule.hours.clear();
    rule.minutes.clear();
    rule.seconds.clear();
    recurs.set(key::RULE, Value::text(&rule.to_rrule(end)));
    Ok(())
}

/// Moves the dates in `except` and `also`.
fn move_listed_dates(old_recurs: &Record, recurs: &mut Record, map: &InstanceMap) {
    if let Some(dates) = unpatched_dates(old_recurs, recurs, key::EXCEPT) {
        recurs.set(key::EXCEPT, Value::list(dates.into_iter().map(|date| map.map_selector(date))));
    }
    if let Some(dates) = unpatched_dates(old_recurs, recurs, key::ALSO) {
        recurs.set(key::ALSO, Value::list(dates.into_iter().map(|date| map.map_extra_date(date))));
    }
}

/// The dates in one list, if the series has that list and the patch has not changed it.
fn unpatched_dates(old_recurs: &Record, recurs: &Record, list_key: &str) -> Option<Vec<InstanceSelector>> {
    let list = old_recurs.get(list_key)?;
    (recurs.get(list_key) == Some(list)).then(|| list.items().filter_map(InstanceSelector::of).collect())
}

/// Moves the series' start, if that is needed for its first occurrence to remain the first.
fn move_start(
    kind: EntryKind,
    old_series: &Series,
    old_fields: &Record,
    new_fields: &mut Record,
    map: &InstanceMap,
) -> Result<(), Refusal> {
    let (old_start, new_start) = (declared_start(old_fields), declared_start(new_fields));
    let is_patched = old_start.map(InstanceSelector::date) != new_start.map(InstanceSelector::date);
    // Without a declared start, the default one matters only in that an INTERVAL counts from it.
    let start_matters = old_start.is_some() || rule_of(old_series).is_some_and(|rule| rule.interval > 1);
    if is_patched || !start_matters {
        return Ok(());
    }
    let Some(old_first) = old_series.first() else { return Ok(()) };
    let wanted_day = match old_start {
        // Without a rule the start is an occurrence itself, and would stay behind as an extra one.
        Some(start) if old_series.pattern.is_none() => map.map_day(start.date()),
        _ => {
            let wanted_day = map.map_day(old_first.date());
            let actual_first = read_series(kind, new_fields)?.and_then(|series| series.first());
            if wanted_day == old_first.date() || actual_first.is_some_and(|first| first.date() == wanted_day)
            {
                return Ok(());
            }
            wanted_day
        }
    };
    let start = match new_start {
        Some(InstanceSelector::DateTime(start)) => {
            InstanceSelector::DateTime(wanted_day.and_time(start.time()))
        }
        _ => InstanceSelector::Date(wanted_day),
    };
    if new_fields.has(key::DATE) {
        new_fields.set(key::DATE, start);
    } else if new_fields.has(key::DUE) {
        new_fields.set(key::DUE, start);
    } else if let Some(recurs) = new_fields.record_mut(key::RECURS) {
        recurs.set(key::FROM, start);
    }
    Ok(())
}

/// Moves `until`, if that is needed for the rule's last occurrence to remain the last.
fn move_until(
    kind: EntryKind,
    old_series: &Series,
    old_fields: &Record,
    new_fields: &mut Record,
    map: &InstanceMap,
) -> Result<(), Refusal> {
    let is_patched = recurs_field(old_fields, key::UNTIL) != recurs_field(new_fields, key::UNTIL);
    if is_patched || !matches!(old_series.end, SeriesEnd::Until(_)) {
        return Ok(());
    }
    let Some(old_last_day) = last_day_by_rule(old_series) else { return Ok(()) };
    let wanted_day = map.map_day(old_last_day);
    if wanted_day == old_last_day && !map.changes_time() {
        return Ok(());
    }
    let actual_day = read_series(kind, new_fields)?.and_then(|series| last_day_by_rule(&series));
    if actual_day != Some(wanted_day)
        && let Some(recurs) = new_fields.record_mut(key::RECURS)
    {
        set_end(recurs, key::UNTIL, wanted_day.into());
    }
    Ok(())
}

fn last_day_by_rule(series: &Series) -> Option<NaiveDate> {
    let window = DateRange::one(series.rule_bound().date()).widened(LAST_DAY_SEARCH_DAYS, 0);
    series.rule_days(window).last().map(|(day, _)| day)
}

/// Adds to `also` each occurrence that an override modifies and the new rule skips, so that the user's work
/// on it is not lost. Returns the series that the fields then describe.
fn keep_modified_instances(
    entry: EntryRef<'_>,
    new_fields: &mut Record,
    map: &InstanceMap,
) -> Result<Option<Box<Series>>, Refusal> {
    let Some(series) = read_series(entry.kind, new_fields)? else { return Ok(None) };
    let mut skipped_days = Vec::new();
    for modified in entry.modified_instances().iter().filter(|modified| !modified.entry.is_cancelled) {
        let day = map.map_day(modified.instance.date());
        if is_skipped_by_rule(&series, day) {
            skipped_days.push(Value::Date(day));
        }
    }
    if skipped_days.is_empty() {
        return Ok(Some(series));
    }
    if let Some(recurs) = new_fields.record_mut(key::RECURS) {
        let mut also: Vec<Value> =
            recurs.get(key::ALSO).into_iter().flat_map(Value::items).cloned().collect();
        also.extend(skipped_days);
        recurs.set(key::ALSO, Value::list(also));
    }
    read_series(entry.kind, new_fields)
}

/// Whether the day is within the series' bounds and not in `except`, and yet has no occurrence.
fn is_skipped_by_rule(series: &Series, day: NaiveDate) -> bool {
    let is_within_bounds =
        series.first().is_some_and(|first| first.date() <= day) && day <= series.rule_bound().date();
    is_within_bounds
        && !occurs(series, InstanceSelector::Date(day))
        && !series.except.iter().any(|excepted| excepted.date() == day)
}
