//! An occurrence's start and end in the viewer's zone, and how they are sorted and worded.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime};

use crate::calendar::{Extent, Timing};
use crate::time::{DateExt, DateRange, HourCycle, UnixTime, Zone, ZonedTime};

/// When an occurrence is, in the viewer's zone. The end of a timed one is exclusive (RFC 5545, 3.6.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OccurrenceTime {
    AllDay(DateRange),
    Timed {
        start: ZonedTime,
        end: ZonedTime,
    },
    /// A todo without a due date.
    Undated,
}

impl OccurrenceTime {
    /// The time of an occurrence that starts at `start`, a wall time in the entry's own zone.
    pub(crate) fn of(timing: &Timing, start: Option<NaiveDateTime>, viewer: Zone) -> Self {
        let Some(wall) = start else { return Self::Undated };
        if timing.time.is_none() {
            return Self::AllDay(DateRange::starting(wall.date(), timing.length().calendar_days().max(1)));
        }
        let zone = timing.zone.unwrap_or(viewer);
        let start = zone.instant(wall);
        let end = match timing.extent {
            Extent::For(duration) if duration.calendar_days() == 0 => start.plus(duration.elapsed_seconds()),
            Extent::For(duration) => zone.after(wall, duration),
            Extent::Until(end) => zone.instant(end).max(start),
        };
        Self::Timed { start: viewer.zoned(start), end: viewer.zoned(end) }
    }

    /// The days that it covers. An occurrence that ends at midnight does not cover the day that starts then.
    pub(crate) fn days(self) -> Option<DateRange> {
        match self {
            Self::AllDay(days) => Some(days),
            Self::Timed { start, end } => {
                let ends_at_midnight = end.wall.time() == NaiveTime::MIN;
                let last = if ends_at_midnight { end.wall.date().plus_days(-1) } else { end.wall.date() };
                Some(DateRange::new(start.wall.date(), last.max(start.wall.date())))
            }
            Self::Undated => None,
        }
    }

    pub(crate) fn first_day(self) -> Option<NaiveDate> {
        self.days().map(|days| days.first)
    }

    pub(crate) fn start_time(self) -> Option<NaiveTime> {
        match self {
            Self::Timed { start, .. } => Some(start.wall.time()),
            _ => None,
        }
    }

    pub(crate) fn is_all_day(self) -> bool {
        matches!(self, Self::AllDay(_))
    }

    /// Its start and end as instants. Whole days run from midnight to midnight in the viewer's zone.
    pub(crate) fn instants(self, viewer: Zone) -> Option<(UnixTime, UnixTime)> {
        match self {
            Self::AllDay(days) => Some((
                viewer.instant(days.first.midnight()),
                viewer.instant(days.last.plus_days(1).midnight()),
            )),
            Self::Timed { start, end } => Some((start.instant(), end.instant())),
            Self::Undated => None,
        }
    }

    /// The sort key of a listing: by day, with all-day occurrences first, and then by start. Undated ones come last.
    pub(crate) fn order(self) -> (NaiveDate, Option<UnixTime>) {
        match self {
            Self::AllDay(days) => (days.first, None),
            Self::Timed { start, .. } => (start.wall.date(), Some(start.instant())),
            Self::Undated => (NaiveDate::MAX, None),
        }
    }

    /// `2/3` on the second of three days. An occurrence within one day has no such label.
    pub(crate) fn progress_on(self, day: NaiveDate) -> Option<String> {
        let days = self.days()?;
        if days.count() == 1 || !days.contains(day) {
            return None;
        }
        Some(format!("{}/{}", day.days_since(days.first) + 1, days.count()))
    }

    /// The sort key within one day. It is `None`, which sorts first, for an occurrence that fills that day.
    pub(crate) fn order_on(self, day: NaiveDate) -> Option<UnixTime> {
        match (self, self.days()) {
            (Self::Timed { start, .. }, Some(days)) if day == days.first || day == days.last => {
                Some(start.instant())
            }
            _ => None,
        }
    }

    /// Its times on one of its days: `09:00–10:00`, `23:00–…`, `…–05:00` or `all day`. The start is padded so that
    /// a column of these lines up.
    pub(crate) fn times_on(self, day: NaiveDate, hours: HourCycle) -> String {
        let (Self::Timed { start, end }, Some(days)) = (self, self.days()) else {
            return if self.is_all_day() { "all day".to_owned() } else { String::new() };
        };
        let (start_text, end_text) = (hours.spell(start.wall.time()), hours.spell(end.wall.time()));
        let width = hours.width();
        if start == end {
            return format!("{start_text:>width$}");
        }
        if day != days.first && day != days.last {
            return "all day".to_owned();
        }
        let from = if day == days.first { &start_text } else { "…" };
        let to = if day == days.last { &end_text } else { "…" };
        format!("{from:>width$}–{to}")
    }

    /// The dates and times in full, such as `Fri 13 Mar 15:00–15:45`. The current year is left out.
    pub(crate) fn in_words(self, today: NaiveDate, hours: HourCycle) -> String {
        let date = |day: NaiveDate| {
            day.format(if day.year() == today.year() { "%a %-d %b" } else { "%a %-d %b %Y" })
        };
        let time = |zoned: ZonedTime| hours.spell(zoned.wall.time());
        match self {
            Self::Undated => "no date".to_owned(),
            Self::AllDay(days) if days.count() == 1 => date(days.first).to_string(),
            Self::AllDay(days) => format!("{} – {}", date(days.first), date(days.last)),
            Self::Timed { start, end } if start == end => {
                format!("{} {}", date(start.wall.date()), time(start))
            }
            Self::Timed { start, end } if self.days().is_some_and(|days| days.count() == 1) => {
                format!("{} {}–{}", date(start.wall.date()), time(start), time(end))
            }
            Self::Timed { start, end } => format!(
                "{} {} – {} {}",
                date(start.wall.date()),
                time(start),
                date(end.wall.date()),
                time(end)
            ),
        }
    }
}
