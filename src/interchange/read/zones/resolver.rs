//! Decides which zone a date-time value is in. Enter at [`ZoneResolver::resolve`].
//!
//! | The TZID is | The time is read in |
//! |---|---|
//! | a known name | that zone, unless the name is not IANA's and the file defines it differently |
//! | unknown, but defined | the IANA zone that is most like the definition, or a fixed offset |
//! | unknown and undefined | the offset in its name, X-WR-TIMEZONE, the zone of a city in its name, or none |
//! | absent | X-WR-TIMEZONE if there is one; otherwise it stays floating or in UTC |

use chrono::{Datelike, NaiveDateTime, NaiveTime};
use rustc_hash::FxHashMap;

use super::matching::{MatchTolerance, best_match};
use super::names::{guess_zone_from_label, offset_in_name, trim_tzid, zone_by_name};
use super::vtimezone::{ZoneDefinition, instant_at_offset};
use crate::diagnostic::excerpt;
use crate::interchange::ical::{Component, Property};
use crate::interchange::read::ReadError;
use crate::interchange::read::values::parse_date_time;
use crate::time::{IcalDateTime, UnixTime, Zone};

/// Each search for a matching zone reads the whole IANA database. No real file needs this many.
const MAX_SEARCHES: usize = 500;

const SECONDS_PER_HOUR: i64 = 3600;

/// How much depends on the zone of a value. This decides what to do if no IANA zone fits exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimeScope {
    /// Only this instant does, so the value can be converted to UTC without loss.
    OneInstant,
    /// An RRULE repeats the wall time, so the zone's later clock changes matter too (RFC 5545, 3.3.10).
    WholeSeries,
}

/// The zone information of one VCALENDAR, with caches of the lookups made so far.
pub(crate) struct ZoneResolver {
    /// The VTIMEZONEs by TZID.
    definitions: FxHashMap<String, ZoneDefinition>,
    /// The zone that each TZID names, or `None` for an unknown name.
    named_zones: FxHashMap<String, Option<Zone>>,
    matched_zones: FxHashMap<MatchQuery, Option<Zone>>,
    /// X-WR-TIMEZONE, an extension that gives the zone in which the author saw UTC and floating times.
    default_zone: Option<Zone>,
    /// The text of X-WR-TIMEZONE, if it names no known zone.
    unknown_default_name: Option<String>,
    /// The best guess at where the author lives: X-WR-TIMEZONE, or else the first VTIMEZONE with a known
    /// name.
    pub(crate) author_zone: Option<Zone>,
    home_zone: Option<Zone>,
}

#[derive(PartialEq, Eq, Hash)]
struct MatchQuery {
    tzid: String,
    year: i32,
    tolerance: MatchTolerance,
}

impl ZoneResolver {
    pub(crate) fn new(vcalendar: &Component<'_>, home_zone: Option<Zone>) -> Self {
        let default_name = vcalendar.get("X-WR-TIMEZONE").map(|name| trim_tzid(&name.text()).to_owned());
        let default_zone = default_name.as_deref().and_then(zone_by_name);
        let mut resolver = Self {
            definitions: FxHashMap::default(),
            named_zones: FxHashMap::default(),
            matched_zones: FxHashMap::default(),
            default_zone,
            unknown_default_name: default_name.filter(|name| default_zone.is_none() && !name.is_empty()),
            author_zone: default_zone,
            home_zone,
        };
        for vtimezone in vcalendar.children.iter().filter(|child| child.name == "VTIMEZONE") {
            resolver.add_vtimezone(vtimezone);
        }
        resolver
    }

    fn add_vtimezone(&mut self, vtimezone: &Component<'_>) {
        let Some(tzid) = vtimezone.get("TZID") else { return };
        let tzid = trim_tzid(&tzid.text()).to_owned();
        // libical puts the IANA name in X-LIC-LOCATION.
        let named = zone_by_name(&tzid).or_else(|| zone_by_name(&vtimezone.get("X-LIC-LOCATION")?.text()));
        self.author_zone = self.author_zone.or(named);
        self.named_zones.insert(tzid.clone(), named);
        if let Some(definition) = ZoneDefinition::read(vtimezone) {
            self.definitions.insert(tzid, definition);
        }
    }

    /// Parses `text`, which is one value of `property`, and gives it its zone (RFC 5545, 3.3.5).
    pub(crate) fn resolve(
        &mut self,
        property: &Property<'_>,
        text: &str,
        scope: TimeScope,
        notes: &mut Vec<String>,
    ) -> Result<IcalDateTime, ReadError> {
        let value = parse_date_time(text).ok_or_else(|| invalid_date(property, text))?;
        let Some(time) = value.time() else { return Ok(value) };
        if time == NaiveTime::MIN && property.has_parameter("VALUE", "DATE") {
            return Ok(IcalDateTime::Date(value.wall().date()));
        }
        let Some(tzid) = property.parameter("TZID").map(trim_tzid).filter(|tzid| !tzid.is_empty()) else {
            return Ok(self.in_default_zone(value, notes));
        };
        let resolved = self.in_zone(value.wall(), tzid, scope, notes);
        if value.zone().is_none() {
            return Ok(resolved);
        }
        // The value has both a TZID and a `Z`, which 3.2.19 forbids. The TZID wins if it gives a zone.
        let Some(zone) = resolved.zone() else { return Ok(value) };
        if !zone.is_utc() {
            notes.push(format!(
                "its {} has both a zone and a Z; the time is read as that of {tzid}",
                property.name
            ));
        }
        Ok(resolved)
    }

    /// Resolves a time without a TZID. A time in UTC keeps its instant, and a floating one its wall time.
    fn in_default_zone(&self, value: IcalDateTime, notes: &mut Vec<String>) -> IcalDateTime {
        if value.zone().is_some() {
            return value.moved_to(self.default_zone);
        }
        if let Some(name) = &self.unknown_default_name {
            notes.push(format!(
                "the file's zone `{}` is unknown; its times are left floating, as written",
                excerpt(name)
            ));
        }
        IcalDateTime::DateTime(value.wall(), self.default_zone)
    }

    fn in_zone(
        &mut self,
        wall: NaiveDateTime,
        tzid: &str,
        scope: TimeScope,
        notes: &mut Vec<String>,
    ) -> IcalDateTime {
        let named_zone = self.named_zone(tzid);
        let Some(definition) = self.definitions.get_mut(tzid) else {
            return match named_zone {
                Some(zone) => IcalDateTime::DateTime(wall, Some(zone)),
                None => self.in_unknown_zone(wall, tzid, scope, notes),
            };
        };
        let defined_instant = definition.instant(wall);
        let Some(zone) = named_zone else {
            return self.in_defined_zone(wall, defined_instant, tzid, scope, notes);
        };
        if zone.instant(wall) == defined_instant {
            IcalDateTime::DateTime(wall, Some(zone))
        } else if self.name_outranks_definition(tzid, wall.year(), scope) {
            self.note_if_definition_differs(tzid, [wall], notes);
            IcalDateTime::DateTime(wall, Some(zone))
        } else {
            notes.push(conflict_note(tzid, zone, "the file"));
            self.in_defined_zone(wall, defined_instant, tzid, scope, notes)
        }
    }

    fn named_zone(&mut self, tzid: &str) -> Option<Zone> {
        if let Some(&cached) = self.named_zones.get(tzid) {
            return cached;
        }
        let zone = zone_by_name(tzid);
        self.named_zones.insert(tzid.to_owned(), zone);
        zone
    }

    /// Decides which to follow when a zone's name and its VTIMEZONE disagree.
    ///
    /// An IANA name is more reliable than the file's copy of its rules, which may be out of date. Any other
    /// name means what the file defines, unless a series needs an IANA zone and none matches the definition.
    fn name_outranks_definition(&mut self, tzid: &str, year: i32, scope: TimeScope) -> bool {
        // Windows names have spaces, and IANA names never do.
        let is_iana_name = !tzid.contains(' ');
        is_iana_name
            || (scope == TimeScope::WholeSeries
                && self.matching_zone(tzid, year, MatchTolerance::Exact).is_none())
    }

    /// Adds a note if the VTIMEZONE puts any of the wall times at another instant than the named zone does.
    pub(crate) fn note_if_definition_differs(
        &mut self,
        tzid: &str,
        walls: impl IntoIterator<Item = NaiveDateTime>,
        notes: &mut Vec<String>,
    ) {
        let tzid = trim_tzid(tzid);
        let Some(&Some(zone)) = self.named_zones.get(tzid) else { return };
        let Some(definition) = self.definitions.get_mut(tzid) else { return };
        let differs = |wall| definition.instant(wall) != zone.instant(wall) && definition.covers(wall);
        if walls.into_iter().any(differs) {
            let note = conflict_note(tzid, zone, zone.name());
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }

    /// Whether the TZID is a name of `zone`, and also has a VTIMEZONE.
    pub(crate) fn names_and_defines(&self, tzid: &str, zone: Zone) -> bool {
        let tzid = trim_tzid(tzid);
        self.named_zones.get(tzid) == Some(&Some(zone)) && self.definitions.contains_key(tzid)
    }

    /// Resolves a time whose TZID has neither a known name nor a VTIMEZONE.
    fn in_unknown_zone(
        &self,
        wall: NaiveDateTime,
        tzid: &str,
        scope: TimeScope,
        notes: &mut Vec<String>,
    ) -> IcalDateTime {
        if let Some(offset) = offset_in_name(tzid) {
            let instant = instant_at_offset(wall, offset);
            let is_whole_hours = i64::from(offset) % SECONDS_PER_HOUR == 0;
            return if is_whole_hours || scope == TimeScope::WholeSeries {
                in_fixed_offset_zone(wall, instant, notes)
            } else {
                IcalDateTime::utc(instant.utc())
            };
        }
        let zone = self.default_zone.or_else(|| guess_zone_from_label(tzid));
        let outcome = match zone {
            Some(zone) => format!("read as those of {zone}"),
            None => "left floating, as written".to_owned(),
        };
        notes.push(format!(
            "the zone `{}` is unknown and not defined; its times are {outcome}",
            excerpt(tzid)
        ));
        IcalDateTime::DateTime(wall, zone)
    }

    /// Resolves a time by its VTIMEZONE alone, which puts `wall` at `instant`. The options are tried from the
    /// most faithful to the least.
    fn in_defined_zone(
        &mut self,
        wall: NaiveDateTime,
        instant: UnixTime,
        tzid: &str,
        scope: TimeScope,
        notes: &mut Vec<String>,
    ) -> IcalDateTime {
        let year = wall.year();
        if let Some(zone) = self.matching_zone(tzid, year, MatchTolerance::Exact) {
            return IcalDateTime::DateTime(wall, Some(zone));
        }
        if scope == TimeScope::OneInstant {
            return IcalDateTime::utc(instant.utc());
        }
        let problem = format!("no real zone has the rules of `{}` in {year}", excerpt(tzid));
        if let Some(zone) = self.matching_zone(tzid, year, MatchTolerance::HalfADay) {
            notes.push(format!(
                "{problem}; the series follows {zone}, whose clocks change within hours of them"
            ));
            return IcalDateTime::DateTime(wall, Some(zone));
        }
        if let Some(zone) = self.matching_zone_after(tzid, year)
            && zone.instant(wall) == instant
        {
            notes.push(format!("{problem}; the series follows {zone}, which does later"));
            return IcalDateTime::DateTime(wall, Some(zone));
        }
        notes.push(format!("{problem}; the series keeps the offset of its first occurrence"));
        in_fixed_offset_zone(wall, instant, notes)
    }

    /// Looks for a match in every fourth of the next 32 years. Many definitions apply today's rules to all of
    /// the past, and so match their zone only from the year in which it adopted them.
    fn matching_zone_after(&mut self, tzid: &str, year: i32) -> Option<Zone> {
        for tolerance in [MatchTolerance::Exact, MatchTolerance::HalfADay] {
            for years_later in (4..=32).step_by(4) {
                if let Some(zone) = self.matching_zone(tzid, year + years_later, tolerance) {
                    return Some(zone);
                }
            }
        }
        None
    }

    /// The IANA zone that agrees with the TZID's definition in that year.
    fn matching_zone(&mut self, tzid: &str, year: i32, tolerance: MatchTolerance) -> Option<Zone> {
        let query = MatchQuery { tzid: tzid.to_owned(), year, tolerance };
        if let Some(&cached) = self.matched_zones.get(&query) {
            return cached;
        }
        if self.matched_zones.len() >= MAX_SEARCHES {
            return None;
        }
        // Many zones share their rules, so those that the user is most likely to recognise come first.
        let suggested =
            [guess_zone_from_label(tzid), self.default_zone, self.home_zone].into_iter().flatten();
        let whole_hours = (-12..=14).filter_map(Zone::hours_east);
        let candidates = suggested.chain(Zone::familiar()).chain(whole_hours).chain(Zone::all());
        let zone = best_match(self.definitions.get(tzid)?, year, tolerance, candidates);
        self.matched_zones.insert(query, zone);
        zone
    }
}

fn invalid_date(property: &Property<'_>, text: &str) -> ReadError {
    let date = text.split(['T', 't']).next().unwrap_or(text);
    let (property, excerpt) = (property.name.to_string(), excerpt(text).into_owned());
    if date.starts_with("0000") || date.len() > "YYYYMMDD".len() {
        ReadError::YearOutOfRange { property, excerpt }
    } else {
        ReadError::InvalidDate { property, excerpt }
    }
}

fn conflict_note(tzid: &str, named_zone: Zone, winner: &str) -> String {
    format!(
        "the file defines `{tzid}` with another offset than {named_zone} has then; the time follows {winner}"
    )
}

/// Finds a zone that shows `wall` at `instant` and never changes its offset afterwards. That is better than
/// UTC, where the start may be on another day than the one that a rule names.
fn in_fixed_offset_zone(wall: NaiveDateTime, instant: UnixTime, notes: &mut Vec<String>) -> IcalDateTime {
    let offset = UnixTime::from_utc(wall).since(instant);
    let zone = if offset % SECONDS_PER_HOUR == 0 {
        i32::try_from(offset / SECONDS_PER_HOUR).ok().and_then(Zone::hours_east)
    } else {
        let never_changes = |zone: Zone| zone.transitions_from(instant).nth(1).is_none();
        Zone::familiar().chain(Zone::all()).find(|&zone| zone.instant(wall) == instant && never_changes(zone))
    };
    if zone.is_some() {
        return IcalDateTime::DateTime(wall, zone);
    }
    if instant.utc().date() != wall.date() {
        notes.push("no real zone has its offset, so it is put in UTC, where it is on another day".to_owned());
    }
    IcalDateTime::utc(instant.utc())
}
