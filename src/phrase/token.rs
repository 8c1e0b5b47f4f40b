//! The tokens of a phrase. A token is one word of the title, or all the words of one date, time or repeat.

use chrono::Weekday;

use super::context::OffsetBase;
use super::date_expr::DateExpr;
use super::duration::{DurationExpr, SignedOffset};
use super::period::Period;
use super::time_expr::{PartOfDay, TimeExpr};
use super::zone_grammar::ZoneError;
use crate::calendar::Priority;
use crate::calendar::rule::{DayFilter, Rule};
use crate::diagnostic::Span;
use crate::time::{CalendarDuration, Zone};

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) span: Span,
    pub(super) kind: TokenKind,
}

#[derive(Clone, Debug)]
pub(super) enum TokenKind {
    /// A word of the title or the location.
    Word,
    /// Words that the grammar has recognized, but that belong to the title or the location.
    Demoted,
    /// Text in quotes, which is never read as anything else.
    Quoted,
    Date(DateExpr),
    /// `mar 20-23`.
    DateRange(DateExpr, DateExpr),
    /// `2026-03-02T09:00`.
    DateTime(DateExpr, TimeExpr),
    /// `15:00+09:00`, `2026-03-02T09:00Z`.
    ZonedTime(Option<DateExpr>, TimeExpr, Result<Zone, ZoneError>),
    /// `next week`, `in april`.
    Period(Period),
    /// `oct 5 and oct 23`.
    DateList(Vec<DateExpr>),
    /// `tue/thu`.
    Weekdays(Vec<Weekday>),
    /// `tonight`, `this morning`, `last night`. The number counts days from today.
    PartOfNearDay(i64, PartOfDay),
    Time(TimeExpr),
    /// `2-4pm`.
    TimeRange(TimeExpr, TimeExpr),
    /// `in 2 hours`, `-30m`.
    RelativeTime(SignedOffset, OffsetBase),
    /// `in the morning`. It only decides between am and pm.
    PartOfDay(PartOfDay),
    AllDay,
    /// `45m`, `for a week`.
    Length(DurationExpr),
    /// `until friday`, `to sun 2pm`, `till 5`. It has a date, a time or both.
    Until(Option<DateExpr>, Option<TimeExpr>),
    Zone(Result<Zone, ZoneError>),
    /// It says what holds anyway, as `forever` and `local time` do, or another token has taken its meaning.
    Filler,
    /// `every monday`. `every morning` gives a part of the day too.
    Repeat(Box<Rule>, Option<PartOfDay>),
    /// `6 times`.
    Count(u32),
    /// `except apr 6`.
    ExceptDates(Vec<DateExpr>),
    /// `except fridays`.
    ExceptWeekdays(DayFilter),
    /// The word `todo` at the start.
    Todo,
    /// `#work`.
    Tag,
    /// `!15m`.
    Alarm(CalendarDuration),
    /// `!high`.
    Priority(Priority),
    /// The `@` before a location. The location itself is made of words.
    LocationSign,
    /// Text that is clearly meant as one of the other kinds, but is not a valid one.
    Invalid(TokenError),
}

#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum TokenError {
    /// `15:00-0500`, which could be a range.
    #[error("cannot read this time; put its zone after a space, as in `15:00 UTC+9`")]
    TimeWithOffset,
    /// `at 10 to 4`.
    #[error("this is ambiguous: write `from 10 to 4` for a range, or the time in digits, as in `3:50`")]
    MinutesOrRange,
    #[error("this is ambiguous: the phrase has two dates or more; for a repeat, say `every`")]
    SeveralWeekdays,
    /// `the last friday of the month`.
    #[error("this is ambiguous: say `of every month` for a repeat, or `of this month` for one day")]
    WhichMonth,
    #[error("`every second` is ambiguous: say `every other`, or `every 2nd` for once a month")]
    EverySecondWeekday,
    /// `twice a week`.
    #[error("say on which days it repeats, as in `every mon and thu`")]
    RepeatWithoutDays,
    #[error(
        "cannot read the repeat `{0}`: try `every monday`, `every 2 weeks`, `every weekday` or \
        `last friday of every month`; if the word belongs to the title, put the title in quotes"
    )]
    UnknownRepeat(String),
    #[error("an alarm needs a unit, as in `!15m` or `!1h`")]
    AlarmWithoutUnit,
}

/// The broad sort of a token that is not plain text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenCategory {
    Date,
    Time,
    Length,
    Repeat,
    /// `todo`, or a token that starts with `#`, `!` or `@`. Every other category is *temporal*.
    Marker,
}

impl TokenCategory {
    pub(super) fn is_temporal(self) -> bool {
        self != Self::Marker
    }
}

impl TokenKind {
    /// `None` for plain text.
    pub(super) fn category(&self) -> Option<TokenCategory> {
        match self {
            Self::Word | Self::Demoted | Self::Quoted => None,
            Self::Date(_)
            | Self::DateRange(..)
            | Self::DateTime(..)
            | Self::PartOfNearDay(..)
            | Self::Period(_)
            | Self::DateList(_)
            | Self::Weekdays(_)
            | Self::Until(Some(_), _)
            | Self::Invalid(_) => Some(TokenCategory::Date),
            Self::Time(_)
            | Self::TimeRange(..)
            | Self::RelativeTime(..)
            | Self::PartOfDay(_)
            | Self::AllDay
            | Self::Until(None, _)
            | Self::ZonedTime(..)
            | Self::Filler
            | Self::Zone(_) => Some(TokenCategory::Time),
            Self::Length(_) => Some(TokenCategory::Length),
            Self::Repeat(..) | Self::Count(_) | Self::ExceptDates(_) | Self::ExceptWeekdays(_) => {
                Some(TokenCategory::Repeat)
            }
            Self::Todo | Self::Tag | Self::Alarm(_) | Self::Priority(_) | Self::LocationSign => {
                Some(TokenCategory::Marker)
            }
        }
    }

    /// Whether the token says something about when the entry is.
    pub(super) fn is_temporal(&self) -> bool {
        self.category().is_some_and(TokenCategory::is_temporal)
    }

    pub(super) fn is_repeat(&self) -> bool {
        matches!(self, Self::Repeat(..))
    }

    pub(super) fn names_part_of_day(&self) -> bool {
        matches!(self, Self::PartOfDay(_) | Self::PartOfNearDay(..) | Self::Repeat(_, Some(_)))
    }

    pub(super) fn gives_start_date(&self) -> bool {
        matches!(
            self,
            Self::Date(_)
                | Self::DateRange(..)
                | Self::DateTime(..)
                | Self::PartOfNearDay(..)
                | Self::DateList(_)
                | Self::ZonedTime(Some(_), ..)
        )
    }

    pub(super) fn gives_start_time(&self) -> bool {
        matches!(
            self,
            Self::Time(_)
                | Self::TimeRange(..)
                | Self::DateTime(..)
                | Self::RelativeTime(..)
                | Self::ZonedTime(..)
        )
    }
}

/// What the grammar may know of the tokens before the one that it reads.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Preceding {
    /// Of the last one.
    pub(super) category: Option<TokenCategory>,
    pub(super) names_part_of_day: bool,
    /// Whether any has given one, so that what follows a dash is an end.
    pub(super) has_date: bool,
    pub(super) has_time: bool,
    /// Whether the phrase is a new time for an entry that has one, so that a bare number is an hour.
    pub(super) expects_time: bool,
}

impl Preceding {
    pub(super) fn is_temporal(self) -> bool {
        self.category.is_some_and(TokenCategory::is_temporal)
    }

    pub(super) fn followed_by(self, kind: &TokenKind) -> Self {
        Self {
            category: kind.category(),
            names_part_of_day: kind.names_part_of_day(),
            has_date: self.has_date || kind.gives_start_date(),
            has_time: self.has_time || kind.gives_start_time(),
            expects_time: self.expects_time,
        }
    }
}
