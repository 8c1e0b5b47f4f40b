//! vCalendar's recurrence grammar (§2.1.11), such as `W2 MO WE #6`, as a RECUR value (RFC 5545 §3.3.10).
//! Enter at [`Recurrence::parse`].

use std::collections::BTreeSet;

use chrono::{Datelike, NaiveDate};

use super::clock::read_stamp;
use crate::time::IcalDateTime;

const WEEKDAYS: [&str; 7] = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Frequency {
    Minutely,
    Daily,
    Weekly,
    MonthlyByPosition,
    MonthlyByDay,
    YearlyByMonth,
    YearlyByDay,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Untranslatable {
    #[error("has a word that is not understood there")]
    Word,
    #[error("has one rule inside another")]
    Nested,
    #[error("has times of day that one rule cannot say")]
    Times,
}

#[derive(Debug)]
pub(super) struct Recurrence {
    frequency: Frequency,
    interval: u32,
    /// Weekdays, days or months, as the frequency has it, in iCalendar's spelling.
    chosen: Vec<String>,
    /// Hours and minutes.
    times: BTreeSet<(u8, u8)>,
    /// `#0` is for ever.
    count: Option<u32>,
    pub(super) until: Option<IcalDateTime>,
}

impl Recurrence {
    /// What the rule leaves open is taken from `start`, the local day of the first occurrence.
    pub(super) fn parse(text: &str, start: NaiveDate) -> Result<Self, Untranslatable> {
        let text = text.to_ascii_uppercase().replace('#', " #");
        let mut words = text.split_whitespace();
        let (frequency, interval) = words.next().and_then(frequency_of).ok_or(Untranslatable::Word)?;
        let mut rule = Self {
            frequency,
            interval,
            chosen: Vec::new(),
            times: BTreeSet::new(),
            count: None,
            until: None,
        };
        let mut modifiers = Vec::new();
        for word in words {
            if let Some(count) = word.strip_prefix('#') {
                rule.count = Some(count.parse().map_err(|_| Untranslatable::Word)?);
            } else if let Some(until) = read_stamp(word) {
                rule.until = Some(until);
            } else if frequency_of(word).is_some() {
                return Err(Untranslatable::Nested);
            } else if let Some(time) = time_of(word).filter(|_| frequency != Frequency::Minutely) {
                rule.times.insert(time);
            } else if rule.times.is_empty() {
                modifiers.push(word);
            } else {
                return Err(Untranslatable::Times);
            }
        }
        rule.chosen = chosen_by(frequency, &modifiers, start).ok_or(Untranslatable::Word)?;
        let (hours, minutes) = rule.hours_and_minutes();
        if hours.len() * minutes.len() == rule.times.len() { Ok(rule) } else { Err(Untranslatable::Times) }
    }

    /// What the reader should know, where writers do not all mean what the rule says.
    pub(super) fn doubt(&self) -> Option<String> {
        match self.count {
            None if self.until.is_none() => Some("has no end, which in vCalendar means twice".to_owned()),
            Some(count @ 1..) if self.frequency == Frequency::Weekly && self.chosen.len() > 1 => {
                Some(format!("is read as {count} times, though some programs mean {count} weeks"))
            }
            _ => None,
        }
    }

    pub(super) fn spell(&self) -> String {
        let (frequency, chooser) = match self.frequency {
            Frequency::Minutely => ("MINUTELY", ""),
            Frequency::Daily => ("DAILY", "BYDAY"),
            Frequency::Weekly => ("WEEKLY", "BYDAY"),
            Frequency::MonthlyByPosition => ("MONTHLY", "BYDAY"),
            Frequency::MonthlyByDay => ("MONTHLY", "BYMONTHDAY"),
            Frequency::YearlyByMonth => ("YEARLY", "BYMONTH"),
            Frequency::YearlyByDay => ("YEARLY", "BYYEARDAY"),
        };
        let mut parts = vec![format!("FREQ={frequency};INTERVAL={}", self.interval)];
        if !self.chosen.is_empty() {
            parts.push(format!("{chooser}={}", self.chosen.join(",")));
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
        parts.extend(self.until.map(|until| format!("UNTIL={until}")));
        parts.join(";")
    }

    fn hours_and_minutes(&self) -> (BTreeSet<u8>, BTreeSet<u8>) {
        self.times.iter().copied().unzip()
    }
}

/// `D1`, `MP2`.
fn frequency_of(word: &str) -> Option<(Frequency, u32)> {
    let (letters, digits) = word.split_at(word.find(|c: char| c.is_ascii_digit())?);
    let frequency = match letters {
        "M" => Frequency::Minutely,
        "D" => Frequency::Daily,
        "W" => Frequency::Weekly,
        "MP" => Frequency::MonthlyByPosition,
        "MD" => Frequency::MonthlyByDay,
        "YM" => Frequency::YearlyByMonth,
        "YD" => Frequency::YearlyByDay,
        _ => return None,
    };
    Some((frequency, digits.parse().ok().filter(|&interval| interval > 0)?))
}

/// `0830`.
fn time_of(word: &str) -> Option<(u8, u8)> {
    let (hour, minute) = word.split_at_checked(2).filter(|_| word.len() == 4)?;
    Some((hour.parse().ok()?, minute.parse().ok()?)).filter(|&(hour, minute)| hour < 24 && minute < 60)
}

/// `2`, `2+`, or `2-` for the second from the end.
fn ordinal(word: &str, most: u16) -> Option<i32> {
    let number =
        word.trim_end_matches(['+', '-']).parse().ok().filter(|number| (1..=most).contains(number))?;
    Some(if word.ends_with('-') { -i32::from(number) } else { i32::from(number) })
}

fn chosen_by(frequency: Frequency, words: &[&str], start: NaiveDate) -> Option<Vec<String>> {
    if frequency == Frequency::MonthlyByPosition {
        return weekdays_by_position(words, start);
    }
    if frequency == Frequency::YearlyByDay && words.is_empty() {
        return Some(vec![start.ordinal().to_string()]);
    }
    let choose = |&word: &&str| {
        let number = match frequency {
            Frequency::Daily | Frequency::Weekly => return WEEKDAYS.contains(&word).then(|| word.to_owned()),
            Frequency::MonthlyByDay if word == "LD" => -1,
            Frequency::MonthlyByDay => ordinal(word, 31)?,
            Frequency::YearlyByMonth => ordinal(word, 12).filter(|&month| month > 0)?,
            Frequency::YearlyByDay => ordinal(word, 366)?,
            Frequency::Minutely | Frequency::MonthlyByPosition => return None,
        };
        Some(number.to_string())
    };
    words.iter().map(choose).collect()
}

/// In `1+ 3+ MO 1- FR`, each weekday takes the positions that stand before it.
fn weekdays_by_position(words: &[&str], start: NaiveDate) -> Option<Vec<String>> {
    let own_weekday = [WEEKDAYS[start.weekday().num_days_from_monday() as usize]];
    let own_position = (start.day0() / 7 + 1).cast_signed();
    if words.is_empty() {
        return Some(vec![format!("{own_position}{}", own_weekday[0])]);
    }
    let is_weekday = |word: &&str| WEEKDAYS.contains(word);
    let mut chosen = BTreeSet::new();
    for group in words.chunk_by(|word, next| !is_weekday(word) || is_weekday(next)) {
        let (positions, weekdays) = group.split_at(group.iter().position(is_weekday).unwrap_or(group.len()));
        let mut positions: BTreeSet<i32> =
            positions.iter().map(|word| ordinal(word, 5)).collect::<Option<_>>()?;
        if positions.is_empty() {
            positions.insert(own_position);
        }
        for weekday in if weekdays.is_empty() { &own_weekday } else { weekdays } {
            chosen.extend(positions.iter().map(|position| format!("{position}{weekday}")));
        }
    }
    Some(chosen.into_iter().collect())
}
