//! Lenient parsers for DATE-TIME, DURATION and UTC-OFFSET values, which accept the mistakes that real
//! programs make.

use chrono::DateTime;
use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{opt, preceded, repeat};
use winnow::error::EmptyError;
use winnow::token::one_of;

use crate::time::{CalendarDuration, IcalDateTime};

/// Parses a DATE or DATE-TIME (RFC 5545, 3.3.4 and 3.3.5). The result is a date, a floating time or a time in
/// UTC, because a TZID is not part of the value.
pub(super) fn parse_date_time(text: &str) -> Option<IcalDateTime> {
    let text = text.trim();
    IcalDateTime::parse(text).or_else(|| IcalDateTime::parse(&to_basic_format(text)?))
}

/// Rewrites other forms of ISO 8601 in iCalendar's form. They may have separators, a numeric offset,
/// fractions of a second, or no seconds.
fn to_basic_format(text: &str) -> Option<String> {
    let with_offset =
        DateTime::parse_from_rfc3339(text).or_else(|_| DateTime::parse_from_str(text, "%Y%m%dT%H%M%S%z"));
    if let Ok(time) = with_offset {
        return Some(time.naive_utc().format("%Y%m%dT%H%M%SZ").to_string());
    }
    let (wall, utc_mark) = match text.strip_suffix(['Z', 'z']) {
        Some(wall) => (wall, "Z"),
        None => (text, ""),
    };
    let (date, time) = wall.split_once(['T', 't', ' ']).unwrap_or((wall, ""));
    let date = date.replace('-', "");
    let time = time.split('.').next()?.replace(':', "");
    match time.len() {
        0 => Some(date),
        4 | 6 => Some(format!("{date}T{time:0<6}{utc_mark}")),
        _ => None,
    }
}

/// A DURATION value (RFC 5545, 3.3.6). Unlike a [`CalendarDuration`], it has a sign.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IcalDuration {
    pub(super) length: CalendarDuration,
    pub(super) is_negative: bool,
}

impl IcalDuration {
    /// The signed number of seconds, counting each day as 24 hours.
    pub(super) fn nominal_seconds(self) -> i64 {
        let seconds = self.length.nominal_seconds();
        if self.is_negative { -seconds } else { seconds }
    }
}

/// Parses a DURATION. A misplaced minus sign, as in `PT-2H`, makes the whole duration negative.
pub(super) fn parse_duration(text: &str) -> Option<IcalDuration> {
    let text = text.trim().to_ascii_uppercase();
    let term =
        (opt('T'), opt('-'), digit1::<_, EmptyError>.parse_to::<u32>(), one_of(['W', 'D', 'H', 'M', 'S']));
    let (sign, terms, _): (_, Vec<_>, _) =
        (opt(one_of(['+', '-'])), preceded('P', repeat(0..=5, term)), opt('T')).parse(text.as_str()).ok()?;

    let mut counts = [0; CalendarDuration::UNITS.len()];
    let mut is_negative = sign == Some('-');
    let mut is_in_time_part = false;
    for (time_mark, minus, count, unit) in terms {
        is_in_time_part |= time_mark.is_some() || unit == 'H';
        is_negative |= minus.is_some();
        if unit == 'M' && !is_in_time_part {
            // Before the T, an M means months, which iCalendar does not have.
            return None;
        }
        let index = CalendarDuration::UNITS.iter().position(|known| known.eq_ignore_ascii_case(&unit))?;
        counts[index] = count;
    }
    Some(IcalDuration { length: CalendarDuration::from_parts(counts).balanced(), is_negative })
}

/// Parses a DURATION where a negative one would make no sense.
pub(super) fn parse_unsigned_duration(text: &str) -> Option<CalendarDuration> {
    let duration = parse_duration(text)?;
    (!duration.is_negative).then_some(duration.length)
}

/// Parses a UTC-OFFSET (RFC 5545, 3.3.14), such as `+0100`, `-033000` or `+01:00`, into seconds east of UTC.
pub(super) fn parse_utc_offset(text: &str) -> Option<i32> {
    const MAX_HOURS: i32 = 16;
    let text = text.trim().replace(':', "");
    let digits = text.trim_start_matches(['+', '-']);
    let two_digits_at = |index: usize| match digits.get(index..index + 2) {
        Some(pair) => pair.parse::<u8>().ok().map(i32::from),
        None => Some(0),
    };
    let (hours, minutes, seconds) = (two_digits_at(0)?, two_digits_at(2)?, two_digits_at(4)?);
    if digits.len() < 2 || hours > MAX_HOURS {
        return None;
    }
    let offset = hours * 3600 + minutes * 60 + seconds;
    Some(if text.starts_with('-') { -offset } else { offset })
}

/// A DURATION value in seconds, a day counting as 24 hours. It is negative for a time before.
pub(crate) fn signed_seconds(text: &str) -> Option<i64> {
    parse_duration(text).map(IcalDuration::nominal_seconds)
}
