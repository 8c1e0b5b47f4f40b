//! What an export writes where iCalendar has no plain way to say a series, so that import can know it again.
//!
//! A repeating todo needs a DTSTART for its rule to count from (RFC 5545 3.8.2.4), and a DUE that is later
//! (3.8.2.3), even if all that it has is a due time. [`TodoClock`] supplies the two. They stay on the day of the
//! occurrence and the rule stays as it is, so the days are right whichever of them a reader repeats.

use chrono::{NaiveDateTime, NaiveTime, TimeDelta};

use crate::calendar::{Entry, EntryKind, EntryRef, InstanceSelector, SeriesEnd, Timing};
use crate::syntax::key;
use crate::time::{CalendarDuration, DateExt, LAST_SECOND, UnixTime};

/// Marks a yearly rule with days of the month and no month as one that falls in every month.
pub(super) const EVERY_MONTH: &str = "X-SUNDIAL-EVERY-MONTH";

/// How far DTSTART is from DUE for a todo that only has a due time.
pub(super) const NOMINAL_LEAD: TimeDelta = TimeDelta::seconds(1);

/// How the occurrences of a repeating todo become DTSTART and DUE.
#[derive(Clone, Copy, Debug)]
pub(super) enum TodoClock {
    /// It has a beginning of its own. Without a length between the two, DUE is left out.
    Begins { due_after: CalendarDuration, is_all_day: bool },
    /// It is due on a day, and runs from the first to the last second of it, in no zone.
    WholeDay,
    /// It starts a second before it is due.
    SecondBefore,
    /// An earlier start would not fit the rule, so DUE is a second late instead.
    SecondAfter,
}

impl TodoClock {
    /// `None` unless the item is a repeating todo.
    pub(super) fn of(item: EntryRef<'_>) -> Option<Self> {
        let series = item.series.as_deref().filter(|_| item.kind == EntryKind::Todo)?;
        let sets_times = series.pattern.as_ref().is_some_and(|(pattern, _)| pattern.rule().sets_times());
        Some(match (series.due_after, item.timing.time) {
            (Some(due_after), time) => Self::Begins { due_after, is_all_day: time.is_none() },
            (None, None) => Self::WholeDay,
            (None, Some(time)) if sets_times || time == NaiveTime::MIN => Self::SecondAfter,
            (None, Some(_)) => Self::SecondBefore,
        })
    }

    /// The DTSTART of the occurrence that is due then.
    pub(super) fn start(self, due: NaiveDateTime) -> NaiveDateTime {
        let earlier = |seconds: i64| UnixTime::from_utc(due).plus(-seconds).utc();
        match self {
            Self::Begins { due_after, is_all_day: true } => {
                earlier(due_after.nominal_seconds()).date().midnight()
            }
            Self::Begins { due_after, .. } => earlier(due_after.nominal_seconds()),
            Self::SecondBefore => earlier(NOMINAL_LEAD.num_seconds()),
            Self::WholeDay | Self::SecondAfter => due,
        }
    }

    /// The DUE of the occurrence that is due then.
    pub(super) fn due(self, due: NaiveDateTime) -> Option<NaiveDateTime> {
        match self {
            Self::Begins { due_after, .. } => (!due_after.is_zero()).then_some(due),
            Self::WholeDay => Some(due.date().and_time(LAST_SECOND)),
            Self::SecondBefore => Some(due),
            Self::SecondAfter => Some(UnixTime::from_utc(due).plus(NOMINAL_LEAD.num_seconds()).utc()),
        }
    }

    /// The end of the series, as a bound on starts.
    pub(super) fn end(self, end: SeriesEnd) -> SeriesEnd {
        match (self, end) {
            (Self::Begins { is_all_day: true, .. }, SeriesEnd::Until(until)) => {
                SeriesEnd::Until(self.start(until.date().midnight()))
            }
            (_, SeriesEnd::Until(until)) => SeriesEnd::Until(self.start(until)),
            _ => end,
        }
    }

    /// The timing that gives DTSTART and DUE their type and zone.
    pub(super) fn timing(self, own: Timing) -> Timing {
        match self {
            Self::WholeDay => Timing { time: Some(NaiveTime::MIN), zone: None, ..own },
            _ => own,
        }
    }
}

/// When an occurrence of a repeating todo begins: as its override says, or as long before it is due as the others.
pub(super) fn beginning_of_occurrence(
    item: EntryRef<'_>,
    entry: &Entry,
    due: NaiveDateTime,
) -> Option<NaiveDateTime> {
    // A `begins` that it merely inherits is that of the first occurrence.
    let inherited = item.details().unknown.get(key::BEGINS);
    let own = entry.details().unknown.get(key::BEGINS).filter(|&begins| Some(begins) != inherited);
    let series = item.series.as_deref()?;
    let beginning = match own.and_then(InstanceSelector::of) {
        Some(InstanceSelector::Date(day)) => day.midnight(),
        Some(InstanceSelector::DateTime(at)) => at,
        None => series.due_after.map(|_| series.beginning_of(due))?,
    };
    let beginning = if entry.timing.time.is_some() { beginning } else { beginning.date().midnight() };
    (beginning <= due).then_some(beginning)
}
