//! The tokens of a phrase. A token is one word of the title, or all the words of one date, time or repeat.

use super::context::OffsetBase;
use super::date_expr::DateExpr;
use super::duration::{DurationExpr, SignedOffset};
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
    /// Text in quotes, which is never read as anything else.
    Quoted,
    Date(DateExpr),
    /// `mar 20-23`.
    DateRange(DateExpr, DateExpr),
    /// `2026-03-02T09:00`.
    DateTime(DateExpr, TimeExpr),
    /// `tonight`, `this morning`.
    PartOfToday(PartOfDay),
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
    Zone(Zone),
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
    #[error(transparent)]
    Zone(ZoneError),
    /// `15:00+09:00`, `2026-04-01T15:00Z`.
    #[error("cannot read this time; put its zone after a space, as in `15:00 UTC+9`")]
    TimeWithOffset,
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
            Self::Word | Self::Quoted => None,
            Self::Date(_)
            | Self::DateRange(..)
            | Self::DateTime(..)
            | Self::PartOfToday(_)
            | Self::Until(Some(_), _)
            | Self::Invalid(_) => Some(TokenCategory::Date),
            Self::Time(_)
            | Self::TimeRange(..)
            | Self::RelativeTime(..)
            | Self::PartOfDay(_)
            | Self::AllDay
            | Self::Until(None, _)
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

    pub(super) fn gives_start_date(&self) -> bool {
        matches!(self, Self::Date(_) | Self::DateRange(..) | Self::DateTime(..) | Self::PartOfToday(_))
    }

    pub(super) fn gives_start_time(&self) -> bool {
        matches!(self, Self::Time(_) | Self::TimeRange(..) | Self::DateTime(..) | Self::RelativeTime(..))
    }
}
