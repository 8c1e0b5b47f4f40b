//! Completing a date with the days on which an entry really occurs.

use chrono::{Datelike, NaiveDate, NaiveDateTime};
use lsp_types::CompletionItemKind;

use super::days::{YEAR_LENGTH, omitted_year, typed_with_year};
use super::{Candidate, Cursor};
use crate::calendar::rule::TimesOfDay;
use crate::calendar::{EntryRef, InstanceSelector, Series};
use crate::edit::month_of;
use crate::schedule::OccurrenceTime;
use crate::syntax::Value;
use crate::time::{DateExt, DateRange, LAST_DAY, time_of_day};

const MAX_LATER: usize = 60;
const MAX_EARLIER: usize = 12;
const DATE_LENGTH: usize = "2026-03-17".len();

/// The occurrences that start with what is typed: those from the file's month or from today on, then some before.
pub(super) fn candidates(cursor: &Cursor<'_>, entry: EntryRef<'_>) -> Vec<Candidate> {
    let omitted_year = omitted_year(cursor);
    let prefix = typed_with_year(cursor);
    let instances = match &entry.series {
        Some(series) => {
            let anchor =
                month_of(&cursor.document.source.name).unwrap_or(cursor.document.settings.now().date());
            instances_like(series, &prefix, anchor)
        }
        None => entry
            .timing
            .start()
            .map(|start| (start, InstanceSelector::Date(start.date())))
            .into_iter()
            .collect(),
    };
    let candidates = instances.into_iter().map(|(instance, selector)| {
        let mut label = Value::from(selector).to_string();
        if omitted_year == Some(instance.year()) && matches!(selector, InstanceSelector::Date(_)) {
            label.drain(..YEAR_LENGTH);
        }
        Candidate::new(label, CompletionItemKind::Event).with_detail(describe(cursor, entry, instance))
    });
    candidates.collect()
}

/// Each comes with the shortest selector for it.
fn instances_like(
    series: &Series,
    prefix: &str,
    anchor: NaiveDate,
) -> Vec<(NaiveDateTime, InstanceSelector)> {
    let (date_prefix, time_prefix) = match prefix.split_once('T') {
        Some((date, time)) if date.len() == DATE_LENGTH => (date, time),
        Some(_) => return Vec::new(),
        None => (prefix, ""),
    };
    let typed_year = prefix.get(..4).and_then(|year| NaiveDate::from_ymd_opt(year.parse().ok()?, 1, 1));
    let (later, earlier) = match typed_year {
        Some(first) => {
            let last = first.plus_months(11).last_of_month();
            (DateRange::new(first.max(anchor), last), DateRange::new(first, last.min(anchor.plus_days(-1))))
        }
        None => {
            let last =
                series.latest_until(anchor.plus_days(-1)).map_or(anchor.plus_days(-1), |last| last.date());
            (DateRange::new(anchor, LAST_DAY), DateRange::new(last.plus_months(-12), last))
        }
    };
    let days_in = |range: DateRange| {
        let days = (range.first <= range.last).then(|| series.days(range)).into_iter().flatten();
        days.filter(|(day, _)| typed_year.is_none() || day.to_string().starts_with(date_prefix))
    };
    let instances_on = |(day, times): (NaiveDate, TimesOfDay)| {
        let shares_its_day = times.len() > 1;
        let times = (0..times.len()).map(move |index| time_of_day(times[index]));
        times.filter(|time| time.to_string().starts_with(time_prefix)).map(move |time| {
            let instance = day.and_time(time);
            (
                instance,
                if shares_its_day {
                    InstanceSelector::DateTime(instance)
                } else {
                    InstanceSelector::Date(day)
                },
            )
        })
    };
    let mut instances: Vec<_> = days_in(later).flat_map(instances_on).take(MAX_LATER).collect();
    let room = if typed_year.is_some() { MAX_LATER } else { MAX_EARLIER };
    let earlier_days: Vec<_> = days_in(earlier).collect();
    instances.extend(earlier_days.into_iter().rev().flat_map(instances_on).take(room));
    instances
}

/// In the entry's own zone, as the date is.
fn describe(cursor: &Cursor<'_>, entry: EntryRef<'_>, instance: NaiveDateTime) -> String {
    let settings = cursor.document.settings;
    let zone = entry.timing.zone.unwrap_or(settings.viewer);
    let time = OccurrenceTime::of(&entry.timing, Some(instance), zone);
    let mut words = time.in_words(settings.now().date(), settings.config.hours);
    if zone != settings.viewer && !time.is_all_day() {
        words.push_str(&format!(" in {zone}"));
    }
    if entry.modified_instance(instance).is_some() {
        words.push_str(", has an override");
    }
    words
}
