//! Deciding what the server must be told. Enter at [`Planner::plan_push`].
//!
//! After a pull, the base of each record has all that the server has. So whatever differs between the entries
//! and the base is the user's change, unless it is marked as a conflict.

mod creating;

use std::collections::BTreeSet;

use super::compare::entries_as;
use super::pairing::{Arrivals, PairedEntries};
use super::people::Participation;
use super::planner::Planner;
use super::record::{CopyState, ObjectRecord, Records, StoredEntry, Synced};
use super::remote::{ETag, Href};
use super::report::{
    ConflictingValue, HeldWrite, ObjectConflict, ObjectLabel, ObjectNote, Side, Transfer, WriteKind,
};
use crate::calendar::EntryKind;
use crate::interchange::{Aspect, Resource, Snapshot, UpdateError};
use crate::syntax::key;
use crate::time::SECONDS_PER_DAY;

/// How long the server's copy of a deleted object is remembered, in case the user brings its entry back.
const DELETED_SECONDS: i64 = 30 * SECONDS_PER_DAY;

pub(super) struct Upload {
    pub(super) object: ObjectLabel,
    pub(super) request: WriteRequest,
}

pub(super) enum WriteRequest {
    /// `href` is where the object was before it was deleted, if it has been on the server.
    Create {
        href: Option<Href>,
        version: NewVersion,
    },
    Replace {
        href: Href,
        etag: ETag,
        version: NewVersion,
    },
    Delete {
        href: Href,
        etag: ETag,
    },
}

pub(super) struct NewVersion {
    pub(super) resource: Resource,
    /// For the record. Its text and presence are set when it is sent.
    pub(super) synced: Synced,
}

#[derive(Default)]
pub(super) struct PushPlan {
    pub(super) uploads: Vec<Upload>,
    /// Records that change without a request. `None` removes one.
    pub(super) records: Vec<(Href, Option<ObjectRecord>)>,
    pub(super) conflicts: Vec<ObjectConflict>,
    pub(super) held_writes: Vec<HeldWrite>,
    pub(super) held_deletions: Vec<Transfer>,
    pub(super) failures: Vec<ObjectNote>,
    pub(super) notes: Vec<ObjectNote>,
}

impl Upload {
    pub(super) fn action(&self) -> WriteKind {
        match self.request {
            WriteRequest::Create { .. } => WriteKind::Add,
            WriteRequest::Replace { .. } => WriteKind::Change,
            WriteRequest::Delete { .. } => WriteKind::Delete,
        }
    }
}

impl<'c> Planner<'_, 'c> {
    /// `kinds` are those that the collection takes.
    pub(super) fn plan_push(&mut self, records: &Records, kinds: &[EntryKind]) -> PushPlan {
        let mut plan = PushPlan::default();
        let pairing = self.pairing(records, &Arrivals::default());
        let mut deletions = Vec::new();
        for (href, record) in
            records.iter().filter(|(_, record)| record.news.is_none() && record.in_flight.is_none())
        {
            let (Some(uid), Some(synced)) = (&record.uid, &record.synced) else { continue };
            match (pairing.get(href), &synced.state) {
                (_, CopyState::Sent(_)) => {}
                (Some(local), _) => {
                    if record.is_deletion_held {
                        plan.records.push((
                            href.clone(),
                            Some(ObjectRecord { is_deletion_held: false, ..record.clone() }),
                        ));
                    }
                    self.push_changes(href, uid, synced, local, &mut plan);
                }
                (None, CopyState::Fetched(etag)) => {
                    let (upload, people) = self.deletion(href, uid, synced, etag);
                    deletions.push((href, upload, people));
                }
                (None, CopyState::Deleted(at))
                    if self.options.now.unix().saturating_sub(*at) > DELETED_SECONDS =>
                {
                    plan.records.push((href.clone(), None));
                }
                (None, CopyState::Deleted(at)) if record.had_entry() => {
                    let synced = Some(synced.deleted_at(*at));
                    plan.records.push((href.clone(), Some(ObjectRecord { synced, ..record.clone() })));
                }
                (None, CopyState::Deleted(_)) => {}
            }
        }
        self.push_new_entries(records, &pairing, kinds, &mut plan);
        self.push_deletions(deletions, records, &mut plan);
        // An error may hide an entry, an override or a default, which the server would then lose too.
        if !self.soundness.is_complete() {
            return PushPlan { conflicts: plan.conflicts, ..PushPlan::default() };
        }
        plan
    }

    fn push_deletions(
        &self,
        deletions: Vec<(&Href, Upload, Vec<String>)>,
        records: &Records,
        plan: &mut PushPlan,
    ) {
        let labelled: Vec<_> = deletions.iter().map(|(href, upload, _)| (*href, &upload.object)).collect();
        let are_held = self.are_held(&labelled, records);
        for ((href, upload, people), is_held) in deletions.into_iter().zip(are_held) {
            // Once it is allowed, only the people can hold it up.
            let record =
                records.get(href).map(|record| ObjectRecord { is_deletion_held: is_held, ..record.clone() });
            plan.records.push((href.clone(), record));
            if is_held {
                plan.held_deletions.push(Transfer {
                    object: upload.object,
                    to: Side::Server,
                    action: WriteKind::Delete,
                });
            } else {
                self.queue(upload, people, plan);
            }
        }
    }

    /// The request, and whom the server may tell of it.
    fn deletion(&mut self, href: &Href, uid: &str, synced: &Synced, etag: &ETag) -> (Upload, Vec<String>) {
        let object = match synced.last_seen().and_then(StoredEntry::parse) {
            Some(last) => ObjectLabel::of(uid, &last.entry),
            None => ObjectLabel { uid: uid.to_owned(), entry_uid: None, title: String::new(), date: None },
        };
        let upload =
            Upload { object, request: WriteRequest::Delete { href: href.clone(), etag: etag.clone() } };
        (upload, self.participation_in(&synced.text).people())
    }

    /// Holds the upload if the server would tell anybody of it, and the user has not agreed to that.
    fn queue(&self, upload: Upload, people: Vec<String>, plan: &mut PushPlan) {
        if self.scheduling.is_automatic && !people.is_empty() && !self.options.send.contains(&upload.object) {
            plan.held_writes.push(HeldWrite { action: upload.action(), object: upload.object, people });
        } else {
            plan.uploads.push(upload);
        }
    }

    fn push_changes(
        &mut self,
        href: &Href,
        uid: &str,
        synced: &Synced,
        local: &PairedEntries<'c>,
        plan: &mut PushPlan,
    ) {
        let is_whole = local.0.values().all(|&entry| self.soundness.is_whole(entry))
            && (self.soundness.is_complete() || local.0.len() == synced.base.len());
        let Some(first) = local.first().filter(|_| is_whole) else { return };
        let ours = local.entries();
        let is_on_server = matches!(synced.state, CopyState::Fetched(_));
        let is_in_step = synced.conflicts.is_empty()
            && synced.last_seen.is_none()
            && StoredEntry::all(&ours) == synced.base;
        if is_on_server && is_in_step {
            return;
        }
        let object = ObjectLabel::of_declared(uid, first);
        let (Some(base), Ok(stored)) = (StoredEntry::parse_all(&synced.base), self.codec.parse(&synced.text))
        else {
            // The record is damaged. Without it, the next run pairs the object anew.
            plan.records.push((href.clone(), None));
            plan.failures.push(ObjectNote::new(&object, "its sync state is damaged; sync again"));
            return;
        };
        let (before, current) = (Snapshot::of(&base), Snapshot::of(&ours));
        let participation = Participation::of(&[&stored], self.scheduling);
        let (conflicts, mut changes): (Vec<Aspect>, Vec<Aspect>) = before
            .differences(&current)
            .into_iter()
            .cloned()
            .partition(|aspect| synced.conflicts.contains(&aspect.key()));
        let difference_count = conflicts.len() + changes.len();
        changes.retain(|aspect| !participation.keeps_local(aspect) && !aspect.is_field(key::SEQUENCE));
        let is_answer = is_on_server
            && self.options.answered.contains(&object)
            && changes.iter().any(|aspect| participation.is_own_answer(aspect));
        if is_answer {
            changes.retain(|aspect| participation.is_own_answer(aspect));
        }
        if !conflicts.is_empty() {
            plan.conflicts.push(conflict_of(&object, &conflicts, &current, &before));
        }
        let marks: BTreeSet<String> = conflicts.iter().map(Aspect::key).collect();
        let with_base = |base: &[_]| {
            Synced { base: StoredEntry::all(base), conflicts: marks.clone(), ..synced.clone() }.seen_as(&ours)
        };
        let record_with = |base: &[_]| {
            let record = ObjectRecord {
                uid: Some(uid.to_owned()),
                synced: Some(with_base(base)),
                ..ObjectRecord::default()
            };
            (href.clone(), Some(record))
        };

        let mut after = before.clone();
        for aspect in &changes {
            after.take(aspect, &current);
        }
        let target = if changes.len() == difference_count {
            Ok(ours.clone())
        } else {
            entries_as(&base, &before, &after, &ours)
        };
        // A change that makes sense only with a value in conflict waits for that.
        let Ok(target) = target else { return plan.records.push(record_with(&base)) };
        let patched = if changes.is_empty() { Ok(None) } else { self.codec.update(&stored, &base, &target) };
        let resource = match patched {
            Ok(Some(patched)) => patched,
            Ok(None) if is_on_server => return plan.records.push(record_with(&target)),
            Ok(None) => stored.clone(),
            Err(error) => {
                plan.records.push(record_with(&base));
                return plan.failures.push(update_failure(&object, &error));
            }
        };
        plan.records.push(record_with(&base));

        let participation = Participation::of(&[&stored, &resource], self.scheduling);
        let is_moved = changes.iter().any(|aspect| aspect.is_timing() || aspect.is_field(key::CANCELLED));
        let is_organizer = matches!(participation, Participation::Organizer { .. });
        let resource = if is_organizer && is_moved { resource.rescheduled(&stored) } else { resource };
        let version = NewVersion { resource, synced: with_base(&target) };
        let (request, people) = match &synced.state {
            CopyState::Fetched(etag) => (
                WriteRequest::Replace { href: href.clone(), etag: etag.clone(), version },
                // The user has asked for the organiser to be told of an answer.
                if is_answer { Vec::new() } else { participation.people_told_of(&changes) },
            ),
            _ => (WriteRequest::Create { href: Some(href.clone()), version }, participation.people()),
        };
        self.queue(Upload { object, request }, people, plan);
    }
}

fn update_failure(object: &ObjectLabel, error: &UpdateError) -> ObjectNote {
    ObjectNote::new(object, format!("it is not uploaded: {error}"))
}

fn conflict_of(
    object: &ObjectLabel,
    aspects: &[Aspect],
    ours: &Snapshot,
    theirs: &Snapshot,
) -> ObjectConflict {
    let value_of = |aspect: &Aspect| ConflictingValue {
        what: aspect.to_string(),
        local: ours.get(aspect).map(|value| aspect.spell(value)),
        server: theirs.get(aspect).map(|value| aspect.spell(value)),
    };
    ObjectConflict { object: object.clone(), values: aspects.iter().map(value_of).collect() }
}
