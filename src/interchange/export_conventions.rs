//! The conventions that an export uses where iCalendar cannot express a series directly. Import relies on
//! them to recognise such a series again. Enter at [`TodoTimeMapping`].
//!
//! A repeating todo needs a DTSTART for its rule to count from (RFC 5545, 3.8.2.4), and a DUE that is later
//! than that (3.8.2.3). A Sundial todo may have only a due time, so an export makes up the missing value,
//! which is called *synthetic*. Both values stay on the day of the instance and the rule is unchanged, so the
//! days are right whichever of the two another program repeats.

use chrono::{NaiveDateTime, NaiveTime, TimeDelta};

use crate::calendar::{Entry, EntryKind, EntryRef, InstanceSelector, SeriesEnd, Timing};
use crate::syntax::key;
use crate::time::{CalendarDuration, DateExt, LAST_SECOND, UnixTime};

/// This property says that a yearly rule with BYMONTHDAY and no BYMONTH falls in every month, as it does in
/// Sundial. Without it, import takes the month from DTSTART, as other programs do.
pub(super) const EVERY_MONTH: &str = "X-SUNDIAL-EVERY-MONTH";

/// The distance between DTSTART and DUE when one of them is synthetic.
pub(super) const SYNTHETIC_GAP: TimeDelta = TimeDelta::seconds(1);

/// How the due times of a repeating todo map to DTSTART and DUE.
#[derive(Clone, Copy, Debug)]
pub(super) enum TodoTimeMapping {
    /// The todo has a real start, `due_after` before it is due. If that is zero, DUE is left out.
    RealStart { due_after: CalendarDuration, is_all_day: bool },
    /// The todo is due on a date. It is exported as running from 00:00:00 to 23:59:59, floating.
    WholeDay,
    /// DTSTART is synthetic: a todo that is due at 09:00:00 starts at 08:59:59.
    SyntheticStart,
    /// DUE is synthetic: a todo that is due at 00:00:00 starts then, and gets a DUE of 00:00:01. An earlier
    /// start would be on the wrong day, or would not be one of the times that the rule lists.
    SyntheticDue,
}

impl TodoTimeMapping {
    /// Returns `None` unless the entry is a repeating todo.
    pub(super) fn of(entry: EntryRef<'_>) -> Option<Self> {
        if entry.kind != EntryKind::Todo {
            return None;
        }
        let series = entry.series.as_deref()?;
        let sets_times = series.pattern.as_ref().is_some_and(|(pattern, _)| pattern.rule().sets_times());
        Some(match (series.due_after, entry.timing.time) {
            (Some(due_after), time) => Self::RealStart { due_after, is_all_day: time.is_none() },
            (None, None) => Self::WholeDay,
            (None, Some(time)) if sets_times || time == NaiveTime::MIN => Self::SyntheticDue,
            (None, Some(_)) => Self::SyntheticStart,
        })
    }

    /// The DTSTART of the instance that Sundial has as due at `due`.
    pub(super) fn start(self, due: NaiveDateTime) -> NaiveDateTime {
        let earlier = |seconds: i64| UnixTime::from_utc(due).plus(-seconds).utc();
        match self {
            Self::RealStart { due_after, is_all_day: true } => {
                earlier(due_after.nominal_seconds()).date().midnight()
            }
            Self::RealStart { due_after, .. } => earlier(due_after.nominal_seconds()),
            Self::SyntheticStart => earlier(SYNTHETIC_GAP.num_seconds()),
            Self::WholeDay | Self::SyntheticDue => due,
        }
    }

    /// The DUE of the instance that Sundial has as due at `due`.
    pub(super) fn due(self, due: NaiveDateTime) -> Option<NaiveDateTime> {
        match self {
            Self::RealStart { due_after, .. } => (!due_after.is_zero()).then_some(due),
            Self::WholeDay => Some(due.date().and_time(LAST_SECOND)),
            Self::SyntheticStart => Some(due),
            Self::SyntheticDue => Some(UnixTime::from_utc(due).plus(SYNTHETIC_GAP.num_seconds()).utc()),
        }
    }

    /// Converts the end of the series from a bound on due times into a bound on starts, which is what UNTIL
    /// is.
    pub(super) fn end(self, end: SeriesEnd) -> SeriesEnd {
        match (self, end) {
            (Self::RealStart { is_all_day: true, .. }, SeriesEnd::Until(until)) => {
                SeriesEnd::Until(self.start(until.date().midnight()))
            }
            (_, SeriesEnd::Until(until)) => SeriesEnd::Until(self.start(until)),
            _ => end,
        }
    }

    /// The timing that gives DTSTART and DUE their value type and zone.
    pub(super) fn timing(self, timing: Timing) -> Timing {
        match self {
            Self::WholeDay => Timing { time: Some(NaiveTime::MIN), zone: None, ..timing },
            _ => timing,
        }
    }
}

/// When one instance of a repeating todo starts: at the `begins` of its patch, or else as long before it is
/// due as the other instances. `instance` is the series' entry with that patch applied.
///
/// Returns `None` if it has no start, or one that is later than `due`.
pub(super) fn start_of_instance(
    master: EntryRef<'_>,
    instance: &Entry,
    due: NaiveDateTime,
) -> Option<NaiveDateTime> {
    let series = master.series.as_deref()?;
    // A `begins` that is only inherited from the series is the start of the first instance, not of this one.
    let inherited = master.details().unchecked_fields.get(key::BEGINS);
    let patched =
        instance.details().unchecked_fields.get(key::BEGINS).filter(|&begins| Some(begins) != inherited);
    let start = match patched.and_then(InstanceSelector::of) {
        Some(begins) => begins.start(),
        None if series.due_after.is_some() => series.beginning_of(due),
        None => return None,
    };
    let start = if instance.timing.time.is_some() { start } else { start.date().midnight() };
    (start <= due).then_some(start)
}
