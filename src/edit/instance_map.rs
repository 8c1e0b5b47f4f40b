//! Which occurrence of a changed series stands for which occurrence of the old one. See [`InstanceMap`].

use chrono::{Datelike, NaiveDate, NaiveTime, Weekday};

use crate::calendar::InstanceSelector;
use crate::calendar::rule::{Frequency, Pattern, Rule};
use crate::time::{DateExt, DateRange, FIRST_DAY};

/// Months differ in length, so a monthly or yearly rule's day is looked for this far to either side.
const HALF_A_MONTH: i64 = 15;

/// Maps the instances of a series to those that it has after an edit.
///
/// If `every Monday 09:00` becomes `every Tuesday 10:00`, Monday 2 March at 09:00 maps to Tuesday 3 March
/// at 10:00. The result need not be an occurrence, because the series' bounds are not considered.
///
/// A *rule day* is a day that the rule matches. That is the day of the instance, except for a todo with
/// `due-after`: its rule days are those on which it begins, while its instances are its due times.
pub(super) struct InstanceMap {
    pub(super) rule_days: RuleDayMap,
    /// The series' time of day, or `None` if it lasts all day.
    pub(super) old_time: Option<NaiveTime>,
    pub(super) new_time: Option<NaiveTime>,
    /// The days from a rule day to its instance. They are zero without `due-after`.
    pub(super) old_days_until_due: i64,
    pub(super) new_days_until_due: i64,
}

/// How the days of the old rule correspond to those of the new.
pub(super) enum RuleDayMap {
    /// Every day stands for itself.
    Unchanged,
    /// The user has moved the whole series by so many days.
    Shifted { days: i64, new_pattern: Pattern },
    /// The user has chosen other days within the same frequency. In each week, month or year, the days that
    /// are gone pair off in order with those that are new: from Monday and Thursday to Tuesday and Thursday,
    /// each Monday becomes the Tuesday after it.
    Reselected { old_pattern: Pattern, new_pattern: Box<Pattern> },
}

impl RuleDayMap {
    pub(super) fn shifted(days: i64, new_rule: &Rule) -> Self {
        Self::Shifted { days, new_pattern: unbounded_pattern(new_rule) }
    }

    /// The map for a rule that the patch has changed directly, or not at all.
    pub(super) fn between(old_rule: &Rule, new_rule: &Rule) -> Self {
        if old_rule.frequency != new_rule.frequency || old_rule.days == new_rule.days {
            return Self::Unchanged;
        }
        Self::Reselected {
            old_pattern: unbounded_pattern(old_rule),
            new_pattern: Box::new(unbounded_pattern(new_rule)),
        }
    }
}

impl InstanceMap {
    pub(super) fn changes_time(&self) -> bool {
        self.old_time != self.new_time
    }

    /// The new day of the instances that were on this day.
    pub(super) fn map_day(&self, day: NaiveDate) -> NaiveDate {
        let old_rule_day = day.plus_days(-self.old_days_until_due);
        let new_rule_day = match &self.rule_days {
            RuleDayMap::Unchanged => old_rule_day,
            RuleDayMap::Shifted { days, new_pattern } => {
                let rule_shift = days + self.old_days_until_due - self.new_days_until_due;
                nearest_day(new_pattern, old_rule_day.plus_days(rule_shift))
            }
            RuleDayMap::Reselected { old_pattern, new_pattern } => {
                paired_day(old_pattern, new_pattern, old_rule_day).unwrap_or(old_rule_day)
            }
        };
        new_rule_day.plus_days(self.new_days_until_due)
    }

    /// Maps the day, and the time too if it is the series' own. In an all-day series the time is dropped.
    pub(super) fn map_selector(&self, selector: InstanceSelector) -> InstanceSelector {
        let day = self.map_day(selector.date());
        match (selector, self.new_time) {
            (InstanceSelector::DateTime(instance), Some(new_time)) => {
                let time = if Some(instance.time()) == self.old_time { new_time } else { instance.time() };
                InstanceSelector::DateTime(day.and_time(time))
            }
            _ => InstanceSelector::Date(day),
        }
    }

    /// Maps a date of `also`. It is no rule day, so a shift moves it by the exact number of days.
    pub(super) fn map_extra_date(&self, selector: InstanceSelector) -> InstanceSelector {
        let RuleDayMap::Shifted { days, .. } = self.rule_days else { return self.map_selector(selector) };
        match selector {
            InstanceSelector::Date(day) => InstanceSelector::Date(day.plus_days(days)),
            InstanceSelector::DateTime(instance) if self.new_time.is_some() => {
                InstanceSelector::DateTime(instance.date().plus_days(days).and_time(instance.time()))
            }
            InstanceSelector::DateTime(_) => self.map_selector(selector),
        }
    }
}

/// The pattern of every day that the rule could match, whatever its INTERVAL and start.
fn unbounded_pattern(rule: &Rule) -> Pattern {
    Pattern::new(Rule { interval: 1, ..rule.clone() }, FIRST_DAY.midnight())
}

fn days_in(pattern: &Pattern, window: DateRange) -> Vec<NaiveDate> {
    pattern.days(window).map(|(day, _)| day).collect()
}

/// The pattern's day that is nearest to `target`, or `target` itself if there is none close by.
fn nearest_day(pattern: &Pattern, target: NaiveDate) -> NaiveDate {
    let margin = if pattern.rule().frequency >= Frequency::Monthly { HALF_A_MONTH } else { 0 };
    let candidates = days_in(pattern, DateRange::one(target).widened(margin, margin));
    candidates.into_iter().min_by_key(|day| day.days_since(target).abs()).unwrap_or(target)
}

/// If `day` is the nth day of its period that only the old pattern has, the nth that only the new one has.
fn paired_day(old_pattern: &Pattern, new_pattern: &Pattern, day: NaiveDate) -> Option<NaiveDate> {
    let period = period_around(day, old_pattern.rule().frequency);
    let (old_days, new_days) = (days_in(old_pattern, period), days_in(new_pattern, period));
    let mut removed_days = old_days.iter().filter(|day| !new_days.contains(day));
    let mut added_days = new_days.iter().filter(|day| !old_days.contains(day));
    let index = removed_days.position(|&removed| removed == day)?;
    added_days.nth(index).copied()
}

/// The year, the month or else the week that holds the day.
fn period_around(day: NaiveDate, frequency: Frequency) -> DateRange {
    match frequency {
        Frequency::Yearly => {
            let new_year = day.with_ordinal(1).unwrap_or(day);
            DateRange::new(new_year, new_year.plus_months(12).plus_days(-1))
        }
        Frequency::Monthly => DateRange::month_of(day),
        _ => DateRange::starting(day.first_of_week(Weekday::Mon), 7),
    }
}
