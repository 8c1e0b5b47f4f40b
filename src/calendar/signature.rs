//! What tells unnamed entries apart. Enter at [`Signature::of`].

use std::borrow::Cow;
use std::fmt;
use std::hash::BuildHasher;

use chrono::{NaiveDate, NaiveTime};
use compact_str::format_compact;
use rustc_hash::FxBuildHasher;

use super::{Entry, EntryKind};
use crate::syntax::{Keyword, Value, parse_literal};

/// Stands between the parts of a signature's text, and before a duplicate number. A name cannot contain it.
pub(super) const SEPARATOR: char = '|';

/// An entry's kind, first date, time and title. Unnamed entries that share one are *duplicates*.
///
/// It displays as `event|2026-03-13|15:00|Dentist`, or as `todo|||Oil the chain` without a date and time.
/// UIDs derive from that text, so it must never change.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signature<'a> {
    pub(crate) kind: EntryKind,
    pub(crate) date: Option<NaiveDate>,
    pub(crate) time: Option<NaiveTime>,
    /// Usually borrowed, because loading takes the signature of every unnamed entry.
    pub(crate) title: Cow<'a, str>,
}

impl<'a> Signature<'a> {
    pub(crate) fn of(entry: &'a Entry) -> Self {
        let title = Cow::Borrowed(entry.title.as_str());
        Self { kind: entry.kind, date: entry.timing.date, time: entry.timing.time, title }
    }

    /// The signature that displays as exactly this text. Users write such text in `alias`.
    pub(super) fn parse(text: &'a str) -> Option<Self> {
        let mut parts = text.splitn(4, SEPARATOR);
        let kind = EntryKind::of(Keyword::named(parts.next()?)?)?;
        let date = match parse_part(parts.next()?)? {
            Value::Date(date) => Some(date),
            Value::Undefined => None,
            _ => return None,
        };
        let time = match parse_part(parts.next()?)? {
            Value::Time(time) => Some(time),
            Value::Undefined => None,
            _ => return None,
        };
        Some(Self { kind, date, time, title: Cow::Borrowed(parts.next()?) })
    }

    pub(crate) fn into_owned(self) -> Signature<'static> {
        Signature { kind: self.kind, date: self.date, time: self.time, title: self.title.into_owned().into() }
    }

    /// A hash that is equal for any two signatures whose identities could be, whatever their duplicate numbers.
    ///
    /// An entry titled `A|2` has the same identity text as the second entry titled `A`, so the title counts
    /// only up to its first separator.
    pub(super) fn collision_hash(&self) -> u64 {
        let title = self.title.as_bytes();
        let stem_length = memchr::memchr(SEPARATOR as u8, title).unwrap_or(title.len());
        FxBuildHasher.hash_one((self.kind, self.date, self.time, &title[..stem_length]))
    }
}

/// The literal that prints as exactly this text, so not `09:00:00`. An empty part gives `undefined`.
fn parse_part(text: &str) -> Option<Value> {
    if text.is_empty() {
        return Some(Value::Undefined);
    }
    parse_literal(text).filter(|value| *value != Value::Undefined && format_compact!("{value}") == text)
}

impl fmt::Display for Signature<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{SEPARATOR}", self.kind.as_str())?;
        if let Some(date) = self.date {
            write!(f, "{}", Value::Date(date))?;
        }
        write!(f, "{SEPARATOR}")?;
        if let Some(time) = self.time {
            write!(f, "{}", Value::Time(time))?;
        }
        write!(f, "{SEPARATOR}{}", self.title)
    }
}
