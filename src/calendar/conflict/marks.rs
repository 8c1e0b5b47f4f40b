//! What other modules ask about conflicts: the rivals, which version an occurrence is from, and what is in dispute.

use std::sync::Arc;

use chrono::NaiveDateTime;
use rustc_hash::FxHashSet;

use super::GitConflict;
use super::copy_difference::place_in_copy;
use super::rival::{has_same_fields, is_same_override};
use crate::calendar::{Calendar, EntryRef, Identity, InstanceSelector, Override};
use crate::diagnostic::{DiagnosticKind, Problem, Source, Span};
use crate::syntax::{Markers, Record};

/// The one version that has an occurrence as it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConflictMark {
    Mine,
    Theirs,
    /// A file syncer's conflict copy.
    Copy,
}

impl ConflictMark {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Mine => "mine",
            Self::Theirs => "theirs",
            Self::Copy => "copy",
        }
    }
}

impl Calendar {
    fn rivals(&self) -> &[Self] {
        self.conflicts.as_ref().map_or(&[], |conflicts| &conflicts.rivals)
    }

    /// The calendar, and then its rivals. A listing takes them all, and drops what [repeats](EntryRef::repeats).
    pub(crate) fn with_rivals(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(self.rivals())
    }

    /// Its position in [`Calendar::with_rivals`], which is 0 unless it is a rival.
    pub(crate) fn rival_number(&self) -> usize {
        self.rivalry.as_ref().map_or(0, |rivalry| rivalry.earlier.len())
    }

    /// One entry for each identity: the calendar's own, and then those that only a rival has.
    pub(crate) fn entries_of_any_version(&self) -> impl Iterator<Item = EntryRef<'_>> {
        let mut seen = FxHashSet::default();
        if !self.rivals().is_empty() {
            seen.extend(self.entries().map(EntryRef::identity));
        }
        let in_rivals = self.rivals().iter().flat_map(Self::entries);
        self.entries().chain(in_rivals.filter(move |entry| seen.insert(entry.identity())))
    }

    /// The calendar's own entry with this identity, or else a rival's.
    pub(crate) fn find_in_any_version(&self, identity: &Identity) -> Option<EntryRef<'_>> {
        self.with_rivals().find_map(|version| version.find(identity))
    }

    /// The UIDs of the rivals' entries, both the derived ones and those that they came with.
    pub(crate) fn uids_in_rivals(&self) -> FxHashSet<String> {
        let mut uids = FxHashSet::default();
        for entry in self.rivals().iter().flat_map(Self::entries) {
            uids.insert(entry.uid().to_string());
            uids.extend(entry.origin().map(|origin| origin.uid.to_string()));
        }
        uids
    }

    pub(crate) fn git_conflicts(&self) -> &[GitConflict] {
        self.conflicts.as_ref().map_or(&[], |conflicts| &conflicts.in_git)
    }

    /// The warning for each conflict copy that holds something that the calendar does not.
    pub(crate) fn differing_copies(&self) -> impl Iterator<Item = &Problem> {
        let problems = self.conflicts.iter().flat_map(|conflicts| &conflicts.problems);
        problems.filter(|problem| problem.diagnostic.kind == DiagnosticKind::DifferingCopy)
    }

    /// Each conflict copy that has this entry otherwise than the calendar, with the place where it differs.
    pub(crate) fn versions_in_copies(
        &self,
        identity: &Identity,
    ) -> impl Iterator<Item = (&Arc<Source>, Span)> {
        self.rivals().iter().filter_map(|rival| rival.find(identity)).filter_map(|entry| {
            let mut sources = [entry.source()].into_iter().chain(entry.overrides().map(|(source, _)| source));
            let copy = sources.find(|source| super::original_of(&source.name).is_some())?;
            Some((copy, place_in_copy(self.find(&entry.identity()), entry, copy)))
        })
    }

    /// The declarations in conflict copies that are shown, and say what `old` or one of its overrides said.
    /// `old` is from the version before an edit.
    pub(crate) fn left_in_copies(&self, old: EntryRef<'_>) -> Vec<(&Arc<Source>, Span)> {
        let mut left = Vec::new();
        for entry in self.rivals().iter().filter_map(|rival| rival.find(&old.identity())) {
            if has_same_fields(entry, old) {
                left.push((entry.source(), entry.span));
            }
            for (source, declared) in entry.overrides() {
                if old.overrides().any(|(_, earlier)| is_same_override(earlier, declared)) {
                    left.push((source, declared.span));
                }
            }
        }
        // In a copy with git's markers, a declaration's span may hold the other side too.
        left.retain(|(source, _)| {
            super::original_of(&source.name).is_some() && Markers::find(source.text()).is_none()
        });
        left
    }
}

impl<'a> EntryRef<'a> {
    /// The version that it is from, if another lacks it or has it otherwise, if only in one override.
    /// An original is not marked against its copy.
    pub(crate) fn conflict_mark(self) -> Option<ConflictMark> {
        if let Some(rivalry) = &self.calendar.rivalry {
            return Some(rivalry.mark);
        }
        self.calendar.conflicts.as_ref()?.disputed.contains(&self.index).then_some(ConflictMark::Mine)
    }

    /// The mark of one occurrence. It has none if both sides agree on it, though not on its series.
    pub(crate) fn conflict_mark_at(self, instance: Option<NaiveDateTime>) -> Option<ConflictMark> {
        let mark = self.conflict_mark()?;
        let is_theirs =
            |rival: &&Calendar| rival.rivalry.as_ref().is_some_and(|it| it.mark == ConflictMark::Theirs);
        let mut theirs = self.calendar.rivals().iter().filter(is_theirs);
        (!theirs.any(|rival| self.is_matched_in(rival, instance))).then_some(mark)
    }

    /// Whether this is a rival's occurrence that an earlier version has in just the same way.
    pub(crate) fn repeats(self, instance: Option<NaiveDateTime>) -> bool {
        let Some(rivalry) = &self.calendar.rivalry else { return false };
        rivalry.earlier.iter().any(|version| self.is_matched_in(version, instance))
    }

    /// The conflict that it or one of its overrides stands in.
    pub(crate) fn git_conflict(self) -> Option<&'a GitConflict> {
        self.git_conflict_with(self.overrides())
    }

    /// Whether an override can change this occurrence of a series, whichever way the conflicts are settled.
    pub(crate) fn is_undisputed_at(self, instance: NaiveDateTime) -> bool {
        self.series.is_some()
            && self.conflict_mark_at(Some(instance)).is_none()
            && self.git_conflict_with(self.overrides_of(instance)).is_none()
    }

    fn git_conflict_with(
        self,
        overrides: impl Iterator<Item = (&'a Arc<Source>, &'a Override)>,
    ) -> Option<&'a GitConflict> {
        let conflicts = match &self.calendar.rivalry {
            Some(rivalry) => &rivalry.in_git[..],
            None => self.calendar.git_conflicts(),
        };
        let overrides = overrides.map(|(source, declared)| (source, declared.span));
        let mut places = [(self.source(), self.span)].into_iter().chain(overrides);
        places.find_map(|(source, span)| conflicts.iter().find(|conflict| conflict.overlaps(source, span)))
    }

    fn is_matched_in(self, version: &Calendar, instance: Option<NaiveDateTime>) -> bool {
        let Some(start) = instance.or(self.timing.start()) else { return false };
        let other = version.find(&self.identity()).filter(|other| other.kind == self.kind);
        other
            .and_then(|other| other.fields_at(start))
            .is_some_and(|fields| Some(fields) == self.fields_at(start))
    }

    /// `None` if it has no occurrence with this original start.
    fn fields_at(self, start: NaiveDateTime) -> Option<Record> {
        let occurs = match &self.series {
            Some(series) => series.selected(InstanceSelector::DateTime(start)).next().is_some(),
            None => self.timing.start() == Some(start),
        };
        occurs.then(|| self.occurrence_fields(&self.fields(), start))
    }
}
