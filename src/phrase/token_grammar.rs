//! The grammar of one token, with the prepositions that belong to it. Enter at [`token`].
//!
//! Alternatives are tried in order, and the first that matches up to a [`token_end`] wins. Some forms count
//! only right after a temporal token: `9-5` is a range of times in `friday 9-5`, but not in `chapters 9-5`.

use winnow::Parser;
use winnow::combinator::{alt, empty, not, opt, peek, preceded, separated, terminated};
use winnow::error::EmptyError;
use winnow::token::{one_of, take_till, take_while};

use super::context::OffsetBase;
use super::date_expr::DateExpr;
use super::date_grammar::{date, date_range, date_with_month};
use super::duration::{DurationExpr, duration, signed};
use super::repeat_grammar::{repeat, weekday_list};
use super::time_expr::{PartOfDay, TimeExpr};
use super::time_grammar::{explicit_time, part_of_day, time, time_after_at, time_range};
use super::token::{TokenCategory, TokenError, TokenKind};
use super::words::{
    PhraseResult, cardinal, comma_or_space, dash, digits, leading_word, list_separator, month, ordinal,
    range_separator, space, token_end, weekday, word, word_boundary,
};
use super::zone_grammar::{ZoneError, informal_zone, zone_name};
use crate::calendar::Priority;
use crate::calendar::rule::{Frequency, Rule};
use crate::time::{CalendarDuration, Zone};

/// The token that starts here. `previous` is the category of the one right before it.
pub(super) fn token(input: &mut &str, previous: Option<TokenCategory>) -> PhraseResult<TokenKind> {
    let follows_time = matches!(previous, Some(TokenCategory::Time | TokenCategory::Length));
    alt((
        whole_token(marker_token),
        whole_token(repeat_token),
        whole_token(date_token),
        whole_token(|input: &mut &str| time_token(input, previous)),
        whole_token(|input: &mut &str| until_token(input, previous)),
        whole_token(preceded(only_if(follows_time), informal_zone).map(zone_token)),
        whole_token(preceded(opt(leading_word("in")), zone_name).map(zone_token)),
        whole_token(|input: &mut &str| length_token(input, previous)),
        invalid_token.map(TokenKind::Invalid),
    ))
    .parse_next(input)
}

fn whole_token<'a>(
    parser: impl Parser<&'a str, TokenKind, EmptyError>,
) -> impl Parser<&'a str, TokenKind, EmptyError> {
    terminated(parser, token_end)
}

/// Consumes nothing, and fails unless the condition holds.
fn only_if<'a>(condition: bool) -> impl Parser<&'a str, (), EmptyError> {
    empty.verify(move |()| condition)
}

fn is_temporal(category: Option<TokenCategory>) -> bool {
    category.is_some_and(TokenCategory::is_temporal)
}

fn zone_token(zone: Result<Zone, ZoneError>) -> TokenKind {
    match zone {
        Ok(zone) => TokenKind::Zone(zone),
        Err(error) => TokenKind::Invalid(TokenError::Zone(error)),
    }
}

/// `#work`, `!15m`, `!high`, `@`.
fn marker_token(input: &mut &str) -> PhraseResult<TokenKind> {
    let tag = (
        '#',
        one_of(|c: char| c.is_alphabetic() || c == '_'),
        take_while(0.., |c: char| !c.is_whitespace() && !",;?".contains(c)),
    );
    let seconds = terminated(digits(1, 6), ('s', word_boundary))
        .map(|seconds| CalendarDuration::of_seconds(seconds.into()));
    let without_months = duration.verify(|duration| duration.months == 0).map(|duration| duration.length);
    let priority = word("high|normal|low")
        .verify_map(|word| Priority::ALL.into_iter().find(|priority| priority.as_str() == word));
    // In `@ 3pm` the sign stands for `at`.
    let location_sign = ('@', not((space, explicit_time, token_end)));
    alt((
        tag.value(TokenKind::Tag),
        preceded('!', alt((without_months, seconds))).map(TokenKind::Alarm),
        preceded('!', priority).map(TokenKind::Priority),
        location_sign.value(TokenKind::LocationSign),
    ))
    .parse_next(input)
}

/// A repeat, its count, or its exceptions.
fn repeat_token(input: &mut &str) -> PhraseResult<TokenKind> {
    let every_part_of_day = preceded(leading_word("every|each"), part_of_day)
        .map(|part| TokenKind::Repeat(Box::new(Rule::new(Frequency::Daily)), Some(part)));
    let except = || (leading_word("except|excluding|skip|skipping"), opt(leading_word("on|for")));
    // In `except friday 13 march` the weekday is part of a date.
    let weekdays = terminated(weekday_list, not((comma_or_space, date_with_month)));
    alt((
        every_part_of_day,
        repeat.map(|rule| TokenKind::Repeat(Box::new(rule), None)),
        repeat_count.map(TokenKind::Count),
        preceded(except(), weekdays).map(TokenKind::ExceptWeekdays),
        preceded(except(), separated(1..=100, date, list_separator)).map(TokenKind::ExceptDates),
    ))
    .parse_next(input)
}

/// `6 times`, `x6`, `6x`, but not `6 times a week`.
fn repeat_count(input: &mut &str) -> PhraseResult<u32> {
    let times =
        (space, word("times|occurrences|sessions"), not((space, word("a|per|each|every|daily|weekly"))));
    alt((
        preceded(opt(leading_word("for")), terminated(cardinal, times)),
        preceded(one_of(['x', '×']), digits(1, 4)),
        terminated(digits(1, 4), one_of(['x', '×'])),
    ))
    .parse_next(input)
}

fn date_token(input: &mut &str) -> PhraseResult<TokenKind> {
    let preposition = || {
        opt(alt((
            (leading_word("starting|beginning|starts"), opt(leading_word("on|from"))).void(),
            (leading_word("due"), opt(leading_word("on|by"))).void(),
            leading_word("on|from|by").void(),
        )))
    };
    let range = preceded(preposition(), date_range).map(|(first, last)| TokenKind::DateRange(first, last));
    let between = (leading_word("between"), date, space, leading_word("and"), date)
        .map(|(_, first, (), _, last)| TokenKind::DateRange(first, last));
    let iso_date_time =
        (preposition(), date_with_month, 't', time).map(|(_, date, _, time)| TokenKind::DateTime(date, time));
    let on_ordinal = preceded(leading_word("on"), ordinal).map(DateExpr::DayOfMonth);
    let starting_month = preceded((leading_word("starting|beginning"), opt(leading_word("in"))), month)
        .map(|month| DateExpr::Calendar { year: None, month, day: 1 });
    let part_of_today =
        alt((word("tonight|tonite").value(PartOfDay::Night), preceded(leading_word("this"), part_of_day)));
    alt((
        whole_token(range),
        whole_token(between),
        whole_token(iso_date_time),
        whole_token(preceded(preposition(), date).map(TokenKind::Date)),
        whole_token(on_ordinal.map(TokenKind::Date)),
        whole_token(starting_month.map(TokenKind::Date)),
        part_of_today.map(TokenKind::PartOfToday),
    ))
    .parse_next(input)
}

fn time_token(input: &mut &str, previous: Option<TokenCategory>) -> PhraseResult<TokenKind> {
    let range = |input: &mut &str| unmistakable_time_range(input, previous);
    // Elsewhere, `9.30` could be a price or a version.
    let dotted = preceded((only_if(is_temporal(previous)), peek((digits(1, 2), '.'))), time);
    let clock_duration = || duration.verify(|duration| duration.has_clock_time());
    let from_now = preceded(leading_word("in"), clock_duration()).map(DurationExpr::forward);
    let before_part_of_day = alt((
        (leading_word("in"), leading_word("the")).void(),
        leading_word("at").void(),
        only_if(is_temporal(previous)),
    ));
    alt((
        whole_token(range.map(|(start, end)| TokenKind::TimeRange(start, end))),
        whole_token(preceded(leading_word("at"), time_after_at).map(TokenKind::Time)),
        whole_token(preceded(opt(time_preposition), explicit_time).map(TokenKind::Time)),
        whole_token(dotted.map(TokenKind::Time)),
        whole_token(from_now.map(|offset| TokenKind::RelativeTime(offset, OffsetBase::Now))),
        whole_token(
            signed(clock_duration()).map(|offset| TokenKind::RelativeTime(offset, OffsetBase::Origin)),
        ),
        ("all", one_of([' ', '-']), word("day")).value(TokenKind::AllDay),
        preceded(before_part_of_day, part_of_day).map(TokenKind::PartOfDay),
    ))
    .parse_next(input)
}

fn time_preposition(input: &mut &str) -> PhraseResult<()> {
    alt((leading_word("at|around|by|from").void(), ('@', opt(space)).void())).parse_next(input)
}

/// A range whose own spelling or neighbours show that its numbers are times.
fn unmistakable_time_range(
    input: &mut &str,
    previous: Option<TokenCategory>,
) -> PhraseResult<(TimeExpr, TimeExpr)> {
    let between = (leading_word("between"), time, space, leading_word("and"), time)
        .map(|(_, start, (), _, end)| (start, end));
    let working_hours = time_range.verify(|&(start, end)| TimeExpr::are_working_hours(start, end));
    alt((
        preceded(time_preposition, time_range),
        between,
        time_range.verify(|(start, end)| is_temporal(previous) || start.is_explicit || end.is_explicit),
        terminated(working_hours, peek((comma_or_space, alt((date_token, repeat_token))))),
    ))
    .parse_next(input)
}

/// `until friday`, `to sun 2pm`, `till 5`, `until 2pm on sunday`.
fn until_token(input: &mut &str, previous: Option<TokenCategory>) -> PhraseResult<TokenKind> {
    let until = (leading_word("until|till|til|through|thru|ending|ends"), opt(leading_word("on|at"))).void();
    let to = preceded(only_if(is_temporal(previous)), alt((leading_word("to").void(), dash)));
    alt((until, to)).parse_next(input)?;

    // In `until june 30 9am-5pm`, the time starts a token of its own.
    let time_after_date = preceded(
        (comma_or_space, opt(leading_word("at"))),
        terminated(explicit_time, (not(range_separator), token_end)),
    );
    let date_first = (date, opt(time_after_date)).map(|(date, time)| TokenKind::Until(Some(date), time));
    let date_after_time = preceded((comma_or_space, opt(leading_word("on"))), date);
    let time_first = (preceded(opt(leading_word("at")), time), opt(date_after_time))
        .map(|(time, date)| TokenKind::Until(date, Some(time)));
    alt((whole_token(date_first), time_first)).parse_next(input)
}

/// A length in words needs `for` or a temporal token before it. Otherwise `A day at the races` would have
/// one.
fn length_token(input: &mut &str, previous: Option<TokenCategory>) -> PhraseResult<TokenKind> {
    let has_preposition = opt(leading_word("for|lasting")).parse_next(input)?.is_some();
    let is_in_digits = input.starts_with(|c: char| c.is_ascii_digit());
    let may_be_length = has_preposition || is_in_digits || is_temporal(previous);
    preceded(only_if(may_be_length), duration).map(TokenKind::Length).parse_next(input)
}

/// Text that is surely meant as a time, a repeat or an alarm, and that no other parser has accepted.
fn invalid_token(input: &mut &str) -> PhraseResult<TokenError> {
    let utc_offset = alt((('z', token_end).void(), ('+', digits(2, 4)).void(), ('-', digits(4, 4)).void()));
    let time_with_offset = alt((
        (opt(leading_word("at")), digits(2, 2), ':', digits(2, 2), opt((':', digits(2, 2))), utc_offset)
            .void(),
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
