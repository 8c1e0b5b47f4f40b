//! A repeat, its count, or its exceptions. Enter at [`repeat_token`].

use winnow::Parser;
use winnow::combinator::{alt, not, opt, peek, preceded, separated, terminated};
use winnow::token::one_of;

use crate::calendar::rule::{Frequency, Rule};
use crate::phrase::calendar_date_grammar::date_with_month;
use crate::phrase::date_grammar::date;
use crate::phrase::numbers::{cardinal, digits, signed_ordinal};
use crate::phrase::repeat_grammar::repeat;
use crate::phrase::time_grammar::part_of_day;
use crate::phrase::token::{TokenError, TokenKind};
use crate::phrase::weekday_list::{filter_of, weekday_list};
use crate::phrase::words::{
    PhraseResult, comma_or_space, leading_word, list_separator, plural_weekday, space, weekday, word, words,
};

pub(super) fn repeat_token(input: &mut &str) -> PhraseResult<TokenKind> {
    let every_part_of_day =
        (leading_word("every|each"), opt(leading_word("other")), part_of_day).map(|(_, other, part)| {
            let interval = if other.is_some() { 2 } else { 1 };
            TokenKind::Repeat(Box::new(Rule { interval, ..Rule::new(Frequency::Daily) }), Some(part))
        });
    // `monday evenings`.
    let plural_part = preceded(peek(word("mornings|afternoons|evenings|nights")), part_of_day);
    let weekly_part =
        (opt(leading_word("on")), separated(1..=7, weekday, list_separator), space, plural_part).map(
            |(_, days, (), part): (_, Vec<_>, _, _)| {
                TokenKind::Repeat(
                    Box::new(Rule { days: filter_of(&days), ..Rule::new(Frequency::Weekly) }),
                    Some(part),
                )
            },
        );
    let daily_part =
        terminated(preceded(peek(word("mornings|afternoons|evenings|nights")), part_of_day), peek(" at "))
            .map(|part| TokenKind::Repeat(Box::new(Rule::new(Frequency::Daily)), Some(part)));
    let which_month = (
        opt(leading_word("on")),
        opt(leading_word("the")),
        signed_ordinal,
        space,
        weekday,
        space,
        words("of the month"),
    )
        .value(TokenKind::Invalid(TokenError::WhichMonth));
    let except = || {
        let preposition = alt((
            leading_word("except|excluding|skip|skipping").void(),
            (leading_word("but"), opt(leading_word("not"))).void(),
        ));
        (preposition, opt(leading_word("on|for")))
    };
    // In `except friday 13 march` the weekday is part of a date.
    let weekdays = terminated(weekday_list, not((comma_or_space, date_with_month)));
    alt((
        every_part_of_day,
        alt((weekly_part, daily_part)),
        repeat.map(|rule| TokenKind::Repeat(Box::new(rule), None)),
        which_month,
        repeat_count.map(TokenKind::Count),
        preceded(except(), weekdays).map(TokenKind::ExceptWeekdays),
        preceded(except(), separated(1..=100, date, list_separator)).map(TokenKind::ExceptDates),
        alt((word("forever|indefinitely|anytime|sometime").void(), words("until further notice")))
            .value(TokenKind::Filler),
    ))
    .parse_next(input)
}

/// `6 times`, `x6`, `6x`, the start of `the next 6 mondays`, but not `6 times a week`.
fn repeat_count(input: &mut &str) -> PhraseResult<u32> {
    let noun = word("times|occurrences|occurences|sessions|lessons|classes|repetitions");
    let times = (space, noun, not((space, word("a|per|each|every|daily|weekly"))));
    let preposition = alt((
        (leading_word("ending|ends|end"), leading_word("after")).void(),
        leading_word("for|repeat").void(),
    ));
    let next = (opt(leading_word("for|on")), opt(leading_word("the")), leading_word("next"));
    alt((
        preceded(opt(preposition), terminated(cardinal, times)),
        preceded(
            alt((next.void(), leading_word("for").void())),
            terminated(cardinal, peek((space, plural_weekday))),
        ),
        preceded(one_of(['x', '×']), digits(1, 4)),
        terminated(digits(1, 4), one_of(['x', '×'])),
    ))
    .parse_next(input)
}
