use std::cmp::{Ordering, Reverse};

use chrono::Datelike;

use super::Operator;
use crate::calendar::{Priority, fold};
use crate::syntax::Value;
use crate::time::{DateExt, weekday_named};

/// A list satisfies a comparison if one of its items does. A missing value is only ever unequal.
pub(super) fn holds(found: &Value, operator: Operator, wanted: &Value) -> bool {
    let accepts: fn(Ordering) -> bool = match operator {
        Operator::NotEqual => return !holds(found, Operator::Equal, wanted),
        Operator::Contains => {
            let needle = fold(&wanted.plain());
            return *found != Value::Undefined
                && found.each().any(|item| fold(&item.plain()).contains(&needle));
        }
        Operator::Equal => Ordering::is_eq,
        Operator::Less => Ordering::is_lt,
        Operator::AtMost => Ordering::is_le,
        Operator::Greater => Ordering::is_gt,
        Operator::AtLeast => Ordering::is_ge,
    };
    found.each().any(|item| order(&item.folded(), wanted).is_some_and(accepts))
}

fn order(found: &Value, wanted: &Value) -> Option<Ordering> {
    Some(match (found, wanted) {
        (Value::Int(a), Value::Int(b)) => a.cmp(b),
        (Value::Duration(a), Value::Duration(b)) => a.nominal_seconds().cmp(&b.nominal_seconds()),
        (Value::Date(a), Value::Date(b)) => a.cmp(b),
        (Value::Time(a), Value::Time(b)) => a.cmp(b),
        (Value::DateTime(a), Value::DateTime(b)) => a.cmp(b),
        (Value::Date(a), Value::DateTime(b)) => a.midnight().cmp(b),
        (Value::Date(a), Value::MonthDay { month, day }) => (a.month(), a.day()).cmp(&(*month, *day)),
        (Value::DateTime(a), Value::Time(b)) => a.time().cmp(b),
        (Value::DateTime(a), Value::Date(_) | Value::MonthDay { .. }) => order(&a.date().into(), wanted)?,
        (
            Value::Text(a) | Value::Ident(a) | Value::Name(a),
            Value::Text(b) | Value::Ident(b) | Value::Name(b),
        ) => order_words(a, b, matches!(found, Value::Ident(_))),
        _ => (found == wanted).then_some(Ordering::Equal)?,
    })
}

/// Priorities and weekdays have an order of their own.
fn order_words(a: &str, b: &str, is_bare: bool) -> Ordering {
    let priority =
        |word: &str| Priority::ALL.into_iter().find(|priority| priority.as_str() == word).map(Reverse);
    let weekday = |word: &str| weekday_named(word).map(|day| day.num_days_from_monday());
    match (priority(a).zip(priority(b)), weekday(a).zip(weekday(b))) {
        (Some((a, b)), _) if is_bare => a.cmp(&b),
        (_, Some((a, b))) if is_bare => a.cmp(&b),
        _ => a.cmp(b),
    }
}
