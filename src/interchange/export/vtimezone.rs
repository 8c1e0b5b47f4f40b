//! A VTIMEZONE from the zone database: changes that recur yearly as rules, the others one by one.

use chrono::{Datelike, NaiveDate, NaiveDateTime};

use crate::calendar::rule::{Frequency, NthDay, Rule, RuleEnd};
use crate::interchange::ical::Writer;
use crate::time::{DateExt, FIRST_DAY, IcalDateTime, Transition, UnixTime, Zone};

/// The database lists some changes one by one up to the 2080s. What still recurs well after that always will.
const LAST_LISTED_YEAR: i32 = 2090;
/// Enough years for a rule to have fallen on each of its seven possible dates.
const PROVING_YEARS: i32 = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ZoneUse {
    pub(super) zone: Zone,
    pub(super) first_year: i32,
    pub(super) last_year: i32,
}

/// One change, and those of the following years that fall on the same weekday within one week's dates.
struct Run {
    first: Transition,
    last: Transition,
    /// The least and the greatest [`day_number`] among them.
    window: (i32, i32),
}

/// The wall time at which a change happens, on the clock before it.
fn onset(change: &Transition) -> NaiveDateTime {
    change.at.plus(change.offset_before.into()).utc()
}

/// A BYYEARDAY that is the same date in every year: from March on, it counts from the end.
fn day_number(date: NaiveDate) -> i32 {
    date.ordinal().cast_signed() - if date.month() > 2 { 366 + i32::from(date.leap_year()) } else { 0 }
}

impl Run {
    fn new(change: Transition) -> Self {
        let day = day_number(onset(&change).date());
        Self { first: change.clone(), last: change, window: (day, day) }
    }

    fn take(&mut self, change: &Transition) -> bool {
        let (before, now) = (onset(&self.last), onset(change));
        let window = (self.window.0.min(day_number(now.date())), self.window.1.max(day_number(now.date())));
        let fits = *change == Transition { at: change.at, ..self.last.clone() }
            && (now.year(), now.weekday(), now.time())
                == (before.year() + 1, before.weekday(), before.time())
            && window.1 - window.0 < 7;
        if fits {
            (self.last, self.window) = (change.clone(), window);
        }
        fits
    }

    /// Any seven days that hold the window give the same dates. The usual spellings are tried first.
    fn rule(&self) -> Rule {
        let date = onset(&self.first).date();
        let (month_start, month_end) = (day_number(date.first_of_month()), day_number(date.last_of_month()));
        let holds = |start: i32| start <= self.window.0 && self.window.1 < start + 7;
        let nth = (1..=4).find(|nth| holds(month_start + 7 * (nth - 1)));
        let nth = (date.month() != 2 && holds(month_end - 6)).then_some(-1).or(nth);
        let mut rule = Rule::new(Frequency::Yearly);
        rule.days.weekdays = vec![NthDay { nth, day: date.weekday() }];
        let week = self.window.0..self.window.0 + 7;
        if nth.is_some() || (month_start <= week.start && week.end <= month_end + 1) {
            rule.days.months = vec![date.month().cast_signed()];
            rule.days.month_days = week.filter(|_| nth.is_none()).map(|day| day - month_start + 1).collect();
        } else {
            rule.days.year_days = week.filter(|&day| day != 0).collect();
        }
        rule
    }
}

impl ZoneUse {
    pub(super) fn vtimezone(self) -> String {
        let eve = NaiveDate::from_yo_opt(self.first_year, 1).unwrap_or(FIRST_DAY).plus_days(-1);
        let horizon = (self.first_year.max(LAST_LISTED_YEAR) + PROVING_YEARS).min(9999);
        let mut runs: Vec<Run> = Vec::new();
        for change in self
            .zone
            .transitions_from(UnixTime::from_utc(eve.midnight()))
            .take_while(|change| onset(change).year() <= horizon)
        {
            if !runs.iter_mut().rev().take(8).any(|run| run.take(&change)) {
                runs.push(Run::new(change));
            }
        }
        let mut out = Writer::default();
        out.plain("BEGIN", "VTIMEZONE");
        out.plain("TZID", self.zone);
        for run in runs.iter().filter(|run| onset(&run.first).year() <= self.last_year) {
            let name = if run.first.is_daylight { "DAYLIGHT" } else { "STANDARD" };
            out.plain("BEGIN", name);
            out.plain("DTSTART", IcalDateTime::DateTime(onset(&run.first), None));
            if run.first != run.last {
                let is_endless = onset(&run.last).year() == horizon;
                out.plain(
                    "RRULE",
                    run.rule().spell(if is_endless {
                        RuleEnd::Never
                    } else {
                        RuleEnd::Until(IcalDateTime::utc(run.last.at.utc()))
                    }),
                );
            }
            out.plain("TZOFFSETFROM", offset(run.first.offset_before));
            out.plain("TZOFFSETTO", offset(run.first.offset));
            out.text("TZNAME", &run.first.abbreviation);
            out.plain("END", name);
        }
        out.plain("END", "VTIMEZONE");
        out.finish()
    }
}

fn offset(east: i32) -> String {
    let (sign, total) = (if east < 0 { '-' } else { '+' }, east.abs());
    let seconds = if total % 60 == 0 { String::new() } else { format!("{:02}", total % 60) };
    format!("{sign}{:02}{:02}{seconds}", total / 3600, total / 60 % 60)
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
            let expected: Vec<_> = database.map(|change| (change.at, offset(change.offset))).collect();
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
