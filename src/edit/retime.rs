//! A new time, said on the viewer's clock, as a patch on the entry's own.

use chrono::{NaiveDate, NaiveTime, TimeDelta};

use crate::phrase::Phrase;
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, DateExt, Zone};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Retiming<'a> {
    pub(crate) occurrence: Occurrence<'a>,
    pub(crate) viewer: Zone,
    /// For an all-day event that gets a time.
    pub(crate) usual_length: CalendarDuration,
}

impl Retiming<'_> {
    /// What the phrase leaves out stays as it is: `fri` keeps the time, `3pm` the day and the length.
    pub(crate) fn to_phrase(self, phrase: &Phrase, today: NaiveDate) -> Record {
        let when = self.occurrence.when;
        let date = phrase.date.or(when.first_day()).unwrap_or(today);
        let is_all_day = phrase.is_all_day || (phrase.start.is_none() && phrase.last_day.is_some());
        let time = phrase.start.or(when.start_time()).filter(|_| !is_all_day);
        let zone = phrase.zone.unwrap_or(self.viewer);
        let mut patch = self.to(date, time, zone);
        if self.occurrence.is_todo() {
            return patch;
        }
        let length =
            match (phrase.extent(date), time) {
                (Some((_, Value::Duration(length))), _) => Some(length),
                (Some((_, Value::Time(end))), Some(time)) => Some(zone.length_between(
                    date.and_time(time),
                    date.plus_days(i64::from(end <= time)).and_time(end),
                )),
                (Some((_, Value::DateTime(end))), Some(time)) => {
                    Some(zone.length_between(date.and_time(time), end))
                }
                (_, Some(_)) if when.is_all_day() && when.days().is_some_and(|days| days.count() == 1) => {
                    Some(self.usual_length)
                }
                _ => None,
            };
        let is_same = |length: &CalendarDuration| {
            time.is_some() != when.is_all_day()
                && length.nominal_seconds() == self.occurrence.entry.timing.length().nominal_seconds()
        };
        patch.set_some(key::DURATION, length.filter(|length| !is_same(length)));
        patch
    }

    /// Moves by whole days on the viewer's clock, and by elapsed seconds if it has a time.
    pub(crate) fn nudged(self, days: i64, seconds: i64) -> Option<Record> {
        match self.occurrence.when {
            OccurrenceTime::AllDay(span) => {
                (days != 0).then(|| self.to(span.first.plus_days(days), None, self.viewer))
            }
            OccurrenceTime::Timed { start, .. } => {
                let wall = start.wall.date().plus_days(days).and_time(start.wall.time());
                // The second pass of a repeated hour cannot be written, so the step goes over it.
                let wall = self
                    .viewer
                    .unambiguous_wall(self.viewer.instant(wall).plus(seconds))
                    .or_else(|| wall.checked_add_signed(TimeDelta::seconds(seconds)))?;
                Some(self.to(wall.date(), Some(wall.time()), self.viewer))
            }
            OccurrenceTime::Undated => None,
        }
    }

    /// Only what differs is in the patch.
    fn to(self, date: NaiveDate, time: Option<NaiveTime>, said_in: Zone) -> Record {
        let timing = &self.occurrence.entry.timing;
        let own = match time {
            Some(time) if timing.zone.unwrap_or(self.viewer) != said_in => {
                timing.zone.unwrap_or(self.viewer).wall(said_in.instant(date.and_time(time)))
            }
            _ => date.and_time(time.unwrap_or(NaiveTime::MIN)),
        };
        let (current, mut patch) = (self.occurrence.own_start(), Record::EMPTY);
        if current.map(|at| at.date()) != Some(own.date()) {
            patch.set(key::DATE, own.date());
        }
        if timing.time.and(current.map(|at| at.time())) != time.map(|_| own.time()) {
            patch.set(key::START, time.map_or(Value::Undefined, |_| own.time().into()));
        }
        patch
    }
}
