//! Small changes to a `recurs` record. Such a record gives its pattern either in fields (`freq`, `day` and so
//! on) or as a *raw rule*: the text of an RRULE (RFC 5545, section 3.3.10) in the field `rule`.

use chrono::{NaiveDate, NaiveTime};

use super::refusal::Refusal;
use crate::calendar::rule::{Rule, RuleEnd};
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, SECONDS_PER_DAY};

/// The record's raw rule, if it has one that can be read.
pub(super) fn raw_rule(recurs: &Record) -> Option<(Rule, RuleEnd)> {
    Rule::parse(recurs.get(key::RULE)?.as_str()?).ok()
}

/// Changes the record, whose pattern is `rule`, to fall on `to` where it fell on `from`. Returns the new
/// rule.
pub(super) fn shift_rule(
    recurs: &mut Record,
    rule: &Rule,
    from: NaiveDate,
    to: NaiveDate,
) -> Result<Rule, Refusal> {
    let Some(moved) = rule.moved(from, to) else {
        return Err(Refusal::RuleCannotMove(Box::new(rule.clone())));
    };
    if let Some((_, end)) = raw_rule(recurs) {
        recurs.set(key::RULE, Value::text(&moved.to_rrule(end)));
        return Ok(moved);
    }
    let moved_fields = moved.to_fields();
    if moved_fields.has(key::RULE) {
        // Fields cannot express the moved pattern, so a raw rule takes their place.
        *recurs = std::mem::take(recurs).without(&key::OF_PATTERN);
        recurs.merge(moved_fields);
    } else {
        for key in [key::ORD, key::DAY, key::DATE] {
            recurs.set_some(key, moved_fields.get(key).cloned());
        }
    }
    Ok(moved)
}

/// The record's `due-after`, if it has one that can be read.
pub(super) fn due_after(recurs: &Record) -> Option<CalendarDuration> {
    match recurs.get(key::DUE_AFTER)?.to_literal_or_clone() {
        Value::Duration(length) => Some(length),
        _ => None,
    }
}

/// How many midnights lie between a todo's beginning and its due time. One that is due at 01:00 with
/// `due-after: 2h` begins at 23:00, which makes one.
pub(super) fn days_until_due(due_after: CalendarDuration, due_time: Option<NaiveTime>) -> i64 {
    // Both are in seconds from the start of the due day.
    let due = (due_time.unwrap_or(NaiveTime::MIN) - NaiveTime::MIN).num_seconds();
    let beginning = due - due_after.nominal_seconds();
    -beginning.div_euclid(SECONDS_PER_DAY)
}

/// Changes `due-after` so that a todo begins when it did, now that it is due at another time of day.
/// Otherwise its beginning could cross midnight, which would move every occurrence to another day.
pub(super) fn keep_beginning(recurs: &mut Record, old_time: Option<NaiveTime>, new_time: Option<NaiveTime>) {
    let Some(old_length) = due_after(recurs).filter(|length| !length.is_zero()) else { return };
    let new_length = match new_time {
        Some(new_time) => {
            let seconds_later = (new_time - old_time.unwrap_or(NaiveTime::MIN)).num_seconds();
            CalendarDuration::of_wall_seconds((old_length.nominal_seconds() + seconds_later).max(0))
        }
        None => CalendarDuration::of_days(days_until_due(old_length, old_time)),
    };
    recurs.set_some(key::DUE_AFTER, (!new_length.is_zero()).then_some(new_length));
}

/// Gives a series this end in place of whatever end it had, even one inside its raw rule. `end_key` is
/// `until` or `count`.
pub(crate) fn set_end(recurs: &mut Record, end_key: &str, value: Value) {
    if let Some((rule, RuleEnd::Count(_) | RuleEnd::Until(_))) = raw_rule(recurs) {
        recurs.set(key::RULE, Value::text(&rule.to_rrule(RuleEnd::Never)));
    }
    recurs.remove(if end_key == key::UNTIL { key::COUNT } else { key::UNTIL });
    recurs.set(end_key, value);
}
