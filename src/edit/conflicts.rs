//! Editing beside conflicts: [`settle`] ends one of git's, and no other edit may reach into one.

use chrono::NaiveDateTime;

use super::draft::{Draft, Outcome};
use super::intent::Target;
use super::refusal::Refusal;
use super::scope::Scope;
use crate::calendar::{Calendar, ConflictMark, EntryRef, GitConflict, Settlement};
use crate::diagnostic::{DiagnosticKind, Problem};

/// Replaces the conflict, which the user has seen in an earlier version of the calendar.
pub(crate) fn settle(
    calendar: &Calendar,
    seen: &GitConflict,
    settlement: Settlement,
) -> Result<Outcome, Refusal> {
    let file = &seen.source.name;
    let unchanged = calendar.git_conflicts().iter().filter(|each| is_same_conflict(each, seen));
    let conflict = unchanged
        .min_by_key(|conflict| conflict.span.start().abs_diff(seen.span.start()))
        .ok_or_else(|| Refusal::EditedSince(file.clone()))?;
    let text = conflict.settled_text(settlement).ok_or_else(|| Refusal::InGitConflict(file.clone()))?;
    let mut draft = Draft::new(calendar);
    draft.replace_unreported(&conflict.source, conflict.span, text);
    draft.apply_unchecked()?;
    let outcome = draft.finish_unchecked();
    // One side is what somebody had, whatever errors it uncovers. Both together may not go, as with one name.
    if settlement == Settlement::Both {
        let known = calendar.problems();
        let is_new_error = |problem: &Problem| {
            problem.is_error()
                && problem.diagnostic.kind != DiagnosticKind::MergeConflict
                && !known.iter().any(|old| old.diagnostic.message == problem.diagnostic.message)
        };
        let added: Vec<Problem> = outcome.calendar.problems().into_iter().filter(is_new_error).collect();
        if !added.is_empty() {
            return Err(Refusal::WouldBreak(added));
        }
    }
    Ok(outcome)
}

fn is_same_conflict(a: &GitConflict, b: &GitConflict) -> bool {
    a.source.name == b.source.name && a.text() == b.text()
}

/// Refuses a change to the lines of a conflict, because settling it the other way would drop that change.
pub(super) fn require_conflicts_untouched(before: &Calendar, after: &Calendar) -> Result<(), Refusal> {
    let mut remaining = after.git_conflicts().iter();
    match before.git_conflicts().iter().find(|old| !remaining.any(|new| is_same_conflict(old, new))) {
        Some(changed) => Err(Refusal::InGitConflict(changed.source.name.clone())),
        None => Ok(()),
    }
}

/// Refuses an entry that stands between markers, or of which it is not yet decided which version stays.
pub(crate) fn require_undisputed(entry: EntryRef<'_>) -> Result<(), Refusal> {
    match (entry.conflict_mark(), entry.git_conflict()) {
        (Some(ConflictMark::Copy), _) => Err(Refusal::InConflictCopy),
        (_, Some(conflict)) => Err(Refusal::InGitConflict(conflict.source.name.clone())),
        (Some(_), None) => Err(Refusal::InGitConflict(entry.source().name.clone())),
        (None, None) => Ok(()),
    }
}

/// Like [`require_undisputed`], but a conflict about other occurrences of a series is no obstacle.
pub(crate) fn require_undisputed_at(
    entry: EntryRef<'_>,
    instance: Option<NaiveDateTime>,
) -> Result<(), Refusal> {
    require_undisputed(entry).or_else(|refusal| match instance {
        Some(instance) if entry.is_undisputed_at(instance) => Ok(()),
        _ => Err(refusal),
    })
}

/// The entry that an edit is for.
pub(super) fn undisputed_entry<'a>(calendar: &'a Calendar, target: &Target) -> Result<EntryRef<'a>, Refusal> {
    let entry = calendar.find_in_any_version(&target.identity).ok_or(Refusal::EntryNotFound)?;
    let only_instance = if let Scope::One(instance) = target.scope { Some(instance) } else { None };
    require_undisputed_at(entry, only_instance).map(|()| entry)
}
