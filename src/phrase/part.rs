//! The parts that a phrase is made of, and the grammar that recognizes one.

use winnow::Parser;
use winnow::combinator::{alt, not, opt, peek, preceded, separated, terminated};
use winnow::token::{one_of, take_till};

use super::Role;
use super::clock::{
    Clock, Daytime, Form, clock, clock_after_at, clock_range, part_of_day, zone_name, zone_nickname,
};
use super::day::{Day, day, day_range};
use super::length::{Amount, amount};
use super::repeat::{repeat, weekday_list};
use super::words::{Result, and, count, dash, digits, edge, gap, lead, month, part_end, space, word};
use crate::calendar::Priority;
use crate::calendar::rule::{DayFilter, Frequency, Rule};
use crate::time::{CalendarDuration, Zone};

#[derive(Clone, Debug)]
pub(super) enum Part {
    /// A word of the title or place.
    Word,
    Quoted,
    Date(Day),
    Dates(Day, Day),
    /// `2026-03-02T09:00`.
    DateAndTime(Day, Clock),
    /// `tonight`, `this morning`.
    Today(Daytime),
    Time(Clock),
    Times(Clock, Clock),
    /// `in 2 hours`, `-30m`: the amount, its sign, and whether it was written with one.
    Soon(Amount, i64, bool),
    Daytime(Daytime),
    AllDay,
    Lasting(Amount),
    Until(Option<Day>, Option<Clock>),
    Zone(Zone),
    /// The rule, and what `every morning` or the like says besides.
    Repeat(Box<Rule>, Option<Daytime>),
    Count(u32),
    Except(Vec<Day>),
    ExceptWeekdays(DayFilter),
    Todo,
    Tag,
    Alarm(CalendarDuration),
    Priority(Priority),
    Place,
    /// Clearly meant as one of the others, but wrong for this reason.
    Fault(String),
}

impl Part {
    /// `None` for text.
    pub(super) fn role(&self) -> Option<Role> {
        Some(match self {
            Self::Word | Self::Quoted => return None,
            Self::Date(_)
            | Self::Dates(..)
            | Self::DateAndTime(..)
            | Self::Today(_)
            | Self::Until(Some(_), _)
            | Self::Fault(_) => Role::Date,
            Self::Time(_)
            | Self::Times(..)
            | Self::Soon(..)
            | Self::Daytime(_)
            | Self::AllDay
            | Self::Until(None, _)
            | Self::Zone(_) => Role::Time,
            Self::Lasting(_) => Role::Length,
            Self::Repeat(..) | Self::Count(_) | Self::Except(_) | Self::ExceptWeekdays(_) => Role::Repeat,
            Self::Todo | Self::Tag | Self::Alarm(_) | Self::Priority(_) | Self::Place => Role::Marker,
        })
    }

    pub(super) fn names_day(&self) -> bool {
        matches!(self, Self::Date(_) | Self::Dates(..) | Self::DateAndTime(..) | Self::Today(_))
    }

    pub(super) fn names_time(&self) -> bool {
        matches!(self, Self::Time(_) | Self::Times(..) | Self::DateAndTime(..) | Self::Soon(..))
    }
}

/// The part that starts here. `previous` is the role of what stands right before it.
pub(super) fn part(input: &mut &str, previous: Option<Role>) -> Result<Part> {
    let follows_when = previous.is_some_and(|role| role != Role::Marker);
    let only_if = |holds: bool| move |_: &Part| holds;
    alt((
        whole(marker),
        whole(repeating),
        whole(dating),
        whole(|input: &mut &str| timing(input, follows_when)),
        whole(|input: &mut &str| ending(input, follows_when)),
        whole(zone_nickname.map(|zone| zone.map_or_else(|error| Part::Fault(error.to_string()), Part::Zone)))
            .verify(only_if(matches!(previous, Some(Role::Time | Role::Length)))),
        whole(
            preceded(opt(lead("in")), zone_name)
                .map(|zone| zone.map_or_else(|error| Part::Fault(error.to_string()), Part::Zone)),
        ),
        whole(|input: &mut &str| lasting(input, follows_when)),
        misfit,
    ))
    .parse_next(input)
}

fn whole<'a>(
    parser: impl Parser<&'a str, Part, winnow::error::EmptyError>,
) -> impl Parser<&'a str, Part, winnow::error::EmptyError> {
    terminated(parser, part_end)
}

/// A length in words needs `for` or a time before it, or `A day at the races` would have one.
fn lasting(input: &mut &str, follows_when: bool) -> Result<Part> {
    let is_introduced = opt(lead("for|lasting")).parse_next(input)?.is_some();
    let may_be_length = is_introduced || follows_when || input.starts_with(|c: char| c.is_ascii_digit());
    amount.verify(|_| may_be_length).map(Part::Lasting).parse_next(input)
}

fn marker(input: &mut &str) -> Result<Part> {
    let tag = (
        '#',
        one_of(|c: char| c.is_alphabetic() || c == '_'),
        winnow::token::take_while(0.., |c: char| !c.is_whitespace() && !",;?".contains(c)),
    );
    let seconds =
        terminated(digits(1, 6), ('s', edge)).map(|seconds| CalendarDuration::of_seconds(seconds.into()));
    alt((
        tag.value(Part::Tag),
        preceded('!', alt((amount.verify(|lead| lead.months == 0).map(|lead| lead.length), seconds)))
            .map(Part::Alarm),
        preceded('!', word("high|normal|low"))
            .verify_map(|word| Priority::ALL.into_iter().find(|priority| priority.as_str() == word))
            .map(Part::Priority),
        ('@', not((space, clock.verify(|clock| clock.form == Form::Marked), part_end))).value(Part::Place),
    ))
    .parse_next(input)
}

fn repeating(input: &mut &str) -> Result<Part> {
    let daily = preceded(lead("every|each"), part_of_day)
        .map(|half| Part::Repeat(Box::new(Rule::new(Frequency::Daily)), Some(half)));
    let times = (
        opt(lead("for")),
        count,
        space,
        word("times|occurrences|sessions"),
        not((space, word("a|per|each|every|daily|weekly"))),
    );
    let except = || (lead("except|excluding|skip|skipping"), opt(lead("on|for")));
    alt((
        daily,
        repeat.map(|rule| Part::Repeat(Box::new(rule), None)),
        alt((
            times.map(|(_, count, ..)| count),
            preceded(one_of(['x', '×']), digits(1, 4)),
            terminated(digits(1, 4), one_of(['x', '×'])),
        ))
        .map(Part::Count),
        preceded(except(), terminated(weekday_list, not((gap, super::day::dated)))).map(Part::ExceptWeekdays),
        preceded(except(), separated(1..=100, day, and)).map(Part::Except),
    ))
    .parse_next(input)
}

fn dating(input: &mut &str) -> Result<Part> {
    let preposition = || {
        opt(alt((
            (lead("starting|beginning|starts"), opt(lead("on|from"))).void(),
            (lead("due"), opt(lead("on|by"))).void(),
            lead("on|from|by").void(),
        )))
    };
    let between = (lead("between"), day, space, lead("and"), day)
        .map(|(_, first, (), _, last)| Part::Dates(first, last));
    let from_month = preceded((lead("starting|beginning"), opt(lead("in"))), month);
    let on_number = preceded(lead("on"), super::words::ordinal).map(Day::OfMonth);
    alt((
        whole(preceded(preposition(), day_range).map(|(first, last)| Part::Dates(first, last))),
        whole(between),
        whole(
            (preposition(), super::day::dated, 't', clock)
                .map(|(_, day, _, clock)| Part::DateAndTime(day, clock)),
        ),
        whole(preceded(preposition(), day).map(Part::Date)),
        whole(on_number.map(Part::Date)),
        whole(from_month.map(|month| Part::Date(Day::Calendar { year: None, month, day: 1 }))),
        alt((word("tonight|tonite").value(Daytime::Night), preceded(lead("this"), part_of_day)))
            .map(Part::Today),
    ))
    .parse_next(input)
}

fn timing(input: &mut &str, follows_when: bool) -> Result<Part> {
    let at = || alt((lead("at|around|by").void(), ('@', opt(space)).void()));
    let is_marked = |clock: &Clock| clock.form == Form::Marked;
    let range = alt((
        preceded(alt((lead("from").void(), at())), clock_range),
        (lead("between"), clock, space, lead("and"), clock).map(|(_, start, (), _, end)| (start, end)),
        clock_range.verify(move |(start, end)| follows_when || is_marked(start) || is_marked(end)),
        terminated(
            clock_range.verify(|(start, end)| start.is_working_day_until(*end)),
            peek((gap, alt((dating, repeating)))),
        ),
    ));
    let soon = || amount.verify(|amount| amount.has_clock_time());
    let dotted = preceded(peek((digits(1, 2), '.')), clock).verify(move |_| follows_when);
    alt((
        whole(range.map(|(start, end)| Part::Times(start, end))),
        whole(preceded(lead("at"), clock_after_at).map(Part::Time)),
        whole(preceded(opt(alt((at(), lead("from").void()))), clock.verify(is_marked)).map(Part::Time)),
        whole(dotted.map(Part::Time)),
        whole(preceded(lead("in"), soon()).map(|amount| Part::Soon(amount, 1, false))),
        whole(
            (one_of(['+', '-']), soon())
                .map(|(sign, amount)| Part::Soon(amount, if sign == '+' { 1 } else { -1 }, true)),
        ),
        ("all", one_of([' ', '-']), word("day")).value(Part::AllDay),
        preceded(
            alt((
                (lead("in"), lead("the")).void(),
                lead("at").void(),
                winnow::combinator::empty.verify(move |()| follows_when),
            )),
            part_of_day,
        )
        .map(Part::Daytime),
    ))
    .parse_next(input)
}

/// `until friday`, `to sun 2pm`, `till 5`.
fn ending(input: &mut &str, follows_when: bool) -> Result<Part> {
    let weak = alt((lead("to").void(), dash)).verify(move |()| follows_when);
    alt(((lead("until|till|til|through|thru|ending|ends"), opt(lead("on|at"))).void(), weak))
        .parse_next(input)?;
    let time = || preceded(opt(lead("at")), clock);
    alt((
        whole(
            (
                day,
                opt(preceded(
                    gap,
                    terminated(
                        time().verify(|clock| clock.form == Form::Marked),
                        (not(super::words::through), part_end),
                    ),
                )),
            )
                .map(|(day, clock)| Part::Until(Some(day), clock)),
        ),
        (time(), opt(preceded((gap, opt(lead("on"))), day)).verify(|day| day.is_none()))
            .map(|(clock, _)| Part::Until(None, Some(clock))),
        (time(), gap, opt(lead("on")), day).map(|(clock, (), _, day)| Part::Until(Some(day), Some(clock))),
    ))
    .parse_next(input)
}

/// What is surely meant as a repeat, an alarm or a time, and is none that we know.
fn misfit(input: &mut &str) -> Result<Part> {
    const REPEATS: &str = "try `every monday`, `every 2 weeks`, `every weekday` or `last friday of every month`; \
        if the word belongs to the title, put the title in quotes";
    let several = (
        alt((word("twice|thrice").void(), (count, space, word("times")).void())),
        space,
        alt((
            word("daily|weekly|monthly").void(),
            (lead("a|per|each|every"), word("day|week|month|year")).void(),
        )),
    );
    let offset = alt((('z', part_end).void(), ('+', digits(2, 4)).void(), ('-', digits(4, 4)).void()));
    let with_offset = alt((
        (opt(lead("at")), digits(2, 2), ':', digits(2, 2), opt((':', digits(2, 2))), offset).void(),
        (super::day::dated, 't', one_of('0'..='9')).void(),
    ));
    alt((
        (with_offset, take_till(0.., char::is_whitespace)).value(Part::Fault(
            "cannot read this time; put its zone after a space, as in `15:00 UTC+9`".to_owned(),
        )),
        (lead("every"), lead("second"), super::words::weekday).value(Part::Fault(
            "`every second` is ambiguous: say `every other`, or `every 2nd` for once a month".to_owned(),
        )),
        several.value(Part::Fault("say on which days it repeats, as in `every mon and thu`".to_owned())),
        (word("every"), opt((space, take_till(1.., char::is_whitespace))))
            .take()
            .map(|text| Part::Fault(format!("cannot read the repeat `{text}`: {REPEATS}"))),
        ('!', digits(1, 6), part_end)
            .value(Part::Fault("an alarm needs a unit, as in `!15m` or `!1h`".to_owned())),
    ))
    .parse_next(input)
}
