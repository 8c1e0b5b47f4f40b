//! The recurrence set of an entry (RFC 5545, 3.8.5). Enter at [`Series::instances`].

use std::cmp::Reverse;
use std::sync::OnceLock;

use chrono::{NaiveDate, NaiveDateTime, TimeDelta, Timelike};

use super::rule::{Frequency, Pattern, TimesOfDay};
use super::{DEFAULT_FROM, InstanceSelector};
use crate::diagnostic::counted;
use crate::time::{
    CalendarDuration, DateExt, DateRange, IcalDateTime, LAST_DAY, LAST_SECOND, UnixTime, Zone, time_of_day,
};

/// The bound of a rule that never ends.
const END_OF_TIME: NaiveDateTime = LAST_DAY.and_time(LAST_SECOND);

/// How far [`Series::latest_until`] looks back, one try after another. The last covers all supported years.
const LOOK_BACK_DAYS: [i64; 6] = [32, 512, 8_192, 131_072, 2_097_152, 33_554_432];

/// Where the pattern of a series stops (RFC 5545, 3.3.10). Dates in `also` may lie after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SeriesEnd {
    Never,
    /// Occurrences that `except` removes count too.
    Count(u64),
    /// The last wall time that is included, in the entry's zone.
    Until(NaiveDateTime),
}

impl IcalDateTime {
    /// The last wall time in the zone that an UNTIL of this value includes.
    pub(crate) fn until_in_zone(self, zone: Option<Zone>) -> NaiveDateTime {
        match (self, zone) {
            (Self::Date(date), _) => date.and_time(LAST_SECOND),
            (Self::DateTime(wall, Some(own_zone)), Some(zone)) => zone.wall(own_zone.instant(wall)),
            (Self::DateTime(wall, _), _) => wall,
        }
    }
}

/// When an entry repeats: the occurrences of its pattern up to its end, plus `also`, minus `except`.
///
/// An *instance* is the wall time, in the entry's zone, at which the series has an occurrence before any
/// override. The instances of an all-day series are at midnight. Weekly from Monday 2 March with `count: 3`,
/// `except: [03-09]` and `also: [03-11]`, the instances are 2, 11 and 16 March.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// The RRULE and its first occurrence. `None` if there is no rule, or if it never matches.
    pub(crate) pattern: Option<(Pattern, NaiveDateTime)>,
    pub(crate) end: SeriesEnd,
    /// The EXDATEs (RFC 5545, 3.8.5.1), in order of date.
    pub(crate) except: Vec<InstanceSelector>,
    /// The RDATEs (RFC 5545, 3.8.5.2), ascending.
    pub(crate) also: Vec<NaiveDateTime>,
    /// For a todo whose pattern says when it begins: how much later it is due, on the wall clock.
    /// Every other time in this type, and every instance, is a due time.
    pub(crate) due_after: Option<CalendarDuration>,
    /// The last occurrence under COUNT. Finding it takes time in proportion to the count, so it is cached.
    last_counted: OnceLock<NaiveDateTime>,
}

impl Series {
    pub(crate) fn new(
        pattern: Option<Pattern>,
        end: SeriesEnd,
        except: Vec<InstanceSelector>,
        also: Vec<NaiveDateTime>,
    ) -> Self {
        Self::with_due_after(pattern, None, end, except, also)
    }

    pub(crate) fn with_due_after(
        pattern: Option<Pattern>,
        due_after: Option<CalendarDuration>,
        end: SeriesEnd,
        except: Vec<InstanceSelector>,
        mut also: Vec<NaiveDateTime>,
    ) -> Self {
        also.sort_unstable();
        also.dedup();
        let pattern = pattern.and_then(|pattern| {
            let first = pattern.first()?.checked_add_signed(due_delay(due_after))?;
            let is_past_until = matches!(end, SeriesEnd::Until(until) if first > until);
            if is_past_until || first.date() > LAST_DAY { None } else { Some((pattern, first)) }
        });
        Self { pattern, end, except: Vec::new(), also, due_after, last_counted: OnceLock::new() }
            .with_except(except)
    }

    pub(super) fn with_except(self, mut except: Vec<InstanceSelector>) -> Self {
        except.sort_by_key(|selector| selector.end());
        Self { except, ..self }
    }

    pub(crate) fn is_more_often_than_yearly(&self) -> bool {
        self.pattern.as_ref().is_some_and(|(pattern, _)| pattern.rule().frequency < Frequency::Yearly)
    }

    /// When work begins on the occurrence of a todo that is due at this time.
    pub(crate) fn beginning_of(&self, due: NaiveDateTime) -> NaiveDateTime {
        todo_beginning(due, self.due_after)
    }

    /// How many days after it begins the first occurrence of a todo is due.
    pub(crate) fn days_until_due(&self) -> i64 {
        self.first().map_or(0, |due| due.date().days_since(self.beginning_of(due).date()))
    }

    /// The pattern's first occurrence, or without a pattern the first date in `also`. `except` is ignored.
    pub(crate) fn first(&self) -> Option<NaiveDateTime> {
        match self.pattern {
            Some((_, first)) => Some(first),
            None => self.also.first().copied(),
        }
    }

    /// A range of days that holds every instance. COUNT is ignored, so that this is cheap.
    pub(super) fn outer_bounds(&self) -> DateRange {
        let last_day = match self.end {
            SeriesEnd::Until(until) => until.date(),
            SeriesEnd::Never | SeriesEnd::Count(_) => LAST_DAY,
        };
        let pattern_range = self.pattern.as_ref().map(|(_, first)| DateRange::new(first.date(), last_day));
        let rdate_ranges = self.also.iter().map(|rdate| DateRange::one(rdate.date()));
        rdate_ranges.chain(pattern_range).reduce(DateRange::spanning).unwrap_or(DateRange::ALL)
    }

    /// The wall time after which the pattern has no occurrence, whether it ends by COUNT or by UNTIL.
    pub(crate) fn rule_bound(&self) -> NaiveDateTime {
        match self.end {
            SeriesEnd::Never => END_OF_TIME,
            SeriesEnd::Until(until) => until,
            SeriesEnd::Count(count) => {
                *self.last_counted.get_or_init(|| self.nth_of_pattern(count).unwrap_or(END_OF_TIME))
            }
        }
    }

    /// The pattern's occurrence with this number, counted from 1.
    fn nth_of_pattern(&self, number: u64) -> Option<NaiveDateTime> {
        let (pattern, _) = self.pattern.as_ref()?;
        let mut to_skip = usize::try_from(number.saturating_sub(1)).unwrap_or(usize::MAX);
        for (day, times) in pattern.delayed_days(DateRange::ALL, due_delay(self.due_after)) {
            if let Some(&time) = times.get(to_skip) {
                return Some(day.and_time(time_of_day(time)));
            }
            to_skip -= times.len();
        }
        None
    }

    /// Like [`Series::days`], for the pattern alone: up to its end, but without `except` and `also`.
    pub(crate) fn rule_days(&self, range: DateRange) -> impl Iterator<Item = (NaiveDate, TimesOfDay)> {
        let bound = self.rule_bound();
        let range = range.within(DateRange::new(range.first, bound.date()));
        let days = match &self.pattern {
            Some((pattern, first)) if range.first <= range.last && first.date() <= range.last => {
                Some(pattern.delayed_days(range, due_delay(self.due_after)))
            }
            _ => None,
        };
        days.into_iter().flatten().filter_map(move |(day, mut times)| {
            if day == bound.date() {
                let last_time = bound.num_seconds_from_midnight();
                times = times.iter().copied().filter(|&time| time <= last_time).collect();
            }
            (!times.is_empty()).then_some((day, times))
        })
    }

    /// The days in the range that have instances, ascending, each with its times.
    pub(crate) fn days(&self, range: DateRange) -> impl Iterator<Item = (NaiveDate, TimesOfDay)> {
        let mut rule_days = self.rule_days(range).peekable();
        let mut later_rdates = slice_within(&self.also, range, NaiveDateTime::date);
        std::iter::from_fn(move || {
            loop {
                let day = match (rule_days.peek(), later_rdates.first()) {
                    (Some(&(rule_day, _)), Some(rdate)) => rule_day.min(rdate.date()),
                    (Some(&(rule_day, _)), None) => rule_day,
                    (None, Some(rdate)) => rdate.date(),
                    (None, None) => return None,
                };
                let rule_times = rule_days.next_if(|&(rule_day, _)| rule_day == day).map(|(_, times)| times);
                let rdates = slice_within(later_rdates, DateRange::one(day), NaiveDateTime::date);
                later_rdates = &later_rdates[rdates.len()..];
                if let Some(times) = self.times_on(day, rule_times, rdates) {
                    return Some((day, times));
                }
            }
        })
    }

    /// Unites the pattern's times on one day with that day's RDATEs, and removes the EXDATEs.
    fn times_on(
        &self,
        day: NaiveDate,
        rule_times: Option<TimesOfDay>,
        rdates: &[NaiveDateTime],
    ) -> Option<TimesOfDay> {
        let exdates = slice_within(&self.except, DateRange::one(day), |exdate| exdate.date());
        if rdates.is_empty() && exdates.is_empty() {
            return rule_times;
        }
        let mut times = rule_times.as_deref().unwrap_or_default().to_vec();
        times.extend(rdates.iter().map(|rdate| rdate.num_seconds_from_midnight()));
        times.sort_unstable();
        times.dedup();
        times.retain(|&time| !exdates.iter().any(|exdate| exdate.matches(day.and_time(time_of_day(time)))));
        if times.is_empty() { None } else { Some(times.into()) }
    }

    /// The instances on the days of the range, ascending.
    pub(crate) fn instances(&self, range: DateRange) -> impl Iterator<Item = NaiveDateTime> {
        self.days(range).flat_map(|(day, times)| {
            (0..times.len()).map(move |index| day.and_time(time_of_day(times[index])))
        })
    }

    /// The instances that the selector matches.
    pub(crate) fn selected(&self, selector: InstanceSelector) -> impl Iterator<Item = NaiveDateTime> {
        self.instances(DateRange::one(selector.date())).filter(move |&instance| selector.matches(instance))
    }

    /// The instances that `except` removes, ascending.
    pub(crate) fn excepted(&self) -> Vec<NaiveDateTime> {
        let without_except = Self { except: Vec::new(), ..self.clone() };
        let mut excepted: Vec<_> =
            self.except.iter().flat_map(|&selector| without_except.selected(selector)).collect();
        excepted.sort_unstable();
        excepted.dedup();
        excepted
    }

    /// The shortest selector that matches only this instance: its date, unless that day has others.
    pub(crate) fn selector_for(&self, instance: NaiveDateTime) -> InstanceSelector {
        let shares_its_day = self.instances(DateRange::one(instance.date())).any(|other| other != instance);
        if shares_its_day {
            InstanceSelector::DateTime(instance)
        } else {
            InstanceSelector::Date(instance.date())
        }
    }

    /// What a selector that matches nothing may have meant. Of two equally near instances it is the later.
    pub(super) fn nearest_to(&self, missed: InstanceSelector) -> Option<InstanceSelector> {
        let day = missed.date();
        let next = self.instances(DateRange::new(day.plus_days(1), LAST_DAY)).next();
        let previous = match next {
            // Looking no further back than ahead at most doubles the cost of a rule that rarely matches.
            Some(next) => {
                let days_ahead = next.date().days_since(day);
                self.last_instance(DateRange::new(day.plus_days(-days_ahead), day.plus_days(-1)))
            }
            None => self.latest_until(self.outer_bounds().last.min(day.plus_days(-1))),
        };
        let distance = |instance: &NaiveDateTime| match missed {
            InstanceSelector::Date(_) => (instance.date() - day).abs(),
            InstanceSelector::DateTime(time) => (*instance - time).abs(),
        };
        // A wrong time is likelier than a wrong day.
        let on_that_day =
            self.instances(DateRange::one(day)).min_by_key(|own| (distance(own), Reverse(*own)));
        let nearest = on_that_day.or_else(|| next.into_iter().chain(previous).min_by_key(distance))?;
        Some(self.selector_for(nearest))
    }

    fn last_instance(&self, range: DateRange) -> Option<NaiveDateTime> {
        let (day, times) = self.days(range).last()?;
        Some(day.and_time(time_of_day(*times.last()?)))
    }

    /// The last instance on or before the day. Expansion only runs forwards, so ever longer ranges are tried.
    pub(crate) fn latest_until(&self, day: NaiveDate) -> Option<NaiveDateTime> {
        let last_day = match self.also.last() {
            Some(last_rdate) => day.min(self.rule_bound().date().max(last_rdate.date())),
            None => day,
        };
        let range = |look_back: i64| DateRange::new(last_day.plus_days(-look_back), last_day);
        LOOK_BACK_DAYS.into_iter().find_map(|look_back| self.last_instance(range(look_back)))
    }

    /// Such as `every Monday from 7 Jul 2025, 4 times`. Without `in_full`, only the pattern and its end.
    pub(crate) fn in_words(&self, in_full: bool) -> String {
        let date_in_words = |wall: NaiveDateTime| wall.format("%-d %b %Y");
        let Some((pattern, first)) = &self.pattern else {
            return match self.also.len() {
                0 => "never, since no day fits its rule".to_owned(),
                count => format!("on {}", counted(count, "set date")),
            };
        };
        let mut words = pattern.rule().in_words();
        if let Some(due_after) = self.due_after
            && !due_after.is_zero()
        {
            words.push_str(&format!(", due {due_after} later"));
        }
        // The default start matters only if something is counted from it.
        let has_default_start = pattern
            .start()
            .checked_add_signed(due_delay(self.due_after))
            .is_some_and(|start| start.date() == DEFAULT_FROM);
        let counts_from_start = pattern.rule().interval > 1 || matches!(self.end, SeriesEnd::Count(_));
        if in_full && (counts_from_start || !has_default_start) {
            words.push_str(&format!(" from {}", date_in_words(*first)));
        }
        match self.end {
            SeriesEnd::Never => {}
            SeriesEnd::Count(1) => words.push_str(", 1 time"),
            SeriesEnd::Count(count) => words.push_str(&format!(", {count} times")),
            SeriesEnd::Until(until) => words.push_str(&format!(" until {}", date_in_words(until))),
        }
        if in_full && !self.except.is_empty() {
            words.push_str(&format!(", {} left out", self.except.len()));
        }
        if in_full && !self.also.is_empty() {
            words.push_str(&format!(", {} extra", self.also.len()));
        }
        words
    }
}

/// The wall time that lies `due_after` before `due`.
pub(super) fn todo_beginning(due: NaiveDateTime, due_after: Option<CalendarDuration>) -> NaiveDateTime {
    match due_after {
        Some(duration) => UnixTime::from_utc(due).plus(-duration.nominal_seconds()).utc(),
        None => due,
    }
}

/// How much later than its pattern says each instance is.
fn due_delay(due_after: Option<CalendarDuration>) -> TimeDelta {
    due_after.and_then(|duration| TimeDelta::try_seconds(duration.nominal_seconds())).unwrap_or_default()
}

/// The items, of a list in order of date, whose dates lie in the range.
fn slice_within<T>(sorted: &[T], range: DateRange, date_of: impl Fn(&T) -> NaiveDate) -> &[T] {
    let from_first = &sorted[sorted.partition_point(|item| date_of(item) < range.first)..];
    &from_first[..from_first.partition_point(|item| date_of(item) <= range.last)]
}
