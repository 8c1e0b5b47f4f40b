//! The tokens that give the time of day and its zone. Enter at [`time_token`].

use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{alt, not, opt, peek, preceded, terminated};
use winnow::error::EmptyError;
use winnow::token::one_of;

use super::dates::date_token;
use super::repeats::repeat_token;
use super::whole_token;
use crate::phrase::calendar_date_grammar::date_with_month;
use crate::phrase::context::OffsetBase;
use crate::phrase::duration::{SignedOffset, duration, from_now, signed};
use crate::phrase::numbers::digits;
use crate::phrase::time_expr::TimeExpr;
use crate::phrase::time_grammar::{
    compact_time, expected_time, explicit_time, part_of_day, range_of_spelled_hours, spelled_time, time,
    time_range,
};
use crate::phrase::token::{Preceding, TokenCategory, TokenError, TokenKind};
use crate::phrase::words::{
    PhraseResult, comma_or_space, leading_word, only_if, space, token_end, word, words,
};
use crate::phrase::zone_grammar::{informal_zone, utc_offset, zone_name};
use crate::time::Zone;

pub(super) fn time_token(input: &mut &str, preceding: Preceding) -> PhraseResult<TokenKind> {
    let range = |input: &mut &str| unmistakable_time_range(input, preceding);
    // In `fri 3pm - 2pm march 3` the second time goes with the day after it.
    let has_own_day =
        (only_if(preceding.has_date), comma_or_space, opt(leading_word("on")), date_with_month, token_end);
    let minutes_or_range = (
        leading_word("at"),
        alt(("5", "10")),
        space,
        leading_word("to"),
        digits(1, 2).verify(|&hour| hour <= 12),
    );
    let before_part_of_day = alt((
        (leading_word("in|during"), leading_word("the")).void(),
        leading_word("at").void(),
        peek(word("early|late|mid")).void(),
        only_if(preceding.is_temporal()),
    ));
    // `the morning of march 20`.
    let before_date = preceded(
        (opt(leading_word("on|in")), opt(leading_word("the"))),
        terminated(part_of_day, (space, word("of"))),
    );
    alt((
        whole_token(minutes_or_range.value(TokenKind::Invalid(TokenError::MinutesOrRange))),
        whole_token(terminated(range, not(has_own_day)).map(|(start, end)| TokenKind::TimeRange(start, end))),
        whole_token(relative_time),
        whole_token(preceded(at, expected_time).map(TokenKind::Time)),
        whole_token(preceded(opt(time_preposition), explicit_time).map(TokenKind::Time)),
        whole_token((|input: &mut &str| bare_time(input, preceding)).map(TokenKind::Time)),
        whole_token(
            (opt(leading_word("for")), "all", one_of([' ', '-']), word("day")).value(TokenKind::AllDay),
        ),
        whole_token(terminated(before_date, peek((space, date_token))).map(TokenKind::PartOfDay)),
        preceded(before_part_of_day, part_of_day).map(TokenKind::PartOfDay),
    ))
    .parse_next(input)
}

/// After these, even a bare number is a time.
fn at(input: &mut &str) -> PhraseResult<()> {
    let roughly = || leading_word("around|about|approximately|approx|roughly|exactly");
    let at = (opt(leading_word("starting|starts|beginning|due")), leading_word("at"), opt(roughly()));
    alt((at.void(), ('@', opt(space)).void(), leading_word("around").void())).parse_next(input)
}

fn time_preposition(input: &mut &str) -> PhraseResult<()> {
    let others = (
        opt(leading_word("due|starting")),
        leading_word("by|from|about|approximately|approx|roughly|starting|due|on"),
    );
    alt((at, others.void(), leading_word("starting|due").void(), '~'.void())).parse_next(input)
}

/// `in 2 hours`, `10 minutes from now`, `-30m`, `now`.
fn relative_time(input: &mut &str) -> PhraseResult<TokenKind> {
    let clock_duration = duration.verify(|duration| duration.has_clock_time());
    let now = (opt(leading_word("starting|from|right")), word("now")).value(SignedOffset::of_days(0));
    alt((
        signed(clock_duration).map(|offset| TokenKind::RelativeTime(offset, OffsetBase::Origin)),
        alt((from_now.verify(|offset| offset.seconds != 0), now))
            .map(|offset| TokenKind::RelativeTime(offset, OffsetBase::Now)),
    ))
    .parse_next(input)
}

/// A number that its neighbours show to be a time: `friday 9.30`, `friday 1500`, `7 tonight`, `tonight 7`.
fn bare_time(input: &mut &str, preceding: Preceding) -> PhraseResult<TimeExpr> {
    let follows_day = matches!(preceding.category, Some(TokenCategory::Date | TokenCategory::Repeat))
        && !preceding.has_time;
    let dotted = preceded((only_if(preceding.is_temporal()), peek((digits(1, 2), '.'))), time);
    let with_a = time.verify(|time| time.meridiem.is_some());
    let is_round = |time: &TimeExpr| time.minute.is_multiple_of(5) && time.hour >= 6;
    let longer = alt((compact_time.verify(is_round), spelled_time.verify(|time| time.minute > 0)));
    let unusual = alt((
        preceded(peek((digits(1, 2), '.')), time.verify(|time| is_round(time) && time.hour < 24)),
        preceded(peek(leading_word("half")), expected_time),
    ));
    let hour = || alt((time, spelled_time, compact_time)).verify(|time| (1..=12).contains(&time.hour));
    alt((
        dotted,
        preceded(only_if(follows_day), alt((with_a, longer))),
        preceded(only_if(preceding.names_part_of_day), hour()),
        preceded((only_if(preceding.expects_time && !preceding.has_time), not(duration)), hour()),
        terminated(unusual, peek((comma_or_space, date_token))),
        preceded(opt(time_preposition), terminated(hour(), part_of_day_follows)),
    ))
    .parse_next(input)
}

fn part_of_day_follows(input: &mut &str) -> PhraseResult<()> {
    let named = (alt((words("in the"), word("this|at|tomorrow|every").void())), space, part_of_day);
    peek((space, alt((word("tonight|tonite").void(), named.void())))).void().parse_next(input)
}

/// A range whose own spelling or neighbours show that its numbers are times.
fn unmistakable_time_range(input: &mut &str, preceding: Preceding) -> PhraseResult<(TimeExpr, TimeExpr)> {
    let between = (leading_word("between"), expected_time, space, leading_word("and"), expected_time)
        .map(|(_, start, (), _, end)| (start, end));
    // `2019-2020` are years.
    let is_round = |time: TimeExpr| time.is_explicit || time.minute.is_multiple_of(5);
    let likely_range = || time_range.verify(|&(start, end)| is_round(start) && is_round(end));
    // `one to one` is no range.
    let is_in_digits = input.starts_with(|c: char| c.is_ascii_digit());
    let follows_temporal = preceding.is_temporal() && is_in_digits;
    let working_hours = likely_range().verify(|&(start, end)| {
        let is_ascending = start.hour < end.hour && end.hour <= 24;
        is_in_digits && (is_ascending || TimeExpr::are_working_hours(start, end))
    });
    alt((
        preceded(
            (opt(leading_word("in")), leading_word("from|between")),
            terminated(range_of_spelled_hours, token_end),
        ),
        preceded(time_preposition, likely_range()),
        between,
        likely_range().verify(|(start, end)| follows_temporal || start.is_explicit || end.is_explicit),
        preceded(only_if(is_in_digits), terminated(likely_range(), part_of_day_follows)),
        terminated(working_hours, peek((comma_or_space, alt((date_token, repeat_token))))),
    ))
    .parse_next(input)
}

/// `15:00+09:00`, `2026-04-01T15:00:00.000Z`.
pub(super) fn zoned_time_token(input: &mut &str) -> PhraseResult<TokenKind> {
    opt(leading_word("at|on|from")).parse_next(input)?;
    let date = opt(terminated(date_with_month, 't')).parse_next(input)?;
    let (hour, _, minute) = (digits(1, 2), ':', digits(2, 2)).parse_next(input)?;
    let second = opt(preceded(':', terminated(digits(2, 2), opt(('.', digit1))))).parse_next(input)?;
    // `15:00-16:00` is a range, and so is `15:00:00-16:00:00`.
    if input.starts_with('-') && date.is_none() && second.is_none() {
        return Err(EmptyError);
    }
    let zone = alt(('z'.value(Ok(Zone::UTC)), utc_offset)).parse_next(input)?;
    Ok(TokenKind::ZonedTime(
        date,
        TimeExpr { second: second.unwrap_or(0), ..TimeExpr::at(hour, minute) },
        zone,
    ))
}

/// Whether a word such as `central` is meant as a zone is decided later, by all that the phrase says.
pub(super) fn zone_token(input: &mut &str, preceding: Preceding) -> PhraseResult<TokenKind> {
    let follows_time = preceding.category == Some(TokenCategory::Time);
    let offset = preceded(
        (only_if(follows_time), peek((one_of(['+', '-']), not(duration), alt((digits(4, 4), digits(2, 2)))))),
        utc_offset,
    );
    // These would otherwise make a date of what follows them in a title.
    let ordinary_word = (
        word("et|ct|mt|pt|uk|eastern|central|mountain|pacific|zulu"),
        not((space, word("time|standard|daylight|european"))),
    );
    let informal = preceded(alt((only_if(preceding.is_temporal()), not(ordinary_word))), informal_zone);
    alt((
        preceded(opt(leading_word("in")), alt((zone_name, informal))).map(TokenKind::Zone),
        offset.map(TokenKind::Zone),
        preceded(only_if(preceding.is_temporal()), words("local|my time")).value(TokenKind::Filler),
    ))
    .parse_next(input)
}
