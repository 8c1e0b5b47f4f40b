//! An entry's alarms: an [`Alarm`] rings, and a [`SilentAlarm`] is only kept for other programs.

use chrono::NaiveDateTime;

use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, UnixTime};

/// The field `type`, which is iCalendar's ACTION (RFC 5545, 3.8.6.1).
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
        match self {
            Self::Display => "display",
            Self::Email => "email",
            Self::Audio => "audio",
        }
    }

    /// The kind that an ACTION of iCalendar names.
    pub(crate) fn of_action(action: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.as_str().eq_ignore_ascii_case(action.trim()))
    }
}

/// When an alarm rings (RFC 5545, 3.8.6.3). A duration counts from an event's start or a todo's due time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Trigger {
    Before(CalendarDuration),
    After(CalendarDuration),
    /// A wall time in the entry's zone.
    At(NaiveDateTime),
}

/// Further rings after the first: REPEAT and DURATION of RFC 5545, 3.6.6.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Repetition {
    pub(crate) count: u32,
    pub(crate) interval: CalendarDuration,
}

impl Repetition {
    /// A larger count is kept for export, but only this many repeats ring.
    pub(crate) const MAX_RINGS: u32 = 1000;

    pub(crate) fn new(count: u32, interval: CalendarDuration) -> Option<Self> {
        (count > 0 && !interval.is_zero()).then_some(Self { count, interval })
    }
}

/// A VALARM (RFC 5545, 3.6.6) that this program can ring.
#[derive(Clone, Debug)]
pub(crate) struct Alarm {
    pub(crate) trigger: Trigger,
    pub(crate) kind: AlarmKind,
    /// The recipients of an email. Each is an address as text, or a record like an attendee's.
    pub(crate) to: Vec<Value>,
    pub(crate) repetition: Option<Repetition>,
    /// It does not ring at this time or earlier (RFC 9074, 6.1).
    pub(crate) acknowledged: Option<UnixTime>,
    /// Counts the entry's alarms with this trigger, from 1, so that each has a UID of its own.
    pub(super) duplicate_number: usize,
    pub(crate) unchecked_fields: Record,
}

impl Alarm {
    /// How `acknowledged` is written. It is in UTC, since it must not move with the entry's zone.
    pub(crate) const ACKNOWLEDGED_FORMAT: &str = "%Y-%m-%dT%H:%M:%SZ";
}

/// An alarm that goes off at a place (RFC 9074, 8), or does something that this program cannot do.
///
/// Its fields are the properties of its VALARM, with values as iCalendar spells them. It has none of
/// `before`, `after` and `at`, so no field of an alarm that has one of them can silence that alarm.
#[derive(Clone, Debug)]
pub(crate) struct SilentAlarm {
    pub(crate) properties: Record,
}

impl SilentAlarm {
    /// Whether this item of `alarms` is a silent alarm.
    pub(crate) fn is_written_as(record: &Record) -> bool {
        let has_trigger = [key::BEFORE, key::AFTER, key::AT].iter().any(|name| record.has(name));
        let is_unknown_action = |action: &Value| AlarmKind::of_action(&action.display_text()).is_none();
        !has_trigger
            && (proximity(record).is_some() || record.get(key::ACTION).is_some_and(is_unknown_action))
    }

    /// Such as `at a place (ARRIVE)` or `action PROCEDURE`.
    pub(crate) fn in_words(&self) -> String {
        match proximity(&self.properties) {
            Some(proximity) => format!("at a place ({})", proximity.display_text()),
            None => {
                format!(
                    "action {}",
                    self.properties.get(key::ACTION).map(Value::display_text).unwrap_or_default()
                )
            }
        }
    }
}

fn proximity(record: &Record) -> Option<&Value> {
    record.get("proximity").or_else(|| record.get("x-apple-proximity"))
}
