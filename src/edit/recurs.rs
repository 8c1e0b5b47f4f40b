//! Changing a `recurs` record, whether it has fields or a raw `rule`.

use chrono::NaiveDate;

use super::Refusal;
use crate::calendar::rule::{Rule, RuleEnd};
use crate::syntax::{Record, Value, key};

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
    match recurs.get(key::RULE).and_then(Value::as_str).and_then(|text| Rule::parse(text).ok()) {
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
    if let Some((rule, RuleEnd::Count(_) | RuleEnd::Until(_))) =
        recurs.get(key::RULE).and_then(Value::as_str).and_then(|text| Rule::parse(text).ok())
    {
        recurs.set(key::RULE, Value::text(&rule.spell(RuleEnd::Never)));
    }
    recurs.remove(if name == key::UNTIL { key::COUNT } else { key::UNTIL });
    recurs.set(name, value);
}
