//! "This and the following": cuts a series in two at an occurrence, or ends it there. Enter at
//! [`Draft::change_following`].
//!
//! The language has nothing like RANGE=THISANDFUTURE (RFC 5545, section 3.2.13), so the series becomes two.
//! Setting `start: 10:00` from 16 March on turns this:
//!
//! ```text
//! event @yoga every Monday 09:00 1h "Yoga" { recurs.from: 2026-03-02, recurs.count: 6 }
//! override @yoga 2026-03-09 { location: "Park" }
//! override @yoga 2026-03-23 { location: "Hall" }
//! ```
//!
//! into this:
//!
//! ```text
//! event @yoga every Monday 09:00 1h "Yoga" { recurs.from: 2026-03-02, recurs.count: 2 }
//! event @yoga-2 every Monday 10:00 1h "Yoga" { recurs.from: 2026-03-16, recurs.count: 4 }
//! override @yoga 2026-03-09 { location: "Park" }
//! override @yoga-2 2026-03-23 { location: "Hall" }
//! ```
//!
//! 1. The *earlier part* is the old declaration, and keeps its name and UID. If it has a `count`, that is
//!    lowered; otherwise it gets an `until` just before the cut.
//! 2. The *later part* is a copy under a new name, and so with a new UID. It starts at the rule's first
//!    occurrence from the cut on, and has the old `until` or the rest of the `count`.
//! 3. Each date in `except` and `also`, and each override, goes to the part on its side of the cut.
//! 4. The two parts now have the occurrences that the series had. The later is then amended as a whole.
//!
//! A rule that ends before the cut is left as it is. A part in which the rule has no occurrence keeps only its
//! `also` dates.

use chrono::{NaiveDateTime, TimeDelta};

use super::amend::AmendedOccurrence;
use super::draft::Draft;
use super::guests::forget_answers;
use super::lines::newline;
use super::naming::{Namer, alias_for};
use super::placement::override_defaults;
use super::recurs::set_end;
use super::refusal::Refusal;
use super::restate::updated_written_fields;
use super::rewrite::rewrite;
use crate::calendar::{Entry, EntryRef, InstanceSelector, Origin, Series, SeriesEnd, check_standalone_entry};
use crate::syntax::{Record, Value, key};
use crate::time::{DateExt, DateRange, FIRST_DAY, LAST_DAY, time_of_day};

impl Draft<'_> {
    /// Splits the series before the instance `cut`, and gives the later part the patch. Returns what the
    /// occurrence at `cut` has become, if it still exists.
    pub(super) fn change_following(
        &mut self,
        entry: EntryRef<'_>,
        cut: NaiveDateTime,
        patch: &Record,
    ) -> Result<Option<AmendedOccurrence>, Refusal> {
        let Some(series) = entry.series.as_deref() else { return Ok(None) };
        let later_name = name_for_later_part(entry, patch);
        self.shorten_to_earlier_part(entry, series, cut)?;
        self.insert_later_part(entry, series, cut, &later_name)?;
        for (source, declared) in entry.overrides() {
            if is_in_later_part(declared.selector, cut) {
                self.retarget_override(source, declared, &later_name, declared.selector)?;
            }
        }
        self.apply_checked()?;

        let calendar = self.calendar();
        let later = calendar.entry_named(&later_name).or_else(|| calendar.find(&entry.identity()));
        self.amend(later.ok_or(Refusal::EntryNotFound)?, Some(cut), patch)
    }

    /// Ends the series before the instance `cut`, and removes the overrides from there on.
    pub(super) fn delete_following(
        &mut self,
        entry: EntryRef<'_>,
        cut: NaiveDateTime,
    ) -> Result<(), Refusal> {
        if let Some(series) = entry.series.as_deref() {
            self.shorten_to_earlier_part(entry, series, cut)?;
        }
        for (source, declared) in entry.overrides() {
            if is_in_later_part(declared.selector, cut) {
                self.remove(source, declared.span);
            }
        }
        Ok(())
    }

    fn shorten_to_earlier_part(
        &mut self,
        entry: EntryRef<'_>,
        series: &Series,
        cut: NaiveDateTime,
    ) -> Result<(), Refusal> {
        let old_fields = entry.fields();
        let mut new_fields = earlier_part(entry.entry(), series, &old_fields, cut);
        let new_entry = check_standalone_entry(entry.kind, new_fields.clone())?;
        // An unnamed entry's UID depends on its start, which changes if only its extra dates are left.
        if entry.name().is_none() && new_entry.timing != entry.timing {
            new_fields.set(key::ALIAS, alias_for(&entry.identity()));
        }
        self.restate_entry(entry, &old_fields, &new_fields, &new_entry)?;
        Ok(())
    }

    /// Writes the later part below the series. It starts from the series' text, and so is spelled alike.
    fn insert_later_part(
        &mut self,
        entry: EntryRef<'_>,
        series: &Series,
        cut: NaiveDateTime,
        name: &str,
    ) -> Result<(), Refusal> {
        let old_fields = entry.fields();
        let mut new_fields = later_part(entry.entry(), series, &old_fields, cut);
        new_fields.set(key::NAME, Value::Name(name.into()));
        forget_answers(entry, &mut new_fields);
        if let Some(origin) = origin_of_later_part(entry.entry(), cut) {
            origin.write_into(&mut new_fields);
        }
        let mut written = updated_written_fields(entry, &old_fields, &new_fields);
        override_defaults(entry.kind, &mut written, &new_fields, entry.defaults());
        let text = rewrite(entry.text(), &written, newline(entry.source().text()))?;
        self.insert_after(entry.source(), entry.span, &text);
        Ok(())
    }
}

/// The effective fields of the earlier and the later part, for a series with these effective fields.
pub(crate) fn split_series(
    entry: &Entry,
    series: &Series,
    fields: &Record,
    cut: NaiveDateTime,
) -> (Record, Record) {
    (earlier_part(entry, series, fields, cut), later_part(entry, series, fields, cut))
}

/// A selector that covers the whole day of the cut goes to the later part.
fn is_in_later_part(selector: InstanceSelector, cut: NaiveDateTime) -> bool {
    selector.end() >= cut
}

fn name_for_later_part(entry: EntryRef<'_>, patch: &Record) -> String {
    if let Some(Value::Name(name)) = patch.get(key::NAME) {
        return name.to_string();
    }
    match entry.name() {
        Some(name) => Namer::next_numbered(name, entry.calendar),
        None => Namer::default().for_title(&entry.title, entry.calendar),
    }
}

/// The later part of an imported series stays linked to its source, so that updates reach both parts.
fn origin_of_later_part(entry: &Entry, cut: NaiveDateTime) -> Option<Origin> {
    let mut origin = entry.origin()?;
    origin.part.segment = origin.part.segment.after_split(entry, cut)?;
    Some(origin)
}

fn earlier_part(entry: &Entry, series: &Series, old_fields: &Record, cut: NaiveDateTime) -> Record {
    let mut fields = old_fields.clone();
    let rule_starts_earlier =
        rule_occurrences_per_day_before(series, cut).next().is_some_and(|count| count > 0);
    if let Some(recurs) = fields.record_mut(key::RECURS) {
        retain_listed_dates(recurs, |selector| !is_in_later_part(selector, cut));
        let rule_reaches_cut = series.pattern.is_some() && series.rule_bound() >= cut;
        if rule_reaches_cut {
            if rule_starts_earlier && matches!(series.end, SeriesEnd::Count(_)) {
                set_end(recurs, key::COUNT, count_before(series, cut).into());
            } else {
                set_end(recurs, key::UNTIL, until_before(series, cut));
            }
        }
    }
    if !rule_starts_earlier {
        let instances: Vec<_> =
            series.instances(DateRange::ALL).take_while(|&instance| instance < cut).collect();
        replace_rule_by_dates(entry, &mut fields, &instances);
    }
    fields
}

fn later_part(entry: &Entry, series: &Series, old_fields: &Record, cut: NaiveDateTime) -> Record {
    let mut fields = old_fields.clone().without(&[key::ALIAS, key::ORIGIN, key::ORIGIN_PART]);
    // An `end` with a date belongs to the first occurrence, which the later part does not have.
    if matches!(fields.get(key::END), Some(Value::Date(_) | Value::DateTime(_))) {
        fields.remove(key::END);
        fields.set(key::DURATION, entry.timing.length());
    }
    // The cut may be an extra date. Starting at the rule's own next occurrence keeps its INTERVAL in step.
    let Some(start) = first_rule_occurrence_from(series, cut) else {
        let days_from_cut = DateRange::new(cut.date(), LAST_DAY);
        let instances: Vec<_> = series.instances(days_from_cut).filter(|&instance| instance >= cut).collect();
        replace_rule_by_dates(entry, &mut fields, &instances);
        return fields;
    };
    if let Some(recurs) = fields.record_mut(key::RECURS) {
        retain_listed_dates(recurs, |selector| is_in_later_part(selector, cut));
        if let SeriesEnd::Count(count) = series.end {
            set_end(recurs, key::COUNT, count.saturating_sub(count_before(series, cut)).into());
        }
    }
    set_start(entry, &mut fields, start);
    fields
}

/// How much of a `count` is used up before the cut. COUNT applies to the rule alone, before `except` and
/// `also` (RFC 5545, sections 3.3.10 and 3.8.5.1).
fn count_before(series: &Series, cut: NaiveDateTime) -> u64 {
    rule_occurrences_per_day_before(series, cut).sum()
}

/// For each day of the rule up to that of the cut, how many of its occurrences are before the cut.
fn rule_occurrences_per_day_before(series: &Series, cut: NaiveDateTime) -> impl Iterator<Item = u64> {
    series
        .rule_days(DateRange::new(FIRST_DAY, cut.date()))
        .map(move |(day, times)| times.partition_point(|&time| day.and_time(time_of_day(time)) < cut) as u64)
}

fn first_rule_occurrence_from(series: &Series, cut: NaiveDateTime) -> Option<NaiveDateTime> {
    series.rule_days(DateRange::new(cut.date(), LAST_DAY)).find_map(|(day, times)| {
        times.iter().map(|&time| day.and_time(time_of_day(time))).find(|&instance| instance >= cut)
    })
}

/// The `until` that ends a series before the cut. UNTIL is inclusive (RFC 5545, section 3.3.10), so it is
/// the day before, or the second before if the day of the cut has an earlier occurrence.
fn until_before(series: &Series, cut: NaiveDateTime) -> Value {
    if series.selected(InstanceSelector::Date(cut.date())).any(|instance| instance < cut) {
        (cut - TimeDelta::seconds(1)).into()
    } else {
        cut.date().plus_days(-1).into()
    }
}

/// Starts the series at `start`, using the field that holds its start now: `due`, `date` or `recurs.from`.
fn set_start(entry: &Entry, fields: &mut Record, start: NaiveDateTime) {
    let time = entry.timing.time.map(|_| start.time());
    if fields.has(key::DUE) {
        fields.set(key::DUE, Value::dated(start.date(), time));
        return;
    }
    fields.set_some(key::START, time);
    if fields.has(key::DATE) {
        fields.set(key::DATE, start.date());
    } else if let Some(recurs) = fields.record_mut(key::RECURS) {
        recurs.set(key::FROM, start.date());
    }
}

/// Makes a series that only lists these instances in `also`, for a part in which the rule has no occurrence.
fn replace_rule_by_dates(entry: &Entry, fields: &mut Record, instances: &[NaiveDateTime]) {
    let Some(&first) = instances.first() else { return };
    let selectors = instances.iter().map(|&instance| {
        if entry.timing.time.is_none() || instance.time() == first.time() {
            InstanceSelector::Date(instance.date())
        } else {
            InstanceSelector::DateTime(instance)
        }
    });
    let mut recurs = Record::EMPTY;
    recurs.set_some(key::DUE_AFTER, entry.series.as_ref().and_then(|series| series.due_after));
    recurs.set(key::ALSO, Value::list(selectors));
    fields.set(key::RECURS, recurs);
    set_start(entry, fields, first);
}

/// Filters `except` and `also`, and removes either if it becomes empty.
fn retain_listed_dates(recurs: &mut Record, is_kept: impl Fn(InstanceSelector) -> bool) {
    for list_key in [key::EXCEPT, key::ALSO] {
        let Some(list) = recurs.get(list_key) else {
            recurs.remove(list_key);
            continue;
        };
        let kept: Vec<_> =
            list.items().filter_map(InstanceSelector::of).filter(|&date| is_kept(date)).collect();
        recurs.set_some(list_key, (!kept.is_empty()).then(|| Value::list(kept)));
    }
}
