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

/// Most urgent first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    High,
    #[default]
    Normal,
    Low,
}

impl Priority {
    pub(crate) const ALL: [Self; 3] = [Self::Low, Self::Normal, Self::High];

    pub(crate) fn as_str(self) -> &'static str {
        ["high", "normal", "low"][self as usize]
    }

    /// On the scale of iCalendar and JSCalendar.
    pub(crate) fn number(self) -> u8 {
        [1, 5, 9][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// Whole days for an all-day entry; zero for a moment.
    For(CalendarDuration),
    /// A timed one-off that ends at a written clock time, whatever the clocks do before then.
    Until(NaiveDateTime),
}

/// When an entry is: for a todo, when it is due; for a series, when it first is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Timing {
    /// Only a todo can lack one.
    pub(crate) date: Option<NaiveDate>,
    /// `None` is all day.
    pub(crate) time: Option<NaiveTime>,
    pub(crate) extent: Extent,
    /// `None` floats with the viewer.
    pub(crate) zone: Option<Zone>,
}

impl Timing {
    pub(crate) fn start(&self) -> Option<NaiveDateTime> {
        Some(self.date?.and_time(self.time.unwrap_or(NaiveTime::MIN)))
    }

    /// The length as the entry's own clock shows it.
    pub(crate) fn length(&self) -> CalendarDuration {
        match (self.extent, self.start()) {
            (Extent::For(length), _) => length,
            (Extent::Until(end), Some(start)) => {
                CalendarDuration::of_wall_seconds((end - start).num_seconds())
            }
            (Extent::Until(_), None) => CalendarDuration::default(),
        }
    }

    /// How many days after its start an occurrence may still be going on, on its own clock.
    pub(crate) fn days_after_start(&self) -> i64 {
        self.length().nominal_seconds() / SECONDS_PER_DAY + 1
    }

    /// The days that it may touch on its own clock.
    pub(crate) fn covered_days(&self) -> Option<DateRange> {
        self.date.map(|date| DateRange::new(date, date.plus_days(self.days_after_start())))
    }
}

/// An event or todo, after defaults. Kept small: most of a large calendar is plain one-offs.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) kind: EntryKind,
    pub(crate) title: CompactString,
    pub(crate) timing: Timing,
    pub(crate) is_cancelled: bool,
    pub(crate) is_done: bool,
    pub(crate) span: Span,
    pub(crate) series: Option<Box<Series>>,
    pub(super) details: Option<Box<Details>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Details {
    pub(crate) name: Option<CompactString>,
    /// The text that its UID was derived from before a rename.
    pub(crate) alias: Option<CompactString>,
    pub(crate) origin: Option<CompactString>,
    pub(super) origin_part: Option<OriginPart>,
    pub(crate) location: Option<CompactString>,
    pub(crate) description: Option<CompactString>,
    pub(crate) url: Option<CompactString>,
    pub(crate) color: Option<CompactString>,
    pub(crate) tags: Vec<CompactString>,
    pub(crate) priority: Option<Priority>,
    pub(crate) alarms: Vec<Alarm>,
    pub(crate) silent_alarms: Vec<SilentAlarm>,
    pub(crate) unknown: Record,
}

impl Details {
    pub(super) const NONE: Self = Self {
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
        unknown: Record::EMPTY,
    };
}

impl Entry {
    pub(crate) fn details(&self) -> &Details {
        static NONE: Details = Details::NONE;
        self.details.as_deref().unwrap_or(&NONE)
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.details().name.as_deref()
    }

    /// The SEQUENCE of the version that it was imported from.
    pub(crate) fn sequence(&self) -> u32 {
        self.details().unknown.get(key::SEQUENCE).and_then(Value::as_u32).unwrap_or(0)
    }

    /// Neither cancelled nor done.
    pub(crate) fn is_open(&self) -> bool {
        !self.is_cancelled && !self.is_done
    }
}
