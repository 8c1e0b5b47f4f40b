//! The parts of a recurrence rule (RFC 5545, 3.3.10). Enter at [`Rule`].

use chrono::{Datelike, NaiveDate, Weekday};

use crate::time::IcalDateTime;

/// FREQ. A shorter period compares as less, so `frequency < Daily` means "several times a day".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Frequency {
    Secondly,
    Minutely,
    Hourly,
    Daily,
    Weekly,
    Monthly,
    Yearly,
}

impl Frequency {
    const ALL: [Self; 7] = [
        Self::Secondly,
        Self::Minutely,
        Self::Hourly,
        Self::Daily,
        Self::Weekly,
        Self::Monthly,
        Self::Yearly,
    ];

    /// The frequency that the word names, in upper or lower case.
    pub(in crate::calendar) fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|frequency| frequency.as_str().eq_ignore_ascii_case(word))
    }

    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Secondly => "secondly",
            Self::Minutely => "minutely",
            Self::Hourly => "hourly",
            Self::Daily => "daily",
            Self::Weekly => "weekly",
            Self::Monthly => "monthly",
            Self::Yearly => "yearly",
        }
    }
}

/// One value of BYDAY: every such weekday (`MO`), or only the nth of a month or year (`2MO`, `-1FR`).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NthDay {
    /// A negative number counts from the end.
    pub(crate) nth: Option<i32>,
    pub(crate) day: Weekday,
}

impl From<Weekday> for NthDay {
    fn from(day: Weekday) -> Self {
        Self { nth: None, day }
    }
}

/// The parts of a rule that select days of a year. A day must match every list that is not empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct DayFilter {
    /// BYMONTH.
    pub(crate) months: Vec<i32>,
    /// BYDAY.
    pub(crate) weekdays: Vec<NthDay>,
    /// BYMONTHDAY.
    pub(crate) month_days: Vec<i32>,
    /// BYYEARDAY.
    pub(crate) year_days: Vec<i32>,
}

/// An RRULE without its COUNT or UNTIL, which [`RuleEnd`] holds.
///
/// A *period* is one day, week, month or year, as the frequency says. The rule uses every `interval`th period,
/// and its lists choose days and times within that. `FREQ=MONTHLY;INTERVAL=3;BYDAY=-1FR` is the last Friday
/// of every third month. An empty list is a part that is not given, and a negative number counts from the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub(crate) frequency: Frequency,
    pub(crate) interval: u32,
    /// WKST.
    pub(crate) week_start: Weekday,
    pub(crate) days: DayFilter,
    /// BYWEEKNO.
    pub(crate) weeks: Vec<i32>,
    /// BYHOUR.
    pub(crate) hours: Vec<i32>,
    /// BYMINUTE.
    pub(crate) minutes: Vec<i32>,
    /// BYSECOND.
    pub(crate) seconds: Vec<i32>,
    /// BYSETPOS.
    pub(crate) set_positions: Vec<i32>,
}

impl Rule {
    pub(crate) fn new(frequency: Frequency) -> Self {
        Self {
            frequency,
            interval: 1,
            week_start: Weekday::Mon,
            days: DayFilter::default(),
            weeks: Vec::new(),
            hours: Vec::new(),
            minutes: Vec::new(),
            seconds: Vec::new(),
            set_positions: Vec::new(),
        }
    }

    /// Whether the rule chooses times of day, rather than keeping the entry's.
    pub(crate) fn sets_times(&self) -> bool {
        self.frequency < Frequency::Daily
            || !self.hours.is_empty()
            || !self.minutes.is_empty()
            || !self.seconds.is_empty()
    }

    /// Whether it is yearly and has BYMONTHDAY but no BYMONTH. Sundial takes that for every month, as the table
    /// in RFC 5545, 3.3.10 does. Other programs take the month from DTSTART, as the text below the table does.
    pub(crate) fn leaves_month_open(&self) -> bool {
        self.frequency == Frequency::Yearly && self.days.months.is_empty() && self.has_only_month_days()
    }

    /// Whether BYMONTHDAY is the only part that chooses days within a month.
    pub(crate) fn has_only_month_days(&self) -> bool {
        !self.days.month_days.is_empty()
            && self.days.weekdays.is_empty()
            && self.days.year_days.is_empty()
            && self.weeks.is_empty()
            && self.set_positions.is_empty()
    }

    /// The *explicit* form of the rule, which states the days that RFC 5545, 3.3.10 otherwise takes from DTSTART.
    /// From a Tuesday, `FREQ=WEEKLY` becomes `FREQ=WEEKLY;BYDAY=TU`.
    pub(crate) fn explicit(mut self, start: NaiveDate) -> Self {
        let days = &mut self.days;
        let chooses_days = !self.weeks.is_empty()
            || !days.year_days.is_empty()
            || !days.month_days.is_empty()
            || !days.weekdays.is_empty();
        if chooses_days {
            return self;
        }
        match self.frequency {
            Frequency::Yearly => {
                if days.months.is_empty() {
                    days.months.push(start.month().cast_signed());
                }
                days.month_days.push(start.day().cast_signed());
            }
            Frequency::Monthly => days.month_days.push(start.day().cast_signed()),
            Frequency::Weekly => days.weekdays.push(start.weekday().into()),
            Frequency::Daily | Frequency::Hourly | Frequency::Minutely | Frequency::Secondly => {}
        }
        self
    }
}

/// The COUNT or UNTIL of an RRULE, as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RuleEnd {
    Never,
    Count(u64),
    Until(IcalDateTime),
}
