//! Kinds of value that several settings have.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use crate::syntax::{Value, parse_literal};
use crate::time::CalendarDuration;

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a string or a list of strings")]
pub(super) enum OneOrMany {
    One(String),
    Many(Vec<String>),
}

pub(super) fn deserialize_duration<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<CalendarDuration, D::Error> {
    match parse_literal(&String::deserialize(input)?) {
        Some(Value::Duration(duration)) if !duration.is_zero() => Ok(duration),
        _ => Err(D::Error::custom("expected a duration above zero, such as \"45m\" or \"1h30m\"")),
    }
}
