//! A VTIMEZONE (RFC 5545 §3.6.5) from the zone database. Enter at [`ZoneUse::vtimezone`].
//!
//! The database gives a list of transitions. Those that recur yearly are grouped into one observance with
//! an RRULE, and each of the others becomes an observance of its own.

use std::ops::RangeInclusive;

use chrono::{Datelike, NaiveDate, NaiveDateTime};

use crate::calendar::rule::{Frequency, NthDay, Rule, RuleEnd};
use crate::interchange::ical::Writer;
use crate::time::{DateExt, FIRST_DAY, IcalDateTime, LAST_DAY, Transition, UnixTime, Zone};

/// The database lists some transitions one by one up to the 2080s. What still recurs well after that
/// follows a rule without end.
const LAST_LISTED_YEAR: i32 = 2090;
/// Enough years for a yearly rule to have fallen on each of its seven possible dates.
const YEARS_TO_CONFIRM_RULE: i32 = 40;
/// A transition can only continue a series that had one last year, and so is among the most recent.
const RECENT_SERIES: usize = 8;

/// A zone, and the years in which an export has times in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ZoneUse {
    pub(super) zone: Zone,
    pub(super) first_year: i32,
    pub(super) last_year: i32,
}

impl ZoneUse {
    pub(super) fn vtimezone(self) -> String {
        let horizon_year =
            (self.first_year.max(LAST_LISTED_YEAR) + YEARS_TO_CONFIRM_RULE).min(LAST_DAY.year());
        let mut out = Writer::default();
        out.plain("BEGIN", "VTIMEZONE");
        out.plain("TZID", self.zone);
        for series in self.transition_series(horizon_year) {
            if onset(&series.first).year() <= self.last_year {
                series.write_observance(&mut out, horizon_year);
            }
        }
        out.plain("END", "VTIMEZONE");
        out.finish()
    }

    /// Groups the transitions from the one that is in force as the first year begins, up to `horizon_year`.
    fn transition_series(self, horizon_year: i32) -> Vec<TransitionSeries> {
        // A day earlier in UTC is before the year begins in any zone.
        let day_before = NaiveDate::from_yo_opt(self.first_year, 1).unwrap_or(FIRST_DAY).plus_days(-1);
        let mut all_series: Vec<TransitionSeries> = Vec::new();
        for transition in self.zone.transitions_from(UnixTime::from_utc(day_before.midnight())) {
            if onset(&transition).year() > horizon_year {
                break;
            }
            let mut recent = all_series.iter_mut().rev().take(RECENT_SERIES);
            match recent.find(|series| series.is_continued_by(&transition)) {
                Some(series) => series.push(transition),
                None => all_series.push(TransitionSeries::new(transition)),
            }
        }
        all_series
    }
}

/// Transitions in consecutive years that one RRULE can describe. They have the same offsets, weekday and
/// time, and their dates lie within seven days. An example is 02:00 on the last Sunday of each March.
struct TransitionSeries {
    first: Transition,
    last: Transition,
    /// From the least to the greatest [`year_day`] among them.
    year_days: RangeInclusive<i32>,
}

impl TransitionSeries {
    fn new(transition: Transition) -> Self {
        let day = year_day(onset(&transition).date());
        Self { first: transition.clone(), last: transition, year_days: day..=day }
    }

    fn year_days_with(&self, transition: &Transition) -> RangeInclusive<i32> {
        let day = year_day(onset(transition).date());
        day.min(*self.year_days.start())..=day.max(*self.year_days.end())
    }

    fn is_continued_by(&self, transition: &Transition) -> bool {
        let previous = onset(&self.last);
        let next = onset(transition);
        let year_days = self.year_days_with(transition);
        let differs_only_in_time = *transition == Transition { at: transition.at, ..self.last.clone() };
        differs_only_in_time
            && next.year() == previous.year() + 1
            && next.weekday() == previous.weekday()
            && next.time() == previous.time()
            && year_days.end() - year_days.start() < 7
    }

    fn push(&mut self, transition: Transition) {
        self.year_days = self.year_days_with(&transition);
        self.last = transition;
    }

    /// Any seven consecutive days that include `year_days` give the same dates. The spellings are tried
    /// from the most widely understood: `BYDAY=-1SU`, then BYMONTHDAY, and BYYEARDAY if the days span two months.
    fn rule(&self) -> Rule {
        let date = onset(&self.first).date();
        let month = year_day(date.first_of_month())..=year_day(date.last_of_month());
        let week = *self.year_days.start()..=self.year_days.start() + 6;
        let nth = self.week_of_month(date);
        let mut rule = Rule::new(Frequency::Yearly);
        rule.days.weekdays = vec![NthDay { nth, day: date.weekday() }];
        if nth.is_some() {
            rule.days.months = vec![date.month().cast_signed()];
        } else if month.contains(week.start()) && month.contains(week.end()) {
            rule.days.months = vec![date.month().cast_signed()];
            rule.days.month_days = week.map(|day| day - month.start() + 1).collect();
        } else {
            rule.days.year_days = week.filter(|&day| day != 0).collect();
        }
        rule
    }

    /// Returns 1 to 4 if all transitions are in that week of the month of `date`, or -1 for its last week.
    fn week_of_month(&self, date: NaiveDate) -> Option<i32> {
        let is_in_week_from =
            |start: i32| start <= *self.year_days.start() && *self.year_days.end() < start + 7;
        // February's last week has other dates in a leap year.
        if date.month() != 2 && is_in_week_from(year_day(date.last_of_month()) - 6) {
            return Some(-1);
        }
        (1..=4).find(|nth| is_in_week_from(year_day(date.first_of_month()) + 7 * (nth - 1)))
    }

    /// A series that is still going in `horizon_year` is written without an end.
    fn write_observance(&self, out: &mut Writer, horizon_year: i32) {
        let name = if self.first.is_daylight { "DAYLIGHT" } else { "STANDARD" };
        out.plain("BEGIN", name);
        out.plain("DTSTART", IcalDateTime::DateTime(onset(&self.first), None));
        if self.first != self.last {
            let end = if onset(&self.last).year() == horizon_year {
                RuleEnd::Never
            } else {
                RuleEnd::Until(IcalDateTime::utc(self.last.at.utc()))
            };
            out.plain("RRULE", self.rule().to_rrule(end));
        }
        out.plain("TZOFFSETFROM", utc_offset(self.first.offset_before));
        out.plain("TZOFFSETTO", utc_offset(self.first.offset));
        out.text("TZNAME", &self.first.abbreviation);
        out.plain("END", name);
    }
}

/// The wall time of a transition, by the offset that was in force before it.
fn onset(transition: &Transition) -> NaiveDateTime {
    transition.at.plus(transition.offset_before.into()).utc()
}

/// A BYYEARDAY value that means this date in leap years and in others. From March on, it counts backwards
/// from the end of the year, so that 31 December is -1.
fn year_day(date: NaiveDate) -> i32 {
    let from_start = date.ordinal().cast_signed();
    let days_in_year = 365 + i32::from(date.leap_year());
    if date.month() <= 2 { from_start } else { from_start - days_in_year - 1 }
}

/// A UTC-OFFSET value (RFC 5545 §3.3.14), such as `+0100`.
fn utc_offset(seconds_east: i32) -> String {
    let sign = if seconds_east < 0 { '-' } else { '+' };
    let total = seconds_east.abs();
    let (hours, minutes, seconds) = (total / 3600, total / 60 % 60, total % 60);
    if seconds == 0 {
        format!("{sign}{hours:02}{minutes:02}")
    } else {
        format!("{sign}{hours:02}{minutes:02}{seconds:02}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The changes that a VTIMEZONE gives up to the year, expanded by rrule alone.
    fn changes_in(text: &str, last_year: i32) -> Vec<(UnixTime, String)> {
        let mut changes = Vec::new();
        for observance in text.replace("\r\n ", "").split("BEGIN:").skip(2) {
            let value = |name: &str| observance.lines().find_map(|line| line.strip_prefix(name));
            let (start, from, to) =
                (value("DTSTART:").unwrap(), value("TZOFFSETFROM:").unwrap(), value("TZOFFSETTO:").unwrap());
            let part = |at: usize| from.get(at..at + 2).map_or(0, |digits| digits.parse::<i64>().unwrap());
            let east = (part(1) * 3600 + part(3) * 60 + part(5)) * if from.starts_with('-') { -1 } else { 1 };
            let parts = value("RRULE:").unwrap_or("FREQ=DAILY;COUNT=1").split(';');
            let (until, rule): (Vec<&str>, Vec<&str>) = parts.partition(|part| part.starts_with("UNTIL="));
            let until = until
                .first()
                .map(|until| NaiveDateTime::parse_from_str(until, "UNTIL=%Y%m%dT%H%M%SZ").unwrap());
            let set: rrule::RRuleSet = format!("DTSTART:{start}Z\nRRULE:{}", rule.join(";")).parse().unwrap();
            let instants = set.into_iter().map(|wall| UnixTime::from_unix(wall.timestamp() - east));
            let wanted = instants
                .take_while(|at| at.utc().year() <= last_year && until.is_none_or(|until| at.utc() <= until));
            changes.extend(wanted.map(|at| (at, to.to_owned())));
        }
        changes.sort();
        changes
    }

    #[test]
    fn every_zone_has_the_changes_of_the_database_from_its_first_year_and_without_end() {
        for (zone, first_year) in Zone::all().flat_map(|zone| [(zone, 1900), (zone, 2026)]) {
            let text = ZoneUse { zone, first_year, last_year: 9999 }.vtimezone();
            let eve = UnixTime::from_utc(NaiveDate::from_ymd_opt(first_year - 1, 12, 31).unwrap().midnight());
            let database = zone.transitions_from(eve).take_while(|change| change.at.utc().year() <= 2200);
            let expected: Vec<_> = database.map(|change| (change.at, utc_offset(change.offset))).collect();
            assert!(expected[0].0 <= eve, "{zone}");
            assert_eq!(changes_in(&text, 2200), expected, "{zone} from {first_year}:\n{text}");
        }
    }

    #[test]
    fn a_common_zone_is_two_plain_rules() {
        let text = ZoneUse { zone: Zone::named("Europe/Zurich").unwrap(), first_year: 2026, last_year: 2026 }
            .vtimezone();
        let rules: Vec<&str> = text.lines().filter(|line| line.starts_with("RRULE")).collect();
        assert_eq!(
            rules,
            ["RRULE:FREQ=YEARLY;BYMONTH=10;BYDAY=-1SU", "RRULE:FREQ=YEARLY;BYMONTH=3;BYDAY=-1SU"]
        );
    }
}
