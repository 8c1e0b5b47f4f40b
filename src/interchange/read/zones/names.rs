//! Recognises a zone from the text of a TZID alone. Enter at [`zone_by_name`].
//!
//! RFC 5545 prescribes no naming scheme (3.8.3.1), so these are the forms that real programs write.

use windows_timezones::WindowsTimezone;

use crate::interchange::read::values::parse_utc_offset;
use crate::time::Zone;

/// Removes the spaces, quotes and trailing colons that some programs put around a TZID.
pub(super) fn trim_tzid(tzid: &str) -> &str {
    tzid.trim().trim_matches(['"', '\'']).trim_end_matches(':')
}

/// Recognises an IANA or Windows name, even with a prefix, a suffix or the wrong separator.
pub(super) fn zone_by_name(tzid: &str) -> Option<Zone> {
    let tzid = trim_tzid(tzid);
    if matches!(tzid, "Z" | "tzone://Microsoft/Utc") {
        return Some(Zone::UTC);
    }
    Zone::named(tzid)
        .or_else(|| by_windows_name(tzid))
        .or_else(|| by_prefixed_name(tzid))
        .or_else(|| Zone::named(&tzid.replacen(['_', '-'], "/", 1)))
        .or_else(|| Zone::named(&tzid.replace(' ', "_")))
        .or_else(|| by_numbered_windows_name(tzid))
}

/// Recognises names like `W. Europe Standard Time`.
fn by_windows_name(tzid: &str) -> Option<Zone> {
    Zone::named(tzid.parse::<WindowsTimezone>().ok()?.tzdb_id())
}

/// Recognises names like `Pacific Standard Time 1`.
fn by_numbered_windows_name(tzid: &str) -> Option<Zone> {
    if !tzid.contains("Time") {
        return None;
    }
    by_windows_name(tzid.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' '))
}

/// Recognises names like `/mozilla.org/20050126_1/Europe/Berlin`.
fn by_prefixed_name(tzid: &str) -> Option<Zone> {
    const MAX_SLASHES: usize = 8;
    tzid.match_indices('/').take(MAX_SLASHES).find_map(|(slash, _)| Zone::named(&tzid[slash + 1..]))
}

/// Guesses a zone from a label like `(UTC+01:00) Amsterdam, Berlin, Bern` or `Eastern Time (US & Canada)`.
pub(super) fn guess_zone_from_label(tzid: &str) -> Option<Zone> {
    const MAX_CITIES: usize = 12;
    let us_region = ["Eastern", "Central", "Mountain", "Pacific"]
        .into_iter()
        .find(|region| tzid.contains(&format!("{region} Time")));
    if let Some(region) = us_region
        && let Some(zone) = zone_by_name(&format!("{region} Standard Time"))
    {
        return Some(zone);
    }
    let cities = match tzid.rsplit_once(')') {
        Some((_, after_offset)) if !after_offset.is_empty() => after_offset,
        _ => tzid,
    };
    cities.split([',', '/']).take(MAX_CITIES).find_map(|city| Zone::of_city(city.trim()))
}

/// The seconds east of UTC that a TZID like `UTC+02:00` or `GMT-5` states.
pub(super) fn offset_in_name(tzid: &str) -> Option<i32> {
    let offset = tzid.strip_prefix("UTC").or_else(|| tzid.strip_prefix("GMT"))?;
    let (sign, digits) = offset.split_at_checked(1)?;
    let is_offset = matches!(sign, "+" | "-")
        && digits.len() <= "hh:mm".len()
        && digits.chars().all(|c| c.is_ascii_digit() || c == ':');
    if !is_offset {
        return None;
    }
    // `5`, `5:30` and `530` all lack the hour's leading zero.
    let before_colon = digits.split(':').next()?;
    let padding = if before_colon.len() % 2 == 1 { "0" } else { "" };
    parse_utc_offset(&format!("{sign}{padding}{digits}"))
}
