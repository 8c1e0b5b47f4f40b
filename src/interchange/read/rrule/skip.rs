//! Rewrites a rule that has SKIP (RFC 7529, 4.1) as a plain one with the same days. Enter at
//! [`without_skip`].
//!
//! RFC 5545 ignores a date that does not exist, such as 31 April (3.3.10). SKIP moves it to a neighbouring
//! day instead. Sundial has no SKIP, but BYMONTHDAY, BYSETPOS or BYYEARDAY can usually select the same days.

use chrono::{Datelike, NaiveDate};

use crate::calendar::rule::{DayFilter, Frequency, Rule};

/// Where a date that does not exist is moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Skip {
    /// To the last day of the month.
    Backward,
    /// To the first day of the next month.
    Forward,
}

/// The lengths of the months in a common year.
const MONTH_LENGTHS: [i32; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const FEBRUARY: i32 = 2;

/// Every month has the days up to this one.
const LAST_COMMON_DAY: i32 = 28;

fn min_length(month: i32) -> i32 {
    MONTH_LENGTHS.get((month.unsigned_abs() as usize).wrapping_sub(1)).copied().unwrap_or_default()
}

fn max_length(month: i32) -> i32 {
    min_length(month) + i32::from(month == FEBRUARY)
}

/// The plain rule that gives the same days as `rule` does with `skip`. Returns `None` if there is none.
pub(super) fn without_skip(rule: Rule, skip: Skip, start: NaiveDate) -> Option<Rule> {
    let explicit = rule.clone().explicit(start);
    let months = possible_months(&explicit, start);
    let days = &explicit.days.month_days;
    let is_ever_missing = |day: &i32| months.iter().any(|&month| day.abs() > min_length(month));
    // A weekly or more frequent rule only filters days that exist, so SKIP has no effect on it.
    if explicit.frequency < Frequency::Monthly || !days.iter().any(is_ever_missing) {
        return Some(rule);
    }
    if !explicit.has_only_month_days() || days.iter().any(|&day| day < 0) {
        return None;
    }
    let latest_day = days.iter().copied().max()?;
    match skip {
        Skip::Backward if months.iter().all(|&month| latest_day >= max_length(month)) => {
            Some(with_last_day(explicit, latest_day))
        }
        Skip::Backward if explicit.frequency == Frequency::Monthly && !explicit.sets_times() => {
            Some(by_position(explicit, latest_day))
        }
        _ => by_year_day(explicit, &months, skip),
    }
}

/// The months in which the rule can fall.
fn possible_months(rule: &Rule, start: NaiveDate) -> Vec<i32> {
    let is_reached_by_interval = |month: i32| match rule.frequency {
        Frequency::Monthly if 12_u32.is_multiple_of(rule.interval) => {
            (month - start.month().cast_signed()) % rule.interval.cast_signed() == 0
        }
        _ => true,
    };
    let is_in_bymonth = |month: i32| rule.days.months.is_empty() || rule.days.months.contains(&month);
    (1..=12).filter(|&month| is_in_bymonth(month) && is_reached_by_interval(month)).collect()
}

/// Replaces a day that no month exceeds by the last day: `BYMONTHDAY=31` becomes `BYMONTHDAY=-1`.
fn with_last_day(mut rule: Rule, latest_day: i32) -> Rule {
    rule.days.month_days.retain(|&day| day != latest_day);
    rule.days.month_days.push(-1);
    rule
}

/// Selects the last candidate that exists: `BYMONTHDAY=30` becomes `BYMONTHDAY=28,29,30;BYSETPOS=-1`.
fn by_position(mut rule: Rule, latest_day: i32) -> Rule {
    let chosen = std::mem::take(&mut rule.days.month_days);
    let candidates = (1..=latest_day).filter(|day| *day >= LAST_COMMON_DAY || chosen.contains(day));
    for (position, day) in (1..).zip(candidates) {
        rule.days.month_days.push(day);
        if chosen.contains(&day) {
            rule.set_positions.push(if day == latest_day { -1 } else { position });
        }
    }
    rule
}

/// Lists every day in BYYEARDAY. Returns `None` if the rule falls in different months from year to year.
fn by_year_day(rule: Rule, months: &[i32], skip: Skip) -> Option<Rule> {
    let interval = match rule.frequency {
        Frequency::Monthly if 12_u32.is_multiple_of(rule.interval) => 1,
        Frequency::Yearly => rule.interval,
        _ => return None,
    };
    let mut year_days = Vec::new();
    for &month in months {
        year_days.extend(rule.days.month_days.iter().map(|&day| year_day(month, day, skip)));
    }
    year_days.sort_unstable();
    year_days.dedup();
    let days = DayFilter { year_days, ..DayFilter::default() };
    Some(Rule { frequency: Frequency::Yearly, interval, days, ..rule })
}

/// The BYYEARDAY value of a date after `skip` has moved it. Days up to February count from the start of the
/// year and later ones from its end, so that a leap day shifts neither.
fn year_day(month: i32, day: i32, skip: Skip) -> i32 {
    let days_before_month: i32 = (1..month).map(min_length).sum();
    let from_end = |day: i32| days_before_month + day - 366;
    match skip {
        _ if month <= FEBRUARY && day <= min_length(month) => days_before_month + day,
        // The 60th day is 29 February if there is one, and else 1 March.
        Skip::Forward if month == FEBRUARY && day == 29 => days_before_month + day,
        Skip::Forward => from_end(day.min(min_length(month) + 1)),
        Skip::Backward => from_end(day.min(min_length(month))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calendar::rule::Pattern;
    use crate::time::{DateExt, DateRange};

    /// The days that RFC 7529 gives, worked out month by month.
    fn expected(start: NaiveDate, step: i64, days: &[u32], skip: Skip) -> Vec<NaiveDate> {
        let mut dates = Vec::new();
        for month in (0..60).map(|count| start.first_of_month().plus_months(count * step)) {
            let moved = month.last_of_month().plus_days(i64::from(skip == Skip::Forward));
            dates.extend(days.iter().map(|&day| month.with_day(day).unwrap_or(moved)));
        }
        dates.dedup();
        dates
    }

    #[test]
    fn a_rewritten_rule_has_the_very_days_of_the_original() {
        let periods = [
            ("MONTHLY", 1),
            ("MONTHLY;INTERVAL=3", 3),
            ("YEARLY;BYMONTH=2", 12),
            ("YEARLY;BYMONTH=2;INTERVAL=3", 36),
        ];
        let start = NaiveDate::from_ymd_opt(2024, 2, 1).unwrap();
        for skip in [Skip::Backward, Skip::Forward] {
            for (period, step) in periods {
                for days in [&[15][..], &[29], &[30], &[31], &[1, 31], &[15, 30], &[28, 29, 30], &[29, 31]] {
                    let listed: Vec<String> = days.iter().map(u32::to_string).collect();
                    let text = format!("FREQ={period};BYMONTHDAY={}", listed.join(","));
                    let rule = without_skip(Rule::parse(&text).unwrap().0, skip, start).unwrap();
                    let wanted = expected(start, step, days, skip);
                    let pattern = Pattern::new(rule, start.midnight());
                    let found: Vec<_> =
                        pattern.days(DateRange::ALL).map(|(day, _)| day).take(wanted.len()).collect();
                    assert_eq!(found, wanted, "{text} {skip:?}");
                }
            }
        }
    }
}
