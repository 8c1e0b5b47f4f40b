//! Recognising all-day events. Enter at [`AllDay::of`].
//!
//! vCalendar has no dates without a time. Phones write an all-day event from midnight to midnight or to 23:59,
//! and some add a property that flags it.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, Timelike};

use super::syntax::{NumberedLine, properties_named};
use super::zone::LocalZone;
use crate::time::{DateExt, IcalDateTime};

/// The properties and values by which phones and their servers flag an all-day event.
const ALL_DAY_FLAGS: [(&str, &str); 6] = [
    ("X-EPOCAGENDAENTRYTYPE", "EVENT"),
    ("X-EPOCAGENDAENTRYTYPE", "ANNIVERSARY"),
    ("X-FUNAMBOL-ALLDAY", "1"),
    ("X-ALLDAY", "1"),
    ("X-ALLDAY", "TRUE"),
    ("X-MICROSOFT-CDO-ALLDAYEVENT", "TRUE"),
];

/// The days of an all-day event.
#[derive(Clone, Copy, Debug)]
pub(super) struct AllDay {
    pub(super) first: NaiveDate,
    /// The day after the last, as in DTEND.
    pub(super) end: NaiveDate,
}

impl AllDay {
    /// Returns `None` if the event is timed, or has dates in iCalendar's form, which need no translation.
    pub(super) fn of(
        event: &[NumberedLine<'_>],
        start: IcalDateTime,
        end: IcalDateTime,
        zone: &LocalZone,
    ) -> Option<Self> {
        let has_icalendar_form = matches!(start, IcalDateTime::Date(_))
            || properties_named(event, "DURATION").next().is_some()
            || properties_named(event, "DTSTART").any(|(_, start)| start.parameter("TZID").is_some());
        if has_icalendar_form {
            return None;
        }
        if let (Some(local_start), Some(local_end)) = (zone.wall(start), zone.wall(end))
            && let Some(days) = Self::between_midnights(local_start, local_end)
        {
            return Some(days);
        }
        let is_flagged = is_flagged_all_day(event);
        // Some phones put a Z after their local midnight.
        if (is_flagged || is_last_minute(end.wall().time()))
            && let Some(days) = Self::between_midnights(start.wall(), end.wall())
        {
            return Some(days);
        }
        is_flagged.then(|| Self::rounded(start, end, zone))
    }

    fn between_midnights(start: NaiveDateTime, end: NaiveDateTime) -> Option<Self> {
        if start.time() != NaiveTime::MIN || end < start {
            return None;
        }
        let end_day = if end.time() == NaiveTime::MIN {
            end.date()
        } else if is_last_minute(end.time()) {
            end.date().plus_days(1)
        } else {
            return None;
        };
        Some(Self { first: start.date(), end: end_day.max(start.date().plus_days(1)) })
    }

    /// Rounds the length to whole days. A start in UTC whose local time is unknown is taken to be the
    /// nearest midnight.
    fn rounded(start: IcalDateTime, end: IcalDateTime, zone: &LocalZone) -> Self {
        let first = match zone.wall(start) {
            Some(local_start) => local_start.date(),
            None if start.wall().hour() < 12 => start.wall().date(),
            None => start.wall().date().plus_days(1),
        };
        let day_count = ((end.wall() - start.wall()).num_hours() + 12) / 24;
        Self { first, end: first.plus_days(day_count.max(1)) }
    }
}

pub(super) fn is_flagged_all_day(event: &[NumberedLine<'_>]) -> bool {
    ALL_DAY_FLAGS.iter().any(|&(name, value)| properties_named(event, name).any(|(_, flag)| flag.is(value)))
}

fn is_last_minute(time: NaiveTime) -> bool {
    time.hour() == 23 && time.minute() == 59
}
