//! The result of reading a phrase.

use chrono::{NaiveDate, NaiveTime};

use super::guess::Guess;
use super::token::TokenCategory;
use crate::calendar::rule::Rule;
use crate::calendar::{EntryKind, Priority};
use crate::diagnostic::Span;
use crate::time::{CalendarDuration, Zone};

/// What a phrase says, with relative words resolved. Whatever it leaves out is `None` or empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Phrase {
    pub(crate) is_todo: bool,
    pub(crate) title: String,
    /// The first day. With a repeat, that is the day of its first occurrence.
    pub(crate) date: Option<NaiveDate>,
    /// The last day of an event that lasts several, inclusive.
    pub(crate) last_day: Option<NaiveDate>,
    /// The other days on which it happens, if the phrase lists several.
    pub(crate) further_dates: Vec<NaiveDate>,
    pub(crate) start: Option<NaiveTime>,
    pub(crate) end: Option<NaiveTime>,
    pub(crate) length: Option<CalendarDuration>,
    /// Whether the phrase says `all day`, as opposed to merely giving no time.
    pub(crate) is_all_day: bool,
    pub(crate) zone: Option<Zone>,
    pub(crate) repeat: Option<Repeat>,
    pub(crate) tags: Vec<String>,
    /// How long before the start each alarm rings.
    pub(crate) alarms: Vec<CalendarDuration>,
    pub(crate) location: Option<String>,
    pub(crate) priority: Option<Priority>,
    /// What the phrase has left open. The user must be told.
    pub(crate) guesses: Vec<Guess>,
    /// The tokens that are neither title nor location, so that a front can highlight them.
    pub(crate) recognized: Vec<(Span, TokenCategory)>,
}

impl Phrase {
    pub(crate) fn kind(&self) -> EntryKind {
        if self.is_todo { EntryKind::Todo } else { EntryKind::Event }
    }
}

/// How a phrase's entry recurs. At most one of `until` and `count` is set.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Repeat {
    /// The rule spells out its days, and so takes none from the first date.
    pub(crate) rule: Rule,
    pub(crate) until: Option<NaiveDate>,
    pub(crate) count: Option<u32>,
    pub(crate) except: Vec<NaiveDate>,
}
