//! What the RRULEs of a component mean, where their text alone leaves it open. Enter at [`read_rules`].

use chrono::{Datelike, NaiveDateTime};

use super::mend::mend;
use super::skip::{Skip, restated};
use crate::calendar::rule::{DayFilter, Frequency, Pattern, Rule, RuleEnd, RuleError};
use crate::calendar::{Series, SeriesEnd};
use crate::diagnostic::excerpt;
use crate::interchange::ical::{Component, Property};
use crate::interchange::read::times::Times;
use crate::interchange::read::values::parse_date_time;
use crate::interchange::read::zones::Zones;
use crate::interchange::stand_in::EVERY_MONTH;
use crate::time::{DateExt, DateRange, IcalDateTime, Zone, month_name};

/// Each rule becomes a series of its own.
const MOST_RULES: usize = 16;

#[derive(Debug, thiserror::Error)]
pub(in crate::interchange::read) enum UnreadRule {
    #[error("its RRULE is not valid: {0}")]
    Invalid(RuleError),
    #[error("it repeats by the {0} calendar (RSCALE), and Sundial has only the Gregorian")]
    OtherCalendar(String),
    #[error("its RRULE moves the days that a month lacks (SKIP) in a way that Sundial cannot say")]
    UnsayableSkip,
}

/// An RRULE as it was written, before its start is taken into account.
struct Written {
    rule: Rule,
    end: RuleEnd,
    skip: Option<Skip>,
}

/// The component's distinct rules. If they count in UTC, that is where `times` is put.
pub(in crate::interchange::read) fn read_rules(
    component: &Component<'_>,
    times: &mut Times,
    excluded: &[IcalDateTime],
    zones: &mut Zones,
    notes: &mut Vec<String>,
) -> Result<Vec<(Rule, RuleEnd)>, UnreadRule> {
    let mut written = Vec::new();
    for property in component.all("RRULE") {
        if written.len() == MOST_RULES {
            notes.push(format!("its RRULEs after the first {MOST_RULES} are left out"));
            break;
        }
        written.push(parse(&property.value, times.rule_start().map(IcalDateTime::wall), notes)?);
    }
    let first_date = component.get("DTSTART").or(component.get("DUE"));
    if let (Some(main), Some(first_date)) = (written.first(), first_date) {
        choose_clock(main, first_date, times, excluded, notes);
    }
    let Some(start) = times.rule_start() else { return Ok(Vec::new()) };
    let means_every_month = zones.is_own_export || component.says(EVERY_MONTH, "TRUE");
    let mut rules = Vec::new();
    for Written { mut rule, end, skip } in written {
        if rule.leaves_month_open() && !means_every_month {
            let month = start.wall().month();
            notes.push(format!(
                "its yearly RRULE names no month, so it is read as {}, that of its start",
                month_name(month)
            ));
            rule.days.months.push(month.cast_signed());
        }
        if let Some(skip) = skip {
            rule = restated(rule, skip, start.wall().date()).ok_or(UnreadRule::UnsayableSkip)?;
        }
        let rule = (rule, end);
        if !rules.contains(&rule) {
            rules.push(rule);
        }
    }
    if let Some(main) = rules.first()
        && let Some(id) = first_date.and_then(|date| date.parameter("TZID"))
        && start.zone().is_some_and(|zone| zones.named_and_defined(id) == Some(zone))
    {
        zones.note_contradiction(id, first_year_of(main, start), notes);
    }
    Ok(rules)
}

fn parse(text: &str, start: Option<NaiveDateTime>, notes: &mut Vec<String>) -> Result<Written, UnreadRule> {
    let text = text.to_ascii_uppercase().replace(['\\', ' '], "");
    let (mut parts, mut skip) = (Vec::new(), None);
    for part in text.split(';') {
        match part.split_once('=') {
            Some(("RSCALE", "GREGORIAN" | "GREGORY")) => {}
            Some(("RSCALE", other)) => return Err(UnreadRule::OtherCalendar(excerpt(other).to_string())),
            Some(("SKIP", "BACKWARD")) => skip = Some(Skip::Backward),
            Some(("SKIP", "FORWARD")) => skip = Some(Skip::Forward),
            _ => parts.push(part),
        }
    }
    let text = parts.join(";");
    let (rule, end) = match Rule::parse(&text) {
        Ok(parsed) => parsed,
        Err(reason) => {
            let mended = mend(&text, start);
            let Ok(parsed) = Rule::parse(&mended) else { return Err(UnreadRule::Invalid(reason)) };
            notes.push(format!("its RRULE is not valid ({reason}), and is read as `{}`", excerpt(&mended)));
            parsed
        }
    };
    Ok(Written { rule, end, skip })
}

/// A series that starts in UTC counts in UTC (RFC 5545 3.3.10), but with X-WR-TIMEZONE its author saw it at one
/// time of day in that zone. So it follows the zone, unless that would change its days or the file shows otherwise.
fn choose_clock(
    written: &Written,
    first_date: &Property<'_>,
    times: &mut Times,
    excluded: &[IcalDateTime],
    notes: &mut Vec<String>,
) {
    let is_in_utc = first_date.parameter("TZID").is_none()
        && matches!(parse_date_time(&first_date.value), Some(IcalDateTime::DateTime(_, Some(_))));
    let Some(start @ IcalDateTime::DateTime(local, Some(zone))) = times.rule_start().filter(|_| is_in_utc)
    else {
        return;
    };
    if zone.is_utc() {
        return;
    }
    let (rule, utc) = (&written.rule, start.wall_in(Some(Zone::UTC)));
    let fits = |start: NaiveDateTime| Pattern::new(rule.clone(), start).first() == Some(start);
    let names_days = rule.frequency >= Frequency::Monthly || rule.days != DayFilter::default();
    let depends_on_clock = (names_days && local.date() != utc.date()) || (rule.sets_times() && local != utc);
    if depends_on_clock && !fits(utc) && fits(local) {
        notes.push(format!(
            "it starts in UTC, but its RRULE fits that start only in {zone}, and is read there"
        ));
        return;
    }
    // After the clocks change, an occurrence that is named at the start's UTC time is not at its local time.
    let until = match written.end {
        RuleEnd::Until(IcalDateTime::DateTime(until, Some(_))) => Some(IcalDateTime::utc(until)),
        _ => None,
    };
    let keeps_utc_time = |point: &IcalDateTime| {
        point.zone().is_some()
            && point.wall_in(Some(Zone::UTC)).time() == utc.time()
            && point.wall_in(Some(zone)).time() != local.time()
    };
    if depends_on_clock || excluded.iter().chain(&until).any(keeps_utc_time) {
        notes.push(format!("its RRULE counts in UTC, so it does not follow the clock changes of {zone}"));
        let rule_start = if times.begins.is_some() { &mut times.begins } else { &mut times.start };
        *rule_start = Some(IcalDateTime::utc(utc));
    }
}

/// The days of the series in its first year, each at the time of its start.
fn first_year_of((rule, end): &(Rule, RuleEnd), start: IcalDateTime) -> Vec<NaiveDateTime> {
    let year = DateRange::new(start.wall().date(), start.wall().date().plus_months(12));
    let (until, count) = match *end {
        RuleEnd::Until(until) => (SeriesEnd::Until(until.as_bound(start.zone())), usize::MAX),
        RuleEnd::Count(count) => (SeriesEnd::Never, usize::try_from(count).unwrap_or(usize::MAX)),
        RuleEnd::Never => (SeriesEnd::Never, usize::MAX),
    };
    let series = Series::new(Some(Pattern::new(rule.clone(), start.wall())), until, Vec::new(), Vec::new());
    series.rule_days(year).take(count).map(|(day, _)| day.and_time(start.wall().time())).collect()
}
