//! An entry's alarms: an [`Alarm`] rings, and a [`SilentAlarm`] is only kept for other programs.

use chrono::NaiveDateTime;

use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, UnixTime};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum AlarmKind {
    #[default]
    Display,
    Email,
    Audio,
}

impl AlarmKind {
    pub(crate) const ALL: [Self; 3] = [Self::Display, Self::Email, Self::Audio];

    pub(crate) fn as_str(self) -> &'static str {
        ["display", "email", "audio"][self as usize]
    }

    /// The kind that an ACTION of iCalendar names.
    pub(crate) fn of_action(action: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.as_str().eq_ignore_ascii_case(action.trim()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Trigger {
    Before(CalendarDuration),
    After(CalendarDuration),
    /// On the entry's own clock.
    At(NaiveDateTime),
}

/// Further rings after the first: REPEAT and DURATION of RFC 5545 3.6.6.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Repetition {
    pub(crate) count: u32,
    pub(crate) interval: CalendarDuration,
}

impl Repetition {
    /// A larger count is kept, but only so many of them ring.
    pub(crate) const MOST_RINGS: u32 = 1000;

    pub(crate) fn new(count: u32, interval: CalendarDuration) -> Option<Self> {
        (count > 0 && !interval.is_zero()).then_some(Self { count, interval })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Alarm {
    pub(crate) trigger: Trigger,
    pub(crate) kind: AlarmKind,
    /// Each an address, or a record as of an attendee.
    pub(crate) to: Vec<Value>,
    pub(crate) repetition: Option<Repetition>,
    /// It does not ring at this time or earlier (RFC 9074 6.1).
    pub(crate) acknowledged: Option<UnixTime>,
    /// How many earlier alarms of the entry have the same trigger.
    pub(crate) twins_before: usize,
    pub(crate) unknown: Record,
}

impl Alarm {
    /// How `acknowledged` is written. It is in UTC, since it must not move with the entry's zone.
    pub(crate) const ACKNOWLEDGED_FORMAT: &str = "%Y-%m-%dT%H:%M:%SZ";
}

/// An alarm that goes off at a place (RFC 9074 8), or does something that we cannot do.
///
/// Its fields are the properties of its VALARM, with values as iCalendar spells them. It has none of
/// `before`, `after` and `at`, so no field of an alarm that has one of them can silence that alarm.
#[derive(Clone, Debug)]
pub(crate) struct SilentAlarm {
    pub(crate) properties: Record,
}

impl SilentAlarm {
    /// Whether an item of `alarms` is one.
    pub(crate) fn is_written_as(record: &Record) -> bool {
        let has_trigger = [key::BEFORE, key::AFTER, key::AT].iter().any(|name| record.has(name));
        let is_unknown = |action: &Value| AlarmKind::of_action(&action.plain()).is_none();
        !has_trigger && (proximity(record).is_some() || record.get(key::ACTION).is_some_and(is_unknown))
    }

    /// Such as `at a place (ARRIVE)` or `action PROCEDURE`.
    pub(crate) fn in_words(&self) -> String {
        match proximity(&self.properties) {
            Some(proximity) => format!("at a place ({})", proximity.plain()),
            None => {
                format!("action {}", self.properties.get(key::ACTION).map(Value::plain).unwrap_or_default())
            }
        }
    }
}

fn proximity(record: &Record) -> Option<&Value> {
    record.get("proximity").or_else(|| record.get("x-apple-proximity"))
}
