//! Bringing the entries of one object up to date: merge, resolve, write. Enter at [`Update::run`].

use std::collections::{BTreeMap, BTreeSet};

use super::describe::{Account, Author, Notes, on_one_line};
use super::key::ObjectKey;
use super::local::LocalObject;
use super::resolve::{Reason, Resolution, Resolver, unlinked_continuation};
use super::versions::Versions;
use super::writer::EntryWriter;
use crate::calendar::{EntryRef, InstanceSelector, Segment, merge_override, occurrence_base, read_alone};
use crate::diagnostic::Diagnostic;
use crate::edit::Refusal;
use crate::interchange::merge::{Aspect, Merged, ObjectEntry, Snapshot, Subject, merge};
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
    Written(Notes),
    /// The object has gained entries, and those that it had are as they were.
    OnlyAdded(Notes),
    Unchanged(Notes),
    /// The calendar has a newer version of all that differs.
    Older,
    /// The user has deleted all of it.
    Deleted,
    Invalid(InvalidResult),
}

/// Why the merged values make no valid entry.
#[derive(Debug, thiserror::Error)]
pub(super) enum InvalidResult {
    #[error("with your changes it would have an error: {}", .0.message)]
    Entry(Diagnostic),
    #[error("your override for {} would have an error: {}; change or remove it, and import again", .0.date(), .1.message)]
    Override(InstanceSelector, Diagnostic),
}

/// The merge's result, once every conflict has been resolved.
struct Resolved {
    result: Snapshot,
    /// The conflicts that the sender has won, each with who had given the value that is lost.
    overruled: BTreeMap<Aspect, Author>,
    /// Whether any value was refused because the file is older.
    has_older_values: bool,
}

impl<'c> Update<'_, 'c> {
    pub(super) fn run(mut self, writer: &mut EntryWriter<'c>) -> Result<UpdateOutcome, Refusal> {
        if self.is_forced {
            self.forget_base_of_their_values();
        }
        let Versions { ours, theirs, our_entries, attached, .. } = &self.versions;
        let mut account = Account::new(ours, theirs);
        let Resolved { mut result, overruled, has_older_values } = self.merge_and_resolve(&mut account);
        if result.segments().next().is_none() && self.local.items.is_empty() {
            return Ok(UpdateOutcome::Deleted);
        }
        let mut entries = BTreeMap::new();
        for entry in our_entries {
            if result.has_segment(entry.segment) {
                match self.updated(entry, &mut result, &mut account) {
                    Ok(updated) => entries.insert(updated.segment, updated),
                    Err(problem) => return Ok(UpdateOutcome::Invalid(problem)),
                };
            }
        }
        let changes = ours.differences(&result);
        let is_relinked = !attached.is_empty() || self.is_renamed;
        if changes.is_empty() && !is_relinked {
            if has_older_values {
                return Ok(UpdateOutcome::Older);
            }
            return Ok(UpdateOutcome::Unchanged(account.into_notes()));
        }
        for &aspect in &changes {
            if ours.has_segment(aspect.segment) && result.has_segment(aspect.segment) {
                let author = overruled.get(aspect).copied().unwrap_or(Author::Sender);
                account.changed(aspect, result.get(aspect), author);
            }
        }
        self.note_side_effects(&changes, &result, &mut account);
        self.write(&entries, &result, writer, &mut account)?;
        if is_relinked || changes.iter().any(|aspect| ours.has_segment(aspect.segment)) {
            Ok(UpdateOutcome::Written(account.into_notes()))
        } else {
            Ok(UpdateOutcome::OnlyAdded(account.into_notes()))
        }
    }

    /// Makes every value of the sender's a conflict, which `--force` then gives to the sender. So is a time
    /// that only we have, since it would change what the sender's times mean.
    fn forget_base_of_their_values(&mut self) {
        let Versions { base, ours, theirs, .. } = &mut self.versions;
        let had: BTreeSet<Aspect> = ours.aspects().filter(|aspect| base.had(aspect)).cloned().collect();
        base.forget([ours, theirs], |aspect| {
            theirs.has(aspect) || (aspect.is_timing() && aspect.occurrence.is_none() && !had.contains(aspect))
        });
    }

    fn merge_and_resolve(&self, account: &mut Account<'_>) -> Resolved {
        let Versions { base, ours, theirs, .. } = &self.versions;
        let Merged { result, conflicts } = merge(base, ours, theirs);
        let resolver = Resolver { versions: &self.versions, local: self.local, is_forced: self.is_forced };
        let mut resolved = Resolved { result, overruled: BTreeMap::new(), has_older_values: false };
        for conflict in conflicts {
            match resolver.resolve(&conflict) {
                Resolution::TakeTheirs => {
                    resolved.result.take(&conflict.aspect, theirs);
                    let author = if base.knows(&conflict.aspect) { Author::User } else { Author::Unknown };
                    resolved.overruled.insert(conflict.aspect, author);
                }
                Resolution::Cancel => {
                    let cancelled = Aspect::of_entry(conflict.aspect.segment, Subject::field(key::CANCELLED));
                    resolved.result.set(cancelled, Some(true.into()));
                }
                Resolution::Keep(reason) => {
                    resolved.has_older_values |= reason == Reason::FileIsOlder;
                    account.kept(&conflict.aspect, reason);
                }
            }
        }
        resolved
    }

    /// One of our entries with the result in it. Changes to occurrences that it lacks are taken out of the result.
    fn updated(
        &self,
        entry: &ObjectEntry,
        result: &mut Snapshot,
        account: &mut Account<'_>,
    ) -> Result<ObjectEntry, InvalidResult> {
        let ours = &self.versions.ours;
        let mut updated = entry.updated(ours, result).map_err(InvalidResult::Entry)?;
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
            updated = entry.updated(ours, result).map_err(InvalidResult::Entry)?;
        }
        check_overrides(&updated)?;
        Ok(updated)
    }

    /// Says what the list of changed values does not show.
    fn note_side_effects(&self, changes: &BTreeSet<&Aspect>, result: &Snapshot, account: &mut Account<'_>) {
        if self.is_renamed {
            account.say("it has come again under a new UID, which its `origin` now has".to_owned());
        }
        // With another title and another time, it may be another event under a reused UID.
        let is_changed = |subject| changes.contains(&Aspect::of_entry(Segment::MAIN, subject));
        if let Some(item) = self.local.item(Segment::MAIN)
            && is_changed(Subject::field(key::TITLE))
            && is_changed(Subject::Schedule)
        {
            account.say(format!("it replaces: {}", on_one_line(item.text())));
        }
        for moved in changes.iter().filter(|aspect| aspect.subject == Subject::Schedule) {
            let cancelled = Aspect { subject: Subject::field(key::CANCELLED), ..(*moved).clone() };
            if let Some(pick) = moved.occurrence
                && result.get(&cancelled) == Some(&Value::Bool(true))
                && !self.versions.theirs.has(&cancelled)
            {
                account.say(format!(
                    "the occurrence of {} stays hidden, because you have cancelled it",
                    pick.date()
                ));
            }
        }
        let place_of = |item: EntryRef<'_>| format!("{}:{}", item.source().name, item.line());
        for &copy in &self.local.copies {
            account.say(format!("the entry in {} has the same `origin`, and is not updated", place_of(copy)));
        }
        if let Some(later) = self.local.items.last().and_then(|&(_, item)| unlinked_continuation(item)) {
            account.say(format!(
                "the later part of the series, in {}, has no `origin`, and is not updated",
                place_of(later)
            ));
        }
    }

    /// The segment to write for one of our entries. A part that takes the sender's days starts with the sender's
    /// occurrence, or the next split would count the difference as a move by the user.
    fn segment_after_update(&self, segment: Segment, result: &Snapshot) -> Segment {
        let Versions { theirs, their_splits, .. } = &self.versions;
        match their_splits.get(&segment) {
            Some(&split) if result.agrees_on(&Aspect::of_entry(segment, Subject::Schedule), theirs) => split,
            _ => segment,
        }
    }

    fn write(
        &self,
        entries: &BTreeMap<Segment, ObjectEntry>,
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
            let new_segment = self.segment_after_update(before.segment, result);
            let origin = self.key.origin(new_segment);
            match (entries.get(&before.segment), declared) {
                (Some(after), Some((segment, item))) => {
                    let origin = origin.filter(|_| self.is_renamed || segment != new_segment);
                    writer.update(item, after, origin.as_ref(), &overrides, self.local.is_own)?;
                }
                (Some(after), None) => writer.add(after, origin.as_ref(), &overrides)?,
                (None, declared) => {
                    let item = declared.map(|(_, item)| item);
                    account.say(match item {
                        Some(item) => {
                            format!("removed, as the file no longer has it: {}", on_one_line(item.text()))
                        }
                        None => "the series now ends earlier".to_owned(),
                    });
                    writer.remove(item, &overrides);
                }
            }
        }
        for item in attached.iter().filter_map(|&segment| self.local.item(segment)) {
            account.say(format!("this becomes an override of its series: {}", on_one_line(item.text())));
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
fn check_overrides(updated: &ObjectEntry) -> Result<(), InvalidResult> {
    let Some(series) = &updated.entry.series else { return Ok(()) };
    let mut occurrences = BTreeMap::new();
    for (pick, patch) in &updated.overrides {
        let Some(instance) = series.selected(*pick).next() else { continue };
        let usual = || occurrence_base(&updated.fields, &updated.entry, instance);
        let fields = occurrences.entry(instance).or_insert_with(usual);
        merge_override(updated.entry.kind, fields, patch.clone());
        read_alone(updated.entry.kind, fields.clone().with(key::TITLE, Value::text("")))
            .map_err(|problem| InvalidResult::Override(*pick, problem))?;
    }
    Ok(())
}
