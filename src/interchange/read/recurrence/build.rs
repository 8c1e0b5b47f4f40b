//! Builds a recurrence set from a master (RFC 5545, 3.8.5). Enter at [`RecurrenceSet::of_master`].

use chrono::{NaiveTime, Timelike};

use super::set::{RecurrenceSet, date_meant_by};
use crate::calendar::rule::{Frequency, Pattern, Rule, RuleEnd};
use crate::calendar::{InstanceSelector, Series, SeriesEnd};
use crate::interchange::read::component::ParsedComponent;
use crate::interchange::read::rrule::Rrule;
use crate::time::{DateExt, IcalDateTime, LAST_DAY, LAST_SECOND, Zone};

impl RecurrenceSet {
    /// The set that the master's start, first RRULE, RDATEs and EXDATEs define. It need not have an RRULE.
    pub(crate) fn of_master(master: &ParsedComponent, start: IcalDateTime, notes: &mut Vec<String>) -> Self {
        let mut set = match master.rrules.first() {
            Some(rrule) => {
                let pattern = pattern_of(&rrule.rule, start, notes);
                let end = match rrule.end {
                    // DTSTART counts as the first instance even if it does not fit the rule (3.3.10).
                    RuleEnd::Count(count) if pattern.first() != Some(start.wall()) => {
                        RuleEnd::Count(count.saturating_sub(1))
                    }
                    end => end,
                };
                Self::of_pattern(Some(pattern), end, start, master.author_zone)
            }
            None => Self::of_pattern(None, RuleEnd::Never, start, master.author_zone),
        };
        set.include_start_and_rdates(master, start, notes);
        set.exclude(&master.exdates, notes);
        set
    }

    /// The set of one of the master's later RRULEs. The start and the RDATEs are already in
    /// [`Self::of_master`].
    pub(crate) fn of_additional_rule(
        master: &ParsedComponent,
        rrule: &Rrule,
        start: IcalDateTime,
        notes: &mut Vec<String>,
    ) -> Self {
        let pattern = pattern_of(&rrule.rule, start, notes);
        let mut set = Self::of_pattern(Some(pattern), rrule.end, start, master.author_zone);
        // An EXDATE that misses this rule was probably meant for another, so it gets no note.
        set.exclude(&master.exdates, &mut Vec::new());
        set
    }

    fn of_pattern(
        pattern: Option<Pattern>,
        end: RuleEnd,
        start: IcalDateTime,
        author_zone: Option<Zone>,
    ) -> Self {
        let pattern = if end == RuleEnd::Count(0) { None } else { pattern };
        Self {
            series: Series::new(pattern, series_end(end, start, author_zone), Vec::new(), Vec::new()),
            time: start.time(),
            zone: start.zone(),
            has_date_until: start.time().is_some() && matches!(end, RuleEnd::Until(IcalDateTime::Date(_))),
            author_zone,
        }
    }

    /// Adds the start and the RDATEs (3.8.5.2), except for those that the rule already gives.
    fn include_start_and_rdates(
        &mut self,
        master: &ParsedComponent,
        start: IcalDateTime,
        notes: &mut Vec<String>,
    ) {
        if self.is_all_day() && master.rdates.iter().any(|rdate| rdate.start.wall().time() != NaiveTime::MIN)
        {
            notes.push("it has no time of day, so the times of its RDATEs are left out".to_owned());
        }
        let mut rdates: Vec<_> = master.rdates.iter().map(|rdate| self.to_wall(rdate.start)).collect();
        if self.series.first() != Some(start.wall()) {
            rdates.push(start.wall());
            if master.has_rule() {
                let outcome = match self.series.pattern {
                    Some(_) => "it is kept as an extra date",
                    None => "that is its only occurrence",
                };
                notes.push(format!("its start does not fit its RRULE; {outcome}"));
            }
        }
        rdates.retain(|&rdate| !self.contains(rdate));
        self.add_rdates(rdates);
    }

    /// Removes the instances that the EXDATEs refer to (3.8.5.1).
    fn exclude(&mut self, exdates: &[IcalDateTime], notes: &mut Vec<String>) {
        let selectors =
            exdates.iter().filter_map(|&exdate| self.selector_for_exdate(exdate, notes)).collect();
        self.set_exdates(selectors);
    }

    /// Returns `None` if the EXDATE refers to no instance. A date removes all the instances of its day.
    fn selector_for_exdate(&self, exdate: IcalDateTime, notes: &mut Vec<String>) -> Option<InstanceSelector> {
        if let Some(instance) = self.find_instance(exdate) {
            return Some(match exdate {
                IcalDateTime::Date(_) => InstanceSelector::Date(instance.date()),
                IcalDateTime::DateTime(..) => self.series.selector_for(instance),
            });
        }
        let day = self.to_wall(exdate).date();
        let has_instance_that_day = self.instances_on(day).next().is_some();
        if !has_instance_that_day {
            return None;
        }
        // Some programs write a plain date as its midnight.
        if exdate.wall() == day.midnight() {
            return Some(InstanceSelector::Date(day));
        }
        notes.push(format!(
            "an EXDATE on {day} is not at the time of that day's occurrence, which therefore stays"
        ));
        None
    }
}

/// Converts COUNT or UNTIL into a bound on the series' wall clock.
fn series_end(end: RuleEnd, start: IcalDateTime, author_zone: Option<Zone>) -> SeriesEnd {
    let until = match end {
        RuleEnd::Never => return SeriesEnd::Never,
        RuleEnd::Count(count) => return SeriesEnd::Count(count),
        RuleEnd::Until(until) => until,
    };
    let bound = if start.time().is_none() && until.zone().is_some() {
        date_meant_by(until, author_zone).and_time(LAST_SECOND)
    } else {
        until.until_in_zone(start.zone())
    };
    // Some programs write the end of the year 9999 to mean "forever".
    if bound.date() >= LAST_DAY.plus_days(-1) { SeriesEnd::Never } else { SeriesEnd::Until(bound) }
}

/// Anchors the rule at the start, without any BYHOUR, BYMINUTE and BYSECOND that have no effect.
fn pattern_of(rule: &Rule, start: IcalDateTime, notes: &mut Vec<String>) -> Pattern {
    let mut rule = rule.clone();
    if start.time().is_none() && rule.frequency < Frequency::Daily {
        notes.push("it has no time of day, so its RRULE is read as one that counts in days".to_owned());
        round_to_days(&mut rule);
    }
    // In an all-day series these parts must be ignored (3.3.10).
    if start.time().is_none_or(|time| falls_only_at(&rule, time)) {
        rule.hours.clear();
        rule.minutes.clear();
        rule.seconds.clear();
    }
    Pattern::new(rule, start.wall())
}

/// Turns a rule like "every 48 hours" into "every 2 days".
fn round_to_days(rule: &mut Rule) {
    let periods_per_day = match rule.frequency {
        Frequency::Secondly => 24 * 60 * 60,
        Frequency::Minutely => 24 * 60,
        Frequency::Hourly => 24,
        _ => return,
    };
    rule.frequency = Frequency::Daily;
    rule.interval = (rule.interval / periods_per_day).max(1);
}

/// Whether all instances of a rule that starts at this time of day are at that time.
fn falls_only_at(rule: &Rule, time: NaiveTime) -> bool {
    let all_equal =
        |values: &[i32], expected: u32| values.iter().all(|value| value.unsigned_abs() == expected);
    rule.frequency >= Frequency::Daily
        && all_equal(&rule.hours, time.hour())
        && all_equal(&rule.minutes, time.minute())
        && all_equal(&rule.seconds, time.second())
}
