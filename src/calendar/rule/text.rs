//! A rule as a RECUR value (RFC 5545, 3.3.10). Enter at [`Rule::parse`] and [`Rule::spell`].
//!
//! The rrule crate's own printer is of no use here, because it drops ordinals and negative days.

use std::fmt::Display;
use std::ops::RangeInclusive;

use chrono::Weekday;

use super::{Frequency, NthDay, Rule, RuleEnd, RuleError};
use crate::diagnostic::closest;
use crate::time::{IcalDateTime, WEEK};

/// The names that are suggested for a misspelled part.
const PART_NAMES: [&str; 14] = [
    "FREQ",
    "INTERVAL",
    "COUNT",
    "UNTIL",
    "WKST",
    "BYDAY",
    "BYMONTH",
    "BYWEEKNO",
    "BYYEARDAY",
    "BYMONTHDAY",
    "BYHOUR",
    "BYMINUTE",
    "BYSECOND",
    "BYSETPOS",
];

/// The two letters by which iCalendar names the weekday.
pub(crate) fn weekday_code(day: Weekday) -> &'static str {
    ["MO", "TU", "WE", "TH", "FR", "SA", "SU"][day.num_days_from_monday() as usize]
}

impl Rule {
    /// Reads a rule such as `FREQ=WEEKLY;COUNT=4;BYDAY=MO`, and refuses what RFC 5545 forbids.
    pub(crate) fn parse(text: &str) -> Result<(Self, RuleEnd), RuleError> {
        let text = text.trim().to_ascii_uppercase();
        // FREQ is required, so this frequency is always replaced.
        let mut rule = Self::new(Frequency::Daily);
        let mut end = RuleEnd::Never;
        let mut seen_names = Vec::new();
        for part in text.trim_start_matches("RRULE:").split(';').filter(|part| !part.trim().is_empty()) {
            let (name, value) = part.split_once('=').ok_or_else(|| RuleError::NotAPart(part.to_owned()))?;
            let (name, value) = (name.trim(), value.trim());
            if seen_names.contains(&name) {
                return Err(RuleError::Repeated(name.to_owned()));
            }
            seen_names.push(name);
            match name {
                "COUNT" | "UNTIL" if end != RuleEnd::Never => return Err(RuleError::TwoEnds),
                "COUNT" => end = RuleEnd::Count(parse_positive(name, value)?),
                "UNTIL" => end = RuleEnd::Until(IcalDateTime::parse(value).ok_or(RuleError::Until)?),
                _ => rule.set_part(name, value)?,
            }
        }
        if !seen_names.contains(&"FREQ") {
            return Err(RuleError::NoFrequency);
        }
        if let Some(part) = rule.part_forbidden_by_frequency() {
            return Err(RuleError::Forbidden { part, frequency: rule.frequency });
        }
        Ok((rule, end))
    }

    fn set_part(&mut self, name: &str, value: &str) -> Result<(), RuleError> {
        match name {
            "FREQ" => self.frequency = Frequency::named(value).ok_or(RuleError::Frequency)?,
            "INTERVAL" => {
                let interval = parse_positive(name, value)?;
                self.interval = u32::try_from(interval).map_err(|_| RuleError::IntervalTooLarge)?;
            }
            "WKST" => match parse_nth_day(value) {
                Some(NthDay { nth: None, day }) => self.week_start = day,
                _ => return Err(RuleError::WeekStart),
            },
            "BYDAY" => {
                for item in value.split(',') {
                    let weekday = parse_nth_day(item).ok_or(RuleError::Weekdays)?;
                    if !self.days.weekdays.contains(&weekday) {
                        self.days.weekdays.push(weekday);
                    }
                }
            }
            "BYMONTH" => self.days.months = parse_numbers(name, value, 1..=12)?,
            "BYMONTHDAY" => self.days.month_days = parse_numbers(name, value, -31..=31)?,
            "BYYEARDAY" => self.days.year_days = parse_numbers(name, value, -366..=366)?,
            "BYWEEKNO" => self.weeks = parse_numbers(name, value, -53..=53)?,
            "BYHOUR" => self.hours = parse_numbers(name, value, 0..=23)?,
            "BYMINUTE" => self.minutes = parse_numbers(name, value, 0..=59)?,
            "BYSECOND" => self.seconds = parse_numbers(name, value, 0..=60)?,
            "BYSETPOS" => self.set_positions = parse_numbers(name, value, -366..=366)?,
            // These two parts are from RFC 7529, and these values mean the same as leaving them out.
            "RSCALE" if value == "GREGORIAN" => {}
            "SKIP" if value == "OMIT" => {}
            "RSCALE" | "SKIP" => {
                return Err(RuleError::Unsupported { name: name.to_owned(), value: value.to_owned() });
            }
            _ => {
                return Err(RuleError::UnknownPart {
                    name: name.to_owned(),
                    meant: closest(name, PART_NAMES),
                });
            }
        }
        Ok(())
    }

    fn part_forbidden_by_frequency(&self) -> Option<&'static str> {
        use Frequency::{Daily, Monthly, Weekly, Yearly};
        let days = &self.days;
        if days.weekdays.iter().any(|weekday| weekday.nth.is_some()) && self.frequency < Monthly {
            Some("a numbered `BYDAY`")
        } else if !days.month_days.is_empty() && self.frequency == Weekly {
            Some("`BYMONTHDAY`")
        } else if !days.year_days.is_empty() && matches!(self.frequency, Daily | Weekly | Monthly) {
            Some("`BYYEARDAY`")
        } else if !self.weeks.is_empty() && self.frequency != Yearly {
            Some("`BYWEEKNO`")
        } else {
            None
        }
    }

    /// The value of an RRULE property for this rule and end.
    pub(crate) fn to_rrule(&self, end: RuleEnd) -> String {
        let mut parts = vec![format!("FREQ={}", self.frequency.as_str().to_ascii_uppercase())];
        match end {
            RuleEnd::Never => {}
            RuleEnd::Count(count) => parts.push(format!("COUNT={count}")),
            RuleEnd::Until(until) => parts.push(format!("UNTIL={until}")),
        }
        if self.interval > 1 {
            parts.push(format!("INTERVAL={}", self.interval));
        }
        let weekdays: Vec<String> = self.days.weekdays.iter().copied().map(nth_day_text).collect();
        parts.extend(list_part("BYMONTH", &self.days.months));
        parts.extend(list_part("BYWEEKNO", &self.weeks));
        parts.extend(list_part("BYYEARDAY", &self.days.year_days));
        parts.extend(list_part("BYMONTHDAY", &self.days.month_days));
        parts.extend(list_part("BYDAY", &weekdays));
        parts.extend(list_part("BYHOUR", &self.hours));
        parts.extend(list_part("BYMINUTE", &self.minutes));
        parts.extend(list_part("BYSECOND", &self.seconds));
        parts.extend(list_part("BYSETPOS", &self.set_positions));
        if self.week_start != Weekday::Mon {
            parts.push(format!("WKST={}", weekday_code(self.week_start)));
        }
        parts.join(";")
    }
}

/// `NAME=a,b`, or nothing for an empty list.
fn list_part(name: &str, items: &[impl Display]) -> Option<String> {
    if items.is_empty() {
        return None;
    }
    let items: Vec<String> = items.iter().map(ToString::to_string).collect();
    Some(format!("{name}={}", items.join(",")))
}

fn nth_day_text(NthDay { nth, day }: NthDay) -> String {
    match nth {
        Some(nth) => format!("{nth}{}", weekday_code(day)),
        None => weekday_code(day).to_owned(),
    }
}

fn parse_positive(name: &str, value: &str) -> Result<u64, RuleError> {
    match value.parse() {
        Ok(number @ 1..) => Ok(number),
        _ => Err(RuleError::NotPositive(name.to_owned())),
    }
}

/// A comma-separated list, sorted and without repeats. A part that can count from the end has no 0.
fn parse_numbers(name: &str, value: &str, range: RangeInclusive<i32>) -> Result<Vec<i32>, RuleError> {
    let (low, high) = (*range.start(), *range.end());
    let mut numbers = Vec::new();
    for item in value.split(',') {
        match item.trim().parse() {
            Ok(number) if range.contains(&number) && (number != 0 || low == 0) => numbers.push(number),
            _ => return Err(RuleError::OutOfRange { name: name.to_owned(), low, high }),
        }
    }
    numbers.sort_unstable();
    numbers.dedup();
    Ok(numbers)
}

/// Reads `MO`, `2WE` or `-1FR`.
fn parse_nth_day(text: &str) -> Option<NthDay> {
    let text = text.trim();
    let (number, code) = text.split_at_checked(text.len().checked_sub(2)?)?;
    let day = WEEK.into_iter().find(|&day| weekday_code(day) == code)?;
    if number.is_empty() {
        return Some(day.into());
    }
    let nth: i32 = number.parse().ok()?;
    (1..=53).contains(&nth.unsigned_abs()).then_some(NthDay { nth: Some(nth), day })
}
