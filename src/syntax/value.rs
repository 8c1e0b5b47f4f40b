//! Building, inspecting and converting a [`Value`].

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, Weekday};

use super::{Node, Record, Value, is_identifier};
use crate::diagnostic::Span;
use crate::time::{CalendarDuration, Zone, weekday_name};

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl From<Value> for Node {
    fn from(value: Value) -> Self {
        Self { value, span: Span::NONE }
    }
}

impl Node {
    /// Clears every span. Do this before merging the value into a record from another text, where they would mislead.
    pub(crate) fn forget_spans(&mut self) {
        self.span = Span::NONE;
        match &mut self.value {
            Value::List(items) => items.iter_mut().for_each(Self::forget_spans),
            Value::Record(record) => record.forget_spans(),
            _ => {}
        }
    }
}

impl Value {
    pub(crate) fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    pub(crate) fn ident(word: &str) -> Self {
        Self::Ident(word.into())
    }

    /// The text as an unquoted word if it would parse back as one, and as a string otherwise.
    pub(crate) fn word(text: &str) -> Self {
        if is_identifier(text) && !matches!(text, "true" | "false" | "undefined") {
            Self::ident(text)
        } else {
            Self::text(text)
        }
    }

    pub(crate) fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::List(items.into_iter().map(|item| Node::from(item.into())).collect())
    }

    /// A date, or a datetime if there is a time.
    pub(crate) fn dated(date: NaiveDate, time: Option<NaiveTime>) -> Self {
        time.map_or(Self::Date(date), |time| Self::DateTime(date.and_time(time)))
    }

    /// The value of a `tz` field. No zone means floating time, which is written `local`.
    pub(crate) fn zone(zone: Option<Zone>) -> Self {
        Self::ident(zone.map_or("local", Zone::name))
    }

    /// The text of a string or an unquoted word.
    pub(crate) fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) | Self::Ident(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn as_u32(&self) -> Option<u32> {
        match *self {
            Self::Int(number) => u32::try_from(number).ok(),
            _ => None,
        }
    }

    pub(crate) fn as_record(&self) -> Option<&Record> {
        match self {
            Self::Record(record) => Some(record),
            _ => None,
        }
    }

    /// The items of a list. Any other value is treated as a list of one.
    pub(crate) fn items(&self) -> impl Iterator<Item = &Self> {
        let (items, single) = match self {
            Self::List(items) => (items.as_slice(), None),
            single => (&[][..], Some(single)),
        };
        items.iter().map(|item| &item.value).chain(single)
    }

    /// The value for display: strings have no quotes, and lists have no brackets.
    pub(crate) fn display_text(&self) -> String {
        match self {
            Self::Undefined => String::new(),
            Self::Text(text) | Self::Ident(text) => text.to_string(),
            Self::List(_) => self.items().map(Self::display_text).collect::<Vec<_>>().join(", "),
            other => other.to_string(),
        }
    }

    /// The value's type as a message names it, such as "a date".
    pub(crate) fn describe(&self) -> &'static str {
        match self {
            Self::Undefined => "`undefined`",
            Self::Bool(_) => "true or false",
            Self::Int(_) => "a number",
            Self::Text(_) => "a string",
            Self::Ident(_) => "a word",
            Self::Name(_) => "a name",
            Self::Date(_) => "a date",
            Self::MonthDay { .. } => "a date without a year",
            Self::Time(_) => "a time",
            Self::DateTime(_) => "a date with a time",
            Self::Duration(_) => "a duration",
            Self::List(_) => "a list",
            Self::Record(_) => "a record",
        }
    }

    /// Dates, times and durations become strings in the language's own syntax.
    pub(crate) fn to_json(&self) -> serde_json::Value {
        use serde_json::Value as Json;
        match self {
            Self::Undefined => Json::Null,
            Self::Bool(boolean) => Json::Bool(*boolean),
            Self::Int(number) => {
                serde_json::Number::from_i128(*number).map_or_else(|| number.to_string().into(), Json::Number)
            }
            Self::List(_) => self.items().map(Self::to_json).collect(),
            Self::Record(record) => record.to_json(),
            other => Json::String(other.display_text()),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(inner: $source) -> Self {
                Self::$variant(inner.into())
            }
        }
    )*};
}

value_from!(bool => Bool, i32 => Int, u32 => Int, u64 => Int, NaiveDate => Date, NaiveTime => Time,
    NaiveDateTime => DateTime, CalendarDuration => Duration, Record => Record);

impl From<Weekday> for Value {
    fn from(day: Weekday) -> Self {
        Self::ident(weekday_name(day))
    }
}
