//! A series as `recurrenceRules` and `recurrenceOverrides` (RFC 8984 §4.3). Enter at [`put_all`].

use std::collections::BTreeMap;

use chrono::{NaiveDateTime, Weekday};
use serde_json::{Value as Json, json};

use super::json::{JsonObject, local_date_time, put};
use crate::calendar::rule::{Frequency, NthDay, Rule, weekday_code};
use crate::calendar::{Entry, EntryKind, EntryRef, Series, SeriesEnd};
use crate::interchange::export_conventions::{TodoTimeMapping, start_of_instance};
use crate::time::WEEK;

/// Readers must ignore a patch of these properties (§4.3.5).
const UNPATCHABLE: [&str; 3] = ["privacy", "replyTo", "relatedTo"];
/// The greatest UnsignedInt (§1.4.3).
const MAX_UNSIGNED_INT: u64 = (1 << 53) - 1;

/// `properties_of` gives the properties of an entry's occurrence that starts, or is due, at the given time.
pub(super) fn put_all(
    object: &mut JsonObject,
    master: EntryRef<'_>,
    series: &Series,
    properties_of: impl Fn(&Entry, Option<NaiveDateTime>) -> JsonObject,
) {
    // A Task's rule counts from its start if it has one, and else from when it is due (§4.3.3). A todo's
    // instances are always due times, so only one with a start needs them converted.
    let todo_clock = if series.due_after.is_some() { TodoTimeMapping::of(master) } else { None };
    let recurrence_id =
        |instance| local_date_time(todo_clock.map_or(instance, |clock| clock.start(instance)));
    if todo_clock.is_some()
        && let Some(first) = series.first()
    {
        put(object, "start", recurrence_id(first));
    }
    if let Some((pattern, _)) = &series.pattern {
        let end = todo_clock.map_or(series.end, |clock| clock.end(series.end));
        put(object, "recurrenceRules", vec![rule_object(pattern.rule(), end)]);
    }

    let instance_properties = |entry: &Entry, time: Option<NaiveDateTime>| {
        let mut properties = properties_of(entry, time);
        if entry.kind == EntryKind::Todo
            && let Some(due) = time
        {
            set_task_start(&mut properties, start_of_instance(master, entry, due));
        }
        properties
    };
    let mut patches = BTreeMap::new();
    // An empty patch adds an instance, as RDATE does.
    for &added in series.also.iter().filter(|&&added| Some(added) != series.first()) {
        patches.insert(added, json!({}));
    }
    for excluded in series.excepted() {
        patches.insert(excluded, json!({ "excluded": true }));
    }
    for modified in master.modified_instances() {
        if modified.entry.is_cancelled {
            patches.insert(modified.instance, json!({ "excluded": true }));
            continue;
        }
        let unchanged = instance_properties(master.entry(), Some(modified.instance));
        let changed = instance_properties(&modified.entry, modified.entry.timing.start());
        raise_privacy(object, &changed);
        patches.insert(modified.instance, patch_object(&unchanged, changed));
    }
    if !patches.is_empty() {
        let overrides: JsonObject =
            patches.into_iter().map(|(instance, patch)| (recurrence_id(instance), patch)).collect();
        put(object, "recurrenceOverrides", overrides);
    }
}

fn set_task_start(task: &mut JsonObject, start: Option<NaiveDateTime>) {
    if let Some(start) = start {
        put(task, "start", local_date_time(start));
    } else {
        task.remove("start");
    }
}

/// `privacy` cannot be patched, so the whole series becomes as private as its most private occurrence.
fn raise_privacy(series: &mut JsonObject, occurrence: &JsonObject) {
    let has =
        |object: &JsonObject, level: &str| object.get("privacy").is_some_and(|privacy| privacy == level);
    if has(occurrence, "secret") {
        put(series, "privacy", "secret");
    } else if has(occurrence, "private") && !has(series, "secret") {
        put(series, "privacy", "private");
    }
}

/// The PatchObject (§1.4.9) that turns `unchanged` into `changed`. In it, `null` removes a property.
fn patch_object(unchanged: &JsonObject, changed: JsonObject) -> Json {
    let removed: Vec<_> = unchanged
        .keys()
        .filter(|name| !changed.contains_key(*name))
        .map(|name| (name.clone(), Json::Null))
        .collect();
    let different = changed.into_iter().filter(|(name, value)| unchanged.get(name) != Some(value));
    different.chain(removed).filter(|(name, _)| !UNPATCHABLE.contains(&name.as_str())).collect()
}

fn rule_object(rule: &Rule, end: SeriesEnd) -> JsonObject {
    let mut object = JsonObject::new();
    put(&mut object, "@type", "RecurrenceRule");
    put(&mut object, "frequency", rule.frequency.as_str());
    if rule.interval > 1 {
        put(&mut object, "interval", rule.interval);
    }
    if rule.week_start != Weekday::Mon {
        put(&mut object, "firstDayOfWeek", day_code(rule.week_start));
    }
    let numbers = |numbers: &[i32]| numbers.iter().copied().map(Json::from).collect::<Vec<_>>();
    let parts = [
        ("byDay", rule.days.weekdays.iter().map(nday_object).collect()),
        ("byMonthDay", numbers(&rule.days.month_days)),
        ("byMonth", rule.days.months.iter().map(|month| month.to_string().into()).collect()),
        ("byYearDay", numbers(&rule.days.year_days)),
        ("byWeekNo", numbers(&rule.weeks)),
        ("byHour", numbers(&rule.hours)),
        ("byMinute", numbers(&rule.minutes)),
        ("bySecond", numbers(&rule.seconds)),
        ("bySetPosition", numbers(&rule.set_positions)),
    ];
    for (name, values) in parts {
        if !values.is_empty() {
            put(&mut object, name, values);
        }
    }
    put_implied_parts(&mut object, rule);
    match end {
        SeriesEnd::Never => {}
        SeriesEnd::Count(count) => put(&mut object, "count", count.min(MAX_UNSIGNED_INT)),
        SeriesEnd::Until(until) => put(&mut object, "until", local_date_time(until)),
    }
    object
}

/// Our yearly rules take a missing month or weekday to mean all of them. JSCalendar would take it from
/// the start instead (§4.3.3.1), so they are listed.
fn put_implied_parts(object: &mut JsonObject, rule: &Rule) {
    let days = &rule.days;
    if rule.frequency != Frequency::Yearly || !days.year_days.is_empty() {
        return;
    }
    if rule.weeks.is_empty() {
        let has_numbered_weekday = days.weekdays.iter().any(|day| day.nth.is_some());
        if days.months.is_empty() && !days.month_days.is_empty() && !has_numbered_weekday {
            put(object, "byMonth", (1..=12).map(|month: u8| month.to_string()).collect::<Vec<_>>());
        }
    } else if days.weekdays.is_empty() && days.month_days.is_empty() {
        put(object, "byDay", WEEK.map(NthDay::from).iter().map(nday_object).collect::<Vec<_>>());
    }
}

fn nday_object(&NthDay { nth, day }: &NthDay) -> Json {
    match nth {
        Some(nth) => json!({ "@type": "NDay", "day": day_code(day), "nthOfPeriod": nth }),
        None => json!({ "@type": "NDay", "day": day_code(day) }),
    }
}

fn day_code(day: Weekday) -> String {
    weekday_code(day).to_ascii_lowercase()
}
