//! Bringing the entries of one object up to date: merge, resolve, write. Enter at [`ObjectUpdate::run`].

use std::collections::{BTreeMap, BTreeSet};

use super::key::ObjectKey;
use super::local::LocalObject;
use super::notes::{Author, NoteWriter, UpdateNotes, on_one_line};
use super::resolve::{KeepReason, Resolution, Resolver, unlinked_continuation};
use super::versions::Versions;
use crate::calendar::{EntryRef, InstanceSelector, Segment};
use crate::diagnostic::Diagnostic;
use crate::edit::Refusal;
use crate::interchange::entry_writer::EntryWriter;
use crate::interchange::merge::{ASKED_ANEW, Aspect, Merged, ObjectEntry, Snapshot, Subject, merge};
use crate::syntax::{Value, key};

pub(super) struct ObjectUpdate<'a, 'c> {
    pub(super) key: &'a ObjectKey,
    pub(super) local: &'a LocalObject<'c>,
    pub(super) versions: Versions,
    pub(super) is_forced: bool,
    /// The object has come under a new UID, which its entries must take.
    pub(super) has_new_uid: bool,
}

pub(super) enum UpdateOutcome {
    Written(UpdateNotes),
    /// The object has gained entries, and those that it had are as they were.
    OnlyAdded(UpdateNotes),
    Unchanged(UpdateNotes),
    /// The calendar has a newer version of all that differs.
    Older,
    /// The user has deleted all of it.
    Deleted,
    Invalid(InvalidResult),
}

/// Why the merged values make no valid entry.
#[derive(Debug, thiserror::Error)]
pub(super) enum InvalidResult {
    #[error("with your changes it would have an error: {}", .0.message)]
    Entry(Diagnostic),
    #[error("your override for {} would have an error: {}; change or remove it, and import again", .0.date(), .1.message)]
    Override(InstanceSelector, Diagnostic),
}

/// The merge's result, once every conflict has been resolved.
struct ResolvedMerge {
    result: Snapshot,
    /// The conflicts that the sender has won, each with who had given the value that is lost.
    overruled: BTreeMap<Aspect, Author>,
    /// Whether any value was refused because the file is older.
    has_older_values: bool,
    /// Whether an answer to the invitation has gone, because the meeting has moved.
    is_asked_anew: bool,
}

impl<'c> ObjectUpdate<'_, 'c> {
    pub(super) fn run(mut self, writer: &mut EntryWriter<'c>) -> Result<UpdateOutcome, Refusal> {
        if self.is_forced {
            self.forget_base_of_their_values();
        }
        let Versions { ours, theirs, our_entries, attached, .. } = &self.versions;
        let mut notes = NoteWriter::new(ours, theirs);
        let ResolvedMerge { mut result, overruled, has_older_values, is_asked_anew } =
            self.merge_and_resolve(&mut notes);
        if result.segments().next().is_none() && self.local.entries.is_empty() {
            return Ok(UpdateOutcome::Deleted);
        }
        let mut entries = BTreeMap::new();
        for entry in our_entries {
            if result.has_segment(entry.segment) {
                match self.updated(entry, &mut result, &mut notes) {
                    Ok(updated) => entries.insert(updated.segment, updated),
                    Err(problem) => return Ok(UpdateOutcome::Invalid(problem)),
                };
            }
        }
        let changes = ours.differences(&result);
        let is_relinked = !attached.is_empty() || self.has_new_uid;
        if changes.is_empty() && !is_relinked {
            if has_older_values {
                return Ok(UpdateOutcome::Older);
            }
            return Ok(UpdateOutcome::Unchanged(notes.into_notes()));
        }
        if is_asked_anew {
            notes.add(ASKED_ANEW.to_owned());
        }
        for &aspect in changes.iter().filter(|aspect| !(is_asked_anew && aspect.is_in_guest_list())) {
            if ours.has_segment(aspect.segment) && result.has_segment(aspect.segment) {
                let author = overruled.get(aspect).copied().unwrap_or(Author::Sender);
                notes.changed(aspect, result.get(aspect), author);
            }
        }
        self.note_side_effects(&changes, &result, &mut notes);
        self.write(&entries, &result, writer, &mut notes)?;
        if is_relinked || changes.iter().any(|aspect| ours.has_segment(aspect.segment)) {
            Ok(UpdateOutcome::Written(notes.into_notes()))
        } else {
            Ok(UpdateOutcome::OnlyAdded(notes.into_notes()))
        }
    }

    /// Marks as unknown each aspect that the sender has, and each timing aspect of the entry itself that the base lacks.
    /// Where the sides differ on those, they are then conflicts, which `--force` gives to the sender.
    fn forget_base_of_their_values(&mut self) {
        let Versions { base, ours, theirs, .. } = &mut self.versions;
        let our_aspects_in_base: BTreeSet<Aspect> =
            ours.aspects().filter(|aspect| base.had(aspect)).cloned().collect();
        base.mark_unknown([ours, theirs], |aspect| {
            theirs.has(aspect)
                || (aspect.is_timing()
                    && aspect.occurrence.is_none()
                    && !our_aspects_in_base.contains(aspect))
        });
    }

    fn merge_and_resolve(&self, notes: &mut NoteWriter<'_>) -> ResolvedMerge {
        let Versions { base, ours, theirs, .. } = &self.versions;
        let Merged { result, conflicts } = merge(base, ours, theirs);
        let resolver = Resolver { versions: &self.versions, local: self.local, is_forced: self.is_forced };
        let mut resolved = ResolvedMerge {
            result,
            overruled: BTreeMap::new(),
            has_older_values: false,
            is_asked_anew: false,
        };
        for conflict in conflicts {
            match resolver.resolve(&conflict) {
                Resolution::TakeTheirs => {
                    resolved.result.take(&conflict.aspect, theirs);
                    let author = if base.knows(&conflict.aspect) { Author::User } else { Author::Unknown };
                    resolved.overruled.insert(conflict.aspect, author);
                }
                Resolution::Cancel => {
                    let cancelled = Aspect::of_entry(conflict.aspect.segment, Subject::field(key::CANCELLED));
                    resolved.result.set(cancelled, Some(true.into()));
                }
                Resolution::Keep(reason) => {
                    resolved.has_older_values |= reason == KeepReason::FileIsOlder;
                    notes.kept(&conflict.aspect, reason);
                }
            }
        }
        self.forget_answers_to_old_times(&mut resolved);
        resolved
    }

    fn forget_answers_to_old_times(&self, resolved: &mut ResolvedMerge) {
        let Versions { ours, theirs, .. } = &self.versions;
        let is_move = |aspect: &&Aspect| {
            aspect.subject == Subject::Schedule && theirs.sequence(aspect) > ours.sequence(aspect)
        };
        let moves: Vec<Aspect> =
            ours.differences(&resolved.result).into_iter().filter(is_move).cloned().collect();
        for moved in &moves {
            resolved.is_asked_anew |= resolved.result.forget_answers(moved, theirs);
        }
    }

    /// One of our entries with the result in it. Changes to occurrences that it lacks are taken out of the result.
    fn updated(
        &self,
        entry: &ObjectEntry,
        result: &mut Snapshot,
        notes: &mut NoteWriter<'_>,
    ) -> Result<ObjectEntry, InvalidResult> {
        let ours = &self.versions.ours;
        let mut updated = entry.updated(ours, result).map_err(InvalidResult::Entry)?;
        let series = updated.series_before_except();
        let is_unmatched = |aspect: &&Aspect| {
            let occurs =
                |selector| series.as_ref().is_some_and(|series| series.selected(selector).next().is_some());
            !ours.agrees_on(aspect, result) && aspect.occurrence.is_some_and(|selector| !occurs(selector))
        };
        let unmatched: Vec<Aspect> = result.aspects_of(entry.segment).filter(is_unmatched).cloned().collect();
        for aspect in &unmatched {
            notes.unmatched_override(aspect);
            result.take(aspect, ours);
        }
        if !unmatched.is_empty() {
            updated = entry.updated(ours, result).map_err(InvalidResult::Entry)?;
        }
        if let Some((selector, problem)) = updated.first_invalid_override() {
            return Err(InvalidResult::Override(selector, problem));
        }
        Ok(updated)
    }

    /// Says what the list of changed values does not show.
    fn note_side_effects(&self, changes: &BTreeSet<&Aspect>, result: &Snapshot, notes: &mut NoteWriter<'_>) {
        if self.has_new_uid {
            notes.add("it has come again under a new UID, which its `origin` now has".to_owned());
        }
        // With another title and another time, it may be another event under a reused UID.
        let is_changed = |subject| changes.contains(&Aspect::of_entry(Segment::MAIN, subject));
        if let Some(entry_ref) = self.local.entry_for(Segment::MAIN)
            && is_changed(Subject::field(key::TITLE))
            && is_changed(Subject::Schedule)
        {
            notes.add(format!("it replaces: {}", on_one_line(entry_ref.text())));
        }
        for moved in changes.iter().filter(|aspect| aspect.subject == Subject::Schedule) {
            let cancelled = Aspect { subject: Subject::field(key::CANCELLED), ..(*moved).clone() };
            if let Some(selector) = moved.occurrence
                && result.get(&cancelled) == Some(&Value::Bool(true))
                && !self.versions.theirs.has(&cancelled)
            {
                notes.add(format!(
                    "the occurrence of {} stays hidden, because you have cancelled it",
                    selector.date()
                ));
            }
        }
        let place_of = |entry_ref: EntryRef<'_>| format!("{}:{}", entry_ref.source().name, entry_ref.line());
        for &copy in &self.local.copies {
            notes.add(format!("the entry in {} has the same `origin`, and is not updated", place_of(copy)));
        }
        if let Some(later) =
            self.local.entries.last().and_then(|&(_, entry_ref)| unlinked_continuation(entry_ref))
        {
            notes.add(format!(
                "the later part of the series, in {}, has no `origin`, and is not updated",
                place_of(later)
            ));
        }
    }

    /// The segment to write for one of our entries.
    ///
    /// Say the user has split a series on a Monday, and the sender then drops Mondays. The later part now starts
    /// on Wednesday, and its `origin-part` must say so. Otherwise [`Segment::days_moved`] would conclude that the
    /// user had moved it by two days.
    fn segment_after_update(&self, segment: Segment, result: &Snapshot) -> Segment {
        let Versions { theirs, their_splits, .. } = &self.versions;
        match their_splits.get(&segment) {
            Some(&split) if result.agrees_on(&Aspect::of_entry(segment, Subject::Schedule), theirs) => split,
            _ => segment,
        }
    }

    fn write(
        &self,
        entries: &BTreeMap<Segment, ObjectEntry>,
        result: &Snapshot,
        writer: &mut EntryWriter<'c>,
        notes: &mut NoteWriter<'_>,
    ) -> Result<(), Refusal> {
        let Versions { our_entries, their_entries, ours, attached, .. } = &self.versions;
        let mut reused_declarations = BTreeSet::new();
        for before in our_entries {
            let holder = self.local.entry_covering(before.segment);
            // The first half of a split entry keeps its declaration, and the others get new ones.
            let declared = holder.filter(|&(segment, _)| reused_declarations.insert(segment));
            let overrides = holder
                .map(|(_, entry_ref)| EntryWriter::declarations_of(before, entry_ref))
                .unwrap_or_default();
            let new_segment = self.segment_after_update(before.segment, result);
            let origin = self.key.origin(new_segment);
            match (entries.get(&before.segment), declared) {
                (Some(after), Some((segment, entry_ref))) => {
                    let origin = origin.filter(|_| self.has_new_uid || segment != new_segment);
                    writer.update(entry_ref, after, origin.as_ref(), &overrides, self.local.is_own_export)?;
                }
                (Some(after), None) => writer.add(after, origin.as_ref(), &overrides)?,
                (None, declared) => {
                    let entry_ref = declared.map(|(_, entry_ref)| entry_ref);
                    notes.add(match entry_ref {
                        Some(entry_ref) => {
                            format!(
                                "removed, as the file no longer has it: {}",
                                on_one_line(entry_ref.text())
                            )
                        }
                        None => "the series now ends earlier".to_owned(),
                    });
                    writer.remove(entry_ref, &overrides);
                }
            }
        }
        for entry_ref in attached.iter().filter_map(|&segment| self.local.entry_for(segment)) {
            notes.add(format!("this becomes an override of its series: {}", on_one_line(entry_ref.text())));
            writer.remove(Some(entry_ref), &entry_ref.overrides().collect::<Vec<_>>());
        }
        for new in their_entries
            .iter()
            .filter(|own| result.has_segment(own.segment) && !ours.has_segment(own.segment))
        {
            writer.add(new, self.key.origin(new.segment).as_ref(), &[])?;
        }
        Ok(())
    }
}
