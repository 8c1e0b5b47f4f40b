//! Rewriting a rule (RFC 5545, 3.3.10) when a whole series moves to another day. Enter at [`Rule::moved`].

use chrono::{Datelike, NaiveDate, Weekday};

use super::{Frequency, NthDay, Rule};
use crate::time::{DateExt, WEEK};

impl Rule {
    /// The rule that falls on `to` in the way that this [explicit](Rule::explicit) one falls on `from`.
    ///
    /// "Every second Monday of the month", moved from 9 to 18 March 2026, becomes "every third Wednesday".
    /// `None` means that there is no single obvious answer, as for "the 1st and the 15th".
    pub(crate) fn moved(&self, from: NaiveDate, to: NaiveDate) -> Option<Self> {
        let mut rule = self.clone();
        if from == to {
            return Some(rule);
        }
        if !self.set_positions.is_empty() || !self.weeks.is_empty() || !self.days.year_days.is_empty() {
            return None;
        }
        if self.frequency <= Frequency::Weekly {
            if !self.days.month_days.is_empty() {
                return None;
            }
            rule.rotate_weekdays(to.weekday().days_since(from.weekday()));
            return Some(rule);
        }
        let counts_within_month = self.frequency == Frequency::Monthly || !self.days.months.is_empty();
        match (&self.days.weekdays[..], &self.days.month_days[..]) {
            ([], &[month_day]) => rule.days.month_days = vec![moved_month_day(month_day, to)],
            (&[NthDay { nth: Some(nth), .. }], []) if counts_within_month => {
                rule.days.weekdays = vec![NthDay { nth: Some(moved_ordinal(nth, to)), day: to.weekday() }];
            }
            _ => return None,
        }
        match self.days.months[..] {
            [_] => rule.days.months = vec![to.month().cast_signed()],
            [_, _, ..] if from.month() != to.month() => return None,
            _ => {}
        }
        Some(rule)
    }

    fn rotate_weekdays(&mut self, days: u32) {
        let rotated = |weekday: Weekday| WEEK[(weekday.num_days_from_monday() + days) as usize % 7];
        for weekday in &mut self.days.weekdays {
            weekday.day = rotated(weekday.day);
        }
        // WKST moves along, so that the days which shared a week still do.
        if self.interval > 1 && self.days.weekdays.len() > 1 {
            self.week_start = rotated(self.week_start);
        }
    }
}

/// The BYMONTHDAY for `to`. One that counted from the end still does, if `to` is in the month's last seven days.
fn moved_month_day(old_month_day: i32, to: NaiveDate) -> i32 {
    let from_start = to.day().cast_signed();
    let from_end = from_start - i32::from(to.num_days_in_month()) - 1;
    if old_month_day < 0 && from_end >= -7 { from_end } else { from_start }
}

/// The number in BYDAY for `to`. A fifth weekday becomes the last one, because most months have no fifth.
fn moved_ordinal(old_nth: i32, to: NaiveDate) -> i32 {
    let from_start = (to.day0() / 7 + 1).cast_signed();
    let is_last_in_month = to.plus_days(7).month() != to.month();
    if is_last_in_month && (old_nth < 0 || from_start == 5) { -1 } else { from_start }
}
