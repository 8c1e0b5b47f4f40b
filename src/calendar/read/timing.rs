//! How `date`, `start`, `duration`, `end`, `due` and `recurs` together say when an entry is.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use super::Reader;
use super::recurs::Recurs;
use crate::calendar::{EntryKind, Extent, InstanceSelector, Series, Timing};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Node, Temporal, Value, key};
use crate::time::{CalendarDuration, DateExt, LAST_DAY, SECONDS_PER_DAY, YEAR_LIMIT, Zone};

#[derive(Clone, Copy)]
pub(super) enum End {
    Time(NaiveTime),
    At(NaiveDateTime),
    LastDay(NaiveDate),
}

#[derive(Default)]
pub(super) struct Written {
    pub(super) date: Option<(NaiveDate, Span)>,
    pub(super) start: Option<(NaiveTime, Span)>,
    pub(super) duration: Option<(CalendarDuration, Span)>,
    pub(super) end: Option<(End, Span)>,
    pub(super) due: Option<(InstanceSelector, Span)>,
    pub(super) recurs: Option<Box<Recurs>>,
    pub(super) zone: Option<Zone>,
}

impl Reader<'_> {
    pub(super) fn end(&mut self, node: &Node) -> Option<End> {
        let expected = node.value.as_record().and_then(Temporal::of).unwrap_or(Temporal::Time);
        match *self.literal(node, expected)? {
            Value::DateTime(at) => Some(End::At(at)),
            Value::Date(_) | Value::MonthDay { .. } => self.date(key::END, node).map(End::LastDay),
            _ => self.time(key::END, node).map(End::Time),
        }
    }
}

impl Written {
    /// Beside `due`, a todo's `date` and `start` say when work on it begins.
    pub(super) fn take_beginning(&mut self) -> Option<Value> {
        self.due?;
        let (date, _) = self.date.take()?;
        Some(Value::dated(date, self.start.take().map(|(time, _)| time)))
    }

    pub(super) fn resolve(
        mut self,
        kind: EntryKind,
        reader: &mut Reader<'_>,
    ) -> Option<(Timing, Option<Box<Series>>)> {
        if kind == EntryKind::Todo
            && let Some((due, span)) = self.due
        {
            self.date = Some((due.date(), span));
            if let InstanceSelector::DateTime(at) = due {
                self.start = Some((at.time(), span));
            }
        }
        let (written_date, mut time) = (self.date.map(|(date, _)| date), self.start.map(|(time, _)| time));
        let (mut date, mut series) = (written_date, None);
        if let Some(recurs) = self.recurs.take() {
            let (resolved, from) = recurs.resolve(kind, self.date, &mut time, self.zone, reader)?;
            date = Some(resolved.first().map_or(from, |first| first.date()));
            series = Some(Box::new(resolved));
        }
        let extent = match (kind, date) {
            (EntryKind::Todo, _) => Extent::For(CalendarDuration::of_days(i64::from(time.is_none()))),
            (EntryKind::Event, Some(date)) => {
                self.extent(written_date.unwrap_or(date), time, series.is_some(), reader)?
            }
            (EntryKind::Event, None) => {
                let problem =
                    Diagnostic::error(DiagnosticKind::MissingField, Span::NONE, "this event has no date");
                return reader
                    .reject(problem.help("give it a `date`, a `start` with a date in it, or `recurs`"));
            }
        };
        Some((Timing { date, time: time.filter(|_| date.is_some()), extent, zone: self.zone }, series))
    }

    fn extent(
        &self,
        date: NaiveDate,
        time: Option<NaiveTime>,
        is_series: bool,
        reader: &mut Reader<'_>,
    ) -> Option<Extent> {
        let problem = match (self.duration, self.end, time) {
            (None, None, _) => {
                return Some(Extent::For(CalendarDuration::of_days(i64::from(time.is_none()))));
            }
            (Some((_, first)), Some((_, second)), _) => {
                let problem = Diagnostic::error(
                    DiagnosticKind::ConflictingFields,
                    first.max(second),
                    "the length is given twice, as `duration` and as `end`",
                );
                problem.help("remove one of the two").also_at(None, first.min(second), "first given here")
            }
            (Some((length, span)), None, _)
                if length.nominal_seconds() > (LAST_DAY.days_since(date) + 1) * SECONDS_PER_DAY =>
            {
                Diagnostic::error(
                    DiagnosticKind::LimitExceeded,
                    span,
                    format!("this ends too late: {YEAR_LIMIT}"),
                )
            }
            (Some((length, span)), None, None) if length.elapsed_seconds() > 0 || length.is_zero() => {
                Diagnostic::error(
                    DiagnosticKind::ConflictingFields,
                    span,
                    format!("an all-day event lasts whole days or weeks, not `{length}`"),
                )
                .help("add a start time, or write a length such as `2d`")
            }
            (Some((length, _)), None, _) => return Some(Extent::For(length)),
            (None, Some((End::LastDay(last), _)), None) if last >= date => {
                return Some(Extent::For(CalendarDuration::of_days(last.days_since(date) + 1)));
            }
            (None, Some((End::Time(end), _)), Some(time)) => {
                let end = date.plus_days(i64::from(end <= time)).and_time(end);
                return Some(until(date.and_time(time), end, is_series));
            }
            (None, Some((End::At(end), _)), Some(time)) if end >= date.and_time(time) => {
                return Some(until(date.and_time(time), end, is_series));
            }
            (None, Some((End::LastDay(last), span)), Some(time)) => Diagnostic::error(
                DiagnosticKind::ConflictingFields,
                span,
                "an event with a start time ends at a time",
            )
            .suggest(Value::from(last.and_time(time)).to_string()),
            (None, Some((End::Time(_) | End::At(_), span)), None) => Diagnostic::error(
                DiagnosticKind::ConflictingFields,
                span,
                "an all-day event ends on a day, not at a time",
            )
            .help("add a `start`, or give its last day"),
            (None, Some((_, span)), _) => Diagnostic::error(
                DiagnosticKind::EndBeforeStart,
                span,
                format!("the end is before the start, {}", Value::dated(date, time)),
            ),
        };
        reader.reject(problem)
    }
}

/// A one-off keeps its written end. A series has a length, the same for every occurrence.
fn until(start: NaiveDateTime, end: NaiveDateTime, is_series: bool) -> Extent {
    if is_series {
        Extent::For(CalendarDuration::of_wall_seconds((end - start).num_seconds()))
    } else {
        Extent::Until(end)
    }
}
