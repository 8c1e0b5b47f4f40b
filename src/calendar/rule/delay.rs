//! A pattern's occurrences, each delayed by the same time on the wall clock.
//!
//! A todo's rule gives the times at which it begins (RFC 5545, 3.8.5.3), while Sundial identifies its occurrences
//! by when they are due. No rule says "six days after each 25th", so the days are moved after the expansion.

use std::collections::VecDeque;

use chrono::{NaiveDate, NaiveDateTime, TimeDelta, Timelike};

use super::{Pattern, TimesOfDay};
use crate::time::{DateExt, DateRange, time_of_day};

impl Pattern {
    /// Like [`Pattern::days`], with every occurrence later by `delay`, which is not negative.
    pub(in crate::calendar) fn delayed_days(
        &self,
        range: DateRange,
        delay: TimeDelta,
    ) -> impl Iterator<Item = (NaiveDate, TimesOfDay)> {
        let undelayed_range = if delay.is_zero() {
            range
        } else {
            // The hours of the delay can carry an occurrence over one more midnight.
            let whole_days = delay.num_days();
            DateRange::new(range.first.plus_days(-whole_days - 1), range.last.plus_days(-whole_days))
        };
        let mut undelayed_days = self.days(undelayed_range);
        let mut pending: VecDeque<NaiveDateTime> = VecDeque::new();
        std::iter::from_fn(move || {
            if delay.is_zero() {
                return undelayed_days.next();
            }
            // Two days can be delayed into one, so a day is complete only once a later one has begun.
            while !spans_several_days(&pending)
                && let Some((day, times)) = undelayed_days.next()
            {
                for &time in times.iter() {
                    if let Some(delayed) = day.and_time(time_of_day(time)).checked_add_signed(delay)
                        && range.contains(delayed.date())
                    {
                        pending.push_back(delayed);
                    }
                }
            }
            let day = pending.front()?.date();
            let count = pending.partition_point(|delayed| delayed.date() == day);
            Some((day, pending.drain(..count).map(|delayed| delayed.num_seconds_from_midnight()).collect()))
        })
    }
}

fn spans_several_days(ascending: &VecDeque<NaiveDateTime>) -> bool {
    ascending.front().map(NaiveDateTime::date) != ascending.back().map(NaiveDateTime::date)
}
