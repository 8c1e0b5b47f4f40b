//! The grammar of dates that name their month, in digits or in words. Enter at [`date_with_month`].

use winnow::Parser;
use winnow::ascii::alpha1;
use winnow::combinator::{alt, not, opt, peek, preceded, separated_pair, terminated};
use winnow::error::EmptyError;
use winnow::token::one_of;

use super::date_expr::DateExpr;
use super::duration::duration;
use super::numbers::{digits, ordinal, spelled_number};
use super::period::{Period, period};
use super::time_grammar::{explicit_time, meridiem};
use super::words::{
    PhraseResult, comma_or_space, dash, leading_word, month, month_named, range_separator, space, token_end,
    word, word_boundary, words,
};

pub(super) const COUNTED_NOUNS: &str = "floor|thing|aid|class|grade|round|day|half|quarter|edition|period|session|lesson|\
    interview|date|draft|time|place|birthday|anniversary|hole|green|tee|row|try|attempt|street|st|ave|avenue";

pub(super) fn date_with_month(input: &mut &str) -> PhraseResult<DateExpr> {
    alt((
        year_first,
        dotted_date,
        slashed_date,
        hyphenated_date,
        joined_with_name,
        month_then_day,
        day_then_month,
    ))
    .parse_next(input)
}

fn calendar(year: Option<i32>, month: u32, day: u32) -> DateExpr {
    DateExpr::Calendar { year, month, day }
}

fn joiner(input: &mut &str) -> PhraseResult<char> {
    one_of(['-', '/', '.']).parse_next(input)
}

/// A month's name that digits may follow at once.
fn month_name(input: &mut &str) -> PhraseResult<u32> {
    alpha1.verify_map(month_named).parse_next(input)
}

/// `2026-03-20`, `2026/mar/20`, `20260320`.
fn year_first(input: &mut &str) -> PhraseResult<DateExpr> {
    let joined = (four_digit_year, joiner, alt((digits(1, 2), month_name)), joiner, digits(1, 2))
        .map(|(year, _, month, _, day)| calendar(Some(year), month, day));
    let compact = digits(8, 8).map(|number| (number / 10_000, number / 100 % 100, number % 100)).verify_map(
        |(year, month, day)| {
            let is_date =
                (2000..2100).contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day);
            is_date.then(|| calendar(Some(year.cast_signed()), month, day))
        },
    );
    alt((joined, compact)).parse_next(input)
}

/// `17.03.2026`, `17.03.26`, `17.3.`. The second dot is required, because `17.03` could be a time or a price.
fn dotted_date(input: &mut &str) -> PhraseResult<DateExpr> {
    let ((day, _, month, _), typed) =
        (digits(1, 2), '.', digits(1, 2), '.').with_taken().parse_next(input)?;
    // `1.2.26` is rather a version.
    let short_year = two_digit_year.verify(|_| typed.len() == "dd.mm.".len());
    let year =
        alt((four_digit_year.map(Some), short_year.map(Some), token_end.value(None), peek(dash).value(None)))
            .parse_next(input)?;
    Ok(if month > 12 && day <= 12 && year.is_some() {
        calendar(year, day, month)
    } else {
        calendar(year, month, day)
    })
}

/// `25/3`, `3/25/26`. Without a year, numbers that cannot be a day and a month, such as `50/50`, are no date.
fn slashed_date(input: &mut &str) -> PhraseResult<DateExpr> {
    not(duration).parse_next(input)?;
    let (first, second) = separated_pair(digits(1, 2), '/', digits(1, 2)).parse_next(input)?;
    let year = opt(preceded('/', alt((four_digit_year, two_digit_year)))).parse_next(input)?;
    word_boundary(input)?;
    if year.is_none() && !can_be_day_and_month(first, second) {
        return Err(EmptyError);
    }
    Ok(DateExpr::Numeric { first, second, year })
}

/// `25-3-2026`, `03-25-26`.
fn hyphenated_date(input: &mut &str) -> PhraseResult<DateExpr> {
    let (first, _, second, _) = (digits(1, 2), '-', digits(1, 2), '-').parse_next(input)?;
    let short_year = two_digit_year.verify(|_| can_be_day_and_month(first, second));
    let year = alt((four_digit_year, short_year)).parse_next(input)?;
    Ok(DateExpr::Numeric { first, second, year: Some(year) })
}

fn can_be_day_and_month(first: u32, second: u32) -> bool {
    (1..=12).contains(&first.min(second)) && first.max(second) <= 31
}

/// `20-mar-2026`, `20mar26`, `mar/20/2026`, `mar20`.
fn joined_with_name(input: &mut &str) -> PhraseResult<DateExpr> {
    let any_year = || alt((four_digit_year, two_digit_year));
    let day_first = (digits(1, 2), opt(joiner), month_name, opt(joiner), any_year())
        .map(|(day, _, month, _, year)| calendar(Some(year), month, day));
    let month_first =
        (month_name, opt(joiner), alt((ordinal, digits(1, 2))), opt(preceded(joiner, any_year())))
            .map(|(month, _, day, year)| calendar(year, month, day));
    terminated(alt((day_first, month_first)), (word_boundary, not((joiner, month_name)))).parse_next(input)
}

/// `june 3`, `june the 3rd, 2027`.
fn month_then_day(input: &mut &str) -> PhraseResult<DateExpr> {
    let (month, _, (), day) = (month, opt('.'), space, day_after_month).parse_next(input)?;
    with_year(month, day, input)
}

/// `3 june`, `the 3rd of june 2027`, `3-jun`.
pub(super) fn day_then_month(input: &mut &str) -> PhraseResult<DateExpr> {
    let day = preceded(opt(leading_word("the")), alt((ordinal, digits(1, 2)))).parse_next(input)?;
    let between =
        (opt(one_of(['.', '/'])), opt(alt((dash, space))), opt(leading_word("day")), opt(leading_word("of")));
    let month = preceded(between, month).parse_next(input)?;
    // In `Room 4 march 20`, the month goes with the number after it.
    not((space, day_after_month, not(range_separator), token_end)).parse_next(input)?;
    with_year(month, day, input)
}

fn with_year(month: u32, day: u32, input: &mut &str) -> PhraseResult<DateExpr> {
    let relative_year = period.verify_map(|period| match period {
        Period::Year(years_ahead) => Some(DateExpr::InRelativeYear { years_ahead, month, day }),
        _ => None,
    });
    match opt(preceded((comma_or_space, opt(leading_word("of"))), relative_year)).parse_next(input)? {
        Some(date) => Ok(date),
        None => Ok(calendar(optional_year(input)?, month, day)),
    }
}

/// `3rd`, `the 3rd`, `the 3`.
pub(super) fn ordinal_day(input: &mut &str) -> PhraseResult<u32> {
    let plain = terminated(digits(1, 2), (word_boundary, not(meridiem))).verify(|day| (1..=31).contains(day));
    alt((preceded(opt(leading_word("the")), ordinal), preceded((leading_word("the"), not(duration)), plain)))
        .parse_next(input)
}

/// `3rd floor`, `first thing`: the ordinal counts the noun, and is no day.
pub(super) fn ordinal_with_noun(input: &mut &str) -> PhraseResult<()> {
    (ordinal, space, word(COUNTED_NOUNS), not((space, word("of"), space, month))).void().parse_next(input)
}

/// `3`, `3rd`, `the 3rd`.
pub(super) fn day_number(input: &mut &str) -> PhraseResult<u32> {
    alt((ordinal_day, terminated(digits(1, 2), word_boundary))).parse_next(input)
}

/// A day number that does not start a time or a length, as it does in `Call May 3 pm` and `April 2 hours`.
pub(super) fn day_after_month(input: &mut &str) -> PhraseResult<u32> {
    not(duration).parse_next(input)?;
    not(explicit_time).parse_next(input)?;
    not((peek(alpha1), ordinal_with_noun)).parse_next(input)?;
    // `May 2-4pm` has a range of times, but the dash in `May 2 - 4pm` only sets the time off.
    let range = preceded(not((space, dash)), range_separator);
    not((digits(1, 2).verify(|&hour| hour <= 12), range, explicit_time)).parse_next(input)?;
    alt((day_number, spelled_number.verify(|&day| day <= 31))).parse_next(input)
}

pub(super) fn four_digit_year(input: &mut &str) -> PhraseResult<i32> {
    digits(4, 4).map(u32::cast_signed).parse_next(input)
}

/// From 1969 to 2068, as in POSIX's `strptime`.
fn two_digit_year(input: &mut &str) -> PhraseResult<i32> {
    digits(2, 2).map(|year| year.cast_signed() + if year < 69 { 2000 } else { 1900 }).parse_next(input)
}

/// The year after a date in words. A number that is unlikely to be a year is left for the title.
pub(super) fn optional_year(input: &mut &str) -> PhraseResult<Option<i32>> {
    let in_full = four_digit_year.verify(|year| (1900..=2999).contains(year));
    let year = terminated(alt((in_full, preceded(one_of(['\'', '’']), two_digit_year))), word_boundary);
    let separator = alt((
        (opt('.'), comma_or_space, opt(leading_word("of|in")), opt((words("the year"), space))).void(),
        ','.void(),
    ));
    opt(preceded(separator, year)).parse_next(input)
}

/// A day with a fixed date that people call by its name.
pub(super) fn holiday(input: &mut &str) -> PhraseResult<DateExpr> {
    let possessive = || opt((opt(one_of(['\'', '’'])), 's'));
    let (day, eve) = (|| opt((space, word("day"))), || (space, word("eve")));
    let (month, day) = alt((
        (word("christmas|xmas"), eve()).value((12, 24)),
        (word("christmas|xmas"), day()).value((12, 25)),
        (leading_word("boxing"), word("day")).value((12, 26)),
        ("new year", possessive(), eve()).value((12, 31)),
        ("new year", possessive(), day()).value((1, 1)),
        ("valentine", possessive(), day()).value((2, 14)),
        word("halloween").value((10, 31)),
    ))
    .parse_next(input)?;
    Ok(calendar(optional_year(input)?, month, day))
}
