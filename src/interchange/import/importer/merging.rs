//! Bringing an object's entries in line with the sender's copy. Enter at [`Importer::merge`].

use super::Importer;
use super::messages::SenderCopy;
use crate::edit::Refusal;
use crate::interchange::import::key::ObjectKey;
use crate::interchange::import::local::LocalObject;
use crate::interchange::import::notes::{DELETED, OLDER};
use crate::interchange::import::partial;
use crate::interchange::import::report::Verdict;
use crate::interchange::import::update::{ObjectUpdate, UpdateOutcome};
use crate::interchange::import::versions::{BaseGaps, PartialBase, RoundTrip, Versions};
use crate::interchange::object::Provenance;

/// The sender's current copy of one object.
pub(super) struct IncomingObject<'a> {
    /// What the object's entries have, or are to get, as their `origin`.
    pub(super) key: &'a ObjectKey,
    pub(super) theirs: &'a SenderCopy,
    pub(super) provenance: &'a Provenance,
    /// It has come under a new UID, which its entries must take.
    pub(super) has_new_uid: bool,
}

/// Whether the sender's copy becomes the base of the next merge.
pub(super) enum BaseUpdate {
    Replace(Verdict),
    /// The copy was skipped, and the report says why.
    KeepOld,
}

impl<'c> Importer<'c, '_> {
    pub(super) fn merge(
        &mut self,
        incoming: &IncomingObject<'_>,
        local: &LocalObject<'c>,
        base: Option<SenderCopy>,
    ) -> Result<BaseUpdate, Refusal> {
        let &IncomingObject { key, theirs, provenance, has_new_uid } = incoming;
        if !theirs.as_entries.failures.is_empty() {
            self.skip_empty(provenance, &theirs.as_entries);
            return Ok(BaseUpdate::KeepOld);
        }
        let was_imported = base.as_ref().is_some_and(|base| !base.as_entries.entries.is_empty());
        if local.entries.is_empty() && !was_imported {
            return self.add(incoming).map(BaseUpdate::Replace);
        }
        let is_as_before =
            base.as_ref().is_some_and(|base| base.as_entries.entries == theirs.as_entries.entries);
        let has_their_master_and_our_entries = theirs.object.master.is_some() && !local.entries.is_empty();
        if is_as_before && has_their_master_and_our_entries && !self.policy.is_forced && !has_new_uid {
            return Ok(BaseUpdate::Replace(Verdict::Unchanged));
        }
        let versions = self.versions(incoming, local, base);
        let update = ObjectUpdate { key, local, versions, is_forced: self.policy.is_forced, has_new_uid };
        let outcome = update.run(&mut self.writer)?;
        Ok(self.report_outcome(outcome, incoming, local))
    }

    /// The three versions for the merge. How much of the base is known depends on what the ledger has.
    fn versions(
        &mut self,
        incoming: &IncomingObject<'_>,
        local: &LocalObject<'c>,
        base: Option<SenderCopy>,
    ) -> Versions {
        let theirs = incoming.theirs;
        let mut round_trip = RoundTrip { reader: &mut self.reader, viewer: self.policy.viewer };
        if theirs.object.master.is_none() && !local.entries.is_empty() {
            let before = base.as_ref().map(|base| &base.object);
            let (partial_base, as_entries) =
                partial::base_and_theirs(local, before, &theirs.object, &mut round_trip);
            for note in as_entries.notes.iter().chain(&as_entries.failures) {
                self.report.note(incoming.provenance, note);
            }
            return Versions::gather(partial_base, local, as_entries.entries, &mut round_trip);
        }
        let their_entries = theirs.as_entries.entries.clone();
        let partial_base = match base {
            Some(base) if base.object.master.is_some() => {
                PartialBase { entries: base.as_entries.entries, gaps: BaseGaps::None }
            }
            base => {
                let instances = base.map(|base| base.as_entries.entries).unwrap_or_default();
                PartialBase::from_digests(
                    instances,
                    &self.ledger.digests,
                    local,
                    &their_entries,
                    &mut round_trip,
                )
            }
        };
        Versions::gather(partial_base, local, their_entries, &mut round_trip)
    }

    fn report_outcome(
        &mut self,
        outcome: UpdateOutcome,
        incoming: &IncomingObject<'_>,
        local: &LocalObject<'c>,
    ) -> BaseUpdate {
        let provenance = incoming.provenance;
        let is_first_master = !local.has_master() && incoming.theirs.object.master.is_some();
        let (verdict, notes) = match outcome {
            UpdateOutcome::Written(notes) if local.entries.is_empty() || is_first_master => {
                (Verdict::Added, notes)
            }
            UpdateOutcome::OnlyAdded(notes) => (Verdict::Added, notes),
            UpdateOutcome::Written(notes) => (Verdict::Updated, notes),
            UpdateOutcome::Unchanged(notes) => (Verdict::Unchanged, notes),
            UpdateOutcome::Deleted => {
                self.report.skip(provenance, DELETED);
                return BaseUpdate::Replace(Verdict::Skipped);
            }
            UpdateOutcome::Older => {
                self.report.skip(provenance, OLDER);
                return BaseUpdate::KeepOld;
            }
            UpdateOutcome::Invalid(problem) => {
                self.report.skip(provenance, problem.to_string());
                return BaseUpdate::KeepOld;
            }
        };
        for loss in notes.losses {
            self.report.note_loss(provenance, loss);
        }
        for note in notes.others {
            self.report.note(provenance, note);
        }
        BaseUpdate::Replace(verdict)
    }

    fn add(&mut self, incoming: &IncomingObject<'_>) -> Result<Verdict, Refusal> {
        let &IncomingObject { key, theirs, provenance, .. } = incoming;
        let Some(first) = theirs.as_entries.entries.first() else {
            self.skip_empty(provenance, &theirs.as_entries);
            return Ok(Verdict::Skipped);
        };
        let is_in_old_ledger =
            key.origin(first.segment).and_then(|own| self.ledger.digests.for_origin(&own)).is_some();
        if is_in_old_ledger && !self.policy.is_forced {
            self.report.skip(provenance, DELETED);
            return Ok(Verdict::Skipped);
        }
        if theirs.object.cancellation.is_some() {
            self.report.note(provenance, "it is added as cancelled, because a later message cancels it");
        }
        for entry in &theirs.as_entries.entries {
            self.writer.add(entry, key.origin(entry.segment.normalized(&entry.entry)).as_ref(), &[])?;
        }
        Ok(Verdict::Added)
    }
}
