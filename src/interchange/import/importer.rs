//! Importing a batch into a calendar, one object at a time. Enter at [`Batch::import`].

use rustc_hash::FxHashSet;

use super::batch::{Batch, Received, UidGroup};
use super::delivery::Delivery;
use super::describe::{DELETED, OLDER};
use super::key::{ObjectKey, StartAndTitle};
use super::ledger::{Ledger, LedgerRecord};
use super::local::{LocalIndex, LocalObject};
use super::partial;
use super::publication::{PublishedFile, memberships};
use super::recognize::Recognizer;
use super::report::{Report, Verdict};
use super::update::{Update, UpdateOutcome};
use super::versions::{Ancestor, Gaps, RoundTrip, Versions};
use super::writer::EntryWriter;
use crate::calendar::{Calendar, DeclarationIndex, Segment};
use crate::diagnostic::excerpt;
use crate::edit::{Outcome, Refusal};
use crate::interchange::export::organizer_of;
use crate::interchange::merge::{ObjectEntry, Snapshot};
use crate::interchange::object::{Acceptance, CalendarObject, Method, ObjectComponent, Provenance, Role};
use crate::interchange::read::{ObjectEntries, ObjectReader};
use crate::syntax::{Value, key};
use crate::time::Zone;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    pub(crate) viewer: Zone,
    /// Takes every value that the input has, even if it is older, from a stranger, or changed by the user.
    pub(crate) is_forced: bool,
}

struct Importer<'c, 'l> {
    calendar: &'c Calendar,
    policy: Policy,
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
    report: Report,
}

/// The sender's copy of an object, and what it reads as.
struct SenderCopy {
    object: CalendarObject,
    reading: ObjectEntries,
}

impl Batch {
    /// The change that imports everything. `progress` hears how many of how many UIDs are done.
    pub(crate) fn import(
        self,
        calendar: &Calendar,
        policy: Policy,
        ledger: &mut Ledger,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Result<(Outcome, Report), Refusal> {
        let has_identity = calendar.has_header() && !calendar.header.id.is_nil();
        let mut errors = calendar.problems().into_iter().filter(|problem| problem.is_error());
        if let Some(problem) = errors.find(|problem| problem.source.is_unread() || !has_identity) {
            return Err(problem.into());
        }
        let Self { reader, report, files, groups, positions, .. } = self;
        let recognizer = Recognizer::new(positions);
        let index = LocalIndex::new(calendar, |key| recognizer.is_incoming(key));
        let writer = EntryWriter::new(calendar);
        let mut importer = Importer {
            calendar,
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
        Ok((importer.writer.finish()?, importer.report))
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
        let keys = self.recognizer.keys(&deliveries, &self.index, self.ledger);
        for (delivery, key) in deliveries.into_iter().zip(keys) {
            let Some(key) = key else {
                self.skip_empty(&delivery.about, &delivery.reading);
                continue;
            };
            if let Some(file) = delivery.published_in.and_then(|file| self.files.get_mut(file)) {
                file.members.push(key.clone());
            }
            self.import_object(key, delivery)?;
        }
        Ok(())
    }

    fn import_object(&mut self, key: ObjectKey, mut delivery: Delivery) -> Result<(), Refusal> {
        let mut local = self.index.object(&key);
        let is_known = !local.items.is_empty() || self.ledger.get(&key).is_some();
        let former = if is_known { None } else { self.former_key(&delivery) };
        if let Some((former, _)) = &former {
            local = self.index.object(former);
            self.ledger.rename(former, key.clone());
            self.recognizer.claim(former.clone());
        }
        let about = delivery.about.clone();
        if local.items.is_empty() && self.is_in_broken_text(&key) {
            self.report
                .skip(&about, "the calendar has it in an entry with an error; `sundial-tui check` shows it");
            return Ok(());
        }
        if !local.items.iter().all(|(_, item)| self.visited.insert(item.place)) {
            self.report.skip(&about, "this import has the entry already, under another UID");
            return Ok(());
        }
        let base = self.base_of(&key, &local, &delivery);
        let skipped_before = self.report.total(Verdict::Skipped);
        let theirs = match &former {
            Some(_) => Some(SenderCopy { object: delivery.object, reading: delivery.reading }),
            None => self.apply_messages(&key, base.as_ref(), &local, &mut delivery),
        };
        let Some(theirs) = theirs else { return Ok(()) };
        let notes_are_new = theirs.object.master.as_ref().is_some_and(|master| master.provenance.is_some());
        let was_noted = |note: &String| base.as_ref().is_some_and(|base| base.reading.notes.contains(note));
        for note in theirs.reading.notes.iter().filter(|note| notes_are_new || !was_noted(note)) {
            self.report.note(&about, note);
        }
        let verdict = match former {
            // It is the same event from another source, which has taken nothing away from it.
            Some((_, Likeness::SameValues)) => self.merge(&key, &local, None, &theirs, &about, true)?,
            _ => self.merge(&key, &local, base, &theirs, &about, former.is_some())?,
        };
        let Some(verdict) = verdict else { return Ok(()) };
        let has_skipped_part = self.report.total(Verdict::Skipped) > skipped_before;
        if verdict != Verdict::Skipped && (verdict != Verdict::Unchanged || !has_skipped_part) {
            self.report.count(verdict);
        }
        let content = theirs.reading.entries.first().map(|first| StartAndTitle::of(&first.entry));
        self.ledger.set(key, LedgerRecord::new(theirs.object, content));
        Ok(())
    }

    /// The sender's copy at the last import, unless the entries are of another version: after `git revert`,
    /// or an import on another machine.
    fn base_of(
        &mut self,
        key: &ObjectKey,
        local: &LocalObject<'c>,
        delivery: &Delivery,
    ) -> Option<SenderCopy> {
        let object = self.ledger.object(key, &mut self.reader)?;
        let reading = self.reading_of(&object, delivery);
        let held = local.item(Segment::MAIN).map(|item| item.sequence());
        match (reading.main().map(ObjectEntry::sequence), held) {
            (Some(recorded), Some(held)) if recorded != held => None,
            _ => Some(SenderCopy { object, reading }),
        }
    }

    /// Most objects read as the delivery does, which need not be read again.
    fn reading_of(&mut self, object: &CalendarObject, delivery: &Delivery) -> ObjectEntries {
        let is_alike = |(one, other): (&ObjectComponent, &ObjectComponent)| {
            one.envelope == other.envelope && (one.lines == other.lines || one.says_the_same(other))
        };
        let is_same = object.components().count() == delivery.object.components().count()
            && object.components().zip(delivery.object.components()).all(is_alike);
        if is_same { delivery.reading.clone() } else { self.reader.entries(object) }
    }

    /// The sender's copy with the new messages. `None` if all of them are refused.
    fn apply_messages(
        &mut self,
        key: &ObjectKey,
        base: Option<&SenderCopy>,
        local: &LocalObject<'c>,
        delivery: &mut Delivery,
    ) -> Option<SenderCopy> {
        let acceptance = if self.policy.is_forced { Acceptance::Always } else { Acceptance::UnlessOlder };
        let mut object = match base {
            Some(base) => base.object.clone(),
            None => CalendarObject::new(key.kind, key.uid().cloned()),
        };
        let mut is_any_taken = false;
        for message in std::mem::take(&mut delivery.messages) {
            let about =
                message.components().find_map(|own| own.provenance.clone()).unwrap_or(delivery.about.clone());
            if let Some(objection) = self.objection_to(&message, &object, local) {
                self.report.skip(&about, objection);
                continue;
            }
            let (is_whole, parts) = (message.master.is_some(), message.components().count());
            let refused = object.update(message, acceptance);
            is_any_taken |=
                refused.len() < parts && !(is_whole && refused.iter().any(|own| own.role == Role::Master));
            for component in refused {
                self.report.skip(component.provenance.as_ref().unwrap_or(&about), OLDER);
            }
        }
        is_any_taken.then(|| SenderCopy { reading: self.reading_of(&object, delivery), object })
    }

    /// Why the message is not to be applied, as far as the sender's copy cannot tell that itself.
    fn objection_to(
        &self,
        message: &CalendarObject,
        copy: &CalendarObject,
        local: &LocalObject<'c>,
    ) -> Option<String> {
        let is_first_sight = local.items.is_empty() && copy.master.is_none() && copy.overrides.is_empty();
        if self.policy.is_forced || is_first_sight {
            return None;
        }
        let recorded = copy.master.iter().chain(&copy.overrides).find_map(ObjectComponent::organizer);
        if let Some(known) = recorded.or_else(|| organizer_of(local.first()?.entry()))
            && let Some(sender) = message.components().find_map(ObjectComponent::organizer)
            && sender != known
        {
            return Some(format!(
                "it is from {}, but the organiser is {} (`import --force` takes it all the same)",
                excerpt(&sender),
                excerpt(&known)
            ));
        }
        let main = local.item(Segment::MAIN).filter(|_| copy.master.is_none())?;
        let recorded =
            main.details().origin.as_deref().and_then(|origin| self.ledger.digests.of_text(origin));
        let is_older = match recorded.filter(|recorded| recorded.revision.sequence == main.sequence()) {
            Some(recorded) if message.master.is_some() => message.revision().is_older_than(recorded.revision),
            _ => message.master.is_none() && message.revision().sequence < main.sequence(),
        };
        is_older.then(|| OLDER.to_owned())
    }

    /// The verdict, or `None` if the ledger must not take the sender's copy for the new base.
    fn merge(
        &mut self,
        key: &ObjectKey,
        local: &LocalObject<'c>,
        base: Option<SenderCopy>,
        theirs: &SenderCopy,
        about: &Provenance,
        is_renamed: bool,
    ) -> Result<Option<Verdict>, Refusal> {
        if !theirs.reading.failures.is_empty() {
            self.skip_empty(about, &theirs.reading);
            return Ok(None);
        }
        let is_partial = theirs.object.master.is_none() && !local.items.is_empty();
        let was_imported = base.as_ref().is_some_and(|base| !base.reading.entries.is_empty());
        if local.items.is_empty() && !was_imported {
            return self.add(key, theirs, about).map(Some);
        }
        let is_as_before = base.as_ref().is_some_and(|base| base.reading.entries == theirs.reading.entries);
        if is_as_before && !is_partial && !local.items.is_empty() && !self.policy.is_forced && !is_renamed {
            return Ok(Some(Verdict::Unchanged));
        }
        let mut exporter = RoundTrip { reader: &mut self.reader, viewer: self.policy.viewer };
        let (ancestor, entries) = if is_partial {
            let before = base.as_ref().map(|base| &base.object);
            let (ancestor, reading) = partial::sides_of(local, before, &theirs.object, &mut exporter);
            for note in reading.notes.iter().chain(&reading.failures) {
                self.report.note(about, note);
            }
            (ancestor, reading.entries)
        } else {
            let entries = theirs.reading.entries.clone();
            let ancestor = match base {
                Some(base) if base.object.master.is_some() => {
                    Ancestor { entries: base.reading.entries, gaps: Gaps::None }
                }
                base => {
                    let instances = base.map(|base| base.reading.entries).unwrap_or_default();
                    Ancestor::from_digests(instances, &self.ledger.digests, local, &entries, &mut exporter)
                }
            };
            (ancestor, entries)
        };
        let versions = Versions::gather(ancestor, local, entries, &mut exporter);
        let update = Update { key, local, versions, is_forced: self.policy.is_forced, is_renamed };
        let outcome = update.run(&mut self.writer)?;
        Ok(self.conclude(outcome, local, theirs, about))
    }

    fn conclude(
        &mut self,
        outcome: UpdateOutcome,
        local: &LocalObject<'c>,
        theirs: &SenderCopy,
        about: &Provenance,
    ) -> Option<Verdict> {
        let is_arrival = local.items.is_empty() || (!local.has_master() && theirs.object.master.is_some());
        let (verdict, notes) = match outcome {
            UpdateOutcome::Written(notes) if is_arrival => (Verdict::Added, notes),
            UpdateOutcome::Written(notes) => (Verdict::Updated, notes),
            UpdateOutcome::Unchanged(notes) => (Verdict::Unchanged, notes),
            UpdateOutcome::Deleted => {
                self.report.skip(about, DELETED);
                return Some(Verdict::Skipped);
            }
            UpdateOutcome::Older => {
                self.report.skip(about, OLDER);
                return None;
            }
            UpdateOutcome::Invalid(problem) => {
                self.report
                    .skip(about, format!("with your changes it would have an error: {}", problem.message));
                return None;
            }
        };
        // A cancellation need not have a title.
        let title = local.first().filter(|_| about.title.is_empty()).map(|item| item.title.to_string());
        let about = Provenance { title: title.unwrap_or_else(|| about.title.clone()), ..about.clone() };
        for note in notes {
            self.report.note(&about, note);
        }
        Some(verdict)
    }

    fn add(&mut self, key: &ObjectKey, theirs: &SenderCopy, about: &Provenance) -> Result<Verdict, Refusal> {
        let Some(first) = theirs.reading.entries.first() else {
            self.skip_empty(about, &theirs.reading);
            return Ok(Verdict::Skipped);
        };
        let is_in_old_ledger =
            key.origin(first.segment).and_then(|own| self.ledger.digests.of_origin(&own)).is_some();
        if is_in_old_ledger && !self.policy.is_forced {
            self.report.skip(about, DELETED);
            return Ok(Verdict::Skipped);
        }
        if theirs.object.cancellation.is_some() {
            self.report.note(about, "it is added as cancelled, because a later message cancels it");
        }
        for entry in &theirs.reading.entries {
            self.writer.add(entry, key.origin(entry.segment.normalized(&entry.entry)).as_ref(), &[])?;
        }
        Ok(Verdict::Added)
    }

    /// Reports an object that makes no entry.
    fn skip_empty(&mut self, about: &Provenance, reading: &ObjectEntries) {
        match reading.failures.first() {
            Some(reason) => self.report.skip(about, reason),
            None => self.report.skip(about, "it cancels something that is not in the calendar"),
        }
    }

    /// Adding it again would make a duplicate as soon as the error is corrected.
    fn is_in_broken_text(&self, key: &ObjectKey) -> bool {
        let mut texts = self.calendar.unloaded_texts();
        key.uid().is_some_and(|uid| texts.any(|text| text.contains(&Value::text(uid.as_str()).to_string())))
    }

    /// The object that a published event with a new UID has been so far.
    fn former_key(&mut self, delivery: &Delivery) -> Option<(ObjectKey, Likeness)> {
        let title = &self.files.get(delivery.published_in?)?.title;
        delivery.object.uid.as_ref()?;
        let candidates = self.recognizer.former_keys(delivery.start_and_title()?, &self.index, self.ledger);
        let theirs = (!candidates.is_empty()).then(|| Snapshot::of(&delivery.reading.entries))?;
        candidates.into_iter().find_map(|former| {
            let publication = self.ledger.get(&former).and_then(|record| record.publication.as_ref());
            let is_same_source = publication.is_some_and(|publication| publication.title == *title);
            let recorded =
                self.ledger.object(&former, &mut self.reader).map(|object| self.reader.entries(&object));
            let local = self.index.object(&former);
            let known = Snapshot::of(&recorded.map_or_else(|| local.entries(), |reading| reading.entries));
            let mut differences = known.differences(&theirs);
            differences.retain(|aspect| !aspect.is_field(key::SEQUENCE));
            let is_moved = differences.iter().any(|own| own.is_timing() || own.is_field(key::LOCATION));
            if differences.is_empty() || (is_same_source && !is_moved) {
                Some((former, Likeness::SameSource))
            } else {
                let has_no_news = !differences.iter().any(|aspect| theirs.has(aspect) || aspect.is_timing());
                (has_no_news && !local.items.is_empty()).then_some((former, Likeness::SameValues))
            }
        })
    }

    fn report_missing(&mut self) {
        let earlier = memberships(self.ledger);
        let imported: FxHashSet<&ObjectKey> =
            self.files.iter().flat_map(|file| &file.members).chain(&self.unread).collect();
        for file in &self.files {
            for key in file.record(self.ledger, &earlier, &imported) {
                let Some(item) = self.index.object(&key).first() else { continue };
                let about = Provenance { title: item.title.to_string(), ..file.about.clone() };
                let day = item.timing.date.map(|day| format!(" ({day})")).unwrap_or_default();
                let place = format!("{}:{}", item.source().name, item.line());
                self.report.note(&about, format!("the file no longer has it{day}; it stays in {place}"));
            }
        }
    }
}

/// Why an event under a new UID is taken for an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Likeness {
    /// It is a new copy from where the earlier one came from.
    SameSource,
    /// It says nothing that the earlier one does not.
    SameValues,
}

fn has_known_method(received: &Received, report: &mut Report) -> bool {
    let Method::Unknown(method) = &received.component.envelope.method else { return true };
    if let Some(about) = &received.component.provenance {
        let method = excerpt(method);
        report
            .skip(about, format!("its METHOD:{method} is unknown (`import --force` takes it as an update)"));
    }
    false
}
