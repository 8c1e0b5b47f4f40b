//! Cuts a range out of a recurrence set and reschedules it, as RANGE=THISANDFUTURE does (RFC 5545, 3.8.4.4).
//! Enter at [`RecurrenceSet::slice`].

use chrono::{NaiveDateTime, TimeDelta};

use super::set::RecurrenceSet;
use crate::calendar::rule::Pattern;
use crate::calendar::{InstanceSelector, Series, SeriesEnd};
use crate::interchange::read::wall_time::add_seconds;
use crate::time::{DateRange, IcalDateTime, LAST_DAY};

impl RecurrenceSet {
    /// The instances from `from` up to but not including `before`, all shifted by the distance from `from` to
    /// `new_start`. The result has the value type and zone of `new_start`.
    ///
    /// Returns `None` if no rule gives the shifted instances.
    pub(crate) fn slice(
        &self,
        from: NaiveDateTime,
        before: Option<NaiveDateTime>,
        new_start: IcalDateTime,
    ) -> Option<Self> {
        let shift_seconds = (new_start.wall() - from).num_seconds();
        let shifted = |instance| add_seconds(instance, shift_seconds);
        let is_in_range =
            |&instance: &NaiveDateTime| from <= instance && before.is_none_or(|end| instance < end);

        let pattern = match (&self.series.pattern, self.next_instance_of_rule(from)) {
            (Some((pattern, _)), Some(first)) if is_in_range(&first) => {
                Some(shift_pattern(pattern, first, shifted(first))?)
            }
            _ => None,
        };

        let mut until = self.last_time_before(before).map(shifted);
        if self.has_date_until {
            let last_day = self.series.rule_bound().max(new_start.wall());
            until = earliest(until, Some(last_day));
        }
        let end = until.map_or(SeriesEnd::Never, SeriesEnd::Until);

        let to_selector = |instance: NaiveDateTime| match new_start {
            IcalDateTime::DateTime(..) => InstanceSelector::DateTime(instance),
            IcalDateTime::Date(_) => InstanceSelector::Date(instance.date()),
        };
        let exdates = self.series.excepted().into_iter().filter(is_in_range).map(shifted).map(to_selector);
        let rdates = self.series.also.iter().copied().filter(is_in_range).map(shifted);
        Some(Self {
            series: Series::new(pattern, end, exdates.collect(), rdates.collect()),
            time: new_start.time(),
            zone: new_start.zone(),
            ..*self
        })
    }

    /// The first instance at or after `from` that the rule alone gives, whether an EXDATE removes it or not.
    fn next_instance_of_rule(&self, from: NaiveDateTime) -> Option<NaiveDateTime> {
        let (pattern, _) = self.series.pattern.as_ref()?;
        let rule_alone = Series::new(Some(pattern.clone()), self.series.end, Vec::new(), Vec::new());
        rule_alone.instances(DateRange::new(from.date(), LAST_DAY)).find(|&instance| instance >= from)
    }

    /// The inclusive bound of the rule when it is cut off at `before`, or `None` if it still has no end. A
    /// COUNT becomes such a bound too, because a slice does not count from the same start.
    fn last_time_before(&self, before: Option<NaiveDateTime>) -> Option<NaiveDateTime> {
        let own_bound = (self.series.end != SeriesEnd::Never).then(|| self.series.rule_bound());
        earliest(own_bound, before.map(|before| before - TimeDelta::seconds(1)))
    }
}

/// The pattern that starts at `new_first` and is otherwise like the one that has the instance `old_first`.
fn shift_pattern(pattern: &Pattern, old_first: NaiveDateTime, new_first: NaiveDateTime) -> Option<Pattern> {
    // The times of day that a rule lists would not move with its start.
    if pattern.rule().sets_times() && new_first != old_first {
        return None;
    }
    let rule = pattern.rule().moved(old_first.date(), new_first.date())?;
    Some(Pattern::new(rule, new_first))
}

/// The earlier of two bounds, where `None` is no bound.
fn earliest(one: Option<NaiveDateTime>, other: Option<NaiveDateTime>) -> Option<NaiveDateTime> {
    one.into_iter().chain(other).min()
}
