use std::sync::OnceLock;

use chrono::{NaiveDate, NaiveDateTime, TimeDelta, Timelike};

use super::rule::{Pattern, TimesOfDay};
use crate::diagnostic::counted;
use crate::syntax::Value;
use crate::time::{CalendarDuration, DateExt, DateRange, LAST_DAY, LAST_SECOND, UnixTime, time_of_day};

/// Names occurrences by their original wall time: all of one day, or just one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum InstanceSelector {
    Date(NaiveDate),
    DateTime(NaiveDateTime),
}

impl InstanceSelector {
    pub(crate) fn of(value: &Value) -> Option<Self> {
        match value.folded() {
            Value::Date(day) => Some(Self::Date(day)),
            Value::DateTime(at) => Some(Self::DateTime(at)),
            _ => None,
        }
    }

    pub(crate) fn date(self) -> NaiveDate {
        match self {
            Self::Date(day) => day,
            Self::DateTime(at) => at.date(),
        }
    }

    pub(crate) fn matches(self, instance: NaiveDateTime) -> bool {
        self == Self::Date(instance.date()) || self == Self::DateTime(instance)
    }

    /// The first second that it covers.
    pub(crate) fn start(self) -> NaiveDateTime {
        match self {
            Self::Date(day) => day.midnight(),
            Self::DateTime(at) => at,
        }
    }

    /// The last second that it covers.
    pub(crate) fn end(self) -> NaiveDateTime {
        match self {
            Self::Date(day) => day.and_time(LAST_SECOND),
            Self::DateTime(at) => at,
        }
    }
}

impl From<InstanceSelector> for Value {
    fn from(pick: InstanceSelector) -> Self {
        match pick {
            InstanceSelector::Date(day) => day.into(),
            InstanceSelector::DateTime(at) => at.into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SeriesEnd {
    Never,
    /// Counted before `except`.
    Count(u64),
    /// Inclusive, on the entry's own clock.
    Until(NaiveDateTime),
}

/// When an entry repeats, in wall times of its own zone. All-day occurrences are at midnight.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// The pattern and its first occurrence. `None` if there is no rule, or it never matches.
    pub(crate) pattern: Option<(Pattern, NaiveDateTime)>,
    pub(crate) end: SeriesEnd,
    /// In order of date.
    pub(crate) except: Vec<InstanceSelector>,
    /// Ascending.
    pub(crate) also: Vec<NaiveDateTime>,
    /// For a todo whose pattern says when it begins: how much later it is due, on the wall clock.
    /// Every other time here, and every occurrence, is a due time.
    pub(crate) due_after: Option<CalendarDuration>,
    /// Counting costs time in proportion to the count, so it is done once, and only when needed.
    counted_end: OnceLock<NaiveDateTime>,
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
        mut except: Vec<InstanceSelector>,
        mut also: Vec<NaiveDateTime>,
    ) -> Self {
        except.sort_by_key(|pick| pick.end());
        also.sort_unstable();
        also.dedup();
        let is_in_time = |first: &NaiveDateTime| !matches!(end, SeriesEnd::Until(until) if until < *first);
        let pattern = pattern.and_then(|pattern| {
            let first = pattern.first()?.checked_add_signed(delay_of(due_after))?;
            (first.date() <= LAST_DAY && is_in_time(&first)).then_some((pattern, first))
        });
        Self { pattern, end, except, also, due_after, counted_end: OnceLock::new() }
    }

    /// When the occurrence that is due at this time begins.
    pub(crate) fn beginning_of(&self, due: NaiveDateTime) -> NaiveDateTime {
        beginning(due, self.due_after)
    }

    /// How many days after the pattern's day the first occurrence is due.
    pub(crate) fn days_until_due(&self) -> i64 {
        self.first().map_or(0, |due| due.date().days_since(self.beginning_of(due).date()))
    }

    /// The rule's first occurrence, or without one the first extra date, whether excepted or not.
    pub(crate) fn first(&self) -> Option<NaiveDateTime> {
        self.pattern.as_ref().map(|&(_, first)| first).or(self.also.first().copied())
    }

    /// No occurrence starts outside these days. Nothing is counted to find them.
    pub(super) fn outer_bounds(&self) -> DateRange {
        let last = if let SeriesEnd::Until(until) = self.end { until.date() } else { LAST_DAY };
        let rule = self.pattern.as_ref().map(|(_, first)| DateRange::new(first.date(), last));
        self.also
            .iter()
            .map(|at| DateRange::one(at.date()))
            .chain(rule)
            .reduce(DateRange::spanning)
            .unwrap_or(DateRange::ALL)
    }

    /// The rule has no occurrence after this.
    pub(crate) fn rule_bound(&self) -> NaiveDateTime {
        let endless = LAST_DAY.and_time(LAST_SECOND);
        match (self.end, &self.pattern) {
            (SeriesEnd::Until(until), _) => until,
            (SeriesEnd::Count(count), Some((pattern, _))) => *self.counted_end.get_or_init(|| {
                let mut left = usize::try_from(count.saturating_sub(1)).unwrap_or(usize::MAX);
                let last = pattern.delayed_days(DateRange::ALL, delay_of(self.due_after)).find_map(
                    |(day, times)| {
                        let found = times.get(left).map(|&time| day.and_time(time_of_day(time)));
                        left = left.saturating_sub(times.len());
                        found
                    },
                );
                last.unwrap_or(endless)
            }),
            _ => endless,
        }
    }

    /// The days on which the rule alone falls, before `except` and `also`.
    pub(crate) fn rule_days(&self, window: DateRange) -> impl Iterator<Item = (NaiveDate, TimesOfDay)> {
        let bound = self.rule_bound();
        let window = window.within(DateRange::new(window.first, bound.date()));
        let pattern = self
            .pattern
            .as_ref()
            .filter(|(_, first)| window.first <= window.last && first.date() <= window.last);
        let delay = delay_of(self.due_after);
        pattern.map(|(pattern, _)| pattern.delayed_days(window, delay)).into_iter().flatten().filter_map(
            move |(day, mut times)| {
                if day == bound.date() {
                    times = times
                        .iter()
                        .copied()
                        .filter(|&time| time <= bound.num_seconds_from_midnight())
                        .collect();
                }
                (!times.is_empty()).then_some((day, times))
            },
        )
    }

    /// The days in the window that have occurrences, each with its times.
    pub(crate) fn days(&self, window: DateRange) -> impl Iterator<Item = (NaiveDate, TimesOfDay)> {
        let mut by_rule = self.rule_days(window).peekable();
        let mut extra = on_days(&self.also, window, |at| at.date());
        std::iter::from_fn(move || {
            loop {
                let day = by_rule
                    .peek()
                    .map(|&(day, _)| day)
                    .into_iter()
                    .chain(extra.first().map(|at| at.date()))
                    .min()?;
                let regular = by_rule.next_if(|&(next, _)| next == day).map(|(_, times)| times);
                let added = on_days(extra, DateRange::one(day), |at| at.date());
                extra = &extra[added.len()..];
                let removed = on_days(&self.except, DateRange::one(day), |pick| pick.date());
                if added.is_empty() && removed.is_empty() {
                    return regular.map(|times| (day, times));
                }
                let mut times = regular.as_deref().unwrap_or_default().to_vec();
                times.extend(added.iter().map(|at| at.num_seconds_from_midnight()));
                times.sort_unstable();
                times.dedup();
                times.retain(|&time| {
                    !removed.iter().any(|pick| pick.matches(day.and_time(time_of_day(time))))
                });
                if !times.is_empty() {
                    return Some((day, times.into()));
                }
            }
        })
    }

    pub(crate) fn instances(&self, window: DateRange) -> impl Iterator<Item = NaiveDateTime> {
        self.days(window).flat_map(|(day, times)| {
            (0..times.len()).map(move |index| day.and_time(time_of_day(times[index])))
        })
    }

    /// The occurrences that the pick names.
    pub(crate) fn selected(&self, pick: InstanceSelector) -> impl Iterator<Item = NaiveDateTime> {
        self.instances(DateRange::one(pick.date())).filter(move |&instance| pick.matches(instance))
    }

    /// The occurrences that `except` takes away.
    pub(crate) fn excepted(&self) -> Vec<NaiveDateTime> {
        let whole = Self { except: Vec::new(), ..self.clone() };
        let mut excepted: Vec<_> = self.except.iter().flat_map(|&pick| whole.selected(pick)).collect();
        excepted.sort_unstable();
        excepted.dedup();
        excepted
    }

    /// The shortest way to name this one occurrence.
    pub(crate) fn selector_for(&self, instance: NaiveDateTime) -> InstanceSelector {
        let has_company = self.instances(DateRange::one(instance.date())).any(|other| other != instance);
        if has_company {
            InstanceSelector::DateTime(instance)
        } else {
            InstanceSelector::Date(instance.date())
        }
    }

    /// The last occurrence that is not after the day.
    pub(crate) fn latest_until(&self, day: NaiveDate) -> Option<NaiveDateTime> {
        let day = day.min(self.rule_bound().date().max(self.also.last().map_or(day, |at| at.date())));
        let mut reaches = std::iter::successors(Some(32), |days| (*days < 4_000_000).then_some(days * 16));
        let (day, times) =
            reaches.find_map(|days| self.days(DateRange::new(day.plus_days(-days), day)).last())?;
        Some(day.and_time(time_of_day(*times.last()?)))
    }

    /// Such as `every Monday from 7 Jul 2025, 4 times`. Without `in_full`, only the pattern and its end.
    pub(crate) fn in_words(&self, in_full: bool) -> String {
        let spell = |at: NaiveDateTime| at.format("%-d %b %Y");
        let Some((pattern, first)) = &self.pattern else {
            return format!("on {}", counted(self.also.len(), "set date"));
        };
        let mut words = pattern.rule().in_words();
        if let Some(length) = self.due_after.filter(|length| !length.is_zero()) {
            words.push_str(&format!(", due {length} later"));
        }
        if in_full {
            words.push_str(&format!(" from {}", spell(*first)));
        }
        match self.end {
            SeriesEnd::Never => {}
            SeriesEnd::Count(count) => {
                words.push_str(&format!(", {count} time{}", if count == 1 { "" } else { "s" }))
            }
            SeriesEnd::Until(until) => words.push_str(&format!(" until {}", spell(until))),
        }
        for (count, what) in [(self.except.len(), "left out"), (self.also.len(), "extra")] {
            if count > 0 && in_full {
                words.push_str(&format!(", {count} {what}"));
            }
        }
        words
    }
}

/// When a todo begins that is due at `due`, so long after its beginning.
pub(super) fn beginning(due: NaiveDateTime, due_after: Option<CalendarDuration>) -> NaiveDateTime {
    due_after.map_or(due, |length| UnixTime::from_utc(due).plus(-length.nominal_seconds()).utc())
}

fn delay_of(due_after: Option<CalendarDuration>) -> TimeDelta {
    due_after.and_then(|length| TimeDelta::try_seconds(length.nominal_seconds())).unwrap_or_default()
}

/// The part of a sorted list that lies in the window.
fn on_days<T>(sorted: &[T], window: DateRange, date: impl Fn(&T) -> NaiveDate) -> &[T] {
    let from = &sorted[sorted.partition_point(|item| date(item) < window.first)..];
    &from[..from.partition_point(|item| date(item) <= window.last)]
}
