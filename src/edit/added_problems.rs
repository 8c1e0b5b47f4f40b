//! Tells the problems that an edit adds from those that the calendar already had. Enter at
//! [`added_problems`].
//!
//! A problem is an old one if the calendar had one of the same kind and severity that started at the same
//! place, once that place is followed through the edit's replacements. If the place itself was replaced, the
//! problem may now start anywhere in the replacing text. Each old problem accounts for at most one problem
//! afterwards. Wording is not compared, so curing an error never excuses a similar one elsewhere.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::replacement::OffsetMap;
use crate::calendar::Calendar;
use crate::diagnostic::{Diagnostic, DiagnosticKind, FileName, Problem, Span};

/// For each edited file, one map for each round of replacements, in the order in which they were made.
pub(super) type OffsetMapsByFile = FxHashMap<FileName, Vec<OffsetMap>>;

/// What two problems must have in common, besides their place, to be the same problem.
#[derive(PartialEq, Eq, Hash)]
struct ProblemClass {
    file: FileName,
    kind: DiagnosticKind,
    is_error: bool,
    concerns_whole_file: bool,
}

impl ProblemClass {
    fn of(problem: &Problem) -> Self {
        Self {
            file: problem.source.name.clone(),
            kind: problem.diagnostic.kind,
            is_error: problem.is_error(),
            concerns_whole_file: concerns_whole_file(problem),
        }
    }
}

/// The problems of `edited` that `original` did not have.
pub(super) fn added_problems(
    original: &Calendar,
    edited: &Calendar,
    maps: &OffsetMapsByFile,
) -> Vec<Problem> {
    // A calendar lists each file's problems in ascending order, and replacements keep that order. So each
    // queue is sorted, and one pass over it pairs all its problems.
    let mut old_places: FxHashMap<ProblemClass, VecDeque<Range<usize>>> = FxHashMap::default();
    for problem in original.problems() {
        old_places.entry(ProblemClass::of(&problem)).or_default().push_back(place_after_edit(&problem, maps));
    }
    let mut added = Vec::new();
    for problem in edited.problems() {
        let is_old = match old_places.get_mut(&ProblemClass::of(&problem)) {
            Some(places) if concerns_whole_file(&problem) => places.pop_front().is_some(),
            Some(places) => take_place(places, anchor(&problem)),
            None => false,
        };
        if !is_old {
            added.push(problem);
        }
    }
    added
}

/// Such a problem has no place. It either has no span, or marks where the parser gave up on a file that is
/// too large, which is at another declaration once one is added or removed.
fn concerns_whole_file(problem: &Problem) -> bool {
    let Diagnostic { kind, span, .. } = problem.diagnostic;
    span == Span::NONE || (kind == DiagnosticKind::LimitExceeded && span.range().is_empty())
}

/// The byte by which a problem is placed: the first of its span. An empty span marks where something is
/// missing after a token, so it is placed by that token's last byte.
fn anchor(problem: &Problem) -> usize {
    let span = problem.diagnostic.span;
    if span.range().is_empty() { span.start().saturating_sub(1) } else { span.start() }
}

/// The offsets at which an old problem's anchor may be after the edit. There are none if it was deleted.
fn place_after_edit(problem: &Problem, maps: &OffsetMapsByFile) -> Range<usize> {
    let mut place = anchor(problem)..anchor(problem) + 1;
    for map in maps.get(&problem.source.name).into_iter().flatten() {
        place = map.watch(place);
    }
    place
}

/// Drops the places that end before the offset, and takes the next one if it contains the offset.
fn take_place(places: &mut VecDeque<Range<usize>>, offset: usize) -> bool {
    while places.pop_front_if(|place| place.end <= offset).is_some() {}
    places.pop_front_if(|place| place.contains(&offset)).is_some()
}
