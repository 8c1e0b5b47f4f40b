//! Deciding what the server's news means for the entries. Enter at [`Planner::plan_pull`].
//!
//! | The server | The entries | What happens |
//! |---|---|---|
//! | has a new object | have none like it | It is added. |
//! | has a new object | have it | Each difference is a conflict. |
//! | has changed it | have it | The changes are merged (`merging`). |
//! | has changed it | are deleted | It is added again. |
//! | has deleted it | are unchanged | They are deleted, unless that is a mass deletion. |
//! | has deleted it | are changed | They stay, and `push` uploads them again. |

mod merging;
mod second_copies;
mod writing;

use rustc_hash::FxHashMap;

pub(super) use self::writing::write_downloads;
use super::compare::{EarlierCopy, ServerChanges, as_downloaded};
use super::pairing::{Arrivals, PairedEntries, owners_by_uid};
use super::planner::Planner;
use super::record::{CopyState, News, ObjectRecord, Records, StoredEntry, Synced};
use super::remote::{ETag, Href};
use super::report::{ObjectLabel, ObjectNote, Side, Transfer, WriteKind};
use crate::calendar::{EntryRef, Origin, OriginPart, Uid};
use crate::interchange::{ObjectEntry, ResourceEntries, ResourceError, Snapshot, uid_and_title};

/// What is done about one object. Its record is saved only once its edits are written.
pub(super) struct Download<'c> {
    pub(super) href: Href,
    pub(super) object: ObjectLabel,
    pub(super) edits: Vec<EntryEdit<'c>>,
    pub(super) record: ObjectRecord,
    pub(super) notes: Vec<String>,
}

pub(super) enum EntryEdit<'c> {
    Add(ObjectEntry, Origin),
    Update(EntryRef<'c>, ObjectEntry),
    Remove(EntryRef<'c>),
}

#[derive(Default)]
pub(super) struct PullPlan<'c> {
    pub(super) downloads: Vec<Download<'c>>,
    pub(super) held_deletions: Vec<Transfer>,
    pub(super) failures: Vec<ObjectNote>,
    pub(super) notes: Vec<ObjectNote>,
}

/// A copy that the server has given, and what it means.
struct NewCopy<'r> {
    etag: &'r ETag,
    text: &'r str,
    entries: &'r [ObjectEntry],
    notes: Vec<String>,
}

/// An object, and what each side has of it.
#[derive(Clone, Copy)]
struct Candidate<'r, 'c> {
    href: &'r Href,
    uid: &'r str,
    record: &'r ObjectRecord,
    local: Option<&'r PairedEntries<'c>>,
}

impl<'c> Planner<'_, 'c> {
    pub(super) fn plan_pull(&mut self, records: &Records) -> PullPlan<'c> {
        let mut plan = PullPlan::default();
        let (arrivals, mut reading_notes) = self.read_news(records, &mut plan);
        let pairing = self.pairing(records, &arrivals);
        let has_state = records.iter().any(|(_, record)| record.is_live());
        let mut deletions = Vec::new();
        for (href, record) in records.iter() {
            let Some(uid) = record.uid.as_deref() else { continue };
            let candidate = Candidate { href, uid, record, local: pairing.get(href) };
            if !self.is_safe_to_pull(candidate, has_state) {
                continue;
            }
            let download = match (&record.news, arrivals.get(href)) {
                (Some(News::Copy { etag, text }), Some(entries)) => {
                    let mut notes = reading_notes.remove(href).unwrap_or_default();
                    if pairing.is_guessed(href) {
                        notes.push("it is taken for your edit of the entry that was at this time, and gets the server's change to that".to_owned());
                    }
                    self.pull_copy(candidate, NewCopy { etag, text, entries, notes }).map(Some)
                }
                (Some(News::Copy { .. }), None) => Ok(None),
                (Some(News::Gone), _) => Ok(self.pull_deletion(candidate)),
                (None, _) => self.resolve_conflicts(candidate),
            };
            match download {
                Ok(Some(download)) if download.action() == Some(WriteKind::Delete) => {
                    deletions.push(download)
                }
                Ok(download) => plan.downloads.extend(download),
                Err(failure) => plan.failures.push(failure),
            }
        }
        let labelled: Vec<_> = deletions.iter().map(|download| (&download.href, &download.object)).collect();
        let are_held = self.are_held(&labelled, records);
        for (download, is_held) in deletions.into_iter().zip(are_held) {
            if is_held {
                let object = download.object.clone();
                plan.held_deletions.push(Transfer { object, to: Side::Local, action: WriteKind::Delete });
                let record = ObjectRecord {
                    is_deletion_held: true,
                    ..records.get(&download.href).cloned().unwrap_or_default()
                };
                plan.downloads.push(Download { edits: Vec::new(), record, ..download });
            } else {
                plan.downloads.push(download);
            }
        }
        if self.soundness.is_complete() {
            plan.downloads.extend(second_copies::removals(records, &pairing));
        }
        plan
    }

    fn read_news(
        &mut self,
        records: &Records,
        plan: &mut PullPlan<'c>,
    ) -> (Arrivals, FxHashMap<Href, Vec<String>>) {
        let owners = owners_by_uid(records);
        let (mut arrivals, mut all_notes) = (Arrivals::default(), FxHashMap::default());
        for (href, record) in records.iter() {
            let Some(News::Copy { text, .. }) = &record.news else { continue };
            let label = || ObjectLabel {
                uid: record.uid.clone().unwrap_or_else(|| href.as_str().to_owned()),
                entry_uid: None,
                title: uid_and_title(text).1,
                date: None,
            };
            let owner = record.uid.as_deref().and_then(|uid| owners.get(uid));
            match self.codec.read(text) {
                Ok(_) if let Some((first, _)) = owner.filter(|(first, _)| *first != href) => {
                    let text = format!(
                        "{} is left alone, because {} has the same UID",
                        href.as_str(),
                        first.as_str()
                    );
                    plan.failures.push(ObjectNote::new(&label(), text));
                }
                Ok(ResourceEntries { entries, notes }) => {
                    arrivals.insert(href.clone(), entries);
                    all_notes.extend((!notes.is_empty()).then(|| (href.clone(), notes)));
                }
                Err(error @ ResourceError::OtherKind) => {
                    plan.notes
                        .push(ObjectNote::new(&label(), format!("it stays on the server only: {error}")));
                }
                Err(error) => plan
                    .failures
                    .push(ObjectNote::new(&label(), format!("the server's copy is left alone: {error}"))),
            }
        }
        (arrivals, all_notes)
    }

    /// While the calendar has errors, an object waits unless all that stands for it has surely been loaded.
    fn is_safe_to_pull(&self, candidate: Candidate<'_, 'c>, has_state: bool) -> bool {
        if self.soundness.is_complete() {
            return true;
        }
        let Candidate { uid, record, local, .. } = candidate;
        match (local, &record.synced) {
            _ if record.news == Some(News::Gone) => false,
            (Some(local), Some(synced)) => {
                local.0.len() == synced.base.len()
                    && local.0.values().all(|&entry| self.soundness.is_whole(entry))
            }
            (None, None) => has_state && !self.soundness.may_hide(uid),
            _ => false,
        }
    }

    fn pull_copy(
        &mut self,
        candidate: Candidate<'_, 'c>,
        copy: NewCopy<'_>,
    ) -> Result<Download<'c>, ObjectNote> {
        let earlier = candidate.record.synced.as_ref().and_then(|synced| {
            Some((synced, StoredEntry::parse_all(&synced.base)?, self.codec.read(&synced.text).ok()?))
        });
        let Some((synced, base, earlier)) = earlier else {
            return match candidate.local {
                Some(local) => self.merge_without_base(candidate, local, copy),
                None => Ok(self.add(candidate, copy)),
            };
        };
        let changes = match &synced.state {
            // The server has stored the upload as it was, whatever it gives out now.
            CopyState::Sent(Some(etag)) if etag == copy.etag => {
                ServerChanges::between(&base, &earlier.entries, EarlierCopy::Sent, &earlier.entries)
            }
            CopyState::Sent(_) => {
                ServerChanges::between(&base, &earlier.entries, EarlierCopy::Sent, copy.entries)
            }
            _ => ServerChanges::between(&base, &earlier.entries, EarlierCopy::Fetched, copy.entries),
        };
        let mut copy = copy;
        copy.notes.retain(|note| !changes.aspects.is_empty() && !earlier.notes.contains(note));
        match candidate.local {
            _ if changes.aspects.is_empty() && synced.conflicts.is_empty() => {
                Ok(unchanged(candidate, synced, &copy))
            }
            Some(local) => self.merge(candidate, local, &base, changes, copy),
            None if changes.aspects.is_empty() => Ok(unchanged(candidate, synced, &copy)),
            None => {
                copy.notes.push("you deleted it, but it was changed on the server, so it is back".to_owned());
                Ok(self.add(candidate, copy))
            }
        }
    }

    fn add(&self, candidate: Candidate<'_, 'c>, copy: NewCopy<'_>) -> Download<'c> {
        let entries = as_downloaded(copy.entries, self.calendar);
        let synced = Synced::new(copy.text.to_owned(), CopyState::Fetched(copy.etag.clone()), &entries);
        let object = candidate.label(&entries);
        let edits = entries.into_iter().map(|entry| candidate.addition(entry)).collect();
        Download { edits, notes: copy.notes, ..candidate.without_edits(object, synced) }
    }

    fn pull_deletion(&mut self, candidate: Candidate<'_, 'c>) -> Option<Download<'c>> {
        let synced = candidate.record.synced.as_ref()?;
        let base = StoredEntry::parse_all(&synced.base).unwrap_or_default();
        let (object, deleted) = (candidate.label(&base), synced.deleted_at(self.options.now.unix()));
        let Some(local) = candidate.local else { return Some(candidate.without_edits(object, deleted)) };
        let participation = self.participation_in(&synced.text);
        let ours = local.entries();
        let (before, now) = (Snapshot::of(&base), Snapshot::of(&ours));
        if before.differences(&now).iter().all(|aspect| participation.keeps_local(aspect)) {
            let edits = local.0.values().map(|&entry| EntryEdit::Remove(entry)).collect();
            return Some(Download { edits, ..candidate.without_edits(object, deleted) });
        }
        let notes = vec!["it was deleted on the server, but you changed it, so it stays".to_owned()];
        Some(Download { notes, ..candidate.without_edits(object, deleted.seen_as(&ours)) })
    }
}

/// The server has only respelled the object.
fn unchanged<'c>(candidate: Candidate<'_, 'c>, synced: &Synced, copy: &NewCopy<'_>) -> Download<'c> {
    let synced =
        Synced { text: copy.text.to_owned(), state: CopyState::Fetched(copy.etag.clone()), ..synced.clone() };
    candidate.without_edits(candidate.label(copy.entries), synced)
}

impl<'c> Candidate<'_, 'c> {
    /// By its entry, or else by these.
    fn label(&self, entries: &[ObjectEntry]) -> ObjectLabel {
        match (self.local.and_then(PairedEntries::first), entries.first()) {
            (Some(entry), _) => ObjectLabel::of_declared(self.uid, entry),
            (None, Some(first)) => ObjectLabel::of(self.uid, &first.entry),
            (None, None) => {
                ObjectLabel { uid: self.uid.to_owned(), entry_uid: None, title: String::new(), date: None }
            }
        }
    }

    fn without_edits(&self, object: ObjectLabel, synced: Synced) -> Download<'c> {
        let record =
            ObjectRecord { uid: Some(self.uid.to_owned()), synced: Some(synced), ..ObjectRecord::default() };
        Download { href: self.href.clone(), object, edits: Vec::new(), record, notes: Vec::new() }
    }

    fn addition(&self, entry: ObjectEntry) -> EntryEdit<'c> {
        let origin =
            Origin { uid: Uid::new(self.uid), part: OriginPart { uid_ordinal: 1, segment: entry.segment } };
        EntryEdit::Add(entry, origin)
    }
}

impl Download<'_> {
    /// `None` if the files stay as they are.
    pub(super) fn action(&self) -> Option<WriteKind> {
        let is_addition = |edit: &EntryEdit<'_>| matches!(edit, EntryEdit::Add(..));
        if self.edits.is_empty() {
            None
        } else if !self.record.is_live() {
            Some(WriteKind::Delete)
        } else if self.object.entry_uid.is_none() && self.edits.iter().all(is_addition) {
            Some(WriteKind::Add)
        } else {
            Some(WriteKind::Change)
        }
    }

    /// The declarations that it changes or removes, as they are written now.
    pub(super) fn replaced_text(&self) -> String {
        let mut text = String::new();
        for edit in &self.edits {
            let (EntryEdit::Update(entry, _) | EntryEdit::Remove(entry)) = edit else { continue };
            text.extend([entry.text(), "\n"]);
            for (source, declared) in entry.overrides() {
                text.extend([declared.span.text(source.text()), "\n"]);
            }
        }
        text
    }
}
