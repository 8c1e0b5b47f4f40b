//! A rule in English.

use chrono::Weekday;

use super::{Frequency, NthDay, Rule};
use crate::time::{WEEK, month_name, ordinal, weekday_name};

impl Rule {
    /// Such as `every 2 weeks on Monday and Thursday`. The rule must be explicit.
    pub(crate) fn in_words(&self) -> String {
        let days = &self.days;
        let unit = ["second", "minute", "hour", "day", "week", "month", "year"][self.frequency as usize];
        let is_each_week = self.frequency == Frequency::Weekly && self.interval == 1;
        let mut words = match self.interval {
            _ if is_each_week => format!("every {}", weekdays(&days.weekdays)),
            1 => format!("every {unit}"),
            interval => format!("every {interval} {unit}s"),
        };
        let mut add = |before: &str, items: Vec<String>, after: &str| {
            if !items.is_empty() {
                words.push_str(&format!("{before}{}{after}", listed(items)));
            }
        };
        let counted = |numbers: &[i32]| numbers.iter().copied().map(place).collect::<Vec<_>>();
        let numbers = |numbers: &[i32]| numbers.iter().map(i32::to_string).collect::<Vec<_>>();
        let months = days.months.iter().map(|month| month_name(month.unsigned_abs()).to_owned()).collect();
        if !is_each_week && !days.weekdays.is_empty() {
            add(" on ", vec![weekdays(&days.weekdays)], "");
        }
        let is_from_end = days.month_days.iter().any(|&day| day < 0);
        add(
            if days.weekdays.is_empty() { " on the " } else { " the " },
            counted(&days.month_days),
            if is_from_end { " day" } else { "" },
        );
        add(if self.frequency == Frequency::Yearly { " of " } else { " in " }, months, "");
        add(" on the ", counted(&days.year_days), " day");
        add(" in the ", counted(&self.weeks), " week");
        add(" at hour ", numbers(&self.hours), "");
        add(" at minute ", numbers(&self.minutes), "");
        add(" at second ", numbers(&self.seconds), "");
        add(", only the ", counted(&self.positions), " of those");
        words
    }
}

fn weekdays(days: &[NthDay]) -> String {
    let is_workday = |day: &Weekday| days.contains(&NthDay::from(*day));
    if days.len() == 5 && WEEK[..5].iter().all(is_workday) {
        return "weekday".to_owned();
    }
    let spell = |day: &NthDay| match day.nth {
        Some(nth) => format!("the {} {}", place(nth), weekday_name(day.day)),
        None => weekday_name(day.day).to_owned(),
    };
    listed(days.iter().map(spell).collect())
}

fn place(number: i32) -> String {
    match number {
        -1 => "last".to_owned(),
        ..0 => format!("{} last", ordinal(number.unsigned_abs())),
        _ => ordinal(number.unsigned_abs()),
    }
}

fn listed(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
