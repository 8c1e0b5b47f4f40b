//! Times of day and zones.

use chrono::{NaiveTime, Timelike};
use winnow::Parser;
use winnow::ascii::alpha1;
use winnow::combinator::{alt, not, opt, preceded, terminated};
use winnow::token::{one_of, take_while};

use super::words::{Result, count, digits, edge, lead, space, through, word};
use crate::time::{UnknownZone, Zone};

/// How surely a number was meant as a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    /// `3` or `9.30`: a time only after `at`, `from` or a date.
    Bare,
    /// `3:30`, `3pm`, `noon`.
    Marked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Daytime {
    Morning,
    Later,
    /// It goes on into the small hours of the next day.
    Night,
}

const LAST_SMALL_HOUR: u32 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Clock {
    hour: u32,
    minute: u32,
    second: u32,
    is_afternoon: Option<bool>,
    /// `07:30` is on the 24-hour clock, where `7:30` need not be.
    is_padded: bool,
    pub(super) form: Form,
}

impl Clock {
    const fn exactly(hour: u32) -> Self {
        Self { hour, minute: 0, second: 0, is_afternoon: None, is_padded: true, form: Form::Marked }
    }

    fn is_open(self) -> bool {
        self.is_afternoon.is_none() && !self.is_padded && (1..=12).contains(&self.hour)
    }

    /// Whether it is past the end of the day that it is said with: `24:00`, `tonight at 1`, `today at midnight`.
    pub(super) fn is_next_day(self, daytime: Option<Daytime>, is_today: bool) -> bool {
        let is_small = self.resolve(daytime).is_ok_and(|time| time.hour() <= LAST_SMALL_HOUR);
        (is_small && daytime == Some(Daytime::Night)) || (self.hour == 24 && (is_today || !self.is_padded))
    }

    /// A range such as `9-5`, which as pages or chapters would run backwards.
    pub(super) fn is_working_day_until(self, end: Self) -> bool {
        (7..=12).contains(&self.hour) && (1..=6).contains(&end.hour)
    }

    /// Without a `hint` from words such as `tonight`, 1 to 7 are in the afternoon.
    pub(super) fn resolve(self, hint: Option<Daytime>) -> std::result::Result<NaiveTime, String> {
        let is_afternoon = match self.is_afternoon {
            None if self.is_open() => Some(match hint {
                Some(Daytime::Night) => self.hour % 12 > LAST_SMALL_HOUR,
                Some(daytime) => daytime == Daytime::Later,
                None => self.hour <= 7 || self.hour == 12,
            }),
            written => written,
        };
        let hour = match (is_afternoon, self.hour) {
            (Some(is_afternoon), 1..=12) => self.hour % 12 + 12 * u32::from(is_afternoon),
            (Some(_), hour) => return Err(format!("there is no {hour} o'clock with am or pm")),
            (None, 24) if self.minute == 0 => 0,
            (None, hour) => hour,
        };
        NaiveTime::from_hms_opt(hour, self.minute, self.second)
            .ok_or_else(|| format!("there is no time {:02}:{:02}", self.hour, self.minute))
    }

    /// As the end of what starts then: the first such time afterwards.
    pub(super) fn resolve_after(self, start: NaiveTime) -> std::result::Result<NaiveTime, String> {
        let (morning, afternoon) =
            (self.resolve(Some(Daytime::Morning))?, self.resolve(Some(Daytime::Later))?);
        Ok(if span(start, morning) <= span(start, afternoon) { morning } else { afternoon })
    }

    /// Both ends of a range. An end without am or pm takes whichever makes the range shortest.
    pub(super) fn resolve_range(
        self,
        end: Self,
        hint: Option<Daytime>,
    ) -> std::result::Result<(NaiveTime, NaiveTime), String> {
        if self.is_open() && !end.is_open() {
            let (end, morning, afternoon) = (
                end.resolve(None)?,
                self.resolve(Some(Daytime::Morning))?,
                self.resolve(Some(Daytime::Later))?,
            );
            return Ok((if span(morning, end) <= span(afternoon, end) { morning } else { afternoon }, end));
        }
        let start = self.resolve(hint)?;
        Ok((start, end.resolve_after(start)?))
    }
}

/// The seconds from one time to the next time that clocks show the other.
fn span(from: NaiveTime, to: NaiveTime) -> u32 {
    (to.num_seconds_from_midnight() + 86_399 - from.num_seconds_from_midnight()) % 86_400
}

/// Whether it is the afternoon.
pub(super) fn meridiem(input: &mut &str) -> Result<bool> {
    let spelled = preceded(opt(space), (one_of(['a', 'p']), alt((".m.", ".m", "m")), edge))
        .map(|(half, ..)| half == 'p');
    alt((spelled, terminated('p', edge).value(true))).parse_next(input)
}

fn numeric(input: &mut &str) -> Result<Clock> {
    let (hour, text) = digits(1, 2).with_taken().parse_next(input)?;
    let minutes =
        opt((one_of([':', '.']), digits(2, 2), opt(preceded(':', digits(2, 2))))).parse_next(input)?;
    let is_afternoon = opt(meridiem).parse_next(input)?;
    let is_named = opt((opt(space), alt(("o'clock", "o’clock", "oclock")))).parse_next(input)?.is_some();
    edge(input)?;
    let (separator, minute, second) = minutes.unwrap_or((' ', 0, None));
    let form = if separator == ':' || is_afternoon.is_some() || is_named { Form::Marked } else { Form::Bare };
    Ok(Clock {
        hour,
        minute,
        second: second.unwrap_or(0),
        is_afternoon,
        is_padded: text.starts_with('0'),
        form,
    })
}

/// `half past 3`, `quarter to four`.
fn fraction(input: &mut &str) -> Result<Clock> {
    let (amount, side, hour, is_afternoon) =
        (lead("half|quarter"), lead("past|to"), count.verify(|hour| (1..=12).contains(hour)), opt(meridiem))
            .parse_next(input)?;
    let minute = if amount == "half" { 30 } else { 15 };
    let clock = Clock { hour, minute, is_afternoon, is_padded: false, ..Clock::exactly(0) };
    Ok(match side {
        "past" => clock,
        _ => Clock {
            hour: (hour + 10) % 12 + 1,
            minute: 60 - minute,
            is_afternoon: is_afternoon.map(|half| half != (hour == 12)),
            ..clock
        },
    })
}

pub(super) fn clock(input: &mut &str) -> Result<Clock> {
    let noon = (opt(("12", opt(space))), word("noon|midday")).value(Clock::exactly(12));
    let midnight = (opt(("12", opt(space))), word("midnight")).value(Clock::exactly(24));
    alt((noon, midnight, fraction, numeric)).parse_next(input)
}

/// Spellings that are times only after `at`: `14h30`, `1530`, `three`.
pub(super) fn clock_after_at(input: &mut &str) -> Result<Clock> {
    let french = (digits(1, 2), 'h', opt(digits(2, 2)), edge)
        .map(|(hour, _, minute, ())| Clock { minute: minute.unwrap_or(0), ..Clock::exactly(hour) });
    let military = terminated(digits(4, 4), edge).verify(|number| number / 100 < 24 && number % 100 < 60);
    let military = military.map(|number| Clock {
        minute: number % 100,
        form: Form::Bare,
        ..Clock::exactly(number / 100)
    });
    let spelled = (preceded(not(digits(1, 6)), count), opt(meridiem)).map(|(hour, is_afternoon)| Clock {
        is_padded: false,
        is_afternoon,
        form: Form::Bare,
        ..Clock::exactly(hour)
    });
    alt((french, military, clock.verify(|clock| clock.form == Form::Marked || clock.hour <= 24), spelled))
        .parse_next(input)
}

pub(super) fn clock_range(input: &mut &str) -> Result<(Clock, Clock)> {
    (clock, through, clock).map(|(start, (), end)| (start, end)).parse_next(input)
}

pub(super) fn part_of_day(input: &mut &str) -> Result<Daytime> {
    alt((
        word("morning").value(Daytime::Morning),
        word("afternoon|evening").value(Daytime::Later),
        word("night").value(Daytime::Night),
    ))
    .parse_next(input)
}

type Named = std::result::Result<Zone, ZoneError>;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum ZoneError {
    #[error(transparent)]
    Unknown(#[from] UnknownZone),
    #[error("name this zone by its city, as in `Asia/Kolkata`")]
    NoZoneForOffset,
    #[error("`{0}` is ambiguous: name the zone, as in `America/Chicago`")]
    Ambiguous(String),
}

/// A zone by its full name, wherever it stands.
pub(super) fn zone_name(input: &mut &str) -> Result<Named> {
    const REGIONS: &str =
        "africa|america|antarctica|arctic|asia|atlantic|australia|europe|indian|pacific|etc|us|canada";
    let name =
        (word(REGIONS), '/', take_while(1.., |c: char| c.is_ascii_alphanumeric() || "/_+-".contains(c)))
            .take();
    name.map(|name| Ok(Zone::parse(name)?)).parse_next(input)
}

/// What names a zone only right after a time: `utc+2`, `pst`, `new york time`.
pub(super) fn zone_nickname(input: &mut &str) -> Result<Named> {
    let offset = (alt(("utc", "gmt")), one_of(['+', '-']), digits(1, 2), opt((':', digits(2, 2)))).map(
        |(_, sign, hours, minutes)| {
            let zone = Zone::hours_east(if sign == '-' { -hours.cast_signed() } else { hours.cast_signed() });
            zone.filter(|_| minutes.is_none_or(|(_, minutes)| minutes == 0)).ok_or(ZoneError::NoZoneForOffset)
        },
    );
    let city = |words| {
        winnow::combinator::separated::<_, _, (), _, _, _, _>(words, alpha1, ' ')
            .take()
            .verify_map(|city: &str| Zone::of_city(city).or_else(|| abbreviation(city)?.ok()))
    };
    let by_city =
        alt((terminated(city(2), (space, word("time"))), terminated(city(1), (space, word("time")))));
    alt((offset, by_city.map(Ok), terminated(alpha1, edge).verify_map(abbreviation))).parse_next(input)
}

/// People say EST all year round, so these name regions, not offsets.
fn abbreviation(word: &str) -> Option<Named> {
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
