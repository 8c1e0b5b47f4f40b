//! A time of day as it was typed, and the rules that decide between am and pm. See [`TimeExpr::resolve`].

use chrono::{NaiveTime, Timelike};

use crate::time::SECONDS_PER_DAY;

/// A night lasts until this hour of the next day is over.
const LAST_HOUR_OF_NIGHT: u32 = 4;
/// With nothing else to go by, `at 7` is in the evening and `at 8` in the morning.
const LAST_HOUR_ASSUMED_PM: u32 = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AmOrPm {
    Am,
    Pm,
}

impl AmOrPm {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Am => Self::Pm,
            Self::Pm => Self::Am,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PartOfDay {
    Morning,
    Afternoon,
    Evening,
    /// The night goes on into the early hours of the next day.
    Night,
}

impl PartOfDay {
    pub(super) fn includes(self, time: NaiveTime) -> bool {
        match self {
            Self::Morning => time.hour() < 12,
            Self::Afternoon => (12..18).contains(&time.hour()),
            Self::Evening => time.hour() >= 17,
            Self::Night => time.hour() >= 18,
        }
    }
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum TimeError {
    #[error("there is no {0} o'clock with am or pm")]
    NotOnTwelveHourClock(u32),
    #[error("there is no time {hour:02}:{minute:02}")]
    OutOfRange { hour: u32, minute: u32 },
}

/// A time of day as it was typed. It may be out of range, and may leave open whether it is am or pm.
#[derive(Clone, Copy, Debug)]
pub(super) struct TimeExpr {
    pub(super) hour: u32,
    pub(super) minute: u32,
    pub(super) second: u32,
    pub(super) meridiem: Option<AmOrPm>,
    /// Whether the spelling rules out the 12-hour clock, as the zero of `07:30` and the word `noon` do.
    /// `7:30` could be pm. This looks at the spelling only, and so is false for `19:30` and `24:00`.
    pub(super) excludes_am_pm: bool,
    /// Whether the spelling can only be a time, like `3:30`, `3pm` or `noon`. A bare number such as `3` or
    /// `9.30` is a time only next to a word such as `at`, or a date.
    pub(super) is_explicit: bool,
}

impl TimeExpr {
    /// An explicit time on the 24-hour clock.
    pub(super) const fn at(hour: u32, minute: u32) -> Self {
        Self { hour, minute, second: 0, meridiem: None, excludes_am_pm: true, is_explicit: true }
    }

    /// An explicit time on the 12-hour clock, without am or pm.
    pub(super) const fn spoken(hour: u32, minute: u32) -> Self {
        Self { excludes_am_pm: false, ..Self::at(hour, minute) }
    }

    /// Whether a range is like `9-5`, which would run backwards if its numbers were pages or chapters.
    pub(super) fn are_working_hours(start: Self, end: Self) -> bool {
        (7..=12).contains(&start.hour) && (1..=6).contains(&end.hour)
    }

    pub(super) fn could_be_am_or_pm(self) -> bool {
        self.meridiem.is_none() && !self.excludes_am_pm && (1..=12).contains(&self.hour)
    }

    /// The time. If it could be am or pm, the part of the day that the phrase names decides, or else the
    /// hour.
    pub(super) fn resolve(self, part_of_day: Option<PartOfDay>) -> Result<NaiveTime, TimeError> {
        let meridiem =
            if self.could_be_am_or_pm() { Some(self.likely_meridiem(part_of_day)) } else { self.meridiem };
        let hour = match (meridiem, self.hour) {
            (Some(AmOrPm::Am), hour @ 1..=12) => hour % 12,
            (Some(AmOrPm::Pm), hour @ 1..=12) => hour % 12 + 12,
            // `00:30 am` and `15:30 pm` say it twice, but `13pm` may be a slip.
            (Some(AmOrPm::Am), 0) => 0,
            (Some(AmOrPm::Pm), hour @ 13..=23) if self.minute > 0 => hour,
            (Some(_), hour) => return Err(TimeError::NotOnTwelveHourClock(hour)),
            (None, 24) if self.minute == 0 => 0,
            (None, hour) => hour,
        };
        NaiveTime::from_hms_opt(hour, self.minute, self.second)
            .ok_or(TimeError::OutOfRange { hour: self.hour, minute: self.minute })
    }

    fn likely_meridiem(self, part_of_day: Option<PartOfDay>) -> AmOrPm {
        let is_pm = match part_of_day {
            Some(PartOfDay::Morning) => false,
            Some(PartOfDay::Afternoon | PartOfDay::Evening) => true,
            Some(PartOfDay::Night) => self.hour % 12 > LAST_HOUR_OF_NIGHT,
            None => self.hour % 12 <= LAST_HOUR_ASSUMED_PM,
        };
        if is_pm { AmOrPm::Pm } else { AmOrPm::Am }
    }

    /// Both ends of a range. An end that could be am or pm is whichever makes the range shorter.
    pub(super) fn resolve_range(
        start: Self,
        end: Self,
        part_of_day: Option<PartOfDay>,
    ) -> Result<(NaiveTime, NaiveTime), TimeError> {
        if start.could_be_am_or_pm() && !end.could_be_am_or_pm() {
            let end = end.resolve(None)?;
            Ok((start.resolve_minimizing(|start| seconds_until(start, end))?, end))
        } else {
            let is_working_day =
                end.could_be_am_or_pm() && start.hour < 12 && Self::are_working_hours(start, end);
            let start = start.resolve(part_of_day.or(is_working_day.then_some(PartOfDay::Morning)))?;
            Ok((start, end.resolve_minimizing(|end| seconds_until(start, end))?))
        }
    }

    /// Of the am and the pm reading, the one that gives the smaller length.
    fn resolve_minimizing(self, length: impl Fn(NaiveTime) -> i64) -> Result<NaiveTime, TimeError> {
        let am = self.resolve(Some(PartOfDay::Morning))?;
        let pm = self.resolve(Some(PartOfDay::Afternoon))?;
        Ok(if length(am) <= length(pm) { am } else { pm })
    }

    /// Whether the time is on the day after the one that it is named with, as in `friday 24:00` and
    /// `friday night at 1`.
    pub(super) fn is_on_next_day(self, part_of_day: Option<PartOfDay>) -> bool {
        let is_early = self.resolve(part_of_day).is_ok_and(|time| time.hour() <= LAST_HOUR_OF_NIGHT);
        // The word `midnight` has that hour too, but `friday midnight` is the start of Friday.
        let is_written_as_24 = self.is_midnight() && !self.excludes_am_pm;
        (is_early && part_of_day == Some(PartOfDay::Night)) || is_written_as_24
    }

    /// Whether it was typed as `midnight` or with the hour 24.
    pub(super) fn is_midnight(self) -> bool {
        self.hour == 24
    }
}

/// The seconds from one time of day until the clock next shows the other. For equal times that is a whole
/// day.
fn seconds_until(from: NaiveTime, to: NaiveTime) -> i64 {
    let difference = (to - from).num_seconds();
    if difference > 0 { difference } else { difference + SECONDS_PER_DAY }
}
