//! Merging an `end` as it is written. A sync compares lengths, but whoever turns `09:00-12:00` into `08:00-12:00`
//! has changed the start, and left the end to the other side. Enter at [`merged_end`].

use super::versions::{SIDES, Versions};
use crate::syntax::{Record, Value, key};

/// `None` if there is a conflict, or if the other side's start would put the end on another day.
pub(super) fn merged_end(records: Versions<&Record>) -> Option<Value> {
    let [starts, ends] = [key::START, key::END]
        .map(|key| records.map(|record| record.get(key).map(Value::to_literal_or_clone)));
    let end = ends.as_ref().merged()?.clone()?;
    let Value::Time(end_time) = end else { return Some(end) };
    let is_overnight = |start: &Option<Value>| match start {
        Some(Value::Time(start)) => Some(end_time <= *start),
        _ => None,
    };
    let is_merged_overnight = is_overnight(starts.as_ref().merged()?)?;
    let mut authors = SIDES.into_iter().filter(|&side| ends[side].as_ref() == Some(&end));
    authors.all(|side| is_overnight(&starts[side]) == Some(is_merged_overnight)).then_some(end)
}
