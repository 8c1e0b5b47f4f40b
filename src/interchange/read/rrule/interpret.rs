//! Decides what an RRULE means where its text alone leaves that open. Enter at [`read_rrules`].

use chrono::{Datelike, NaiveDateTime};

use super::parse::{RruleParts, parse_rrule};
use super::skip::without_skip;
use crate::calendar::rule::{DayFilter, Frequency, Pattern, Rule, RuleEnd};
use crate::calendar::{Series, SeriesEnd};
use crate::interchange::export_conventions::EVERY_MONTH;
use crate::interchange::ical::{Component, Property};
use crate::interchange::read::ReadError;
use crate::interchange::read::context::CalendarContext;
use crate::interchange::read::times::ComponentTimes;
use crate::interchange::read::values::parse_date_time;
use crate::time::{DateExt, DateRange, IcalDateTime, Zone, month_name};

/// Each rule becomes an entry of its own, so their number is limited.
const MAX_RRULES: usize = 16;

/// A valid rule of RFC 5545, with its COUNT or UNTIL.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rrule {
    pub(crate) rule: Rule,
    pub(crate) end: RuleEnd,
}

/// Reads the component's distinct rules. If they must be expanded in UTC, the start in `times` is converted
/// to UTC.
pub(crate) fn read_rrules(
    component: &Component<'_>,
    times: &mut ComponentTimes,
    exdates: &[IcalDateTime],
    context: &mut CalendarContext,
    notes: &mut Vec<String>,
) -> Result<Vec<Rrule>, ReadError> {
    let mut parsed = Vec::new();
    for property in component.all("RRULE") {
        if parsed.len() == MAX_RRULES {
            notes.push(format!("its RRULEs after the first {MAX_RRULES} are left out"));
            break;
        }
        parsed.push(parse_rrule(&property.value, times.series_start().map(IcalDateTime::wall), notes)?);
    }

    let start_property = component.get("DTSTART").or(component.get("DUE"));
    if let Some(first_rule) = parsed.first()
        && start_property.is_some_and(is_written_in_utc)
        && let Some(start) = times.series_start()
        && must_expand_in_utc(first_rule, start, exdates, notes)
    {
        times.set_series_start(start.in_utc());
    }
    let Some(start) = times.series_start() else { return Ok(Vec::new()) };

    let means_every_month = context.is_legacy_export || component.has_value(EVERY_MONTH, "TRUE");
    let mut rrules = Vec::new();
    for RruleParts { mut rule, end, skip } in parsed {
        if rule.leaves_month_open() && !means_every_month {
            restrict_to_month_of(start, &mut rule, notes);
        }
        if let Some(skip) = skip {
            rule = without_skip(rule, skip, start.wall().date()).ok_or(ReadError::UnsupportedSkip)?;
        }
        let rrule = Rrule { rule, end };
        if !rrules.contains(&rrule) {
            rrules.push(rrule);
        }
    }

    // A VTIMEZONE may agree with the zone of its name at the start, and still differ at a later instance.
    if let Some(first_rule) = rrules.first()
        && let Some(tzid) = start_property.and_then(|start| start.parameter("TZID"))
        && start.zone().is_some_and(|zone| context.zones.names_and_defines(tzid, zone))
    {
        context.zones.note_if_definition_differs(tzid, first_year_of(first_rule, start), notes);
    }
    Ok(rrules)
}

/// Other programs take the month of `FREQ=YEARLY;BYMONTHDAY=5` from DTSTART, where Sundial would take every
/// month. See [`Rule::leaves_month_open`].
fn restrict_to_month_of(start: IcalDateTime, rule: &mut Rule, notes: &mut Vec<String>) {
    let month = start.wall().month();
    notes.push(format!(
        "its yearly RRULE names no month, so it is read as {}, that of its start",
        month_name(month)
    ));
    rule.days.months.push(month.cast_signed());
}

fn is_written_in_utc(property: &Property<'_>) -> bool {
    property.parameter("TZID").is_none()
        && parse_date_time(&property.value).and_then(IcalDateTime::zone).is_some_and(Zone::is_utc)
}

/// Chooses the zone of a series whose start was written in UTC, and has since been converted to
/// X-WR-TIMEZONE.
///
/// By RFC 5545 (3.3.10) such a rule is expanded in UTC. Its author, though, saw it at one time of day in
/// X-WR-TIMEZONE. So the series stays in that zone, unless that would change which instances the rule gives,
/// or an EXDATE or UNTIL shows that the series really keeps its time in UTC.
fn must_expand_in_utc(
    rrule: &RruleParts,
    start: IcalDateTime,
    exdates: &[IcalDateTime],
    notes: &mut Vec<String>,
) -> bool {
    let Some(zone) = start.zone().filter(|zone| !zone.is_utc()) else { return false };
    let rule = &rrule.rule;
    let (local_start, utc_start) = (start.wall(), start.in_utc().wall());

    let selects_days = rule.frequency >= Frequency::Monthly || rule.days != DayFilter::default();
    let instances_depend_on_zone = (selects_days && local_start.date() != utc_start.date())
        || (rule.sets_times() && local_start != utc_start);
    let fits_rule = |start| Pattern::new(rule.clone(), start).first() == Some(start);
    if instances_depend_on_zone && !fits_rule(utc_start) && fits_rule(local_start) {
        notes.push(format!(
            "it starts in UTC, but its RRULE fits that start only in {zone}, and is read there"
        ));
        return false;
    }

    // After a clock change, an instance can have the start's time of day in UTC or in the zone, but not in
    // both.
    let keeps_utc_time = |value: IcalDateTime| {
        value.zone().is_some()
            && value.in_utc().wall().time() == utc_start.time()
            && value.wall_in(Some(zone)).time() != local_start.time()
    };
    let is_in_utc = instances_depend_on_zone
        || exdates.iter().copied().any(keeps_utc_time)
        || matches!(rrule.end, RuleEnd::Until(until) if keeps_utc_time(until));
    if is_in_utc {
        notes.push(format!("its RRULE counts in UTC, so it does not follow the clock changes of {zone}"));
    }
    is_in_utc
}

/// The days that the rule gives in its first year, each at the start's time of day.
fn first_year_of(rrule: &Rrule, start: IcalDateTime) -> Vec<NaiveDateTime> {
    let first = start.wall();
    // COUNT is applied here, because a `Series` would count to its very end, which may be centuries away.
    let (end, max_days) = match rrule.end {
        RuleEnd::Until(until) => (SeriesEnd::Until(until.until_in_zone(start.zone())), usize::MAX),
        RuleEnd::Count(count) => (SeriesEnd::Never, usize::try_from(count).unwrap_or(usize::MAX)),
        RuleEnd::Never => (SeriesEnd::Never, usize::MAX),
    };
    let series = Series::new(Some(Pattern::new(rrule.rule.clone(), first)), end, Vec::new(), Vec::new());
    let year = DateRange::new(first.date(), first.date().plus_months(12));
    series.rule_days(year).take(max_days).map(|(day, _)| day.and_time(first.time())).collect()
}
