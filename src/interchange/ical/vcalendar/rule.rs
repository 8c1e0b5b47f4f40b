//! vCalendar's recurrence grammar (§2.1.11), such as `W2 MO WE #6`, as a RECUR value (RFC 5545 §3.3.10).
//! Enter at [`VcalendarRule::parse`].

use std::collections::BTreeSet;

use chrono::{Datelike, NaiveDate};

use super::syntax::parse_date_time;
use crate::time::IcalDateTime;

const WEEKDAYS: [&str; 7] = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"];

/// The letters that a rule starts with. They give its frequency, and say what its modifiers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum RuleKind {
    Minutely,
    Daily,
    Weekly,
    MonthlyByPosition,
    MonthlyByDay,
    YearlyByMonth,
    YearlyByDay,
}

/// Each message completes a sentence that starts with the rule's own text.
#[derive(Debug, thiserror::Error)]
pub(super) enum UntranslatableRule {
    #[error("has a word that is not understood there")]
    UnknownWord,
    #[error("has one rule inside another")]
    Nested,
    #[error("has times of day that one rule cannot say")]
    TimesOfDay,
}

/// A rule is a kind with an interval, then modifiers, times of day, and a count or an end.
/// `W2 MO WE 0830 #6` is every second week, on Monday and Wednesday, at 08:30, six times.
#[derive(Debug)]
pub(super) struct VcalendarRule {
    kind: RuleKind,
    interval: u32,
    /// The modifiers, as values of BYDAY, BYMONTHDAY, BYMONTH or BYYEARDAY. The kind says which.
    by_values: Vec<String>,
    /// Hours and minutes.
    times: BTreeSet<(u8, u8)>,
    /// Zero means that the rule never ends.
    count: Option<u32>,
    pub(super) until: Option<IcalDateTime>,
}

impl VcalendarRule {
    /// What the rule leaves open is taken from `start`, the local day of the first occurrence.
    pub(super) fn parse(text: &str, start: NaiveDate) -> Result<Self, UntranslatableRule> {
        let text = text.to_ascii_uppercase().replace('#', " #");
        let mut words = text.split_whitespace();
        let (kind, interval) =
            words.next().and_then(parse_kind_and_interval).ok_or(UntranslatableRule::UnknownWord)?;
        let mut rule =
            Self { kind, interval, by_values: Vec::new(), times: BTreeSet::new(), count: None, until: None };
        let mut modifiers = Vec::new();
        for word in words {
            if let Some(count) = word.strip_prefix('#') {
                rule.count = Some(count.parse().map_err(|_| UntranslatableRule::UnknownWord)?);
            } else if let Some(until) = parse_date_time(word) {
                rule.until = Some(until);
            } else if parse_kind_and_interval(word).is_some() {
                return Err(UntranslatableRule::Nested);
            } else if kind != RuleKind::Minutely
                && let Some(time) = parse_time_of_day(word)
            {
                rule.times.insert(time);
            } else if rule.times.is_empty() {
                modifiers.push(word);
            } else {
                // In `MO 0800 TU 0900` each day has its own time, which one RECUR cannot express.
                return Err(UntranslatableRule::TimesOfDay);
            }
        }
        rule.by_values = by_values_of(kind, &modifiers, start).ok_or(UntranslatableRule::UnknownWord)?;
        // BYHOUR and BYMINUTE give every combination of their values, so the times must be exactly those.
        let (hours, minutes) = rule.hours_and_minutes();
        if hours.len() * minutes.len() == rule.times.len() {
            Ok(rule)
        } else {
            Err(UntranslatableRule::TimesOfDay)
        }
    }

    /// A note for the user, where programs do not all mean what the specification says.
    pub(super) fn caveat(&self) -> Option<String> {
        match self.count {
            None if self.until.is_none() => Some("has no end, which in vCalendar means twice".to_owned()),
            Some(count @ 1..) if self.kind == RuleKind::Weekly && self.by_values.len() > 1 => {
                Some(format!("is read as {count} times, though some programs mean {count} weeks"))
            }
            _ => None,
        }
    }

    /// The rule as iCalendar's RECUR value.
    pub(super) fn to_recur(&self) -> String {
        let (frequency, by_part) = match self.kind {
            RuleKind::Minutely => ("MINUTELY", ""),
            RuleKind::Daily => ("DAILY", "BYDAY"),
            RuleKind::Weekly => ("WEEKLY", "BYDAY"),
            RuleKind::MonthlyByPosition => ("MONTHLY", "BYDAY"),
            RuleKind::MonthlyByDay => ("MONTHLY", "BYMONTHDAY"),
            RuleKind::YearlyByMonth => ("YEARLY", "BYMONTH"),
            RuleKind::YearlyByDay => ("YEARLY", "BYYEARDAY"),
        };
        let mut parts = vec![format!("FREQ={frequency};INTERVAL={}", self.interval)];
        if !self.by_values.is_empty() {
            parts.push(format!("{by_part}={}", self.by_values.join(",")));
        }
        if !self.times.is_empty() {
            let list =
                |numbers: BTreeSet<u8>| numbers.iter().map(u8::to_string).collect::<Vec<_>>().join(",");
            let (hours, minutes) = self.hours_and_minutes();
            parts.push(format!("BYHOUR={};BYMINUTE={}", list(hours), list(minutes)));
        }
        match (self.count, self.until) {
            (None, None) => parts.push("COUNT=2".to_owned()),
            (Some(count @ 1..), _) => parts.push(format!("COUNT={count}")),
            _ => {}
        }
        if let Some(until) = self.until {
            parts.push(format!("UNTIL={until}"));
        }
        parts.join(";")
    }

    fn hours_and_minutes(&self) -> (BTreeSet<u8>, BTreeSet<u8>) {
        self.times.iter().copied().unzip()
    }
}

/// Reads a word such as `D1` or `MP2`.
fn parse_kind_and_interval(word: &str) -> Option<(RuleKind, u32)> {
    let (letters, digits) = word.split_at(word.find(|c: char| c.is_ascii_digit())?);
    let kind = match letters {
        "M" => RuleKind::Minutely,
        "D" => RuleKind::Daily,
        "W" => RuleKind::Weekly,
        "MP" => RuleKind::MonthlyByPosition,
        "MD" => RuleKind::MonthlyByDay,
        "YM" => RuleKind::YearlyByMonth,
        "YD" => RuleKind::YearlyByDay,
        _ => return None,
    };
    Some((kind, digits.parse().ok().filter(|&interval| interval > 0)?))
}

/// Reads a word such as `0830` as an hour and a minute.
fn parse_time_of_day(word: &str) -> Option<(u8, u8)> {
    if word.len() != "HHMM".len() {
        return None;
    }
    let (hour, minute) = word.split_at_checked(2)?;
    let hour: u8 = hour.parse().ok()?;
    let minute: u8 = minute.parse().ok()?;
    (hour < 24 && minute < 60).then_some((hour, minute))
}

/// Reads `2` or `2+` as 2, and `2-`, the second from the end, as -2.
fn parse_ordinal(word: &str, maximum: u16) -> Option<i32> {
    let number =
        word.trim_end_matches(['+', '-']).parse().ok().filter(|number| (1..=maximum).contains(number))?;
    Some(if word.ends_with('-') { -i32::from(number) } else { i32::from(number) })
}

/// Returns `None` if a modifier does not suit the kind of rule.
fn by_values_of(kind: RuleKind, modifiers: &[&str], start: NaiveDate) -> Option<Vec<String>> {
    match kind {
        RuleKind::MonthlyByPosition => weekdays_by_position(modifiers, start),
        // Without a BYYEARDAY, iCalendar would repeat the date, not the day's number in the year.
        RuleKind::YearlyByDay if modifiers.is_empty() => Some(vec![start.ordinal().to_string()]),
        _ => modifiers.iter().map(|modifier| by_value_of(kind, modifier)).collect(),
    }
}

fn by_value_of(kind: RuleKind, modifier: &str) -> Option<String> {
    const LAST_DAY_OF_MONTH: &str = "LD";
    let number = match kind {
        RuleKind::Daily | RuleKind::Weekly => {
            return WEEKDAYS.contains(&modifier).then(|| modifier.to_owned());
        }
        RuleKind::MonthlyByDay if modifier == LAST_DAY_OF_MONTH => -1,
        RuleKind::MonthlyByDay => parse_ordinal(modifier, 31)?,
        RuleKind::YearlyByMonth => parse_ordinal(modifier, 12).filter(|&month| month > 0)?,
        RuleKind::YearlyByDay => parse_ordinal(modifier, 366)?,
        RuleKind::Minutely | RuleKind::MonthlyByPosition => return None,
    };
    Some(number.to_string())
}

/// Each weekday takes the positions that stand before it, so `1+ 3+ MO 1- FR` gives `1MO`, `3MO` and `-1FR`.
/// A missing position or weekday is that of `start`.
fn weekdays_by_position(modifiers: &[&str], start: NaiveDate) -> Option<Vec<String>> {
    let start_weekday = WEEKDAYS[start.weekday().num_days_from_monday() as usize];
    let start_position = (start.day0() / 7 + 1).cast_signed();
    if modifiers.is_empty() {
        return Some(vec![format!("{start_position}{start_weekday}")]);
    }
    let is_weekday = |word: &&str| WEEKDAYS.contains(word);
    let mut by_values = BTreeSet::new();
    // A group ends where a position follows a weekday.
    for group in modifiers.chunk_by(|word, next| !is_weekday(word) || is_weekday(next)) {
        let (mut weekdays, positions): (Vec<&str>, Vec<&str>) = group.iter().copied().partition(is_weekday);
        let mut positions: BTreeSet<i32> =
            positions.iter().map(|word| parse_ordinal(word, 5)).collect::<Option<_>>()?;
        if positions.is_empty() {
            positions.insert(start_position);
        }
        if weekdays.is_empty() {
            weekdays.push(start_weekday);
        }
        for weekday in weekdays {
            by_values.extend(positions.iter().map(|position| format!("{position}{weekday}")));
        }
    }
    Some(by_values.into_iter().collect())
}
