//! The smallest parsers of the phrase grammar: words, separators, weekdays and months. Like all its
//! parsers, they read text that is already in lower case.

use chrono::Weekday;
use winnow::Parser;
use winnow::ascii::alpha1;
use winnow::combinator::{alt, empty, eof, not, opt, peek, preceded, terminated};
use winnow::error::EmptyError;
use winnow::token::{one_of, take_while};

use crate::time::{MONTHS, weekday_named};

/// A parser's failure needs no reason: text that no parser accepts belongs to the title.
pub(super) type PhraseResult<T> = Result<T, EmptyError>;

/// Punctuation that may follow a date or the like, and then belongs to no title.
pub(super) const TRAILING_MARKS: [char; 6] = [',', '.', ';', ':', '?', '!'];

/// Succeeds, consuming nothing, at the end of a word or number, and so not within `monday's`, `3:30` or
/// `1.5`.
pub(super) fn word_boundary(input: &mut &str) -> PhraseResult<()> {
    let within_word = one_of(|c: char| c.is_alphanumeric() || matches!(c, '\'' | '’' | '_')).void();
    let within_number = (one_of([':', '.', '/']), one_of('0'..='9')).void();
    not(alt((within_word, within_number))).parse_next(input)
}

/// Succeeds, consuming nothing, before a space or the end of the text. Punctuation may come first, and
/// the space may be missing in `friday,3pm` and `friday@3pm`.
pub(super) fn token_end(input: &mut &str) -> PhraseResult<()> {
    let before_space =
        (take_while(0..=3, TRAILING_MARKS), alt((eof.void(), one_of(char::is_whitespace).void())));
    // `1,000` is one number.
    let comma = (',', not(take_while(3.., '0'..='9')));
    peek(alt((before_space.void(), comma.void(), ('@', one_of('0'..='9')).void()))).parse_next(input)
}

/// Consumes nothing, and fails unless the condition holds.
pub(super) fn only_if<'a>(condition: bool) -> impl Parser<&'a str, (), EmptyError> {
    empty.verify(move |()| condition)
}

/// Whether the word is among the choices, which are separated by `|`. Case is ignored.
pub(super) fn is_one_of(word: &str, choices: &str) -> bool {
    choices.split('|').any(|choice| choice.eq_ignore_ascii_case(word))
}

pub(super) fn space(input: &mut &str) -> PhraseResult<()> {
    take_while(1.., char::is_whitespace).void().parse_next(input)
}

/// White space, with or without a comma before it.
pub(super) fn comma_or_space(input: &mut &str) -> PhraseResult<()> {
    preceded(opt(','), space).parse_next(input)
}

pub(super) fn any_word<'a>(input: &mut &'a str) -> PhraseResult<&'a str> {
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

/// The words in this order, each one of its choices.
pub(super) fn words<'a>(sequence: &'static str) -> impl Parser<&'a str, (), EmptyError> {
    move |input: &mut &'a str| {
        for (index, choices) in sequence.split(' ').enumerate() {
            if index > 0 {
                space(input)?;
            }
            word(choices).parse_next(input)?;
        }
        Ok(())
    }
}

pub(super) fn dash(input: &mut &str) -> PhraseResult<()> {
    (opt(space), alt(("..", "-", "–", "—")), opt(space)).void().parse_next(input)
}

pub(super) fn range_separator(input: &mut &str) -> PhraseResult<()> {
    alt((dash, (space, leading_word("to|until|till|til|through|thru")).void())).parse_next(input)
}

/// `and`, a comma, a slash or the like.
pub(super) fn conjunction(input: &mut &str) -> PhraseResult<()> {
    let spaced = (comma_or_space, alt((word("and"), "&", "+", "/")), space).void();
    alt((spaced, (one_of([',', '/', '&', '+']), opt(space)).void())).parse_next(input)
}

pub(super) fn list_separator(input: &mut &str) -> PhraseResult<()> {
    alt((conjunction, space)).parse_next(input)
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
    any_word.verify_map(month_named).parse_next(input)
}

pub(super) fn month_named(word: &str) -> Option<u32> {
    let word = if word == "sept" { "sep" } else { word };
    number_in(&MONTHS, |name| name.eq_ignore_ascii_case(word) || name[..3].eq_ignore_ascii_case(word))
}

/// The position of the first matching name, counted from 1.
pub(super) fn number_in(names: &[&str], matches: impl Fn(&str) -> bool) -> Option<u32> {
    names.iter().zip(1..).find(|(name, _)| matches(name)).map(|(_, number)| number)
}
