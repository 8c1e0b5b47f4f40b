//! The RFC 5545 spelling of a rule. rrule's own printer drops ordinals and negative days.

use chrono::Weekday;

use super::{Frequency, NthDay, Rule, RuleEnd, RuleError};
use crate::diagnostic::closest;
use crate::time::{IcalDateTime, WEEK};

const PARTS: [&str; 14] = [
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

pub(crate) fn weekday_code(day: Weekday) -> &'static str {
    ["MO", "TU", "WE", "TH", "FR", "SA", "SU"][day.num_days_from_monday() as usize]
}

impl Rule {
    /// Reads a rule, refusing what RFC 5545 forbids.
    pub(crate) fn parse(text: &str) -> Result<(Self, RuleEnd), RuleError> {
        let text = text.trim().to_ascii_uppercase();
        let (mut rule, mut end, mut seen) = (Self::new(Frequency::Daily), RuleEnd::Never, Vec::new());
        for part in text.trim_start_matches("RRULE:").split(';').filter(|part| !part.trim().is_empty()) {
            let (name, value) = part.split_once('=').ok_or_else(|| RuleError::NotAPart(part.to_owned()))?;
            let (name, value) = (name.trim(), value.trim());
            if seen.contains(&name) {
                return Err(RuleError::Repeated(name.to_owned()));
            }
            seen.push(name);
            match name {
                "COUNT" | "UNTIL" if end != RuleEnd::Never => {
                    return Err(RuleError::TwoEnds);
                }
                "COUNT" => end = RuleEnd::Count(positive(name, value)?),
                "UNTIL" => end = RuleEnd::Until(IcalDateTime::parse(value).ok_or(RuleError::Until)?),
                _ => rule.set(name, value)?,
            }
        }
        if !seen.contains(&"FREQ") {
            return Err(RuleError::NoFrequency);
        }
        rule.check().map(|()| (rule, end))
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), RuleError> {
        let numbers = |low: i32, high: i32| {
            let is_valid = |number: &i32| (low..=high).contains(number) && (*number != 0 || low == 0);
            let mut numbers: Vec<i32> = value
                .split(',')
                .map(|number| number.trim().parse().ok().filter(is_valid))
                .collect::<Option<_>>()
                .ok_or_else(|| RuleError::OutOfRange { name: name.to_owned(), low, high })?;
            numbers.sort_unstable();
            numbers.dedup();
            Ok::<_, RuleError>(numbers)
        };
        match name {
            "FREQ" => {
                let named = Frequency::ALL
                    .into_iter()
                    .find(|frequency| frequency.as_str().eq_ignore_ascii_case(value));
                self.frequency = named.ok_or(RuleError::Frequency)?;
            }
            "INTERVAL" => {
                self.interval =
                    u32::try_from(positive(name, value)?).map_err(|_| RuleError::IntervalTooLarge)?
            }
            "WKST" => {
                self.week_start =
                    nth_day(value).filter(|day| day.nth.is_none()).ok_or(RuleError::WeekStart)?.day
            }
            "BYDAY" => {
                for day in value.split(',').map(nth_day) {
                    let day = day.ok_or(RuleError::Weekdays)?;
                    if !self.days.weekdays.contains(&day) {
                        self.days.weekdays.push(day);
                    }
                }
            }
            "BYMONTH" => self.days.months = numbers(1, 12)?,
            "BYMONTHDAY" => self.days.month_days = numbers(-31, 31)?,
            "BYYEARDAY" => self.days.year_days = numbers(-366, 366)?,
            "BYWEEKNO" => self.weeks = numbers(-53, 53)?,
            "BYHOUR" => self.hours = numbers(0, 23)?,
            "BYMINUTE" => self.minutes = numbers(0, 59)?,
            "BYSECOND" => self.seconds = numbers(0, 60)?,
            "BYSETPOS" => self.positions = numbers(-366, 366)?,
            "RSCALE" if value == "GREGORIAN" => {}
            "SKIP" if value == "OMIT" => {}
            "RSCALE" | "SKIP" => {
                return Err(RuleError::Unsupported { name: name.to_owned(), value: value.to_owned() });
            }
            _ => {
                return Err(RuleError::UnknownPart { name: name.to_owned(), meant: closest(name, PARTS) });
            }
        }
        Ok(())
    }

    fn check(&self) -> Result<(), RuleError> {
        use Frequency::{Daily, Monthly, Weekly, Yearly};
        let has_ordinals = self.days.weekdays.iter().any(|day| day.nth.is_some());
        let forbidden = [
            ("a numbered `BYDAY`", has_ordinals && self.frequency < Monthly),
            ("`BYMONTHDAY`", !self.days.month_days.is_empty() && self.frequency == Weekly),
            (
                "`BYYEARDAY`",
                !self.days.year_days.is_empty() && matches!(self.frequency, Daily | Weekly | Monthly),
            ),
            ("`BYWEEKNO`", !self.weeks.is_empty() && self.frequency != Yearly),
        ];
        match forbidden.iter().find(|(_, is_used)| *is_used) {
            Some((part, _)) => Err(RuleError::Forbidden { part, frequency: self.frequency }),
            None => Ok(()),
        }
    }

    /// The rule's text, with its end.
    pub(crate) fn spell(&self, end: RuleEnd) -> String {
        let mut parts = vec![format!("FREQ={}", self.frequency.as_str().to_ascii_uppercase())];
        match end {
            RuleEnd::Never => {}
            RuleEnd::Count(count) => parts.push(format!("COUNT={count}")),
            RuleEnd::Until(stamp) => parts.push(format!("UNTIL={stamp}")),
        }
        if self.interval > 1 {
            parts.push(format!("INTERVAL={}", self.interval));
        }
        let spelled = |numbers: &[i32]| numbers.iter().map(i32::to_string).collect::<Vec<_>>();
        let day = |day: &NthDay| {
            format!("{}{}", day.nth.map(|nth| nth.to_string()).unwrap_or_default(), weekday_code(day.day))
        };
        let lists = [
            ("BYMONTH", spelled(&self.days.months)),
            ("BYWEEKNO", spelled(&self.weeks)),
            ("BYYEARDAY", spelled(&self.days.year_days)),
            ("BYMONTHDAY", spelled(&self.days.month_days)),
            ("BYDAY", self.days.weekdays.iter().map(day).collect()),
            ("BYHOUR", spelled(&self.hours)),
            ("BYMINUTE", spelled(&self.minutes)),
            ("BYSECOND", spelled(&self.seconds)),
            ("BYSETPOS", spelled(&self.positions)),
        ];
        parts.extend(
            lists
                .iter()
                .filter(|(_, list)| !list.is_empty())
                .map(|(name, list)| format!("{name}={}", list.join(","))),
        );
        if self.week_start != Weekday::Mon {
            parts.push(format!("WKST={}", weekday_code(self.week_start)));
        }
        parts.join(";")
    }
}

fn positive(name: &str, value: &str) -> Result<u64, RuleError> {
    value.parse().ok().filter(|&number| number > 0).ok_or_else(|| RuleError::NotPositive(name.to_owned()))
}

fn nth_day(text: &str) -> Option<NthDay> {
    let text = text.trim();
    let (nth, code) = text.split_at_checked(text.len().checked_sub(2)?)?;
    let day = WEEK.into_iter().find(|&day| weekday_code(day) == code)?;
    let is_valid = |nth: &i32| (1..=53).contains(&nth.unsigned_abs());
    Some(NthDay { nth: if nth.is_empty() { None } else { Some(nth.parse().ok().filter(is_valid)?) }, day })
}
