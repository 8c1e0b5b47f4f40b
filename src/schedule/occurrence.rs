use std::path::PathBuf;

use chrono::NaiveDateTime;

use super::OccurrenceTime;
use crate::calendar::{Calendar, Entry, EntryKind, EntryRef, Identity, InstanceSelector};
use crate::syntax::{Record, key};
use crate::time::{UnixTime, Zone};

/// One time that an entry happens, after overrides, as a viewer sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence<'a> {
    pub(crate) item: EntryRef<'a>,
    /// The item's entry, or what overrides made of it.
    pub(crate) entry: &'a Entry,
    /// For a series: when it would have been without overrides, on the entry's own clock.
    pub(crate) instance: Option<NaiveDateTime>,
    pub(crate) when: OccurrenceTime,
}

/// Names an occurrence across reloads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct OccurrenceKey {
    /// Its directory. Copies of a calendar share an id.
    pub(crate) calendar: PathBuf,
    pub(crate) identity: Identity,
    pub(crate) instance: Option<NaiveDateTime>,
}

impl OccurrenceKey {
    /// The occurrence as it is now, if it still is one.
    pub(crate) fn find<'a>(
        &self,
        calendars: impl IntoIterator<Item = &'a Calendar>,
        viewer: Zone,
    ) -> Option<Occurrence<'a>> {
        let item = calendars
            .into_iter()
            .find(|calendar| calendar.directory() == &*self.calendar)?
            .find(&self.identity)?;
        let occurs = match (&item.series, self.instance) {
            (Some(series), Some(instance)) => {
                series.selected(InstanceSelector::DateTime(instance)).next().is_some()
            }
            (series, _) => series.is_none(),
        };
        occurs.then(|| Occurrence::new(item, self.instance, viewer))
    }
}

impl<'a> Occurrence<'a> {
    /// The occurrence of a series at the instance, or else a one-off's only one.
    pub(crate) fn new(item: EntryRef<'a>, instance: Option<NaiveDateTime>, viewer: Zone) -> Self {
        let instance = instance.filter(|_| item.series.is_some());
        let original = instance.or(item.timing.start());
        let (entry, start) = match original.and_then(|original| item.modified_instance(original)) {
            Some(exception) => (&exception.entry, exception.entry.timing.start()),
            None => (item.entry(), original),
        };
        Self { item, entry, instance, when: OccurrenceTime::of(&entry.timing, start, viewer) }
    }

    pub(crate) fn key(&self) -> OccurrenceKey {
        OccurrenceKey {
            calendar: self.item.calendar.directory().to_owned(),
            identity: self.item.identity(),
            instance: self.instance,
        }
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.item == other.item && self.instance == other.instance
    }

    pub(crate) fn is_todo(&self) -> bool {
        self.entry.kind == EntryKind::Todo
    }

    pub(crate) fn is_overridden(&self) -> bool {
        !std::ptr::eq(self.entry, self.item.entry())
    }

    /// Where overrides would find it: its instance, or a one-off's start.
    pub(crate) fn original(&self) -> Option<NaiveDateTime> {
        self.instance.or(self.item.timing.start())
    }

    /// When it starts on the entry's own clock.
    pub(crate) fn own_start(&self) -> Option<NaiveDateTime> {
        if self.is_overridden() { self.entry.timing.start() } else { self.original() }
    }

    /// Whether it has ended, or for a todo fallen due, by then.
    pub(crate) fn is_past(&self, now: UnixTime, viewer: Zone) -> bool {
        self.when.instants(viewer).is_some_and(|(start, end)| end <= now && start < now)
    }

    /// Every field after defaults and overrides. An event with an `end` has its `duration` too.
    pub(crate) fn fields(&self) -> Record {
        let own = self.item.fields();
        let mut fields = match self.original().filter(|_| self.instance.is_some() || self.is_overridden()) {
            Some(original) => {
                let mut fields = self.item.occurrence_fields(&own, original);
                fields.fields.extend(
                    own.fields
                        .into_iter()
                        .filter(|field| matches!(field.key.as_str(), key::NAME | key::ALIAS | key::RECURS)),
                );
                fields
            }
            None => own,
        };
        if fields.has(key::END) && !self.is_todo() {
            fields.set(key::DURATION, self.entry.timing.length());
        }
        fields.sort_by_keys(&key::OF_ENTRY);
        fields
    }
}
