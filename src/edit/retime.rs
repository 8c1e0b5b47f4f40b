//! Makes the patch that moves an occurrence. The user gives the new time in the viewer's zone, and the patch
//! has it in the entry's own. Enter at [`Retiming::read`] or [`Retiming::patch_for_step`].

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use super::intent::Action;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::phrase::{Phrase, PhraseContext};
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, DateExt, Zone};

/// An occurrence that is about to be moved, and the settings that moving it depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Retiming<'a> {
    pub(crate) occurrence: Occurrence<'a>,
    pub(crate) viewer: Zone,
    /// The length that a one-day event gets when it is given a time.
    pub(crate) default_length: CalendarDuration,
}

/// What a new time is typed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NewTimePurpose {
    Move,
    Copy,
    FormField,
}

impl Action {
    /// After `+1h` the rest of a series moves by an hour too, but after `3pm` it starts at that time.
    pub(crate) fn moving_to(typed: &str, patch: Record) -> Self {
        let typed = typed.trim().to_ascii_lowercase();
        let is_step = typed.starts_with(['+', '-']) || typed.ends_with("later") || typed.ends_with("earlier");
        if is_step { Self::Shift(patch) } else { Self::Change(patch) }
    }
}

impl Retiming<'_> {
    /// Reads a new time, and returns it with its patch. A weekday and a time without am or pm count from the
    /// occurrence.
    pub(crate) fn read(
        self,
        text: &str,
        mut context: PhraseContext,
        purpose: NewTimePurpose,
    ) -> Result<(Phrase, Record), Diagnostic> {
        let today = context.now.date();
        context.current_time = self.occurrence.time.start_time();
        context.shows_24_hours = purpose == NewTimePurpose::FormField;
        if let Some(day) = self.occurrence.time.first_day() {
            // An offset such as `+1h` counts from the occurrence's start.
            context.origin = day.and_time(context.current_time.unwrap_or_default());
            // A copy and an overdue todo go to a coming day, but a past event is being corrected.
            let is_past = day < today;
            if !(is_past && (self.occurrence.is_todo() || purpose == NewTimePurpose::Copy)) {
                context.weekdays_from = day;
                context.takes_nearest_date = is_past;
            }
        }
        let phrase = Phrase::parse_when(text, &context)?;
        if phrase.repeat.is_some() {
            let message = "this takes a day or a time; a repeat is changed by editing";
            return Err(Diagnostic::error(DiagnosticKind::InvalidValue, Span::NONE, message));
        }
        let patch = self.patch_for_phrase(&phrase, today);
        Ok((phrase, patch))
    }

    /// The patch that moves the occurrence to when the phrase says. What the phrase leaves out stays as it
    /// is: `fri` keeps the time, and `3pm` keeps the day and the length.
    pub(crate) fn patch_for_phrase(self, phrase: &Phrase, today: NaiveDate) -> Record {
        let current = self.occurrence.time;
        let date = phrase.date.or(current.first_day()).unwrap_or(today);
        let is_all_day = phrase.is_all_day || (phrase.start.is_none() && phrase.last_day.is_some());
        let time = if is_all_day { None } else { phrase.start.or(current.start_time()) };
        let zone = phrase.zone.unwrap_or(self.viewer);
        let mut patch = self.start_patch(date, time, zone);
        if !self.occurrence.is_todo()
            && let Some(length) = self.new_length(phrase, date, time, zone)
        {
            let switches_all_day = time.is_some() == current.is_all_day();
            let current_length = self.occurrence.entry.timing.length();
            if switches_all_day || length.nominal_seconds() != current_length.nominal_seconds() {
                patch.set(key::DURATION, length);
            }
        }
        patch
    }

    /// The length that the phrase gives an event with this new start, if it gives or implies one.
    fn new_length(
        self,
        phrase: &Phrase,
        date: NaiveDate,
        time: Option<NaiveTime>,
        zone: Zone,
    ) -> Option<CalendarDuration> {
        let end_or_duration = phrase.end_or_duration(date).map(|field| field.node.value);
        if let Some(Value::Duration(length)) = end_or_duration {
            return Some(length);
        }
        let start = date.and_time(time?);
        match end_or_duration {
            Some(Value::Time(end)) => {
                let end_day = if end <= start.time() { date.plus_days(1) } else { date };
                Some(zone.duration_between(start, end_day.and_time(end)))
            }
            Some(Value::DateTime(end)) => Some(zone.duration_between(start, end)),
            _ => {
                let current = self.occurrence.time;
                let is_one_whole_day =
                    current.is_all_day() && current.days().is_some_and(|days| days.count() == 1);
                is_one_whole_day.then_some(self.default_length)
            }
        }
    }

    /// The patch that moves the occurrence by calendar days in the viewer's zone and, if it has a time, by
    /// elapsed seconds. `None` if it cannot be moved so.
    pub(crate) fn patch_for_step(self, days: i64, seconds: i64) -> Option<Record> {
        match self.occurrence.time {
            OccurrenceTime::AllDay(range) => {
                (days != 0).then(|| self.start_patch(range.first.plus_days(days), None, self.viewer))
            }
            OccurrenceTime::Timed { start, .. } => {
                let on_new_day = start.wall.date().plus_days(days).and_time(start.wall.time());
                // When clocks go back, a wall time names only the first pass through the repeated hour
                // (RFC 5545, section 3.3.5). A step into the second pass is made on the wall clock instead.
                let moved = match self.viewer.unambiguous_wall(self.viewer.instant(on_new_day).plus(seconds))
                {
                    Some(wall) => wall,
                    None => on_new_day.checked_add_signed(TimeDelta::seconds(seconds))?,
                };
                Some(self.start_patch(moved.date(), Some(moved.time()), self.viewer))
            }
            OccurrenceTime::Undated => None,
        }
    }

    /// The patch for a start that is given in `zone`. It has `date` and `start` only if they change.
    fn start_patch(self, date: NaiveDate, time: Option<NaiveTime>, zone: Zone) -> Record {
        let (new_date, new_time) = match time {
            Some(time) => {
                let start = self.in_entry_zone(date.and_time(time), zone);
                (start.date(), Some(start.time()))
            }
            None => (date, None),
        };
        let old_start = self.occurrence.start_in_entry_zone();
        let old_time = self.occurrence.entry.timing.time.and(old_start.map(|start| start.time()));
        let mut patch = Record::EMPTY;
        if old_start.map(|start| start.date()) != Some(new_date) {
            patch.set(key::DATE, new_date);
        }
        if old_time != new_time {
            patch.set(key::START, new_time.map_or(Value::Undefined, Value::from));
        }
        patch
    }

    /// Converts a wall time from `zone`. A floating entry counts as being in the viewer's zone.
    fn in_entry_zone(self, wall: NaiveDateTime, zone: Zone) -> NaiveDateTime {
        let entry_zone = self.occurrence.entry.timing.zone.unwrap_or(self.viewer);
        if entry_zone == zone { wall } else { entry_zone.wall(zone.instant(wall)) }
    }
}
