//! The classic three-way merge of sequences, such as lines or tokens. Enter at [`hunks`].

use std::hash::Hash;

use similar::{Algorithm, DiffOp, capture_diff_slices};

use super::Versions;

pub(super) enum Hunk<'a, T> {
    Merged(&'a [T]),
    Conflict(Versions<&'a [T]>),
}

/// Cuts the versions at each element that all three have, and decides what lies between two of those.
pub(super) fn hunks<T: Hash + Ord>(versions: Versions<&[T]>) -> Vec<Hunk<'_, T>> {
    let Versions { base, ours, theirs } = versions;
    let positions = positions_in(base, ours).into_iter().zip(positions_in(base, theirs)).enumerate();
    let shared =
        positions.filter_map(|(base, (ours, theirs))| Some(Versions { base, ours: ours?, theirs: theirs? }));
    let mut hunks = Vec::new();
    let mut start = Versions::<usize>::default();
    for end in shared.chain([versions.map(<[T]>::len)]) {
        if start != end {
            let between = Versions::from_fn(|version| &versions[version][start[version]..end[version]]);
            hunks.push(between.merged().map_or(Hunk::Conflict(between), Hunk::Merged));
        }
        hunks.extend(base.get(end.base..=end.base).map(Hunk::Merged));
        start = end.map(|position| position + 1);
    }
    hunks
}

/// For each element of the base, where the side has it.
fn positions_in<T: Hash + Ord>(base: &[T], side: &[T]) -> Vec<Option<usize>> {
    let mut positions = vec![None; base.len()];
    for operation in capture_diff_slices(Algorithm::Myers, base, side) {
        if let DiffOp::Equal { old_index, new_index, len } = operation {
            for offset in 0..len {
                positions[old_index + offset] = Some(new_index + offset);
            }
        }
    }
    positions
}

/// What to make of two different insertions at one place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Insertions {
    Conflict,
    KeepBoth,
}

/// Merges texts that are cut into pieces, or gives `None` if there is a conflict.
pub(super) fn merge_pieces(pieces: &Versions<Vec<&str>>, insertions: Insertions) -> Option<String> {
    let mut text = String::new();
    for hunk in hunks(pieces.as_ref().map(Vec::as_slice)) {
        match hunk {
            Hunk::Merged(pieces) => text.extend(pieces.iter().copied()),
            Hunk::Conflict(Versions { base: [], ours, theirs }) if insertions == Insertions::KeepBoth => {
                text.extend(ours.iter().chain(theirs).copied());
            }
            Hunk::Conflict(_) => return None,
        }
    }
    Some(text)
}

pub(super) fn merge_lines(texts: Versions<&str>, insertions: Insertions) -> Option<String> {
    merge_pieces(&texts.map(|text| text.split_inclusive('\n').collect()), insertions)
}
