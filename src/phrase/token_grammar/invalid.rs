//! Text that is surely meant as a time, a repeat or an alarm, and that no other parser has accepted.

use winnow::Parser;
use winnow::combinator::{alt, opt};
use winnow::token::{one_of, take_till};

use crate::phrase::calendar_date_grammar::date_with_month;
use crate::phrase::numbers::{cardinal, digits};
use crate::phrase::token::TokenError;
use crate::phrase::words::{PhraseResult, leading_word, space, token_end, weekday, word};

pub(super) fn invalid_token(input: &mut &str) -> PhraseResult<TokenError> {
    let time_with_offset = alt((
        (opt(leading_word("at")), digits(2, 2), ':', digits(2, 2), one_of(['+', '-']), digits(2, 4)).void(),
        (date_with_month, 't', one_of('0'..='9')).void(),
    ));
    let times_per_period = (
        alt((word("twice|thrice").void(), (cardinal, space, word("times")).void())),
        space,
        alt((
            word("daily|weekly|monthly").void(),
            (leading_word("a|per|each|every"), word("day|week|month|year")).void(),
        )),
    );
    let every_anything = (word("every"), opt((space, take_till(1.., char::is_whitespace)))).take();
    alt((
        (time_with_offset, take_till(0.., char::is_whitespace)).value(TokenError::TimeWithOffset),
        (leading_word("every"), leading_word("second"), weekday).value(TokenError::EverySecondWeekday),
        times_per_period.value(TokenError::RepeatWithoutDays),
        every_anything.map(|text: &str| TokenError::UnknownRepeat(text.to_owned())),
        ('!', digits(1, 6), token_end).value(TokenError::AlarmWithoutUnit),
    ))
    .parse_next(input)
}
