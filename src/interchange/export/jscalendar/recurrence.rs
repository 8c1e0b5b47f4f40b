use chrono::{NaiveDateTime, Weekday};
use serde_json::{Value as Json, json};

use super::{Object, local, put};
use crate::calendar::rule::{Frequency, NthDay, Rule, weekday_code};
use crate::calendar::{Entry, EntryKind, EntryRef, Series, SeriesEnd};
use crate::interchange::stand_in::{TodoClock, beginning_of_occurrence};
use crate::time::WEEK;

/// RFC 8984 has readers ignore a patch of these.
const UNPATCHABLE: [&str; 3] = ["privacy", "replyTo", "relatedTo"];

/// `properties` gives the object of an entry that starts at some time.
pub(super) fn put_all(
    object: &mut Object,
    item: EntryRef<'_>,
    series: &Series,
    properties: impl Fn(&Entry, Option<NaiveDateTime>) -> Object,
) {
    // RFC 8984 4.3.3: a task's rule counts from its start if it has one, and else from when it is due.
    let clock = series.due_after.and(TodoClock::of(item));
    let id_of = |instance| clock.map_or(instance, |clock| clock.start(instance));
    let properties = |entry: &Entry, due: Option<NaiveDateTime>| {
        let mut object = properties(entry, due);
        if let Some(due) = due.filter(|_| entry.kind == EntryKind::Todo) {
            match beginning_of_occurrence(item, entry, due) {
                Some(beginning) => put(&mut object, "start", local(beginning)),
                None => drop(object.remove("start")),
            }
        }
        object
    };
    if let Some(first) = series.first().filter(|_| clock.is_some()) {
        put(object, "start", local(id_of(first)));
    }
    if let Some((pattern, _)) = &series.pattern {
        let end = clock.map_or(series.end, |clock| clock.end(series.end));
        put(object, "recurrenceRules", vec![rule(pattern.rule(), end)]);
    }
    let mut overrides = std::collections::BTreeMap::new();
    overrides.extend(
        series.also.iter().filter(|&&extra| Some(extra) != series.first()).map(|&extra| (extra, json!({}))),
    );
    overrides.extend(series.excepted().into_iter().map(|instance| (instance, json!({ "excluded": true }))));
    for exception in item.modified_instances() {
        let patch = match exception.entry.is_cancelled {
            true => json!({ "excluded": true }),
            false => {
                let changed = properties(&exception.entry, exception.entry.timing.start());
                keep_private(object, &changed);
                patch(&properties(item.entry(), Some(exception.instance)), changed)
            }
        };
        overrides.insert(exception.instance, patch);
    }
    if !overrides.is_empty() {
        put(
            object,
            "recurrenceOverrides",
            overrides
                .into_iter()
                .map(|(instance, patch)| (local(id_of(instance)), patch))
                .collect::<Object>(),
        );
    }
}

/// One occurrence cannot be more private than its series, so the series becomes as private as it.
fn keep_private(series: &mut Object, occurrence: &Object) {
    let level = |object: &Object| {
        ["private", "secret"]
            .into_iter()
            .enumerate()
            .find(|&(_, name)| object.get("privacy").is_some_and(|own| own == name))
    };
    level(occurrence).max(level(series)).into_iter().for_each(|(_, name)| put(series, "privacy", name));
}

fn patch(usual: &Object, changed: Object) -> Json {
    let removed: Vec<_> = usual
        .keys()
        .filter(|name| !changed.contains_key(*name))
        .map(|name| (name.clone(), Json::Null))
        .collect();
    let different = changed.into_iter().filter(|(name, value)| usual.get(name) != Some(value));
    different.chain(removed).filter(|(name, _)| !UNPATCHABLE.contains(&name.as_str())).collect()
}

fn rule(rule: &Rule, end: SeriesEnd) -> Object {
    let mut object = Object::new();
    put(&mut object, "@type", "RecurrenceRule");
    put(&mut object, "frequency", rule.frequency.as_str());
    if rule.interval > 1 {
        put(&mut object, "interval", rule.interval);
    }
    let code = |day: Weekday| weekday_code(day).to_ascii_lowercase();
    if rule.week_start != Weekday::Mon {
        put(&mut object, "firstDayOfWeek", code(rule.week_start));
    }
    let day = |&NthDay { nth, day }: &NthDay| match nth {
        Some(nth) => json!({ "@type": "NDay", "day": code(day), "nthOfPeriod": nth }),
        None => json!({ "@type": "NDay", "day": code(day) }),
    };
    let numbers = |numbers: &[i32]| numbers.iter().copied().map(Json::from).collect::<Vec<_>>();
    let lists = [
        ("byDay", rule.days.weekdays.iter().map(day).collect()),
        ("byMonthDay", numbers(&rule.days.month_days)),
        ("byMonth", rule.days.months.iter().map(|month| month.to_string().into()).collect()),
        ("byYearDay", numbers(&rule.days.year_days)),
        ("byWeekNo", numbers(&rule.weeks)),
        ("byHour", numbers(&rule.hours)),
        ("byMinute", numbers(&rule.minutes)),
        ("bySecond", numbers(&rule.seconds)),
        ("bySetPosition", numbers(&rule.positions)),
    ];
    lists
        .into_iter()
        .filter(|(_, list)| !list.is_empty())
        .for_each(|(name, list)| put(&mut object, name, list));
    // Where iCalendar takes these to be all, JSCalendar would take them from the start.
    let is_yearly = rule.frequency == Frequency::Yearly && rule.days.year_days.is_empty();
    if is_yearly
        && rule.days.months.is_empty()
        && rule.weeks.is_empty()
        && !rule.days.month_days.is_empty()
        && rule.days.weekdays.iter().all(|day| day.nth.is_none())
    {
        put(&mut object, "byMonth", (1..=12).map(|month: u8| month.to_string()).collect::<Vec<_>>());
    }
    if is_yearly && !rule.weeks.is_empty() && rule.days.weekdays.is_empty() && rule.days.month_days.is_empty()
    {
        put(&mut object, "byDay", WEEK.map(NthDay::from).iter().map(day).collect::<Vec<_>>());
    }
    match end {
        SeriesEnd::Never => {}
        SeriesEnd::Count(count) => put(&mut object, "count", count.min((1 << 53) - 1)),
        SeriesEnd::Until(until) => put(&mut object, "until", local(until)),
    }
    object
}
