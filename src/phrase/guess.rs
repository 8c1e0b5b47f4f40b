//! What a phrase has left open, and how it was read. The fronts must tell the user of each.

use std::fmt;

use chrono::{NaiveDate, NaiveTime, Timelike};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Guess {
    /// The start could be am or pm.
    HalfOfDay(NaiveTime),
    /// The number could belong to the title.
    NumberIsTime(String, NaiveTime),
    /// Such as the `PT` of `3pm PT session`.
    WordIsZone(String),
    /// A part of the day is named without an hour.
    NoHour,
    /// A week, month or year is named without a day.
    DayInPeriod(NaiveDate),
    /// `until april` could mean its end. This is the last day as it is read.
    UntilMonth(NaiveDate),
}

impl fmt::Display for Guess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::HalfOfDay(time) => {
                let (is_pm, hour) = time.hour12();
                let (other, suffix, half) =
                    if is_pm { (hour % 12, "am", "morning") } else { (hour + 12, "pm", "evening") };
                let minute = time.minute();
                let short = if minute == 0 { hour.to_string() } else { format!("{hour}:{minute:02}") };
                // `10:30` would be read the same way again.
                let in_full = if (10..12).contains(&other) {
                    String::new()
                } else {
                    format!("{other:02}:{minute:02} or ")
                };
                write!(
                    f,
                    "{short} is taken as {}; write {in_full}{short}{suffix} for the {half}",
                    time.format("%H:%M")
                )
            }
            Self::NumberIsTime(number, time) => {
                write!(
                    f,
                    "{number} is taken as {}; put the title in quotes if it belongs there",
                    time.format("%H:%M")
                )
            }
            Self::WordIsZone(word) => {
                write!(f, "{word} is taken as the zone; put the title in quotes if it belongs there")
            }
            Self::NoHour => f.write_str("no hour is given, so it is all day; add one, such as 8pm"),
            Self::DayInPeriod(day) => {
                write!(f, "no day is given, so it is {}; name one for another", day.format("%a %-d %b %Y"))
            }
            Self::UntilMonth(day) => {
                write!(
                    f,
                    "it ends before that month, by {}; write `through` to include it",
                    day.format("%-d %B")
                )
            }
        }
    }
}
