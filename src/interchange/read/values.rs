//! Reading DATE-TIME and DURATION values (RFC 5545, 3.3.5 and 3.3.6), with the slips that producers make.

use chrono::DateTime;
use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{opt, preceded, repeat};
use winnow::error::EmptyError;
use winnow::token::one_of;

use crate::time::{CalendarDuration, IcalDateTime};

/// Also takes the separators of ISO 8601, fractions of a second, and a time without seconds.
pub(super) fn parse_date_time(text: &str) -> Option<IcalDateTime> {
    let text = text.trim();
    IcalDateTime::parse(text).or_else(|| {
        if let Ok(exact) =
            DateTime::parse_from_rfc3339(text).or_else(|_| DateTime::parse_from_str(text, "%Y%m%dT%H%M%S%z"))
        {
            return IcalDateTime::parse(&exact.naive_utc().format("%Y%m%dT%H%M%SZ").to_string());
        }
        let (body, suffix) = text.strip_suffix(['Z', 'z']).map_or((text, ""), |body| (body, "Z"));
        let (date, time) = body.split_once(['T', 't', ' ']).unwrap_or((body, ""));
        let (date, time) = (date.replace('-', ""), time.split('.').next()?.replace(':', ""));
        match time.len() {
            0 => IcalDateTime::parse(&date),
            4 | 6 => IcalDateTime::parse(&format!("{date}T{time:0<6}{suffix}")),
            _ => None,
        }
    })
}

/// The length, and whether it is negative. A sign within it, as in `PT-2H`, counts too.
pub(super) fn parse_duration(text: &str) -> Option<(CalendarDuration, bool)> {
    let text = text.trim().to_ascii_uppercase();
    let part =
        (opt('T'), opt('-'), digit1::<_, EmptyError>.parse_to::<u32>(), one_of(['W', 'D', 'H', 'M', 'S']));
    let (sign, spelled, _): (_, Vec<_>, _) =
        (opt(one_of(['+', '-'])), preceded('P', repeat(0..=5, part)), opt('T')).parse(text.as_str()).ok()?;
    let (mut parts, mut is_negative, mut is_time) = ([0; 5], sign == Some('-'), false);
    for (time_mark, minus, count, unit) in spelled {
        is_time |= time_mark.is_some() || unit == 'H';
        is_negative |= minus.is_some();
        // Before the T, an M is months, which iCalendar does not have.
        let index = CalendarDuration::UNITS
            .iter()
            .position(|known| known.eq_ignore_ascii_case(&unit))
            .filter(|_| unit != 'M' || is_time)?;
        parts[index] = count;
    }
    Some((CalendarDuration::from_parts(parts).balanced(), is_negative))
}
