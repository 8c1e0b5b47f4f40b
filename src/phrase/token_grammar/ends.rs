//! The tokens that say when an entry or its repeat ends. Enter at [`until_token`] and [`length_token`].

use winnow::Parser;
use winnow::combinator::{alt, not, opt, preceded, terminated};
use winnow::error::EmptyError;

use super::whole_token;
use crate::phrase::calendar_date_grammar::{date_with_month, four_digit_year, holiday};
use crate::phrase::date_expr::DateExpr;
use crate::phrase::date_grammar::{date, named_month};
use crate::phrase::duration::duration;
use crate::phrase::period::{Period, period};
use crate::phrase::time_grammar::{expected_time, explicit_time};
use crate::phrase::token::{Preceding, TokenKind};
use crate::phrase::words::{
    PhraseResult, comma_or_space, dash, leading_word, only_if, range_separator, space, token_end, word, words,
};

/// `until friday`, `to sun 2pm`, `till 5`, `until 2pm on sunday`, `through april`.
pub(super) fn until_token(input: &mut &str, preceding: Preceding) -> PhraseResult<TokenKind> {
    let until = terminated(
        leading_word("until|untill|till|til|through|thru|ending|ends"),
        opt(leading_word("on|at|in")),
    );
    let to = preceded(only_if(preceding.is_temporal()), alt((leading_word("to"), dash.value("-"))));
    let preposition = alt((until, to)).parse_next(input)?;

    // In `until june 30 9am-5pm`, the time starts a token of its own.
    let time_after_date = preceded(
        (comma_or_space, opt(alt((leading_word("at").void(), ('@', opt(space)).void())))),
        terminated(explicit_time, (not(range_separator), token_end)),
    );
    let date_first =
        (alt((date, holiday)), opt(time_after_date)).map(|(date, time)| TokenKind::Until(Some(date), time));
    let date_after_time = preceded((comma_or_space, opt(leading_word("on"))), date);
    let time_first = (preceded(opt(leading_word("at")), expected_time), opt(date_after_time))
        .map(|(time, date)| TokenKind::Until(date, Some(time)));
    let with_period =
        |input: &mut &str| end_of_period(input, preposition).map(|date| TokenKind::Until(Some(date), None));
    let token = alt((whole_token(with_period), whole_token(date_first), time_first)).parse_next(input)?;

    // A dash ends only what has begun. In `Friday - 3pm` it sets the start off.
    match token {
        TokenKind::Until(None, _) if preposition == "-" && !preceding.has_time => Err(EmptyError),
        TokenKind::Until(Some(_), None) if preposition == "-" && !preceding.has_date => Err(EmptyError),
        TokenKind::Until(Some(_), Some(_)) if preposition == "-" && !preceding.has_time => Err(EmptyError),
        token => Ok(token),
    }
}

/// `until april` stops before that month, and `through april` at its end.
fn end_of_period(input: &mut &str, preposition: &str) -> PhraseResult<DateExpr> {
    let is_inclusive = matches!(preposition, "through" | "thru" | "ending" | "ends");
    let year = four_digit_year.verify(|year| (2000..2100).contains(year));
    let last_day = |period| DateExpr::InPeriod { period, day: None };
    let long_period =
        alt((named_month, period.verify(|period| matches!(period, Period::Month(1..) | Period::Year(1..)))));
    let week = alt((period, (opt(leading_word("the")), word("week")).value(Period::Week(0))));
    not(date_with_month).parse_next(input)?;
    only_if(preposition != "-" && preposition != "to").parse_next(input)?;
    alt((
        long_period.map(|month| if is_inclusive { last_day(month) } else { DateExpr::Before(month) }),
        year.map(|year| {
            last_day(Period::NamedMonth { month: 12, year: Some(if is_inclusive { year } else { year - 1 }) })
        }),
        preceded(
            (opt(leading_word("the")), words("end of"), space),
            week.verify(|week| matches!(week, Period::Week(_))),
        )
        .map(last_day),
    ))
    .parse_next(input)
}

/// A length in words needs `for` or a temporal token before it. Otherwise `A day at the races` would have one.
pub(super) fn length_token(input: &mut &str, preceding: Preceding) -> PhraseResult<TokenKind> {
    let the_next = (leading_word("for|over|during"), opt(leading_word("the")), leading_word("next|coming"));
    let one_unit =
        word("week|fortnight|month|year|hour").verify_map(|unit| duration.parse(&format!("a {unit}")).ok());
    // `for next week` says when, and `for the next week` how long.
    not(words("for next week|month|year")).parse_next(input)?;
    if let Some(length) = opt(preceded(the_next, alt((duration, one_unit)))).parse_next(input)? {
        return Ok(TokenKind::Length(length));
    }
    let preposition = (leading_word("for|lasting|lasts"), opt(leading_word("about|around|another|roughly")));
    let has_preposition = opt(preposition).parse_next(input)?.is_some();
    let is_in_digits = input.starts_with(|c: char| c.is_ascii_digit());
    let may_be_length = has_preposition || is_in_digits || preceding.is_temporal();
    let length = preceded(only_if(may_be_length), terminated(duration, opt((space, word("long")))))
        .parse_next(input)?;
    Ok(TokenKind::Length(length))
}
