//! When a component starts and how long it lasts, out of whatever it gives for that.

mod todo;

use chrono::{NaiveDateTime, NaiveTime};

use super::values::parse_duration;
use super::zones::Zones;
use crate::calendar::EntryKind;
use crate::diagnostic::excerpt;
use crate::interchange::ical::Component;
use crate::syntax::{Record, Value, key};
use crate::time::{CalendarDuration, DateExt, IcalDateTime, SECONDS_PER_DAY, Zone};

/// Stands for the year 0000 of a birthday whose year is not known. It has a 29 February, and
/// zones had their whole-minute offsets by then.
const UNKNOWN_YEAR: u32 = 1972;

#[derive(Clone, Copy, Debug)]
pub(super) struct Times {
    /// For a todo, when it is due.
    pub(super) start: Option<IcalDateTime>,
    pub(super) end: End,
    /// A todo's DTSTART. It equals `start` for one that repeats and has no DUE.
    pub(super) begins: Option<IcalDateTime>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum End {
    Unsaid,
    After(CalendarDuration),
    At(IcalDateTime),
}

impl Times {
    pub(super) fn read(
        component: &Component<'_>,
        kind: EntryKind,
        zones: &mut Zones,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let repeats = component.get("RRULE").is_some();
        let first_date = component.get("DTSTART").or(component.get("DUE"));
        let is_yearless = repeats && first_date.is_some_and(|date| date.value.trim().starts_with("0000"));
        if is_yearless {
            notes.push(format!(
                "its year 0000 is taken for an unknown one, and it repeats from {UNKNOWN_YEAR}"
            ));
        }
        note_repeated_properties(component, notes);
        let mut point = |name, notes: &mut Vec<String>| {
            component
                .get(name)
                .map(|property| {
                    let text = with_known_year(&property.value).filter(|_| is_yearless);
                    zones.point(property, text.as_deref().unwrap_or(&property.value), repeats, notes)
                })
                .transpose()
        };
        let start = point("DTSTART", notes)?;
        let end_name = if kind == EntryKind::Todo { "DUE" } else { "DTEND" };
        let end = match point(end_name, notes) {
            Err(reason) if start.is_some() && kind == EntryKind::Event => {
                notes.push(format!("{reason}, and is left out"));
                None
            }
            end => end?,
        };
        let length = component.get("DURATION").and_then(|duration| match parse_duration(&duration.value) {
            Some((length, false)) => Some(length),
            _ => {
                notes.push(format!(
                    "its DURATION `{}` is no length, and is left out",
                    excerpt(&duration.value)
                ));
                None
            }
        });
        if kind == EntryKind::Todo {
            return Ok(Self::of_todo(component, start, end, length, notes));
        }
        if let (Some(start), Some(end), Some(length)) = (start, end, length)
            && later(start, length).wall() != end.wall_in(start.zone())
        {
            notes.push("its DURATION disagrees with its DTEND, and is left out".to_owned());
        }
        let mut times = match (start, end) {
            (None, Some(end)) => {
                notes.push("it has an end but no start, and is put at its end".to_owned());
                Self { start: Some(end), end: End::Unsaid, begins: None }
            }
            _ => Self {
                start,
                end: end.map(End::At).or(length.map(End::After)).unwrap_or(End::Unsaid),
                begins: None,
            },
        };
        times.reconcile(repeats, notes);
        Ok(times)
    }

    /// Brings the start and the end to one type, and into order.
    fn reconcile(&mut self, repeats: bool, notes: &mut Vec<String>) {
        let Some(start) = self.start else { return };
        let (start, end) = match (start, self.end) {
            (IcalDateTime::Date(day), End::After(length))
                if length.nominal_seconds() % SECONDS_PER_DAY != 0 =>
            {
                notes.push(
                    "it starts on a date but does not last whole days, so it starts at midnight".to_owned(),
                );
                return self.start = Some(IcalDateTime::DateTime(day.midnight(), None));
            }
            (IcalDateTime::Date(_), End::At(IcalDateTime::DateTime(end, _)))
                if end.time() == NaiveTime::MIN =>
            {
                (start, IcalDateTime::Date(end.date()))
            }
            (IcalDateTime::Date(day), End::At(end @ IcalDateTime::DateTime(wall, _)))
                if wall.time() >= NaiveTime::from_hms_opt(23, 59, 0).unwrap_or_default() =>
            {
                (IcalDateTime::Date(day), IcalDateTime::Date(end.wall().date().plus_days(1)))
            }
            (IcalDateTime::Date(day), End::At(end @ IcalDateTime::DateTime(_, zone))) => {
                notes.push("it starts on a date but ends at a time, so it starts at midnight".to_owned());
                (IcalDateTime::DateTime(day.midnight(), zone), end)
            }
            (IcalDateTime::DateTime(wall, None), End::At(end @ IcalDateTime::DateTime(_, Some(zone)))) => {
                notes.push(format!("its start has no zone, and is read in that of its end, {zone}"));
                (IcalDateTime::DateTime(wall, Some(zone)), end)
            }
            (IcalDateTime::DateTime(wall, zone), End::At(IcalDateTime::Date(day))) => {
                let day = day.max(wall.date().plus_days(1));
                notes.push(format!("it starts at a time but ends on a date, so it ends as {day} begins"));
                (start, IcalDateTime::DateTime(day.midnight(), zone))
            }
            (IcalDateTime::DateTime(_, zone), End::At(IcalDateTime::DateTime(end, None))) => {
                (start, IcalDateTime::DateTime(end, zone))
            }
            (_, End::At(end)) => (start, end),
            _ => return,
        };
        (self.start, self.end) = (Some(start), End::At(end));
        let backwards = -seconds_between(start, end);
        if backwards <= 0 {
            return;
        }
        if start.time().is_some()
            && start.wall().date() == end.wall().date()
            && backwards >= SECONDS_PER_DAY / 2
        {
            notes.push("it ends before it starts, and is taken to end on the next day".to_owned());
            self.end = End::At(later(end, CalendarDuration::of_days(1)));
        } else if repeats || backwards > 366 * SECONDS_PER_DAY {
            notes.push("it ends before it starts, so its end is left out".to_owned());
            self.end = End::Unsaid;
        } else {
            notes.push("it ends before it starts, so its start and end are swapped".to_owned());
            (self.start, self.end) = (Some(end), End::At(start));
        }
    }

    /// The length on the wall clock, as each occurrence of a series has it.
    pub(super) fn nominal_length(&self) -> CalendarDuration {
        let Some(start) = self.start else { return CalendarDuration::default() };
        let seconds = match self.end {
            End::Unsaid => 0,
            End::After(length) if start.time().is_some() => return length,
            End::After(length) => length.nominal_seconds(),
            End::At(end) => (end.wall_in(start.zone()) - start.wall()).num_seconds(),
        };
        CalendarDuration::of_wall_seconds(seconds)
    }

    /// The length from the start to the very end that was given.
    pub(super) fn exact_length(&self) -> CalendarDuration {
        match (self.start, self.end) {
            (Some(start @ IcalDateTime::DateTime(..)), End::At(end)) => {
                CalendarDuration::of_seconds(seconds_between(start, end))
            }
            _ => self.nominal_length(),
        }
    }

    /// The fields of a one-off, in the zone if it can be said there.
    pub(super) fn to_record(self, kind: EntryKind, preferred: Option<Zone>) -> Record {
        let start = self.start.map(|start| start.moved_to(preferred));
        let zone = start
            .filter(|start| start.time().is_some())
            .or(self.begins.map(|begins| begins.moved_to(preferred)))
            .and_then(IcalDateTime::zone);
        let mut record = Record::EMPTY;
        let dated = |point: IcalDateTime| {
            Value::dated(point.wall_in(zone).date(), point.time().map(|_| point.wall_in(zone).time()))
        };
        if kind == EntryKind::Todo {
            record.set_some(key::DUE, start.map(dated));
            record.set_some(key::BEGINS, self.begins.filter(|&begins| Some(begins) != self.start).map(dated));
        } else if let Some(start) = start {
            record.set(key::DATE, start.wall().date());
            record.set_some(key::START, start.time());
            let written_end = match self.end {
                End::At(end) if start.time().is_some() => {
                    Some(end.moved_to(zone)).filter(|end| end.zone() == zone).map(IcalDateTime::wall)
                }
                _ => None,
            };
            match written_end.and_then(|end| as_end(start.wall(), end, zone)) {
                Some(end) => record.set(key::END, end),
                None => set_duration(&mut record, self.exact_length()),
            }
        }
        record.set_some(
            key::TZ,
            [start, self.begins]
                .into_iter()
                .flatten()
                .find_map(IcalDateTime::time)
                .map(|_| Value::zone(zone)),
        );
        record
    }
}

/// The date with the years 0000 and 0001 counted from [`UNKNOWN_YEAR`]. An end may be in the second.
fn with_known_year(text: &str) -> Option<String> {
    let (year, rest) = text.trim().split_at_checked(4)?;
    let year = year.parse::<u32>().ok().filter(|&year| year <= 1)?;
    Some(format!("{}{rest}", UNKNOWN_YEAR + year))
}

/// RFC 5545 3.6.1 allows each of these once.
fn note_repeated_properties(component: &Component<'_>, notes: &mut Vec<String>) {
    for name in ["DTSTART", "DTEND", "DUE", "DURATION"] {
        let mut all = component.all(name);
        if all.next().is_some_and(|first| all.any(|other| other.value != first.value)) {
            notes.push(format!("it has more than one {name}; the first is taken"));
        }
    }
}

/// An `end` reads better than a length of days, and is the only exact way to say a floating one.
fn as_end(start: NaiveDateTime, end: NaiveDateTime, zone: Option<Zone>) -> Option<Value> {
    match (end - start).num_seconds() {
        ..=0 => None,
        SECONDS_PER_DAY.. => Some(end.into()),
        _ => zone.is_none().then(|| end.time().into()),
    }
}

/// Leaves out what goes without saying: a moment's no time, an all-day event's one day.
pub(super) fn set_duration(record: &mut Record, length: CalendarDuration) {
    let is_implied = if record.has(key::START) { length.is_zero() } else { length.calendar_days() <= 1 };
    record.set_some(key::DURATION, (!is_implied).then_some(length));
}

fn seconds_between(start: IcalDateTime, end: IcalDateTime) -> i64 {
    let instant = |point: IcalDateTime| point.zone().unwrap_or(Zone::UTC).instant(point.wall());
    instant(end).since(instant(start))
}

pub(super) fn later(point: IcalDateTime, length: CalendarDuration) -> IcalDateTime {
    match point {
        IcalDateTime::Date(day) if length.elapsed_seconds() == 0 => {
            IcalDateTime::Date(day.plus_days(length.calendar_days()))
        }
        _ => {
            let zone = point.zone().unwrap_or(Zone::UTC);
            IcalDateTime::DateTime(zone.wall(zone.after(point.wall(), length)), point.zone())
        }
    }
}
