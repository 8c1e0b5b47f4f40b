//! The time, place and settings in which a phrase is read.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use crate::time::{DateOrder, Zone};

#[derive(Clone, Copy, Debug)]
pub(crate) struct PhraseContext {
    /// The wall time in the viewer's zone. `tomorrow` and `in 2 hours` count from it.
    pub(crate) now: NaiveDateTime,
    pub(crate) viewer: Zone,
    /// What `+3d` and `-1h` count from: now, or the start of an occurrence that is being moved.
    pub(crate) origin: NaiveDateTime,
    /// The day of a phrase that names none: today, or the day under the cursor.
    pub(crate) selected: NaiveDate,
    /// What `friday` and `next friday` count from: today, or the day of an occurrence that is being moved.
    pub(crate) weekdays_from: NaiveDate,
    /// The time of an occurrence that is being moved. A time without am or pm is taken to be near it.
    pub(crate) current_time: Option<NaiveTime>,
    /// Whether the text was given to the user on the 24-hour clock, so that `10:00` is never the evening.
    pub(crate) shows_24_hours: bool,
    /// Whether `mar 2` is the nearest such day, even if that has passed, and not the coming one.
    pub(crate) takes_nearest_date: bool,
    /// How to read `3/4`. Without this setting, such a date is refused.
    pub(crate) date_order: Option<DateOrder>,
}

/// The time in a [`PhraseContext`] from which an offset counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OffsetBase {
    /// For an offset in words, such as `in 3 days`.
    Now,
    /// For an offset with a direction, such as `+3d` and `an hour later`.
    Origin,
}

impl PhraseContext {
    pub(crate) fn new(now: NaiveDateTime, viewer: Zone, date_order: Option<DateOrder>) -> Self {
        Self {
            now,
            viewer,
            origin: now,
            selected: now.date(),
            weekdays_from: now.date(),
            current_time: None,
            shows_24_hours: false,
            takes_nearest_date: false,
            date_order,
        }
    }

    pub(super) fn time_of(&self, base: OffsetBase) -> NaiveDateTime {
        match base {
            OffsetBase::Now => self.now,
            OffsetBase::Origin => self.origin,
        }
    }
}
