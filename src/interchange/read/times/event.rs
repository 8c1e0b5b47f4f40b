//! The start and end of an event (RFC 5545, 3.6.1). Enter at [`EventTimes::reconcile`].

use chrono::{NaiveTime, Timelike};

use super::arithmetic::{add_duration, elapsed_seconds};
use crate::interchange::read::zones::TimeScope;
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, DateExt, IcalDateTime, SECONDS_PER_DAY, Zone};

/// An end that is further than this before the start is taken for garbage, not for swapped values.
const MAX_SWAPPED_SECONDS: i64 = 366 * SECONDS_PER_DAY;

#[derive(Clone, Copy, Debug)]
pub(crate) struct EventTimes {
    /// DTSTART. A cancellation need not have one.
    pub(crate) start: Option<IcalDateTime>,
    pub(crate) end: EventEnd,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum EventEnd {
    /// A timed event then takes no time, and an all-day event takes one day.
    Unspecified,
    /// DURATION.
    After(CalendarDuration),
    /// DTEND, which is exclusive.
    At(IcalDateTime),
}

impl EventTimes {
    pub(crate) fn new(start: IcalDateTime, end: EventEnd) -> Self {
        Self { start: Some(start), end }
    }

    /// Makes consistent times out of DTSTART, DTEND and DURATION as they were written.
    pub(super) fn reconcile(
        start: Option<IcalDateTime>,
        end: Option<IcalDateTime>,
        duration: Option<CalendarDuration>,
        scope: TimeScope,
        notes: &mut Vec<String>,
    ) -> Self {
        match (start, end, duration) {
            (Some(start), Some(end), _) => {
                if let Some(duration) = duration
                    && add_duration(start, duration).wall() != end.wall_in(start.zone())
                {
                    notes.push("its DURATION disagrees with its DTEND, and is left out".to_owned());
                }
                let (start, end) = with_same_value_type(start, end, notes);
                Self::in_order(start, end, scope, notes)
            }
            (None, Some(end), _) => {
                notes.push("it has an end but no start, and is put at its end".to_owned());
                Self::new(end, EventEnd::Unspecified)
            }
            (Some(IcalDateTime::Date(day)), None, Some(duration))
                if duration.nominal_seconds() % SECONDS_PER_DAY != 0 =>
            {
                notes.push(
                    "it starts on a date but does not last whole days, so it starts at midnight".to_owned(),
                );
                Self::new(IcalDateTime::DateTime(day.midnight(), None), EventEnd::After(duration))
            }
            (_, None, Some(duration)) => Self { start, end: EventEnd::After(duration) },
            (_, None, None) => Self { start, end: EventEnd::Unspecified },
        }
    }

    /// Repairs an end that is before the start, which RFC 5545 forbids (3.8.2.2).
    fn in_order(start: IcalDateTime, end: IcalDateTime, scope: TimeScope, notes: &mut Vec<String>) -> Self {
        let seconds_early = -elapsed_seconds(start, end);
        if seconds_early <= 0 {
            return Self::new(start, EventEnd::At(end));
        }
        // An event from 22:00 to 02:00 on the same date was meant to run past midnight.
        let runs_past_midnight = start.time().is_some()
            && start.wall().date() == end.wall().date()
            && seconds_early >= SECONDS_PER_DAY / 2;
        if runs_past_midnight {
            notes.push("it ends before it starts, and is taken to end on the next day".to_owned());
            Self::new(start, EventEnd::At(add_duration(end, CalendarDuration::of_days(1))))
        } else if scope == TimeScope::WholeSeries || seconds_early > MAX_SWAPPED_SECONDS {
            notes.push("it ends before it starts, so its end is left out".to_owned());
            Self::new(start, EventEnd::Unspecified)
        } else {
            notes.push("it ends before it starts, so its start and end are swapped".to_owned());
            Self::new(end, EventEnd::At(start))
        }
    }

    /// The length on the wall clock, which is what every instance of a series gets.
    pub(crate) fn nominal_length(self) -> CalendarDuration {
        let Some(start) = self.start else { return CalendarDuration::default() };
        let seconds = match self.end {
            EventEnd::Unspecified => 0,
            EventEnd::After(duration) if start.time().is_some() => return duration,
            EventEnd::After(duration) => duration.nominal_seconds(),
            EventEnd::At(end) => (end.wall_in(start.zone()) - start.wall()).num_seconds(),
        };
        CalendarDuration::of_wall_seconds(seconds)
    }

    /// The length that leads to exactly the given end. It differs from the nominal one across a clock change.
    pub(crate) fn exact_length(self) -> CalendarDuration {
        match (self.start, self.end) {
            (Some(start), EventEnd::At(end)) if start.time().is_some() => {
                CalendarDuration::of_seconds(elapsed_seconds(start, end))
            }
            _ => self.nominal_length(),
        }
    }

    /// The fields `date`, `start`, `end` or `duration`, and `tz` of a one-off.
    pub(crate) fn to_record(self, preferred_zone: Option<Zone>) -> Record {
        let Some(start) = self.start else { return Record::EMPTY };
        let start = start.moved_to(preferred_zone);
        let mut record = Record::EMPTY.with(key::DATE, start.wall().date());
        record.set_some(key::START, start.time());
        match self.end_field(start) {
            Some(end) => record.set(key::END, end),
            None => set_duration(&mut record, self.exact_length()),
        }
        if start.time().is_some() {
            record.set(key::TZ, Value::zone(start.zone()));
        }
        record
    }

    /// The value of `end`, where that is better than a `duration`. It is easier to read for an event of a day
    /// or more, and it is the only exact way to end a floating event.
    fn end_field(self, start: IcalDateTime) -> Option<Value> {
        let EventEnd::At(end) = self.end else { return None };
        let end = end.moved_to(start.zone());
        if start.time().is_none() || end.zone() != start.zone() {
            return None;
        }
        match (end.wall() - start.wall()).num_seconds() {
            SECONDS_PER_DAY.. => Some(end.wall().into()),
            1.. if start.zone().is_none() => Some(end.wall().time().into()),
            _ => None,
        }
    }
}

/// Converts the start or the end so that both are dates, both float, or both have a zone, as RFC 5545
/// requires (3.8.2.2).
fn with_same_value_type(
    start: IcalDateTime,
    end: IcalDateTime,
    notes: &mut Vec<String>,
) -> (IcalDateTime, IcalDateTime) {
    use IcalDateTime::{Date, DateTime};
    match (start, end) {
        (Date(_), DateTime(end_wall, _)) if end_wall.time() == NaiveTime::MIN => {
            (start, Date(end_wall.date()))
        }
        // Some programs end an all-day event in the last minute of its last day.
        (Date(_), DateTime(end_wall, _)) if (end_wall.hour(), end_wall.minute()) == (23, 59) => {
            (start, Date(end_wall.date().plus_days(1)))
        }
        (Date(start_day), DateTime(_, zone)) => {
            notes.push("it starts on a date but ends at a time, so it starts at midnight".to_owned());
            (DateTime(start_day.midnight(), zone), end)
        }
        (DateTime(start_wall, zone), Date(end_day)) => {
            let day = end_day.max(start_wall.date().plus_days(1));
            notes.push(format!("it starts at a time but ends on a date, so it ends as {day} begins"));
            (start, DateTime(day.midnight(), zone))
        }
        (DateTime(start_wall, None), DateTime(_, Some(zone))) => {
            notes.push(format!("its start has no zone, and is read in that of its end, {zone}"));
            (DateTime(start_wall, Some(zone)), end)
        }
        (DateTime(_, zone), DateTime(end_wall, None)) => (start, DateTime(end_wall, zone)),
        (Date(_), Date(_)) | (DateTime(_, Some(_)), DateTime(_, Some(_))) => (start, end),
    }
}

/// Sets `duration`, or removes it if it is the default: zero for a timed event, and one day for an all-day
/// one.
pub(crate) fn set_duration(record: &mut Record, length: CalendarDuration) {
    let is_default = if record.has(key::START) { length.is_zero() } else { length.calendar_days() <= 1 };
    record.set_some(key::DURATION, (!is_default).then_some(length));
}
