//! Durations that keep calendar days apart from elapsed time.

use std::fmt;

use super::SECONDS_PER_DAY;

/// A DURATION (RFC 5545, 3.3.6), in the units in which it was written: `90m` does not equal `1h30m`.
///
/// Weeks and days are *calendar days*, which keep the wall time. Hours, minutes and seconds are *elapsed time*.
/// When the clocks go forward overnight, `1d` after 09:00 is 09:00, but `24h` after it is 10:00.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CalendarDuration {
    pub(crate) weeks: u32,
    pub(crate) days: u32,
    pub(crate) hours: u32,
    pub(crate) minutes: u32,
    pub(crate) seconds: u32,
}

impl CalendarDuration {
    /// The letter of each unit, in the order of [`Self::parts`].
    pub(crate) const UNITS: [char; 5] = ['w', 'd', 'h', 'm', 's'];

    pub(crate) fn from_parts([weeks, days, hours, minutes, seconds]: [u32; 5]) -> Self {
        Self { weeks, days, hours, minutes, seconds }
    }

    pub(crate) fn parts(self) -> [u32; 5] {
        [self.weeks, self.days, self.hours, self.minutes, self.seconds]
    }

    pub(crate) fn of_days(days: i64) -> Self {
        Self { days: saturating_u32(days), ..Self::default() }
    }

    /// Elapsed time, as hours, minutes and seconds. A negative count gives zero.
    pub(crate) fn of_seconds(seconds: i64) -> Self {
        Self::from_parts([0, 0, seconds / 3600, seconds / 60 % 60, seconds % 60].map(saturating_u32))
    }

    /// A difference between two wall times, in which every 24 hours are a calendar day.
    pub(crate) fn of_wall_seconds(seconds: i64) -> Self {
        Self {
            days: saturating_u32(seconds / SECONDS_PER_DAY),
            ..Self::of_seconds(seconds % SECONDS_PER_DAY)
        }
    }

    pub(crate) fn calendar_days(self) -> i64 {
        i64::from(self.weeks) * 7 + i64::from(self.days)
    }

    pub(crate) fn elapsed_seconds(self) -> i64 {
        i64::from(self.hours) * 3600 + i64::from(self.minutes) * 60 + i64::from(self.seconds)
    }

    /// The whole duration in seconds, counting every day as 24 hours.
    pub(crate) fn nominal_seconds(self) -> i64 {
        self.calendar_days() * SECONDS_PER_DAY + self.elapsed_seconds()
    }

    pub(crate) fn is_zero(self) -> bool {
        self == Self::default()
    }

    /// The same duration with seconds and minutes below 60, so that `90m` becomes `1h30m`.
    pub(crate) fn balanced(self) -> Self {
        Self { weeks: self.weeks, days: self.days, ..Self::of_seconds(self.elapsed_seconds()) }
    }

    /// The ISO 8601 form that iCalendar and JSCalendar share, such as `P2DT1H30M`.
    pub(crate) fn iso(self) -> String {
        if self.is_zero() {
            return "PT0S".to_owned();
        }
        let Self { hours, minutes, seconds, .. } = self.balanced();
        let mut text = "P".to_owned();
        if self.calendar_days() > 0 {
            text.push_str(&format!("{}D", self.calendar_days()));
        }
        if self.elapsed_seconds() > 0 {
            text.push('T');
        }
        if hours > 0 {
            text.push_str(&format!("{hours}H"));
        }
        // The grammar of RFC 5545, 3.3.6 requires minutes between hours and seconds.
        if minutes > 0 || (hours > 0 && seconds > 0) {
            text.push_str(&format!("{minutes}M"));
        }
        if seconds > 0 {
            text.push_str(&format!("{seconds}S"));
        }
        text
    }
}

fn saturating_u32(count: i64) -> u32 {
    u32::try_from(count.max(0)).unwrap_or(u32::MAX)
}

impl fmt::Display for CalendarDuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0s");
        }
        for (count, unit) in self.parts().into_iter().zip(Self::UNITS) {
            if count > 0 {
                write!(f, "{count}{unit}")?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn iso_spelling_follows_the_rfc_grammar() {
        let spelled = [[0; 5], [1, 1, 0, 0, 0], [0, 0, 0, 90, 0], [0, 2, 1, 0, 5]]
            .map(|parts| CalendarDuration::from_parts(parts).iso());
        assert_eq!(spelled, ["PT0S", "P8D", "PT1H30M", "P2DT1H0M5S"]);
    }
}
