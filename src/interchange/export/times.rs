//! The date, time and recurrence properties of a component (RFC 5545 §3.8.2 and §3.8.5).
//! Enter at [`TimeWriter::write_one_off`] or [`TimeWriter::write_series`].

use chrono::{Datelike, NaiveDateTime};

use super::vtimezone::ZoneUse;
use crate::calendar::rule::RuleEnd;
use crate::calendar::{
    Entry, EntryKind, EntryRef, InstanceSelector, ModifiedInstance, Series, SeriesEnd, Timing,
};
use crate::interchange::export_conventions::{EVERY_MONTH, TodoTimeMapping, start_of_instance};
use crate::interchange::ical::Writer;
use crate::schedule::OccurrenceTime;
use crate::syntax::key;
use crate::time::{DateExt, IcalDateTime, LAST_DAY, Zone};

/// Writes times, and records in `zones` each zone that a TZID names.
pub(super) struct TimeWriter<'a> {
    pub(super) out: &'a mut Writer,
    pub(super) zones: &'a mut Vec<ZoneUse>,
}

impl TimeWriter<'_> {
    /// Writes DTSTART, and DTEND or DUE, for an entry that does not repeat or a modified instance of an event.
    pub(super) fn write_one_off(&mut self, entry: &Entry) {
        match entry.kind {
            EntryKind::Event => self.write_event(&entry.timing),
            EntryKind::Todo => self.write_todo(entry),
        }
    }

    fn write_event(&mut self, timing: &Timing) {
        let zone = zone_for_arithmetic(timing);
        match OccurrenceTime::of(timing, timing.start(), zone) {
            OccurrenceTime::Undated => {}
            OccurrenceTime::AllDay(days) => self.write_all_day(days.first.midnight(), timing),
            OccurrenceTime::Timed { start, end } => {
                self.write_time("DTSTART", start.wall, timing);
                if start == end {
                    return;
                }
                match zone.unambiguous_wall(end.instant()) {
                    Some(wall) => self.write_time("DTEND", wall, timing),
                    // A local time in a repeated hour means its first pass (§3.3.5), so the second needs UTC.
                    None => self.out.plain("DTEND", IcalDateTime::utc(end.instant().utc())),
                }
            }
        }
    }

    fn write_todo(&mut self, entry: &Entry) {
        let timing = &entry.timing;
        if let Some(begins) = entry.details().unchecked_fields.get(key::BEGINS).and_then(InstanceSelector::of)
        {
            let (wall, own_time) = match begins {
                InstanceSelector::Date(day) => (day.midnight(), None),
                InstanceSelector::DateTime(wall) => (wall, Some(wall.time())),
            };
            // If there is a DUE, DTSTART must have the same value type (§3.8.2.3).
            let time = if timing.date.is_some() { timing.time } else { own_time };
            self.write_time("DTSTART", wall, &Timing { time, ..*timing });
        }
        match OccurrenceTime::of(timing, timing.start(), zone_for_arithmetic(timing)) {
            OccurrenceTime::Undated => {}
            OccurrenceTime::AllDay(days) => self.write_time("DUE", days.first.midnight(), timing),
            OccurrenceTime::Timed { start, .. } => self.write_time("DUE", start.wall, timing),
        }
    }

    /// Writes the times of `entry`, which is a modified instance of the repeating todo `master`.
    pub(super) fn write_modified_todo(&mut self, master: EntryRef<'_>, entry: &Entry) {
        let Some(due) = entry.timing.start() else { return };
        let beginning = start_of_instance(master, entry, due);
        if let Some(beginning) = beginning {
            self.write_time("DTSTART", beginning, &entry.timing);
        }
        // DUE must be later than DTSTART (§3.8.2.3).
        if beginning != Some(due) {
            self.write_time("DUE", due, &entry.timing);
        }
    }

    /// Writes the times of the first occurrence, then RRULE, RDATE and EXDATE.
    pub(super) fn write_series(
        &mut self,
        master: EntryRef<'_>,
        series: &Series,
        modified_instances: &[ModifiedInstance],
    ) {
        let Some(first) = series.first() else { return };
        match TodoTimeMapping::of(master) {
            Some(clock) => {
                self.write_instance("DTSTART", first, master);
                if let Some(due) = clock.due(first) {
                    self.write_time("DUE", due, &clock.timing(master.timing));
                }
            }
            None => self.write_first_event(first, &master.timing),
        }
        self.write_rule(master, series);
        for &rdate in &series.also {
            self.write_instance("RDATE", rdate, master);
        }
        for exdate in series.excepted() {
            self.write_instance("EXDATE", exdate, master);
        }
        for cancelled in modified_instances.iter().filter(|modified| modified.entry.is_cancelled) {
            self.write_instance("EXDATE", cancelled.instance, master);
        }
    }

    fn write_first_event(&mut self, first: NaiveDateTime, timing: &Timing) {
        let OccurrenceTime::Timed { start, end } =
            OccurrenceTime::of(timing, Some(first), zone_for_arithmetic(timing))
        else {
            return self.write_all_day(first, timing);
        };
        self.write_time("DTSTART", first, timing);
        let duration = timing.length();
        if duration.is_zero() {
            return;
        }
        // DTEND is more widely understood than DURATION, but it gives every occurrence the exact length of
        // the first (§3.8.5.3). That is wrong for a length in days, or if the clocks change during the first.
        let clocks_change = start.wall != first || start.offset != end.offset;
        if duration.calendar_days() != 0 || clocks_change {
            self.out.plain("DURATION", duration.iso());
        } else {
            self.write_time("DTEND", end.wall, timing);
        }
    }

    /// DTEND is the day after the last one (§3.6.1).
    fn write_all_day(&mut self, start: NaiveDateTime, timing: &Timing) {
        self.write_time("DTSTART", start, timing);
        let end = start.date().plus_days(timing.length().calendar_days());
        // `plus_days` stops at the last supported day, so the true end may be later.
        if end == LAST_DAY {
            self.out.plain("DURATION", timing.length().iso());
        } else {
            self.write_time("DTEND", end.midnight(), timing);
        }
    }

    fn write_rule(&mut self, master: EntryRef<'_>, series: &Series) {
        let Some((pattern, _)) = &series.pattern else { return };
        let timing = &master.timing;
        let end = match TodoTimeMapping::of(master) {
            Some(clock) => rule_end(clock.end(series.end), &clock.timing(*timing)),
            None => rule_end(series.end, timing),
        };
        self.out.plain("RRULE", pattern.rule().to_rrule(end));
        if pattern.rule().leaves_month_open() {
            self.out.plain(EVERY_MONTH, "TRUE");
        }
        // The VTIMEZONE must cover the last occurrence, which may end in the next year.
        if timing.time.is_some()
            && let Some(zone) = timing.zone
            && !zone.is_utc()
        {
            self.record_zone(zone, series.rule_bound().year().saturating_add(1));
        }
    }

    /// Writes a property that names an instance by its original DTSTART (§3.8.4.4), and returns that value,
    /// in UTC if it has a zone.
    pub(super) fn write_instance(
        &mut self,
        name: &str,
        instance: NaiveDateTime,
        master: EntryRef<'_>,
    ) -> IcalDateTime {
        let (start, timing) = match TodoTimeMapping::of(master) {
            Some(clock) => (clock.start(instance), clock.timing(master.timing)),
            None => (instance, master.timing),
        };
        self.write_time(name, start, &timing);
        without_tzid(start, &timing)
    }

    /// Writes a DATE or one of the three forms of DATE-TIME (§3.3.5), whichever the timing has.
    fn write_time(&mut self, name: &str, wall: NaiveDateTime, timing: &Timing) {
        match (timing.time, timing.zone) {
            (None, _) => self.out.property(name, &[("VALUE", "DATE")], IcalDateTime::Date(wall.date())),
            (Some(_), None) => self.out.plain(name, IcalDateTime::DateTime(wall, None)),
            (Some(_), Some(zone)) if zone.is_utc() => self.out.plain(name, IcalDateTime::utc(wall)),
            (Some(_), Some(zone)) => {
                self.record_zone(zone, wall.year());
                self.out.property(name, &[("TZID", zone.name())], IcalDateTime::DateTime(wall, Some(zone)));
            }
        }
    }

    fn record_zone(&mut self, zone: Zone, year: i32) {
        match self.zones.iter_mut().find(|used| used.zone == zone) {
            Some(used) => {
                used.first_year = used.first_year.min(year);
                used.last_year = used.last_year.max(year);
            }
            None => self.zones.push(ZoneUse { zone, first_year: year, last_year: year }),
        }
    }
}

/// A floating time is computed in UTC, where the clocks never change.
pub(super) fn zone_for_arithmetic(timing: &Timing) -> Zone {
    timing.zone.unwrap_or(Zone::UTC)
}

/// Whether `entry`, which is `master` or a modified instance of it, is a todo whose due time is written as
/// DTSTART. Its alarms must then count from the start.
pub(super) fn is_due_at_dtstart(master: EntryRef<'_>, entry: &Entry) -> bool {
    let Some(clock) = TodoTimeMapping::of(master) else { return false };
    let Some(due) = entry.timing.start() else { return false };
    match entry.series {
        Some(_) => clock.start(due) == due,
        None => start_of_instance(master, entry, due) == Some(due),
    }
}

/// UNTIL has the value type of DTSTART, and is in UTC if that has a zone (§3.3.10).
fn rule_end(end: SeriesEnd, timing: &Timing) -> RuleEnd {
    match end {
        SeriesEnd::Never => RuleEnd::Never,
        SeriesEnd::Count(count) => RuleEnd::Count(count),
        SeriesEnd::Until(until) => RuleEnd::Until(without_tzid(until, timing)),
    }
}

/// A wall time of an entry as a value that needs no TZID: a date, a floating time, or a time in UTC.
fn without_tzid(wall: NaiveDateTime, timing: &Timing) -> IcalDateTime {
    match timing.time {
        None => IcalDateTime::Date(wall.date()),
        Some(_) => IcalDateTime::DateTime(wall, timing.zone).in_utc(),
    }
}
