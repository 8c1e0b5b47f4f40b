//! A pattern's occurrences, each put off by the same time on the wall clock.
//!
//! A todo's rule gives the times at which it begins (RFC 5545 3.8.5.3), while its occurrences are known by
//! when they are due. No rule says "six days after each 25th", so the days are moved after the expansion.

use std::collections::VecDeque;

use chrono::{NaiveDate, NaiveDateTime, TimeDelta, Timelike};

use super::{Pattern, TimesOfDay};
use crate::time::{DateExt, DateRange, time_of_day};

impl Pattern {
    /// Like [`Pattern::days`], with every occurrence later by `delay`, which is not negative.
    pub(crate) fn delayed_days(
        &self,
        window: DateRange,
        delay: TimeDelta,
    ) -> impl Iterator<Item = (NaiveDate, TimesOfDay)> {
        let sources = if delay.is_zero() {
            window
        } else {
            DateRange::new(
                window.first.plus_days(-delay.num_days() - 1),
                window.last.plus_days(-delay.num_days()),
            )
        };
        let mut undelayed = self.days(sources);
        let mut pending: VecDeque<NaiveDateTime> = VecDeque::new();
        std::iter::from_fn(move || {
            if delay.is_zero() {
                return undelayed.next();
            }
            // Two days can spill into one, so a day is complete only once a later one has begun.
            while pending.front().map(NaiveDateTime::date) == pending.back().map(NaiveDateTime::date) {
                let Some((day, times)) = undelayed.next() else { break };
                let delayed = times
                    .iter()
                    .filter_map(|&time| day.and_time(time_of_day(time)).checked_add_signed(delay));
                pending.extend(delayed.filter(|at| window.contains(at.date())));
            }
            let day = pending.front()?.date();
            let count = pending.partition_point(|at| at.date() == day);
            Some((day, pending.drain(..count).map(|at| at.num_seconds_from_midnight()).collect()))
        })
    }
}
