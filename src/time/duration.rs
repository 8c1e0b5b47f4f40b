use std::fmt;

use super::SECONDS_PER_DAY;

/// A duration as it was spelled. Weeks and days are calendar days; the rest is elapsed time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CalendarDuration {
    pub(crate) weeks: u32,
    pub(crate) days: u32,
    pub(crate) hours: u32,
    pub(crate) minutes: u32,
    pub(crate) seconds: u32,
}

impl CalendarDuration {
    pub(crate) const UNITS: [char; 5] = ['w', 'd', 'h', 'm', 's'];

    pub(crate) fn from_parts([weeks, days, hours, minutes, seconds]: [u32; 5]) -> Self {
        Self { weeks, days, hours, minutes, seconds }
    }

    pub(crate) fn parts(self) -> [u32; 5] {
        [self.weeks, self.days, self.hours, self.minutes, self.seconds]
    }

    pub(crate) fn of_days(days: i64) -> Self {
        Self { days: narrow(days), ..Self::default() }
    }

    pub(crate) fn of_seconds(seconds: i64) -> Self {
        Self::from_parts([0, 0, seconds / 3600, seconds / 60 % 60, seconds % 60].map(narrow))
    }

    /// A difference between two wall times, in which every 24 hours are a calendar day.
    pub(crate) fn of_wall_seconds(seconds: i64) -> Self {
        Self { days: narrow(seconds / SECONDS_PER_DAY), ..Self::of_seconds(seconds % SECONDS_PER_DAY) }
    }

    pub(crate) fn calendar_days(self) -> i64 {
        i64::from(self.weeks) * 7 + i64::from(self.days)
    }

    pub(crate) fn elapsed_seconds(self) -> i64 {
        i64::from(self.hours) * 3600 + i64::from(self.minutes) * 60 + i64::from(self.seconds)
    }

    /// The whole length in seconds, were no clocks to change.
    pub(crate) fn nominal_seconds(self) -> i64 {
        self.calendar_days() * SECONDS_PER_DAY + self.elapsed_seconds()
    }

    pub(crate) fn is_zero(self) -> bool {
        self == Self::default()
    }

    /// The same length with seconds and minutes carried up to hours.
    pub(crate) fn balanced(self) -> Self {
        Self { weeks: self.weeks, days: self.days, ..Self::of_seconds(self.elapsed_seconds()) }
    }

    /// The ISO 8601 spelling that iCalendar and JSCalendar share.
    pub(crate) fn iso(self) -> String {
        let Self { hours, minutes, seconds, .. } = self.balanced();
        let days = self.calendar_days();
        let mut text = if days > 0 { format!("P{days}D") } else { "P".to_owned() };
        if self.elapsed_seconds() > 0 || days == 0 {
            text.push('T');
            // The grammar has no way from hours to seconds but through minutes.
            let parts = [
                (hours > 0, hours, 'H'),
                (minutes > 0 || (hours > 0 && seconds > 0), minutes, 'M'),
                (seconds > 0 || self.is_zero(), seconds, 'S'),
            ];
            text.extend(parts.iter().filter(|part| part.0).map(|(_, count, unit)| format!("{count}{unit}")));
        }
        text
    }
}

fn narrow(count: i64) -> u32 {
    u32::try_from(count.max(0)).unwrap_or(u32::MAX)
}

impl fmt::Display for CalendarDuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0s");
        }
        let mut parts = self.parts().into_iter().zip(Self::UNITS).filter(|&(count, _)| count > 0);
        parts.try_for_each(|(count, unit)| write!(f, "{count}{unit}"))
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
