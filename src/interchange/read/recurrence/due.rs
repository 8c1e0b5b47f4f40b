//! Converts the starts of a repeating todo into due times. iCalendar identifies an instance by its start
//! (RFC 5545, 3.8.4.4), and Sundial by its due time.

use chrono::NaiveTime;

use super::set::RecurrenceSet;
use crate::calendar::rule::Pattern;
use crate::calendar::{InstanceSelector, Series, SeriesEnd};
use crate::interchange::export_conventions::SYNTHETIC_GAP;
use crate::interchange::read::wall_time::add_seconds;
use crate::time::CalendarDuration;

impl RecurrenceSet {
    /// The set of due times, given that this one has the starts and each instance is due `due_after` later.
    pub(crate) fn to_due_times(&self, due_after: CalendarDuration) -> Self {
        let starts = &self.series;
        let due_of = |start| add_seconds(start, due_after.nominal_seconds());
        let end = match starts.end {
            SeriesEnd::Until(until) => SeriesEnd::Until(due_of(until)),
            end => end,
        };
        let rdates = starts.also.iter().copied().map(due_of).collect();
        let rule_sets_times = starts.pattern.as_ref().is_some_and(|(pattern, _)| pattern.rule().sets_times());

        // An export puts a synthetic start just before the due time, and on the same day.
        let is_start_synthetic = due_after.nominal_seconds() == SYNTHETIC_GAP.num_seconds()
            && !rule_sets_times
            && starts.first().is_some_and(|first| due_of(first).time() != NaiveTime::MIN);
        let series = if is_start_synthetic {
            // The same rule then gives the due times, and no `due-after` is needed.
            let pattern = starts
                .pattern
                .as_ref()
                .map(|(pattern, first)| Pattern::new(pattern.rule().clone(), due_of(*first)));
            Series::new(pattern, end, Vec::new(), rdates)
        } else {
            let pattern = starts.pattern.as_ref().map(|(pattern, _)| pattern.clone());
            Series::with_due_after(pattern, Some(due_after), end, Vec::new(), rdates)
        };

        let to_selector =
            |due| if rule_sets_times { InstanceSelector::DateTime(due) } else { series.selector_for(due) };
        let exdates = starts.excepted().into_iter().map(due_of).map(to_selector).collect();
        let time = if self.is_all_day() { None } else { series.first().map(|first| first.time()) };
        let mut due_times = Self { series, time, ..*self };
        due_times.set_exdates(exdates);
        due_times
    }
}
