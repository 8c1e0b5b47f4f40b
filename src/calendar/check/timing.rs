//! How `date`, `start`, `duration`, `end`, `due`, `tz` and `recurs` together say when an entry is.
//! Enter at [`TimingFields::resolve`].

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use super::checker::{Checker, Spanned};
use super::recurs::{RecursFields, SeriesContext};
use crate::calendar::{EntryKind, Extent, InstanceSelector, Series, Timing};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Node, Temporal, Value, key};
use crate::time::{CalendarDuration, DateExt, LAST_DAY, SECONDS_PER_DAY, YEAR_LIMIT, Zone};

/// The three forms of the field `end`.
#[derive(Clone, Copy)]
pub(super) enum EndValue {
    /// On the day of the start, or on the next day if it is not later than the start.
    Time(NaiveTime),
    DateTime(NaiveDateTime),
    /// Unlike iCalendar's DTEND (RFC 5545, 3.6.1), this day is included.
    LastDay(NaiveDate),
}

impl Checker<'_> {
    pub(super) fn end(&mut self, node: &Node) -> Option<EndValue> {
        let expected = node.value.as_record().and_then(Temporal::of).unwrap_or(Temporal::Time);
        match *self.literal(node, expected)? {
            Value::DateTime(date_time) => Some(EndValue::DateTime(date_time)),
            Value::Date(_) | Value::MonthDay { .. } => self.date(key::END, node).map(EndValue::LastDay),
            _ => self.time(key::END, node).map(EndValue::Time),
        }
    }
}

/// The fields that say when an entry is, each checked on its own.
#[derive(Default)]
pub(super) struct TimingFields {
    pub(super) date: Option<Spanned<NaiveDate>>,
    pub(super) start: Option<NaiveTime>,
    pub(super) duration: Option<Spanned<CalendarDuration>>,
    pub(super) end: Option<Spanned<EndValue>>,
    pub(super) due: Option<Spanned<InstanceSelector>>,
    pub(super) recurs: Option<Box<RecursFields>>,
    pub(super) zone: Option<Zone>,
}

impl TimingFields {
    /// If a todo has both `due` and `date`, its `date` and `start` say when work begins. This removes them.
    pub(super) fn take_todo_beginning(&mut self) -> Option<Value> {
        if self.due.is_some()
            && let Some(date) = self.date.take()
        {
            Some(Value::dated(date.value, self.start.take()))
        } else {
            None
        }
    }

    /// Checks the fields against each other, and returns the entry's timing and, if it repeats, its series.
    pub(super) fn resolve(
        mut self,
        kind: EntryKind,
        checker: &mut Checker<'_>,
    ) -> Option<(Timing, Option<Box<Series>>)> {
        if kind == EntryKind::Todo {
            self.use_due_as_start();
        }
        let written_date = self.date.map(|date| date.value);
        let mut date = written_date;
        let mut time = self.start;
        let mut series = None;
        if let Some(recurs) = self.recurs.take() {
            let context = SeriesContext { kind, date: self.date, time, zone: self.zone };
            let checked = recurs.into_series(&context, checker)?;
            date = Some(checked.first_date);
            time = checked.time;
            series = Some(Box::new(checked.series));
        }
        let extent = match (kind, written_date.or(date)) {
            (EntryKind::Todo, _) => default_extent(time),
            (EntryKind::Event, Some(date)) => {
                let extent = self.event_extent(date, time, checker)?;
                if series.is_some() { as_duration(extent, date, time) } else { extent }
            }
            (EntryKind::Event, None) => {
                let problem =
                    Diagnostic::error(DiagnosticKind::MissingField, Span::NONE, "this event has no date");
                return checker
                    .reject(problem.help("give it a `date`, a `start` with a date in it, or `recurs`"));
            }
        };
        // A todo may have a `start` but no date, and then the time means nothing.
        let time = if date.is_some() { time } else { None };
        Some((Timing { date, time, extent, zone: self.zone }, series))
    }

    /// A todo stands in the calendar at the time that it is due.
    fn use_due_as_start(&mut self) {
        let Some(due) = self.due else { return };
        self.date = Some(Spanned { value: due.value.date(), span: due.span });
        if let InstanceSelector::DateTime(date_time) = due.value {
            self.start = Some(date_time.time());
        }
    }

    fn event_extent(
        &self,
        date: NaiveDate,
        time: Option<NaiveTime>,
        checker: &mut Checker<'_>,
    ) -> Option<Extent> {
        match (self.duration, self.end) {
            (None, None) => Some(default_extent(time)),
            (Some(duration), None) => extent_from_duration(duration, date, time, checker),
            (None, Some(end)) => extent_from_end(end, date, time, checker),
            (Some(duration), Some(end)) => {
                let (earlier, later) = (duration.span.min(end.span), duration.span.max(end.span));
                let problem = Diagnostic::error(
                    DiagnosticKind::ConflictingFields,
                    later,
                    "the length is given twice, as `duration` and as `end`",
                );
                checker.reject(problem.help("remove one of the two").also_at(
                    None,
                    earlier,
                    "first given here",
                ))
            }
        }
    }
}

/// An all-day entry lasts one day, and a timed one takes no time (RFC 5545, 3.6.1).
fn default_extent(time: Option<NaiveTime>) -> Extent {
    Extent::For(CalendarDuration::of_days(if time.is_none() { 1 } else { 0 }))
}

/// Turns a written end into a duration, because every occurrence of a series has the same one.
fn as_duration(extent: Extent, date: NaiveDate, time: Option<NaiveTime>) -> Extent {
    Extent::For(Timing { date: Some(date), time, extent, zone: None }.length())
}

fn extent_from_duration(
    Spanned { value: duration, span }: Spanned<CalendarDuration>,
    date: NaiveDate,
    time: Option<NaiveTime>,
    checker: &mut Checker<'_>,
) -> Option<Extent> {
    let days_left = LAST_DAY.days_since(date) + 1;
    if duration.nominal_seconds() > days_left * SECONDS_PER_DAY {
        let message = format!("this ends too late: {YEAR_LIMIT}");
        return checker.reject(Diagnostic::error(DiagnosticKind::LimitExceeded, span, message));
    }
    if time.is_none() && (duration.elapsed_seconds() > 0 || duration.is_zero()) {
        let message = format!("an all-day event lasts whole days or weeks, not `{duration}`");
        let problem = Diagnostic::error(DiagnosticKind::ConflictingFields, span, message);
        return checker.reject(problem.help("add a start time, or write a length such as `2d`"));
    }
    Some(Extent::For(duration))
}

fn extent_from_end(
    Spanned { value: end, span }: Spanned<EndValue>,
    date: NaiveDate,
    time: Option<NaiveTime>,
    checker: &mut Checker<'_>,
) -> Option<Extent> {
    let conflict = |message: &str| Diagnostic::error(DiagnosticKind::ConflictingFields, span, message);
    match (end, time) {
        (EndValue::Time(end_time), Some(start_time)) => {
            checker.suspect_reversed_range(start_time, end_time, span);
            let end_date = if end_time > start_time { date } else { date.plus_days(1) };
            Some(Extent::Until(end_date.and_time(end_time)))
        }
        (EndValue::DateTime(end), Some(start_time)) if end >= date.and_time(start_time) => {
            Some(Extent::Until(end))
        }
        (EndValue::LastDay(last_day), None) if last_day >= date => {
            Some(Extent::For(CalendarDuration::of_days(last_day.days_since(date) + 1)))
        }
        (EndValue::DateTime(_), Some(_)) | (EndValue::LastDay(_), None) => {
            let message = format!("the end is before the start, {}", Value::dated(date, time));
            checker.reject(Diagnostic::error(DiagnosticKind::EndBeforeStart, span, message))
        }
        (EndValue::LastDay(last_day), Some(start_time)) => checker.reject(
            conflict("an event with a start time ends at a time")
                .suggest(Value::from(last_day.and_time(start_time)).to_string()),
        ),
        (EndValue::Time(_) | EndValue::DateTime(_), None) => checker.reject(
            conflict("an all-day event ends on a day, not at a time")
                .help("add a `start`, or give its last day"),
        ),
    }
}
