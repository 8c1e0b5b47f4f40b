//! What an import does with each conflict of a merge. [`Resolver::resolve`] is the whole policy.
//!
//! An import cannot ask, so it chooses, and says what gave way. The sender wins where it has certainly sent
//! something new. Otherwise the calendar stays as it is, except that a tag made of Google's
//! `schemas.google.com/g/2005#` category is dropped.

use std::cmp::Ordering;

use super::local::LocalObject;
use super::versions::Versions;
use crate::calendar::{EntryRef, Segment};
use crate::edit::Namer;
use crate::interchange::merge::{Aspect, Conflict, MergedList, ObjectEntry, Situation, Snapshot, Subject};
use crate::syntax::key;

/// Fields that are usually the sender's, as tags and alarms are usually the user's.
pub(super) fn is_senders_field(name: &str) -> bool {
    let described = [key::LOCATION, key::DESCRIPTION, key::URL, "transp"];
    described.contains(&name) || SENDERS_ALONE.contains(&name)
}

/// Fields that no user would have added to an invitation.
const SENDERS_ALONE: [&str; 5] = [key::CANCELLED, key::SEQUENCE, "status", "organizer", key::ATTENDEES];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Resolution {
    TakeTheirs,
    /// The sender no longer has an entry that the user has changed, or whose base is unknown. It stays, as cancelled.
    Cancel,
    Keep(KeepReason),
}

/// Why our value is kept, which decides what is said.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum KeepReason {
    /// It is the user's own addition, of which the file says nothing. There is nothing to tell.
    Added,
    FileIsOlder,
    /// Nothing shows which side has changed it.
    Undecidable,
    /// A changed occurrence that the user may have made, or the sender may have withdrawn.
    OnlyInCalendar,
    /// The file has dropped what the user has changed, or may have added.
    NotInFile,
    /// The user has deleted these occurrences.
    Deleted,
}

pub(super) struct Resolver<'a> {
    pub(super) versions: &'a Versions,
    pub(super) local: &'a LocalObject<'a>,
    pub(super) is_forced: bool,
}

impl Resolver<'_> {
    pub(super) fn resolve(&self, conflict: &Conflict) -> Resolution {
        use Ordering::{Equal as SameRevision, Greater as Newer, Less as Older};
        use Resolution::{Cancel, Keep, TakeTheirs};
        use Situation::{
            BothSet, UnknownBoth, UnknownOnlyOurs, UnknownOnlyTheirs, WeRemovedTheySet, WeSetTheyRemoved,
        };

        let aspect = &conflict.aspect;
        let is_about_existence = aspect.subject == Subject::Existence;
        let is_instance = matches!(aspect.segment, Segment::Instance(_));
        let is_new_entry = is_about_existence && (is_instance || !self.local.has_master());
        match (conflict.situation, self.compare_sequences(aspect)) {
            // Entries that only one side has.
            (UnknownOnlyTheirs, _) if is_new_entry => TakeTheirs,
            (UnknownOnlyOurs, Newer) if is_about_existence && !is_instance => Cancel,
            (UnknownOnlyOurs, _) if is_about_existence => Keep(KeepReason::Added),
            (WeSetTheyRemoved, _) if is_about_existence => Cancel,
            (WeRemovedTheySet, _) if is_about_existence => Keep(KeepReason::Deleted),
            // Values that only we have, and may have added.
            (UnknownOnlyOurs, _) if is_google_kind(aspect) => TakeTheirs,
            (UnknownOnlyOurs, Newer) if self.is_surely_senders(aspect) => TakeTheirs,
            (UnknownOnlyOurs, Newer) if self.is_ended_by_user(aspect) => Keep(KeepReason::Deleted),
            (UnknownOnlyOurs, Newer) if is_usually_senders(aspect) => Keep(KeepReason::NotInFile),
            (UnknownOnlyOurs, SameRevision) if is_master_timing(aspect) => Keep(KeepReason::Undecidable),
            (UnknownOnlyOurs, SameRevision) if aspect.is_timing() => Keep(KeepReason::OnlyInCalendar),
            (UnknownOnlyOurs, _) => Keep(KeepReason::Added),
            // Values that they have, or had.
            (_, Older) => Keep(KeepReason::FileIsOlder),
            (UnknownBoth | UnknownOnlyTheirs, SameRevision) => Keep(KeepReason::Undecidable),
            (_, SameRevision) if self.local.is_own_export => Keep(KeepReason::Undecidable),
            (BothSet | WeSetTheyRemoved | UnknownBoth, _) if self.is_ended_by_user(aspect) => {
                Keep(KeepReason::Deleted)
            }
            (WeSetTheyRemoved, _) if !is_master_timing(aspect) && !aspect.is_field(key::SEQUENCE) => {
                Keep(KeepReason::NotInFile)
            }
            _ => TakeTheirs,
        }
    }

    /// How their SEQUENCE compares with ours. `--force` makes theirs the newer.
    fn compare_sequences(&self, aspect: &Aspect) -> Ordering {
        if self.is_forced {
            return Ordering::Greater;
        }
        let sequence_in = |entries: &[ObjectEntry], snapshot: &Snapshot| {
            if snapshot.has_segment(aspect.segment) {
                snapshot.sequence(aspect)
            } else {
                entries.iter().map(ObjectEntry::sequence).max().unwrap_or(0)
            }
        };
        let Versions { our_entries, their_entries, ours, theirs, .. } = self.versions;
        sequence_in(their_entries, theirs).cmp(&sequence_in(our_entries, ours))
    }

    /// Whether a value that the file lacks has come from an earlier version of it, and not from the user.
    fn is_surely_senders(&self, aspect: &Aspect) -> bool {
        if aspect.occurrence.is_some() {
            let sequence = Aspect { subject: Subject::field(key::SEQUENCE), ..aspect.clone() };
            return self.versions.ours.has(&sequence) && (aspect.is_timing() || *aspect == sequence);
        }
        match &aspect.subject {
            Subject::Schedule | Subject::Length => true,
            Subject::SeriesEnd => !self.is_ended_by_user(aspect),
            Subject::Field(name) => !self.local.is_own_export && SENDERS_ALONE.contains(&name.as_str()),
            Subject::ListItem(list, _) => !self.local.is_own_export && *list == MergedList::Attendees,
            Subject::Existence | Subject::ExtraDate => false,
        }
    }

    /// Whether the user has ended the series early, so that the sender's end would bring occurrences back.
    fn is_ended_by_user(&self, aspect: &Aspect) -> bool {
        let end_in = |entries: &[ObjectEntry]| {
            let entry = entries.iter().find(|entry| entry.segment == aspect.segment)?;
            Some(entry.entry.series.as_ref()?.rule_bound())
        };
        if aspect.subject != Subject::SeriesEnd || self.is_forced {
            return false;
        }
        let Versions { base, base_entries, our_entries, their_entries, .. } = self.versions;
        let Some(ours) = end_in(our_entries).filter(|&ours| Some(ours) < end_in(their_entries)) else {
            return false;
        };
        if base.knows(aspect) {
            Some(ours) < end_in(base_entries)
        } else {
            self.local.entry_for(aspect.segment).and_then(unlinked_continuation).is_some()
        }
    }
}

/// Calendars from earlier releases have a tag for the category with which Google marks every event.
fn is_google_kind(aspect: &Aspect) -> bool {
    matches!(&aspect.subject, Subject::ListItem(MergedList::Tags, tag) if tag.contains("schemas.google.com/g/2005#"))
}

fn is_master_timing(aspect: &Aspect) -> bool {
    aspect.occurrence.is_none() && aspect.is_timing()
}

fn is_usually_senders(aspect: &Aspect) -> bool {
    aspect.is_timing() || matches!(&aspect.subject, Subject::Field(name) if is_senders_field(name))
}

/// The later half of a split series, where no `origin` links it: `@gym-2` after `@gym`.
pub(super) fn unlinked_continuation(entry_ref: EntryRef<'_>) -> Option<EntryRef<'_>> {
    let (name, end) = (entry_ref.entry().name()?, entry_ref.series.as_ref()?.rule_bound());
    let stem = Namer::stem(name);
    let numbered = (2..).map_while(|number| {
        let name = format!("{stem}-{number}");
        (number < 10 || entry_ref.calendar.is_name_taken(&name))
            .then(|| entry_ref.calendar.entry_named(&name))
    });
    numbered
        .flatten()
        .find(|later| later.series.is_some() && later.origin().is_none() && later.timing.start() > Some(end))
}
