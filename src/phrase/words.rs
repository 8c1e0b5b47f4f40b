//! The smallest parsers of the phrase grammar: words, numbers, separators, weekdays and months. Like all its
//! parsers, they read text that is already in lower case.

use chrono::Weekday;
use winnow::Parser;
use winnow::ascii::alpha1;
use winnow::combinator::{alt, eof, not, opt, peek, preceded, terminated};
use winnow::error::EmptyError;
use winnow::token::{one_of, take_while};

use crate::time::{MONTHS, weekday_named};

/// A parser's failure needs no reason: text that no parser accepts belongs to the title.
pub(super) type PhraseResult<T> = Result<T, EmptyError>;

const ORDINALS: [&str; 5] = ["first", "second", "third", "fourth", "fifth"];
const NUMBERS: [&str; 12] =
    ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"];

/// Succeeds, consuming nothing, at the end of a word or number, and so not within `monday's`, `3:30` or
/// `1.5`.
pub(super) fn word_boundary(input: &mut &str) -> PhraseResult<()> {
    let within_word = one_of(|c: char| c.is_alphanumeric() || matches!(c, '\'' | '’' | '_')).void();
    let within_number = (one_of([':', '.', '/']), one_of('0'..='9')).void();
    not(alt((within_word, within_number))).parse_next(input)
}

/// Succeeds, consuming nothing, before a space or the end of the text. One punctuation mark may come first.
pub(super) fn token_end(input: &mut &str) -> PhraseResult<()> {
    peek((opt(one_of([',', '.', ';', ':', '?'])), alt((eof.void(), one_of(char::is_whitespace).void()))))
        .void()
        .parse_next(input)
}

pub(super) fn space(input: &mut &str) -> PhraseResult<()> {
    take_while(1.., char::is_whitespace).void().parse_next(input)
}

/// White space, with or without a comma before it.
pub(super) fn comma_or_space(input: &mut &str) -> PhraseResult<()> {
    preceded(opt(','), space).parse_next(input)
}

fn any_word<'a>(input: &mut &'a str) -> PhraseResult<&'a str> {
    terminated(alpha1, word_boundary).parse_next(input)
}

/// One of the words, which are separated by `|`.
pub(super) fn word<'a>(choices: &'static str) -> impl Parser<&'a str, &'a str, EmptyError> {
    any_word.verify(move |found: &str| choices.split('|').any(|choice| choice == found))
}

/// One of the words, and the space after it.
pub(super) fn leading_word<'a>(choices: &'static str) -> impl Parser<&'a str, &'a str, EmptyError> {
    terminated(word(choices), space)
}

pub(super) fn dash(input: &mut &str) -> PhraseResult<()> {
    (opt(space), alt(("..", "-", "–", "—")), opt(space)).void().parse_next(input)
}

pub(super) fn range_separator(input: &mut &str) -> PhraseResult<()> {
    alt((dash, (space, leading_word("to|until|till|til|through|thru")).void())).parse_next(input)
}

pub(super) fn list_separator(input: &mut &str) -> PhraseResult<()> {
    let conjunction = (comma_or_space, alt((word("and"), "&", "+")), space).void();
    alt((conjunction, (one_of([',', '/', '&', '+']), opt(space)).void(), space)).parse_next(input)
}

pub(super) fn digits<'a>(min_length: usize, max_length: usize) -> impl Parser<&'a str, u32, EmptyError> {
    terminated(take_while(min_length..=max_length, '0'..='9'), not(one_of('0'..='9'))).parse_to()
}

/// A number in digits or, up to twelve, in words.
pub(super) fn cardinal(input: &mut &str) -> PhraseResult<u32> {
    let spelled = any_word.verify_map(|found| number_in(&NUMBERS, |name| name == found));
    alt((digits(1, 6), spelled)).parse_next(input)
}

/// `1st`, `22nd`, `third`.
pub(super) fn ordinal(input: &mut &str) -> PhraseResult<u32> {
    let spelled = any_word.verify_map(|found| number_in(&ORDINALS, |name| name == found));
    alt((terminated(digits(1, 2), word("st|nd|rd|th")), spelled)).parse_next(input)
}

/// An ordinal that may count from the end, as in an RRULE: `last` is -1, and `second to last` is -2.
pub(super) fn signed_ordinal(input: &mut &str) -> PhraseResult<i32> {
    let from_end =
        (ordinal, space, opt(leading_word("to")), word("last")).map(|(nth, ..)| -nth.cast_signed());
    alt((from_end, ordinal.map(u32::cast_signed), word("last").value(-1))).parse_next(input)
}

/// A weekday's name or a usual abbreviation of it.
pub(super) fn weekday(input: &mut &str) -> PhraseResult<Weekday> {
    let named = |found: &str| match found {
        "monday" | "mon" => Some(Weekday::Mon),
        "tuesday" | "tue" | "tues" => Some(Weekday::Tue),
        "wednesday" | "wed" | "weds" => Some(Weekday::Wed),
        "thursday" | "thu" | "thur" | "thurs" => Some(Weekday::Thu),
        "friday" | "fri" => Some(Weekday::Fri),
        "saturday" | "sat" => Some(Weekday::Sat),
        "sunday" | "sun" => Some(Weekday::Sun),
        _ => None,
    };
    any_word.verify_map(named).parse_next(input)
}

/// `mondays`.
pub(super) fn plural_weekday(input: &mut &str) -> PhraseResult<Weekday> {
    any_word.verify_map(|found: &str| weekday_named(found.strip_suffix('s')?)).parse_next(input)
}

/// A month's name, its first three letters, or `sept`. January is 1.
pub(super) fn month(input: &mut &str) -> PhraseResult<u32> {
    let named = |found: &str| {
        let found = if found == "sept" { "sep" } else { found };
        number_in(&MONTHS, |name| name.eq_ignore_ascii_case(found) || name[..3].eq_ignore_ascii_case(found))
    };
    any_word.verify_map(named).parse_next(input)
}

/// The position of the first matching name, counted from 1.
fn number_in(names: &[&str], matches: impl Fn(&str) -> bool) -> Option<u32> {
    names.iter().zip(1..).find(|(name, _)| matches(name)).map(|(_, number)| number)
}
