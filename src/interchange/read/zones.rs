//! What the TZIDs of one VCALENDAR mean.

use chrono::{Datelike, NaiveDateTime, NaiveTime};
use rustc_hash::FxHashMap;
use windows_timezones::WindowsTimezone;

use super::values::parse_date_time;
use super::vtimezone::{Definition, Likeness, parse_offset};
use crate::diagnostic::excerpt;
use crate::interchange::ical::{Component, Property};
use crate::time::{IcalDateTime, UnixTime, YEAR_LIMIT, Zone};

/// The PRODID of our exports from before they marked what only Sundial reads their way.
const OWN_PRODUCT: &str = "-//sundial-tui//EN";

pub(super) struct Zones {
    definitions: FxHashMap<String, Definition>,
    by_name: FxHashMap<String, Option<Zone>>,
    by_rules: FxHashMap<(String, i32, Likeness), Option<Zone>>,
    /// X-WR-TIMEZONE: the zone in which the author saw UTC and floating times.
    pub(super) default: Option<Zone>,
    /// An X-WR-TIMEZONE that names no zone.
    unknown_default: Option<String>,
    /// Whether Sundial wrote the file.
    pub(super) is_own_export: bool,
    /// The zone that the file as a whole suggests.
    pub(super) likely: Option<Zone>,
    home: Option<Zone>,
}

impl Zones {
    pub(super) fn of(calendar: &Component<'_>, home: Option<Zone>) -> Self {
        let default_name = calendar.get("X-WR-TIMEZONE").map(|name| tidy(&name.text()).to_owned());
        let default = default_name.as_deref().and_then(by_name);
        let mut zones = Self {
            definitions: FxHashMap::default(),
            by_name: FxHashMap::default(),
            by_rules: FxHashMap::default(),
            default,
            unknown_default: default_name.filter(|name| default.is_none() && !name.is_empty()),
            is_own_export: calendar.get("PRODID").is_some_and(|product| product.value.trim() == OWN_PRODUCT),
            likely: default,
            home,
        };
        for vtimezone in calendar.children.iter().filter(|child| child.name == "VTIMEZONE") {
            let Some(id) = vtimezone.get("TZID").map(|id| tidy(&id.text()).to_owned()) else { continue };
            let named = by_name(&id).or_else(|| by_name(&vtimezone.get("X-LIC-LOCATION")?.text()));
            zones.likely = zones.likely.or(named);
            zones.by_name.insert(id.clone(), named);
            zones.definitions.extend(Definition::read(vtimezone).map(|definition| (id, definition)));
        }
        zones
    }

    /// One value of a date or time property. `repeats` is whether more than this one instant depends on the zone.
    pub(super) fn point(
        &mut self,
        property: &Property<'_>,
        text: &str,
        repeats: bool,
        notes: &mut Vec<String>,
    ) -> Result<IcalDateTime, String> {
        let unreadable = || {
            let limit = if text.starts_with("0000")
                || text.split(['T', 't']).next().is_some_and(|date| date.len() > 8)
            {
                format!(": {YEAR_LIMIT}")
            } else {
                String::new()
            };
            format!("its {} `{}` is not a date{limit}", property.name, excerpt(text))
        };
        let id = property.parameter("TZID").map(tidy).filter(|id| !id.is_empty());
        Ok(match (parse_date_time(text).ok_or_else(unreadable)?, id) {
            (IcalDateTime::Date(day), _) => IcalDateTime::Date(day),
            (IcalDateTime::DateTime(wall, _), _)
                if property.has_parameter("VALUE", "DATE") && wall.time() == NaiveTime::MIN =>
            {
                IcalDateTime::Date(wall.date())
            }
            (IcalDateTime::DateTime(wall, None), None) => {
                if let Some(name) = &self.unknown_default {
                    notes.push(format!(
                        "the file's zone `{}` is unknown; its times are left floating, as written",
                        excerpt(name)
                    ));
                }
                IcalDateTime::DateTime(wall, self.default)
            }
            (IcalDateTime::DateTime(wall, Some(_)), None) => IcalDateTime::utc(wall).moved_to(self.default),
            (IcalDateTime::DateTime(wall, None), Some(id)) => self.in_zone(wall, id, repeats, notes),
            (IcalDateTime::DateTime(wall, Some(_)), Some(id)) => {
                let point = self.in_zone(wall, id, repeats, notes);
                if point.zone().is_some_and(|zone| !zone.is_utc()) {
                    notes.push(format!(
                        "its {} has both a zone and a Z; the time is read as that of {id}",
                        property.name
                    ));
                }
                IcalDateTime::DateTime(point.wall(), point.zone().or(Some(Zone::UTC)))
            }
        })
    }

    fn in_zone(
        &mut self,
        wall: NaiveDateTime,
        id: &str,
        repeats: bool,
        notes: &mut Vec<String>,
    ) -> IcalDateTime {
        if !self.by_name.contains_key(id) {
            self.by_name.insert(id.to_owned(), by_name(id));
        }
        let named = self.by_name.get(id).copied().flatten();
        let defined = self.definitions.get_mut(id).map(|definition| definition.instant(wall));
        match (named, defined) {
            (None, None) => self.in_undefined_zone(wall, id, repeats, notes),
            (None, Some(instant)) => self.as_defined(wall, instant, id, repeats, notes),
            (Some(zone), Some(instant)) if instant != zone.instant(wall) => {
                // An IANA name is better than any copy of its rules. Any other means what the file defines.
                let is_iana = !id.contains(' ');
                if is_iana || (repeats && self.by_rules(id, wall.year(), Likeness::Exact).is_none()) {
                    self.note_contradiction(id, [wall], notes);
                    return IcalDateTime::DateTime(wall, named);
                }
                notes.push(contradiction(id, zone, "the file"));
                self.as_defined(wall, instant, id, repeats, notes)
            }
            (Some(_), _) => IcalDateTime::DateTime(wall, named),
        }
    }

    /// Says so if one of these times, which follow the zone's name, is another by its definition.
    pub(super) fn note_contradiction(
        &mut self,
        id: &str,
        walls: impl IntoIterator<Item = NaiveDateTime>,
        notes: &mut Vec<String>,
    ) {
        let id = tidy(id);
        let (Some(&Some(zone)), Some(definition)) = (self.by_name.get(id), self.definitions.get_mut(id))
        else {
            return;
        };
        if walls
            .into_iter()
            .any(|wall| definition.instant(wall) != zone.instant(wall) && definition.covers(wall))
        {
            let note = contradiction(id, zone, zone.name());
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }

    /// The zone that the TZID names, if the file also defines it.
    pub(super) fn named_and_defined(&self, id: &str) -> Option<Zone> {
        self.by_name.get(tidy(id)).copied().flatten().filter(|_| self.definitions.contains_key(tidy(id)))
    }

    fn in_undefined_zone(
        &self,
        wall: NaiveDateTime,
        id: &str,
        repeats: bool,
        notes: &mut Vec<String>,
    ) -> IcalDateTime {
        if let Some(east) = fixed_offset(id) {
            let instant = UnixTime::from_utc(wall).plus((-east).into());
            if east % 3600 != 0 && !repeats {
                return IcalDateTime::DateTime(instant.utc(), Some(Zone::UTC));
            }
            return at_fixed_offset(wall, instant, notes);
        }
        let zone = self.default.or_else(|| by_city(id));
        let reading = zone.map_or_else(
            || "left floating, as written".to_owned(),
            |zone| format!("read as those of {zone}"),
        );
        notes.push(format!("the zone `{}` is unknown and not defined; its times are {reading}", excerpt(id)));
        IcalDateTime::DateTime(wall, zone)
    }

    /// The wall time, which the definition puts at `instant`, in the real zone that is most like it.
    fn as_defined(
        &mut self,
        wall: NaiveDateTime,
        instant: UnixTime,
        id: &str,
        repeats: bool,
        notes: &mut Vec<String>,
    ) -> IcalDateTime {
        let year = wall.year();
        if let Some(zone) = self.by_rules(id, year, Likeness::Exact) {
            return IcalDateTime::DateTime(wall, Some(zone));
        }
        if !repeats {
            return IcalDateTime::DateTime(instant.utc(), Some(Zone::UTC));
        }
        let unmatched = format!("no real zone has the rules of `{}` in {year}", excerpt(id));
        if let Some(zone) = self.by_rules(id, year, Likeness::SameNights) {
            notes.push(format!(
                "{unmatched}; the series follows {zone}, whose clocks change within hours of them"
            ));
            return IcalDateTime::DateTime(wall, Some(zone));
        }
        // Definitions often stretch today's rules over all the past.
        let later = [Likeness::Exact, Likeness::SameNights]
            .into_iter()
            .find_map(|likeness| (1..=8).find_map(|steps| self.by_rules(id, year + 4 * steps, likeness)))
            .filter(|zone| zone.instant(wall) == instant);
        if let Some(zone) = later {
            notes.push(format!("{unmatched}; the series follows {zone}, which does later"));
            return IcalDateTime::DateTime(wall, later);
        }
        notes.push(format!("{unmatched}; the series keeps the offset of its first occurrence"));
        at_fixed_offset(wall, instant, notes)
    }

    fn by_rules(&mut self, id: &str, year: i32, likeness: Likeness) -> Option<Zone> {
        /// Each search reads every zone, and no real file needs more.
        const MOST_SEARCHES: usize = 500;
        let search = (id.to_owned(), year, likeness);
        if self.by_rules.len() >= MOST_SEARCHES && !self.by_rules.contains_key(&search) {
            return None;
        }
        *self.by_rules.entry(search).or_insert_with(|| {
            let hinted = [by_city(id), self.default, self.home].into_iter().flatten();
            let usual = Zone::familiar().chain((-12..=14).filter_map(Zone::hours_east));
            self.definitions.get(id)?.real_zone(year, likeness, hinted.chain(usual).chain(Zone::all()))
        })
    }
}

fn contradiction(id: &str, named: Zone, followed: &str) -> String {
    format!("the file defines `{id}` with another offset than {named} has then; the time follows {followed}")
}

/// The wall time in a zone that keeps its offset from then on, so that a rule's days stay as written.
fn at_fixed_offset(wall: NaiveDateTime, instant: UnixTime, notes: &mut Vec<String>) -> IcalDateTime {
    let east = UnixTime::from_utc(wall).since(instant);
    let zone = if east % 3600 == 0 {
        i32::try_from(east / 3600).ok().and_then(Zone::hours_east)
    } else {
        let is_fixed =
            |zone: &Zone| zone.instant(wall) == instant && zone.transitions_from(instant).nth(1).is_none();
        Zone::familiar().chain(Zone::all()).find(is_fixed)
    };
    if zone.is_some() {
        return IcalDateTime::DateTime(wall, zone);
    }
    if instant.utc().date() != wall.date() {
        notes.push("no real zone has its offset, so it is put in UTC, where it is on another day".to_owned());
    }
    IcalDateTime::DateTime(instant.utc(), Some(Zone::UTC))
}

fn tidy(id: &str) -> &str {
    id.trim().trim_matches(['"', '\'']).trim_end_matches(':')
}

/// An IANA name, even behind a prefix or with `_` for `/`; or a Windows name.
fn by_name(id: &str) -> Option<Zone> {
    let id = tidy(id);
    let after_prefix = || id.match_indices('/').take(8).find_map(|(at, _)| Zone::named(&id[at + 1..]));
    let windows = || {
        Zone::named(
            id.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ')
                .parse::<WindowsTimezone>()
                .or_else(|_| id.parse())
                .ok()?
                .tzdb_id(),
        )
    };
    let exact_windows = || Zone::named(id.parse::<WindowsTimezone>().ok()?.tzdb_id());
    Zone::named(id)
        .or_else(exact_windows)
        .or_else(after_prefix)
        .or_else(|| Zone::named(&id.replacen(['_', '-'], "/", 1)))
        .or_else(|| Zone::named(&id.replace(' ', "_")))
        .or_else(|| windows().filter(|_| id.contains("Time")))
        .or_else(|| matches!(id, "Z" | "tzone://Microsoft/Utc").then_some(Zone::UTC))
}

/// `(UTC+01:00) Amsterdam, Berlin, Bern` names a city that has a zone.
fn by_city(id: &str) -> Option<Zone> {
    let after_offset = id.rsplit(')').next().filter(|rest| !rest.is_empty()).unwrap_or(id);
    let windows = ["Eastern", "Central", "Mountain", "Pacific"]
        .into_iter()
        .find(|region| id.contains(&format!("{region} Time")));
    windows
        .and_then(|region| by_name(&format!("{region} Standard Time")))
        .or_else(|| after_offset.split([',', '/']).take(12).find_map(|city| Zone::of_city(city.trim())))
}

/// `UTC+02:00`, `GMT-5`.
fn fixed_offset(id: &str) -> Option<i32> {
    let offset = id
        .strip_prefix("UTC")
        .or_else(|| id.strip_prefix("GMT"))
        .filter(|offset| offset.starts_with(['+', '-']))?;
    let (sign, digits) = offset.split_at(1);
    let is_plain = digits.len() <= 5 && digits.chars().all(|c| c.is_ascii_digit() || c == ':');
    let padding = if digits.split(':').next().is_some_and(|hours| hours.len() % 2 == 1) { "0" } else { "" };
    parse_offset(&format!("{sign}{padding}{digits}")).filter(|_| is_plain)
}
