//! What an edit leaves of an entry in conflict copies. Enter at [`without_leftovers_in_copies`].

use rustc_hash::FxHashSet;

use super::attached_comments::span_with_comments;
use super::draft::{Draft, Outcome};
use super::lines::newline;
use crate::calendar::{Calendar, EntryRef};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem, Source, Span};
use crate::syntax::comments_in;

/// Takes what the edit has replaced out of the conflict copies too, where it would now show as a difference.
/// Only declarations that say just what `old` said go. If a copy still has the entry, a warning says so.
pub(super) fn without_leftovers_in_copies(old: EntryRef<'_>, mut outcome: Outcome) -> Outcome {
    // A declaration in one copy hides its equal in the next, so this may take a round for each.
    while let Some(removal) = remove_leftovers(old, &outcome.calendar) {
        outcome = outcome.followed_by(removal);
    }
    // These describe the copies as they were before the removals.
    outcome.warnings.retain(|warning| !is_about_copy(warning));
    let message = "a conflict copy has another version of this entry, which stays there";
    let identity = old.identity();
    let other_versions = outcome.calendar.versions_in_copies(&identity);
    let warnings = other_versions
        .map(|(copy, span)| Diagnostic::warning(DiagnosticKind::DifferingCopy, span, message).within(copy));
    outcome.warnings.splice(0..0, warnings.collect::<Vec<_>>());
    outcome
}

fn is_about_copy(problem: &Problem) -> bool {
    matches!(problem.diagnostic.kind, DiagnosticKind::DifferingCopy | DiagnosticKind::SpareCopy)
}

/// `None` if there are none, or if a copy cannot be changed.
fn remove_leftovers(old: EntryRef<'_>, calendar: &Calendar) -> Option<Outcome> {
    let mut leftovers = calendar.left_in_copies(old);
    if leftovers.is_empty() {
        return None;
    }
    leftovers.sort_by(|a, b| (&a.0.name, a.1).cmp(&(&b.0.name, b.1)));
    let known_comments = comments_of(old);
    let mut draft = Draft::new(calendar);
    for in_one_copy in leftovers.chunk_by(|a, b| a.0.name == b.0.name) {
        let mut previous_end = 0;
        for &(copy, declaration) in in_one_copy {
            // Two neighbours may both claim what stands between them.
            let claimed = span_with_comments(copy, declaration);
            let span = Span::new(claimed.start().max(previous_end), claimed.end());
            draft.replace_unreported(copy, span, &comments_to_keep(copy, span, &known_comments));
            previous_end = span.end();
        }
    }
    draft.apply_unchecked().ok()?;
    Some(draft.finish_unchecked())
}

/// Those in and around the entry's declaration and its overrides.
fn comments_of(entry: EntryRef<'_>) -> FxHashSet<&str> {
    let overrides = entry.overrides().map(|(source, declared)| (source, declared.span));
    let places = [(entry.source(), entry.span)].into_iter().chain(overrides);
    places
        .flat_map(|(source, span)| comments_in(span_with_comments(source, span).text(source.text())))
        .collect()
}

/// A comment may be all that the copy has added. Then it stays, with the others that give it its sense, and an
/// empty line shows that they are not about what follows.
fn comments_to_keep(copy: &Source, span: Span, known: &FxHashSet<&str>) -> String {
    let text = copy.text();
    let comments: Vec<&str> = comments_in(span.text(text)).collect();
    if comments.iter().all(|comment| known.contains(comment)) {
        return String::new();
    }
    let is_followed = text[span.end()..].lines().next().is_some_and(|line| !line.trim().is_empty());
    let newline = newline(text);
    comments.join(newline) + newline + if is_followed { newline } else { "" }
}
