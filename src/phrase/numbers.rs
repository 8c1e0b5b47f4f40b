//! The grammar of numbers, in digits and in words. Enter at [`cardinal`] or [`ordinal`].

use winnow::Parser;
use winnow::combinator::{alt, not, opt, preceded, terminated};
use winnow::error::EmptyError;
use winnow::token::{one_of, take_while};

use super::words::{PhraseResult, any_word, leading_word, number_in, space, word};

const UP_TO_NINETEEN: [&str; 19] = [
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
    "thirteen",
    "fourteen",
    "fifteen",
    "sixteen",
    "seventeen",
    "eighteen",
    "nineteen",
];
const TENS_FROM_TWENTY: [&str; 8] =
    ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"];
const UP_TO_TWENTIETH: [&str; 20] = [
    "first",
    "second",
    "third",
    "fourth",
    "fifth",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
    "eleventh",
    "twelfth",
    "thirteenth",
    "fourteenth",
    "fifteenth",
    "sixteenth",
    "seventeenth",
    "eighteenth",
    "nineteenth",
    "twentieth",
];

pub(super) fn digits<'a>(min_length: usize, max_length: usize) -> impl Parser<&'a str, u32, EmptyError> {
    terminated(take_while(min_length..=max_length, '0'..='9'), not(one_of('0'..='9'))).parse_to()
}

/// One of the names, as its position from 1.
fn listed<'a>(names: &'static [&'static str]) -> impl Parser<&'a str, u32, EmptyError> {
    any_word.verify_map(|found| number_in(names, |name| name == found))
}

fn tens(input: &mut &str) -> PhraseResult<u32> {
    listed(&TENS_FROM_TWENTY).map(|position| 10 * (position + 1)).parse_next(input)
}

/// `seven`, `forty-five`, up to 99.
pub(super) fn spelled_number(input: &mut &str) -> PhraseResult<u32> {
    let units = opt(preceded(one_of([' ', '-']), listed(&UP_TO_NINETEEN[..9])));
    alt(((tens, units).map(|(tens, units)| tens + units.unwrap_or(0)), listed(&UP_TO_NINETEEN)))
        .parse_next(input)
}

pub(super) fn cardinal(input: &mut &str) -> PhraseResult<u32> {
    alt((digits(1, 6), spelled_number)).parse_next(input)
}

/// `1st`, `22nd`, `third`, `twenty-first`.
pub(super) fn ordinal(input: &mut &str) -> PhraseResult<u32> {
    alt((
        terminated(digits(1, 2), word("st|nd|rd|th")),
        listed(&UP_TO_TWENTIETH),
        word("thirtieth").value(30),
        (tens, one_of([' ', '-']), listed(&UP_TO_TWENTIETH[..9])).map(|(tens, _, units)| tens + units),
    ))
    .parse_next(input)
}

/// An ordinal that may count from the end, as in an RRULE: `last` is -1, and `second to last` is -2.
pub(super) fn signed_ordinal(input: &mut &str) -> PhraseResult<i32> {
    let from_end =
        (ordinal, space, opt(leading_word("to")), word("last")).map(|(nth, ..)| -nth.cast_signed());
    alt((from_end, ordinal.map(u32::cast_signed), word("last").value(-1))).parse_next(input)
}
