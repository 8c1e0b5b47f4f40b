//! The user's preferences for writing dates and times: [`HourCycle`] and [`DateOrder`].

use chrono::{NaiveTime, Timelike};
use compact_str::{CompactString, format_compact};
use serde::Deserialize;

/// Whether times are shown on the 12-hour or the 24-hour clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "u8")]
pub(crate) enum HourCycle {
    Twelve,
    #[default]
    TwentyFour,
}

impl HourCycle {
    /// Formats a time as `14:00` or `2:00pm`.
    pub(crate) fn spell(self, time: NaiveTime) -> CompactString {
        let (is_afternoon, hour) = time.hour12();
        match self {
            Self::TwentyFour => format_compact!("{:02}:{:02}", time.hour(), time.minute()),
            Self::Twelve => {
                format_compact!("{hour}:{:02}{}", time.minute(), if is_afternoon { "pm" } else { "am" })
            }
        }
    }

    /// Formats a time for a narrow cell, as `9:30`, `14:00` or `2pm`.
    pub(crate) fn format_short(self, time: NaiveTime) -> CompactString {
        let full = self.spell(time);
        match self {
            Self::Twelve => full.replace(":00", "").into(),
            Self::TwentyFour => full.strip_prefix('0').unwrap_or(&full).into(),
        }
    }

    /// The width in columns of the longest formatted time.
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Twelve => "12:00pm".len(),
            Self::TwentyFour => "12:00".len(),
        }
    }
}

impl TryFrom<u8> for HourCycle {
    type Error = &'static str;

    fn try_from(hours: u8) -> Result<Self, Self::Error> {
        match hours {
            12 => Ok(Self::Twelve),
            24 => Ok(Self::TwentyFour),
            _ => Err("a clock has 12 or 24 hours"),
        }
    }
}

/// Whether `3/4` means 3 April or 4 March.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub(crate) enum DateOrder {
    #[serde(rename = "dmy", alias = "day-first")]
    DayFirst,
    #[serde(rename = "mdy", alias = "ymd", alias = "month-first")]
    MonthFirst,
}

impl DateOrder {
    /// The order that is usual in the user's locale, if there is one.
    pub(crate) fn from_environment() -> Option<Self> {
        let mut locales = ["LC_ALL", "LC_TIME", "LANG"].iter().filter_map(|name| std::env::var(name).ok());
        Self::of_locale(&locales.find(|locale| !locale.is_empty())?)
    }

    fn of_locale(locale: &str) -> Option<Self> {
        // A locale is written `language_TERRITORY.encoding@modifier`.
        if !locale.contains('_') {
            return None;
        }
        let territory = locale.split(['_', '.', '@']).nth(1)?;
        match territory {
            "US" | "PH" | "CN" | "JP" | "KR" | "TW" | "HU" | "LT" | "MN" | "IR" => Some(Self::MonthFirst),
            // Both orders are in daily use there.
            "CA" | "ZA" => None,
            _ => Some(Self::DayFirst),
        }
    }
}

/// An English ordinal, such as `1st`, `22nd` or `13th`.
pub(crate) fn ordinal(number: u32) -> String {
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_locale_gives_the_date_order_only_where_it_has_one() {
        let orders = ["en_US.UTF-8", "de_CH", "en_CA.UTF-8", "C.UTF-8", "POSIX"].map(DateOrder::of_locale);
        assert_eq!(orders, [Some(DateOrder::MonthFirst), Some(DateOrder::DayFirst), None, None, None]);
    }
}
