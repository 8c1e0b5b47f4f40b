//! Changing a `recurs` record, whether it has fields or a raw `rule`.

use chrono::{NaiveDate, NaiveTime};

use super::Refusal;
use crate::calendar::rule::{Rule, RuleEnd};
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, SECONDS_PER_DAY};

/// The record's `rule`, if it has one that can be read.
pub(super) fn raw_rule(recurs: &Record) -> Option<(Rule, RuleEnd)> {
    Rule::parse(recurs.get(key::RULE)?.as_str()?).ok()
}

/// Makes the record's pattern fall on `to` where it fell on `from`, and returns the new rule.
pub(super) fn shift_rule(
    recurs: &mut Record,
    rule: &Rule,
    from: NaiveDate,
    to: NaiveDate,
) -> Result<Rule, Refusal> {
    let moved = rule.moved(from, to).ok_or_else(|| {
        Refusal::Because(format!(
            "a series that repeats {} cannot be moved as a whole; change its rule",
            rule.in_words()
        ))
    })?;
    let fields = moved.to_fields();
    match raw_rule(recurs) {
        Some((_, end)) => recurs.set(key::RULE, Value::text(&moved.spell(end))),
        None if fields.has(key::RULE) => {
            *recurs = std::mem::take(recurs).without(&key::OF_PATTERN);
            recurs.merge(fields);
        }
        None => [key::ORD, key::DAY, key::DATE]
            .into_iter()
            .for_each(|name| recurs.set_some(name, fields.get(name).cloned())),
    }
    Ok(moved)
}

/// The record's `due-after`, if it has one that can be read.
pub(super) fn due_after(recurs: &Record) -> Option<CalendarDuration> {
    match recurs.get(key::DUE_AFTER)?.folded() {
        Value::Duration(length) => Some(length),
        _ => None,
    }
}

/// How many days after its beginning a todo is due, if it is due at this time of day.
pub(super) fn days_until_due(due_after: CalendarDuration, time: Option<NaiveTime>) -> i64 {
    let since_midnight = (time.unwrap_or(NaiveTime::MIN) - NaiveTime::MIN).num_seconds();
    -(since_midnight - due_after.nominal_seconds()).div_euclid(SECONDS_PER_DAY)
}

/// Lets a todo begin when it did, now that it is due at another time of day. Otherwise its beginning
/// could pass midnight, and take every occurrence to another day.
pub(super) fn keep_beginning(recurs: &mut Record, old_time: Option<NaiveTime>, new_time: Option<NaiveTime>) {
    let Some(old) = due_after(recurs).filter(|length| !length.is_zero()) else { return };
    let new = match new_time {
        Some(time) => {
            let later_by = (time - old_time.unwrap_or(NaiveTime::MIN)).num_seconds();
            CalendarDuration::of_wall_seconds((old.nominal_seconds() + later_by).max(0))
        }
        None => CalendarDuration::of_days(days_until_due(old, old_time)),
    };
    recurs.set_some(key::DUE_AFTER, (!new.is_zero()).then_some(new));
}

/// Gives a series this `until` or `count` in place of whatever end it had, even one inside its `rule`.
pub(crate) fn set_end(recurs: &mut Record, name: &str, value: Value) {
    if let Some((rule, RuleEnd::Count(_) | RuleEnd::Until(_))) = raw_rule(recurs) {
        recurs.set(key::RULE, Value::text(&rule.spell(RuleEnd::Never)));
    }
    recurs.remove(if name == key::UNTIL { key::COUNT } else { key::UNTIL });
    recurs.set(name, value);
}
