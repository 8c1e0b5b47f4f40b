//! Tells the problems that an edit adds from those that the calendar already had.

use rustc_hash::FxHashMap;

use crate::calendar::Calendar;
use crate::diagnostic::{FileName, Problem};

/// The problems of `edited` that `original` did not have, going by their file and wording.
pub(super) fn added_problems(original: &Calendar, edited: &Calendar) -> Vec<Problem> {
    let mut old_counts: FxHashMap<(FileName, String), usize> = FxHashMap::default();
    for problem in original.problems() {
        *old_counts.entry((problem.source.name.clone(), problem.diagnostic.message)).or_default() += 1;
    }
    let mut added = Vec::new();
    for problem in edited.problems() {
        match old_counts.get_mut(&(problem.source.name.clone(), problem.diagnostic.message.clone())) {
            Some(count @ 1..) => *count -= 1,
            _ => added.push(problem),
        }
    }
    added
}
