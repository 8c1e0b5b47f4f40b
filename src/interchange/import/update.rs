//! Bringing an entry that is already in the calendar up to date.

use rustc_hash::FxHashSet;

use super::batch::Batch;
use super::imported::Imported;
use super::ledger::{Aspect, Snapshot, TIMING};
use super::merge::Merge;
use super::part::Version;
use super::report::Verdict;
use crate::calendar::{Item, Pick, read_alone};
use crate::edit::{Refusal, alias_for};
use crate::syntax::{Record, Value, key};

/// Fields that the sender owns. When it is not known who added a field, only these are removed, by a later version.
pub(super) const SENDERS: [&str; 9] = [
    key::LOCATION,
    key::DESCRIPTION,
    key::URL,
    key::CANCELLED,
    key::DONE,
    "status",
    "transp",
    "organizer",
    "attendees",
];
pub(super) const OLDER: &str = "the calendar has a newer version (--force takes this one)";

/// The verdict or the reason for a skip; a refusal stops the whole import.
pub(super) type Decision = Result<Result<Verdict, String>, Refusal>;

impl<'a> Merge<'a, '_> {
    pub(super) fn update(&mut self, item: Item<'a>, imported: &Imported, origin: &str) -> Decision {
        let mut imported = imported.clone();
        keep_cancellations_as_overrides(item, &mut imported);
        let (incoming, held) = (Snapshot::of(&imported), Version::sequence_in(&item.details().unknown));
        let is_ours = item.details().origin.as_deref() != Some(origin);
        // A ledger that is ahead of the entry is from before an undo or a revert.
        let last = self
            .ledger
            .get(origin)
            .filter(|last| !self.policy.is_forced && !is_ours && last.version.sequence <= held);
        if last.as_ref().is_some_and(|last| last.aspects == incoming.aspects)
            && imported.version.sequence >= held
        {
            return Ok(Ok(Verdict::Unchanged));
        }
        let current = Batch::round_trip(item, self.home(), self.policy.viewer).map(|mut current| {
            keep_cancellations_as_overrides(item, &mut current);
            Snapshot::of(&current)
        });
        let current = current.unwrap_or_default();
        let is_changed = |aspect: &&Aspect| {
            let new = incoming.aspects.get(*aspect);
            let is_removable = is_ours
                || self.policy.is_forced
                || (imported.version.sequence > held
                    && matches!(aspect, Aspect::Field(name) if SENDERS.contains(&name.as_str())));
            new != current.aspects.get(*aspect)
                && last
                    .as_ref()
                    .map_or(new.is_some() || is_removable, |last| new != last.aspects.get(*aspect))
        };
        let changed: FxHashSet<&Aspect> =
            incoming.aspects.keys().chain(current.aspects.keys()).filter(is_changed).collect();
        let held_stamp = if is_ours {
            item.overrides()
                .map(|(source, _)| source)
                .chain([item.source()])
                .map(|source| (self.policy.stamps)(source))
                .max()
        } else {
            last.as_ref().and_then(|last| last.version.stamp)
        };
        let is_older = imported.version.sequence < held
            || (imported.version.sequence == held
                && imported.version.stamp.is_some()
                && imported.version.stamp < held_stamp);
        if !changed.is_empty() && is_older && !self.policy.is_forced {
            return Ok(Err(OLDER.to_owned()));
        }
        let is_written = !changed.is_empty() && self.apply(item, &imported, &changed, is_ours)?;
        let is_contested = |last: &Snapshot| {
            changed.iter().any(|&aspect| last.aspects.get(aspect) != current.aspects.get(aspect))
        };
        if is_written && last.as_ref().is_none_or(is_contested) && !self.policy.is_forced {
            // What gave way may have been the user's own, so it is shown.
            self.report.note(&imported.about, format!("updated; it was: {}", item.text()));
        }
        if !is_ours && !is_older {
            self.ledger.set(origin, &incoming);
        }
        Ok(Ok(if is_written { Verdict::Updated } else { Verdict::Unchanged }))
    }

    /// Returns whether that changes any text.
    fn apply(
        &mut self,
        item: Item<'a>,
        imported: &Imported,
        changed: &FxHashSet<&Aspect>,
        is_ours: bool,
    ) -> Result<bool, Refusal> {
        let (before, known) = (item.fields(), self.draft.pending_count());
        let mut meant = before.clone();
        let incoming = imported.fields.fields.iter().map(|field| field.key.as_str());
        let held = before.fields.iter().map(|field| field.key.as_str());
        for name in incoming.chain(held) {
            // A field that we export as `X-ROOM` comes back as `x-room`.
            let exported = format!("x-{name}");
            let is_renamed = !key::OF_ENTRY.contains(&name)
                && !before.has(&exported)
                && changed.contains(&Aspect::Field(exported.clone()));
            if (TIMING.contains(&name) && changed.contains(&Aspect::Timing))
                || changed.contains(&Aspect::Field(name.to_owned()))
                || is_renamed
            {
                meant.set_some(
                    name,
                    imported.fields.get(name).or(before.get(name).filter(|_| name == key::TZ)).cloned(),
                );
            }
        }
        keep_spelling(&before, &mut meant);
        let entry = read_alone(item.kind, meant.clone())?;
        if item.name().is_none() && entry.series.is_some() {
            meant.set(key::NAME, Value::Name(self.namer.for_title(&entry.title, self.calendar).into()));
        }
        // The sender knows an entry of ours only by its UID, and a series keeps its own in any case.
        let is_renamed = item.name().is_none()
            && (meant.has(key::NAME)
                || (entry.timing.start(), &entry.title) != (item.timing.start(), &item.title));
        if is_renamed && !meant.has(key::ALIAS) && (is_ours || entry.series.is_some()) {
            meant.set(key::ALIAS, alias_for(&item.identity()));
        }
        self.draft.write_meaning(item, &before, &meant, &entry)?;
        let mut new: Vec<&(Pick, Record)> = imported
            .overrides
            .iter()
            .filter(|(pick, _)| changed.contains(&Aspect::Occurrence(*pick)))
            .collect();
        for (source, declared) in item.overrides() {
            let occurs =
                entry.series.as_ref().is_some_and(|series| series.picked(declared.pick).next().is_some());
            let is_newer = Version::sequence_in(&declared.patch)
                > new
                    .iter()
                    .find(|(pick, _)| *pick == declared.pick)
                    .map_or(imported.version.sequence, |(_, patch)| {
                        Version::sequence_in(patch).max(imported.version.sequence)
                    });
            let replacement =
                new.extract_if(.., |(pick, _)| *pick == declared.pick).next().map(|(_, patch)| patch);
            match replacement {
                _ if occurs && is_newer && !self.policy.is_forced => {}
                Some(patch) => self.draft.restate_override(source, declared, patch)?,
                None if changed.contains(&Aspect::Occurrence(declared.pick)) => {
                    self.draft.remove(source, declared.span)
                }
                // It is the user's. If the series has left its day, it stays, and a warning says so.
                None => {}
            }
        }
        if let Some(Value::Name(name)) = meant.get(key::NAME) {
            new.into_iter().for_each(|(pick, patch)| self.append_override(name, *pick, patch));
        }
        Ok(self.draft.pending_count() > known)
    }
}

/// A cancelled occurrence is exported as an EXDATE, and must not come back as one beside its override.
fn keep_cancellations_as_overrides(item: Item<'_>, imported: &mut Imported) {
    let Some(recurs) = imported.fields.record_mut(key::RECURS) else { return };
    let is_cancelled_here = |pick: &Pick| {
        item.exceptions()
            .iter()
            .any(|exception| exception.entry.is_cancelled && pick.matches(exception.instance))
    };
    let (cancelled, others): (Vec<Pick>, Vec<Pick>) = recurs
        .get(key::EXCEPT)
        .into_iter()
        .flat_map(Value::each)
        .filter_map(Pick::of)
        .partition(is_cancelled_here);
    recurs.set_some(key::EXCEPT, (!others.is_empty()).then(|| Value::list(others)));
    imported
        .overrides
        .extend(cancelled.into_iter().map(|pick| (pick, Record::EMPTY.with(key::CANCELLED, true))));
}

/// Where the entry says the same in another way, its way stays: a first date beside `recurs`, a range of times.
fn keep_spelling(before: &Record, meant: &mut Record) {
    if before.has(key::DATE) && !meant.has(key::DATE) && before.has(key::RECURS) {
        let from = meant.record_mut(key::RECURS).and_then(|recurs| recurs.remove(key::FROM));
        meant.set_some(key::DATE, from.map(|from| from.node.value));
    }
}
