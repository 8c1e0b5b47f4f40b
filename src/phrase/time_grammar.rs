//! The grammar of times of day. Enter at [`time`].

use winnow::Parser;
use winnow::combinator::{alt, not, opt, preceded, separated_pair, terminated};
use winnow::token::one_of;

use super::time_expr::{AmOrPm, PartOfDay, TimeExpr};
use super::words::{
    PhraseResult, cardinal, digits, leading_word, range_separator, space, word, word_boundary,
};

/// `noon`, `midnight`, `half past 3`, `3:30pm`, or a bare number.
pub(super) fn time(input: &mut &str) -> PhraseResult<TimeExpr> {
    let noon = (opt(("12", opt(space))), word("noon|midday")).value(TimeExpr::at(12, 0));
    let midnight = (opt(("12", opt(space))), word("midnight")).value(TimeExpr::at(24, 0));
    alt((noon, midnight, fraction_of_hour, numeric_time)).parse_next(input)
}

/// A time that is not a bare number.
pub(super) fn explicit_time(input: &mut &str) -> PhraseResult<TimeExpr> {
    time.verify(|time| time.is_explicit).parse_next(input)
}

/// A time, including the spellings that are one only after `at`: `14h30`, `1530`, `three`.
pub(super) fn time_after_at(input: &mut &str) -> PhraseResult<TimeExpr> {
    let with_h = (digits(1, 2), 'h', opt(digits(2, 2)), word_boundary)
        .map(|(hour, _, minute, ())| TimeExpr::at(hour, minute.unwrap_or(0)));
    let four_digits = terminated(digits(4, 4), word_boundary)
        .map(|number| TimeExpr { is_explicit: false, ..TimeExpr::at(number / 100, number % 100) })
        .verify(|time| time.hour < 24 && time.minute < 60);
    let in_words = (preceded(not(digits(1, 6)), cardinal), opt(meridiem)).map(|(hour, meridiem)| TimeExpr {
        meridiem,
        excludes_am_pm: false,
        is_explicit: false,
        ..TimeExpr::at(hour, 0)
    });
    // `at 25:00` is a wrong time, but `at 25` is no time at all.
    let usual = time.verify(|time| time.is_explicit || time.hour <= 24);
    alt((with_h, four_digits, usual, in_words)).parse_next(input)
}

pub(super) fn time_range(input: &mut &str) -> PhraseResult<(TimeExpr, TimeExpr)> {
    separated_pair(time, range_separator, time).parse_next(input)
}

pub(super) fn part_of_day(input: &mut &str) -> PhraseResult<PartOfDay> {
    alt((
        word("morning").value(PartOfDay::Morning),
        word("afternoon|evening").value(PartOfDay::AfternoonOrEvening),
        word("night").value(PartOfDay::Night),
    ))
    .parse_next(input)
}

/// `am`, ` p.m.`, or the `p` of `3p`.
pub(super) fn meridiem(input: &mut &str) -> PhraseResult<AmOrPm> {
    let initial = alt(('a'.value(AmOrPm::Am), 'p'.value(AmOrPm::Pm)));
    let in_full = preceded(opt(space), terminated(initial, (alt((".m.", ".m", "m")), word_boundary)));
    alt((in_full, ('p', word_boundary).value(AmOrPm::Pm))).parse_next(input)
}

/// `3`, `9.30`, `15:30:10`, `3pm`, `3 o'clock`.
fn numeric_time(input: &mut &str) -> PhraseResult<TimeExpr> {
    let has_leading_zero = input.starts_with('0');
    let hour = digits(1, 2).parse_next(input)?;
    let mut time = TimeExpr { excludes_am_pm: has_leading_zero, is_explicit: false, ..TimeExpr::at(hour, 0) };
    if let Some((separator, minute)) = opt((one_of([':', '.']), digits(2, 2))).parse_next(input)? {
        time.minute = minute;
        time.second = opt(preceded(':', digits(2, 2))).parse_next(input)?.unwrap_or(0);
        time.is_explicit = separator == ':';
    }
    time.meridiem = opt(meridiem).parse_next(input)?;
    let o_clock = opt((opt(space), alt(("o'clock", "o’clock", "oclock")))).parse_next(input)?;
    word_boundary(input)?;
    time.is_explicit |= time.meridiem.is_some() || o_clock.is_some();
    Ok(time)
}

/// `half past 3`, `quarter to four`.
fn fraction_of_hour(input: &mut &str) -> PhraseResult<TimeExpr> {
    let minutes =
        alt((leading_word("half").value(30), leading_word("quarter").value(15))).parse_next(input)?;
    let direction = leading_word("past|to").parse_next(input)?;
    let hour = cardinal.verify(|hour| (1..=12).contains(hour)).parse_next(input)?;
    let meridiem = opt(meridiem).parse_next(input)?;
    let mut time = TimeExpr { meridiem, excludes_am_pm: false, ..TimeExpr::at(hour, minutes) };
    if direction == "to" {
        time.hour = if hour == 1 { 12 } else { hour - 1 };
        time.minute = 60 - minutes;
        // A quarter to 12 pm is 11:45 am.
        if hour == 12 {
            time.meridiem = meridiem.map(AmOrPm::opposite);
        }
    }
    Ok(time)
}
