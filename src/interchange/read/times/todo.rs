//! A todo's DTSTART and DUE.
//!
//! Its rule counts from DTSTART, and each occurrence is due as long after its start as the first
//! (RFC 5545 3.8.5.3). Sundial knows an occurrence by when it is due, and has `recurs.due-after` for the distance.

use chrono::{NaiveDateTime, NaiveTime};

use super::{End, Times, later};
use crate::calendar::Entry;
use crate::calendar::rule::{Rule, RuleEnd};
use crate::interchange::ical::Component;
use crate::interchange::stand_in::NOMINAL_LEAD;
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, DateExt, IcalDateTime, LAST_SECOND, UnixTime, Zone};

impl Times {
    pub(super) fn of_todo(
        component: &Component<'_>,
        begins: Option<IcalDateTime>,
        due: Option<IcalDateTime>,
        length: Option<CalendarDuration>,
        notes: &mut Vec<String>,
    ) -> Self {
        let counted = begins.zip(length).map(|(begins, length)| later(begins, length));
        let is_length_lost = match due.zip(counted) {
            Some((due, counted)) => due.wall_in(counted.zone()) != counted.wall(),
            None => length.is_some() && begins.is_none(),
        };
        if is_length_lost {
            notes.push(
                "its DURATION does not lead from a DTSTART to its due date, and is left out".to_owned(),
            );
        }
        let is_series = component.get("RRULE").or(component.get("RDATE")).is_some();
        let is_occurrence = component.get("RECURRENCE-ID").is_some();
        let (begins, due) = match (begins, due.or(counted)) {
            (Some(begins), None) if is_occurrence => (Some(begins), Some(begins)),
            (Some(begins), None) if is_series => {
                notes.push(
                    "it repeats and has no DUE, so each occurrence is listed as due when it starts"
                        .to_owned(),
                );
                (Some(begins), Some(begins))
            }
            (Some(begins), Some(due)) => {
                let (begins, due) = with_zones(begins, due);
                if is_series && !is_occurrence {
                    of_series(component, begins, due, notes)
                } else {
                    (Some(begins).filter(|&begins| begins != due), Some(due))
                }
            }
            other => other,
        };
        Self { start: due, end: End::Unsaid, begins }
    }

    /// What a rule counts from. For a todo that is its beginning, as a value of the type that its DUE has.
    pub(in crate::interchange::read) fn rule_start(&self) -> Option<IcalDateTime> {
        match (self.begins, self.start) {
            (Some(IcalDateTime::Date(day)), Some(IcalDateTime::DateTime(_, zone))) => {
                Some(IcalDateTime::DateTime(day.midnight(), zone))
            }
            (Some(IcalDateTime::DateTime(begins, _)), Some(IcalDateTime::Date(_))) => {
                Some(IcalDateTime::Date(begins.date()))
            }
            (begins, start) => begins.or(start),
        }
    }

    /// How long after its beginning a todo is due, on the clock of its rule.
    pub(in crate::interchange::read) fn due_after(&self) -> Option<CalendarDuration> {
        let begins = self.begins.and(self.rule_start())?;
        let seconds = (self.start?.wall_in(begins.zone()) - begins.wall()).num_seconds();
        Some(CalendarDuration::of_wall_seconds(seconds.max(0)))
    }

    /// When the occurrence that the rule gives at this time is due.
    pub(in crate::interchange::read) fn due_time(&self, instance: NaiveDateTime) -> NaiveDateTime {
        UnixTime::from_utc(instance).plus(self.due_after().map_or(0, CalendarDuration::nominal_seconds)).utc()
    }

    /// The beginning of a todo that begins at a time and is due on a day.
    fn timed_beginning(&self) -> Option<(NaiveDateTime, Option<Zone>)> {
        match (self.begins, self.start) {
            (Some(IcalDateTime::DateTime(wall, zone)), Some(IcalDateTime::Date(_))) => Some((wall, zone)),
            _ => None,
        }
    }

    /// Such a todo is an all-day series, so the times that end it or leave out occurrences become days.
    pub(in crate::interchange::read) fn fit_to_due_days(
        &self,
        rules: &mut [(Rule, RuleEnd)],
        excluded: &mut [IcalDateTime],
    ) {
        let Some((begins, zone)) = self.timed_beginning() else { return };
        for (_, end) in rules {
            if let RuleEnd::Until(stamp) = end {
                let until = stamp.as_bound(zone);
                *stamp = IcalDateTime::Date(until.date().plus_days(-i64::from(until.time() < begins.time())));
            }
        }
        for point in excluded {
            *point = IcalDateTime::Date(point.wall_in(zone).date());
        }
    }

    /// An all-day series has no place for the time and zone of its beginning but `begins` and `tz`.
    pub(in crate::interchange::read) fn keep_time_of_beginning(&self, timing: &mut Record) {
        if let Some((wall, zone)) = self.timed_beginning() {
            timing.set(key::BEGINS, wall);
            timing.set(key::TZ, Value::zone(zone));
        }
    }

    /// The times of a change to all following occurrences, of which the first begins at `beginning`.
    pub(in crate::interchange::read) fn of_section(self, series: Self, beginning: IcalDateTime) -> Self {
        match (self.begins, self.start) {
            (None, None) => series,
            (None, Some(_)) => Self { begins: series.begins.map(|_| beginning), ..self },
            (Some(_), _) => self,
        }
    }

    /// The times of a changed occurrence, with what it leaves out taken from the series, and without
    /// a beginning that the series implies.
    pub(in crate::interchange::read) fn of_occurrence(
        mut self,
        series: &Entry,
        instance: NaiveDateTime,
        has_alarms: bool,
    ) -> Self {
        let due_after = series.series.as_ref().and_then(|series| series.due_after);
        let Some(due) = self.start else {
            let timing = series.timing;
            self.start = Some(timing.time.map_or(IcalDateTime::Date(instance.date()), |_| {
                IcalDateTime::DateTime(instance, timing.zone)
            }));
            return self;
        };
        if self.begins == Some(due) {
            // It has no DUE. Any alarms of its own count from its start, which must then stay its time.
            if let Some(length) = due_after.filter(|_| !has_alarms) {
                let wall = UnixTime::from_utc(due.wall()).plus(length.nominal_seconds()).utc();
                let is_timed = due.time().and(series.timing.time).is_some();
                self.start = Some(if is_timed {
                    IcalDateTime::DateTime(wall, due.zone())
                } else {
                    IcalDateTime::Date(wall.date())
                });
            }
            self.begins = None;
        }
        let usual = due_after.map_or(NOMINAL_LEAD.num_seconds(), CalendarDuration::nominal_seconds);
        let implied = UnixTime::from_utc(due.wall_in(series.timing.zone)).plus(-usual).utc();
        let is_implied = |begins: &mut IcalDateTime| match (*begins, due) {
            (IcalDateTime::Date(day), IcalDateTime::Date(_)) => due_after.is_some() && day == implied.date(),
            (begins, _) => begins.wall_in(series.timing.zone) == implied,
        };
        self.begins.take_if(is_implied);
        self
    }
}

/// A time without a zone, or a DUE in UTC, goes by the clock of the other.
fn with_zones(begins: IcalDateTime, due: IcalDateTime) -> (IcalDateTime, IcalDateTime) {
    match (begins, due) {
        (IcalDateTime::DateTime(wall, None), IcalDateTime::DateTime(_, zone)) => {
            (IcalDateTime::DateTime(wall, zone), due)
        }
        (IcalDateTime::DateTime(_, zone), IcalDateTime::DateTime(wall, None)) => {
            (begins, IcalDateTime::DateTime(wall, zone))
        }
        (IcalDateTime::DateTime(_, zone), IcalDateTime::DateTime(_, Some(own))) if own.is_utc() => {
            (begins, due.moved_to(zone))
        }
        _ => (begins, due),
    }
}

/// The beginning and due time of a series. A DTSTART that is only there for the rule's sake is no beginning.
fn of_series(
    component: &Component<'_>,
    begins: IcalDateTime,
    due: IcalDateTime,
    notes: &mut Vec<String>,
) -> (Option<IcalDateTime>, Option<IcalDateTime>) {
    let due_wall = due.wall_in(begins.zone());
    let is_backwards = match due {
        IcalDateTime::Date(day) => day < begins.wall().date(),
        IcalDateTime::DateTime(..) => due_wall < begins.wall(),
    };
    if is_backwards {
        notes.push(
            "it is due before it starts, so it repeats from its due date; its start is left out".to_owned(),
        );
        return (None, Some(due));
    }
    let has_alarm_at_due = component
        .children
        .iter()
        .filter_map(|alarm| alarm.get("TRIGGER"))
        .any(|trigger| trigger.has_parameter("RELATED", "END"));
    let is_whole_day =
        begins == IcalDateTime::DateTime(due_wall.date().midnight(), None) && due_wall.time() == LAST_SECOND;
    let is_nominal = due_wall - begins.wall() == NOMINAL_LEAD;
    let sets_times = || {
        component.all("RRULE").any(|rule| Rule::parse(&rule.value).is_ok_and(|(rule, _)| rule.sets_times()))
    };
    let is_same = due_wall == begins.wall() && begins.time().is_some() == due.time().is_some();
    if is_whole_day && !has_alarm_at_due {
        (None, Some(IcalDateTime::Date(due_wall.date())))
    } else if is_same || (is_nominal && (begins.time() == Some(NaiveTime::MIN) || sets_times())) {
        (None, Some(begins))
    } else {
        (Some(begins), Some(due))
    }
}
