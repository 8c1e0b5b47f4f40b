//! Moving a whole rule to another day.

use chrono::{Datelike, NaiveDate, Weekday};

use super::{Frequency, NthDay, Rule};
use crate::time::{DateExt, WEEK};

impl Rule {
    /// The rule that falls on `to` as this explicit one falls on `from`, if there is just one.
    pub(crate) fn moved(&self, from: NaiveDate, to: NaiveDate) -> Option<Self> {
        let mut rule = self.clone();
        if from == to {
            return Some(rule);
        }
        if !(self.positions.is_empty() && self.weeks.is_empty() && self.days.year_days.is_empty()) {
            return None;
        }
        let turn = |day: Weekday| {
            WEEK[(day.num_days_from_monday() + to.weekday().days_since(from.weekday())) as usize % 7]
        };
        let days = &mut rule.days;
        match (self.frequency, &days.weekdays[..], &days.month_days[..]) {
            (frequency, _, []) if frequency <= Frequency::Weekly => {
                days.weekdays.iter_mut().for_each(|day| day.day = turn(day.day));
                if self.interval > 1 && days.weekdays.len() > 1 {
                    rule.week_start = turn(self.week_start);
                }
                return Some(rule);
            }
            (Frequency::Monthly | Frequency::Yearly, [], &[day]) => {
                let from_end = to.day().cast_signed() - i32::from(to.num_days_in_month()) - 1;
                days.month_days =
                    vec![if day < 0 && from_end >= -7 { from_end } else { to.day().cast_signed() }];
            }
            (frequency, &[NthDay { nth: Some(nth), .. }], [])
                if frequency == Frequency::Monthly || !days.months.is_empty() =>
            {
                let is_last = to.plus_days(7).month() != to.month();
                let nth = if is_last && (nth < 0 || to.day() > 28) {
                    -1
                } else {
                    (to.day0() / 7 + 1).cast_signed()
                };
                days.weekdays = vec![NthDay { nth: Some(nth), day: to.weekday() }];
            }
            _ => return None,
        }
        match days.months[..] {
            [_] => days.months = vec![to.month().cast_signed()],
            [_, _, ..] if from.month() != to.month() => return None,
            _ => {}
        }
        Some(rule)
    }
}
