//! The zone of a vCalendar's local times, from its TZ and DAYLIGHT properties (§2.2.1 and §2.2.4).
//! Enter at [`LocalZone::of`].
//!
//! vCalendar names no zones. It gives a standard offset, `TZ:+01`, and a period of daylight saving time for
//! each year: `DAYLIGHT:TRUE;+02;20260329T020000;20261025T030000;CET;CEST`. A series outlasts those
//! periods, so an IANA zone with the same offsets is looked for.

use chrono::{Datelike, NaiveDate, NaiveDateTime};

use super::syntax::{NumberedLine, parse_date_time, properties_named, split_fields};
use crate::diagnostic::excerpt;
use crate::interchange::ical::property::Property;
use crate::interchange::ical::unfolded::Unfolded;
use crate::time::{DateExt, IcalDateTime, SECONDS_PER_DAY, UnixTime, Zone};

/// This bounds the search for a zone.
const MAX_DAYLIGHT_PERIODS: usize = 400;
const MAX_OFFSET_HOURS: u8 = 14;

pub(super) enum LocalZone {
    /// The file gives no offset.
    Floating,
    Iana(Zone),
    /// No IANA zone has the file's offsets.
    Custom(OffsetTable),
}

/// The offsets that a file lists, in seconds east of UTC.
pub(super) struct OffsetTable {
    standard: i32,
    /// In order of time.
    changes: Vec<ListedTransition>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ListedTransition {
    at: UnixTime,
    new_offset: i32,
}

impl LocalZone {
    /// Adds a note to `output` for whatever it has to guess or ignore.
    pub(super) fn of(calendar: &[NumberedLine<'_>], output: &mut Unfolded) -> Self {
        let Some((tz_line, tz)) = properties_named(calendar, "TZ").next() else {
            if let Some((line, _)) = daylight_periods(calendar).next() {
                output.note(line, "DAYLIGHT means nothing without TZ; local times are left floating");
            }
            return Self::Floating;
        };
        let Some(standard) = parse_offset(&tz.value) else {
            if let Some(zone) = Zone::named(tz.value.trim()) {
                return Self::Iana(zone);
            }
            output.note(
                tz_line,
                format!("TZ `{}` is no offset; local times are left floating", excerpt(&tz.value)),
            );
            return Self::Floating;
        };
        let table = OffsetTable::read(standard, calendar, output);
        if table.changes.is_empty()
            && let Some(zone) = fixed_zone(standard)
        {
            return Self::Iana(zone);
        }
        let Some(zone) = table.matching_zone(year_of_first_entry(calendar)) else {
            return Self::Custom(table);
        };
        output.note(
            tz_line,
            format!("the file gives offsets but names no zone; it is read as {zone}, which has them"),
        );
        Self::Iana(zone)
    }

    /// A series cannot use a custom zone. Its substitute is the fixed zone with the offset of its start,
    /// or else floating time. Returns `None` if this zone needs no substitute.
    pub(super) fn substitute_for_series(&self, start: IcalDateTime) -> Option<Self> {
        let Self::Custom(table) = self else { return None };
        match fixed_zone(table.offset_at(self.instant(start)?)) {
            Some(zone) => Some(Self::Iana(zone)),
            None => Some(Self::Floating),
        }
    }

    /// Returns `None` if the time is floating.
    pub(super) fn instant(&self, time: IcalDateTime) -> Option<UnixTime> {
        if let Some(own_zone) = time.zone() {
            return Some(own_zone.instant(time.wall()));
        }
        match self {
            Self::Floating => None,
            Self::Iana(zone) => Some(zone.instant(time.wall())),
            Self::Custom(table) => {
                let estimate = instant_at_offset(time.wall(), table.standard);
                Some(instant_at_offset(time.wall(), table.offset_at(estimate)))
            }
        }
    }

    /// The time on the local clock. Returns `None` if the time has a zone and the file gives no offset.
    pub(super) fn wall(&self, time: IcalDateTime) -> Option<NaiveDateTime> {
        let Some(own_zone) = time.zone() else { return Some(time.wall()) };
        let instant = own_zone.instant(time.wall());
        match self {
            Self::Floating => None,
            Self::Iana(zone) => Some(zone.wall(instant)),
            Self::Custom(table) => Some(instant.plus(table.offset_at(instant).into()).utc()),
        }
    }
}

impl OffsetTable {
    fn read(standard: i32, calendar: &[NumberedLine<'_>], output: &mut Unfolded) -> Self {
        let mut changes = Vec::new();
        for (line, period) in daylight_periods(calendar).take(MAX_DAYLIGHT_PERIODS) {
            match parse_daylight(&period.value, standard) {
                Some(begin_and_end) => changes.extend(begin_and_end),
                None => output.note(
                    line,
                    format!("DAYLIGHT `{}` cannot be read, and is left out", excerpt(&period.value)),
                ),
            }
        }
        changes.sort_unstable();
        Self { standard, changes }
    }

    fn offset_at(&self, instant: UnixTime) -> i32 {
        let passed = self.changes.partition_point(|change| change.at <= instant);
        self.changes[..passed].last().map_or(self.standard, |change| change.new_offset)
    }

    /// Finds a zone whose offset changes on the same days. If there are no changes, it must have the standard
    /// offset in the winter and in the summer of `year`.
    fn matching_zone(&self, year: Option<i32>) -> Option<Zone> {
        // Programs disagree on which clock gives the hour of a change, so only times well away from it count.
        const MARGIN: i64 = SECONDS_PER_DAY / 2;
        let mut expected_offsets = Vec::new();
        for change in &self.changes {
            expected_offsets.push((change.at.plus(MARGIN), change.new_offset));
            let before = change.at.plus(-MARGIN);
            // South of the equator, a file's first change ends a summer that it does not list. The offset
            // before that change is unknown.
            if self.offset_at(before) != change.new_offset {
                expected_offsets.push((before, self.offset_at(before)));
            }
        }
        if self.changes.is_empty() {
            for month in [1, 7] {
                let day = NaiveDate::from_ymd_opt(year?, month, 1)?;
                expected_offsets.push((UnixTime::from_utc(day.midnight()), self.standard));
            }
        }
        let mut candidates = Zone::familiar().chain(Zone::all());
        candidates.find(|zone| {
            expected_offsets.iter().all(|&(instant, offset)| zone.zoned(instant).offset == offset)
        })
    }
}

/// The DAYLIGHT properties with their line numbers, apart from `DAYLIGHT:FALSE`.
fn daylight_periods<'a>(calendar: &[NumberedLine<'a>]) -> impl Iterator<Item = (usize, Property<'a>)> {
    properties_named(calendar, "DAYLIGHT").filter(|(_, period)| {
        split_fields(&period.value).first().is_some_and(|flag| !flag.eq_ignore_ascii_case("FALSE"))
    })
}

fn year_of_first_entry(calendar: &[NumberedLine<'_>]) -> Option<i32> {
    let start = properties_named(calendar, "DTSTART").find_map(|(_, start)| parse_date_time(&start.value))?;
    Some(start.wall().year())
}

/// Returns the changes with which a period begins and ends. A local time is on the clock before its change.
fn parse_daylight(value: &str, standard: i32) -> Option<[ListedTransition; 2]> {
    let [_flag, offset, begin, end, ..] = split_fields(value)[..] else { return None };
    let daylight = parse_offset(offset)?;
    let change = |text, old_offset, new_offset| {
        let time = parse_date_time(text)?;
        let at = match time.zone() {
            Some(zone) => zone.instant(time.wall()),
            None => instant_at_offset(time.wall(), old_offset),
        };
        Some(ListedTransition { at, new_offset })
    };
    Some([change(begin, standard, daylight)?, change(end, daylight, standard)?])
}

fn instant_at_offset(wall: NaiveDateTime, offset: i32) -> UnixTime {
    UnixTime::from_utc(wall).plus(-i64::from(offset))
}

/// Reads `-05`, `+1`, `+05:30` or `+0530` as seconds east of UTC.
fn parse_offset(text: &str) -> Option<i32> {
    let text = text.trim();
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
        None => (digits, "0"),
    };
    let hours: u8 = hours.parse().ok()?;
    let minutes: u8 = minutes.parse().ok()?;
    if hours > MAX_OFFSET_HOURS || minutes >= 60 {
        return None;
    }
    let seconds = i32::from(hours) * 3600 + i32::from(minutes) * 60;
    Some(if text.starts_with('-') { -seconds } else { seconds })
}

/// The zone that always has this offset. The database has them for whole hours only.
fn fixed_zone(offset: i32) -> Option<Zone> {
    if offset % 3600 == 0 { Zone::hours_east(offset / 3600) } else { None }
}
