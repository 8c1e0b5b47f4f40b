//! Importing a batch into a calendar, one object at a time. Enter at [`Batch::import`].
//!
//! [`Importer::import_object`] has the steps for each object. `new_uid` recognises an event that comes again
//! under another UID, `messages` makes the sender's current copy, and `merging` brings the entries in line
//! with it. At the end, `missing` says what a published file no longer has.

mod merging;
mod messages;
mod missing;
mod new_uid;

use rustc_hash::FxHashSet;

use self::merging::{BaseUpdate, IncomingObject};
use self::messages::SenderCopy;
use self::new_uid::EarlierObject;
use super::batch::{Batch, ReceivedComponent, UidGroup};
use super::delivery::Delivery;
use super::key::{ObjectKey, SignatureDigest};
use super::ledger::{Ledger, LedgerRecord};
use super::local::{LocalIndex, LocalObject};
use super::publication::PublishedFile;
use super::recognize::Recognizer;
use super::report::{ImportReport, Verdict};
use crate::calendar::{Calendar, DeclarationIndex};
use crate::diagnostic::excerpt;
use crate::edit::{Outcome, Refusal, require_undisputed};
use crate::interchange::entry_writer::EntryWriter;
use crate::interchange::object::{Method, Provenance};
use crate::interchange::read::{ObjectEntries, ObjectReader};
use crate::interchange::rsvp::record_replies;
use crate::syntax::Value;
use crate::time::Zone;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ImportPolicy {
    pub(crate) viewer: Zone,
    /// Takes every value that the input has, even if it is older, from a stranger, or changed by the user.
    pub(crate) is_forced: bool,
}

struct Importer<'c, 'l> {
    calendar: &'c Calendar,
    uids_in_rivals: FxHashSet<String>,
    policy: ImportPolicy,
    index: LocalIndex<'c>,
    recognizer: Recognizer,
    ledger: &'l mut Ledger,
    reader: ObjectReader,
    writer: EntryWriter<'c>,
    files: Vec<PublishedFile>,
    /// The objects that the input has but that could not be read, which are therefore not missing from it.
    unread: Vec<ObjectKey>,
    /// An imported entry answers to its origin and to its derived UID, but one draft can change it only once.
    visited: FxHashSet<DeclarationIndex>,
    report: ImportReport,
}

impl Batch {
    /// The change that imports everything. `progress` hears how many of how many UIDs are done.
    pub(crate) fn import(
        self,
        calendar: &Calendar,
        policy: ImportPolicy,
        ledger: &mut Ledger,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Result<(Outcome, ImportReport), Refusal> {
        let has_calendar_id = calendar.has_header() && !calendar.header.id.is_nil();
        let mut errors = calendar.problems().into_iter().filter(|problem| problem.is_error());
        if let Some(problem) = errors.find(|problem| problem.source.is_unread() || !has_calendar_id) {
            return Err(problem.into());
        }
        let Self { reader, report, files, replies, groups, positions, .. } = self;
        let recognizer = Recognizer::new(positions);
        let index = LocalIndex::new(calendar, |key| recognizer.is_incoming(key));
        let writer = EntryWriter::new(calendar);
        let mut importer = Importer {
            calendar,
            uids_in_rivals: calendar.uids_in_rivals(),
            policy,
            index,
            recognizer,
            ledger,
            reader,
            writer,
            files,
            unread: Vec::new(),
            visited: FxHashSet::default(),
            report,
        };
        let total = groups.len();
        for (done, group) in groups.into_iter().enumerate() {
            importer.import_group(group)?;
            progress(done + 1, total);
        }
        importer.report_missing();
        let outcome =
            record_replies(replies, importer.writer.finish()?, policy.is_forced, &mut importer.report)?;
        Ok((outcome, importer.report))
    }
}

impl<'c> Importer<'c, '_> {
    fn import_group(&mut self, mut group: UidGroup) -> Result<(), Refusal> {
        if !self.policy.is_forced {
            group.received.retain(|received| has_known_method(received, &mut self.report));
        }
        let (kind, uid) = (group.kind, group.uid.clone());
        let deliveries = group.into_deliveries(&mut self.reader, &mut self.report);
        if deliveries.is_empty() {
            self.unread.extend(uid.map(|uid| ObjectKey::of_uid(kind, uid)));
        }
        let keys = self.recognizer.keys(&deliveries, &self.files, &self.index, self.ledger);
        for (delivery, key) in deliveries.into_iter().zip(keys) {
            let Some(key) = key else {
                self.skip_empty(&delivery.provenance, &delivery.as_entries);
                continue;
            };
            if let Some(file) = delivery.published_in.and_then(|file| self.files.get_mut(file)) {
                file.members.push(key.clone());
            }
            self.import_object(key, delivery)?;
        }
        Ok(())
    }

    fn import_object(&mut self, mut key: ObjectKey, mut delivery: Delivery) -> Result<(), Refusal> {
        let mut local = self.local_object(&key);
        let is_known = !local.entries.is_empty() || self.ledger.get(&key).is_some();
        let earlier = if is_known { None } else { self.earlier_object(&delivery) };
        let mut has_new_uid = false;
        match earlier {
            Some(EarlierObject::Replaced(earlier_key)) => {
                local = self.local_object(&earlier_key);
                self.ledger.rename(&earlier_key, key.clone());
                self.recognizer.claim(earlier_key);
                has_new_uid = true;
            }
            Some(EarlierObject::Equal(earlier_key)) => {
                self.record_as_equal(key, earlier_key, delivery);
                return Ok(());
            }
            None => {}
        }
        // A cancellation need not have a title.
        if let Some(entry_ref) = local.first().filter(|_| delivery.provenance.title.is_empty()) {
            delivery.provenance.title = entry_ref.title.to_string();
        }
        let provenance = delivery.provenance.clone();
        if !self.may_change(&key, &local, &provenance) {
            return Ok(());
        }
        if key.uid_ordinal > 1 && key.uid().is_some() && !is_known && !has_new_uid {
            self.report.note(&provenance, "another event has its UID, so it becomes an entry of its own");
        }
        self.note_missing_occurrences(&key, &local, &delivery);

        let is_relayed = self.is_relayed(&key, &local, &delivery);
        let base = if is_relayed { None } else { self.base_of(&key, &local, &delivery) };
        let skipped_before = self.report.total(Verdict::Skipped);
        let theirs = if has_new_uid {
            Some(SenderCopy { object: delivery.object, as_entries: delivery.as_entries })
        } else {
            self.apply_messages(&key, base.as_ref(), &local, &mut delivery)
        };
        let Some(theirs) = theirs else { return Ok(()) };
        self.pass_on_reading_notes(base.as_ref(), &theirs, &provenance);

        let ledger_key = key.clone();
        key = self.ledger.key_of_entries(&key);
        let incoming = IncomingObject { key: &key, theirs: &theirs, provenance: &provenance, has_new_uid };
        let BaseUpdate::Replace(verdict) = self.merge(&incoming, &local, base)? else { return Ok(()) };
        // A skip has been counted with its reason.
        let has_skipped_part = self.report.total(Verdict::Skipped) > skipped_before;
        if verdict != Verdict::Skipped && (verdict != Verdict::Unchanged || !has_skipped_part) {
            self.report.count(verdict);
        }
        if !is_relayed {
            let signature = theirs.as_entries.entries.first().map(|first| SignatureDigest::of(&first.entry));
            self.ledger.set(ledger_key, LedgerRecord::new(theirs.object, signature));
        }
        Ok(())
    }

    fn local_object(&self, key: &ObjectKey) -> LocalObject<'c> {
        let last_signature = self.ledger.get(key).and_then(|record| record.signature);
        self.index.object_last_seen_as(&self.ledger.key_of_entries(key), last_signature)
    }

    /// Whether the import may touch the object's entries. If not, the report has the reason.
    fn may_change(&mut self, key: &ObjectKey, local: &LocalObject<'c>, provenance: &Provenance) -> bool {
        if self.is_in_conflict(key, local) {
            self.report.skip(provenance, "the calendar has it in a conflict; `sundial-tui check` shows it");
            return false;
        }
        if local.entries.is_empty() && self.is_in_broken_text(key) {
            self.report.skip(
                provenance,
                "the calendar has it in an entry with an error; `sundial-tui check` shows it",
            );
            return false;
        }
        // If one entry comes in under two UIDs, the one in its `origin` is imported and the other is skipped.
        let key_of_entries = self.ledger.key_of_entries(key);
        let is_origin_uid_also_incoming =
            key_of_entries != *key && self.recognizer.is_incoming(&key_of_entries);
        if is_origin_uid_also_incoming
            || !local.entries.iter().all(|(_, entry_ref)| self.visited.insert(entry_ref.index))
        {
            self.report.skip(provenance, "this import has the entry already, under another UID");
            return false;
        }
        true
    }

    /// Reports an object that makes no entry.
    fn skip_empty(&mut self, provenance: &Provenance, as_entries: &ObjectEntries) {
        match as_entries.failures.first() {
            Some(reason) => self.report.skip(provenance, reason),
            None => self.report.skip(provenance, "it cancels something that is not in the calendar"),
        }
    }

    /// Settling the conflict would drop a change to one side, or double what only the other side has.
    fn is_in_conflict(&self, key: &ObjectKey, local: &LocalObject<'c>) -> bool {
        if local.entries.is_empty() {
            return key.uid().is_some_and(|uid| self.uids_in_rivals.contains(uid.as_str()));
        }
        local.entries.iter().any(|&(_, entry)| require_undisputed(entry).is_err())
    }

    /// Adding it again would make a duplicate as soon as the error is corrected.
    fn is_in_broken_text(&self, key: &ObjectKey) -> bool {
        let mut texts = self.calendar.unloaded_texts();
        key.uid().is_some_and(|uid| texts.any(|text| text.contains(&Value::text(uid.as_str()).to_string())))
    }
}

fn has_known_method(received: &ReceivedComponent, report: &mut ImportReport) -> bool {
    let Method::Unknown(method) = &received.component.envelope.method else { return true };
    if let Some(provenance) = &received.component.provenance {
        let method = excerpt(method);
        report.skip(
            provenance,
            format!("its METHOD:{method} is unknown (`import --force` takes it as an update)"),
        );
    }
    false
}
