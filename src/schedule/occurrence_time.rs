use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use crate::calendar::{Extent, Timing};
use crate::time::{DateExt, DateRange, HourCycle, UnixTime, Zone, ZonedTime};

/// When an occurrence is, for one viewer.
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
    /// `start` is on the entry's own clock.
    pub(crate) fn of(timing: &Timing, start: Option<NaiveDateTime>, viewer: Zone) -> Self {
        let Some(wall) = start else { return Self::Undated };
        if timing.time.is_none() {
            return Self::AllDay(DateRange::starting(wall.date(), timing.length().calendar_days().max(1)));
        }
        let zone = timing.zone.unwrap_or(viewer);
        let start = zone.instant(wall);
        let end = match timing.extent {
            Extent::For(length) if length.calendar_days() == 0 => start.plus(length.elapsed_seconds()),
            Extent::For(length) => zone.after(wall, length),
            Extent::Until(end) => zone.instant(end).max(start),
        };
        Self::Timed { start: viewer.zoned(start), end: viewer.zoned(end) }
    }

    /// The days that it touches. What ends at midnight does not touch the next one.
    pub(crate) fn days(self) -> Option<DateRange> {
        match self {
            Self::AllDay(days) => Some(days),
            Self::Timed { start, end } => {
                let last = end.wall.date().plus_days(-i64::from(end.wall.time() == NaiveTime::MIN));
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

    /// Its start and end on the time line.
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

    /// By day, all-day first, then by start. Undated comes last.
    pub(crate) fn order(self) -> (NaiveDate, Option<UnixTime>) {
        match self {
            Self::AllDay(days) => (days.first, None),
            Self::Timed { start, .. } => (start.wall.date(), Some(start.instant())),
            Self::Undated => (NaiveDate::MAX, None),
        }
    }

    /// `2/3` on the second of three days.
    pub(crate) fn progress_on(self, day: NaiveDate) -> Option<String> {
        let days = self.days().filter(|days| days.count() > 1 && days.contains(day))?;
        Some(format!("{}/{}", day.days_since(days.first) + 1, days.count()))
    }

    /// Within one day: what fills the whole day comes first, then the rest by its start.
    pub(crate) fn order_on(self, day: NaiveDate) -> Option<UnixTime> {
        match (self, self.days()) {
            (Self::Timed { start, .. }, Some(days)) if day == days.first || day == days.last => {
                Some(start.instant())
            }
            _ => None,
        }
    }

    /// The part of it that falls on one of its days: `09:00–10:00`, `23:00–`, `–05:00` or `all day`.
    pub(crate) fn times_on(self, day: NaiveDate, hours: HourCycle) -> String {
        let (Self::Timed { start, end }, Some(days)) = (self, self.days()) else {
            return if self.is_all_day() { "all day".to_owned() } else { String::new() };
        };
        let (from, to, width) = (hours.spell(start.wall.time()), hours.spell(end.wall.time()), hours.width());
        match (day == days.first, day == days.last) {
            _ if start == end => format!("{from:>width$}"),
            (true, true) => format!("{from:>width$}–{to}"),
            (true, false) => format!("{from:>width$}–…"),
            (false, true) => format!("{:>width$}–{to}", "…"),
            (false, false) => "all day".to_owned(),
        }
    }

    /// In full, such as `Fri 13 Mar 15:00–15:45`. The year is left out if it is that of `today`.
    pub(crate) fn in_words(self, today: NaiveDate, hours: HourCycle) -> String {
        use chrono::Datelike;
        let date = |day: NaiveDate| {
            day.format(if day.year() == today.year() { "%a %-d %b" } else { "%a %-d %b %Y" })
        };
        let time = |moment: ZonedTime| hours.spell(moment.wall.time());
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
