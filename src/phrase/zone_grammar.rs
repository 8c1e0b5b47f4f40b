//! The grammar of time zones. A parser here succeeds with a [`ZoneError`] if the text is clearly meant as a
//! zone but names none, so that the mistake is reported and does not end up in the title.

use winnow::Parser;
use winnow::ascii::alpha1;
use winnow::combinator::{alt, opt, preceded, terminated};
use winnow::token::{one_of, take_while};

use super::words::{PhraseResult, digits, space, word, word_boundary};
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

/// The spellings that name a zone only right after a time: `utc+2`, `new york time`, `pst`.
pub(super) fn informal_zone(input: &mut &str) -> PhraseResult<Result<Zone, ZoneError>> {
    let two_words = (alpha1, ' ', alpha1).take().verify_map(zone_of_place);
    let one_word = alpha1.verify_map(zone_of_place);
    let by_place =
        alt((terminated(two_words, (space, word("time"))), terminated(one_word, (space, word("time")))));
    let abbreviated = terminated(alpha1, word_boundary).verify_map(zone_of_abbreviation);
    alt((utc_offset, by_place.map(Ok), abbreviated)).parse_next(input)
}

/// `utc+2`, `gmt-05:00`.
fn utc_offset(input: &mut &str) -> PhraseResult<Result<Zone, ZoneError>> {
    let sign = preceded(alt(("utc", "gmt")), one_of(['+', '-'])).parse_next(input)?;
    let hours = digits(1, 2).parse_next(input)?.cast_signed();
    let minutes = opt(preceded(':', digits(2, 2))).parse_next(input)?.unwrap_or(0);
    Ok(match Zone::hours_east(if sign == '-' { -hours } else { hours }) {
        Some(zone) if minutes == 0 => Ok(zone),
        _ => Err(ZoneError::NoZoneForOffset),
    })
}

/// The zone for what stands before the word `time`, such as `tokyo` or `pacific`.
fn zone_of_place(place: &str) -> Option<Zone> {
    Zone::of_city(place).or_else(|| zone_of_abbreviation(place)?.ok())
}

/// `None` if the word is no abbreviation. People say EST all year round, so each names a region, not an
/// offset.
fn zone_of_abbreviation(word: &str) -> Option<Result<Zone, ZoneError>> {
    let name = match word {
        "utc" | "gmt" => "UTC",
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
        "cst" | "ist" | "ast" => {
            return Some(Err(ZoneError::Ambiguous(word.to_uppercase())));
        }
        _ => return None,
    };
    Some(Zone::parse(name).map_err(ZoneError::from))
}
