//! The smallest parsers. All of them read text that is already in lower case.

use chrono::Weekday;
use winnow::Parser;
use winnow::ascii::alpha1;
use winnow::combinator::{alt, eof, not, opt, peek, preceded, terminated};
use winnow::error::EmptyError;
use winnow::token::{one_of, take_while};

use crate::time::{MONTHS, WEEK, weekday_name, weekday_named};

pub(super) type Result<T> = std::result::Result<T, EmptyError>;

const NUMBERS: [&str; 12] =
    ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"];

/// Succeeds where a word or number does not go on: not within `monday's`, `3:30` or `1.5`.
pub(super) fn edge(input: &mut &str) -> Result<()> {
    let within_word = one_of(|c: char| c.is_alphanumeric() || matches!(c, '\'' | '’' | '_')).void();
    let within_number = (one_of([':', '.', '/']), one_of('0'..='9')).void();
    not(alt((within_word, within_number))).parse_next(input)
}

/// Succeeds where a part may end: before a space or the end, with or without punctuation.
pub(super) fn part_end(input: &mut &str) -> Result<()> {
    peek((opt(one_of([',', '.', ';', ':', '?'])), alt((eof.void(), one_of(char::is_whitespace).void()))))
        .void()
        .parse_next(input)
}

pub(super) fn space(input: &mut &str) -> Result<()> {
    take_while(1.., char::is_whitespace).void().parse_next(input)
}

/// A space, perhaps after a comma.
pub(super) fn gap(input: &mut &str) -> Result<()> {
    preceded(opt(','), space).parse_next(input)
}

fn any_word<'a>(input: &mut &'a str) -> Result<&'a str> {
    terminated(alpha1, edge).parse_next(input)
}

/// One of the words, which are separated by `|`.
pub(super) fn word<'a>(choices: &'static str) -> impl Parser<&'a str, &'a str, EmptyError> {
    any_word.verify(move |found: &str| choices.split('|').any(|choice| choice == found))
}

/// One of the words, and the space after it.
pub(super) fn lead<'a>(choices: &'static str) -> impl Parser<&'a str, &'a str, EmptyError> {
    terminated(word(choices), space)
}

pub(super) fn dash(input: &mut &str) -> Result<()> {
    (opt(space), alt(("..", "-", "–", "—")), opt(space)).void().parse_next(input)
}

/// What joins the ends of a range.
pub(super) fn through(input: &mut &str) -> Result<()> {
    alt((dash, (space, lead("to|until|till|til|through|thru")).void())).parse_next(input)
}

/// What joins the items of a list.
pub(super) fn and(input: &mut &str) -> Result<()> {
    let conjunction = (gap, alt((word("and"), "&", "+")), space).void();
    alt((conjunction, (one_of([',', '/', '&', '+']), opt(space)).void(), space)).parse_next(input)
}

pub(super) fn digits<'a>(least: usize, most: usize) -> impl Parser<&'a str, u32, EmptyError> {
    terminated(take_while(least..=most, '0'..='9'), not(one_of('0'..='9'))).parse_to()
}

/// In digits or in words.
pub(super) fn count(input: &mut &str) -> Result<u32> {
    let spelled = any_word.verify_map(|found| {
        NUMBERS.iter().zip(1..).find(|&(&name, _)| name == found).map(|(_, number)| number)
    });
    alt((digits(1, 6), spelled)).parse_next(input)
}

/// `1st`, `22nd`, `third`.
pub(super) fn ordinal(input: &mut &str) -> Result<u32> {
    let names = ["first", "second", "third", "fourth", "fifth"];
    let spelled = any_word.verify_map(move |found| {
        names.iter().zip(1..).find(|&(&name, _)| name == found).map(|(_, number)| number)
    });
    alt((terminated(digits(1, 2), word("st|nd|rd|th")), spelled)).parse_next(input)
}

/// An ordinal, or -1 for `last`.
pub(super) fn place(input: &mut &str) -> Result<i32> {
    let from_end = (ordinal, space, opt(lead("to")), word("last")).map(|(nth, ..)| -nth.cast_signed());
    alt((from_end, ordinal.map(u32::cast_signed), word("last").value(-1))).parse_next(input)
}

pub(super) fn weekday(input: &mut &str) -> Result<Weekday> {
    let short = ["mon", "tue|tues", "wed|weds", "thu|thur|thurs", "fri", "sat", "sun"];
    let named = move |found: &str| {
        let is_it = |(day, short): &(Weekday, &str)| {
            weekday_name(*day).eq_ignore_ascii_case(found) || short.split('|').any(|short| short == found)
        };
        WEEK.into_iter().zip(short).find(is_it).map(|(day, _)| day)
    };
    any_word.verify_map(named).parse_next(input)
}

/// `mondays`.
pub(super) fn weekdays(input: &mut &str) -> Result<Weekday> {
    any_word.verify_map(|found: &str| weekday_named(found.strip_suffix('s')?)).parse_next(input)
}

pub(super) fn month(input: &mut &str) -> Result<u32> {
    let named = |found: &str| {
        let is_it = |name: &str| {
            name.eq_ignore_ascii_case(found)
                || name[..3].eq_ignore_ascii_case(found)
                || (found == "sept" && name.starts_with("Sep"))
        };
        MONTHS.iter().zip(1..).find(|(name, _)| is_it(name)).map(|(_, number)| number)
    };
    any_word.verify_map(named).parse_next(input)
}
