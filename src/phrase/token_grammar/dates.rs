//! The tokens that choose the first day. Enter at [`date_token`].

use winnow::Parser;
use winnow::combinator::{alt, not, opt, peek, preceded, separated_pair, terminated};

use super::whole_token;
use crate::phrase::calendar_date_grammar::{date_with_month, day_after_month, holiday, ordinal_day};
use crate::phrase::date_expr::DateExpr;
use crate::phrase::date_grammar::{date, named_month};
use crate::phrase::date_range_grammar::{date_list, date_range};
use crate::phrase::numbers::digits;
use crate::phrase::period::period;
use crate::phrase::time_expr::PartOfDay;
use crate::phrase::time_grammar::{part_of_day, time};
use crate::phrase::token::TokenKind;
use crate::phrase::weekday_list::several_weekdays;
use crate::phrase::words::{
    PhraseResult, comma_or_space, leading_word, range_separator, space, weekday, word, words,
};

pub(super) fn date_token(input: &mut &str) -> PhraseResult<TokenKind> {
    let iso_date_time =
        (preposition, date_with_month, 't', time).map(|(_, date, _, time)| TokenKind::DateTime(date, time));
    let before_time = terminated(digits(1, 2), peek((space, leading_word("at|from"), time)));
    let hyphenated = separated_pair(digits(1, 2), '-', digits(1, 2))
        .map(|(first, second)| DateExpr::Numeric { first, second, year: None });
    let after_on = preceded(
        leading_word("on"),
        alt((alt((ordinal_day, before_time)).map(DateExpr::DayOfMonth), hyphenated, holiday)),
    );
    // In `sat and sun 14 march` the last weekday is part of a date.
    let weekdays = terminated(several_weekdays, not((comma_or_space, date_with_month)));
    alt((
        whole_token(preceded(preposition, date_range).map(|(first, last)| TokenKind::DateRange(first, last))),
        whole_token(preceded(opt(leading_word("on")), weekdays).map(TokenKind::Weekdays)),
        whole_token(preceded(opt(leading_word("on")), date_list).map(TokenKind::DateList)),
        whole_token(iso_date_time),
        whole_token(period_token),
        whole_token(preceded(preposition, date).map(TokenKind::Date)),
        whole_token(after_on.map(TokenKind::Date)),
        whole_token(month_token),
        preceded(opt(leading_word("by|due")), part_of_near_day),
    ))
    .parse_next(input)
}

fn preposition(input: &mut &str) -> PhraseResult<()> {
    opt(alt((
        starting,
        (leading_word("due"), opt(leading_word("on|by"))).void(),
        leading_word("on|from|by|at").void(),
    )))
    .void()
    .parse_next(input)
}

fn starting(input: &mut &str) -> PhraseResult<()> {
    let verb = leading_word("starting|beginning|starts|commencing");
    alt(((verb, opt(leading_word("on|from|in"))).void(), (leading_word("as"), leading_word("of")).void()))
        .parse_next(input)
}

/// `next week`, or with `starting` its first day.
fn period_token(input: &mut &str) -> PhraseResult<TokenKind> {
    let is_start = opt(alt((starting, leading_word("from").void()))).parse_next(input)?.is_some();
    // `next week on friday` is a date.
    let period =
        terminated(period, not((comma_or_space, opt(leading_word("on")), weekday))).parse_next(input)?;
    Ok(if is_start {
        TokenKind::Date(DateExpr::InPeriod { period, day: Some(1) })
    } else {
        TokenKind::Period(period)
    })
}

/// `in april`, `starting april`, `from april to june`. A month alone may be a name.
fn month_token(input: &mut &str) -> PhraseResult<TokenKind> {
    let edge = |period, day| DateExpr::InPeriod { period, day };
    let range = preceded(leading_word("from"), separated_pair(named_month, range_separator, named_month));
    alt((
        range.map(|(first, last)| TokenKind::DateRange(edge(first, Some(1)), edge(last, None))),
        preceded(starting, named_month).map(|month| TokenKind::Date(edge(month, Some(1)))),
        preceded(leading_word("in|during|throughout"), terminated(named_month, not(date_tail)))
            .map(TokenKind::Period),
    ))
    .parse_next(input)
}

/// In `Fly in march 20` the month begins a date.
fn date_tail(input: &mut &str) -> PhraseResult<()> {
    (opt('.'), space, day_after_month).void().parse_next(input)
}

fn part_of_near_day(input: &mut &str) -> PhraseResult<TokenKind> {
    alt((
        (opt(leading_word("later")), word("tonight|tonite"))
            .value(TokenKind::PartOfNearDay(0, PartOfDay::Night)),
        words("last night").value(TokenKind::PartOfNearDay(-1, PartOfDay::Night)),
        preceded((opt(leading_word("later")), leading_word("this")), part_of_day)
            .map(|part| TokenKind::PartOfNearDay(0, part)),
    ))
    .parse_next(input)
}
