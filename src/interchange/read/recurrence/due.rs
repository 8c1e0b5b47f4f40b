//! From the starts of a repeating todo, which iCalendar names, to the due times that Sundial names.

use chrono::{NaiveDateTime, NaiveTime};

use super::Plan;
use crate::calendar::rule::Pattern;
use crate::calendar::{InstanceSelector, Series, SeriesEnd};
use crate::interchange::stand_in::NOMINAL_LEAD;
use crate::time::{CalendarDuration, DateExt, IcalDateTime, UnixTime};

fn delayed(start: NaiveDateTime, due_after: CalendarDuration) -> NaiveDateTime {
    UnixTime::from_utc(start).plus(due_after.nominal_seconds()).utc()
}

impl Plan {
    /// The series of due times, where this one is of the starts that are `length` earlier.
    pub(in crate::interchange::read) fn due_after(&self, length: CalendarDuration) -> Self {
        let starts = &self.series;
        let due = |start| delayed(start, length);
        let end = match starts.end {
            SeriesEnd::Until(until) => SeriesEnd::Until(due(until)),
            end => end,
        };
        let mut pattern = starts.pattern.as_ref().map(|(pattern, _)| pattern.clone());
        let sets_times = pattern.as_ref().is_some_and(|pattern| pattern.rule().sets_times());
        let is_nominal = length.nominal_seconds() == NOMINAL_LEAD.num_seconds()
            && !sets_times
            && starts.first().is_some_and(|first| due(first).time() != NaiveTime::MIN);
        if is_nominal {
            // Such a start is only there for the rule's sake, and the rule gives the due days as well.
            pattern = starts
                .pattern
                .as_ref()
                .map(|(pattern, first)| Pattern::new(pattern.rule().clone(), due(*first)));
        }
        let also = starts.also.iter().copied().map(due).collect();
        let series = Series::with_due_after(pattern, (!is_nominal).then_some(length), end, Vec::new(), also);
        let except = starts
            .excepted()
            .into_iter()
            .map(|start| {
                if sets_times {
                    InstanceSelector::DateTime(due(start))
                } else {
                    series.selector_for(due(start))
                }
            })
            .collect();
        let mut plan =
            Self { time: self.time.and(series.first()).map(|first| first.time()), series, ..*self };
        plan.set_dates(except, plan.series.also.clone());
        plan
    }

    /// When the occurrence that starts at the point is due. For any other series than such a todo's, the point.
    pub(super) fn due_point(&self, start: IcalDateTime) -> IcalDateTime {
        match (self.series.due_after, start) {
            (None, _) => start,
            (Some(length), IcalDateTime::DateTime(..)) if self.time.is_some() => {
                IcalDateTime::DateTime(delayed(start.wall_in(self.zone), length), self.zone)
            }
            (Some(_), _) => {
                IcalDateTime::Date(start.wall_in(self.zone).date().plus_days(self.series.days_until_due()))
            }
        }
    }
}
