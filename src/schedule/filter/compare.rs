//! Comparing a field's value with the operand that a filter gives. Enter at [`holds`].

use std::cmp::Ordering;

use chrono::Datelike;

use super::expression::Operator;
use crate::calendar::{Priority, fold};
use crate::syntax::Value;
use crate::time::{DateExt, weekday_named};

/// Whether `actual operator operand` is true. A list satisfies a comparison if one of its items does, and `!=` if
/// none is equal. A missing value is passed as `undefined`, which equals only `undefined`.
pub(super) fn holds(actual: &Value, operator: Operator, operand: &Value) -> bool {
    let accepts: fn(Ordering) -> bool = match operator {
        Operator::NotEqual => return !holds(actual, Operator::Equal, operand),
        Operator::Contains => {
            let needle = fold(&operand.display_text());
            return *actual != Value::Undefined
                && actual.items().any(|item| fold(&item.display_text()).contains(&needle));
        }
        Operator::Equal => Ordering::is_eq,
        Operator::Less => Ordering::is_lt,
        Operator::LessOrEqual => Ordering::is_le,
        Operator::Greater => Ordering::is_gt,
        Operator::GreaterOrEqual => Ordering::is_ge,
    };
    actual.items().any(|item| compare(&item.to_literal_or_clone(), operand).is_some_and(accepts))
}

/// The order of two values, or `None` if they cannot be compared. If the operand is less specific than the value,
/// only that part counts: `start > 12:00` ignores the date.
fn compare(actual: &Value, operand: &Value) -> Option<Ordering> {
    Some(match (actual, operand) {
        (Value::Int(a), Value::Int(b)) => a.cmp(b),
        (Value::Duration(a), Value::Duration(b)) => a.nominal_seconds().cmp(&b.nominal_seconds()),
        (Value::Date(a), Value::Date(b)) => a.cmp(b),
        (Value::Time(a), Value::Time(b)) => a.cmp(b),
        (Value::DateTime(a), Value::DateTime(b)) => a.cmp(b),
        (Value::Date(a), Value::DateTime(b)) => a.midnight().cmp(b),
        (Value::Date(a), Value::MonthDay { month, day }) => (a.month(), a.day()).cmp(&(*month, *day)),
        (Value::DateTime(a), Value::Time(b)) => a.time().cmp(b),
        (Value::DateTime(a), Value::Date(_) | Value::MonthDay { .. }) => compare(&a.date().into(), operand)?,
        (Value::Ident(a), Value::Text(b) | Value::Ident(b) | Value::Name(b)) => compare_identifiers(a, b),
        (Value::Text(a) | Value::Name(a), Value::Text(b) | Value::Ident(b) | Value::Name(b)) => a.cmp(b),
        _ if actual == operand => Ordering::Equal,
        _ => return None,
    })
}

/// Priorities compare by urgency and weekdays from Monday on. Other words compare as text.
fn compare_identifiers(a: &str, b: &str) -> Ordering {
    let priority_named = |word: &str| Priority::ALL.into_iter().find(|priority| priority.as_str() == word);
    if let (Some(a), Some(b)) = (priority_named(a), priority_named(b)) {
        // `Priority` sorts the most urgent first, but `high > low` must be true.
        return a.cmp(&b).reverse();
    }
    if let (Some(a), Some(b)) = (weekday_named(a), weekday_named(b)) {
        return a.num_days_from_monday().cmp(&b.num_days_from_monday());
    }
    a.cmp(b)
}
