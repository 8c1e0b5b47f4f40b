//! Changing a `recurs` record, whether it has fields or a raw `rule`.

use chrono::NaiveDate;

use super::Refusal;
use crate::calendar::rule::{Rule, RuleEnd};
use crate::syntax::{Record, Value, key};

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

/// Gives a series this `until` or `count` in place of whatever end it had, even one inside its `rule`.
pub(super) fn set_end(recurs: &mut Record, name: &str, value: Value) {
    if let Some((rule, RuleEnd::Count(_) | RuleEnd::Until(_))) = raw_rule(recurs) {
        recurs.set(key::RULE, Value::text(&rule.spell(RuleEnd::Never)));
    }
    recurs.remove(if name == key::UNTIL { key::COUNT } else { key::UNTIL });
    recurs.set(name, value);
}
