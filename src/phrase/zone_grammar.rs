//! The grammar of time zones. A parser here succeeds with a [`ZoneError`] if the text is clearly meant as a
//! zone but names none, so that the mistake is reported and does not end up in the title.

use winnow::Parser;
use winnow::ascii::alpha1;
use winnow::combinator::{alt, opt, preceded, terminated};
use winnow::token::{one_of, take_while};

use super::numbers::digits;
use super::words::{PhraseResult, leading_word, space, word, word_boundary};
use crate::time::{UnknownZone, Zone};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum ZoneError {
    #[error(transparent)]
    Unknown(#[from] UnknownZone),
    /// The zone database has fixed zones only for whole hours.
    #[error("name this zone by its city, as in `Asia/Kolkata`")]
    NoZoneForOffset,
    #[error("`{0}` is ambiguous: name the zone, as in `America/Chicago`")]
    Ambiguous(String),
}

/// A zone by its IANA name, such as `europe/zurich`.
pub(super) fn zone_name(input: &mut &str) -> PhraseResult<Result<Zone, ZoneError>> {
    const AREAS: &str =
        "africa|america|antarctica|arctic|asia|atlantic|australia|europe|indian|pacific|etc|us|canada";
    let location = take_while(1.., |c: char| c.is_ascii_alphanumeric() || "/_+-".contains(c));
    let name = (word(AREAS), '/', location).take().parse_next(input)?;
    Ok(Zone::parse(name).map_err(ZoneError::from))
}

/// `utc+2`, `new york time`, `eastern standard time`, `pst`. Most of them are ordinary words too.
pub(super) fn informal_zone(input: &mut &str) -> PhraseResult<Result<Zone, ZoneError>> {
    let time = || (space, opt(leading_word("standard|daylight|summer|mean")), word("time"));
    let two_words = (alpha1, ' ', alpha1).take().verify_map(zone_of_place);
    let by_place = alt((terminated(two_words, time()), terminated(alpha1.verify_map(zone_of_place), time())));
    let abbreviated = terminated(alpha1, word_boundary).verify_map(zone_of_abbreviation);
    let with_offset = preceded((alt(("utc", "gmt")), opt(space)), terminated(utc_offset, word_boundary));
    alt((with_offset, by_place.map(Ok), abbreviated)).parse_next(input)
}

/// `+2`, `-05:00`, `+0530`.
pub(super) fn utc_offset(input: &mut &str) -> PhraseResult<Result<Zone, ZoneError>> {
    let sign = one_of(['+', '-']).parse_next(input)?;
    let (hours, minutes) = alt((
        digits(4, 4).map(|number| (number / 100, number % 100)),
        (digits(1, 2), opt(preceded(':', digits(2, 2))).map(Option::unwrap_or_default)),
    ))
    .parse_next(input)?;
    let hours = if sign == '-' { -hours.cast_signed() } else { hours.cast_signed() };
    // These have kept their offsets for long, and have no daylight saving.
    let zone = match (hours, minutes) {
        (_, 0) => Zone::hours_east(hours),
        (4, 30) => Zone::named("Asia/Kabul"),
        (5, 30) => Zone::named("Asia/Kolkata"),
        (5, 45) => Zone::named("Asia/Kathmandu"),
        (6, 30) => Zone::named("Asia/Yangon"),
        (9, 30) => Zone::named("Australia/Darwin"),
        _ => None,
    };
    Ok(zone.ok_or(ZoneError::NoZoneForOffset))
}

/// The zone for what stands before the word `time`, such as `tokyo` or `pacific`.
fn zone_of_place(place: &str) -> Option<Zone> {
    let name = match place {
        "central european" | "german" | "germany" => "Europe/Berlin",
        "eastern european" => "Europe/Athens",
        "british" => "Europe/London",
        "greenwich" | "universal" => "UTC",
        "india" | "indian" | "delhi" | "mumbai" => "Asia/Kolkata",
        "china" | "beijing" => "Asia/Shanghai",
        "japan" => "Asia/Tokyo",
        "korea" => "Asia/Seoul",
        "ny" | "nyc" | "boston" | "east coast" => "America/New_York",
        "la" | "sf" | "california" | "san francisco" | "seattle" | "west coast" => "America/Los_Angeles",
        "hawaii" => "Pacific/Honolulu",
        "alaska" => "America/Anchorage",
        "new zealand" => "Pacific/Auckland",
        _ => return zone_of_abbreviation(place).and_then(Result::ok).or_else(|| Zone::of_city(place)),
    };
    Zone::named(name)
}

/// `None` if the word is no abbreviation. People say EST all year round, so each names a region, not an
/// offset.
fn zone_of_abbreviation(word: &str) -> Option<Result<Zone, ZoneError>> {
    let name = match word {
        "utc" | "gmt" | "zulu" => "UTC",
        "et" | "est" | "edt" | "eastern" => "America/New_York",
        "ct" | "cdt" | "central" => "America/Chicago",
        "mt" | "mst" | "mdt" | "mountain" => "America/Denver",
        "pt" | "pst" | "pdt" | "pacific" => "America/Los_Angeles",
        "cet" | "cest" => "Europe/Berlin",
        "eet" | "eest" => "Europe/Athens",
        "bst" | "uk" => "Europe/London",
        "jst" => "Asia/Tokyo",
        "kst" => "Asia/Seoul",
        "sgt" => "Asia/Singapore",
        "hkt" => "Asia/Hong_Kong",
        "aest" | "aedt" => "Australia/Sydney",
        "nzst" | "nzdt" => "Pacific/Auckland",
        "akst" | "akdt" => "America/Anchorage",
        "hst" => "Pacific/Honolulu",
        "msk" => "Europe/Moscow",
        "awst" => "Australia/Perth",
        "acst" | "acdt" => "Australia/Adelaide",
        "sast" => "Africa/Johannesburg",
        "brt" => "America/Sao_Paulo",
        "cst" | "ist" | "ast" => {
            return Some(Err(ZoneError::Ambiguous(word.to_uppercase())));
        }
        _ => return None,
    };
    Some(Zone::parse(name).map_err(ZoneError::from))
}
