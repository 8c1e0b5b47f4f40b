//! An event or todo after checking, in the compact form that listings work on. Enter at [`Entry`].

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use compact_str::CompactString;

use super::{Alarm, OriginPart, Series, SilentAlarm};
use crate::diagnostic::Span;
use crate::syntax::{Keyword, Record, Value, key};
use crate::time::{CalendarDuration, DateExt, DateRange, SECONDS_PER_DAY, Zone};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum EntryKind {
    Event,
    Todo,
}

impl EntryKind {
    pub(crate) fn of(keyword: Keyword) -> Option<Self> {
        match keyword {
            Keyword::Event => Some(Self::Event),
            Keyword::Todo => Some(Self::Todo),
            _ => None,
        }
    }

    pub(crate) fn keyword(self) -> Keyword {
        match self {
            Self::Event => Keyword::Event,
            Self::Todo => Keyword::Todo,
        }
    }

    pub(crate) fn as_str(self) -> &'static str {
        self.keyword().as_str()
    }
}

/// A more urgent priority compares as less, so that it sorts first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    High,
    #[default]
    Normal,
    Low,
}

impl Priority {
    pub(crate) const ALL: [Self; 3] = [Self::Low, Self::Normal, Self::High];

    pub(super) fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|priority| priority.as_str() == word)
    }

    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::High => "high",
            Self::Normal => "normal",
            Self::Low => "low",
        }
    }

    /// The value of PRIORITY (RFC 5545, 3.8.1.9). JSCalendar has the same scale.
    pub(crate) fn number(self) -> u8 {
        match self {
            Self::High => 1,
            Self::Normal => 5,
            Self::Low => 9,
        }
    }
}

/// How long an entry lasts: iCalendar's DURATION or DTEND (RFC 5545, 3.6.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// An all-day entry has whole days here. A timed one without a length has zero.
    For(CalendarDuration),
    /// A timed one-off ends at this wall time, even if the clocks change before then.
    Until(NaiveDateTime),
}

/// When an entry takes place, in wall time of its own zone.
///
/// For a todo this is when it is due, and for a series it is the first occurrence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Timing {
    /// Only a todo can lack one.
    pub(crate) date: Option<NaiveDate>,
    /// `None` for an all-day entry.
    pub(crate) time: Option<NaiveTime>,
    pub(crate) extent: Extent,
    /// `None` for floating time, which is read in the viewer's zone (RFC 5545, 3.3.5).
    pub(crate) zone: Option<Zone>,
}

impl Timing {
    /// An all-day entry starts at midnight.
    pub(crate) fn start(&self) -> Option<NaiveDateTime> {
        Some(self.date?.and_time(self.time.unwrap_or(NaiveTime::MIN)))
    }

    /// The time from start to end on the wall clock, without regard to clock changes.
    pub(crate) fn length(&self) -> CalendarDuration {
        match (self.extent, self.start()) {
            (Extent::For(duration), _) => duration,
            (Extent::Until(end), Some(start)) => {
                CalendarDuration::of_wall_seconds((end - start).num_seconds())
            }
            (Extent::Until(_), None) => CalendarDuration::default(),
        }
    }

    /// An upper bound on the days from an occurrence's first day to its last, in its own zone.
    pub(crate) fn days_after_start(&self) -> i64 {
        self.length().nominal_seconds() / SECONDS_PER_DAY + 1
    }

    /// A range that holds every day that the entry touches in its own zone, and perhaps one more.
    pub(super) fn covered_days(&self) -> Option<DateRange> {
        self.date.map(|date| DateRange::new(date, date.plus_days(self.days_after_start())))
    }
}

/// An event or todo, with its defaults applied. One without a `series` is called a *one-off*.
///
/// Most of a large calendar is plain one-offs, so this type is kept small. For the full record of fields,
/// see [`EntryRef::fields`](super::EntryRef::fields).
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) kind: EntryKind,
    pub(crate) title: CompactString,
    pub(crate) timing: Timing,
    pub(crate) is_cancelled: bool,
    pub(crate) is_done: bool,
    /// Where its declaration is in its file.
    pub(crate) span: Span,
    pub(crate) series: Option<Box<Series>>,
    pub(super) details: Option<Box<EntryDetails>>,
}

/// The fields that many entries lack. They are boxed, so that those entries stay small.
#[derive(Clone, Debug)]
pub(crate) struct EntryDetails {
    pub(crate) name: Option<CompactString>,
    /// An earlier name or signature, from which its UID still derives.
    pub(crate) alias: Option<CompactString>,
    /// The UID that it was imported with. [`Entry::origin`] reads this together with `origin_part`.
    pub(crate) origin: Option<CompactString>,
    pub(super) origin_part: Option<OriginPart>,
    pub(crate) location: Option<CompactString>,
    pub(crate) description: Option<CompactString>,
    pub(crate) url: Option<CompactString>,
    pub(crate) color: Option<CompactString>,
    /// The value of `tag` and then those of `tags`, without repeats.
    pub(crate) tags: Vec<CompactString>,
    pub(crate) priority: Option<Priority>,
    pub(crate) alarms: Vec<Alarm>,
    pub(crate) silent_alarms: Vec<SilentAlarm>,
    /// Every field that is not checked, or that has no effect on this kind of entry.
    pub(crate) unchecked_fields: Record,
}

impl EntryDetails {
    pub(super) const EMPTY: Self = Self {
        name: None,
        alias: None,
        origin: None,
        origin_part: None,
        location: None,
        description: None,
        url: None,
        color: None,
        tags: Vec::new(),
        priority: None,
        alarms: Vec::new(),
        silent_alarms: Vec::new(),
        unchecked_fields: Record::EMPTY,
    };
}

impl Entry {
    pub(crate) fn details(&self) -> &EntryDetails {
        static EMPTY: EntryDetails = EntryDetails::EMPTY;
        self.details.as_deref().unwrap_or(&EMPTY)
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.details().name.as_deref()
    }

    /// The SEQUENCE (RFC 5545, 3.8.7.4) of the version that it was imported from.
    pub(crate) fn sequence(&self) -> u32 {
        self.details().unchecked_fields.get(key::SEQUENCE).and_then(Value::as_u32).unwrap_or(0)
    }

    /// Whether it is neither cancelled nor done.
    pub(crate) fn is_open(&self) -> bool {
        !self.is_cancelled && !self.is_done
    }
}
