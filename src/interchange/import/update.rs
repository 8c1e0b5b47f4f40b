//! Bringing the entries of one object up to date: merge, resolve, write. Enter at [`Update::run`].

use std::collections::{BTreeMap, BTreeSet};

use super::describe::Account;
use super::key::ObjectKey;
use super::local::LocalObject;
use super::resolve::{Reason, Resolution, Resolver};
use super::versions::Versions;
use super::writer::EntryWriter;
use crate::calendar::{Segment, merge_override, occurrence_base, read_alone};
use crate::diagnostic::Diagnostic;
use crate::edit::Refusal;
use crate::interchange::merge::{Aspect, ObjectEntry, Snapshot, Subject, merge};
use crate::syntax::{Value, key};

pub(super) struct Update<'a, 'c> {
    pub(super) key: &'a ObjectKey,
    pub(super) local: &'a LocalObject<'c>,
    pub(super) versions: Versions,
    pub(super) is_forced: bool,
    /// The object has come under a new UID, which its entries must take.
    pub(super) is_renamed: bool,
}

pub(super) enum UpdateOutcome {
    Written(Vec<String>),
    Unchanged(Vec<String>),
    /// The calendar has a newer version of all that differs.
    Older,
    /// The user has deleted all of it.
    Deleted,
    /// The result would not be a valid entry.
    Invalid(Diagnostic),
}

impl<'c> Update<'_, 'c> {
    pub(super) fn run(mut self, writer: &mut EntryWriter<'c>) -> Result<UpdateOutcome, Refusal> {
        if self.is_forced {
            let Versions { base, ours, theirs, .. } = &mut self.versions;
            let had: BTreeSet<Aspect> = ours.aspects().filter(|aspect| base.had(aspect)).cloned().collect();
            base.forget([ours, theirs], |aspect| {
                theirs.has(aspect)
                    || (aspect.is_timing() && aspect.occurrence.is_none() && !had.contains(aspect))
            });
        }
        let Versions { ours, theirs, .. } = &self.versions;
        let mut account = Account::new(ours, theirs);
        let (mut result, overruled, is_older) = self.merge_and_resolve(&mut account);
        if result.segments().next().is_none() && self.local.items.is_empty() {
            return Ok(UpdateOutcome::Deleted);
        }
        let mut entries = Vec::new();
        for entry in self
            .versions
            .our_entries
            .iter()
            .filter(|entry| result.has_segment(entry.segment))
            .collect::<Vec<_>>()
        {
            match self.updated(entry, &mut result, &mut account) {
                Ok(updated) => entries.push(updated),
                Err(problem) => return Ok(UpdateOutcome::Invalid(problem)),
            }
        }
        let changes = ours.differences(&result);
        if changes.is_empty() && self.versions.attached.is_empty() && !self.is_renamed {
            return Ok(if is_older {
                UpdateOutcome::Older
            } else {
                UpdateOutcome::Unchanged(account.into_notes())
            });
        }
        for &aspect in
            changes.iter().filter(|own| ours.has_segment(own.segment) && result.has_segment(own.segment))
        {
            account.changed(aspect, result.get(aspect), overruled.contains(aspect));
        }
        if self.is_renamed {
            account.say("it has come again under a new UID, which its `origin` now has".to_owned());
        }
        self.show_replaced_event(&changes, &mut account);
        self.write(&entries, &result, writer, &mut account)?;
        Ok(UpdateOutcome::Written(account.into_notes()))
    }

    /// The result, the aspects in which it overrules us, and whether any was refused for being older.
    fn merge_and_resolve(&self, account: &mut Account<'_>) -> (Snapshot, BTreeSet<Aspect>, bool) {
        let Versions { base, ours, theirs, .. } = &self.versions;
        let mut merged = merge(base, ours, theirs);
        let resolver = Resolver { versions: &self.versions, local: self.local, is_forced: self.is_forced };
        let (mut overruled, mut is_older) = (BTreeSet::new(), false);
        for conflict in merged.conflicts {
            match resolver.resolve(&conflict) {
                Resolution::TakeTheirs => {
                    merged.result.take(&conflict.aspect, theirs);
                    overruled.insert(conflict.aspect);
                }
                Resolution::Cancel => {
                    let cancelled = Aspect::of_entry(conflict.aspect.segment, Subject::field(key::CANCELLED));
                    merged.result.set(cancelled, Some(true.into()));
                }
                Resolution::Keep(reason) => {
                    is_older |= reason == Reason::FileIsOlder;
                    account.kept(&conflict.aspect, reason);
                }
            }
        }
        (merged.result, overruled, is_older)
    }

    /// One of our entries with the result in it. Changes to occurrences that it lacks are taken out of the result.
    fn updated(
        &self,
        entry: &ObjectEntry,
        result: &mut Snapshot,
        account: &mut Account<'_>,
    ) -> Result<ObjectEntry, Diagnostic> {
        let ours = &self.versions.ours;
        let mut updated = entry.updated(ours, result)?;
        let series = updated.series_before_except();
        let is_stray = |aspect: &&Aspect| {
            let occurs = |pick| series.as_ref().is_some_and(|series| series.selected(pick).next().is_some());
            !ours.agrees_on(aspect, result) && aspect.occurrence.is_some_and(|pick| !occurs(pick))
        };
        let strays: Vec<Aspect> = result.aspects_of(entry.segment).filter(is_stray).cloned().collect();
        for aspect in &strays {
            account.stray(aspect);
            result.take(aspect, ours);
        }
        if !strays.is_empty() {
            updated = entry.updated(ours, result)?;
        }
        check_overrides(&updated)?;
        Ok(updated)
    }

    /// With another title and another time, it may be another event under a reused UID.
    fn show_replaced_event(&self, changes: &BTreeSet<&Aspect>, account: &mut Account<'_>) {
        let is_changed = |subject| changes.contains(&Aspect::of_entry(Segment::MAIN, subject));
        if let Some(item) = self.local.item(Segment::MAIN)
            && is_changed(Subject::field(key::TITLE))
            && is_changed(Subject::Schedule)
        {
            account.say(format!("it replaces: {}", item.text()));
        }
    }

    fn write(
        &self,
        entries: &[ObjectEntry],
        result: &Snapshot,
        writer: &mut EntryWriter<'c>,
        account: &mut Account<'_>,
    ) -> Result<(), Refusal> {
        let Versions { our_entries, their_entries, ours, attached, .. } = &self.versions;
        let mut used = BTreeSet::new();
        for before in our_entries {
            let holder = self.local.holder(before.segment);
            // The first half of a split entry keeps its declaration, and the others get new ones.
            let declared = holder.filter(|&(segment, _)| used.insert(segment));
            let overrides =
                holder.map(|(_, item)| EntryWriter::declarations_of(before, item)).unwrap_or_default();
            let origin = self.key.origin(before.segment);
            match (entries.iter().find(|after| after.segment == before.segment), declared) {
                (Some(after), Some((segment, item))) => {
                    let origin = origin.filter(|_| self.is_renamed || segment != after.segment);
                    writer.update(item, after, origin.as_ref(), &overrides, self.local.is_own)?;
                }
                (Some(after), None) => writer.add(after, origin.as_ref(), &overrides)?,
                (None, declared) => {
                    let item = declared.map(|(_, item)| item);
                    account.say(match item {
                        Some(item) => format!("removed, as the file no longer has it: {}", item.text()),
                        None => "the series now ends earlier".to_owned(),
                    });
                    writer.remove(item, &overrides);
                }
            }
        }
        for item in attached.iter().filter_map(|&segment| self.local.item(segment)) {
            account.say(format!("this becomes an override of its series: {}", item.text()));
            writer.remove(Some(item), &item.overrides().collect::<Vec<_>>());
        }
        for new in their_entries
            .iter()
            .filter(|own| result.has_segment(own.segment) && !ours.has_segment(own.segment))
        {
            writer.add(new, self.key.origin(new.segment).as_ref(), &[])?;
        }
        Ok(())
    }
}

/// One side's override may not fit the other's entry, as a length in hours does not fit an all-day event.
fn check_overrides(updated: &ObjectEntry) -> Result<(), Diagnostic> {
    let Some(series) = &updated.entry.series else { return Ok(()) };
    let mut occurrences = BTreeMap::new();
    for (pick, patch) in &updated.overrides {
        let Some(instance) = series.selected(*pick).next() else { continue };
        let usual = || occurrence_base(&updated.fields, &updated.entry, instance);
        let fields = occurrences.entry(instance).or_insert_with(usual);
        merge_override(updated.entry.kind, fields, patch.clone());
        read_alone(updated.entry.kind, fields.clone().with(key::TITLE, Value::text("")))?;
    }
    Ok(())
}
