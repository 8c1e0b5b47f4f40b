//! The first upload of entries that stand for no object. Enter at [`Planner::push_new_entries`].

use rustc_hash::{FxHashMap, FxHashSet};
use uuid::Uuid;

use super::{NewVersion, PushPlan, Upload, WriteRequest};
use crate::calendar::{EntryKind, EntryRef, OriginPart, Segment, Signature, Uid};
use crate::diagnostic::counted;
use crate::interchange::{ObjectEntry, Snapshot};
use crate::sync::compare::entries_as;
use crate::sync::pairing::{Pairing, say_the_same};
use crate::sync::people::Participation;
use crate::sync::planner::Planner;
use crate::sync::record::{CopyState, Records, Synced};
use crate::sync::report::{ObjectLabel, ObjectNote};

impl<'c> Planner<'_, 'c> {
    pub(super) fn push_new_entries(
        &mut self,
        records: &Records,
        pairing: &Pairing<'c>,
        kinds: &[EntryKind],
        plan: &mut PushPlan,
    ) {
        let (entries, refused): (Vec<_>, Vec<_>) =
            pairing.unpaired().partition(|entry| kinds.contains(&entry.kind));
        if let Some(first) = refused.first() {
            let kind = first.kind.as_str();
            let count = counted(refused.len(), kind);
            plan.notes.push(ObjectNote::general(format!(
                "the server's calendar takes no {kind}s, so it lacks {count}"
            )));
        }
        if entries.is_empty() {
            return;
        }
        let mut taken: FxHashSet<String> =
            records.iter().filter_map(|(_, record)| record.uid.clone()).collect();
        let mut synced: FxHashMap<Signature<'c>, Vec<EntryRef<'c>>> = FxHashMap::default();
        let mut downloaded: FxHashMap<&str, EntryRef<'c>> = FxHashMap::default();
        for (href, paired) in pairing.paired() {
            if let (Some(uid), Some(first)) =
                (records.get(href).and_then(|record| record.uid.as_deref()), paired.first())
            {
                synced.entry(Signature::of(first.entry())).or_default().push(first);
                downloaded.extend(first.origin().map(|_| (uid, first)));
            }
        }
        for entry in entries {
            let derived = entry.uid().to_string();
            let object = ObjectLabel::of_declared(&derived, entry);
            let mut alike =
                synced.get(&Signature::of(entry.entry())).into_iter().flatten().take(MOST_COMPARED);
            // Git may have brought another machine's line for an entry that this one has downloaded.
            if let Some(&other) = downloaded.get(derived.as_str()) {
                let (own, others) = (place_of(entry), place_of(other));
                let text = format!(
                    "{own} and {others} are two versions of one entry; delete one, or give the first a new name if they are two"
                );
                plan.failures.push(ObjectNote::new(&object, text));
            } else if let Some(&other) = alike.find(|&&other| say_the_same(entry, other)) {
                let (own, others) = (place_of(entry), place_of(other));
                plan.notes.push(ObjectNote::new(
                    &object,
                    format!("{own} only repeats {others}, so it is not uploaded"),
                ));
            } else {
                let uid = free_uid(entry, &taken);
                taken.insert(uid.clone());
                self.push_new_entry(entry, &uid, plan);
            }
        }
    }

    fn push_new_entry(&mut self, entry: EntryRef<'c>, uid: &str, plan: &mut PushPlan) {
        let object = ObjectLabel::of_declared(uid, entry);
        let ours = [ObjectEntry::of_declared(entry, Segment::MAIN)];
        let Some(mut resource) = self.codec.create(&ours[0], &Uid::new(uid)) else {
            return plan.notes.push(ObjectNote::new(&object, "it never occurs, so it is not uploaded"));
        };
        let participation = Participation::of(&[&resource], self.scheduling);
        let mut base = ours.to_vec();
        if matches!(participation, Participation::Attendee { .. }) {
            base = without_remarks(&ours, &participation).unwrap_or(base);
            resource =
                base.first().and_then(|entry| self.codec.create(entry, &Uid::new(uid))).unwrap_or(resource);
        }
        let synced = Synced::new(String::new(), CopyState::Sent(None), &base).seen_as(&ours);
        let request = WriteRequest::Create { href: None, version: NewVersion { resource, synced } };
        self.queue(Upload { object, request }, participation.people(), plan);
    }
}

/// Thousands of entries with one signature must not each be compared with all the others.
const MOST_COMPARED: usize = 8;

/// The entry's `origin` if it is the whole of that object, or else its derived UID. An earlier entry may have
/// taken that and been edited since.
fn free_uid(entry: EntryRef<'_>, taken: &FxHashSet<String>) -> String {
    let origin =
        entry.origin().filter(|origin| origin.part == OriginPart::WHOLE).map(|origin| origin.uid.to_string());
    let further = (2_u32..).map(|number| Uuid::new_v5(&entry.uid(), &number.to_be_bytes()).to_string());
    let mut candidates = origin.into_iter().chain([entry.uid().to_string()]).chain(further);
    candidates.find(|uid| !uid.is_empty() && !taken.contains(uid)).unwrap_or_default()
}

/// A server may mail all of an attendee's first upload to the organiser.
fn without_remarks(entries: &[ObjectEntry], participation: &Participation) -> Option<Vec<ObjectEntry>> {
    let before = Snapshot::of(entries);
    let mut after = before.clone();
    for remark in before.aspects().filter(|aspect| participation.keeps_local(aspect)) {
        after.set(remark.clone(), None);
    }
    entries_as(entries, &before, &after, &[]).ok()
}

fn place_of(entry: EntryRef<'_>) -> String {
    format!("{}:{}", entry.source().name, entry.line())
}
