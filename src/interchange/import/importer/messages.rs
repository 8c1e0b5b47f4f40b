//! The sender's copy of an object, before and after the messages of this import.
//! Enter at [`Importer::base_of`] and [`Importer::apply_messages`].

use uuid::{Uuid, Version};

use super::Importer;
use crate::calendar::{Entry, Segment};
use crate::diagnostic::excerpt;
use crate::interchange::export::own_envelope;
use crate::interchange::import::delivery::Delivery;
use crate::interchange::import::key::ObjectKey;
use crate::interchange::import::local::LocalObject;
use crate::interchange::import::notes::OLDER;
use crate::interchange::merge::ObjectEntry;
use crate::interchange::object::{Acceptance, CalendarObject, Envelope, ObjectComponent, Provenance, Role};
use crate::interchange::read::ObjectEntries;

/// The sender's copy of an object, and what it reads as.
pub(super) struct SenderCopy {
    pub(super) object: CalendarObject,
    pub(super) as_entries: ObjectEntries,
}

impl<'c> Importer<'c, '_> {
    /// Whether the delivery is somebody else's event as `export --keep-origin` has passed it on. It then has a
    /// user's edits in it, which would count as the sender's if it became the base.
    pub(super) fn is_relayed(&self, key: &ObjectKey, local: &LocalObject<'c>, delivery: &Delivery) -> bool {
        let own_envelope = own_envelope();
        let is_ours = |envelope: &Envelope| envelope.product == own_envelope.product;
        let Some(uid) = key.uid() else { return false };
        if local.is_own_export || !delivery.object.components().all(|component| is_ours(&component.envelope))
        {
            return false;
        }
        let is_derived_uid =
            uid.as_str().parse().is_ok_and(|uid: Uuid| uid.get_version() == Some(Version::Sha1));
        let has_foreign_base = self.ledger.get(key).is_some_and(|record| !record.envelopes().all(is_ours));
        !is_derived_uid || has_foreign_base
    }

    /// Passes on what was unclear in reading the copy, unless an earlier import has said it of the same master.
    pub(super) fn pass_on_reading_notes(
        &mut self,
        base: Option<&SenderCopy>,
        theirs: &SenderCopy,
        provenance: &Provenance,
    ) {
        let is_master_new = theirs.object.master.as_ref().is_some_and(|master| master.provenance.is_some());
        for note in &theirs.as_entries.notes {
            let was_noted = base.is_some_and(|base| base.as_entries.notes.contains(note));
            if is_master_new || !was_noted {
                self.report.note(provenance, note);
            }
        }
    }

    /// The sender's copy at the last import, unless the entries are of another version: after `git revert`,
    /// or an import on another machine.
    pub(super) fn base_of(
        &mut self,
        key: &ObjectKey,
        local: &LocalObject<'c>,
        delivery: &Delivery,
    ) -> Option<SenderCopy> {
        let object = self.ledger.object(key, &mut self.reader)?;
        let as_entries = self.entries_of(&object, delivery);
        let held = local.entry_for(Segment::MAIN).map(|entry_ref| entry_ref.sequence());
        match (as_entries.main().map(ObjectEntry::sequence), held) {
            (Some(recorded), Some(held)) if recorded != held => None,
            _ => Some(SenderCopy { object, as_entries }),
        }
    }

    /// Most objects read as the delivery does, which need not be read again.
    fn entries_of(&mut self, object: &CalendarObject, delivery: &Delivery) -> ObjectEntries {
        let is_alike = |(one, other): (&ObjectComponent, &ObjectComponent)| {
            one.envelope == other.envelope && (one.lines == other.lines || one.says_the_same(other))
        };
        let is_same = object.components().count() == delivery.object.components().count()
            && object.components().zip(delivery.object.components()).all(is_alike);
        if is_same { delivery.as_entries.clone() } else { self.reader.entries(object) }
    }

    /// The sender's copy with the new messages. `None` if all of them are refused.
    pub(super) fn apply_messages(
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
            let provenance_of = |component: Option<&ObjectComponent>| match component
                .and_then(|own| own.provenance.clone())
            {
                Some(own) if own.title.is_empty() => {
                    Provenance { title: delivery.provenance.title.clone(), ..own }
                }
                Some(own) => own,
                None => delivery.provenance.clone(),
            };
            let provenance = provenance_of(message.components().next());
            if let Some(objection) = self.objection_to(&message, &object, local) {
                self.report.skip(&provenance, objection);
                continue;
            }
            let component_count = message.components().count();
            let refused = object.update(message, acceptance);
            let is_master_refused = refused.iter().any(|component| component.role == Role::Master);
            is_any_taken |= refused.len() < component_count && !is_master_refused;
            for component in &refused {
                self.report.skip(&provenance_of(Some(component)), OLDER);
            }
        }
        is_any_taken.then(|| SenderCopy { as_entries: self.entries_of(&object, delivery), object })
    }

    /// Why the message is not to be applied, as far as the sender's copy cannot tell that itself.
    fn objection_to(
        &self,
        message: &CalendarObject,
        copy: &CalendarObject,
        local: &LocalObject<'c>,
    ) -> Option<String> {
        let is_first_sight = local.entries.is_empty() && copy.master.is_none() && copy.overrides.is_empty();
        if self.policy.is_forced || is_first_sight {
            return None;
        }
        if let Some(known) = copy.organizer().or_else(|| organizer_of(local.first()?.entry()))
            && let Some(sender) = message.components().find_map(ObjectComponent::organizer)
            && sender != known
        {
            return Some(format!(
                "it is from {}, but the organiser is {} (`import --force` takes it all the same)",
                excerpt(&sender),
                excerpt(&known)
            ));
        }
        let main = local.entry_for(Segment::MAIN).filter(|_| copy.master.is_none())?;
        let recorded =
            main.details().origin.as_deref().and_then(|origin| self.ledger.digests.for_origin_text(origin));
        let is_older = match recorded.filter(|recorded| recorded.revision.sequence == main.sequence()) {
            Some(recorded) if message.master.is_some() => message.revision().is_older_than(recorded.revision),
            _ => message.master.is_none() && message.revision().sequence < main.sequence(),
        };
        is_older.then(|| OLDER.to_owned())
    }
}

/// The address of the entry's `organizer`, in lower case and without `mailto:`.
fn organizer_of(entry: &Entry) -> Option<String> {
    Some(entry.organizer()?.address?.to_lowercase().trim_start_matches("mailto:").to_owned())
}
