//! Merging the server's changes into an object that both sides have. Enter at [`Planner::merge`].
//!
//! The merge itself is the one that import uses. Where import chooses a side in a conflict, sync leaves both as
//! they are and marks the aspect in the record, until the user chooses or makes the two agree.

use std::collections::BTreeSet;

use super::{Candidate, Download, EntryEdit, NewCopy};
use crate::interchange::{
    ASKED_ANEW, Aspect, Base, Merged, ObjectEntry, Situation, Snapshot, Subject, merge,
};
use crate::sync::compare::{ServerChanges, as_downloaded, entries_as};
use crate::sync::pairing::PairedEntries;
use crate::sync::people::Participation;
use crate::sync::planner::Planner;
use crate::sync::record::{CopyState, StoredEntry, Synced};
use crate::sync::report::{ObjectNote, Side};
use crate::syntax::{Value, key};

/// The three versions of an object, taken apart.
struct ThreeVersions {
    base: Snapshot,
    ours: Snapshot,
    theirs: Snapshot,
}

/// What the entries are to say, and what is left undecided.
struct Reconciled {
    result: Snapshot,
    conflicts: BTreeSet<String>,
    notes: Vec<String>,
}

impl<'c> Planner<'_, 'c> {
    pub(super) fn merge(
        &mut self,
        candidate: Candidate<'_, 'c>,
        local: &PairedEntries<'c>,
        base: &[ObjectEntry],
        changes: ServerChanges,
        copy: NewCopy<'_>,
    ) -> Result<Download<'c>, ObjectNote> {
        let ours = local.entries();
        let versions =
            ThreeVersions { base: Snapshot::of(base), ours: Snapshot::of(&ours), theirs: changes.theirs };
        let earlier_conflicts = candidate.record.synced.iter().flat_map(|synced| synced.conflicts.clone());
        let mut reconciled = versions.reconcile();
        reconciled.conflicts.extend(earlier_conflicts);
        if matches!(self.participation_in(copy.text), Participation::Attendee { .. }) {
            versions.forget_unsent_answers_to_old_times(&mut reconciled);
        } else {
            // What an organiser cancels is cancelled, whatever a guest has noted on it.
            versions.keep_edited_occurrences(&mut reconciled);
        }
        self.conclude(candidate, local, base, &versions, reconciled, copy)
    }

    /// Nothing tells who has changed what, so each value that differs is a conflict.
    pub(super) fn merge_without_base(
        &mut self,
        candidate: Candidate<'_, 'c>,
        local: &PairedEntries<'c>,
        mut copy: NewCopy<'_>,
    ) -> Result<Download<'c>, ObjectNote> {
        let base = local.entries();
        let ServerChanges { theirs, aspects } =
            ServerChanges::without_base(&base, copy.entries, self.calendar, self.codec);
        let ours = Snapshot::of(&base);
        let mut reconciled =
            Reconciled { result: ours.clone(), conflicts: BTreeSet::new(), notes: Vec::new() };
        let participation =
            if aspects.is_empty() { Participation::Alone } else { self.participation_in(copy.text) };
        for aspect in &aspects {
            let is_own_remark = participation.keeps_local(aspect) && !theirs.has(aspect);
            if !ours.has_segment(aspect.segment) {
                reconciled.result.take(aspect, &theirs);
            } else if !is_own_remark {
                reconciled.conflicts.insert(aspect.key());
            }
        }
        copy.notes.clear();
        let versions = ThreeVersions { base: ours.clone(), ours, theirs };
        self.conclude(candidate, local, &base, &versions, reconciled, copy)
    }

    /// For an object without news, whose conflicts the user may have decided.
    pub(super) fn resolve_conflicts(
        &mut self,
        candidate: Candidate<'_, 'c>,
    ) -> Result<Option<Download<'c>>, ObjectNote> {
        let (Some(synced), Some(local)) = (&candidate.record.synced, candidate.local) else {
            return Ok(None);
        };
        if synced.conflicts.is_empty() || self.options.preferred_side(&candidate.label(&[])).is_none() {
            return Ok(None);
        }
        let (CopyState::Fetched(etag), Some(base)) = (&synced.state, StoredEntry::parse_all(&synced.base))
        else {
            return Ok(None);
        };
        let copy = NewCopy { etag, text: &synced.text, entries: &base, notes: Vec::new() };
        self.merge(candidate, local, &base, ServerChanges::none(&base), copy).map(Some)
    }

    fn conclude(
        &self,
        candidate: Candidate<'_, 'c>,
        local: &PairedEntries<'c>,
        base: &[ObjectEntry],
        versions: &ThreeVersions,
        mut reconciled: Reconciled,
        copy: NewCopy<'_>,
    ) -> Result<Download<'c>, ObjectNote> {
        let object = candidate.label(copy.entries);
        let ours = local.entries();
        let downloaded = as_downloaded(copy.entries, self.calendar);
        let make = |result: &Snapshot| entries_as(&ours, &versions.ours, result, &downloaded);
        if !make(&reconciled.result)
            .is_ok_and(|entries| entries.iter().all(|entry| entry.first_invalid_override().is_none()))
        {
            versions.make_times_conflict(&mut reconciled);
        }
        if let Some(side) = self.options.preferred_side(&object) {
            versions.prefer(side, &mut reconciled);
        }
        let merged = make(&reconciled.result).map_err(|problem| {
            ObjectNote::new(
                &object,
                format!("with the server's change it would have an error: {}", problem.message),
            )
        })?;
        let new_base = entries_as(base, &versions.base, &versions.theirs, &downloaded)
            .unwrap_or_else(|_| downloaded.clone());

        let mut edits = Vec::new();
        let changed: BTreeSet<_> =
            versions.ours.differences(&reconciled.result).iter().map(|aspect| aspect.segment).collect();
        for segment in changed {
            match (local.0.get(&segment), merged.iter().find(|entry| entry.segment == segment)) {
                (Some(&entry), Some(updated)) => edits.push(EntryEdit::Update(entry, updated.clone())),
                (Some(&entry), None) => edits.push(EntryEdit::Remove(entry)),
                (None, Some(new)) => edits.push(candidate.addition(new.clone())),
                (None, None) => {}
            }
        }
        let synced = Synced::new(copy.text.to_owned(), CopyState::Fetched(copy.etag.clone()), &new_base)
            .seen_as(&merged);
        let synced = Synced { conflicts: reconciled.conflicts, ..synced };
        Ok(Download {
            edits,
            notes: [reconciled.notes, copy.notes].concat(),
            ..candidate.without_edits(object, synced)
        })
    }
}

impl ThreeVersions {
    fn reconcile(&self) -> Reconciled {
        let Merged { result, conflicts } = merge(&Base::new(self.base.clone()), &self.ours, &self.theirs);
        let mut reconciled = Reconciled { result, conflicts: BTreeSet::new(), notes: Vec::new() };
        for conflict in conflicts {
            let aspect = &conflict.aspect;
            match (&aspect.subject, conflict.situation) {
                _ if aspect.is_field(key::SEQUENCE) => reconciled.result.take(aspect, &self.theirs),
                (Subject::Existence, Situation::WeRemovedTheySet) => {
                    reconciled.result.take(aspect, &self.theirs);
                    reconciled.notes.push(format!(
                        "you deleted {aspect}, but it was changed on the server, so it is back"
                    ));
                }
                (Subject::Existence, _) => {
                    reconciled
                        .notes
                        .push(format!("{aspect} was deleted on the server, but you changed it, so it stays"));
                }
                _ => {
                    reconciled.conflicts.insert(aspect.key());
                }
            }
        }
        reconciled
    }

    /// Uploading such an answer would accept or decline a time that the user has not seen.
    fn forget_unsent_answers_to_old_times(&self, reconciled: &mut Reconciled) {
        let mut is_forgotten = false;
        for moved in self
            .base
            .differences(&self.theirs)
            .into_iter()
            .filter(|aspect| aspect.subject == Subject::Schedule)
        {
            is_forgotten |= reconciled.result.forget_answers(moved, &self.theirs);
        }
        if is_forgotten {
            for settled in self
                .ours
                .differences(&reconciled.result)
                .into_iter()
                .filter(|aspect| aspect.is_in_guest_list())
            {
                reconciled.conflicts.remove(&settled.key());
            }
            reconciled.notes.push(format!("{ASKED_ANEW}, and is not sent"));
        }
    }

    /// An edit beats a deletion for one occurrence, as it does for a whole object.
    fn keep_edited_occurrences(&self, reconciled: &mut Reconciled) {
        let is_set = |side: &Snapshot, aspect: &Aspect| side.get(aspect) == Some(&Value::Bool(true));
        let differences = self.ours.differences(&self.theirs).into_iter();
        for cancelled in
            differences.filter(|aspect| aspect.is_field(key::CANCELLED) && !is_set(&self.base, aspect))
        {
            let Some(occurrence) = cancelled.occurrence else { continue };
            let (editor, story) = if is_set(&self.ours, cancelled) {
                (&self.theirs, "you cancelled it, but it was changed on the server")
            } else {
                (&self.ours, "it was cancelled on the server, but you changed it")
            };
            let is_edit =
                |aspect: &Aspect| !aspect.is_field(key::SEQUENCE) && !editor.agrees_on(aspect, &self.base);
            if !editor.aspects_of_occurrence(cancelled).any(is_edit) {
                continue;
            }
            let in_occurrence = self
                .ours
                .aspects_of_occurrence(cancelled)
                .chain(self.theirs.aspects_of_occurrence(cancelled));
            for aspect in in_occurrence {
                reconciled.result.take(aspect, editor);
                reconciled.conflicts.remove(&aspect.key());
            }
            reconciled.notes.push(format!("the occurrence of {} takes place: {story}", occurrence.date()));
        }
    }

    /// For when each side's times are valid, but not together: hours are no length for an all-day event.
    fn make_times_conflict(&self, reconciled: &mut Reconciled) {
        for aspect in self.ours.differences(&self.theirs).into_iter().filter(|aspect| aspect.is_timing()) {
            reconciled.result.take(aspect, &self.ours);
            reconciled.conflicts.insert(aspect.key());
        }
    }

    /// Without its mark, a value of ours that differs from the base is uploaded like any other change.
    fn prefer(&self, side: Side, reconciled: &mut Reconciled) {
        let conflicts = std::mem::take(&mut reconciled.conflicts);
        if side == Side::Server {
            for aspect in self
                .ours
                .differences(&self.theirs)
                .into_iter()
                .filter(|aspect| conflicts.contains(&aspect.key()))
            {
                reconciled.result.take(aspect, &self.theirs);
            }
        }
    }
}
