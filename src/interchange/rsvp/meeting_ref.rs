//! What an answer is about: a meeting, or one of its occurrences. Enter at [`MeetingRef::find`].

use chrono::NaiveDateTime;

use crate::calendar::{Calendar, Entry, EntryRef, InstanceSelector, Segment, Uid};
use crate::schedule::Occurrence;
use crate::time::{IcalDateTime, Zone};

#[derive(Clone, Copy, Debug)]
pub(crate) struct MeetingRef<'c> {
    pub(crate) entry_ref: EntryRef<'c>,
    /// `None` for a one-off, and for the whole of a series.
    pub(crate) instance: Option<NaiveDateTime>,
}

impl<'c> MeetingRef<'c> {
    pub(crate) fn new(entry_ref: EntryRef<'c>, instance: Option<NaiveDateTime>) -> Self {
        Self { entry_ref, instance: instance.filter(|_| entry_ref.series.is_some()) }
    }

    /// By the UID and RECURRENCE-ID of a message.
    pub(crate) fn find(
        calendar: &'c Calendar,
        uid: &Uid,
        recurrence_id: Option<IcalDateTime>,
    ) -> Option<Self> {
        let mut entries = calendar.entries().filter(|&entry_ref| shared_uid(entry_ref) == *uid);
        let Some(id) = recurrence_id else {
            return entries.min_by_key(|entry_ref| segment_of(entry_ref)).map(|first| Self::new(first, None));
        };
        entries.find_map(|entry_ref| {
            if segment_of(&entry_ref) == Segment::Instance(id) {
                return Some(Self::new(entry_ref, None));
            }
            let selector = match id {
                IcalDateTime::Date(day) => InstanceSelector::Date(day),
                IcalDateTime::DateTime(..) => InstanceSelector::DateTime(id.wall_in(entry_ref.timing.zone)),
            };
            let instance = entry_ref.series.as_ref()?.selected(selector).next()?;
            Some(Self::new(entry_ref, Some(instance)))
        })
    }

    /// The UID by which the others know it.
    pub(crate) fn uid(&self) -> Uid {
        shared_uid(self.entry_ref)
    }

    /// With the overrides of the occurrence, if it is about one.
    pub(crate) fn entry(&self) -> &'c Entry {
        if self.is_whole_series() {
            return self.entry_ref.entry();
        }
        Occurrence::new(self.entry_ref, self.instance, Zone::UTC).entry
    }

    pub(crate) fn is_whole_series(&self) -> bool {
        self.entry_ref.series.is_some() && self.instance.is_none()
    }

    /// The entries that an answer changes. A series that has been split has several.
    pub(super) fn entry_refs(&self) -> Vec<EntryRef<'c>> {
        let own = self.entry_ref;
        let Some(origin) = own.origin().filter(|_| self.is_whole_series()) else { return vec![own] };
        let is_same_object = |other: &EntryRef<'_>| {
            other.origin().is_some_and(|other| {
                other.uid == origin.uid && other.part.uid_ordinal == origin.part.uid_ordinal
            })
        };
        own.calendar.entries().filter(is_same_object).collect()
    }
}

fn shared_uid(entry_ref: EntryRef<'_>) -> Uid {
    match entry_ref.origin() {
        Some(origin) => origin.uid,
        None => Uid::new(&entry_ref.uid().to_string()),
    }
}

pub(super) fn segment_of(entry: &Entry) -> Segment {
    entry.origin().map_or(Segment::MAIN, |origin| origin.part.segment)
}
