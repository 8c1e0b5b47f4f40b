//! The gaps between events. Enter at [`FreeTimeQuery::run`].

use std::str::FromStr;

use chrono::{Datelike, NaiveDate, NaiveTime, Weekday};

use super::clash::blocks_time;
use super::{Occurrence, OccurrenceTime, OverflowPolicy, Query, TooManyOccurrences};
use crate::calendar::Calendar;
use crate::syntax::{Value, parse_literal};
use crate::time::{DateExt, DateRange, UnixTime, Zone, ZonedTime};

/// The part of each day in which gaps are wanted. An end that is not after the start is on the next day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WorkingHours {
    start: NaiveTime,
    end: NaiveTime,
}

#[derive(Debug, thiserror::Error)]
#[error("expected two times on the 24-hour clock, such as 09:00-17:00")]
pub(crate) struct InvalidHours;

impl Default for WorkingHours {
    fn default() -> Self {
        let at = |hour| NaiveTime::from_hms_opt(hour, 0, 0).unwrap_or_default();
        Self { start: at(9), end: at(17) }
    }
}

impl FromStr for WorkingHours {
    type Err = InvalidHours;

    fn from_str(text: &str) -> Result<Self, InvalidHours> {
        let time = |text: &str| match parse_literal(text.trim()) {
            Some(Value::Time(time)) => Ok(time),
            _ => Err(InvalidHours),
        };
        let (start, end) = text.split_once(['-', '–']).ok_or(InvalidHours)?;
        let end = if end.trim() == "24:00" { NaiveTime::MIN } else { time(end)? };
        Ok(Self { start: time(start)?, end })
    }
}

impl WorkingHours {
    fn on(self, day: NaiveDate, viewer: Zone) -> (UnixTime, UnixTime) {
        let end_day = if self.end > self.start { day } else { day.plus_days(1) };
        (viewer.instant(day.and_time(self.start)), viewer.instant(end_day.and_time(self.end)))
    }
}

pub(crate) struct FreeTimeQuery<'a> {
    pub(crate) days: DateRange,
    pub(crate) weekdays: &'a [Weekday],
    pub(crate) hours: WorkingHours,
    pub(crate) min_seconds: i64,
    /// The present, before which nothing is free.
    pub(crate) not_before: Option<UnixTime>,
    pub(crate) viewer: Zone,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub(crate) start: ZonedTime,
    pub(crate) end: ZonedTime,
}

pub(crate) struct FreeTime<'a> {
    pub(crate) gaps: Vec<Gap>,
    /// The events on days with gaps of which nothing says how much time they take.
    pub(crate) not_counted: Vec<Occurrence<'a>>,
}

impl FreeTimeQuery<'_> {
    pub(crate) fn run<'c>(
        &self,
        calendars: impl IntoIterator<Item = &'c Calendar>,
    ) -> Result<FreeTime<'c>, TooManyOccurrences> {
        let query = Query {
            days: self.days.widened(0, 1),
            viewer: self.viewer,
            overflow_policy: OverflowPolicy::Refuse,
        };
        let occurrences = query.run(calendars)?.occurrences.into_iter().filter(blocks_time);
        let (mut not_counted, blocking): (Vec<_>, Vec<_>) = occurrences.partition(has_unknown_extent);
        let busy = joined(blocking.iter().filter_map(|event| event.time.instants(self.viewer)).collect());

        let mut gaps = Vec::new();
        let days = self.days.first.iter_days().take_while(|&day| day <= self.days.last);
        for day in days.filter(|day| self.weekdays.contains(&day.weekday())) {
            self.add_gaps_on(day, &busy, &mut gaps);
        }
        not_counted.retain(|event| {
            event.time.days().is_some_and(|days| {
                let first_gap = gaps.get(gaps.partition_point(|gap| gap.start.wall.date() < days.first));
                first_gap.is_some_and(|gap| days.contains(gap.start.wall.date()))
            })
        });
        Ok(FreeTime { gaps, not_counted })
    }

    /// `busy` must be in order, and without overlaps.
    fn add_gaps_on(&self, day: NaiveDate, busy: &[(UnixTime, UnixTime)], gaps: &mut Vec<Gap>) {
        let (opening, closing) = self.hours.on(day, self.viewer);
        let mut free_from = self.not_before.map_or(opening, |now| now.max(opening));
        let later = &busy[busy.partition_point(|&(_, end)| end <= free_from)..];
        let of_day = later.iter().copied().take_while(|&(start, _)| start < closing);
        for (start, end) in of_day.chain([(closing, closing)]) {
            if start.since(free_from) >= self.min_seconds.max(1) {
                gaps.push(Gap { start: self.viewer.zoned(free_from), end: self.viewer.zoned(start) });
            }
            free_from = free_from.max(end);
        }
    }
}

/// An all-day event may be a birthday or a holiday. An imported one is busy unless it says otherwise (RFC 5545, 3.8.2.7).
fn has_unknown_extent(event: &Occurrence<'_>) -> bool {
    let details = event.entry.details();
    let transparency = details.unchecked_fields.get("transp").and_then(Value::as_str);
    match event.time {
        OccurrenceTime::Timed { start, end } => start == end,
        _ => {
            details.origin.is_none() && !transparency.is_some_and(|word| word.eq_ignore_ascii_case("opaque"))
        }
    }
}

/// The spans in order, with those that touch joined, and without those that take no time.
fn joined(mut spans: Vec<(UnixTime, UnixTime)>) -> Vec<(UnixTime, UnixTime)> {
    spans.retain(|(start, end)| start < end);
    spans.sort_unstable();
    spans.dedup_by(|next, previous| {
        let touches = next.0 <= previous.1;
        if touches {
            previous.1 = previous.1.max(next.1);
        }
        touches
    });
    spans
}
