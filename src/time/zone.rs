//! Time zones: finding one by name, and converting between wall times and instants.
//!
//! Enter at [`Zone::instant`] and [`Zone::wall`].

use std::fmt;

use chrono::NaiveDateTime;
use chrono_tz::{TZ_VARIANTS, Tz};

use super::{CalendarDuration, DateExt, Transition, UnixTime, ZonedTime, database};
use crate::diagnostic::{Help, closest, excerpt};

/// Among zones that keep the same time, these are the ones that people expect to read.
const FAMILIAR: [&str; 17] = [
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "Europe/Moscow",
    "America/New_York",
    "America/Chicago",
    "America/Denver",
    "America/Los_Angeles",
    "America/Anchorage",
    "America/Halifax",
    "America/Sao_Paulo",
    "Australia/Sydney",
    "Australia/Adelaide",
    "Pacific/Auckland",
    "Asia/Kolkata",
    "Asia/Jerusalem",
    "Africa/Cairo",
];

/// A zone of the IANA database.
///
/// When the clocks go forward, some wall times do not exist: that is a *gap*. When they go back, some occur
/// twice: that is a *repeated hour*. The whole program follows RFC 5545, 3.3.5, and uses the offset from before
/// the transition in both cases. In Zurich, 02:30 on 2026-03-29 therefore means 03:30, and 02:30 on 2026-10-25
/// means the first of the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Zone(Tz);

/// A name that is not in the database, with the most similar one that is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}; {}", self.cause(), self.help())]
pub(crate) struct UnknownZone {
    name: String,
    nearest: Option<Zone>,
}

impl UnknownZone {
    pub(crate) fn cause(&self) -> String {
        format!("unknown time zone `{}`", excerpt(&self.name))
    }

    pub(crate) fn help(&self) -> Help {
        match self.nearest {
            Some(zone) => Help::DidYouMean(zone.name().to_owned()),
            None => Help::Advice("zones are named like `Europe/Zurich` or `UTC`".to_owned()),
        }
    }
}

impl Zone {
    pub(crate) const UTC: Self = Self(Tz::UTC);

    /// The zone of this name, in any letter case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        name.parse()
            .ok()
            .map(Self)
            .or_else(|| Self::all().find(|zone| zone.name().eq_ignore_ascii_case(name)))
    }

    /// Like [`Zone::named`], with an error that offers the nearest name.
    pub(crate) fn parse(name: &str) -> Result<Self, UnknownZone> {
        Self::named(name).ok_or_else(|| UnknownZone { name: name.to_owned(), nearest: Self::nearest(name) })
    }

    /// The zone that is named after this city.
    pub(crate) fn of_city(city: &str) -> Option<Self> {
        let city = city.replace(' ', "_");
        Self::all().find(|zone| zone.name().contains('/') && zone.city().eq_ignore_ascii_case(&city))
    }

    /// The zone that is always this many whole hours east of UTC.
    pub(crate) fn hours_east(hours: i32) -> Option<Self> {
        // The sign in these names is inverted: `Etc/GMT-2` is two hours east.
        if hours == 0 { Some(Self::UTC) } else { Self::named(&format!("Etc/GMT{:+}", -hours)) }
    }

    /// The zone that a wrong name most likely means.
    fn nearest(name: &str) -> Option<Self> {
        let city = name.rsplit('/').next().unwrap_or(name);
        // One letter makes an abbreviation such as `JST` that of a zone far away.
        if name.len() <= 4 && (name.ends_with('t') || name.bytes().all(|byte| byte.is_ascii_uppercase())) {
            return Self::of_city(city).or_else(|| closest(name, ["UTC"]).and_then(Self::named));
        }
        Self::of_city(city)
            .or_else(|| closest(name, Self::all().map(Self::name)).and_then(Self::named))
            .or_else(|| closest(city, Self::all().map(Self::city)).and_then(Self::of_city))
    }

    /// The well-known zones, which callers try first when several zones would fit.
    pub(crate) fn familiar() -> impl Iterator<Item = Self> {
        FAMILIAR.into_iter().filter_map(Self::named)
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        TZ_VARIANTS.iter().copied().map(Self)
    }

    pub(crate) fn name(self) -> &'static str {
        self.0.name()
    }

    fn city(self) -> &'static str {
        self.name().rsplit('/').next().unwrap_or_default()
    }

    pub(super) fn rules(self) -> &'static jiff::tz::TimeZone {
        database::rules(self.0)
    }

    pub(crate) fn is_utc(self) -> bool {
        matches!(self.0, Tz::UTC | Tz::Etc__UTC)
    }

    /// The instant that a wall time in this zone means.
    pub(crate) fn instant(self, wall: NaiveDateTime) -> UnixTime {
        ZonedTime { wall, offset: database::offset_for_wall_time(self.0, wall) }.instant()
    }

    /// The wall time and offset in this zone at an instant.
    pub(crate) fn zoned(self, instant: UnixTime) -> ZonedTime {
        let offset = database::offset_at(self.0, instant);
        ZonedTime { wall: instant.plus(offset.into()).utc(), offset }
    }

    pub(crate) fn wall(self, instant: UnixTime) -> NaiveDateTime {
        self.zoned(instant).wall
    }

    /// The wall time that converts back to this instant. The second pass of a repeated hour has none.
    pub(crate) fn unambiguous_wall(self, instant: UnixTime) -> Option<NaiveDateTime> {
        let wall = self.wall(instant);
        (self.instant(wall) == instant).then_some(wall)
    }

    /// The instant that is a duration after a wall time. Calendar days are added first, on the wall clock, and
    /// then elapsed time (RFC 5545, 3.3.6).
    pub(crate) fn after(self, wall: NaiveDateTime, duration: CalendarDuration) -> UnixTime {
        self.instant(wall.date().plus_days(duration.calendar_days()).and_time(wall.time()))
            .plus(duration.elapsed_seconds())
    }

    /// The duration for which [`Zone::after`] leads from `start` to `end`: whole days, then elapsed time.
    pub(crate) fn duration_between(self, start: NaiveDateTime, end: NaiveDateTime) -> CalendarDuration {
        let whole_days = CalendarDuration::of_days((end - start).num_days());
        let remaining_seconds = self.instant(end).since(self.after(start, whole_days));
        CalendarDuration { days: whole_days.days, ..CalendarDuration::of_seconds(remaining_seconds) }
    }

    /// Like [`Zone::after`], but backwards.
    pub(crate) fn before(self, wall: NaiveDateTime, duration: CalendarDuration) -> UnixTime {
        self.instant(wall.date().plus_days(-duration.calendar_days()).and_time(wall.time()))
            .plus(-duration.elapsed_seconds())
    }

    /// The latest transition up to the instant, and all later ones. If there was none yet, the first item
    /// describes the zone at the instant itself.
    pub(crate) fn transitions_from(self, instant: UnixTime) -> impl Iterator<Item = Transition> {
        let current = database::transitions_before(self.0, instant.plus(1)).next().unwrap_or(instant);
        std::iter::once(current)
            .chain(database::transitions_after(self.0, instant))
            .map(move |at| database::transition_at(self.0, at))
    }
}

/// Zones sort by name, not by offset.
impl Ord for Zone {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.name().cmp(other.name())
    }
}

impl PartialOrd for Zone {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(zone: &str, wall: &str) -> String {
        let zone = Zone::named(zone).unwrap();
        zone.zoned(zone.instant(wall.parse().unwrap())).to_string()
    }

    #[test]
    fn a_time_in_a_gap_moves_forward() {
        assert_eq!(shown("Europe/Zurich", "2026-03-29T02:30:00"), "2026-03-29T03:30:00+02:00");
        assert_eq!(shown("America/Santiago", "2026-09-06T00:00:00"), "2026-09-06T01:00:00-03:00");
    }

    #[test]
    fn a_repeated_time_is_its_first_instant() {
        assert_eq!(shown("europe/zurich", "2026-10-25T02:30:00"), "2026-10-25T02:30:00+02:00");
    }

    #[test]
    fn the_data_is_current_and_has_no_last_year() {
        assert_eq!(shown("America/Vancouver", "2026-12-21T09:00:00"), "2026-12-21T09:00:00-07:00");
        assert_eq!(shown("Europe/Zurich", "2200-07-01T09:00:00"), "2200-07-01T09:00:00+02:00");
        assert_eq!(shown("Europe/Zurich", "9999-12-31T23:00:00"), "9999-12-31T23:00:00+01:00");
    }

    #[test]
    fn a_wrong_name_gets_the_nearest_one() {
        for name in ["Europe/Zurih", "Zurich", "Swiss/Zurich", "zurick"] {
            assert!(
                Zone::parse(name).unwrap_err().to_string().contains("did you mean `Europe/Zurich`"),
                "{name}"
            );
        }
    }
}
