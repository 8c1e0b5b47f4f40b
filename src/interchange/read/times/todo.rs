//! The start and due time of a todo (RFC 5545, 3.6.2). Enter at [`TodoTimes::reconcile`].
//!
//! In iCalendar a todo's rule counts from DTSTART, and each instance is due as long after its start as the
//! first one is (3.8.5.3). Sundial identifies an instance by its due time instead. It keeps the start of a
//! one-off in `begins`, and the distance from start to due time of a series in `recurs.due-after`.

use chrono::NaiveTime;

use super::arithmetic::add_duration;
use crate::calendar::rule::Rule;
use crate::interchange::export_conventions::SYNTHETIC_GAP;
use crate::interchange::ical::Component;
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, DateExt, IcalDateTime, LAST_SECOND, Zone};

/// A series or an override that has only a DTSTART is due when it starts, so both fields are then equal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TodoTimes {
    /// DTSTART, unless it adds nothing to the due time.
    pub(crate) start: Option<IcalDateTime>,
    /// DUE, or DTSTART plus DURATION.
    pub(crate) due: Option<IcalDateTime>,
}

impl TodoTimes {
    fn only_due(due: IcalDateTime) -> Self {
        Self { start: None, due: Some(due) }
    }

    fn between(start: IcalDateTime, due: IcalDateTime) -> Self {
        Self { start: Some(start), due: Some(due) }
    }

    /// Makes consistent times out of DTSTART, DUE and DURATION as they were written.
    pub(super) fn reconcile(
        component: &Component<'_>,
        start: Option<IcalDateTime>,
        due: Option<IcalDateTime>,
        duration: Option<CalendarDuration>,
        notes: &mut Vec<String>,
    ) -> Self {
        let due = due_time(start, due, duration, notes);
        let Some(start) = start else { return Self { start: None, due } };
        let is_override = component.get("RECURRENCE-ID").is_some();
        let is_series =
            !is_override && (component.get("RRULE").is_some() || component.get("RDATE").is_some());

        let Some(due) = due else {
            if is_series {
                notes.push(
                    "it repeats and has no DUE, so each occurrence is listed as due when it starts"
                        .to_owned(),
                );
            }
            // An instance is identified by its due time, so it must have one.
            return Self { start: Some(start), due: (is_series || is_override).then_some(start) };
        };
        let (start, due) = with_shared_zone(start, due);
        if is_series {
            Self::of_series(component, start, due, notes)
        } else if start == due {
            Self::only_due(due)
        } else {
            Self::between(start, due)
        }
    }

    /// Drops a DTSTART that is only there because an RRULE requires one. This undoes what an export does in
    /// [`TodoTimeMapping`](crate::interchange::export_conventions::TodoTimeMapping).
    fn of_series(
        component: &Component<'_>,
        start: IcalDateTime,
        due: IcalDateTime,
        notes: &mut Vec<String>,
    ) -> Self {
        let due_wall = due.wall_in(start.zone());
        let is_due_before_start = match due {
            IcalDateTime::Date(day) => day < start.wall().date(),
            IcalDateTime::DateTime(..) => due_wall < start.wall(),
        };
        if is_due_before_start {
            notes.push(
                "it is due before it starts, so it repeats from its due date; its start is left out"
                    .to_owned(),
            );
            return Self::only_due(due);
        }

        let spans_whole_day = start == IcalDateTime::DateTime(due_wall.date().midnight(), None)
            && due_wall.time() == LAST_SECOND;
        if spans_whole_day && !has_alarm_relative_to_due(component) {
            return Self::only_due(IcalDateTime::Date(due_wall.date()));
        }

        let is_due_at_start = due_wall == start.wall() && start.time().is_some() == due.time().is_some();
        // In these two cases an export keeps the true due time in DTSTART, and makes DUE a second late.
        let is_due_synthetic = due_wall - start.wall() == SYNTHETIC_GAP
            && (start.time() == Some(NaiveTime::MIN) || has_rule_that_sets_times(component));
        if is_due_at_start || is_due_synthetic { Self::only_due(start) } else { Self::between(start, due) }
    }

    /// The value that an RRULE counts from: the start, or the due time if there is none. It is a date if the
    /// due time is one, because that decides whether the series is all-day.
    pub(super) fn series_start(self) -> Option<IcalDateTime> {
        match (self.start, self.due) {
            (Some(IcalDateTime::Date(day)), Some(IcalDateTime::DateTime(_, zone))) => {
                Some(IcalDateTime::DateTime(day.midnight(), zone))
            }
            (Some(start), Some(IcalDateTime::Date(_))) => Some(IcalDateTime::Date(start.wall().date())),
            (start, due) => start.or(due),
        }
    }

    /// How long after its start the todo is due, on the wall clock of its series. Returns `None` unless it
    /// has both.
    pub(crate) fn due_after(self) -> Option<CalendarDuration> {
        let (Some(_), Some(due)) = (self.start, self.due) else { return None };
        let start = self.series_start()?;
        let seconds = (due.wall_in(start.zone()) - start.wall()).num_seconds();
        Some(CalendarDuration::of_wall_seconds(seconds.max(0)))
    }

    /// The start of a todo that starts at a time of day but is due on a date.
    pub(crate) fn timed_start_of_all_day(self) -> Option<IcalDateTime> {
        match (self.start, self.due) {
            (Some(IcalDateTime::DateTime(..)), Some(IcalDateTime::Date(_))) => self.start,
            _ => None,
        }
    }

    /// The fields `due`, `begins` and `tz` of a one-off.
    pub(crate) fn to_record(self, preferred_zone: Option<Zone>) -> Record {
        let due = self.due.map(|due| due.moved_to(preferred_zone));
        // An entry has a single zone. It is that of the due time, unless only the start has a time of day.
        let timed = [self.due, self.start].into_iter().flatten().find(|value| value.time().is_some());
        let zone = timed.and_then(|value| value.moved_to(preferred_zone).zone());
        let to_value = |value: IcalDateTime| {
            let wall = value.wall_in(zone);
            Value::dated(wall.date(), value.time().is_some().then_some(wall.time()))
        };
        let mut record = Record::EMPTY;
        record.set_some(key::DUE, due.map(to_value));
        if self.start != self.due {
            record.set_some(key::BEGINS, self.start.map(to_value));
        }
        if timed.is_some() {
            record.set(key::TZ, Value::zone(zone));
        }
        record
    }
}

/// DUE, or else DTSTART plus DURATION. A DURATION that cannot be used, or contradicts DUE, gets a note.
fn due_time(
    start: Option<IcalDateTime>,
    due: Option<IcalDateTime>,
    duration: Option<CalendarDuration>,
    notes: &mut Vec<String>,
) -> Option<IcalDateTime> {
    let Some(duration) = duration else { return due };
    if let Some(start) = start {
        let computed = add_duration(start, duration);
        match due {
            None => return Some(computed),
            Some(due) if due.wall_in(computed.zone()) == computed.wall() => return Some(due),
            Some(_) => {}
        }
    }
    notes.push("its DURATION does not lead from a DTSTART to its due date, and is left out".to_owned());
    due
}

/// Gives a floating time the zone of the other one, and converts a DUE in UTC to the zone of the start.
fn with_shared_zone(start: IcalDateTime, due: IcalDateTime) -> (IcalDateTime, IcalDateTime) {
    use IcalDateTime::DateTime;
    match (start, due) {
        (DateTime(start_wall, None), DateTime(_, zone)) => (DateTime(start_wall, zone), due),
        (DateTime(_, zone), DateTime(due_wall, None)) => (start, DateTime(due_wall, zone)),
        (DateTime(_, zone), DateTime(_, Some(due_zone))) if due_zone.is_utc() => (start, due.moved_to(zone)),
        _ => (start, due),
    }
}

fn has_alarm_relative_to_due(component: &Component<'_>) -> bool {
    let mut triggers = component.children.iter().filter_map(|alarm| alarm.get("TRIGGER"));
    triggers.any(|trigger| trigger.has_parameter("RELATED", "END"))
}

fn has_rule_that_sets_times(component: &Component<'_>) -> bool {
    component.all("RRULE").any(|rrule| Rule::parse(&rrule.value).is_ok_and(|(rule, _)| rule.sets_times()))
}
