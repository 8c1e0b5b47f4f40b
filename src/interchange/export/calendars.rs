//! The input of an export, which all formats share.

use rustc_hash::FxHashMap;
use uuid::Uuid;

use crate::calendar::{AlarmKind, Calendar, Entry, EntryRef};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem, Source};
use crate::interchange::object::CalendarObject;
use crate::time::{UnixTime, Zone};

/// The objects to write in place of imported entries, so that they keep their sender's UIDs. The key is the
/// entry's own UID. The value is `None` if another entry's object holds this one's occurrences.
pub(crate) type Origins = FxHashMap<Uuid, Option<CalendarObject>>;

/// Tells when a file was last changed. The caller supplies it, because this module does not touch the disk.
type ModificationTimes<'a> = &'a dyn Fn(&Source) -> UnixTime;

/// The calendars to export, with what the formats need to know besides.
#[derive(Clone, Copy)]
pub(crate) struct Export<'a> {
    pub(crate) calendars: &'a [&'a Calendar],
    pub(crate) modification_time: ModificationTimes<'a>,
    /// The zone of a floating time where a format requires an instant, as for an alarm's `at`.
    pub(crate) viewer: Zone,
    pub(crate) origins: &'a Origins,
}

impl<'a> Export<'a> {
    /// A series that never occurs is left out, because its DTSTART would count as an occurrence
    /// (RFC 5545 §3.8.5.3).
    pub(super) fn entries(&self) -> impl Iterator<Item = EntryRef<'a>> {
        let occurs =
            |entry: &EntryRef<'_>| entry.series.as_ref().is_none_or(|series| series.first().is_some());
        self.calendars.iter().flat_map(|calendar| calendar.entries_of_any_version()).filter(occurs)
    }

    /// The entry's DTSTAMP: the latest modification time of the files that hold it and its overrides.
    pub(in crate::interchange) fn dtstamp(&self, entry: EntryRef<'_>) -> UnixTime {
        let override_times = entry.overrides().map(|(source, _)| (self.modification_time)(source));
        override_times.fold((self.modification_time)(entry.source()), Ord::max)
    }

    /// A warning for each entry that cannot be exported as it is written.
    pub(crate) fn warnings(&self) -> Vec<Problem> {
        let warn = |entry: EntryRef<'_>| {
            let message = "an email alarm needs an address, so this one is exported as a display alarm";
            Diagnostic::warning(DiagnosticKind::ChangedOnExport, entry.span, message)
                .help("give the alarm a `to`, or the calendar an `email`")
                .within(entry.source())
        };
        let copies = self.calendars.iter().flat_map(|calendar| calendar.differing_copies()).cloned();
        self.entries().filter(|&entry| lacks_alarm_address(entry)).map(warn).chain(copies).collect()
    }
}

/// An email alarm must have an ATTENDEE (RFC 5545 §3.6.6), which defaults to the calendar's `email`.
fn lacks_alarm_address(entry: EntryRef<'_>) -> bool {
    if entry.calendar.header.email.is_some() {
        return false;
    }
    let has_such_alarm = |entry: &Entry| {
        entry.details().alarms.iter().any(|alarm| alarm.kind == AlarmKind::Email && alarm.to.is_empty())
    };
    has_such_alarm(entry.entry())
        || entry.modified_instances().iter().any(|modified| has_such_alarm(&modified.entry))
}
