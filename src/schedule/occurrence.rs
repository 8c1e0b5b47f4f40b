//! One occurrence of an entry ([`Occurrence`]), and a key that finds it again after a reload ([`OccurrenceKey`]).

use std::path::PathBuf;

use chrono::NaiveDateTime;

use super::OccurrenceTime;
use crate::calendar::{
    Attendance, Calendar, ConflictMark, Entry, EntryKind, EntryRef, Identity, InstanceSelector,
};
use crate::syntax::{Record, key};
use crate::time::{UnixTime, Zone};

/// One time that an entry happens, with its overrides applied.
///
/// For example, take a series at 09:00 every Monday in New York, with an override that moves 2 March to 11:00.
/// For a viewer in Zurich, that occurrence has the `instance` 2026-03-02T09:00, an `entry` that starts at 11:00,
/// and a `when` that starts at 17:00.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence<'a> {
    /// The entry as it is declared.
    pub(crate) entry_ref: EntryRef<'a>,
    /// The entry with this occurrence's overrides applied. Without overrides it is the declared entry itself.
    pub(crate) entry: &'a Entry,
    /// For a series, the start that the occurrence would have without overrides, in the entry's own zone.
    pub(crate) instance: Option<NaiveDateTime>,
    /// The actual start and end, in the viewer's zone.
    pub(crate) time: OccurrenceTime,
}

/// Identifies an occurrence without borrowing its calendar, so that it survives a reload.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct OccurrenceKey {
    /// The calendar's directory. Its id would not do, because copies of a calendar share one.
    pub(crate) calendar: PathBuf,
    pub(crate) identity: Identity,
    pub(crate) instance: Option<NaiveDateTime>,
    /// Tells the versions of an entry in conflict apart. See [`Calendar::rival_number`].
    pub(crate) rival_number: usize,
}

impl OccurrenceKey {
    /// The occurrence as it is now, if it still exists.
    pub(crate) fn find<'a>(
        &self,
        calendars: impl IntoIterator<Item = &'a Calendar>,
        viewer: Zone,
    ) -> Option<Occurrence<'a>> {
        let calendar = calendars.into_iter().find(|calendar| calendar.directory() == &*self.calendar)?;
        // Once a conflict is settled, a rival's entry may be the calendar's own.
        let version = calendar.with_rivals().nth(self.rival_number);
        let entry_ref = version.into_iter().chain([calendar]).find_map(|each| each.find(&self.identity))?;
        let still_occurs = match (&entry_ref.series, self.instance) {
            (None, _) => true,
            (Some(_), None) => false,
            (Some(series), Some(instance)) => {
                series.selected(InstanceSelector::DateTime(instance)).next().is_some()
            }
        };
        still_occurs.then(|| Occurrence::new(entry_ref, self.instance, viewer))
    }
}

impl<'a> Occurrence<'a> {
    /// The occurrence of a series at the instance. For a one-off, the instance is ignored.
    pub(crate) fn new(entry_ref: EntryRef<'a>, instance: Option<NaiveDateTime>, viewer: Zone) -> Self {
        let instance = if entry_ref.series.is_some() { instance } else { None };
        let original_start = instance.or(entry_ref.timing.start());
        let (entry, start) = match original_start.and_then(|start| entry_ref.modified_instance(start)) {
            Some(modified) => (&modified.entry, modified.entry.timing.start()),
            None => (entry_ref.entry(), original_start),
        };
        Self { entry_ref, entry, instance, time: OccurrenceTime::of(&entry.timing, start, viewer) }
    }

    pub(crate) fn key(&self) -> OccurrenceKey {
        OccurrenceKey {
            calendar: self.entry_ref.calendar.directory().to_owned(),
            identity: self.entry_ref.identity(),
            instance: self.instance,
            rival_number: self.entry_ref.calendar.rival_number(),
        }
    }

    /// The version of the files that it is from, if a conflict has left several and they differ in it.
    pub(crate) fn conflict_mark(&self) -> Option<ConflictMark> {
        self.entry_ref.conflict_mark_at(self.instance)
    }

    /// Whether another version of the files gives the very same occurrence, which is listed in its place.
    pub(super) fn is_repeat(&self) -> bool {
        self.entry_ref.repeats(self.instance)
    }

    /// Whether both are the same instance of the same entry.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.entry_ref == other.entry_ref && self.instance == other.instance
    }

    pub(crate) fn is_todo(&self) -> bool {
        self.entry.kind == EntryKind::Todo
    }

    /// The user's answer, if this is somebody else's invitation.
    pub(crate) fn own_attendance(&self) -> Option<Attendance> {
        self.entry_ref.calendar.own_attendance(self.entry)
    }

    pub(crate) fn awaits_answer(&self) -> bool {
        self.entry.is_open() && self.own_attendance() == Some(Attendance::Waiting)
    }

    /// Whether the user is a guest, and there is an organiser to tell.
    pub(crate) fn can_be_answered(&self) -> bool {
        self.own_attendance().is_some() && self.entry.organizer().is_some() && self.entry.is_open()
    }

    /// Whether it still concerns the user: it is open, and neither declined nor handed to somebody else.
    pub(crate) fn is_attended(&self) -> bool {
        self.entry.is_open()
            && !matches!(self.own_attendance(), Some(Attendance::Declined | Attendance::Delegated))
    }

    pub(crate) fn is_overridden(&self) -> bool {
        !std::ptr::eq(self.entry, self.entry_ref.entry())
    }

    /// The start before overrides, by which an override refers to it: its instance, or a one-off's declared start.
    pub(crate) fn original(&self) -> Option<NaiveDateTime> {
        self.instance.or(self.entry_ref.timing.start())
    }

    /// The start after overrides, as a wall time in the entry's own zone.
    pub(crate) fn start_in_entry_zone(&self) -> Option<NaiveDateTime> {
        if self.is_overridden() { self.entry.timing.start() } else { self.original() }
    }

    /// Whether it is over at `now`. For a todo, that means overdue.
    pub(crate) fn is_past(&self, now: UnixTime, viewer: Zone) -> bool {
        self.time.instants(viewer).is_some_and(|(start, end)| end <= now && start < now)
    }

    /// Every field, after defaults and overrides. An event with an `end` also gets its `duration`.
    pub(crate) fn fields(&self) -> Record {
        let mut fields = self.entry_ref.fields();
        if (self.instance.is_some() || self.is_overridden())
            && let Some(original_start) = self.original()
        {
            let declared = fields;
            fields = self.entry_ref.occurrence_fields(&declared, original_start);
            // These describe the entry as a whole, so a single occurrence lacks them.
            let is_of_whole_entry = |key: &str| matches!(key, key::NAME | key::ALIAS | key::RECURS);
            fields.fields.extend(declared.fields.into_iter().filter(|field| is_of_whole_entry(&field.key)));
        }
        if fields.has(key::END) && !self.is_todo() {
            fields.set(key::DURATION, self.entry.timing.length());
        }
        fields.sort_by_keys(&key::OF_ENTRY);
        fields
    }
}
