//! Dates, times and lengths as people spell them elsewhere.

use chrono::{NaiveDate, NaiveTime, Timelike};
use winnow::Parser;
use winnow::ascii::{Caseless, alpha1, digit1, space0};
use winnow::combinator::{alt, not, opt, preceded, repeat, terminated};
use winnow::error::EmptyError;
use winnow::token::{one_of, take_while};

use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, excerpt};
use crate::syntax::parse::input::{Input, InputExt, Result};
use crate::syntax::{Value, key, parse_literal};
use crate::time::{CalendarDuration, YEAR_LIMIT, checked_date};

/// What a misspelling means, and whether it can mean nothing else.
struct Reading {
    value: Value,
    is_certain: bool,
}

/// Whether a valid literal is only the start of a mistake: `1h 30m`, `09:00 pm`, `45 minutes`.
#[inline]
pub(crate) fn goes_on(value: &Value, key: &str, after: &str) -> bool {
    let Some(mut next) = after.strip_prefix(' ').filter(|next| !next.starts_with(['"', '{', '}'])) else {
        return false;
    };
    match value {
        Value::Time(_) => next.starts_with(char::is_alphabetic) && meridiem(&mut next).is_ok(),
        // In a list, a space between two durations is a separator.
        Value::Duration(_) if matches!(key, key::START | key::DURATION | key::BEFORE | key::AFTER) => {
            spoken_length(&mut next).is_ok()
        }
        Value::Int(_) if matches!(key, key::START | key::END | key::DURATION | key::BEFORE | key::AFTER) => {
            meridiem(&mut &*next).is_ok() || terminated(unit, word_end).parse_next(&mut next).is_ok()
        }
        _ => false,
    }
}

/// Reports a literal that names nothing real, and returns what to skip.
pub(crate) fn impossible(input: &mut Input<'_>, word: &str, reason: String) -> (Value, usize) {
    let problem = Diagnostic::error(
        DiagnosticKind::InvalidValue,
        Span::new(input.offset(), input.offset() + word.len()),
        reason,
    );
    let swapped = match word.split('-').collect::<Vec<_>>()[..] {
        [year, day, month] => Some(format!("{year}-{month}-{day}")),
        [day, month] => Some(format!("{month}-{day}")),
        _ => None,
    };
    input.report(problem.did_you_mean(swapped.filter(|text| parse_literal(text).is_some())));
    input.state.is_unreadable = true;
    (Value::Undefined, word.len())
}

/// Reports the word that is next. Returns what it was meant to be, and how many bytes spell it.
pub(crate) fn misspelled(input: &mut Input<'_>, key: &str) -> (Value, usize) {
    let (start, word, mut rest) = (input.offset(), input.peek_word(), input.rest());
    let spelled = terminated(alt((spoken_datetime, spoken_date, spoken_length, spoken_time)), word_end);
    let is_text = matches!(
        key,
        key::TITLE | key::LOCATION | key::DESCRIPTION | key::URL | key::TAG | key::TAGS | key::ORIGIN
    );
    if !is_text && let Ok((reading, text)) = spelled.with_taken().parse_next(&mut rest) {
        let message = match reading.value {
            Value::Date(_) => "a date is written `YYYY-MM-DD`",
            Value::Time(_) => "a time is written `HH:MM`, on the 24-hour clock",
            Value::DateTime(_) => "a date with a time is written `YYYY-MM-DDTHH:MM`",
            _ => "a duration is whole numbers with the units `w d h m s`, and no spaces",
        };
        let (problem, corrected) = (
            Diagnostic::error(DiagnosticKind::InvalidLiteral, Span::new(start, start + text.len()), message),
            reading.value.to_string(),
        );
        input.report(if reading.is_certain {
            problem.correct(corrected)
        } else {
            problem.suggest(corrected)
        });
        return (reading.value, text.len());
    }
    let span = Span::new(start, start + word.len());
    let is_temporal = matches!(
        key,
        key::DATE
            | key::START
            | key::END
            | key::DURATION
            | key::DUE
            | key::INSTANCE
            | key::FROM
            | key::UNTIL
            | key::BEFORE
    );
    let long_year = word
        .split('-')
        .next()
        .filter(|year| year.len() > 4 && word.contains('-') && year.bytes().all(|b| b.is_ascii_digit()));
    let problem = if let Some(year) = long_year {
        Diagnostic::error(
            DiagnosticKind::LimitExceeded,
            span,
            format!("year {} is out of range: {YEAR_LIMIT}", excerpt(year)),
        )
    } else if word.starts_with('@') {
        Diagnostic::error(
            DiagnosticKind::InvalidLiteral,
            span,
            "a name is `@` and a letter, then ASCII letters, digits, `_`, `-` or `.`",
        )
    } else if is_temporal {
        Diagnostic::error(DiagnosticKind::InvalidLiteral, span, format!("cannot read `{}`", excerpt(word)))
            .help("dates, times and lengths look like `2026-03-02`, `09:00`, `2026-03-02T09:00` and `1h30m`")
    } else {
        let problem =
            Diagnostic::error(DiagnosticKind::NeedsQuotes, span, format!("`{}` needs quotes", excerpt(word)));
        let quoted = Value::text(word).to_string();
        // With more text after it, the closing quote could go in several places.
        let is_alone = input.rest()[word.len()..].trim_start_matches(' ').starts_with(['}', ']', '\r', '\n']);
        let is_plain = word.chars().all(|c| c.is_alphanumeric() || c == '-')
            && input.rest()[word.len()..].starts_with(',');
        input.report(if is_alone || is_plain { problem.correct(quoted) } else { problem.suggest(quoted) });
        return (Value::text(word), word.len());
    };
    input.report(problem);
    input.state.is_unreadable = true;
    (Value::Undefined, word.len())
}

/// Reports a range of times that is next but misspelled, such as `9:00-17:00` or `2–4pm`.
pub(crate) fn misspelled_range(input: &mut Input<'_>) -> Option<([NaiveTime; 2], usize)> {
    let range = (clock, opt(meridiem), one_of(['-', '–', '—']), clock, opt(meridiem), word_end);
    let ((start, start_half, _, end, end_half, ()), text) =
        range.with_taken().parse_next(&mut input.rest()).ok()?;
    let last = end.on(end_half).or((end.hour == 24 && end.minute == Some(0)).then_some(NaiveTime::MIN))?;
    let shared = start.on(start_half.or(end_half)).filter(|&first| start_half.is_some() || first < last);
    let first = shared.or_else(|| start.on(None))?;
    let is_certain = match (start_half, end_half) {
        (Some(_), Some(_)) => true,
        (None, None) => {
            start.minute.is_some()
                && end.minute.is_some()
                && (first < last || end.hour == 24 || start.hour > 12)
        }
        _ => false,
    };
    let span = Span::new(input.offset(), input.offset() + text.len());
    let problem = Diagnostic::error(
        DiagnosticKind::InvalidLiteral,
        span,
        "a range is written `HH:MM-HH:MM`, on the 24-hour clock",
    );
    let corrected = format!("{}-{}", Value::Time(first), Value::Time(last));
    input.report(if is_certain { problem.correct(corrected) } else { problem.suggest(corrected) });
    Some(([first, last], text.len()))
}

fn word_end(input: &mut &str) -> Result<()> {
    not(one_of(|c: char| c.is_alphanumeric() || ":./+-_".contains(c))).parse_next(input)
}

fn number(input: &mut &str) -> Result<u32> {
    digit1.parse_to().parse_next(input)
}

#[derive(Clone, Copy)]
struct ClockFace {
    hour: u32,
    minute: Option<u32>,
    second: u32,
}

impl ClockFace {
    fn on(self, is_afternoon: Option<bool>) -> Option<NaiveTime> {
        let hour = match is_afternoon {
            Some(is_afternoon) if (1..=12).contains(&self.hour) => {
                self.hour % 12 + 12 * u32::from(is_afternoon)
            }
            Some(false) if self.hour > 12 => return None,
            _ => self.hour,
        };
        NaiveTime::from_hms_opt(hour, self.minute.unwrap_or(0), self.second)
    }
}

fn clock(input: &mut &str) -> Result<ClockFace> {
    let part = || preceded(one_of([':', '.']), take_while(2, '0'..='9').parse_to());
    let (hour, minute, second) =
        (take_while(1..=2, '0'..='9').parse_to(), opt(part()), opt(part())).parse_next(input)?;
    Ok(ClockFace { hour, minute, second: second.unwrap_or(0) })
}

/// Whether it is the afternoon.
fn meridiem(input: &mut &str) -> Result<bool> {
    let half = alt((Caseless("a").value(false), Caseless("p").value(true)));
    let gap = opt(one_of([' ', '\u{202f}']));
    let end = not(one_of(|c: char| c.is_alphanumeric() || c == ':'));
    (gap, half, alt((Caseless("m"), Caseless(".m."))), end).map(|(_, half, _, ())| half).parse_next(input)
}

fn spoken_time(input: &mut &str) -> Result<Reading> {
    let ((face, text), half) = (clock.with_taken(), opt(meridiem)).parse_next(input)?;
    let time = face.on(half).filter(|_| half.is_some() || face.minute.is_some()).ok_or(EmptyError)?;
    Ok(Reading { value: time.into(), is_certain: half.is_some() || !text.contains('.') })
}

fn spoken_date(input: &mut &str) -> Result<Reading> {
    let separator = || one_of(['-', '.', '/', '–']);
    let ((first, first_text), _, middle, _, (last, last_text)) =
        (number.with_taken(), separator(), number, separator(), number.with_taken()).parse_next(input)?;
    let on = |year: u32, month, day| checked_date(i32::try_from(year).ok(), month, day).ok();
    let readings: [Option<NaiveDate>; 2] = match (first_text.len(), last_text.len()) {
        (4, _) => [on(first, middle, last), None],
        (_, 4) => [on(last, middle, first), on(last, first, middle).filter(|_| first != middle)],
        _ => return Err(EmptyError),
    };
    let date = readings[0].or(readings[1]).ok_or(EmptyError)?;
    Ok(Reading { value: date.into(), is_certain: readings.iter().flatten().count() == 1 })
}

fn spoken_datetime(input: &mut &str) -> Result<Reading> {
    let (date, _, face) = (spoken_date, one_of(['T', 't']), clock).parse_next(input)?;
    match (date.value, face.on(None)) {
        (Value::Date(day), Some(time)) => Ok(Reading {
            value: day.and_time(time).into(),
            is_certain: date.is_certain && time.second() == face.second,
        }),
        _ => Err(EmptyError),
    }
}

/// Its index in [`CalendarDuration::UNITS`].
fn unit(input: &mut &str) -> Result<usize> {
    let index = |word: &str| match word.to_ascii_lowercase().as_str() {
        "w" | "wk" | "week" | "weeks" => Some(0),
        "d" | "day" | "days" => Some(1),
        "h" | "hr" | "hrs" | "hour" | "hours" => Some(2),
        // A capital M is as likely to be months.
        "m" | "min" | "mins" | "minute" | "minutes" if word != "M" => Some(3),
        "s" | "sec" | "secs" | "second" | "seconds" => Some(4),
        _ => None,
    };
    alpha1.verify_map(index).parse_next(input)
}

fn spoken_length(input: &mut &str) -> Result<Reading> {
    let part = (space0, number, opt(preceded('.', digit1)), space0, unit)
        .map(|(_, count, fraction, _, unit)| (count, fraction, unit));
    let (spoken, minutes): (Vec<_>, _) = (repeat(1..=5, part), opt(number)).parse_next(input)?;
    let mut parts = [0_u32; 5];
    for &(count, fraction, unit) in &spoken {
        parts[unit] = parts[unit].checked_add(count).ok_or(EmptyError)?;
        let sixtieths = match fraction {
            None => continue,
            Some("25") => 15,
            Some("5" | "50") => 30,
            Some("75") => 45,
            Some(_) => return Err(EmptyError),
        };
        *parts.get_mut(unit + 1).filter(|_| unit >= 2).ok_or(EmptyError)? = sixtieths;
    }
    if let Some(minutes) = minutes {
        spoken.last().filter(|&&(_, _, unit)| unit == 2).ok_or(EmptyError)?;
        parts[3] = minutes;
    }
    // `14h30` is a time of day in much of the world.
    Ok(Reading { value: CalendarDuration::from_parts(parts).into(), is_certain: minutes.is_none() })
}
