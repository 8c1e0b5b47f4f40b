//! iCalendar's DATE and DATE-TIME values. Enter at [`IcalDateTime`].

use std::fmt;
use std::ops::Range;

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, Timelike};

use super::{DateExt, Zone, checked_date, checked_time};

/// A DATE or DATE-TIME value (RFC 5545, 3.3.4 and 3.3.5).
///
/// A DATE-TIME has three forms. `20260302T090000` floats: it is 09:00 wherever the viewer is.
/// `20260302T090000Z` is in UTC. With a TZID parameter it is a wall time in that zone.
/// The derived order compares wall times, so it says nothing about values in different zones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum IcalDateTime {
    Date(NaiveDate),
    /// A wall time in a zone, or a floating one if there is no zone.
    DateTime(NaiveDateTime, Option<Zone>),
}

impl IcalDateTime {
    pub(crate) fn utc(wall: NaiveDateTime) -> Self {
        Self::DateTime(wall, Some(Zone::UTC))
    }

    /// Parses `20260302`, `20260302T090000` or `20260302T090000Z`. The caller applies any TZID parameter.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (date, rest) = text.split_at_checked("YYYYMMDD".len())?;
        let year = digits_at(date, 0..4)?.cast_signed();
        let date = checked_date(Some(year), digits_at(date, 4..6)?, digits_at(date, 6..8)?).ok()?;
        if rest.is_empty() {
            return Some(Self::Date(date));
        }
        let (time, suffix) = rest.strip_prefix(['T', 't'])?.split_at_checked("HHMMSS".len())?;
        let time = checked_time(digits_at(time, 0..2)?, digits_at(time, 2..4)?, digits_at(time, 4..6)?)?;
        match suffix {
            "" => Some(Self::DateTime(date.and_time(time), None)),
            "Z" | "z" => Some(Self::utc(date.and_time(time))),
            _ => None,
        }
    }

    /// The same instant in UTC, so that values from different zones compare. Dates and floating times are unchanged.
    pub(crate) fn in_utc(self) -> Self {
        match self {
            Self::DateTime(_, Some(_)) => Self::utc(self.wall_in(Some(Zone::UTC))),
            _ => self,
        }
    }

    /// The wall time, which for a date is the midnight that starts it.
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

    /// The wall time in the target zone. If the value or the target is floating, nothing is converted.
    pub(crate) fn wall_in(self, target: Option<Zone>) -> NaiveDateTime {
        match (self, target) {
            (Self::DateTime(wall, Some(zone)), Some(target)) if zone != target => {
                target.wall(zone.instant(wall))
            }
            _ => self.wall(),
        }
    }

    /// The same instant in the target zone. The value is unchanged if it or the target is floating, or if the
    /// instant falls in the second pass of a repeated hour there.
    pub(crate) fn moved_to(self, target: Option<Zone>) -> Self {
        if let (Self::DateTime(wall, Some(zone)), Some(target)) = (self, target)
            && zone != target
            && let Some(target_wall) = target.unambiguous_wall(zone.instant(wall))
        {
            return Self::DateTime(target_wall, Some(target));
        }
        self
    }
}

/// The number in that range of the text, if the range holds only ASCII digits.
fn digits_at(text: &str, range: Range<usize>) -> Option<u32> {
    let digits = text.get(range)?;
    if digits.bytes().all(|byte| byte.is_ascii_digit()) { digits.parse().ok() } else { None }
}

/// Writes only the value. A zone other than UTC belongs in the property's TZID parameter.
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
