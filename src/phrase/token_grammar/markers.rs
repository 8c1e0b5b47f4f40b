//! Tags, alarms, priorities and the sign before a location. Enter at [`marker_token`].

use winnow::Parser;
use winnow::combinator::{alt, eof, not, opt, preceded, terminated};
use winnow::token::{one_of, take_while};

use super::dates::date_token;
use super::repeats::repeat_token;
use crate::calendar::Priority;
use crate::phrase::duration::{duration, unit};
use crate::phrase::numbers::digits;
use crate::phrase::time_grammar::{expected_time, explicit_time, time_range};
use crate::phrase::token::{Preceding, TokenKind};
use crate::phrase::words::{
    PhraseResult, leading_word, only_if, space, token_end, word, word_boundary, words,
};
use crate::time::CalendarDuration;

/// `#work`, `!15m`, `remind me an hour before`, `!high`, `@`.
pub(super) fn marker_token(input: &mut &str, preceding: Preceding) -> PhraseResult<TokenKind> {
    let tag = (
        '#',
        one_of(|c: char| c.is_alphabetic() || c == '_'),
        take_while(0.., |c: char| !c.is_whitespace() && !",;?".contains(c)),
    );
    let seconds = terminated(digits(1, 6), ('s', word_boundary))
        .map(|seconds| CalendarDuration::of_seconds(seconds.into()));
    let priority = word("high|normal|low")
        .verify_map(|word| Priority::ALL.into_iter().find(|priority| priority.as_str() == word));
    alt((
        tag.value(TokenKind::Tag),
        preceded('!', alt((lead_time, seconds))).map(TokenKind::Alarm),
        preceded('!', priority).map(TokenKind::Priority),
        (|input: &mut &str| alarm_in_words(input, preceding)).map(TokenKind::Alarm),
        ('@', not((space, time_after_sign))).value(TokenKind::LocationSign),
    ))
    .parse_next(input)
}

/// In `@ 3pm` and `@ 4` the sign stands for `at`, but `@ 4 Main Street` is a place.
fn time_after_sign(input: &mut &str) -> PhraseResult<()> {
    let no_name_follows = alt((
        one_of(['#', '!', '@']).void(),
        word("with|for|in|at|until|till|to").void(),
        date_token.void(),
        repeat_token.void(),
    ));
    let ends_place = alt((eof.void(), one_of([',', ';']).void(), (space, no_name_follows).void()));
    alt((
        (explicit_time, token_end).void(),
        (alt((time_range.void(), expected_time.void())), ends_place).void(),
    ))
    .parse_next(input)
}

fn lead_time(input: &mut &str) -> PhraseResult<CalendarDuration> {
    duration.verify(|duration| duration.months == 0).map(|duration| duration.length).parse_next(input)
}

/// `alarm 15m`, `remind me a day before`, `with a 10-minute reminder`.
fn alarm_in_words(input: &mut &str, preceding: Preceding) -> PhraseResult<CalendarDuration> {
    const NOUNS: &str = "alarm|alert|reminder|notification";
    let has_lead_in =
        opt((leading_word("with|and|set"), opt(leading_word("a|an")))).parse_next(input)?.is_some();
    let before =
        || (space, alt((word("before|beforehand|earlier|early|ahead|prior").void(), words("in advance"))));
    let noun = || (word(NOUNS), opt(':'), space, opt(leading_word("of|for|at")));
    let verb = (leading_word("remind|alert|notify|ping"), opt(leading_word("me|us")));
    let the_day = words("the day").value(CalendarDuration::of_days(1));
    let hyphenated = (digits(1, 3), '-', unit)
        .take()
        .verify_map(|typed: &str| lead_time.parse(&typed.replace('-', " ")).ok());
    // Without `before`, `Test the fire alarm 15m` may give a length.
    let is_set_off = preceding.is_temporal() || has_lead_in;
    alt((
        terminated(preceded(alt((noun().void(), verb.void())), alt((lead_time, the_day))), before()),
        preceded((only_if(is_set_off), noun()), lead_time),
        preceded(
            only_if(is_set_off),
            terminated(alt((lead_time, hyphenated)), (opt(before()), space, word(NOUNS))),
        ),
    ))
    .parse_next(input)
}
