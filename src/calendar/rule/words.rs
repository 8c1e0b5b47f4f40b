//! Describing a rule in English. Enter at [`Rule::in_words`].

use super::{Frequency, NthDay, Rule};
use crate::time::{WEEK, month_name, ordinal, weekday_name};

impl Rule {
    /// Such as `every 2 weeks on Monday and Thursday`. The rule must be [explicit](Rule::explicit).
    pub(crate) fn in_words(&self) -> String {
        let days = &self.days;
        let mut words = self.frequency_and_weekdays_in_words();
        let mut add_clause = |prefix: &str, items: Vec<String>, suffix: &str| {
            if !items.is_empty() {
                words.push_str(&format!("{prefix}{}{suffix}", join_with_and(items)));
            }
        };
        let ordinals = |numbers: &[i32]| numbers.iter().copied().map(position_in_words).collect();
        let cardinals = |numbers: &[i32]| numbers.iter().map(i32::to_string).collect();

        let month_day_prefix = if days.weekdays.is_empty() { " on the " } else { " the " };
        let month_day_suffix = if days.month_days.iter().any(|&day| day < 0) { " day" } else { "" };
        add_clause(month_day_prefix, ordinals(&days.month_days), month_day_suffix);
        let months = days.months.iter().map(|month| month_name(month.unsigned_abs()).to_owned()).collect();
        add_clause(if self.frequency == Frequency::Yearly { " of " } else { " in " }, months, "");
        add_clause(" on the ", ordinals(&days.year_days), " day");
        add_clause(" in the ", ordinals(&self.weeks), " week");
        add_clause(" at hour ", cardinals(&self.hours), "");
        add_clause(" at minute ", cardinals(&self.minutes), "");
        add_clause(" at second ", cardinals(&self.seconds), "");
        add_clause(", only the ", ordinals(&self.set_positions), " of those");
        words
    }

    fn frequency_and_weekdays_in_words(&self) -> String {
        let weekdays = &self.days.weekdays;
        let period = match self.frequency {
            Frequency::Secondly => "second",
            Frequency::Minutely => "minute",
            Frequency::Hourly => "hour",
            Frequency::Daily => "day",
            Frequency::Weekly if self.interval == 1 => {
                return format!("every {}", weekdays_in_words(weekdays));
            }
            Frequency::Weekly => "week",
            Frequency::Monthly => "month",
            Frequency::Yearly => "year",
        };
        let every = match self.interval {
            1 => format!("every {period}"),
            interval => format!("every {interval} {period}s"),
        };
        if weekdays.is_empty() { every } else { format!("{every} on {}", weekdays_in_words(weekdays)) }
    }
}

fn weekdays_in_words(weekdays: &[NthDay]) -> String {
    let monday_to_friday = &WEEK[..5];
    if weekdays.len() == 5 && monday_to_friday.iter().all(|&day| weekdays.contains(&day.into())) {
        return "weekday".to_owned();
    }
    let in_words = |weekday: &NthDay| match weekday.nth {
        Some(nth) => format!("the {} {}", position_in_words(nth), weekday_name(weekday.day)),
        None => weekday_name(weekday.day).to_owned(),
    };
    join_with_and(weekdays.iter().map(in_words).collect())
}

/// Such as `2nd`, `last` or `2nd last`.
fn position_in_words(position: i32) -> String {
    match position {
        -1 => "last".to_owned(),
        ..0 => format!("{} last", ordinal(position.unsigned_abs())),
        _ => ordinal(position.unsigned_abs()),
    }
}

fn join_with_and(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
