//! Dates, times and durations as iCalendar writes them.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime};
use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{opt, preceded, repeat};
use winnow::error::EmptyError;
use winnow::token::one_of;

use crate::calendar::rule::{Stamp, parse_stamp};
use crate::time::{CalendarDuration, DateExt, Zone};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Point {
    Day(NaiveDate),
    /// Without a zone, it floats.
    At(NaiveDateTime, Option<Zone>),
}

impl Point {
    pub(super) fn wall(self) -> NaiveDateTime {
        match self {
            Self::Day(day) => day.midnight(),
            Self::At(wall, _) => wall,
        }
    }

    pub(super) fn time(self) -> Option<NaiveTime> {
        match self {
            Self::Day(_) => None,
            Self::At(wall, _) => Some(wall.time()),
        }
    }

    pub(super) fn zone(self) -> Option<Zone> {
        match self {
            Self::Day(_) => None,
            Self::At(_, zone) => zone,
        }
    }

    /// On that zone's clock. If either floats, the wall time is all there is.
    pub(super) fn wall_in(self, other: Option<Zone>) -> NaiveDateTime {
        match (self, other) {
            (Self::At(wall, Some(own)), Some(other)) if own != other => other.wall(own.instant(wall)),
            _ => self.wall(),
        }
    }

    /// The same instant in another zone, if a wall time there can name it.
    pub(super) fn moved_to(self, other: Option<Zone>) -> Self {
        match (self, other) {
            (Self::At(wall, Some(own)), Some(other)) if own != other => {
                other.unambiguous_wall(own.instant(wall)).map_or(self, |wall| Self::At(wall, Some(other)))
            }
            _ => self,
        }
    }
}

/// Also takes the separators of ISO 8601, fractions of a second, and a time without seconds.
pub(super) fn lenient_stamp(text: &str) -> Option<Stamp> {
    let text = text.trim();
    parse_stamp(text).or_else(|| {
        if let Ok(exact) =
            DateTime::parse_from_rfc3339(text).or_else(|_| DateTime::parse_from_str(text, "%Y%m%dT%H%M%S%z"))
        {
            return parse_stamp(&exact.naive_utc().format("%Y%m%dT%H%M%SZ").to_string());
        }
        let (body, suffix) = text.strip_suffix(['Z', 'z']).map_or((text, ""), |body| (body, "Z"));
        let (date, time) = body.split_once(['T', 't', ' ']).unwrap_or((body, ""));
        let (date, time) = (date.replace('-', ""), time.split('.').next()?.replace(':', ""));
        match time.len() {
            0 => parse_stamp(&date),
            4 | 6 => parse_stamp(&format!("{date}T{time:0<6}{suffix}")),
            _ => None,
        }
    })
}

/// The length, and whether it is negative. A sign within it, as in `PT-2H`, counts too.
pub(super) fn parse_duration(text: &str) -> Option<(CalendarDuration, bool)> {
    let text = text.trim().to_ascii_uppercase();
    let part =
        (opt('T'), opt('-'), digit1::<_, EmptyError>.parse_to::<u32>(), one_of(['W', 'D', 'H', 'M', 'S']));
    let (sign, spelled, _): (_, Vec<_>, _) =
        (opt(one_of(['+', '-'])), preceded('P', repeat(0..=5, part)), opt('T')).parse(text.as_str()).ok()?;
    let (mut parts, mut is_negative, mut is_time) = ([0; 5], sign == Some('-'), false);
    for (time_mark, minus, count, unit) in spelled {
        is_time |= time_mark.is_some() || unit == 'H';
        is_negative |= minus.is_some();
        // Before the T, an M is months, which iCalendar does not have.
        let index = CalendarDuration::UNITS
            .iter()
            .position(|known| known.eq_ignore_ascii_case(&unit))
            .filter(|_| unit != 'M' || is_time)?;
        parts[index] = count;
    }
    Some((CalendarDuration::from_parts(parts).balanced(), is_negative))
}
