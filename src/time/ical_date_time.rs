//! A date, or a date with a time, as iCalendar has them.

use std::fmt;

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, Timelike};

use super::{DateExt, Zone, checked_date};

/// A DATE or DATE-TIME value (RFC 5545, 3.3.4 and 3.3.5).
///
/// A DATE-TIME has three forms. `20260302T090000` floats: it is 09:00 wherever the viewer is.
/// `20260302T090000Z` is in UTC. With a TZID parameter it is a wall time in that zone.
/// The derived order compares wall times, so it says nothing about values in different zones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum IcalDateTime {
    Date(NaiveDate),
    /// Without a zone, it floats.
    DateTime(NaiveDateTime, Option<Zone>),
}

impl IcalDateTime {
    pub(crate) fn utc(wall: NaiveDateTime) -> Self {
        Self::DateTime(wall, Some(Zone::UTC))
    }

    /// Reads `20260302`, `20260302T090000` or `20260302T090000Z`. The only zone that it gives is UTC.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let number = |from: usize, to: usize| {
            let digits = text.get(from..to)?;
            if digits.bytes().all(|byte| byte.is_ascii_digit()) { digits.parse::<u32>().ok() } else { None }
        };
        let date = checked_date(Some(number(0, 4)?.cast_signed()), number(4, 6)?, number(6, 8)?).ok()?;
        if text.len() == 8 {
            return Some(Self::Date(date));
        }
        let second = match number(13, 15)? {
            // A leap second is allowed in the text, but no calendar shows one.
            60 => 59,
            second => second,
        };
        let wall = date.and_time(NaiveTime::from_hms_opt(number(9, 11)?, number(11, 13)?, second)?);
        match (text.get(8..9)?, text.get(15..)?) {
            ("T" | "t", "") => Some(Self::DateTime(wall, None)),
            ("T" | "t", "Z" | "z") => Some(Self::utc(wall)),
            _ => None,
        }
    }

    /// The same instant in UTC, so that values from different zones compare. Dates and floating times stay.
    pub(crate) fn in_utc(self) -> Self {
        match self {
            Self::DateTime(_, Some(_)) => Self::utc(self.wall_in(Some(Zone::UTC))),
            _ => self,
        }
    }

    /// The wall time. That of a date is its midnight.
    pub(crate) fn wall(self) -> NaiveDateTime {
        match self {
            Self::Date(day) => day.midnight(),
            Self::DateTime(wall, _) => wall,
        }
    }

    pub(crate) fn time(self) -> Option<NaiveTime> {
        match self {
            Self::Date(_) => None,
            Self::DateTime(wall, _) => Some(wall.time()),
        }
    }

    pub(crate) fn zone(self) -> Option<Zone> {
        match self {
            Self::Date(_) => None,
            Self::DateTime(_, zone) => zone,
        }
    }

    /// On that zone's clock. If either floats, the wall time is all there is.
    pub(crate) fn wall_in(self, other: Option<Zone>) -> NaiveDateTime {
        match (self, other) {
            (Self::DateTime(wall, Some(own)), Some(other)) if own != other => other.wall(own.instant(wall)),
            _ => self.wall(),
        }
    }

    /// The same instant in another zone, if a wall time there can name it.
    pub(crate) fn moved_to(self, other: Option<Zone>) -> Self {
        match (self, other) {
            (Self::DateTime(wall, Some(own)), Some(other)) if own != other => other
                .unambiguous_wall(own.instant(wall))
                .map_or(self, |wall| Self::DateTime(wall, Some(other))),
            _ => self,
        }
    }
}

/// The value alone. A zone other than UTC goes into the property's TZID parameter.
impl fmt::Display for IcalDateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let wall = self.wall();
        write!(f, "{:04}{:02}{:02}", wall.year(), wall.month(), wall.day())?;
        if let Some(time) = self.time() {
            write!(f, "T{:02}{:02}{:02}", time.hour(), time.minute(), time.second())?;
        }
        if self.zone().is_some_and(Zone::is_utc) {
            f.write_str("Z")?;
        }
        Ok(())
    }
}
