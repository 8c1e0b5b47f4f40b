//! VEVENT and VTODO.

use chrono::{Datelike, NaiveDateTime};
use uuid::Uuid;

use super::envelope::own_envelope;
use super::vtimezone::ZoneUse;
use super::{alarm, unknown};
use crate::calendar::rule::RuleEnd;
use crate::calendar::{
    Entry, EntryKind, EntryRef, InstanceSelector, ModifiedInstance, Series, SeriesEnd, Timing, Uid,
};
use crate::interchange::ical::{Writer, escape, uri};
use crate::interchange::object::{CalendarObject, ObjectComponent, Revision, Role};
use crate::interchange::stand_in::{EVERY_MONTH, TodoClock, beginning_of_occurrence};
use crate::schedule::{Occurrence, OccurrenceTime};
use crate::syntax::key;
use crate::time::{DateExt, IcalDateTime, LAST_DAY, UnixTime, Zone};

/// Whether an entry is exported with its changed and cancelled occurrences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overrides {
    Included,
    LeftOut,
}

pub(super) struct EntryWriter {
    out: Writer,
    /// The zones that the objects so far need defined.
    pub(super) zones: Vec<ZoneUse>,
    viewer: Zone,
}

impl EntryWriter {
    pub(super) fn new(viewer: Zone) -> Self {
        Self { out: Writer::default(), zones: Vec::new(), viewer }
    }

    pub(super) fn object(
        &mut self,
        item: EntryRef<'_>,
        overrides: Overrides,
        stamp: UnixTime,
    ) -> CalendarObject {
        let uid = item.uid();
        let mut object = CalendarObject::new(item.kind, Some(Uid::new(&uid.to_string())));
        let Some(series) = item.series.as_deref() else {
            let entry = Occurrence::new(item, None, self.viewer).entry;
            object.insert(self.component(item, entry, [uid; 2], stamp, |writer| {
                writer.one_off_times(entry);
                Role::Master
            }));
            return object;
        };
        let exceptions = if overrides == Overrides::Included { item.modified_instances() } else { &[] };
        object.insert(self.component(item, item.entry(), [uid; 2], stamp, |writer| {
            writer.series_times(item, series, exceptions);
            Role::Master
        }));
        for exception in exceptions.iter().filter(|exception| !exception.entry.is_cancelled) {
            let own_id = item.override_id(uid, exception.instance);
            object.insert(self.component(item, &exception.entry, [uid, own_id], stamp, |writer| {
                let id = writer.instance("RECURRENCE-ID", exception.instance, item);
                writer.out.plain("X-SUNDIAL-ID", own_id);
                match item.kind {
                    EntryKind::Event => writer.one_off_times(&exception.entry),
                    EntryKind::Todo => writer.changed_todo_times(item, &exception.entry),
                }
                Role::Override(id)
            }));
        }
        object
    }

    /// A changed occurrence shares its series' UID, but has an id of its own, from which its alarms derive theirs.
    fn component(
        &mut self,
        item: EntryRef<'_>,
        entry: &Entry,
        [uid, own_id]: [Uuid; 2],
        stamp: UnixTime,
        write_times: impl FnOnce(&mut Self) -> Role,
    ) -> ObjectComponent {
        let (name, details) =
            (if entry.kind == EntryKind::Todo { "VTODO" } else { "VEVENT" }, entry.details());
        self.out.plain("BEGIN", name);
        self.out.plain("UID", uid);
        self.out.plain("DTSTAMP", IcalDateTime::utc(stamp.utc()));
        let role = write_times(self);
        let out = &mut self.out;
        out.text("SUMMARY", &entry.title);
        details.location.iter().for_each(|place| out.text("LOCATION", place));
        details.description.iter().for_each(|text| out.text("DESCRIPTION", text));
        details.url.iter().for_each(|url| out.plain("URL", uri(url)));
        details.color.iter().for_each(|color| out.text(unknown::color_property(color), color));
        details.priority.iter().for_each(|priority| out.plain("PRIORITY", priority.number()));
        if !details.tags.is_empty() {
            out.plain("CATEGORIES", details.tags.iter().map(|tag| escape(tag)).collect::<Vec<_>>().join(","));
        }
        unknown::write_fields(out, entry, item.series.is_some());
        // Where DTSTART holds the due time, the alarms count from it as an event's do.
        let like_event = is_due_at_dtstart(item, entry).then(|| {
            let mut event = entry.clone();
            event.kind = EntryKind::Event;
            event
        });
        let entry = like_event.as_ref().unwrap_or(entry);
        alarm::write_all(out, entry, own_id, item.calendar.header.email.as_deref(), self.viewer);
        out.plain("END", name);
        ObjectComponent {
            lines: out.take_lines(),
            envelope: own_envelope(),
            role,
            revision: Revision { sequence: entry.sequence(), dtstamp: Some(stamp), last_modified: None },
            came_alone: false,
            provenance: None,
        }
    }

    /// A property that holds a date or a wall time, as the timing requires.
    fn time(&mut self, name: &str, wall: NaiveDateTime, timing: &Timing) {
        match (timing.time, timing.zone) {
            (None, _) => self.out.property(name, &[("VALUE", "DATE")], IcalDateTime::Date(wall.date())),
            (_, None) => self.out.plain(name, IcalDateTime::DateTime(wall, None)),
            (_, Some(zone)) if zone.is_utc() => self.out.plain(name, IcalDateTime::utc(wall)),
            (_, Some(zone)) => {
                self.use_zone(zone, wall.year());
                self.out.property(name, &[("TZID", zone.name())], IcalDateTime::DateTime(wall, None));
            }
        }
    }

    /// A property that names an occurrence, which iCalendar does by its start. Returns that start.
    fn instance(&mut self, name: &str, instance: NaiveDateTime, item: EntryRef<'_>) -> IcalDateTime {
        let (start, timing) = match TodoClock::of(item) {
            Some(clock) => (clock.start(instance), clock.timing(item.timing)),
            None => (instance, item.timing),
        };
        self.time(name, start, &timing);
        match (timing.time, timing.zone) {
            (None, _) => IcalDateTime::Date(start.date()),
            (_, None) => IcalDateTime::DateTime(start, None),
            (_, Some(zone)) => IcalDateTime::utc(zone.instant(start).utc()),
        }
    }

    fn changed_todo_times(&mut self, item: EntryRef<'_>, entry: &Entry) {
        let (timing, Some(due)) = (&entry.timing, entry.timing.start()) else { return };
        let beginning = beginning_of_occurrence(item, entry, due);
        if let Some(beginning) = beginning {
            self.time("DTSTART", beginning, timing);
        }
        if beginning != Some(due) {
            self.time("DUE", due, timing);
        }
    }

    fn use_zone(&mut self, zone: Zone, year: i32) {
        match self.zones.iter_mut().find(|used| used.zone == zone) {
            Some(used) => {
                (used.first_year, used.last_year) = (used.first_year.min(year), used.last_year.max(year))
            }
            None => self.zones.push(ZoneUse { zone, first_year: year, last_year: year }),
        }
    }

    fn one_off_times(&mut self, entry: &Entry) {
        let timing = &entry.timing;
        let own_zone = timing.zone.unwrap_or(Zone::UTC);
        let is_todo = entry.kind == EntryKind::Todo;
        if let Some(begins) =
            entry.details().unknown.get(key::BEGINS).and_then(InstanceSelector::of).filter(|_| is_todo)
        {
            // DTSTART must be of the type that DUE has.
            let (wall, time) = match begins {
                InstanceSelector::Date(day) => (day.midnight(), None),
                InstanceSelector::DateTime(at) => (at, Some(at.time())),
            };
            self.time(
                "DTSTART",
                wall,
                &Timing { time: if timing.date.is_some() { timing.time } else { time }, ..*timing },
            );
        }
        match OccurrenceTime::of(timing, timing.start(), own_zone) {
            OccurrenceTime::Undated => {}
            OccurrenceTime::AllDay(days) if is_todo => self.time("DUE", days.first.midnight(), timing),
            OccurrenceTime::AllDay(days) => self.all_day(days.first.midnight(), timing),
            OccurrenceTime::Timed { start, .. } if is_todo => self.time("DUE", start.wall, timing),
            OccurrenceTime::Timed { start, end } => {
                self.time("DTSTART", start.wall, timing);
                match own_zone.unambiguous_wall(end.instant()) {
                    _ if start == end => {}
                    Some(wall) => self.time("DTEND", wall, timing),
                    None => self.out.plain("DTEND", IcalDateTime::utc(end.instant().utc())),
                }
            }
        }
    }

    fn all_day(&mut self, start: NaiveDateTime, timing: &Timing) {
        let days = timing.length().calendar_days();
        self.time("DTSTART", start, timing);
        match start.date().plus_days(days) {
            LAST_DAY => self.out.plain("DURATION", timing.length().iso()),
            end => self.time("DTEND", end.midnight(), timing),
        }
    }

    fn series_times(&mut self, item: EntryRef<'_>, series: &Series, exceptions: &[ModifiedInstance]) {
        let (timing, Some(first)) = (&item.timing, series.first()) else { return };
        let length = timing.length();
        let clock = TodoClock::of(item);
        match OccurrenceTime::of(timing, Some(first), timing.zone.unwrap_or(Zone::UTC)) {
            _ if let Some(clock) = clock => {
                self.instance("DTSTART", first, item);
                if let Some(due) = clock.due(first) {
                    self.time("DUE", due, &clock.timing(*timing));
                }
            }
            OccurrenceTime::Timed { start, end } => {
                self.time("DTSTART", first, timing);
                // DTEND gives all occurrences the exact length of the first, and is the more widely understood.
                let is_typical =
                    length.calendar_days() == 0 && start.wall == first && start.offset == end.offset;
                match is_typical {
                    _ if length.is_zero() => {}
                    true => self.time("DTEND", end.wall, timing),
                    false => self.out.plain("DURATION", length.iso()),
                }
            }
            _ => self.all_day(first, timing),
        }
        if let Some((pattern, _)) = &series.pattern {
            let end = match clock {
                Some(clock) => rule_end(clock.end(series.end), &clock.timing(*timing)),
                None => rule_end(series.end, timing),
            };
            self.out.plain("RRULE", pattern.rule().spell(end));
            if pattern.rule().leaves_month_open() {
                self.out.plain(EVERY_MONTH, "TRUE");
            }
            if let Some(zone) = timing.zone.filter(|zone| timing.time.is_some() && !zone.is_utc()) {
                self.use_zone(zone, series.rule_bound().year().saturating_add(1));
            }
        }
        for &extra in &series.also {
            self.instance("RDATE", extra, item);
        }
        let cancelled = exceptions.iter().filter(|exception| exception.entry.is_cancelled);
        for instance in series.excepted().into_iter().chain(cancelled.map(|exception| exception.instance)) {
            self.instance("EXDATE", instance, item);
        }
    }
}

/// Whether the entry, which is the item or one of its changed occurrences, is a todo with its due time in DTSTART.
fn is_due_at_dtstart(item: EntryRef<'_>, entry: &Entry) -> bool {
    let (Some(clock), Some(due)) = (TodoClock::of(item), entry.timing.start()) else { return false };
    match entry.series {
        Some(_) => clock.start(due) == due,
        None => beginning_of_occurrence(item, entry, due) == Some(due),
    }
}

/// UNTIL is a date beside a date, floating beside a floating time, and otherwise in UTC.
fn rule_end(end: SeriesEnd, timing: &Timing) -> RuleEnd {
    match (end, timing.time, timing.zone) {
        (SeriesEnd::Never, ..) => RuleEnd::Never,
        (SeriesEnd::Count(count), ..) => RuleEnd::Count(count),
        (SeriesEnd::Until(until), None, _) => RuleEnd::Until(IcalDateTime::Date(until.date())),
        (SeriesEnd::Until(until), _, None) => RuleEnd::Until(IcalDateTime::DateTime(until, None)),
        (SeriesEnd::Until(until), _, Some(zone)) => {
            RuleEnd::Until(IcalDateTime::utc(zone.instant(until).utc()))
        }
    }
}
