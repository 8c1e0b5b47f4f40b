//! What local times mean, by the calendar's TZ and DAYLIGHT (vCalendar 1.0 §2.2.1 and §2.2.4).
//! Enter at [`Clock::of`].

use chrono::{Datelike, NaiveDate, NaiveDateTime};

use super::{Line, fields, named};
use crate::diagnostic::excerpt;
use crate::interchange::ical::Unfolded;
use crate::time::{DateExt, IcalDateTime, SECONDS_PER_DAY, UnixTime, Zone};

pub(super) enum Clock {
    /// The file does not say.
    Floating,
    Real(Zone),
    /// No real zone keeps this time.
    Listed(Offsets),
}

/// In seconds east of UTC.
pub(super) struct Offsets {
    standard: i32,
    /// Each with the offset from then on, ascending.
    changes: Vec<(UnixTime, i32)>,
}

impl Clock {
    pub(super) fn of(calendar: &[Line<'_>], output: &mut Unfolded) -> Self {
        const MOST_PERIODS: usize = 400;
        let Some((number, zone)) = named(calendar, "TZ").next() else {
            if let Some((number, _)) =
                named(calendar, "DAYLIGHT").find(|(_, period)| is_observed(&period.value))
            {
                output.note(number, "DAYLIGHT means nothing without TZ; local times are left floating");
            }
            return Self::Floating;
        };
        let Some(standard) = parse_offset(&zone.value) else {
            if let Some(zone) = Zone::named(zone.value.trim()) {
                return Self::Real(zone);
            }
            output.note(
                number,
                format!("TZ `{}` is no offset; local times are left floating", excerpt(&zone.value)),
            );
            return Self::Floating;
        };
        let mut offsets = Offsets { standard, changes: Vec::new() };
        let periods = named(calendar, "DAYLIGHT").filter(|(_, period)| is_observed(&period.value));
        for (number, period) in periods.take(MOST_PERIODS) {
            match changes_of(&period.value, standard) {
                Some(changes) => offsets.changes.extend(changes),
                None => output.note(
                    number,
                    format!("DAYLIGHT `{}` cannot be read, and is left out", excerpt(&period.value)),
                ),
            }
        }
        offsets.changes.sort_unstable();
        if let Some(zone) = whole_hours(standard).filter(|_| offsets.changes.is_empty()) {
            return Self::Real(zone);
        }
        let year = named(calendar, "DTSTART")
            .find_map(|(_, start)| read_stamp(&start.value))
            .map(|start| wall_of(start).year());
        let Some(zone) = offsets.real_zone(year) else { return Self::Listed(offsets) };
        output.note(
            number,
            format!("the file gives offsets but names no zone; it is read as {zone}, which has them"),
        );
        Self::Real(zone)
    }

    /// A series needs a zone. Without a real one, the nearest is the offset of its start, if that has a name.
    pub(super) fn for_series(&self, start: IcalDateTime) -> Option<Self> {
        let Self::Listed(offsets) = self else { return None };
        let zone = self.instant(start).and_then(|start| whole_hours(offsets.at(start)));
        Some(zone.map_or(Self::Floating, Self::Real))
    }

    pub(super) fn instant(&self, stamp: IcalDateTime) -> Option<UnixTime> {
        match (stamp, self) {
            (IcalDateTime::DateTime(at, Some(_)), _) => Some(UnixTime::from_utc(at)),
            (_, Self::Floating) => None,
            (_, Self::Real(zone)) => Some(zone.instant(wall_of(stamp))),
            (_, Self::Listed(offsets)) => {
                let minus = |offset: i32| UnixTime::from_utc(wall_of(stamp)).plus(-i64::from(offset));
                Some(minus(offsets.at(minus(offsets.standard))))
            }
        }
    }

    /// The local time, if it is known.
    pub(super) fn wall(&self, stamp: IcalDateTime) -> Option<NaiveDateTime> {
        let IcalDateTime::DateTime(at, Some(_)) = stamp else { return Some(wall_of(stamp)) };
        let instant = UnixTime::from_utc(at);
        match self {
            Self::Floating => None,
            Self::Real(zone) => Some(zone.wall(instant)),
            Self::Listed(offsets) => Some(instant.plus(offsets.at(instant).into()).utc()),
        }
    }
}

impl Offsets {
    fn at(&self, instant: UnixTime) -> i32 {
        let passed = self.changes.partition_point(|&(change, _)| change <= instant);
        self.changes[..passed].last().map_or(self.standard, |&(_, offset)| offset)
    }

    /// A zone that changes on the same days. Writers disagree on how to give the hour of a change.
    fn real_zone(&self, year: Option<i32>) -> Option<Zone> {
        let mut samples = Vec::new();
        for &(change, offset) in &self.changes {
            samples.push((change.plus(SECONDS_PER_DAY / 2), offset));
            let before = change.plus(-SECONDS_PER_DAY / 2);
            // South of the equator, a file's first change is the end of a summer that it does not list.
            if self.at(before) != offset {
                samples.push((before, self.at(before)));
            }
        }
        if samples.is_empty() {
            for month in [1, 7] {
                let day = NaiveDate::from_ymd_opt(year?, month, 1)?;
                samples.push((UnixTime::from_utc(day.midnight()), self.standard));
            }
        }
        let mut zones = Zone::familiar().chain(Zone::all());
        zones.find(|zone| samples.iter().all(|&(at, offset)| zone.zoned(at).offset == offset))
    }
}

fn is_observed(daylight: &str) -> bool {
    fields(daylight).first().is_some_and(|flag| !flag.eq_ignore_ascii_case("FALSE"))
}

/// `TRUE;-04;19960407T020000;19961027T020000;EST;EDT`: the offset, and when it begins and ends.
fn changes_of(daylight: &str, standard: i32) -> Option<[(UnixTime, i32); 2]> {
    let [_, offset, begin, end, ..] = fields(daylight)[..] else { return None };
    let summer = parse_offset(offset)?;
    let instant = |text, offset_before: i32| match read_stamp(text)? {
        IcalDateTime::DateTime(at, Some(_)) => Some(UnixTime::from_utc(at)),
        local => Some(UnixTime::from_utc(wall_of(local)).plus(-i64::from(offset_before))),
    };
    Some([(instant(begin, standard)?, summer), (instant(end, summer)?, standard)])
}

/// `-05`, `+1`, `+05:30`, `+0530`.
fn parse_offset(text: &str) -> Option<i32> {
    let text = text.trim();
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
        None => (digits, "0"),
    };
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
    let seconds = i32::from(hours) * 3600 + i32::from(minutes) * 60;
    (hours <= 14 && minutes < 60).then_some(if text.starts_with('-') { -seconds } else { seconds })
}

fn whole_hours(offset: i32) -> Option<Zone> {
    Zone::hours_east(offset / 3600).filter(|_| offset % 3600 == 0)
}

/// Also takes ISO 8601's separators, and its 24:00 for the end of a day.
pub(super) fn read_stamp(text: &str) -> Option<IcalDateTime> {
    let text = text.replace(['-', ':', ' ', '\t'], "");
    if !text.contains("T240000") {
        return IcalDateTime::parse(&text);
    }
    let stamp = IcalDateTime::parse(&text.replace("T240000", "T000000"))?;
    let midnight = wall_of(stamp).date().plus_days(1).midnight();
    Some(if matches!(stamp, IcalDateTime::DateTime(_, Some(_))) {
        IcalDateTime::utc(midnight)
    } else {
        IcalDateTime::DateTime(midnight, None)
    })
}

/// The time as it is written, whichever clock it is on.
pub(super) fn wall_of(stamp: IcalDateTime) -> NaiveDateTime {
    match stamp {
        IcalDateTime::Date(day) => day.midnight(),
        IcalDateTime::DateTime(at, _) => at,
    }
}
