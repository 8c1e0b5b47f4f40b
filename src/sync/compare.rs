//! What the server has changed, in the terms of the user's entries. Enter at [`ServerChanges`].

use std::collections::BTreeSet;

use super::respelling::{answers_in, is_extension, is_respelling};
use crate::calendar::{Calendar, Segment, Uid};
use crate::diagnostic::Diagnostic;
use crate::interchange::{Aspect, ObjectEntry, ResourceCodec, Snapshot, Subject};
use crate::syntax::key;

/// How the copy that the server's new one is compared with came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EarlierCopy {
    Fetched,
    /// We uploaded it, and have not seen what the server made of it.
    Sent,
}

pub(super) struct ServerChanges {
    /// The base with the changes.
    pub(super) theirs: Snapshot,
    pub(super) aspects: BTreeSet<Aspect>,
}

impl ServerChanges {
    pub(super) fn none(base: &[ObjectEntry]) -> Self {
        Self { theirs: Snapshot::of(base), aspects: BTreeSet::new() }
    }

    /// The changes from the server's earlier copy to its current one.
    pub(super) fn between(
        base: &[ObjectEntry],
        earlier: &[ObjectEntry],
        kind: EarlierCopy,
        current: &[ObjectEntry],
    ) -> Self {
        let (earlier, current) = (Snapshot::of(earlier), Snapshot::of(current));
        let has_organizer = current.has(&Aspect::of_entry(Segment::MAIN, Subject::field("organizer")));
        let mut changes = Self::none(base);
        for aspect in earlier.differences(&current) {
            // Phones raise SEQUENCE at will. It matters only where there is an organiser to answer.
            let is_bookkeeping = aspect.is_field(key::SEQUENCE) && !has_organizer;
            let is_dropped_extension = is_extension(aspect) && !current.has(aspect);
            let is_servers_own = kind == EarlierCopy::Sent
                && (is_respelling(aspect, &earlier, &current) || is_dropped_extension);
            if !is_bookkeeping && !is_servers_own {
                changes.take(aspect, &current);
            }
        }
        if kind == EarlierCopy::Sent {
            changes.take_answers_that_were_reset(&earlier, &current);
        }
        changes
    }

    /// The upload of a move has put the guests back to unanswered, which the entries do not say yet.
    fn take_answers_that_were_reset(&mut self, sent: &Snapshot, current: &Snapshot) {
        let base = self.theirs.clone();
        for aspect in base.differences(sent).into_iter().filter(|aspect| aspect.is_in_guest_list()) {
            if answers_in(&base, aspect) != answers_in(sent, aspect) {
                self.take(aspect, current);
            }
        }
    }

    /// Where the server's copy differs from our entries by more than spelling. They serve as the base.
    pub(super) fn without_base(
        ours: &[ObjectEntry],
        current: &[ObjectEntry],
        calendar: &Calendar,
        codec: &mut ResourceCodec,
    ) -> Self {
        let mut changes = Self::none(ours);
        let own = changes.theirs.clone();
        let stored = Snapshot::of(current);
        let as_downloaded = Snapshot::of(&as_downloaded(current, calendar));
        let mut differences = own.differences(&stored);
        differences
            .retain(|aspect| !aspect.is_field(key::SEQUENCE) && !own.agrees_on(aspect, &as_downloaded));
        if differences.is_empty() {
            return changes;
        }
        let as_uploaded = Snapshot::of(&as_uploaded(ours, codec));
        differences
            .extend(as_uploaded.differences(&stored).into_iter().filter(|aspect| is_extension(aspect)));
        for aspect in differences {
            if !as_uploaded.agrees_on(aspect, &stored) && !is_respelling(aspect, &as_uploaded, &stored) {
                changes.take(aspect, &stored);
            }
        }
        changes
    }

    fn take(&mut self, aspect: &Aspect, current: &Snapshot) {
        // A field `room` is uploaded as X-ROOM, and comes back as `x-room`.
        if let Subject::Field(name) = &aspect.subject
            && let Some(own_name) = name.strip_prefix("x-")
            && self.theirs.has(&Aspect::of_entry(aspect.segment, Subject::field(own_name)))
            && !self.theirs.has(&Aspect::of_entry(aspect.segment, aspect.subject.clone()))
        {
            let own = Aspect { subject: Subject::field(own_name), ..aspect.clone() };
            self.theirs.set(own.clone(), current.get(aspect).cloned());
            self.aspects.insert(own);
        } else {
            self.theirs.take(aspect, current);
            self.aspects.insert(aspect.clone());
        }
    }
}

/// The server's entries as they mean once they are in this calendar, whose defaults they inherit.
pub(super) fn as_downloaded(entries: &[ObjectEntry], calendar: &Calendar) -> Vec<ObjectEntry> {
    let adapted = |entry: &ObjectEntry| {
        let (kind, mut fields, mut overrides) =
            (entry.entry.kind, entry.fields.clone(), entry.overrides.clone());
        if !fields.has("organizer") {
            fields.remove(key::SEQUENCE);
            for (_, patch) in &mut overrides {
                patch.remove(key::SEQUENCE);
            }
            overrides.retain(|(_, patch)| !patch.is_empty());
        }
        // One second is how an event without a length is given to a server that refuses those.
        if entry.entry.timing.length().nominal_seconds() == 1 {
            fields = fields.without(&[key::DURATION, key::END]);
        }
        let fields = calendar.header.defaults.complete(kind, &fields);
        ObjectEntry::new(kind, entry.segment, fields, overrides).unwrap_or_else(|_| entry.clone())
    };
    entries.iter().map(adapted).collect()
}

/// Our entries as they would read if they were uploaded.
fn as_uploaded(entries: &[ObjectEntry], codec: &mut ResourceCodec) -> Vec<ObjectEntry> {
    let round_trip = |entry: &ObjectEntry| {
        let resource = codec.create(entry, &Uid::new("any"));
        let read = resource.and_then(|resource| codec.entries(&resource).ok()?.entries.into_iter().next());
        ObjectEntry { segment: entry.segment, ..read.unwrap_or_else(|| entry.clone()) }
    };
    entries.iter().map(round_trip).collect()
}

/// The entries, which are as `before` has them, made as `after` has them. A segment that is new comes from `others`.
pub(super) fn entries_as(
    entries: &[ObjectEntry],
    before: &Snapshot,
    after: &Snapshot,
    others: &[ObjectEntry],
) -> Result<Vec<ObjectEntry>, Diagnostic> {
    let mut result = Vec::new();
    for entry in entries.iter().filter(|entry| after.has_segment(entry.segment)) {
        result.push(entry.updated(before, after)?);
    }
    let is_new =
        |entry: &&ObjectEntry| after.has_segment(entry.segment) && !before.has_segment(entry.segment);
    result.extend(others.iter().filter(is_new).cloned());
    result.sort_by_key(|entry| entry.segment);
    Ok(result)
}
