//! RRULE, RDATE and EXDATE as a `recurs` record.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

use super::part::Part;
use super::point::{Point, lenient_stamp};
use crate::calendar::rule::{Frequency, Pattern, Rule, RuleEnd, Stamp};
use crate::calendar::{Pick, Series, SeriesEnd};
use crate::diagnostic::{excerpt, one_typo_from};
use crate::interchange::ical::Component;
use crate::syntax::{Record, Value, key};
use crate::time::{DateExt, Days, Instant, LAST_DAY, Zone};

/// The component's distinct rules, after mending the slips that leave no doubt.
pub(super) fn repaired_rules(
    component: &Component<'_>,
    notes: &mut Vec<String>,
) -> Result<Vec<(Rule, RuleEnd)>, String> {
    let mut rules: Vec<(Rule, RuleEnd)> = Vec::new();
    for property in component.all("RRULE").take(16) {
        let text = property.value.to_ascii_uppercase().replace(['\\', ' '], "");
        let parsed = Rule::parse(&text).or_else(|reason| {
            let mended = mend(&text, component);
            let rule = Rule::parse(&mended).map_err(|_| format!("its RRULE is not valid: {reason}"))?;
            notes.push(format!("its RRULE is not valid ({reason}), and is read as `{}`", excerpt(&mended)));
            Ok::<_, String>(rule)
        })?;
        if !rules.contains(&parsed) {
            rules.push(parsed);
        }
    }
    Ok(rules)
}

fn mend(text: &str, component: &Component<'_>) -> String {
    let is_short_period = ["FREQ=DAILY", "FREQ=WEEKLY"].iter().any(|frequency| text.contains(frequency));
    let mut parts: Vec<(&str, String)> = Vec::new();
    for (name, value) in text.split(';').filter_map(|part| part.split_once('=')) {
        let name = one_typo_from(name, &["until", "count", "interval"]).map_or(name, |meant| {
            ["UNTIL", "COUNT", "INTERVAL"]
                .into_iter()
                .find(|known| known.eq_ignore_ascii_case(meant))
                .unwrap_or(name)
        });
        let value = match (name, value.trim_matches(',')) {
            (_, "") => continue,
            ("COUNT" | "INTERVAL", number) if !number.parse().is_ok_and(|number: u64| number > 0) => continue,
            ("UNTIL", until) => {
                lenient_stamp(until).map_or_else(|| until.to_owned(), |stamp| stamp.to_string())
            }
            ("BYDAY", days) if is_short_period => {
                days.replace(|c: char| c.is_ascii_digit() || c == '+' || c == '-', "")
            }
            (name, _) if name.starts_with("X-") => continue,
            (_, value) => value.to_owned(),
        };
        if parts.iter().all(|(known, _)| *known != name) {
            parts.push((name, value));
        }
    }
    let spell = |left_out: &str| {
        parts
            .iter()
            .filter(|(name, _)| *name != left_out)
            .map(|(name, value)| format!("{name}={value}"))
            .collect::<Vec<_>>()
            .join(";")
    };
    // Of COUNT and UNTIL together, the one that ends the series first holds.
    let start =
        component.get("DTSTART").and_then(|start| lenient_stamp(&start.value)).map(|start| start.as_start());
    match (Rule::parse(&spell("UNTIL")), Rule::parse(&spell("COUNT")), start) {
        (Ok((rule, RuleEnd::Count(count))), Ok((_, RuleEnd::Until(until))), Some(start)) => {
            let counted =
                Series::new(Some(Pattern::new(rule, start)), SeriesEnd::Count(count), Vec::new(), Vec::new());
            spell(if counted.rule_bound() <= until.as_bound(None) { "UNTIL" } else { "COUNT" })
        }
        _ => spell(""),
    }
}

impl Stamp {
    fn as_start(self) -> NaiveDateTime {
        match self {
            Self::Day(day) => day.midnight(),
            Self::Wall(at) | Self::Utc(at) => at,
        }
    }
}

/// A series on its own wall clock, before it is spelled as fields.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) series: Series,
    /// `None` for an all-day series.
    pub(super) time: Option<NaiveTime>,
    pub(super) zone: Option<Zone>,
    /// A timed series whose UNTIL is a plain date: it is over by that day, even if its occurrences move.
    pub(super) has_last_day: bool,
}

impl Plan {
    /// The series that one of the part's rules gives, or its dates alone. `is_main` adds DTSTART and RDATE.
    pub(super) fn new(
        part: &Part,
        start: Point,
        rule: Option<&(Rule, RuleEnd)>,
        is_main: bool,
        notes: &mut Vec<String>,
    ) -> Self {
        let (wall, zone) = (start.wall(), start.zone());
        let pattern =
            rule.map(|(rule, _)| Pattern::new(without_needless_times(rule.clone(), start.time()), wall));
        let starts_rule = pattern.as_ref().is_some_and(|pattern| pattern.first() == Some(wall));
        let mut end = match rule.map(|&(_, end)| end) {
            // DTSTART counts as the first occurrence, whether it fits the rule or not.
            Some(RuleEnd::Count(count)) => SeriesEnd::Count(count - u64::from(is_main && !starts_rule)),
            Some(RuleEnd::Until(Stamp::Utc(until))) if start.time().is_none() => {
                SeriesEnd::Until(Pick::Day(day_of_utc(until, part.likely_zone)).end())
            }
            Some(RuleEnd::Until(until)) => SeriesEnd::Until(until.as_bound(zone)),
            _ => SeriesEnd::Never,
        };
        let pattern = pattern.filter(|_| end != SeriesEnd::Count(0));
        if matches!(end, SeriesEnd::Until(until) if until.date() >= LAST_DAY.plus_days(-1)) {
            end = SeriesEnd::Never;
        }
        let has_last_day = start.time().is_some() && matches!(rule, Some((_, RuleEnd::Until(Stamp::Day(_)))));
        let mut plan = Self {
            series: Series::new(pattern, end, Vec::new(), Vec::new()),
            time: start.time(),
            zone,
            has_last_day,
        };
        let mut also: Vec<NaiveDateTime> =
            part.extra.iter().filter(|_| is_main).map(|&(point, _)| plan.wall_of(point)).collect();
        if is_main && plan.series.first() != Some(wall) {
            also.push(wall);
            if rule.is_some() {
                let rest = if plan.series.pattern.is_some() {
                    "it is kept as an extra date"
                } else {
                    "that is its only occurrence"
                };
                notes.push(format!("its start does not fit its RRULE; {rest}"));
            }
        }
        also.retain(|&extra| plan.series.picked(Pick::At(extra)).next().is_none());
        plan.set_dates(Vec::new(), also);
        let except = part
            .excluded
            .iter()
            .filter_map(|&point| plan.excluded(point, part.likely_zone, is_main, notes))
            .collect();
        plan.set_dates(except, plan.series.also.clone());
        plan
    }

    pub(super) fn set_dates(&mut self, except: Vec<Pick>, also: Vec<NaiveDateTime>) {
        self.series = Series::new(
            self.series.pattern.take().map(|(pattern, _)| pattern),
            self.series.end,
            except,
            also,
        );
        self.series.except.dedup();
    }

    /// The wall time at which an occurrence on that date or at that time would be.
    pub(super) fn wall_of(&self, point: Point) -> NaiveDateTime {
        match (point, self.time) {
            (Point::At(..), Some(_)) => point.wall_in(self.zone),
            _ => point.wall().date().and_time(self.time.unwrap_or(NaiveTime::MIN)),
        }
    }

    /// The occurrence that a RECURRENCE-ID or EXDATE means, whatever its type and zone.
    pub(super) fn find(&self, point: Point, likely_zone: Option<Zone>) -> Option<NaiveDateTime> {
        let wall = self.wall_of(point);
        let on = |day| self.series.picked(Pick::Day(day));
        match (point, self.time) {
            (Point::At(at, zone), None) => {
                let day =
                    if zone.is_some_and(Zone::is_utc) { day_of_utc(at, likely_zone) } else { at.date() };
                on(day).next().or_else(|| {
                    on(day.plus_days(1)).next().filter(|_| zone.is_some_and(Zone::is_utc) && at.hour() >= 12)
                })
            }
            (Point::Day(day), _) => on(day).next(),
            // In a gap, two wall times are one instant.
            (Point::At(..), Some(_)) => on(wall.date()).find(|&at| {
                at == wall || self.zone.is_some_and(|zone| zone.instant(at) == zone.instant(wall))
            }),
        }
    }

    fn excluded(
        &self,
        point: Point,
        likely_zone: Option<Zone>,
        is_noted: bool,
        notes: &mut Vec<String>,
    ) -> Option<Pick> {
        let day = self.wall_of(point).date();
        let has_that_day = self.series.picked(Pick::Day(day)).next().is_some();
        match self.find(point, likely_zone) {
            Some(instance) if point.time().is_some() => Some(self.series.pick_for(instance)),
            Some(instance) => Some(Pick::Day(instance.date())),
            // Midnight is how some programs write a plain date.
            None if has_that_day && point.time() == Some(NaiveTime::MIN) && point.wall().date() == day => {
                Some(Pick::Day(day))
            }
            None => {
                notes.extend((has_that_day && is_noted).then(|| format!("an EXDATE on {day} is not at the time of that day's occurrence, which therefore stays")));
                None
            }
        }
    }

    /// The occurrences from `from` up to `until`, moved so that the first is at `to`.
    pub(super) fn section(
        &self,
        from: NaiveDateTime,
        until: Option<NaiveDateTime>,
        to: Point,
    ) -> Option<Self> {
        let old = &self.series;
        let moved = |at: NaiveDateTime| Instant::from_utc(at).plus((to.wall() - from).num_seconds()).utc();
        let is_within = |at: &NaiveDateTime| from <= *at && until.is_none_or(|until| *at < until);
        let by_rule =
            Series::new(old.pattern.clone().map(|(pattern, _)| pattern), old.end, Vec::new(), Vec::new());
        let first =
            by_rule.instances(Days::new(from.date(), LAST_DAY)).find(|&at| at >= from).filter(is_within);
        let pattern = match first.zip(old.pattern.as_ref()) {
            Some((first, (pattern, _))) if !pattern.rule().sets_times() || moved(first) == first => {
                Some(Pattern::new(pattern.rule().moved(first.date(), moved(first).date())?, moved(first)))
            }
            Some(_) => return None,
            None => None,
        };
        let bound = until
            .map(|until| until - TimeDelta::seconds(1))
            .into_iter()
            .chain((old.end != SeriesEnd::Never).then(|| old.rule_bound()))
            .min();
        let except =
            old.excepted().into_iter().filter(is_within).map(|at| {
                if to.time().is_some() { Pick::At(moved(at)) } else { Pick::Day(moved(at).date()) }
            });
        let also = old.also.iter().copied().filter(is_within).map(moved).collect();
        let bound = bound
            .map(moved)
            .into_iter()
            .chain(self.has_last_day.then(|| old.rule_bound().max(to.wall())))
            .min();
        let series =
            Series::new(pattern, bound.map_or(SeriesEnd::Never, SeriesEnd::Until), except.collect(), also);
        Some(Self { series, time: to.time(), zone: to.zone(), has_last_day: self.has_last_day })
    }

    /// The start, if that is all there is to the series.
    pub(super) fn only_date(&self) -> Option<NaiveDateTime> {
        self.series.first().filter(|_| {
            self.series.pattern.is_none() && self.series.also.len() == 1 && self.series.except.is_empty()
        })
    }

    /// `recurs`, `start` and `tz`. `None` if the series has no occurrence.
    pub(super) fn to_record(&self) -> Option<Record> {
        let (series, first) = (&self.series, self.series.first()?);
        let mut recurs = series
            .pattern
            .as_ref()
            .map_or(Record::EMPTY, |(pattern, _)| pattern.rule().to_fields())
            .with(key::FROM, first.date());
        match (series.end, &series.pattern) {
            (SeriesEnd::Count(count), Some(_)) => recurs.set(key::COUNT, count),
            (SeriesEnd::Until(until), Some((pattern, _))) if pattern.rule().sets_times() => {
                recurs.set(key::UNTIL, until)
            }
            (SeriesEnd::Until(until), Some(_)) => {
                recurs.set(key::UNTIL, until.date().plus_days(-i64::from(until.time() < first.time())))
            }
            _ => {}
        }
        let is_needed = |extra: &&NaiveDateTime| **extra != first || series.also.len() == 1;
        let also = series.also.iter().filter(is_needed).map(|&extra| {
            if extra.time() == first.time() { Pick::Day(extra.date()) } else { Pick::At(extra) }
        });
        for (name, picks) in [(key::EXCEPT, series.except.clone()), (key::ALSO, also.collect())] {
            recurs.set_some(name, (!picks.is_empty()).then(|| Value::list(picks)));
        }
        let mut record = Record::EMPTY.with(key::RECURS, recurs);
        record.set_some(key::START, self.time.map(|_| first.time()));
        record.set_some(key::TZ, self.time.map(|_| Value::zone(self.zone)));
        Some(record)
    }
}

/// An all-day series has no times; and a rule that only repeats the start's time reads better without it.
fn without_needless_times(mut rule: Rule, time: Option<NaiveTime>) -> Rule {
    let repeats = |chosen: &[i32], own: u32| chosen.iter().all(|part| part.unsigned_abs() == own);
    let is_needless = time.is_none_or(|time| {
        rule.frequency >= Frequency::Daily
            && repeats(&rule.hours, time.hour())
            && repeats(&rule.minutes, time.minute())
            && repeats(&rule.seconds, time.second())
    });
    if is_needless {
        (rule.hours, rule.minutes, rule.seconds) = Default::default();
        if rule.frequency < Frequency::Daily {
            let per_day = [86_400, 1440, 24][rule.frequency as usize];
            (rule.frequency, rule.interval) = (Frequency::Daily, (rule.interval / per_day).max(1));
        }
    }
    rule
}

/// Outlook gives the days of an all-day series as its author's midnights, in UTC.
fn day_of_utc(utc: NaiveDateTime, likely_zone: Option<Zone>) -> NaiveDate {
    likely_zone
        .map(|zone| zone.wall(Instant::from_utc(utc)))
        .filter(|wall| wall.time() == NaiveTime::MIN)
        .unwrap_or(utc)
        .date()
}
