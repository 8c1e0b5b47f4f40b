//! The grammar of times of day. Enter at [`time`].

use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{alt, not, opt, preceded, separated_pair, terminated};
use winnow::error::EmptyError;
use winnow::token::one_of;

use super::numbers::{cardinal, digits, spelled_number};
use super::time_expr::{AmOrPm, PartOfDay, TimeExpr};
use super::words::{
    PhraseResult, leading_word, month, range_separator, space, token_end, word, word_boundary,
};

/// `noon`, `10 past 4`, `3:30pm`, `430pm`, `three o'clock`, or a bare number in digits.
pub(super) fn time(input: &mut &str) -> PhraseResult<TimeExpr> {
    let precision = (space, word("sharp|exactly|approximately|onwards|onward"));
    terminated(alt((minutes_from_hour, plain_time)), opt(precision)).parse_next(input)
}

/// A time that is not a bare number.
pub(super) fn explicit_time(input: &mut &str) -> PhraseResult<TimeExpr> {
    time.verify(|time| time.is_explicit).parse_next(input)
}

fn plain_time(input: &mut &str) -> PhraseResult<TimeExpr> {
    let is_explicit = |time: &TimeExpr| time.is_explicit;
    let british_half =
        preceded((leading_word("half"), not(digit1)), twelve_hour).map(|hour| TimeExpr::spoken(hour, 30));
    alt((
        named_time,
        british_half,
        numeric_time,
        compact_time.verify(is_explicit),
        spelled_time.verify(is_explicit),
    ))
    .parse_next(input)
}

/// A time, including the spellings that are one only where a time is expected: `14h`, `1530`, `three`.
pub(super) fn expected_time(input: &mut &str) -> PhraseResult<TimeExpr> {
    let british_half = preceded(leading_word("half"), twelve_hour).map(|hour| TimeExpr::spoken(hour, 30));
    // `at 25:00` is a wrong time, but `at 25` is no time at all.
    let usual = time.verify(|time| time.is_explicit || time.hour <= 24);
    alt((time_with_h, usual, compact_time, spelled_time, british_half)).parse_next(input)
}

/// `14h30`, `9h`.
pub(super) fn time_with_h(input: &mut &str) -> PhraseResult<TimeExpr> {
    (digits(1, 2), 'h', opt(digits(2, 2)), word_boundary)
        .map(|(hour, _, minute, ())| TimeExpr::at(hour, minute.unwrap_or(0)))
        .parse_next(input)
}

/// Both ends are taken for times, however they are spelled. The caller decides whether that is likely.
pub(super) fn time_range(input: &mut &str) -> PhraseResult<(TimeExpr, TimeExpr)> {
    // `15:00-0530` may have a zone, and `7-Eleven` is a shop.
    not((digits(2, 2), ':', digits(2, 2), '-', digits(4, 4), token_end)).parse_next(input)?;
    not((digits(1, 2), '-', spelled_number)).parse_next(input)?;
    // `10:00 -0500` has a zone, and `3pm - 20 march` a date.
    let separator = preceded(not((space, '-', digits(4, 4))), range_separator);
    let end = terminated(expected_time, not((space, month, not((space, digit1)))));
    separated_pair(expected_time, separator, end).parse_next(input)
}

/// After `from`, `ten to four` is a range.
pub(super) fn range_of_spelled_hours(input: &mut &str) -> PhraseResult<(TimeExpr, TimeExpr)> {
    separated_pair(alt((spelled_time, numeric_time)), range_separator, expected_time).parse_next(input)
}

pub(super) fn part_of_day(input: &mut &str) -> PhraseResult<PartOfDay> {
    opt((word("early|late|mid"), one_of([' ', '-']))).parse_next(input)?;
    alt((
        word("morning|mornings").value(PartOfDay::Morning),
        word("afternoon|afternoons").value(PartOfDay::Afternoon),
        word("evening|evenings|eve").value(PartOfDay::Evening),
        word("night|nights|nite").value(PartOfDay::Night),
    ))
    .parse_next(input)
}

/// `am`, ` p.m.`, or the `p` of `3p`.
pub(super) fn meridiem(input: &mut &str) -> PhraseResult<AmOrPm> {
    let initial = alt(('a'.value(AmOrPm::Am), 'p'.value(AmOrPm::Pm)));
    let in_full = preceded(opt(space), terminated(initial, (alt((".m.", ".m", "m")), word_boundary)));
    alt((in_full, ('p', word_boundary).value(AmOrPm::Pm))).parse_next(input)
}

fn named_time(input: &mut &str) -> PhraseResult<TimeExpr> {
    let twelve = || opt((alt((("12", opt(":00")).void(), word("twelve").void())), opt(space)));
    let noon = (twelve(), alt((word("noon|noonish|midday"), "mid-day"))).value(TimeExpr::at(12, 0));
    alt((noon, (twelve(), word("midnight")).value(TimeExpr::at(24, 0)))).parse_next(input)
}

/// It marks the 24-hour clock, as in `0800 hours`.
fn hours_suffix(input: &mut &str) -> PhraseResult<()> {
    (opt(space), word("h|hrs|hours")).void().parse_next(input)
}

fn twelve_hour(input: &mut &str) -> PhraseResult<u32> {
    terminated(cardinal, not(one_of([':', '/']))).verify(|hour| (1..=12).contains(hour)).parse_next(input)
}

/// Adds what may follow the numbers: `pm`, `o'clock`, `ish`. Each shows that they are a time.
fn with_suffixes(mut time: TimeExpr, input: &mut &str) -> PhraseResult<TimeExpr> {
    let o_clock = opt((opt(space), alt(("o'clock", "o’clock", "oclock", "o clock")))).parse_next(input)?;
    time.meridiem = opt(meridiem).parse_next(input)?;
    let is_rough =
        time.hour <= 12 && opt((opt(one_of([' ', '-'])), word("ish"))).parse_next(input)?.is_some();
    if time.meridiem.is_none() {
        time.meridiem = opt(preceded(opt(" in the"), meridiem)).parse_next(input)?;
    }
    time.is_explicit |= time.meridiem.is_some() || o_clock.is_some() || is_rough;
    // `9a` is as often a room or a seat, so it shows nothing.
    if time.meridiem.is_none() && time.hour <= 12 && opt('a').parse_next(input)?.is_some() {
        time.meridiem = Some(AmOrPm::Am);
    }
    word_boundary(input)?;
    Ok(time)
}

/// `3`, `9.30`, `15:30:10`, `3pm`, `3 o'clock`, `6ish`.
fn numeric_time(input: &mut &str) -> PhraseResult<TimeExpr> {
    let has_leading_zero = input.starts_with('0');
    let hour = digits(1, 2).parse_next(input)?;
    let mut time = TimeExpr { excludes_am_pm: has_leading_zero, is_explicit: false, ..TimeExpr::at(hour, 0) };
    if let Some((separator, minute)) = opt((one_of([':', '.']), digits(2, 2))).parse_next(input)? {
        time.minute = minute;
        let seconds = terminated(digits(2, 2), opt(('.', digit1)));
        time.second = opt(preceded(':', seconds)).parse_next(input)?.unwrap_or(0);
        time.is_explicit = separator == ':';
        time.excludes_am_pm |= time.is_explicit && opt(hours_suffix).parse_next(input)?.is_some();
    }
    with_suffixes(time, input)
}

/// `430pm`, `730`, `0800 hours`.
pub(super) fn compact_time(input: &mut &str) -> PhraseResult<TimeExpr> {
    let (number, typed) = digits(3, 4).with_taken().parse_next(input)?;
    let (hour, minute) = (number / 100, number % 100);
    if hour >= 24 || minute >= 60 {
        return Err(EmptyError);
    }
    let time =
        TimeExpr { excludes_am_pm: typed.len() == 4, is_explicit: false, ..TimeExpr::at(hour, minute) };
    if time.excludes_am_pm && opt(hours_suffix).parse_next(input)?.is_some() {
        return Ok(TimeExpr { is_explicit: typed.starts_with('0'), ..time });
    }
    with_suffixes(time, input)
}

/// `three`, `seven forty-five pm`, `nine oh five`.
pub(super) fn spelled_time(input: &mut &str) -> PhraseResult<TimeExpr> {
    let hour = spelled_number.verify(|hour| (1..=12).contains(hour)).parse_next(input)?;
    let minutes = alt((
        preceded(leading_word("oh|o"), spelled_number.verify(|&minute| minute < 10)),
        spelled_number.verify(|minute| (10..60).contains(minute)),
    ));
    let minute = opt(preceded(one_of([' ', '-']), minutes)).parse_next(input)?.unwrap_or(0);
    with_suffixes(TimeExpr { is_explicit: false, ..TimeExpr::spoken(hour, minute) }, input)
}

/// `half past 3`, `10 past 4`, `twenty to five`, `a quarter to noon`.
fn minutes_from_hour(input: &mut &str) -> PhraseResult<TimeExpr> {
    let fraction = alt((word("half").value(30), preceded(opt(leading_word("a")), word("quarter")).value(15)));
    let with_unit = terminated(cardinal, (space, word("minute|minutes|min|mins")));
    // `9 to 5` and `nine to five` are ranges, so only these numbers alone count back from an hour.
    let usual = alt((
        spelled_number.verify(|number| [5, 10, 20, 25].contains(number)),
        digits(2, 2).verify(|number| [20, 25].contains(number)),
    ));
    let either_way =
        (alt((fraction, with_unit, usual)), one_of([' ', '-']), word("past|after|to|till|til|before"));
    let (minutes, _, direction) = alt((either_way, (cardinal, one_of([' ', '-']), word("past"))))
        .verify(|(minutes, ..)| (1..60).contains(minutes))
        .parse_next(input)?;
    space(input)?;
    let mut time = match opt(word("noon|midday|midnight")).parse_next(input)? {
        Some("midnight") => TimeExpr { meridiem: Some(AmOrPm::Am), ..TimeExpr::spoken(12, minutes) },
        Some(_) => TimeExpr { meridiem: Some(AmOrPm::Pm), ..TimeExpr::spoken(12, minutes) },
        None => with_suffixes(TimeExpr::spoken(twelve_hour(input)?, minutes), input)?,
    };
    if !matches!(direction, "past" | "after") {
        // A quarter to 12 pm is 11:45 am.
        if time.hour == 12 {
            time.meridiem = time.meridiem.map(AmOrPm::opposite);
        }
        time.hour = if time.hour == 1 { 12 } else { time.hour - 1 };
        time.minute = 60 - minutes;
    }
    Ok(time)
}
